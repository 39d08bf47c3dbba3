//! Fermi surfaces, as the BXSF files of XCrySDen.

use crate::model::Model;
use crate::solve::kpoints::{KPoints, grid_index};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use seitz_symmetry::Lattice;
use std::f64::consts::TAU;
use std::fmt::Write as _;

/// The most levels in a file, which is then about 1 GB.
const MAX_WRITTEN: usize = 100_000_000;

/// What a BXSF file holds before its first band.
fn header(lattice: &Lattice, grid: [usize; 3], bands: usize, fermi_energy: f64) -> Result<String> {
    let mut text = format!("BEGIN_INFO\nFermi Energy: {fermi_energy}\nEND_INFO\n");
    text += "BEGIN_BLOCK_BANDGRID_3D\nfrom_seitz\nBEGIN_BANDGRID_3D_fermi\n";
    writeln!(text, "{bands}")?;
    // The format repeats each first plane at the far side.
    writeln!(text, "{}", grid.iter().map(|n| n + 1).format(" "))?;
    writeln!(text, "0.0 0.0 0.0")?;
    for vector in lattice.reciprocal() {
        writeln!(text, "{:.10}", vector.iter().map(|x| x * TAU).format(" "))?;
    }
    Ok(text)
}

impl Model {
    /// The bands that cross `fermi_energy` on a grid, and their file.
    pub fn fermi_surface(
        &self,
        grid: &[usize],
        fermi_energy: f64,
        context: &Context,
    ) -> Result<(Vec<usize>, String)> {
        ensure!(
            self.dimension == 3,
            "a Fermi surface file needs a model of three dimensions"
        );
        let lattice = self.lattice()?;
        let grid = self.grid(grid).at("grid")?;
        let size = self.size();
        let levels = self.levels(&KPoints::Grid(grid), context)?;
        let crosses = |band: &usize| {
            let mut is_occupied = levels.chunks(size).map(|at_k| at_k[*band] < fermi_energy);
            !is_occupied.all_equal()
        };
        let bands = (0..size).filter(crosses).collect_vec();
        ensure!(
            !bands.is_empty(),
            "no band crosses {fermi_energy} on this grid, so there is no Fermi surface"
        );
        let [n1, n2, n3] = grid;
        ensure!(
            bands.len() * n1 * n2 * n3 <= MAX_WRITTEN,
            "the file would have more than the limit of {MAX_WRITTEN} levels"
        );
        let mut text = header(lattice, grid, bands.len(), fermi_energy)?;
        for band in &bands {
            // The format counts bands from 1, and has the last index fastest.
            writeln!(text, "BAND: {}", band + 1)?;
            for (i, j, l) in iproduct!(0..=n1, 0..=n2, 0..=n3) {
                let index = grid_index(&grid, [i % n1, j % n2, l % n3]);
                writeln!(text, "{:.6}", levels[index * size + band])?;
            }
        }
        Ok((bands, text + "END_BANDGRID_3D\nEND_BLOCK_BANDGRID_3D\n"))
    }
}
