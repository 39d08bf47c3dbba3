//! Which cell of a parent a distorted structure has, and which of its atoms is which.

use crate::Action;
use crate::field::{Field, MAX_ATOMS, Patch, centre, length, vectors};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, bail, ensure};
use seitz_math::Rational;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::internal::{Cosets, Embedding};
use seitz_symmetry::{AnySetting, Sites, SpaceGroup, Structure};

/// The most primitive cells of the parent in the distorted structure's.
const MAX_CELLS: usize = 256;

/// How far a distorted structure may be from its parent.
#[derive(Clone, Copy, Debug)]
pub struct Leeway {
    /// The largest principal strain.
    pub strain: f64,
    /// The largest displacement of an atom, in Å.
    pub distance: f64,
}

impl Leeway {
    pub const USUAL: Self = Self {
        strain: 0.15,
        distance: 1.0,
    };
}

/// A distorted structure as displacements and a strain of its parent.
pub struct Pairing {
    /// The distorted structure's group in the parent's.
    pub embedding: Embedding,
    /// In the parent's Cartesian frame.
    pub strain: Matrix<f64>,
    pub(crate) field: Field,
}

/// The distorted structure's reduced primitive cell, as a cell of the parent.
struct Cell {
    /// Its vectors as rows, in twelfths.
    lattice: Matrix<i64>,
    strain: Matrix<f64>,
    largest_strain: f64,
}

fn require_same_composition(action: &Action, distorted: &Structure) -> Result<usize> {
    let own = (0..action.crystal.atoms.len())
        .map(|atom| &action.crystal.orbit_of(atom).species)
        .counts();
    let other = distorted.species.iter().counts();
    let atoms = [action.crystal.atoms.len(), distorted.species.len()];
    let [parent, child] = [&own, &other].map(|counts| {
        counts
            .iter()
            .sorted()
            .map(|(name, count)| format!("{name}{count}"))
            .join(" ")
    });
    let is_alike = own.len() == other.len()
        && own.iter().all(|(name, count)| {
            other
                .get(name)
                .is_some_and(|n| n * atoms[0] == count * atoms[1])
        });
    ensure!(
        is_alike,
        "the structures differ in composition: their primitive cells hold {parent} and {child}"
    );
    ensure!(
        atoms[1].is_multiple_of(atoms[0]),
        "the structures are no group and subgroup: the distorted one's primitive cell, {child}, is no multiple of the parent's, {parent}"
    );
    let cells = atoms[1] / atoms[0];
    ensure!(
        cells <= MAX_CELLS && atoms[1] <= MAX_ATOMS,
        "the distorted cell is past the limits of {MAX_CELLS} cells and {MAX_ATOMS} atoms"
    );
    Ok(cells)
}

