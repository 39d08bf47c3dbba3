//! The expressions of pipelines, evaluated.
#![no_main]

use seitz_data::document::parse_data;
use seitz_data::expression::{Expression, Input};

const VALUES: &str = "{x: 2, f: 0.25, z: 1+2i, word: P-1, gone: null, flag: true, list: [1, null, 3], \
    k: [[0.5, 0], [1, 2]], rows: [{a: 1, b: one}, {a: 2, b: two}]}";

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let values = parse_data("values", VALUES.as_bytes()).expect("they are valid");
    let inputs: Vec<_> = values
        .fields()
        .iter()
        .map(|field| Input {
            name: &field.name,
            value: field.value.clone(),
            is_written: true,
        })
        .collect();
    for read in [
        Expression::in_text,
        Expression::for_cells,
        Expression::template,
    ] {
        read(&text).and_then(|found| found.evaluate(&inputs)).ok();
    }
}
