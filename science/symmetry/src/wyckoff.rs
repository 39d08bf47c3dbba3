//! Wyckoff positions. Their letters and first coordinates are those of International Tables A, through moyo.

use crate::{AnySetting, Operation, SpaceGroup, Transform, linear_form};
use itertools::{Itertools, iproduct};
use moyo::data::{self, Setting};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, gcd, invalid, lcm, require};
use std::{fmt, sync::OnceLock};

/// A point, line or plane such as `x,2x,1/4`: `linear` · (x, y, z) + `origin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Locus {
    pub linear: Matrix<Rational>,
    pub origin: [Rational; 3],
}

/// The points whose site groups are conjugate.
#[derive(Clone, Debug)]
pub struct Wyckoff {
    pub letter: char,
    /// In the conventional cell.
    pub multiplicity: usize,
    /// The oriented symbol, such as `.3m`.
    pub site_symmetry: &'static str,
    pub first: Locus,
    /// A point x is on `first`, in some cell, if n · (x − origin) is whole for each of these.
    normals: Vec<[i64; 3]>,
}

/// The lattice points in [0, 1)³, the origin first, given a primitive cell's vectors as rows.
pub fn centrings(primitive: &Matrix<Rational>, most: usize) -> Result<Vec<[Rational; 3]>> {
    let mut found = vec![[Rational::default(); 3]];
    let mut next = 0;
    while let Some(&from) = found.get(next) {
        for to in primitive.map(|step| fixed::add(&from, &step).map(|x| x - x.floor())) {
            if !found.contains(&to) {
                found.push(to);
            }
        }
        require!(
            found.len() <= most,
            "the cell holds more than the limit of {most} primitive cells"
        );
        next += 1;
    }
    Ok(found)
}

/// The coprime integers along a vector.
fn coprime(vector: [Rational; 3]) -> [i64; 3] {
    let scale = vector.iter().fold(1, |all, x| lcm(all, *x.denom()));
    let whole = vector.map(|x| (x * scale).to_integer());
    let common = whole.into_iter().fold(0, gcd).max(1);
    whole.map(|n| n / common)
}

impl Locus {
    /// Values of x, y and z that lie on no more special position. Their denominator is 24 · 97.
    pub const GENERIC: [Rational; 3] = [
        Rational::new_raw(199, 2328),
        Rational::new_raw(407, 2328),
        Rational::new_raw(719, 2328),
    ];

    fn read(text: &str) -> Result<Self> {
        let forms: Vec<_> = text
            .split(',')
            .map(|part| linear_form(part, ['x', 'y', 'z']))
            .try_collect()?;
        Ok(Self {
            linear: [0, 1, 2].map(|i| [0, 1, 2].map(|j| forms[i][j])),
            origin: [0, 1, 2].map(|i| forms[i][3]),
        })
    }

    /// In the parent's coordinates.
    pub fn carried(&self, cell: &Transform) -> Self {
        let origin = fixed::add(
            &fixed::times_column(&cell.basis, &self.origin),
            &cell.origin,
        );
        Self {
            linear: fixed::multiply(&cell.basis, &self.linear),
            origin,
        }
    }

    pub fn moved(&self, operation: &Operation) -> Self {
        self.carried(&Transform {
            basis: fixed::map(&operation.rotation, Rational::from),
            origin: operation.translation,
        })
    }

    pub fn shifted(&self, by: &[Rational; 3]) -> Self {
        Self {
            origin: fixed::add(&self.origin, by),
            ..*self
        }
    }

    pub fn wrapped(&self) -> Self {
        Self {
            origin: self.origin.map(|x| x - x.floor()),
            ..*self
        }
    }

    /// The same set of points, with each parameter named for the first coordinate that it moves.
    pub fn renamed(&self) -> Self {
        let zero = Rational::default();
        let mut left = fixed::transpose(&self.linear);
        let mut named = [[zero; 3]; 3];
        let mut origin = self.origin;
        for axis in 0..3 {
            let Some(lead) = left.into_iter().find(|direction| direction[axis] != zero) else {
                continue;
            };
            let unit = lead.map(|x| x / lead[axis]);
            for other in left.iter_mut().chain(&mut named).chain([&mut origin]) {
                *other = fixed::subtract(other, &unit.map(|x| x * other[axis]));
            }
            named[axis] = unit;
        }
        Self {
            linear: fixed::transpose(
                &named.map(|direction| coprime(direction).map(Rational::from)),
            ),
            origin,
        }
        .wrapped()
    }

    fn directions(&self) -> Vec<[i64; 3]> {
        fixed::transpose(&self.linear)
            .into_iter()
            .map(coprime)
            .filter(|direction| *direction != [0; 3])
            .collect()
    }

    pub fn free_parameters(&self) -> usize {
        self.directions().len()
    }

    pub fn generic_point(&self) -> [Rational; 3] {
        fixed::add(
            &fixed::times_column(&self.linear, &Self::GENERIC),
            &self.origin,
        )
    }

    /// Its distinct images in one cell, under some cosets and that cell's centrings.
    pub fn orbit(&self, cosets: &[Operation], centrings: &[[Rational; 3]]) -> Vec<Self> {
        let images = cosets.iter().map(|coset| self.moved(coset)).collect_vec();
        let first_cell = images.iter().unique_by(|image| {
            centrings
                .iter()
                .map(|c| image.shifted(c).wrapped())
                .map(|at| (at.origin, at.linear))
                .min()
        });
        iproduct!(centrings, first_cell.collect_vec())
            .map(|(centring, image)| image.shifted(centring).wrapped())
            .collect()
    }
}

