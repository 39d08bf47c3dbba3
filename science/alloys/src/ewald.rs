//! The Coulomb energy of point charges in a crystal, by Ewald's sum.
//!
//! Two unit charges at rᵢ and rⱼ, with r = rᵢ − rⱼ, interact with each other's images by e²/4πε₀
//! times
//!
//! Σ_R erfc(η |r + R|) / |r + R| + (4π / Ω) Σ_{G ≠ 0} exp(−G² / 4η²) cos(G·r) / G² − π / (Ω η²).
//!
//! Here Ω is the cell's volume, and the last term is that of a uniform background, which cancels
//! any net charge. For i = j, the term R = 0 is replaced by −2η / √π. The sum does not depend on η.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::Structure;
use std::f64::consts::{PI, TAU};

/// e²/4πε₀ in eV Å (CODATA 2018).
const COULOMB: f64 = 14.399_645_478;
/// Both sums stop where their Gaussian is exp(−REACH²), about 1e-11.
const REACH: f64 = 5.0;
/// All pairs of this many take some seconds.
const MAX_ATOMS: usize = 3000;

/// The points of a lattice with a reduced basis that lie within `radius`.
fn points_within(basis: &Matrix<f64>, radius: f64) -> Vec<[f64; 3]> {
    let duals = fixed::transpose(&fixed::inverse(basis));
    let [a, b, c] = duals.map(|dual| (radius * fixed::norm(&dual)) as i64);
    iproduct!(-a..=a, -b..=b, -c..=c)
        .map(|(x, y, z)| fixed::row_times(&[x as f64, y as f64, z as f64], basis))
        .filter(|point| fixed::norm(point) <= radius)
        .collect()
}

/// Refuses a cell that the sum cannot be done for.
pub fn check(dimension: usize, atoms: usize) -> Result<()> {
    ensure!(
        dimension == 3 && atoms <= MAX_ATOMS,
        "Ewald's sum needs three dimensions, and up to {MAX_ATOMS} atoms"
    );
    Ok(())
}

/// The two sums for one lattice.
struct Sums {
    /// A reduced basis, and its inverse.
    basis: Matrix<f64>,
    inverse: Matrix<f64>,
    volume: f64,
    eta: f64,
    /// The R that can matter.
    translations: Vec<[f64; 3]>,
    /// One of each pair ±G that matters.
    waves: Vec<[f64; 3]>,
}

impl Sums {
    fn new(basis: Matrix<f64>, volume: f64) -> Self {
        // This is twice the usual choice, since a wave costs one product for a pair, and an image
        // an error function.
        let eta = 2.0 * PI.sqrt() / volume.cbrt();
        let inverse = fixed::inverse(&basis);
        let longest_gap = basis.iter().map(fixed::norm).sum::<f64>() / 2.0;
        let reciprocal = fixed::map(&fixed::transpose(&inverse), |x| TAU * x);
        let mut waves = points_within(&reciprocal, 2.0 * REACH * eta);
        waves.retain(|g| *g > [0.0; 3]);
        let translations = points_within(&basis, REACH / eta + longest_gap);
        Self {
            basis,
            inverse,
            volume,
            eta,
            translations,
            waves,
        }
    }

    /// The sum over R, without a term whose distance is zero.
    fn direct(&self, r: &[f64; 3]) -> f64 {
        let in_cell = fixed::row_times(r, &self.inverse).map(|x| x - x.round());
        let r = fixed::row_times(&in_cell, &self.basis);
        let mut sum = 0.0;
        for translation in &self.translations {
            let distance = fixed::norm(&fixed::add(&r, translation));
            if distance > 0.0 && distance * self.eta < REACH {
                sum += libm::erfc(self.eta * distance) / distance;
            }
        }
        sum
    }

    /// A vector for a position, such that the sum over G is the scalar product of two: it holds
    /// cos(G·r) and sin(G·r), each times the root of the weight of ±G.
    fn amplitudes(&self, position: &[f64; 3]) -> Vec<f64> {
        let mut amplitudes = Vec::with_capacity(2 * self.waves.len());
        for g in &self.waves {
            let square = fixed::dot(g, g);
            let weight =
                8.0 * PI / self.volume * (-square / (4.0 * self.eta * self.eta)).exp() / square;
            let (sine, cosine) = fixed::dot(g, position).sin_cos();
            amplitudes.extend([cosine * weight.sqrt(), sine * weight.sqrt()]);
        }
        amplitudes
    }
}

/// V with the energy ½ Σ qᵢ Vᵢⱼ qⱼ of a cell, in eV.
pub fn interactions(structure: &Structure, context: &Context) -> Result<Rows<f64>> {
    let lattice = &structure.lattice;
    let count = structure.positions.len();
    check(lattice.dimension(), count)?;
    let sums = Sums::new(
        fixed::padded(&lattice.reduced()?.basis),
        lattice.determinant().abs(),
    );
    let cartesian = |x: &Vec<f64>| fixed::padded_vector(&lattice.cartesian(x));
    let positions = structure.positions.iter().map(cartesian).collect_vec();
    let amplitudes = positions.iter().map(|r| sums.amplitudes(r)).collect_vec();
    let background = PI / (sums.volume * sums.eta * sums.eta);
    let pair = |i: usize, j: usize| {
        let direct = sums.direct(&fixed::subtract(&positions[i], &positions[j]));
        let reciprocal = rows::dot(&amplitudes[i], &amplitudes[j]);
        let with_itself = if i == j {
            2.0 * sums.eta / PI.sqrt()
        } else {
            0.0
        };
        COULOMB * (direct + reciprocal - with_itself - background)
    };
    let lower_triangle = context.map(count, |i| {
        context.check_cancelled()?;
        Ok((0..=i).map(|j| pair(i, j)).collect_vec())
    })?;
    let whole_row = |i: usize| {
        (0..count)
            .map(|j| lower_triangle[i.max(j)][i.min(j)])
            .collect()
    };
    Ok((0..count).map(whole_row).collect())
}

#[test]
fn rock_salt_has_its_madelung_constant() {
    let mut salt = Structure::named("fcc").unwrap();
    (salt.positions, salt.species) = (
        vec![vec![0.0; 3], vec![0.5; 3]],
        vec!["Na".into(), "Cl".into()],
    );
    let v = interactions(&salt, &Context::serial()).unwrap();
    assert!(((v[0][0] - v[0][1]) / (2.0 * COULOMB) + 1.747_564_594_6).abs() < 1e-9);
}
