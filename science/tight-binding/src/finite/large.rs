//! Clusters of up to millions of sites, as sparse matrices.

use crate::finite::cluster::{Condition, Shape};
use crate::model::{Hopping, MAX_ENERGY, Model, as_floats, phase};
use crate::solve::large::nearest_levels;
use crate::solve::tasks::{ranges, run_tasks};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Context, Either, Result, ensure};
use seitz_math::eigen::nearest::Nearest;
use seitz_math::eigen::sparse::{Sparse, Strip};
use seitz_math::rows::Rows;
use seitz_math::{Complex64, fixed};
use std::ops::Range;

/// About how many rows make one task.
pub const STRIP_ROWS: usize = 4096;

/// A cluster's Hamiltonian.
pub struct LargeCluster {
    pub(crate) matrix: Sparse,
    /// The orbitals of one cell.
    pub(crate) orbitals: usize,
    pub(crate) seed: u64,
}

/// What random numbers are drawn for.
pub enum Stream {
    Disorder,
    Vectors,
}

/// The random numbers of one `part` of the work, which do not depend on when it is done.
pub fn random_numbers(seed: u64, stream: Stream, part: usize) -> fastrand::Rng {
    let mix = |seed: u64, number: u64| fastrand::Rng::with_seed(seed).u64(..) ^ number;
    fastrand::Rng::with_seed(mix(mix(seed, stream as u64), part as u64)).fork()
}

/// Where a lattice vector leads from one cell of the cluster.
#[derive(Clone, Copy)]
struct Arrival {
    /// The number of the cell.
    cell: usize,
    /// The phase that it takes on across the boundary.
    phase: Complex64,
}

/// What the rows of a cluster's matrix are built from.
struct Builder<'a> {
    model: &'a Model,
    shape: Shape,
    /// The distinct lattice vectors of the hoppings.
    vectors: Vec<[i64; 3]>,
    /// The hoppings from each orbital, each with the place of its vector in `vectors`.
    hoppings: Vec<Vec<(usize, Hopping)>>,
}

impl<'a> Builder<'a> {
    /// Sorts the hoppings, in both directions, by the orbital that they start from.
    fn new(model: &'a Model, shape: Shape) -> Self {
        let vectors = model.terms().map(|term| term.cell).unique().collect_vec();
        let place_of: FxHashMap<_, _> = vectors.iter().copied().zip(0..).collect();
        let mut hoppings = vec![Vec::new(); model.size()];
        for term in model
            .hoppings
            .iter()
            .flat_map(|term| [*term, term.conjugate()])
        {
            hoppings[term.from].push((place_of[&term.cell], term));
        }
        Self {
            model,
            shape,
            vectors,
            hoppings,
        }
    }

    /// Where `vector` leads from `cell`; `None` if that is across an open side.
    fn arrival(&self, cell: &[i64; 3], vector: &[i64; 3]) -> Result<Option<Arrival>> {
        let Shape {
            supercell,
            twist,
            open,
        } = &self.shape;
        let (inside, wrap) = supercell.fold(fixed::add(cell, vector))?;
        if (0..3).any(|row| open[row] && wrap[row] != 0) {
            return Ok(None);
        }
        Ok(Some(Arrival {
            cell: supercell.number(supercell.boxed(inside)),
            phase: boundary_phase(twist, wrap),
        }))
    }

    /// The rows of some `cells`, with each onsite energy moved by up to half of `disorder`.
    fn strip(&self, cells: Range<usize>, disorder: f64, seed: u64) -> Result<Strip> {
        let supercell = &self.shape.supercell;
        let orbitals = self.model.size();
        let column = |cell: usize, orbital: usize| (cell * orbitals + orbital) as u32;
        let mut strip = Strip::new(cells.start * orbitals);
        let mut random = random_numbers(seed, Stream::Disorder, cells.start);
        let mut row = Vec::new();
        for number in cells {
            let (cell, _) = supercell.fold(supercell.cell(number))?;
            let arrivals: Vec<_> = self
                .vectors
                .iter()
                .map(|vector| self.arrival(&cell, vector))
                .try_collect()?;
            for (orbital, hoppings) in self.hoppings.iter().enumerate() {
                let energy = self.model.onsite[orbital] + disorder * (random.f64() - 0.5);
                row.push((column(number, orbital), energy.into()));
                for (vector, term) in hoppings {
                    if let Some(arrival) = arrivals[*vector] {
                        row.push((
                            column(arrival.cell, term.to),
                            term.amplitude * arrival.phase,
                        ));
                    }
                }
                strip.push(row.drain(..));
            }
        }
        Ok(strip)
    }
}

