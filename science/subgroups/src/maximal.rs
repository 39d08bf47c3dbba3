//! Maximal subgroups. Each loses only rotations or only translations (Hermann 1929).

use crate::klassengleich::{Klassengleich, Presentation};
use crate::modular::is_prime;
use crate::translationengleich::{PointSubgroup, PointSubgroups};
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_math::{Rational, fixed};
use seitz_representations::groups::Cosets;
use seitz_symmetry::{AnySetting, SpaceGroup, Transform};
use std::cmp::Reverse;

/// P1 has about ten thousand classes up to here.
const MAX_INDEX: usize = 50;
/// A cubic lattice has maximal sublattices only of index 2, 4 and p³, so it may go up to 11³.
const MAX_CUBIC_INDEX: usize = 1331;
const FIRST_CUBIC_GROUP: i32 = 195;

/// One of a class of conjugate maximal subgroups.
#[derive(Clone, Debug)]
pub struct Maximal {
    /// Its type.
    pub group: &'static SpaceGroup,
    /// Its default cell in the parent's.
    pub transform: Transform,
    /// Its index in the parent.
    pub index: usize,
    /// How many subgroups its class has.
    pub conjugates: usize,
    /// Whether it is translationengleich; otherwise it is klassengleich.
    pub keeps_lattice: bool,
}

/// Every class of maximal subgroups that lose rotations, and those that lose translations up to
/// `max_index`. Beyond index 4 they are all isomorphic to the group.
pub fn maximal(group: &'static SpaceGroup, max_index: usize) -> Result<Vec<Maximal>> {
    let limit = if group.number >= FIRST_CUBIC_GROUP {
        MAX_CUBIC_INDEX
    } else {
        MAX_INDEX
    };
    ensure!(
        max_index <= limit,
        "the index {max_index} is past the limit of {limit} for {group}"
    );
    let primes = (2..=max_index.min(MAX_INDEX)).filter(|&n| is_prime(n));
    maximal_with_primes(group, primes, max_index)
}

/// As [`maximal`], where a subgroup that loses translations has a power of one of `primes` as its
/// index.
pub(crate) fn maximal_with_primes(
    group: &'static SpaceGroup,
    primes: impl Iterator<Item = usize>,
    max_index: usize,
) -> Result<Vec<Maximal>> {
    let cosets = Cosets::of(group);
    let point_group = PointSubgroups::of(cosets);
    let mut found = Vec::new();
    for subgroup in &point_group.maximal {
        found.push(Maximal::with_fewer_rotations(group, subgroup)?);
    }
    let presentation = Presentation::new(cosets, &point_group.generators);
    for prime in primes {
        for subgroup in presentation.subgroups(prime as i64, max_index) {
            found.push(Maximal::with_fewer_translations(cosets, &subgroup)?);
        }
    }
    found.sort_by_key(|found| {
        (
            !found.keeps_lattice,
            found.index,
            Reverse(found.group.number),
        )
    });
    Ok(found)
}

impl Maximal {
    /// Names the subgroup that has the parent's lattice and some of its cosets.
    fn with_fewer_rotations(parent: &SpaceGroup, subgroup: &PointSubgroup) -> Result<Self> {
        let operations = subgroup
            .members
            .iter()
            .map(|&g| parent.cosets[g])
            .collect_vec();
        let (group, transform) = AnySetting::new(&parent.cell(), &operations)?.identify()?;
        Ok(Self {
            group,
            transform,
            index: parent.cosets.len() / operations.len(),
            conjugates: subgroup.conjugates,
            keeps_lattice: true,
        })
    }

    /// Names the subgroup that has every coset of the parent, shifted, on a sublattice.
    fn with_fewer_translations(parent: &Cosets, subgroup: &Klassengleich) -> Result<Self> {
        let in_twelfths = |primitive: &[i64; 3]| fixed::row_times(primitive, parent.cell());
        let lattice = (subgroup.lattice.iter())
            .map(|vector| in_twelfths(vector).map(|n| Rational::new(n, 12)))
            .collect_vec();
        let operations = (0..parent.count())
            .map(|g| parent.shifted(g, &in_twelfths(&subgroup.shifts[g])))
            .collect_vec();
        let (group, transform) = AnySetting::new(&lattice, &operations)?.identify()?;
        Ok(Self {
            group,
            transform,
            index: subgroup.index,
            conjugates: subgroup.conjugates,
            keeps_lattice: false,
        })
    }

    /// How many of the parent's primitive cells its own holds.
    pub(crate) fn cells(&self) -> usize {
        if self.keeps_lattice { 1 } else { self.index }
    }
}

#[test]
fn maximal_subgroups_are_subgroups_of_their_index() {
    use seitz_representations::groups::Embedding;
    let magnetic = (1..=1651).step_by(37).filter_map(SpaceGroup::magnetic);
    for group in (1..=230).filter_map(SpaceGroup::numbered).chain(magnetic) {
        for found in maximal(group, 4).unwrap() {
            let embedding =
                Embedding::new(Cosets::of(group), Cosets::of(found.group), found.transform)
                    .unwrap();
            assert_eq!(
                (embedding.index(), embedding.cells() == 1),
                (found.index, found.keeps_lattice),
                "{group}"
            );
            assert!(
                found.conjugates == 1 || found.conjugates == found.index,
                "{group}"
            );
        }
    }
    // A screw axis changes hand in a cell that is 2 times as long; P1 has p² + p + 1 sublattices of index p.
    let of = |number, index| maximal(SpaceGroup::numbered(number).unwrap(), index).unwrap();
    assert!(of(144, 2).iter().any(|found| found.group.number == 145));
    assert_eq!(
        (
            of(1, 5).len(),
            of(221, 27).last().map(|found| found.conjugates)
        ),
        (7 + 13 + 31, Some(27))
    );
}
