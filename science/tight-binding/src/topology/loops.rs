//! The Berry phase of a closed loop of k, γ = −arg det W, for the Wilson loop W = Π ⟨u(k)|u(k′)⟩.
//!
//! A position operator adds the orbitals' own connection: each overlap is then ⟨u|1 − i A·Δk|u′⟩.
//! Steps are halved until the states at their ends are alike, and then all of them until γ settles.

use crate::model::operators::{Operator, System};
use crate::model::phase;
use crate::model::plane::{KPlane, check_near_gamma};
use crate::solve::bloch::Bloch;
use crate::solve::dense::nearest_unitary;
use crate::solve::tasks::run_tasks;
use crate::topology::gap::{Gap, boundaries, check_open};
use crate::topology::wilson::{POINTS_PER_WAVE, in_first_turn, link, turns_of};
use itertools::Itertools;
use seitz_base::{At, Context, Error, ErrorKind, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use std::f64::consts::TAU;

/// The phase is refined until it changes by less than this, in radians.
const SETTLED: f64 = 3e-6;
/// A phase that changes by more than this when the steps run out is refused.
const ROUGH: f64 = 1e-2;
/// The most steps along a loop.
const MAX_STEPS: usize = 1 << 20;
/// No loop starts with fewer steps than this, nor any whole reciprocal vector.
const LEAST_STEPS: usize = 32;

/// A closed curve of k.
#[derive(Clone, Debug)]
pub struct Loop(Shape);

#[derive(Clone, Debug)]
enum Shape {
    /// Straight lines between corners. The last is the first, or a copy of it in another zone.
    Polygon(Vec<[f64; 3]>),
    /// Anticlockwise about a plane's normal, with its radius in 1/Å.
    Circle(KPlane, f64),
}

/// What a set of bands picks up on its way round a loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BerryPhase {
    /// ∮A·dk, in [0, 2π).
    pub total: f64,
    /// The phases of the Wilson loop's eigenstates, ascending in [0, 2π). They add up to `total`.
    pub each: Vec<f64>,
    /// How much `total` changed when the steps were last halved.
    pub error: f64,
    /// How many steps it took.
    pub steps: usize,
    /// The least gap to the other bands that was met; infinite if there are none.
    pub gap: f64,
}

impl Loop {
    /// Straight lines through fractional `corners`. Unless the last is the first, or a copy of it in another
    /// zone, one more leads back to the first.
    pub fn through(mut corners: Vec<[f64; 3]>) -> Result<Self> {
        /// Points typed to six decimals are this far from what was meant.
        const SAME: f64 = 2e-6;
        corners.iter().try_for_each(check_near_gamma)?;
        let [first, .., last] = corners[..] else {
            return Err(Error::new("a loop needs at least two points"));
        };
        let whole_way = fixed::subtract(&last, &first);
        let mut closing = whole_way.map(f64::round);
        if fixed::norm(&fixed::subtract(&whole_way, &closing)) < SAME {
            corners.pop();
        } else {
            closing = [0.0; 3];
        }
        let offsets = corners.iter().map(|corner| fixed::subtract(corner, &first));
        let by_length = |a: &[f64; 3], b: &[f64; 3]| fixed::norm(a).total_cmp(&fixed::norm(b));
        let longest = offsets.clone().max_by(by_length).unwrap_or_default();
        let mut areas = offsets.map(|offset| fixed::norm(&fixed::cross(&offset, &longest)));
        ensure!(
            closing != [0.0; 3] || areas.any(|area| area > SAME * fixed::dot(&longest, &longest)),
            "the points lie on one line, so the way back undoes the way there; a loop across the zone ends at its \
            first point plus a reciprocal vector, as in [[0, 0], [1, 0]]"
        );
        corners.push(fixed::add(&first, &closing));
        Ok(Self(Shape::Polygon(corners)))
    }

    /// A circle around the centre of a plane, anticlockwise about its normal. The radius is in 1/Å.
    #[doc(hidden)]
    pub fn circle(plane: KPlane, radius: f64) -> Result<Self> {
        ensure!(
            (1e-9..1e3).contains(&radius),
            "`radius` must be from 1e-9 to 1000"
        );
        Ok(Self(Shape::Circle(plane, radius)))
    }

    /// The point at a parameter, which grows by 1 along each side, or round the whole circle.
    fn point(&self, parameter: f64) -> [f64; 3] {
        match &self.0 {
            Shape::Polygon(corners) => {
                let side = (parameter as usize).min(corners.len() - 2);
                let step = fixed::subtract(&corners[side + 1], &corners[side]);
                fixed::add(&corners[side], &step.map(|x| x * (parameter - side as f64)))
            }
            Shape::Circle(plane, radius) => {
                let (sine, cosine) = (TAU * parameter.fract()).sin_cos();
                plane.point([radius * cosine, radius * sine])
            }
        }
    }

