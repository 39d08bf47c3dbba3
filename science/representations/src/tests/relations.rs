//! Subduction and products: each matrix reduces its representation, subduction is transitive, and reciprocity holds.

use super::*;
use crate::groups::Embedding;
use crate::landau::{OrderParameter, RealStar, isotropy_subgroups, order_parameters};
use crate::little_groups::Star;
use crate::relations::{Product, Reducer, Reduction, Square, subduce};
use itertools::{Itertools, iproduct};
use seitz_base::Context;
use std::collections::BTreeMap;

/// D(g) S = S ⊕ Dᵢ(g) on every coset.
fn assert_reduces(
    cosets: &Cosets,
    reducer: &Reducer,
    reduction: &Reduction,
    matrix: impl Fn(usize) -> CMatrix,
) {
    let change = reduction.matrix.as_ref().unwrap();
    assert!(is_unitary(change), "{}", cosets.group);
    for g in 0..cosets.count() {
        let blocks = reduction
            .parts
            .iter()
            .flat_map(|part| std::iter::repeat_n(reducer.irrep(part).matrix(g), part.multiplicity));
        let sum = CMatrix::direct_sum(&blocks.collect_vec().iter().collect_vec());
        assert!(
            after(&matrix(g), cosets.is_antiunitary(g), change).distance(&(change * &sum))
                < ROUNDING,
            "{}",
            cosets.group
        );
    }
}

fn point(cosets: &Cosets, random: &mut fastrand::Rng) -> Wavevector {
    random
        .choice(KType::points(cosets.group.number).collect_vec())
        .unwrap()
}

/// An isotropy subgroup of a random irrep at a special point, and that irrep's label.
fn subgroup(cosets: &'static Cosets, random: &mut fastrand::Rng) -> (Embedding, String) {
    let real = RealStar::new(cosets, point(cosets, random), true).unwrap();
    let place = random.usize(..real.labels.len());
    let found = random
        .choice(isotropy_subgroups(cosets, &real.irrep(place), &Context::serial()).unwrap())
        .unwrap();
    let embedding = Embedding::new(cosets, Cosets::of(found.group), found.transform).unwrap();
    assert_eq!(embedding.index(), found.index);
    (embedding, real.labels[place].clone())
}

#[test]
fn clebsch_gordan_matrices_reduce_products_and_squares() {
    let mut random = fastrand::Rng::with_seed(7);
    for trial in 0..120 {
        let cosets = if trial % 2 == 0 {
            space_group(random.i32(1..=230))
        } else {
            magnetic_group(random.i32(1..=1500))
        };
        let square = [None, Some(Square::Symmetric), Some(Square::Antisymmetric)][trial % 3];
        let stars =
            [(); 2].map(|()| Star::new(cosets, point(cosets, &mut random), random.bool()).unwrap());
        let [left, other] = stars
            .each_ref()
            .map(|star| star.irrep(random.usize(..star.little.irreps.len())));
        let right = if square.is_some() { left } else { other };
        let mut reducer = Reducer::new(cosets, left.star.little.spinor != right.star.little.spinor);
        let product = Product::new(left, right, square);
        let reduction = product.reduce(&mut reducer, true).unwrap();
        let size = right.dim();
        let states = &product.states;
        let basis = CMatrix::from_fn(left.dim() * size, states.len(), |row, column| {
            let (a, b) = states[column];
            let half = 0.5f64.sqrt();
            let [same, swapped] =
                [(a, b), (b, a)].map(|pair| f64::from(pair == (row / size, row % size)));
            match square {
                Some(Square::Symmetric) if a != b => half * (same + swapped),
                Some(Square::Antisymmetric) => half * (same - swapped),
                _ => same,
            }
            .into()
        });
        let kronecker = |g| left.matrix(g).kronecker(&right.matrix(g));
        assert_reduces(cosets, &reducer, &reduction, |g| {
            &basis.adjoint() * &(&kronecker(g) * &basis)
        });
    }
}

