//! The spectrum at the face of a half-infinite crystal, A(k, E) = −Im Tr G(k, E + iη) / π.

use crate::model::operators::{Operator, System};
use crate::model::{MAX_NUMBERS, Model, as_floats};
use crate::solve::tasks::{part_count, run_tasks};
use crate::surface::cut::Cut;
use crate::surface::decimation::Slabs;
use crate::surface::green::{Chain, Greens};
use crate::surface::reversal::earlier_opposites;
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Context, Error, ErrorKind, Result, choice, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::resolvent::ResolventIntegral;
use std::cell::LazyCell;
use std::f64::consts::PI;

choice! {
    /// The crystal fills the cells n ≥ 0 along the normal, or the cells n ≤ 0.
    pub enum Side { Bottom = "bottom", Top = "top" }
}

/// A surface spectrum to compute.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The face.
    pub cut: Cut,
    /// Which half of the crystal stays.
    pub side: Side,
    /// Where the layers are parted, as a share of their spacing; by default each keeps the orbitals
    /// of its own cells.
    pub termination: Option<f64>,
    /// Fractional, dual to the vectors of the face. The edge of a sheet needs only the component along it.
    pub kpoints: Array<f64, 2>,
    /// The energies E.
    pub energies: Vec<f64>,
    /// Their imaginary part η.
    pub broadening: f64,
    /// How far an atom may be from its image, in Å.
    pub symprec: f64,
}

/// −Im Tr G / π on one layer, by k and energy.
#[derive(Clone, Debug)]
pub struct Spectra {
    /// On the outermost layer.
    pub surface: Array<f64, 2>,
    /// On a layer of the whole crystal.
    pub bulk: Array<f64, 2>,
    /// With σx, σy and σz in the trace, if the spins are known.
    pub spin: Option<[Array<f64, 2>; 3]>,
}

/// The spectra at one k and one energy.
#[derive(Clone, Copy)]
struct Weights {
    surface: f64,
    bulk: f64,
    spin: [f64; 3],
}

impl Weights {
    fn into_numbers(self) -> [f64; 5] {
        let [x, y, z] = self.spin;
        [self.surface, self.bulk, x, y, z]
    }

    fn from_numbers([surface, bulk, spin @ ..]: [f64; 5]) -> Self {
        Self {
            surface,
            bulk,
            spin,
        }
    }
}

/// The weights at all points, from the rows of those that were `solved` and what the others are `opposites` of.
fn with_opposites(
    solved: &[Weights],
    opposites: &[Option<usize>],
    energies: usize,
) -> Vec<Weights> {
    let mut rows = solved.chunks(energies);
    let mut all: Vec<Weights> = Vec::new();
    for opposite in opposites {
        let first = all.len();
        match opposite {
            None => all.extend(rows.next().expect("each was solved")),
            Some(point) => {
                all.extend_from_within(point * energies..(point + 1) * energies);
                for weights in &mut all[first..] {
                    weights.spin = weights.spin.map(|component| -component);
                }
            }
        }
    }
    all
}

/// A crystal as a chain of layers, for each k of the face.
struct Layers<'a> {
    system: System<'a>,
    /// The vectors of the [`Cut`].
    vectors: Matrix<i64>,
    /// H / `scale`, with the k across the layers as its last variable.
    series: Series,
    scale: f64,
    /// How many layers the hoppings reach.
    reach: usize,
    /// At the edge of a sheet, which of the vectors lies along it.
    edge_axis: Option<usize>,
}

impl Layers<'_> {
    fn size(&self) -> usize {
        self.system.model().size()
    }

    /// The most energies whose integrals one task holds.
    fn most_energies(&self) -> usize {
        /// In numbers: 16 MB.
        const HELD: usize = 1 << 21;
        (HELD / ResolventIntegral::numbers_per_energy(self.size(), self.reach)).max(1)
    }

    /// How many intervals of k cost one of so many `energies` as much as decimation would; `None` for slabs so small
    /// that their matrix products are slow, and for a `broadening` so small that decimation is inexact.
    fn budget(&self, energies: usize, broadening: f64) -> Option<usize> {
        const SMALLEST_SLAB: usize = 32;
        /// As a share of the energy scale. At a band's edge, decimation loses digits as its inverse square.
        const LEAST_BROADENING: f64 = 1e-5;
        /// Measured times, as multiples of the cube of the matrices' size.
        const DECIMATION: f64 = 7.0;
        const SOLVING_INTERVAL: f64 = 20.0;
        const ADDING_INTERVAL: f64 = 2.6;
        let sharing = energies.min(self.most_energies()) as f64;
        let interval = ADDING_INTERVAL + SOLVING_INTERVAL / sharing;
        let decimation = DECIMATION * (self.reach as f64).powi(3);
        let may_decimate = self.reach * self.size() >= SMALLEST_SLAB
            && broadening >= LEAST_BROADENING * self.scale;
        may_decimate.then_some((decimation / interval) as usize)
    }

    /// Shows `visit` G at one k of the face and each of some `energies`, from the integral over k or, past the
    /// `budget`, from decimation.
    fn each_greens(
        &self,
        k: &[f64; 3],
        energies: &[Complex64],
        onward: i64,
        budget: Option<usize>,
        context: &Context,
        visit: &mut dyn FnMut(Greens),
    ) -> Result<()> {
        let series = self.series.at(0, k[0]).at(1, k[1]);
        let slabs = LazyCell::new(|| Slabs::new(&series, self.size(), self.reach, onward));
        let chain = Chain::new(
            series.clone(),
            self.size(),
            self.reach,
            energies.into(),
            budget,
            context,
        )?;
        for (number, &z) in energies.iter().enumerate() {
            context.check_cancelled()?;
            if let Some(greens) = chain.greens(number, onward) {
                visit(greens);
            } else if let Some(greens) = slabs.greens(z, context)? {
                visit(greens);
            } else {
                self.each_greens(k, &[z], onward, None, context, visit)?;
            }
        }
        Ok(())
    }

    /// The Pauli matrices at a k of the face, if the spins are known. Like the series, they have the
    /// phases of the cells alone.
    fn paulis(&self, k: &[f64; 3]) -> Option<Vec<CMatrix>> {
        let own_k = fixed::times_column(&fixed::inverse(&self.vectors).map(as_floats), k);
        let phases = self.system.model().orbital_phases(&own_k);
        let pauli = |axis: usize| {
            let matrix = self.system.matrix(Operator::Spin(axis), &own_k)?;
            Some(CMatrix::from_fn(matrix.rows, matrix.rows, |i, j| {
                phases[i] * matrix[(i, j)] * phases[j].conj()
            }))
        };
        (0..3).map(pauli).collect()
    }
}

