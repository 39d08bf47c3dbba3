//! The axis, order and sense of a crystallographic rotation.

use crate::Rotation;
use seitz_math::{fixed, gcd};
use std::fmt;

/// A rotation or rotoinversion, as it is named in a Seitz symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Whether it is the inversion times a rotation.
    pub improper: bool,
    /// The order of that rotation: 1, 2, 3, 4 or 6.
    pub order: i64,
    /// Coprime, with its first nonzero entry positive; zero for order 1.
    pub axis: [i64; 3],
    /// +1 if it turns anticlockwise about the axis or by half a turn, and otherwise −1.
    pub sense: i64,
}

/// The axis of a proper rotation other than the identity: coprime, with its first nonzero entry
/// positive.
fn axis_of(proper: &Rotation, order: i64) -> [i64; 3] {
    // The sum over an orbit, x + W x + W² x + …, lies along the axis.
    let orbit_sum = |x: [i64; 3]| {
        (1..order).fold(x, |sum, _| {
            fixed::add(&x, &fixed::times_column(proper, &sum))
        })
    };
    let mut sums = fixed::identity().into_iter().map(orbit_sum);
    let along = sums.find(|sum| *sum != [0; 3]).unwrap_or([0, 0, 1]);
    let leading = along.into_iter().find(|&entry| entry != 0).unwrap_or(1);
    let divisor = leading.signum() * along.into_iter().fold(0, gcd);
    along.map(|entry| entry / divisor)
}

impl Turn {
    /// The turn of a rotation of finite order, in a right-handed basis.
    pub fn of(rotation: &Rotation) -> Self {
        let sign = fixed::determinant(rotation);
        let proper = fixed::map(rotation, |w| sign * w);
        // The trace is 1 + 2 cos(2π / order).
        let order = match fixed::trace(&proper) {
            -1 => 2,
            0 => 3,
            1 => 4,
            2 => 6,
            _ => 1,
        };
        let axis = if order == 1 {
            [0; 3]
        } else {
            axis_of(&proper, order)
        };
        // The turn is anticlockwise if the axis, a vector off it and its image are right-handed.
        let handedness =
            |x: [i64; 3]| fixed::determinant(&[axis, x, fixed::times_column(&proper, &x)]).signum();
        let sense = fixed::identity()
            .into_iter()
            .map(handedness)
            .find(|&sense| sense != 0);
        Self {
            improper: sign < 0,
            order,
            axis,
            sense: sense.unwrap_or(1),
        }
    }

    /// `1`, `2`, `-3`, `m` and so on.
    pub fn kind(&self) -> &'static str {
        let kinds = if self.improper {
            ["-1", "m", "-3", "-4", "", "-6"]
        } else {
            ["1", "2", "3", "4", "", "6"]
        };
        kinds[self.order as usize - 1]
    }
}

/// `1`, `m[1-10]`, `-4+[001]`.
impl fmt::Display for Turn {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [u, v, w] = self.axis;
        let kind = self.kind();
        match self.order {
            1 => out.write_str(kind),
            2 => write!(out, "{kind}[{u}{v}{w}]"),
            _ => write!(
                out,
                "{kind}{}[{u}{v}{w}]",
                if self.sense > 0 { '+' } else { '-' }
            ),
        }
    }
}

#[test]
fn turns_are_named_as_in_international_tables() {
    let known = [
        ("-y,x,z", "4+[001]"),
        ("y,-x,-z", "-4+[001]"),
        ("y,z,x", "3-[111]"),
        ("y,x,z", "m[1-10]"),
        ("x,x-y,-z", "2[210]"),
    ];
    for (operation, name) in known {
        assert_eq!(
            Turn::of(&operation.parse::<crate::Operation>().unwrap().rotation).to_string(),
            name
        );
    }
}
