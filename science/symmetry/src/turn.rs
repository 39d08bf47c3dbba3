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

impl Turn {
    /// The turn of a rotation of finite order, in a right-handed basis.
    pub fn of(rotation: &Rotation) -> Self {
        let sign = fixed::determinant(rotation);
        let proper = fixed::map(rotation, |w| sign * w);
        let order = match fixed::trace(&proper) {
            -1 => 2,
            0 => 3,
            1 => 4,
            2 => 6,
            _ => {
                return Self {
                    improper: sign < 0,
                    order: 1,
                    axis: [0; 3],
                    sense: 1,
                };
            }
        };
        let turned = |x: &[i64; 3]| fixed::times_column(&proper, x);
        // The sum over an orbit lies along the axis.
        let orbit_sum = |x: &[i64; 3]| (1..order).fold(*x, |sum, _| fixed::add(x, &turned(&sum)));
        let units = fixed::identity::<i64, 3>();
        let along = units
            .iter()
            .map(orbit_sum)
            .find(|sum| *sum != [0; 3])
            .unwrap_or([0, 0, 1]);
        let leading = along
            .iter()
            .find(|entry| **entry != 0)
            .map_or(1, |entry| entry.signum());
        let divisor = leading * along.iter().fold(0, |all, &entry| gcd(all, entry));
        let axis = along.map(|entry| entry / divisor);
        let sense = units
            .iter()
            .map(|x| fixed::determinant(&[axis, *x, turned(x)]).signum())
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
