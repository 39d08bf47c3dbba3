//! Enough published characters to tell which irrep bears which label.
//!
//! The labels are those of Cracknell, Davies, Miller and Love (1979), as tabulated in ISO-IR
//! (Stokes, Campbell and Cordes, Acta Cryst. A69, 388, 2013) and, for double groups, on the Bilbao
//! Crystallographic Server (Elcoro et al., J. Appl. Cryst. 50, 1457, 2017). The characters are
//! conjugated, since those sources represent t by exp(+2πi k·t).
//!
//! A line of `labels/characters.txt` serves one point, line or plane. It has some operations, with
//! commas between them, and then `suffix:characters` for each irrep. The identity is not listed,
//! but its character comes first.

use crate::groups::root_of_unity;
use seitz_math::Complex64;
use seitz_symmetry::Rotation;
use std::array::from_fn;
use std::sync::LazyLock;

static LINES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let file = include_str!("../../../labels/characters.txt");
    file.lines().collect()
});

/// The characters at one point, or on a line or plane with its parameters at 0.
pub struct Published {
    /// Enough operations to tell the irreps apart. The identity comes first.
    pub operations: Vec<PublishedOperation>,
    pub irreps: Vec<PublishedIrrep>,
}

pub struct PublishedOperation {
    pub rotation: Rotation,
    pub twelfths: [i64; 3],
}

pub struct PublishedIrrep {
    /// What follows the name of k in its label.
    pub suffix: &'static str,
    /// One for each operation.
    pub characters: Vec<Complex64>,
}

impl Published {
    /// What a line of the file holds, counted from 0.
    pub fn on_line(line: usize) -> Option<Self> {
        const IDENTITY: &str = "+000+000+000";
        let (listed_operations, listed_irreps) = LINES[line].split_once(' ')?;
        let mut operations = vec![read_operation(IDENTITY)];
        operations.extend(listed_operations.split_terminator(',').map(read_operation));
        let mut irreps = Vec::new();
        for entry in listed_irreps.split(' ') {
            let (suffix, codes) = entry.split_once(':')?;
            let characters = codes.as_bytes().chunks(2).map(read_character).collect();
            irreps.push(PublishedIrrep { suffix, characters });
        }
        Some(Self { operations, irreps })
    }
}

/// Nine entries of the rotation as `-`, `0` or `+`, row by row, and then the translation as three
/// twelfths from `0` to `b`.
fn read_operation(code: &str) -> PublishedOperation {
    let (rotation, translation) = code.as_bytes().split_at(9);
    let entry = |sign: u8| match sign {
        b'+' => 1,
        b'-' => -1,
        _ => 0,
    };
    let digit = |digit: u8| char::from(digit).to_digit(12).map_or(0, i64::from);
    PublishedOperation {
        rotation: from_fn(|i| from_fn(|j| entry(rotation[3 * i + j]))),
        twelfths: from_fn(|i| digit(translation[i])),
    }
}

/// A digit that picks the squared modulus, and then the phase as a letter, in steps of 15° from `a`.
fn read_character(code: &[u8]) -> Complex64 {
    const SQUARED_MODULI: [f64; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 9.0, 16.0, 36.0];
    let modulus = SQUARED_MODULI[usize::from(code[0] - b'0')].sqrt();
    modulus * root_of_unity((code[1] - b'a').into(), 24)
}
