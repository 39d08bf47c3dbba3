//! A crystal's cell, with an arrow on each atom.

use crate::canvas::{Anchor, COLOURS, Canvas, GREY, INK, Stroke, WHITE, beyond, text_width};
use crate::figure::Figure;
use crate::view::{SIDE, View};
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::fixed;
use seitz_symmetry::{Moments, Structure};

/// More would hide each other.
const MAX_ATOMS: usize = 5000;
/// An atom this near a face is drawn on the opposite face too, as a share of the cell.
const ON_FACE: f64 = 0.03;
/// The longest arrow and an atom's radius, as shares of the mean spacing of the atoms.
const ARROW_LENGTH: f64 = 0.5;
const ATOM_RADIUS: f64 = 0.12;
/// An arrow below this share of the longest would be only a head.
const SHORTEST_ARROW: f64 = 0.02;
/// Vectors below this are rounding.
const VANISHING: f64 = 1e-6;
/// The height of the key to the species, in pixels.
const FOOTER: f64 = 26.0;

/// An atom as it is drawn. All its vectors are Cartesian.
struct Ball<'a> {
    species: &'a String,
    place: [f64; 3],
    /// The end of its arrow.
    tip: [f64; 3],
    has_arrow: bool,
}

/// The cell and its atoms. The arrows are Cartesian, and are the moments unless they are given.
pub fn cell(structure: &Structure, arrows: Option<Vec<[f64; 3]>>, title: &str) -> Result<Figure> {
    let count = structure.species.len();
    let dimension = structure.lattice.dimension();
    ensure!(
        count <= MAX_ATOMS && dimension <= 3,
        "a drawing has up to {MAX_ATOMS} atoms, in up to three dimensions"
    );
    let arrows = arrows.unwrap_or_else(|| moments_as_arrows(structure));
    ensure!(
        arrows.len() == count,
        "there are {count} atoms but {} arrows",
        arrows.len()
    );

    let vectors = structure.lattice.matrix();
    let spacing =
        (structure.lattice.determinant().abs() / count as f64).powf(1.0 / dimension as f64);
    let longest = arrows.iter().map(fixed::norm).fold(0.0, f64::max);
    let mut balls = balls(structure, &arrows, longest, spacing);
    let cartesian_corners = corners(dimension)
        .into_iter()
        .map(|corner| fixed::row_times(&corner, &vectors));
    let everything = cartesian_corners
        .chain(balls.iter().map(|ball| ball.tip))
        .collect_vec();
    let (view, mut canvas) = View::on_page(&everything, dimension, title, FOOTER);

    draw_edges(structure, &view, &mut canvas);
    let species = structure.species.iter().unique().collect_vec();
    let radius = (ATOM_RADIUS * spacing * view.scale).clamp(2.0, 11.0);
    balls.sort_by(|a, b| view.depth(&a.place).total_cmp(&view.depth(&b.place)));
    for ball in &balls {
        let centre = view.pixel(&ball.place);
        let kind = species
            .iter()
            .position(|name| *name == ball.species)
            .unwrap_or(0);
        // A white rim parts it from the atoms behind.
        canvas.dots([(centre, radius + 1.0)], WHITE);
        canvas.dots([(centre, radius)], COLOURS[kind % COLOURS.len()]);
        if ball.has_arrow {
            canvas.arrow(centre, view.pixel(&ball.tip), Stroke::new(INK, 1.8));
        }
    }
    for (vector, name) in vectors.iter().zip(["a", "b", "c"]).take(dimension) {
        let past_corner = beyond(view.pixel(&[0.0; 3]), view.pixel(vector), radius + 10.0);
        canvas.text(past_corner, name, 13.0, Anchor::Middle);
    }
    draw_key(&species, longest, &mut canvas);
    Ok(Figure(canvas))
}

/// Each atom's moment. Collinear ones point up the page.
fn moments_as_arrows(structure: &Structure) -> Vec<[f64; 3]> {
    let up = if structure.lattice.dimension() == 3 {
        [0.0, 0.0, 1.0]
    } else {
        [0.0, 1.0, 0.0]
    };
    match &structure.moments {
        Some(Moments::Vectors(moments)) => moments.clone(),
        Some(Moments::Collinear(sizes)) => sizes.iter().map(|size| up.map(|x| size * x)).collect(),
        None => vec![[0.0; 3]; structure.species.len()],
    }
}

/// The fractional corners of a cell of this `dimension`.
fn corners(dimension: usize) -> Vec<[f64; 3]> {
    let of_cube = iproduct!([0.0, 1.0], [0.0, 1.0], [0.0, 1.0]).map(<[f64; 3]>::from);
    of_cube
        .filter(|corner| corner[dimension..].iter().all(|&x| x == 0.0))
        .collect()
}

/// Each atom within the cell, and again on each further face that it touches.
fn balls<'a>(
    structure: &'a Structure,
    arrows: &[[f64; 3]],
    longest: f64,
    spacing: f64,
) -> Vec<Ball<'a>> {
    let vectors = structure.lattice.matrix();
    let shifts = corners(structure.lattice.dimension());
    let mut balls = Vec::new();
    for ((position, species), arrow) in structure
        .positions
        .iter()
        .zip(&structure.species)
        .zip(arrows)
    {
        let home = fixed::padded_vector(position).map(|x: f64| x - (x + ON_FACE).floor());
        let scaled = arrow.map(|x| ARROW_LENGTH * spacing * x / longest.max(f64::MIN_POSITIVE));
        let has_arrow = fixed::norm(arrow) > SHORTEST_ARROW * longest.max(VANISHING);
        for copy in shifts.iter().map(|shift| fixed::add(&home, shift)) {
            if copy.iter().all(|&x| x <= 1.0 + ON_FACE) {
                let place = fixed::row_times(&copy, &vectors);
                balls.push(Ball {
                    species,
                    place,
                    tip: fixed::add(&place, &scaled),
                    has_arrow,
                });
            }
        }
    }
    balls
}

/// The cell's edges, which join the corners that differ in one coordinate.
fn draw_edges(structure: &Structure, view: &View, canvas: &mut Canvas) {
    let vectors = structure.lattice.matrix();
    let mut edges = Vec::new();
    for (a, b) in corners(structure.lattice.dimension())
        .into_iter()
        .tuple_combinations()
    {
        if fixed::norm(&fixed::subtract(&a, &b)) == 1.0 {
            edges.push([a, b].map(|end| view.pixel(&fixed::row_times(&end, &vectors))));
        }
    }
    canvas.lines(edges, Stroke::new(GREY, 1.0));
}

/// The footer: the colour of each species, and the size that the `longest` arrow stands for.
fn draw_key(species: &[&String], longest: f64, canvas: &mut Canvas) {
    const FONT: f64 = 12.0;
    let y = canvas.size[1] - FOOTER + 10.0;
    let mut x = 16.0;
    for (name, colour) in species.iter().zip(COLOURS.iter().cycle()) {
        canvas.dots([([x, y], 6.0)], colour);
        canvas.text([x + 10.0, y], name, FONT, Anchor::Start);
        x += 30.0 + text_width(name, FONT);
    }
    if longest > VANISHING {
        canvas.text(
            [SIDE - 8.0, y],
            &format!("longest arrow: {longest:.3}"),
            FONT,
            Anchor::End,
        );
    }
}
