//! Counts against published ones, against Burnside's lemma, and against listing every arrangement.

use crate::orbits::SiteGroup;
use crate::{Decoration, Ordering};
use itertools::Itertools;
use seitz_base::Context;
use seitz_representations::internal::Motif;
use seitz_symmetry::{Sites, Structure};

fn named(name: &str) -> Sites {
    Sites {
        structure: Structure::named(name).unwrap(),
        symprec: None,
    }
}

fn binary(sizes: Vec<i64>) -> Decoration {
    Decoration {
        sizes,
        substitute: vec![("X".into(), vec!["Cu".into(), "Au".into()])],
        ..Default::default()
    }
}

fn count(decoration: &Decoration, lattice: &str) -> usize {
    decoration
        .enumerate(named(lattice), &Context::serial())
        .unwrap()
        .1
        .count()
}

fn ordering(supercell: &[&[i64]], counts: &[usize]) -> Ordering {
    let composition = vec![(
        "X".into(),
        ["Cu", "Ag", "Au"]
            .map(String::from)
            .into_iter()
            .zip(counts.iter().copied())
            .collect(),
    )];
    Ordering {
        supercell: supercell.iter().map(|row| row.to_vec()).collect(),
        composition,
        ..Default::default()
    }
}

#[test]
fn binary_fcc_has_its_published_counts() {
    assert_eq!(
        (1..=8)
            .map(|size| count(&binary(vec![size]), "fcc"))
            .collect_vec(),
        [2, 2, 6, 19, 28, 80, 104, 390]
    );
    assert_eq!(count(&binary((1..=12).collect()), "fcc"), 10_850);
}

#[test]
fn concentrations_only_filter() {
    let mut ternary = binary(vec![6]);
    ternary.substitute[0].1.push("Ag".into());
    let all = ternary
        .enumerate(named("triangular"), &Context::serial())
        .unwrap()
        .1;
    ternary.concentrations = vec![("Cu".into(), [0.333, 0.5]), ("Ag".into(), [0.1, 0.667])];
    assert_eq!(
        count(&ternary, "triangular"),
        all.counts
            .chunks(3)
            .filter(|n| (2..=3).contains(&n[0]) && (1..=4).contains(&n[2]))
            .count()
    );
}

#[test]
fn reversing_every_spin_gives_the_same_order() {
    let spins = |size| Decoration {
        sizes: vec![size],
        spins: vec![("X".into(), 2.0)],
        ..Default::default()
    };
    // The counts of Hart and Forcade (2008), who also leave out the exchange of the two species.
    assert_eq!(
        [2, 3, 4, 5, 6].map(|size| count(&spins(size), "fcc")),
        [2, 3, 12, 14, 50]
    );
}

#[test]
fn the_search_agrees_with_burnside_and_with_every_orbit() {
    let context = &Context::serial();
    for (lattice, ordering) in [
        (
            "hcp",
            ordering(&[&[2, 0, 0], &[0, 2, 0], &[0, 0, 1]], &[3, 3, 2]),
        ),
        ("kagome", ordering(&[&[2, 1], &[-1, 1]], &[2, 4, 3])),
        ("chain", ordering(&[&[9]], &[4, 3, 2])),
    ] {
        let found = ordering.arrange(&named(lattice), context).unwrap();
        let layout = found.alloy.layout(0).unwrap();
        let group = SiteGroup::new(
            Motif::new(&named(lattice), context)
                .unwrap()
                .permutations(&layout.matrix, &layout.sites),
        );
        let fits = |own: &Vec<u8>| {
            ordering.composition[0]
                .1
                .iter()
                .zip(0..)
                .all(|((_, count), one)| own.iter().filter(|&&x| x == one).count() == *count)
        };
        let orbits = layout
            .sites
            .iter()
            .map(|_| 0..3)
            .multi_cartesian_product()
            .filter(fits)
            .counts_by(|own| group.least(&own).0);
        assert_eq!(found.count, orbits.len().into(), "{lattice}");
        assert!(
            found
                .multiplicities
                .iter()
                .copied()
                .sorted()
                .eq(orbits.into_values().sorted()),
            "{lattice}"
        );
    }
}

#[test]
fn a_hopeless_request_gets_its_number_and_a_sample() {
    let mut large = ordering(&[&[4, 0, 0], &[0, 4, 0], &[0, 0, 4]], &[32, 32]);
    let context = &Context::serial();
    let refusal = large
        .arrange(&named("sc"), context)
        .err()
        .unwrap()
        .to_string();
    large.sample = Some((5, 1));
    let drawn = large.arrange(&named("sc"), context).unwrap();
    assert!(refusal.contains(&drawn.count.to_string()) && drawn.arrangements.count() == 5);
    assert_eq!(
        drawn.arrangements.codes,
        large
            .arrange(&named("sc"), context)
            .unwrap()
            .arrangements
            .codes
    );
}

#[test]
fn opposite_charges_order_as_rock_salt() {
    let charges = Some(vec![("Cu".into(), 1.0), ("Ag".into(), -1.0)]);
    let ranked = Ordering {
        charges,
        top: Some(1),
        ..ordering(&[&[2, 0, 0], &[0, 2, 0], &[0, 0, 2]], &[4, 4])
    };
    let found = ranked.arrange(&named("sc"), &Context::serial()).unwrap();
    let structure = found.alloy.structure(0, &found.arrangements.codes).unwrap();
    assert_eq!(
        seitz_symmetry::search::symmetry(&structure, 1e-5)
            .unwrap()
            .number,
        225
    );
    assert!((found.energies.unwrap()[0] / (4.0 * 14.399_645_478) + 1.747_564_6).abs() < 1e-6);
}
