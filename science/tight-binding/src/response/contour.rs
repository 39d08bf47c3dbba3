//! The lines on which the bands cross an energy, within a plane of k, and what the states there hold.
//!
//! Marching squares find the edges of a grid that each band crosses, and join them into lines. Each
//! crossing is then moved along its edge until the band has the energy.

use crate::model::operators::System;
use crate::model::plane::KPlane;
use crate::model::{MAX_NUMBERS, Model};
use crate::response::filling::TOUCHING;
use crate::solve::kpoints::KPoints;
use crate::solve::observables::{Observable, Observer};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, At, Context, Result, ensure};
use seitz_math::{fixed, rows};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// Lines of constant energy. Each list has one entry for each point, line after line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contour {
    /// The number of the point's line. A closed line ends with its first point.
    pub lines: Vec<usize>,
    /// Its band.
    pub bands: Vec<usize>,
    /// Where it is on the plane, in 1/Å.
    pub places: Vec<[f64; 2]>,
    /// By point and observable.
    pub expectations: Array<f64, 2>,
    /// The side of the square that was searched, in 1/Å.
    pub width: f64,
}

/// A point of the grid, as its steps along x and y.
type Node = [usize; 2];
/// Two neighbouring nodes, the lesser first.
type Edge = [Node; 2];

/// An interval of the plane on which a band crosses the energy.
struct Crossing {
    line: usize,
    band: usize,
    ends: [[f64; 2]; 2],
    /// The band's level less the energy, at the two ends.
    excesses: [f64; 2],
}

impl Crossing {
    /// Where the band would cross if it were linear.
    fn estimate(&self) -> [f64; 2] {
        let share = self.excesses[0] / (self.excesses[0] - self.excesses[1]);
        let [start, end] = self.ends;
        [0, 1].map(|i| start[i] + share * (end[i] - start[i]))
    }

    fn middle(&self) -> [f64; 2] {
        fixed::add(&self.ends[0], &self.ends[1]).map(|x| x / 2.0)
    }

    /// Keeps the half in which the band crosses, given its `excess` in the middle.
    fn halve(&mut self, excess: f64) {
        let replaced = usize::from((excess < 0.0) != (self.excesses[0] < 0.0));
        self.ends[replaced] = self.middle();
        self.excesses[replaced] = excess;
    }
}

/// For each edge on which `excess` changes sign, the one or two others that the contour leads to.
fn neighbours(points: usize, excess: impl Fn(Node) -> f64) -> BTreeMap<Edge, Vec<Edge>> {
    let is_below = |node: Node| excess(node) < 0.0;
    let mut neighbours = BTreeMap::<Edge, Vec<Edge>>::new();
    for (i, j) in iproduct!(0..points - 1, 0..points - 1) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let sides = corners.into_iter().circular_tuple_windows();
        let crossed = sides.filter(|&(a, b)| is_below(a) != is_below(b));
        let mut edges = crossed.map(|(a, b)| [a.min(b), a.max(b)]).collect_vec();
        // At a saddle, the lines cut off the two corners that differ from the middle.
        if edges.len() == 4 && (corners.map(&excess).iter().sum::<f64>() < 0.0) != is_below([i, j])
        {
            edges.rotate_left(1);
        }
        for (a, b) in edges.into_iter().tuples() {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
    }
    neighbours
}

/// The edges, joined into lines. Those that end on the border come first, and the rest are closed.
fn joined(mut neighbours: BTreeMap<Edge, Vec<Edge>>) -> Vec<Vec<Edge>> {
    let by_count = neighbours.iter().sorted_by_key(|(_, others)| others.len());
    let starts = by_count.map(|(edge, _)| *edge).collect_vec();
    let mut lines = Vec::new();
    for start in starts {
        let mut line = vec![start];
        let mut here = start;
        while let Some(next) = neighbours.get_mut(&here).and_then(Vec::pop) {
            neighbours
                .entry(next)
                .or_default()
                .retain(|edge| *edge != here);
            line.push(next);
            here = next;
        }
        if line.len() > 1 {
            lines.push(line);
        }
    }
    lines
}

/// A square on a plane, in which an energy is sought.
struct Search<'a> {
    model: &'a Model,
    plane: &'a KPlane,
    energy: f64,
    /// A level this close to the energy is on it.
    rounding: f64,
    context: &'a Context<'a>,
}

