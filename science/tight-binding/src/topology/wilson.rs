//! Parallel transport of a set of bands: Wilson loops, and the Berry flux of Fukui, Hatsugai and
//! Suzuki (2005).
//!
//! With A = i⟨u|∇u⟩, a closed path's Berry phase is −arg det Π ⟨u(k)|u(k′)⟩. The product itself is
//! the Wilson loop, and its eigenvalues are exp(−2πi x) for the Wannier centres x.

use crate::model::phase;
use crate::solve::bloch::Bloch;
use crate::solve::dense::{among, eigensystem, nearest_unitary};
use crate::solve::eigenstates::Eigenstates;
use crate::solve::kpoints::KPoints;
use crate::solve::tasks::{ranges, run_tasks};
use crate::topology::gap::{Gap, GapSearch, boundaries};
use crate::topology::plane::Plane;
use itertools::Itertools;
use seitz_base::{Context, Error, ErrorKind, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::OnceLock;

/// States that overlap by less may have turned either way between their two points.
const SAFE_OVERLAP: f64 = 0.5;
/// A flux counts modulo 2π, so one near π could be off by a turn.
const SAFE_FLUX: f64 = PI / 3.0;
/// With fewer points on each wave of H(k), the states could turn right round between two.
pub const POINTS_PER_WAVE: usize = 3;
const MAX_REFINED_POINTS: usize = 2_000_000;

/// A Hermitian operator at each k that is +1 on one sector of the states, and −1 on the rest.
pub type Sector<'a> = &'a (dyn Fn(&[f64; 3]) -> CMatrix + Sync);

/// The states of a set of bands throughout the zone.
pub struct Bundle<'a> {
    pub bloch: &'a Bloch<'a>,
    /// For lines along each axis, once it is needed. A Fourier sum along such a line has few terms.
    solvers: [OnceLock<Eigenstates<'a>>; 3],
    pub bands: Vec<usize>,
    /// The upper band of each gap between them and the others.
    pub boundaries: Vec<usize>,
    /// How many periods the fastest strong wave of H(k) has across the zone, along each axis.
    waves: [usize; 3],
    /// Present if only one sector of the bands is wanted.
    pub sector: Option<Sector<'a>>,
}

/// A grid on a plane of k. The loops run along its first axis, side by side along its second.
#[derive(Clone, Copy)]
pub struct PlaneGrid {
    pub origin: [f64; 3],
    pub axes: [usize; 2],
    pub divisions: [usize; 2],
}

/// On which lines of a plane the Wannier centres are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Centres {
    OnEveryLine,
    /// On the two that time reversal keeps, which are all that Z₂ needs.
    OnEdges,
}

/// The states along one closed line of k. The last are the first, moved by a reciprocal vector.
struct Line {
    states: Vec<CMatrix>,
    /// ⟨u|u′⟩ from each point to the next, and its [`link`].
    overlaps: Vec<CMatrix>,
    links: Vec<Complex64>,
    /// Its smallest gap at each boundary of the bands.
    narrowest: Vec<Gap>,
}

/// The plaquettes between one line and the next.
struct Strip {
    /// The Wannier centres of the first line, if they are wanted. A failure matters only on the final grid.
    centres: Result<Vec<f64>>,
    flux: f64,
    /// Whether no plaquette's flux is in doubt.
    is_smooth: bool,
    narrowest: Vec<Gap>,
}

/// The x of a unitary matrix's eigenvalues exp(−2πi x), ascending in [0, 1).
pub fn turns_of(unitary: &CMatrix) -> Result<Vec<f64>> {
    // e^i U + h.c. is Hermitian and has U's eigenvectors. The irrational angle keeps apart the
    // pairs ±x that symmetry brings.
    let mut hermitian = unitary.scaled(Complex64::cis(1.0));
    hermitian.add_scaled(Complex64::ONE, &hermitian.adjoint());
    let diagonal = among(unitary, &eigensystem(&hermitian)?.vectors);
    let turns = (0..unitary.rows).map(|i| in_first_turn(-diagonal[(i, i)].arg() / TAU));
    Ok(turns.sorted_by(f64::total_cmp).collect())
}

/// Modulo 1, with what rounding left just below 1 as 0.
pub fn in_first_turn(turns: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    (turns - (turns + ROUNDING).floor()).max(0.0)
}

