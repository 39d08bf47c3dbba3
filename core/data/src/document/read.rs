//! Documents from files.

use super::node::Node;
use super::source::Source;
use super::yaml;
use crate::values::untyped;
use crate::{Result, Value, bail, ensure};
use seitz_signature::{decode_text, read_file};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_FILE_BYTES: u64 = 32 << 20;

pub fn read_document(path: &Path) -> Result<Node> {
    let name = path.to_string_lossy();
    let length = path.metadata().map_or(0, |metadata| metadata.len());
    ensure!(
        length <= MAX_FILE_BYTES,
        "`{name}` exceeds the limit of {} MB",
        MAX_FILE_BYTES >> 20
    );
    let Value::File(file) = read_file(Path::new(""), &name)? else {
        bail!("`{name}` is not a file")
    };
    let text = seitz_base::File::new(&name, &file.bytes[..])
        .read(MAX_FILE_BYTES as usize)?
        .into_owned();
    let folder = path.parent().unwrap_or(Path::new("")).into();
    Ok(yaml::parse(&Arc::new(Source {
        name: name.into(),
        text,
        folder,
    }))?)
}

/// JSON or YAML that holds plain data.
pub fn parse_data(name: &str, bytes: &[u8]) -> Result<Value> {
    let source = Arc::new(Source {
        name: name.into(),
        text: decode_text(bytes),
        folder: PathBuf::new(),
    });
    untyped(&yaml::parse(&source)?.evaluate(&|_| None)?)
}
