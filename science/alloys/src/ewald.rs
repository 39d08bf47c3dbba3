//! The Coulomb energy of point charges in a crystal, by Ewald's sum.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{self, Rows};
use seitz_symmetry::Structure;
use std::f64::consts::{PI, TAU};

/// e²/4πε₀ in eV Å (CODATA 2018).
const COULOMB: f64 = 14.399_645_478;
/// Both sums stop where their Gaussian is exp(−25), about 1e-11.
const REACH: f64 = 5.0;
const MAX_ATOMS: usize = 3000;

/// The points of a lattice with a reduced basis that lie within `radius`.
fn points_within(basis: &Matrix<f64>, radius: f64) -> Vec<[f64; 3]> {
    let [a, b, c] =
        fixed::transpose(&fixed::inverse(basis)).map(|dual| (radius * fixed::norm(&dual)) as i64);
    let points = iproduct!(-a..=a, -b..=b, -c..=c)
        .map(|n| fixed::row_times(&<[i64; 3]>::from(n).map(|n| n as f64), basis));
    points
        .filter(|point| fixed::norm(point) <= radius)
        .collect()
}

pub fn check(dimension: usize, atoms: usize) -> Result<()> {
    ensure!(
        dimension == 3 && atoms <= MAX_ATOMS,
        "Ewald's sum needs three dimensions, and up to {MAX_ATOMS} atoms"
    );
    Ok(())
}

/// V with the energy ½ Σ qᵢ Vᵢⱼ qⱼ of a cell, in eV. A uniform background cancels any net charge.
pub fn interactions(structure: &Structure, context: &Context) -> Result<Rows<f64>> {
    let count = structure.positions.len();
    check(structure.lattice.dimension(), count)?;
    let basis: Matrix<f64> = fixed::padded(&structure.lattice.reduced()?.basis);
    let volume = structure.lattice.determinant().abs();
    // Wider than the textbook's balance, since a wave costs one product for a pair, and an image an error function.
    let width = 2.0 * PI.sqrt() / volume.cbrt();
    let inverse = fixed::inverse(&basis);
    let images = points_within(
        &basis,
        REACH / width + basis.iter().map(fixed::norm).sum::<f64>() / 2.0,
    );
    let mut waves = points_within(
        &fixed::map(&fixed::transpose(&inverse), |x| TAU * x),
        2.0 * REACH * width,
    );
    waves.retain(|k| *k > [0.0; 3]);
    let places = structure
        .positions
        .iter()
        .map(|x| fixed::padded_vector(&structure.lattice.cartesian(x)))
        .collect_vec();
    let amplitudes = |place: &[f64; 3]| {
        let parts = |k: &[f64; 3]| {
            let square = fixed::dot(k, k);
            let (sine, cosine) = fixed::dot(k, place).sin_cos();
            [cosine, sine].map(|part| {
                part * (8.0 * PI / volume * (-square / (4.0 * width * width)).exp() / square).sqrt()
            })
        };
        waves.iter().flat_map(parts).collect_vec()
    };
    let amplitudes = places.iter().map(amplitudes).collect_vec();
    let pair = |i: usize, j: usize| {
        let gap = fixed::row_times(
            &fixed::row_times(&fixed::subtract(&places[i], &places[j]), &inverse)
                .map(|x| x - x.round()),
            &basis,
        );
        let distances = images
            .iter()
            .map(|image| fixed::norm(&fixed::add(&gap, image)))
            .filter(|&r| r > 0.0 && r * width < REACH);
        let own = if i == j { 2.0 * width / PI.sqrt() } else { 0.0 };
        let near: f64 = distances.map(|r| libm::erfc(width * r) / r).sum();
        COULOMB
            * (near + rows::dot(&amplitudes[i], &amplitudes[j])
                - own
                - PI / (volume * width * width))
    };
    let lower = context.map(count, |i| {
        context
            .check_cancelled()
            .map(|()| (0..=i).map(|j| pair(i, j)).collect_vec())
    })?;
    Ok((0..count)
        .map(|i| (0..count).map(|j| lower[i.max(j)][i.min(j)]).collect())
        .collect())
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