impl Action {
    /// The cells of `count` primitive ones that a rotation and a strain up to `most` take to `wanted`; one of each class.
    fn cells_like(&self, wanted: &Matrix<f64>, count: usize, most: f64) -> Result<Vec<Cell>> {
        let crystal = &self.crystal;
        let cartesian = |twelfths: &[i64; 3]| {
            fixed::row_times(&twelfths.map(|n| n as f64 / 12.0), &crystal.vectors)
        };
        let fits = |own: &[f64; 3], other: &[f64; 3]| {
            (fixed::norm(other) / fixed::norm(own) - 1.0).abs() <= most
        };
        let reach = fixed::norm(&wanted[2]) / (1.0 - most);
        let steps = fixed::transpose(&fixed::inverse(&crystal.reduced.map(|row| cartesian(&row))))
            .map(|dual| (reach * fixed::norm(&dual)) as i64);
        ensure!(
            steps.iter().map(|&n| n as f64).product::<f64>() < 1e6,
            "the distorted cell is far longer than any cell of the parent"
        );
        let all = iproduct!(
            -steps[0]..=steps[0],
            -steps[1]..=steps[1],
            -steps[2]..=steps[2]
        );
        let all = all
            .map(|n| fixed::row_times(&n.into(), &crystal.reduced))
            .map(|t| (t, cartesian(&t)))
            .collect_vec();
        let [first, second, third] = wanted.map(|row| {
            all.iter()
                .filter(|(_, own)| fits(own, &row))
                .copied()
                .collect_vec()
        });
        let at_angle = |a: &[f64; 3], b: &[f64; 3], i: usize, j: usize| {
            fits(&fixed::add(a, b), &fixed::add(&wanted[i], &wanted[j]))
                && fits(
                    &fixed::subtract(a, b),
                    &fixed::subtract(&wanted[i], &wanted[j]),
                )
        };
        let turns = crystal
            .group
            .cosets
            .iter()
            .map(|g| g.rotation)
            .filter(|w| fixed::determinant(w) > 0)
            .collect_vec();
        let is_first = |rows: &[[i64; 3]]| {
            turns.iter().all(|w| {
                rows.iter()
                    .map(|t| fixed::times_column(w, t))
                    .le(rows.iter().copied())
            })
        };
        let volume = count as i64 * fixed::determinant(&crystal.reduced).abs();
        let mut cells = Vec::new();
        let pairs = iproduct!(first.iter().filter(|a| is_first(&[a.0])), &second)
            .filter(|(a, b)| at_angle(&a.1, &b.1, 0, 1));
        for ((a, b), c) in iproduct!(pairs, &third) {
            let lattice = [a.0, b.0, c.0];
            let own = [a.1, b.1, c.1];
            if fixed::determinant(&lattice).abs() == volume
                && fixed::determinant(&own) * fixed::determinant(wanted) > 0.0
                && at_angle(&a.1, &c.1, 0, 2)
                && is_first(&lattice)
            {
                let change = fixed::multiply(&fixed::inverse(&own), wanted);
                let stretch =
                    CMatrix::from_fn(3, 3, |i, j| fixed::dot(&change[i], &change[j]).into())
                        .function(|x| x.sqrt() - 1.0)?;
                let largest_strain = stretch
                    .eigenvalues()?
                    .iter()
                    .fold(0.0, |most: f64, x| most.max(x.abs()));
                let strain = [0, 1, 2].map(|i| [0, 1, 2].map(|j| stretch[(i, j)].re));
                cells.extend((largest_strain <= most).then_some(Cell {
                    lattice,
                    strain,
                    largest_strain,
                }));
            }
        }
        cells.sort_by_key(|cell| (1e9 * cell.largest_strain) as i64);
        Ok(cells)
    }

    /// The displacements from the nearest like atoms, if each is nearest to another. `atoms` have default coordinates.
    fn displacements(
        &self,
        patch: &Patch,
        atoms: &[([f64; 3], &[usize])],
        mut offset: [f64; 3],
    ) -> Option<Field> {
        let crystal = &self.crystal;
        let mut outcome = None;
        // The first offset holds the anchor's own displacement, which the mean takes out.
        for _ in 0..2 {
            let mut field = patch.zeros();
            let mut is_taken = vec![false; atoms.len()];
            let mut sum = [0.0; 3];
            for (x, alike) in atoms {
                let gaps = alike.iter().map(|&atom| {
                    (
                        atom,
                        crystal.nearest(&fixed::subtract(
                            &fixed::add(x, &offset),
                            &crystal.atoms[atom],
                        )),
                    )
                });
                let (atom, (shift, u)) = gaps.min_by(|(_, (_, a)), (_, (_, b))| {
                    fixed::dot(a, a).total_cmp(&fixed::dot(b, b))
                })?;
                let site = patch.site(&shift, atom);
                field[3 * site..][..3].copy_from_slice(&u);
                (is_taken[site], sum) = (true, fixed::add(&sum, &u));
            }
            offset = fixed::subtract(
                &offset,
                &fixed::row_times(
                    &sum.map(|x| x / atoms.len() as f64),
                    &fixed::inverse(&crystal.vectors),
                ),
            );
            centre(&mut field);
            outcome = (!is_taken.contains(&false)).then_some(field).or(outcome);
        }
        outcome
    }

