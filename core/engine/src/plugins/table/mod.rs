//! The operations `table.*`.

mod comparisons;
mod delimited;
mod limits;
mod read;
mod rows;

use super::builtin::{self, signature};
use crate::operation::{Answer, Code, Plugin, Surroundings};
use crate::{Result, Value, large};
use seitz_sdk::{FromValue, record};

record! {
    struct Made {
        /// The table.
        table: Value,
    }
}

pub fn plugin() -> Plugin {
    let operations = vec![
        signature::<read::Read, Made>("table.read"),
        signature::<rows::Select, Made>("table.select"),
        signature::<rows::Join, Made>("table.join"),
        signature::<rows::Group, Made>("table.group"),
    ];
    builtin::plugin(
        "table",
        "Reading, filtering, joining and grouping tables",
        operations,
        Code::Engine(run, None),
    )
}

fn run(name: &str, with: &Value, _: &Surroundings) -> Result<Answer> {
    let mut warnings = Vec::new();
    let table = match name {
        "table.read" => read::Read::from_value(&large::loaded(with)?)?.run(&mut warnings),
        "table.select" => rows::Select::from_value(with)?.run(&mut warnings),
        "table.join" => rows::Join::from_value(with)?.run(&mut warnings),
        _ => rows::Group::from_value(with)?.run(&mut warnings),
    };
    Ok(builtin::answer(Made { table: table? }, warnings))
}
