//! `tb.cluster_levels` and `tb.cluster_dos`.

use crate::energies::{Energies, listed};
use seitz_kinds::ModelInput;
use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Either, Operation, Result, record};
use seitz_tight_binding::wannier::Need;
use seitz_tight_binding::{Boundary, Condition, LargeCluster};

record! {
    /// Gives the levels nearest to one energy, of a cluster that is too large for `tb.cluster`.
    pub struct Levels {
        /// The model.
        model: ModelInput,
        /// The cluster's vectors, as rows.
        supercell: Rows<i64>,
        /// As in `tb.cluster`, but open unless you say otherwise.
        boundary: Either<Condition, Vec<Condition>> = Either::First(Either::First(Boundary::Open)),
        /// Anderson's W: each onsite energy is moved by a random amount from −W/2 to W/2.
        disorder: f64 = 0.0,
        /// The same seed gives the same random numbers.
        seed: usize = 0,
        /// The energy.
        near: f64,
        /// How many levels; a smaller cluster gives all that it has.
        count: usize = 10,
    }

    pub struct Nearest {
        /// The number of cells times the number of orbitals.
        sites: usize,
        /// The levels, ascending. Of a degenerate level at either end, only some copies may be among them.
        energies: Vec<f64>,
        /// A bound on the error of each.
        uncertainty: f64,
    }
}

impl Operation for Levels {
    const NAME: &str = "tb.cluster_levels";
    type Output = Nearest;

    fn run(self, context: &Context) -> Result<Nearest> {
        let model = self.model.load(Need::Levels, context)?.model;
        let random = (self.disorder, self.seed as u64);
        let cluster = LargeCluster::new(&model, &self.supercell, self.boundary, random, context)?;
        let found = cluster.levels_near(self.near, self.count, context)?;
        Ok(Nearest {
            sites: cluster.sites(),
            energies: found.values,
            uncertainty: found.residual,
        })
    }
}

record! {
    /// Gives the density of states of a cluster of up to millions of sites.
    pub struct Dos {
        /// The model.
        model: ModelInput,
        /// The cluster's vectors, as rows.
        supercell: Rows<i64>,
        /// As in `tb.cluster`, but open unless you say otherwise.
        boundary: Either<Condition, Vec<Condition>> = Either::First(Either::First(Boundary::Open)),
        /// Anderson's W: each onsite energy is moved by a random amount from −W/2 to W/2.
        disorder: f64 = 0.0,
        /// The same seed gives the same random numbers.
        seed: usize = 0,
        /// Where to give it: a list, or {from, to, points}; by default across all the levels.
        energies: Option<Energies>,
        /// How many Chebyshev polynomials to expand in. Twice as many resolve twice as much, in twice the time.
        moments: usize = 512,
        /// How many random vectors to average; by default about a million over the number of sites.
        vectors: Option<usize>,
    }

    pub struct Density {
        /// The number of cells times the number of orbitals.
        sites: usize,
        /// The standard deviation to which a level in the middle of the spectrum is smeared.
        resolution: f64,
        /// How many random vectors were averaged. The noise falls as 1/√(sites × vectors).
        vectors: usize,
        /// The energies.
        energies: Vec<f64>,
        /// States for each cell and unit of energy.
        dos: Vec<f64>,
        /// States for each cell below each energy.
        integrated: Vec<f64>,
    }
}

impl Operation for Dos {
    const NAME: &str = "tb.cluster_dos";
    const CITE: &[&str] = &["Weiße et al. 2006, Rev. Mod. Phys. 78, 275"];
    type Output = Density;

    fn run(self, context: &Context) -> Result<Density> {
        let model = self.model.load(Need::Levels, context)?.model;
        let random = (self.disorder, self.seed as u64);
        let energies = self.energies.map(listed).transpose().at("energies")?;
        let cluster = LargeCluster::new(&model, &self.supercell, self.boundary, random, context)?;
        let found = cluster.density(self.moments, self.vectors, energies, context)?;
        Ok(Density {
            sites: cluster.sites(),
            resolution: found.resolution,
            vectors: found.vectors,
            energies: found.energies,
            dos: found.dos,
            integrated: found.integrated,
        })
    }
}
