//! `kgrid.path`.

use super::WITH_MOMENTS;
use itertools::Itertools;
use seitz_brillouin::{Route, spelt};
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, Path, Tick, Treatment};
use seitz_math::rows::Rows;
use seitz_sdk::{Array, At, Context, Either, Operation, Result, bail, record};
use seitz_symmetry::{Sites, Structure};

record! {
    /// A path through the Brillouin zone, for a band structure.
    ///
    /// In three dimensions it is the standard path of Hinuma et al. (2017), through the zone of the primitive cell.
    /// k is in the basis dual to the cell that was given.
    pub struct FindPath {
        /// The crystal. Give this or `lattice`.
        structure: Option<LatticeInput>,
        /// A lattice of one, two or three dimensions.
        lattice: Option<LatticeInput>,
        /// How many points in all.
        points: usize = 200,
        /// The corners, in place of the standard ones: labels such as Γ, GM or X_1, or coordinates. `|` is a jump.
        through: Option<Vec<Either<String, Vec<f64>>>>,
        /// Takes the path of this bare superlattice, with k dual to these rows.
        supercell: Option<Rows<i64>>,
        /// If false, the standard path of a 3D crystal without inversion goes on through the points at −k.
        time_reversal: bool = true,
        /// How far an atom may be from its image, in Å; 1e-3 for a structure unless given.
        symprec: Option<f64>,
    }
    /// What `kgrid.path` gives.
    pub struct FoundPath {
        /// The points, in the basis dual to the given cell.
        kpoints: Array<f64, 2>,
        /// How far along the path each point is, in 1/Å with 2π included.
        distances: Vec<f64>,
        /// The corners. Two neighbours at one distance are a jump.
        ticks: Vec<Tick>,
        /// The three above as one value, for `tb.bands`, `plot.bands` and `kgrid.write`.
        path: Path,
        /// The Bravais lattice, as `square` or Hinuma's `cF2`; missing if the corners are all coordinates.
        bravais: Option<String>,
        /// The route and its corners.
        summary: String,
    }
}

impl Operation for FindPath {
    const NAME: &str = "kgrid.path";
    const VERSION: i64 = 2;
    const CITE: &[&str] = &["Hinuma et al. 2017, Comput. Mater. Sci. 128, 140"];
    type Output = FoundPath;

    fn run(self, context: &Context) -> Result<FoundPath> {
        let sites = self.sites(context)?;
        let route = match &self.through {
            Some(through) => Route::through(&sites, through, context)?,
            None => Route::standard(&sites, self.time_reversal, context)?,
        };
        let path = Path::from(route.path(&sites.structure.lattice, self.points)?);
        Ok(FoundPath {
            kpoints: path.kpoints.clone(),
            distances: path.distances.clone(),
            ticks: path.ticks.clone(),
            bravais: route.bravais.map(String::from),
            summary: summary(&route, &path),
            path,
        })
    }
}

impl FindPath {
    /// The crystal whose zone the path runs through, or else the bare superlattice.
    fn sites(&self, context: &Context) -> Result<Sites> {
        let (given, name) = match (&self.structure, &self.lattice) {
            (Some(structure), None) => (structure, "structure"),
            (None, Some(lattice)) => (lattice, "lattice"),
            _ => bail!("give either `structure` or `lattice`"),
        };
        let Some(matrix) = &self.supercell else {
            return given
                .take_sites(WITH_MOMENTS, self.symprec, context)
                .at(name);
        };
        let without_atoms = Treatment::new(OnMoments::Irrelevant, OnOccupancies::Irrelevant);
        let mut sites = given
            .take_sites(without_atoms, self.symprec, context)
            .at(name)?;
        let superlattice = sites.structure.lattice.supercell(matrix).at("supercell")?;
        sites.structure = Structure::bare(superlattice);
        Ok(sites)
    }
}

/// The route, and the coordinates of each corner that has a name.
fn summary(route: &Route, path: &Path) -> String {
    let bravais = route
        .bravais
        .map_or(String::new(), |name| format!("{name}: "));
    let named = path
        .ticks
        .iter()
        .filter(|tick| tick.label != spelt(&tick.k));
    let corners = named
        .unique_by(|tick| &tick.label)
        .map(|tick| format!("  {:3} {}", tick.label, spelt(&tick.k)))
        .join("\n");
    format!(
        "{bravais}{route}, {} points\n{corners}",
        path.distances.len()
    )
}