/// det ⟨from|to⟩ of two sets of states; 0 if they differ in number.
pub fn link(from: &CMatrix, to: &CMatrix) -> Complex64 {
    link_of(&(&from.adjoint() * to))
}

/// The same, from the matrix ⟨from|to⟩.
fn link_of(overlap: &CMatrix) -> Complex64 {
    if overlap.rows == overlap.columns {
        overlap.determinant()
    } else {
        Complex64::ZERO
    }
}

/// Twice the divisions along each axis, up to a limit.
fn doubled<const N: usize>(divisions: [usize; N]) -> Result<[usize; N]> {
    let finer = divisions.map(|n| 2 * n);
    if finer.iter().product::<usize>() > MAX_REFINED_POINTS {
        let message = format!(
            "the gap is so narrow that a grid of {} points does not resolve it; give a finer one",
            divisions.iter().format("×")
        );
        return Err(Error::of(ErrorKind::NotConverged, message));
    }
    Ok(finer)
}

/// The narrowest places of a plane's `strips` at the `boundary` of this number, from which a closing gap is sought. Neighbours on the level floor
/// of one valley lead to the same place, so only the lowest of those is kept.
fn suspects(strips: &[Strip], boundary: usize, grid: &PlaneGrid) -> Vec<Gap> {
    const NARROWEST: usize = 8;
    /// Beside a touching, the gap changes by far more than this factor in one step.
    const LEVEL: f64 = 1.25;
    let gaps = strips.iter().map(|strip| strip.narrowest[boundary]);
    let lowest = gaps
        .k_smallest_by(NARROWEST, |a, b| a.size.total_cmp(&b.size))
        .collect_vec();
    let are_neighbours = |a: &Gap, b: &Gap| {
        grid.axes
            .iter()
            .zip(grid.divisions)
            .all(|(&axis, divisions)| {
                let apart = a.k[axis] - b.k[axis];
                ((apart - apart.round()) * divisions as f64).abs().round() <= 1.0
            })
    };
    let leads_to =
        |gap: &Gap, lower: &Gap| gap.size < LEVEL * lower.size && are_neighbours(gap, lower);
    let is_needed = |&rank: &usize| {
        !lowest[..rank]
            .iter()
            .any(|lower| leads_to(&lowest[rank], lower))
    };
    (0..lowest.len())
        .filter(is_needed)
        .map(|rank| lowest[rank])
        .collect()
}

impl Line {
    /// Refuses a sector whose states change in number along the line.
    fn check_count(&self) -> Result<()> {
        ensure!(
            self.states.iter().map(|states| states.columns).all_equal(),
            "bands of the two mirror sectors cross, so they have no invariant"
        );
        Ok(())
    }

    /// The Wannier centres, from the Wilson loop.
    fn centres(&self) -> Result<Vec<f64>> {
        self.check_count()?;
        let mut product = CMatrix::identity(self.states[0].columns);
        for overlap in &self.overlaps {
            product = &product * overlap;
        }
        // Finite steps leave the product a little short of unitary.
        turns_of(&nearest_unitary(&product)?)
    }

    /// The strip between this line and the `next`.
    fn strip(&self, next: &Self, with_centres: bool) -> Strip {
        let mut flux = 0.0;
        let mut is_smooth = true;
        let rungs = self
            .states
            .iter()
            .zip(&next.states)
            .map(|(near, far)| link(near, far));
        for (step, (first, second)) in rungs.tuple_windows().enumerate() {
            // Anticlockwise round one plaquette. A link that is walked backwards is conjugated.
            let links = [
                self.links[step],
                second,
                next.links[step].conj(),
                first.conj(),
            ];
            let plaquette = -links.iter().product::<Complex64>().arg();
            flux += plaquette;
            is_smooth &=
                plaquette.abs() < SAFE_FLUX && links.iter().all(|link| link.norm() > SAFE_OVERLAP);
        }
        Strip {
            centres: if with_centres {
                self.centres()
            } else {
                self.check_count().map(|()| Vec::new())
            },
            flux,
            is_smooth,
            narrowest: self.narrowest.clone(),
        }
    }
}

impl<'a> Bundle<'a> {
    pub fn new(bloch: &'a Bloch<'a>, bands: Vec<usize>, sector: Option<Sector<'a>>) -> Self {
        Self {
            bloch,
            solvers: Default::default(),
            waves: bloch.model.waves_across_zone(),
            boundaries: boundaries(&bands, bloch.model.size()),
            bands,
            sector,
        }
    }

