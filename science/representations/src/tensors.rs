//! The form that a point group or magnetic point group allows a property tensor, by Neumann's principle.

use crate::algebra::{NEGLIGIBLE, echelon};
use crate::cosets::Cosets;
use crate::text::{letter, linear_sum};
use itertools::Itertools;
use seitz_base::{Error, Result, ensure};
use seitz_math::rows::Rows;
use seitz_math::{fixed, subspace};

const MAX_RANK: usize = 6;
const NAMED: [(&str, &str); 12] = [
    ("polarisation", "V"),
    ("polarization", "V"),
    ("magnetisation", "aeV"),
    ("magnetization", "aeV"),
    ("dielectric", "[V2]"),
    ("conductivity", "V2*"),
    ("gyration", "e[V2]"),
    ("magnetoelectric", "aeV2"),
    ("piezoelectric", "V[V2]"),
    ("piezomagnetic", "aeV[V2]"),
    ("elastic", "[[V2]2]"),
    ("photoelastic", "[V2][V2]"),
];

/// A kind of tensor, from Jahn's (1949) symbol: `e` makes it axial, `a` odd in time, `[…]` symmetric and `{…}`
/// antisymmetric. After `*`, time reversal swaps its first two indices, as Onsager's relations demand.
#[derive(Clone, Debug, Default)]
pub struct Tensor {
    pub rank: usize,
    is_axial: bool,
    is_time_odd: bool,
    is_transport: bool,
    /// Runs of indices that may be exchanged with the next run: their start, their length and the sign that this gives.
    swaps: Vec<(usize, usize, f64)>,
}

/// The tensors that a group allows.
pub struct TensorForm {
    pub rank: usize,
    /// One for each free parameter, with the last index fastest.
    pub basis: Rows<f64>,
}

impl Tensor {
    /// From a symbol, or the name of a property.
    pub fn named(name: &str) -> Result<Self> {
        let symbol = NAMED
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map_or(name, |(_, symbol)| symbol);
        let plain = symbol
            .replace([' ', '^'], "")
            .replace('²', "2")
            .replace('³', "3");
        let (body, is_transport) = plain
            .strip_suffix('*')
            .map_or((&*plain, false), |body| (body, true));
        let (prefix, mut rest) = body.split_at(body.find(|c| !"ae".contains(c)).unwrap_or(0));
        let mut tensor = Self {
            is_axial: prefix.contains('e'),
            is_time_odd: prefix.contains('a'),
            is_transport,
            ..Self::default()
        };
        let unknown = || {
            let names = NAMED.iter().map(|(name, _)| name).join(", ");
            Error::new(format!(
                "`{name}` is neither a symbol such as aeV[V2], of rank 1 to {MAX_RANK}, nor one of {names}"
            ))
        };
        while !rest.is_empty() || tensor.rank == 0 {
            rest = tensor.read_power(rest, None, 0).ok_or_else(unknown)?;
        }
        ensure!(
            tensor.rank >= 2 || !is_transport,
            "`*` needs two indices to swap"
        );
        Ok(tensor)
    }

