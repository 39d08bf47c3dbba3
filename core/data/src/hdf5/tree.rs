//! Values as trees of HDF5 groups and datasets.
//!
//! Numbers, arrays and text are plain datasets; records and tables are groups. A list is stored by column, so the
//! number of datasets does not grow with its length. The attribute `kind` says how a node is read back.

use crate::{Error, Result, Value, bail, ensure};
use rustc_hash::FxHashMap;
use seitz_abi::Elements;
use seitz_signature::{concatenate, shape, stacked};

/// Records with more sets of names than this have free names, and are stored as maps.
const MOST_CASES: usize = 8;
/// From this length on, texts within a list of lists are stored once each: HDF5 spends 32 bytes on every text.
const LEAST_CODED: usize = 256;

/// A group or dataset, with text attributes.
pub struct Tree {
    pub attributes: Vec<(String, String)>,
    pub content: Content,
}

pub enum Content {
    Group(Vec<(String, Tree)>),
    /// A number or an array.
    Numbers(Value),
    Text(String),
    Texts(Vec<String>),
    Bytes(Vec<u8>),
    /// A part of another program's file that seitz cannot read, and why.
    Unreadable(String),
}

impl Tree {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.as_str())
    }

    /// The size of the arrays that are its own children.
    pub fn array_bytes(&self) -> usize {
        let Content::Group(children) = &self.content else {
            return 0;
        };
        let size = |child: &Self| match &child.content {
            Content::Numbers(Value::Array(array)) => {
                crate::digest::raw_bytes(&array.elements).len()
            }
            _ => 0,
        };
        children.iter().map(|(_, child)| size(child)).sum()
    }

    /// Removes the parts that cannot be read, and adds a line on each to `notes`. `path` leads to this tree.
    pub fn prune(&mut self, path: &str, notes: &mut Vec<String>) {
        let Content::Group(children) = &mut self.content else {
            return;
        };
        children.retain_mut(|(name, child)| {
            if let Content::Unreadable(why) = &child.content {
                notes.push(format!("`{path}{name}` is left out: {why}"));
                return false;
            }
            child.prune(&format!("{path}{name}/"), notes);
            true
        });
    }

    /// Becomes its child of this name, if it is a group of named values that has one.
    pub fn enter(&mut self, name: &str) -> bool {
        let is_named = matches!(self.attribute("kind"), None | Some("record"));
        let Content::Group(children) = &mut self.content else {
            return false;
        };
        let Some(at) = children.iter().position(|(own, _)| is_named && own == name) else {
            return false;
        };
        *self = children.swap_remove(at).1;
        true
    }

    /// What stands for a part that could not be read.
    pub fn unreadable(why: Error) -> Self {
        plain(Content::Unreadable(why.to_string()))
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.attributes.push((name.into(), value.to_string()));
        self
    }
}

fn plain(content: Content) -> Tree {
    Tree {
        attributes: Vec::new(),
        content,
    }
}

/// HDF5 lists a group by name, so each child records its position. A name may hold no `/`, and `.` is taken.
fn group<'a>(kind: &str, children: impl IntoIterator<Item = (&'a str, Tree)>) -> Tree {
    let escape = |name: &str| match name {
        "" | "." => format!("%{name}"),
        _ => name
            .replace('%', "%25")
            .replace('/', "%2F")
            .replace('\0', "%00"),
    };
    let children = children
        .into_iter()
        .enumerate()
        .map(|(at, (name, child))| (escape(name), child.with("position", at)));
    plain(Content::Group(children.collect())).with("kind", kind)
}

fn unescape(name: &str) -> String {
    match name {
        "%" | "%." => name[1..].into(),
        _ => name
            .replace("%2F", "/")
            .replace("%00", "\0")
            .replace("%25", "%"),
    }
}

fn integers(shape: Vec<usize>, all: impl Iterator<Item = usize>) -> Tree {
    plain(Content::Numbers(Value::array(
        shape,
        Elements::Int(all.map(|n| n as i64).collect()),
    )))
}

