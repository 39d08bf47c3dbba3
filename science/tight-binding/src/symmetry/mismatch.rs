//! How well a model keeps a symmetry.

use crate::solve::bloch::Bloch;
use crate::symmetry::orbitals::{Action, Basis};
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::dense::CMatrix;
use seitz_symmetry::search::FoundOperation;

/// Two points that no operation keeps.
pub const GENERIC: [[f64; 3]; 2] = [[0.27, 0.11, 0.43], [0.08, -0.31, 0.19]];

/// The largest difference between H and its images.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mismatch {
    /// Its norm, as a share of that of H without its mean.
    pub share: f64,
    /// Its largest element.
    pub element: f64,
    pub operation: Option<FoundOperation>,
}

impl Mismatch {
    /// `scale` is the model's energy scale.
    pub fn between(image: &CMatrix, own: &CMatrix, action: &Action, scale: f64) -> Self {
        /// An H below this share of the scale, as at graphene's Dirac point, is only rounding.
        const VANISHED: f64 = 1e-6;
        let mut difference = image.clone();
        difference.add_scaled((-1.0).into(), own);
        let whole = own.inner(own).re;
        // Where the levels are all alike, as in a model of one band, their size is the only measure.
        let spread = (whole - own.trace().norm_sqr() / own.rows as f64)
            .max(1e-4 * whole)
            .max((VANISHED * scale).powi(2))
            .max(f64::MIN_POSITIVE);
        let share = (difference.inner(&difference).re / spread).sqrt();
        Self {
            share,
            element: image.distance(own),
            operation: Some(action.operation),
        }
    }

    pub fn worse(self, other: Self) -> Self {
        Self {
            element: self.element.max(other.element),
            ..if other.share > self.share {
                other
            } else {
                self
            }
        }
    }

    /// Whether the operations are symmetries, as far as Wannier models have any. A public model of Bi₂Se₃ differs from
    /// its images by 0.09, and by 1.5 if its spins are read in the wrong order.
    pub fn is_symmetry(&self) -> bool {
        self.share <= 0.15
    }

    /// Whether they are symmetries but for rounding.
    pub fn is_exact(&self) -> bool {
        self.share <= 1e-7
    }
}

impl std::fmt::Display for Mismatch {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let operation = self
            .operation
            .map(|operation| operation.to_string())
            .unwrap_or_default();
        write!(
            out,
            "the operation `{operation}` changes H by {:.0}%, and an element by {:.3} eV",
            100.0 * self.share,
            self.element
        )
    }
}

impl Bloch<'_> {
    /// Points in the model's dimensions that no operation keeps.
    pub fn generic(&self) -> [[f64; 3]; 2] {
        GENERIC.map(|k| {
            [0, 1, 2].map(|axis| {
                if axis < self.model.dimension {
                    k[axis]
                } else {
                    0.0
                }
            })
        })
    }

    /// The mismatch of each operation at `points`.
    pub fn mismatches(
        &self,
        basis: &Basis,
        actions: &[Action],
        points: &[[f64; 3]],
    ) -> Result<Vec<Mismatch>> {
        let own: Vec<_> = points.iter().map(|k| self.at(k)).try_collect()?;
        let of = |action: &Action| {
            let images = basis.images(action)?;
            points
                .iter()
                .zip(&own)
                .try_fold(Mismatch::default(), |worst, (k, own)| {
                    let there = action.moved(k);
                    let image = action.transformed(&basis.bloch(action, &images, k, &there), own);
                    Ok(worst.worse(Mismatch::between(
                        &image,
                        &self.at(&there)?,
                        action,
                        self.scale,
                    )))
                })
        };
        actions.iter().map(of).collect()
    }

    /// The worst of [`mismatches`](Self::mismatches).
    pub fn mismatch(
        &self,
        basis: &Basis,
        actions: &[Action],
        points: &[[f64; 3]],
    ) -> Result<Mismatch> {
        Ok(self
            .mismatches(basis, actions, points)?
            .into_iter()
            .fold(Mismatch::default(), Mismatch::worse))
    }

    /// The most that a level differs between two points which `actions` make equivalent.
    pub fn asymmetry(&self, actions: &[Action]) -> Result<f64> {
        let mut worst = 0.0f64;
        for k in self.generic() {
            let own = self.levels(&k)?;
            for there in actions
                .iter()
                .map(|action| action.moved(&k))
                .unique_by(|k| k.map(f64::to_bits))
            {
                worst = self
                    .levels(&there)?
                    .iter()
                    .zip(&own)
                    .fold(worst, |worst, (a, b)| worst.max((a - b).abs()));
            }
        }
        Ok(worst)
    }

    /// How far the given bands, in pairs, are from degenerate where time reversal keeps k.
    pub fn kramers_splitting(&self, bands: &[usize]) -> Result<f64> {
        let mut worst = 0.0f64;
        for corner in 0..1usize << self.model.dimension {
            let levels = self.levels(&[0, 1, 2].map(|axis| 0.5 * (corner >> axis & 1) as f64))?;
            worst = bands
                .iter()
                .tuples()
                .fold(worst, |worst, (&a, &b)| worst.max(levels[b] - levels[a]));
        }
        Ok(worst)
    }
}
