//! How well a model keeps a symmetry: the difference between H(g k) and the image D H(k) D†.

use crate::solve::bloch::Bloch;
use crate::symmetry::action::Action;
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::dense::CMatrix;
use seitz_symmetry::search::FoundOperation;

/// Two points that no operation keeps.
const GENERIC: [[f64; 3]; 2] = [[0.27, 0.11, 0.43], [0.08, -0.31, 0.19]];

/// The largest difference between H and its images.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mismatch {
    /// Its norm, as a share of that of H without its mean.
    pub share: f64,
    /// Its largest element, as an energy.
    pub element: f64,
    /// The operation with the largest share.
    pub operation: Option<FoundOperation>,
}

impl Mismatch {
    /// Compares the `image` of H under an `action` with the model's `own` H at that point. `scale`
    /// is the model's energy scale.
    pub fn between(image: &CMatrix, own: &CMatrix, action: &Action, scale: f64) -> Self {
        /// Where the levels are all alike, as in a model of one band, the measure is this share of
        /// their size.
        const OF_MEAN: f64 = 1e-2;
        /// An H below this share of the scale, as at graphene's Dirac point, is only rounding.
        const VANISHED: f64 = 1e-6;
        let mut difference = image.clone();
        difference.add_scaled((-1.0).into(), own);
        let squared_norm = own.inner(own).re;
        let without_mean = squared_norm - own.trace().norm_sqr() / own.rows as f64;
        let squared_measure = without_mean
            .max(OF_MEAN.powi(2) * squared_norm)
            .max((VANISHED * scale).powi(2))
            .max(f64::MIN_POSITIVE);
        Self {
            share: (difference.inner(&difference).re / squared_measure).sqrt(),
            element: image.distance(own),
            operation: Some(action.operation),
        }
    }

    /// The larger share and the larger element of the two.
    pub fn worse(self, other: Self) -> Self {
        let by_share = if other.share > self.share {
            other
        } else {
            self
        };
        Self {
            element: self.element.max(other.element),
            ..by_share
        }
    }

    /// Whether the operations are symmetries, as far as Wannier models have any.
    pub fn is_symmetry(&self) -> bool {
        /// A public model of Bi₂Se₃ differs from its images by 0.09, and by 1.5 if its spins are
        /// read in the wrong order.
        const NEARLY: f64 = 0.15;
        self.share <= NEARLY
    }

    /// Whether they are symmetries but for rounding.
    pub fn is_exact(&self) -> bool {
        /// What the nine digits of a file that seitz wrote leave.
        const ROUNDING: f64 = 1e-7;
        self.share <= ROUNDING
    }
}

impl std::fmt::Display for Mismatch {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let operation = self
            .operation
            .map(|operation| operation.to_string())
            .unwrap_or_default();
        let percent = 100.0 * self.share;
        write!(
            out,
            "the operation `{operation}` changes H by {percent:.0}%, "
        )?;
        write!(out, "and an element by {:.3} eV", self.element)
    }
}

impl Bloch<'_> {
    /// Points in the model's dimensions that no operation keeps.
    pub fn generic(&self) -> [[f64; 3]; 2] {
        let mut points = GENERIC;
        for k in &mut points {
            k[self.model.dimension..].fill(0.0);
        }
        points
    }

    /// The mismatch of each operation, at the worst of `points`.
    pub fn mismatches(
        &self,
        basis: &Basis,
        actions: &[Action],
        points: &[[f64; 3]],
    ) -> Result<Vec<Mismatch>> {
        let hamiltonians: Vec<_> = points.iter().map(|k| self.at(k)).try_collect()?;
        let mut mismatches = Vec::new();
        for action in actions {
            let images = basis.images(action)?;
            let mut worst = Mismatch::default();
            for (k, hamiltonian) in points.iter().zip(&hamiltonians) {
                let image_of_k = action.moved(k);
                let matrix = basis.bloch(action, &images, k, &image_of_k);
                let image = action.transformed(&matrix, hamiltonian);
                worst = worst.worse(Mismatch::between(
                    &image,
                    &self.at(&image_of_k)?,
                    action,
                    self.scale,
                ));
            }
            mismatches.push(worst);
        }
        Ok(mismatches)
    }

    /// The worst of [`mismatches`](Self::mismatches).
    pub fn mismatch(
        &self,
        basis: &Basis,
        actions: &[Action],
        points: &[[f64; 3]],
    ) -> Result<Mismatch> {
        let each = self.mismatches(basis, actions, points)?;
        Ok(each.into_iter().fold(Mismatch::default(), Mismatch::worse))
    }

    /// The most that a level differs between two points which `actions` make equivalent.
    pub fn asymmetry(&self, actions: &[Action]) -> Result<f64> {
        let mut worst = 0.0f64;
        for k in self.generic() {
            let levels = self.levels(&k)?;
            let star = actions.iter().map(|action| action.moved(&k));
            for image in star.unique_by(|k| k.map(f64::to_bits)) {
                for (here, there) in levels.iter().zip(self.levels(&image)?) {
                    worst = worst.max((there - here).abs());
                }
            }
        }
        Ok(worst)
    }

    /// How far the given bands, in pairs, are from degenerate where time reversal keeps k.
    pub fn kramers_splitting(&self, bands: &[usize]) -> Result<f64> {
        let mut worst = 0.0f64;
        // Each bit of `corner` says whether one component of k is 0 or 1/2.
        for corner in 0..1usize << self.model.dimension {
            let k = [0, 1, 2].map(|axis| 0.5 * (corner >> axis & 1) as f64);
            let levels = self.levels(&k)?;
            for (&lower, &upper) in bands.iter().tuples() {
                worst = worst.max(levels[upper] - levels[lower]);
            }
        }
        Ok(worst)
    }
}
