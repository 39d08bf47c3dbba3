//! A model's own noise, and the touchings that cannot be told apart within it.
//!
//! A Wannier model keeps its symmetry only roughly. A nodal line that needs that symmetry then opens
//! a tiny gap, which closes by chance at many Weyl points, and a Dirac point splits into a pair.
//! Neither is the material's. So a gap below the noise counts as closed.

use crate::solve::bloch::Bloch;
use crate::topology::survey::{Survey, separation};
use crate::topology::touching::{CLOSED, Cone};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};

/// The step in k by which a valley of the gap is followed.
const STEP: f64 = 0.01;
/// A valley that stays within the noise for this many steps is a line. A real pair of Weyl points
/// so far apart has a gap between them that is far above any noise.
const LINE_STEPS: usize = 10;

/// What the lattice's rotations and time reversal do to a column k.
fn candidate_symmetries(bloch: &Bloch) -> Result<Vec<Matrix<i64>>> {
    /// A cell that was typed to three decimals has its lengths right to this share.
    const SLACK: f64 = 1e-3;
    let Some(lattice) = &bloch.model.lattice else {
        return Ok(vec![fixed::map(&fixed::identity(), |n: i64| -n)]);
    };
    // A lattice's group holds −1, which acts on k as time reversal does.
    let rotations = lattice.symmetry(SLACK)?.given_rotations()?;
    Ok(rotations
        .iter()
        .map(|rotation| fixed::padded(rotation))
        .collect())
}

/// How far `band` and the next differ between k that should be equivalent, as a share of the energy
/// scale. It needs neither the atoms nor the orbitals: a rotation of the lattice should be a
/// symmetry if the two bands very nearly keep it.
///
/// It is 0 for a model that keeps some rotation exactly, since what such a model breaks is meant.
pub fn noise(bloch: &Bloch, band: usize) -> Result<f64> {
    const SAMPLES: usize = 24;
    /// A rotation that moves the bands by more than this share of their width is no symmetry.
    const NEARLY: f64 = 0.02;
    let dimension = bloch.model.dimension;
    let mut random = fastrand::Rng::with_seed(1);
    let mut point = |_| [0, 1, 2].map(|axis| if axis < dimension { random.f64() } else { 0.0 });
    let points = (0..SAMPLES).map(&mut point).collect_vec();
    let levels_at_images = |rotation: &Matrix<i64>| -> Result<Vec<f64>> {
        let mut levels = Vec::new();
        for k in &points {
            let image = fixed::times_column(&fixed::map(rotation, |n| n as f64), k);
            levels.extend(
                bloch.levels(&image)?[band..band + 2]
                    .iter()
                    .map(|level| level / bloch.scale),
            );
        }
        Ok(levels)
    };
    let own = levels_at_images(&fixed::identity())?;
    let (lowest, highest) = own
        .iter()
        .copied()
        .minmax()
        .into_option()
        .unwrap_or_default();
    let mut noise = 0.0f64;
    for rotation in candidate_symmetries(bloch)? {
        let images = levels_at_images(&rotation)?;
        let change = own
            .iter()
            .zip(images)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        // Any model with real hoppings has the same levels at k and −k, so ±1 proves nothing.
        let corner = fixed::corner(&rotation, dimension);
        let is_plus_or_minus_one = (0..dimension)
            .all(|i| (0..dimension).all(|j| corner[i][j] == corner[0][0] * i64::from(i == j)));
        if change < CLOSED && !is_plus_or_minus_one {
            return Ok(0.0);
        }
        if (CLOSED..=NEARLY * (highest - lowest)).contains(&change) {
            noise = noise.max(change);
        }
    }
    Ok(noise)
}

/// The cones along the valley of the gap from `start`, for as long as that is within the noise. The
/// walk sets out along `direction`, and ends after the length of the zone.
fn follow_valley(
    survey: &Survey,
    start: &Cone,
    mut direction: [f64; 3],
    context: &Context,
) -> Result<Vec<Cone>> {
    /// Newton's steps back down to the valley's floor, after each step along it.
    const CORRECTIONS: usize = 2;
    let cone_at =
        |k: [f64; 3]| -> Result<Cone> { Ok(survey.search.cones_at(vec![k], context)?[0]) };
    let mut valley = Vec::new();
    let mut here = *start;
    while (valley.len() as f64) * STEP < 1.0 {
        here = cone_at(fixed::add(&here.k, &direction.map(|x| STEP * x)))?;
        for _ in 0..CORRECTIONS {
            // M⁻¹ turns the old direction into the softest one here, and keeps its sense.
            let softest = here.solved(&direction);
            direction = softest.map(|x| x / fixed::norm(&softest));
            let step = here.step();
            let across =
                fixed::subtract(&step, &direction.map(|x| x * fixed::dot(&step, &direction)));
            if fixed::norm(&across) < STEP / 2.0 {
                here = cone_at(fixed::add(&here.k, &across))?;
            }
        }
        if here.gap > survey.noise {
            break;
        }
        valley.push(here);
    }
    Ok(valley)
}

/// Whether the gap stays within the noise on the straight way between two points.
fn are_joined(survey: &Survey, a: &Cone, b: &Cone, context: &Context) -> Result<bool> {
    if separation(&a.k, &b.k) > LINE_STEPS as f64 * STEP {
        return Ok(false);
    }
    let way = fixed::subtract(&b.k, &a.k).map(|x| x - x.round());
    let between = [0.25, 0.5, 0.75].map(|share| fixed::add(&a.k, &way.map(|x| share * x)));
    let cones = survey.search.cones_at(between.into(), context)?;
    Ok(cones.iter().all(|cone| cone.gap <= survey.noise))
}

/// Moves the touchings and the near misses that lie on lines, within the noise, to the survey's
/// lines. It gives the rest in clusters that are each one point within the noise.
pub fn resolve(survey: &mut Survey, context: &Context) -> Result<Vec<Vec<Cone>>> {
    let mut on_lines: Vec<Cone> = Vec::new();
    let is_near = |cone: &Cone, others: &[Cone]| {
        others
            .iter()
            .any(|other| separation(&other.k, &cone.k) <= STEP)
    };
    let mut isolated = Vec::new();
    for cone in [survey.points.clone(), survey.near_misses.clone()].concat() {
        // A near miss says nothing new beside a place that has been looked at.
        if is_near(&cone, &on_lines) || (cone.gap >= CLOSED && is_near(&cone, &isolated)) {
            continue;
        }
        let direction = survey.softest_direction(&cone);
        let mut valley = follow_valley(survey, &cone, direction, context)?;
        valley.extend(follow_valley(
            survey,
            &cone,
            direction.map(|x| -x),
            context,
        )?);
        if valley.len() >= LINE_STEPS {
            on_lines.push(cone);
            on_lines.extend(valley);
        } else {
            isolated.push(cone);
        }
    }
    // Where lines cross, no one direction is the softest, but the walks from afar pass through.
    isolated.retain(|cone| !is_near(cone, &on_lines));
    for cone in on_lines {
        survey.add_to_lines(cone);
    }

    let mut clusters: Vec<Vec<Cone>> = Vec::new();
    'cones: for cone in isolated {
        for cluster in &mut clusters {
            if are_joined(survey, &cluster[0], &cone, context)? {
                cluster.push(cone);
                continue 'cones;
            }
        }
        clusters.push(vec![cone]);
    }
    Ok(clusters)
}
