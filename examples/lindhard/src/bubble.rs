//! χ₀(q) = −(1/N) Σ |⟨m,k+q|n,k⟩|² (f(Eₘ(k+q)) − f(Eₙ(k))) / (Eₘ(k+q) − Eₙ(k)), over k, m and n.

use seitz_sdk::{Complex64, Context, Result};
use seitz_tight_binding::{KPoints, Model, Spectrum};

/// Levels closer than this share of the temperature are taken as one, where the quotient is a derivative.
const DEGENERATE: f64 = 1e-6;

pub struct Bubble<'a> {
    model: &'a Model,
    kpoints: KPoints,
    bands: Spectrum,
    fermi_energy: f64,
    temperature: f64,
}

impl<'a> Bubble<'a> {
    pub fn new(
        model: &'a Model,
        grid: [usize; 3],
        fermi_energy: f64,
        temperature: f64,
        context: &Context,
    ) -> Result<Self> {
        let kpoints = KPoints::Grid(grid);
        Ok(Self {
            bands: model.spectrum(&kpoints, None, true, context)?,
            model,
            kpoints,
            fermi_energy,
            temperature,
        })
    }

    fn quotient(&self, from: f64, to: f64) -> f64 {
        let occupation = |level: f64| {
            0.5 - 0.5 * ((level - self.fermi_energy) / (2.0 * self.temperature)).tanh()
        };
        match (to - from).abs() < DEGENERATE * self.temperature {
            true => occupation(from) * (1.0 - occupation(from)) / self.temperature,
            false => (occupation(from) - occupation(to)) / (to - from),
        }
    }

    pub fn at(&self, q: &[f64]) -> Result<f64> {
        let count = self.kpoints.count();
        let size = self.model.size();
        let moved = (0..count)
            .map(|index| self.kpoints.point(index))
            .map(|k| [0, 1, 2].map(|i| k[i] + q[i]));
        let there = self.model.spectrum(
            &KPoints::List(moved.collect()),
            None,
            true,
            &Context::serial(),
        )?;
        let [here, there] = [&self.bands, &there].map(|bands| {
            let states = bands
                .states
                .iter()
                .flat_map(|states| states.elements().chunks(size));
            bands
                .energies
                .elements()
                .iter()
                .zip(states)
                .collect::<Vec<_>>()
        });
        let mut sum = 0.0;
        for (here, there) in here.chunks(size).zip(there.chunks(size)) {
            for ((from, ket), (to, bra)) in
                here.iter().flat_map(|a| there.iter().map(move |b| (a, b)))
            {
                let overlap: Complex64 = bra
                    .iter()
                    .zip(*ket)
                    .map(|(bra, ket)| bra.conj() * ket)
                    .sum();
                sum += overlap.norm_sqr() * self.quotient(**from, **to);
            }
        }
        Ok(sum / count as f64)
    }
}
