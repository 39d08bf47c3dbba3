//! The levels of a grid, a slab at a time, so that memory does not grow with the grid.

use crate::solve::levels::Levels;
use crate::{KPoints, Model};
use seitz_base::{Context, Result};

/// The most levels that are held: 64 MB.
pub const MAX_HELD: usize = 1 << 23;

/// The levels of some planes of a grid, and of the plane after them.
pub struct Slab {
    /// The divisions, of which the first counts this slab's own planes.
    pub grid: [usize; 3],
    pub bands: usize,
    levels: Vec<f64>,
}

impl Slab {
    pub fn points(&self) -> usize {
        self.grid.iter().product()
    }

    /// The levels of its own points.
    pub fn levels(&self) -> &[f64] {
        &self.levels[..self.points() * self.bands]
    }

    /// The levels at a step of 0 or 1 along each axis from a point.
    pub fn levels_at(&self, index: usize, step: [usize; 3]) -> &[f64] {
        let [_, b, c] = self.grid;
        let moved =
            ((index / c / b + step[0]) * b + (index / c + step[1]) % b) * c + (index + step[2]) % c;
        &self.levels[moved * self.bands..][..self.bands]
    }
}

/// A grid's levels. They are kept if they fit one slab, and otherwise computed again for each pass.
pub struct Slabs<'a> {
    levels: Levels<'a>,
    grid: [usize; 3],
    bands: usize,
    thickness: usize,
    whole: Option<Slab>,
}

impl<'a> Slabs<'a> {
    /// Slabs of about `held` levels.
    pub fn new(model: &'a Model, grid: [usize; 3], held: usize, context: &Context) -> Result<Self> {
        let levels = Levels::new(model, &KPoints::Grid(grid));
        let bands = model.size();
        let plane = grid[1] * grid[2] * bands;
        seitz_base::ensure!(
            plane <= crate::model::MAX_NUMBERS / 2,
            "one plane of the grid gives more than the limit of {} levels",
            crate::model::MAX_NUMBERS / 2
        );
        let mut slabs = Self {
            levels,
            grid,
            bands,
            thickness: (held / plane).max(1),
            whole: None,
        };
        if slabs.thickness >= grid[0] {
            slabs.whole = Some(slabs.slab(0, context)?);
        }
        Ok(slabs)
    }

    pub fn is_held(&self) -> bool {
        self.whole.is_some()
    }

    pub fn points(&self) -> usize {
        self.grid.iter().product()
    }

    fn slab(&self, first: usize, context: &Context) -> Result<Slab> {
        let [planes, b, c] = self.grid;
        let kpoints = KPoints::Grid(self.grid);
        let own = self.thickness.min(planes - first);
        let mut levels = vec![0.0; (own + 1) * b * c * self.bands];
        let (inside, beyond) = levels.split_at_mut(own * b * c * self.bands);
        self.levels.fill(&kpoints, first * b * c, inside, context)?;
        match own == planes {
            true => beyond.copy_from_slice(&inside[..beyond.len()]),
            false => self
                .levels
                .fill(&kpoints, (first + own) % planes * b * c, beyond, context)?,
        }
        Ok(Slab {
            grid: [own, b, c],
            bands: self.bands,
            levels,
        })
    }

    /// Visits the slabs in order.
    pub fn each(
        &self,
        context: &Context,
        mut visit: impl FnMut(&Slab) -> Result<()>,
    ) -> Result<()> {
        match &self.whole {
            Some(whole) => visit(whole),
            None => (0..self.grid[0])
                .step_by(self.thickness)
                .try_for_each(|first| visit(&self.slab(first, context)?)),
        }
    }
}
