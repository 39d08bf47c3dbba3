//! Ranking within each size. A later criterion is computed only for the clusters that can still reach the top.

use crate::topological::FullShells;
use crate::{Cluster, Parent, Supercells};
use itertools::Itertools;
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::supercell::Supercell;
use std::collections::BinaryHeap;

/// Shapes this close tie.
const SAME_SHAPE: f64 = 1e-9;

choice! {
    /// What clusters are ranked by.
    pub enum Criterion {
        Ferro = "ferro_imperfection",
        Geometric = "geometric_imperfection",
        Bipartite = "bipartite_imperfection",
        Squareness = "sqrt_squareness",
        Cubicity = "cubicity",
        Symmetry = "point_group_order",
    }
}

impl Parent {
    /// The best `top` of each size, by size and then rank. Each criterion only breaks the ties of those before it.
    pub fn rank(
        &self,
        matrices: &dyn Supercells,
        by: Option<Vec<Criterion>>,
        top: usize,
        bipartite: bool,
        context: &Context,
    ) -> Result<Vec<Cluster>> {
        let shape =
            [None, Some(Criterion::Squareness), Some(Criterion::Cubicity)][self.dimension - 1];
        let usual = || {
            [
                bipartite.then_some(Criterion::Bipartite),
                Some(Criterion::Ferro),
                Some(Criterion::Geometric),
                shape,
            ]
            .into_iter()
            .flatten()
            .collect()
        };
        let by: Vec<_> = by.unwrap_or_else(usual);
        for &criterion in by
            .iter()
            .filter(|criterion| matches!(criterion, Criterion::Squareness | Criterion::Cubicity))
        {
            ensure!(
                Some(criterion) == shape,
                "`{}` is not defined for a lattice of dimension {}",
                criterion.word(),
                self.dimension
            );
        }
        let mut supercells = self.supercells(matrices, context).at("supercells")?;
        supercells.sort_by_key(Supercell::size);
        let full = self.full_topology(supercells.last().map_or(0, Supercell::size));
        let best = context.map_each(
            supercells
                .chunk_by(|a, b| a.size() == b.size())
                .rev()
                .collect(),
            |same_size| {
                let is_bipartite = |supercell| {
                    full.as_ref()
                        .and_then(|full| {
                            self.topology(supercell, full, usize::MAX)?
                                .bipartite_imperfection
                        })
                        .is_some()
                };
                self.best(
                    same_size
                        .iter()
                        .filter(|supercell| !bipartite || is_bipartite(supercell))
                        .collect(),
                    &by,
                    top,
                    full.as_ref(),
                )
            },
        )?;
        let chosen = best
            .iter()
            .rev()
            .flatten()
            .map(|&&supercell| supercell)
            .collect_vec();
        let ranks = best.iter().rev().flat_map(|same_size| 1..=same_size.len());
        Ok(self
            .describe(&chosen, context)?
            .into_iter()
            .zip(ranks)
            .map(|(cluster, rank)| Cluster {
                rank: Some(rank),
                ..cluster
            })
            .collect())
    }