pub fn encode(value: &Value) -> Tree {
    let fields = || {
        value
            .fields()
            .iter()
            .map(|field| (field.name.as_str(), encode(&field.value)))
    };
    match value {
        Value::Null => group("null", []),
        Value::Text(text) => plain(Content::Text(text.to_string())),
        Value::Decimal(digits) => plain(Content::Text(digits.to_string())).with("kind", "decimal"),
        Value::Record(_) => group("record", fields()),
        Value::Table(_) => group("table", fields()),
        Value::File(file) => {
            let name = Content::Text(file.name.to_string());
            let bytes = Content::Bytes(file.bytes.to_vec());
            group("file", [("name", plain(name)), ("bytes", plain(bytes))])
        }
        Value::List(items) => encode_list(&items.iter().collect::<Vec<_>>()),
        _ => plain(Content::Numbers(value.clone())),
    }
}

/// Values of one class can share their datasets.
fn class(value: &Value) -> impl std::hash::Hash + Eq {
    (variant(value), names(value).collect::<Vec<_>>())
}

fn variant(value: &Value) -> impl std::hash::Hash + Eq {
    let array = if let Value::Array(array) = value {
        Some((std::mem::discriminant(&array.elements), array.shape.len()))
    } else {
        None
    };
    (std::mem::discriminant(value), array)
}

fn names(value: &Value) -> impl Iterator<Item = &str> {
    value.fields().iter().map(|field| field.name.as_str())
}

fn encode_list(items: &[&Value]) -> Tree {
    let Some(&first) = items.first() else {
        return group("nulls", []).with("count", 0);
    };
    let count = items.len();
    if items
        .iter()
        .any(|item| variant(item) != variant(first) || !names(item).eq(names(first)))
    {
        let mut known = FxHashMap::default();
        let mut cases = Vec::<Vec<&Value>>::new();
        let case_of = items.iter().map(|&item| {
            let case = *known.entry(class(item)).or_insert(cases.len());
            cases.resize(cases.len().max(case + 1), Vec::new());
            cases[case].push(item);
            case
        });
        let case_of = integers(vec![count], case_of);
        if cases.len() > MOST_CASES && items.iter().all(|item| matches!(item, Value::Record(_))) {
            return encode_maps(items);
        }
        let names: Vec<_> = (0..cases.len()).map(|case| case.to_string()).collect();
        let children = names
            .iter()
            .zip(&cases)
            .map(|(name, items)| (name.as_str(), encode_list(items)));
        return group("mixed", [("case", case_of)].into_iter().chain(children));
    }
    let texts = || {
        items.iter().map(|item| {
            if let Value::Text(text) | Value::Decimal(text) = item {
                text.to_string()
            } else {
                String::new()
            }
        })
    };
    match first {
        Value::Null => group("nulls", []).with("count", count),
        Value::Text(_) => plain(Content::Texts(texts().collect())),
        Value::Decimal(_) => plain(Content::Texts(texts().collect())).with("kind", "decimal"),
        Value::Record(fields) | Value::Table(fields) => {
            let column = |at: usize| {
                encode_list(
                    &items
                        .iter()
                        .map(|item| &item.fields()[at].value)
                        .collect::<Vec<_>>(),
                )
            };
            let columns = fields
                .iter()
                .enumerate()
                .map(|(at, field)| (field.name.as_str(), column(at)));
            group(
                if matches!(first, Value::Table(_)) {
                    "tables"
                } else {
                    "records"
                },
                columns,
            )
            .with("count", count)
        }
        Value::List(_) => {
            let inner = items.iter().flat_map(|item| {
                if let Value::List(inner) = item {
                    &inner[..]
                } else {
                    &[]
                }
            });
            let lengths = integers(
                vec![count],
                items.iter().map(|item| item.count().unwrap_or(0)),
            );
            let texts = inner.clone().map(Value::as_str).collect::<Option<Vec<_>>>();
            let inner = match texts.filter(|texts| texts.len() >= LEAST_CODED) {
                Some(texts) => coded(texts),
                None => encode_list(&inner.collect::<Vec<_>>()),
            };
            group("lists", [("lengths", lengths), ("items", inner)])
        }
        Value::File(_) => {
            let files = || {
                items.iter().filter_map(|item| {
                    if let Value::File(file) = item {
                        Some(file)
                    } else {
                        None
                    }
                })
            };
            let names = plain(Content::Texts(
                files().map(|file| file.name.to_string()).collect(),
            ));
            let bytes = plain(Content::Bytes(
                files()
                    .map(|file| &file.bytes[..])
                    .collect::<Vec<_>>()
                    .concat(),
            ));
            group(
                "files",
                [
                    ("names", names),
                    (
                        "lengths",
                        integers(vec![count], files().map(|f| f.bytes.len())),
                    ),
                    ("bytes", bytes),
                ],
            )
        }
        _ => encode_numbers(items),
    }
}

