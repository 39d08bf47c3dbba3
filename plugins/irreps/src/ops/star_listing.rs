//! The matrices of full-group irreps as text, block by block, in the layout of the program REPRES.

use itertools::{Itertools, iproduct};
use seitz_math::dense::CMatrix;
use seitz_math::exact::Notation;
use seitz_representations::Group;
use seitz_representations::groups::Cosets;
use seitz_representations::little_groups::Star;
use seitz_sdk::Result;
use seitz_tables::{aligned, linear_sum, tabulated};
use std::collections::BTreeSet;

/// The arms, the generators' nonzero blocks in terms of the little group's matrices, and then those
/// matrices.
pub fn star_listing(group: &Group, star: &Star) -> Result<String> {
    let little = &star.little;
    let operations = group.shown_operations(&star.members);
    let small_matrix = |member: usize| format!("D({})", operations[little.members[member]]);

    let mut arms = Vec::new();
    for (arm, &q) in star.representatives.iter().enumerate() {
        let k = group.shown(&star.arms[arm])?;
        arms.push([
            (arm + 1).to_string(),
            k.to_string(),
            operations[q].to_string(),
        ]);
    }

    let mut blocks = Vec::new();
    let mut members_used = BTreeSet::new();
    for (g, column) in iproduct!(generators(group.cosets), 0..star.arms.len()) {
        let block = star.block(g, column);
        let mut matrix = small_matrix(block.member);
        if group.cosets.is_antiunitary(star.representatives[block.arm]) {
            matrix.push('*');
        }
        let generator = if column == 0 {
            operations[g].to_string()
        } else {
            String::new()
        };
        let place = format!("({},{})", block.arm + 1, column + 1);
        blocks.push([generator, place, linear_sum([(block.phase, matrix)])]);
        members_used.insert(block.member);
    }

    let mut matrices = Vec::new();
    for (irrep, &member) in iproduct!(&little.irreps, &members_used) {
        matrices.push([
            irrep.label.clone(),
            small_matrix(member),
            written(&irrep.matrices[member]),
        ]);
    }
    Ok(format!(
        "\n{}\n{}\n{}",
        tabulated(["arm", "k", "reached by"], arms),
        tabulated(["generator", "block", "is"], blocks),
        aligned(&matrices, 3)
    ))
}

/// The cosets of the group's tabulated generators, ascending.
fn generators(cosets: &Cosets) -> impl Iterator<Item = usize> {
    cosets.group.cosets.iter().positions(|g| {
        let mut tabulated = cosets.group.generators.iter();
        tabulated.any(|r| r.rotation == g.rotation && r.antiunitary == g.antiunitary)
    })
}

/// `[0 1; -1 0]`.
fn written(matrix: &CMatrix) -> String {
    let row = |i: usize| {
        matrix
            .row(i)
            .iter()
            .map(|&z| Notation::Text.write(z))
            .join(" ")
    };
    format!("[{}]", (0..matrix.rows).map(row).join("; "))
}
