//! The operations `table.*`. The engine offers them; they are no interface for other programs.
#![doc(hidden)]

mod cells;
mod delimited;
mod group;
mod join;
mod limits;
mod read;
mod select;
mod spreadsheet;
mod stack;
mod table;

use seitz_abi::Value;
use seitz_data::large;
use seitz_sdk::{FromValue, IntoValue, Typed, record};
use seitz_signature::{Error, Result, Signature, bail, brief, ensure, unknown_name};

/// The hash of the source that the operations are built from.
pub const SOURCE: &str = env!("SEITZ_TABLE_SOURCE");

record! {
    struct Made {
        /// The table.
        table: Value,
    }
}

fn signature<Takes: Typed>(name: &str, version: i64) -> Signature {
    Signature {
        name: name.into(),
        version,
        help: Takes::help(),
        takes: Takes::kind(),
        gives: Made::kind(),
    }
}

pub fn signatures() -> Vec<Signature> {
    vec![
        signature::<read::Read>("table.read", 2),
        signature::<select::Select>("table.select", 2),
        signature::<join::Join>("table.join", 2),
        signature::<group::Group>("table.group", 2),
        signature::<stack::Stack>("table.stack", 1),
    ]
}

/// An operation's outputs. Large files in a table's cells stay on disk.
pub fn run(name: &str, with: &Value, warnings: &mut Vec<String>) -> Result<Value> {
    let table = match name {
        "table.read" => read::Read::from_value(&large::loaded(with)?)?.run(warnings),
        "table.select" => select::Select::from_value(with)?.run(warnings),
        "table.join" => join::Join::from_value(with)?.run(warnings),
        "table.group" => group::Group::from_value(with)?.run(warnings),
        _ => stack::Stack::from_value(with)?.run(warnings),
    };
    Ok(Made { table: table? }.into_value())
}
