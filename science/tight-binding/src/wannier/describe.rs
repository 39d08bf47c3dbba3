//! What a Wannier model's orbitals are. Each possible reading is tried against the Hamiltonian.

use super::cells::gathering;
use super::projections::Projection;
use crate::Model;
use crate::bloch::Bloch;
use crate::character::Character;
use crate::mismatch::Mismatch;
use crate::orbitals::{Action, Basis, OFF_CENTRE};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Error, Result, choice, ensure};
use seitz_math::fixed;
use seitz_symmetry::{Moments, Structure, search};

choice! {
    /// How a model lists its spins: ↑↓↑↓, ↑↑↓↓, or whichever keeps the symmetry.
    pub enum SpinOrder { Auto = "auto", Interleaved = "interleaved", Blocks = "blocks" }
}

/// What was found of a model's orbitals and symmetry.
#[derive(Clone, Debug)]
pub struct Description {
    /// The space group or magnetic group.
    pub group: String,
    /// `the projections` or `s functions at the centres`.
    pub orbitals: &'static str,
    /// `None` without spin.
    pub spin_order: Option<SpinOrder>,
    /// The most that a level differs between equivalent k, in eV.
    pub asymmetry: f64,
}

/// What is known of a model besides its matrix elements.
pub struct Clues<'a> {
    pub structure: &'a Structure,
    pub projections: Result<Vec<Projection>>,
    /// Which projections are used, counted with their spins.
    pub selected: &'a dyn Fn(usize) -> Result<Option<Vec<usize>>>,
    /// Whether the projections were typed, so that no other reading will do.
    pub typed: bool,
    pub spinor: Option<bool>,
    pub spin_order: SpinOrder,
    pub centres: Centres,
    /// The DFT grid, on which the model is exact.
    pub grid: Option<[i64; 3]>,
    /// Where Wannier90 gathered the functions, if it did.
    pub gathered: Option<[f64; 3]>,
    pub symprec: f64,
}

/// What the model's places are.
#[derive(Clone, Copy, PartialEq)]
pub enum Centres {
    Unknown,
    /// Right but for whole cells.
    Wrapped,
    Known,
}

struct Reading {
    source: &'static str,
    order: Option<SpinOrder>,
    functions: Vec<Projection>,
}

/// A reading that fits.
struct Fit {
    source: &'static str,
    order: Option<SpinOrder>,
    /// The orbitals and the crystal, without energies.
    frame: Model,
    actions: Vec<Action>,
    mismatch: Mismatch,
}

fn with_spins(functions: &[Projection], order: SpinOrder) -> Vec<Projection> {
    let each = iproduct!(functions, 0..2)
        .filter(|(function, spin)| function.character.spin.is_none_or(|only| only == *spin));
    let spun = each.map(|(function, spin)| Projection {
        character: Character {
            spin: Some(spin),
            ..function.character.clone()
        },
        ..*function
    });
    spun.sorted_by_key(|function| {
        function
            .character
            .spin
            .filter(|_| order == SpinOrder::Blocks)
    })
    .collect()
}

