//! Which group a set of operations is, and the simplest transform to its default setting.
//!
//! moyo names the type and gives one basis. The other bases and every origin are then found
//! exactly, because the labels of irreps depend on which is taken: the shortest basis wins, then
//! the one most like the given, then the nearest origin.

use crate::congruences::{Congruence, Echelon};
use crate::transform::{common_denominator, integral};
use crate::{Operation, Rotation, SpaceGroup, Transform};
use itertools::{Itertools, iproduct};
use moyo::{base, data, identify};
use nalgebra::{Matrix3, Vector3};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Rational, Result, invalid, reduce::minkowski_small, require};
use std::collections::HashSet;
use std::sync::LazyLock;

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

/// The proper changes of basis that may map the default setting of a group onto itself.
fn rebasings(number: i32) -> &'static [Rotation] {
    /// Any basis of the plane across b may do, with b reversed where that keeps the hand. Entries
    /// up to 3 reach the short ones.
    static MONOCLINIC: LazyLock<Vec<Rotation>> = LazyLock::new(|| {
        iproduct!(-3..=3, -3..=3, -3..=3, -3..=3)
            .map(|(p, q, r, s)| [[p, 0, q], [0, p * s - q * r, 0], [r, 0, s]])
            .filter(|change| fixed::determinant(change) == 1)
            .collect()
    });
    /// The rotations of P622.
    static HEXAGONAL: LazyLock<Vec<Rotation>> = LazyLock::new(|| rotations_of(177));
    /// The rotations of P432, which permute the axes.
    static CUBIC: LazyLock<Vec<Rotation>> = LazyLock::new(|| rotations_of(207));
    match number {
        3..=15 => &MONOCLINIC,
        143..=194 => &HEXAGONAL,
        _ => &CUBIC,
    }
}

/// The rotations of the space group with an ITA number.
fn rotations_of(number: i32) -> Vec<Rotation> {
    let cosets = SpaceGroup::numbered(number).map_or(&[][..], |group| &group.cosets);
    cosets.iter().map(|g| g.rotation).collect()
}

/// Σ Wᵀ W, which is a metric that the group keeps.
fn invariant_metric(cosets: &[Operation]) -> Matrix<f64> {
    let mut sum = [[0.0; 3]; 3];
    for coset in cosets {
        let w = fixed::map(&coset.rotation, |entry| entry as f64);
        let square = fixed::multiply(&fixed::transpose(&w), &w);
        sum = std::array::from_fn(|i| fixed::add(&sum[i], &square[i]));
    }
    sum
}

/// A measure of how awkward some numbers are to read, as an integer so that ties are exact.
fn awkwardness(numbers: impl IntoIterator<Item = f64>) -> i64 {
    /// Finer than any difference between fractions that is worth a preference.
    const RESOLUTION: f64 = 1e5;
    (numbers.into_iter().map(f64::abs).sum::<f64>() * RESOLUTION).round() as i64
}

impl AnySetting {
    /// The group with one operation in `cosets` for each coset of the lattice that `translations`
    /// span.
    pub fn new(translations: &[[Rational; 3]], cosets: &[Operation]) -> Result<Self> {
        // Scaled to integers, the translations have a basis in their echelon form.
        let scale = common_denominator(translations.as_flattened());
        let scaled = translations.iter().map(|translation| Congruence {
            row: translation.map(|x| (x * scale).to_integer()),
            value: 0.into(),
        });
        let basis = Echelon::of(scaled.collect()).pivots.map(|pivot| pivot.row);
        require!(
            fixed::determinant(&basis) != 0,
            "the translations span no volume"
        );

        // The frame is that basis made short and right-handed.
        let reduced = minkowski_small(basis, &invariant_metric(cosets));
        let sign = fixed::determinant(&reduced).signum();
        let columns = fixed::transpose(&reduced);
        let frame = Transform::linear(fixed::map(&columns, |n| Rational::new(sign * n, scale)));
        Self::in_frame(frame, &frame.inverse(), cosets)
    }

    /// The group of `cosets`, where `placement` gives their cell in the primitive `frame`.
    fn in_frame(frame: Transform, placement: &Transform, cosets: &[Operation]) -> Result<Self> {
        let cosets: Option<_> = placement.to_parent(cosets).into_iter().collect();
        let cosets = cosets
            .ok_or_else(|| invalid!("the operations do not keep their lattice of translations"))?;
        Ok(Self { frame, cosets })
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
        // The cosets and the centrings generate the rest, so they suffice as second factors.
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
        let unknown = || invalid!("the operations are not those of any space group");
        let (group, basis) = self.type_and_basis().ok_or_else(unknown)?;
        Ok((group, self.simplest(group, &basis).ok_or_else(unknown)?))
    }

