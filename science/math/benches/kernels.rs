//! The rate of each kernel on one thread, beside that of a large matrix product. Run `cargo bench -p seitz-math`.

use seitz_math::banded::{Band, Tile};
use seitz_math::householder::States;
use seitz_math::lanes::{Batch, LANES, packed, vectorised};
use seitz_math::{Complex64, dense::CMatrix, quad::ComplexQuad};
use std::{hint::black_box, time::Instant};

/// Real operations over size³: the reduction to tridiagonal form; then the rotations and the way back for the states.
const LEVELS: f64 = 16.0 / 3.0;
const STATES: f64 = LEVELS + 6.0 + 8.0;

/// Prints the best rate of some work that takes so many `operations`.
fn report<T>(name: &str, operations: f64, mut work: impl FnMut() -> T) {
    let repeats = (1e8 / operations).ceil();
    let seconds = (0..9).map(|_| {
        let began = Instant::now();
        (0..repeats as usize).for_each(|_| drop(black_box(work())));
        began.elapsed().as_secs_f64() / repeats
    });
    println!(
        "{name}: {:.1} GFlop/s",
        operations / seconds.fold(f64::MAX, f64::min) / 1e9
    );
}

fn hermitian(size: usize, random: &mut fastrand::Rng) -> CMatrix {
    let mut entry = || (random.f64() - 0.5) / size as f64;
    let mut half = CMatrix::from_fn(size, size, |_, _| Complex64::new(entry(), entry()));
    half.add_scaled(Complex64::ONE, &half.adjoint());
    half
}

fn main() {
    let random = &mut fastrand::Rng::with_seed(1);
    for size in [400, 8, 30, 64, 100, 200] {
        let four = [(); 4].map(|()| hermitian(size, random));
        let cube = (size as f64).powi(3);
        report(&format!("product of {size}"), 8.0 * cube, || {
            &four[0] * &four[1]
        });
        if size > 200 {
            continue;
        }
        let mut lower = vec![ComplexQuad::ZERO; packed(size, 0)];
        for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            lower[packed(i, j)] = ComplexQuad::from_fn(|lane| four[lane][(i, j)]);
        }
        let mut batch = Batch::new(size);
        let mut states = States::new(size);
        let mut copy = lower.clone();
        report(
            &format!("levels of {size} in lanes"),
            LANES as f64 * LEVELS * cube,
            || {
                batch
                    .quarters
                    .iter_mut()
                    .for_each(|quarter| quarter.copy_from_slice(&lower));
                vectorised(
                    #[inline(always)]
                    || batch.solve()[0],
                )
            },
        );
        report(&format!("levels of {size} singly"), LEVELS * cube, || {
            four[0].eigenvalues()
        });
        report(
            &format!("states of {size} in lanes"),
            4.0 * STATES * cube,
            || {
                copy.copy_from_slice(&lower);
                vectorised(
                    #[inline(always)]
                    || states.solve(&mut copy),
                );
            },
        );
        report(&format!("states of {size} singly"), STATES * cube, || {
            four[0].eigen()
        });
    }
    for (size, width) in [(2000, 60), (2000, 200)] {
        report(
            &format!("band reduction of width {width}"),
            (6 * size * size * width) as f64,
            || {
                let mut band = Band::zeros(size, width);
                (width..size).for_each(|row| {
                    [0, 1, width]
                        .into_iter()
                        .for_each(|depth| band.add(row, row - depth, random.f64() / 5.0))
                });
                (0..band.rounds())
                    .for_each(|round| band.tiles(round).into_iter().for_each(Tile::run));
                band
            },
        );
    }
}
