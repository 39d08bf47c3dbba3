//! `tb.topology`.

use seitz_kinds::ModelInput;
use seitz_math::rows::Rows;
use seitz_sdk::{Context, Either, Operation, Range, Result, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::MirrorPlane;
use seitz_tight_binding::wannier::Need;

record! {
    /// Gives the Berry phase, Wannier centres, Chern number and Z₂ invariant of a set of bands.
    ///
    /// Bands that touch others are refused. A model of three dimensions without hoppings along its third counts as
    /// flat. Z₂ needs Kramers pairs, which the levels show whatever the orbitals are.
    pub struct Topology {
        /// The model.
        model: ModelInput,
        /// The bands, counted from 0.
        bands: Range,
        /// The divisions of the k-grid. It is refined where the Berry curvature needs that.
        grid: Vec<usize>,
        /// In 3D, a value of k₃: only that plane is looked at, as a 2D model. It may lie between two Weyl points.
        slice: Option<f64>,
        /// Whether to give the mirror Chern numbers, which need to know the orbitals.
        mirrors: bool = false,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Mirror {
        /// The shortest lattice vector that the mirror reverses.
        normal: [i64; 3],
        /// k · `normal` on the plane: 0 or 1/2.
        height: f64,
        /// Half the difference of `cherns`.
        mirror_chern: f64,
        /// The Chern numbers about the normal of the states with eigenvalue +i and −i, or +1 and −1 without spin.
        cherns: [i64; 2],
    }

    pub struct Invariants {
        /// In 1D, ∮A dk in [0, 2π).
        berry_phase: Option<f64>,
        /// In 2D, the Chern number.
        chern: Option<i64>,
        /// In 2D the Z₂ invariant, in 3D the strong one; null without time reversal.
        z2: Option<i64>,
        /// In 3D, the Chern numbers of the planes k₁ = 0, k₂ = 0 and k₃ = 0.
        cherns: Option<Vec<i64>>,
        /// In 3D, the weak Z₂ invariants: those of the planes k₁, k₂ and k₃ = 1/2.
        weak: Option<Vec<i64>>,
        /// Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at k₃ = 0.
        wannier_centres: Either<Vec<f64>, Rows<f64>>,
        /// With `mirrors`, a row for each plane of k that each kind of mirror keeps.
        mirrors: Option<Vec<Mirror>>,
    }
}

impl Operation for Topology {
    const NAME: &str = "tb.topology";
    type Output = Invariants;

    fn run(self, context: &Context) -> Result<Invariants> {
        let model = self
            .model
            .load(
                if self.mirrors {
                    Need::Symmetry
                } else {
                    Need::Places
                },
                context,
            )?
            .model;
        let found = model.invariants(&self.bands.0, &self.grid, self.slice, context)?;
        let divisions = self.grid.iter().copied().max().unwrap_or_default();
        let planes = self
            .mirrors
            .then(|| model.mirror_planes(&self.bands.0, divisions, self.symprec, context))
            .transpose()?;
        let row = |MirrorPlane {
                       normal,
                       height,
                       cherns,
                   }| Mirror {
            normal,
            height,
            mirror_chern: (cherns[0] - cherns[1]) as f64 / 2.0,
            cherns,
        };
        let mirrors = planes.map(|planes| planes.into_iter().map(row).collect());
        let seitz_tight_binding::Invariants {
            berry_phase,
            chern,
            z2,
            cherns,
            weak,
            wannier_centres,
        } = found;
        Ok(Invariants {
            berry_phase,
            chern,
            z2,
            cherns,
            weak,
            wannier_centres,
            mirrors,
        })
    }
}
