//! `plot.clusters`.

use crate::sheet::Drawn;
use seitz_figures::{Format, Panel};
use seitz_kinds::LatticeInput;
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
        let sites = self.lattice.sites(None, context).at("lattice")?;
        let panels: Vec<_> = match self.clusters {
            Either::First(table) => table
                .into_iter()
                .map(|Open(Row { matrix, label })| Panel { matrix, label })
                .collect(),
            Either::Second(matrices) => matrices
                .into_iter()
                .map(|matrix| Panel {
                    matrix,
                    label: None,
                })
                .collect(),
        };
        Drawn::of(
            seitz_figures::clusters(&sites, &panels, self.columns, &self.title, context)?,
            self.format,
        )
    }
}
