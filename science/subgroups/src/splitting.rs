//! What becomes of a Wyckoff position in a subgroup.

use itertools::{Itertools, iproduct};
use seitz_base::Result;
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_representations::internal::Embedding;
use seitz_symmetry::{Locus, Wyckoff, centrings};
use std::collections::HashSet;

const MAX_CELLS: usize = 64;

/// One orbit of the subgroup.
#[derive(Clone, Debug)]
pub struct Part {
    pub position: &'static Wyckoff,
    /// One of its points in the subgroup's default cell, in terms of the x, y and z of the group's position.
    pub point: Locus,
}

/// The subgroup's orbits that one of the group's positions falls into.
pub fn splitting(embedding: &Embedding, position: &Wyckoff) -> Result<Vec<Part>> {
    embedding.require_cells(MAX_CELLS)?;
    let group = embedding.group.group;
    let subgroup = embedding.subgroup.group;
    let into = embedding.transform.inverse();
    let lattice = centrings(
        &group
            .cell()
            .map(|vector| fixed::times_column(&into.basis, &vector)),
        4 * MAX_CELLS,
    )?;
    let images = group
        .cosets
        .iter()
        .map(|g| position.first.moved(g).carried(&into))
        .collect_vec();
    let own_centrings = subgroup.centrings();
    let mut seen = HashSet::new();
    let mut parts = Vec::new();
    for point in iproduct!(&images, &lattice).map(|(image, shift)| image.shifted(shift).wrapped()) {
        if !seen.contains(&point) {
            let orbit = point.orbit(&subgroup.cosets, &own_centrings);
            parts.push(Part {
                position: subgroup.wyckoff_of(&point.generic_point().map(to_float), orbit.len())?,
                point,
            });
            seen.extend(orbit);
        }
    }
    parts.sort_by_key(|part| (part.position.multiplicity, part.position.letter));
    Ok(parts)
}

#[test]
fn no_point_is_lost_in_a_subgroup() {
    use seitz_representations::internal::Cosets;
    for group in (2..=230)
        .step_by(7)
        .filter_map(seitz_symmetry::SpaceGroup::numbered)
    {
        for (found, position) in iproduct!(
            crate::maximal(group, 3).unwrap(),
            group.wyckoff_positions().unwrap()
        ) {
            let embedding =
                Embedding::new(Cosets::of(group), Cosets::of(found.group), found.transform)
                    .unwrap();
            let points: usize = splitting(&embedding, position)
                .unwrap()
                .iter()
                .map(|part| part.position.multiplicity)
                .sum();
            let volume = fixed::determinant(&found.transform.basis);
            assert_eq!(
                volume * position.multiplicity as i64,
                (points as i64).into(),
                "{group} {position}"
            );
        }
    }
}
