//! Where a band touches the next: Weyl points, Dirac points and nodal lines.

use crate::model::Model;
use crate::solve::bloch::Bloch;
use crate::topology::chirality::chirality;
use crate::topology::survey::{PROBE, SAME, Survey, separation};
use crate::topology::touching::{CLOSED, Cone};
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::fixed;

/// A cone whose slopes span a smaller share of a cube is not linear in every direction.
const FLAT: f64 = 1e-4;

choice! {
    /// A point with Berry flux; a fourfold one without, or a cone in a sheet; or any other touching.
    pub enum NodeKind { Weyl = "weyl", Dirac = "dirac", Other = "other" }
}

/// A point where two bands touch.
#[derive(Clone, Debug)]
pub struct Node {
    /// Fractional, from −1/2 to 1/2.
    pub k: [f64; 3],
    /// The bands' energy there.
    pub energy: f64,
    /// The Berry flux of the bands up to the lower one, out of a small sphere, over 2π.
    pub chirality: i64,
    /// What kind of point it is.
    pub kind: NodeKind,
    /// How many bands meet.
    pub degeneracy: usize,
}

/// All that was found.
#[derive(Clone, Debug, Default)]
pub struct Nodes {
    /// The isolated points.
    pub points: Vec<Node>,
    /// Points along nodal lines or surfaces, each with its energy.
    pub lines: Vec<([f64; 3], f64)>,
}

/// How many bands meet at a touching.
fn degeneracy(bloch: &Bloch, cone: &Cone) -> Result<usize> {
    /// Levels this close at a touching are one, as a share of the energy scale.
    const DEGENERATE: f64 = 1e-6;
    let levels = bloch.levels(&cone.k)?;
    let within = |share: f64| {
        let distances = levels
            .iter()
            .map(|level| (level / bloch.scale - cone.energy).abs());
        distances.filter(|distance| *distance < share).count()
    };
    // Rounding may split a Dirac point a little, but a third band that is merely near takes no part.
    Ok(match within(DEGENERATE) {
        3 => within(10.0 * CLOSED),
        count => count,
    })
}

/// The chirality of a touching in three dimensions, among `all` those that were found.
fn charge(bloch: &Bloch, cone: &Cone, band: usize, degeneracy: usize, all: &[Cone]) -> Result<i64> {
    let lattice = bloch.model.lattice.as_ref();
    let handedness = lattice.map_or(1, |lattice| lattice.determinant().signum() as i64);
    // Two bands that part linearly in every direction have the sign of det ∂d/∂k.
    let volume = fixed::determinant(&cone.slopes);
    let cube = fixed::trace(&cone.metric).max(FLAT).powf(1.5);
    if degeneracy == 2 && volume.abs() > FLAT * cube {
        return Ok(handedness * volume.signum() as i64);
    }
    // Otherwise the flux is summed over a box that holds no other touching.
    let distances = all.iter().map(|other| separation(&other.k, &cone.k));
    let nearest = distances
        .filter(|distance| *distance > SAME)
        .fold(1.0, f64::min);
    Ok(handedness * chirality(bloch, cone, band + 1, PROBE.min(nearest / 4.0))?)
}

/// Describes one of `all` the isolated touchings between `band` and the next.
fn node(bloch: &Bloch, cone: &Cone, band: usize, all: &[Cone]) -> Result<Node> {
    let degeneracy = degeneracy(bloch, cone)?;
    let is_sheet = bloch.model.dimension == 2;
    let chirality = if is_sheet {
        0
    } else {
        charge(bloch, cone, band, degeneracy, all)?
    };
    // In a sheet the metric has two eigenvalues, and the trace of its adjugate is their product.
    let is_flat_cone = is_sheet && fixed::trace(&fixed::adjugate(&cone.metric)) > FLAT * FLAT;
    let kind = if chirality != 0 {
        NodeKind::Weyl
    } else if degeneracy == 4 || is_flat_cone {
        NodeKind::Dirac
    } else {
        NodeKind::Other
    };
    Ok(Node {
        // A point on the zone's face is given at +1/2, whichever way it was rounded.
        k: cone.k.map(|x| x - (x - SAME).round()),
        energy: cone.energy * bloch.scale,
        chirality,
        kind,
        degeneracy,
    })
}

fn total_chirality(points: &[Node]) -> i64 {
    points.iter().map(|node| node.chirality).sum()
}

/// Warns if nothing was found, or if something must be missing. `narrowest` is the least gap met.
fn warn_of_outcome(found: &Nodes, band: usize, narrowest: f64, context: &Context) {
    let total = total_chirality(&found.points);
    if total != 0 {
        context.warn(format!(
            "the chiralities add up to {total}: a nodal line holds the rest, or a finer `grid` finds it"
        ));
    } else if found.points.is_empty() && found.lines.is_empty() {
        let mut message = format!("bands {band} and {} do not touch", band + 1);
        if narrowest.is_finite() {
            message += &format!(
                "; they come within {narrowest:.2e} eV, and a node that needs symmetry shows only after tb.symmetrise"
            );
        }
        context.warn(message);
    }
}

impl Model {
    /// A grid with six points to the shortest wave of the hoppings, but from 24 to 48 each way.
    fn grid_for_nodes(&self) -> Vec<usize> {
        let divisions = |axis: usize| {
            let reach = self
                .hoppings
                .iter()
                .map(|term| term.cell[axis].unsigned_abs())
                .max();
            (6 * reach.unwrap_or(0) as usize).clamp(24, 48)
        };
        (0..self.dimension).map(divisions).collect()
    }

    /// Where `band` touches the next. The search starts from a `grid`, which by default suits the
    /// hoppings' range, and doubles it until the chiralities add up to 0.
    pub fn nodes(&self, band: usize, grid: Option<&[usize]>, context: &Context) -> Result<Nodes> {
        const MAX_DOUBLINGS: usize = 2;
        ensure!(
            self.dimension > 1,
            "nodes are sought in models of two or three dimensions"
        );
        ensure!(
            band < self.size() - 1,
            "there is no band after band {band}: the model has {}, counted from 0",
            self.size()
        );
        let mut grid = self
            .grid(grid.unwrap_or(&self.grid_for_nodes()))
            .at("grid")?;
        let bloch = Bloch::of(self);
        let mut survey = Survey::new(self, band, context)?;
        let mut points = Vec::new();
        for _ in 0..=MAX_DOUBLINGS {
            survey.scan(grid)?;
            let cones = &survey.points;
            points = context.map(cones.len(), |at| node(&bloch, &cones[at], band, cones))?;
            // A line may carry the missing flux, which no finer grid would find.
            if !survey.lines.is_empty() || total_chirality(&points) == 0 {
                break;
            }
            grid = grid.map(|divisions| if divisions > 1 { 2 * divisions } else { 1 });
        }
        points.sort_by_key(|node| node.k.map(|x| (x / SAME).round() as i64));
        let sample = |cone: &Cone| (cone.k.map(|x| x - x.round()), cone.energy * bloch.scale);
        let found = Nodes {
            points,
            lines: survey.lines.iter().map(sample).collect(),
        };
        warn_of_outcome(&found, band, survey.narrowest * bloch.scale, context);
        Ok(found)
    }
}
