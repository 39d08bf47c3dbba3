//! The multiplication table of a group's cosets, in its default setting.
//!
//! The product of two representatives is a third one times a lattice translation and, in the double
//! group, perhaps a rotation by 2π. An [`Element`] keeps track of both, since they are what makes a
//! little group's irreps projective.

use super::wavevector::{Wavevector, root_of_unity};
use crate::rounding::tidy;
use rustc_hash::FxHashMap;
use seitz_math::exact::Plain;
use seitz_math::fixed::{self, Matrix};
use seitz_math::group::closure;
use seitz_math::su2::Su2;
use seitz_math::{Complex64, Rational};
use seitz_symmetry::{Operation, Rotation, SpaceGroup, Turn};
use seitz_tables::OperationNames;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// The ITA numbers of the trigonal and hexagonal groups, whose default axes are hexagonal.
const ON_HEXAGONAL_AXES: RangeInclusive<i32> = 143..=194;
/// Unit vectors as columns, with 120° between the first two.
const HEXAGONAL_AXES: Matrix<f64> = [
    [1.0, -0.5, 0.0],
    [0.0, 0.8660254037844386, 0.0],
    [0.0, 0.0, 1.0],
];

/// An element of the double group: a lattice translation, times the representative of a coset,
/// times perhaps a rotation by 2π. A coset's place converts into its representative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    /// The place of its coset.
    pub coset: usize,
    /// The lattice translation that follows the representative, in twelfths.
    pub shift: [i64; 3],
    /// Whether it holds the rotation by 2π.
    pub barred: bool,
}

impl From<usize> for Element {
    fn from(coset: usize) -> Self {
        Self {
            coset,
            shift: [0; 3],
            barred: false,
        }
    }
}

impl Element {
    /// The factor by which its matrix at k exceeds that of its coset's representative:
    /// exp(−2πi k·t) for its lattice translation, and −1 on a spinor if it is barred.
    pub fn phase(&self, k: &Wavevector, spinor: bool) -> Complex64 {
        let phase = k.phase(&self.shift);
        if spinor && self.barred { -phase } else { phase }
    }
}

/// The representative of one coset, in each form that is needed.
#[derive(Debug)]
pub struct Coset {
    /// On the fractional columns of the default cell.
    pub operation: Operation,
    /// Its translation, in twelfths.
    pub twelfths: [i64; 3],
    /// The order, axis and sense of its rotation.
    pub turn: Turn,
    /// What its rotation does to a spin, in the frame of [`Cosets::axes`].
    pub spin: Su2,
    /// The row k goes to k times this: W⁻¹, or −W⁻¹ if the operation is antiunitary.
    pub on_k: Rotation,
    /// The place of the inverse coset.
    pub inverse: usize,
    names: OnceLock<OperationNames>,
}

impl Coset {
    /// Its `inverse` is left at 0, since that needs the whole table.
    fn new(operation: Operation, axes: &Matrix<f64>) -> Self {
        let turn = Turn::of(&operation.rotation);
        let sign = if operation.antiunitary { -1 } else { 1 };
        Self {
            operation,
            twelfths: twelfths(&operation.translation)
                .expect("default settings have translations in twelfths"),
            turn,
            spin: spin_rotation(&turn, axes),
            on_k: fixed::map(&fixed::inverse(&operation.rotation), |w| sign * w),
            inverse: 0,
            names: OnceLock::new(),
        }
    }

    /// How a table names it.
    pub fn names(&self) -> &OperationNames {
        self.names.get_or_init(|| operation_names(&self.operation))
    }
}

/// What a rotation by θ does to a spin, with |θ| ≤ π. `axes` has the cell's vectors as columns.
fn spin_rotation(turn: &Turn, axes: &Matrix<f64>) -> Su2 {
    let half_angle = match turn.order {
        1 => Complex64::ONE,
        order => root_of_unity(turn.sense, 2 * order),
    };
    let axis = fixed::times_column(axes, &turn.axis.map(|n| n as f64));
    Su2::about(axis, half_angle)
}

