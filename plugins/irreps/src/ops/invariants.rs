//! `irreps.invariants`.

use super::shared::{own_labels, require_ordinary};
use itertools::Itertools;
use seitz_kinds::{IrrepInput, real_irreps, takes_group};
use seitz_math::exact::Notation;
use seitz_representations::landau::{Invariant, RealIrrep, conditions, couplings, invariants};
use seitz_representations::{Group, KBasis};
use seitz_sdk::{At, Context, Operation, Result, ensure, record};
use seitz_tables::tabulated;

/// The letter of each irrep's components. There is one more than irreps may be given, for a
/// secondary one.
const LETTERS: &str = "pqrstuvwxyzon";

takes_group! {
    /// The invariant polynomials of one or several order parameters, which make up a Landau free energy.
    ///
    /// The first irrep's components are p1, p2 and so on, the second's q1, q2, in the basis of `irreps.full` with
    /// `physical`. Products of lower invariants are included.
    pub struct Invariants {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k is then in that setting.
        transform: Option<String>,
        /// The irreps: labels at points, such as [M3+, R4+], or records of `k` and `irrep`.
        irreps: Vec<IrrepInput>,
        /// Irreps that the first ones induce. For each, `couplings` has the lowest terms that are linear in it.
        secondary: Vec<IrrepInput> = Vec::new(),
        /// The highest degree.
        degree: usize = 4,
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
    }
}

record! {
    pub struct InvariantRow {
        /// Its degree.
        degree: usize,
        /// Its degree in each irrep.
        degrees: Vec<usize>,
        /// As text.
        text: String,
        /// For a formula in LaTeX.
        latex: String,
        /// For `sympy.sympify`.
        sympy: String,
    }
    pub struct ConditionRow {
        /// The real irrep's label.
        irrep: String,
        /// The names of its components.
        variables: Vec<String>,
        /// Whether it meets Landau's condition: it has no invariant of third degree.
        landau: bool,
        /// Whether it meets Lifshitz's condition: it has no invariant that is linear in a gradient.
        lifshitz: bool,
    }
    pub struct CouplingRow {
        /// The secondary irrep's label.
        irrep: String,
        /// The names of its components.
        variables: Vec<String>,
        /// The invariants of the lowest degree that are linear in it; none if that is above `degree`.
        terms: Vec<InvariantRow>,
    }
    pub struct FreeEnergy {
        /// A basis of the invariants, by degree.
        invariants: Vec<InvariantRow>,
        /// How many there are of each degree, from 0.
        counts: Vec<usize>,
        /// Whether each irrep alone allows a continuous transition to a commensurate phase.
        conditions: Vec<ConditionRow>,
        /// One row for each irrep of `secondary`. These terms are not in the sums below.
        couplings: Vec<CouplingRow>,
        /// The sum of `invariants`, with the coefficients C1, C2 and so on, for a formula in LaTeX.
        latex: String,
        /// That sum, for `sympy.sympify`.
        sympy: String,
        /// The conditions and the invariants.
        summary: String,
    }
}

/// The names of each irrep's components, from its letter and their numbers.
fn variables(irreps: &[RealIrrep], name: fn(char, usize) -> String) -> Vec<Vec<String>> {
    let of_irrep =
        |(irrep, letter): (&RealIrrep, char)| (1..=irrep.dim()).map(|n| name(letter, n)).collect();
    irreps.iter().zip(LETTERS.chars()).map(of_irrep).collect()
}

fn invariant_row(invariant: Invariant, plain: &[String], subscripted: &[String]) -> InvariantRow {
    InvariantRow {
        degree: invariant.degrees.iter().sum(),
        text: invariant.write(plain, Notation::Text),
        latex: invariant.write(subscripted, Notation::Latex),
        sympy: invariant.write(plain, Notation::Sympy),
        degrees: invariant.degrees,
    }
}

/// The sum of all invariants. `term` writes one, from the number of its coefficient.
fn free_energy(rows: &[InvariantRow], term: fn(usize, &InvariantRow) -> String) -> String {
    if rows.is_empty() {
        return "0".into();
    }
    (1..).zip(rows).map(|(n, row)| term(n, row)).join(" + ")
}

