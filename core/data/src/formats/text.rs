//! Values for a person at a terminal.

use super::Grid;
use super::inline::{MOST_ITEMS, inline, printable};
use crate::Value;
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

impl Grid {
    /// Aligned columns, with numbers lined up on their points.
    pub fn text(&self, most_rows: usize, heading: bool) -> String {
        let shown = self.rows.min(most_rows);
        let align = |(name, column): (&String, &Value)| {
            let cells: Vec<_> = column.items().take(shown).collect();
            let numeric = cells
                .iter()
                .all(|cell| matches!(cell, Value::Int(_) | Value::Float(_) | Value::Null));
            let mut texts: Vec<_> = cells.iter().map(inline).collect();
            let decimals = |text: &str| text.find('.').map_or(0, |point| text.len() - point);
            let most = texts
                .iter()
                .map(|text| decimals(text))
                .max()
                .filter(|_| numeric)
                .unwrap_or(0);
            texts
                .iter_mut()
                .for_each(|text| *text += &" ".repeat(most.saturating_sub(decimals(text))));
            texts.splice(0..0, heading.then(|| printable(name)));
            let width = texts.iter().map(|text| text.width()).max().unwrap_or(0);
            let pad = |text: &String| (text.clone(), " ".repeat(width - text.width()));
            texts
                .iter()
                .map(pad)
                .map(|(text, room)| if numeric { room + &text } else { text + &room })
                .collect::<Vec<_>>()
        };
        let columns: Vec<_> = self.names.iter().zip(&self.columns).map(align).collect();
        let lines = (0..shown + heading as usize).map(|row| {
            format!(
                "{}\n",
                columns
                    .iter()
                    .map(|column| &column[row])
                    .join("  ")
                    .trim_end()
            )
        });
        lines
            .chain((shown < self.rows).then(|| format!("… {} rows in all\n", self.rows)))
            .collect()
    }
}

/// A value over as many lines as it needs, with at most `most_rows` of each table.
pub fn text(value: &Value, most_rows: usize) -> String {
    match value {
        Value::Text(text) => format!("{}\n", printable(text.trim_end())),
        Value::Record(_) if let Some(summary @ Value::Text(_)) = value.get("summary") => {
            text(summary, most_rows)
        }
        Value::Record(_) => {
            let field = |field: &seitz_abi::Field| match text(&field.value, most_rows) {
                one if one.lines().count() <= 1 && !matches!(field.value, Value::Record(_)) => {
                    format!("{}: {one}", printable(&field.name))
                }
                many => format!(
                    "{}:\n{}\n",
                    printable(&field.name),
                    many.lines().map(|line| format!("  {line}")).join("\n")
                ),
            };
            crate::folder::entries(value)
                .filter(|field| field.value != Value::Null)
                .map(field)
                .collect()
        }
        Value::List(items)
            if items
                .iter()
                .any(|item| item.as_str().is_some_and(|text| text.contains('\n'))) =>
        {
            items
                .iter()
                .take(most_rows)
                .map(|item| text(item, most_rows))
                .join("\n")
        }
        Value::Array(array) if array.shape.len() > 1 && array.shape[0] > most_rows => {
            text(&Value::list(value.items().take(most_rows)), most_rows)
                + &format!("… {} rows in all\n", array.shape[0])
        }
        _ => match Grid::of(value) {
            Some(grid) if grid.names != ["value"] => grid.text(
                most_rows,
                grid.names.first().is_some_and(|name| name != "0"),
            ),
            Some(grid) if (MOST_ITEMS + 1..=most_rows).contains(&grid.rows) => {
                grid.text(most_rows, false)
            }
            _ => inline(value) + "\n",
        },
    }
}
