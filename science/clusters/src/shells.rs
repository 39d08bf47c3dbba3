//! How far shells of neighbours are from those of the infinite lattice.

/// The number of one-shell steps inward that packing the sites of `shells` into the `full` shells takes.
pub fn imperfection(shells: &[usize], full: impl IntoIterator<Item = usize>) -> usize {
    let total = shells.iter().sum::<usize>();
    let mut full = full.into_iter();
    let mut inside = 0;
    let mut packed = 0;
    let crossings = shells.iter().map(|count| {
        (inside, packed) = (
            inside + count,
            full.next().map_or(total, |room| total.min(packed + room)),
        );
        packed.saturating_sub(inside)
    });
    crossings.sum()
}

/// Adds shells entry by entry.
pub fn add_shells(sum: &mut Vec<usize>, shells: &[usize]) {
    sum.resize(sum.len().max(shells.len()), 0);
    sum.iter_mut()
        .zip(shells)
        .for_each(|(sum, count)| *sum += count);
}

#[test]
fn imperfection_of_24h10() {
    assert_eq!(
        imperfection(&[4, 4, 4, 7, 2, 0, 2], [4, 4, 4, 8, 4, 4, 8]),
        5
    );
}