/// A line for each irrep's conditions, and then the table of invariants.
fn summary(conditions: &[ConditionRow], invariants: &[InvariantRow]) -> String {
    let verdict = |holds: bool| if holds { "holds" } else { "fails" };
    let mut text = String::new();
    for row in conditions {
        text += &format!(
            "{} = ({}): Landau's condition {}, and Lifshitz's {}\n",
            row.irrep,
            row.variables.join(","),
            verdict(row.landau),
            verdict(row.lifshitz)
        );
    }
    let lines = invariants
        .iter()
        .map(|row| [row.degree.to_string(), row.text.clone()]);
    text + "\n" + &tabulated(["degree", "invariant"], lines)
}

/// The terms that couple each secondary irrep to the primary ones, if any is given.
fn coupling_table(rows: &[CouplingRow], degree: usize) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut lines = Vec::new();
    for row in rows {
        // Only an irrep's first line names it.
        let mut name = format!("{} = ({})", row.irrep, row.variables.join(","));
        if row.terms.is_empty() {
            lines.push([name, format!("none up to degree {degree}")]);
            continue;
        }
        for term in &row.terms {
            lines.push([std::mem::take(&mut name), term.text.clone()]);
        }
    }
    format!("\n{}", tabulated(["secondary", "lowest coupling"], lines))
}

fn plain_name(letter: char, n: usize) -> String {
    format!("{letter}{n}")
}

fn subscripted_name(letter: char, n: usize) -> String {
    format!("{letter}_{{{n}}}")
}

impl Invariants {
    /// The lowest terms through which the `primaries` induce one secondary irrep.
    fn coupling(
        &self,
        group: &Group,
        primaries: &[RealIrrep],
        given: &IrrepInput,
        context: &Context,
    ) -> Result<CouplingRow> {
        let (star, place) =
            real_irreps(group, std::slice::from_ref(given), self.k_basis, context)?.remove(0);
        let secondary = star.irrep(place);
        let found = couplings(group.cosets, primaries, &secondary, self.degree, context)?;
        let all = [primaries, &[secondary]].concat();
        let mut names = variables(&all, plain_name);
        let plain = names.concat();
        let subscripted = variables(&all, subscripted_name).concat();
        Ok(CouplingRow {
            irrep: star.labels[place].clone(),
            variables: names.remove(primaries.len()),
            terms: found
                .into_iter()
                .map(|term| invariant_row(term, &plain, &subscripted))
                .collect(),
        })
    }
}

impl Operation for Invariants {
    const NAME: &str = "irreps.invariants";
    const VERSION: i64 = 2;
    type Output = FreeEnergy;

    fn run(self, context: &Context) -> Result<FreeEnergy> {
        let group = self.given(self.transform.as_deref(), context)?;
        require_ordinary(&group, self.spinor)?;
        ensure!(!self.irreps.is_empty(), "give at least one irrep");
        let given = real_irreps(&group, &self.irreps, self.k_basis, context).at("irreps")?;
        let irreps = given
            .iter()
            .map(|(star, place)| star.irrep(*place))
            .collect_vec();
        let names = variables(&irreps, plain_name);
        let plain = names.concat();
        let subscripted = variables(&irreps, subscripted_name).concat();

        let mut rows = Vec::new();
        for invariant in invariants(group.cosets, &irreps, self.degree, context)? {
            rows.push(invariant_row(invariant, &plain, &subscripted));
        }
        // The constant is the one invariant of degree 0.
        let mut counts = vec![0; self.degree + 1];
        counts[0] = 1;
        for row in &rows {
            counts[row.degree] += 1;
        }

        let mut condition_rows = Vec::new();
        for ((star, place), irrep, variables) in itertools::izip!(&given, &irreps, names) {
            let forbidding = conditions(group.cosets, irrep)?;
            condition_rows.push(ConditionRow {
                irrep: star.labels[*place].clone(),
                variables,
                landau: forbidding.cubic == 0,
                lifshitz: forbidding.lifshitz == 0,
            });
        }
        let couplings = context.map_each(self.secondary.iter().collect(), |given| {
            self.coupling(&group, &irreps, given, context)
                .at("secondary")
        })?;
        let tables = summary(&condition_rows, &rows) + &coupling_table(&couplings, self.degree);
        let note = own_labels(given.iter().map(|(real, _)| &real.star.little));
        Ok(FreeEnergy {
            counts,
            latex: free_energy(&rows, |n, row| {
                format!("C_{{{n}}} \\left({}\\right)", row.latex)
            }),
            sympy: free_energy(&rows, |n, row| format!("C{n}*({})", row.sympy)),
            summary: format!("{group}\n{tables}{note}"),
            couplings,
            invariants: rows,
            conditions: condition_rows,
        })
    }
}
