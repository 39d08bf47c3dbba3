//! `modes.decompose` and `modes.distort`.

use itertools::Itertools;
use seitz_formats::Format;
use seitz_kinds::{LatticeInput, StructureRecord, real_irrep};
use seitz_representations::internal::{direction, tabulated};
use seitz_representations::{KBasis, KInput};
use seitz_sdk::{At, Context, File, Operation, Result, record};
use seitz_vibrations::{Action, Component, Frozen, Leeway};

record! {
    /// Writes a distorted structure as its parent plus one displacement and one strain for each irrep.
    ///
    /// The distorted structure may have any cell, origin, orientation and order of atoms.
    pub struct Decompose {
        /// The structure of higher symmetry.
        parent: LatticeInput,
        /// The structure of lower symmetry.
        distorted: LatticeInput,
        /// The largest principal strain between their cells.
        max_strain: f64 = Leeway::USUAL.strain,
        /// The farthest that an atom may move, in Å.
        max_distance: f64 = Leeway::USUAL.distance,
        /// How far an atom may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
    }

    pub struct ComponentRow {
        /// The real full-group irrep.
        irrep: String,
        /// One arm of its star.
        k: [f64; 3],
        /// √Σ|u|² over the distorted structure's primitive cell, in the parent's metric, in Å.
        amplitude: f64,
        /// The norm of its part of the strain tensor.
        strain: f64,
        /// The directions that the distorted structure's group allows, in the basis of `irreps.full` with `physical`.
        direction: String,
        /// The ITA number of the group that it alone would leave.
        isotropy: i64,
        /// That group's symbol.
        symbol: String,
        /// Whether it breaks the symmetry alone or, if no irrep does, is among the largest that break it together.
        primary: bool,
        /// Its Cartesian displacement of each atom of `reference`, in Å.
        displacements: Vec<[f64; 3]>,
    }
    pub struct Decomposed {
        /// The distorted structure's ITA number.
        number: i64,
        /// Its symbol.
        symbol: String,
        /// Its default cell in the parent's default cell.
        transform: String,
        /// Its index in the parent's group.
        index: usize,
        /// The irreps that its group allows and that the atoms or the strain can have, the largest first.
        modes: Vec<ComponentRow>,
        /// The amplitude of the whole distortion, in Å.
        amplitude: f64,
        /// The strain tensor, in the parent's Cartesian frame.
        strain: [[f64; 3]; 3],
        /// The parent in the cell `transform`, for `plot.structure`.
        reference: StructureRecord,
        /// The whole displacement of each of its atoms, in Å.
        displacements: Vec<[f64; 3]>,
        /// The table of modes.
        summary: String,
    }

    pub struct Mode {
        /// The irrep's label.
        irrep: String,
        /// Its k; by default the point that the label names.
        k: Option<KInput>,
        /// The order parameter.
        direction: Vec<f64>,
        /// In Å.
        amplitude: f64,
        /// How its modes are mixed.
        weights: Option<Vec<f64>>,
    }
    /// Freezes an irrep's displacements into a structure.
    pub struct Distort {
        /// The parent structure.
        structure: LatticeInput,
        /// The irrep's label, such as R4+.
        irrep: String,
        /// Three coefficients, or the label of a point; by default the point that the irrep's label names.
        k: Option<KInput>,
        /// The order parameter, such as [1, 1, 0] for the direction (a,a,0) of `irreps.isotropy`.
        direction: Vec<f64>,
        /// √Σ|u|² over the distorted structure's primitive cell, in Å.
        amplitude: f64,
        /// If the atoms have several modes of the irrep, a weight for each; by default the first is taken.
        weights: Option<Vec<f64>>,
        /// More irreps to freeze in with it.
        coupled: Vec<Mode> = Vec::new(),
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// The format of `file`.
        format: Format = Format::Cif,
        /// How far an atom may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
    }
    pub struct Distorted {
        /// The ITA number of the isotropy subgroup.
        number: i64,
        /// Its symbol.
        symbol: String,
        /// Its default cell in the parent's default cell.
        transform: String,
        /// The distorted structure in that cell, without strain.
        structure: StructureRecord,
        /// How far each atom was moved, in Å, for `plot.structure`.
        displacements: Vec<[f64; 3]>,
        /// How many modes of each irrep the atoms have.
        copies: Vec<usize>,
        /// The structure, as a file.
        file: File,
        /// The subgroup and its cell.
        summary: String,
    }
}

impl Operation for Decompose {
    const NAME: &str = "modes.decompose";
    type Output = Decomposed;

