//! Which cell of a parent a distorted structure has, and which of its atoms is which.
//!
//! Each supercell of the parent with nearly the right shape is tried, with each origin that puts
//! one atom of the rarest species on a like one. Every atom then belongs to the nearest like atom
//! of the parent. The pairing with the least displacement is taken.

use crate::action::{Action, drop_moments};
use crate::cells::StrainedCell;
use crate::field::{Field, MAX_ATOMS, Superlattice, length, longest, remove_mean};
use itertools::Itertools;
use seitz_base::{Context, Error, Result, bail, ensure};
use seitz_math::Rational;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::groups::{Cosets, Embedding};
use seitz_symmetry::{AnySetting, Operation, Sites, SpaceGroup, Structure};
use seitz_tables::direct_sum;
use std::collections::HashMap;

/// The most primitive cells of the parent in the distorted structure's.
const MAX_CELLS: usize = 256;
/// The most strain that may be allowed. Beyond it nearly any two lattices can be matched.
const MAX_STRAIN: f64 = 0.35;
/// Distortions whose amplitudes differ by less than this tie, in Å.
const SAME_AMPLITUDE: f64 = 1e-6;

/// How far a distorted structure may be from its parent.
#[derive(Clone, Copy, Debug)]
pub struct Leeway {
    /// The largest principal strain.
    pub strain: f64,
    /// The largest displacement of an atom, in Å.
    pub distance: f64,
}

impl Leeway {
    /// Enough for displacive transitions, in which no bonds are broken.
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
    /// The displacements, on the subgroup's lattice.
    pub(crate) field: Field,
}

/// An atom of the distorted structure.
struct Atom<'a> {
    /// Fractional, in the distorted structure's reduced cell.
    position: [f64; 3],
    /// The parent's atoms of its species.
    alike: &'a [usize],
}

/// `3 O + Sr + Ti`. A count comes first, since a mixed species ends with a number itself.
fn formula(counts: &HashMap<&String, usize>) -> String {
    direct_sum(counts.iter().sorted().map(|(name, &count)| (name, count)))
}

impl Action {
    /// Finds the cell and the pairing of atoms with the least displacement, and among those the
    /// least strain. Moments are left out, with a warning.
    pub fn pair(&self, mut distorted: Sites, leeway: Leeway, context: &Context) -> Result<Pairing> {
        ensure!(
            leeway.strain > 0.0 && leeway.strain <= MAX_STRAIN,
            "the strain that is allowed must be above 0, and {MAX_STRAIN} at most"
        );
        drop_moments(&mut distorted, context);
        let symmetry = distorted.space_group(context)?;
        let (cell, field) = self.nearest_distortion(&symmetry.primitive, leeway.strain, context)?;
        let farthest = longest(&field);
        ensure!(
            farthest <= leeway.distance,
            "the structures lie too far apart: an atom moves by {farthest:.3} Å, and {} Å is allowed",
            leeway.distance
        );

        let embedding = self.symmetry_left_by(&cell, &field, distorted.reach()?)?;
        let own_order = SpaceGroup::numbered(symmetry.number).map_or(1, |group| group.cosets.len());
        ensure!(
            embedding.subgroup.count() >= own_order,
            "the structures are no group and subgroup: the distorted one has {}, and shares only {} \
             with the parent's {}",
            symmetry.name(),
            embedding.subgroup.group,
            self.crystal.group
        );
        Ok(Pairing {
            embedding,
            strain: cell.strain,
            field,
        })
    }

