//! A crystal's cell, with an arrow on each atom.

use crate::canvas::{Anchor, COLOURS, Canvas, INK, Stroke, text_width};
use crate::figure::Figure;
use crate::view::View;
use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::fixed;
use seitz_symmetry::{Moments, Structure};

const SIDE: f64 = 420.0;
const MAX_ATOMS: usize = 5000;

/// The cell and its atoms. The arrows are Cartesian, and are the moments unless they are given.
pub fn cell(structure: &Structure, arrows: Option<Vec<[f64; 3]>>, title: &str) -> Result<Figure> {
    /// An atom this near a face is drawn on the opposite face too, as a share of the cell.
    const ON_FACE: f64 = 0.03;
    let count = structure.species.len();
    let dimension = structure.lattice.dimension();
    let vectors = structure.lattice.matrix();
    ensure!(
        count <= MAX_ATOMS && dimension <= 3,
        "a drawing has up to {MAX_ATOMS} atoms, in up to three dimensions"
    );
    let arrows = arrows.unwrap_or_else(|| match &structure.moments {
        Some(Moments::Vectors(moments)) => moments.clone(),
        Some(Moments::Collinear(sizes)) => sizes
            .iter()
            .map(|&size| {
                if dimension == 3 {
                    [0.0, 0.0, size]
                } else {
                    [0.0, size, 0.0]
                }
            })
            .collect(),
        None => vec![[0.0; 3]; count],
    });
    ensure!(
        arrows.len() == count,
        "there are {count} atoms but {} arrows",
        arrows.len()
    );
    let corners = iproduct!(0..2, 0..2, 0..2)
        .map(<[u8; 3]>::from)
        .filter(|n| n[dimension..].iter().all(|&n| n == 0));
    let corners = corners.map(|n| n.map(f64::from)).collect_vec();
    let cartesian = |x: &[f64; 3]| fixed::row_times(x, &vectors);
    let homes = structure
        .positions
        .iter()
        .map(|x| fixed::padded_vector(x).map(|x: f64| x - (x + ON_FACE).floor()));
    let copies = iproduct!(homes.enumerate(), &corners)
        .map(|((atom, x), step)| (atom, fixed::add(&x, step)));
    let mut atoms = copies
        .filter(|(_, x)| x.iter().all(|&x| x <= 1.0 + ON_FACE))
        .map(|(atom, x)| (atom, cartesian(&x)))
        .collect_vec();

    let spacing =
        (structure.lattice.determinant().abs() / count as f64).powf(1.0 / dimension as f64);
    let longest = arrows.iter().map(fixed::norm).fold(0.0, f64::max);
    let tip = |(atom, place): &(usize, [f64; 3])| {
        fixed::add(
            place,
            &arrows[*atom].map(|x| 0.5 * spacing * x / longest.max(f64::MIN_POSITIVE)),
        )
    };
    let top = if title.is_empty() { 0.0 } else { 22.0 };
    let everything = corners
        .iter()
        .map(cartesian)
        .chain(atoms.iter().map(tip))
        .collect_vec();
    let view = View::fitting(
        &everything,
        dimension,
        [SIDE / 2.0, top + SIDE / 2.0],
        0.86 * SIDE,
    );
    let mut canvas = Canvas::new([SIDE, top + SIDE + 26.0]);
    canvas.title(title);
    let edges = corners
        .iter()
        .tuple_combinations()
        .filter(|(a, b)| fixed::norm(&fixed::subtract(a, b)) == 1.0);
    canvas.lines(
        edges.map(|(a, b)| [a, b].map(|end| view.pixel(&cartesian(end)))),
        Stroke::new("#8a9096", 1.0),
    );

    let names = structure.species.iter().unique().collect_vec();
    let radius = (0.12 * spacing * view.scale).clamp(2.0, 11.0);
    let colour = |name: &String| {
        COLOURS[names.iter().position(|known| *known == name).unwrap_or(0) % COLOURS.len()]
    };
    atoms.sort_by(|a, b| view.depth(&a.1).total_cmp(&view.depth(&b.1)));
    for atom in &atoms {
        canvas.dots([(view.pixel(&atom.1), radius + 1.0)], "#fff");
        canvas.dots(
            [(view.pixel(&atom.1), radius)],
            colour(&structure.species[atom.0]),
        );
        if fixed::norm(&arrows[atom.0]) > 0.02 * longest.max(1e-6) {
            canvas.arrow(
                view.pixel(&atom.1),
                view.pixel(&tip(atom)),
                Stroke::new(INK, 1.8),
            );
        }
    }
    for (axis, name) in ["a", "b", "c"].into_iter().enumerate().take(dimension) {
        let [origin, end] = [[0.0; 3], vectors[axis]].map(|place| view.pixel(&place));
        let beyond = (radius + 10.0) / (end[0] - origin[0]).hypot(end[1] - origin[1]).max(1.0);
        canvas.text(
            [0, 1].map(|i| end[i] + beyond * (end[i] - origin[i])),
            name,
            13.0,
            Anchor::Middle,
        );
    }
    let mut x = 16.0;
    let y = top + SIDE + 10.0;
    for name in &names {
        canvas.dots([([x, y], 6.0)], colour(name));
        canvas.text([x + 10.0, y], name, 12.0, Anchor::Start);
        x += 30.0 + text_width(name, 12.0);
    }
    if longest > 1e-6 {
        canvas.text(
            [SIDE - 8.0, y],
            &format!("longest arrow: {longest:.3}"),
            12.0,
            Anchor::End,
        );
    }
    Ok(Figure(canvas))
}
