//! `plot.structure` and `plot.chains`.

use crate::sheet::Drawn;
use seitz_figures::Format;
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, Treatment};
use seitz_sdk::{At, Context, Open, Operation, Result, record};

record! {
    /// Draws a structure's cell, with its moments or a mode as arrows.
    pub struct Structure {
        /// The structure.
        structure: LatticeInput,
        /// A Cartesian vector for each atom, such as the `displacements` of `modes.distort`; by default the moments.
        arrows: Option<Vec<[f64; 3]>>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }

    pub struct Chain {
        /// The groups, from the top.
        symbols: Vec<String>,
        /// The index of each step.
        indices: Vec<usize>,
    }

    /// Draws the graph of the groups between a group and a subgroup.
    pub struct Chains {
        /// The chains, from `groups.chains`.
        chains: Vec<Open<Chain>>,
        /// The heading.
        title: String = String::new(),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Operation for Structure {
    const NAME: &str = "plot.structure";
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        // The key names each mixture, and arrows that are given take the moments' place.
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Used);
        let structure = self.structure.take(treatment, context).at("structure")?;
        Drawn::of(
            seitz_figures::cell(&structure, self.arrows, &self.title)?,
            self.format,
        )
    }
}

impl Operation for Chains {
    const NAME: &str = "plot.chains";
    type Output = Drawn;

    fn run(self, _: &Context) -> Result<Drawn> {
        let chains: Vec<_> = self
            .chains
            .into_iter()
            .map(|Open(chain)| (chain.symbols, chain.indices))
            .collect();
        Drawn::of(
            seitz_figures::chains(&chains, &self.title).at("chains")?,
            self.format,
        )
    }
}
