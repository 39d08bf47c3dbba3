//! `kgrid.plane`.

use seitz_brillouin::Rectangle;
use seitz_kinds::LatticeInput;
use seitz_math::fixed::padded_vector;
use seitz_sdk::{Array, At, Context, Either, Operation, Result, ensure, record};

record! {
    /// A rectangle of k-points, for a map of Fermi arcs or of the Berry curvature.
    pub struct Plane {
        /// A lattice or structure of two or three dimensions, such as that of `tb.face`.
        lattice: LatticeInput,
        /// Its middle, fractional.
        centre: Vec<f64> = Vec::new(),
        /// Two Cartesian directions in it. Its second side is at right angles to the first.
        axes: [Vec<f64>; 2] = [vec![1.0, 0.0], vec![0.0, 1.0]],
        /// Its side or sides in 1/Å, with 2π included; by default the longest reciprocal vector.
        width: Option<Either<f64, [f64; 2]>>,
        /// How many points lie along each side.
        points: Either<usize, [usize; 2]> = Either::First(101),
    }

    pub struct Points {
        /// The points, in the basis dual to the given cell, with the second side fastest.
        kpoints: Array<f64, 2>,
        /// The distances from the middle along the first side, in 1/Å.
        x: Vec<f64>,
        /// Those along the second.
        y: Vec<f64>,
    }
}

/// A value for each of the two sides.
fn both<T: Copy>(given: Either<T, [T; 2]>) -> [T; 2] {
    match given {
        Either::First(one) => [one; 2],
        Either::Second(two) => two,
    }
}

impl Operation for Plane {
    const NAME: &str = "kgrid.plane";
    type Output = Points;

    fn run(self, context: &Context) -> Result<Points> {
        ensure!(
            self.axes
                .iter()
                .chain([&self.centre])
                .all(|vector| vector.len() <= 3),
            "`centre` and `axes` have up to three components"
        );
        let centre = padded_vector(&self.centre);
        let axes = self.axes.map(|axis| padded_vector(&axis));
        let rectangle = Rectangle {
            centre,
            axes,
            sides: self.width.map(both),
            points: both(self.points),
        };
        let lattice = self.lattice.lattice(context).at("lattice")?;
        let (kpoints, [x, y]) = rectangle.points(&lattice)?;
        Ok(Points { kpoints, x, y })
    }
}
