//! `supercells.defect`.

use itertools::Itertools;
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, StructureRecord, Treatment};
use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Operation, Range, Result, ensure, record};
use seitz_superlattices::roomiest;
use seitz_symmetry::{Sites, search};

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
        // Both are repeated in the supercell.
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);
        let sites = self
            .structure
            .take_sites(treatment, self.symprec, context)
            .at("structure")?;
        let in_cell = sites.structure.species.len() as i64;
        let possible = self
            .atoms
            .0
            .iter()
            .filter(|&&atoms| atoms > 0 && atoms % in_cell == 0);
        let sizes = possible
            .map(|atoms| atoms / in_cell)
            .sorted()
            .dedup()
            .collect_vec();
        ensure!(
            !sizes.is_empty(),
            "none of `atoms` is a multiple of the {in_cell} in the cell"
        );
        warn_unless_primitive(&sites, context)?;

        let best = roomiest(&sites.laue_group(context)?, &sizes, context).at("atoms")?;
        let supercell = sites.structure.lattice.right_handed(&best.matrix);
        let structure = seitz_symmetry::supercell(&sites.structure, &supercell)?;
        let atoms = structure.species.len();
        let distance = best.distance;
        Ok(Host {
            summary: format!(
                "{supercell:?} has {atoms} atoms, and {distance:.4} Å between images\n"
            ),
            supercell,
            atoms,
            distance,
            structure: structure.into(),
        })
    }
}

/// The multiples of a larger cell are only some of the crystal's supercells.
fn warn_unless_primitive(sites: &Sites, context: &Context) -> Result<()> {
    let stacked = seitz_symmetry::embedded(&sites.structure)?;
    // This is only advice, so a cell whose symmetry cannot be searched goes without it.
    if let Ok(found) = search::symmetry(&stacked, sites.reach()?)
        && let cells @ 2.. = stacked.species.len() / found.primitive.species.len()
    {
        context.warn(format!(
            "the cell holds {cells} primitive ones, and only its own multiples are tried; the \
             `primitive` cell of crystal.symmetry may give a longer distance"
        ));
    }
    Ok(())
}
