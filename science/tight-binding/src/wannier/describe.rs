//! What a Wannier model's orbitals are. Each reading of them is tried against the Hamiltonian.
//!
//! A reading fits if every operation g of the crystal, with the matrix D that the reading gives it,
//! has D H(k) D† ≈ H(gk).

use super::exchange::Exchange;
use super::material::Description;
use super::readings::{Centres, Clues, Origin, Reading};
use crate::Model;
use crate::solve::bloch::Bloch;
use crate::symmetry::action::Action;
use crate::symmetry::mismatch::Mismatch;
use crate::symmetry::orbitals::Basis;
use itertools::Itertools;
use seitz_base::{Context, Error, ErrorKind, Result, ensure};
use seitz_formats::element_of_label;
use seitz_symmetry::{Structure, search};

/// Each operation takes products of dense matrices, which beyond this size take minutes.
const MAX_ORBITALS: usize = 2000;
/// A fit is clearly better than another if its mismatch is smaller by this factor.
const CLEARLY: f64 = 2.0;
/// A mismatch below this share of H is rounding.
const ROUNDING: f64 = 1e-6;
/// A well-converged model has a smaller mismatch than this share of H.
const CONVERGED: f64 = 1e-2;

/// A reading that fits.
struct Fit {
    reading: Reading,
    /// The orbitals and the crystal, without energies.
    frame: Model,
    actions: Vec<Action>,
    mismatch: Mismatch,
}

impl Fit {
    /// Whether it has more operations than `other`, or as many and a clearly smaller mismatch.
    fn beats(&self, other: &Self) -> bool {
        let is_closer = CLEARLY * self.mismatch.share + ROUNDING < other.mismatch.share;
        self.actions.len() > other.actions.len()
            || self.actions.len() == other.actions.len() && is_closer
    }
}

/// A model and the readings that are tried on it.
struct Trial<'a> {
    clues: &'a Clues<'a>,
    model: &'a Model,
    bloch: Bloch<'a>,
    exchange: Exchange,
    readings: Vec<Reading>,
    /// Why the projections gave no reading, if they gave none.
    unreadable: Option<Error>,
}

/// Gives `model` the orbitals and the crystal of the reading that fits it best.
pub fn describe(model: &mut Model, clues: &Clues, context: &Context) -> Result<Description> {
    let size = model.size();
    ensure!(
        size <= MAX_ORBITALS,
        "symmetry is checked for up to {MAX_ORBITALS} orbitals, not {size}"
    );
    let trial = Trial::new(model, clues)?;
    let mut best = trial.best_fit(clues.structure, context)?;
    if clues.has_win_labels {
        best = trial.with_labels_merged(best, context);
    }

    trial.announce(&best.reading, context);
    let Fit {
        reading,
        frame,
        mut actions,
        ..
    } = best;
    model.orbitals = frame.orbitals;
    model.characters = frame.characters;
    model.structure = frame.structure;

    // One spin channel of an antiferromagnet tells apart atoms that the crystal has alike.
    if reading.order.is_none()
        && clues.structure.moments.is_none()
        && let Some(split) = model.with_split_species(&Basis::of(model, clues.symprec)?, context)?
    {
        *model = split;
        actions = Basis::of(model, clues.symprec)?.actions(true)?;
    }

    let crystal = model.structure.as_ref().unwrap_or(clues.structure);
    let group = search::symmetry(crystal, clues.symprec)?.name();
    if clues.structure.moments.is_none() && crystal.moments.is_some() {
        context.warn(format!(
            "the model breaks time reversal, and the structure has no moments; its exchange fields give {group}"
        ));
    }
    Ok(Description {
        group,
        orbitals: reading.origin.name(),
        spin_order: reading.order,
        asymmetry: Bloch::of(model).asymmetry(&actions)?,
    })
}

impl<'a> Trial<'a> {
    fn new(model: &'a Model, clues: &'a Clues<'a>) -> Result<Self> {
        let projected = clues.projected_readings(model.size());
        let unreadable = projected.as_ref().err().cloned();
        let mut readings = projected.unwrap_or_default();
        if clues.centres != Centres::Unknown && !clues.typed {
            readings.extend(clues.centred_readings(&model.orbitals));
        }
        let may_be_magnet =
            clues.structure.moments.is_none() && readings.iter().any(|it| it.order.is_some());
        let exchange = if may_be_magnet {
            Exchange::of(model)?
        } else {
            Exchange::Absent
        };
        Ok(Self {
            clues,
            model,
            bloch: Bloch::of(model),
            exchange,
            readings,
            unreadable,
        })
    }

