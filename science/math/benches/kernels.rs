//! The rate of each kernel on one thread, beside that of a large matrix product. Run `cargo bench -p seitz-math`.

use seitz_math::Complex64;
use seitz_math::eigen::banded::{Band, Tile};
use seitz_math::eigen::batched::{Block, LevelSolver, PACKET, PACKETS, StateSolver};
use seitz_math::eigen::dense::CMatrix;
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::{packed, vectorised};
use std::hint::black_box;
use std::time::Instant;

/// Real operations over size³: the reduction to tridiagonal form; then the rotations and the way back for the states.
const LEVELS: f64 = 16.0 / 3.0;
const STATES: f64 = LEVELS + 6.0 + 8.0;
/// For three operators between the lower and the upper half of the bands.
const ELEMENTS: f64 = 3.0 * (4.0 + 2.0);

/// Prints the best rate of some work that takes so many `operations`.
fn report<T>(name: &str, operations: f64, mut work: impl FnMut() -> T) {
    let repeats = (1e8 / operations).ceil();
    let seconds = (0..9).map(|_| {
        let began = Instant::now();
        (0..repeats as usize).for_each(|_| drop(black_box(work())));
        began.elapsed().as_secs_f64() / repeats
    });
    let best = seconds.fold(f64::MAX, f64::min);
    println!("{name}: {:.1} GFlop/s", operations / best / 1e9);
}

fn entry(size: usize, random: &mut fastrand::Rng) -> Complex64 {
    Complex64::new(random.f64() - 0.5, random.f64() - 0.5) / size as f64
}

/// Some random Hermitian matrices side by side, with hoppings to the next cell.
fn series(size: usize, matrices: usize, random: &mut fastrand::Rng) -> Series {
    let length = matrices * packed(size, 0);
    let term = |place: usize| (place, [0, 0, (place % 2) as i64], entry(size, random));
    let terms: Vec<_> = (0..length).map(term).collect();
    Series::new(length, || terms.iter().copied(), usize::MAX).expect("it has no limit")
}

fn product(size: usize, random: &mut fastrand::Rng) {
    let matrix = CMatrix::from_fn(size, size, |_, _| entry(size, random));
    let operations = 8.0 * (size as f64).powi(3);
    report(&format!("product of {size}"), operations, || {
        &matrix * &matrix
    });
}

fn packets(size: usize, random: &mut fastrand::Rng) {
    let cubes = PACKET as f64 * (size as f64).powi(3);
    let points: [_; PACKET] = std::array::from_fn(|point| [0.0, 0.0, point as f64 / 17.0]);
    let alone = series(size, 1, random);
    let waves = alone.waves_in_lanes(&points);

    let mut levels = LevelSolver::new(size);
    report(
        &format!("levels of {size}"),
        PACKETS as f64 * LEVELS * cubes,
        || {
            vectorised(
                #[inline(always)]
                || {
                    for slot in 0..PACKETS {
                        levels.load(slot, &alone, &waves);
                    }
                    levels.solve()
                },
            )
        },
    );

    let mut states = StateSolver::new(size, 1);
    report(&format!("states of {size}"), STATES * cubes, || {
        states.solve(&alone, &waves)
    });

    let mut states = StateSolver::new(size, 4);
    states
        .solve(&series(size, 4, random), &waves)
        .expect("it converges");
    let mut block = Block::default();
    report(&format!("elements of {size}"), ELEMENTS * cubes, || {
        states.elements(1, &(0..size / 2), &(size / 2..size), &mut block)
    });
}

fn band_reduction(size: usize, width: usize, random: &mut fastrand::Rng) {
    let operations = (6 * size * size * width) as f64;
    report(
        &format!("band reduction of width {width}"),
        operations,
        || {
            let mut band = Band::zeros(size, width);
            for (row, depth) in itertools::iproduct!(width..size, [0, 1, width]) {
                band.add(row, row - depth, random.f64() / 5.0);
            }
            for round in 0..band.rounds() {
                band.tiles(round).into_iter().for_each(Tile::run);
            }
            band
        },
    );
}

fn main() {
    let random = &mut fastrand::Rng::with_seed(1);
    product(600, random);
    for size in [8, 30, 64, 100, 200] {
        product(size, random);
        packets(size, random);
    }
    for width in [60, 200] {
        band_reduction(2000, width, random);
    }
}
