//! Every level of a cluster with an open side.

use crate::Model;
use crate::model::{MAX_DENSE, phase};
use crate::solve::sweep::{ranges, watched};
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::banded::Band;

pub(crate) fn check_band_work(sites: usize, width: usize) -> Result<()> {
    /// sites² × bandwidth; about ten minutes' work.
    const MAX_WORK: f64 = 1e12;
    /// The levels of the tridiagonal matrix cost as much as this more of bandwidth.
    const TRIDIAGONAL: usize = 50;
    ensure!(
        (sites as f64).powi(2) * (width + TRIDIAGONAL) as f64 <= MAX_WORK,
        "this open cluster is too large: sites² × bandwidth exceeds the limit of {MAX_WORK:e}. tb.cluster_levels and tb.cluster_dos take larger ones"
    );
    Ok(())
}

fn band_levels(mut band: Band, context: &Context) -> Result<Vec<f64>> {
    const LEVELS_PER_TASK: usize = 256;
    for round in 0..band.rounds() {
        context.progress(round, band.rounds());
        context.map_each(band.tiles(round), |tile| {
            tile.run();
            Ok(())
        })?;
    }
    let tridiagonal = band.tridiagonal();
    Ok(watched(
        ranges(tridiagonal.size(), LEVELS_PER_TASK),
        context,
        |wanted| Ok(tridiagonal.levels(wanted)),
    )?
    .concat())
}

impl Model {
    /// The levels at one k of a large model, as a band matrix where it is real and some order of the sites is narrow.
    pub(crate) fn flake_levels(&self, twist: [f64; 3], context: &Context) -> Result<Vec<f64>> {
        /// Below this size, or above this share of it as the bandwidth, the dense solver is faster.
        const LEAST_SIZE: usize = 400;
        const MOST_WIDTH: usize = 8;
        let size = self.size();
        let scale = self.energy_scale();
        let terms = self
            .terms()
            .map(|term| {
                (
                    term.from,
                    term.to,
                    term.amplitude * phase(&twist, term.cell.map(|n| n as f64)) / scale,
                )
            })
            .collect_vec();
        let (width, places) = self.narrowest_order();
        if size < LEAST_SIZE
            || width * MOST_WIDTH > size
            || terms.iter().any(|term| term.2.im.abs() > f64::EPSILON)
        {
            ensure!(
                size <= MAX_DENSE,
                "this open cluster has {size} sites, more than the limit of {MAX_DENSE} for a dense matrix"
            );
            let mut matrix = seitz_math::dense::CMatrix::zeros(size, size);
            terms
                .iter()
                .for_each(|&(from, to, amplitude)| matrix[(from, to)] += amplitude * scale);
            return Ok(matrix.eigenvalues()?);
        }
        check_band_work(size, width)?;
        let lower = terms
            .into_iter()
            .filter(|&(from, to, _)| places[from] >= places[to]);
        let lower = lower
            .map(|(from, to, amplitude)| (places[from], places[to], amplitude.re))
            .collect_vec();
        let parts =
            context.map_each(Band::parts(size, &lower), |band| band_levels(band, context))?;
        Ok(parts
            .into_iter()
            .flatten()
            .map(|level| level * scale)
            .sorted_by(f64::total_cmp)
            .collect())
    }

    /// The half bandwidth and each orbital's place, in the best of the orders that sweep along one row: straight, or
    /// from the middle outwards, which keeps the two ends of a ring together.
    fn narrowest_order(&self) -> (usize, Vec<usize>) {
        let order = |(row, folded): (usize, bool)| {
            let along = |x: f64| if folded { (x - 0.5 + 1e-7).abs() } else { x };
            let key = |orbital: &usize| {
                [row, row + 1, row + 2]
                    .map(|axis| self.orbitals[*orbital][axis % 3])
                    .map(|x| (along(x) * 1e9).round() as i64)
            };
            let mut places = vec![0; self.size()];
            (0..self.size())
                .sorted_by_cached_key(key)
                .enumerate()
                .for_each(|(place, orbital)| places[orbital] = place);
            (
                self.hoppings
                    .iter()
                    .map(|hopping| usize::abs_diff(places[hopping.from], places[hopping.to]))
                    .max()
                    .unwrap_or(0),
                places,
            )
        };
        (0..self.dimension)
            .cartesian_product([false, true])
            .map(order)
            .min_by_key(|(width, _)| *width)
            .unwrap_or_default()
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
