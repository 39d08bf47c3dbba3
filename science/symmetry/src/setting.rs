//! Which group a set of operations is, and the simplest transform to its default setting.
//!
//! moyo names the type and gives one basis. The other bases and every origin are then found exactly, because the labels
//! of irreps depend on which is taken: the shortest basis wins, then the one most like the given, then the nearest
//! origin.

use crate::transform::integral;
use crate::{Operation, Rotation, SpaceGroup, Transform};
use itertools::{Itertools, iproduct};
use moyo::{base, data, identify};
use nalgebra::{Matrix3, Vector3};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, invalid, lcm, reduce::minkowski_small, require};
use std::collections::HashSet;
use std::sync::{LazyLock, OnceLock};

/// Twice the operations of a grey face-centred cubic cell.
const MAX_OPERATIONS: usize = 768;
/// The order of the grey cubic holohedry.
const MAX_COSETS: usize = 96;
/// moyo compares translations as floats; ours are exact.
const SAME_TRANSLATION: f64 = 1e-7;

/// A space group or magnetic group in whatever coordinates it was given.
#[derive(Clone, Debug)]
pub struct AnySetting {
    /// A primitive cell in the given coordinates, with the same origin.
    frame: Transform,
    /// In that cell.
    cosets: Vec<Operation>,
}

/// An equation `row` · x ≡ `value` modulo 1.
#[derive(Clone, Copy, Default)]
struct Congruence {
    row: [i64; 3],
    value: Rational,
}

/// Integer row operations that leave at most one row starting in each column, and the rest zero.
fn echelon(mut rows: Vec<Congruence>) -> ([Congruence; 3], Vec<Congruence>) {
    let mut pivots = [Congruence::default(); 3];
    for (column, pivot) in pivots.iter_mut().enumerate() {
        for other in &mut rows {
            while other.row[column] != 0 {
                let factor = pivot.row[column] / other.row[column];
                pivot.row = fixed::subtract(&pivot.row, &other.row.map(|entry| factor * entry));
                pivot.value = (pivot.value - other.value * factor).fract();
                std::mem::swap(pivot, other);
            }
        }
    }
    (pivots, rows)
}

/// Every solution modulo 1, with 0 for each coordinate that is free.
fn solve(equations: Vec<Congruence>) -> Vec<[Rational; 3]> {
    let (pivots, rest) = echelon(equations);
    let mut solutions = vec![
        [Rational::default(); 3];
        usize::from(rest.iter().all(|rest| rest.value.is_integer()))
    ];
    for (column, Congruence { row, value }) in pivots
        .iter()
        .enumerate()
        .rev()
        .filter(|(at, pivot)| pivot.row[*at] != 0)
    {
        let extend = |(mut x, whole): ([Rational; 3], i64)| {
            x[column] = (value + whole - fixed::dot(&row.map(Rational::from), &x)) / row[column];
            x
        };
        solutions = iproduct!(solutions, 0..row[column].abs())
            .map(extend)
            .collect();
    }
    solutions
}

/// The proper changes of basis that may map the default setting of a group onto itself.
fn rebasings(number: i32) -> &'static [Rotation] {
    static MONOCLINIC: LazyLock<Vec<Rotation>> = LazyLock::new(|| {
        let in_plane = iproduct!(-3..=3, -3..=3, -3..=3, -3..=3);
        in_plane
            .map(|(p, q, r, s)| [[p, 0, q], [0, p * s - q * r, 0], [r, 0, s]])
            .filter(|n| fixed::determinant(n) == 1)
            .collect()
    });
    let holohedry = |number| {
        SpaceGroup::numbered(number)
            .into_iter()
            .flat_map(|group| &group.cosets)
            .map(|g| g.rotation)
            .collect()
    };
    static PROPER: [OnceLock<Vec<Rotation>>; 2] = [const { OnceLock::new() }; 2];
    match number {
        3..=15 => &MONOCLINIC,
        143..=194 => PROPER[0].get_or_init(|| holohedry(177)),
        _ => PROPER[1].get_or_init(|| holohedry(207)),
    }
}

/// A measure of how awkward some numbers are to read, as an integer so that ties are exact.
fn awkwardness(numbers: impl IntoIterator<Item = f64>) -> i64 {
    /// Finer than any difference between fractions that is worth a preference.
    const RESOLUTION: f64 = 1e5;
    (numbers.into_iter().map(f64::abs).sum::<f64>() * RESOLUTION).round() as i64
}