fn coded(texts: Vec<&str>) -> Tree {
    let mut known = FxHashMap::default();
    let mut words = Vec::new();
    let code = |&text| {
        *known.entry(text).or_insert_with(|| {
            words.push(String::from(text));
            words.len() - 1
        })
    };
    let codes = integers(vec![texts.len()], texts.iter().map(code));
    group(
        "coded",
        [("codes", codes), ("texts", plain(Content::Texts(words)))],
    )
}

fn encode_maps(records: &[&Value]) -> Tree {
    let fields = || records.iter().flat_map(|record| record.fields());
    let lengths = integers(
        vec![records.len()],
        records.iter().map(|record| record.fields().len()),
    );
    let names = coded(fields().map(|field| field.name.as_str()).collect());
    let values = encode_list(&fields().map(|field| &field.value).collect::<Vec<_>>());
    group(
        "maps",
        [("lengths", lengths), ("names", names), ("values", values)],
    )
}

fn encode_numbers(items: &[&Value]) -> Tree {
    let owned: Vec<_> = items.iter().map(|&item| item.clone()).collect();
    if let Some(array) = stacked(&owned) {
        return plain(Content::Numbers(array)).with("kind", "items");
    }
    let total = items
        .iter()
        .map(|item| shape(item).iter().product::<usize>())
        .sum();
    let elements = Value::array(
        vec![total],
        concatenate(&owned).expect("the items are of one class"),
    );
    let shapes = integers(
        vec![items.len(), shape(items[0]).len()],
        items.iter().flat_map(|item| shape(item)).copied(),
    );
    group(
        "ragged",
        [
            ("shapes", shapes),
            ("elements", plain(Content::Numbers(elements))),
        ],
    )
}

