//! Tables in CSV, columns, JSON, HDF5 and .xlsx.
#![no_main]

use seitz_engine::Value;

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let bytes = seitz_fuzz::zipped(bytes);
    let with = Value::record([
        ("path", Value::file("table", bytes)),
        ("header", Value::Null),
        ("text", Value::List(Default::default())),
        ("key", Value::Null),
    ]);
    seitz_table::run("table.read", &with, &mut Vec::new()).ok();
}
