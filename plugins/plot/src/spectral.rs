//! `plot.spectral`.

use crate::bands::Path;
use crate::sheet::Drawn;
use crate::width::{Width, drawn_at};
use seitz_figures::{Along, Format, HeatMap, Scale};
use seitz_sdk::{Array, Context, Either, Open, Operation, Result, record};

/// [k, state] or [channel, k, state].
type ByState = Either<Array<f64, 2>, Array<f64, 3>>;

record! {
    /// Draws the spectral function of unfolded bands. Both spin channels add up.
    pub struct Spectral {
        /// The `energies` of `dft.unfold` or `tb.unfold`.
        energies: ByState,
        /// Their `weights`.
        weights: ByState,
        /// The primitive cell's path, from `kgrid.path`; without it the points are evenly spaced.
        path: Option<Open<Path>>,
        /// The energy that is shown as zero.
        fermi_energy: Option<f64>,
        /// The least and greatest energy shown, counted from that zero; by default every state is shown.
        y_range: Option<[f64; 2]>,
        /// The width of the Gaussian that each state is drawn as; by default 1/200 of the range.
        broadening: Option<f64>,
        /// The colours' scale: linear or log.
        scale: Scale = Scale::Linear,
        /// The values at the two ends of the colours.
        range: Option<[f64; 2]>,
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

/// With a channel's axis, and less `zero`.
fn by_channel(given: ByState, zero: f64) -> Array<f64, 3> {
    let (shape, elements) = match given {
        Either::First(array) => (
            [1, array.shape()[0], array.shape()[1]],
            array.into_elements(),
        ),
        Either::Second(array) => (array.shape(), array.into_elements()),
    };
    Array::new(shape, elements.iter().map(|x| x - zero).collect())
}

impl Operation for Spectral {
    const NAME: &str = "plot.spectral";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let energies = by_channel(self.energies, self.fermi_energy.unwrap_or(0.0));
        let weights = by_channel(self.weights, 0.0);
        let spectral =
            seitz_figures::Spectral::of(&energies, &weights, self.y_range, self.broadening)?;
        let [points, _] = spectral.values.shape();
        let along_k = match self.path {
            Some(path) => Along::Path(Path::plain(path)),
            None => Along::Values((0..points).map(|n| n as f64).collect(), "k-point".into()),
        };
        let energy_label = if self.fermi_energy.is_some() {
            "Energy from the Fermi level"
        } else {
            "Energy"
        };
        let map = HeatMap {
            values: spectral.values,
            axes: [
                along_k,
                Along::Values(spectral.energies, energy_label.into()),
            ],
            scale: self.scale,
            range: self.range,
            equal_axes: false,
            label: "A(k, E)".into(),
            title: self.title,
        };
        Drawn::of(
            drawn_at(self.width, context, |size, _| map.clone().draw_in(size))?,
            self.format,
        )
    }
}