    /// The supercell and the displacements that come nearest to a primitive structure.
    fn nearest_distortion(
        &self,
        distorted: &Structure,
        max_strain: f64,
        context: &Context,
    ) -> Result<(StrainedCell, Field)> {
        let size = self.cells_for_composition(distorted)?;
        let reduced = fixed::padded(&distorted.lattice.reduced()?.basis);
        let cells = self.cells_like(&reduced, size, max_strain)?;
        if cells.is_empty() {
            let needed = match self.cells_like(&reduced, size, MAX_STRAIN)?.first() {
                Some(cell) => format!("{:.3}", cell.largest_strain),
                None => format!("more than {MAX_STRAIN}"),
            };
            bail!(
                "the cells lie too far apart: the strain is {needed}, and {max_strain} is allowed"
            );
        }

        let atoms_of_species = (0..self.crystal.atoms.len())
            .into_group_map_by(|&atom| &self.crystal.orbit_of(atom).species);
        let mut atoms = Vec::new();
        for (position, species) in distorted.positions.iter().zip(&distorted.species) {
            let cartesian = fixed::padded_vector(&distorted.lattice.cartesian(position));
            atoms.push(Atom {
                position: fixed::row_times(&cartesian, &fixed::inverse(&reduced)),
                alike: &atoms_of_species[species],
            });
        }
        // The first atom fixes the origin, and the rarest species leaves the fewest choices.
        atoms.sort_by_key(|atom| atom.alike.len());

        let fields = context.map(cells.len(), |n| {
            context.check_cancelled()?;
            self.least_displacements(&cells[n], &atoms)
        })?;
        let mut best: Option<(StrainedCell, Field)> = None;
        for (cell, field) in cells.into_iter().zip(fields) {
            let least = best
                .as_ref()
                .map_or(f64::INFINITY, |(_, field)| length(field));
            if let Some(field) = field.filter(|field| length(field) < least - SAME_AMPLITUDE) {
                best = Some((cell, field));
            }
        }
        best.ok_or_else(|| {
            Error::new(
                "the structures lie too far apart: in no cell is each distorted atom nearest to a \
                 parent atom of its own",
            )
        })
    }

    /// How many of the parent's primitive cells have the atoms of a primitive structure.
    fn cells_for_composition(&self, distorted: &Structure) -> Result<usize> {
        let parent_atoms = self.crystal.atoms.len();
        let child_atoms = distorted.species.len();
        let in_parent = (0..parent_atoms).counts_by(|atom| &self.crystal.orbit_of(atom).species);
        let in_child = distorted.species.iter().counts();
        let has_same_share = |(species, count): (&&String, &usize)| {
            in_child
                .get(species)
                .is_some_and(|n| n * parent_atoms == count * child_atoms)
        };
        let parent = formula(&in_parent);
        let child = formula(&in_child);
        ensure!(
            in_parent.len() == in_child.len() && in_parent.iter().all(has_same_share),
            "the structures differ in composition: their primitive cells hold {parent} and {child}"
        );
        ensure!(
            child_atoms.is_multiple_of(parent_atoms),
            "the structures are no group and subgroup: the distorted one's primitive cell, {child}, \
             is no multiple of the parent's, {parent}"
        );
        let cells = child_atoms / parent_atoms;
        ensure!(
            cells <= MAX_CELLS && child_atoms <= MAX_ATOMS,
            "the distorted cell is past the limits of {MAX_CELLS} cells and {MAX_ATOMS} atoms"
        );
        Ok(cells)
    }

    /// The least displacements in one supercell, over all origins that pair the atoms one to one.
    fn least_displacements(&self, cell: &StrainedCell, atoms: &[Atom]) -> Result<Option<Field>> {
        let lattice = Superlattice::new(self, &cell.lattice)?;
        let basis = fixed::map(&cell.lattice, |n| n as f64 / 12.0);
        let positions = atoms
            .iter()
            .map(|atom| fixed::row_times(&atom.position, &basis))
            .collect_vec();
        let to_fractional = fixed::inverse(&self.crystal.vectors);

        let mut fields = Vec::new();
        for &anchor in atoms[0].alike {
            let mut origin = fixed::subtract(&self.crystal.atoms[anchor], &positions[0]);
            let mut one_to_one = None;
            // The first origin is off by the anchor's own displacement. The second is corrected by
            // the mean displacement, and may pair the atoms better.
            for _ in 0..2 {
                let (mut field, is_one_to_one) =
                    self.displacements(&lattice, atoms, &positions, &origin);
                let mean = remove_mean(&mut field);
                origin = fixed::subtract(&origin, &fixed::row_times(&mean, &to_fractional));
                if is_one_to_one {
                    one_to_one = Some(field);
                }
            }
            fields.extend(one_to_one);
        }
        Ok(fields
            .into_iter()
            .min_by_key(|field| (length(field) / SAME_AMPLITUDE).round() as i64))
    }

