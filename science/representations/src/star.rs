//! Full-group irreps, induced from the little group's over the arms of the star (Aroyo et al. 2006, Eq. 11).

use crate::algebra::{echelon, in_basis, is_negligible, real_basis, tidy_complex};
use crate::cosets::Cosets;
use crate::{Irrep, LittleGroup, Wavevector};
use itertools::{Itertools, iproduct};
use seitz_base::{Result, bail};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows::Rows;

/// What a coset g does to the arm j: g q_j is q_i h, but for a translation and a turn by 2π.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// i.
    pub arm: usize,
    /// The place of h in the little group.
    pub member: usize,
    pub phase: Complex64,
}

/// The star of a wavevector, and how the group permutes its arms. Rows count through each arm's block in turn.
#[derive(Debug)]
pub struct Star {
    pub little: LittleGroup,
    /// The cosets q_j that take k to each arm.
    pub representatives: Vec<usize>,
    pub arms: Vec<Wavevector>,
    /// The cosets of the group that the irreps are induced to.
    pub members: Vec<usize>,
    steps: Vec<Step>,
}

impl Star {
    pub fn new(cosets: &'static Cosets, k: Wavevector, spinor: bool) -> Result<Self> {
        Ok(Self::within(
            LittleGroup::new(cosets, k, spinor)?,
            (0..cosets.count()).collect(),
        ))
    }

    /// The arms that a subgroup reaches; it holds the little group.
    fn within(little: LittleGroup, members: Vec<usize>) -> Self {
        let cosets = little.cosets;
        let representatives = cosets.transversal(members.iter().copied(), &little.members);
        let arms = representatives
            .iter()
            .map(|&q| cosets.image(q, &little.k))
            .collect_vec();
        let mut factors = vec![(0, 0); cosets.count()];
        for ((arm, &q), (member, &h)) in iproduct!(
            representatives.iter().enumerate(),
            little.members.iter().enumerate()
        ) {
            factors[cosets.product(q, h)] = (arm, member);
        }
        let step = |(g, &q): (usize, &usize)| {
            let product = cosets.times(g.into(), q.into());
            let (arm, member) = factors[product.coset];
            let factored = cosets.times(representatives[arm].into(), little.members[member].into());
            let [ours, theirs] =
                [product, factored].map(|element| element.phase(&arms[arm], little.spinor));
            Step {
                arm,
                member,
                phase: tidy_complex(ours * theirs.conj()),
            }
        };
        let steps = iproduct!(0..cosets.count(), &representatives)
            .map(step)
            .collect();
        Self {
            little,
            representatives,
            arms,
            members,
            steps,
        }
    }

    pub fn step(&self, coset: usize, arm: usize) -> Step {
        self.steps[coset * self.arms.len() + arm]
    }

    /// The dimension of the full-group irrep.
    pub fn dim(&self, irrep: &Irrep) -> usize {
        irrep.dim() * self.arms.len()
    }

    /// The wavevector of each row.
    pub fn wavevectors(&self, irrep: &Irrep) -> Vec<Wavevector> {
        self.arms
            .iter()
            .flat_map(|&arm| std::iter::repeat_n(arm, irrep.dim()))
            .collect()
    }

    pub fn entry(&self, irrep: &Irrep, coset: usize, row: usize, column: usize) -> Complex64 {
        let size = irrep.dim();
        let Step { arm, member, phase } = self.step(coset, column / size);
        if arm != row / size {
            return Complex64::ZERO;
        }
        let entry = irrep.matrices[member][(row % size, column % size)];
        phase
            * if self.little.cosets.is_antiunitary(self.representatives[arm]) {
                entry.conj()
            } else {
                entry
            }
    }

    pub fn matrix(&self, irrep: &Irrep, coset: usize) -> CMatrix {
        CMatrix::from_fn(self.dim(irrep), self.dim(irrep), |row, column| {
            tidy_complex(self.entry(irrep, coset, row, column))
        })
    }
}

/// The physically irreducible representations at a star: each is the real form of a corepresentation of the grey group.
pub struct RealStar {
    /// In the grey group, whose unitary cosets are the space group's.
    pub star: Star,
    /// One for each of the star's irreps, joined with that of its complex conjugate unless it is real.
    pub labels: Vec<String>,
}

