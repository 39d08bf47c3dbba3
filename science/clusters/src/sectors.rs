//! A cluster's symmetry, as exact diagonalisation needs it: permutations of its sites, momenta and
//! characters.
//!
//! The operations of the crystal that keep the superlattice form a space group of their own. Its
//! irreps at each allowed k are the sectors of the cluster's Hamiltonian.
//!
//! A [`Motif`] is the crystal with its space group. It works in the group's default cell, which is
//! the conventional cell of the tables, and numbers the cosets of the translations. Each coset is one
//! element of the point group. Results are for the cell that was given.

use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, bail, ensure};
use seitz_math::exact::supercell::Supercell;
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski;
use seitz_math::{Complex64, Rational, rows};
use seitz_representations::groups::{Cosets, Embedding, Motif};
use seitz_representations::rounding::tidy_complex;
use seitz_representations::{LittleGroup, Wavevector};
use seitz_symmetry::{Lattice, Operation, Sites};

/// Far beyond exact diagonalisation; the translations' permutations take the square of this.
const MAX_SITES: usize = 2048;

/// A wavevector that the cluster allows.
#[derive(Clone, Debug)]
pub struct Momentum {
    /// Dual to the lattice, in the first Brillouin zone.
    pub k: [f64; 3],
    /// Its name in the infinite crystal.
    pub label: String,
    /// The first momentum that the cluster's symmetry takes it to.
    pub star: usize,
    /// The symbol of the point group that keeps it.
    pub little_group: &'static str,
    /// The places of that group's elements in [`ClusterSymmetry::turns`].
    pub turns: Vec<usize>,
    /// Each irrep's label, and its character for each of those elements.
    pub irreps: Vec<(String, Vec<Complex64>)>,
}

/// The sites are numbered as in [`Graph`](crate::Graph), and a permutation lists where each goes.
#[derive(Clone, Debug)]
pub struct ClusterSymmetry {
    /// Each lattice vector with its permutation. In the sector of k, the translation t has the
    /// eigenvalue exp(−2πi k·t).
    pub translations: Vec<([i64; 3], Vec<u32>)>,
    /// One operation for each element of the point group, with its permutation.
    pub turns: Vec<(Operation, Vec<u32>)>,
    /// The allowed k, one for each cell.
    pub momenta: Vec<Momentum>,
}

impl ClusterSymmetry {
    /// The symmetry of the cluster `matrix` of a structure in a primitive cell.
    pub fn of(given: &Sites, matrix: &[Vec<i64>], context: &Context) -> Result<Self> {
        let lattice = &given.structure.lattice;
        let atoms = given.structure.positions.len();
        let motif = Motif::new(given, context).at("lattice")?;
        ensure!(
            motif.is_primitive(),
            "the lattice's cell is not primitive; crystal.symmetry gives one that is"
        );
        let supercell =
            Supercell::new(matrix, lattice.dimension(), MAX_SITES / atoms).at("supercell")?;
        let sites = iproduct!(supercell.cells()?, 0..atoms).map(|(cell, atom)| (atom, cell));
        let permutations = motif.permutations(&supercell.matrix, &sites.collect_vec());

        let mut translations = Vec::new();
        for (twelfths, permutation) in permutations.translations {
            translations.push((translation_in_given_cell(&motif, twelfths), permutation));
        }
        // These are the cosets that keep the superlattice.
        let mut kept_cosets = Vec::new();
        let mut turns = Vec::new();
        for (coset, permutation) in permutations.turns {
            kept_cosets.push(coset);
            turns.push((operation_in_given_cell(&motif, coset)?, permutation));
        }
        let sectors = Sectors::new(&motif, &kept_cosets, allowed_momenta(&supercell, lattice)?)?;
        let momenta = context.map(supercell.size(), |index| sectors.momentum(index))?;
        Ok(Self {
            translations,
            turns,
            momenta,
        })
    }
}

