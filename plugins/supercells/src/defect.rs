//! `supercells.defect`.

use itertools::Itertools;
use seitz_kinds::{LatticeInput, StructureRecord};
use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Operation, Range, Result, ensure, record};
use seitz_superlattices::{Roomiest, roomiest};

record! {
    /// Finds the supercell in which a defect is farthest from its images, for a range of atom counts.
    pub struct Defect {
        /// The structure, best in a primitive cell.
        structure: LatticeInput,
        /// The numbers of atoms that the supercell may have, such as 50..120.
        atoms: Range,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    pub struct Host {
        /// The supercell's matrix. Of those that tie it is the smallest, and then the most symmetric.
        supercell: Rows<i64>,
        /// Its number of atoms.
        atoms: usize,
        /// The distance between a defect and its nearest image, in Å.
        distance: f64,
        /// The structure in that supercell.
        structure: StructureRecord,
        /// The same, as text.
        summary: String,
    }
}

impl Operation for Defect {
    const NAME: &str = "supercells.defect";
    type Output = Host;

    fn run(self, context: &Context) -> Result<Host> {
        let sites = self
            .structure
            .sites(self.symprec, context)
            .at("structure")?;
        let in_cell = sites.structure.species.len() as i64;
        let sizes = self
            .atoms
            .0
            .iter()
            .filter(|&&atoms| atoms > 0 && atoms % in_cell == 0)
            .map(|atoms| atoms / in_cell)
            .sorted()
            .dedup()
            .collect_vec();
        ensure!(
            !sizes.is_empty(),
            "none of `atoms` is a multiple of the {in_cell} in the cell"
        );
        let Roomiest {
            matrix, distance, ..
        } = roomiest(&sites.symmetry()?, &sizes, context).at("atoms")?;
        let supercell = sites.structure.lattice.right_handed(&matrix);
        let structure = seitz_symmetry::supercell(&sites.structure, &supercell)?;
        let atoms = structure.species.len();
        let summary =
            format!("{supercell:?} has {atoms} atoms, and {distance:.4} Å between images\n");
        Ok(Host {
            supercell,
            atoms,
            distance,
            structure: structure.into(),
            summary,
        })
    }
}
