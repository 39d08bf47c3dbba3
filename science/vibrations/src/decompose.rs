//! A distortion as a sum over the parent's irreps, with the norm of AMPLIMODES (Orobengoa et al.
//! 2009).
//!
//! The displacements are split into their Fourier components, and each of those is projected on an
//! irrep of its little group. The strain has only the component at Γ.

use crate::action::{Action, WeightedCosets, squared_norm};
use crate::field::{Field, Superlattice, length, longest};
use crate::pairing::Pairing;
use itertools::Itertools;
use seitz_base::{Context, Result};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, rows};
use seitz_representations::Wavevector;
use seitz_representations::landau::{
    OrderParameter, RealIrrep, RealStar, order_parameters, stabiliser,
};
use seitz_representations::little_groups::FullIrrep;
use seitz_representations::rounding::NEGLIGIBLE;
use seitz_symmetry::Structure;
use std::cmp::Reverse;

/// One real irrep's part of a distortion.
pub struct Component {
    /// The irrep, and the directions that the subgroup allows it.
    pub parameter: OrderParameter,
    /// √Σ|u|² over the distorted structure's primitive cell, in Å.
    pub amplitude: f64,
    /// Its part of the strain tensor, in the parent's Cartesian frame.
    pub strain: Matrix<f64>,
    /// Whether it gives the subgroup alone or, where none does, is among the largest that give it
    /// together.
    pub is_primary: bool,
    /// Its Cartesian displacement of each atom of [`Decomposition::reference`].
    pub displacements: Vec<[f64; 3]>,
}

/// A whole distortion, irrep by irrep.
pub struct Decomposition {
    /// The parent in the subgroup's default cell.
    pub reference: Structure,
    /// The irreps that the subgroup allows and that the atoms or the strain can have, the largest
    /// first.
    pub components: Vec<Component>,
    /// The whole Cartesian displacement of each atom of `reference`.
    pub displacements: Vec<[f64; 3]>,
    /// √Σ|u|² of those over the distorted structure's primitive cell, in Å.
    pub amplitude: f64,
    /// The largest displacement of one atom, in Å.
    pub farthest: f64,
}

/// What one irrep holds of a distortion.
struct Projected {
    field: Field,
    strain: Matrix<f64>,
}

/// The n-th of some numbers that are in no special ratio.
fn generic(n: usize) -> f64 {
    ((n * n + 1) as f64).sin()
}

impl Action {
    /// Splits the displacements and the strain of a pairing by the parent's real irreps.
    pub fn decompose(&self, pairing: &Pairing, context: &Context) -> Result<Decomposition> {
        let embedding = &pairing.embedding;
        let lattice = Superlattice::new(self, &embedding.cell)?;
        let allowed = order_parameters(embedding, context)?;
        let found = context.map_each(allowed, |parameter| {
            self.component(&lattice, pairing, parameter)
        })?;
        let mut found = found.into_iter().flatten().collect_vec();
        // Rounded, so that amplitudes which vanish stay in the order of their irreps.
        found.sort_by_key(|(component, _)| {
            Reverse((component.amplitude / NEGLIGIBLE).round() as i64)
        });
        let (mut components, irreps): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        if !components.iter().any(|component| component.is_primary) {
            self.mark_coupled_primaries(&mut components, &irreps)?;
        }
        Ok(Decomposition {
            reference: lattice.structure(&embedding.transform, None)?,
            components,
            displacements: lattice.vectors_in(&embedding.transform, &pairing.field)?,
            amplitude: length(&pairing.field),
            farthest: longest(&pairing.field),
        })
    }

    /// One order parameter's part of the distortion, with its irrep; none if neither the atoms nor
    /// the strain have that irrep.
    fn component(
        &self,
        lattice: &Superlattice,
        pairing: &Pairing,
        parameter: OrderParameter,
    ) -> Result<Option<(Component, RealIrrep)>> {
        let real = RealStar::new(self.cosets, parameter.k, true)?;
        let place = real.position(&parameter.label)?;
        let Some(Projected { field, strain }) =
            self.project(lattice, pairing, real.star.irrep(place))
        else {
            return Ok(None);
        };
        let component = Component {
            is_primary: parameter.isotropy.index == pairing.embedding.index(),
            parameter,
            amplitude: length(&field),
            strain,
            displacements: lattice.vectors_in(&pairing.embedding.transform, &field)?,
        };
        Ok(Some((component, real.irrep(place))))
    }

