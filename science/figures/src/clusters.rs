//! Clusters on their lattice.

use crate::canvas::{Anchor, COLOURS, Canvas, FAINT, INK, Stroke};
use crate::figure::{Figure, MAX_PANELS, sheet};
use crate::view::View;
use itertools::{Itertools, iproduct};

use seitz_base::{At, Context, Result, ensure};
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_math::supercell::Supercell;
use seitz_symmetry::{Neighbour, Sites, Structure};
use std::collections::HashSet;

const SIDE: f64 = 170.0;
const CAPTION: f64 = 22.0;
const MAX_SITES: usize = 5000;
/// The most cells that are tried for the lattice behind a cluster; a very skew or long one goes without.
const MAX_BACKGROUND: f64 = 20_000.0;

/// A cluster to draw.
#[derive(Clone, Debug)]
pub struct Panel {
    /// A supercell's vectors, as rows.
    pub matrix: Rows<i64>,
    /// Its caption; by default its size.
    pub label: Option<String>,
}

/// A cell, and an atom of it.
type Site = ([i64; 3], usize);

struct Scene<'a> {
    structure: &'a Structure,
    bonds: Vec<Neighbour>,
    bond_length: f64,
}

impl Scene<'_> {
    fn place(&self, cell: [i64; 3], atom: usize) -> [f64; 3] {
        fixed::row_times(
            &fixed::add(
                &cell.map(|n| n as f64),
                &fixed::padded_vector(&self.structure.positions[atom]),
            ),
            &self.structure.lattice.matrix(),
        )
    }

    /// Each site of a cluster, as the image that lies within its outline.
    fn within(&self, supercell: &Supercell) -> Result<Vec<Site>> {
        /// A site this near the far side, as a share of the edge, is on it.
        const ON_EDGE: f64 = 1e-9;
        let inverse = fixed::identity().map(|unit| supercell.fractional(unit));
        let image = |(cell, (atom, position)): ([i64; 3], (usize, &Vec<f64>))| {
            let place = fixed::add(
                &supercell.fractional(cell),
                &fixed::row_times(&fixed::padded_vector(position), &inverse),
            );
            let wraps = place.map(|x| (x + ON_EDGE).floor() as i64);
            (
                fixed::subtract(&cell, &fixed::row_times(&wraps, &supercell.matrix)),
                atom,
            )
        };
        Ok(iproduct!(
            supercell.cells()?,
            self.structure.positions.iter().enumerate()
        )
        .map(image)
        .collect())
    }

    /// The sites, and the bonds between them.
    fn draw(&self, canvas: &mut Canvas, view: &View, sites: &[Site], is_cluster: bool) {
        let known: HashSet<_> = sites.iter().collect();
        let inner = iproduct!(sites, &self.bonds).filter(|((cell, atom), bond)| {
            bond.from == *atom && known.contains(&(fixed::add(cell, &bond.cell), bond.to))
        });
        let ends = |(&(cell, _), bond): (&Site, &Neighbour)| {
            [
                self.place(cell, bond.from),
                self.place(fixed::add(&cell, &bond.cell), bond.to),
            ]
            .map(|end| view.pixel(&end))
        };
        let spatial = self.structure.lattice.dimension() == 3;
        let radius = (0.17 * self.bond_length * view.scale).clamp(0.8, 4.5);
        canvas.lines(
            inner.map(ends),
            if is_cluster {
                Stroke::new(COLOURS[5], if spatial { 0.6 } else { 1.4 })
            } else {
                Stroke::new("#e3e6e8", 0.7)
            },
        );
        for (kind, species) in self.structure.species.iter().unique().enumerate() {
            let dots = sites
                .iter()
                .filter(|(_, atom)| self.structure.species[*atom] == *species)
                .map(|&(cell, atom)| {
                    (
                        view.pixel(&self.place(cell, atom)),
                        if is_cluster { radius } else { 0.55 * radius },
                    )
                });
            canvas.dots(
                dots,
                if is_cluster {
                    COLOURS[[0, 2, 3, 4][kind % 4]]
                } else {
                    FAINT
                },
            );
        }
    }

    fn panel(&self, Panel { matrix, label }: &Panel) -> Result<Canvas> {
        let dimension = self.structure.lattice.dimension();
        let atoms = self.structure.positions.len();
        let supercell = Supercell::new(matrix, dimension, MAX_SITES / atoms)?;
        let sites = self.within(&supercell)?;
        let edges = fixed::multiply(
            &fixed::map(&supercell.matrix, |n| n as f64),
            &self.structure.lattice.matrix(),
        );
        let corners = (0..1usize << dimension)
            .map(|bits| fixed::row_times(&[0, 1, 2].map(|axis| (bits >> axis & 1) as f64), &edges))
            .collect_vec();
        let everything = sites
            .iter()
            .map(|&(cell, atom)| self.place(cell, atom))
            .chain(corners.iter().copied())
            .collect_vec();
        let view = View::fitting(&everything, dimension, [SIDE / 2.0; 2], 0.8 * SIDE);
        let mut drawing = Canvas::new([SIDE; 2]);
        let middle = supercell.matrix[..dimension]
            .iter()
            .fold([0; 3], |sum, row| fixed::add(&sum, row));
        let dual = self.structure.lattice.reciprocal();
        let reach = [0, 1].map(|axis| {
            dual.get(axis).map_or(0.0, |row| {
                seitz_math::rows::dot(row, row).sqrt() * 0.8 * SIDE / view.scale + 1.0
            })
        });
        if dimension < 3
            && (2.0 * reach[0] + 1.0) * (2.0 * reach[1] + 1.0) * atoms as f64 <= MAX_BACKGROUND
        {
            let [xs, ys] = [0, 1].map(|axis| {
                middle[axis] / 2 - reach[axis] as i64..=middle[axis] / 2 + reach[axis] as i64
            });
            let is_seen = |cell: &[i64; 3]| {
                view.pixel(&self.place(*cell, 0)).iter().all(|x| {
                    (x - SIDE / 2.0).abs() < SIDE / 2.0 + 2.0 * self.bond_length * view.scale
                })
            };
            self.draw(
                &mut drawing,
                &view,
                &iproduct!(xs, ys)
                    .map(|(x, y)| [x, y, 0])
                    .filter(is_seen)
                    .cartesian_product(0..atoms)
                    .collect_vec(),
                false,
            );
        }
        if dimension == 2 {
            drawing.polygon(
                [0, 1, 3, 2].map(|corner| view.pixel(&corners[corner])),
                COLOURS[1],
                0.07,
            );
        }
        let sides =
            iproduct!(0..corners.len(), 0..dimension).filter(|(bits, axis)| bits >> axis & 1 == 0);
        drawing.lines(
            sides.map(|(bits, axis)| {
                [bits, bits | 1 << axis].map(|corner| view.pixel(&corners[corner]))
            }),
            Stroke::new(COLOURS[1], 1.2),
        );
        self.draw(&mut drawing, &view, &sites, true);
        drawing.lines(
            [[
                [0.0, 0.0],
                [SIDE, 0.0],
                [SIDE, SIDE],
                [0.0, SIDE],
                [0.0, 0.0],
            ]],
            Stroke::new(INK, 0.8),
        );
        let mut panel = Canvas::new([SIDE + 10.0, SIDE + CAPTION + 8.0]);
        panel.text(
            [SIDE / 2.0 + 5.0, CAPTION / 2.0 + 1.0],
            &label.clone().unwrap_or(format!("N = {}", supercell.size())),
            12.0,
            Anchor::Middle,
        );
        panel.place([5.0, CAPTION], &drawing.svg());
        Ok(panel)
    }
}

/// Clusters on their lattice, one panel each.
pub fn clusters(
    sites: &Sites,
    rows: &[Panel],
    columns: Option<usize>,
    title: &str,
    context: &Context,
) -> Result<Figure> {
    let nearest = sites
        .structure
        .shells(1, sites.tolerance()?)
        .at("lattice")?
        .remove(0);
    let bonds = nearest
        .pairs
        .into_iter()
        .filter(|pair| *pair < pair.reversed())
        .collect();
    let scene = Scene {
        structure: &sites.structure,
        bonds,
        bond_length: nearest.distance,
    };

    ensure!(
        rows.len() <= MAX_PANELS,
        "{} clusters are more than the limit of {MAX_PANELS} panels",
        rows.len()
    );
    let panels = context.map(rows.len(), |index| {
        scene
            .panel(&rows[index])
            .map(|panel| (panel.size, panel.svg()))
            .map(|(size, svg)| (svg, size))
            .at_item(index)
    });
    sheet(&panels.at("clusters")?, columns, title).map(Figure)
}
