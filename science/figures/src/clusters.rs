//! Clusters on their lattice.

use crate::canvas::{Anchor, COLOURS, Canvas, FAINT, INK, Stroke};
use crate::figure::{Figure, Finished, MAX_PANELS, sheet};
use crate::view::View;
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use seitz_math::fixed;
use seitz_math::rows::{self, Rows};
use seitz_math::supercell::Supercell;
use seitz_symmetry::{Neighbour, Sites, Structure};
use std::collections::HashSet;

/// The side of a panel's box and the height of its caption, in pixels.
const SIDE: f64 = 170.0;
const CAPTION: f64 = 22.0;
/// The share of the box that the cluster fills.
const FILLED: f64 = 0.8;
/// More would be smaller than a pixel.
const MAX_SITES: usize = 5000;
/// The most sites that are tried for the lattice behind a cluster; a very skew or long one goes without.
const MAX_BACKGROUND: f64 = 20_000.0;

const OUTLINE_COLOUR: &str = COLOURS[1];
const BOND_COLOUR: &str = COLOURS[5];
const SPECIES_COLOURS: [&str; 4] = [COLOURS[0], COLOURS[2], COLOURS[3], COLOURS[4]];
const BACKGROUND_BOND_COLOUR: &str = "#e3e6e8";

/// A cluster to draw.
#[derive(Clone, Debug)]
pub struct Panel {
    /// A supercell's vectors, as rows.
    pub matrix: Rows<i64>,
    /// Its caption; by default its size.
    pub label: Option<String>,
}

/// An atom in some cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    cell: [i64; 3],
    atom: usize,
}

/// How sites and bonds are drawn.
struct Look {
    bonds: Stroke,
    radius: f64,
    /// For each species in turn.
    colours: &'static [&'static str],
}

/// The lattice that all the panels share.
struct Scene<'a> {
    structure: &'a Structure,
    /// To the nearest neighbours, each once.
    bonds: Vec<Neighbour>,
    bond_length: f64,
}

/// Clusters on their lattice, one panel each.
pub fn clusters(
    sites: &Sites,
    rows: &[Panel],
    columns: Option<usize>,
    title: &str,
    context: &Context,
) -> Result<Figure> {
    ensure!(
        rows.len() <= MAX_PANELS,
        "{} clusters are more than the limit of {MAX_PANELS} panels",
        rows.len()
    );
    let nearest = sites
        .structure
        .shells(1, sites.tolerance()?)
        .at("lattice")?
        .remove(0);
    let scene = Scene {
        structure: &sites.structure,
        bonds: nearest
            .pairs
            .into_iter()
            .filter(|pair| *pair < pair.reversed())
            .collect(),
        bond_length: nearest.distance,
    };
    let panels = context.map(rows.len(), |index| scene.panel(&rows[index]).at_item(index));
    sheet(&panels.at("clusters")?, columns, title)
}