    /// The group as moyo names it, and the vectors of one conventional cell as columns in the
    /// frame.
    fn type_and_basis(&self) -> Option<(&'static SpaceGroup, Matrix<i64>)> {
        let for_moyo = |g: &Operation| {
            let rotation = Matrix3::from_fn(|i, j| g.rotation[i][j] as i32);
            let translation = Vector3::from(g.wrapped().translation.map(to_float));
            base::MagneticOperation::new(rotation, translation, g.antiunitary)
        };
        let operations = self.cosets.iter().map(for_moyo).collect_vec();
        let standard = data::Setting::Standard;
        let (group, to_primitive) = if self.cosets.iter().any(|g| g.antiunitary) {
            let found = identify::MagneticSpaceGroup::new(&operations, SAME_TRANSLATION).ok()?;
            (
                SpaceGroup::magnetic(found.uni_number)?,
                found.transformation,
            )
        } else {
            let operations = operations.into_iter().map(|g| g.operation).collect();
            let found = identify::SpaceGroup::new(&operations, standard, SAME_TRANSLATION).ok()?;
            (SpaceGroup::numbered(found.number)?, found.transformation)
        };
        let centring = data::hall_symbol_entry(standard.hall_number(group.number)?)?.centering;
        let basis: Matrix<i32> = (to_primitive.linear() * centring.linear())
            .transpose()
            .into();
        Some((group, fixed::map(&basis, i64::from)))
    }

    /// The simplest default cell of `group`, given that `transform` is a conventional cell in which
    /// it has `cosets`. If it is not one, it comes back as it is.
    pub fn simplify(group: &SpaceGroup, cosets: &[Operation], transform: &Transform) -> Transform {
        let primitive = fixed::multiply(&transform.basis, &fixed::transpose(&group.cell()));
        let frame = Transform::linear(primitive);
        let placement = frame.inverse().then(transform);
        if let Ok(setting) = Self::in_frame(frame, &placement, cosets)
            && let Some(basis) = integral(&placement.basis)
            && let Some(simplest) = setting.simplest(group, &basis)
        {
            return simplest;
        }
        *transform
    }

    /// The simplest default cell of `group` in the given coordinates, where `basis` is one of its
    /// conventional cells in the frame.
    fn simplest(&self, group: &SpaceGroup, basis: &Matrix<i64>) -> Option<Transform> {
        for basis in self.candidate_bases(group, basis) {
            if let Some(origins) = self.origins(group, &basis)
                && let Some(origin) = self.nearest_origin(&origins)
            {
                let basis = fixed::map(&basis, Rational::from);
                return Some(self.frame.then(&Transform { basis, origin }));
            }
        }
        None
    }

    /// The bases in the frame that may be default cells, best first: the given cell itself, then
    /// the shortest, then those most like the given one.
    fn candidate_bases(&self, group: &SpaceGroup, known: &Matrix<i64>) -> Vec<Matrix<i64>> {
        let frame = fixed::map(&self.frame.basis, to_float);
        let given = integral(&fixed::inverse(&self.frame.basis))
            .filter(|given| fixed::determinant(given) == fixed::determinant(known));
        let changes = rebasings(group.number).iter();
        let mut bases = changes
            .map(|change| fixed::multiply(known, change))
            .collect_vec();
        bases.extend(given);
        bases.sort_by_cached_key(|basis| {
            let p = fixed::multiply(&frame, &fixed::map(basis, |entry| entry as f64));
            let length = awkwardness(p.into_iter().flatten());
            let from_identity = iproduct!(0..3, 0..3).map(|(i, j)| p[i][j] - f64::from(i == j));
            (Some(*basis) != given, length, awkwardness(from_identity))
        });
        bases
    }

    /// Among `origins` and their copies in the eight cells around zero, the one that is nearest to
    /// the given origin. Positive coordinates win a tie.
    fn nearest_origin(&self, origins: &[[Rational; 3]]) -> Option<[Rational; 3]> {
        let frame = fixed::map(&self.frame.basis, to_float);
        let wrapped = origins.iter().map(|origin| origin.map(|x| x - x.floor()));
        let shifts = iproduct!(-1..=0, -1..=0, -1..=0).map(<[i64; 3]>::from);
        let (origin, shift) = iproduct!(wrapped, shifts).min_by_key(|(origin, shift)| {
            let in_frame = fixed::add(&origin.map(to_float), &shift.map(|n| n as f64));
            let p = fixed::times_column(&frame, &in_frame);
            (awkwardness(p), awkwardness(p.map(|x| x.min(0.0))))
        })?;
        Some(fixed::add(&origin, &shift.map(Rational::from)))
    }

    /// The origins p with which `basis` P is a default cell: (I − W) p ≡ w − P w′ for each of the
    /// group's generators (W′, w′), where (W, w) is our operation with W P = P W′. It is `None` if
    /// the lattice or a rotation does not fit.
    fn origins(&self, group: &SpaceGroup, basis: &Matrix<i64>) -> Option<Vec<[Rational; 3]>> {
        let primitive_twelfths = fixed::multiply(basis, &fixed::transpose(&group.cell_twelfths));
        if primitive_twelfths
            .as_flattened()
            .iter()
            .any(|n| n % 12 != 0)
        {
            return None;
        }
        let identity: Rotation = fixed::identity();
        let mut equations = Vec::new();
        for generator in &group.generators {
            let turned = fixed::multiply(basis, &generator.rotation);
            let ours = self.cosets.iter().find(|g| {
                g.antiunitary == generator.antiunitary
                    && fixed::multiply(&g.rotation, basis) == turned
            })?;
            let twelfths = generator.translation.map(|w| w.numer() * 12 / w.denom());
            let tabulated_twelfths = fixed::times_column(basis, &twelfths);
            for i in 0..3 {
                equations.push(Congruence {
                    row: fixed::subtract(&identity[i], &ours.rotation[i]),
                    value: ours.translation[i] - Rational::new(tabulated_twelfths[i], 12),
                });
            }
        }
        Some(Echelon::of(equations).solutions())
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
