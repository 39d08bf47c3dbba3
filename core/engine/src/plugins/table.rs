//! The operations of `seitz-table`, as a plugin.

use super::builtin;
use crate::operation::{Answer, Code, Machine, Plugin, Surroundings};
use crate::values::file_names;
use crate::{Result, Value};

pub fn plugin() -> Plugin {
    let help = "Reading, filtering, joining and grouping tables";
    let code = Code::Engine(run, Some(survey));
    Plugin {
        tables: format!("source {}", seitz_table::SOURCE),
        ..builtin::plugin("table", help, seitz_table::signatures(), code)
    }
}

/// The names of the files in a table's cells, which pass through and which expressions can read.
fn survey(with: &Value, _: &Machine) -> Result<Value> {
    let tables = with.fields().iter().filter(|field| field.name != "path");
    Ok(Value::list(
        tables.flat_map(|field| file_names(&field.value)),
    ))
}

fn run(name: &str, with: &Value, _: &Surroundings) -> Result<Answer> {
    let mut warnings = Vec::new();
    let outputs = seitz_table::run(name, with, &mut warnings)?;
    Ok(Answer { outputs, warnings })
}
