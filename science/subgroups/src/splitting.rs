//! What becomes of a Wyckoff position in a subgroup.

use itertools::iproduct;
use seitz_base::Result;
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_representations::groups::Embedding;
use seitz_symmetry::{Locus, Wyckoff, centrings};
use std::collections::HashSet;

/// The most primitive cells of the group in the subgroup's primitive cell.
const MAX_CELLS: usize = 64;
/// A face-centred conventional cell holds four primitive ones.
const MAX_CENTRINGS: usize = 4;

/// One orbit of the subgroup.
#[derive(Clone, Debug)]
pub struct Part {
    /// The subgroup's Wyckoff position that it lies on.
    pub position: &'static Wyckoff,
    /// One of its points in the subgroup's default cell, in terms of the x, y and z of the group's
    /// position.
    pub point: Locus,
}

/// The subgroup's orbits that one of the group's positions falls into.
pub fn splitting(embedding: &Embedding, position: &Wyckoff) -> Result<Vec<Part>> {
    embedding.require_cells(MAX_CELLS)?;
    let group = embedding.group.group;
    let subgroup = embedding.subgroup.group;

    // The position's points in the subgroup's cell are its images under each coset, moved by each
    // of the group's translations that lies in that cell.
    let into_subgroup = embedding.transform.inverse();
    let primitive = group
        .cell()
        .map(|t| fixed::times_column(&into_subgroup.basis, &t));
    let translations = centrings(&primitive, MAX_CENTRINGS * MAX_CELLS)?;
    let images = (group.cosets.iter()).map(|g| position.first.moved(g).carried(&into_subgroup));

    let subgroup_centrings = subgroup.centrings();
    let mut seen = HashSet::new();
    let mut parts = Vec::new();
    for (image, translation) in iproduct!(images, &translations) {
        let point = image.shifted(translation).wrapped();
        if seen.contains(&point) {
            continue;
        }
        let orbit = point.orbit(&subgroup.cosets, &subgroup_centrings);
        let position = subgroup.wyckoff_of(&point.generic_point().map(to_float), orbit.len())?;
        parts.push(Part { position, point });
        seen.extend(orbit);
    }
    parts.sort_by_key(|part| (part.position.multiplicity, part.position.letter));
    Ok(parts)
}

#[test]
fn no_point_is_lost_in_a_subgroup() {
    use seitz_representations::groups::Cosets;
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
