//! `plot.xy`.

use crate::columns::{column, places};
use crate::sheet::Drawn;
use itertools::Itertools;
use seitz_figures::{Format, Scale, Style, Wanted};
use seitz_sdk::{At, Context, Either, Map, Operation, Result, Value, ensure, record};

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

impl Xy {
    fn series(&self, names: &[String], context: &Context) -> Result<Vec<(String, Vec<[f64; 2]>)>> {
        let xs = places(&self.table, &self.x, self.x_scale, context).at("x")?;
        let shown = |cell: &Value| match cell {
            Value::Bool(truth) => truth.to_string(),
            _ => cell
                .as_str()
                .map(String::from)
                .or(cell.as_float().map(|x| x.to_string().replace('-', "−")))
                .unwrap_or("none".into()),
        };
        let groups = self
            .group_by
            .as_ref()
            .map_or(Ok(vec![Value::Null; xs.len()]), |name| {
                column(&self.table, name)
            })
            .at("group_by")?;
        let kinds = groups
            .iter()
            .unique_by(|cell| shown(cell))
            .sorted_by(|a, b| {
                a.as_float()
                    .partial_cmp(&b.as_float())
                    .unwrap_or(std::cmp::Ordering::Equal)
            })
            .collect_vec();
        ensure!(
            kinds.len() * names.len() <= MAX_SERIES,
            "there are more than the limit of {MAX_SERIES} series"
        );
        let mut series = Vec::new();
        for name in names {
            let ys = places(&self.table, name, self.y_scale, context).at("y")?;
            ensure!(
                ys.len() == xs.len() && groups.len() == xs.len(),
                "the columns differ in length: `{}` has {} rows, and `{name}` {}",
                self.x,
                xs.len(),
                ys.len()
            );
            for &kind in &kinds {
                let parts = [
                    (names.len() > 1 || self.group_by.is_none()).then(|| name.clone()),
                    self.group_by
                        .as_ref()
                        .map(|by| format!("{by} = {}", shown(kind))),
                ];
                let points = (0..xs.len())
                    .filter(|&row| groups[row] == *kind)
                    .filter_map(|row| Some([xs[row]?, ys[row]?]));
                series.push((parts.into_iter().flatten().join(", "), points.collect()));
            }
        }
        Ok(series)
    }
}

impl Operation for Xy {
    const NAME: &str = "plot.xy";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let names = self.y.as_slice();
        let series = self.series(names, context)?;
        let axis = |scale, range, label: Option<String>, name: &str| {
            let label = label.unwrap_or(format!(
                "{}{name}",
                if scale == Scale::Reciprocal { "1/" } else { "" }
            ));
            Wanted {
                scale,
                range,
                label,
            }
        };
        let axes = [
            axis(self.x_scale, self.x_range, self.x_label, &self.x),
            axis(
                self.y_scale,
                self.y_range,
                self.y_label,
                if let [name] = names { name } else { "" },
            ),
        ];
        let Self {
            levels,
            style,
            equal_axes,
            title,
            format,
            ..
        } = self;
        Drawn::of(
            seitz_figures::Xy {
                series,
                levels,
                style,
                axes,
                equal_axes,
                title,
            }
            .draw()?,
            format,
        )
    }
}
