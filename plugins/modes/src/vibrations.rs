//! `modes.vibrations`.

use itertools::Itertools;
use seitz_kinds::LatticeInput;
use seitz_representations::internal::tabulated;
use seitz_representations::{KBasis, KInput};
use seitz_sdk::{Array, At, Complex64, Context, Operation, Result, record};
use seitz_vibrations::{Action, Mode, Optics, Pattern, Spectrum};

record! {
    /// The irreps of a structure's vibrations at one k, by Wyckoff position, with their infrared and Raman activity.
    pub struct Vibrations {
        /// The structure, in any cell.
        structure: LatticeInput,
        /// Three coefficients, or the label of a point.
        k: KInput = KInput::Second("GM".into()),
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// Whether to give the symmetry-adapted displacements.
        displacements: bool = true,
        /// How far an atom may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
    }

    pub struct ModeRow {
        /// The small irrep's label.
        irrep: String,
        /// At Γ, its Mulliken label. The two of a complex pair begin with 1 and 2.
        mulliken: Option<String>,
        /// Its dimension.
        dim: usize,
        /// How often it occurs.
        multiplicity: usize,
        /// At Γ, how many of those are shifts of the whole crystal.
        acoustic: Option<usize>,
        /// At Γ, whether an optical mode of it absorbs light.
        infrared: Option<bool>,
        /// At Γ, whether an optical mode of it scatters light.
        raman: Option<bool>,
        /// If it does, the Raman tensor of each partner, with x along a and z along c of the default setting.
        raman_tensors: Option<Vec<[[String; 3]; 3]>>,
    }
    pub struct SiteRow {
        /// The orbit's species.
        species: String,
        /// Its Wyckoff position, such as `4f`.
        position: String,
        /// Its atoms, counted from 0 in the given cell.
        atoms: Vec<usize>,
        /// How often it holds the irrep of each row of `modes`.
        multiplicities: Vec<usize>,
    }
    pub struct PatternRow {
        /// The irrep's label.
        irrep: String,
        /// The row of `sites` whose atoms it lies on.
        site: usize,
        /// Which of the irrep's copies on that site it is, counted from 0.
        copy: usize,
        /// Which row of the irrep's matrices it belongs to, counted from 0.
        partner: usize,
        /// A Cartesian vector for each of the site's atoms, of unit length over a primitive cell. One cell further on
        /// by t, it is exp(2πi k·t) times that.
        vectors: Array<Complex64, 2>,
    }
    pub struct Modes {
        /// The structure's ITA number.
        number: i64,
        /// The wavevector, in conventional coefficients.
        k: [f64; 3],
        /// One row for each small irrep that occurs.
        modes: Vec<ModeRow>,
        /// One row for each orbit of atoms.
        sites: Vec<SiteRow>,
        /// An orthonormal basis of all displacements.
        displacements: Option<Vec<PatternRow>>,
        /// The sums of irreps, and the Raman tensors.
        summary: String,
    }
}

fn mode_rows(spectrum: &Spectrum) -> Vec<ModeRow> {
    let row = |Mode {
                   irrep,
                   multiplicity,
                   optics,
                   ..
               }: &Mode| ModeRow {
        irrep: spectrum.little.irreps[*irrep].label.clone(),
        mulliken: optics.as_ref().map(|optics| optics.mulliken.clone()),
        dim: spectrum.little.irreps[*irrep].dim(),
        multiplicity: *multiplicity,
        acoustic: optics.as_ref().map(|optics| optics.acoustic),
        infrared: optics.as_ref().map(|optics| optics.infrared),
        raman: optics.as_ref().map(|optics| optics.raman),
        raman_tensors: optics
            .as_ref()
            .filter(|optics| optics.raman)
            .map(|optics| optics.raman_tensors.clone()),
    };
    spectrum.modes.iter().map(row).collect()
}

pub fn site_rows(action: &Action, spectrum: &Spectrum) -> Vec<SiteRow> {
    let row = |(at, orbit): (usize, &seitz_symmetry::Orbit)| SiteRow {
        species: orbit.species.clone(),
        position: orbit.wyckoff.to_string(),
        atoms: orbit.given.clone(),
        multiplicities: spectrum
            .modes
            .iter()
            .map(|mode| mode.on_orbits[at])
            .collect(),
    };
    action.crystal.orbits.iter().enumerate().map(row).collect()
}

