//! `tb.surface` and `tb.face`.

use crate::energies::{Energies, listed};
use seitz_kinds::{Listed, ModelInput, PointList};
use seitz_math::rows::Rows;
use seitz_sdk::{Array, At, Context, Operation, Result, bail, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::wannier::Need;
use seitz_tight_binding::{Cut, Side};

record! {
    /// Gives the spectrum on the outermost layer of a half-infinite crystal: surface bands, Fermi arcs and spin textures.
    pub struct Surface {
        /// The model.
        model: ModelInput,
        /// The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
        normal: Option<usize>,
        /// The Miller indices of the face, in the model's own cell.
        miller: Option<Vec<i64>>,
        /// With `bottom` the crystal fills the layers n ≥ 0, and with `top` those with n ≤ 0.
        side: Side = Side::Bottom,
        /// Where the layers are parted, as a share of their spacing; by default each keeps the orbitals of its own cells.
        termination: Option<f64>,
        /// Fractional points, dual to the vectors of `tb.face`; or a path or a plane on its lattice.
        kpoints: PointList,
        /// One energy, a list, or {from, to, points}.
        energies: Energies,
        /// The imaginary part of the energy.
        broadening: f64 = 0.01,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Spectra {
        /// [k, energy]: −Im Tr G / π on the outermost layer.
        spectral: Array<f64, 2>,
        /// [k, energy]: the same on a layer deep inside.
        bulk: Array<f64, 2>,
        /// [k, energy]: `spectral` weighted by σx; null unless the model says what its spins are.
        spin_x: Option<Array<f64, 2>>,
        /// As `spin_x`, for σy.
        spin_y: Option<Array<f64, 2>>,
        /// As `spin_x`, for σz.
        spin_z: Option<Array<f64, 2>>,
        /// The energies.
        energies: Vec<f64>,
    }
}

fn cut(normal: Option<usize>, miller: Option<Vec<i64>>) -> Result<Cut> {
    match (normal, miller) {
        (Some(axis), None) => Ok(Cut::Normal(axis)),
        (None, Some(indices)) => Ok(Cut::Miller(indices)),
        _ => bail!("give either `normal` or `miller`"),
    }
}

impl Operation for Surface {
    const NAME: &str = "tb.surface";
    type Output = Spectra;

    fn run(self, context: &Context) -> Result<Spectra> {
        let wanted = seitz_tight_binding::Surface {
            cut: cut(self.normal, self.miller)?,
            kpoints: Listed::of(self.kpoints),
            energies: listed(self.energies).at("energies")?,
            side: self.side,
            termination: self.termination,
            broadening: self.broadening,
            symprec: self.symprec,
        };
        let found = wanted.spectra(&self.model.build(context)?, context)?;
        let [spin_x, spin_y, spin_z] = found.spin.map_or([None, None, None], |spin| spin.map(Some));
        Ok(Spectra {
            spectral: found.surface,
            bulk: found.bulk,
            spin_x,
            spin_y,
            spin_z,
            energies: wanted.energies,
        })
    }
}

record! {
    /// Gives the lattice of a crystal's face, on which `kgrid.path` and `kgrid.plane` make points for `tb.surface`.
    pub struct Face {
        /// The model.
        model: ModelInput,
        /// The lattice vector that the cut crosses, counted from 0. Give this or `miller`.
        normal: Option<usize>,
        /// The Miller indices of the face, in the model's own cell.
        miller: Option<Vec<i64>>,
    }

    pub struct FaceLattice {
        /// The face's vectors as multiples of the model's, and then the one that leads to the next layer.
        vectors: Rows<i64>,
        /// The face's own lattice, with x along its first vector.
        lattice: Rows<f64>,
    }
}

impl Operation for Face {
    const NAME: &str = "tb.face";
    type Output = FaceLattice;

    fn run(self, context: &Context) -> Result<FaceLattice> {
        let cut = cut(self.normal, self.miller)?;
        let model = self.model.load(Need::Levels, context)?.model;
        let (vectors, lattice) = cut.face(&model)?;
        Ok(FaceLattice { vectors, lattice })
    }
}
