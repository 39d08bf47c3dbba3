//! Values in HDF5 files, through either back end.

#[cfg(feature = "libhdf5")]
#[path = "library.rs"]
mod backend;
#[cfg(not(feature = "libhdf5"))]
#[path = "pure.rs"]
mod backend;

mod datasets;
#[cfg(not(feature = "libhdf5"))]
mod pure_reader;
pub mod tree;

use crate::digest::Digest;
use crate::{Error, Result, Value, files};
use seitz_abi::Services;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::OnceLock;
use tree::Tree;

/// Writes a tree with a hash as one more attribute, called `name`. The hash stands before the arrays in the file, so
/// large ones are written first, to their places, while another thread hashes.
pub fn write_hashed(
    path: &Path,
    root: Tree,
    name: &str,
    hash: &(dyn Fn() -> Digest + Sync),
    threads: &dyn Services,
) -> Result<()> {
    /// Less than this is hashed in about the time that it takes to lay the file out twice.
    const LEAST_BYTES: usize = 4 << 20;
    let mut root = root.with(name, Digest([0; 16]));
    let known = OnceLock::new();
    let ahead = OnceLock::new();
    files::replace(path, |file| {
        if root.array_bytes() >= LEAST_BYTES {
            threads.parallel_for(2, &|task| match task {
                0 => _ = ahead.set(backend::write_ahead(file, &root)),
                _ => _ = known.set(hash()),
            });
        }
        root.attributes.pop();
        let root = root.with(name, known.get_or_init(hash));
        backend::write(
            file,
            &root,
            ahead.into_inner().transpose()?.unwrap_or_default(),
        )
    })
}

/// A reader that panics on a damaged file has only found it damaged.
fn guarded(read: impl FnOnce() -> Result<Tree>) -> Result<Tree> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(Error::new("it is not valid HDF5")))
}

pub fn read_tree(path: &Path) -> Result<Tree> {
    guarded(|| backend::read(path))
}

pub fn read_part(path: &Path, name: &str) -> Result<Value> {
    tree::decode(guarded(|| backend::read_part(path, name))?)
}

/// Writes a record or a table as a file's root group, and any other value under the name `value`.
pub fn write_value(path: &Path, value: &Value) -> Result<()> {
    match value {
        Value::Record(_) | Value::Table(_) => files::replace(path, |file| {
            backend::write(file, &tree::encode(value), Default::default())
        }),
        _ => write_value(path, &Value::record([("value", value.clone())])),
    }
}

/// The attribute of an output's root group that holds its lineage, as JSON.
pub const LINEAGE: &str = "seitz_lineage";

/// As [`write_value`], with the value's lineage.
pub fn write_with_lineage(path: &Path, value: &Value, lineage: &str) -> Result<()> {
    let root = match value {
        Value::Record(_) | Value::Table(_) => tree::encode(value),
        _ => tree::encode(&Value::record([("value", value.clone())])),
    };
    files::replace(path, |file| {
        backend::write(file, &root.with(LINEAGE, lineage), Default::default())
    })
}

/// The lineage of an output, if it has one.
pub fn read_lineage(path: &Path) -> Result<Option<Value>> {
    let root = read_tree(path)?;
    root.attribute(LINEAGE)
        .map(|lineage| crate::document::parse_data("its lineage", lineage.as_bytes()))
        .transpose()
}

/// Reads what [`write_value`] or h5py wrote.
pub fn read_value(path: &Path) -> Result<Value> {
    read_tree(path)
        .and_then(tree::decode)
        .map_err(|why| Error::new(format!("cannot read `{}`: {why}", path.display())))
}

#[test]
fn every_kind_of_value_survives_a_file() {
    use seitz_abi::Elements;
    use seitz_signature::pack;
    let floats = |count: usize| pack(vec![Value::Float(0.5); count]);
    let row = |n: usize| {
        Value::record([
            ("a/b", Value::Int(n as i64)),
            (".", floats(n)),
            ("", Value::text("Γ")),
        ])
    };
    let mut values = vec![
        Value::Null,
        Value::Bool(true),
        Value::Complex([1.0, -2.0]),
        Value::Decimal("123456789012345678901234567890".into()),
        Value::text(""),
        Value::file("a.svg", b"<svg/>".to_vec()),
        Value::file("empty", Vec::new()),
        Value::array(vec![0, 3], Elements::Float(Default::default())),
        Value::record::<&str>([]),
        pack(vec![Value::Bool(false), Value::Bool(true)]),
        pack(vec![row(1), row(2)]),
        row(0),
        floats(2),
        floats(3),
        floats(200_000),
        Value::list((0..20).map(|n| Value::record([(n.to_string(), floats(n))]))),
        Value::list((0..300).map(|n| Value::text(["a", "b"][n % 2]))),
    ];
    values.extend(
        values
            .clone()
            .into_iter()
            .map(|value| Value::list([value.clone(), value])),
    );
    values.push(Value::list(values.clone()));
    let whole = Value::record(
        values
            .into_iter()
            .enumerate()
            .map(|(at, value)| (format!("v{at}"), value)),
    );
    let folder = tempfile::tempdir().unwrap();
    write_value(&folder.path().join("all.h5"), &whole).unwrap();
    assert_eq!(read_value(&folder.path().join("all.h5")), Ok(whole));
}

#[test]
fn arrays_that_are_written_ahead_are_in_their_places() {
    struct Serial;
    impl Services for Serial {
        fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
            (0..count).for_each(task);
        }

        fn request(&self, _: &Value) -> Value {
            Value::Null
        }
    }

    let ramp = |count: i64| {
        Value::array(
            vec![count as usize],
            seitz_abi::Elements::Int((0..count).collect()),
        )
    };
    let whole = Value::record([
        ("a", ramp(600_000)),
        ("b", Value::text("between")),
        ("c", ramp(200_000)),
    ]);
    let file = tempfile::NamedTempFile::new().unwrap();
    let hash = Digest::of(&whole);
    write_hashed(file.path(), tree::encode(&whole), "hash", &|| hash, &Serial).unwrap();
    let root = read_tree(file.path()).unwrap();
    assert_eq!(
        (
            root.attribute("hash").and_then(Digest::parse),
            tree::decode(root)
        ),
        (Some(hash), Ok(whole))
    );
}
