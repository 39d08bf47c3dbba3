//! Names of crystallographic point groups, from how many elements of each kind they have.

use crate::Rotation;
use seitz_math::fixed::{self, Matrix};

/// Hermann–Mauguin symbol, Schoenflies symbol, and the numbers of elements 2, 3, 4, 6, −1, m, −3, −4 and −6.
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
    with_elements(
        rotations
            .into_iter()
            .map(|rotation| (fixed::determinant(rotation), fixed::trace(rotation))),
    )
}

/// The symbol of the group whose elements have these determinants and traces.
fn with_elements(elements: impl Iterator<Item = (i64, i64)>) -> Option<&'static str> {
    /// The determinant and trace of each kind of element that the table counts.
    const KINDS: [(i64, i64); 9] = [
        (1, -1),
        (1, 0),
        (1, 1),
        (1, 2),
        (-1, -3),
        (-1, 1),
        (-1, 0),
        (-1, -1),
        (-1, -2),
    ];
    let mut counts = [0u8; 9];
    for kind in elements.filter_map(|element| KINDS.iter().position(|&kind| kind == element)) {
        counts[kind] = counts[kind].saturating_add(1);
    }
    POINT_GROUPS
        .iter()
        .find(|group| group.2 == counts)
        .map(|group| group.0)
}

/// The symbol of the group ±R, given one R of each pair, in up to three dimensions.
pub fn laue_class<const N: usize>(halves: &[Matrix<i64, N>]) -> Option<&'static str> {
    let embedded = |r: &Matrix<i64, N>, sign: i64| -> Rotation {
        std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                if i.max(j) < N {
                    sign * r[i][j]
                } else {
                    (i == j).into()
                }
            })
        })
    };
    let all = halves
        .iter()
        .flat_map(|r| [embedded(r, 1), embedded(r, -1)]);
    match (
        N,
        with_elements(
            all.map(|rotation| (fixed::determinant(&rotation), fixed::trace(&rotation))),
        )?,
    ) {
        (1, _) => Some("-1"),
        (2, "mm2") => Some("2mm"),
        (2 | 3, symbol) => Some(symbol),
        _ => None,
    }
}
