//! Every level of a cluster with an open side.

use crate::model::{Hopping, MAX_DENSE, Model, as_floats, phase};
use crate::solve::dense::eigenvalues;
use crate::solve::large::banded_levels;
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::dense::CMatrix;

/// Refuses a band matrix that would take too long.
pub fn check_band_work(sites: usize, half_bandwidth: usize) -> Result<()> {
    /// sites² × bandwidth; about ten minutes' work.
    const MAX_WORK: f64 = 1e12;
    /// The levels of the tridiagonal matrix cost as much as this more of bandwidth.
    const TRIDIAGONAL: usize = 50;
    ensure!(
        (sites as f64).powi(2) * (half_bandwidth + TRIDIAGONAL) as f64 <= MAX_WORK,
        "this open cluster is too large: sites² × bandwidth exceeds the limit of {MAX_WORK:e}. tb.cluster_levels and \
        tb.cluster_dos take larger ones"
    );
    Ok(())
}

/// An order of the orbitals, as rows of a matrix.
#[derive(Default)]
struct Ordering {
    /// Each orbital's row.
    rows: Vec<usize>,
    /// The farthest that a hopping then lies from the diagonal.
    half_bandwidth: usize,
}

/// The eigenvalues of the matrix with these terms.
fn dense_levels(size: usize, terms: &[Hopping]) -> Result<Vec<f64>> {
    ensure!(
        size <= MAX_DENSE,
        "this open cluster has {size} sites, more than the limit of {MAX_DENSE} for a dense matrix"
    );
    let mut matrix = CMatrix::zeros(size, size);
    for term in terms {
        matrix[(term.from, term.to)] += term.amplitude;
    }
    eigenvalues(&matrix)
}

impl Model {
    /// The levels of a large model at the one k `twist`, ascending. It is solved as a band matrix if
    /// it is real, and some order of the sites is narrow.
    pub(crate) fn flake_levels(&self, twist: [f64; 3], context: &Context) -> Result<Vec<f64>> {
        /// Below this size the dense solver is faster,
        const LEAST_SIZE: usize = 400;
        /// and so it is unless the size is this many times the half bandwidth.
        const LEAST_RATIO: usize = 8;
        let size = self.size();
        let scale = self.energy_scale();
        let terms = self
            .terms()
            .map(|term| term.times(phase(&twist, as_floats(term.cell))))
            .collect_vec();
        let is_real = terms
            .iter()
            .all(|term| term.amplitude.im.abs() <= f64::EPSILON * scale);
        let Ordering {
            rows,
            half_bandwidth,
        } = self.narrowest_ordering();
        if !is_real || size < LEAST_SIZE || size < LEAST_RATIO * half_bandwidth {
            return dense_levels(size, &terms);
        }
        check_band_work(size, half_bandwidth)?;
        let mut lower = Vec::new();
        for term in terms.iter().filter(|term| rows[term.from] >= rows[term.to]) {
            lower.push((rows[term.from], rows[term.to], term.amplitude.re / scale));
        }
        let levels = banded_levels(size, &lower, context)?;
        Ok(levels
            .into_iter()
            .map(|level| level * scale)
            .sorted_by(f64::total_cmp)
            .collect())
    }

    /// The best of the orders that sweep along one of the cluster's vectors.
    fn narrowest_ordering(&self) -> Ordering {
        let orderings = iproduct!(0..self.dimension, [false, true])
            .map(|(axis, outwards)| self.ordering(axis, outwards));
        orderings
            .min_by_key(|ordering| ordering.half_bandwidth)
            .unwrap_or_default()
    }

    /// The orbitals sorted along `axis`, and then along the next axes. The sweep goes straight, or
    /// from the middle `outwards`, which keeps the two ends of a ring together.
    fn ordering(&self, axis: usize, outwards: bool) -> Ordering {
        /// Places that differ by less are in one layer.
        const SAME: f64 = 1e-9;
        /// Just off 1/2, so that layers on the two sides take turns, and do not tie.
        const MIDDLE: f64 = 0.5 - 1e-7;
        let layer = |x: f64| {
            let along = if outwards { (x - MIDDLE).abs() } else { x };
            (along / SAME).round() as i64
        };
        let key = |&orbital: &usize| {
            [0, 1, 2].map(|next| layer(self.orbitals[orbital][(axis + next) % 3]))
        };
        let mut rows = vec![0usize; self.size()];
        for (row, orbital) in (0..self.size()).sorted_by_cached_key(key).enumerate() {
            rows[orbital] = row;
        }
        let distances = self
            .hoppings
            .iter()
            .map(|term| rows[term.from].abs_diff(rows[term.to]));
        Ordering {
            half_bandwidth: distances.max().unwrap_or(0),
            rows,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::KPoints;
    use seitz_math::supercell::Supercell;

    #[test]
    fn folding_agrees_with_the_supercells_own_matrix() {
        let model =
            crate::solve::levels::tests::random_model(2, 3, &mut fastrand::Rng::with_seed(6));
        let supercell = Supercell::new(&[vec![2, 1], vec![1, -2]], 2, 9).unwrap();
        let twist = [0.3, -0.1, 0.0];
        let folded = model
            .folded_levels(&supercell, &KPoints::List(vec![twist]), &Context::serial())
            .unwrap();
        let dense = model
            .in_supercell(&supercell, [false; 3])
            .unwrap()
            .flake_levels(twist, &Context::serial())
            .unwrap();
        assert!(folded.iter().zip(dense).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