#[test]
fn subduction_matrices_reduce_and_subduction_is_transitive() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..60 {
        let top = space_group(random.i32(1..=230));
        let upper = subgroup(top, &mut random).0;
        let lower = subgroup(upper.subgroup, &mut random).0;
        let direct =
            Embedding::new(top, lower.subgroup, upper.transform.then(&lower.transform)).unwrap();
        let spinor = random.bool();
        let star = Star::new(
            top,
            random
                .choice(wavevectors(top).take(12).collect_vec())
                .unwrap(),
            spinor,
        )
        .unwrap();
        let irrep = star.irrep(random.usize(..star.little.irreps.len()));
        let mut middle = Reducer::new(upper.subgroup, spinor);
        let mut bottom = Reducer::new(lower.subgroup, spinor);
        let first = subduce(&upper, irrep, &mut middle).unwrap();
        let rows = irrep.wavevectors();
        assert_reduces(upper.subgroup, &middle, &first, |g| {
            let image = upper.images[g];
            CMatrix::from_fn(rows.len(), rows.len(), |i, j| {
                image.phase(&rows[i], spinor) * irrep.entry(image.coset, i, j)
            })
        });
        let mut balance = BTreeMap::new();
        let mut add = |reduction: Reduction, times: i64| {
            reduction.parts.iter().for_each(|part| {
                *balance.entry((part.star, part.irrep)).or_insert(0) +=
                    times * part.multiplicity as i64
            });
        };
        add(subduce(&direct, irrep, &mut bottom).unwrap(), -1);
        for part in first.parts {
            add(
                subduce(&lower, middle.irrep(&part), &mut bottom).unwrap(),
                part.multiplicity as i64,
            );
        }
        assert!(balance.values().all(|&count| count == 0), "{}", top.group);
    }
}

/// By Frobenius reciprocity, the irreps that hold a subgroup's identity make up the permutations of its cosets.
#[test]
fn order_parameters_fill_the_index_and_the_active_irrep_is_primary() {
    let mut random = fastrand::Rng::with_seed(9);
    for cosets in (1..=230).step_by(2).map(space_group) {
        let (embedding, label) = subgroup(cosets, &mut random);
        let found = order_parameters(&embedding, &Context::serial()).unwrap();
        let share = |parameter: &OrderParameter| {
            let real = RealStar::new(cosets, parameter.k, true).unwrap();
            let commutant =
                match real.star.little.irreps[real.position(&parameter.label).unwrap()].wigner {
                    Some(crate::Wigner::A) => 1,
                    Some(crate::Wigner::B) => 4,
                    _ => 2,
                };
            parameter.isotropy.direction.len() * parameter.isotropy.direction[0].len() / commutant
        };
        assert_eq!(
            found.iter().map(share).sum::<usize>(),
            embedding.index(),
            "{} {label}",
            cosets.group
        );
        assert!(
            found
                .iter()
                .any(|parameter| parameter.isotropy.index == embedding.index()),
            "{} {label}",
            cosets.group
        );
    }
}

#[test]
#[ignore = "sweeps every irrep at every special point of all 230 space groups"]
fn every_isotropy_subgroup_is_a_subgroup_of_its_index() {
    for cosets in (1..=230).map(space_group) {
        let stars = KType::points(cosets.group.number)
            .map(|k| RealStar::new(cosets, k, true).unwrap())
            .collect_vec();
        for (real, place) in stars
            .iter()
            .flat_map(|real| iproduct!([real], 0..real.labels.len()))
        {
            let found = isotropy_subgroups(cosets, &real.irrep(place), &Context::serial());
            for found in found
                .unwrap_or_else(|error| panic!("{} {}: {error}", cosets.group, real.labels[place]))
            {
                assert_eq!(
                    Embedding::new(cosets, Cosets::of(found.group), found.transform)
                        .unwrap()
                        .index(),
                    found.index
                );
            }
        }
    }
}
