//! The irreps and corepresentations of a site's group.

use crate::sites::Site;
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::groups::{Element, Embedding};
use seitz_representations::point_groups::mulliken;
use seitz_representations::rounding::{NEGLIGIBLE, is_negligible};
use seitz_representations::{LittleGroup, Wavevector};
use seitz_symmetry::Rotation;
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

/// A label, and the character of each coset: 0 unless it is unitary and keeps the site.
pub type SiteIrrep = (String, Vec<Complex64>);

/// Whether two characters differ only by rounding.
pub fn are_same(first: &[Complex64], second: &[Complex64]) -> bool {
    first.iter().zip(second).all(|(a, b)| is_negligible(a - b))
}

/// All that the irreps of a site's unitary group depend on.
#[derive(PartialEq, Eq, Hash)]
struct SiteType {
    rotations: Vec<Rotation>,
    primitive_cell: Matrix<i64>,
    has_hexagonal_axes: bool,
    spinor: bool,
}

/// An irrep of a site's unitary group.
#[derive(Clone)]
struct UnitaryIrrep {
    label: String,
    /// One for each unitary member.
    characters: Vec<Complex64>,
}

impl Site {
    /// Its irreps or, if it has antiunitary operations, its corepresentations. A corepresentation
    /// that holds two irreps bears both their labels.
    pub fn irreps(&self) -> Result<Vec<SiteIrrep>> {
        let irreps = self.unitary_irreps()?;
        let antiunitary = &self.members[self.unitary().len()..];
        let Some(a) = antiunitary.first() else {
            return Ok(irreps);
        };
        let mut corepresentations = Vec::new();
        for (place, (label, character)) in irreps.iter().enumerate() {
            if self.stays_irreducible(character, antiunitary) {
                corepresentations.push((label.clone(), character.clone()));
                continue;
            }
            // Otherwise it is joined with its image under a, which may be itself. If that came
            // earlier, the pair is listed already.
            let image = (0..character.len())
                .map(|g| self.value_at(a.coset, character, g))
                .collect_vec();
            if let Some((partner, _)) = irreps[place..]
                .iter()
                .find(|(_, other)| are_same(other, &image))
            {
                let joined = format!("{label}{}", partner.trim_start_matches('-'));
                let sum = character.iter().zip(image).map(|(a, b)| a + b).collect();
                corepresentations.push((joined, sum));
            }
        }
        Ok(corepresentations)
    }

    /// Herring's test: an irrep is a corepresentation by itself if Σ χ(a²) over the antiunitary
    /// members is positive.
    fn stays_irreducible(&self, character: &[Complex64], antiunitary: &[Element]) -> bool {
        let on_square = |&a: &Element| self.value(character, self.cosets.times(a, a)).re;
        antiunitary.iter().map(on_square).sum::<f64>() > NEGLIGIBLE
    }

    /// The irreps of the unitary members. Naming a group takes far longer than the rest, and few
    /// types of site occur, so each type is computed once.
    fn unitary_irreps(&self) -> Result<Vec<SiteIrrep>> {
        static KNOWN: LazyLock<Mutex<HashMap<SiteType, Vec<UnitaryIrrep>>>> =
            LazyLock::new(Mutex::default);
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let cosets = self.cosets;
        let site_type = SiteType {
            rotations: self
                .unitary()
                .iter()
                .map(|g| cosets.all[g.coset].operation.rotation)
                .collect(),
            primitive_cell: *cosets.cell(),
            has_hexagonal_axes: cosets.axes != fixed::identity(),
            spinor: self.spinor,
        };
        // The lock is not held while the irreps are computed.
        let remembered = known().get(&site_type).cloned();
        let irreps = match remembered {
            Some(irreps) => irreps,
            None => {
                let computed = self.irreps_of_symmorphic_group()?;
                known().entry(site_type).or_insert(computed).clone()
            }
        };

        let on_all_cosets = |irrep: UnitaryIrrep| {
            let mut character = vec![Complex64::ZERO; cosets.count()];
            for (g, value) in self.unitary().iter().zip(irrep.characters) {
                character[g.coset] = value;
            }
            (irrep.label, character)
        };
        Ok(irreps.into_iter().map(on_all_cosets).collect())
    }

    /// The unitary members and the lattice make a symmorphic space group, whose irreps at Γ are
    /// theirs. Single-valued ones get Mulliken's labels.
    fn irreps_of_symmorphic_group(&self) -> Result<Vec<UnitaryIrrep>> {
        let operations = self
            .unitary()
            .iter()
            .map(|g| self.cosets.shifted(g.coset, &g.shift));
        let embedding = Embedding::with_operations(self.cosets, &operations.collect_vec())?;
        let at_gamma = LittleGroup::new(embedding.subgroup, Wavevector::ZERO, self.spinor)?;
        let labels = if self.spinor {
            at_gamma
                .irreps
                .iter()
                .map(|irrep| irrep.label.clone())
                .collect()
        } else {
            mulliken(&at_gamma)
        };
        // The symmorphic group's cosets, in the order of the members that they are.
        let images = &embedding.images;
        let order = (0..images.len())
            .sorted_by_key(|&g| images[g].coset)
            .collect_vec();
        let mut irreps = Vec::new();
        for (irrep, label) in at_gamma.irreps.iter().zip(labels) {
            let character = |&g: &usize| {
                irrep.matrices[g].trace() * images[g].phase(&Wavevector::ZERO, self.spinor)
            };
            let characters = order.iter().map(character).collect();
            irreps.push(UnitaryIrrep { label, characters });
        }
        Ok(irreps)
    }
}