    fn best<'a>(
        &self,
        mut tied: Vec<&'a Supercell>,
        by: &[Criterion],
        top: usize,
        full: Option<&FullShells>,
    ) -> Result<Vec<&'a Supercell>> {
        let Some((&criterion, later)) = by.split_first().filter(|_| tied.len() > 1) else {
            tied.truncate(top);
            return Ok(tied);
        };
        let scored = self
            .scores(&tied, criterion, top, full)?
            .into_iter()
            .zip(tied)
            .sorted_by(|a, b| a.0.total_cmp(&b.0))
            .collect_vec();
        let mut best = Vec::new();
        for tie in scored.chunk_by(|a, b| b.0 <= a.0 + SAME_SHAPE) {
            if best.len() < top {
                best.extend(self.best(
                    tie.iter().map(|(_, supercell)| *supercell).collect(),
                    later,
                    top - best.len(),
                    full,
                )?);
            }
        }
        Ok(best)
    }

    /// Less is better. It is infinite where the criterion is null, and may be for a cluster that is not in the `top`.
    fn scores(
        &self,
        supercells: &[&Supercell],
        criterion: Criterion,
        top: usize,
        full: Option<&FullShells>,
    ) -> Result<Vec<f64>> {
        let distances = self.full_shells(
            supercells
                .iter()
                .copied()
                .filter(|_| criterion == Criterion::Geometric),
        )?;
        let mut scores = vec![f64::INFINITY; supercells.len()];
        let mut least = BinaryHeap::new();
        // Round clusters tend to win, and so give a tight bound early.
        let roundest = (0..supercells.len()).sorted_by_cached_key(|&index| {
            std::cmp::Reverse(self.length(supercells[index].matrix[0]).to_bits())
        });
        for (index, supercell) in roundest.map(|index| (index, supercells[index])) {
            let topology = |bound| self.topology(supercell, full?, bound);
            let score = match criterion {
                Criterion::Ferro => {
                    let bound = least
                        .peek()
                        .copied()
                        .filter(|_| least.len() == top)
                        .unwrap_or(usize::MAX);
                    let imperfection = topology(bound).map(|topology| topology.ferro_imperfection);
                    least.extend(imperfection);
                    if least.len() > top {
                        least.pop();
                    }
                    imperfection.map(|steps| steps as f64)
                }
                Criterion::Bipartite => topology(usize::MAX)
                    .and_then(|topology| topology.bipartite_imperfection)
                    .map(|steps| steps as f64),
                Criterion::Geometric => Some(self.geometric(supercell, &distances).1 as f64),
                Criterion::Squareness => self
                    .sqrt_squareness(supercell)
                    .map(|value| (value - 1.0).abs()),
                Criterion::Cubicity => self.cubicity(supercell),
                Criterion::Symmetry => Some(-(self.stabiliser(supercell).len() as f64)),
            };
            scores[index] = score.unwrap_or(f64::INFINITY);
        }
        Ok(scores)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use seitz_math::rows;
    use seitz_symmetry::Sites;

    use seitz_symmetry::{NAMED_LATTICES, Structure};

    pub fn parent_and_supercells(
        structure: Structure,
        size: i64,
    ) -> (Parent, Vec<rows::Rows<i64>>) {
        let sites = Sites {
            structure,
            symprec: None,
        };
        let classes = seitz_superlattices::enumerate(
            &sites.symmetry().unwrap(),
            &[size],
            true,
            &Context::serial(),
        )
        .unwrap()
        .remove(0)
        .0;
        let rows = classes
            .matrix
            .chunks(classes.dimension)
            .map(Vec::from)
            .collect_vec();
        (
            Parent::new(&sites).unwrap(),
            rows.chunks(classes.dimension).map(Vec::from).collect(),
        )
    }

    #[test]
    fn the_top_is_the_head_of_the_whole_ranking() {
        for name in NAMED_LATTICES {
            let (parent, matrices) = parent_and_supercells(Structure::named(name).unwrap(), 18);
            let ranked = |top| {
                parent
                    .rank(&matrices, None, top, false, &Context::serial())
                    .unwrap()
            };
            let all = ranked(usize::MAX);
            assert!(
                all.is_sorted_by_key(|cluster| (
                    cluster.ferro_imperfection,
                    cluster.geometric_imperfection
                )),
                "{name}"
            );
            assert!(
                ranked(3)
                    .iter()
                    .zip(&all)
                    .all(|(a, b)| a.matrix == b.matrix),
                "{name}"
            );
            let sites = parent.positions.len();
            assert!(
                all.iter()
                    .all(|cluster| cluster.geometric_shells.iter().sum::<usize>()
                        == sites * (18 * sites - 1)),
                "{name}"
            );
        }
    }

    #[test]
    fn criteria_do_not_depend_on_the_basis() {
        let criteria = |structure| {
            let (parent, matrices) = parent_and_supercells(structure, 12);
            let clusters = parent.classify(&matrices, &Context::serial()).unwrap();
            clusters
                .into_iter()
                .map(|c| {
                    (
                        c.geometric_shells,
                        c.topological_shells,
                        c.bipartite_imperfection,
                        c.point_group,
                    )
                })
                .sorted()
                .collect_vec()
        };
        let honeycomb = Structure::named("honeycomb").unwrap();
        let lattice = honeycomb
            .lattice
            .supercell(&[vec![3, 2], vec![7, 5]])
            .unwrap();
        let positions = rows::multiply(&honeycomb.positions, &[vec![5.0, -2.0], vec![-7.0, 3.0]]);
        assert_eq!(
            criteria(Structure {
                lattice,
                positions,
                ..honeycomb.clone()
            }),
            criteria(honeycomb)
        );
    }
}
