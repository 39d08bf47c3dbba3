//! The output of every plot, and `plot.sheet`.

use seitz_figures::{Figure, Format};
use seitz_sdk::{Context, File, Operation, Result, record};

record! {
    pub struct Drawn {
        /// The figure.
        figure: File,
    }
}

impl Drawn {
    /// The output for a figure in this `format`.
    pub fn of(figure: Figure, format: Format) -> Result<Self> {
        Ok(Self {
            figure: figure.file(format)?,
        })
    }
}

record! {
    /// Lays SVG figures out in rows on one sheet.
    pub struct Sheet {
        /// Figures from the other plot operations, such as those of a `for_each` step.
        figures: Vec<File>,
        /// How many in a row; by default the sheet is about square.
        columns: Option<usize>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Sheet {
    const NAME: &str = "plot.sheet";
    type Output = Drawn;

    fn run(self, _: &Context) -> Result<Drawn> {
        Drawn::of(
            Figure::sheet(&self.figures, self.columns, &self.title)?,
            self.format,
        )
    }
}
