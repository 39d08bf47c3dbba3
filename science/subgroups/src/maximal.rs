//! Maximal subgroups. Each loses only rotations or only translations (Hermann 1929).

use crate::complements::Presentation;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_math::{Rational, fixed};
use seitz_representations::internal::Cosets;
use seitz_symmetry::{AnySetting, SpaceGroup, Transform};
use std::cmp::Reverse;
use std::collections::HashSet;

/// P1 has about ten thousand classes up to here.
const MAX_INDEX: usize = 50;
/// A cubic lattice has sublattices only of index 2, 4 and p³.
const MAX_CUBIC_INDEX: usize = 1331;

/// One of a class of conjugate maximal subgroups.
#[derive(Clone, Debug)]
pub struct Maximal {
    pub group: &'static SpaceGroup,
    /// Its default cell in the parent's.
    pub transform: Transform,
    pub index: usize,
    pub conjugates: usize,
    /// Whether it is translationengleich; otherwise it is klassengleich.
    pub keeps_lattice: bool,
}

/// A set of cosets, one bit for each.
type Members = u128;

fn listed(members: Members) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(members), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

fn generated(cosets: &Cosets, generators: &[usize]) -> Members {
    let mut members = 1;
    let mut pending = vec![0];
    while let Some(h) = pending.pop() {
        for product in generators.iter().map(|&g| cosets.product(g, h)) {
            if members & 1 << product == 0 {
                members |= 1 << product;
                pending.push(product);
            }
        }
    }
    members
}

/// One maximal subgroup of the point group from each class, with the number of its conjugates; and the group's generators.
fn of_point_group(cosets: &Cosets) -> (Vec<(Members, usize)>, Vec<usize>) {
    let whole = Members::MAX >> (Members::BITS as usize - cosets.count());
    let mut seen = HashSet::from([1]);
    let mut classes = vec![(1, 1, Vec::new())];
    let mut found = Vec::new();
    let mut next = 0;
    while let Some((members, conjugates, generators)) = classes.get(next).cloned() {
        let mut is_maximal = members != whole;
        for g in cosets.transversal(listed(whole & !members), &listed(members).collect_vec()) {
            let more = [&generators[..], &[g]].concat();
            let larger = generated(cosets, &more);
            is_maximal &= larger == whole;
            if !seen.contains(&larger) {
                let conjugate = |q| {
                    listed(larger).fold(0, |all, h| {
                        all | 1 << cosets.product(cosets.product(q, h), cosets.all[q].inverse)
                    })
                };
                classes.push((
                    larger,
                    (0..cosets.count())
                        .filter(|&q| seen.insert(conjugate(q)))
                        .count(),
                    more,
                ));
            }
        }
        found.extend(is_maximal.then_some((members, conjugates)));
        next += 1;
    }
    let generators = classes
        .into_iter()
        .find(|(members, ..)| *members == whole)
        .map(|(.., generators)| generators);
    (found, generators.unwrap_or_default())
}

/// Every class of maximal subgroups that lose rotations, and those that lose translations up to `max_index`. Beyond
/// index 4 they are all isomorphic to the group.
pub fn maximal(group: &'static SpaceGroup, max_index: usize) -> Result<Vec<Maximal>> {
    let limit = if group.number >= 195 {
        MAX_CUBIC_INDEX
    } else {
        MAX_INDEX
    };
    ensure!(
        max_index <= limit,
        "the index {max_index} is past the limit of {limit} for {group}"
    );
    with_primes(
        group,
        (2..=max_index.min(MAX_INDEX)).filter(|&n| is_prime(n)),
        max_index,
    )
}

pub fn is_prime(n: usize) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

pub fn with_primes(
    group: &'static SpaceGroup,
    primes: impl Iterator<Item = usize>,
    max_index: usize,
) -> Result<Vec<Maximal>> {
    let cosets = Cosets::of(group);
    let (point_groups, generators) = of_point_group(cosets);
    let mut found = Vec::new();
    for (members, conjugates) in point_groups {
        let kept = listed(members).map(|g| group.cosets[g]).collect_vec();
        let (subgroup, transform) = AnySetting::new(&group.cell(), &kept)?.identify()?;
        found.push(Maximal {
            group: subgroup,
            transform,
            index: cosets.count() / kept.len(),
            conjugates,
            keeps_lattice: true,
        });
    }
    let presentation = Presentation::new(cosets, &generators);
    let twelfths = |v| fixed::row_times(&v, cosets.cell());
    for complement in primes.flat_map(|prime| presentation.complements(prime as i64, max_index)) {
        let lattice = complement
            .lattice
            .iter()
            .map(|&v| twelfths(v).map(|n| Rational::new(n, 12)))
            .collect_vec();
        let kept = complement
            .shifts
            .iter()
            .enumerate()
            .map(|(g, &shift)| cosets.shifted(g, &twelfths(shift)))
            .collect_vec();
        let (group, transform) = AnySetting::new(&lattice, &kept)?.identify()?;
        found.push(Maximal {
            group,
            transform,
            index: complement.index,
            conjugates: complement.conjugates,
            keeps_lattice: false,
        });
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

#[test]
fn maximal_subgroups_are_subgroups_of_their_index() {
    use seitz_representations::internal::Embedding;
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
