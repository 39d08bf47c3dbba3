//! The tolerance to use where the one that was asked for gives no group.
//!
//! On a noisy structure, the operations that hold within a tolerance need not be closed under
//! multiplication. Call a tolerance consistent if they are. The groups of consistent tolerances
//! grow with them, since an operation that passes one passes any larger one.
//!
//! An inconsistent tolerance is replaced by the next consistent one above it, up to twice its size,
//! which is as far as the product of two accepted operations can be off. Failing that, it is
//! replaced by the next one below. All come from one fixed ladder, so that of two tolerances on
//! that ladder the larger never gives the smaller group.

/// Each step of the ladder costs a search, so a cell with more atoms gets a coarser one.
const MAX_ATOMS_FOR_FINE_LADDER: usize = 300;
/// The most that a tolerance is raised by.
const MAX_RISE: f64 = 2.0;
/// The most that it is lowered by.
const MAX_FALL: f64 = 100.0;

/// The tolerances to try in place of `symprec`, in order. The ladder holds the numbers with two
/// significant digits, or with one for a large cell.
pub fn substitutes(symprec: f64, atoms: usize) -> Vec<f64> {
    let stride = if atoms <= MAX_ATOMS_FOR_FINE_LADDER {
        1
    } else {
        10
    };
    let decade = symprec.log10().floor() as i32;
    let mut ladder = Vec::new();
    for exponent in decade - 3..=decade {
        for digits in (10..100).step_by(stride) {
            // Parsing gives the very float that a user gets by typing the number.
            ladder.extend(format!("{digits}e{exponent}").parse::<f64>());
        }
    }
    let above = ladder
        .iter()
        .filter(|&&step| symprec < step && step <= MAX_RISE * symprec);
    let below = ladder
        .iter()
        .filter(|&&step| symprec / MAX_FALL <= step && step < symprec);
    above.chain(below.rev()).copied().collect()
}

#[test]
fn the_ladder_is_climbed_first_and_then_descended() {
    assert_eq!(substitutes(8e-3, 1000)[..4], [9e-3, 1e-2, 7e-3, 6e-3]);
    assert_eq!(substitutes(1e-3, 10)[8..12], [1.9e-3, 2e-3, 9.9e-4, 9.8e-4]);
}