/// How a table names an operation. A prime after the rotation stands for time reversal.
pub fn operation_names(operation: &Operation) -> OperationNames {
    let turn = Turn::of(&operation.rotation);
    let prime = if operation.antiunitary { "'" } else { "" };
    let [x, y, z] = operation.translation.map(Plain);
    OperationNames::new(
        operation.to_string(),
        format!("{turn}{prime}"),
        format!("{x},{y},{z}"),
    )
}

/// The same vector in twelfths, if it is whole in them.
pub fn twelfths(vector: &[Rational; 3]) -> Option<[i64; 3]> {
    let is_whole = vector.iter().all(|x| 12 % x.denom() == 0);
    is_whole.then(|| vector.map(|x| x.numer() * (12 / x.denom())))
}

/// One entry of the multiplication table.
#[derive(Clone, Copy, Debug)]
struct Product {
    /// No group has more than 96 cosets.
    coset: u8,
    /// Whether the product of the representatives is that coset's times the rotation by 2π.
    barred: bool,
}

/// The products g h of all pairs of cosets, with h running fastest.
fn multiplication_table(all: &[Coset]) -> Vec<Product> {
    // A rotation's entries are −1, 0 or 1, so its image of (1, 3, 9) tells it from all others. The
    // image's entries lie within ±13, so they in turn fit into one number as digits in base 27.
    const TEST_VECTOR: [i64; 3] = [1, 3, 9];
    let key = |image: &[i64; 3], antiunitary: bool| {
        2 * fixed::dot(image, &[1, 27, 27 * 27]) + i64::from(antiunitary)
    };
    let mut images = Vec::with_capacity(all.len());
    let mut coset_with_key = FxHashMap::default();
    for (g, place) in all.iter().zip(0u8..) {
        let image = fixed::times_column(&g.operation.rotation, &TEST_VECTOR);
        coset_with_key.insert(key(&image, g.operation.antiunitary), place);
        images.push(image);
    }

    let mut table = Vec::with_capacity(all.len() * all.len());
    for g in all {
        for (h, image_under_h) in all.iter().zip(&images) {
            let image = fixed::times_column(&g.operation.rotation, image_under_h);
            let is_antiunitary = g.operation.antiunitary != h.operation.antiunitary;
            let coset = coset_with_key[&key(&image, is_antiunitary)];
            let spin_is_opposite = g.spin.times(&h.spin).opposes(&all[usize::from(coset)].spin);
            // Time reversal squares to the rotation by 2π.
            let reverses_time_twice = g.operation.antiunitary && h.operation.antiunitary;
            table.push(Product {
                coset,
                barred: spin_is_opposite != reverses_time_twice,
            });
        }
    }
    table
}

/// A group as its cosets of the lattice translations, with their multiplication table.
#[derive(Debug)]
pub struct Cosets {
    /// The group, in its default setting.
    pub group: &'static SpaceGroup,
    /// In the order of [`SpaceGroup::cosets`]: the identity first, and the antiunitary ones last.
    pub all: Vec<Coset>,
    /// The cell's vectors as columns, with x along a and z along c, and all of length 1.
    pub axes: Matrix<f64>,
    products: Vec<Product>,
}