impl Scene<'_> {
    fn dimension(&self) -> usize {
        self.structure.lattice.dimension()
    }

    /// A site's Cartesian place.
    fn place(&self, site: Site) -> [f64; 3] {
        let in_cell = fixed::padded_vector(&self.structure.positions[site.atom]);
        fixed::row_times(
            &fixed::add(&site.cell.map(|n| n as f64), &in_cell),
            &self.structure.lattice.matrix(),
        )
    }

    /// One cluster in its box, under its caption.
    fn panel(&self, panel: &Panel) -> Result<Finished> {
        /// Between two panels' boxes, in pixels.
        const GUTTER: f64 = 10.0;
        let most_cells = MAX_SITES / self.structure.positions.len();
        let supercell = Supercell::new(&panel.matrix, self.dimension(), most_cells)?;
        let caption = panel
            .label
            .clone()
            .unwrap_or(format!("N = {}", supercell.size()));
        let mut canvas = Canvas::new([SIDE + GUTTER, SIDE + CAPTION + 8.0]);
        canvas.text(
            [(SIDE + GUTTER) / 2.0, CAPTION / 2.0 + 1.0],
            &caption,
            12.0,
            Anchor::Middle,
        );
        canvas.place([GUTTER / 2.0, CAPTION], &self.drawing(&supercell)?.svg());
        Ok(canvas.into())
    }

    /// From back to front: the lattice, the supercell's outline, the cluster and the box.
    fn drawing(&self, supercell: &Supercell) -> Result<Canvas> {
        let sites = self.sites_within(supercell)?;
        let corners = self.corners(supercell);
        let everything = sites
            .iter()
            .map(|&site| self.place(site))
            .chain(corners.iter().copied())
            .collect_vec();
        let view = View::fitting(
            &everything,
            self.dimension(),
            [SIDE / 2.0; 2],
            FILLED * SIDE,
        );
        let radius = (0.17 * self.bond_length * view.scale).clamp(0.8, 4.5);

        let mut canvas = Canvas::new([SIDE; 2]);
        if let Some(background) = self.background(supercell, &view) {
            let look = Look {
                bonds: Stroke::new(BACKGROUND_BOND_COLOUR, 0.7),
                radius: 0.55 * radius,
                colours: &[FAINT],
            };
            self.draw_sites(&background, &look, &view, &mut canvas);
        }
        self.draw_outline(&corners, &view, &mut canvas);
        let bond_width = if self.dimension() == 3 { 0.6 } else { 1.4 };
        let look = Look {
            bonds: Stroke::new(BOND_COLOUR, bond_width),
            radius,
            colours: &SPECIES_COLOURS,
        };
        self.draw_sites(&sites, &look, &view, &mut canvas);
        let border = [
            [0.0, 0.0],
            [SIDE, 0.0],
            [SIDE, SIDE],
            [0.0, SIDE],
            [0.0, 0.0],
        ];
        canvas.lines([border], Stroke::new(INK, 0.8));
        Ok(canvas)
    }

    /// The supercell's Cartesian corners. Bit i of a corner's index says whether it has vector i.
    fn corners(&self, supercell: &Supercell) -> Vec<[f64; 3]> {
        let edges = fixed::multiply(
            &fixed::map(&supercell.matrix, |n| n as f64),
            &self.structure.lattice.matrix(),
        );
        let corner = |bits: usize| {
            fixed::row_times(&[0, 1, 2].map(|axis| (bits >> axis & 1) as f64), &edges)
        };
        (0..1 << self.dimension()).map(corner).collect()
    }

    /// Each site of a cluster, as the image that lies within its outline.
    fn sites_within(&self, supercell: &Supercell) -> Result<Vec<Site>> {
        /// A site this near the far side, as a share of the edge, is on it.
        const ON_EDGE: f64 = 1e-9;
        let to_supercell = fixed::identity().map(|unit| supercell.fractional(unit));
        let mut sites = Vec::new();
        for cell in supercell.cells()? {
            for (atom, position) in self.structure.positions.iter().enumerate() {
                let in_cell = fixed::row_times(&fixed::padded_vector(position), &to_supercell);
                let fractional = fixed::add(&supercell.fractional(cell), &in_cell);
                let supercells_away = fractional.map(|x| (x + ON_EDGE).floor() as i64);
                let shift = fixed::row_times(&supercells_away, &supercell.matrix);
                sites.push(Site {
                    cell: fixed::subtract(&cell, &shift),
                    atom,
                });
            }
        }
        Ok(sites)
    }

    /// The sites of a chain or a plane that fill the box, with a rim of two bonds so that those run
    /// out of it. There are none in space, or if too many would have to be tried.
    fn background(&self, supercell: &Supercell, view: &View) -> Option<Vec<Site>> {
        if self.dimension() == 3 {
            return None;
        }
        // A Cartesian distance d spans at most d |bᵢ| cells along axis i.
        let mut reach = [0.0; 2];
        for (cells, dual) in reach.iter_mut().zip(self.structure.lattice.reciprocal()) {
            *cells = rows::dot(&dual, &dual).sqrt() * FILLED * SIDE / view.scale + 1.0;
        }
        let atoms = self.structure.positions.len();
        if (2.0 * reach[0] + 1.0) * (2.0 * reach[1] + 1.0) * atoms as f64 > MAX_BACKGROUND {
            return None;
        }
        let [xs, ys] = [0, 1].map(|axis| {
            let middle = supercell.matrix[..self.dimension()]
                .iter()
                .map(|row| row[axis])
                .sum::<i64>()
                / 2;
            middle - reach[axis] as i64..=middle + reach[axis] as i64
        });
        let farthest = SIDE / 2.0 + 2.0 * self.bond_length * view.scale;
        let mut sites = Vec::new();
        for cell in iproduct!(xs, ys).map(|(x, y)| [x, y, 0]) {
            let pixel = view.pixel(&self.place(Site { cell, atom: 0 }));
            if pixel.iter().all(|x| (x - SIDE / 2.0).abs() < farthest) {
                sites.extend((0..atoms).map(|atom| Site { cell, atom }));
            }
        }
        Some(sites)
    }

    /// The edges between the [`corners`](Self::corners), and in a plane a tint within them.
    fn draw_outline(&self, corners: &[[f64; 3]], view: &View, canvas: &mut Canvas) {
        let pixel = |corner: usize| view.pixel(&corners[corner]);
        if self.dimension() == 2 {
            canvas.polygon([0b00, 0b01, 0b11, 0b10].map(pixel), OUTLINE_COLOUR, 0.07);
        }
        let mut edges = Vec::new();
        for (corner, axis) in iproduct!(0..corners.len(), 0..self.dimension()) {
            let next = corner | 1 << axis;
            if next != corner {
                edges.push([pixel(corner), pixel(next)]);
            }
        }
        canvas.lines(edges, Stroke::new(OUTLINE_COLOUR, 1.2));
    }

    /// The `sites`, over the bonds between them.
    fn draw_sites(&self, sites: &[Site], look: &Look, view: &View, canvas: &mut Canvas) {
        let pixel = |site: Site| view.pixel(&self.place(site));
        let drawn: HashSet<_> = sites.iter().collect();
        let mut bonds = Vec::new();
        for (&site, bond) in iproduct!(sites, &self.bonds) {
            let neighbour = Site {
                cell: fixed::add(&site.cell, &bond.cell),
                atom: bond.to,
            };
            if bond.from == site.atom && drawn.contains(&neighbour) {
                bonds.push([pixel(site), pixel(neighbour)]);
            }
        }
        canvas.lines(bonds, look.bonds);

        let species = &self.structure.species;
        for (name, colour) in species.iter().unique().zip(look.colours.iter().cycle()) {
            let own = sites.iter().filter(|site| species[site.atom] == *name);
            canvas.dots(own.map(|&site| (pixel(site), look.radius)), colour);
        }
    }
}