    /// The first reading that fits in `crystal`, unless a later one is clearly better.
    fn best_fit(&self, crystal: &Structure, context: &Context) -> Result<Fit> {
        let mut best: Option<Fit> = None;
        let mut faults = self.unreadable.iter().map(Error::to_string).collect_vec();
        for reading in &self.readings {
            context.check_cancelled()?;
            match self.fit(reading, crystal) {
                Ok(fit) if best.as_ref().is_none_or(|best| fit.beats(best)) => best = Some(fit),
                Ok(_) => {}
                // Several functions on one centre cannot all be s functions, so that guess is void.
                Err(why)
                    if why.kind() == ErrorKind::Ambiguous && reading.origin == Origin::Centres => {}
                Err(why) => faults.push(format!("with {}, {why}", reading.name())),
            }
        }
        best.ok_or_else(|| {
            let remedies = self.remedies();
            Error::new(format!(
                "the projections do not give the model its crystal's symmetry: {}{remedies}",
                faults.join("; ")
            ))
        })
    }

    /// What to try when the projections could be read and do not fit, as a sentence to append.
    fn remedies(&self) -> &'static str {
        if self.unreadable.is_some() {
            ""
        } else if self.clues.is_turned_back {
            ". Check that `amn` was made from these projections, in this order"
        } else if self.clues.win.is_some_and(|win| win.has("spin"))
            && self.clues.structure.moments.is_none()
        {
            ". If this is one spin channel of an antiferromagnet, give `structure` with its moments"
        } else {
            ". If localisation has mixed the functions, give `amn` and `u` (write_u_matrices = true) to \
             turn them back, or run Wannier90 with num_iter = 0"
        }
    }

    /// Tries one reading in one crystal.
    fn fit(&self, reading: &Reading, crystal: &Structure) -> Result<Fit> {
        let mut frame = self.clues.frame(self.model, reading, crystal)?;
        if self.exchange != Exchange::Absent && reading.order.is_some() {
            let moments = self.exchange.moments(self.model, &self.basis(&frame)?)?;
            if let Some(structure) = &mut frame.structure {
                structure.moments = moments;
            }
        }
        let basis = self.basis(&frame)?;
        let actions = basis.actions(true)?;
        let mismatch = self.bloch.mismatch(&basis, &actions, &self.test_points())?;
        ensure!(mismatch.is_symmetry(), "{mismatch}");
        Ok(Fit {
            reading: reading.clone(),
            frame,
            actions,
            mismatch,
        })
    }

    /// The orbitals of `frame`, with the Bloch phases of the places that H was read with.
    fn basis(&self, frame: &Model) -> Result<Basis> {
        Ok(Basis::of(frame, self.clues.symprec)?.with_phases_of(self.model))
    }

    /// Two general k. They are moved onto the DFT grid, where interpolation adds no asymmetry.
    fn test_points(&self) -> [[f64; 3]; 2] {
        let general = self.bloch.generic();
        let Some(grid) = self.clues.grid else {
            return general;
        };
        general
            .map(|k| [0, 1, 2].map(|axis| (k[axis] * grid[axis] as f64).ceil() / grid[axis] as f64))
    }

    /// Labels such as `C1` and `C2` may only number the atoms. They count as one species if the
    /// Hamiltonian keeps the added operations about as well as those of the `labelled` fit.
    fn with_labels_merged(&self, labelled: Fit, context: &Context) -> Fit {
        let given = self.clues.structure;
        let mut merged = given.clone();
        for species in &mut merged.species {
            *species = element_of_label(species).unwrap_or(species).to_string();
        }
        let elements = given
            .species
            .iter()
            .zip(&merged.species)
            .unique()
            .into_group_map_by(|pair| pair.1);
        let rivals = elements
            .into_values()
            .filter(|labels| labels.len() > 1)
            .flatten();
        let labels = rivals.map(|(label, _)| label).sorted().join(", ");
        if labels.is_empty() {
            return labelled;
        }

        let allowed = CLEARLY * labelled.mismatch.share + CONVERGED;
        match self.best_fit(&merged, context) {
            Ok(fit) if fit.actions.len() <= labelled.actions.len() => labelled,
            Ok(fit) if fit.mismatch.share <= allowed => {
                context.warn(format!(
                    "the labels {labels} count as their elements, since the Hamiltonian does not tell \
                     them apart; to keep them apart, give `structure`"
                ));
                fit
            }
            _ => {
                context.warn(format!(
                    "the atoms {labels} count as different species, since the Hamiltonian lacks the \
                     symmetry that they would have as their elements"
                ));
                labelled
            }
        }
    }

    /// Says where the `chosen` reading is not simply what the files list.
    fn announce(&self, chosen: &Reading, context: &Context) {
        if chosen.unused > 0 {
            context.warn(format!(
                "`win` lists {} more projections than num_wann; as in Wannier90, the first are used",
                chosen.unused
            ));
        }
        if chosen.origin == Origin::Centres {
            let cause = match &self.unreadable {
                Some(why) => why.to_string(),
                None => "they fit the Hamiltonian better than the projections do".into(),
            };
            context.warn(format!(
                "the orbitals are read as s functions at their centres, since {cause}. If they are odd \
                 under some operation, as pz is, the labels are wrong"
            ));
        }
    }
}