    /// The cell and the pairing of atoms with the least displacement, and among those the least strain.
    pub fn pair(&self, mut distorted: Sites, leeway: Leeway, context: &Context) -> Result<Pairing> {
        /// A refusal looks this far for the strain that would have done.
        const WIDEST: f64 = 0.35;
        /// Displacements that differ by less than this tie, in Å.
        const TIE: f64 = 1e-6;
        ensure!(
            leeway.strain > 0.0 && leeway.strain <= WIDEST,
            "the strain that is allowed must be above 0, and {WIDEST} at most"
        );
        distorted.structure.moments = None;
        let found = distorted.space_group(context)?;
        let child = &found.primitive;
        let crystal = &self.crystal;
        let count = require_same_composition(self, child)?;
        let reduced = fixed::padded(&child.lattice.reduced()?.basis);
        let cells = self.cells_like(&reduced, count, leeway.strain)?;
        if cells.is_empty() {
            let least = self
                .cells_like(&reduced, count, WIDEST)?
                .first()
                .map(|cell| format!("{:.3}", cell.largest_strain));
            let least = least.unwrap_or(format!("more than {WIDEST}"));
            bail!(
                "the cells lie too far apart: the strain is {least}, and {} is allowed",
                leeway.strain
            );
        }
        let alike = (0..crystal.atoms.len())
            .map(|atom| (&crystal.orbit_of(atom).species, atom))
            .into_group_map();
        let places = child.positions.iter().map(|x| {
            fixed::row_times(
                &fixed::padded_vector(&child.lattice.cartesian(x)),
                &fixed::inverse(&reduced),
            )
        });
        let places = places
            .zip(&child.species)
            .map(|(x, name)| (x, &alike[name][..]))
            .sorted_by_key(|(_, alike)| alike.len())
            .collect_vec();
        let best_in = |cell: &Cell| {
            let patch = Patch::new(self, &cell.lattice)?;
            let basis = fixed::map(&cell.lattice, |n| n as f64 / 12.0);
            let atoms = places
                .iter()
                .map(|&(x, alike)| (fixed::row_times(&x, &basis), alike))
                .collect_vec();
            let offsets = atoms[0]
                .1
                .iter()
                .map(|&atom| fixed::subtract(&crystal.atoms[atom], &atoms[0].0));
            context.check_cancelled()?;
            Ok(offsets
                .filter_map(|offset| self.displacements(&patch, &atoms, offset))
                .min_by_key(|field| (length(field) / TIE).round() as i64))
        };
        let tried = cells
            .iter()
            .zip(context.map_each(cells.iter().collect(), best_in)?)
            .filter_map(|(cell, field)| Some((cell, field?)));
        let Some((cell, field)) = tried.reduce(|best, other| {
            if length(&other.1) < length(&best.1) - TIE {
                other
            } else {
                best
            }
        }) else {
            bail!(
                "the structures lie too far apart: in no cell is each distorted atom nearest to a parent atom of its own"
            )
        };
        let farthest = vectors(&field).iter().map(fixed::norm).fold(0.0, f64::max);
        ensure!(
            farthest <= leeway.distance,
            "the structures lie too far apart: an atom moves by {farthest:.3} Å, and {} Å is allowed",
            leeway.distance
        );
        let embedding = self.symmetry_of(cell, &field, distorted.reach()?)?;
        let own = SpaceGroup::numbered(found.number).map_or(1, |group| group.cosets.len());
        ensure!(
            embedding.subgroup.count() >= own,
            "the structures are no group and subgroup: the distorted one has {}, and shares only {} with the parent's {}",
            found.name(),
            embedding.subgroup.group,
            crystal.group
        );
        Ok(Pairing {
            embedding,
            strain: cell.strain,
            field,
        })
    }

    /// What keeps a cell, its strain and its displacements, to within `symprec`.
    fn symmetry_of(&self, cell: &Cell, field: &Field, symprec: f64) -> Result<Embedding> {
        let patch = Patch::new(self, &cell.lattice)?;
        let cosets = self.cosets;
        let kept = |g: usize| {
            let w = &cosets.all[g].operation.rotation;
            let r = &self.rotations[g];
            let turned = fixed::multiply(&fixed::multiply(r, &cell.strain), &fixed::transpose(r));
            let keeps_vector = |t: &[i64; 3]| {
                let v = fixed::row_times(&t.map(|n| n as f64 / 12.0), &self.crystal.vectors);
                let gap = fixed::subtract(
                    &fixed::row_times(&v, &turned),
                    &fixed::row_times(&v, &cell.strain),
                );
                patch.site(&fixed::times_column(w, t), 0) == 0 && fixed::norm(&gap) <= symprec
            };
            cell.lattice.iter().all(keeps_vector).then_some(())?;
            patch
                .cells
                .iter()
                .find(|t| patch.keeps(g, t, field, symprec))
                .map(|t| cosets.shifted(g, t))
        };
        let lattice = fixed::map(&cell.lattice, |n| Rational::new(n, 12));
        let operations = (0..cosets.count()).filter_map(kept).collect_vec();
        let found = AnySetting::new(&lattice, &operations).and_then(|setting| setting.identify());
        let (subgroup, transform) = found.map_err(|_| {
            seitz_base::Error::new(
                "the distortion is as small as symprec, so its group is unclear; lower symprec",
            )
        })?;
        Embedding::new(cosets, Cosets::of(subgroup), transform)
    }
}
