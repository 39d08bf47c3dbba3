//! The invariant polynomials of order parameters, and the conditions for a continuous transition.

use crate::algebra::{NEGLIGIBLE, echelon};
use crate::cosets::Cosets;
use crate::isotropy::image;
use crate::star::RealIrrep;
use crate::subspace::{Seen, apply, probe};
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::exact::Notation;
use seitz_math::rows::{self, Rows};
use seitz_math::{fixed, subspace};
use std::collections::BTreeMap;

/// The most monomials of one degree. Their invariants take some seconds.
const MAX_MONOMIALS: f64 = 20_000.0;
const MAX_DEGREE: usize = 12;

/// The variables of each monomial, ascending and with repeats, and its coefficient.
type Polynomial = BTreeMap<Vec<usize>, f64>;

/// A homogeneous polynomial that the group leaves as it is.
#[derive(Clone, Debug)]
pub struct Invariant {
    /// Its degree in each order parameter.
    pub degrees: Vec<usize>,
    terms: Polynomial,
}

/// How many terms there are that forbid a continuous transition to a commensurate phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conditions {
    /// The invariants of third degree; Landau's condition is that there be none.
    pub cubic: usize,
    /// The invariants of the form η ∇ξ − ξ ∇η; Lifshitz's condition is that there be none.
    pub lifshitz: usize,
}

/// The traces of a matrix's powers, from the first.
fn power_traces(matrix: &Rows<f64>, count: usize) -> Vec<f64> {
    let powers = std::iter::successors(Some(matrix.clone()), |power| {
        Some(rows::multiply(power, matrix))
    });
    powers
        .take(count)
        .map(|power| (0..power.len()).map(|i| power[i][i]).sum())
        .collect()
}

/// The number of invariants of each degree from 0, by Molien's series and Newton's identity n hₙ = Σ pₘ hₙ₋ₘ.
fn molien(image: &[Rows<f64>], degree: usize) -> Vec<usize> {
    let mut sums = vec![0.0; degree + 1];
    for traces in image.iter().map(|matrix| power_traces(matrix, degree)) {
        let mut h = vec![1.0];
        (1..=degree).for_each(|n| {
            h.push((1..=n).map(|m| traces[m - 1] * h[n - m]).sum::<f64>() / n as f64)
        });
        sums.iter_mut().zip(h).for_each(|(sum, h)| *sum += h);
    }
    sums.iter()
        .map(|sum| (sum / image.len() as f64).round() as usize)
        .collect()
}

pub fn conditions(cosets: &Cosets, irrep: &RealIrrep) -> Result<Conditions> {
    let image = image(cosets, irrep)?;
    let overlap = image
        .iter()
        .zip(cosets.all.iter().cycle())
        .map(|(matrix, coset)| {
            let traces = power_traces(matrix, 2);
            (traces[0].powi(2) - traces[1]) / 2.0 * fixed::trace(&coset.operation.rotation) as f64
        });
    Ok(Conditions {
        cubic: molien(&image, 3)[3],
        lifshitz: (overlap.sum::<f64>() / image.len() as f64).round() as usize,
    })
}

/// The mean of a monomial over the group, whose matrices are given by their nonzero entries.
fn averaged(monomial: &[usize], group: &[Rows<(usize, f64)>]) -> Polynomial {
    let mut sum = Polynomial::new();
    for matrix in group {
        let mut product = Polynomial::from([(Vec::new(), 1.0 / group.len() as f64)]);
        for &variable in monomial {
            for ((known, factor), &(other, entry)) in std::mem::take(&mut product)
                .into_iter()
                .cartesian_product(&matrix[variable])
            {
                let mut longer = known;
                longer.insert(longer.partition_point(|&v| v < other), other);
                *product.entry(longer).or_default() += factor * entry;
            }
        }
        product
            .into_iter()
            .for_each(|(monomial, factor)| *sum.entry(monomial).or_default() += factor);
    }
    sum
}

