//! `table.group`.

use crate::table::{Names, Table, compare, is_missing};
use crate::{Result, Value, bail};
use itertools::Itertools;
use seitz_sdk::{At, Formula, Map, record};
use seitz_signature::pack;
use std::cmp::Ordering;

record! {
    /// Gives one row for each set of rows that agree in some columns, with their `count`.
    pub struct Group {
        /// A table, or a record of columns.
        table: Value,
        /// The columns that the rows of a group agree in.
        by: Names,
        /// New columns, as expressions in which a column is the list of the group's values that are not null: `gap | mean`.
        add: Map<Formula> = Map(Vec::new()),
    }
}

impl Group {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        let table = Table::of(&self.table).at("table")?;
        let by = table.columns(&self.by).at("by")?;
        let order = |a: &[Value], b: &[Value]| {
            by.iter().fold(Ordering::Equal, |order, &at| {
                order.then_with(|| compare(&a[at], &b[at]))
            })
        };
        let sorted = table
            .rows
            .iter()
            .sorted_by(|a, b| order(a, b))
            .collect_vec();
        let mut groups = Table {
            names: table.names.clone(),
            rows: Vec::new(),
        };
        let mut counts = Vec::new();
        for rows in sorted.chunk_by(|a, b| order(a, b).is_eq()) {
            let gathered = |at: usize| {
                pack(
                    rows.iter()
                        .map(|row| row[at].clone())
                        .filter(|cell| !is_missing(cell))
                        .collect(),
                )
            };
            groups.rows.push(
                (0..table.names.len())
                    .map(|at| {
                        if by.contains(&at) {
                            rows[0][at].clone()
                        } else {
                            gathered(at)
                        }
                    })
                    .collect(),
            );
            counts.push(Value::Int(rows.len() as i64));
        }
        let mut made = Table {
            names: by.iter().map(|&at| table.names[at].clone()).collect(),
            rows: Vec::new(),
        };
        made.rows = groups
            .rows
            .iter()
            .map(|row| by.iter().map(|&at| row[at].clone()).collect())
            .collect();
        made.set(
            if made.column("count").is_ok() {
                "rows"
            } else {
                "count"
            },
            counts,
        );
        for (name, source) in &self.add.0 {
            if self.by.as_slice().contains(name) {
                bail!("the new column `{name}` would replace one of `by`");
            }
            made.set(
                name,
                groups.new_column(&source.0, warnings).at(name).at("add")?,
            );
        }
        Ok(made.into_value(None))
    }
}
