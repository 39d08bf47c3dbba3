//! `plot.map` and `plot.wilson`.

use crate::bands::Path;
use crate::sheet::Drawn;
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
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Map {
    const NAME: &str = "plot.map";
    type Output = Drawn;

    fn run(self, _: &Context) -> Result<Drawn> {
        let Self {
            values,
            path,
            plane,
            column,
            mut x,
            mut y,
            scale,
            range,
            x_label,
            y_label,
            label,
            title,
            format,
        } = self;
        let mut values = match values {
            Either::First(array) => array,
            Either::Second(list) => Array::new([list.len(), 1], list),
        };
        let mut names = ["", if path.is_some() { "Energy" } else { "" }];
        let equal_axes = plane.is_some();
        if let Some(Open(plane)) = plane {
            let [points, columns] = values.shape();
            let shape = [plane.x.len(), plane.y.len()];
            ensure!(
                path.is_none() && x.is_none() && y.is_none(),
                "`plane` gives both axes, so it goes without `path`, `x` and `y`"
            );
            ensure!(
                points == shape[0] * shape[1] && column < columns,
                "the values have the shape [{points}, {columns}], but the plane has {} points and `column` is {column}",
                shape[0] * shape[1]
            );
            values = Array::new(shape, values.rows().map(|row| row[column]).collect());
            (x, y, names) = (Some(plane.x), Some(plane.y), ["k₁ (1/Å)", "k₂ (1/Å)"]);
        }
        let along = |axis: usize, given: Option<Vec<f64>>, label: Option<String>| {
            let counted = || (0..values.shape()[axis]).map(|at| at as f64).collect();
            Along::Values(
                given.unwrap_or_else(counted),
                label.unwrap_or(names[axis].into()),
            )
        };
        let axes = [
            path.map_or_else(
                || along(0, x, x_label),
                |path| Along::Path(Path::plain(path)),
            ),
            along(1, y, y_label),
        ];
        Drawn::of(
            HeatMap {
                values,
                axes,
                scale,
                range,
                equal_axes,
                label,
                title,
            }
            .draw()?,
            format,
        )
    }
}

record! {
    /// Plots a Wilson loop: the Wannier centres along the first vector, against k along the second.
    pub struct Wilson {
        /// The `wannier_centres` of `tb.topology`.
        centres: Array<f64, 2>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Wilson {
    const NAME: &str = "plot.wilson";
    type Output = Drawn;

    fn run(self, _: &Context) -> Result<Drawn> {
        Drawn::of(
            seitz_figures::wilson(&self.centres, &self.title)?,
            self.format,
        )
    }
}
