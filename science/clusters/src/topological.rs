//! Shells by number of bonds.

use crate::Parent;
use crate::shells::{add_shells, imperfection};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use seitz_math::supercell::Supercell;
use seitz_math::{fixed, gcd};
use seitz_symmetry::Neighbour;

/// The shells of the infinite lattice.
pub struct FullShells {
    /// For each site of a cell, the size of each shell.
    sizes: Vec<Vec<usize>>,
    /// How many bonds lead from the first site to its own image in a near cell.
    steps: FxHashMap<[i64; 3], usize>,
}

impl FullShells {
    /// A bound from below on the ferromagnetic imperfection, which needs no search.
    ///
    /// Let a path of at most 2h bonds join a site to its image in the superlattice. The sites within r − h bonds of its
    /// middle are within r of both ends, so the first r shells of the cluster lack at least as many.
    fn least_imperfection(&self, supercell: &Supercell) -> usize {
        let [a, b, _] = supercell.matrix;
        let sites = supercell.size() * self.sizes.len();
        let length = |vector: [i64; 3]| {
            let half = vector.map(|n| n / 2);
            Some(self.steps.get(&half)? + self.steps.get(&fixed::subtract(&vector, &half))?)
        };
        let shortest = [a, b, fixed::add(&a, &b), fixed::subtract(&a, &b)]
            .into_iter()
            .filter_map(length)
            .min();
        let Some(half) = shortest.map(|steps| steps.div_ceil(2)) else {
            return 0;
        };
        let mut within = 1;
        let mut doubled = 0;
        let mut sum = 0;
        for (radius, size) in (1usize..).zip(&self.sizes[0]) {
            within += size;
            doubled += match radius.checked_sub(half) {
                None => 0,
                Some(0) => 1,
                Some(shell) => self
                    .sizes
                    .iter()
                    .map(|own| own.get(shell - 1).copied().unwrap_or(0))
                    .min()
                    .unwrap_or(0),
            };
            sum += within.min(sites) - (within - doubled).min(sites);
        }
        sum
    }
}

pub struct Topology {
    pub shells: Vec<usize>,
    pub ferro_imperfection: usize,
    /// None unless the cluster is bipartite.
    pub bipartite_imperfection: Option<usize>,
}

/// Whether the bonds reach every site, and their loops every cell.
pub fn connect(bonds: &[Vec<Neighbour>], dimension: usize) -> bool {
    let mut cells = vec![None; bonds.len()];
    let mut queue = vec![(0, [0; 3])];
    let mut loops = fixed::identity::<i64, 3>()[dimension..].to_vec();
    while let Some((site, cell)) = queue.pop() {
        match cells[site] {
            Some(first) => loops.push(fixed::subtract(&cell, &first)),
            None => {
                cells[site] = Some(cell);
                queue.extend(
                    bonds[site]
                        .iter()
                        .map(|bond| (bond.to, fixed::add(&cell, &bond.cell))),
                );
            }
        }
    }
    let volumes = loops
        .into_iter()
        .unique()
        .tuple_combinations()
        .map(|(a, b, c)| fixed::determinant(&[a, b, c]));
    cells.iter().all(Option::is_some) && volumes.fold(0, gcd) == 1
}

impl Parent {
    /// Enough shells for the odd and the even ones each to hold every site of `cells` cells.
    pub(crate) fn full_topology(&self, cells: usize) -> Option<FullShells> {
        /// Enough for the clusters of a survey, and little beside the search itself.
        const MOST_STEPS: usize = 1 << 16;
        let bonds = self.bonds.as_ref()?;
        let mut steps = FxHashMap::from_iter([([0; 3], 0)]);
        let around = |start: usize| {
            let mut before = FxHashSet::default();
            let mut front = FxHashSet::from_iter([(start, [0i64; 3])]);
            let mut shells = Vec::new();
            let mut sums = [0, 0];
            while sums[0].min(sums[1]) < cells * bonds.len() {
                let reached = front.iter().flat_map(|(site, cell)| {
                    bonds[*site]
                        .iter()
                        .map(move |bond| (bond.to, fixed::add(cell, &bond.cell)))
                });
                let next: FxHashSet<_> = reached
                    .filter(|site| !front.contains(site) && !before.contains(site))
                    .collect();
                sums[shells.len() % 2] += next.len();
                shells.push(next.len());
                if start == 0 && steps.len() < MOST_STEPS {
                    steps.extend(
                        next.iter()
                            .filter(|(site, _)| *site == 0)
                            .map(|(_, cell)| (*cell, shells.len())),
                    );
                }
                (before, front) = (front, next);
            }
            shells
        };
        Some(FullShells {
            sizes: (0..bonds.len()).map(around).collect(),
            steps,
        })
    }

