//! Values that no operation describes: their normal forms, parts and sizes.

use crate::{Error, Kind, Result, Value, bail, brief, unknown_name};
use seitz_signature::{coerce, pack};

/// The normal form of a value that no operation describes.
pub fn untyped(value: &Value) -> Result<Value> {
    plain(value, &Kind::Any)
}

/// The normal form of a value that names no file.
pub fn plain(value: &Value, kind: &Kind) -> Result<Value> {
    coerce(value, kind, &|name| {
        bail!("the file `{name}` cannot be used here")
    })
}

/// About how many bytes of memory a value takes.
pub fn weight(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::Text(text) | Value::Decimal(text) => text.len(),
            Value::Array(array) => crate::digest::raw_bytes(&array.elements).len(),
            Value::File(file) => file.bytes.len(),
            Value::List(items) => items.iter().map(weight).sum(),
            _ => value
                .fields()
                .iter()
                .map(|field| field.name.len() + weight(&field.value))
                .sum(),
        }
}

/// A file's content as text, unpacked if need be.
pub fn text_of(file: &seitz_abi::File) -> Result<String> {
    seitz_base::File::new(&file.name, crate::large::content(file)?)
        .read(seitz_base::File::MAX_BYTES)
        .map(String::from)
}

/// A record's field, a table's column, an item, or that field of every item of a list.
pub fn select(value: &Value, name: &str) -> Result<Value> {
    if let Some(field) = value.get(name) {
        return Ok(field.clone());
    }
    match (value, value.count(), name.parse::<usize>()) {
        (_, Some(count), Ok(index)) => value.item(index).ok_or_else(|| {
            Error::new(format!(
                "there is no item {index} of {count}, counted from 0"
            ))
        }),
        (Value::Record(fields) | Value::Table(fields), ..) => {
            bail!(
                "{}",
                unknown_name("name", name, fields.iter().map(|field| field.name.as_str()))
            )
        }
        (Value::List(items), ..) => {
            // A skipped job leaves a null, all of whose parts are null.
            let part = |item: &Value| {
                if *item == Value::Null {
                    Ok(Value::Null)
                } else {
                    select(item, name)
                }
            };
            Ok(pack(items.iter().map(part).collect::<Result<_>>()?))
        }
        (Value::File(file), ..) if name == "text" => text_of(file).map(Value::text),
        (Value::File(file), ..) if name == "name" => Ok(Value::Text(file.name.clone())),
        _ => bail!("there is no `{name}` in {}", brief(value)),
    }
}

/// The names of all the files in a value, in order.
pub fn file_names(value: &Value) -> Vec<Value> {
    match value {
        Value::File(file) => vec![Value::Text(file.name.clone())],
        Value::List(items) => items.iter().flat_map(file_names).collect(),
        _ => value
            .fields()
            .iter()
            .flat_map(|field| file_names(&field.value))
            .collect(),
    }
}
