//! A structure with the tolerance that its symmetry is found with.

use crate::search::{self, Symmetry};
use crate::{Crystal, Lattice, LatticeSymmetry, Structure};
use seitz_base::{Context, Result};
use seitz_math::rows;

/// A structure, and the distance within which its atoms match.
pub struct Sites {
    /// The lattice and its atoms.
    pub structure: Structure,
    /// That distance, in Å. A named lattice or a bare matrix has no unit, and so may have none.
    pub symprec: Option<f64>,
}

impl Sites {
    /// The point group, with −1 added. [`laue_group`](Self::laue_group) also gives the warnings.
    pub fn symmetry(&self) -> Result<LatticeSymmetry> {
        Ok(self.structure.laue_symmetry(self.symprec)?)
    }

    /// The point group, with −1 added, and with a warning if the tolerance had to be narrowed.
    /// Moments do not count.
    pub fn laue_group(&self, context: &Context) -> Result<LatticeSymmetry> {
        let found = self.structure.search_laue_group(self.symprec)?;
        if found.is_narrowed {
            context.warn(format!(
                "the rotations that hold within the tolerance form no group, so a narrower one is \
                 used, which leaves {} of them; a larger symprec may give more",
                found.symmetry.rotations.len()
            ));
        }
        Ok(found.symmetry)
    }

    /// The space group or magnetic group, with a warning if it hangs on the tolerance.
    pub fn space_group(&self, context: &Context) -> Result<Symmetry> {
        /// A second search with a tolerance this much larger shows a symmetry that noise hides.
        const LOOSER: f64 = 10.0;
        let symprec = self.reach()?;
        let search = |tolerance| Ok(search::symmetry(&self.structure, tolerance));
        let mut both = context.map_each(vec![symprec, LOOSER * symprec], search)?;
        let found = both.remove(0)?;
        if found.tolerance() != symprec {
            context.warn(format!(
                "the operations that hold within symprec {symprec} form no group, so {:.1e} is \
                 used, which gives {}",
                found.tolerance(),
                found.name()
            ));
        }
        let type_and_cell = |group: &Symmetry| (group.name(), group.primitive.species.len());
        if let Ok(loose) = both.remove(0)
            && type_and_cell(&loose) != type_and_cell(&found)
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
        let found = self.space_group(context)?;
        Ok(Crystal::new(&self.structure, &found, self.reach()?)?)
    }

    /// `symprec`, or for a bare lattice a share of its size, for the search of a space group.
    pub fn reach(&self) -> Result<f64> {
        /// A needle's slack must still be far below its shortest vector.
        const MOST_OF_SHORTEST: f64 = 0.01;
        let basis = self.structure.lattice.reduced()?.basis;
        let shortest = rows::norm(&basis[0]);
        let longest = rows::norm(&basis[basis.len() - 1]);
        // A vector and its image may each be off by the slack.
        let for_bare_lattice = (2.0 * Lattice::SLACK * longest).min(MOST_OF_SHORTEST * shortest);
        Ok(self.symprec.unwrap_or(for_bare_lattice))
    }

    /// By how much two distances between sites may differ and still be one.
    pub fn tolerance(&self) -> Result<f64> {
        let shortest = rows::norm(&self.structure.lattice.reduced()?.basis[0]);
        // Both ends of both distances may be off by the slack.
        Ok(self.symprec.unwrap_or(4.0 * Lattice::SLACK * shortest))
    }
}
