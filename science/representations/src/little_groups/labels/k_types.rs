//! The tabulated points, lines and planes of each space group's Brillouin zone.
//!
//! | file in `labels/` | a line |
//! | --- | --- |
//! | `kinds.txt` | a label, k in twelfths, and the directions of its line or plane |
//! | `groups.txt` | one space group, with an entry for each of its types of k |
//!
//! An entry holds its line in `kinds.txt`, the order of the little co-group, and the lines in
//! `characters.txt` of its single-valued and double-valued irreps, where those are published. Lines
//! are counted from 0.

use super::published::Published;
use super::spelling::spelling;
use crate::groups::{Cosets, Wavevector};
use itertools::{Itertools, iproduct};
use seitz_math::fixed;
use std::sync::{LazyLock, OnceLock};

/// A line of `kinds.txt`.
struct Shape {
    label: &'static str,
    twelfths: [i64; 3],
    directions: Vec<[i64; 3]>,
}

impl Shape {
    fn read(line: &'static str) -> Option<Self> {
        let mut words = line.split(' ');
        let label = words.next()?;
        let mut vectors = words.filter_map(|word| integers(word).collect_array());
        Some(Self {
            label,
            twelfths: vectors.next()?,
            directions: vectors.collect(),
        })
    }
}

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let lines = include_str!("../../../labels/kinds.txt").lines();
    lines.filter_map(Shape::read).collect()
});
static GROUPS: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("../../../labels/groups.txt").lines().collect());

/// The integers of a list with commas.
fn integers(text: &str) -> impl Iterator<Item = i64> {
    let parse = |number: &str| number.parse().expect("the tables hold integers");
    text.split(',').map(parse)
}

/// A type of wavevector k₀ + u d₁ + v d₂ + w d₃ of one space group: a point, a line, a plane or the
/// general point. Its parameters (u, v, w) are held as a [`Wavevector`], with zeros for those that
/// it lacks.
#[derive(Debug)]
pub struct KType {
    /// CDML's label, such as `GM` or `DT`.
    pub label: &'static str,
    /// One d for each parameter. Each starts with a 1 where the others have 0.
    pub directions: &'static [[i64; 3]],
    /// The order of the little co-group.
    pub order: usize,
    /// k₀, in twelfths.
    twelfths: [i64; 3],
    /// The lines of its single-valued and its double-valued characters.
    character_lines: [Option<usize>; 2],
}

/// Where a wavevector lies on a line or plane.
pub(crate) struct Fit {
    pub parameters: Wavevector,
    /// Whether it lies there itself, without a reciprocal lattice vector being added.
    pub is_exact: bool,
}

impl KType {
    /// Small parameters at which no line or plane has more than its own symmetry.
    pub(crate) const GENERIC: Wavevector = Wavevector::in_lowest_terms([21, 13, 5], 420);

