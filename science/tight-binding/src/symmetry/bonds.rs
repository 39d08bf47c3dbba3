//! A model as blocks between sites. An operation takes the block H of one bond to D H D′† on its image.

use crate::symmetry::orbitals::{Action, Basis, Image};
use crate::{Hopping, Model};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use seitz_symmetry::Neighbour;
use std::collections::BTreeMap;

/// One way to carry a bond's block to another bond: an operation, perhaps followed by Hermitian conjugation.
pub struct Carrier<'a> {
    left: &'a CMatrix,
    right: &'a CMatrix,
    antiunitary: bool,
    reversed: bool,
}

impl Carrier<'_> {
    pub fn carry(&self, block: &CMatrix) -> CMatrix {
        let moved = &(self.left
            * &if self.antiunitary {
                block.conjugate()
            } else {
                block.clone()
            })
            * &self.right.adjoint();
        if self.reversed {
            moved.adjoint()
        } else {
            moved
        }
    }

    /// The inverse of [`carry`](Self::carry).
    pub fn carry_back(&self, block: &CMatrix) -> CMatrix {
        let moved = &(&self.left.adjoint()
            * &if self.reversed {
                block.adjoint()
            } else {
                block.clone()
            })
            * self.right;
        if self.antiunitary {
            moved.conjugate()
        } else {
            moved
        }
    }
}

/// The images of a bond, each with all the ways that lead to it. `images` has those of the sites under each action.
pub fn orbit<'a>(
    bond: Neighbour,
    actions: &[Action],
    images: &'a [Vec<Image>],
) -> BTreeMap<Neighbour, Vec<Carrier<'a>>> {
    let mut orbit = BTreeMap::<_, Vec<_>>::new();
    for ((action, images), reversed) in actions.iter().zip(images).cartesian_product([false, true])
    {
        let from = &images[bond.from];
        let to = &images[bond.to];
        let turned = fixed::times_column(&action.operation.rotation, &bond.cell);
        let image = Neighbour {
            from: from.site,
            to: to.site,
            cell: fixed::add(&turned, &fixed::subtract(&to.cell, &from.cell)),
        };
        let carrier = Carrier {
            left: &from.matrix,
            right: &to.matrix,
            antiunitary: action.operation.antiunitary,
            reversed,
        };
        orbit
            .entry(if reversed { image.reversed() } else { image })
            .or_default()
            .push(carrier);
    }
    orbit
}

impl Basis {
    /// The model's blocks, in both directions.
    pub(crate) fn blocks(&self, model: &Model) -> FxHashMap<Neighbour, CMatrix> {
        let mut homes = vec![(0, 0); model.size()];
        let mut blocks = FxHashMap::default();
        for (site, orbitals) in self.on_site.iter().enumerate() {
            orbitals
                .iter()
                .enumerate()
                .for_each(|(at, &orbital)| homes[orbital] = (site, at));
        }
        for term in model.terms() {
            let (from, i) = homes[term.from];
            let (to, j) = homes[term.to];
            let cell = fixed::add(
                &term.cell,
                &fixed::subtract(&self.cells[term.to], &self.cells[term.from]),
            );
            let empty = || CMatrix::zeros(self.on_site[from].len(), self.on_site[to].len());
            blocks
                .entry(Neighbour { from, to, cell })
                .or_insert_with(empty)[(i, j)] += term.amplitude;
        }
        blocks
    }

    /// The elements of a block that a model lists: those on the diagonal, and one of each conjugate pair. Parts up to
    /// `noise` are zero.
    pub(crate) fn terms(
        &self,
        bond: Neighbour,
        block: &CMatrix,
        noise: f64,
    ) -> impl Iterator<Item = Hopping> {
        let pairs = iproduct!(
            self.on_site[bond.from].iter().enumerate(),
            self.on_site[bond.to].iter().enumerate()
        );
        let terms = pairs.map(move |((i, &from), (j, &to))| {
            let [re, im] = [block[(i, j)].re, block[(i, j)].im]
                .map(|part| if part.abs() <= noise { 0.0 } else { part });
            let cell = fixed::add(
                &bond.cell,
                &fixed::subtract(&self.cells[from], &self.cells[to]),
            );
            Hopping {
                from,
                to,
                cell,
                amplitude: Complex64::new(re, im),
            }
        });
        terms.filter(|term| {
            term.amplitude != Complex64::ZERO
                && (term.from, [0; 3])
                    <= (
                        term.to,
                        term.cell.map(|n| n * i64::from(term.from == term.to)),
                    )
        })
    }
}

impl Model {
    /// The model with these terms in place of its own. They hold one of each conjugate pair, and may repeat.
    pub(crate) fn with_terms(self, mut terms: Vec<Hopping>) -> Self {
        terms.sort_by_key(Hopping::key);
        terms.dedup_by(|next, kept| {
            let repeats = next.key() == kept.key();
            kept.amplitude += if repeats {
                next.amplitude
            } else {
                Complex64::ZERO
            };
            repeats
        });
        let mut onsite = vec![0.0; self.size()];
        terms.retain(|term| {
            let is_onsite = term.from == term.to && term.cell == [0; 3];
            onsite[term.from] += if is_onsite { term.amplitude.re } else { 0.0 };
            !is_onsite && term.amplitude != Complex64::ZERO
        });
        Self {
            onsite,
            hoppings: terms,
            ..self
        }
    }
}
