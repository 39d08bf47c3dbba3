//! `plot.response` and `plot.contour`.

use crate::sheet::Drawn;
use crate::width::{Width, millimetres};
use itertools::Itertools;
use seitz_figures::{ContourPlot, ContourPoint, Format, LegendPlace, TensorCurves, tensor_curves};
use seitz_math::fixed;
use seitz_sdk::{
    Array, At, Context, Either, Error, Open, Operation, Result, ensure, record, unknown_name,
};

record! {
    pub struct Quantity {
        /// Its name and unit.
        label: String,
        /// The names of its components.
        components: Vec<String>,
        /// [energy, component].
        values: Array<f64, 2>,
        /// The same on a coarser grid.
        coarse: Option<Array<f64, 2>>,
    }

    pub struct Curves {
        /// What the energy is.
        label: String,
        /// Its values.
        energies: Vec<f64>,
        /// The quantities.
        quantities: Vec<Quantity>,
    }

    /// Plots a response against the photon energy or the Fermi level, with a panel for each quantity.
    pub struct Response {
        /// The `curves` of `tb.optical`, `tb.hall`, `tb.spin_hall` or `tb.transport`.
        curves: Curves,
        /// Which components to draw, such as [xx, xy]. By default all that are not zero, with one curve for those that are equal
        /// or opposite.
        components: Option<Either<String, Vec<String>>>,
        /// Whether to draw the coarser grid's result too, dashed. Where the two part, the sum is not converged.
        coarse: bool = true,
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// Where the legend is.
        legend: LegendPlace = LegendPlace::Right,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Response {
    const NAME: &str = "plot.response";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let tensor = |quantity: Quantity| TensorCurves {
            label: quantity.label,
            components: quantity.components,
            values: quantity.values,
            coarse: quantity.coarse.filter(|_| self.coarse),
        };
        let tensors = self.curves.quantities.into_iter().map(tensor).collect_vec();
        let along = (&self.curves.energies[..], &self.curves.label[..]);
        let components = self.components.as_ref().map(Either::as_slice);
        Drawn::of(
            tensor_curves(
                along,
                &tensors,
                components,
                &self.title,
                self.width.map(millimetres),
                self.legend,
                context,
            )?,
            self.format,
        )
    }
}

record! {
    pub struct Lines {
        /// [point, (x, y)].
        places: Array<f64, 2>,
        /// The number of each point's line.
        lines: Vec<usize>,
        /// Each point's band.
        bands: Vec<usize>,
        /// [point, observable].
        expectations: Option<Array<f64, 2>>,
        /// The observables' names.
        observables: Vec<String>,
        /// The Cartesian directions of x, y and the normal.
        axes: [[f64; 3]; 3],
        /// The side of the square.
        width: f64,
    }

    /// Draws a Fermi contour. The spin within its plane is shown by arrows, and that across it by colour.
    pub struct Contour {
        /// The `contour` of `tb.contour`.
        contour: Open<Lines>,
        /// The name of the observable that colours the lines; by default the spin across the plane, or else the first.
        colour: Option<String>,
        /// The values at the two ends of the colours; for a spin, −1 and 1 by default.
        range: Option<[f64; 2]>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

/// `x`, or `[0.71, 0.71, 0.00]` for a direction that is no Cartesian axis.
fn direction_name(direction: &[f64; 3]) -> String {
    /// A relaxed cell is turned by less than this, about half a degree.
    const ROUNDING: f64 = 5e-5;
    match direction.iter().position(|x| *x > 1.0 - ROUNDING) {
        Some(axis) => ["x", "y", "z"][axis].into(),
        None => format!(
            "[{:.2}]",
            direction
                .iter()
                .map(|x| (100.0 * x).round() / 100.0 + 0.0)
                .format(", ")
        ),
    }
}

impl Lines {
    /// Refuses lists whose lengths do not fit each other.
    fn check(&self) -> Result<()> {
        let count = self.lines.len();
        let observed = self.expectations.as_ref().map_or([count, 0], Array::shape);
        ensure!(
            self.places.shape() == [count, 2]
                && self.bands.len() == count
                && observed == [count, self.observables.len()],
            "each point needs a place, a line, a band and a value of each observable"
        );
        Ok(())
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.observables.iter().position(|known| known == name)
    }

    fn value(&self, point: usize, column: usize) -> f64 {
        let values = self.expectations.as_ref().map_or(&[][..], Array::elements);
        values[point * self.observables.len() + column]
    }

    /// A point's spin along the plane's axes, if all three components were observed.
    fn spin(&self, point: usize) -> Option<[f64; 3]> {
        let [x, y, z] = ["spin_x", "spin_y", "spin_z"].map(|name| self.column(name));
        let spin = [x?, y?, z?].map(|column| self.value(point, column));
        Some(fixed::times_column(&self.axes, &spin))
    }
}

impl Operation for Contour {
    const NAME: &str = "plot.contour";
    type Output = Drawn;

    fn run(self, _: &Context) -> Result<Drawn> {
        let Open(contour) = self.contour;
        contour.check().at("contour")?;
        let has_spin = !contour.lines.is_empty() && contour.spin(0).is_some();
        let column = match &self.colour {
            Some(name) => {
                let known = contour.observables.iter().map(String::as_str);
                let unknown = || Error::new(unknown_name("observable", name, known)).at("colour");
                Some(contour.column(name).ok_or_else(unknown)?)
            }
            None => (!has_spin && !contour.observables.is_empty()).then_some(0),
        };
        let value_label = match column {
            Some(column) => Some(contour.observables[column].clone()),
            None => has_spin.then(|| format!("spin along {}", direction_name(&contour.axes[2]))),
        };
        let shows_spin = value_label
            .as_ref()
            .is_some_and(|label| label.starts_with("spin"));

        let mut lines: Vec<(usize, Vec<ContourPoint>)> = Vec::new();
        for (index, place) in contour.places.rows().enumerate() {
            let [right, up, across] = contour.spin(index).unwrap_or_default();
            let point = ContourPoint {
                place: [place[0], place[1]],
                value: column.map_or(across, |column| contour.value(index, column)),
                arrow: [right, up],
            };
            match lines.last_mut() {
                Some((_, line)) if contour.lines[index - 1] == contour.lines[index] => {
                    line.push(point)
                }
                _ => lines.push((contour.bands[index], vec![point])),
            }
        }
        let plot = ContourPlot {
            lines,
            width: contour.width,
            labels: [0, 1]
                .map(|axis| format!("k along {} (1/Å)", direction_name(&contour.axes[axis]))),
            value_label,
            range: self.range.or(shows_spin.then_some([-1.0, 1.0])),
            title: self.title,
        };
        Drawn::of(plot.draw()?, self.format)
    }
}
