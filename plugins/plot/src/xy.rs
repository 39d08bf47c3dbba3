//! `plot.xy`.

use crate::columns::{column, places};
use crate::width::{Width, drawn_at};
use itertools::Itertools;
use seitz_figures::{FittedLine, Format, LegendPlace, Scale, Style, Wanted, XyOptions};
use seitz_sdk::{At, Context, Either, File, Map, Operation, Result, Value, ensure, record};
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
        /// For each column of `y`, the column of its errors, which are drawn as bars.
        y_error: Option<Either<String, Vec<String>>>,
        /// Whether to fit a straight line to each series as it is plotted, weighted by its errors if it has any.
        fit: bool = false,
        /// Whether lines follow x rather than the order of the rows; by default they do, unless the axes are equal.
        sort: Option<bool>,
        /// The markers' size, as a multiple of the usual one.
        marker_size: f64 = 1.0,
        /// Where the legend is.
        legend: LegendPlace = LegendPlace::Right,
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }

    pub struct Line {
        /// The series, as the legend names it.
        series: String,
        /// The line's value at 0, on the plotted scales.
        intercept: f64,
        /// Its slope, on the same.
        slope: f64,
        /// The intercept's standard error, from the scatter about the line; null for two points.
        intercept_error: Option<f64>,
        /// That of the slope.
        slope_error: Option<f64>,
    }

    pub struct Plotted {
        /// The figure.
        figure: File,
        /// With `fit`, the line of each series that has two different x.
        fits: Option<Vec<Line>>,
    }
}

/// One row of a series, as it is placed on the axes.
#[derive(Clone, Copy)]
struct Placed {
    point: [f64; 2],
    /// The places of y less its error, and of y plus it.
    bar: Option<[f64; 2]>,
}

struct Series {
    name: String,
    rows: Vec<Placed>,
}

impl Series {
    fn points(&self) -> Vec<[f64; 2]> {
        self.rows.iter().map(|row| row.point).collect()
    }

    fn error_bars(&self) -> Vec<[[f64; 2]; 2]> {
        self.rows
            .iter()
            .filter_map(|row| Some(row.bar?.map(|y| [row.point[0], y])))
            .collect()
    }

    /// Rows count by 1/error², if each has an error that is not zero.
    fn fitted(&self, context: &Context) -> Option<FittedLine> {
        let weight = |row: &Placed| {
            row.bar
                .map(|[low, high]| (high - low).powi(-2))
                .filter(|weight| weight.is_finite())
        };
        let weights: Option<Vec<_>> = self.rows.iter().map(weight).collect();
        if weights.is_none() && self.rows.iter().any(|row| row.bar.is_some()) {
            context.warn(format!(
                "some rows of {} have no error, so all count alike in its fit",
                self.name
            ));
        }
        let line = FittedLine::through(
            &self.points(),
            &weights.unwrap_or(vec![1.0; self.rows.len()]),
        );
        if line.is_none() {
            context.warn(format!(
                "{} has no two different x, so no line is fitted to it",
                self.name
            ));
        }
        line
    }
}

impl Line {
    fn new(series: &Series, line: &FittedLine) -> Self {
        Self {
            series: series.name.clone(),
            intercept: line.intercept,
            slope: line.slope,
            intercept_error: line.errors.map(|[of_intercept, _]| of_intercept),
            slope_error: line.errors.map(|[_, of_slope]| of_slope),
        }
    }
}

impl Operation for Xy {
    const NAME: &str = "plot.xy";
    const VERSION: i64 = 2;
    type Output = Plotted;

    fn run(self, context: &Context) -> Result<Plotted> {
        ensure!(
            (0.05..=20.0).contains(&self.marker_size),
            "`marker_size` must be from 0.05 to 20"
        );
        for (name, level) in &self.levels.0 {
            if self.y_scale.place(*level).is_none() {
                context.warn(format!(
                    "the level {name} has no place on a {} axis, and is left out",
                    self.y_scale.word()
                ));
            }
        }
        let series = self.series(context)?;
        let mut options = XyOptions::default();
        options.marker_size = self.marker_size;
        options.legend = self.legend;
        options.error_bars = series.iter().map(Series::error_bars).collect();
        if self.fit {
            options.fits = series.iter().map(|own| own.fitted(context)).collect();
        }
        let lines = series
            .iter()
            .zip(&options.fits)
            .filter_map(|(own, line)| Some(Line::new(own, line.as_ref()?)));
        let fits = self.fit.then(|| lines.collect());

        // Several columns are named in the legend, and not on the axis.
        let y_name = if let [name] = self.y.as_slice() {
            name
        } else {
            ""
        };
        let plot = seitz_figures::Xy {
            series: series
                .iter()
                .map(|own| (own.name.clone(), own.points()))
                .collect(),
            axes: [
                wanted(self.x_scale, self.x_range, self.x_label, &self.x),
                wanted(self.y_scale, self.y_range, self.y_label, y_name),
            ],
            levels: self.levels,
            style: self.style,
            equal_axes: self.equal_axes,
            title: self.title,
        };
        let figure = drawn_at(self.width, context, |size, _| {
            let mut options = options.clone();
            options.size = size;
            plot.draw_with(&options)
        })?;
        Ok(Plotted {
            figure: figure.file(self.format)?,
            fits,
        })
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
    fn series(&self, context: &Context) -> Result<Vec<Series>> {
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
        for (index, name) in names.iter().enumerate() {
            let bars = self.bars(index, context).at("y_error")?;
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
                let placed = |row: usize| {
                    Some(Placed {
                        point: [xs[row]?, ys[row]?],
                        bar: bars.get(row).copied().flatten(),
                    })
                };
                let mut rows = rows.filter_map(placed).collect_vec();
                if self.sort.unwrap_or(!self.equal_axes) {
                    rows.sort_by(|a, b| a.point[0].total_cmp(&b.point[0]));
                }
                series.push(Series {
                    name: self.series_name(name, group),
                    rows,
                });
            }
        }
        Ok(series)
    }

    /// The ends of each row's error bar, for the column `index` of `y`.
    fn bars(&self, index: usize, context: &Context) -> Result<Vec<Option<[f64; 2]>>> {
        let Some(names) = self.y_error.as_ref().map(Either::as_slice) else {
            return Ok(Vec::new());
        };
        ensure!(
            names.len() == self.y.as_slice().len(),
            "give one column for each of `y`"
        );
        let values = places(
            &self.table,
            &self.y.as_slice()[index],
            Scale::Linear,
            context,
        )?;
        let errors = places(&self.table, &names[index], Scale::Linear, context)?;
        ensure!(errors.len() == values.len(), "the columns differ in length");
        ensure!(
            errors.iter().flatten().all(|error| *error >= 0.0),
            "an error cannot be negative"
        );
        let mut bars = Vec::new();
        for (value, error) in values.into_iter().zip(errors) {
            let ends = value.zip(error).map(|(value, error)| {
                [value - error, value + error].map(|end| self.y_scale.place(end))
            });
            let bar = ends.and_then(|[low, high]| Some([low?, high?]));
            if ends.is_some() && bar.is_none() {
                context.warn(format!(
                    "some error bars reach past the {} axis, and are left out",
                    self.y_scale.word()
                ));
            }
            bars.push(bar);
        }
        Ok(bars)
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
