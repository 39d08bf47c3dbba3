//! Mirror Chern numbers (Teo, Fu and Kane 2008).

use crate::Model;
use crate::solve::bloch::Bloch;
use crate::symmetry::orbitals::{Action, Basis};
use crate::topology::wilson::Bundle;
use itertools::Itertools;
use seitz_base::{At, Context, Result, ensure};
use seitz_math::{Complex64, fixed, gcd};

/// The Chern numbers of a plane of k that a mirror keeps point by point.
#[derive(Clone, Debug)]
pub struct MirrorPlane {
    /// The shortest lattice vector that the mirror reverses.
    pub normal: [i64; 3],
    /// k · `normal` on the plane: 0 or 1/2.
    pub height: f64,
    /// Of the states with eigenvalue +i and −i, or +1 and −1 without spin, about the normal.
    pub cherns: [i64; 2],
}

/// The normal of a plain mirror. A glide's eigenvalues exchange across the zone, so it has no sectors.
fn normal(action: &Action) -> Option<[i64; 3]> {
    /// A measured translation is this near to an integer.
    const WHOLE: f64 = 1e-2;
    let rotation = &action.operation.rotation;
    let is_reflection = !action.operation.antiunitary
        && fixed::determinant(rotation) == -1
        && fixed::trace(rotation) == 1;
    let twice = action.placed(&action.operation.translation);
    if !is_reflection || twice.iter().any(|x| (x - x.round()).abs() > WHOLE) {
        return None;
    }
    let columns = fixed::transpose(rotation)
        .into_iter()
        .zip(fixed::identity());
    let normal = columns
        .map(|(image, unit)| fixed::subtract(&unit, &image))
        .find(|column| *column != [0; 3])?;
    let normal = normal.map(|n| n / normal.into_iter().fold(0, gcd));
    Some(normal.max(normal.map(|n| -n)))
}

/// The same mirror with the lattice translation that makes its square the identity, if there is one.
fn without_glide(action: &Action) -> Option<Action> {
    let shifts = (0..3)
        .map(|_| [0.0, -1.0, 1.0, -2.0])
        .multi_cartesian_product()
        .map(|shift| {
            let mut moved = action.clone();
            moved.operation.translation =
                fixed::add(&action.operation.translation, &fixed::padded_vector(&shift));
            moved
        });
    shifts
        .into_iter()
        .find(|moved| fixed::norm(&moved.placed(&moved.operation.translation)) < 0.5)
}

impl Model {
    /// The Chern numbers of `bands` in each sector of each kind of mirror, on a grid of `divisions` each way.
    pub fn mirror_planes(
        &self,
        bands: &[i64],
        divisions: usize,
        symprec: f64,
        context: &Context,
    ) -> Result<Vec<MirrorPlane>> {
        let basis = Basis::of(self, symprec).at("model")?;
        let bands = self.bands(bands).at("bands")?;
        let actions = basis.actions(false)?;
        let mut seen = Vec::new();
        let mut planes = Vec::new();
        for (normal, mirror) in actions
            .iter()
            .filter_map(|action| normal(action).zip(without_glide(action)))
        {
            if seen.contains(&normal)
                || self.dimension < 3 && (self.dimension, normal) != (2, [0, 0, 1])
            {
                continue;
            }
            let images = actions
                .iter()
                .map(|action| fixed::times_column(&action.operation.rotation, &normal));
            seen.extend(images.map(|image| image.max(image.map(|n| -n))));
            planes.extend(self.planes_of(&basis, mirror, normal, &bands, divisions, context)?);
        }
        if planes.is_empty() {
            context.warn("the crystal has no mirror that keeps a plane of k, so there are no mirror Chern numbers");
        }
        Ok(planes)
    }

    fn planes_of(
        &self,
        basis: &Basis,
        mirror: Action,
        normal: [i64; 3],
        bands: &[usize],
        divisions: usize,
        context: &Context,
    ) -> Result<Vec<MirrorPlane>> {
        // The rows of `dual` are a right-handed basis of k, of which the first two span the plane.
        let vectors = basis.structure.lattice.matrix();
        let mut dual = fixed::layer_basis(normal);
        dual[2] = dual[2].map(|n| n * fixed::dot(&dual[2], &normal));
        dual[0] = dual[0]
            .map(|n| n * fixed::determinant(&dual) * fixed::determinant(&vectors).signum() as i64);
        let axis = fixed::row_times(&normal.map(|n| n as f64), &vectors);
        let [x, y, z] = axis.map(|part| part / fixed::norm(&axis));
        let i = Complex64::I;
        // A half turn about the normal is −i σ·n, which fixes the sign of the eigenvalues.
        let mirror = Action {
            su2: [[-i * z, -i * x - y], [-i * x + y, i * z]],
            ..mirror
        };
        let images = basis.images(&mirror)?;
        let whole = Bloch::of(self);
        let mismatch = whole.mismatch(basis, std::slice::from_ref(&mirror), &whole.generic())?;
        ensure!(
            mismatch.is_symmetry(),
            "the model lacks its crystal's mirror: {mismatch}"
        );
        let rebased = self.rebased(&fixed::transpose(&fixed::inverse(&dual)))?;
        let bloch = Bloch::of(&rebased);
        let given = |k: &[f64; 3]| fixed::row_times(k, &fixed::map(&dual, |n| n as f64));
        let chern = |height: f64, sign: f64| {
            let factor = if basis.spinor { -i * sign } else { sign.into() };
            let sector = |k: &[f64; 3]| {
                basis
                    .bloch(&mirror, &images, &given(k), &given(k))
                    .scaled(factor)
            };
            let bundle = Bundle {
                bloch: &bloch,
                bands: bands.into(),
                sector: Some(&sector),
            };
            let origin = [0.0, 0.0, height];
            if bundle
                .chosen(&origin, &bloch.at(&origin)?.eigen()?.1)?
                .columns
                == 0
            {
                return Ok(0);
            }
            Ok::<_, seitz_base::Error>(
                bundle
                    .sheet(origin, [0, 1], [divisions; 2], context)?
                    .chern(),
            )
        };
        let heights = [0.0, 0.5]
            .into_iter()
            .take(self.dimension - 1)
            .filter(|&height| mirror.keeps(&given(&[0.0, 0.0, height])));
        heights
            .map(|height| {
                Ok(MirrorPlane {
                    normal,
                    height,
                    cherns: [chern(height, 1.0)?, chern(height, -1.0)?],
                })
            })
            .collect()
    }
}