    /// The parameters of the first steps, with both ends, for a model with so many `waves` along each axis.
    fn first_stops(&self, waves: [usize; 3]) -> Vec<f64> {
        // How far each side goes along each axis, at most.
        let extents: Vec<[f64; 3]> = match &self.0 {
            Shape::Polygon(corners) => {
                let sides = corners.iter().tuple_windows();
                sides
                    .map(|(a, b)| fixed::subtract(a, b).map(f64::abs))
                    .collect()
            }
            Shape::Circle(plane, _) => {
                let [a, b] =
                    [0.0, 0.25].map(|turn| fixed::subtract(&self.point(turn), &plane.centre));
                vec![[0, 1, 2].map(|axis| TAU * a[axis].hypot(b[axis]))]
            }
        };
        let mut stops = vec![0.0];
        for (side, extent) in extents.iter().enumerate() {
            let share = fixed::norm(extent).max(1.0 / extents.len() as f64);
            let for_waves =
                fixed::dot(extent, &waves.map(|count| (POINTS_PER_WAVE * count) as f64));
            let steps =
                ((LEAST_STEPS as f64 * share).max(for_waves).ceil() as usize).min(MAX_STEPS);
            stops.extend((1..=steps).map(|step| side as f64 + step as f64 / steps as f64));
            if stops.len() > MAX_STEPS {
                break;
            }
        }
        stops
    }
}

/// The states at one point of a loop.
struct Stop {
    parameter: f64,
    k: [f64; 3],
    states: CMatrix,
    gap: f64,
}

/// The transport along a part of the loop.
struct Passage {
    product: CMatrix,
    /// The parameter at the end of each of its steps.
    ends: Vec<f64>,
    gap: f64,
}

/// Some bands, and the loop that they are carried round.
struct Carrier<'a> {
    bloch: Bloch<'a>,
    bands: Vec<usize>,
    curve: &'a Loop,
    /// The components of A, if there is a position operator.
    connection: Vec<Bloch<'a>>,
    /// The reciprocal vectors, with 2π included.
    reciprocal: fixed::Matrix<f64>,
}

