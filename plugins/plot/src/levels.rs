//! `plot.levels`.

use crate::sheet::Drawn;
use crate::width::{Width, drawn_at};
use seitz_figures::Format;
use seitz_sdk::{Context, Either, Operation, Result, record};

record! {
    /// Plots energy levels against a parameter that was swept, with a dot for each.
    pub struct Levels {
        /// The parameter's values.
        x: Vec<f64>,
        /// For each value: its levels, from `tb.cluster`; or its [k, band], from `tb.bands`. Their numbers may differ.
        energies: Vec<Either<Vec<f64>, Vec<Vec<f64>>>>,
        /// The least and greatest energy shown.
        y_range: Option<[f64; 2]>,
        /// The parameter's name.
        x_label: String = String::new(),
        /// The energy axis's label.
        y_label: String = "Energy".into(),
        /// The heading.
        title: String = String::new(),
        /// The width of the whole figure in print: `single` or `double` columns, or millimetres.
        width: Option<Width>,
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Levels {
    const NAME: &str = "plot.levels";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let flattened = |levels: Either<Vec<f64>, Vec<Vec<f64>>>| match levels {
            Either::First(levels) => levels,
            Either::Second(by_k) => by_k.concat(),
        };
        let plot = seitz_figures::Levels {
            x: self.x,
            energies: self.energies.into_iter().map(flattened).collect(),
            y_range: self.y_range,
            x_label: self.x_label,
            y_label: self.y_label,
            title: self.title,
        };
        Drawn::of(
            drawn_at(self.width, context, |size, _| plot.clone().draw(size))?,
            self.format,
        )
    }
}