    fn run(self, context: &Context) -> Result<Decomposed> {
        let action = self
            .parent
            .sites(self.symprec, context)
            .and_then(|sites| Action::new(sites, context))
            .at("parent")?;
        let leeway = Leeway {
            strain: self.max_strain,
            distance: self.max_distance,
        };
        let pairing = action.pair(
            self.distorted
                .sites(self.symprec, context)
                .at("distorted")?,
            leeway,
            context,
        )?;
        let found = action.decompose(&pairing, context)?;
        let embedding = &pairing.embedding;
        let places = found
            .components
            .iter()
            .map(|component| component.parameter.k.to_string())
            .collect_vec();
        let row = |Component {
                       parameter,
                       amplitude,
                       strain,
                       is_primary,
                       displacements,
                   }| ComponentRow {
            irrep: parameter.label,
            k: parameter.k.floats(),
            amplitude,
            strain: strain
                .as_flattened()
                .iter()
                .map(|x| x * x)
                .sum::<f64>()
                .sqrt(),
            direction: direction(&parameter.isotropy.direction),
            isotropy: parameter.isotropy.group.number.into(),
            symbol: parameter.isotropy.group.short_name(),
            primary: is_primary,
            displacements,
        };
        let modes = found.components.into_iter().map(row).collect_vec();
        let subgroup = embedding.subgroup.group;
        let line = |(row, k): (&ComponentRow, String)| {
            let role = if row.primary { "primary" } else { "secondary" };
            let group = format!("{} (No. {})", row.symbol, row.isotropy);
            [
                row.irrep.clone(),
                k,
                row.direction.clone(),
                group,
                role.into(),
                format!("{:.4}", row.amplitude),
                format!("{:.5}", row.strain),
            ]
        };
        let summary = format!(
            "{} > {subgroup} at {}, index {}\nThe whole amplitude is {:.4} Å, and no atom moves by more than {:.4} Å\n\n{}",
            action.group(),
            embedding.transform,
            embedding.index(),
            found.amplitude,
            found.farthest,
            tabulated(
                [
                    "irrep",
                    "k",
                    "direction",
                    "isotropy subgroup",
                    "role",
                    "amplitude (Å)",
                    "strain"
                ],
                modes.iter().zip(places).map(line)
            )
        );
        Ok(Decomposed {
            number: subgroup.number.into(),
            symbol: subgroup.short_name(),
            transform: embedding.transform.to_string(),
            index: embedding.index(),
            modes,
            amplitude: found.amplitude,
            strain: pairing.strain,
            reference: found.reference.into(),
            displacements: found.displacements,
            summary,
        })
    }
}

impl Operation for Distort {
    const NAME: &str = "modes.distort";
    type Output = Distorted;

    fn run(self, context: &Context) -> Result<Distorted> {
        /// The work grows with the square of their dimension.
        const MAX_COUPLED: usize = 12;
        let Self {
            structure,
            irrep,
            k,
            direction,
            amplitude,
            weights,
            coupled,
            k_basis,
            format,
            symprec,
        } = self;
        seitz_sdk::ensure!(
            coupled.len() <= MAX_COUPLED,
            "there are more than the limit of {MAX_COUPLED} coupled irreps"
        );
        let action = structure
            .sites(symprec, context)
            .and_then(|sites| Action::new(sites, context))
            .at("structure")?;
        let frozen = |Mode {
                          irrep,
                          k,
                          direction,
                          amplitude,
                          weights,
                      }|
         -> Result<Frozen> {
            let (real, at) = real_irrep(&action.group(), k.as_ref(), &irrep, k_basis, context)?;
            Ok(Frozen {
                label: real.labels[at].clone(),
                irrep: real.irrep(at),
                direction,
                amplitude,
                weights,
            })
        };
        let others = coupled
            .into_iter()
            .enumerate()
            .map(|(at, mode)| frozen(mode).at_item(at).at("coupled"));
        let modes: Vec<_> = [frozen(Mode {
            irrep,
            k,
            direction,
            amplitude,
            weights,
        })]
        .into_iter()
        .chain(others)
        .try_collect()?;
        let found = action.distort(&modes, context)?;
        let group = found.subgroup.group;
        let transform = found.subgroup.transform.to_string();
        let labels = modes.iter().map(|mode| &mode.label).join("⊕");
        Ok(Distorted {
            summary: format!(
                "{labels} takes {} to {group} at {transform}, with {} atoms in that cell\n",
                action.group(),
                found.displacements.len()
            ),
            number: group.number.into(),
            symbol: group.short_name(),
            transform,
            file: format.write(&found.structure, context)?,
            structure: found.structure.into(),
            displacements: found.displacements,
            copies: found.copies,
        })
    }
}
