//! The invariant polynomials of order parameters, and the conditions for a continuous transition.
//!
//! The mean of any monomial over the group is invariant. Molien's series says how many independent
//! invariants each degree has, so monomials are averaged only until that many are found.

use super::image::{distinct_elements, image};
use super::real_irreps::RealIrrep;
use crate::algebra::{echelon, symmetric_power_traces};
use crate::groups::Cosets;
use crate::rounding::NEGLIGIBLE;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::exact::Notation;
use seitz_math::polynomials::{self, LinearForm, Monomial, Polynomial, count_monomials};
use seitz_math::rows::{self, Rows};
use seitz_math::{fixed, subspace};
use std::cmp::Reverse;

/// The most monomials of one degree. Their invariants take some seconds.
const MAX_MONOMIALS: f64 = 20_000.0;
/// No free energy in use goes further, and rounding begins to hide invariants there.
const MAX_DEGREE: usize = 12;

/// A homogeneous polynomial that the group leaves as it is.
#[derive(Clone, Debug)]
pub struct Invariant {
    /// Its degree in each order parameter.
    pub degrees: Vec<usize>,
    pub(crate) terms: Polynomial,
}

/// How many terms there are that forbid a continuous transition to a commensurate phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// The invariants of third degree; Landau's condition is that there be none.
    pub cubic: usize,
    /// The invariants of the form η ∇ξ − ξ ∇η; Lifshitz's condition is that there be none.
    pub lifshitz: usize,
}

/// tr M, tr M², and so on up to the power `highest`.
fn power_traces(matrix: &Rows<f64>, highest: usize) -> Vec<f64> {
    let mut power = rows::identity(matrix.len());
    let mut traces = Vec::new();
    for _ in 0..highest {
        power = rows::multiply(&power, matrix);
        traces.push((0..power.len()).map(|i| power[i][i]).sum());
    }
    traces
}

/// Molien's series: the number of invariants of each degree from 0 to `highest`. It is the mean
/// over the group of the trace on the polynomials of that degree.
fn molien_series(group: &[Rows<f64>], highest: usize) -> Vec<usize> {
    let mut sums = vec![0.0; highest + 1];
    for matrix in group {
        let traces = symmetric_power_traces(&power_traces(matrix, highest));
        sums.iter_mut()
            .zip(traces)
            .for_each(|(sum, trace)| *sum += trace);
    }
    sums.iter()
        .map(|sum| (sum / group.len() as f64).round() as usize)
        .collect()
}

/// Counts the terms that Landau's and Lifshitz's conditions forbid.
pub fn conditions(cosets: &Cosets, irrep: &RealIrrep) -> Result<Conditions> {
    let image = image(cosets, irrep)?;
    // A Lifshitz invariant is a vector within the antisymmetric square, whose character is
    // (χ(g)² − χ(g²)) / 2. The cosets run fastest in the image.
    let mut overlap = 0.0;
    for (matrix, coset) in image.iter().zip(cosets.all.iter().cycle()) {
        let traces = power_traces(matrix, 2);
        let antisymmetric_square = (traces[0].powi(2) - traces[1]) / 2.0;
        overlap += antisymmetric_square * fixed::trace(&coset.operation.rotation) as f64;
    }
    Ok(Conditions {
        cubic: molien_series(&image, 3)[3],
        lifshitz: (overlap / image.len() as f64).round() as usize,
    })
}

/// A basis of the invariants of each degree from 1 to `degree`, in reduced echelon form. The
/// variables run through the components of each irrep in turn.
pub fn invariants(
    cosets: &Cosets,
    irreps: &[RealIrrep],
    degree: usize,
    context: &Context,
) -> Result<Vec<Invariant>> {
    let irrep_of_variable = irrep_of_each_variable(irreps.iter());
    let variables = irrep_of_variable.len();
    require_manageable(variables, degree)?;
    let elements = distinct_elements(image(cosets, &RealIrrep::sum(irreps))?);
    let matrices = elements.into_iter().map(|g| g.matrix).collect_vec();
    let counts = molien_series(&matrices, degree);
    let substitutions = matrices.iter().map(substitution).collect_vec();
    let by_degree = context.map_each((1..=degree).collect(), |degree| {
        let monomials = polynomials::monomials(variables, degree);
        let basis = invariant_basis(&substitutions, &monomials, counts[degree], context)?;
        let mut found = (basis.into_iter())
            .map(|terms| Invariant::new(terms, &irrep_of_variable, irreps.len()))
            .collect_vec();
        found.sort_by_key(|invariant| Reverse(invariant.degrees.clone()));
        Ok(found)
    })?;
    Ok(by_degree.concat())
}

