//! The physically irreducible representations, which are irreducible over the real numbers.
//!
//! Each is a corepresentation of the grey group, in a basis that time reversal leaves as it is. A
//! complex or pseudoreal irrep is thereby joined with its conjugate, and k with −k.

use crate::algebra::{echelon, in_basis, real_basis};
use crate::groups::{Cosets, Wavevector};
use crate::little_groups::{Irrep, LittleGroup, Star, spelling};
use crate::rounding::{is_negligible, tidy_complex};
use itertools::Itertools;
use seitz_base::{Result, bail};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows::Rows;

/// The real irreps of a space group at the stars of k and −k.
pub struct RealStar {
    /// In the grey group, whose first half of cosets are the space group's.
    pub star: Star,
    /// One for each irrep: its label, joined with that of its conjugate unless it is real.
    pub labels: Vec<String>,
}

/// A representation by real orthogonal matrices.
#[derive(Clone)]
pub struct RealIrrep {
    /// One for each of [`RealStar::members`].
    pub matrices: Vec<CMatrix>,
    /// The real basis, as columns in the induced basis, where translations are diagonal.
    pub basis: CMatrix,
    /// The wavevector of each row of `basis`.
    pub wavevectors: Vec<Wavevector>,
}

/// The labels of the real irreps, from the little group of k in the grey group.
fn real_labels(little: &LittleGroup) -> Result<Vec<String>> {
    let mut labels = little
        .irreps
        .iter()
        .map(|irrep| irrep.label.clone())
        .collect_vec();
    // If −k is in the star of k, the corepresentations' labels name both halves already.
    if little.unitary_order() < little.members.len() {
        return Ok(labels);
    }
    let at_minus_k = LittleGroup::new(little.cosets, little.k.negated(), false)?;
    for (label, irrep) in labels.iter_mut().zip(&little.irreps) {
        let is_conjugate = |other: &&Irrep| {
            let mut pairs = irrep.matrices.iter().zip(&other.matrices);
            pairs.all(|(a, b)| is_negligible(a.trace() - b.trace().conj()))
        };
        if let Some(conjugate) = at_minus_k.irreps.iter().find(is_conjugate) {
            *label += &conjugate.label;
        }
    }
    Ok(labels)
}

impl RealStar {
    /// The real irreps of the `whole` space group, or else of its operations that take k to ±k.
    pub fn new(cosets: &'static Cosets, k: Wavevector, whole: bool) -> Result<Self> {
        let grey = match cosets.group.grey() {
            Some(grey) if cosets.group.is_unitary() => Cosets::of(grey),
            _ => bail!("real representations need a group without antiunitary operations"),
        };
        let little = LittleGroup::new(grey, k, false)?;
        let is_member =
            |&g: &usize| whole || grey.takes(g, &k, &k) || grey.takes(g, &k, &k.negated());
        let members = (0..grey.count()).filter(is_member).collect();
        Ok(Self {
            labels: real_labels(&little)?,
            star: Star::within(little, members),
        })
    }

    /// The cosets of the space group that are represented.
    pub fn members(&self) -> &[usize] {
        &self.star.members[..self.star.members.len() / 2]
    }

    /// The place of the irrep with a label, or with the first half of a joined one.
    pub fn position(&self, label: &str) -> Result<usize> {
        let wanted = spelling(label);
        match self.labels.iter().position(|known| *known == wanted) {
            Some(place) => Ok(place),
            None => self.star.little.position(label),
        }
    }

    /// The real irrep at a place in `labels`.
    pub fn irrep(&self, place: usize) -> RealIrrep {
        let induced = self.star.irrep(place);
        // Time reversal itself opens the second half of the grey group's cosets.
        let time_reversal = self.star.little.cosets.count() / 2;
        let basis = real_basis(&induced.matrix(time_reversal));
        let real_matrix = |&g: &usize| in_basis(&induced.matrix(g), &basis);
        RealIrrep {
            matrices: self.members().iter().map(real_matrix).collect(),
            basis,
            wavevectors: induced.wavevectors(),
        }
    }
}

impl RealIrrep {
    /// The direct sum of one or more order parameters, whose components follow one another.
    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let parts = parts.into_iter().collect_vec();
        let matrix = |g: usize| {
            let blocks = parts.iter().map(|part| &part.matrices[g]).collect_vec();
            CMatrix::direct_sum(&blocks)
        };
        let bases = parts.iter().map(|part| &part.basis).collect_vec();
        Self {
            matrices: (0..parts[0].matrices.len()).map(matrix).collect(),
            basis: CMatrix::direct_sum(&bases),
            wavevectors: parts
                .iter()
                .flat_map(|part| &part.wavevectors)
                .copied()
                .collect(),
        }
    }

    /// Its dimension.
    pub fn dim(&self) -> usize {
        self.basis.rows
    }

    /// A basis of the directions that lie on some arms only. With an arm, its opposite must be
    /// wanted too.
    pub fn on_arms(&self, is_wanted: impl Fn(&Wavevector) -> bool) -> Rows<f64> {
        // A state and its conjugate span the same plane as its real and imaginary parts.
        let mut directions = Vec::new();
        for (row, k) in self.wavevectors.iter().enumerate() {
            if is_wanted(k) {
                let state = self.basis.row(row);
                directions.push(state.iter().map(|z| z.re).collect());
                directions.push(state.iter().map(|z| z.im).collect());
            }
        }
        echelon(directions)
    }

    /// The representation of the grey group in which time reversal changes the sign, as it does to
    /// a magnetic moment.
    pub fn time_odd(mut self) -> Self {
        for g in 0..self.matrices.len() {
            self.matrices.push(self.matrices[g].scaled(-Complex64::ONE));
        }
        self
    }

    /// The matrix B† diag(exp(−2πi k·t)) B of a lattice translation t, given in twelfths.
    pub fn translation(&self, twelfths: &[i64; 3]) -> CMatrix {
        let phases = self
            .wavevectors
            .iter()
            .map(|k| k.phase(twelfths))
            .collect_vec();
        let moved = CMatrix::from_fn(self.dim(), self.dim(), |i, j| {
            phases[i] * self.basis[(i, j)]
        });
        (&self.basis.adjoint() * &moved).map(tidy_complex)
    }

    /// The components of a real vector in the induced basis.
    pub(super) fn in_induced_basis(&self, vector: &[f64]) -> Vec<Complex64> {
        let component = |i: usize| {
            self.basis
                .row(i)
                .iter()
                .zip(vector)
                .map(|(b, v)| b * v)
                .sum()
        };
        (0..self.dim()).map(component).collect()
    }
}
