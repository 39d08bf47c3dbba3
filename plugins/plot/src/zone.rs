//! `plot.zone`.

use crate::bands::Path;
use crate::sheet::Drawn;
use seitz_figures::Format;
use seitz_kinds::LatticeInput;
use seitz_sdk::{Array, At, Context, Open, Operation, Result, record};

record! {
    /// Draws the first Brillouin zone, with a grid's points or a path.
    pub struct Zone {
        /// A lattice or structure of up to three dimensions.
        lattice: LatticeInput,
        /// Fractional points to mark.
        kpoints: Option<Array<f64, 2>>,
        /// Their weights, which the marks' areas follow.
        weights: Option<Vec<f64>>,
        /// Whether to move the points into one wedge, by the structure's rotations and time reversal.
        wedge: bool = false,
        /// A path, from `kgrid.path`.
        path: Option<Open<Path>>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Zone {
    const NAME: &str = "plot.zone";
    const VERSION: i64 = 2;
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let Self {
            lattice,
            kpoints,
            weights,
            wedge,
            path,
            title,
            format,
        } = self;
        let sites = lattice.sites(None, context).at("lattice")?;
        let path = path.map(Path::plain);
        let wedge = if wedge {
            sites.symmetry()?.given_rotations()?
        } else {
            Vec::new()
        };
        let lattice = sites.structure.lattice;
        Drawn::of(
            seitz_figures::Zone {
                lattice,
                kpoints,
                weights,
                path,
                wedge,
                title,
            }
            .draw()?,
            format,
        )
    }
}
