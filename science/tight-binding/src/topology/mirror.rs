//! Mirror Chern numbers (Teo, Fu and Kane 2008).
//!
//! On a plane of k that a mirror keeps point by point, the states fall into two sectors by their
//! eigenvalue. Each sector has a Chern number of its own.

use crate::model::{Model, as_floats};
use crate::solve::bloch::Bloch;

use crate::symmetry::action::Action;
use crate::symmetry::orbitals::{Basis, Image};
use crate::topology::wilson::{Bundle, Centres, PlaneGrid};
use itertools::iproduct;
use seitz_base::{At, Context, Error, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::su2::Su2;
use seitz_math::{Complex64, gcd};
use seitz_symmetry::search;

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

/// A mirror's orientation in the standard conventional cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ConventionalMirror {
    /// The direction \[uvw\] of its normal.
    pub direction: [i64; 3],
    /// The Miller indices (hkl) of its plane.
    pub miller: [i64; 3],
}

/// The one of ±v whose first entry that is not 0 is positive.
fn pointing_forwards(vector: [i64; 3]) -> [i64; 3] {
    vector.max(vector.map(|n| -n))
}

/// The shortest lattice vector that an operation reverses, if it is a reflection.
fn normal_of(action: &Action) -> Option<[i64; 3]> {
    let rotation = &action.operation.rotation;
    // A reflection has the eigenvalues 1, 1 and −1.
    if action.operation.antiunitary
        || fixed::determinant(rotation) != -1
        || fixed::trace(rotation) != 1
    {
        return None;
    }
    // v − W v lies along the normal, for any v.
    let differences =
        fixed::identity().map(|v| fixed::subtract(&v, &fixed::times_column(rotation, &v)));
    let normal = differences.into_iter().find(|vector| *vector != [0; 3])?;
    let divisor = normal.into_iter().fold(0, gcd);
    Some(pointing_forwards(normal.map(|n| n / divisor)))
}

/// A reflection, with the lattice translation that makes its square the identity. A glide has none;
/// its eigenvalues exchange across the zone, so it has no sectors.
fn without_glide(reflection: &Action) -> Option<Action> {
    /// A measured translation is this near to its exact value.
    const MEASURED: f64 = 1e-2;
    /// The translations lie in the home cell, so these shifts reach every plain mirror.
    const SHIFTS: [f64; 4] = [0.0, -1.0, 1.0, -2.0];
    for (a, b, c) in iproduct!(SHIFTS, SHIFTS, SHIFTS) {
        let mut moved = reflection.clone();
        moved.operation.translation = fixed::add(&reflection.operation.translation, &[a, b, c]);
        // The square of (W, w) is the translation W w + w.
        let square = moved.placed(&moved.operation.translation);
        if square.iter().all(|x| x.abs() <= MEASURED) {
            return Some(moved);
        }
    }
    None
}

/// A right-handed basis of k, as rows. The first two span the plane k · `normal` = 0, and the third
/// has k · `normal` = 1.
fn plane_basis(normal: [i64; 3], lattice: &Matrix<f64>) -> Matrix<i64> {
    let mut basis = fixed::layer_basis(normal);
    let side = fixed::dot(&basis[2], &normal);
    basis[2] = basis[2].map(|n| side * n);
    let handedness = fixed::determinant(&basis) * fixed::determinant(lattice).signum() as i64;
    basis[0] = basis[0].map(|n| handedness * n);
    basis
}

/// One mirror of a model.
struct Mirror<'a> {
    basis: &'a Basis,
    action: Action,
    images: Vec<Image>,
    /// The [`plane_basis`].
    k_vectors: Matrix<i64>,
    /// The model on the lattice vectors that are dual to it.
    rebased: Model,
}

impl<'a> Mirror<'a> {
    /// Prepares the reflection `action`, which reverses `normal`. It fails if H does not keep it.
    fn new(model: &Model, basis: &'a Basis, mut action: Action, normal: [i64; 3]) -> Result<Self> {
        let lattice = basis.structure.lattice.matrix();
        let axis = fixed::row_times(&as_floats(normal), &lattice);
        // On spins the mirror is the half turn −i σ·n, which fixes the sign of its eigenvalues.
        action.su2 = Su2::about(axis.map(|x| x / fixed::norm(&axis)), Complex64::I).matrix();
        let bloch = Bloch::of(model);
        let mismatch = bloch.mismatch(basis, std::slice::from_ref(&action), &bloch.generic())?;
        ensure!(
            mismatch.is_symmetry(),
            "the model lacks its crystal's mirror: {mismatch}"
        );
        let k_vectors = plane_basis(normal, &lattice);
        Ok(Self {
            basis,
            images: basis.images(&action)?,
            action,
            k_vectors,
            rebased: model.rebased(&fixed::transpose(&fixed::inverse(&k_vectors)))?,
        })
    }

