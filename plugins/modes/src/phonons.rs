//! `modes.label` and `modes.neutron`.

use itertools::Itertools;
use seitz_formats::{PhononPoint, Phonons};
use seitz_kinds::{LatticeInput, takes_group};
use seitz_representations::{KBasis, KInput, little};
use seitz_sdk::{At, Context, Error, File, Operation, Result, ensure, record};
use seitz_symmetry::{DEFAULT_SYMPREC, Sites};
use seitz_vibrations::{Action, visible_to_neutrons};

record! {
    /// Labels the phonons in a file of phonopy's by their irreps.
    pub struct Label {
        /// A band.yaml, mesh.yaml or qpoints.yaml that was written with --eigvecs.
        path: File,
        /// Phonopy's primitive cell with its atoms in the same order, if the file lacks it.
        structure: Option<LatticeInput>,
        /// Frequencies closer than this are one level, in the file's unit.
        degeneracy: f64 = 1e-3,
        /// How far an atom may be from its image, in Å.
        symprec: f64 = DEFAULT_SYMPREC,
    }

    pub struct Level {
        /// The wavevector, as the file has it.
        k: Vec<f64>,
        /// Its frequency.
        frequency: f64,
        /// Its bands, counted from 0.
        bands: Vec<usize>,
        /// Its irreps, joined by ⊕.
        label: String,
        /// At Γ, the same in Mulliken's labels.
        mulliken: Option<String>,
        /// The share of its states that those irreps hold; 1 if the force constants have the crystal's symmetry.
        purity: f64,
    }
    pub struct Levels {
        /// The levels at each k, in the file's order.
        levels: Vec<Level>,
    }
}

takes_group! {
    /// The extinction rules of inelastic neutron scattering: which phonons can be seen at a scattering vector.
    pub struct Neutron {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. Q is then in that setting.
        transform: Option<String>,
        /// The whole scattering vector Q: the phonon's k plus the reciprocal lattice vector.
        q: [f64; 3],
        /// What Q's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
    }
}

record! {
    pub struct Extinctions {
        /// The irreps whose phonons may scatter at Q.
        visible: Vec<String>,
        /// Those whose phonons cannot, whatever the atoms are.
        extinct: Vec<String>,
        /// The same, as text.
        summary: String,
    }
}

impl Operation for Label {
    const NAME: &str = "modes.label";
    type Output = Levels;

    fn run(self, context: &Context) -> Result<Levels> {
        /// Rounding and finite displacements mix states by far less.
        const PURE: f64 = 0.9;
        ensure!(self.degeneracy >= 0.0, "`degeneracy` cannot be negative");
        let Phonons { structure, points } = Phonons::read(&self.path).at("path")?;
        let structure = self
            .structure
            .map(|given| given.take(crate::input::ATOMS_ONLY, context))
            .transpose()
            .at("structure")?
            .or(structure);
        let structure = structure.ok_or_else(|| {
            Error::new("the file lists no atoms; give phonopy's primitive cell as `structure`")
        })?;
        let action = Action::new(
            Sites {
                structure,
                symprec: Some(self.symprec),
            },
            context,
        )?;
        let at_point = |PhononPoint { q, bands }| {
            // The file rounds q to seven decimals, which is not worth a warning.
            let k = action.group().wavevector(
                &KInput::First(q.clone()),
                KBasis::Cell,
                &Context::serial(),
            )?;
            let level = |seitz_vibrations::Level {
                             bands,
                             frequency,
                             label,
                             mulliken,
                             purity,
                         }| Level {
                k: q.clone(),
                frequency,
                bands: bands.collect(),
                label,
                mulliken,
                purity,
            };
            Ok(action
                .label(k, &bands, self.degeneracy)?
                .into_iter()
                .map(level)
                .collect_vec())
        };
        let levels = context.map_each(points, at_point)?.concat();
        if let count @ 1.. = levels.iter().filter(|level| level.purity < PURE).count() {
            context.warn(format!("{count} levels are less than 90% pure: the cell is not primitive, or the force constants lack its symmetry"));
        }
        Ok(Levels { levels })
    }
}

/// `A, B`, or `none`.
fn listed(labels: &[String]) -> String {
    if labels.is_empty() {
        "none".into()
    } else {
        labels.join(", ")
    }
}

impl Operation for Neutron {
    const NAME: &str = "modes.neutron";
    type Output = Extinctions;

    fn run(self, context: &Context) -> Result<Extinctions> {
        let group = self.given(self.transform.as_deref(), context)?;
        ensure!(
            !self.spinor && group.space_group().bns.is_none(),
            "phonons belong to the single-valued irreps of a space group"
        );
        let typed = KInput::First(self.q.into());
        let q = group.wavevector(&typed, self.k_basis, context).at("q")?;
        let at_q = little(&group, q, false)?;
        let mut visible = Vec::new();
        let mut extinct = Vec::new();
        for (irrep, is_visible) in at_q.irreps.iter().zip(visible_to_neutrons(&at_q).at("q")?) {
            let list = if is_visible {
                &mut visible
            } else {
                &mut extinct
            };
            list.push(irrep.label.clone());
        }
        let summary = format!(
            "{group} at Q = {}\nvisible: {}\nextinct: {}\n",
            group.shown(&q)?,
            listed(&visible),
            listed(&extinct)
        );
        Ok(Extinctions {
            visible,
            extinct,
            summary,
        })
    }
}
