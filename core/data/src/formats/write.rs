//! A value as a file, in the format that its extension names.

use super::{Grid, json, text};
use crate::values::untyped;
use crate::{Error, Result, Value, bail, brief, ensure, hdf5, large, write_whole};
use std::path::Path;

const FORMATS: &str = "the extension picks the format: use .csv, .json, .h5, .tex or .txt";

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Whether a value that is neither a file nor text can be written to `path`.
pub fn check_extension(path: &Path) -> Result<()> {
    ensure!(
        ["csv", "json", "h5", "hdf5", "tex", "txt"].contains(&&*extension(path)),
        "{FORMATS}"
    );
    Ok(())
}

/// Writes a value in the format that the path's extension names. A file is written as it is, and so is text.
pub fn write(path: &Path, value: &Value) -> Result<()> {
    let as_text = seitz_signature::typed::text_of(value).map(Value::text);
    let value = as_text
        .as_ref()
        .filter(|_| check_extension(path).is_err() || extension(path) == "txt")
        .unwrap_or(value);
    let grid =
        || Grid::of(value).ok_or_else(|| Error::new(format!("{} is not a table", brief(value))));
    match (value, extension(path).as_str()) {
        (Value::File(file), wanted) => {
            let given = extension(file.name.as_str().as_ref());
            let is_figure = ["svg", "png", "pdf"].contains(&&*given);
            ensure!(
                !is_figure || wanted == given || wanted.is_empty(),
                "the figure is {given}, not {wanted}; see its step's `format`"
            );
            large::write(path, file)
        }
        (_, "json") => write_whole(path, (json(value) + "\n").as_bytes()),
        (_, "h5" | "hdf5") => hdf5::write_value(path, &untyped(&large::loaded(value)?)?),
        (Value::Text(text), wanted) if wanted != "csv" => {
            write_whole(path, format!("{}\n", text.trim_end()).as_bytes())
        }
        (_, "csv") => write_whole(path, &grid()?.csv()?),
        (_, "tex") => write_whole(path, grid()?.latex().as_bytes()),
        (_, "txt") => write_whole(path, text(value, usize::MAX).as_bytes()),
        _ => match value
            .fields()
            .iter()
            .find(|field| matches!(field.value, Value::File(_)))
        {
            Some(file) => bail!(
                "{FORMATS}. Or write only the output `{}`, which is a file",
                file.name
            ),
            None => bail!("{FORMATS}"),
        },
    }
}

/// The files in a value that is one file, or a list of them and of nulls.
pub fn files_in(value: &Value) -> Vec<Value> {
    match value {
        Value::File(_) => vec![value.clone()],
        Value::List(items)
            if items
                .iter()
                .all(|item| matches!(item, Value::File(_) | Value::Null)) =>
        {
            items
                .iter()
                .filter(|item| **item != Value::Null)
                .cloned()
                .collect()
        }
        _ => Vec::new(),
    }
}
