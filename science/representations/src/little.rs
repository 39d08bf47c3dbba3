//! The little group of a wavevector, and its labelled irreps or corepresentations.

use crate::chain::{Chain, Corepresentation, Matrices, Wigner};
use crate::cosets::{Cosets, Element};
use crate::embedding::Embedding;
use crate::labels::{self, Labels, Location};
use crate::{Group, Wavevector};
use itertools::Itertools;
use seitz_base::{Error, Result};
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

    /// The mean squared modulus of its characters on the unitary operations.
    #[doc(hidden)]
    pub fn norm(&self) -> usize {
        match self.wigner {
            None | Some(Wigner::A) => 1,
            Some(Wigner::C) => 2,
            Some(Wigner::B) => 4,
        }
    }
}

/// An operation in each form that is needed.
#[derive(Clone, Copy, Debug)]
pub struct Symmetry {
    /// In the conventional coordinates of the default setting.
    pub operation: Operation,
    /// Its rotation in the Cartesian frame with x along a and z along c; in a monoclinic group, y is along b.
    pub cartesian: Matrix<f64>,
    /// Its rotation on fractional columns of CDML's primitive cell.
    pub primitive: Rotation,
    /// What its rotation does to a spin in the Cartesian frame, time reversal aside.
    pub su2: Matrix<Complex64, 2>,
}

/// The operations that keep a wavevector, and all their irreps in which a translation t is exp(−2πi k·t).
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
    #[doc(hidden)]
    pub cosets: &'static Cosets,
    /// The cosets that keep k, ascending, so the unitary ones first.
    #[doc(hidden)]
    pub members: Vec<usize>,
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

/// Labels by the unitary subgroup in its own default setting.
fn label(
    cosets: &'static Cosets,
    chain: &Chain,
    irreps: &[Matrices],
    k: &Wavevector,
    spinor: bool,
) -> Result<Labels> {
    let character =
        |irrep: usize, g: Element| g.phase(k, spinor) * irreps[irrep][chain.place(g.coset)].trace();
    Ok(match Embedding::unitary(cosets)? {
        None => labels::assign(cosets, k, spinor, irreps.len(), |irrep, g| {
            character(irrep, g.into())
        }),
        Some(unitary) => labels::assign(
            unitary.subgroup,
            &unitary.wavevector(k)?,
            spinor,
            irreps.len(),
            |irrep, g| character(irrep, unitary.images[g]),
        ),
    })
}

impl LittleGroup {
    #[doc(hidden)]
    pub fn new(cosets: &'static Cosets, k: Wavevector, spinor: bool) -> Result<Self> {
        let members = cosets.keeping(&k);
        let (unitary, antiunitary) =
            members.split_at(members.partition_point(|&g| !cosets.is_antiunitary(g)));
        let (mut chain, mut found) = Chain::climb(cosets, unitary, k, spinor);
        let Labels {
            location,
            name,
            suffixes,
            published,
        } = label(cosets, &chain, &found, &k, spinor)?;
        let found = suffixes
            .iter()
            .map(|(place, _)| std::mem::take(&mut found[*place]))
            .collect_vec();
        let groups = chain
            .orders
            .iter()
            .map(|&order| (cosets.point_group(&chain.members[..order]), order))
            .collect();
        let bar = if spinor { "-" } else { "" };
        let single = |irrep: usize| [bar, &name, &suffixes[irrep].1].concat();
        let mut irreps = match antiunitary.first() {
            None => {
                let irrep = |(at, matrices)| Irrep {
                    label: single(at),
                    sources: vec![single(at)],
                    wigner: None,
                    matrices,
                };
                found.into_iter().enumerate().map(irrep).collect_vec()
            }
            Some(&a) => {
                let irrep = |Corepresentation {
                                 matrices,
                                 wigner,
                                 sources: [first, second],
                             }| {
                    let mut label = single(first);
                    let mut sources = vec![single(first)];
                    if wigner != Wigner::A {
                        label += &[&name[..], &suffixes[second].1].concat();
                        sources.push(single(second));
                    }
                    Irrep {
                        label,
                        sources,
                        wigner: Some(wigner),
                        matrices,
                    }
                };
                chain
                    .corepresentations(&found, a)
                    .into_iter()
                    .map(irrep)
                    .collect()
            }
        };
        for Irrep { matrices, .. } in &mut irreps {
            *matrices = members
                .iter()
                .map(|&g| std::mem::replace(&mut matrices[chain.place(g)], CMatrix::zeros(0, 0)))
                .collect();
        }
        Ok(Self {
            k,
            spinor,
            name,
            irreps,
            published,
            cosets,
            members,
            location,
            chain: groups,
        })
    }

