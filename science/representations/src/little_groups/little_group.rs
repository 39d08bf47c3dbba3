//! The little group of a wavevector, and its labelled irreps or corepresentations.

use super::induction::{Corepresentation, Matrices, SolvableChain, Wigner};
use super::labels::{self, Labels, Location};
use crate::groups::{Cosets, Element, Embedding, Group, Wavevector};
use crate::rounding::tidy_complex;
use itertools::Itertools;
use seitz_base::{Result, bail};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{Operation, Rotation};

/// An irrep of a little group; with antiunitary operations, a corepresentation.
#[derive(Clone, Debug)]
pub struct Irrep {
    /// `GM4-`, `-K7`, `R4R5`.
    pub label: String,
    /// The labels of the one or two irreps of the unitary subgroup that it holds.
    pub sources: Vec<String>,
    /// Wigner's type, if the little group has antiunitary operations.
    pub wigner: Option<Wigner>,
    /// One for each of [`LittleGroup::operations`]. An antiunitary operation acts as D·K.
    pub matrices: Vec<CMatrix>,
}

impl Irrep {
    /// Its dimension.
    pub fn dim(&self) -> usize {
        self.matrices[0].rows
    }

    /// The mean of |χ|² over the unitary operations: 1 if it stays irreducible on them, 2 if it
    /// holds two different irreps, and 4 if it holds one irrep twice.
    pub fn norm(&self) -> usize {
        match self.wigner {
            None | Some(Wigner::A) => 1,
            Some(Wigner::C) => 2,
            Some(Wigner::B) => 4,
        }
    }

    /// Whether a label, as the tables spell it, names this irrep or one that it holds.
    fn answers_to(&self, label: &str) -> bool {
        let is_it = |known: &String| known.eq_ignore_ascii_case(label);
        // `-R4-R5` is another way to write `-R4R5`.
        is_it(&self.label) || self.sources.iter().any(is_it) || is_it(&self.sources.concat())
    }

    /// The irrep with this place among the labels.
    fn unitary(labels: &Labels, place: usize, matrices: Matrices) -> Self {
        let label = labels.label(place);
        Self {
            sources: vec![label.clone()],
            label,
            wigner: None,
            matrices,
        }
    }

    /// A corepresentation, named for the irreps that it holds. A pair has one bar: `-R4R5`.
    fn antiunitary(labels: &Labels, corepresentation: Corepresentation) -> Self {
        let [first, second] = corepresentation.sources;
        let mut irrep = Self::unitary(labels, first, corepresentation.matrices);
        irrep.wigner = Some(corepresentation.wigner);
        if corepresentation.wigner != Wigner::A {
            let partner = labels.label(second);
            irrep.label += partner.trim_start_matches('-');
            irrep.sources.push(partner);
        }
        irrep
    }
}

/// An operation in each form that is needed.
#[derive(Clone, Copy, Debug)]
pub struct Symmetry {
    /// In the conventional coordinates of the default setting.
    pub operation: Operation,
    /// Its rotation in the Cartesian frame with x along a and z along c; in a monoclinic group, y is
    /// along b.
    pub cartesian: Matrix<f64>,
    /// Its rotation on fractional columns of CDML's primitive cell.
    pub primitive: Rotation,
    /// What its rotation does to a spin in the Cartesian frame, time reversal aside.
    pub su2: Matrix<Complex64, 2>,
}

/// The operations that keep a wavevector, and all their irreps in which a translation t is
/// exp(−2πi k·t).
#[derive(Clone, Debug)]
pub struct LittleGroup {
    /// In the default setting.
    pub k: Wavevector,
    /// Whether the irreps are double-valued.
    pub spinor: bool,
    /// The name of k in the irreps' labels.
    pub name: String,
    /// In the order of their labels.
    pub irreps: Vec<Irrep>,
    /// False if the labels are seitz's own.
    pub published: bool,
    /// The whole group.
    #[doc(hidden)]
    pub cosets: &'static Cosets,
    /// The cosets that keep k, ascending, so the unitary ones first.
    #[doc(hidden)]
    pub members: Vec<usize>,
    /// The tabulated point, line or plane that k is on.
    #[doc(hidden)]
    pub location: Option<Location>,
    /// The point groups of the solvable chain with their orders, from 1 up to the unitary co-group.
    #[doc(hidden)]
    pub chain: Vec<(&'static str, usize)>,
}

/// The irreps of the little group of k, single-valued or else double-valued.
pub fn little(group: &Group, k: Wavevector, spinor: bool) -> Result<LittleGroup> {
    LittleGroup::new(group.cosets, k, spinor)
}

/// The labels of the irreps of a unitary little group. A magnetic group takes them from its unitary
/// subgroup, in that one's own default setting.
fn label(
    cosets: &'static Cosets,
    chain: &SolvableChain,
    irreps: &[Matrices],
    k: &Wavevector,
    spinor: bool,
) -> Result<Labels> {
    let character =
        |irrep: usize, g: Element| g.phase(k, spinor) * irreps[irrep][chain.place(g.coset)].trace();
    let Some(unitary) = Embedding::unitary(cosets)? else {
        let on_coset = |irrep, g: usize| character(irrep, g.into());
        return Ok(labels::assign(cosets, k, spinor, irreps.len(), on_coset));
    };
    let k = unitary.wavevector(k)?;
    let on_coset = |irrep, g: usize| character(irrep, unitary.images[g]);
    Ok(labels::assign(
        unitary.subgroup,
        &k,
        spinor,
        irreps.len(),
        on_coset,
    ))
}

impl LittleGroup {
    /// As [`little`], for a group in its default setting.
    pub fn new(cosets: &'static Cosets, k: Wavevector, spinor: bool) -> Result<Self> {
        let members = cosets.little_cogroup(&k);
        let unitary_order = members.partition_point(|&g| !cosets.is_antiunitary(g));
        let (unitary, antiunitary) = members.split_at(unitary_order);
        let (mut chain, mut unsorted) = SolvableChain::climb(cosets, unitary, k, spinor);
        let point_groups = (chain.orders.iter())
            .map(|&order| (cosets.point_group(&chain.members[..order]), order))
            .collect();

        let labels = label(cosets, &chain, &unsorted, &k, spinor)?;
        let sorted = (labels.irreps.iter())
            .map(|labelled| std::mem::take(&mut unsorted[labelled.computed_as]))
            .collect_vec();
        let mut irreps = Vec::with_capacity(sorted.len());
        if let Some(&a) = antiunitary.first() {
            for corepresentation in chain.corepresentations(&sorted, a) {
                irreps.push(Irrep::antiunitary(&labels, corepresentation));
            }
        } else {
            for (place, matrices) in sorted.into_iter().enumerate() {
                irreps.push(Irrep::unitary(&labels, place, matrices));
            }
        }

        // The matrices come in the order of the chain, and go into that of the members.
        for irrep in &mut irreps {
            let mut take = |g: usize| {
                std::mem::replace(&mut irrep.matrices[chain.place(g)], CMatrix::zeros(0, 0))
            };
            irrep.matrices = members.iter().map(|&g| take(g)).collect();
        }
        Ok(Self {
            k,
            spinor,
            name: labels.name,
            irreps,
            published: labels.published,
            cosets,
            members,
            location: labels.location,
            chain: point_groups,
        })
    }

