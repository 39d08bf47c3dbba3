//! A cluster's symmetry, as exact diagonalisation needs it: permutations of its sites, momenta and characters.

use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::supercell::Supercell;
use seitz_math::{Complex64, Rational};
use seitz_representations::internal::{Cosets, Embedding, Motif};
use seitz_representations::{KBasis, KInput, LittleGroup, Wavevector};
use seitz_symmetry::{AnySetting, Operation, Sites};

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
    /// The symbol of the turns that keep it, and their places.
    pub little_group: &'static str,
    pub turns: Vec<usize>,
    /// Each irrep's label, and its character for each of those turns.
    pub irreps: Vec<(String, Vec<Complex64>)>,
}

/// The sites are numbered as in [`Graph`](crate::Graph), and a permutation lists where each goes.
#[derive(Clone, Debug)]
pub struct ClusterSymmetry {
    /// Each with its lattice vector. In the sector of k, the translation t has the eigenvalue exp(−2πi k·t).
    pub translations: Vec<([i64; 3], Vec<u32>)>,
    /// One operation for each element of the point group.
    pub turns: Vec<(Operation, Vec<u32>)>,
    pub momenta: Vec<Momentum>,
}

/// The equivalent of k that is nearest to Γ. `reciprocal` is a reduced basis, in the given one's terms and as vectors.
fn in_first_zone(k: [f64; 3], dimension: usize, [steps, vectors]: &[Matrix<f64>; 2]) -> [f64; 3] {
    let reduced = fixed::row_times(&k, &fixed::inverse(steps)).map(|x| x - x.floor());
    let corners = iproduct!(0..2, 0..2, 0..2)
        .map(<[u8; 3]>::from)
        .filter(|corner| corner[dimension..].iter().all(|&n| n == 0));
    let near = corners.map(|corner| fixed::subtract(&reduced, &corner.map(f64::from)));
    // Rounded, so that the first of a face's images is taken.
    let nearest = near.min_by_key(|x| {
        (1e9 * fixed::norm(&fixed::row_times(x, vectors)) / fixed::norm(&vectors[0])).round() as i64
    });
    fixed::row_times(&nearest.unwrap_or(k), steps).map(|x| x + 0.0)
}

