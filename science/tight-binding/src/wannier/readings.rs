//! What a Wannier model's orbitals might be, going by its files alone.

use super::cells::gathering_shift;
use super::material::SpinOrder;
use super::projections::{Projection, Projections};
use crate::Model;
use crate::model::character::Character;
use crate::symmetry::orbitals::OFF_CENTRE;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use seitz_formats::wannier90::Win;
use seitz_math::fixed;
use seitz_symmetry::{Moments, Structure};

/// A hybrid's centre is half a bond from its atom at most, in Å.
const FARTHEST_CENTRE: f64 = 1.5;
/// A centre this near to its site is on it, in Å: well within what counts as one site.
const ON_SITE: f64 = OFF_CENTRE / 4.0;

/// What a model's places are.
#[derive(Clone, Copy, PartialEq)]
pub enum Centres {
    /// All at the origin, since no file gives them.
    Unknown,
    /// Right but for whole cells, as `translate_home_cell` leaves them.
    Wrapped,
    Known,
}

/// What is known of a model besides its matrix elements.
pub struct Clues<'a> {
    pub structure: &'a Structure,
    /// Whether the species are the labels of a `.win`, which may number atoms that are alike.
    pub has_win_labels: bool,
    pub projections: Result<Projections>,
    /// The `.win`, unless the user typed the projections.
    pub win: Option<&'a Win>,
    /// Whether the user typed the projections, so that no other reading will do.
    pub typed: bool,
    /// Whether the functions were turned back onto the trial orbitals of an `.amn`.
    pub is_turned_back: bool,
    pub spinor: Option<bool>,
    pub spin_order: SpinOrder,
    pub centres: Centres,
    /// The DFT grid, on which the model is exact.
    pub grid: Option<[i64; 3]>,
    /// The middle of the cell into which Wannier90 gathered the functions, if it did.
    pub gathered: Option<[f64; 3]>,
    pub symprec: f64,
}

/// Where a reading takes its orbitals from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Projections,
    Centres,
}

impl Origin {
    /// As the user is told.
    pub fn name(self) -> &'static str {
        match self {
            Self::Projections => "the projections",
            Self::Centres => "s functions at the centres",
        }
    }
}

/// One guess at all the orbitals.
#[derive(Clone)]
pub struct Reading {
    pub origin: Origin,
    /// `None` without spin.
    pub order: Option<SpinOrder>,
    pub functions: Vec<Projection>,
    /// How many more projections are listed, which Wannier90 does not start from.
    pub unused: usize,
}

impl Reading {
    /// Such as `the projections and interleaved spins`.
    pub fn name(&self) -> String {
        match self.order {
            Some(order) => format!("{} and {} spins", self.origin.name(), order.word()),
            None => self.origin.name().into(),
        }
    }
}