impl AnySetting {
    /// The group with one operation in `cosets` for each coset of the lattice that `translations` span.
    pub fn new(translations: &[[Rational; 3]], cosets: &[Operation]) -> Result<Self> {
        let scale = translations
            .as_flattened()
            .iter()
            .fold(1, |all, entry| lcm(all, *entry.denom()));
        let whole = |t: &[Rational; 3]| Congruence {
            row: t.map(|x| (x * scale).to_integer()),
            ..Default::default()
        };
        let rows = echelon(translations.iter().map(whole).collect())
            .0
            .map(|pivot| pivot.row);
        require!(
            fixed::determinant(&rows) != 0,
            "the translations span no volume"
        );
        // Σ Wᵀ W is a metric that the group keeps.
        let mut gram = [[0.0; 3]; 3];
        for w in cosets
            .iter()
            .map(|coset| fixed::map(&coset.rotation, |w| w as f64))
        {
            let square = fixed::multiply(&fixed::transpose(&w), &w);
            gram = std::array::from_fn(|i| fixed::add(&gram[i], &square[i]));
        }
        let reduced = minkowski_small(rows, &gram);
        let sign = fixed::determinant(&reduced).signum();
        let frame = Transform::linear(fixed::map(&fixed::transpose(&reduced), |entry| {
            Rational::new(sign * entry, scale)
        }));
        Self::in_frame(frame, &frame.inverse(), cosets)
    }

    fn in_frame(frame: Transform, placement: &Transform, cosets: &[Operation]) -> Result<Self> {
        let cosets = placement
            .to_parent(cosets)
            .into_iter()
            .collect::<Option<_>>();
        Ok(Self {
            frame,
            cosets: cosets.ok_or_else(|| {
                invalid!("the operations do not keep their lattice of translations")
            })?,
        })
    }

    /// The group of a complete list of operations, modulo the cell's own translations.
    pub fn from_operations(operations: &[Operation]) -> Result<Self> {
        let count = operations.len();
        require!(
            (1..=MAX_OPERATIONS).contains(&count),
            "there are {count} operations; give from 1 to the limit of {MAX_OPERATIONS}"
        );
        let known: HashSet<_> = operations.iter().map(Operation::wrapped).collect();
        let cosets = operations
            .iter()
            .unique_by(|g| (g.rotation, g.antiunitary))
            .map(Operation::wrapped)
            .collect_vec();
        require!(
            cosets.len() <= MAX_COSETS,
            "the operations are no space group: they have more than {MAX_COSETS} rotations"
        );
        let centrings = operations
            .iter()
            .filter(|g| g.rotation == fixed::identity() && !g.antiunitary)
            .collect_vec();
        for (a, b) in iproduct!(operations, cosets.iter().chain(centrings.iter().copied())) {
            let product = a.times(b).wrapped();
            require!(
                known.contains(&product),
                "the operations do not close into a group: `{a}` times `{b}` is `{product}`, which is missing"
            );
        }
        let translations = fixed::identity::<_, 3>()
            .into_iter()
            .chain(centrings.iter().map(|g| g.translation));
        Self::new(&translations.collect_vec(), &cosets)
    }

    /// The group, and its default cell in the given coordinates.
    pub fn identify(&self) -> Result<(&'static SpaceGroup, Transform)> {
        let in_moyo = |g: &Operation| {
            let rotation = Matrix3::from_fn(|i, j| g.rotation[i][j] as i32);
            base::MagneticOperation::new(
                rotation,
                Vector3::from(g.wrapped().translation.map(to_float)),
                g.antiunitary,
            )
        };
        let operations = self.cosets.iter().map(in_moyo).collect_vec();
        let found = if self.cosets.iter().any(|g| g.antiunitary) {
            let found = identify::MagneticSpaceGroup::new(&operations, SAME_TRANSLATION).ok();
            found.and_then(|found| {
                Some((
                    SpaceGroup::magnetic(found.uni_number)?,
                    found.transformation,
                ))
            })
        } else {
            let operations = operations.into_iter().map(|g| g.operation).collect();
            let found =
                identify::SpaceGroup::new(&operations, data::Setting::Standard, SAME_TRANSLATION)
                    .ok();
            found
                .and_then(|found| Some((SpaceGroup::numbered(found.number)?, found.transformation)))
        };
        let placed = found.and_then(|(group, to_primitive)| {
            let centring =
                data::hall_symbol_entry(data::Setting::Standard.hall_number(group.number)?)?
                    .centering;
            let basis = to_primitive.linear() * centring.linear();
            Some((
                group,
                self.simplest(
                    group,
                    &fixed::map(&basis.transpose().into(), |entry: i32| entry.into()),
                )?,
            ))
        });
        placed.ok_or_else(|| invalid!("the operations are not those of any space group"))
    }

    /// The simplest default cell of `group`, given that `transform` is a conventional cell in which it has `cosets`.
    pub fn simplify(group: &SpaceGroup, cosets: &[Operation], transform: &Transform) -> Transform {
        let frame = Transform::linear(fixed::multiply(
            &transform.basis,
            &fixed::transpose(&group.cell()),
        ));
        let placement = frame.inverse().then(transform);
        let placed = Self::in_frame(frame, &placement, cosets)
            .ok()
            .zip(integral(&placement.basis));
        placed
            .and_then(|(placed, basis)| placed.simplest(group, &basis))
            .unwrap_or(*transform)
    }

