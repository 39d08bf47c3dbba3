//! `irreps.little` and `irreps.full`.

use super::{OperationRow, operation_rows, own_labels, place, stacked};
use itertools::{Itertools, iproduct};
use seitz_kinds::takes_group;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::exact::Notation;
use seitz_representations::internal::{
    CharacterTable, RealStar, Star, aligned, linear_sum, texts, tidy_complex,
};
use seitz_representations::{Group, Irrep, KBasis, KInput, LittleGroup, Wavevector, Wigner};
use seitz_sdk::{Array, At, Context, Map, Operation, Result, ensure, record};

takes_group! {
    /// The irreps of the little group of a wavevector; with antiunitary operations, its corepresentations.
    pub struct Little {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k and the operations are then in that setting.
        transform: Option<String>,
        /// Three coefficients, or the label of a point such as `X` or `GM`.
        k: KInput,
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// Whether to give the physically irreducible representations: real ones, of the group of ±k.
        physical: bool = false,
    }
}

takes_group! {
    /// The irreps of the whole space group at the star of a wavevector, with their induction matrices.
    pub struct Full {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k and the operations are then in that setting.
        transform: Option<String>,
        /// Three coefficients, or the label of a point such as `X` or `GM`.
        k: KInput,
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// Whether to give the physically irreducible representations: real ones, on the stars of k and −k together.
        physical: bool = false,
    }
}

record! {
    /// An irrep or corepresentation. A translation t is represented by exp(−2πi k·t).
    pub struct IrrepRow {
        /// Its label, after CDML and the Bilbao server; a leading `-` is the bar of a double-valued one.
        label: String,
        /// Its dimension.
        dim: usize,
        /// Wigner's type, if the little group has antiunitary operations.
        r#type: Option<Wigner>,
        /// One for each operation. An antiunitary operation acts as D·K.
        matrices: Array<Complex64, 3>,
        /// One for each operation; null if it is antiunitary.
        characters: Vec<Option<Complex64>>,
        /// With `physical`, the matrices of the three translations of CDML's primitive cell.
        translations: Option<Array<Complex64, 3>>,
    }
    /// What `irreps.little` gives.
    pub struct LittleIrreps {
        /// The wavevector, in conventional coefficients.
        k: [f64; 3],
        /// Its name in the labels.
        k_label: String,
        /// The arms of its star, k first.
        star: Vec<[f64; 3]>,
        /// One for each coset of the primitive translations, in conventional coordinates.
        operations: Vec<OperationRow>,
        /// In the order of their labels.
        irreps: Vec<IrrepRow>,
        /// False if the labels are seitz's own.
        published: bool,
        /// The exact characters, with a row for each unitary operation; for a `.csv` file.
        table: Map<Vec<String>>,
        /// The character table in LaTeX.
        latex: String,
        /// The character table.
        summary: String,
    }
    /// What `irreps.full` gives.
    pub struct FullIrreps {
        /// The arms of the star, k first, in the order of the blocks.
        star: Vec<[f64; 3]>,
        /// One for each coset of the primitive translations, in conventional coordinates.
        operations: Vec<OperationRow>,
        /// For each arm, the place in `operations` of the one that takes k to it.
        representatives: Vec<usize>,
        /// For each operation, the matrix with 1 in row i and column j if it takes arm j to arm i.
        induction_matrices: Array<i64, 3>,
        /// In the order of their labels.
        irreps: Vec<IrrepRow>,
        /// False if the labels are seitz's own.
        published: bool,
        /// The exact characters, with a row for each unitary operation; for a `.csv` file.
        table: Map<Vec<String>>,
        /// The character table in LaTeX.
        latex: String,
        /// The character table, and the generators' matrices block by block.
        summary: String,
    }
}

/// Some irreps on some cosets, in every form of output.
struct Presented {
    operations: Vec<OperationRow>,
    irreps: Vec<IrrepRow>,
    table: Map<Vec<String>>,
    latex: String,
    text: String,
}

