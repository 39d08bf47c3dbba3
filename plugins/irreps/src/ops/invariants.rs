//! `irreps.invariants`.

use super::shared::{own_labels, require_ordinary};
use itertools::Itertools;
use seitz_kinds::{IrrepInput, real_irreps, takes_group};
use seitz_math::exact::Notation;
use seitz_representations::KBasis;
use seitz_representations::landau::{Invariant, RealIrrep, conditions, invariants};
use seitz_sdk::{At, Context, Operation, Result, ensure, record};
use seitz_tables::tabulated;

/// The letter of each irrep's components. There are as many as irreps may be given.
const LETTERS: &str = "pqrstuvwxyzo";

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
    pub struct FreeEnergy {
        /// A basis of the invariants, by degree.
        invariants: Vec<InvariantRow>,
        /// How many there are of each degree, from 0.
        counts: Vec<usize>,
        /// Whether each irrep alone allows a continuous transition to a commensurate phase.
        conditions: Vec<ConditionRow>,
        /// Their sum, with the coefficients C1, C2 and so on, for a formula in LaTeX.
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

impl Operation for Invariants {
    const NAME: &str = "irreps.invariants";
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
        let names = variables(&irreps, |letter, n| format!("{letter}{n}"));
        let plain = names.concat();
        let subscripted = variables(&irreps, |letter, n| format!("{letter}_{{{n}}}")).concat();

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
        let note = own_labels(given.iter().map(|(real, _)| &real.star.little));
        Ok(FreeEnergy {
            counts,
            latex: free_energy(&rows, |n, row| {
                format!("C_{{{n}}} \\left({}\\right)", row.latex)
            }),
            sympy: free_energy(&rows, |n, row| format!("C{n}*({})", row.sympy)),
            summary: format!("{group}\n{}{note}", summary(&condition_rows, &rows)),
            invariants: rows,
            conditions: condition_rows,
        })
    }
}