/// A lattice vector in the given cell, from twelve times its coordinates in the default one. The
/// given cell is primitive, so the result is whole.
fn translation_in_given_cell(motif: &Motif, twelfths: [i64; 3]) -> [i64; 3] {
    let in_default_cell = twelfths.map(|n| Rational::new(n, 12));
    fixed::times_column(&motif.crystal.cell.basis, &in_default_cell).map(|n| n.to_integer())
}

/// A coset's operation in the given cell. It has one wherever that cell is primitive.
fn operation_in_given_cell(motif: &Motif, coset: usize) -> Result<Operation> {
    let crystal = &motif.crystal;
    match crystal.cell.to_parent([&crystal.group.cosets[coset]])[..] {
        [Some(operation)] => Ok(operation),
        _ => bail!("an operation of the crystal does not keep the lattice of its cell"),
    }
}

/// The k that a supercell allows, each at its image nearest to Γ.
fn allowed_momenta(supercell: &Supercell, lattice: &Lattice) -> Result<Vec<[f64; 3]>> {
    /// Lengths are compared to nine digits, so that of the images on a face the first is taken.
    const RESOLUTION: f64 = 1e9;
    let reduced = minkowski(&lattice.reciprocal())?;
    let to_given: Matrix<f64> = fixed::padded(&rows::floats(&reduced.transform));
    let basis: Matrix<f64> = fixed::padded(&reduced.basis);
    let length = |k: &[f64; 3]| {
        (RESOLUTION * fixed::norm(&fixed::row_times(k, &basis)) / fixed::norm(&basis[0])).round()
            as i64
    };
    let ends = |axis| {
        if axis < lattice.dimension() {
            0..=1
        } else {
            0..=0
        }
    };
    let corners =
        iproduct!(ends(0), ends(1), ends(2)).map(|corner| <[i32; 3]>::from(corner).map(f64::from));

    let mut momenta = supercell.allowed_k()?;
    for k in &mut momenta {
        // In a reduced basis, the nearest reciprocal vector is a corner of the cell that holds k.
        let in_cell = fixed::row_times(k, &fixed::inverse(&to_given)).map(|x| x - x.floor());
        let images = corners
            .clone()
            .map(|corner| fixed::subtract(&in_cell, &corner));
        let nearest = images.min_by_key(length).unwrap_or(in_cell);
        // Adding 0 turns −0 into 0.
        *k = fixed::row_times(&nearest, &to_given).map(|x| x + 0.0);
    }
    Ok(momenta)
}

/// What the momenta of one cluster share.
struct Sectors<'a> {
    /// The cosets of the crystal's group, and those of them that keep the cluster.
    cosets: &'static Cosets,
    members: &'a [usize],
    /// The group of the infinite lattice, which names each k, and that of the cluster.
    of_lattice: Embedding,
    of_cluster: Embedding,
    /// The allowed k: dual to the given cell, and exactly, dual to the default one.
    momenta: Vec<[f64; 3]>,
    exact: Vec<Wavevector>,
    /// The same for each modulo the reciprocal lattice.
    classes: Vec<Wavevector>,
}

/// The subgroup of some cosets, with all translations.
fn subgroup(cosets: &'static Cosets, members: &[usize]) -> Result<Embedding> {
    let operations = members.iter().map(|&g| cosets.all[g].operation);
    Embedding::with_operations(cosets, &operations.collect_vec())
}

impl<'a> Sectors<'a> {
    fn new(motif: &Motif, members: &'a [usize], momenta: Vec<[f64; 3]>) -> Result<Self> {
        let cosets = motif.group().cosets;
        // With N cells, each k is a multiple of 1/N.
        let cells = momenta.len() as i64;
        let fraction = |x: f64| Rational::new((x * cells as f64).round() as i64, cells);
        let mut exact = Vec::new();
        for k in &momenta {
            exact.push(Wavevector::new(k.map(fraction))?.rebased(&motif.crystal.cell.basis)?);
        }
        let all_members = motif.cosets.iter().map(|&(g, _)| g).collect_vec();
        Ok(Self {
            cosets,
            members,
            of_lattice: subgroup(cosets, &all_members)?,
            of_cluster: subgroup(cosets, members)?,
            momenta,
            classes: exact.iter().map(|k| k.class(cosets.cell())).collect(),
            exact,
        })
    }