/// The invariants of the lowest degree, up to `degree`, that are linear in a `secondary` irrep and
/// otherwise hold only the `primaries`. Through them the primary order parameters act as a field on
/// the secondary one, which therefore appears with them. Its variables come last.
pub fn couplings(
    cosets: &Cosets,
    primaries: &[RealIrrep],
    secondary: &RealIrrep,
    degree: usize,
    context: &Context,
) -> Result<Vec<Invariant>> {
    let irreps = primaries.iter().chain([secondary]).collect_vec();
    let irrep_of_variable = irrep_of_each_variable(irreps.iter().copied());
    let primary_variables = irrep_of_variable.len() - secondary.dim();
    require_manageable(primary_variables, degree)?;
    let elements = distinct_elements(image(cosets, &RealIrrep::sum(irreps.iter().copied()))?);
    let matrices = elements.into_iter().map(|g| g.matrix).collect_vec();

    let counts = coupling_counts(&matrices, primary_variables, degree - 1);
    let Some(primary_degree) = (1..degree).find(|&n| counts[n] > 0) else {
        return Ok(Vec::new());
    };
    let mut monomials = Vec::new();
    for monomial in polynomials::monomials(primary_variables, primary_degree) {
        monomials.extend((primary_variables..irrep_of_variable.len()).map(|v| monomial.times(v)));
    }
    let substitutions = matrices.iter().map(substitution).collect_vec();
    let basis = invariant_basis(&substitutions, &monomials, counts[primary_degree], context)?;
    let invariant = |terms| Invariant::new(terms, &irrep_of_variable, irreps.len());
    Ok(basis.into_iter().map(invariant).collect())
}

/// For each degree from 0 to `highest` in the first `primary_variables`, the number of invariants
/// that are linear in the rest: the mean of the trace on such polynomials times that on the rest.
fn coupling_counts(group: &[Rows<f64>], primary_variables: usize, highest: usize) -> Vec<usize> {
    let mut sums = vec![0.0; highest + 1];
    for matrix in group {
        let rows = matrix[..primary_variables].iter();
        let primary_block = rows.map(|row| row[..primary_variables].to_vec()).collect();
        let secondary_trace: f64 = (primary_variables..matrix.len())
            .map(|i| matrix[i][i])
            .sum();
        let traces = symmetric_power_traces(&power_traces(&primary_block, highest));
        for (sum, trace) in sums.iter_mut().zip(traces) {
            *sum += trace * secondary_trace;
        }
    }
    sums.iter()
        .map(|sum| (sum / group.len() as f64).round() as usize)
        .collect()
}

/// The place of the irrep that each variable belongs to.
fn irrep_of_each_variable<'a>(irreps: impl Iterator<Item = &'a RealIrrep>) -> Vec<usize> {
    let mut places = Vec::new();
    for (place, irrep) in irreps.enumerate() {
        places.extend(std::iter::repeat_n(place, irrep.dim()));
    }
    places
}

/// Refuses a degree, or a number of monomials, that is past the limit.
fn require_manageable(variables: usize, degree: usize) -> Result<()> {
    ensure!(
        (1..=MAX_DEGREE).contains(&degree),
        "the degree must be from 1 to the limit of {MAX_DEGREE}"
    );
    let count = count_monomials(variables, degree);
    ensure!(
        count <= MAX_MONOMIALS,
        "{variables} variables have {count:.0} monomials of degree {degree}, more than the limit \
         of {MAX_MONOMIALS}"
    );
    Ok(())
}

/// What a matrix puts in the place of each variable. Most entries are zero, and are left out.
fn substitution(matrix: &Rows<f64>) -> Vec<LinearForm> {
    let form = |row: &Vec<f64>| {
        let terms = row.iter().copied().enumerate();
        terms.filter(|(_, x)| x.abs() > NEGLIGIBLE).collect()
    };
    matrix.iter().map(form).collect()
}

/// The `count` independent invariants among some monomials, in reduced echelon form. The monomials
/// have one degree, stand in dictionary order, and hold each other's images.
fn invariant_basis(
    group: &[Vec<LinearForm>],
    monomials: &[Monomial],
    count: usize,
    context: &Context,
) -> Result<Vec<Polynomial>> {
    let basis = subspace::span(monomials.len(), count, |n| {
        // `span` cannot be stopped, but zeros let it end at once.
        match context.check_cancelled() {
            Ok(()) => averaged(&monomials[n], monomials, group),
            Err(_) => vec![0.0; monomials.len()],
        }
    });
    context.check_cancelled()?;
    ensure!(
        basis.len() == count,
        "rounding hides some invariants of degree {}; ask for a lower one",
        monomials[0].factors().len()
    );
    let polynomial = |coefficients: Vec<f64>| {
        let terms = monomials.iter().cloned().zip(coefficients);
        terms.filter(|(_, x)| x.abs() > NEGLIGIBLE).collect()
    };
    Ok(echelon(basis).into_iter().map(polynomial).collect())
}

