//! How far shells of neighbours are from those of the infinite lattice.

/// The number of one-shell steps inward that packing the sites of `shells` into the `full` shells
/// takes.
///
/// It is the sum, over the boundaries between shells, of the sites that must cross each: those that
/// would be inside it if packed, less those that are.
pub fn imperfection(shells: &[usize], full: impl IntoIterator<Item = usize>) -> usize {
    let total = shells.iter().sum::<usize>();
    let mut full = full.into_iter();
    let mut inside = 0;
    let mut inside_if_packed = 0;
    let mut steps = 0;
    for count in shells {
        inside += count;
        inside_if_packed = full
            .next()
            .map_or(total, |room| total.min(inside_if_packed + room));
        steps += inside_if_packed.saturating_sub(inside);
    }
    steps
}

/// Adds shells entry by entry.
pub fn add_shells(sum: &mut Vec<usize>, shells: &[usize]) {
    sum.resize(sum.len().max(shells.len()), 0);
    for (sum, count) in sum.iter_mut().zip(shells) {
        *sum += count;
    }
}

#[test]
fn imperfection_of_24h10() {
    assert_eq!(
        imperfection(&[4, 4, 4, 7, 2, 0, 2], [4, 4, 4, 8, 4, 4, 8]),
        5
    );
}