impl ClusterSymmetry {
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
        let sites = iproduct!(supercell.cells()?, 0..atoms)
            .map(|(cell, atom)| (atom, cell))
            .collect_vec();
        let found = motif.permutations(&supercell.matrix, &sites);
        let cosets = motif.group().cosets;
        let cell = motif.crystal.cell;
        let subgroup = |members: Vec<usize>| -> Result<Embedding> {
            let operations = members
                .iter()
                .map(|&g| cosets.all[g].operation)
                .collect_vec();
            let (group, transform) =
                AnySetting::new(&cosets.group.cell(), &operations)?.identify()?;
            Embedding::new(cosets, Cosets::of(group), transform)
        };
        let members = found.turns.iter().map(|(g, _)| *g).collect_vec();
        let whole = subgroup(motif.cosets.iter().map(|(g, _)| *g).collect())?;
        let own = subgroup(members.clone())?;
        let exact = |k: &[f64; 3]| {
            Wavevector::new(k.map(|x| {
                Rational::new(
                    (x * supercell.size() as f64).round() as i64,
                    supercell.size() as i64,
                )
            }))?
            .rebased(&cell.basis)
        };
        let reduced = seitz_math::reduce::minkowski(&lattice.reciprocal())?;
        let reciprocal = [
            fixed::padded(&seitz_math::rows::floats(&reduced.transform)),
            fixed::padded(&reduced.basis),
        ];
        let allowed = supercell
            .allowed_k()?
            .into_iter()
            .map(|k| in_first_zone(k, lattice.dimension(), &reciprocal))
            .collect_vec();
        let classes: Vec<_> = allowed
            .iter()
            .map(|k| exact(k).map(|k| k.class(cosets.cell())))
            .try_collect()?;
        let momentum = |at: usize| {
            let k = exact(&allowed[at])?;
            let little = LittleGroup::new(own.subgroup, own.wavevector(&k)?, false)?;
            let images = little
                .members
                .iter()
                .map(|&g| own.images[g])
                .enumerate()
                .sorted_by_key(|(_, image)| image.coset)
                .collect_vec();
            let characters = |irrep: &seitz_representations::Irrep| {
                images
                    .iter()
                    .map(|(place, image)| {
                        seitz_representations::internal::tidy_complex(
                            irrep.matrices[*place].trace() * image.phase(&k, false).conj(),
                        )
                    })
                    .collect()
            };
            let arms = members
                .iter()
                .map(|&g| cosets.image(g, &k).class(cosets.cell()))
                .collect_vec();
            Ok(Momentum {
                k: allowed[at],
                label: LittleGroup::new(whole.subgroup, whole.wavevector(&k)?, false)?.name,
                star: classes
                    .iter()
                    .position(|class| arms.contains(class))
                    .unwrap_or(at),
                little_group: own.subgroup.point_group(&little.members),
                turns: images
                    .iter()
                    .filter_map(|(_, image)| members.iter().position(|&g| g == image.coset))
                    .collect(),
                irreps: little
                    .irreps
                    .iter()
                    .map(|irrep| (irrep.label.clone(), characters(irrep)))
                    .collect(),
            })
        };
        let momenta = context.map(allowed.len(), momentum)?;
        let in_cell = |twelfths: [i64; 3]| {
            fixed::times_column(&cell.basis, &twelfths.map(|n| Rational::new(n, 12)))
                .map(|n| n.to_integer())
        };
        let operations = cell
            .to_parent(members.iter().map(|&g| &cosets.all[g].operation))
            .into_iter()
            .flatten();
        Ok(Self {
            translations: found
                .translations
                .into_iter()
                .map(|(t, images)| (in_cell(t), images))
                .collect(),
            turns: operations
                .zip(found.turns)
                .map(|(operation, (_, images))| (operation, images))
                .collect(),
            momenta,
        })
    }
}

/// The stars of some k, which are coefficients or the labels of points, in the basis dual to the lattice.
pub fn stars(given: &Sites, points: &[KInput], context: &Context) -> Result<Vec<[Rational; 3]>> {
    let motif = Motif::new(given, context)?;
    let group = motif.group();
    let back = fixed::inverse(&motif.crystal.cell.basis);
    let star = |point: &KInput| {
        let padded = match point {
            KInput::First(k) if k.len() == given.structure.lattice.dimension() => {
                &KInput::First(fixed::padded_vector::<_, 3>(k).into())
            }
            other => other,
        };
        let k = group.wavevector(padded, KBasis::Cell, context)?;
        let arms: Vec<_> = motif
            .cosets
            .iter()
            .map(|(g, _)| {
                group
                    .cosets
                    .image(*g, &k)
                    .rebased(&back)
                    .map(|arm| arm.fractions())
            })
            .try_collect()?;
        let is_flat = arms[0][given.structure.lattice.dimension()..]
            .iter()
            .all(|x| to_float(*x).fract() == 0.0);
        ensure!(
            is_flat,
            "it lies outside the lattice's own dimensions; give its coefficients"
        );
        Ok(arms)
    };
    Ok(points
        .iter()
        .enumerate()
        .map(|(at, point)| star(point).at_item(at))
        .flatten_ok()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .unique()
        .collect())
}

/// Whether a supercell allows all these k.
pub fn allows(matrix: &[Vec<i64>], points: &[[Rational; 3]]) -> bool {
    let is_whole = |(row, k): (&Vec<i64>, &[Rational; 3])| {
        row.iter()
            .zip(k)
            .map(|(&n, x)| x * (n % x.denom()))
            .map(|x| x.fract())
            .sum::<Rational>()
            .is_integer()
    };
    iproduct!(matrix, points).all(is_whole)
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
