//! A cluster's graph of bonds, laid out for a fast breadth-first search.
//!
//! The sites form rings along the first axis. A bond takes a whole ring to another one, turned by
//! some places, so following it needs no division. Most clusters have only a ring or two for each
//! site of the cell.

use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed;
use seitz_symmetry::Neighbour;
use std::ops::Range;

/// The depth of a site that the search has not reached.
const UNREACHED: u32 = u32::MAX;

/// A bond that leads from place p of one ring to place p + `turn` of `ring`.
struct Link {
    ring: usize,
    turn: usize,
}

/// The graph.
pub struct Rings {
    /// The sites in a ring.
    length: usize,
    /// How many rings each site of the cell has. Those of one site follow each other.
    per_site: usize,
    /// The bonds that leave each ring.
    links: Vec<Vec<Link>>,
}

/// The shells around one site of a cluster.
pub struct Around {
    /// The number of sites 1, 2, 3, … bonds away.
    pub shells: Vec<usize>,
    pub is_bipartite: bool,
}

#[derive(Clone, Copy, Default)]
struct Site {
    ring: u32,
    place: u32,
}

/// A breadth-first search under way.
struct Search {
    /// How many bonds away each site is.
    depths: Vec<u32>,
    /// The sites in the order in which they were reached, with one slot to spare.
    reached: Vec<Site>,
    /// The part of `reached` that is the outermost shell so far.
    front: Range<usize>,
    /// A bond within a shell closes a loop of odd length, which makes this false.
    is_bipartite: bool,
}

impl Rings {
    /// `bonds` are those that leave each site of the cell.
    pub fn new(supercell: &Supercell, bonds: &[Vec<Neighbour>]) -> Self {
        let length = supercell.hnf[0][0] as usize;
        let per_site = supercell.size() / length;
        let mut links = Vec::with_capacity(bonds.len() * per_site);
        for leaving in bonds {
            for ring in 0..per_site {
                // Cells are numbered along the first axis first, and so ring by ring.
                let first_cell = supercell.cell(ring * length);
                let link = |bond: &Neighbour| {
                    let cell =
                        supercell.number(supercell.boxed(fixed::add(&first_cell, &bond.cell)));
                    Link {
                        ring: bond.to * per_site + cell / length,
                        turn: cell % length,
                    }
                };
                links.push(leaving.iter().map(link).collect());
            }
        }
        Self {
            length,
            per_site,
            links,
        }
    }

    /// The shells around site `start` of the first cell; or `None` as soon as their imperfection,
    /// beside the `full` shells, is seen to exceed `bound`.
    pub fn shells_around(&self, start: usize, full: &[usize], bound: usize) -> Option<Around> {
        let sites = self.length * self.links.len();
        let mut search = Search {
            depths: vec![UNREACHED; sites],
            reached: vec![Site::default(); sites + 1],
            front: 0..1,
            is_bipartite: true,
        };
        search.depths[start * self.per_site * self.length] = 0;
        search.reached[0].ring = (start * self.per_site) as u32;

        let mut shells = Vec::new();
        let mut inside_if_packed = 1;
        let mut imperfection = 0;
        loop {
            self.advance(&mut search, shells.len() as u32);
            if search.front.is_empty() {
                return Some(Around {
                    shells,
                    is_bipartite: search.is_bipartite,
                });
            }
            inside_if_packed = full
                .get(shells.len())
                .map_or(sites, |room| sites.min(inside_if_packed + room));
            imperfection += inside_if_packed - search.front.end;
            if imperfection > bound {
                return None;
            }
            shells.push(search.front.len());
        }
    }

    /// Moves the front, which is `depth` bonds from the start, one shell outwards.
    ///
    /// No branch depends on the data, since the CPU cannot predict whether a site is new. So every
    /// neighbour is written to the end of the list, which grows only if it is new.
    #[inline]
    fn advance(&self, search: &mut Search, depth: u32) {
        let mut end = search.front.end;
        let mut has_odd_loop = false;
        for index in search.front.clone() {
            let site = search.reached[index];
            for link in &self.links[site.ring as usize] {
                // This is the sum modulo the length: if it is less, the difference wraps to be
                // huge.
                let sum = site.place as usize + link.turn;
                let place = sum.min(sum.wrapping_sub(self.length));
                let known_depth = &mut search.depths[link.ring * self.length + place];
                has_odd_loop |= *known_depth == depth;
                search.reached[end] = Site {
                    ring: link.ring as u32,
                    place: place as u32,
                };
                end += usize::from(*known_depth == UNREACHED);
                *known_depth = (*known_depth).min(depth + 1);
            }
        }
        search.is_bipartite &= !has_odd_loop;
        search.front = search.front.end..end;
    }
}
