//! The multiplication table of a group's cosets, in its default setting.

use crate::Wavevector;
use crate::spin::Spin;
use itertools::iproduct;
use rustc_hash::FxHashMap;
use seitz_math::exact::Plain;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational};
use seitz_symmetry::{Operation, Rotation, SpaceGroup, Turn};
use std::fmt::Write;
use std::sync::OnceLock;

const HEXAGONAL_AXES: Matrix<f64> = [
    [1.0, -0.5, 0.0],
    [0.0, 0.8660254037844386, 0.0],
    [0.0, 0.0, 1.0],
];

/// An element of the double group: a lattice translation, times the representative of a coset, times perhaps a turn by
/// 2π.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub coset: usize,
    /// In twelfths.
    pub shift: [i64; 3],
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
    /// What its translation and its turn by 2π do to a state at k.
    pub fn phase(&self, k: &Wavevector, spinor: bool) -> Complex64 {
        let phase = k.phase(&self.shift);
        if spinor && self.barred { -phase } else { phase }
    }
}

/// What is known of one coset's representative.
#[derive(Debug)]
pub struct Coset {
    pub operation: Operation,
    pub twelfths: [i64; 3],
    pub turn: Turn,
    pub spin: Spin,
    /// k goes to k times this.
    pub on_k: Rotation,
    pub inverse: usize,
    texts: OnceLock<[String; 3]>,
}

impl Coset {
    /// Its `x,y,z`, the name of its rotation, and its translation.
    pub fn texts(&self) -> &[String; 3] {
        self.texts.get_or_init(|| texts(&self.operation))
    }
}

/// An operation's `x,y,z`, the name of its rotation, and its translation.
pub fn texts(operation: &Operation) -> [String; 3] {
    /// Most texts fit, and so are allocated once.
    const ROOM: usize = 24;
    let written = |parts: std::fmt::Arguments| {
        let mut text = String::with_capacity(ROOM);
        text.write_fmt(parts).expect("a String takes any text");
        text
    };
    let [x, y, z] = operation.translation.map(Plain);
    let prime = if operation.antiunitary { "'" } else { "" };
    let turn = Turn::of(&operation.rotation);
    [
        format_args!("{operation}"),
        format_args!("{turn}{prime}"),
        format_args!("{x},{y},{z}"),
    ]
    .map(written)
}

/// A group, with its cosets counted as in [`SpaceGroup::cosets`].
#[derive(Debug)]
pub struct Cosets {
    pub group: &'static SpaceGroup,
    pub all: Vec<Coset>,
    /// The cell's vectors as columns, with x along a and z along c, and all of length 1.
    pub axes: Matrix<f64>,
    /// For each pair: the coset of the product, and whether it is barred.
    products: Vec<(u8, bool)>,
}

/// The same vector in twelfths, if it is whole in them.
pub fn twelfths(vector: &[Rational; 3]) -> Option<[i64; 3]> {
    vector
        .iter()
        .all(|x| 12 % x.denom() == 0)
        .then(|| vector.map(|x| x.numer() * (12 / x.denom())))
}

