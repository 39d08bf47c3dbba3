//! Fermi surfaces, as the BXSF files of XCrySDen.

use crate::{KPoints, Model};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Result, ensure};
use std::fmt::Write as _;

impl Model {
    /// The bands that cross `fermi_energy` on a grid, and their file.
    pub fn fermi_surface(
        &self,
        grid: &[usize],
        fermi_energy: f64,
        context: &Context,
    ) -> Result<(Vec<usize>, String)> {
        const MAX_WRITTEN: usize = 100_000_000;
        ensure!(
            self.dimension == 3,
            "a Fermi surface file needs a model of three dimensions"
        );
        let reciprocal = self.lattice()?.reciprocal();
        let [a, b, c] = self.grid(grid).at("grid")?;
        let size = self.size();
        let levels = self.levels(&KPoints::Grid([a, b, c]), context)?;
        let crosses = |band: &usize| {
            !levels[*band..]
                .iter()
                .step_by(size)
                .map(|level| *level < fermi_energy)
                .all_equal()
        };
        let bands = (0..size).filter(crosses).collect_vec();
        ensure!(
            !bands.is_empty(),
            "no band crosses {fermi_energy} on this grid, so there is no Fermi surface"
        );
        ensure!(
            bands.len() * a * b * c <= MAX_WRITTEN,
            "the file would have more than the limit of {MAX_WRITTEN} levels"
        );
        let vectors = reciprocal
            .iter()
            .map(|row| {
                format!(
                    "{:.10}",
                    row.iter().map(|x| x * std::f64::consts::TAU).format(" ")
                )
            })
            .join("\n");
        let mut text = format!(
            "BEGIN_INFO\nFermi Energy: {fermi_energy}\nEND_INFO\nBEGIN_BLOCK_BANDGRID_3D\nfrom_seitz\n\
            BEGIN_BANDGRID_3D_fermi\n{}\n{} {} {}\n0.0 0.0 0.0\n{vectors}\n",
            bands.len(),
            a + 1,
            b + 1,
            c + 1
        );
        // The format repeats the first plane at the far side, counts bands from 1, and has the last index fastest.
        for band in &bands {
            writeln!(text, "BAND: {}", band + 1)?;
            for (i, j, l) in iproduct!(0..=a, 0..=b, 0..=c) {
                writeln!(
                    text,
                    "{:.6}",
                    levels[((i % a * b + j % b) * c + l % c) * size + band]
                )?;
            }
        }
        Ok((bands, text + "END_BANDGRID_3D\nEND_BLOCK_BANDGRID_3D\n"))
    }
}
