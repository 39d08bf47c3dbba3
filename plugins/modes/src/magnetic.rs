//! `modes.magnetic`.

use crate::vibrations::{PatternRow, SiteRow, by_site, pattern_rows, site_rows};
use itertools::Itertools;
use seitz_kinds::{LatticeInput, StructureRecord};
use seitz_representations::internal::{direction, tabulated};
use seitz_representations::{KBasis, KInput};
use seitz_sdk::{
    At, Context, Either, Error, File, Operation, Result, ensure, record, unknown_name,
};
use seitz_vibrations::{Action, MagneticOrder};

record! {
    /// The magnetic orders that a structure allows at one propagation vector: irreps, basis vectors and magnetic groups.
    pub struct Magnetic {
        /// The paramagnetic structure, in any cell.
        structure: LatticeInput,
        /// The magnetic atoms: species, or atoms counted from 0. Each brings its whole orbit.
        sites: Vec<Either<usize, String>>,
        /// The propagation vector: three coefficients, or the label of a point.
        k: KInput = KInput::Second("GM".into()),
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// Whether the orders may have several arms of the star, and not only ±k.
        all_arms: bool = false,
        /// How far an atom may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
    }

    pub struct IrrepRow {
        /// The small irrep's label; the literature writes an m before it.
        irrep: String,
        /// Its dimension.
        dim: usize,
        /// How often it occurs.
        multiplicity: usize,
    }
    pub struct OrderRow {
        /// The real irrep, after an m.
        irrep: String,
        /// The order parameter, in the basis of `irreps.full` with `physical`.
        direction: String,
        /// The magnetic group's BNS number.
        bns: String,
        /// Its default cell in the parent's default cell.
        transform: String,
        /// Its index in the grey group.
        index: usize,
        /// One such order in that cell. Its free parameters are arbitrary, and its largest moment is 1.
        structure: StructureRecord,
        /// The same as a magnetic CIF, with the group's operations.
        file: File,
    }
    pub struct Orders {
        /// The small irreps of the moments.
        modes: Vec<IrrepRow>,
        /// One row for each orbit of atoms.
        sites: Vec<SiteRow>,
        /// The basis vectors of the moments.
        basis: Vec<PatternRow>,
        /// Each irrep's magnetic subgroups, one from each class; null, with a warning, if k is no simple fraction.
        subgroups: Option<Vec<OrderRow>>,
        /// The irreps and the subgroups.
        summary: String,
    }
}

impl Operation for Magnetic {
    const NAME: &str = "modes.magnetic";
    type Output = Orders;

    fn run(self, context: &Context) -> Result<Orders> {
        let given = self
            .structure
            .sites(self.symprec, context)
            .at("structure")?;
        let species = &given.structure.species;
        let atoms = |site: &Either<usize, String>| match site {
            Either::First(atom) => {
                ensure!(
                    *atom < species.len(),
                    "there is no atom {atom}; they are counted from 0 to {}",
                    species.len() - 1
                );
                Ok(vec![*atom])
            }
            Either::Second(name) => Some(species.iter().positions(|own| own == name).collect_vec())
                .filter(|atoms| !atoms.is_empty())
                .ok_or_else(|| {
                    Error::new(unknown_name(
                        "species",
                        name,
                        species.iter().unique().map(String::as_str),
                    ))
                }),
        };
        let atoms = self
            .sites
            .iter()
            .map(atoms)
            .flatten_ok()
            .collect::<Result<Vec<_>>>()
            .at("sites")?;
        let action = Action::new(given, context)
            .at("structure")?
            .on_moments(&atoms)
            .at("sites")?;
        let spectrum = action.spectrum(
            action
                .group()
                .wavevector(&self.k, self.k_basis, context)
                .at("k")?,
        )?;
        let row = |MagneticOrder {
                       irrep,
                       subgroup,
                       structure,
                   }|
         -> Result<OrderRow> {
            Ok(OrderRow {
                irrep,
                direction: direction(&subgroup.direction),
                bns: subgroup.group.short_name(),
                transform: subgroup.transform.to_string(),
                index: subgroup.index,
                file: seitz_formats::magnetic_cif(&structure, subgroup.group, context)?,
                structure: structure.into(),
            })
        };
        let orders = action.magnetic_orders(&spectrum, self.all_arms, context);
        context.check_cancelled()?;
        let orders = orders
            .inspect_err(|why| context.warn(format!("`subgroups` is null, since {why}")))
            .ok();
        let subgroups: Option<Vec<_>> = orders
            .map(|orders| orders.into_iter().map(row).try_collect())
            .transpose()?;
        let line = |row: &OrderRow| {
            [
                row.irrep.clone(),
                row.direction.clone(),
                row.bns.clone(),
                row.index.to_string(),
                row.transform.clone(),
            ]
        };
        let table = subgroups.as_ref().map(|rows| {
            tabulated(
                ["irrep", "direction", "BNS", "index", "cell"],
                rows.iter().map(line),
            )
        });
        let irreps = spectrum
            .modes
            .iter()
            .map(|mode| (&spectrum.little.irreps[mode.irrep], mode.multiplicity));
        Ok(Orders {
            modes: irreps
                .map(|(irrep, multiplicity)| IrrepRow {
                    irrep: irrep.label.clone(),
                    dim: irrep.dim(),
                    multiplicity,
                })
                .collect(),
            sites: site_rows(&action, &spectrum),
            basis: pattern_rows(&action, &spectrum, context)?,
            summary: format!(
                "{}\n{}",
                by_site(&action, &spectrum),
                table.unwrap_or_default()
            ),
            subgroups,
        })
    }
}
