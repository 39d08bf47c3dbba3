//! Anything that has rows and columns, as CSV and as LaTeX.

use super::{inline, json, latex};
use crate::values::untyped;
use crate::{Result, Value};
use itertools::Itertools;

/// Named columns of one length.
pub struct Grid {
    pub names: Vec<String>,
    pub columns: Vec<Value>,
    pub rows: usize,
}

/// Whether these are tables, one below the other. A job that was skipped or found nothing leaves a gap among them.
fn is_stack(items: &[Value]) -> bool {
    let is_table = |item: &Value| matches!(item, Value::Table(_));
    let is_gap = |item: &Value| *item == Value::Null || item.count() == Some(0);
    items.iter().any(is_table) && items.iter().all(|item| is_table(item) || is_gap(item))
}

/// Whether text is a number as Fortran writes it. Without a point or a signed exponent it is a name, such as `2D1`.
pub fn is_fortran_number(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once(['D', 'd']) else {
        return false;
    };
    let is_marked = mantissa.contains('.') || exponent.starts_with(['+', '-']);
    is_marked && format!("{mantissa}e{exponent}").parse::<f64>().is_ok()
}

impl Grid {
    /// From a table, columns side by side, a list of records or of tables, an array, or one record as one row.
    pub fn of(value: &Value) -> Option<Self> {
        let fields = value.fields();
        let named = |columns: Vec<Value>| {
            Some(Self {
                names: fields.iter().map(|f| f.name.to_string()).collect(),
                rows: columns.first()?.count()?,
                columns,
            })
        };
        match value {
            Value::Record(_) | Value::Table(_)
                if fields
                    .iter()
                    .map(|f| f.value.count())
                    .all_equal_value()
                    .is_ok_and(|n| n.is_some()) =>
            {
                named(fields.iter().map(|field| field.value.clone()).collect())
            }
            Value::Record(_) => named(
                fields
                    .iter()
                    .map(|field| Value::list([field.value.clone()]))
                    .collect(),
            ),
            Value::Array(array) if array.shape.len() > 1 => {
                let column = |at: usize| Value::list(value.items().filter_map(|row| row.item(at)));
                Some(Self {
                    names: (0..array.shape[1]).map(|at| at.to_string()).collect(),
                    columns: (0..array.shape[1]).map(column).collect(),
                    rows: array.shape[0],
                })
            }
            Value::List(items) if is_stack(items) => {
                Self::of(&Value::list(items.iter().flat_map(Value::items)))
            }
            Value::List(rows)
                if !rows.is_empty() && rows.iter().all(|row| matches!(row, Value::Record(_))) =>
            {
                let names = rows
                    .iter()
                    .flat_map(Value::fields)
                    .map(|field| field.name.to_string())
                    .unique()
                    .collect_vec();
                let column = |name: &String| {
                    untyped(&Value::list(
                        rows.iter()
                            .map(|row| row.get(name).cloned().unwrap_or_default()),
                    ))
                    .ok()
                };
                Some(Self {
                    columns: names.iter().map(column).collect::<Option<_>>()?,
                    names,
                    rows: rows.len(),
                })
            }
            _ => match untyped(value).ok()? {
                packed @ (Value::Table(_) | Value::Array(_)) if matches!(value, Value::List(_)) => {
                    Self::of(&packed)
                }
                _ => Some(Self {
                    names: vec!["value".into()],
                    rows: value.count()?,
                    columns: vec![value.clone()],
                }),
            },
        }
    }

    pub fn row(&self, index: usize) -> impl Iterator<Item = Value> {
        self.columns
            .iter()
            .map(move |column| column.item(index).unwrap_or_default())
    }

    /// Numbers keep every digit; a cell that holds a list holds it as JSON.
    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.names.iter().map(|name| inert(name)))?;
        for index in 0..self.rows {
            writer.write_record(self.row(index).map(
                |cell| match &seitz_signature::typed::settled(&cell) {
                    Value::Null => String::new(),
                    Value::Text(text) => inert(text),
                    _ => json(&cell),
                },
            ))?;
        }
        Ok(writer.into_inner()?)
    }

    /// Columns of numbers are flush right, and are set as mathematics with their decimal points in line.
    pub fn latex(&self) -> String {
        let mut alignments = String::new();
        let mut columns = Vec::new();
        for column in &self.columns {
            let cells = (0..self.rows)
                .map(|row| seitz_signature::typed::settled(&column.item(row).unwrap_or_default()))
                .collect_vec();
            let numbers = latex::numbers(&cells);
            alignments.push(if numbers.is_some() { 'r' } else { 'l' });
            columns.push(numbers.unwrap_or_else(|| {
                cells
                    .iter()
                    .map(|cell| latex::escape(&inline(cell)))
                    .collect()
            }));
        }
        let head = self
            .names
            .iter()
            .map(|name| latex::escape(name))
            .join(" & ");
        let line = |row: usize| columns.iter().map(|cells| &cells[row]).join(" & ") + " \\\\\n";
        let body: String = (0..self.rows).map(line).collect();
        format!(
            "\\begin{{tabular}}{{{alignments}}}\n\\hline\n{head} \\\\\n\\hline\n{body}\\hline\n\\end{{tabular}}\n"
        )
    }
}

/// Text, with a `'` before it if a spreadsheet would take it for something else: `=1+1` or `-GM6` for a formula, `1E1`
/// or `191.240` for another number, and `1/2` for a date.
fn inert(text: &str) -> String {
    let bare = text.trim_matches(' ');
    let is_changed = match bare.parse::<f64>() {
        Ok(number) if bare.contains(|c: char| c.is_ascii_digit()) => number.to_string() != bare,
        _ => {
            is_fortran_number(bare)
                || bare.starts_with(['=', '+', '-', '@', '\t', '\r'])
                || bare.starts_with(|c: char| c.is_ascii_digit())
                    && bare
                        .chars()
                        .all(|c| c.is_ascii_digit() || "/-:".contains(c))
        }
    };
    format!("{}{text}", if is_changed { "'" } else { "" })
}

#[test]
fn text_stays_text() {
    let cells = Value::list(["=1+1", "-1", "a,\"b\"", "\\input{x}"].map(Value::text));
    let grid = Grid::of(&Value::record([("@name", cells)])).unwrap();
    assert_eq!(
        grid.csv().unwrap(),
        b"'@name\n'=1+1\n-1\n\"a,\"\"b\"\"\"\n\\input{x}\n"
    );
    assert_eq!(
        ["1E1", "2E2", "191.240", "1/2", "191.234", "1E", "2/m"].map(inert),
        ["'1E1", "'2E2", "'191.240", "'1/2", "191.234", "1E", "2/m"]
    );
    assert!(grid.latex().contains(r"\textbackslash{}input\{x\}"));
}