    /// The displacement of each atom from the nearest like site, and whether no two share a site.
    /// The atoms stand at `positions` plus `origin`, in the parent's default cell.
    fn displacements(
        &self,
        lattice: &Superlattice,
        atoms: &[Atom],
        positions: &[[f64; 3]],
        origin: &[f64; 3],
    ) -> (Field, bool) {
        let mut field = lattice.zeros();
        let mut is_taken = vec![false; atoms.len()];
        for (atom, position) in atoms.iter().zip(positions) {
            let (site, u) = self.nearest_site(lattice, &fixed::add(position, origin), atom.alike);
            // A shared site adds up, so that the mean displacement stays right.
            for axis in 0..3 {
                field[3 * site + axis] += u[axis];
            }
            is_taken[site] = true;
        }
        (field, !is_taken.contains(&false))
    }

    /// The copy of any of some atoms that is nearest to a point, and the Cartesian vector from it.
    fn nearest_site(
        &self,
        lattice: &Superlattice,
        point: &[f64; 3],
        atoms: &[usize],
    ) -> (usize, [f64; 3]) {
        let nearest_copy = |&atom: &usize| {
            let (translation, u) = self
                .crystal
                .nearest(&fixed::subtract(point, &self.crystal.atoms[atom]));
            (atom, translation, u)
        };
        let (atom, translation, u) = (atoms.iter().map(nearest_copy))
            .min_by(|(.., a), (.., b)| fixed::dot(a, a).total_cmp(&fixed::dot(b, b)))
            .expect("the parent has every species");
        (lattice.site(&translation, atom), u)
    }

    /// The subgroup that keeps a supercell, its strain and its displacements, to within `symprec`.
    fn symmetry_left_by(
        &self,
        cell: &StrainedCell,
        field: &Field,
        symprec: f64,
    ) -> Result<Embedding> {
        let lattice = Superlattice::new(self, &cell.lattice)?;
        let mut operations = Vec::<Operation>::new();
        for g in (0..self.cosets.count()).filter(|&g| self.keeps_cell(g, cell, &lattice, symprec)) {
            if let Some(t) = lattice
                .cells
                .iter()
                .find(|t| lattice.keeps(g, t, field, symprec))
            {
                operations.push(self.cosets.shifted(g, t));
            }
        }
        let vectors = fixed::map(&cell.lattice, |n| Rational::new(n, 12));
        // The operations fail to close where some only just pass the tolerance.
        let Ok((subgroup, transform)) =
            AnySetting::new(&vectors, &operations).and_then(|found| found.identify())
        else {
            bail!("the distortion is as small as symprec, so its group is unclear; lower symprec")
        };
        Embedding::new(self.cosets, Cosets::of(subgroup), transform)
    }

    /// Whether the coset g keeps a superlattice, and its strain so nearly that no vector of the
    /// cell moves by more than `symprec`.
    fn keeps_cell(
        &self,
        g: usize,
        cell: &StrainedCell,
        lattice: &Superlattice,
        symprec: f64,
    ) -> bool {
        let rotation = &self.cosets.all[g].operation.rotation;
        let rotated_strain = self.rotated_strain(g, &cell.strain);
        cell.lattice.iter().all(|t| {
            let vector = self.cartesian(t);
            let change = fixed::subtract(
                &fixed::row_times(&vector, &rotated_strain),
                &fixed::row_times(&vector, &cell.strain),
            );
            lattice.cell_at(&fixed::times_column(rotation, t)) == 0
                && fixed::norm(&change) <= symprec
        })
    }
}