    /// One operation for each coset of the primitive translations: the identity first, the
    /// antiunitary ones last.
    pub fn operations(&self) -> Vec<Symmetry> {
        let symmetry = |&g: &usize| Symmetry {
            operation: self.cosets.all[g].operation,
            cartesian: self.cosets.cartesian(g),
            primitive: fixed::transpose(&self.cosets.on_primitive(g)),
            su2: self.cosets.all[g].spin.matrix(),
        };
        self.members.iter().map(symmetry).collect()
    }

    /// The irrep with a label. `R4` also finds the corepresentation `R4R5`.
    pub fn find(&self, label: &str) -> Result<&Irrep> {
        Ok(&self.irreps[self.position(label)?])
    }

    /// The place in `irreps` of what [`find`](Self::find) gives.
    pub fn position(&self, label: &str) -> Result<usize> {
        let wanted = labels::spelling(label);
        if let Some(place) = self
            .irreps
            .iter()
            .position(|irrep| irrep.answers_to(&wanted))
        {
            return Ok(place);
        }
        let known = self.irreps.iter().map(|irrep| &irrep.label).join(", ");
        let hint = if wanted.starts_with('-') && !self.spinor {
            "; a label with a bar needs spinor: true"
        } else {
            ""
        };
        bail!(
            "there is no irrep `{label}` at k = {}; there are {known}{hint}",
            self.k
        )
    }

    /// How many of the members are unitary.
    pub fn unitary_order(&self) -> usize {
        (self.members).partition_point(|&g| !self.cosets.is_antiunitary(g))
    }

    /// The unitary cosets that keep k, ascending.
    pub fn unitary_members(&self) -> &[usize] {
        &self.members[..self.unitary_order()]
    }

    /// An irrep's characters on the unitary members.
    pub fn characters(&self, irrep: &Irrep) -> Vec<Complex64> {
        let unitary = &irrep.matrices[..self.unitary_order()];
        unitary
            .iter()
            .map(|matrix| tidy_complex(matrix.trace()))
            .collect()
    }

    /// How often an irrep Δ occurs in a representation with the characters χ on the unitary
    /// members: the mean of tr Δ(g)* χ(g), over Δ's [`norm`](Irrep::norm).
    pub fn multiplicity(&self, irrep: &Irrep, characters: &[Complex64]) -> usize {
        let mut overlap = 0.0;
        for (matrix, character) in irrep.matrices.iter().zip(characters) {
            overlap += (matrix.trace().conj() * character).re;
        }
        (overlap / (irrep.norm() * characters.len()) as f64).round() as usize
    }

    /// Where a coset stands among the members, if it keeps k.
    pub fn place(&self, coset: usize) -> Option<usize> {
        self.members.binary_search(&coset).ok()
    }

    /// Whether k is Γ, up to a reciprocal lattice vector.
    pub fn is_at_gamma(&self) -> bool {
        self.k.is_equivalent(&Wavevector::ZERO, self.cosets.cell())
    }

    /// The number of arms of the star of k.
    pub fn arm_count(&self) -> usize {
        self.cosets.count() / self.members.len()
    }

    /// The star of k in the default setting, k first.
    pub fn star(&self) -> Vec<Wavevector> {
        let cosets = self.cosets;
        let representatives = cosets.transversal(0..cosets.count(), &self.members);
        representatives
            .iter()
            .map(|&q| cosets.image(q, &self.k))
            .collect()
    }
}
