//! `table.read`.

use crate::cells::Wishes;
use crate::limits::{MAX_CELLS, check_records};
use crate::{Error, Result, Value, brief, delimited, spreadsheet};
use itertools::Itertools;
use seitz_data::formats::Grid;
use seitz_data::hdf5;
use seitz_data::values::{select, untyped};
use seitz_sdk::{At, File, record};
use seitz_signature::pack;
use serde_json::Value as Json;

record! {
    /// Reads a table from CSV, TSV, columns with spaces between them, .xlsx, JSON or HDF5. The content tells the format.
    pub struct Read {
        /// The file. It may be compressed.
        path: File,
        /// Whether the first row names the columns; by default it does unless it holds only numbers.
        header: Option<bool>,
        /// Columns that stay text although they look like numbers, such as BNS numbers.
        text: Vec<String> = Vec::new(),
        /// In JSON or HDF5, where the table is, such as `results/bands`. In a workbook, the sheet.
        key: Option<String>,
    }
}

fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(truth) => Value::Bool(truth),
        Json::Number(number) => match number.as_i64() {
            Some(integer) => Value::Int(integer),
            None if number.is_u64() => Value::Decimal(number.to_string().into()),
            None => Value::Float(number.as_f64().unwrap_or_default()),
        },
        Json::String(text) => Value::text(text),
        Json::Array(items) => pack(items.into_iter().map(from_json).collect()),
        Json::Object(fields) => Value::record(
            fields
                .into_iter()
                .map(|(name, value)| (name, from_json(value))),
        ),
    }
}

/// JSON, or one JSON value on each line. Python writes NaN and Infinity, which JSON lacks.
fn parse_json(text: &str) -> Result<Value> {
    let parse = |text: &str| {
        serde_json::Deserializer::from_str(text)
            .into_iter::<Json>()
            .map_ok(from_json)
            .collect::<std::result::Result<Vec<_>, _>>()
    };
    let mut values = parse(text).or_else(|_| {
        let tokens = regex_lite::Regex::new(r#""(?:[^"\\]|\\.)*"|NaN|-?Infinity"#)
            .expect("the pattern is valid");
        parse(&tokens.replace_all(text, |token: &regex_lite::Captures| {
            if token[0].starts_with('"') {
                token[0].to_string()
            } else {
                "null".into()
            }
        }))
    })?;
    Ok(if values.len() == 1 {
        values.remove(0)
    } else {
        pack(values)
    })
}

/// The forms in which pandas writes a frame, as columns.
fn from_pandas(value: Value) -> Value {
    let cells = |column: &Value| {
        pack(
            column
                .fields()
                .iter()
                .map(|cell| cell.value.clone())
                .collect(),
        )
    };
    let labels = |column: &Value| {
        matches!(column, Value::Record(_)).then(|| {
            column
                .fields()
                .iter()
                .map(|cell| cell.name.clone())
                .collect_vec()
        })
    };
    match (value.get("columns"), value.get("data")) {
        (Some(names), Some(rows))
            if matches!(value, Value::Record(_))
                && rows.items().all(|row| row.count() == names.count()) =>
        {
            let column = |(at, name): (usize, Value)| {
                (
                    name.as_str().map_or(brief(&name), String::from),
                    pack(rows.items().filter_map(|row| row.item(at)).collect()),
                )
            };
            Value::record(names.items().enumerate().map(column))
        }
        (_, Some(rows)) if value.get("schema").is_some() => rows.clone(),
        _ if let Ok(Some(labels)) = value
            .fields()
            .iter()
            .map(|field| labels(&field.value))
            .all_equal_value() =>
        {
            if labels.iter().all(|label| label.parse::<i64>().is_ok()) {
                return Value::record(
                    value
                        .fields()
                        .iter()
                        .map(|field| (field.name.clone(), cells(&field.value))),
                );
            }
            let row = |row: &seitz_abi::Field| {
                let own = row
                    .value
                    .fields()
                    .iter()
                    .map(|cell| (cell.name.as_str(), cell.value.clone()));
                Value::record(
                    [("key", Value::Text(row.name.clone()))]
                        .into_iter()
                        .chain(own),
                )
            };
            pack(value.fields().iter().map(row).collect())
        }
        _ => value,
    }
}

impl Read {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        self.table(warnings)
            .map_err(|why| Error::new(format!("{}: {why}", self.path.name())))
    }

    fn table(&self, warnings: &mut Vec<String>) -> Result<Value> {
        let wishes = Wishes {
            header: self.header,
            text_columns: &self.text,
        };
        if self.path.bytes().starts_with(b"PK\x03\x04") {
            return spreadsheet::sheet(self.path.bytes(), self.key.as_deref(), warnings)?
                .into_table(wishes, warnings);
        }
        let mut parts = self
            .key
            .iter()
            .flat_map(|key| key.split('/'))
            .filter(|part| !part.is_empty())
            .peekable();
        let whole = if self.path.bytes().starts_with(b"\x89HDF") {
            let copy = tempfile::NamedTempFile::new()?;
            std::fs::write(&copy, self.path.bytes())?;
            let mut tree = hdf5::read_tree(copy.path())?;
            // What lies outside the table does not matter.
            while parts.next_if(|name| tree.enter(name)).is_some() {}
            tree.prune("", warnings);
            hdf5::tree::decode(tree)?
        } else {
            let text = self.path.read(File::MAX_BYTES)?;
            if !text.trim_start().starts_with(['[', '{']) {
                warnings.extend(
                    self.key
                        .iter()
                        .map(|_| "`key` is not used, since the file holds one table".into()),
                );
                return delimited::sheet(&text, warnings)?.into_table(wishes, warnings);
            }
            let commas = text.bytes().filter(|&byte| byte == b',').count();
            crate::ensure!(
                commas <= MAX_CELLS,
                "it holds more than the limit of {MAX_CELLS} values"
            );
            parse_json(&text)?
        };
        if self.header.is_some() || !self.text.is_empty() {
            warnings.push(
                "`header` and `text` are not used, since the file says what its columns are".into(),
            );
        }
        let mut value = parts
            .try_fold(whole, |value, name| select(&value, name))
            .at("key")?;
        // A file often holds one table under a name, as seitz's own do.
        while let (Value::Record(_), [only]) = (
            &value,
            &value
                .fields()
                .iter()
                .filter(|field| field.name != "_provenance")
                .collect_vec()[..],
        ) && (matches!(only.value, Value::Table(_))
            || only
                .value
                .fields()
                .iter()
                .any(|inner| inner.value.count().is_some()))
        {
            value = only.value.clone();
        }
        let value = from_pandas(untyped(&value)?);
        check_records(&value)?;
        let grid = Grid::of(&value).ok_or_else(|| {
            Error::new(format!(
                "{} is not a table; name one in it with `key`",
                brief(&value)
            ))
        })?;
        if matches!(value, Value::Record(_))
            && grid.rows == 1
            && value
                .fields()
                .iter()
                .any(|field| field.value.count().is_some_and(|count| count > 1))
        {
            warnings.push(
                "the columns differ in length, so they are read as one row; name a table in the file with `key`".into(),
            );
        }
        Ok(Value::table(
            grid.names.into_iter().zip(
                grid.columns
                    .iter()
                    .map(|column| pack(column.items().collect())),
            ),
        ))
    }
}