/// A representation by real orthogonal matrices.
#[derive(Clone)]
pub struct RealIrrep {
    /// One for each of [`RealStar::members`].
    pub matrices: Vec<CMatrix>,
    /// The real basis, as columns in that of the induced representation.
    pub basis: CMatrix,
    /// The wavevector of each row of `basis`.
    pub wavevectors: Vec<Wavevector>,
}

impl RealStar {
    /// On the whole space group, or else on the group of ±k.
    pub fn new(cosets: &'static Cosets, k: Wavevector, whole: bool) -> Result<Self> {
        let grey = cosets
            .group
            .grey()
            .filter(|_| cosets.group.is_unitary())
            .map(Cosets::of);
        let Some(grey) = grey else {
            bail!("real representations need a group without antiunitary operations")
        };
        let little = LittleGroup::new(grey, k, false)?;
        let mut labels = little
            .irreps
            .iter()
            .map(|irrep| irrep.label.clone())
            .collect_vec();
        if little.unitary_order() == little.members.len() {
            let opposite = LittleGroup::new(grey, k.negated(), false)?;
            for (label, irrep) in labels.iter_mut().zip(&little.irreps) {
                let conjugates =
                    |(a, b): (&CMatrix, &CMatrix)| is_negligible(a.trace() - b.trace().conj());
                let partner = opposite
                    .irreps
                    .iter()
                    .find(|other| irrep.matrices.iter().zip(&other.matrices).all(conjugates));
                label.extend(partner.map(|partner| partner.label.as_str()));
            }
        }
        let reaches = |&g: &usize| {
            whole
                || [k, k.negated()]
                    .iter()
                    .any(|k| grey.image(g, &little.k).is_equivalent(k, grey.cell()))
        };
        let members = (0..grey.count()).filter(reaches).collect();
        Ok(Self {
            star: Star::within(little, members),
            labels,
        })
    }

    /// The cosets of the space group that are represented.
    pub fn members(&self) -> &[usize] {
        &self.star.members[..self.star.members.len() / 2]
    }

    /// The place of the irrep with a label, or with either half of a joined one.
    pub fn position(&self, label: &str) -> Result<usize> {
        let joined = self
            .labels
            .iter()
            .position(|known| *known == crate::labels::spelling(label));
        joined.map_or_else(|| self.star.little.position(label), Ok)
    }

    pub fn irrep(&self, place: usize) -> RealIrrep {
        let irrep = &self.star.little.irreps[place];
        let time_reversal = self.star.little.cosets.count() / 2;
        let basis = real_basis(&self.star.matrix(irrep, time_reversal));
        let matrices = self
            .members()
            .iter()
            .map(|&g| in_basis(&self.star.matrix(irrep, g), &basis))
            .collect();
        RealIrrep {
            matrices,
            basis,
            wavevectors: self.star.wavevectors(irrep),
        }
    }
}

impl RealIrrep {
    /// Several order parameters as one.
    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let parts = parts.into_iter().collect_vec();
        let joined = |of: &dyn Fn(&Self) -> &CMatrix| {
            CMatrix::direct_sum(&parts.iter().map(|part| of(part)).collect_vec())
        };
        Self {
            matrices: (0..parts[0].matrices.len())
                .map(|g| joined(&|part| &part.matrices[g]))
                .collect(),
            basis: joined(&|part| &part.basis),
            wavevectors: parts
                .iter()
                .flat_map(|part| part.wavevectors.clone())
                .collect(),
        }
    }

    /// A basis of the directions that lie on some arms only. With an arm, they must hold its opposite.
    pub fn on_arms(&self, is_wanted: impl Fn(&Wavevector) -> bool) -> Rows<f64> {
        let rows = (0..self.dim())
            .filter(|&i| is_wanted(&self.wavevectors[i]))
            .map(|i| self.basis.row(i));
        echelon(
            rows.flat_map(|row| {
                [
                    row.iter().map(|z| z.re).collect(),
                    row.iter().map(|z| z.im).collect(),
                ]
            })
            .collect(),
        )
    }

    /// The representation of the grey group in which time reversal changes the sign, as it does to a moment.
    pub fn time_odd(mut self) -> Self {
        self.matrices.extend(
            self.matrices
                .iter()
                .map(|matrix| matrix.scaled(-Complex64::ONE))
                .collect_vec(),
        );
        self
    }

    pub fn dim(&self) -> usize {
        self.basis.rows
    }

    /// The matrix of a lattice translation, given in twelfths.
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
}