    /// The first momentum in the star of one.
    fn first_of_star(&self, index: usize) -> usize {
        let arm = |&g: &usize| {
            self.cosets
                .image(g, &self.exact[index])
                .class(self.cosets.cell())
        };
        let arms = self.members.iter().map(arm).collect_vec();
        self.classes
            .iter()
            .position(|class| arms.contains(class))
            .unwrap_or(index)
    }

    /// One momentum with its little group and its irreps.
    fn momentum(&self, index: usize) -> Result<Momentum> {
        let k = &self.exact[index];
        let little_group_in =
            |group: &Embedding| LittleGroup::new(group.subgroup, group.wavevector(k)?, false);
        let little = little_group_in(&self.of_cluster)?;

        // Each element of the little group is one of the crystal's cosets and a translation. They
        // are listed in the crystal's order, with the translation's phase taken out of the
        // characters.
        let in_crystal = |element: usize| self.of_cluster.images[little.members[element]];
        let elements = (0..little.members.len())
            .sorted_by_key(|&element| in_crystal(element).coset)
            .collect_vec();
        let mut irreps = Vec::new();
        for irrep in &little.irreps {
            let character = |&element: &usize| {
                let phase = in_crystal(element).phase(k, false);
                tidy_complex(irrep.matrices[element].trace() * phase.conj())
            };
            irreps.push((
                irrep.label.clone(),
                elements.iter().map(character).collect(),
            ));
        }
        let place = |&element: &usize| {
            self.members
                .iter()
                .position(|&g| g == in_crystal(element).coset)
        };
        Ok(Momentum {
            k: self.momenta[index],
            label: little_group_in(&self.of_lattice)?.name,
            star: self.first_of_star(index),
            little_group: self.of_cluster.subgroup.point_group(&little.members),
            turns: elements.iter().filter_map(place).collect(),
            irreps,
        })
    }
}

#[test]
fn the_sectors_hold_each_state_of_one_particle_once() {
    use std::f64::consts::TAU;
    for (name, matrix) in [
        ("kagome", vec![vec![2, 2], vec![-2, 4]]),
        ("honeycomb", vec![vec![3, 1], vec![-1, 4]]),
        ("hcp", vec![vec![2, 0, 0], vec![0, 2, 0], vec![0, 0, 3]]),
    ] {
        let sites = Sites {
            structure: seitz_symmetry::Structure::named(name).unwrap(),
            symprec: None,
        };
        let found = ClusterSymmetry::of(&sites, &matrix, &Context::serial()).unwrap();
        for Momentum {
            k, turns, irreps, ..
        } in &found.momenta
        {
            let trace = |&turn: &usize| {
                let fixed_sites = |shift: &[u32]| {
                    found.turns[turn]
                        .1
                        .iter()
                        .zip(0..)
                        .filter(|(image, site)| shift[**image as usize] == *site)
                        .count()
                };
                let waves = found.translations.iter().map(|(t, shift)| {
                    Complex64::cis(TAU * fixed::dot(k, &t.map(|n| n as f64)))
                        * fixed_sites(shift) as f64
                });
                waves.sum::<Complex64>() / found.translations.len() as f64
            };
            let count = |own: &[Complex64]| {
                turns
                    .iter()
                    .zip(own)
                    .map(|(turn, z)| z.conj() * trace(turn))
                    .sum::<Complex64>()
                    / turns.len() as f64
            };
            assert!(
                irreps
                    .iter()
                    .all(|(_, own)| (count(own) - count(own).re.round().abs()).norm() < 1e-9),
                "{name} {k:?}"
            );
            let states: f64 = irreps.iter().map(|(_, own)| (own[0] * count(own)).re).sum();
            assert_eq!(states.round() as usize, sites.structure.positions.len());
        }
    }
}
