//! `tb.topology`.

use seitz_kinds::ModelInput;
use seitz_math::rows::Rows;
use seitz_sdk::{Context, Either, Operation, Range, Result, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::wannier::{Material, Need};
use seitz_tight_binding::{Loop, Model};
use std::f64::consts::TAU;

record! {
    /// Gives the Berry phase, Wannier centres, Chern number and Z₂ invariant of a set of bands.
    ///
    /// Bands that touch others are refused. A model without hoppings along some axes is a sheet or a wire, unless the grid
    /// divides those axes. Z₂ needs Kramers pairs, which the levels and the Wannier centres show whatever the orbitals are.
    pub struct Topology {
        /// The model.
        model: ModelInput,
        /// The bands, counted from 0.
        bands: Range,
        /// The divisions of the k-grid; by default 24, 48 and 24 along the axes that have hoppings. It is refined where the
        /// Berry curvature needs that.
        grid: Option<Vec<usize>>,
        /// In 3D, a value of k₃: only that plane is looked at, as a 2D model. It may lie between two Weyl points.
        slice: Option<f64>,
        /// Whether to give the mirror Chern numbers, which need to know the orbitals.
        mirrors: bool = false,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Mirror {
        /// The shortest lattice vector that the mirror reverses, in the model's own cell.
        normal: [i64; 3],
        /// Its direction [uvw] in the standard conventional cell.
        conventional_normal: [i64; 3],
        /// The Miller indices (hkl) of the mirror in that cell.
        conventional_miller: [i64; 3],
        /// k · `normal` on the plane: 0 or 1/2.
        height: f64,
        /// Half the difference of `cherns`.
        mirror_chern: f64,
        /// The Chern numbers about the normal of the states with eigenvalue +i and −i, or +1 and −1 without spin.
        cherns: [i64; 2],
    }

    pub struct Invariants {
        /// In 1D, ∮A dk in [0, 2π). Without `grid` it is converged, and has the position operator, as in `tb.berry_phase`.
        berry_phase: Option<f64>,
        /// In 2D, the Chern number about a₁ × a₂, which is −z in a left-handed cell.
        chern: Option<i64>,
        /// In 2D the Z₂ invariant, in 3D the strong one; null without time reversal and Kramers pairs, as for an odd number
        /// of bands or a Chern number that is not 0.
        z2: Option<i64>,
        /// In 3D, the Chern numbers of the planes k₁ = 0, k₂ = 0 and k₃ = 0.
        cherns: Option<Vec<i64>>,
        /// In 3D, the weak Z₂ invariants: those of the planes k₁, k₂ and k₃ = 1/2.
        weak: Option<Vec<i64>>,
        /// Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at k₃ = 0. A sheet's
        /// vectors are the two that follow its empty axis in cyclic order. Those rows have the error of the grid's steps.
        wannier_centres: Either<Vec<f64>, Rows<f64>>,
        /// With `mirrors`, a row for each plane of k that each kind of mirror keeps.
        mirrors: Option<Vec<Mirror>>,
    }
}

/// A row for each plane that each kind of mirror keeps.
fn mirrors(
    model: &Model,
    bands: &[i64],
    divisions: usize,
    symprec: f64,
    context: &Context,
) -> Result<Vec<Mirror>> {
    let mut rows = Vec::new();
    for plane in model.mirror_planes(bands, divisions, symprec, context)? {
        let conventional = model.conventional_mirror(&plane, symprec)?;
        rows.push(Mirror {
            normal: plane.normal,
            conventional_normal: conventional.direction,
            conventional_miller: conventional.miller,
            height: plane.height,
            mirror_chern: (plane.cherns[0] - plane.cherns[1]) as f64 / 2.0,
            cherns: plane.cherns,
        });
    }
    Ok(rows)
}

/// Gives a wire its converged Berry phase and centres. If the user `has_grid`, those of that grid stay, and a
/// warning says if they are off.
fn converge_wire(
    material: &Material,
    axis: usize,
    bands: &[i64],
    has_grid: bool,
    found: &mut seitz_tight_binding::Invariants,
    context: &Context,
) -> Result<()> {
    /// In radians.
    const NOTICEABLE: f64 = 1e-3;
    let across = Loop::through(vec![[0.0; 3], seitz_math::fixed::identity()[axis]])?;
    let converged = material.system().berry_phase(bands, &across, context)?;
    let turns_off = (found.berry_phase.unwrap_or_default() - converged.total) / TAU;
    if !has_grid {
        found.berry_phase = Some(converged.total);
        found.wannier_centres =
            Either::First(converged.each.iter().map(|phase| phase / TAU).collect());
    } else if TAU * (turns_off - turns_off.round()).abs() > NOTICEABLE {
        context.warn(format!(
            "the Berry phase is that of the `grid` and the orbitals' places; without `grid` it is the converged one, {:.5}",
            converged.total
        ));
    }
    Ok(())
}

impl Operation for Topology {
    const NAME: &str = "tb.topology";
    const CITE: &[&str] = &[
        "Fukui et al. 2005, J. Phys. Soc. Jpn. 74, 1674",
        "Fu and Kane 2006, Phys. Rev. B 74, 195312",
    ];
    const VERSION: i64 = 4;
    type Output = Invariants;

    fn run(self, context: &Context) -> Result<Invariants> {
        let need = if self.mirrors {
            Need::Symmetry
        } else {
            Need::Places
        };
        let material = self.model.load(need, context)?;
        let model = &material.model;
        let has_grid = self.grid.is_some();
        let bands = &self.bands.0;
        let grid = self.grid.unwrap_or_else(|| model.usual_topology_grid());
        let mut found = model.invariants(bands, &grid, self.slice, context)?;
        if found.berry_phase.is_some() {
            // Without a periodic axis, the wire lies along the one that the grid divides.
            let divided = grid.iter().position(|&divisions| divisions > 1);
            let axis = model
                .periodic_axes()
                .first()
                .copied()
                .or(divided)
                .unwrap_or(0);
            converge_wire(&material, axis, bands, has_grid, &mut found, context)?;
        } else if material.position.is_some() {
            context.warn(
                "the Wannier centres have only the orbitals' places, and not the rest of the position operator, which \
                changes no invariant; tb.berry_phase includes it",
            );
        }
        let divisions = grid.iter().copied().max().unwrap_or_default();
        let mirrors = self
            .mirrors
            .then(|| mirrors(model, bands, divisions, self.symprec, context));
        Ok(Invariants {
            berry_phase: found.berry_phase,
            chern: found.chern,
            z2: found.z2,
            cherns: found.cherns,
            weak: found.weak,
            wannier_centres: found.wannier_centres,
            mirrors: mirrors.transpose()?,
        })
    }
}