/// A node without attributes, as h5py writes it, is a number, an array, text or a record.
pub fn decode(tree: Tree) -> Result<Value> {
    /// A damaged count must not exhaust memory.
    const MAX_NULLS: usize = 1 << 27;
    let kind = tree.attribute("kind").unwrap_or_default().to_string();
    let count = tree
        .attribute("count")
        .and_then(|count| count.parse::<usize>().ok())
        .unwrap_or(0);
    let text = |text: String| {
        if kind == "decimal" {
            Value::Decimal(text.into())
        } else {
            Value::text(text)
        }
    };
    let mut children = match tree.content {
        Content::Numbers(array) if kind == "items" => return Ok(Value::list(array.items())),
        Content::Numbers(value) => return Ok(value),
        Content::Text(one) => return Ok(text(one)),
        Content::Texts(many) => return Ok(Value::list(many.into_iter().map(text))),
        Content::Bytes(bytes) if kind.is_empty() && tree.attributes.is_empty() => {
            return Ok(Value::array(
                vec![bytes.len()],
                Elements::Int(bytes.into_iter().map(i64::from).collect()),
            ));
        }
        Content::Bytes(bytes) => return Ok(Value::file("", bytes)),
        Content::Unreadable(why) => bail!("{why}"),
        Content::Group(children) => children,
    };
    children.sort_by_cached_key(|(name, child)| {
        (
            child
                .attribute("position")
                .and_then(|at| at.parse::<usize>().ok()),
            name.clone(),
        )
    });
    let fields = children.into_iter().map(|(name, child)| {
        let value = decode(child).map_err(|error| error.at(&name))?;
        Ok((unescape(&name), value))
    });
    let fields = fields.collect::<Result<Vec<_>>>()?;
    let parts: Vec<_> = fields.iter().map(|(_, value)| value).collect();
    let list = match (kind.as_str(), &parts[..]) {
        ("" | "record", _) => return Ok(Value::record(fields)),
        ("table", _) => {
            ensure!(
                parts
                    .iter()
                    .all(|p| p.count().is_some() && p.count() == parts[0].count()),
                "a table's columns differ in length"
            );
            return Ok(Value::table(fields));
        }
        ("null", []) => return Ok(Value::Null),
        ("file", [Value::Text(name), Value::File(file)]) => {
            return Ok(Value::file(name.clone(), file.bytes.to_vec()));
        }
        ("nulls", []) if count <= MAX_NULLS => Some(vec![Value::Null; count]),
        ("records" | "tables", _) if count <= MAX_NULLS => (0..count)
            .map(|at| {
                let row = fields
                    .iter()
                    .map(|(name, column)| Some((name.as_str(), column.item(at)?)));
                row.collect::<Option<Vec<_>>>().map(if kind == "tables" {
                    Value::table
                } else {
                    Value::record
                })
            })
            .collect(),
        ("lists", [lengths, Value::List(items)]) => stretches(lengths)
            .map(|range| Some(Value::list(items.get(range?)?.iter().cloned())))
            .collect(),
        ("coded", [codes, texts]) => codes
            .items()
            .map(|code| texts.item(code.as_int()? as usize))
            .collect(),
        ("maps", [lengths, Value::List(names), Value::List(values)]) => stretches(lengths)
            .map(|range| {
                let field = |at: usize| Some((names.get(at)?.as_str()?, values.get(at)?.clone()));
                range?
                    .map(field)
                    .collect::<Option<Vec<_>>>()
                    .map(Value::record)
            })
            .collect(),
        ("files", [names, lengths, Value::File(all)]) => (names.items().zip(stretches(lengths)))
            .map(|(name, range)| Some(Value::file(name.as_str()?, all.bytes.get(range?)?.to_vec())))
            .collect(),
        ("ragged", [Value::Array(shapes), Value::Array(all)]) => {
            decode_ragged(shapes, &all.elements)
        }
        ("mixed", [case_of, cases @ ..]) => {
            let mut cases: Vec<_> = cases.iter().map(|case| case.items()).collect();
            case_of
                .items()
                .map(|case| cases.get_mut(case.as_int()? as usize)?.next())
                .collect()
        }
        _ => bail!("a group of kind `{kind}` lacks its parts"),
    };
    list.map(Value::list)
        .ok_or_else(|| Error::new(format!("the parts of a group of kind `{kind}` do not fit")))
}

/// Consecutive ranges of the given lengths.
fn stretches(lengths: &Value) -> impl Iterator<Item = Option<std::ops::Range<usize>>> {
    let mut end = 0usize;
    lengths.items().map(move |length| {
        let start = end;
        end = end.checked_add(usize::try_from(length.as_int()?).ok()?)?;
        Some(start..end)
    })
}

fn decode_ragged(shapes: &seitz_abi::Array, elements: &Elements) -> Option<Vec<Value>> {
    let (Elements::Int(lengths), &[_, rank @ 1..=usize::MAX]) =
        (&shapes.elements, &shapes.shape[..])
    else {
        return None;
    };
    let mut end = 0usize;
    let array = |shape: &[i64]| {
        let shape = shape
            .iter()
            .map(|&length| length as usize)
            .collect::<Vec<_>>();
        let start = end;
        end = end.checked_add(
            shape
                .iter()
                .try_fold(1usize, |size, &length| size.checked_mul(length))?,
        )?;
        Some(Value::array(shape, elements.slice(start..end)?))
    };
    lengths.chunks(rank).map(array).collect()
}
