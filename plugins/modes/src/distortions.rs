//! `modes.decompose` and `modes.distort`.

use crate::input::{ATOMS_ONLY, action};
use itertools::Itertools;
use seitz_formats::Format;
use seitz_kinds::{LatticeInput, StructureRecord, real_irrep};
use seitz_representations::{Group, KBasis, KInput};
use seitz_sdk::{At, Context, File, Operation, Result, ensure, record};
use seitz_tables::{direction, tabulated};
use seitz_vibrations::{Component, Frozen, Leeway};

/// More than any coupling in the literature; the work grows with the square of their dimension.
const MAX_COUPLED: usize = 12;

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
        /// The parent's ITA number.
        parent_number: i64,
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

/// The Frobenius norm of a component's strain.
fn strain_norm(component: &Component) -> f64 {
    component
        .strain
        .as_flattened()
        .iter()
        .map(|x| x * x)
        .sum::<f64>()
        .sqrt()
}

impl From<Component> for ComponentRow {
    fn from(component: Component) -> Self {
        let isotropy = &component.parameter.isotropy;
        Self {
            k: component.parameter.k.floats(),
            amplitude: component.amplitude,
            strain: strain_norm(&component),
            direction: direction(&isotropy.direction),
            isotropy: isotropy.group.number.into(),
            symbol: isotropy.group.short_name(),
            primary: component.is_primary,
            irrep: component.parameter.label,
            displacements: component.displacements,
        }
    }
}

fn component_table(components: &[Component]) -> String {
    let line = |component: &Component| {
        let parameter = &component.parameter;
        [
            parameter.label.clone(),
            parameter.k.to_string(),
            direction(&parameter.isotropy.direction),
            parameter.isotropy.group.to_string(),
            if component.is_primary {
                "primary"
            } else {
                "secondary"
            }
            .into(),
            format!("{:.4}", component.amplitude),
            format!("{:.5}", strain_norm(component)),
        ]
    };
    let headings = [
        "irrep",
        "k",
        "direction",
        "isotropy subgroup",
        "role",
        "amplitude (Å)",
        "strain",
    ];
    tabulated(headings, components.iter().map(line))
}

impl Operation for Decompose {
    const NAME: &str = "modes.decompose";
    const VERSION: i64 = 2;
    type Output = Decomposed;

    fn run(self, context: &Context) -> Result<Decomposed> {
        let action = action(&self.parent, self.symprec, context).at("parent")?;
        let distorted = self
            .distorted
            .take_sites(ATOMS_ONLY, self.symprec, context)
            .at("distorted")?;
        let leeway = Leeway {
            strain: self.max_strain,
            distance: self.max_distance,
        };
        let pairing = action.pair(distorted, leeway, context)?;
        let found = action.decompose(&pairing, context)?;

        let subgroup = pairing.embedding.subgroup.group;
        let transform = pairing.embedding.transform.to_string();
        let index = pairing.embedding.index();
        let summary = format!(
            "{} > {subgroup} at {transform}, index {index}\n\
             The whole amplitude is {:.4} Å, and no atom moves by more than {:.4} Å\n\n{}",
            action.group(),
            found.amplitude,
            found.farthest,
            component_table(&found.components)
        );
        Ok(Decomposed {
            parent_number: action.crystal.group.number.into(),
            number: subgroup.number.into(),
            symbol: subgroup.short_name(),
            transform,
            index,
            modes: found
                .components
                .into_iter()
                .map(ComponentRow::from)
                .collect(),
            amplitude: found.amplitude,
            strain: pairing.strain,
            reference: found.reference.into(),
            displacements: found.displacements,
            summary,
        })
    }
}

impl Mode {
    /// Finds its irrep in the parent's group.
    fn frozen(self, group: &Group, k_basis: KBasis, context: &Context) -> Result<Frozen> {
        let (real, place) = real_irrep(group, self.k.as_ref(), &self.irrep, k_basis, context)?;
        Ok(Frozen {
            label: real.labels[place].clone(),
            irrep: real.irrep(place),
            direction: self.direction,
            amplitude: self.amplitude,
            weights: self.weights,
        })
    }
}

impl Operation for Distort {
    const NAME: &str = "modes.distort";
    const VERSION: i64 = 2;
    type Output = Distorted;

    fn run(self, context: &Context) -> Result<Distorted> {
        ensure!(
            self.coupled.len() <= MAX_COUPLED,
            "there are more than the limit of {MAX_COUPLED} coupled irreps"
        );
        let action = action(&self.structure, self.symprec, context).at("structure")?;
        let parent = action.group();
        let first = Mode {
            irrep: self.irrep,
            k: self.k,
            direction: self.direction,
            amplitude: self.amplitude,
            weights: self.weights,
        };
        let mut modes = vec![first.frozen(&parent, self.k_basis, context)?];
        for (number, mode) in self.coupled.into_iter().enumerate() {
            let frozen = mode.frozen(&parent, self.k_basis, context);
            modes.push(frozen.at_item(number).at("coupled")?);
        }
        let found = action.distort(&modes, context)?;

        let subgroup = found.subgroup.group;
        let transform = found.subgroup.transform.to_string();
        let labels = modes.iter().map(|mode| &mode.label).join("⊕");
        let atoms = found.displacements.len();
        Ok(Distorted {
            summary: format!(
                "{labels} takes {parent} to {subgroup} at {transform}, with {atoms} atoms in that cell\n"
            ),
            number: subgroup.number.into(),
            symbol: subgroup.short_name(),
            transform,
            file: self.format.write(&found.structure, context)?,
            structure: found.structure.into(),
            displacements: found.displacements,
            copies: found.copies,
        })
    }
}
