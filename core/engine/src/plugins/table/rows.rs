//! `table.select`, `table.join` and `table.group`.

use super::limits::{MAX_COLUMN_BYTES, MAX_ROWS, check_records};
use crate::expression::Expression;
use crate::formats::{Grid, json};
use crate::{Error, Result, Value, bail, brief, ensure, unknown_name};
use itertools::Itertools;
use seitz_sdk::{At, Either, Map, choice, record};
use seitz_signature::pack;
use std::cmp::Ordering;
use std::collections::HashMap;

type Names = Either<String, Vec<String>>;

choice! {
    pub enum How { Inner = "inner", Left = "left", Outer = "outer" }
}

record! {
    /// Adds columns to a table, filters and sorts its rows, and picks columns, in that order.
    ///
    /// An expression names columns as they are, as in `gap > 1 and symbol != 'P1'`, and any column as `row['its name']`.
    pub struct Select {
        /// A table, or a record of columns.
        table: Value,
        /// New columns, each as an expression. One may use those before it.
        add: Map<String> = Map(Vec::new()),
        /// The expression that a row must meet.
        r#where: Option<String>,
        /// The columns to sort by; a leading `-` sorts downwards. Nulls come last.
        sort: Names = Either::Second(Vec::new()),
        /// The most rows to keep.
        limit: Option<usize>,
        /// The columns to keep; all by default.
        columns: Option<Names>,
    }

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

    /// Gives one row for each set of rows that agree in some columns, with their `count`.
    pub struct Group {
        /// A table, or a record of columns.
        table: Value,
        /// The columns that the rows of a group agree in.
        by: Names,
        /// New columns, as expressions in which a column is the list of the group's values that are not null: `gap | mean`.
        add: Map<String> = Map(Vec::new()),
    }
}

struct Table {
    names: Vec<String>,
    rows: Vec<Vec<Value>>,
}

impl Table {
    fn of(value: &Value) -> Result<Self> {
        ensure!(
            value.as_str().is_none(),
            "a table is a step's output or typed columns; `table.read` reads a file"
        );
        let lengths = value
            .fields()
            .iter()
            .filter_map(|field| field.value.count())
            .collect_vec();
        ensure!(
            lengths.len() < value.fields().len() || lengths.iter().all_equal(),
            "the columns differ in length: {}",
            lengths.iter().join(", ")
        );
        check_records(value)?;
        let grid = Grid::of(value)
            .ok_or_else(|| Error::new(format!("{} is not a table", brief(value))))?;
        Ok(Self {
            rows: (0..grid.rows).map(|row| grid.row(row).collect()).collect(),
            names: grid.names,
        })
    }

    fn column(&self, name: &str) -> Result<usize> {
        self.names
            .iter()
            .position(|known| known == name)
            .ok_or_else(|| {
                Error::new(unknown_name(
                    "column",
                    name,
                    self.names.iter().map(String::as_str),
                ))
            })
    }

    fn columns(&self, names: &Names) -> Result<Vec<usize>> {
        names
            .as_slice()
            .iter()
            .map(|name| self.column(name))
            .collect()
    }

    /// An expression's value on each row. It is null where the expression fails on a null, with a warning.
    fn computed(&self, source: &str, warnings: &mut Vec<String>) -> Result<Vec<Value>> {
        let expression = Expression::bare(source)?;
        let mut used = Vec::new();
        let mut takes_row = false;
        for name in expression
            .names()
            .iter()
            .filter_map(|name| name.split('.').next())
            .unique()
        {
            match self.column(name) {
                Ok(column) => used.push(column),
                Err(_) if name == "row" => takes_row = true,
                Err(_) if Expression::knows(name) => {}
                Err(why) => return Err(why),
            }
        }
        let cells = |name: &str| {
            self.column(name).map_or(Vec::new(), |at| {
                self.rows.iter().map(|row| &row[at]).collect()
            })
        };
        super::comparisons::check(source, cells, warnings)?;
        let evaluate = expression.prepared()?;
        let is_missing = |cell: &Value| *cell == Value::Null || cell.count() == Some(0);
        let value = |(at, row): (usize, &Vec<Value>)| {
            let mut inputs = used
                .iter()
                .map(|&column| (self.names[column].as_str(), row[column].clone()))
                .collect_vec();
            inputs.extend(takes_row.then(|| {
                (
                    "row",
                    Value::record(self.names.iter().map(String::as_str).zip(row.clone())),
                )
            }));
            match evaluate(&inputs) {
                Err(_)
                    if used.iter().any(|&column| is_missing(&row[column]))
                        || takes_row && row.iter().any(is_missing) =>
                {
                    let warning =
                        format!("`{source}` is null in the rows that lack a value for it");
                    warnings.extend((!warnings.contains(&warning)).then_some(warning));
                    Ok(Value::Null)
                }
                value => value.map_err(|why| Error::new(format!("row {at}: {why}"))),
            }
        };
        let mut bytes = 0;
        let bounded = |cell: Result<Value>| {
            bytes += cell.as_ref().map_or(0, crate::values::weight);
            ensure!(
                bytes <= MAX_COLUMN_BYTES,
                "the column takes more than the limit of {} GiB",
                MAX_COLUMN_BYTES >> 30
            );
            cell
        };
        self.rows
            .iter()
            .enumerate()
            .map(value)
            .map(bounded)
            .collect()
    }