impl Clues<'_> {
    fn orders(&self) -> impl Iterator<Item = SpinOrder> {
        [SpinOrder::Interleaved, SpinOrder::Blocks]
            .into_iter()
            .filter(|order| [SpinOrder::Auto, *order].contains(&self.spin_order))
    }

    fn projected(&self, size: usize) -> Result<Vec<Reading>> {
        let source = "the projections";
        let mut listed = &self.projections.as_ref().map_err(Clone::clone)?[..];
        ensure!(
            !listed.is_empty(),
            "there are no projections; give them as `projections`, such as [\"Bi: p\", \"Se: p\"]"
        );
        // For Wannier90 1.2, spinors were listed twice over.
        let (first, second) = listed.split_at(listed.len() / 2);
        let twice = first == second && listed.len() == size && self.spinor != Some(false);
        listed = if twice { first } else { listed };
        let named = listed
            .iter()
            .any(|function| function.character.spin.is_some());
        let orders = match self
            .spinor
            .unwrap_or(twice || named || 2 * listed.len() == size)
        {
            true => self.orders().map(Some).collect(),
            false => vec![None],
        };
        let reading = |order: Option<SpinOrder>| {
            let mut functions = order.map_or(listed.into(), |order| with_spins(listed, order));
            if let Some(selected) = (self.selected)(functions.len())? {
                functions = selected
                    .into_iter()
                    .map(|at| functions[at].clone())
                    .collect();
            }
            let count = functions.len();
            let spin = if order.is_some() { " with spin" } else { "" };
            ensure!(
                count == size,
                "the projections count {count} orbitals{spin}, but the model has {size}"
            );
            // Two alike on one site differ in their radial parts.
            for later in 1..count {
                while functions[..later].contains(&functions[later]) {
                    functions[later].character.radial += 1;
                }
            }
            Ok(Reading {
                source,
                order,
                functions,
            })
        };
        orders.into_iter().map(reading).collect()
    }

    /// Localisation can leave like functions that the group permutes, whatever they were projected from.
    fn at_centres(&self, places: &[[f64; 3]]) -> Vec<Reading> {
        let reading = |order: Option<SpinOrder>| {
            let spin = |at: usize| {
                order.map(|order| {
                    if order == SpinOrder::Blocks {
                        2 * at / places.len()
                    } else {
                        at % 2
                    }
                })
            };
            let function = |(at, &site)| Projection {
                site,
                character: Character {
                    spin: spin(at),
                    ..Character::named("s")
                },
            };
            Reading {
                source: "s functions at the centres",
                order,
                functions: places.iter().enumerate().map(function).collect(),
            }
        };
        let spinless = (self.spinor != Some(true)).then_some(None);
        spinless
            .into_iter()
            .chain(
                self.orders()
                    .filter(|_| self.spinor != Some(false))
                    .map(Some),
            )
            .map(reading)
            .collect()
    }

    /// The orbitals of a reading, at the centres where those are known.
    fn frame(&self, model: &Model, functions: &[Projection]) -> Result<Model> {
        /// A hybrid's centre is half a bond from its atom at most, in Å.
        const FARTHEST: f64 = 1.5;
        let vectors = self.structure.lattice.matrix();
        let mut places = Vec::new();
        let mut characters = Vec::new();
        for (orbital, (centre, function)) in model.orbitals.iter().zip(functions).enumerate() {
            let gap = fixed::subtract(&function.site, centre);
            let mut site = function.site;
            let place = match (self.centres, self.gathered) {
                (Centres::Unknown, middle) => {
                    site =
                        middle.map_or(site, |middle| fixed::add(&site, &gathering(&site, &middle)));
                    site
                }
                (Centres::Wrapped, None) => fixed::add(centre, &gap.map(f64::round)),
                _ => {
                    site = fixed::subtract(&site, &gap.map(f64::round));
                    *centre
                }
            };
            let offset = fixed::row_times(&fixed::subtract(&site, &place), &vectors);
            let distance = fixed::norm(&offset);
            ensure!(
                distance <= FARTHEST,
                "the centre of orbital {orbital} is {distance:.2} Å from its projection"
            );
            let site = if distance > OFF_CENTRE / 4.0 {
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
        let mut structure = self.structure.clone();
        match (&structure.moments, functions[0].character.spin) {
            (Some(Moments::Collinear(sizes)), Some(_)) => {
                structure.moments = Some(Moments::Vectors(
                    sizes.iter().map(|&size| [0.0, 0.0, size]).collect(),
                ))
            }
            // One spin channel of a collinear magnet sees opposite moments as different atoms.
            (Some(Moments::Collinear(sizes)), None) => {
                structure
                    .species
                    .iter_mut()
                    .zip(sizes)
                    .for_each(|(species, size)| *species += &format!("({size:+.2})"));
                structure.moments = None;
            }
            _ => {}
        }
        Ok(Model {
            structure: Some(structure),
            characters: Some(characters),
            ..Model::empty(3, model.lattice.clone(), places)
        })
    }

    fn fit(&self, bloch: &Bloch, reading: Reading, is_magnetic: bool) -> Result<Fit> {
        let mut frame = self.frame(bloch.model, &reading.functions)?;
        // The Hamiltonian has the phases of the places that it was read with.
        let basis = |frame: &Model| {
            Basis::of(frame, self.symprec).map(|basis| basis.with_phases_of(bloch.model))
        };
        if is_magnetic && reading.order.is_some() {
            let moments = exchange_fields(bloch.model, &basis(&frame)?)?;
            frame
                .structure
                .iter_mut()
                .for_each(|structure| structure.moments = moments.clone());
        }
        let basis = basis(&frame)?;
        let on_grid = |k: [f64; 3]| {
            self.grid.map_or(k, |grid| {
                [0, 1, 2].map(|axis| (k[axis] * grid[axis] as f64).ceil() / grid[axis] as f64)
            })
        };
        let actions = basis.actions(true)?;
        let mismatch = bloch.mismatch(&basis, &actions, &bloch.generic().map(on_grid))?;
        ensure!(mismatch.is_symmetry(), "{mismatch}");
        Ok(Fit {
            source: reading.source,
            order: reading.order,
            frame,
            actions,
            mismatch,
        })
    }

    /// Gives `model` the orbitals and the crystal of the reading that fits it best.
    pub fn describe(&self, model: &mut Model, context: &Context) -> Result<Description> {
        const MAX_ORBITALS: usize = 2000;
        ensure!(
            model.size() <= MAX_ORBITALS,
            "symmetry is checked for up to {MAX_ORBITALS} orbitals, not {}",
            model.size()
        );
        let bloch = Bloch::of(model);
        let mut faults = Vec::new();
        let mut readings = self
            .projected(model.size())
            .map_err(|why| faults.push(why.to_string()))
            .unwrap_or_default();
        if self.centres != Centres::Unknown && !self.typed {
            readings.extend(self.at_centres(&model.orbitals));
        }
        let is_magnetic = self.structure.moments.is_none() && has_exchange(model);
        let mut fits = Vec::new();
        for reading in readings {
            context.check_cancelled()?;
            let name = format!(
                "{}{}",
                reading.source,
                reading.order.map_or(String::new(), |order| format!(
                    " and {} spins",
                    order.word()
                ))
            );
            match self.fit(&bloch, reading, is_magnetic) {
                Ok(fit) => fits.push(fit),
                Err(why) if why.to_string().contains("are alike") => {}
                Err(why) => faults.push(format!("with {name}, {why}")),
            }
        }
        // The first reading stands unless another is clearly better.
        let is_better = |fit: &Fit, best: &Fit| {
            (fit.actions.len(), best.mismatch.share)
                > (best.actions.len(), 2.0 * fit.mismatch.share + 1e-6)
        };
        let best = fits
            .into_iter()
            .reduce(|best, fit| if is_better(&fit, &best) { fit } else { best })
            .ok_or_else(|| {
                Error::new(format!(
                    "the projections do not give the model its crystal's symmetry: {}",
                    faults.join("; ")
                ))
            })?;
        let asymmetry = bloch.asymmetry(&best.actions)?;
        let structure = best.frame.structure.as_ref().unwrap_or(self.structure);
        let group = search::symmetry(structure, self.symprec)?.name();
        if is_magnetic && best.order.is_some() && structure.moments.is_some() {
            context.warn(format!(
                "the model breaks time reversal, and the structure has no moments; its exchange fields give {group}"
            ));
        }
        if best.source != "the projections"
            && self
                .projections
                .as_ref()
                .is_ok_and(|listed| !listed.is_empty())
        {
            context.warn("localisation has moved the functions off their projections; they are read as s functions at their centres");
        }
        (model.orbitals, model.characters, model.structure) = (
            best.frame.orbitals,
            best.frame.characters,
            best.frame.structure,
        );
        Ok(Description {
            group,
            orbitals: best.source,
            spin_order: best.order,
            asymmetry,
        })
    }
}

/// Whether some orbital's two spins differ on site, however they are listed. Spin–orbit coupling alone leaves them alike.
fn has_exchange(model: &Model) -> bool {
    /// Localisation leaves less than this in a model with time reversal, in eV.
    const NOISE: f64 = 0.05;
    let half = model.size() / 2;
    [(2, 1), (1, half)].into_iter().all(|(stride, partner)| {
        let is_pair = |from: usize, to: usize| to == from + partner && from.is_multiple_of(stride);
        (0..half).any(|at| {
            (model.onsite[at * stride] - model.onsite[at * stride + partner]).abs() > 2.0 * NOISE
        }) || model.hoppings.iter().any(|term| {
            term.cell == [0; 3] && is_pair(term.from, term.to) && term.amplitude.norm() > NOISE
        })
    })
}

/// A moment for each atom, against the exchange field in its onsite block and made symmetric.
fn exchange_fields(model: &Model, basis: &Basis) -> Result<Option<Moments>> {
    /// Fields that differ by less than this share of the largest are equal.
    const EQUAL: f64 = 0.05;
    /// A weaker field is none, in eV.
    const WEAKEST: f64 = 0.01;
    let blocks = basis.blocks(model);
    let field = |site: usize| {
        let own = blocks.get(&seitz_symmetry::Neighbour {
            from: site,
            to: site,
            cell: [0; 3],
        });
        basis
            .spin_on(site)
            .map(|pauli| own.map_or(0.0, |own| -pauli.inner(own).re / own.rows as f64))
    };
    let fields = (0..basis.structure.species.len()).map(field).collect_vec();
    let slack = EQUAL * fields.iter().map(fixed::norm).fold(0.0, f64::max);
    let mut sums = vec![[0.0; 3]; fields.len()];
    let mut kept = 0.0;
    for action in basis.actions(true)? {
        let Ok(images) = basis.images(&action) else {
            continue;
        };
        let moved = images
            .iter()
            .zip(&fields)
            .map(|(image, field)| (image.site, action.on_moment(field)))
            .collect_vec();
        if moved
            .iter()
            .all(|(atom, field)| fixed::norm(&fixed::subtract(field, &fields[*atom])) <= slack)
        {
            moved
                .iter()
                .for_each(|(atom, field)| sums[*atom] = fixed::add(&sums[*atom], field));
            kept += 1.0;
        }
    }
    Ok((slack > EQUAL * WEAKEST).then(|| {
        Moments::Vectors(
            sums.iter()
                .map(|sum| sum.map(|x| x / kept * EQUAL / slack))
                .collect(),
        )
    }))
}