pub fn pattern_rows(
    action: &Action,
    spectrum: &Spectrum,
    context: &Context,
) -> Result<Vec<PatternRow>> {
    let row = |Pattern {
                   mode,
                   orbit,
                   copy,
                   partner,
                   vectors,
               }| PatternRow {
        irrep: spectrum.little.irreps[spectrum.modes[mode].irrep]
            .label
            .clone(),
        site: orbit,
        copy,
        partner,
        vectors: Array::new([vectors.len(), 3], vectors.into_flattened()),
    };
    Ok(action
        .patterns(spectrum, context)?
        .into_iter()
        .map(row)
        .collect())
}

/// The group, k, and the irreps of each orbit that has any.
pub fn by_site(action: &Action, spectrum: &Spectrum) -> String {
    /// More orbits than this are read from the table.
    const LISTED: usize = 48;
    let orbits = action
        .crystal
        .orbits
        .iter()
        .enumerate()
        .filter(|(at, _)| spectrum.modes.iter().any(|mode| mode.on_orbits[*at] > 0));
    let lines = orbits.take(LISTED).map(|(at, orbit)| {
        [
            orbit.to_string(),
            spectrum.printed(|mode| mode.on_orbits[at]),
        ]
    });
    let total = ["all".into(), spectrum.printed(|mode| mode.multiplicity)];
    let own = if spectrum.little.published {
        ""
    } else {
        "; the labels are seitz's own"
    };
    let table = tabulated(["site", "irreps"], lines.chain([total]));
    format!(
        "{} at {} = {}{own}\n\n{table}",
        action.group(),
        spectrum.little.name,
        spectrum.little.k
    )
}

fn by_activity(spectrum: &Spectrum) -> String {
    let sum = |count: fn(&Optics, usize) -> usize| {
        spectrum.printed(|mode| {
            mode.optics.as_ref().map_or(0, |optics| {
                count(optics, mode.multiplicity - optics.acoustic)
            })
        })
    };
    let lines = [
        ("acoustic", sum(|optics, _| optics.acoustic)),
        (
            "infrared",
            sum(|optics, optical| optical * usize::from(optics.infrared)),
        ),
        (
            "Raman",
            sum(|optics, optical| optical * usize::from(optics.raman)),
        ),
        (
            "silent",
            sum(|optics, optical| optical * usize::from(!optics.infrared && !optics.raman)),
        ),
    ];
    let written = |tensor: &[[String; 3]; 3]| {
        format!("[{}]", tensor.iter().map(|row| row.join(" ")).join("; "))
    };
    let active = spectrum
        .modes
        .iter()
        .flat_map(|mode| &mode.optics)
        .filter(|optics| optics.raman);
    let tensors = active
        .map(|optics| {
            [
                optics.mulliken.clone(),
                optics.raman_tensors.iter().map(written).join("  "),
            ]
        })
        .collect_vec();
    let tensors = if tensors.is_empty() {
        String::new()
    } else {
        format!("\n{}", tabulated(["irrep", "Raman tensors"], tensors))
    };
    format!(
        "\n{}{tensors}",
        tabulated(
            ["activity", "irreps"],
            lines.map(|(name, sum)| [name.into(), if sum == "0" { "none".into() } else { sum }])
        )
    )
}

impl Operation for Vibrations {
    const NAME: &str = "modes.vibrations";
    type Output = Modes;

    fn run(self, context: &Context) -> Result<Modes> {
        let action = self
            .structure
            .sites(self.symprec, context)
            .and_then(|sites| Action::new(sites, context))
            .at("structure")?;
        let spectrum = action.spectrum(
            action
                .group()
                .wavevector(&self.k, self.k_basis, context)
                .at("k")?,
        )?;
        let is_optical = spectrum.modes.iter().all(|mode| mode.optics.is_some());
        Ok(Modes {
            number: action.crystal.group.number.into(),
            k: spectrum.little.k.floats(),
            modes: mode_rows(&spectrum),
            sites: site_rows(&action, &spectrum),
            displacements: self
                .displacements
                .then(|| pattern_rows(&action, &spectrum, context))
                .transpose()?,
            summary: by_site(&action, &spectrum)
                + &if is_optical {
                    by_activity(&spectrum)
                } else {
                    String::new()
                },
        })
    }
}
