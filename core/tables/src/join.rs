//! `table.join`.

use crate::limits::MAX_ROWS;
use crate::table::{self, Names, Table, is_missing};
use crate::{Result, Value, ensure};
use itertools::Itertools;
use seitz_sdk::{At, choice, record};
use std::collections::HashMap;

choice! {
    pub enum How { Inner = "inner", Left = "left", Outer = "outer" }
}

record! {
    /// Puts side by side the rows of two tables that agree in some columns.
    pub struct Join {
        /// A table, or a record of columns.
        left: Value,
        /// Another. A column whose name the left has too gets `_right` after it.
        right: Value,
        /// The columns that must agree. A null agrees with nothing.
        on: Names,
        /// Which rows without a partner stay: none, those of the left, or all.
        how: How = How::Inner,
    }

}

fn key(row: &[Value], columns: &[usize]) -> Vec<String> {
    columns.iter().map(|&at| table::key(&row[at])).collect()
}

impl Join {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        let left = Table::of(&self.left).at("left")?;
        let right = Table::of(&self.right).at("right")?;
        let own = left.columns(&self.on).at("left")?;
        let other = right.columns(&self.on).at("right")?;
        let added = (0..right.names.len())
            .filter(|at| !other.contains(at))
            .collect_vec();
        let mut joined = Table {
            names: left.names.clone(),
            rows: Vec::new(),
        };
        for name in added.iter().map(|&at| &right.names[at]) {
            let mut spellings =
                std::iter::successors(Some(name.clone()), |name| Some(format!("{name}_right")));
            joined
                .names
                .extend(spellings.find(|name| !joined.names.contains(name)));
        }
        let complete = right
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| other.iter().all(|&at| !is_missing(&row[at])));
        let partners: HashMap<_, Vec<_>> = complete
            .map(|(at, row)| (key(row, &other), at))
            .into_group_map();
        let mut matched = vec![false; right.rows.len()];
        let mut lonely = 0;
        for row in &left.rows {
            let found = partners.get(&key(row, &own)).map_or(&[][..], Vec::as_slice);
            for &partner in found {
                matched[partner] = true;
                joined.rows.push(
                    row.iter()
                        .chain(added.iter().map(|&at| &right.rows[partner][at]))
                        .cloned()
                        .collect(),
                );
            }
            lonely += usize::from(found.is_empty());
            if found.is_empty() && self.how != How::Inner {
                joined.rows.push(
                    row.iter()
                        .cloned()
                        .pad_using(joined.names.len(), |_| Value::Null)
                        .collect(),
                );
            }
            ensure!(
                joined.rows.len() <= MAX_ROWS,
                "the join gives more than the limit of {MAX_ROWS} rows"
            );
        }
        for (row, _) in right
            .rows
            .iter()
            .zip(matched)
            .filter(|(_, matched)| !matched && self.how == How::Outer)
        {
            let shared = |at: usize| {
                own.iter()
                    .position(|column| *column == at)
                    .map_or(Value::Null, |key| row[other[key]].clone())
            };
            joined.rows.push(
                (0..left.names.len())
                    .map(shared)
                    .chain(added.iter().map(|&at| row[at].clone()))
                    .collect(),
            );
        }
        warnings.extend((lonely > 0).then(|| {
            format!(
                "{lonely} of the left table's {} rows have no partner",
                left.rows.len()
            )
        }));
        Ok(joined.into_value(None))
    }
}
