//! Names for wavevectors and irreps: the published ones where they are at hand, and otherwise seitz's own.

mod location;
mod table;

pub use location::Location;
pub use table::Kind;

use crate::Wavevector;
use crate::algebra::{NEGLIGIBLE, is_negligible};
use crate::cosets::{Cosets, Element};
use itertools::Itertools;
use seitz_math::{Complex64, fixed};
use std::cmp::Reverse;

/// The name of a wavevector that is on no tabulated point, line or plane with its symmetry.
const UNNAMED: &str = "k";

/// The labels of all irreps at one k.
pub struct Labels {
    pub location: Option<Location>,
    /// The name of k.
    pub name: String,
    /// Each irrep's place as it was computed and what follows the name of k in its label, in the order of the labels.
    pub suffixes: Vec<(usize, String)>,
    pub published: bool,
}

/// Labels `count` irreps of the space group `cosets` at k, given the character of each on each coset that keeps k.
pub fn assign(
    cosets: &Cosets,
    k: &Wavevector,
    spinor: bool,
    count: usize,
    character: impl Fn(usize, usize) -> Complex64,
) -> Labels {
    let location = Location::of(cosets, k);
    let arm = location.as_ref().map_or(0, |location| location.arm);
    let offset = location.as_ref().map_or(Wavevector::ZERO, |location| {
        let offset = location.kind.offset(&location.parameters);
        if location.reversed {
            offset.negated()
        } else {
            offset
        }
    });
    // The characters on elements that keep the labelled arm, with the parameters taken to 0.
    let characters = |elements: &[Element]| -> Vec<Vec<Complex64>> {
        let pull_back = |g: &Element| {
            let here = cosets.conjugate(*g, arm);
            (
                here.coset,
                here.phase(k, spinor)
                    * offset
                        .phase(&fixed::add(&cosets.all[g.coset].twelfths, &g.shift))
                        .conj(),
            )
        };
        let pulled = elements.iter().map(pull_back).collect_vec();
        (0..count)
            .map(|irrep| {
                pulled
                    .iter()
                    .map(|&(coset, phase)| phase * character(irrep, coset))
                    .collect()
            })
            .collect()
    };
    let matched = location.as_ref().and_then(|location| {
        let published = location.kind.published(spinor)?;
        let probes: Option<Vec<_>> = published
            .probes
            .iter()
            .map(|(rotation, w)| cosets.element(rotation, w, false))
            .collect();
        let ours = characters(&probes?);
        let same = |(ours, theirs): (&Complex64, &Complex64)| {
            is_negligible(
                ours - if location.reversed {
                    theirs.conj()
                } else {
                    *theirs
                },
            )
        };
        let find = |(suffix, theirs): &(&str, Vec<_>)| {
            Some((
                ours.iter()
                    .position(|ours| ours.iter().zip(theirs).all(same))?,
                suffix.to_string(),
            ))
        };
        published
            .irreps
            .iter()
            .map(find)
            .collect::<Option<Vec<_>>>()
    });
    let published =
        matched.is_some() && location.as_ref().is_some_and(|location| !location.reversed);
    let suffixes = matched.unwrap_or_else(|| {
        let ours = characters(
            &cosets
                .keeping(&cosets.image(arm, k))
                .into_iter()
                .map(Element::from)
                .collect_vec(),
        );
        let steps = |z: &Complex64| [z.re, z.im].map(|x| (x / NEGLIGIBLE).round() as i64);
        let order = (0..count).sorted_by_cached_key(|&irrep| {
            (
                steps(&ours[irrep][0]),
                Reverse(ours[irrep].iter().map(steps).collect_vec()),
            )
        });
        let single_valued = location
            .as_ref()
            .filter(|_| spinor)
            .and_then(|location| location.kind.published(false));
        order
            .zip(single_valued.map_or(1, |table| table.irreps.len() + 1)..)
            .map(|(irrep, n)| (irrep, n.to_string()))
            .collect()
    });
    Labels {
        name: location.as_ref().map_or(UNNAMED.into(), Location::name),
        location,
        suffixes,
        published,
    }
}

/// A label as the tables spell it: Greek letters as their two-letter names, a bar as a leading `-`, in upper case.
pub fn spelling(label: &str) -> String {
    const NAMES: [(&str, &str); 11] = [
        ("GAMMA", "GM"),
        ("Γ", "GM"),
        ("DELTA", "DT"),
        ("Δ", "DT"),
        ("LAMBDA", "LD"),
        ("Λ", "LD"),
        ("SIGMA", "SM"),
        ("Σ", "SM"),
        ("−", "-"),
        ("⁻", "-"),
        ("⁺", "+"),
    ];
    let plain = |c: char| match c {
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        ' ' | '_' | '^' | '\u{304}' | '\u{305}' => None,
        _ => Some(c),
    };
    let bar = if label.contains(['\u{304}', '\u{305}']) {
        "-"
    } else {
        ""
    };
    let text: String = bar
        .chars()
        .chain(label.to_uppercase().chars().filter_map(plain))
        .collect();
    NAMES
        .iter()
        .fold(text, |text, (from, to)| text.replace(from, to))
}
