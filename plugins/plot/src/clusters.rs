//! `plot.clusters`.

use crate::sheet::Drawn;
use seitz_figures::{Format, Panel};
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, Treatment};
use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Either, Open, Operation, Result, record};

record! {
    pub struct Row {
        /// A supercell's vectors, as rows.
        matrix: Rows<i64>,
        /// Its caption; by default its size.
        label: Option<String>,
    }

    /// Draws clusters on their lattice, one panel each.
    pub struct Clusters {
        /// A lattice or structure of up to three dimensions.
        lattice: LatticeInput,
        /// A table with a column `matrix`, or a list of matrices.
        clusters: Either<Vec<Open<Row>>, Vec<Rows<i64>>>,
        /// How many panels in a row; by default the figure is about square.
        columns: Option<usize>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Clusters {
    const NAME: &str = "plot.clusters";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        // Only the sites are drawn, each species in its colour.
        let treatment = Treatment::new(OnMoments::Irrelevant, OnOccupancies::Irrelevant);
        let sites = self
            .lattice
            .take_sites(treatment, None, context)
            .at("lattice")?;
        let of_row = |Open(Row { matrix, label })| Panel { matrix, label };
        let of_matrix = |matrix| Panel {
            matrix,
            label: None,
        };
        let panels: Vec<_> = match self.clusters {
            Either::First(table) => table.into_iter().map(of_row).collect(),
            Either::Second(matrices) => matrices.into_iter().map(of_matrix).collect(),
        };
        let figure = seitz_figures::clusters(&sites, &panels, self.columns, &self.title, context)?;
        Drawn::of(figure, self.format)
    }
}