/// The phase of a hopping into the copy `wrap` of the cluster. An antiperiodic one is exactly −1,
/// which keeps a real matrix real.
fn boundary_phase(twist: &[f64; 3], wrap: [i64; 3]) -> Complex64 {
    if wrap == [0; 3] {
        return Complex64::ONE;
    }
    let factor = phase(twist, as_floats(wrap));
    if factor.im.abs() < f64::EPSILON {
        factor.re.into()
    } else {
        factor
    }
}

impl LargeCluster {
    /// The cluster of [`Model::cluster`], with each onsite energy moved at random by up to half of
    /// `disorder`.
    pub fn new(
        model: &Model,
        supercell: &Rows<i64>,
        boundary: Either<Condition, Vec<Condition>>,
        (disorder, seed): (f64, u64),
        context: &Context,
    ) -> Result<Self> {
        /// 4 GB.
        const MAX_ELEMENTS: usize = 200_000_000;
        let shape = Shape::new(model, supercell, boundary)?;
        let cells = shape.supercell.size();
        ensure!(
            (0.0..=MAX_ENERGY).contains(&disorder),
            "`disorder` is a width, so it must be from 0 to {MAX_ENERGY:e}"
        );
        ensure!(
            cells * model.terms().count() <= MAX_ELEMENTS,
            "the cluster has more than the limit of {MAX_ELEMENTS} matrix elements"
        );
        let builder = Builder::new(model, shape);
        let tasks = ranges(cells, STRIP_ROWS.div_ceil(model.size()));
        let strips = run_tasks(tasks, context, |cells| builder.strip(cells, disorder, seed))?;
        Ok(Self {
            matrix: Sparse(strips),
            orbitals: model.size(),
            seed,
        })
    }

    /// The number of cells times the number of orbitals.
    pub fn sites(&self) -> usize {
        self.matrix.size()
    }

