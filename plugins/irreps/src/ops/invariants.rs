//! `irreps.invariants`.

use super::{own_labels, require_ordinary};
use itertools::Itertools;
use seitz_kinds::{IrrepInput, real_irreps, takes_group};
use seitz_math::exact::Notation;
use seitz_representations::KBasis;
use seitz_representations::internal::{Invariant, conditions, invariants, tabulated};
use seitz_sdk::{At, Context, Operation, Result, ensure, record};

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

impl Operation for Invariants {
    const NAME: &str = "irreps.invariants";
    type Output = FreeEnergy;

    fn run(self, context: &Context) -> Result<FreeEnergy> {
        let group = self.given(self.transform.as_deref(), context)?;
        require_ordinary(&group, self.spinor)?;
        ensure!(!self.irreps.is_empty(), "give at least one irrep");
        let given = real_irreps(&group, &self.irreps, self.k_basis, context).at("irreps")?;
        let irreps = given.iter().map(|(real, at)| real.irrep(*at)).collect_vec();
        let variables = || {
            irreps
                .iter()
                .zip("pqrstuvwxyzo".chars())
                .map(|(irrep, letter)| (1..=irrep.dim()).map(move |n| (letter, n)))
        };
        let plain = variables()
            .flatten()
            .map(|(letter, n)| format!("{letter}{n}"))
            .collect_vec();
        let subscripted = variables()
            .flatten()
            .map(|(letter, n)| format!("{letter}_{{{n}}}"))
            .collect_vec();
        let row = |invariant: Invariant| InvariantRow {
            degree: invariant.degrees.iter().sum(),
            text: invariant.write(&plain, Notation::Text),
            latex: invariant.write(&subscripted, Notation::Latex),
            sympy: invariant.write(&plain, Notation::Sympy),
            degrees: invariant.degrees,
        };
        let rows = invariants(group.cosets, &irreps, self.degree, context)?
            .into_iter()
            .map(row)
            .collect_vec();
        let mut judged = Vec::new();
        let mut summary = format!("{group}\n");
        for (((real, at), irrep), names) in given.iter().zip(&irreps).zip(variables()) {
            let found = conditions(group.cosets, irrep)?;
            let variables = names
                .map(|(letter, n)| format!("{letter}{n}"))
                .collect_vec();
            let [landau, lifshitz] = [found.cubic, found.lifshitz]
                .map(|count| if count == 0 { "holds" } else { "fails" });
            summary += &format!(
                "{} = ({}): Landau's condition {landau}, and Lifshitz's {lifshitz}\n",
                real.labels[*at],
                variables.join(",")
            );
            judged.push(ConditionRow {
                irrep: real.labels[*at].clone(),
                variables,
                landau: found.cubic == 0,
                lifshitz: found.lifshitz == 0,
            });
        }
        let lines = rows
            .iter()
            .map(|row| [row.degree.to_string(), row.text.clone()]);
        summary += &format!("\n{}", tabulated(["degree", "invariant"], lines));
        let sum = |term: fn((usize, &InvariantRow)) -> String| {
            Some((1..).zip(&rows).map(term).join(" + "))
                .filter(|sum| !sum.is_empty())
                .unwrap_or("0".into())
        };
        Ok(FreeEnergy {
            counts: (0..=self.degree)
                .map(|degree| {
                    rows.iter().filter(|row| row.degree == degree).count()
                        + usize::from(degree == 0)
                })
                .collect(),
            latex: sum(|(n, row)| format!("C_{{{n}}} \\left({}\\right)", row.latex)),
            sympy: sum(|(n, row)| format!("C{n}*({})", row.sympy)),
            summary: summary + &own_labels(given.iter().map(|(real, _)| &real.star.little)),
            invariants: rows,
            conditions: judged,
        })
    }
}
