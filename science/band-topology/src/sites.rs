//! The groups of a crystal's sites, and induction from them.
//!
//! A character of a site's group is held as one number for each coset of the space group, which is
//! 0 unless the coset is unitary and keeps the site.

use crate::points::Points;
use itertools::{Itertools, iproduct};
use seitz_math::{Complex64, fixed};
use seitz_representations::Wavevector;
use seitz_representations::groups::{Cosets, Element};
use seitz_symmetry::Wyckoff;

/// Points are integers in this many parts of the cell's vectors, in which the generic point of every
/// Wyckoff position is whole.
const PARTS: i64 = 96 * 97;
const PARTS_IN_TWELFTH: i64 = PARTS / 12;

/// The generic point of a Wyckoff position, with its group.
pub struct Site {
    /// The position.
    pub wyckoff: &'static Wyckoff,
    pub(crate) cosets: &'static Cosets,
    pub(crate) spinor: bool,
    /// Its points in a primitive cell.
    orbit: Vec<OrbitPoint>,
    /// The elements that keep the first point, the unitary ones first.
    pub(crate) members: Vec<Element>,
}

struct OrbitPoint {
    /// In [`PARTS`].
    position: [i64; 3],
    /// A coset that takes the orbit's first point here.
    reached_by: usize,
}

/// What a point of the orbit adds to the character of a coset that moves it only by a translation.
struct Contribution {
    /// That translation, in twelfths.
    translation: [i64; 3],
    /// The character of the site's group for the same operation at that point.
    character: Complex64,
}

/// W x + w, for a point x in [`PARTS`].
fn moved(cosets: &Cosets, g: Element, point: &[i64; 3]) -> [i64; 3] {
    let rotated = fixed::times_column(&cosets.all[g.coset].operation.rotation, point);
    fixed::add(
        &rotated,
        &cosets.translation_of(g).map(|n| n * PARTS_IN_TWELFTH),
    )
}

/// The lattice translation by which a coset moves a point, in twelfths, if that is all that it does
/// to it.
fn displacement(cosets: &Cosets, g: usize, point: &[i64; 3]) -> Option<[i64; 3]> {
    let difference = fixed::subtract(&moved(cosets, g.into(), point), point);
    let twelfths = difference.map(|n| n / PARTS_IN_TWELFTH);
    let is_whole = difference.iter().all(|n| n % PARTS_IN_TWELFTH == 0);
    (is_whole && cosets.has_translation(&twelfths)).then_some(twelfths)
}

impl Site {
    /// The site of a position, with single-valued or else double-valued irreps.
    pub fn new(cosets: &'static Cosets, wyckoff: &'static Wyckoff, spinor: bool) -> Self {
        let point = wyckoff
            .first
            .generic_point()
            .map(|x| (x * PARTS).to_integer());
        let mut members = Vec::new();
        for coset in 0..cosets.count() {
            if let Some(translation) = displacement(cosets, coset, &point) {
                members.push(Element {
                    coset,
                    shift: translation.map(|n| -n),
                    barred: false,
                });
            }
        }
        let point_group = members.iter().map(|g| g.coset).collect_vec();
        let orbit_point = |g: usize| OrbitPoint {
            position: moved(cosets, g.into(), &point),
            reached_by: g,
        };
        let representatives = cosets.transversal(0..cosets.count(), &point_group);
        Self {
            wyckoff,
            cosets,
            spinor,
            orbit: representatives.into_iter().map(orbit_point).collect(),
            members,
        }
    }

    /// The unitary members.
    pub(crate) fn unitary(&self) -> &[Element] {
        let count = self
            .members
            .partition_point(|g| !self.cosets.is_antiunitary(g.coset));
        &self.members[..count]
    }

    /// A character's value on an element, whose rotation by 2π changes the sign of a spinor.
    pub(crate) fn value(&self, character: &[Complex64], g: Element) -> Complex64 {
        character[g.coset] * g.phase(&Wavevector::ZERO, self.spinor)
    }