    /// The `count` levels nearest to an energy.
    pub fn levels_near(&self, energy: f64, count: usize, context: &Context) -> Result<Nearest> {
        const MAX_COUNT: usize = 1000;
        ensure!(
            count <= MAX_COUNT,
            "`count` exceeds the limit of {MAX_COUNT}"
        );
        nearest_levels(&self.matrix, energy, count, context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Boundary;
    use seitz_symmetry::{Sites, Structure};

    const OPEN: Condition = Either::First(Boundary::Open);
    const PERIODIC: Condition = Either::First(Boundary::Periodic);
    const ANTIPERIODIC: Condition = Either::First(Boundary::Antiperiodic);

    fn uniform(lattice: &str) -> Model {
        let sites = Sites {
            structure: Structure::named(lattice).unwrap(),
            symprec: None,
        };
        let mut model = Model::on_sites(Some(&sites), None).unwrap();
        model.add_shells(sites, &[1.0]).unwrap();
        model
    }

    /// A cluster as a sparse matrix, and all its levels.
    fn both(model: &Model, [a, b]: [i64; 2], boundary: [Condition; 2]) -> (LargeCluster, Vec<f64>) {
        let supercell = vec![vec![a, 0], vec![0, b]];
        let boundary = || Either::Second(boundary.to_vec());
        let context = Context::serial();
        let large = LargeCluster::new(model, &supercell, boundary(), (0.0, 0), &context).unwrap();
        (
            large,
            model
                .cluster(&supercell, boundary(), 0.5, &context)
                .unwrap()
                .energies,
        )
    }

    #[test]
    fn the_nearest_levels_are_those_of_the_whole_spectrum() {
        let complex =
            crate::solve::levels::tests::random_model(2, 2, &mut fastrand::Rng::with_seed(2));
        // Zero modes that outnumber the block; pairs ±E; edge states; a flat band; a twist; an energy past the bands.
        let cases = [
            (
                uniform("square"),
                [20, 20],
                [OPEN; 2],
                [(0.0, 5), (0.0, 23), (0.37, 9), (-9.0, 4)],
            ),
            (
                uniform("honeycomb"),
                [18, 15],
                [OPEN; 2],
                [(0.0, 1), (0.0, 31), (1.0, 6), (0.01, 12)],
            ),
            (
                uniform("kagome"),
                [12, 12],
                [ANTIPERIODIC; 2],
                [(2.0, 7), (-1.0, 3), (1.9, 9), (0.0, 20)],
            ),
            (
                complex,
                [17, 13],
                [OPEN, Either::Second(0.3)],
                [(0.0, 8), (0.5, 1), (-1.0, 15), (9.0, 2)],
            ),
        ];
        for (model, sides, boundary, wanted) in cases {
            let (large, all) = both(&model, sides, boundary);
            for (energy, count) in wanted {
                let found = large
                    .levels_near(energy, count, &Context::serial())
                    .unwrap();
                let distances = |levels: &[f64]| {
                    levels
                        .iter()
                        .map(|level| (level - energy).abs())
                        .sorted_by(f64::total_cmp)
                };
                let near = |a: f64, b: f64| (a - b).abs() <= found.residual + 1e-12;
                assert!(found.values.len() == count && found.residual < 1e-5);
                assert!(
                    distances(&found.values)
                        .zip(distances(&all))
                        .all(|(a, b)| near(a, b)),
                    "{sides:?} at {energy}: {found:?}"
                );
                assert!(
                    found
                        .values
                        .iter()
                        .all(|&value| all.iter().any(|&level| near(value, level)))
                );
            }
        }
    }

    #[test]
    fn edge_states_closer_than_rounding_are_found() {
        let supercell = vec![vec![70, 0], vec![0, 70]];
        let context = Context::serial();
        let flake = LargeCluster::new(
            &uniform("honeycomb"),
            &supercell,
            Either::First(OPEN),
            (0.0, 0),
            &context,
        )
        .unwrap();
        assert!(
            flake
                .levels_near(0.0, 10, &context)
                .unwrap()
                .values
                .iter()
                .all(|level| level.abs() < 1e-6)
        );
    }

    #[test]
    fn the_density_counts_the_levels() {
        let (large, all) = both(&uniform("honeycomb"), [50, 45], [PERIODIC; 2]);
        let found = large
            .density(150, Some(16), None, &Context::serial())
            .unwrap();
        let area = found.dos.iter().sum::<f64>() * (found.energies[1] - found.energies[0]);
        assert!(
            (area - 2.0).abs() < 0.01 && found.dos.iter().all(|dos| *dos >= 0.0),
            "{area}"
        );
        for (energy, integrated) in found.energies.iter().zip(found.integrated) {
            assert!(
                (integrated
                    - 2.0 * all.partition_point(|level| level < energy) as f64 / all.len() as f64)
                    .abs()
                    < 0.03
            );
        }
    }

    #[test]
    fn disorder_adds_its_variance() {
        let model = uniform("chain");
        let context = Context::serial();
        let large = LargeCluster::new(
            &model,
            &vec![vec![50_000]],
            Either::First(OPEN),
            (3.0, 7),
            &context,
        )
        .unwrap();
        let second = large
            .moments(
                3,
                1,
                crate::finite::chebyshev::Interval {
                    centre: 0.0,
                    radius: 4.0,
                },
                &context,
            )
            .unwrap()[2];
        assert!((16.0 * (second + 1.0) / 2.0 - (2.0 + 9.0 / 12.0)).abs() < 0.03);
    }
}