    /// The cluster's shells, or `None` as soon as its ferromagnetic imperfection is seen to exceed `bound`.
    pub(crate) fn topology(
        &self,
        supercell: &Supercell,
        full: &FullShells,
        bound: usize,
    ) -> Option<Topology> {
        if bound < usize::MAX && full.least_imperfection(supercell) > bound {
            return None;
        }
        let graph = Graph::new(supercell, self.bonds.as_ref()?);
        let mut sum = Topology {
            shells: Vec::new(),
            ferro_imperfection: 0,
            bipartite_imperfection: Some(0),
        };
        for (start, full) in full.sizes.iter().enumerate() {
            let (shells, bipartite) = graph.shells(start, full, bound - sum.ferro_imperfection)?;
            let alternate = |first| {
                imperfection(
                    &shells.iter().skip(first).step_by(2).copied().collect_vec(),
                    full.iter().skip(first).step_by(2).copied(),
                )
            };
            sum.bipartite_imperfection = sum
                .bipartite_imperfection
                .filter(|_| bipartite)
                .map(|sum| sum + alternate(0) + alternate(1));
            sum.ferro_imperfection += imperfection(&shells, full.iter().copied());
            add_shells(&mut sum.shells, &shells);
        }
        Some(sum)
    }
}

/// A cluster as rings of sites along the first axis. A bond takes a whole ring to another one, turned by some places,
/// so following it needs no division. Most clusters have only a ring or two for each site of the cell.
struct Graph {
    /// The sites in a ring.
    length: usize,
    /// The rings of each site of the cell.
    layers: usize,
    /// For each ring, the ring that each bond leads to and the turn.
    bonds: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    fn new(supercell: &Supercell, bonds: &[Vec<Neighbour>]) -> Self {
        let length = supercell.hnf[0][0] as usize;
        let layers = supercell.size() / length;
        let leaving = |(bonds, layer): (&Vec<Neighbour>, usize)| {
            let follow = |bond: &Neighbour| {
                let number = supercell.number(
                    supercell.boxed(fixed::add(&supercell.cell(layer * length), &bond.cell)),
                );
                (bond.to * layers + number / length, number % length)
            };
            bonds.iter().map(follow).collect()
        };
        Self {
            length,
            layers,
            bonds: bonds
                .iter()
                .cartesian_product(0..layers)
                .map(leaving)
                .collect(),
        }
    }

    /// Breadth-first search. A bond within a shell closes an odd loop, and then the cluster is not bipartite.
    fn shells(&self, start: usize, full: &[usize], bound: usize) -> Option<(Vec<usize>, bool)> {
        let sites = self.length * self.bonds.len();
        let mut depths = vec![u32::MAX; sites];
        let mut queue = vec![[0u32; 2]; sites + 1];
        depths[start * self.layers * self.length] = 0;
        queue[0] = [(start * self.layers) as u32, 0];
        let mut shells = Vec::new();
        let mut bipartite = true;
        let mut front = 0..1;
        let mut packed = 1;
        let mut imperfection = 0;
        loop {
            let depth = shells.len() as u32;
            let mut found = front.end;
            for index in front.clone() {
                let [ring, place] = queue[index].map(|n| n as usize);
                // No branch depends on the data: whether a site is new cannot be predicted.
                for &(to, turn) in &self.bonds[ring] {
                    let next = (place + turn).min((place + turn).wrapping_sub(self.length));
                    let seen = &mut depths[to * self.length + next];
                    bipartite &= *seen != depth;
                    queue[found] = [to as u32, next as u32];
                    found += usize::from(*seen == u32::MAX);
                    *seen = (*seen).min(depth + 1);
                }
            }
            front = front.end..found;
            if front.is_empty() {
                return Some((shells, bipartite));
            }
            packed = full
                .get(shells.len())
                .map_or(sites, |room| sites.min(packed + room));
            imperfection += packed - found;
            if imperfection > bound {
                return None;
            }
            shells.push(front.len());
        }
    }
}

#[test]
fn no_cluster_is_below_its_bound() {
    for name in seitz_symmetry::NAMED_LATTICES {
        let (parent, matrices) = crate::rank::tests::parent_and_supercells(
            seitz_symmetry::Structure::named(name).unwrap(),
            50,
        );
        let full = parent.full_topology(50).unwrap();
        let mut is_ever_positive = false;
        for supercell in matrices
            .iter()
            .map(|matrix| parent.supercell(matrix).unwrap())
        {
            let least = full.least_imperfection(&supercell);
            assert!(
                least
                    <= parent
                        .topology(&supercell, &full, usize::MAX)
                        .unwrap()
                        .ferro_imperfection,
                "{name}"
            );
            is_ever_positive |= least > 0;
        }
        assert!(is_ever_positive || parent.dimension == 1, "{name}");
    }
}