impl Clues<'_> {
    /// The orders of spins that the user allows.
    fn spin_orders(&self) -> Vec<Option<SpinOrder>> {
        match self.spin_order {
            SpinOrder::Auto => vec![Some(SpinOrder::Interleaved), Some(SpinOrder::Blocks)],
            given => vec![Some(given)],
        }
    }

    /// The readings of `size` orbitals as the projections.
    pub fn projected_readings(&self, size: usize) -> Result<Vec<Reading>> {
        let projections = self.projections.as_ref().map_err(Clone::clone)?;
        let mut listed = &projections.listed[..];
        ensure!(
            !listed.is_empty(),
            "there are no projections{}; give them as `projections`, such as [\"Bi: p\", \"Se: p\"]",
            if projections.has_random {
                " but random ones"
            } else {
                ""
            }
        );
        // For Wannier90 1.2, spinors were listed twice over.
        let (first, second) = listed.split_at(listed.len() / 2);
        let is_doubled = first == second && listed.len() == size && self.spinor != Some(false);
        if is_doubled {
            listed = first;
        }
        let names_a_spin = listed
            .iter()
            .any(|function| function.character.spin.is_some());
        let spinor = self
            .spinor
            .unwrap_or(is_doubled || names_a_spin || 2 * listed.len() == size);

        let mut functions = if spinor {
            with_spins(listed)
        } else {
            listed.into()
        };
        let unused = self.select(&mut functions, size)?;
        ensure!(
            functions.len() == size,
            "the projections count {} orbitals{}, but the model has {size}{}",
            functions.len(),
            if spinor { " with spin" } else { "" },
            if projections.has_random {
                "; random ones do not say what the rest are"
            } else {
                ""
            }
        );
        number_radial_parts(&mut functions);

        let reading = |order| {
            let mut functions = functions.clone();
            if order == Some(SpinOrder::Blocks) {
                functions.sort_by_key(|function| function.character.spin);
            }
            Reading {
                origin: Origin::Projections,
                order,
                functions,
                unused,
            }
        };
        let orders = if spinor {
            self.spin_orders()
        } else {
            vec![None]
        };
        Ok(orders.into_iter().map(reading).collect())
    }

    /// Keeps the functions that Wannier90 starts from: those of `select_projections`, or else the
    /// first `num_wann`. It gives how many are left over without having been deselected.
    fn select(&self, functions: &mut Vec<Projection>, size: usize) -> Result<usize> {
        let Some(win) = self.win else {
            return Ok(0);
        };
        if let Some(selected) = win.selected(functions.len())? {
            *functions = selected
                .into_iter()
                .map(|index| functions[index].clone())
                .collect();
            return Ok(0);
        }
        // A `.win` for another number of functions is that of another model.
        if win.number("num_wann")? != Some(size as f64) {
            return Ok(0);
        }
        let unused = functions.len().saturating_sub(size);
        functions.truncate(size);
        Ok(unused)
    }

    /// The readings as s functions at `centres`. Localisation can leave like functions that the group
    /// permutes, whatever they were projected from.
    pub fn centred_readings(&self, centres: &[[f64; 3]]) -> Vec<Reading> {
        let orders = match self.spinor {
            Some(false) => vec![None],
            Some(true) => self.spin_orders(),
            None => [vec![None], self.spin_orders()].concat(),
        };
        let mut readings = Vec::new();
        for order in orders {
            let mut functions = Vec::new();
            for (index, &site) in centres.iter().enumerate() {
                let spin = order.map(|order| match order {
                    SpinOrder::Blocks => 2 * index / centres.len(),
                    _ => index % 2,
                });
                functions.push(Projection {
                    site,
                    character: Character {
                        spin,
                        ..Character::named("s")
                    },
                });
            }
            readings.push(Reading {
                origin: Origin::Centres,
                order,
                functions,
                unused: 0,
            });
        }
        readings
    }

    /// A model without energies that has the orbitals of `reading` in `crystal`. They lie at the
    /// centres of `model` where those are known.
    pub fn frame(&self, model: &Model, reading: &Reading, crystal: &Structure) -> Result<Model> {
        let vectors = crystal.lattice.matrix();
        let mut places = Vec::new();
        let mut characters = Vec::new();
        for (orbital, (centre, function)) in
            model.orbitals.iter().zip(&reading.functions).enumerate()
        {
            let (place, site) = self.place_and_site(centre, &function.site);
            let offset = fixed::row_times(&fixed::subtract(&site, &place), &vectors);
            let distance = fixed::norm(&offset);
            ensure!(
                distance <= FARTHEST_CENTRE,
                "the centre of orbital {orbital} is {distance:.2} Å from its projection"
            );
            // The offset becomes text, for which six decimals are enough.
            let site = if distance > ON_SITE {
                offset.map(|x| (x * 1e6).round() / 1e6)
            } else {
                [0.0; 3]
            };
            places.push(place);
            characters.push(
                Character {
                    site,
                    ..function.character.clone()
                }
                .to_string(),
            );
        }
        Ok(Model {
            structure: Some(as_seen_by_orbitals(crystal, reading.order.is_some())),
            characters: Some(characters),
            ..Model::empty(3, model.lattice.clone(), places)
        })
    }

    /// An orbital's place and the site that it turns about, both in the cell where H has it.
    fn place_and_site(&self, centre: &[f64; 3], site: &[f64; 3]) -> ([f64; 3], [f64; 3]) {
        let cells_apart = fixed::subtract(site, centre).map(f64::round);
        match (self.centres, self.gathered) {
            (Centres::Unknown, None) => (*site, *site),
            (Centres::Unknown, Some(middle)) => {
                let gathered = fixed::add(site, &gathering_shift(site, &middle));
                (gathered, gathered)
            }
            // The projection tells which cell a wrapped centre came from.
            (Centres::Wrapped, None) => (fixed::add(centre, &cells_apart), *site),
            _ => (*centre, fixed::subtract(site, &cells_apart)),
        }
    }
}

/// Each function with spin up and then down, unless it names one spin.
fn with_spins(functions: &[Projection]) -> Vec<Projection> {
    let mut spinors = Vec::new();
    for (function, spin) in functions.iter().cartesian_product(0..2) {
        if function.character.spin.is_none_or(|only| only == spin) {
            let mut spinor = function.clone();
            spinor.character.spin = Some(spin);
            spinors.push(spinor);
        }
    }
    spinors
}

/// Two functions that are alike on one site must differ in their radial parts.
fn number_radial_parts(functions: &mut [Projection]) {
    for later in 1..functions.len() {
        while functions[..later].contains(&functions[later]) {
            functions[later].character.radial += 1;
        }
    }
}

/// The crystal, with any collinear moments in the form that the orbitals feel. Spinors have them
/// along z. One spin channel sees opposite moments as different atoms.
fn as_seen_by_orbitals(crystal: &Structure, spinor: bool) -> Structure {
    let mut seen = crystal.clone();
    let Some(Moments::Collinear(sizes)) = &crystal.moments else {
        return seen;
    };
    if spinor {
        seen.moments = Some(Moments::Vectors(
            sizes.iter().map(|&size| [0.0, 0.0, size]).collect(),
        ));
    } else if crystal.is_magnetic() {
        seen.moments = None;
        for (species, size) in seen.species.iter_mut().zip(sizes) {
            *species += &format!("({size:+.2})");
        }
    }
    seen
}