impl Search<'_> {
    /// A level less the energy.
    fn excess(&self, level: f64) -> f64 {
        let excess = level - self.energy;
        if excess.abs() < self.rounding {
            0.0
        } else {
            excess
        }
    }

    fn kpoints(&self, places: impl Iterator<Item = [f64; 2]>) -> KPoints {
        KPoints::List(places.map(|place| self.plane.point(place)).collect())
    }

    /// The crossings on the edges of a grid with so many `points` along each side.
    fn crossings(&self, width: f64, points: usize) -> Result<Vec<Crossing>> {
        let place = |node: Node| node.map(|step| width * (step as f64 / (points - 1) as f64 - 0.5));
        let nodes = iproduct!(0..points, 0..points).map(|(i, j)| place([i, j]));
        let levels = self.model.levels(&self.kpoints(nodes), self.context)?;
        let size = self.model.size();
        let mut crossings = Vec::new();
        let mut line = 0;
        let mut flat = None;
        for band in 0..size {
            let excess = |[i, j]: Node| self.excess(levels[(i * points + j) * size + band]);
            if levels
                .chunks(size)
                .all(|levels| self.excess(levels[band]) == 0.0)
            {
                flat = Some(band);
            }
            // A band that only touches the energy at a node gives a line of no length.
            let has_length = |edges: &Vec<Edge>| {
                let on_energy =
                    |edge: &Edge| edge.iter().copied().find(|&node| excess(node) == 0.0);
                !matches!(edges.iter().map(on_energy).all_equal_value(), Ok(Some(_)))
            };
            for edges in joined(neighbours(points, excess))
                .into_iter()
                .filter(has_length)
            {
                crossings.extend(edges.into_iter().map(|edge| Crossing {
                    line,
                    band,
                    ends: edge.map(place),
                    excesses: edge.map(excess),
                }));
                line += 1;
            }
        }
        if let Some(band) = flat {
            let message = format!(
                "band {band} is flat at this energy, so it fills the plane and has no contour"
            );
            ensure!(!crossings.is_empty(), "{message}");
            self.context.warn(message);
        }
        Ok(crossings)
    }

    /// Narrows every crossing by bisection.
    fn narrow(&self, crossings: &mut [Crossing]) -> Result<()> {
        /// What is left of an edge is so short that the band is linear on it, to 10⁻⁷ of its bend
        /// over the whole edge.
        const HALVINGS: usize = 12;
        for _ in 0..HALVINGS {
            let middles = self.kpoints(crossings.iter().map(Crossing::middle));
            let levels = self.model.levels(&middles, self.context)?;
            for (crossing, levels) in crossings.iter_mut().zip(levels.chunks(self.model.size())) {
                crossing.halve(self.excess(levels[crossing.band]));
            }
        }
        Ok(())
    }
}

/// The side of a square around Γ that holds the first zone of most lattices, in 1/Å.
fn usual_width(model: &Model) -> Result<f64> {
    /// A hexagonal zone is 2/√3 reciprocal vectors wide, and a pocket at its corner needs some room.
    const VECTORS: f64 = 1.4;
    let reciprocal = model.lattice()?.reciprocal();
    let lengths = model
        .periodic_axes()
        .into_iter()
        .map(|axis| rows::norm(&reciprocal[axis]));
    Ok(VECTORS * TAU * lengths.fold(0.0, f64::max))
}

impl System<'_> {
    /// The lines on which a band has the `energy`, in a square of `points` × `points` around the
    /// plane's centre. By default its `width` takes in the first zone.
    #[doc(hidden)]
    pub fn contour(
        &self,
        plane: &KPlane,
        (width, points): (Option<f64>, usize),
        energy: f64,
        observables: &[Observable],
        context: &Context,
    ) -> Result<Contour> {
        const MAX_POINTS: usize = 2000;
        let model = self.model();
        ensure!(
            model.periodic_axes().len() > 1,
            "a contour needs a sheet or a crystal, but the hoppings of this model join its cells along one axis at most"
        );
        let width = width.map_or_else(|| usual_width(model), Ok)?;
        ensure!(
            (1e-9..1e9).contains(&width),
            "`width` must be from 1e-9 to 1e9"
        );
        ensure!(
            (3..=MAX_POINTS).contains(&points) && points * points * model.size() <= MAX_NUMBERS,
            "`points` must be from 3 to {MAX_POINTS}, and give at most {MAX_NUMBERS} levels"
        );
        // A faulty observable is refused before the work begins.
        Observer::new(self, observables, &Context::serial()).at("observables")?;
        let search = Search {
            model,
            plane,
            energy,
            rounding: TOUCHING * model.energy_scale(),
            context,
        };
        let mut crossings = search.crossings(width, points)?;
        ensure!(
            !crossings.is_empty(),
            "no band crosses {energy:?} between the points of this plane; a small pocket needs a smaller `width`, or \
            more `points`"
        );
        search.narrow(&mut crossings)?;

        let places = crossings.iter().map(Crossing::estimate).collect_vec();
        let kpoints = search.kpoints(places.iter().copied());
        let (_, all) = self.observe(&kpoints, observables, false, context)?;
        let mut expectations = Vec::new();
        for (point, crossing) in crossings.iter().enumerate() {
            let first = (point * model.size() + crossing.band) * observables.len();
            expectations.extend(&all.elements()[first..][..observables.len()]);
        }
        Ok(Contour {
            lines: crossings.iter().map(|crossing| crossing.line).collect(),
            bands: crossings.iter().map(|crossing| crossing.band).collect(),
            expectations: Array::new([places.len(), observables.len()], expectations),
            places,
            width,
        })
    }
}
