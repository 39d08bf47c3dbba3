//! A normal form of a subgroup, by which equal and conjugate subgroups are recognised.

use itertools::Itertools;
use seitz_math::Rational;
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use seitz_math::supercell::Supercell;
use seitz_representations::groups::{Cosets, Embedding};
use seitz_symmetry::Transform;

/// A subgroup as a set of the parent's elements, so that it is equal only for equal subgroups.
/// Vectors are whole numbers of the parent's primitive vectors.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct NormalForm {
    /// The Hermite normal form of its lattice.
    lattice: Matrix<i64>,
    /// The parent's cosets that it meets, ascending.
    cosets: Vec<usize>,
    /// The translation that follows each one's representative, reduced modulo the lattice.
    shifts: Vec<[i64; 3]>,
}

/// The subgroup t q⁻¹ H q t⁻¹, for the representative q of a coset and a lattice translation t.
pub struct Conjugate {
    pub form: NormalForm,
    coset: usize,
    translation: [i64; 3],
}

impl Conjugate {
    /// Its default cell in the parent's, which is that of H moved by t q⁻¹.
    pub fn transform(&self, original: &Embedding) -> Transform {
        let parent = original.group;
        let q = &parent.all[self.coset].operation;
        let by_q = Transform {
            basis: fixed::map(&q.rotation, Rational::from),
            origin: q.translation,
        };
        let by_t = Transform {
            origin: fixed::row_times(&self.translation, parent.cell())
                .map(|n| Rational::new(n, 12)),
            ..Transform::identity()
        };
        by_t.then(&by_q.inverse()).then(&original.transform)
    }
}

impl NormalForm {
    pub fn of(embedding: &Embedding) -> Self {
        Self::conjugated(embedding, 0)
    }

    /// Every conjugate of a subgroup in the parent, with repeats.
    pub fn conjugates(embedding: &Embedding) -> Vec<Conjugate> {
        let parent = embedding.group;
        let mut all = Vec::new();
        for q in 0..parent.count() {
            let turned = Self::conjugated(embedding, q);
            let supercell = turned.supercell();
            // The subgroup's own translations would change nothing.
            for translation in (0..supercell.size()).map(|n| supercell.cell(n)) {
                let form = turned.translated(parent, &translation);
                all.push(Conjugate {
                    form,
                    coset: q,
                    translation,
                });
            }
        }
        all
    }

    fn supercell(&self) -> Supercell {
        Supercell {
            matrix: self.lattice,
            hnf: self.lattice,
        }
    }

    /// q⁻¹ H q, for the representative q of a coset.
    fn conjugated(embedding: &Embedding, q: usize) -> Self {
        let parent = embedding.group;
        let q_inverse = parent.on_primitive(parent.all[q].inverse);
        let vectors =
            (embedding.cell).map(|t| fixed::row_times(&parent.in_primitive(&t), &q_inverse));
        let mut elements = embedding
            .images
            .iter()
            .map(|&g| parent.conjugate(g, q))
            .collect_vec();
        elements.sort_by_key(|g| g.coset);
        let mut form = Self {
            lattice: hermite_small(vectors),
            cosets: elements.iter().map(|g| g.coset).collect(),
            shifts: Vec::new(),
        };
        let supercell = form.supercell();
        form.shifts = (elements.iter())
            .map(|g| supercell.boxed(parent.in_primitive(&g.shift)))
            .collect();
        form
    }

    /// The conjugate by a translation t, which adds t − t W to an element with the rotation W.
    fn translated(&self, parent: &Cosets, t: &[i64; 3]) -> Self {
        let supercell = self.supercell();
        let mut form = self.clone();
        for (shift, &g) in form.shifts.iter_mut().zip(&self.cosets) {
            let change = fixed::subtract(t, &fixed::row_times(t, &parent.on_primitive(g)));
            *shift = supercell.boxed(fixed::add(shift, &change));
        }
        form
    }
}
