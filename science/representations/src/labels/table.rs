//! The published kinds of k, and enough characters to tell which irrep bears which label.
//!
//! The labels are those of Cracknell, Davies, Miller and Love (1979), as tabulated in ISO-IR (Stokes, Campbell and
//! Cordes, Acta Cryst. A69, 388, 2013) and, for double groups, on the Bilbao Crystallographic Server (Elcoro et al., J.
//! Appl. Cryst. 50, 1457, 2017). The characters are conjugated, since those sources represent t by exp(+2πi k·t).
//!
//! | file | a line |
//! | --- | --- |
//! | `kinds.txt` | a label, k in twelfths, and the directions of its line or plane |
//! | `characters.txt` | the probes, then `suffix:characters` for each irrep, the identity's first |
//! | `groups.txt` | for each kind of one space group: its line, the co-group's order, the lines of its characters |
//!
//! A probe is nine entries of W as `-0+`, then w as three hexadecimal twelfths. A character is the place of its squared
//! modulus in [`SQUARED_MODULI`], then its phase as a letter, in steps of 15° from `a`. Lines are counted from 0.

use crate::wavevector::root_of_unity;
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_symmetry::Rotation;
use std::sync::{LazyLock, OnceLock};

/// A label, then k and its directions.
type Shape = (&'static str, Vec<[i64; 3]>);

const SQUARED_MODULI: [f64; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 9.0, 16.0, 36.0];
static GROUPS: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("../../labels/groups.txt").lines().collect());
static CHARACTERS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    include_str!("../../labels/characters.txt")
        .lines()
        .collect()
});
static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let vector = |text| {
        numbers(text)
            .collect_array()
            .expect("a vector has three entries")
    };
    let lines = include_str!("../../labels/kinds.txt")
        .lines()
        .filter_map(|line| line.split_once(' '));
    lines
        .map(|(label, vectors)| (label, vectors.split(' ').map(vector).collect()))
        .collect()
});

fn numbers(text: &str) -> impl Iterator<Item = i64> {
    text.split(',')
        .map(|number| number.parse().expect("the tables hold integers"))
}

/// A point, line or plane k + u d₁ + v d₂ of one space group, or its general point.
#[derive(Debug)]
pub struct Kind {
    pub label: &'static str,
    pub twelfths: [i64; 3],
    pub directions: &'static [[i64; 3]],
    /// Of the little co-group.
    pub order: usize,
    /// The lines of its single-valued and its double-valued characters.
    lines: [Option<usize>; 2],
}

/// The characters at u = v = 0.
pub struct Published {
    /// W, and w in twelfths; the identity comes first.
    pub probes: Vec<(Rotation, [i64; 3])>,
    /// What follows the name of k in a label, and the character of each probe.
    pub irreps: Vec<(&'static str, Vec<Complex64>)>,
}

impl Kind {
    /// Every kind of a space group: points, lines, planes, then the general point.
    pub fn all(number: i32) -> &'static [Self] {
        static KINDS: [OnceLock<Vec<Kind>>; 230] = [const { OnceLock::new() }; _];
        let read = |entry: &str| {
            let mut fields = numbers(entry).map(|number| number as usize);
            let (label, vectors) = &SHAPES[fields.next()?];
            let order = fields.next()?;
            Some(Self {
                label,
                twelfths: vectors[0],
                directions: &vectors[1..],
                order,
                lines: [fields.next(), fields.next()],
            })
        };
        let index = number as usize - 1;
        KINDS[index].get_or_init(|| GROUPS[index].split(' ').filter_map(read).collect())
    }

    pub fn published(&self, spinor: bool) -> Option<Published> {
        let (probes, irreps) = CHARACTERS[self.lines[usize::from(spinor)]?].split_once(' ')?;
        let probe = |text: &[u8]| {
            let rotation = std::array::from_fn(|i| {
                std::array::from_fn(|j| {
                    i64::from(text[3 * i + j] == b'+') - i64::from(text[3 * i + j] == b'-')
                })
            });
            (
                rotation,
                std::array::from_fn(|i| char::from(text[9 + i]).to_digit(12).map_or(0, i64::from)),
            )
        };
        let character = |code: &[u8]| {
            SQUARED_MODULI[usize::from(code[0] - b'0')].sqrt()
                * root_of_unity((code[1] - b'a').into(), 24)
        };
        let irreps = irreps.split(' ').filter_map(|irrep| irrep.split_once(':'));
        Some(Published {
            probes: std::iter::once("+000+000+000")
                .chain(probes.split_terminator(','))
                .map(str::as_bytes)
                .map(probe)
                .collect(),
            irreps: irreps
                .map(|(suffix, codes)| {
                    (suffix, codes.as_bytes().chunks(2).map(character).collect())
                })
                .collect(),
        })
    }
}
