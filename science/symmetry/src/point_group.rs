//! Names of crystallographic point groups, from how many elements of each kind they have.

use crate::Rotation;
use seitz_math::fixed::{self, Matrix};

/// Hermann–Mauguin symbol, Schoenflies symbol, and the numbers of elements 2, 3, 4, 6, −1, m, −3,
/// −4 and −6.
pub const POINT_GROUPS: [(&str, &str, [u8; 9]); 32] = [
    ("1", "C1", [0, 0, 0, 0, 0, 0, 0, 0, 0]),
    ("-1", "Ci", [0, 0, 0, 0, 1, 0, 0, 0, 0]),
    ("2", "C2", [1, 0, 0, 0, 0, 0, 0, 0, 0]),
    ("m", "Cs", [0, 0, 0, 0, 0, 1, 0, 0, 0]),
    ("2/m", "C2h", [1, 0, 0, 0, 1, 1, 0, 0, 0]),
    ("222", "D2", [3, 0, 0, 0, 0, 0, 0, 0, 0]),
    ("mm2", "C2v", [1, 0, 0, 0, 0, 2, 0, 0, 0]),
    ("mmm", "D2h", [3, 0, 0, 0, 1, 3, 0, 0, 0]),
    ("4", "C4", [1, 0, 2, 0, 0, 0, 0, 0, 0]),
    ("-4", "S4", [1, 0, 0, 0, 0, 0, 0, 2, 0]),
    ("4/m", "C4h", [1, 0, 2, 0, 1, 1, 0, 2, 0]),
    ("422", "D4", [5, 0, 2, 0, 0, 0, 0, 0, 0]),
    ("4mm", "C4v", [1, 0, 2, 0, 0, 4, 0, 0, 0]),
    ("-42m", "D2d", [3, 0, 0, 0, 0, 2, 0, 2, 0]),
    ("4/mmm", "D4h", [5, 0, 2, 0, 1, 5, 0, 2, 0]),
    ("3", "C3", [0, 2, 0, 0, 0, 0, 0, 0, 0]),
    ("-3", "C3i", [0, 2, 0, 0, 1, 0, 2, 0, 0]),
    ("32", "D3", [3, 2, 0, 0, 0, 0, 0, 0, 0]),
    ("3m", "C3v", [0, 2, 0, 0, 0, 3, 0, 0, 0]),
    ("-3m", "D3d", [3, 2, 0, 0, 1, 3, 2, 0, 0]),
    ("6", "C6", [1, 2, 0, 2, 0, 0, 0, 0, 0]),
    ("-6", "C3h", [0, 2, 0, 0, 0, 1, 0, 0, 2]),
    ("6/m", "C6h", [1, 2, 0, 2, 1, 1, 2, 0, 2]),
    ("622", "D6", [7, 2, 0, 2, 0, 0, 0, 0, 0]),
    ("6mm", "C6v", [1, 2, 0, 2, 0, 6, 0, 0, 0]),
    ("-6m2", "D3h", [3, 2, 0, 0, 0, 4, 0, 0, 2]),
    ("6/mmm", "D6h", [7, 2, 0, 2, 1, 7, 2, 0, 2]),
    ("23", "T", [3, 8, 0, 0, 0, 0, 0, 0, 0]),
    ("m-3", "Th", [3, 8, 0, 0, 1, 3, 8, 0, 0]),
    ("432", "O", [9, 8, 6, 0, 0, 0, 0, 0, 0]),
    ("-43m", "Td", [3, 8, 0, 0, 0, 6, 0, 6, 0]),
    ("m-3m", "Oh", [9, 8, 6, 0, 1, 9, 8, 6, 0]),
];

/// The Hermann–Mauguin symbol of a group of distinct rotations, in any basis.
pub fn point_group<'a>(rotations: impl IntoIterator<Item = &'a Rotation>) -> Option<&'static str> {
    symbol_of(rotations.into_iter().copied())
}

/// The symbol of the group that has as many elements of each kind as these rotations do.
fn symbol_of(rotations: impl Iterator<Item = Rotation>) -> Option<&'static str> {
    let mut counts = [0u8; 9];
    for rotation in rotations {
        // The determinant and the trace tell the kind, which is a column of the table.
        let column = match (fixed::determinant(&rotation), fixed::trace(&rotation)) {
            (1, -1) => 0,  // 2
            (1, 0) => 1,   // 3
            (1, 1) => 2,   // 4
            (1, 2) => 3,   // 6
            (-1, -3) => 4, // −1
            (-1, 1) => 5,  // m
            (-1, 0) => 6,  // −3
            (-1, -1) => 7, // −4
            (-1, -2) => 8, // −6
            _ => continue,
        };
        counts[column] = counts[column].saturating_add(1);
    }
    let (symbol, _, _) = POINT_GROUPS.iter().find(|(_, _, known)| *known == counts)?;
    Some(symbol)
}

/// The symbol of the group ±R, given one R of each pair, in up to three dimensions.
pub fn laue_class<const N: usize>(halves: &[Matrix<i64, N>]) -> Option<&'static str> {
    if N > 3 {
        return None;
    }
    // The axes that a sheet or a chain lacks stay as they are.
    let in_space = |rotation: &Matrix<i64, N>, sign: i64| {
        let mut embedded: Rotation = fixed::identity();
        for i in 0..N {
            for j in 0..N {
                embedded[i][j] = sign * rotation[i][j];
            }
        }
        embedded
    };
    let symbol = symbol_of(
        halves
            .iter()
            .flat_map(|r| [in_space(r, 1), in_space(r, -1)]),
    )?;
    // Two groups have other names on a line and in a plane.
    Some(match (N, symbol) {
        (1, _) => "-1",
        (2, "mm2") => "2mm",
        _ => symbol,
    })
}