    /// An irrep's part of the displacements and of the strain, unless no distortion could have any.
    fn project(
        &self,
        lattice: &Superlattice,
        pairing: &Pairing,
        irrep: FullIrrep,
    ) -> Option<Projected> {
        let mut field = lattice.zeros();
        let mut strain = [[0.0; 3]; 3];
        let mut can_occur = false;
        for (arm, k) in irrep.star.arms.iter().enumerate() {
            if !lattice.allows(k) {
                continue;
            }
            let projector = self.projector(irrep, arm);
            let wave = lattice.fourier_component(k, &pairing.field);
            lattice.add_wave(k, &self.apply(&projector, k, &wave), &mut field);
            can_occur |= self.can_displace(&projector, k);
            if *k == Wavevector::ZERO {
                strain = self.project_strain(&projector, &pairing.strain);
                can_occur |= self.can_strain(&projector);
            }
        }
        can_occur.then_some(Projected { field, strain })
    }

    /// The projector on what a corepresentation of the grey group holds at one arm of its star:
    /// (dim / |G|) Σ χ(g)* g over the little co-group G, divided by the corepresentation's norm.
    fn projector(&self, irrep: FullIrrep, arm: usize) -> Vec<(usize, Complex64)> {
        let members = self.cosets.little_cogroup(&irrep.star.arms[arm]);
        let dim = irrep.small.dim();
        let scale = dim as f64 / (irrep.small.norm() * members.len()) as f64;
        let weight = |g: usize| {
            let rows = arm * dim..(arm + 1) * dim;
            let character: Complex64 = rows.map(|row| irrep.entry(g, row, row)).sum();
            scale * character.conj()
        };
        members.into_iter().map(|g| (g, weight(g))).collect()
    }

    fn project_strain(&self, projector: &WeightedCosets, strain: &Matrix<f64>) -> Matrix<f64> {
        let mut sum = [[0.0; 3]; 3];
        for &(g, weight) in projector {
            let rotated = self.rotated_strain(g, strain);
            sum = [0, 1, 2].map(|i| fixed::add(&sum[i], &rotated[i].map(|x| weight.re * x)));
        }
        sum
    }

    /// Whether a projector leaves anything of generic displacements at k.
    fn can_displace(&self, projector: &WeightedCosets, k: &Wavevector) -> bool {
        let on_atom = |atom: usize| [0, 1, 2].map(|i| generic(3 * atom + i).into());
        let wave = (0..self.crystal.atoms.len()).map(on_atom).collect();
        squared_norm(&self.apply(projector, k, &wave)).sqrt() > NEGLIGIBLE
    }

    /// Whether a projector leaves anything of a generic strain.
    fn can_strain(&self, projector: &WeightedCosets) -> bool {
        // i j + i + j is symmetric, and differs for each of the six pairs.
        let strain = [0, 1, 2].map(|i| [0, 1, 2].map(|j| generic(i * j + i + j)));
        length(self.project_strain(projector, &strain).as_flattened()) > NEGLIGIBLE
    }

    /// Where no irrep gives the subgroup alone, marks as primary each one that lowers the symmetry
    /// which the larger ones before it leave.
    fn mark_coupled_primaries(
        &self,
        components: &mut [Component],
        irreps: &[RealIrrep],
    ) -> Result<()> {
        let mut primaries = Vec::new();
        let mut direction = Vec::new();
        let mut index = 1;
        for (component, irrep) in components.iter_mut().zip(irreps) {
            let allowed = &component.parameter.isotropy.direction;
            let weights = (0..allowed.len()).map(generic).collect_vec();
            let with_this = [direction.clone(), rows::row_times(&weights, allowed)].concat();
            let sum = RealIrrep::sum(primaries.iter().copied().chain([irrep]));
            let left = stabiliser(self.cosets, &sum, vec![with_this.clone()])?;
            if left.index > index {
                component.is_primary = true;
                primaries.push(irrep);
                direction = with_this;
                index = left.index;
            }
        }
        Ok(())
    }
}