impl Cosets {
    pub fn of(group: &'static SpaceGroup) -> &'static Self {
        static TABLES: [OnceLock<Box<Cosets>>; SpaceGroup::COUNT] = [const { OnceLock::new() }; _];
        TABLES[group.index].get_or_init(|| Box::new(Self::new(group)))
    }

    fn new(group: &'static SpaceGroup) -> Self {
        let axes = if (143..=194).contains(&group.number) {
            HEXAGONAL_AXES
        } else {
            fixed::identity()
        };
        let coset = |&operation: &Operation| {
            let turn = Turn::of(&operation.rotation);
            let sign = if operation.antiunitary { -1 } else { 1 };
            Coset {
                operation,
                twelfths: twelfths(&operation.translation)
                    .expect("default settings have translations in twelfths"),
                turn,
                spin: Spin::of(&turn, &axes),
                on_k: fixed::map(&fixed::inverse(&operation.rotation), |w| sign * w),
                inverse: 0,
                texts: OnceLock::new(),
            }
        };
        let mut all: Vec<_> = group.cosets.iter().map(coset).collect();
        // Entries are −1, 0 or 1, so the image of (1, 3, 9) tells a rotation from all others.
        let images: Vec<_> = all
            .iter()
            .map(|g| fixed::times_column(&g.operation.rotation, &[1, 3, 9]))
            .collect();
        let code = |image: &[i64; 3], antiunitary: bool| {
            2 * fixed::dot(image, &[1, 27, 729]) + i64::from(antiunitary)
        };
        let codes: FxHashMap<_, _> = all
            .iter()
            .zip(&images)
            .map(|(g, image)| code(image, g.operation.antiunitary))
            .zip(0u8..)
            .collect();
        let product = |(g, (h, image)): (&Coset, (&Coset, &[i64; 3]))| {
            let first = g.operation.antiunitary;
            let second = h.operation.antiunitary;
            let wanted = code(
                &fixed::times_column(&g.operation.rotation, image),
                first != second,
            );
            let product = codes[&wanted];
            // Time reversal squares to a turn by 2π.
            (
                product,
                g.spin
                    .times(&h.spin)
                    .opposes(&all[usize::from(product)].spin)
                    != (first && second),
            )
        };
        let products: Vec<_> = iproduct!(&all, all.iter().zip(&images))
            .map(product)
            .collect();
        for (coset, row) in all.iter_mut().zip(products.chunks(images.len())) {
            coset.inverse = row
                .iter()
                .position(|(product, _)| *product == 0)
                .unwrap_or(0);
        }
        Self {
            group,
            all,
            axes,
            products,
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn cell(&self) -> &Matrix<i64> {
        &self.group.cell_twelfths
    }

    pub fn is_antiunitary(&self, coset: usize) -> bool {
        self.all[coset].operation.antiunitary
    }

    /// The coset of g h.
    pub fn product(&self, g: usize, h: usize) -> usize {
        self.products[g * self.count() + h].0.into()
    }

    /// g h.
    pub fn times(&self, g: Element, h: Element) -> Element {
        let (coset, barred) = self.products[g.coset * self.count() + h.coset];
        let first = &self.all[g.coset];
        let coset = usize::from(coset);
        let turned = fixed::times_column(
            &first.operation.rotation,
            &fixed::add(&self.all[h.coset].twelfths, &h.shift),
        );
        let shift = std::array::from_fn(|i| {
            turned[i] + first.twelfths[i] + g.shift[i] - self.all[coset].twelfths[i]
        });
        Element {
            coset,
            shift,
            barred: barred ^ g.barred ^ h.barred,
        }
    }

    /// q⁻¹ g q.
    pub fn conjugate(&self, g: Element, q: usize) -> Element {
        let near = Element::from(self.all[q].inverse);
        let excess = self.times(near, q.into());
        let inverse = Element {
            shift: excess.shift.map(|t| -t),
            barred: excess.barred,
            ..near
        };
        self.times(inverse, self.times(g, q.into()))
    }

    /// The element with a given rotation and translation, if the group has it.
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

    pub fn has_translation(&self, twelfths: &[i64; 3]) -> bool {
        let volume = fixed::determinant(self.cell());
        fixed::row_times(twelfths, &fixed::adjugate(self.cell()))
            .iter()
            .all(|n| n % volume == 0)
    }

    /// A lattice translation in twelfths, as whole numbers of the primitive vectors.
    pub fn in_primitive(&self, twelfths: &[i64; 3]) -> [i64; 3] {
        fixed::row_times(twelfths, &fixed::adjugate(self.cell()))
            .map(|n| n / fixed::determinant(self.cell()))
    }

    /// A coset's rotation on rows of whole numbers of the primitive vectors.
    pub fn on_primitive(&self, coset: usize) -> Rotation {
        self.cell().map(|vector| {
            self.in_primitive(&fixed::times_column(
                &self.all[coset].operation.rotation,
                &vector,
            ))
        })
    }

    /// The operation of a coset's representative followed by a translation in twelfths.
    pub fn shifted(&self, coset: usize, shift: &[i64; 3]) -> Operation {
        let Coset {
            operation,
            twelfths,
            ..
        } = &self.all[coset];
        Operation {
            translation: fixed::add(twelfths, shift).map(|n| Rational::new(n, 12)),
            ..*operation
        }
    }

    /// Where a coset sends k.
    pub fn image(&self, coset: usize, k: &Wavevector) -> Wavevector {
        k.turned(&self.all[coset].on_k)
    }

    /// The cosets that keep k.
    pub fn keeping(&self, k: &Wavevector) -> Vec<usize> {
        (0..self.count())
            .filter(|&g| self.image(g, k).is_equivalent(k, self.cell()))
            .collect()
    }

    /// The first member of each left coset of `subgroup` among `members`.
    pub fn transversal(
        &self,
        members: impl IntoIterator<Item = usize>,
        subgroup: &[usize],
    ) -> Vec<usize> {
        let mut seen = vec![false; self.count()];
        let is_new = |&q: &usize| {
            let new = !seen[q];
            if new {
                subgroup
                    .iter()
                    .for_each(|&h| seen[self.product(q, h)] = true);
            }
            new
        };
        members.into_iter().filter(is_new).collect()
    }

    /// The symbol of the point group of some cosets, time reversal aside.
    pub fn point_group(&self, members: &[usize]) -> &'static str {
        let mut rotations: Vec<_> = members
            .iter()
            .map(|&g| &self.all[g].operation.rotation)
            .collect();
        if !self.group.is_unitary() {
            rotations.sort_unstable();
            rotations.dedup();
        }
        seitz_symmetry::point_group(rotations).unwrap_or_default()
    }

    /// A coset's rotation in the frame of [`axes`](Self::axes).
    pub fn cartesian(&self, coset: usize) -> Matrix<f64> {
        let rotation = fixed::map(&self.all[coset].operation.rotation, |w| w as f64);
        let turned = fixed::multiply(
            &fixed::multiply(&self.axes, &rotation),
            &fixed::inverse(&self.axes),
        );
        fixed::map(&turned, crate::algebra::tidy)
    }
}