/// The mean of a monomial over the group, as coefficients of `all` monomials of its degree. Unless
/// it vanishes it is scaled to a largest coefficient of 1, since the mean over a large orbit is
/// small and would be taken for a rounding error.
fn averaged(monomial: &Monomial, all: &[Monomial], group: &[Vec<LinearForm>]) -> Vec<f64> {
    /// A true mean is about 1 over the size of an orbit, which stays far above this.
    const VANISHING_MEAN: f64 = 1e-10;
    let mut mean = vec![0.0; all.len()];
    for substitution in group {
        for (term, coefficient) in monomial.substituted(substitution) {
            mean[polynomials::position(all, &term)] += coefficient / group.len() as f64;
        }
    }
    let largest = mean.iter().map(|x| x.abs()).fold(0.0, f64::max);
    if largest <= VANISHING_MEAN {
        return vec![0.0; all.len()];
    }
    mean.iter().map(|x| x / largest).collect()
}

impl Invariant {
    /// The group does not mix the irreps, so all terms have the degrees of the first.
    fn new(terms: Polynomial, irrep_of_variable: &[usize], irreps: usize) -> Self {
        let mut degrees = vec![0; irreps];
        for &variable in terms.keys().next().map_or(&[][..], Monomial::factors) {
            degrees[irrep_of_variable[variable]] += 1;
        }
        Self { degrees, terms }
    }

    /// `p1^2 q1 - 2 p2^2 q1`, or the same in another notation. `names` has one for each variable.
    pub fn write(&self, names: &[String], notation: Notation) -> String {
        let times = match notation {
            Notation::Text => " ",
            _ => notation.times(),
        };
        let mut text = String::new();
        for (monomial, coefficient) in &self.terms {
            if *coefficient < 0.0 {
                text += " - ";
            } else if !text.is_empty() {
                text += " + ";
            }
            let size = notation.write(coefficient.abs().into());
            if size.contains(['+', '-']) {
                text.extend(["(", &size, ")", times]);
            } else if size != "1" {
                text.extend([&size, times]);
            }
            let powers = monomial.factors().iter().dedup_with_count();
            text += &powers
                .map(|(n, &variable)| written_power(&names[variable], n, notation))
                .join(times);
        }
        text
    }
}

fn written_power(name: &str, exponent: usize, notation: Notation) -> String {
    match notation {
        _ if exponent == 1 => name.into(),
        Notation::Text => format!("{name}^{exponent}"),
        Notation::Latex => format!("{name}^{{{exponent}}}"),
        _ => format!("{name}**{exponent}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Group;
    use crate::landau::RealStar;
    use crate::landau::subspace::{apply, generic_vector};

    fn cosets(group: &str) -> &'static Cosets {
        Group::named(group).unwrap().cosets
    }

    fn irrep(group: &str, point: &str, label: &str) -> RealIrrep {
        let k = Group::named(group).unwrap().k_type(point).unwrap().origin();
        let star = RealStar::new(cosets(group), k, true).unwrap();
        star.irrep(star.position(label).unwrap())
    }

    #[test]
    fn tilts_have_their_published_invariants() {
        let tilts = [irrep("Pm-3m", "R", "R4+")];
        let found = invariants(cosets("Pm-3m"), &tilts, 6, &Context::serial()).unwrap();
        let degrees = found.iter().map(|invariant| invariant.degrees[0]);
        assert_eq!(degrees.collect_vec(), [2, 4, 4, 6, 6, 6]);
    }

    #[test]
    fn a_tetragonal_strain_breaks_landaus_condition_and_quartz_breaks_lifshitzs() {
        let strain = conditions(cosets("Pm-3m"), &irrep("Pm-3m", "GM", "GM3+")).unwrap();
        assert_eq!((strain.cubic, strain.lifshitz), (1, 0));
        let quartz = conditions(cosets("P6_222"), &irrep("P6_222", "GM", "GM5")).unwrap();
        assert!(quartz.lifshitz > 0);
    }

    #[test]
    fn coupled_invariants_are_invariant() {
        let group = cosets("P6_3/mmc");
        let coupled = [("K", "K3"), ("GM", "GM2-"), ("M", "M2+")]
            .map(|(point, label)| irrep("P6_3/mmc", point, label));
        let found = invariants(group, &coupled, 5, &Context::serial()).unwrap();
        assert!(
            found.iter().any(|invariant| invariant.degrees == [3, 1, 0]),
            "the improper coupling of YMnO₃"
        );
        let value = |invariant: &Invariant, x: &[f64]| {
            let product =
                |monomial: &Monomial| monomial.factors().iter().map(|&v| x[v]).product::<f64>();
            invariant
                .terms
                .iter()
                .map(|(monomial, c)| c * product(monomial))
                .sum::<f64>()
        };
        let x = generic_vector(6);
        for matrix in image(group, &RealIrrep::sum(&coupled)).unwrap() {
            for invariant in &found {
                assert!(
                    (value(invariant, &apply(&matrix, &x)) - value(invariant, &x)).abs() < 1e-9
                );
            }
        }
    }
}