/// Moves each orbital into the layer that begins at the height `parting` along the last vector.
fn part_layers(model: &mut Model, parting: f64) {
    /// An orbital this close below the parting counts as on it.
    const ON_PLANE: f64 = 1e-4;
    let normal = model.dimension - 1;
    let mut layers = Vec::new();
    for place in &mut model.orbitals {
        let layer = (place[normal] - parting + ON_PLANE).floor();
        place[normal] -= layer;
        layers.push(layer as i64);
    }
    for term in &mut model.hoppings {
        term.cell[normal] += layers[term.to] - layers[term.from];
    }
}

/// The model with its spin operator, if its characters can be read and name spins.
fn with_known_spin<'a>(model: &'a Model, symprec: f64, context: &Context) -> Result<System<'a>> {
    let system = System::of(model, None);
    if let Err(why) = model.parsed_characters() {
        context.warn(format!(
            "there is no spin texture, since the orbitals are not known: {why}"
        ));
        return Ok(system);
    }
    system.with_spin(symprec).at("model")
}

impl Surface {
    /// The spectra of a model, at each point and energy.
    pub fn spectra(&self, model: &Model, context: &Context) -> Result<Spectra> {
        /// One k and one energy take about as long as solving so many matrices.
        const MATRICES_PER_PAIR: usize = 50;
        self.check(model)?;
        let layers = self.layers(model, context)?;
        let all = self.kpoints.rows().collect_vec();
        let opposites = earlier_opposites(model, &all, self.symprec)?;
        let points = opposites
            .iter()
            .positions(Option::is_none)
            .map(|number| all[number])
            .collect_vec();
        let pairs = points.len() * self.energies.len();
        let parts = part_count(pairs * MATRICES_PER_PAIR, model.size()).min(points.len());
        let mut weights = Vec::new();
        context.in_parts(
            parts,
            |part| {
                let own = part * points.len() / parts..(part + 1) * points.len() / parts;
                self.part(&layers, &points[own], context)
            },
            |numbers| {
                weights.extend(
                    numbers
                        .as_chunks()
                        .0
                        .iter()
                        .copied()
                        .map(Weights::from_numbers),
                )
            },
        )?;
        let weights = with_opposites(&weights, &opposites, self.energies.len());
        let shape = [all.len(), self.energies.len()];
        let table =
            |read: &dyn Fn(&Weights) -> f64| Array::new(shape, weights.iter().map(read).collect());
        let spin = |axis: usize| table(&|weights| weights.spin[axis]);
        Ok(Spectra {
            surface: table(&|weights| weights.surface),
            bulk: table(&|weights| weights.bulk),
            spin: layers
                .system
                .has(Operator::Spin(0))
                .then(|| [0, 1, 2].map(spin)),
        })
    }

    /// The numbers of the [`Weights`] at some of the points, by point and energy.
    fn part(&self, layers: &Layers, points: &[&[f64]], context: &Context) -> Result<Vec<f64>> {
        let per_task = self.energies_per_task(layers, points.len(), context);
        let tasks = iproduct!(points, self.energies.chunks(per_task));
        let weights = run_tasks(tasks.collect(), context, |(k, energies)| {
            self.weights(layers, k, energies, context)
        })?;
        Ok(weights
            .into_iter()
            .flatten()
            .flat_map(Weights::into_numbers)
            .collect())
    }

