//! A structure with the tolerance that its symmetry is found with.

use crate::search::{self, Symmetry};
use crate::{Crystal, Lattice, LatticeSymmetry, Structure};
use seitz_base::{Context, Result};

/// A structure, and the distance within which its atoms match; a name or a bare matrix has no unit, and so none.
pub struct Sites {
    pub structure: Structure,
    pub symprec: Option<f64>,
}

impl Sites {
    /// The point group, with −1 added.
    pub fn symmetry(&self) -> Result<LatticeSymmetry> {
        Ok(self.structure.laue_symmetry(self.symprec)?)
    }

    /// The space group or magnetic group, with a warning if it hangs on the tolerance.
    pub fn space_group(&self, context: &Context) -> Result<Symmetry> {
        const LOOSER: f64 = 10.0;
        let symprec = self.reach()?;
        let mut both = context.map(2, |run| {
            Ok(search::symmetry(
                &self.structure,
                symprec * [1.0, LOOSER][run],
            ))
        })?;
        let found = both.remove(0)?;
        let loose = both.remove(0);
        let identity = |group: &Symmetry| (group.name(), group.primitive.species.len());
        if let Ok(loose) = loose
            && identity(&loose) != identity(&found)
            && loose.operations.len() >= found.operations.len()
        {
            context.warn(format!(
                "symprec {symprec} gives {}, but {LOOSER} times that gives the larger group {}",
                found.name(),
                loose.name()
            ));
        }
        Ok(found)
    }

    /// Its orbits of atoms.
    pub fn crystal(&self, context: &Context) -> Result<Crystal> {
        Ok(Crystal::new(
            &self.structure,
            &self.space_group(context)?,
            self.reach()?,
        )?)
    }

    /// `symprec`, or for a bare lattice a share of its size, for the search of a space group.
    pub fn reach(&self) -> Result<f64> {
        let basis = self.structure.lattice.reduced()?.basis;
        let [shortest, longest] =
            [0, basis.len() - 1].map(|i| seitz_math::rows::dot(&basis[i], &basis[i]).sqrt());
        Ok(self
            .symprec
            .unwrap_or((2.0 * Lattice::SLACK * longest).min(shortest / 100.0)))
    }

    /// By how much two distances between sites may differ and still be one.
    pub fn tolerance(&self) -> Result<f64> {
        let shortest = &self.structure.lattice.reduced()?.basis[0];
        Ok(self
            .symprec
            .unwrap_or(4.0 * Lattice::SLACK * seitz_math::rows::dot(shortest, shortest).sqrt()))
    }
}