    /// Reads a factor and its exponent, whose copies are exchanged with `sign`, and gives the rest of the text.
    fn read_power<'a>(
        &mut self,
        text: &'a str,
        sign: Option<f64>,
        depth: usize,
    ) -> Option<&'a str> {
        let start = self.rank;
        let known = self.swaps.len();
        let rest = match text.split_at_checked(1).filter(|_| depth < MAX_RANK)? {
            ("V", rest) => {
                self.rank += 1;
                rest
            }
            ("[", rest) => self
                .read_power(rest, Some(1.0), depth + 1)?
                .strip_prefix(']')?,
            ("{", rest) => self
                .read_power(rest, Some(-1.0), depth + 1)?
                .strip_prefix('}')?,
            _ => return None,
        };
        let exponent = rest
            .chars()
            .next()
            .and_then(|digit| digit.to_digit(10))
            .filter(|&n| n > 0);
        let length = self.rank - start;
        let inner = self.swaps[known..].to_vec();
        for copy in 1..exponent.unwrap_or(1) as usize {
            self.swaps.extend(
                inner
                    .iter()
                    .map(|&(at, run, sign)| (at + copy * length, run, sign)),
            );
            self.swaps
                .extend(sign.map(|sign| (start + (copy - 1) * length, length, sign)));
            self.rank += length;
        }
        (self.rank <= MAX_RANK).then(|| &rest[usize::from(exponent.is_some())..])
    }

    /// The place of a component once the run of indices at `start` is exchanged with the next.
    fn swapped(&self, place: usize, start: usize, length: usize) -> usize {
        let mut indices = indices(place, self.rank);
        indices[start..start + 2 * length].rotate_left(length);
        indices.iter().fold(0, |place, index| 3 * place + index)
    }

    /// For each set of components that the indices' own symmetry ties together and does not cancel, its tensor.
    fn intrinsic(&self) -> Rows<f64> {
        let size = 3usize.pow(self.rank as u32);
        let mut found = Vec::new();
        let mut is_seen = vec![false; size];
        while let Some(first) = is_seen.iter().position(|seen| !seen) {
            let mut tensor = vec![0.0; size];
            let mut pending = vec![(first, 1.0)];
            let mut cancels = false;
            while let Some((place, value)) = pending.pop() {
                cancels |= tensor[place] == -value;
                if !std::mem::replace(&mut is_seen[place], true) {
                    tensor[place] = value;
                    pending.extend(
                        self.swaps
                            .iter()
                            .map(|&(at, run, sign)| (self.swapped(place, at, run), sign * value)),
                    );
                }
            }
            found.extend((!cancels).then_some(tensor));
        }
        found
    }

    fn transformed(&self, cosets: &Cosets, g: usize, tensor: &[f64]) -> Vec<f64> {
        let rotation = cosets.cartesian(g);
        let is_reversed = cosets.is_antiunitary(g);
        let flips = (self.is_axial && fixed::determinant(&rotation) < 0.0)
            != (self.is_time_odd && is_reversed);
        let source = |place| {
            if self.is_transport && is_reversed {
                self.swapped(place, 0, 1)
            } else {
                place
            }
        };
        let mut image = (0..tensor.len())
            .map(|place| if flips { -1.0 } else { 1.0 } * tensor[source(place)])
            .collect_vec();
        for stride in (0..self.rank).map(|index| 3usize.pow(index as u32)) {
            let turned = |place: usize| {
                let index = place / stride % 3;
                fixed::dot(
                    &rotation[index],
                    &[0, 1, 2].map(|other| image[place + other * stride - index * stride]),
                )
            };
            image = (0..tensor.len()).map(turned).collect();
        }
        image
    }

    /// In the frame with x along a and z along c of the default setting.
    pub fn form(&self, cosets: &Cosets) -> TensorForm {
        let seeds = self.intrinsic();
        let mean = |seed: usize| {
            let images = (0..cosets.count()).map(|g| self.transformed(cosets, g, &seeds[seed]));
            let sum =
                images.reduce(|sum, image| sum.iter().zip(image).map(|(a, b)| a + b).collect());
            sum.unwrap_or_default()
                .iter()
                .map(|x| x / cosets.count() as f64)
                .collect()
        };
        TensorForm {
            rank: self.rank,
            basis: echelon(subspace::span(seeds.len(), seeds.len(), mean)),
        }
    }
}

fn indices(place: usize, rank: usize) -> Vec<usize> {
    (0..rank as u32)
        .rev()
        .map(|digit| place / 3usize.pow(digit) % 3)
        .collect()
}

impl TensorForm {
    /// Each component that is not zero, as `xy` and `-a`.
    pub fn components(&self) -> Vec<(String, String)> {
        let is_allowed = |&place: &usize| {
            self.basis
                .iter()
                .any(|tensor| tensor[place].abs() > NEGLIGIBLE)
        };
        let component = |place: usize| {
            let value = linear_sum(
                self.basis
                    .iter()
                    .enumerate()
                    .map(|(at, tensor)| (tensor[place].into(), letter(at))),
            );
            (
                indices(place, self.rank)
                    .into_iter()
                    .map(|index| ['x', 'y', 'z'][index])
                    .collect(),
                value,
            )
        };
        (0..3usize.pow(self.rank as u32))
            .filter(is_allowed)
            .map(component)
            .collect()
    }
}

#[test]
fn tensors_have_their_published_numbers_of_constants() {
    let count = |group: &str, name: &str| {
        Tensor::named(name)
            .unwrap()
            .form(crate::Group::named(group).unwrap().cosets)
            .basis
            .len()
    };
    assert_eq!(
        ["1", "10", "47", "83", "123", "148", "166", "191", "221"].map(|g| count(g, "elastic")),
        [21, 13, 9, 7, 6, 7, 6, 5, 3]
    );
    assert_eq!(
        ["P3_121", "P4mm", "F-43m", "P432"].map(|group| count(group, "piezoelectric")),
        [2, 3, 1, 0]
    );
    assert_eq!((count("221", "[[V2]3]"), count("1", "{V3}")), (6, 1));
    // Cr₂O₃ is magnetoelectric; iron along z has a Hall effect.
    assert_eq!(
        (count("167.106", "magnetoelectric"), count("167.106", "aeV")),
        (2, 0)
    );
    assert_eq!(
        (
            count("139.537", "conductivity"),
            count("139.532", "conductivity")
        ),
        (3, 2)
    );
    assert!(
        ["", "V7", "[V2", "W", "[[[[[[[[V"]
            .iter()
            .all(|name| Tensor::named(name).is_err())
    );
}
