//! `plot.xy`.

use crate::columns::{column, places};
use crate::sheet::Drawn;
use itertools::Itertools;
use seitz_figures::{Format, Scale, Style, Wanted};
use seitz_sdk::{At, Context, Either, Map, Operation, Result, Value, ensure, record};
use std::cmp::Ordering;

/// More could not be told apart by their colours and markers.
const MAX_SERIES: usize = 40;

record! {
    /// Plots columns of a table against one of them.
    pub struct Xy {
        /// A table, or a record of columns.
        table: Value,
        /// The column along x.
        x: String,
        /// The column or columns along y. Rows with a null are left out.
        y: Either<String, Vec<String>>,
        /// A column whose values split the rows into series.
        group_by: Option<String>,
        /// Horizontal lines to compare with, by name.
        levels: Map<f64> = Map(Vec::new()),
        /// Whether rows are joined, marked, or both.
        style: Style = Style::Both,
        /// With `reciprocal`, 1/x is plotted from 0.
        x_scale: Scale = Scale::Linear,
        /// As `x_scale`.
        y_scale: Scale = Scale::Linear,
        /// The least and greatest x shown.
        x_range: Option<[f64; 2]>,
        /// The least and greatest y shown.
        y_range: Option<[f64; 2]>,
        /// Whether a unit is as long along y as along x.
        equal_axes: bool = false,
        /// By default the column's name.
        x_label: Option<String>,
        /// By default the column's name.
        y_label: Option<String>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Xy {
    const NAME: &str = "plot.xy";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        for (name, level) in &self.levels.0 {
            if self.y_scale.place(*level).is_none() {
                context.warn(format!(
                    "the level {name} has no place on a {} axis, and is left out",
                    self.y_scale.word()
                ));
            }
        }
        // Several columns are named in the legend, and not on the axis.
        let y_name = if let [name] = self.y.as_slice() {
            name
        } else {
            ""
        };
        let plot = seitz_figures::Xy {
            series: self.series(context)?,
            axes: [
                wanted(self.x_scale, self.x_range, self.x_label, &self.x),
                wanted(self.y_scale, self.y_range, self.y_label, y_name),
            ],
            levels: self.levels,
            style: self.style,
            equal_axes: self.equal_axes,
            title: self.title,
        };
        Drawn::of(plot.draw()?, self.format)
    }
}

/// An axis, which without a `label` is named after its `column`.
fn wanted(scale: Scale, range: Option<[f64; 2]>, label: Option<String>, column: &str) -> Wanted {
    let prefix = if scale == Scale::Reciprocal { "1/" } else { "" };
    Wanted {
        scale,
        range,
        label: label.unwrap_or(format!("{prefix}{column}")),
    }
}

/// A cell of `group_by`, as the legend shows it.
fn shown(cell: &Value) -> String {
    match (cell, cell.as_float()) {
        (Value::Bool(truth), _) => truth.to_string(),
        (Value::Text(text), _) => text.to_string(),
        (_, Some(number)) => number.to_string().replace('-', "−"),
        (_, None) => "none".into(),
    }
}

impl Xy {
    /// A named series for each column along y and each group of rows.
    fn series(&self, context: &Context) -> Result<Vec<(String, Vec<[f64; 2]>)>> {
        let xs = places(&self.table, &self.x, self.x_scale, context).at("x")?;
        let group_of_row = match &self.group_by {
            Some(name) => column(&self.table, name).at("group_by")?,
            None => vec![Value::Null; xs.len()],
        };
        // Numbers ascend, and other groups keep the order in which they appear.
        let mut groups = group_of_row
            .iter()
            .unique_by(|cell| shown(cell))
            .collect_vec();
        groups.sort_by(|a, b| {
            a.as_float()
                .partial_cmp(&b.as_float())
                .unwrap_or(Ordering::Equal)
        });
        let names = self.y.as_slice();
        ensure!(
            groups.len() * names.len() <= MAX_SERIES,
            "there are more than the limit of {MAX_SERIES} series"
        );

        let mut series = Vec::new();
        for name in names {
            let ys = places(&self.table, name, self.y_scale, context).at("y")?;
            ensure!(
                ys.len() == xs.len() && group_of_row.len() == xs.len(),
                "the columns differ in length: `{}` has {} rows, and `{name}` {}",
                self.x,
                xs.len(),
                ys.len()
            );
            for &group in &groups {
                let rows = group_of_row.iter().positions(|cell| cell == group);
                let points = rows.filter_map(|row| Some([xs[row]?, ys[row]?]));
                series.push((self.series_name(name, group), points.collect()));
            }
        }
        Ok(series)
    }

    /// Such as `energy`, `size = 4` or `energy, size = 4`: as much as tells the series apart.
    fn series_name(&self, column: &str, group: &Value) -> String {
        match &self.group_by {
            None => column.into(),
            Some(by) if self.y.as_slice().len() == 1 => format!("{by} = {}", shown(group)),
            Some(by) => format!("{column}, {by} = {}", shown(group)),
        }
    }
}
