//! How a space group permutes a crystal's atoms, and the sites of a supercell.

use crate::Group;
use crate::cosets::{Cosets, twelfths};
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use seitz_math::supercell::Supercell;
use seitz_symmetry::{Crystal, Operation, Sites, embedded};

/// For each atom and each coset: the atom that it goes to, and that one's translation in twelfths.
pub type Images = Vec<Vec<(usize, [i64; 3])>>;

pub fn images(crystal: &Crystal) -> Images {
    let cosets = Cosets::of(crystal.group);
    let of_atom = |atom: usize| {
        let reached = &crystal.orbit_of(atom).reached;
        let from_first = reached.iter().position(|&other| other == atom).unwrap_or(0);
        let image = |g: usize| {
            let target = reached[cosets.product(g, from_first)];
            let gap = fixed::subtract(
                &cosets.all[g].operation.apply(&crystal.atoms[atom]),
                &crystal.atoms[target],
            );
            (target, crystal.nearest(&gap).0)
        };
        (0..cosets.count()).map(image).collect()
    };
    (0..crystal.atoms.len()).map(of_atom).collect()
}

/// A crystal of up to three dimensions that is to be repeated. Its moments do not count.
pub struct Motif {
    pub crystal: Crystal,
    /// The cosets that do not turn a sheet or a chain over, each with its operation in the given cell if it has one.
    pub cosets: Vec<(usize, Option<Operation>)>,
    images: Images,
    /// The given cell's vectors as rows, in twelfths.
    cell: Matrix<i64>,
}

/// A supercell's symmetry. Each element is one of `turns`, followed by one of `translations`; the identity comes first
/// in both. A permutation lists where each site goes.
pub struct Permutations {
    /// Each with its translation in twelfths.
    pub translations: Vec<([i64; 3], Vec<u32>)>,
    /// Each with its coset.
    pub turns: Vec<(usize, Vec<u32>)>,
}

impl Motif {
    pub fn new(sites: &Sites, context: &Context) -> Result<Self> {
        let structure = seitz_symmetry::Structure {
            moments: None,
            ..embedded(&sites.structure)?
        };
        let crystal = Sites {
            structure,
            symprec: Some(sites.reach()?),
        }
        .crystal(context)?;
        let is_upright = |(_, moved): &(usize, Option<Operation>)| {
            moved.is_none_or(|g| {
                (sites.structure.lattice.dimension()..3).all(|axis| g.rotation[axis][axis] == 1)
            })
        };
        let cosets = crystal
            .cell
            .to_parent(&crystal.group.cosets)
            .into_iter()
            .enumerate()
            .filter(is_upright)
            .collect();
        let cell = fixed::transpose(&crystal.cell.inverse().basis)
            .map(|vector| twelfths(&vector).unwrap_or_default());
        Ok(Self {
            images: images(&crystal),
            crystal,
            cosets,
            cell,
        })
    }

    /// The space group, which knows the given cell.
    pub fn group(&self) -> Group {
        Group {
            cosets: Cosets::of(self.crystal.group),
            setting: None,
            in_structure: Some(self.crystal.cell),
        }
    }

    /// Whether the given cell is a primitive one.
    pub fn is_primitive(&self) -> bool {
        self.crystal.given.len() == self.crystal.atoms.len()
    }

    /// `sites` are atoms of the given structure, each with its cell. They are whole orbits of the supercell `matrix`.
    pub fn permutations(&self, matrix: &Matrix<i64>, sites: &[(usize, [i64; 3])]) -> Permutations {
        let cosets = Cosets::of(self.crystal.group);
        let atoms = self.crystal.atoms.len();
        let hnf = hermite_small(
            fixed::multiply(matrix, &self.cell).map(|vector| cosets.in_primitive(&vector)),
        );
        let lattice = Supercell { matrix: hnf, hnf };
        let slot = |atom: usize, cell: [i64; 3]| lattice.number(lattice.boxed(cell)) * atoms + atom;
        let home = |&(atom, cell): &(usize, [i64; 3])| {
            let (home, shift) = self.crystal.given[atom];
            (
                home,
                cosets.in_primitive(&fixed::add(&shift, &fixed::row_times(&cell, &self.cell))),
            )
        };
        let homes = sites.iter().map(home).collect_vec();
        let mut numbers = vec![0; lattice.size() * atoms];
        homes
            .iter()
            .zip(0..)
            .for_each(|(&(atom, cell), number)| numbers[slot(atom, cell)] = number);
        let translation = |number: usize| {
            let step = lattice.cell(number);
            (
                fixed::row_times(&step, cosets.cell()),
                homes
                    .iter()
                    .map(|(atom, cell)| numbers[slot(*atom, fixed::add(cell, &step))])
                    .collect(),
            )
        };
        let turn = |&(g, _): &(usize, _)| {
            let rotation = cosets.on_primitive(g);
            let image = |(atom, cell): &(usize, [i64; 3])| {
                let (target, shift) = self.images[*atom][g];
                numbers[slot(
                    target,
                    fixed::add(
                        &fixed::row_times(cell, &rotation),
                        &cosets.in_primitive(&shift),
                    ),
                )]
            };
            let keeps_lattice = hnf
                .iter()
                .all(|vector| lattice.boxed(fixed::row_times(vector, &rotation)) == [0; 3]);
            keeps_lattice.then(|| (g, homes.iter().map(image).collect()))
        };
        Permutations {
            translations: (0..lattice.size()).map(translation).collect(),
            turns: self.cosets.iter().filter_map(turn).collect(),
        }
    }
}
