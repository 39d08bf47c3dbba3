//! `irreps.little` and `irreps.full`.

use super::shared::{AROYO, OperationRow, described_k, operation_rows, own_labels, stacked};
use super::star_listing::star_listing;
use itertools::{Itertools, iproduct};
use seitz_kinds::takes_group;
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_representations::groups::operation_names;
use seitz_representations::landau::RealStar;
use seitz_representations::little_groups::Star;
use seitz_representations::rounding::tidy_complex;
use seitz_representations::{Group, KBasis, KInput, LittleGroup, Wavevector, Wigner};
use seitz_sdk::{Array, At, Context, Map, Operation, Result, ensure, record};
use seitz_tables::CharacterTable;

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

/// The row of an irrep, of whose matrices the first `unitary` have characters.
fn irrep_row(
    label: &str,
    wigner: Option<Wigner>,
    matrices: &[CMatrix],
    unitary: usize,
) -> IrrepRow {
    let character = |g: usize| (g < unitary).then(|| tidy_complex(matrices[g].trace()));
    IrrepRow {
        label: label.into(),
        dim: matrices[0].rows,
        r#type: wigner,
        matrices: stacked(matrices),
        characters: (0..matrices.len()).map(character).collect(),
        translations: None,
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

impl Presented {
    /// Adds the operations and the character tables to some irreps on the cosets `members`.
    fn new(group: &Group, members: &[usize], spinor: bool, irreps: Vec<IrrepRow>) -> Self {
        let shown = group.shown_operations(members);
        let unitary = shown.partition_point(|operation| !operation.antiunitary);
        // The names in the default setting are kept with the group, which saves writing them.
        let in_setting;
        let names = if group.setting.is_some() {
            in_setting = shown[..unitary].iter().map(operation_names).collect_vec();
            in_setting.iter().collect()
        } else {
            members[..unitary]
                .iter()
                .map(|&g| group.cosets.all[g].names())
                .collect()
        };
        let labels = irreps.iter().map(|irrep| irrep.label.as_str()).collect();
        let character = |irrep: usize, g: usize| irreps[irrep].characters[g].unwrap_or_default();
        let table = CharacterTable::new(names, labels, character);
        Self {
            operations: operation_rows(group.cosets, members, &shown, spinor),
            table: table.columns(),
            latex: table.latex(),
            text: table.text() + &wigner_types(&irreps),
            irreps,
        }
    }

    /// The irreps or corepresentations of a little group.
    fn small(group: &Group, little: &LittleGroup) -> Self {
        let unitary = little.unitary_order();
        let rows = (little.irreps.iter())
            .map(|irrep| irrep_row(&irrep.label, irrep.wigner, &irrep.matrices, unitary));
        Self::new(group, &little.members, little.spinor, rows.collect())
    }

    /// Those of the whole group.
    fn full(group: &Group, star: &Star) -> Self {
        let unitary = star
            .members
            .partition_point(|&g| !group.cosets.is_antiunitary(g));
        let mut rows = Vec::new();
        for irrep in star.irreps() {
            let matrices = star.members.iter().map(|&g| irrep.matrix(g)).collect_vec();
            rows.push(irrep_row(
                &irrep.small.label,
                irrep.small.wigner,
                &matrices,
                unitary,
            ));
        }
        Self::new(group, &star.members, star.little.spinor, rows)
    }

    /// The physically irreducible representations, of the `whole` group or of that of ±k.
    fn physical(group: &Group, k: Wavevector, spinor: bool, whole: bool) -> Result<Self> {
        ensure!(
            !spinor,
            "double-valued irreps have no real form; `time_reversal: true` gives their corepresentations"
        );
        let real = RealStar::new(group.cosets, k, whole)?;
        let mut rows = Vec::new();
        for (place, label) in real.labels.iter().enumerate() {
            let irrep = real.irrep(place);
            let translations = group.cosets.cell().map(|t| irrep.translation(&t));
            rows.push(IrrepRow {
                translations: Some(stacked(&translations)),
                ..irrep_row(label, None, &irrep.matrices, irrep.matrices.len())
            });
        }
        Ok(Self::new(group, real.members(), false, rows))
    }
}

/// A line with the type of each corepresentation, if there are any.
fn wigner_types(irreps: &[IrrepRow]) -> String {
    let typed = |irrep: &IrrepRow| Some(format!("{} {}", irrep.label, irrep.r#type?.word()));
    let types = irreps.iter().filter_map(typed).join(", ");
    if types.is_empty() {
        return types;
    }
    format!("\nThe table has the unitary half of the operations. Wigner's types: {types}.\n")
}

fn shown_star(group: &Group, arms: &[Wavevector]) -> Result<Vec<[f64; 3]>> {
    arms.iter()
        .map(|arm| Ok(group.shown(arm)?.floats()))
        .collect()
}

/// The two lines above a table of `what`.
fn heading(group: &Group, little: &LittleGroup, what: &str) -> Result<String> {
    let k = described_k(group, little)?;
    let valued = if little.spinor { "Double" } else { "Single" };
    let cogroup = little.cosets.point_group(&little.members);
    let arms = little.arm_count();
    let plural = if arms == 1 { "" } else { "s" };
    Ok(format!(
        "{group} at {k}\n{valued}-valued {what}; little co-group {cogroup}, {arms} arm{plural} in the star\n\n"
    ))
}

impl Operation for Little {
    const NAME: &str = "irreps.little";
    const CITE: &[&str] = &[AROYO];
    type Output = LittleIrreps;

    fn run(self, context: &Context) -> Result<LittleIrreps> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let little = LittleGroup::new(group.cosets, k, self.spinor)?;
        let (what, presented) = if self.physical {
            let real = Presented::physical(&group, k, self.spinor, false).at("physical")?;
            ("real irreps of the group of ±k", real)
        } else if little.unitary_order() < little.members.len() {
            ("corepresentations", Presented::small(&group, &little))
        } else {
            ("irreps", Presented::small(&group, &little))
        };
        Ok(LittleIrreps {
            k: group.shown(&k)?.floats(),
            star: shown_star(&group, &little.star())?,
            summary: heading(&group, &little, what)? + &presented.text + &own_labels([&little]),
            published: little.published,
            k_label: little.name,
            operations: presented.operations,
            irreps: presented.irreps,
            table: presented.table,
            latex: presented.latex,
        })
    }
}

/// For each coset, the matrix with 1 in row i and column j if it takes the arm j to the arm i.
fn induction_matrices(star: &Star) -> Array<i64, 3> {
    let cosets = star.members.len();
    let arms = star.arms.len();
    let entries = iproduct!(0..cosets, 0..arms, 0..arms)
        .map(|(g, i, j)| i64::from(star.block(g, j).arm == i));
    Array::new([cosets, arms, arms], entries.collect())
}

impl Operation for Full {
    const NAME: &str = "irreps.full";
    const CITE: &[&str] = &[AROYO];
    type Output = FullIrreps;

    fn run(self, context: &Context) -> Result<FullIrreps> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let star = Star::new(group.cosets, k, self.spinor)?;
        let (what, presented) = if self.physical {
            let real = Presented::physical(&group, k, self.spinor, true).at("physical")?;
            ("real irreps of the whole group", real)
        } else {
            let mut presented = Presented::full(&group, &star);
            presented.text += &star_listing(&group, &star)?;
            ("irreps of the whole group", presented)
        };
        Ok(FullIrreps {
            star: shown_star(&group, &star.arms)?,
            induction_matrices: induction_matrices(&star),
            summary: heading(&group, &star.little, what)?
                + &presented.text
                + &own_labels([&star.little]),
            published: star.little.published,
            representatives: star.representatives,
            operations: presented.operations,
            irreps: presented.irreps,
            table: presented.table,
            latex: presented.latex,
        })
    }
}
