//! Which computed irrep bears which label.
//!
//! The tables give characters at one arm of each star, with the parameters of a line or plane at 0.
//! The computed characters are carried there and compared.

use super::location::Location;
use super::published::Published;
use crate::groups::{Cosets, Element, Wavevector};
use crate::rounding::{NEGLIGIBLE, is_negligible};
use itertools::Itertools;
use seitz_math::Complex64;
use std::cmp::Reverse;

/// The name of a wavevector that is on no tabulated point, line or plane with its symmetry.
const UNNAMED: &str = "k";

/// The labels of all irreps at one k.
pub struct Labels {
    pub location: Option<Location>,
    /// The name of k.
    pub name: String,
    /// In the order of the labels.
    pub irreps: Vec<Labelled>,
    /// False if the labels are seitz's own.
    pub published: bool,
    spinor: bool,
}

/// One irrep's label.
pub struct Labelled {
    /// The irrep's place as it was computed.
    pub computed_as: usize,
    /// What follows the name of k: `4-` of `GM4-`.
    suffix: String,
}

impl Labels {
    /// The whole label at a place in `irreps`. A double-valued one has a leading `-` for its bar.
    pub fn label(&self, place: usize) -> String {
        let bar = if self.spinor { "-" } else { "" };
        [bar, &self.name, &self.irreps[place].suffix].concat()
    }
}

/// Labels `count` irreps of the space group `cosets` at k. `character` gives that of an irrep on a
/// coset that keeps k.
pub fn assign(
    cosets: &Cosets,
    k: &Wavevector,
    spinor: bool,
    count: usize,
    character: impl Fn(usize, usize) -> Complex64,
) -> Labels {
    let location = Location::of(cosets, k);
    let computed = Computed {
        cosets,
        k,
        spinor,
        count,
        character,
        location: location.as_ref(),
    };
    let matched = computed.match_published();
    // The tables do not name the irreps at −k themselves.
    let is_tabulated = location.as_ref().is_some_and(|location| !location.reversed);
    Labels {
        published: matched.is_some() && is_tabulated,
        irreps: matched.unwrap_or_else(|| computed.number_by_characters()),
        name: location.as_ref().map_or(UNNAMED.into(), Location::name),
        location,
        spinor,
    }
}

/// The irreps that are to be labelled; see [`assign`].
struct Computed<'a, Character> {
    cosets: &'a Cosets,
    k: &'a Wavevector,
    spinor: bool,
    count: usize,
    character: Character,
    location: Option<&'a Location>,
}

impl<Character: Fn(usize, usize) -> Complex64> Computed<'_, Character> {
    /// The coset that takes k to the tabulated arm of its star.
    fn to_tabulated_arm(&self) -> usize {
        self.location.map_or(0, |location| location.arm)
    }

    /// Each irrep's characters on some elements that keep the tabulated arm, as a table has them.
    ///
    /// If q takes k to that arm, the character of g = (W, w) there is that of q⁻¹ g q at k. Along a
    /// line or plane it varies as exp(−2πi δ·w) with the offset δ, which is divided out.
    fn as_tabulated(&self, elements: &[Element]) -> Vec<Vec<Complex64>> {
        let offset = self.location.map_or(Wavevector::ZERO, Location::offset);
        let mut characters = vec![Vec::with_capacity(elements.len()); self.count];
        for &g in elements {
            let at_k = self.cosets.conjugate(g, self.to_tabulated_arm());
            let along_line = offset.phase(&self.cosets.translation_of(g));
            let phase = at_k.phase(self.k, self.spinor) * along_line.conj();
            for (irrep, row) in characters.iter_mut().enumerate() {
                row.push(phase * (self.character)(irrep, at_k.coset));
            }
        }
        characters
    }

    /// The published labels, if there are any and each finds an irrep with its characters.
    fn match_published(&self) -> Option<Vec<Labelled>> {
        let location = self.location?;
        let Published { operations, irreps } = location.k_type.published(self.spinor)?;
        let mut elements = Vec::with_capacity(operations.len());
        for operation in &operations {
            elements.push(
                self.cosets
                    .element(&operation.rotation, &operation.twelfths, false)?,
            );
        }
        let computed = self.as_tabulated(&elements);

        let mut labelled = Vec::with_capacity(irreps.len());
        for mut irrep in irreps {
            // The irreps at −k are the complex conjugates of those at k.
            if location.reversed {
                irrep.characters.iter_mut().for_each(|z| *z = z.conj());
            }
            let agrees = |ours: &Vec<Complex64>| {
                let mut pairs = ours.iter().zip(&irrep.characters);
                pairs.all(|(ours, theirs)| is_negligible(ours - theirs))
            };
            labelled.push(Labelled {
                computed_as: computed.iter().position(agrees)?,
                suffix: irrep.suffix.to_string(),
            });
        }
        Some(labelled)
    }

    /// Seitz's own numbers: by rising dimension, and then by falling characters, so that the
    /// identity irrep is the first. Double-valued irreps count on from the single-valued ones.
    fn number_by_characters(&self) -> Vec<Labelled> {
        let arm = self.cosets.image(self.to_tabulated_arm(), self.k);
        let members = self.cosets.little_cogroup(&arm);
        let characters = self.as_tabulated(&members.into_iter().map(Element::from).collect_vec());
        // As integers, so that rounding errors do not decide the order.
        let sortable = |z: &Complex64| [z.re, z.im].map(|x| (x / NEGLIGIBLE).round() as i64);
        let order = (0..self.count).sorted_by_cached_key(|&irrep| {
            let row = characters[irrep].iter().map(sortable).collect_vec();
            let dimension = row[0];
            (dimension, Reverse(row))
        });

        let single_valued = match self.location {
            Some(location) if self.spinor => location.k_type.published(false),
            _ => None,
        };
        let first_number = 1 + single_valued.map_or(0, |table| table.irreps.len());
        let numbered = order.zip(first_number..);
        numbered
            .map(|(computed_as, number)| Labelled {
                computed_as,
                suffix: number.to_string(),
            })
            .collect()
    }
}