    /// A character's value on g at the point that the coset q reaches: that on q⁻¹ g q, conjugated
    /// if q is antiunitary.
    pub(crate) fn value_at(&self, q: usize, character: &[Complex64], g: usize) -> Complex64 {
        let at_first_point = self.value(character, self.cosets.conjugate(g.into(), q));
        self.cosets.conjugate_if_antiunitary(q, at_first_point)
    }

    /// The counts of the band representation that a character χ of the site's group induces.
    ///
    /// Its character at k is Σ exp(−2πi k·t) χ(q⁻¹ g q), over the points q x of the orbit that g
    /// moves only by a lattice translation t.
    pub fn induced(&self, character: &[Complex64], points: &Points) -> Vec<i64> {
        let contributions = self.contributions(character);
        let mut counts = Vec::with_capacity(points.width());
        for point in &points.all {
            let at_k =
                |term: &Contribution| point.little.k.phase(&term.translation) * term.character;
            let trace = |&g: &usize| contributions[g].iter().map(at_k).sum();
            counts.extend(point.counts(&point.unitary().iter().map(trace).collect_vec()));
        }
        counts
    }

    /// For each coset, the terms of its induced character.
    fn contributions(&self, character: &[Complex64]) -> Vec<Vec<Contribution>> {
        let cosets = self.cosets;
        let mut by_coset = (0..cosets.count()).map(|_| Vec::new()).collect_vec();
        for (point, h) in iproduct!(&self.orbit, self.unitary()) {
            // The group of the point q x is q H q⁻¹.
            let q = point.reached_by;
            let g = cosets.product(cosets.product(q, h.coset), cosets.all[q].inverse);
            if let Some(translation) = displacement(cosets, g, &point.position) {
                by_coset[g].push(Contribution {
                    translation,
                    character: self.value_at(q, character, g),
                });
            }
        }
        by_coset
    }

    /// The points of this site that lie on the line or plane of a `lower` site with less symmetry.
    /// Each is given by a coset that takes the first point there.
    pub(crate) fn points_on(&self, lower: &Self) -> Vec<usize> {
        let order = self.members.len();
        if order <= lower.members.len() || !order.is_multiple_of(lower.members.len()) {
            return Vec::new();
        }
        let on_lower = self
            .orbit
            .iter()
            .filter(|point| lower.keeps_a_copy_of(&point.position));
        on_lower.map(|point| point.reached_by).collect()
    }

    /// Whether the site's whole group keeps some translate of a point.
    fn keeps_a_copy_of(&self, point: &[i64; 3]) -> bool {
        let cosets = self.cosets;
        if self
            .members
            .iter()
            .any(|g| displacement(cosets, g.coset, point).is_none())
        {
            return false;
        }
        // The site's first point lies in the cell, so its line or plane meets a copy of the point in
        // that cell or in a neighbouring one, if it meets any.
        cosets.group.centrings().iter().any(|centring| {
            let centred = fixed::add(point, &centring.map(|x| (x * PARTS).to_integer()));
            let in_cell = centred.map(|x| x.rem_euclid(PARTS));
            iproduct!(-1..=1, -1..=1, -1..=1).any(|(a, b, c)| {
                let copy = fixed::add(&in_cell, &[a * PARTS, b * PARTS, c * PARTS]);
                self.members
                    .iter()
                    .all(|&g| moved(cosets, g, &copy) == copy)
            })
        })
    }

    /// The character of this site's group G that a character χ of a `lower` site's group H induces,
    /// where the two meet at the point of the coset q. By Frobenius's formula it is Σ χ(x⁻¹ g x)
    /// over all x in G q⁻¹, divided by |H|.
    pub(crate) fn induced_from(
        &self,
        lower: &Self,
        character: &[Complex64],
        q: usize,
    ) -> Vec<Complex64> {
        let cosets = self.cosets;
        let mut induced = vec![Complex64::ZERO; cosets.count()];
        for (g, member) in iproduct!(self.unitary(), &self.members) {
            let x = cosets.product(member.coset, cosets.all[q].inverse);
            induced[g.coset] += self.value_at(x, character, g.coset) / lower.members.len() as f64;
        }
        induced
    }
}