    /// Every type of the space group with an ITA number: points, lines, planes, then the general
    /// point.
    pub fn all(number: i32) -> &'static [Self] {
        static KNOWN: [OnceLock<Vec<KType>>; 230] = [const { OnceLock::new() }; _];
        let index = number as usize - 1;
        KNOWN[index].get_or_init(|| GROUPS[index].split(' ').filter_map(Self::read).collect())
    }

    /// One entry of `groups.txt`.
    fn read(entry: &str) -> Option<Self> {
        let mut fields = integers(entry).map(|number| number as usize);
        let shape = &SHAPES[fields.next()?];
        Some(Self {
            label: shape.label,
            directions: &shape.directions,
            order: fields.next()?,
            twelfths: shape.twelfths,
            character_lines: [fields.next(), fields.next()],
        })
    }

    /// The special points of the space group with an ITA number, Γ first.
    pub fn points(number: i32) -> impl Iterator<Item = Wavevector> + Clone {
        let points = Self::all(number).iter().filter(|k_type| k_type.is_point());
        points.map(Self::origin)
    }

    /// The type with a label, in any spelling.
    pub(crate) fn labelled(number: i32, label: &str) -> Option<&'static Self> {
        let wanted = spelling(label);
        Self::all(number)
            .iter()
            .find(|k_type| k_type.label == wanted)
    }

    /// Its published single-valued or double-valued characters.
    pub(crate) fn published(&self, spinor: bool) -> Option<Published> {
        Published::on_line(self.character_lines[usize::from(spinor)]?)
    }

    /// Whether it has no free parameter.
    pub fn is_point(&self) -> bool {
        self.directions.is_empty()
    }

    /// k₀: the point itself, or where its line or plane starts.
    pub fn origin(&self) -> Wavevector {
        Wavevector::over(self.twelfths, 12)
    }

    /// A wavevector of this type that has no more symmetry than the type.
    pub fn generic_point(&self) -> Wavevector {
        self.at(&Self::GENERIC)
    }

    /// u d₁ + v d₂ + w d₃, for whole u, v and w.
    fn combination(&self, parameters: &[i64; 3]) -> [i64; 3] {
        let mut sum = [0; 3];
        for (direction, u) in self.directions.iter().zip(parameters) {
            sum = fixed::add(&sum, &direction.map(|d| d * u));
        }
        sum
    }

    /// k − k₀ at given parameters.
    pub(crate) fn offset(&self, parameters: &Wavevector) -> Wavevector {
        let (numerators, denominator) = parameters.parts();
        Wavevector::over(self.combination(&numerators), denominator)
    }

    /// The wavevector at given parameters.
    pub(crate) fn at(&self, parameters: &Wavevector) -> Wavevector {
        let (offset, denominator) = self.offset(parameters).parts();
        let numerators = std::array::from_fn(|i| 12 * offset[i] + denominator * self.twelfths[i]);
        Wavevector::over(numerators, 12 * denominator)
    }

    /// The least parameters, none negative, at which this type is k up to a reciprocal lattice
    /// vector of `cosets`; none if it does not pass through k.
    pub(crate) fn fit(&self, k: &Wavevector, cosets: &Cosets) -> Option<Fit> {
        /// The longest period of a parameter: in a rhombohedral lattice, (0,0,3) is the first
        /// reciprocal vector along c.
        const LONGEST_PERIOD: i64 = 3;

        // All numbers below are numerators over the common denominator of k and k₀.
        let (numerators, denominator) = k.parts();
        let one = 12 * denominator;
        let from_origin = fixed::subtract(
            &numerators.map(|k| 12 * k),
            &self.twelfths.map(|k| k * denominator),
        );
        let left_over = |u: &[i64; 3]| fixed::subtract(&from_origin, &self.combination(u));

        // Reciprocal vectors have whole coefficients, so each direction's leading 1 gives its
        // parameter up to a whole number.
        let mut least = [0; 3];
        for (u, direction) in least.iter_mut().zip(self.directions) {
            let leading = direction.iter().position(|&d| d != 0)?;
            *u = from_origin[leading].rem_euclid(one);
        }
        if left_over(&least).iter().any(|k| k % one != 0) {
            return None;
        }

        // In a centred lattice not every whole vector is a reciprocal one, so whole numbers are
        // added to the parameters until what is left over is.
        let leaves_reciprocal_vector = |u: &[i64; 3]| {
            let whole = left_over(u).map(|k| k / one);
            let twelfths_of_turns = fixed::times_column(cosets.cell(), &whole);
            twelfths_of_turns.iter().all(|n| n % 12 == 0)
        };
        let mut periods = [1; 3];
        periods[..self.directions.len()].fill(LONGEST_PERIOD);
        let best = iproduct!(0..periods[0], 0..periods[1], 0..periods[2])
            .map(|(a, b, c)| fixed::add(&least, &[a * one, b * one, c * one]))
            .filter(leaves_reciprocal_vector)
            .min_by_key(|u| u.iter().sum::<i64>())?;
        Some(Fit {
            parameters: Wavevector::over(best, one),
            is_exact: left_over(&best) == [0; 3],
        })
    }

    /// `(1/2,u,0)`.
    pub fn formula(&self) -> String {
        let directions = self.directions.iter().map(|d| d.map(|d| d as f64));
        seitz_tables::parametric_point(self.origin().floats(), &directions.collect_vec())
    }
}
