//! `table.select`.

use crate::table::{Names, Table, compare, is_missing};
use crate::{Result, Value, bail, brief};
use seitz_sdk::{At, Either, Formula, Map, record};

record! {
    /// Adds columns to a table, filters and sorts its rows, and picks columns, in that order.
    ///
    /// An expression names columns as they are, as in `gap > 1 and symbol != 'P1'`, and any column as `row['its name']`.
    pub struct Select {
        /// A table, or a record of columns.
        table: Value,
        /// New columns, each as an expression. One may use those before it.
        add: Map<Formula> = Map(Vec::new()),
        /// The expression that a row must meet. A missing cell meets no comparison.
        r#where: Option<Formula>,
        /// The columns to sort by; a leading `-` sorts downwards. Nulls come last.
        sort: Names = Either::Second(Vec::new()),
        /// The most rows to keep.
        limit: Option<usize>,
        /// The columns to keep; all by default.
        columns: Option<Names>,
    }

}

/// Keeps the rows that meet a condition.
fn filter(table: &mut Table, source: &str, warnings: &mut Vec<String>) -> Result<()> {
    let verdicts = table.computed(source)?;
    if let Some(odd) = verdicts
        .iter()
        .flatten()
        .find(|verdict| !matches!(verdict, Value::Bool(_) | Value::Null))
    {
        bail!("it must be true or false, but is {}", brief(odd));
    }
    let undecided = verdicts
        .iter()
        .filter(|verdict| !matches!(verdict, Some(Value::Bool(_))))
        .count();
    if undecided > 0 {
        warnings.push(format!(
            "`{source}` meets a null in {undecided} of the rows, which are left out"
        ));
    }
    let mut verdicts = verdicts
        .into_iter()
        .map(|verdict| verdict == Some(Value::Bool(true)));
    table.rows.retain(|_| verdicts.next() == Some(true));
    Ok(())
}

/// Sorts by one column, whose name may have a `-` before it. Rows that agree in it keep their order.
fn sort(table: &mut Table, name: &str, warnings: &mut Vec<String>) -> Result<()> {
    let downwards = name
        .strip_prefix('-')
        .filter(|_| table.column(name).is_err());
    let name = downwards.unwrap_or(name);
    let at = table.column(name)?;
    let cells = || table.rows.iter().map(|row| &row[at]);
    let texts = || cells().filter_map(Value::as_str);
    let has_numbers = cells().any(|cell| cell.as_float().is_some())
        || texts().any(|text| text.parse::<f64>().is_ok());
    if let Some(word) = texts().find(|text| has_numbers && text.parse::<f64>().is_err()) {
        warnings.push(format!(
            "the column `{name}` is not sorted by size, since it holds text such as `{word:.30}`"
        ));
    }
    table.rows.sort_by(|a, b| {
        let order = if downwards.is_some() {
            compare(&b[at], &a[at])
        } else {
            compare(&a[at], &b[at])
        };
        is_missing(&a[at]).cmp(&is_missing(&b[at])).then(order)
    });
    Ok(())
}

impl Select {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        let mut table = Table::of(&self.table).at("table")?;
        for (name, source) in &self.add.0 {
            table.set(
                name,
                table.new_column(&source.0, warnings).at(name).at("add")?,
            );
        }
        if let Some(source) = &self.r#where {
            filter(&mut table, &source.0, warnings).at("where")?;
        }
        for name in self.sort.as_slice().iter().rev() {
            sort(&mut table, name, warnings).at("sort")?;
        }
        table.rows.truncate(self.limit.unwrap_or(usize::MAX));
        let columns = self
            .columns
            .map(|names| table.columns(&names))
            .transpose()
            .at("columns")?;
        Ok(table.into_value(columns))
    }
}
