//! JSON: complex numbers are `[re, im]`, arrays are nested lists, and a table is a list of rows.

use crate::Value;
use crate::large::Large;
use base64::Engine;
use seitz_abi::Elements;
use std::fmt::Write;

pub fn json(value: &Value) -> String {
    let mut out = String::new();
    write(value, &mut out);
    out
}

fn sequence<T>(
    out: &mut String,
    [open, close]: [char; 2],
    items: impl Iterator<Item = T>,
    mut write: impl FnMut(T, &mut String),
) {
    out.push(open);
    for (index, item) in items.enumerate() {
        out.push_str(if index > 0 { "," } else { "" });
        write(item, out);
    }
    out.push(close);
}

fn atom(atom: impl Into<serde_json::Value>, out: &mut String) {
    write!(out, "{}", atom.into()).expect("a string takes any text");
}

fn write(value: &Value, out: &mut String) {
    match value {
        Value::Null => out.push_str("null"),
        Value::Bool(truth) => atom(*truth, out),
        Value::Int(number) => atom(*number, out),
        Value::Float(number) => atom(*number, out),
        Value::Complex(parts) => atom(&parts[..], out),
        Value::Decimal(_) => match seitz_signature::typed::settled(value) {
            Value::Decimal(digits) => out.push_str(digits.trim_start_matches('+')),
            settled => write(&settled, out),
        },
        Value::Text(text) => atom(text.as_str(), out),
        Value::Array(array) => write_array(&array.shape, &array.elements, 0, out),
        Value::List(_) | Value::Table(_) => {
            sequence(out, ['[', ']'], value.items(), |item, out| {
                write(&item, out)
            })
        }
        Value::Record(_) => sequence(
            out,
            ['{', '}'],
            crate::folder::entries(value),
            |field, out| {
                atom(field.name.as_str(), out);
                out.push(':');
                write(&field.value, out);
            },
        ),
        Value::File(file) if let Some(large) = Large::of(file) => write(
            &Value::record([
                ("name", Value::Text(file.name.clone())),
                ("bytes", Value::Int(large.bytes as i64)),
            ]),
            out,
        ),
        Value::File(file) => {
            let content = match str::from_utf8(&file.bytes) {
                Ok(text) => ("text", Value::text(text)),
                Err(_) => (
                    "base64",
                    Value::text(base64::prelude::BASE64_STANDARD.encode(&file.bytes)),
                ),
            };
            write(
                &Value::record([("name", Value::Text(file.name.clone())), content]),
                out,
            );
        }
    }
}

fn write_array(shape: &[usize], elements: &Elements, at: usize, out: &mut String) {
    match (shape, elements) {
        ([length, inner @ ..], _) => sequence(out, ['[', ']'], 0..*length, |index, out| {
            write_array(inner, elements, at * length + index, out)
        }),
        ([], Elements::Bool(all)) => atom(all[at], out),
        ([], Elements::Int(all)) => atom(all[at], out),
        ([], Elements::Float(all)) => atom(all[at], out),
        ([], Elements::Complex(all)) => atom(&all[at][..], out),
    }
}
