//! `table.stack`.

use crate::limits::check_shape;
use crate::table::Table;
use crate::{Result, Value, ensure};
use itertools::Itertools;
use seitz_sdk::{At, Map, record};

record! {
    /// Puts tables one below the other, such as those of a repeated step. Columns are matched by name.
    pub struct Stack {
        /// The tables. The null of a job that was skipped adds no rows.
        tables: Vec<Value>,
        /// Columns that say which table a row came from, each as a list with one value for each table.
        label: Map<Vec<Value>> = Map(Vec::new()),
    }
}

impl Stack {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        let mut parts = Vec::new();
        for (index, table) in self.tables.iter().enumerate() {
            let has_rows = *table != Value::Null && table.count() != Some(0);
            if has_rows {
                parts.push((index, Table::of(table).at_item(index).at("tables")?));
            }
        }
        let own_names = parts
            .iter()
            .flat_map(|(_, part)| &part.names)
            .unique()
            .collect_vec();
        for (name, values) in &self.label.0 {
            ensure!(
                values.len() == self.tables.len(),
                "the label `{name}` has {} values for {} tables",
                values.len(),
                self.tables.len()
            );
            ensure!(
                !own_names.contains(&name),
                "the label `{name}` is a column of the tables already"
            );
        }
        let rows = parts.iter().map(|(_, part)| part.rows.len()).sum();
        check_shape(rows, self.label.0.len() + own_names.len())?;
        for name in &own_names {
            if let Some((index, _)) = parts.iter().find(|(_, part)| !part.names.contains(name)) {
                warnings.push(format!(
                    "table {index} has no column `{name}`, which is null in its rows"
                ));
            }
        }

        let names = self
            .label
            .0
            .iter()
            .map(|(name, _)| name)
            .chain(own_names.iter().copied());
        let mut stacked = Table {
            names: names.cloned().collect(),
            rows: Vec::with_capacity(rows),
        };
        for (index, part) in &parts {
            let columns = own_names
                .iter()
                .map(|name| part.column(name).ok())
                .collect_vec();
            for row in &part.rows {
                let labels = self
                    .label
                    .0
                    .iter()
                    .map(|(_, values)| values[*index].clone());
                let cells = columns
                    .iter()
                    .map(|column| column.map_or(Value::Null, |at| row[at].clone()));
                stacked.rows.push(labels.chain(cells).collect());
            }
        }
        Ok(stacked.into_value(None))
    }
}