    /// Adds a column, or replaces the one of that name.
    fn set(&mut self, name: &str, cells: Vec<Value>) {
        let column = self.column(name).unwrap_or(self.names.len());
        self.names
            .extend((column == self.names.len()).then(|| name.into()));
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.resize(self.names.len(), Value::Null);
            row[column] = cell;
        }
    }

    fn into_value(self, columns: Option<Vec<usize>>) -> Value {
        let columns = columns
            .unwrap_or((0..self.names.len()).collect())
            .into_iter()
            .unique();
        Value::table(columns.map(|at| {
            (
                self.names[at].as_str(),
                pack(self.rows.iter().map(|row| row[at].clone()).collect()),
            )
        }))
    }
}

/// Numbers come before text, and that before the rest.
fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b, a.as_float(), b.as_float()) {
        (Value::Int(a), Value::Int(b), ..) => a.cmp(b),
        (.., Some(a), Some(b)) => a.total_cmp(&b),
        (Value::Text(a), Value::Text(b), ..) => a.cmp(b),
        (.., x, y) => (x.is_none(), a.as_str().is_none(), json(a)).cmp(&(
            y.is_none(),
            b.as_str().is_none(),
            json(b),
        )),
    }
}

/// The same for rows that agree in `columns`, where 2 is 2.0.
fn key(row: &[Value], columns: &[usize]) -> Vec<String> {
    let spelt = |cell: &Value| {
        if let Value::Float(number) = cell {
            (number + 0.0).to_string()
        } else {
            json(cell)
        }
    };
    columns.iter().map(|&at| spelt(&row[at])).collect()
}

impl Select {
    pub fn run(self, warnings: &mut Vec<String>) -> Result<Value> {
        let mut table = Table::of(&self.table).at("table")?;
        for (name, source) in &self.add.0 {
            table.set(name, table.computed(source, warnings).at(name).at("add")?);
        }
        if let Some(source) = &self.r#where {
            // Jinja orders a null below every number, so a row would meet `gap < 1` for having no gap.
            let orders =
                source.contains(['<', '>']) && !source.contains("none") && !source.contains("null");
            let compared = Expression::bare(source)
                .at("where")?
                .names()
                .iter()
                .filter_map(|name| table.column(name).ok())
                .collect_vec();
            let verdicts = table.computed(source, warnings).at("where")?;
            if let Some(odd) = verdicts
                .iter()
                .find(|verdict| !matches!(verdict, Value::Bool(_) | Value::Null))
            {
                return Err(
                    Error::new(format!("it must be true or false, but is {}", brief(odd)))
                        .at("where"),
                );
            }
            let mut verdicts = verdicts.into_iter();
            let mut lacking = 0;
            table.rows.retain(|row| {
                let holds = verdicts.next() == Some(Value::Bool(true));
                let lacks = orders && compared.iter().any(|&at| row[at] == Value::Null);
                lacking += usize::from(lacks);
                holds && !lacks
            });
            warnings.extend((lacking > 0).then(|| {
                format!("`{source}` compares a null in {lacking} of the rows, which are left out")
            }));
        }
        for name in self.sort.as_slice().iter().rev() {
            let downwards = name
                .strip_prefix('-')
                .filter(|_| table.column(name).is_err());
            let at = table.column(downwards.unwrap_or(name)).at("sort")?;
            table.rows.sort_by(|a, b| {
                let order = if downwards.is_some() {
                    compare(&b[at], &a[at])
                } else {
                    compare(&a[at], &b[at])
                };
                (a[at] == Value::Null)
                    .cmp(&(b[at] == Value::Null))
                    .then(order)
            });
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
            .filter(|(_, row)| other.iter().all(|&at| row[at] != Value::Null));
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
                        .filter(|cell| *cell != Value::Null)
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
            made.set(name, groups.computed(source, warnings).at(name).at("add")?);
        }
        Ok(made.into_value(None))
    }
}
