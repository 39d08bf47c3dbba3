//! Files that stay on disk. As a value, such a file has its place for a name, and its hash and length for content, so
//! that it counts towards a key as any file does.

use crate::{Error, Result, Value, ensure, files};
use seitz_abi::File;
use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// A larger file stays on disk.
pub const LEAST_BYTES: u64 = 1 << 20;
/// The folder of the store that holds them, each as `HASH/NAME`.
pub const FOLDER: &str = "_files";
const MARK: &[u8] = b"\0seitz large file\0";

pub struct Large<'a> {
    pub path: &'a Path,
    hash: &'a str,
    pub bytes: u64,
}

pub fn hash_of(path: &Path) -> io::Result<String> {
    Ok(blake3::Hasher::new()
        .update_reader(fs::File::open(path)?)?
        .finalize()
        .to_hex()[..32]
        .into())
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read `{}`: {why}", path.display()))
}

fn handle(path: &Path, hash: &str, bytes: u64) -> Result<Value> {
    Ok(Value::file(
        std::path::absolute(path)?.to_string_lossy(),
        [MARK, format!("{hash} {bytes}").as_bytes()].concat(),
    ))
}

impl<'a> Large<'a> {
    pub fn of(file: &'a File) -> Option<Self> {
        let (hash, bytes) = str::from_utf8(file.bytes.strip_prefix(MARK)?)
            .ok()?
            .split_once(' ')?;
        let is_hash = hash.len() == 32 && hash.bytes().all(|digit| digit.is_ascii_hexdigit());
        Some(Self {
            path: file.name.as_str().as_ref(),
            hash,
            bytes: bytes.parse().ok().filter(|_| is_hash)?,
        })
    }

    fn changed(&self) -> Error {
        Error::new(format!(
            "`{}` has changed since its hash was taken; run again",
            self.path.display()
        ))
    }

    /// Where it lies in a store's `folder`.
    fn place_in(&self, folder: &Path) -> PathBuf {
        folder
            .join(self.hash)
            .join(self.path.file_name().unwrap_or_default())
    }
}

/// The file at `path` as a value called `name`. It is read only if it has up to `most` bytes.
pub fn open(path: &Path, name: &str, most: u64) -> Result<Value> {
    let metadata = path.metadata().map_err(|why| unreadable(path, why))?;
    ensure!(
        metadata.is_file(),
        "{}",
        unreadable(path, "it is not a regular file")
    );
    match metadata.len() {
        bytes if bytes > most => handle(
            path,
            &hash_of(path).map_err(|why| unreadable(path, why))?,
            bytes,
        ),
        _ => Ok(Value::file(
            name,
            fs::read(path).map_err(|why| unreadable(path, why))?,
        )),
    }
}

/// A file, or a folder as the record of its files by their paths, each taken by `take`.
pub fn gather(
    path: &Path,
    name: &str,
    take: &dyn Fn(&Path, &str) -> Result<Value>,
) -> Result<Value> {
    const MAX_FILES: usize = 100_000;
    if !path.is_dir() {
        return take(path, name);
    }
    let mut folders = vec![PathBuf::new()];
    let mut found = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(path.join(&folder)).map_err(|why| unreadable(path, why))? {
            let inner = folder.join(entry?.file_name());
            if path.join(&inner).is_dir() {
                folders.push(inner)
            } else {
                found.push(inner)
            }
            ensure!(
                found.len() + folders.len() <= MAX_FILES,
                "`{name}` holds more than the limit of {MAX_FILES} files"
            );
        }
    }
    found.sort();
    let field = |inner: &PathBuf| {
        Ok((
            inner.to_string_lossy().into_owned(),
            take(&path.join(inner), &inner.to_string_lossy())?,
        ))
    };
    Ok(Value::record(
        found.iter().map(field).collect::<Result<Vec<_>>>()?,
    ))
}

/// As [`open`], but a large file is moved into a store's `folder`.
pub fn shelve(path: &Path, name: &str, folder: &Path) -> Result<Value> {
    let value = open(path, name, LEAST_BYTES)?;
    let Value::File(file) = &value else {
        return Ok(value);
    };
    let Some(large) = Large::of(file) else {
        return Ok(value);
    };
    let place = large.place_in(folder);
    fs::create_dir_all(folder.join(large.hash))?;
    // A second name leaves the file where a later `collect` may look for it.
    if path.is_symlink() || fs::hard_link(path, &place).is_err() && !place.exists() {
        write(&place, file)?;
    }
    handle(&place, large.hash, large.bytes)
}

/// A file's content, wherever it is.
pub fn content(file: &File) -> Result<Cow<'_, [u8]>> {
    let Some(large) = Large::of(file) else {
        return Ok(file.bytes[..].into());
    };
    ensure!(
        large.bytes <= seitz_base::File::MAX_BYTES as u64,
        "{}",
        unreadable(large.path, "it is larger than the limit of 2 GiB")
    );
    let bytes = fs::read(large.path).map_err(|why| unreadable(large.path, why))?;
    blake3::hash(&bytes)
        .to_hex()
        .starts_with(large.hash)
        .then_some(bytes.into())
        .ok_or_else(|| large.changed())
}

/// Writes a file whole. A large one is copied by the system.
pub fn write(path: &Path, file: &File) -> Result<()> {
    let Some(large) = Large::of(file) else {
        return files::write_whole(path, &file.bytes);
    };
    files::replace(path, |target| {
        let copied = io::copy(
            &mut fs::File::open(large.path).map_err(|why| unreadable(large.path, why))?,
            target.as_file_mut(),
        )?;
        (copied == large.bytes)
            .then_some(())
            .ok_or_else(|| large.changed())
    })
}

fn holds_any(value: &Value) -> bool {
    match value {
        Value::File(file) => file.bytes.starts_with(MARK),
        Value::List(items) => items.iter().any(holds_any),
        _ => value.fields().iter().any(|field| holds_any(&field.value)),
    }
}

fn replaced(value: &Value, change: &dyn Fn(&File, Large) -> Result<Value>) -> Result<Value> {
    let fields = || {
        value
            .fields()
            .iter()
            .map(|field| Ok((field.name.clone(), replaced(&field.value, change)?)))
            .collect::<Result<Vec<_>>>()
    };
    Ok(match value {
        _ if !holds_any(value) => value.clone(),
        Value::File(file) => {
            Large::of(file).map_or(Ok(value.clone()), |large| change(file, large))?
        }
        Value::List(items) => Value::list(
            items
                .iter()
                .map(|item| replaced(item, change))
                .collect::<Result<Vec<_>>>()?,
        ),
        Value::Table(_) => Value::table(fields()?),
        _ => Value::record(fields()?),
    })
}

/// A value with its large files read, as a plugin needs it.
pub fn loaded(value: &Value) -> Result<Value> {
    replaced(value, &|file, _| {
        Ok(Value::file(file.name.clone(), content(file)?.into_owned()))
    })
}

/// A stored value, with its large files at their places in a store's `folder`. It fails if one has gone.
pub fn found_in(value: &Value, folder: &Path) -> Result<Value> {
    replaced(value, &|_, large| {
        let file = fs::File::open(large.place_in(folder))?;
        ensure!(file.metadata()?.len() == large.bytes, "it is damaged");
        // The time of last use is what `cache gc` goes by.
        file.set_modified(std::time::SystemTime::now()).ok();
        handle(&large.place_in(folder), large.hash, large.bytes)
    })
}