impl Cosets {
    /// The table of a group. It is computed once, when it is first asked for.
    pub fn of(group: &'static SpaceGroup) -> &'static Self {
        static TABLES: [OnceLock<Box<Cosets>>; SpaceGroup::COUNT] = [const { OnceLock::new() }; _];
        TABLES[group.index].get_or_init(|| Box::new(Self::new(group)))
    }

    fn new(group: &'static SpaceGroup) -> Self {
        let axes = if ON_HEXAGONAL_AXES.contains(&group.number) {
            HEXAGONAL_AXES
        } else {
            fixed::identity()
        };
        let mut all: Vec<_> = group.cosets.iter().map(|&g| Coset::new(g, &axes)).collect();
        let products = multiplication_table(&all);
        for (g, row) in all.iter_mut().zip(products.chunks(group.cosets.len())) {
            let inverse = row.iter().position(|product| product.coset == 0);
            g.inverse = inverse.expect("every coset has an inverse");
        }
        Self {
            group,
            all,
            axes,
            products,
        }
    }

    /// The number of cosets, which is the order of the point group or magnetic point group.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The vectors of CDML's primitive cell as rows, in twelfths.
    pub fn cell(&self) -> &Matrix<i64> {
        &self.group.cell_twelfths
    }

    /// Whether a coset holds time reversal.
    pub fn is_antiunitary(&self, coset: usize) -> bool {
        self.all[coset].operation.antiunitary
    }

    /// What becomes of a number that a coset is moved past: it is conjugated by an antiunitary one.
    #[inline]
    pub fn conjugate_if_antiunitary(&self, coset: usize, z: Complex64) -> Complex64 {
        if self.is_antiunitary(coset) {
            z.conj()
        } else {
            z
        }
    }

    /// The coset of g h.
    pub fn product(&self, g: usize, h: usize) -> usize {
        self.products[g * self.count() + h].coset.into()
    }

    /// The element g h, by (W, w)(W′, w′) = (W W′, W w′ + w).
    pub fn times(&self, g: Element, h: Element) -> Element {
        let product = self.products[g.coset * self.count() + h.coset];
        let coset = usize::from(product.coset);
        let rotation = &self.all[g.coset].operation.rotation;
        let translation = fixed::add(
            &fixed::times_column(rotation, &self.translation_of(h)),
            &self.translation_of(g),
        );
        Element {
            coset,
            shift: fixed::subtract(&translation, &self.all[coset].twelfths),
            barred: product.barred ^ g.barred ^ h.barred,
        }
    }

    /// The whole translation w of an element, in twelfths.
    #[inline]
    pub fn translation_of(&self, g: Element) -> [i64; 3] {
        fixed::add(&self.all[g.coset].twelfths, &g.shift)
    }

    /// The element q⁻¹ g q, for the representative q of a coset.
    pub fn conjugate(&self, g: Element, q: usize) -> Element {
        // The representative r of the inverse coset is q⁻¹ only up to the translation and the
        // rotation by 2π that r q leaves over.
        let r = self.all[q].inverse;
        let left_over = self.times(r.into(), q.into());
        let q_inverse = Element {
            coset: r,
            shift: left_over.shift.map(|t| -t),
            barred: left_over.barred,
        };
        self.times(q_inverse, self.times(g, q.into()))
    }

    /// The unbarred element with a rotation and a translation in twelfths, if the group has it.
    pub fn element(
        &self,
        rotation: &Rotation,
        translation: &[i64; 3],
        antiunitary: bool,
    ) -> Option<Element> {
        let coset = self.all.iter().position(|g| {
            g.operation.rotation == *rotation && g.operation.antiunitary == antiunitary
        })?;
        let shift = fixed::subtract(translation, &self.all[coset].twelfths);
        self.has_translation(&shift).then_some(Element {
            coset,
            shift,
            barred: false,
        })
    }

    /// The unbarred element that an operation of the default setting is, if the group has it.
    pub fn element_of(&self, operation: &Operation) -> Option<Element> {
        let translation = twelfths(&operation.translation)?;
        self.element(&operation.rotation, &translation, operation.antiunitary)
    }

    /// Whether a vector in twelfths is a lattice translation.
    pub fn has_translation(&self, twelfths: &[i64; 3]) -> bool {
        // Its primitive coefficients are t C⁻¹ = t adj(C) / det C, for the primitive cell C.
        let numerators = fixed::row_times(twelfths, &fixed::adjugate(self.cell()));
        let volume = fixed::determinant(self.cell());
        numerators.iter().all(|n| n % volume == 0)
    }

    /// A lattice translation in twelfths, as whole numbers of the primitive vectors.
    pub fn in_primitive(&self, twelfths: &[i64; 3]) -> [i64; 3] {
        let numerators = fixed::row_times(twelfths, &fixed::adjugate(self.cell()));
        let volume = fixed::determinant(self.cell());
        numerators.map(|n| n / volume)
    }

    /// A coset's rotation, as it acts on rows of whole numbers of the primitive vectors.
    pub fn on_primitive(&self, coset: usize) -> Rotation {
        let rotation = &self.all[coset].operation.rotation;
        let rotated = self.cell().map(|t| fixed::times_column(rotation, &t));
        rotated.map(|t| self.in_primitive(&t))
    }

    /// The operation of a coset's representative followed by a translation in twelfths.
    pub fn shifted(&self, coset: usize, shift: &[i64; 3]) -> Operation {
        let g = &self.all[coset];
        Operation {
            translation: fixed::add(&g.twelfths, shift).map(|n| Rational::new(n, 12)),
            ..g.operation
        }
    }

    /// Where a coset sends k.
    pub fn image(&self, coset: usize, k: &Wavevector) -> Wavevector {
        k.turned(&self.all[coset].on_k)
    }

    /// Whether a coset sends k to `target`, up to a reciprocal lattice vector.
    pub fn takes(&self, coset: usize, k: &Wavevector, target: &Wavevector) -> bool {
        self.image(coset, k).is_equivalent(target, self.cell())
    }

    /// The cosets that keep k up to a reciprocal lattice vector, ascending.
    pub fn little_cogroup(&self, k: &Wavevector) -> Vec<usize> {
        (0..self.count()).filter(|&g| self.takes(g, k, k)).collect()
    }

    /// The subgroup that some cosets generate, ascending.
    pub fn generated_by(&self, generators: &[usize]) -> Vec<usize> {
        let mut is_member = vec![false; self.count()];
        let product = |&g: &usize, &generator: &usize| self.product(generator, g);
        let is_new = |_: &[usize], &g: &usize| !std::mem::replace(&mut is_member[g], true);
        let mut members = closure(0, generators, product, is_new);
        members.sort_unstable();
        members
    }

    /// One q from each left coset q H of a subgroup H: the first that comes among `members`.
    pub fn transversal(
        &self,
        members: impl IntoIterator<Item = usize>,
        subgroup: &[usize],
    ) -> Vec<usize> {
        let mut is_covered = vec![false; self.count()];
        let mut representatives = Vec::new();
        for q in members {
            if !is_covered[q] {
                representatives.push(q);
                for &h in subgroup {
                    is_covered[self.product(q, h)] = true;
                }
            }
        }
        representatives
    }

    /// The symbol of the point group of some cosets that form a group, time reversal aside.
    pub fn point_group(&self, members: &[usize]) -> &'static str {
        let mut rotations: Vec<_> = members
            .iter()
            .map(|&g| &self.all[g].operation.rotation)
            .collect();
        // A rotation may occur both with time reversal and without.
        if !self.group.is_unitary() {
            rotations.sort_unstable();
            rotations.dedup();
        }
        seitz_symmetry::point_group(rotations).unwrap_or_default()
    }

    /// A coset's Cartesian rotation A W A⁻¹, in the frame of the [`axes`](Self::axes) A.
    pub fn cartesian(&self, coset: usize) -> Matrix<f64> {
        let rotation = fixed::map(&self.all[coset].operation.rotation, |w| w as f64);
        let rotated_axes = fixed::multiply(&self.axes, &rotation);
        let cartesian = fixed::multiply(&rotated_axes, &fixed::inverse(&self.axes));
        fixed::map(&cartesian, tidy)
    }
}
