//! Mulliken's labels, read from the characters, and the numbers that Koster et al. (1963) give to the same irreps.

use crate::algebra::NEGLIGIBLE;
use crate::cosets::Cosets;
use crate::{Irrep, LittleGroup};
use seitz_symmetry::Turn;

const X: [i64; 3] = [1, 0, 0];
const Y: [i64; 3] = [0, 1, 0];
const Z: [i64; 3] = [0, 0, 1];
/// The normal of the xz plane, on hexagonal axes.
const HEXAGONAL_Y: [i64; 3] = [1, 2, 0];

/// The parts of a label such as `1E2g`.
pub(super) struct Name {
    /// `1` or `2` for a complex irrep, as the principal rotation's character has a negative or positive imaginary part.
    member: &'static str,
    letter: char,
    subscript: &'static str,
    /// `g`, `u`, `'`, `''` or nothing.
    parity: &'static str,
}

pub(super) fn of(cosets: &Cosets, symbol: &str, irrep: &Irrep) -> Name {
    let first = |wanted: &dyn Fn(&Turn) -> bool| {
        cosets
            .all
            .iter()
            .position(|g| g.turn.sense > 0 && wanted(&g.turn))
            .map(|g| irrep.matrices[g].trace())
    };
    let any = |kind: &str| first(&|turn| turn.kind() == kind);
    let along =
        |kind: &str, axis: [i64; 3]| first(&|turn| turn.kind() == kind && turn.axis == axis);
    let across = |kind: &str| first(&|turn| turn.kind() == kind && turn.axis[2] == 0);
    let by_sign = |character: Option<seitz_math::Complex64>, even, odd| {
        character.map_or("", |z| if z.re > 0.0 { even } else { odd })
    };
    let horizontal = if symbol == "m" {
        any("m")
    } else {
        along("m", Z)
    };
    let parity = any("-1").map_or(by_sign(horizontal, "'", "''"), |z| {
        by_sign(Some(z), "g", "u")
    });
    let fourfold = any("4").or(any("-4"));
    let threefold = first(&|turn| turn.kind() == "3" && [Z, [1; 3]].contains(&turn.axis));
    let imaginary = threefold.or(fourfold).map_or(0.0, |z| z.im);
    let member = if imaginary.abs() < NEGLIGIBLE {
        ""
    } else if imaginary < 0.0 {
        "1"
    } else {
        "2"
    };
    let is_single = irrep.dim() == 1 && member.is_empty();
    let (letter, subscript) = match symbol {
        "23" | "m-3" | "432" | "-43m" | "m-3m" if is_single => ('A', by_sign(fourfold, "1", "2")),
        _ if irrep.dim() == 3 => ('T', by_sign(fourfold, "1", "2")),
        _ if !is_single => ('E', by_sign(any("6").and(along("2", Z)), "2", "1")),
        "222" | "mmm" => match [Z, Y, X].map(|axis| along("2", axis).is_some_and(|z| z.re > 0.0)) {
            [true, true, _] => ('A', ""),
            [true, ..] => ('B', "1"),
            [_, true, _] => ('B', "2"),
            _ => ('B', "3"),
        },
        _ => {
            let principal = any("6").or(fourfold).or(threefold).or(any("2"));
            let mirror = along("m", HEXAGONAL_Y).or(along("m", Y)).or(across("m"));
            let secondary = along("2", X)
                .or(across("2"))
                .or(mirror)
                .filter(|_| !["2", "m", "2/m"].contains(&symbol));
            (
                if principal.is_none_or(|z| z.re > 0.0) {
                    'A'
                } else {
                    'B'
                },
                by_sign(secondary, "1", "2"),
            )
        }
    };
    Name {
        member,
        letter,
        subscript,
        parity,
    }
}

/// The Mulliken labels of the single-valued irreps at Γ of any space group, in their order.
pub fn mulliken(at_gamma: &LittleGroup) -> Vec<String> {
    let symbol = at_gamma.cosets.point_group(&at_gamma.members);
    at_gamma
        .irreps
        .iter()
        .map(|irrep| of(at_gamma.cosets, symbol, irrep).mulliken())
        .collect()
}

impl Name {
    /// The order of a printed table.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.parity, self.letter, self.subscript, self.member)
    }

    pub fn mulliken(&self) -> String {
        format!(
            "{}{}{}{}",
            self.member, self.letter, self.subscript, self.parity
        )
    }

    pub fn koster(&self, symbol: &str) -> String {
        let in_order = match symbol {
            "m" => "A' A''",
            "222" | "mmm" => "A B2 B1 B3",
            "mm2" => "A1 B1 A2 B2",
            "1" | "-1" | "2" | "2/m" | "4" | "-4" | "4/m" => "A B 2E 1E",
            "422" | "4mm" | "-42m" | "4/mmm" => "A1 A2 B1 B2 E",
            "3" | "-3" | "23" | "m-3" => "A 2E 1E T",
            "6" | "6/m" => "A 2E2 1E2 B 2E1 1E1",
            "-6" => "A' 2E' 1E' A'' 2E'' 1E''",
            "622" | "6/mmm" => "A1 A2 B1 B2 E1 E2",
            "6mm" => "A1 A2 B2 B1 E1 E2",
            "-6m2" => "A1' A2' A1'' A2'' E'' E'",
            _ => "A1 A2 E T1 T2",
        };
        let mulliken = self.mulliken();
        let sign = match self.parity {
            "g" => "+",
            "u" => "-",
            _ => "",
        };
        let place = in_order
            .split(' ')
            .position(|name| name == mulliken.trim_end_matches(['g', 'u']));
        format!(
            "GM{}{sign}",
            place.expect("every Mulliken label has a number") + 1
        )
    }
}