    /// One operation for each coset of the primitive translations: the identity first, the antiunitary ones last.
    pub fn operations(&self) -> Vec<Symmetry> {
        let cell = fixed::transpose(self.cosets.cell());
        let adjugate = fixed::adjugate(&cell);
        let volume = fixed::determinant(&cell);
        let symmetry = |&g: &usize| {
            let coset = &self.cosets.all[g];
            let scaled = fixed::multiply(
                &fixed::multiply(&adjugate, &coset.operation.rotation),
                &cell,
            );
            let primitive = fixed::map(&scaled, |entry| entry / volume);
            Symmetry {
                operation: coset.operation,
                cartesian: self.cosets.cartesian(g),
                primitive,
                su2: coset.spin.su2(),
            }
        };
        self.members.iter().map(symmetry).collect()
    }

    /// The irrep with a label. `R4` also finds the corepresentation `R4R5`.
    pub fn find(&self, label: &str) -> Result<&Irrep> {
        Ok(&self.irreps[self.position(label)?])
    }

    #[doc(hidden)]
    pub fn position(&self, label: &str) -> Result<usize> {
        let wanted = labels::spelling(label);
        let bears = |irrep: &Irrep| {
            irrep
                .sources
                .iter()
                .chain([&irrep.label, &irrep.sources.concat()])
                .any(|known| known.eq_ignore_ascii_case(&wanted))
        };
        self.irreps.iter().position(bears).ok_or_else(|| {
            let hint = match (wanted.starts_with('-'), self.spinor) {
                (true, false) => "; a label with a bar needs spinor: true",
                _ => "",
            };
            let known = self.irreps.iter().map(|irrep| &irrep.label).join(", ");
            Error::new(format!(
                "there is no irrep `{label}` at k = {}; there are {known}{hint}",
                self.k
            ))
        })
    }

    /// How many of the members are unitary.
    #[doc(hidden)]
    pub fn unitary_order(&self) -> usize {
        self.members
            .partition_point(|&g| !self.cosets.is_antiunitary(g))
    }

    /// An irrep's characters on the unitary members.
    #[doc(hidden)]
    pub fn characters(&self, irrep: &Irrep) -> Vec<Complex64> {
        irrep.matrices[..self.unitary_order()]
            .iter()
            .map(|matrix| crate::algebra::tidy_complex(matrix.trace()))
            .collect()
    }

    /// How often an irrep occurs in a representation with these characters on the unitary members.
    #[doc(hidden)]
    pub fn multiplicity(&self, irrep: &Irrep, characters: &[Complex64]) -> usize {
        let overlap: f64 = irrep
            .matrices
            .iter()
            .zip(characters)
            .map(|(matrix, other)| (matrix.trace().conj() * other).re)
            .sum();
        (overlap / (irrep.norm() * characters.len()) as f64).round() as usize
    }

    /// Where a coset stands among the members.
    #[doc(hidden)]
    pub fn place(&self, coset: usize) -> Option<usize> {
        self.members.binary_search(&coset).ok()
    }

    /// One coset for each arm of the star, the identity first.
    #[doc(hidden)]
    pub fn arms(&self) -> Vec<usize> {
        self.cosets
            .transversal(0..self.cosets.count(), &self.members)
    }

    /// The star of k in the default setting, k first.
    pub fn star(&self) -> Vec<Wavevector> {
        self.arms()
            .into_iter()
            .map(|arm| self.cosets.image(arm, &self.k))
            .collect()
    }
}