impl Carrier<'_> {
    /// The states at a parameter. It fails if they touch others there.
    fn stop(&self, parameter: f64) -> Result<Stop> {
        let k = self.curve.point(parameter);
        let solved = self.bloch.solve(&k)?;
        let mut gap = f64::INFINITY;
        for upper in boundaries(&self.bands, solved.values.len()) {
            let own = Gap::below(upper, &solved.values, k);
            check_open(&self.bloch, own)?;
            gap = gap.min(own.size);
        }
        Ok(Stop {
            parameter,
            k,
            states: solved.vectors.select_columns(&self.bands),
            gap,
        })
    }

    /// ⟨u|1 − i A·Δk|u′⟩ between two stops, with A taken halfway.
    fn overlap(&self, from: &Stop, to: &Stop) -> Result<CMatrix> {
        let step = fixed::row_times(&fixed::subtract(&to.k, &from.k), &self.reciprocal);
        let halfway = fixed::add(&from.k, &to.k).map(|x| x / 2.0);
        let mut carried = to.states.clone();
        for (component, length) in self.connection.iter().zip(step) {
            carried.add_scaled(
                -Complex64::I * length,
                &(&component.at(&halfway)? * &to.states),
            );
        }
        Ok(&from.states.adjoint() * &carried)
    }

    /// Carries the states from `start` through the `later` parameters, and halves each step over which
    /// they change much. The last stop is `end`.
    fn carry(&self, start: &Stop, later: &[f64], end: &Stop) -> Result<Passage> {
        /// Two sets of states with this overlap differ by about a quarter of a radian.
        const ALIKE: f64 = 0.97;
        let mut passage = Passage {
            product: CMatrix::identity(self.bands.len()),
            ends: Vec::new(),
            gap: start.gap,
        };
        let mut pending = later.iter().rev().copied().collect_vec();
        let mut reached: Option<Stop> = None;
        while let Some(&parameter) = pending.last() {
            let here = reached.as_ref().unwrap_or(start);
            let fresh = (pending.len() > 1)
                .then(|| self.stop(parameter))
                .transpose()?;
            let next = fresh.as_ref().unwrap_or(end);
            let halfway = (here.parameter + parameter) / 2.0;
            // Across a touching no step is short enough, and a stop then comes close enough to refuse it.
            if link(&here.states, &next.states).norm() < ALIKE {
                if halfway <= here.parameter || halfway >= parameter {
                    return Err(unsettled());
                }
                pending.push(halfway);
                continue;
            }
            passage.product = &passage.product * &self.overlap(here, next)?;
            passage.gap = passage.gap.min(next.gap);
            passage.ends.push(parameter);
            pending.pop();
            reached = fresh;
        }
        Ok(passage)
    }

    /// The transport round the whole loop, through at least these `parameters`.
    fn round(&self, parameters: &[f64], context: &Context) -> Result<Passage> {
        const STEPS_PER_TASK: usize = 64;
        const MAX_TASKS: usize = 64;
        let length = STEPS_PER_TASK.max(parameters.len().div_ceil(MAX_TASKS));
        let parts = parameters[1..].chunks(length).collect_vec();
        let mut joints = vec![self.stop(parameters[0])?];
        joints.extend(context.map(parts.len(), |part| {
            self.stop(parts[part][parts[part].len() - 1])
        })?);

        // The loop closes with u(k + G) = exp(−2πi G·τ) u(k).
        let minus_g = fixed::subtract(&joints[0].k, &joints[parts.len()].k).map(f64::round);
        let places = &self.bloch.model.orbitals;
        let first = &joints[0].states;
        joints[parts.len()].states = CMatrix::from_fn(first.rows, first.columns, |i, j| {
            first[(i, j)] * phase(&minus_g, places[i])
        });

        let passages = run_tasks((0..parts.len()).collect(), context, |part| {
            self.carry(&joints[part], parts[part], &joints[part + 1])
        })?;
        let mut whole = Passage {
            product: CMatrix::identity(self.bands.len()),
            ends: vec![parameters[0]],
            gap: f64::INFINITY,
        };
        for passage in passages {
            // Finite steps leave a product short of unitary.
            whole.product = &whole.product * &nearest_unitary(&passage.product)?;
            whole.ends.extend(passage.ends);
            whole.gap = whole.gap.min(passage.gap);
        }
        Ok(whole)
    }
}

fn unsettled() -> Error {
    let message = format!("the Berry phase did not settle within the limit of {MAX_STEPS} steps");
    Error::of(ErrorKind::NotConverged, message)
}

impl System<'_> {
    /// The Berry phase of some `bands` round a loop. It fails if they touch others on the way.
    pub fn berry_phase(
        &self,
        bands: &[i64],
        curve: &Loop,
        context: &Context,
    ) -> Result<BerryPhase> {
        let model = self.model();
        let axes = (0..3).filter(|_| self.has_position());
        let components = axes
            .map(|axis| self.as_hamiltonian(Operator::Position(axis)))
            .collect_vec();
        let mut reciprocal = fixed::identity();
        if self.has_position() {
            reciprocal = fixed::padded(&model.lattice()?.reciprocal());
        }
        let carrier = Carrier {
            bloch: Bloch::of(model),
            bands: model.bands(bands).at("bands")?,
            curve,
            connection: components.iter().map(Bloch::of).collect(),
            reciprocal: fixed::map(&reciprocal, |x| TAU * x),
        };

        let mut parameters = curve.first_stops(model.waves_across_zone());
        let mut before = None;
        while parameters.len() <= MAX_STEPS {
            let Passage { product, ends, gap } = carrier.round(&parameters, context)?;
            let determinant = product.determinant();
            let change = before.map_or(f64::INFINITY, |before: Complex64| {
                (determinant / before).arg()
            });
            let is_last = 2 * ends.len() - 1 > MAX_STEPS;
            if is_last && (SETTLED..ROUGH).contains(&change.abs()) {
                context.warn(format!(
                    "at the limit of {MAX_STEPS} steps the phase still changed by {:.0e}",
                    change.abs()
                ));
            }
            if change.abs() < if is_last { ROUGH } else { SETTLED } {
                return Ok(BerryPhase {
                    total: TAU * in_first_turn(-determinant.arg() / TAU),
                    each: turns_of(&product)?
                        .iter()
                        .map(|turns| TAU * turns)
                        .collect(),
                    error: change.abs(),
                    steps: ends.len() - 1,
                    gap,
                });
            }
            before = Some(determinant);
            let middles = ends.iter().tuple_windows().map(|(a, b)| (a + b) / 2.0);
            parameters = ends.iter().copied().interleave(middles).collect();
        }
        Err(unsettled())
    }
}
