//! Shells by number of bonds, and their imperfections.
//!
//! The ferromagnetic imperfection I_F compares a cluster's shells with those of the infinite
//! lattice. The bipartite one, I_B, does so for the odd and for the even shells apart. Both are
//! summed over the sites of one cell.

use crate::Parent;
use crate::rings::Rings;
use crate::shells::{add_shells, imperfection};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed;
use seitz_symmetry::Neighbour;

/// The most entries of [`FullShells::path_lengths`]: enough for the clusters of a survey, and
/// little beside the search itself.
const MAX_PATHS: usize = 1 << 16;

/// The shells of the infinite lattice.
pub struct FullShells {
    /// For each site of a cell, the size of each shell.
    sizes: Vec<Vec<usize>>,
    /// How many bonds lead from the first site to its own image in a near cell.
    path_lengths: FxHashMap<[i64; 3], usize>,
}

/// A cluster's shells and imperfections.
pub struct Topology {
    pub shells: Vec<usize>,
    pub ferro_imperfection: usize,
    /// None unless the cluster is bipartite.
    pub bipartite_imperfection: Option<usize>,
}

impl FullShells {
    /// Enough shells for the odd and the even ones each to hold so many `sites`.
    fn new(bonds: &[Vec<Neighbour>], sites: usize) -> Self {
        let mut full = Self {
            sizes: Vec::new(),
            path_lengths: FxHashMap::from_iter([([0; 3], 0)]),
        };
        for start in 0..bonds.len() {
            let mut sizes = Vec::new();
            let mut sums_by_parity = [0, 0];
            let mut inner = Shell::default();
            let mut front = Shell::from_iter([(start, [0; 3])]);
            while sums_by_parity.iter().any(|&sum| sum < sites) {
                let next = next_shell(bonds, &front, &inner);
                sums_by_parity[sizes.len() % 2] += next.len();
                sizes.push(next.len());
                if start == 0 && full.path_lengths.len() < MAX_PATHS {
                    let own_images = next.iter().filter(|(site, _)| *site == 0);
                    full.path_lengths
                        .extend(own_images.map(|&(_, cell)| (cell, sizes.len())));
                }
                inner = std::mem::replace(&mut front, next);
            }
            full.sizes.push(sizes);
        }
        full
    }

    /// The bonds of some short path from the first site to one of its images in the superlattice.
    fn path_around(&self, supercell: &Supercell) -> Option<usize> {
        // The table may not reach that far, so the path is made of two halves.
        let via_middle = |vector: [i64; 3]| {
            let half = vector.map(|n| n / 2);
            let rest = fixed::subtract(&vector, &half);
            Some(self.path_lengths.get(&half)? + self.path_lengths.get(&rest)?)
        };
        let [a, b, _] = supercell.matrix;
        let short_vectors = [a, b, fixed::add(&a, &b), fixed::subtract(&a, &b)];
        short_vectors.into_iter().filter_map(via_middle).min()
    }

    /// The fewest sites that are exactly so many bonds from a site, whichever it is.
    fn least_shell(&self, bonds: usize) -> usize {
        let Some(shell) = bonds.checked_sub(1) else {
            return 1;
        };
        let sizes = self
            .sizes
            .iter()
            .map(|own| own.get(shell).copied().unwrap_or(0));
        sizes.min().unwrap_or(0)
    }

    /// A bound from below on the ferromagnetic imperfection, which needs no search.
    ///
    /// Let a path of at most 2h bonds join a site to its image in the superlattice. The sites
    /// within r − h bonds of its middle are within r of both ends, so the first r shells of the
    /// cluster lack at least as many.
    fn least_imperfection(&self, supercell: &Supercell) -> usize {
        let Some(path) = self.path_around(supercell) else {
            return 0;
        };
        let h = path.div_ceil(2);
        let sites = supercell.size() * self.sizes.len();
        let mut within = 1;
        let mut counted_twice = 0;
        let mut bound = 0;
        for (r, size) in (1..).zip(&self.sizes[0]) {
            within += size;
            if r >= h {
                counted_twice += self.least_shell(r - h);
            }
            bound += within.min(sites) - (within - counted_twice).min(sites);
        }
        bound
    }
}

/// Sites of the infinite lattice, each with its cell.
type Shell = FxHashSet<(usize, [i64; 3])>;

/// The shell outside `front`. A bond from there leads only into it, into `front` or into `inner`.
fn next_shell(bonds: &[Vec<Neighbour>], front: &Shell, inner: &Shell) -> Shell {
    let mut next = Shell::default();
    for (site, cell) in front {
        for bond in &bonds[*site] {
            let neighbour = (bond.to, fixed::add(cell, &bond.cell));
            if !front.contains(&neighbour) && !inner.contains(&neighbour) {
                next.insert(neighbour);
            }
        }
    }
    next
}

/// The imperfection of the odd shells plus that of the even ones.
fn imperfection_by_parity(shells: &[usize], full: &[usize]) -> usize {
    let of_parity = |first: usize| {
        let own = shells.iter().copied().skip(first).step_by(2).collect_vec();
        imperfection(&own, full.iter().copied().skip(first).step_by(2))
    };
    of_parity(0) + of_parity(1)
}

impl Parent {
    /// The shells that clusters of up to so many `cells` are compared with; none if the bonds do
    /// not connect the lattice.
    pub(crate) fn full_topology(&self, cells: usize) -> Option<FullShells> {
        let bonds = self.bonds.as_ref()?;
        Some(FullShells::new(bonds, cells * bonds.len()))
    }

    /// The cluster's shells, or `None` as soon as its ferromagnetic imperfection is seen to exceed
    /// `bound`.
    pub(crate) fn topology(
        &self,
        supercell: &Supercell,
        full: &FullShells,
        bound: usize,
    ) -> Option<Topology> {
        if bound < usize::MAX && full.least_imperfection(supercell) > bound {
            return None;
        }
        let graph = Rings::new(supercell, self.bonds.as_ref()?);
        let mut sum = Topology {
            shells: Vec::new(),
            ferro_imperfection: 0,
            bipartite_imperfection: Some(0),
        };
        for (start, full) in full.sizes.iter().enumerate() {
            let around = graph.shells_around(start, full, bound - sum.ferro_imperfection)?;
            sum.ferro_imperfection += imperfection(&around.shells, full.iter().copied());
            sum.bipartite_imperfection = match sum.bipartite_imperfection {
                Some(so_far) if around.is_bipartite => {
                    Some(so_far + imperfection_by_parity(&around.shells, full))
                }
                _ => None,
            };
            add_shells(&mut sum.shells, &around.shells);
        }
        Some(sum)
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