    /// `basis` is one default cell of `group`, in the frame.
    fn simplest(&self, group: &SpaceGroup, basis: &Matrix<i64>) -> Option<Transform> {
        let frame = fixed::map(&self.frame.basis, to_float);
        let given = integral(&fixed::inverse(&self.frame.basis));
        let given = given.filter(|given| fixed::determinant(given) == fixed::determinant(basis));
        let mut bases = rebasings(group.number)
            .iter()
            .map(|n| fixed::multiply(basis, n))
            .chain(given)
            .collect_vec();
        bases.sort_by_cached_key(|basis| {
            let p = fixed::multiply(&frame, &fixed::map(basis, |entry| entry as f64));
            let moved = iproduct!(0..3, 0..3).map(|(i, j)| p[i][j] - f64::from(i == j));
            (
                Some(*basis) != given,
                awkwardness(p.into_iter().flatten()),
                awkwardness(moved),
            )
        });
        bases.iter().find_map(|basis| {
            let origins = self
                .origins(group, basis)?
                .into_iter()
                .map(|origin| origin.map(|x| x - x.floor()));
            let shifts = iproduct!(-1..=0, -1..=0, -1..=0)
                .map(<[i64; 3]>::from)
                .collect_vec();
            let (origin, shift) = iproduct!(origins, shifts).min_by_key(|(origin, shift)| {
                let p = fixed::times_column(
                    &frame,
                    &fixed::add(&origin.map(to_float), &shift.map(|n| n as f64)),
                );
                (awkwardness(p), awkwardness(p.map(|x| x.min(0.0))))
            })?;
            let origin = fixed::add(&origin, &shift.map(Rational::from));
            Some(self.frame.then(&Transform {
                basis: fixed::map(basis, Rational::from),
                origin,
            }))
        })
    }

    /// The origins p with which `basis` P is a default cell: (I − W) p ≡ w − P w′ for each generator (W′, w′).
    fn origins(&self, group: &SpaceGroup, basis: &Matrix<i64>) -> Option<Vec<[Rational; 3]>> {
        let primitive = fixed::multiply(basis, &fixed::transpose(&group.cell_twelfths));
        primitive
            .as_flattened()
            .iter()
            .all(|entry| entry % 12 == 0)
            .then_some(())?;
        let mut equations = Vec::new();
        for generator in &group.generators {
            let turned = fixed::multiply(basis, &generator.rotation);
            let same = |g: &&Operation| {
                g.antiunitary == generator.antiunitary
                    && fixed::multiply(&g.rotation, basis) == turned
            };
            let ours = self.cosets.iter().find(same)?;
            let theirs = fixed::times_column(
                basis,
                &generator.translation.map(|w| w.numer() * 12 / w.denom()),
            );
            equations.extend((0..3).map(|i| Congruence {
                row: fixed::subtract(&fixed::identity::<_, 3>()[i], &ours.rotation[i]),
                value: ours.translation[i] - Rational::new(theirs[i], 12),
            }));
        }
        Some(solve(equations))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moved(group: &SpaceGroup, transform: &Transform) -> AnySetting {
        let cosets = transform
            .to_parent(&group.cosets)
            .into_iter()
            .map(Option::unwrap)
            .collect_vec();
        AnySetting::new(
            &fixed::multiply(&group.cell(), &fixed::transpose(&transform.basis)),
            &cosets,
        )
        .unwrap()
    }

    #[test]
    fn every_group_is_recognised_in_its_own_setting_and_in_a_skew_one() {
        let skew: Transform = "b+2c,a-3b-c,b+c;1/7,2/5,1/9".parse().unwrap();
        assert_eq!(fixed::determinant(&skew.basis), 1.into());
        let magnetic = (1..=1651)
            .filter_map(SpaceGroup::magnetic)
            .filter(|group| !group.is_unitary());
        for group in (1..=230).filter_map(SpaceGroup::numbered).chain(magnetic) {
            assert_eq!(
                moved(group, &Transform::identity()).identify(),
                Ok((group, Transform::identity())),
                "{group}"
            );
            let (found, transform) = moved(group, &skew)
                .identify()
                .unwrap_or_else(|error| panic!("{group}: {error}"));
            assert_eq!(found.index, group.index);
            // What is left of the two transforms maps the default setting onto itself.
            assert!(
                AnySetting::simplify(group, &group.cosets, &skew.inverse().then(&transform))
                    .is_identity(),
                "{group}"
            );
        }
    }

    #[test]
    fn operations_must_close() {
        let read = |list: &[&str]| {
            AnySetting::from_operations(
                &list.iter().map(|text| text.parse().unwrap()).collect_vec(),
            )
        };
        assert!(
            read(&["x,y,z", "-y,x,z"])
                .unwrap_err()
                .to_string()
                .contains("`-x,-y,z`, which is missing")
        );
        let centred = read(&["x,y,z", "-x,-y,z", "x+1/2,y,z+1/2", "1/2-x,-y,z+1/2"]);
        assert_eq!(centred.unwrap().identify().unwrap().0.number, 5);
    }
}