fn row(label: &str, wigner: Option<Wigner>, matrices: &[CMatrix], unitary: usize) -> IrrepRow {
    let characters = matrices
        .iter()
        .enumerate()
        .map(|(g, matrix)| (g < unitary).then(|| tidy_complex(matrix.trace())))
        .collect();
    IrrepRow {
        label: label.into(),
        dim: matrices[0].rows,
        r#type: wigner,
        matrices: stacked(matrices),
        characters,
        translations: None,
    }
}

fn present(group: &Group, members: &[usize], spinor: bool, irreps: Vec<IrrepRow>) -> Presented {
    let shown = group.shown_operations(members);
    let unitary = shown.partition_point(|operation| !operation.antiunitary);
    let moved = group
        .setting
        .map(|_| shown[..unitary].iter().map(texts).collect_vec());
    let names = match &moved {
        Some(moved) => moved.iter().collect(),
        None => members[..unitary]
            .iter()
            .map(|&g| group.cosets.all[g].texts())
            .collect(),
    };
    let labels = irreps.iter().map(|irrep| irrep.label.as_str()).collect();
    let table = CharacterTable::new(names, labels, |irrep, g| {
        irreps[irrep].characters[g].unwrap_or_default()
    });
    let (table, latex, mut text) = (table.columns(), table.latex(), table.text());
    let types = irreps
        .iter()
        .filter_map(|irrep| Some(format!("{} {}", irrep.label, irrep.r#type?.word())))
        .join(", ");
    if !types.is_empty() {
        text += &format!(
            "\nThe table has the unitary half of the operations. Wigner's types: {types}.\n"
        );
    }
    Presented {
        operations: operation_rows(group.cosets, members, &shown, spinor),
        irreps,
        table,
        latex,
        text,
    }
}

/// The physically irreducible representations, on the whole group or on that of ±k.
fn physical(group: &Group, k: Wavevector, spinor: bool, whole: bool) -> Result<Presented> {
    ensure!(
        !spinor,
        "double-valued irreps have no real form; `time_reversal: true` gives their corepresentations"
    );
    let real = RealStar::new(group.cosets, k, whole)?;
    let rows = real.labels.iter().enumerate().map(|(at, label)| {
        let irrep = real.irrep(at);
        let translations = Some(stacked(&group.cosets.cell().map(|t| irrep.translation(&t))));
        IrrepRow {
            translations,
            ..row(label, None, &irrep.matrices, irrep.matrices.len())
        }
    });
    Ok(present(group, real.members(), false, rows.collect()))
}

fn shown_star(group: &Group, arms: &[Wavevector]) -> Result<Vec<[f64; 3]>> {
    arms.iter()
        .map(|arm| Ok(group.shown(arm)?.floats()))
        .collect()
}

fn heading(group: &Group, little: &LittleGroup, what: &str) -> Result<String> {
    let cosets = little.cosets;
    let arms = little.cosets.count() / little.members.len();
    Ok(format!(
        "{group} at {}\n{} {what}; little co-group {}, {arms} {} in the star\n\n",
        place(group, little)?,
        if little.spinor {
            "Double-valued"
        } else {
            "Single-valued"
        },
        cosets.point_group(&little.members),
        if arms == 1 { "arm" } else { "arms" },
    ))
}

impl Operation for Little {
    const NAME: &str = "irreps.little";
    type Output = LittleIrreps;

    fn run(self, context: &Context) -> Result<LittleIrreps> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let little = LittleGroup::new(group.cosets, k, self.spinor)?;
        let (
            what,
            Presented {
                operations,
                irreps,
                table,
                latex,
                text,
            },
        ) = if self.physical {
            (
                "real irreps of the group of ±k",
                physical(&group, k, self.spinor, false).at("physical")?,
            )
        } else {
            let unitary = little.unitary_order();
            let rows = little
                .irreps
                .iter()
                .map(|irrep| row(&irrep.label, irrep.wigner, &irrep.matrices, unitary))
                .collect();
            let what = if unitary < little.members.len() {
                "corepresentations"
            } else {
                "irreps"
            };
            (what, present(&group, &little.members, self.spinor, rows))
        };
        Ok(LittleIrreps {
            k: group.shown(&k)?.floats(),
            star: shown_star(&group, &little.star())?,
            summary: heading(&group, &little, what)? + &text + &own_labels([&little]),
            published: little.published,
            k_label: little.name,
            operations,
            irreps,
            table,
            latex,
        })
    }
}

/// The generators' nonzero blocks in terms of the little group's matrices, and then those, as REPRES lists them.
fn blocks(group: &Group, star: &Star) -> Result<String> {
    let cosets = group.cosets;
    let little = &star.little;
    let names = group
        .shown_operations(&star.members)
        .iter()
        .map(texts)
        .collect_vec();
    let mut arms = vec![["arm", "k", "reached by"].map(String::from)];
    for (number, (arm, &q)) in (1..).zip(star.arms.iter().zip(&star.representatives)) {
        arms.push([
            number.to_string(),
            group.shown(arm)?.to_string(),
            names[q][0].clone(),
        ]);
    }
    let is_generator = |g: &usize| {
        let own = &cosets.all[*g].operation;
        cosets
            .group
            .generators
            .iter()
            .any(|r| (r.rotation, r.antiunitary) == (own.rotation, own.antiunitary))
    };
    let mut rows = vec![["generator", "block", "is"].map(String::from)];
    let mut used = Vec::new();
    for (g, arm) in iproduct!((0..cosets.count()).filter(is_generator), 0..star.arms.len()) {
        let step = star.step(g, arm);
        let conjugated = if cosets.is_antiunitary(star.representatives[step.arm]) {
            "*"
        } else {
            ""
        };
        let block = linear_sum([(
            step.phase,
            format!("D({}){conjugated}", names[little.members[step.member]][0]),
        )]);
        rows.push([
            if arm == 0 {
                names[g][0].clone()
            } else {
                String::new()
            },
            format!("({},{})", step.arm + 1, arm + 1),
            block,
        ]);
        used.push(step.member);
    }
    let written = |matrix: &CMatrix| {
        (0..matrix.rows)
            .map(|i| {
                matrix
                    .row(i)
                    .iter()
                    .map(|&z| Notation::Text.write(z))
                    .join(" ")
            })
            .join("; ")
    };
    let small = |(irrep, member): (&Irrep, usize)| {
        [
            irrep.label.clone(),
            format!("D({})", names[little.members[member]][0]),
            format!("[{}]", written(&irrep.matrices[member])),
        ]
    };
    let small = iproduct!(
        &little.irreps,
        used.into_iter().sorted().dedup().collect_vec()
    )
    .map(small)
    .collect_vec();
    Ok(format!(
        "\n{}\n{}\n{}",
        aligned(&arms, 3),
        aligned(&rows, 3),
        aligned(&small, 3)
    ))
}

impl Operation for Full {
    const NAME: &str = "irreps.full";
    type Output = FullIrreps;

    fn run(self, context: &Context) -> Result<FullIrreps> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let cosets = group.cosets;
        let star = Star::new(cosets, k, self.spinor)?;
        let (
            what,
            listing,
            Presented {
                operations,
                irreps,
                table,
                latex,
                text,
            },
        ) = if self.physical {
            (
                "real irreps of the whole group",
                String::new(),
                physical(&group, k, self.spinor, true).at("physical")?,
            )
        } else {
            let unitary = star.members.partition_point(|&g| !cosets.is_antiunitary(g));
            let full = |irrep: &Irrep| {
                row(
                    &irrep.label,
                    irrep.wigner,
                    &star
                        .members
                        .iter()
                        .map(|&g| star.matrix(irrep, g))
                        .collect_vec(),
                    unitary,
                )
            };
            let presented = present(
                &group,
                &star.members,
                self.spinor,
                star.little.irreps.iter().map(full).collect(),
            );
            (
                "irreps of the whole group",
                blocks(&group, &star)?,
                presented,
            )
        };
        let arms = star.arms.len();
        let ones = iproduct!(0..cosets.count(), 0..arms, 0..arms)
            .map(|(g, i, j)| i64::from(star.step(g, j).arm == i));
        Ok(FullIrreps {
            star: shown_star(&group, &star.arms)?,
            induction_matrices: Array::new([cosets.count(), arms, arms], ones.collect()),
            summary: heading(&group, &star.little, what)?
                + &text
                + &listing
                + &own_labels([&star.little]),
            published: star.little.published,
            representatives: star.representatives,
            operations,
            irreps,
            table,
            latex,
        })
    }
}