/// `x,-x+1/2,1/4`.
impl fmt::Display for Locus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let term = |(factor, letter): (Rational, &str)| match (*factor.numer(), *factor.denom()) {
            (0, _) => String::new(),
            (sign @ (1 | -1), 1) if !letter.is_empty() => {
                format!("{}{letter}", if sign < 0 { '-' } else { '+' })
            }
            _ => format!("{factor:+}{letter}"),
        };
        let part = |(row, constant): ([Rational; 3], Rational)| {
            let sum = row
                .into_iter()
                .chain([constant])
                .zip(["x", "y", "z", ""])
                .map(term)
                .join("");
            if sum.is_empty() {
                "0".into()
            } else {
                sum.trim_start_matches('+').to_string()
            }
        };
        out.write_str(&self.linear.into_iter().zip(self.origin).map(part).join(","))
    }
}

/// `4e`.
impl fmt::Display for Wyckoff {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.multiplicity, self.letter)
    }
}

impl Wyckoff {
    fn new(entry: &data::WyckoffPosition, first: Locus, multiplicity: usize) -> Self {
        let normals = match first.directions()[..] {
            [] => fixed::identity().into(),
            [along] => fixed::identity()
                .map(|axis| fixed::cross(&along, &axis))
                .into(),
            [a, b] => vec![coprime(fixed::cross(&a, &b).map(Rational::from))],
            _ => Vec::new(),
        };
        Self {
            letter: entry.letter,
            multiplicity,
            site_symmetry: entry.site_symmetry,
            first,
            normals,
        }
    }

    fn holds(&self, x: &[f64; 3]) -> bool {
        /// The point has been made symmetric, so it is off by rounding alone.
        const ROUNDING: f64 = 1e-7;
        let gap = fixed::subtract(x, &self.first.origin.map(to_float));
        self.normals
            .iter()
            .map(|normal| fixed::dot(&normal.map(|n| n as f64), &gap))
            .all(|x| (x - x.round()).abs() < ROUNDING)
    }
}

impl SpaceGroup {
    /// The translations inside the conventional cell, the origin first.
    pub fn centrings(&self) -> Vec<[Rational; 3]> {
        centrings(&self.cell(), 4)
            .expect("no conventional cell holds more than four primitive ones")
    }

    /// The general position first. A magnetic group has those of the space group that is left without its primes.
    pub fn wyckoff_positions(&self) -> Result<&'static [Wyckoff]> {
        static POSITIONS: [OnceLock<Result<Vec<Wyckoff>>>; SpaceGroup::COUNT] =
            [const { OnceLock::new() }; _];
        let list = || {
            let (number, cell) = match self.bns {
                None => (self.number, Transform::identity()),
                Some(_) => self
                    .without_primes()
                    .map(|(family, cell)| (family.number, cell))?,
            };
            let hall = Setting::Standard
                .hall_number(number)
                .ok_or_else(|| invalid!("{self} is not in the tables"))?;
            let copies = to_float(fixed::determinant(&cell.basis)).recip();
            let position = |entry: &data::WyckoffPosition| {
                let first = Locus::read(entry.coordinates)?;
                let first = if cell.is_identity() {
                    first
                } else {
                    first.carried(&cell).renamed()
                };
                Ok(Wyckoff::new(
                    entry,
                    first,
                    (entry.multiplicity as f64 * copies).round() as usize,
                ))
            };
            data::iter_wyckoff_positions_from_hall_number(hall)
                .map(position)
                .collect()
        };
        POSITIONS[self.index]
            .get_or_init(list)
            .as_deref()
            .map_err(Clone::clone)
    }

    fn without_primes(&self) -> Result<(&'static Self, Transform)> {
        let shifts = self
            .cosets
            .iter()
            .filter(|g| g.rotation == fixed::identity())
            .map(|g| g.translation);
        let cosets = self
            .cosets
            .iter()
            .unique_by(|g| g.rotation)
            .map(|g| Operation {
                antiunitary: false,
                ..*g
            });
        AnySetting::new(
            &self.cell().into_iter().chain(shifts).collect_vec(),
            &cosets.collect_vec(),
        )?
        .identify()
    }

    /// The position of a point that has its site's symmetry exactly, and `multiplicity` images in the conventional cell.
    pub fn wyckoff_of(&self, x: &[f64; 3], multiplicity: usize) -> Result<&'static Wyckoff> {
        let candidates = self
            .wyckoff_positions()?
            .iter()
            .filter(|position| position.multiplicity == multiplicity);
        if let Ok(only) = candidates.clone().exactly_one() {
            return Ok(only);
        }
        let images = iproduct!(&self.cosets, self.centrings())
            .map(|(g, c)| fixed::add(&g.apply(x), &c.map(to_float)));
        iproduct!(images, candidates)
            .find_map(|(image, position)| position.holds(&image).then_some(position))
            .ok_or_else(|| {
                invalid!(
                    "the point {x:?} is on no position of {self} with multiplicity {multiplicity}"
                )
            })
    }
}

#[test]
fn every_position_has_its_multiplicity_and_is_found_again() {
    let magnetic = (1..=1651).step_by(13).filter_map(SpaceGroup::magnetic);
    for group in (1..=230).filter_map(SpaceGroup::numbered).chain(magnetic) {
        for position in group.wyckoff_positions().unwrap() {
            let orbit = position.first.orbit(&group.cosets, &group.centrings());
            assert_eq!(orbit.len(), position.multiplicity, "{group} {position}");
            let last = orbit[orbit.len() - 1].generic_point().map(to_float);
            assert_eq!(
                group.wyckoff_of(&last, orbit.len()).unwrap().letter,
                position.letter,
                "{group}"
            );
        }
    }
}
