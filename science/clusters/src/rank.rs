//! Ranking within each size. A later criterion is computed only for the clusters that can still
//! reach the top.

use crate::topological::FullShells;
use crate::{Cluster, Parent, Supercells};
use itertools::Itertools;
use seitz_base::{At, Context, Result, choice, ensure};
use seitz_math::supercell::Supercell;
use std::cmp::Reverse;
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

/// A cluster with its score under one criterion. Less is better.
#[derive(Clone, Copy)]
struct Scored<'a> {
    score: f64,
    supercell: &'a Supercell,
}

impl Parent {
    /// The best `top` of each size, by size and then rank. Each criterion only breaks the ties of
    /// those before it.
    pub fn rank(
        &self,
        matrices: &dyn Supercells,
        by: Option<Vec<Criterion>>,
        top: usize,
        bipartite: bool,
        context: &Context,
    ) -> Result<Vec<Cluster>> {
        let by = self.criteria(by, bipartite)?;
        let mut supercells = self.supercells(matrices, context).at("supercells")?;
        supercells.sort_by_key(Supercell::size);
        let full = self.full_topology(supercells.last().map_or(0, Supercell::size));
        let full = full.as_ref();

        // The largest sizes start first, so that the threads end together.
        let by_size = supercells.chunk_by(|a, b| a.size() == b.size()).rev();
        let best_by_size = context.map_each(by_size.collect(), |same_size| {
            let mut admitted = same_size.iter().collect_vec();
            if bipartite {
                admitted.retain(|supercell| self.bipartite_imperfection(supercell, full).is_some());
            }
            self.best(admitted, &by, top, full)
        })?;

        let chosen = best_by_size
            .into_iter()
            .rev()
            .flatten()
            .copied()
            .collect_vec();
        let mut clusters = self.describe(&chosen, context)?;
        for same_size in clusters.chunk_by_mut(|a, b| a.size == b.size) {
            for (cluster, rank) in same_size.iter_mut().zip(1..) {
                cluster.rank = Some(rank);
            }
        }
        Ok(clusters)
    }

    /// The criteria that were asked for, once they are seen to suit the lattice, or else the usual
    /// ones.
    fn criteria(&self, asked: Option<Vec<Criterion>>, bipartite: bool) -> Result<Vec<Criterion>> {
        let shape = match self.dimension {
            2 => Some(Criterion::Squareness),
            3 => Some(Criterion::Cubicity),
            _ => None,
        };
        let Some(asked) = asked else {
            let mut usual = Vec::from_iter(bipartite.then_some(Criterion::Bipartite));
            usual.extend([Criterion::Ferro, Criterion::Geometric]);
            usual.extend(shape);
            return Ok(usual);
        };
        for &criterion in &asked {
            let is_shape = matches!(criterion, Criterion::Squareness | Criterion::Cubicity);
            ensure!(
                !is_shape || Some(criterion) == shape,
                "`{}` is not defined for a lattice of dimension {}",
                criterion.word(),
                self.dimension
            );
        }
        Ok(asked)
    }

    /// The first `top` of some clusters that have tied so far, in order, by the criteria that are
    /// left.
    fn best<'a>(
        &self,
        mut tied: Vec<&'a Supercell>,
        by: &[Criterion],
        top: usize,
        full: Option<&FullShells>,
    ) -> Result<Vec<&'a Supercell>> {
        if by.is_empty() || tied.len() <= 1 {
            tied.truncate(top);
            return Ok(tied);
        }
        let scores = self.scores(&tied, by[0], top, full)?;
        let mut scored = Vec::new();
        for (score, supercell) in scores.into_iter().zip(tied) {
            // A cluster without a score comes last.
            let score = score.unwrap_or(f64::INFINITY);
            scored.push(Scored { score, supercell });
        }
        scored.sort_by(|a, b| a.score.total_cmp(&b.score));

        let mut best = Vec::new();
        for tie in scored.chunk_by(|a, b| b.score <= a.score + SAME_SHAPE) {
            if best.len() == top {
                break;
            }
            let still_tied = tie.iter().map(|one| one.supercell).collect();
            best.extend(self.best(still_tied, &by[1..], top - best.len(), full)?);
        }
        Ok(best)
    }

    /// Each cluster's score, of which less is better. It is missing where the criterion is null,
    /// and may be for a cluster that is not in the `top`.
    fn scores(
        &self,
        supercells: &[&Supercell],
        criterion: Criterion,
        top: usize,
        full: Option<&FullShells>,
    ) -> Result<Vec<Option<f64>>> {
        let each = |score: &dyn Fn(&Supercell) -> Option<f64>| {
            supercells.iter().map(|one| score(one)).collect()
        };
        Ok(match criterion {
            Criterion::Ferro => self.ferro_scores(supercells, top, full),
            Criterion::Bipartite => {
                each(&|one| Some(self.bipartite_imperfection(one, full)? as f64))
            }
            Criterion::Geometric => {
                let by_distance = self.full_shells(supercells.iter().copied())?;
                each(&|one| Some(self.geometry(one, &by_distance).imperfection as f64))
            }
            Criterion::Squareness => each(&|one| Some((self.sqrt_squareness(one)? - 1.0).abs())),
            Criterion::Cubicity => each(&|one| self.cubicity(one)),
            Criterion::Symmetry => each(&|one| Some(-(self.stabiliser(one).len() as f64))),
        })
    }

    /// I_F of each cluster, but for those that are seen early to be worse than `top` others.
    fn ferro_scores(
        &self,
        supercells: &[&Supercell],
        top: usize,
        full: Option<&FullShells>,
    ) -> Vec<Option<f64>> {
        let mut scores = vec![None; supercells.len()];
        let Some(full) = full else { return scores };
        // Round clusters, whose shortest vector is long, tend to win and so give a tight bound
        // early.
        let shortest = |index: usize| self.length(supercells[index].matrix[0]);
        let roundest_first =
            (0..supercells.len()).sorted_by_cached_key(|&index| Reverse(shortest(index).to_bits()));
        // The least `top` values so far, with the greatest of them first.
        let mut leaders = BinaryHeap::new();
        for index in roundest_first {
            let bound = match leaders.peek() {
                Some(&worst) if leaders.len() == top => worst,
                _ => usize::MAX,
            };
            if let Some(topology) = self.topology(supercells[index], full, bound) {
                scores[index] = Some(topology.ferro_imperfection as f64);
                leaders.push(topology.ferro_imperfection);
                if leaders.len() > top {
                    leaders.pop();
                }
            }
        }
        scores
    }

    /// I_B, if the bonds connect the lattice and the cluster is bipartite.
    fn bipartite_imperfection(
        &self,
        supercell: &Supercell,
        full: Option<&FullShells>,
    ) -> Option<usize> {
        self.topology(supercell, full?, usize::MAX)?
            .bipartite_imperfection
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
        (Parent::new(&sites).unwrap(), classes.matrices().collect())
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