/// A basis of the invariants of each degree from 1, in reduced echelon form. The variables run through the irreps in turn.
pub fn invariants(
    cosets: &Cosets,
    irreps: &[RealIrrep],
    degree: usize,
    context: &Context,
) -> Result<Vec<Invariant>> {
    ensure!(
        (1..=MAX_DEGREE).contains(&degree),
        "the degree must be from 1 to the limit of {MAX_DEGREE}"
    );
    let owners = irreps
        .iter()
        .enumerate()
        .flat_map(|(at, irrep)| vec![at; irrep.dim()])
        .collect_vec();
    let count: f64 = (0..degree)
        .map(|n| (owners.len() + n) as f64 / (n + 1) as f64)
        .product();
    ensure!(
        count <= MAX_MONOMIALS,
        "{} variables have {count:.0} monomials of degree {degree}, more than the limit of {MAX_MONOMIALS}",
        owners.len()
    );
    let mut seen = Seen::default();
    let start = probe(owners.len());
    let mut group = image(cosets, &RealIrrep::sum(irreps))?;
    group.retain(|matrix| seen.insert(apply(matrix, &start)));
    let nonzero = |row: &Vec<f64>| {
        row.iter()
            .copied()
            .enumerate()
            .filter(|(_, x)| x.abs() > NEGLIGIBLE)
            .collect()
    };
    let counts = molien(&group, degree);
    let sparse = group
        .iter()
        .map(|m| m.iter().map(nonzero).collect())
        .collect_vec();
    let of_degree = |degree: usize| {
        let monomials = (0..owners.len())
            .combinations_with_replacement(degree)
            .collect_vec();
        let mean = |at: usize| {
            let mut dense = vec![0.0; monomials.len()];
            let is_wanted = context.check_cancelled().is_ok();
            for (monomial, factor) in is_wanted
                .then(|| averaged(&monomials[at], &sparse))
                .into_iter()
                .flatten()
            {
                dense[monomials.partition_point(|other| *other < monomial)] = factor;
            }
            // A mean over a large orbit is short, and `span` would take it last.
            let longest = dense.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            dense
                .into_iter()
                .map(|x| {
                    if longest > 1e-4 * NEGLIGIBLE {
                        x / longest
                    } else {
                        0.0
                    }
                })
                .collect()
        };
        let basis = subspace::span(monomials.len(), counts[degree], mean);
        context.check_cancelled()?;
        ensure!(
            basis.len() == counts[degree],
            "rounding hides some invariants of degree {degree}; ask for a lower one"
        );
        let invariant = |row: Vec<f64>| {
            let terms: Polynomial = monomials
                .iter()
                .cloned()
                .zip(row)
                .filter(|(_, x)| x.abs() > NEGLIGIBLE)
                .collect();
            let first = terms.keys().next().cloned().unwrap_or_default();
            let degrees = (0..irreps.len())
                .map(|at| first.iter().filter(|&&v| owners[v] == at).count())
                .collect();
            Invariant { degrees, terms }
        };
        let found = echelon(basis).into_iter().map(invariant);
        Ok(found
            .sorted_by_key(|invariant| std::cmp::Reverse(invariant.degrees.clone()))
            .collect_vec())
    };
    Ok(context.map(degree, |below| of_degree(below + 1))?.concat())
}

impl Invariant {
    /// `names` has one for each variable.
    pub fn write(&self, names: &[String], notation: Notation) -> String {
        let times = if notation == Notation::Text {
            " "
        } else {
            notation.times()
        };
        let power = |(count, &variable): (usize, &usize)| match (count, notation) {
            (1, _) => names[variable].clone(),
            (_, Notation::Latex) => format!("{}^{{{count}}}", names[variable]),
            (_, Notation::Text) => format!("{}^{count}", names[variable]),
            _ => format!("{}**{count}", names[variable]),
        };
        let term = |(monomial, factor): (&Vec<usize>, &f64)| {
            let size = notation.write(factor.abs().into());
            let product = monomial.iter().dedup_with_count().map(power).join(times);
            let size = if size.contains(['+', '-']) {
                format!("({size})")
            } else {
                size
            };
            let sign = if *factor < 0.0 { " - " } else { " + " };
            if size == "1" {
                format!("{sign}{product}")
            } else {
                format!("{sign}{size}{times}{product}")
            }
        };
        self.terms
            .iter()
            .map(term)
            .join("")
            .trim_start_matches(" + ")
            .into()
    }
}

#[test]
fn invariants_are_invariant_and_as_many_as_published() {
    use crate::{Group, KBasis, KInput, star::RealStar};
    let context = &Context::serial();
    let irrep = |group: &Group, k: &str, label: &str| {
        let k = group
            .wavevector(&KInput::Second(k.into()), KBasis::Conventional, context)
            .unwrap();
        let star = RealStar::new(group.cosets, k, true).unwrap();
        star.irrep(star.position(label).unwrap())
    };
    let cubic = Group::named("Pm-3m").unwrap();
    let hexagonal = Group::named("P6_3/mmc").unwrap();
    let tilts = invariants(cubic.cosets, &[irrep(&cubic, "R", "R4+")], 6, context).unwrap();
    assert_eq!(
        tilts
            .iter()
            .map(|invariant| invariant.degrees[0])
            .collect_vec(),
        [2, 4, 4, 6, 6, 6]
    );
    assert_eq!(
        conditions(cubic.cosets, &irrep(&cubic, "GM", "GM3+")),
        Ok(Conditions {
            cubic: 1,
            lifshitz: 0
        })
    );
    let quartz = Group::named("P6_222").unwrap();
    assert!(
        conditions(quartz.cosets, &irrep(&quartz, "GM", "GM5"))
            .unwrap()
            .lifshitz
            > 0
    );

    let coupled = [
        irrep(&hexagonal, "K", "K3"),
        irrep(&hexagonal, "GM", "GM2-"),
        irrep(&hexagonal, "M", "M2+"),
    ];
    let found = invariants(hexagonal.cosets, &coupled, 5, context).unwrap();
    let x = probe(6);
    assert!(
        found.iter().any(|invariant| invariant.degrees == [3, 1, 0]),
        "the improper coupling of YMnO₃"
    );
    let value = |invariant: &Invariant, x: &[f64]| {
        invariant
            .terms
            .iter()
            .map(|(monomial, c)| c * monomial.iter().map(|&v| x[v]).product::<f64>())
            .sum::<f64>()
    };
    for (invariant, matrix) in found
        .iter()
        .cartesian_product(image(hexagonal.cosets, &RealIrrep::sum(&coupled)).unwrap())
    {
        assert!((value(invariant, &apply(&matrix, &x)) - value(invariant, &x)).abs() < 1e-9);
    }
}
