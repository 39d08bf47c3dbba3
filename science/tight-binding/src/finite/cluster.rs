//! The levels and the ground state of a finite cluster, and the infinite lattice that it stands for.

use crate::Model;
use crate::finite::flake::check_band_work;
use crate::solve::kpoints::KPoints;
use seitz_base::{At, Context, Either, Result, choice, ensure};
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;

const MAX_SITES: usize = 20_000_000;
/// Levels closer than this share of the energy scale are one level.
const DEGENERATE: f64 = 1e-11;

choice! {
    /// How a cluster ends along one of its vectors.
pub enum Boundary { Periodic = "periodic", Antiperiodic = "antiperiodic", Open = "open" }
}

/// A word, or a twist in turns.
pub type Condition = Either<Boundary, f64>;

/// The levels of a cluster, and its ground state.
#[derive(Clone, Debug)]
pub struct GroundState {
    /// The number of cells times the number of orbitals.
    pub sites: usize,
    /// The sum of the occupied levels, the last one in part.
    pub ground_energy: f64,
    /// ground_energy / sites.
    pub energy_per_site: f64,
    /// The lowest empty level less the highest full one; 0 if one is filled in part, null if all or none are full.
    pub gap: Option<f64>,
    /// Whether the gap is not zero.
    pub closed_shell: bool,
    /// Every level, ascending.
    pub energies: Vec<f64>,
}

/// The number of occupied levels. A filling such as 1/3 arrives rounded.
pub fn occupied(filling: f64, levels: usize) -> Result<f64> {
    ensure!(
        (0.0..=1.0).contains(&filling),
        "the filling is a share from 0 to 1, not {filling:?}"
    );
    let count = filling * levels as f64;
    Ok(if (count - count.round()).abs() < 1e-9 * count.max(1.0) {
        count.round()
    } else {
        count
    })
}

fn ground_state(energies: Vec<f64>, filling: f64, scale: f64) -> Result<GroundState> {
    let sites = energies.len();
    let count = occupied(filling, energies.len())?;
    let full = count as usize;
    let ground_energy = energies[..full].iter().sum::<f64>()
        + energies
            .get(full)
            .map_or(0.0, |level| count.fract() * level);
    let gap = if count.fract() > 0.0 {
        Some(0.0)
    } else {
        (0 < full && full < sites).then(|| energies[full] - energies[full - 1])
    };
    let gap = gap.map(|gap| if gap > DEGENERATE * scale { gap } else { 0.0 });
    Ok(GroundState {
        sites,
        ground_energy,
        energy_per_site: ground_energy / sites as f64,
        gap,
        closed_shell: gap != Some(0.0),
        energies,
    })
}

/// A cluster's cells, and how it ends along each row.
pub(crate) struct Shape {
    pub supercell: Supercell,
    pub twist: [f64; 3],
    pub open: [bool; 3],
}

impl Shape {
    pub fn new(
        model: &Model,
        supercell: &Rows<i64>,
        boundary: Either<Condition, Vec<Condition>>,
    ) -> Result<Self> {
        let supercell =
            Supercell::new(supercell, model.dimension, MAX_SITES / model.size()).at("supercell")?;
        let conditions = match boundary {
            Either::First(all) => vec![all; model.dimension],
            Either::Second(each) => each,
        };
        ensure!(
            conditions.len() == model.dimension,
            "`boundary` has {} entries, but the supercell has {} rows",
            conditions.len(),
            model.dimension
        );
        let mut twist = [0.0; 3];
        let mut open = [false; 3];
        for (row, condition) in conditions.into_iter().enumerate() {
            match condition {
                Either::First(Boundary::Periodic) => {}
                Either::First(Boundary::Antiperiodic) => twist[row] = 0.5,
                Either::First(Boundary::Open) => open[row] = true,
                Either::Second(turns) => twist[row] = turns.fract(),
            }
        }
        Ok(Self {
            supercell,
            twist,
            open,
        })
    }
}

impl Model {
    /// The cluster of the cells whose origins lie in [0, 1)^d of `supercell`, with one `boundary` or one for each row.
    pub fn cluster(
        &self,
        supercell: &Rows<i64>,
        boundary: Either<Condition, Vec<Condition>>,
        filling: f64,
        context: &Context,
    ) -> Result<GroundState> {
        occupied(filling, 1).at("filling")?;
        let Shape {
            supercell,
            twist,
            open,
        } = Shape::new(self, supercell, boundary)?;
        let levels = if open.contains(&true) {
            check_band_work(supercell.size() * self.size(), 0).at("supercell")?;
            self.in_supercell(&supercell, open)
                .and_then(|flake| flake.flake_levels(twist, context))
                .at("supercell")?
        } else {
            self.folded_levels(&supercell, &KPoints::List(vec![twist]), context)?
        };
        ground_state(levels, filling, self.energy_scale())
    }

    /// The ground energy for each orbital of the infinite lattice, from about `points` k-points; and by how much it differs
    /// on a grid with half the divisions.
    pub fn bulk_energy(
        &self,
        filling: f64,
        points: usize,
        context: &Context,
    ) -> Result<(f64, f64)> {
        let divisions = ((points as f64).powf(1.0 / self.dimension as f64) / 2.0).ceil() as usize;
        let energy = |divisions: usize| -> Result<f64> {
            let mut levels = self.levels(
                &KPoints::Grid(self.grid(&vec![divisions; self.dimension]).at("points")?),
                context,
            )?;
            let sites = levels.len();
            let count = occupied(filling, levels.len()).at("filling")?;
            let last = (count as usize).min(sites - 1);
            let (lower, level, _) = levels.select_nth_unstable_by(last, f64::total_cmp);
            Ok((lower.iter().sum::<f64>() + (count - last as f64) * *level) / sites as f64)
        };
        let energy_per_site = energy(2 * divisions)?;
        Ok((
            energy_per_site,
            (energy_per_site - energy(divisions)?).abs(),
        ))
    }
}