    /// A k of the rebased model, in the model's own basis.
    fn own_k(&self, k: &[f64; 3]) -> [f64; 3] {
        fixed::row_times(k, &self.k_vectors.map(as_floats))
    }

    /// The Chern number on a plane of the states with the eigenvalue `sign` i, or `sign` without spin.
    fn chern(
        &self,
        bands: &[usize],
        plane: PlaneGrid,
        sign: f64,
        context: &Context,
    ) -> Result<i64> {
        // Divided by that eigenvalue, the mirror is +1 on those states and −1 on the others.
        let factor = if self.basis.spinor {
            -Complex64::I * sign
        } else {
            sign.into()
        };
        let sector = |k: &[f64; 3]| {
            let k = self.own_k(k);
            self.basis
                .bloch(&self.action, &self.images, &k, &k)
                .scaled(factor)
        };
        let bloch = Bloch::of(&self.rebased);
        let bundle = Bundle::new(&bloch, bands.into(), Some(&sector));
        if bundle.states(&plane.origin)?.columns == 0 {
            return Ok(0);
        }
        Ok(bundle.plane(plane, Centres::OnEdges, context)?.chern())
    }
}

/// The shortest vector of integers along a measured direction, if it has small entries.
fn as_indices(direction: [f64; 3]) -> Option<[i64; 3]> {
    /// In a conventional cell no mirror has an index beyond 2; this leaves room.
    const LARGEST: i64 = 6;
    /// How far a measured cell moves an index.
    const MEASURED: f64 = 0.05;
    let longest = direction.iter().map(|x| x.abs()).fold(0.0, f64::max);
    let mut multiples = (1..=LARGEST).map(|n| direction.map(|x| x / longest * n as f64));
    let whole = multiples.find(|vector| vector.iter().all(|x| (x - x.round()).abs() < MEASURED))?;
    Some(whole.map(|x| x.round() as i64))
}

impl Model {
    /// The Chern numbers of `bands` in each sector of each kind of mirror, on a grid of `divisions`
    /// each way.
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
        // A sheet has only the plane that it lies in, and a chain none.
        let has_plane =
            |normal| self.dimension == 3 || (self.dimension == 2 && normal == [0, 0, 1]);
        let heights = &[0.0, 0.5][..self.dimension - 1];
        let mut seen = Vec::new();
        let mut planes = Vec::new();
        for action in &actions {
            let Some(normal) = normal_of(action) else {
                continue;
            };
            let Some(plain) = without_glide(action) else {
                continue;
            };
            if seen.contains(&normal) || !has_plane(normal) {
                continue;
            }
            // The mirrors that symmetry takes this one to have the same numbers.
            for other in &actions {
                seen.push(pointing_forwards(fixed::times_column(
                    &other.operation.rotation,
                    &normal,
                )));
            }
            let mirror = Mirror::new(self, &basis, plain, normal)?;
            for &height in heights {
                let plane = PlaneGrid {
                    origin: [0.0, 0.0, height],
                    axes: [0, 1],
                    divisions: [divisions; 2],
                };
                if mirror.action.keeps(&mirror.own_k(&plane.origin)) {
                    let cherns = [
                        mirror.chern(&bands, plane, 1.0, context)?,
                        mirror.chern(&bands, plane, -1.0, context)?,
                    ];
                    planes.push(MirrorPlane {
                        normal,
                        height,
                        cherns,
                    });
                }
            }
        }
        if planes.is_empty() {
            context.warn("the crystal has no mirror that keeps a plane of k, so there are no mirror Chern numbers");
        }
        Ok(planes)
    }

    /// A mirror of [`mirror_planes`](Self::mirror_planes) as papers name it: in the crystal's
    /// standard conventional cell. Both sets of indices point the way that its `normal` does.
    pub fn conventional_mirror(
        &self,
        plane: &MirrorPlane,
        symprec: f64,
    ) -> Result<ConventionalMirror> {
        let crystal = Basis::of(self, symprec)?.structure;
        // The columns of P are the conventional vectors.
        let p = search::symmetry(&crystal, symprec)?.to_conventional.linear;
        let normal = as_floats(plane.normal);
        let direction = fixed::times_column(&fixed::inverse(&p), &normal);
        // A plane's indices are the products of its normal with the cell's vectors.
        let lattice = crystal.lattice.matrix();
        let conventional = fixed::multiply(&fixed::transpose(&p), &lattice);
        let miller = fixed::times_column(&conventional, &fixed::row_times(&normal, &lattice));
        match (as_indices(direction), as_indices(miller)) {
            (Some(direction), Some(miller)) => Ok(ConventionalMirror { direction, miller }),
            _ => Err(Error::new(format!(
                "{:?} is the normal of no mirror of the crystal",
                plane.normal
            ))),
        }
    }
}
