//! `plot.map` and `plot.wilson`.

use crate::bands::Path;
use crate::sheet::Drawn;
use crate::width::{Width, drawn_at};
use seitz_figures::{Along, Format, HeatMap, Scale};
use seitz_sdk::{Array, Context, Either, Open, Operation, Result, ensure, record};

record! {
    pub struct Plane {
        /// The points' coordinates along its first axis.
        x: Vec<f64>,
        /// Those along its second, which runs fastest.
        y: Vec<f64>,
    }

    /// Draws values as a heat map: a surface spectrum along a path, anything on a plane of k, or any array.
    pub struct Map {
        /// [x, y]; with `plane`, a number or a row of numbers for each of its points.
        values: Either<Array<f64, 2>, Vec<f64>>,
        /// The path that x runs along, from `kgrid.path`.
        path: Option<Open<Path>>,
        /// The plane that the values lie on, from `kgrid.plane`.
        plane: Option<Open<Plane>>,
        /// With `plane`, which number of each row is drawn, counted from 0.
        column: usize = 0,
        /// The coordinates along x, ascending; by default 0, 1, 2, ….
        x: Option<Vec<f64>>,
        /// The coordinates along y, such as a spectrum's energies.
        y: Option<Vec<f64>>,
        /// The colours' scale: linear or log.
        scale: Scale = Scale::Linear,
        /// The values at the two ends of the colours.
        range: Option<[f64; 2]>,
        /// The x axis's label.
        x_label: Option<String>,
        /// The y axis's label.
        y_label: Option<String>,
        /// The colour bar's label.
        label: String = String::new(),
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Map {
    const NAME: &str = "plot.map";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        if self.path.is_some() && (self.x.is_some() || self.x_label.is_some()) {
            context.warn("`path` gives the x axis, so `x` and `x_label` have no effect");
        }
        if self.plane.is_none() && self.column > 0 {
            context.warn("without `plane`, `column` has no effect");
        }
        let values = match self.values {
            Either::First(array) => array,
            Either::Second(list) => Array::new([list.len(), 1], list),
        };
        let equal_axes = self.plane.is_some();
        let (values, axes) = if let Some(Open(plane)) = self.plane {
            ensure!(
                self.path.is_none() && self.x.is_none() && self.y.is_none(),
                "`plane` gives both axes, so it goes without `path`, `x` and `y`"
            );
            let values = plane.gridded(&values, self.column)?;
            let x = Along::Values(plane.x, self.x_label.unwrap_or("k₁ (1/Å)".into()));
            let y = Along::Values(plane.y, self.y_label.unwrap_or("k₂ (1/Å)".into()));
            (values, [x, y])
        } else {
            let [columns, rows] = values.shape();
            let y_name = if self.path.is_some() { "Energy" } else { "" };
            let x = match self.path {
                Some(path) => Along::Path(Path::plain(path)),
                None => Along::Values(
                    self.x.unwrap_or(counting(columns)),
                    self.x_label.unwrap_or_default(),
                ),
            };
            let y = Along::Values(
                self.y.unwrap_or(counting(rows)),
                self.y_label.unwrap_or(y_name.into()),
            );
            (values, [x, y])
        };
        let map = HeatMap {
            values,
            axes,
            scale: self.scale,
            range: self.range,
            equal_axes,
            label: self.label,
            title: self.title,
        };
        Drawn::of(
            drawn_at(self.width, context, |size, _| map.clone().draw_in(size))?,
            self.format,
        )
    }
}

/// 0, 1, 2 and so on: the coordinates of an axis that is given none.
fn counting(count: usize) -> Vec<f64> {
    (0..count).map(|index| index as f64).collect()
}

impl Plane {
    /// One `column` of `values`, which have a row for each of its points, by x and y.
    fn gridded(&self, values: &Array<f64, 2>, column: usize) -> Result<Array<f64, 2>> {
        let [rows, columns] = values.shape();
        let points = self.x.len() * self.y.len();
        ensure!(
            rows == points && column < columns,
            "the values have the shape [{rows}, {columns}], but the plane has {points} points and `column` is {column}"
        );
        Ok(Array::new(
            [self.x.len(), self.y.len()],
            values.rows().map(|row| row[column]).collect(),
        ))
    }
}

record! {
    /// Plots a Wilson loop: the Wannier centres along the first vector, against k along the second.
    pub struct Wilson {
        /// The `wannier_centres` of `tb.topology`.
        centres: Array<f64, 2>,
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Wilson {
    const NAME: &str = "plot.wilson";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        Drawn::of(
            drawn_at(self.width, context, |size, _| {
                seitz_figures::wilson_in(&self.centres, &self.title, size)
            })?,
            self.format,
        )
    }
}