    /// How many energies share the work at one k. Each gets the same result whichever others are with it.
    fn energies_per_task(&self, layers: &Layers, points: usize, context: &Context) -> usize {
        let count = self.energies.len();
        let for_memory = count.div_ceil(layers.most_energies());
        let for_threads = context.threads().div_ceil(points);
        count.div_ceil(for_memory.max(for_threads))
    }

    /// Refuses points, energies or a termination that do not fit the model.
    fn check(&self, model: &Model) -> Result<()> {
        const MAX_PAIRS: usize = MAX_NUMBERS / 10;
        let [points, components] = self.kpoints.shape();
        // The end of a chain has no k, but a table needs a column.
        let expected = (model.dimension - 1).max(1);
        let is_along_edge = components == 1 && self.cut.edge_axis(model)?.is_some();
        ensure!(
            points > 0 && (components == expected || is_along_edge),
            "a point of the face has {expected} components, but `kpoints` has the shape [{points}, {components}]"
        );
        ensure!(
            (1..=MAX_PAIRS).contains(&points.saturating_mul(self.energies.len())),
            "give from 1 to {MAX_PAIRS} pairs of a point and an energy"
        );
        if let Some(parting) = self.termination {
            ensure!(
                (-1.0..=1.0).contains(&parting),
                "`termination` is a share of the layers' spacing, from −1 to 1"
            );
            ensure!(
                model.orbitals.iter().any(|place| *place != [0.0; 3]) || model.size() == 1,
                "`termination` needs the orbitals' places: give `win` or `centres`"
            );
        }
        Ok(())
    }

    /// Puts the model on the vectors of the cut, so that its last axis counts the layers, and makes
    /// its Fourier series.
    fn layers<'a>(&self, model: &'a Model, context: &Context) -> Result<Layers<'a>> {
        const MAX_ORBITALS: usize = 1000;
        /// The most orbitals in as many layers as the hoppings reach.
        const MAX_REMOVED: usize = 6000;
        /// A smaller share of the energy scale is lost in rounding.
        const LEAST_BROADENING: f64 = 1e-9;
        let scale = model.energy_scale();
        let least = LEAST_BROADENING * scale;
        ensure!(
            self.broadening >= least,
            "`broadening` must be at least {least:.0e}"
        );

        let vectors = self.cut.vectors(model)?;
        let mut layered = model.rebased(&vectors)?;
        if let Some(parting) = self.termination {
            part_layers(&mut layered, parting);
        }
        let normal = model.dimension - 1;
        let farthest = layered
            .hoppings
            .iter()
            .map(|term| term.cell[normal].unsigned_abs())
            .max();
        let reach = farthest.unwrap_or(0) as usize;
        let size = model.size();
        ensure!(
            size <= MAX_ORBITALS && reach * size <= MAX_REMOVED,
            "the hoppings reach over {reach} layers of {size} orbitals; the limits are {MAX_ORBITALS} in one and \
            {MAX_REMOVED} in all"
        );
        if !layered.periodic_axes().contains(&normal) {
            let finding = match reach {
                0 => "no hopping crosses this cut, so the spectrum is that of a single layer",
                _ => {
                    "no chain of hoppings leads on through the layers, so the spectrum is that of separate pieces"
                }
            };
            context.warn(format!(
                "{finding}; for the edge of a sheet, cut across one of its own vectors"
            ));
        }

        let mut order = [0, 1, 2];
        order[normal..].rotate_left(1);
        let Some(series) = layered.series(&order, scale, 2 * MAX_NUMBERS) else {
            return Err(Error::of(ErrorKind::Limit, "the model is too large"));
        };
        let system = with_known_spin(model, self.symprec, context)?;
        Ok(Layers {
            system,
            vectors,
            series,
            scale,
            reach,
            edge_axis: self.cut.edge_axis(model)?,
        })
    }

    /// The spectra at one k of the face, for some energies.
    fn weights(
        &self,
        layers: &Layers,
        k: &[f64],
        energies: &[f64],
        context: &Context,
    ) -> Result<Vec<Weights>> {
        let model = layers.system.model();
        let k: [f64; 3] = match (k, layers.edge_axis) {
            (&[along], Some(axis)) => fixed::identity()[axis].map(|unit: f64| unit * along),
            _ => fixed::padded_vector(&k[..model.dimension - 1]),
        };
        let complex = |&energy: &f64| Complex64::new(energy, self.broadening) / layers.scale;
        let energies = energies.iter().map(complex).collect_vec();
        let paulis = layers.paulis(&k).unwrap_or_default();
        let onward = if self.side == Side::Bottom { 1 } else { -1 };
        let weight = |trace: Complex64| -trace.im / PI / layers.scale;
        let mut all = Vec::new();
        let budget = layers.budget(self.energies.len(), self.broadening);
        layers.each_greens(&k, &energies, onward, budget, context, &mut |greens| {
            let mut spin = [0.0; 3];
            for (spin, pauli) in spin.iter_mut().zip(&paulis) {
                *spin = weight(pauli.inner(&greens.surface));
            }
            all.push(Weights {
                surface: weight(greens.surface.trace()),
                bulk: weight(greens.bulk.trace()),
                spin,
            });
        })?;
        Ok(all)
    }
}