    /// The solver for lines along an axis.
    pub fn solver(&self, axis: usize) -> &Eigenstates<'a> {
        self.solvers[axis].get_or_init(|| Eigenstates::for_lines(self.bloch.model, axis))
    }

    /// The `divisions` along some axes, each doubled until it has points enough for the waves of H(k).
    pub fn resolving<const N: usize>(
        &self,
        axes: [usize; N],
        mut divisions: [usize; N],
    ) -> Result<[usize; N]> {
        let given = divisions;
        for (axis, count) in axes.into_iter().zip(&mut divisions) {
            while *count < POINTS_PER_WAVE * self.waves[axis] {
                *count *= 2;
            }
        }
        let points = divisions.into_iter().fold(1, usize::saturating_mul);
        ensure!(
            divisions == given || points <= MAX_REFINED_POINTS,
            "the hoppings reach so far that the grid must be {}; give that as `grid`",
            divisions.iter().format("×")
        );
        Ok(divisions)
    }

    /// The bundle's states at k, as columns.
    pub fn states(&self, k: &[f64; 3]) -> Result<CMatrix> {
        self.in_sector(k, self.bloch.solve(k)?.vectors.select_columns(&self.bands))
    }

    /// The bundle's own among the `states` of its bands at k.
    fn in_sector(&self, k: &[f64; 3], states: CMatrix) -> Result<CMatrix> {
        /// An eigenvalue that should be ±1 is no nearer to 0 unless the symmetry is broken.
        const CLEAR: f64 = 0.5;

        let Some(sector) = self.sector else {
            return Ok(states);
        };
        let signs = eigensystem(&among(&sector(k), &states))?;
        ensure!(
            signs.values.iter().all(|sign| sign.abs() > CLEAR),
            "the bands do not keep the mirror; tb.symmetrise mends that"
        );
        let positive = signs
            .values
            .iter()
            .positions(|sign| *sign > 0.0)
            .collect_vec();
        Ok(&states * &signs.vectors.select_columns(&positive))
    }

    /// Where the gap below the band `upper` is least near k, along `axes`. It fails if the gap closes there.
    pub fn narrowest(&self, upper: usize, k: [f64; 3], axes: &[usize], step: f64) -> Result<Gap> {
        GapSearch {
            bloch: self.bloch,
            solver: self.solver(2),
            upper,
            axes,
        }
        .narrowest(k, step)
    }

    /// Whether the narrowest gap near a grid point's `gap` has states like those at the grid point
    /// nearest to it. If not, they wind within one cell of the grid, and no link shows it.
    fn resolves(&self, gap: Gap, axes: &[usize], divisions: &[usize]) -> Result<bool> {
        let fewest = divisions.iter().copied().min().unwrap_or(1);
        let narrowest = self
            .narrowest(gap.upper, gap.k, axes, 1.0 / fewest as f64)?
            .k;
        let mut on_grid = narrowest;
        for (&axis, &n) in axes.iter().zip(divisions) {
            on_grid[axis] = (narrowest[axis] * n as f64).round() / n as f64;
        }
        Ok(link(&self.states(&narrowest)?, &self.states(&on_grid)?).norm() > SAFE_OVERLAP)
    }

    /// The line of so many `steps` along `axis` from `start`.
    fn line(&self, start: [f64; 3], axis: usize, steps: usize) -> Result<Line> {
        let mut states = Vec::with_capacity(steps + 1);
        let unseen = |&upper: &usize| Gap {
            upper,
            size: f64::INFINITY,
            k: start,
        };
        let mut narrowest = self.boundaries.iter().map(unseen).collect_vec();
        let kpoints = KPoints::line(axis, steps);
        self.solver(axis)
            .each_from(start, &kpoints, 0..steps, |_, solution| {
                let k = solution.k;
                for least in &mut narrowest {
                    let here = Gap::below(least.upper, &solution.energies, k);
                    if here.size < least.size {
                        *least = here;
                    }
                }
                let all = &solution.states;
                let own = CMatrix::from_fn(all.columns, self.bands.len(), |i, n| {
                    all[(self.bands[n], i)]
                });
                states.push(self.in_sector(&k, own)?);
                Ok(())
            })?;
        // The line closes with u(k + G) = exp(−2πi G·τ) u(k).
        let mut minus_g = [0.0; 3];
        minus_g[axis] = -1.0;
        let places = &self.bloch.model.orbitals;
        let first = &states[0];
        let last = CMatrix::from_fn(first.rows, first.columns, |i, j| {
            first[(i, j)] * phase(&minus_g, places[i])
        });
        states.push(last);
        let neighbours = states.iter().tuple_windows();
        let overlaps = neighbours
            .map(|(here, next)| &here.adjoint() * next)
            .collect_vec();
        Ok(Line {
            links: overlaps.iter().map(link_of).collect(),
            overlaps,
            states,
            narrowest,
        })
    }

    /// The Wannier centres of a wire along `axis`. The grid is refined until no step is in doubt.
    pub fn wire_centres(&self, axis: usize, mut steps: usize) -> Result<Vec<f64>> {
        [steps] = self.resolving([axis], [steps])?;
        loop {
            let line = self.line([0.0; 3], axis, steps)?;
            let is_smooth = line.links.iter().all(|link| link.norm() > SAFE_OVERLAP);
            let resolves = |&gap: &Gap| self.resolves(gap, &[axis], &[steps]);
            let resolved: Vec<bool> = line.narrowest.iter().map(resolves).try_collect()?;
            if is_smooth && !resolved.contains(&false) {
                return line.centres();
            }
            [steps] = doubled([steps])?;
        }
    }

    /// The strips that begin at some consecutive `lines` of a grid.
    fn strips(
        &self,
        grid: &PlaneGrid,
        lines: Range<usize>,
        centres: Centres,
    ) -> Result<Vec<Strip>> {
        let line = |index: usize| {
            let mut start = grid.origin;
            start[grid.axes[1]] += index as f64 / grid.divisions[1] as f64;
            self.line(start, grid.axes[0], grid.divisions[0])
        };
        let mut strips = Vec::new();
        let mut near = line(lines.start)?;
        for index in lines {
            let far = line(index + 1)?;
            let is_edge = index == 0 || index == grid.divisions[1] / 2;
            strips.push(near.strip(&far, is_edge || centres == Centres::OnEveryLine));
            near = far;
        }
        Ok(strips)
    }

    /// The loops and fluxes of a plane. The grid is refined until no plaquette's flux is in doubt.
    pub fn plane(&self, grid: PlaneGrid, centres: Centres, context: &Context) -> Result<Plane> {
        self.part_of_plane(grid, |lines| lines, centres, context)
    }

    /// Half of a plane that time reversal keeps, which is enough for its Z₂.
    pub fn half_plane(&self, grid: PlaneGrid, context: &Context) -> Result<Plane> {
        self.part_of_plane(grid, |lines| lines / 2 + 1, Centres::OnEdges, context)
    }

    /// As [`plane`](Self::plane), for as many of its first lines as are `wanted` of all.
    fn part_of_plane(
        &self,
        mut grid: PlaneGrid,
        wanted: fn(usize) -> usize,
        centres: Centres,
        context: &Context,
    ) -> Result<Plane> {
        const MAX_STRIPS_PER_TASK: usize = 13;
        grid.divisions = self.resolving(grid.axes, grid.divisions)?;
        // Time reversal needs the line halfway.
        grid.divisions[1] = grid.divisions[1].next_multiple_of(2);
        loop {
            let count = wanted(grid.divisions[1]);
            let tasks = ranges(count, count.div_ceil(count.div_ceil(MAX_STRIPS_PER_TASK)));
            let strips = run_tasks(tasks, context, |lines| self.strips(&grid, lines, centres))?;
            let strips = strips.into_iter().flatten().collect_vec();
            let is_smooth = strips.iter().all(|strip| strip.is_smooth);
            let suspects =
                (0..self.boundaries.len()).flat_map(|boundary| suspects(&strips, boundary, &grid));
            let resolved = context.map_each(suspects.collect(), |gap| {
                self.resolves(gap, &grid.axes, &grid.divisions)
            })?;
            if is_smooth && !resolved.contains(&false) {
                return Ok(Plane {
                    half: grid.divisions[1] / 2,
                    fluxes: strips.iter().map(|strip| strip.flux).collect(),
                    centres: strips
                        .into_iter()
                        .map(|strip| strip.centres)
                        .try_collect()?,
                });
            }
            grid.divisions = doubled(grid.divisions)?;
        }
    }
}
