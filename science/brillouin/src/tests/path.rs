use super::*;
use crate::path::standard::standard;
use itertools::Itertools;
use seitz_math::rows;

/// The largest of 2 k·G / G² over the reciprocal lattice, which is 1 on the surface of the zone.
fn reach(k: &[f64; 3], lattice: &Lattice) -> f64 {
    let dual = lattice.reciprocal();
    let dimension = lattice.dimension();
    let k = rows::row_times(&k[..dimension], &dual);
    let short = seitz_math::reduce::minkowski(&dual).unwrap().basis;
    let steps = (0..dimension)
        .map(|_| [-1.0, 0.0, 1.0])
        .multi_cartesian_product();
    steps
        .map(|step| rows::row_times(&step, &short))
        .map(|g| 2.0 * rows::dot(&k, &g) / rows::dot(&g, &g))
        .fold(0.0, f64::max)
}

#[test]
fn every_corner_but_gamma_is_on_the_surface_of_the_zone() {
    let mut names = std::collections::BTreeSet::new();
    let mut random = fastrand::Rng::with_seed(3);
    let fcc = bravais_cells()[13];
    let plane =
        |rows: Matrix<f64, 2>| Structure::bare(Lattice::new(fixed::corner(&rows, 2)).unwrap());
    for (trial, cell) in bravais_cells().iter().cycle().take(700).enumerate() {
        // Stretching keeps most lattice types, and reaches each of their shapes of zone.
        let [x, y, z] = [(); 3].map(|_| 0.4 + 2.0 * random.f64());
        let stretch = if trial % 14 < 7 {
            [x, y, z]
        } else if trial % 14 < 10 {
            [1.0, 1.0, z]
        } else {
            [1.0; 3]
        };
        let stretched = cell.map(|row| [0, 1, 2].map(|i| row[i] * stretch[i]));
        let matrix = [(); 3].map(|_| [(); 3].map(|_| f64::from(random.i32(-2..=2))));
        let mut all = vec![skewed(&stretched, &mut random)];
        if fixed::determinant(&matrix) != 0.0 {
            all.push(skewed(&fixed::multiply(&matrix, &fcc), &mut random));
        }
        let flat = [[matrix[0][0], matrix[0][1]], [matrix[1][0], matrix[1][1]]];
        for parent in [
            [[1.0, 0.0], [0.0, 1.0]],
            [[1.0, 0.0], [0.5, 0.75f64.sqrt()]],
        ] {
            if flat[0][0] * flat[1][1] != flat[0][1] * flat[1][0] {
                all.push(Sites {
                    structure: plane(fixed::multiply(&flat, &parent)),
                    symprec: None,
                });
            }
        }
        for sites in all {
            let standard = standard(&sites, true, &seitz_base::Context::serial()).unwrap();
            // Hinuma's triclinic and some monoclinic corners are halves of lattice vectors, which
            // may lie outside.
            let may_be_outside = standard.name.starts_with(['a', 'm']);
            for point in standard
                .runs
                .iter()
                .flatten()
                .filter(|point| point.label != "Γ")
            {
                let reach = reach(&point.k, &sites.structure.lattice);
                let halves = may_be_outside && is_whole(point.k.map(|x| 2.0 * x));
                assert!(
                    (reach - 1.0).abs() < 1e-6 || halves,
                    "{} {point:?}: {reach}",
                    standard.name
                );
            }
            names.insert(standard.name);
        }
    }
    // The five plane lattices, and the twenty types that need no atoms to lower the symmetry or to
    // fix the axes.
    assert_eq!(names.len(), 25, "{names:?}");
}

#[test]
fn vector_moments_give_the_zone_of_the_magnetic_group() {
    let zone = |moments: [[f64; 3]; 2]| {
        let edges = vec![
            vec![3.0, 0.0, 0.0],
            vec![0.0, 3.0, 0.0],
            vec![0.0, 0.0, 3.0],
        ];
        let cube = Lattice::new(edges).unwrap();
        let positions = vec![vec![0.0; 3], vec![0.5; 3]];
        let moments = seitz_symmetry::Moments::Vectors(moments.into());
        let structure =
            Structure::new(cube, positions, vec!["Fe".into(); 2], Some(moments)).unwrap();
        let sites = Sites {
            structure,
            symprec: Some(1e-3),
        };
        let found = standard(&sites, true, &seitz_base::Context::serial()).unwrap();
        for point in found
            .runs
            .iter()
            .flatten()
            .filter(|point| point.k != [0.0; 3])
        {
            let is_folded = found.name.starts_with(['t', 'h']) && !found.name.contains('P');
            assert!(is_folded || (reach(&point.k, &sites.structure.lattice) - 1.0).abs() < 1e-9);
        }
        found.name[..2].to_string()
    };
    assert_eq!(zone([[0.0, 0.0, 2.0]; 2]), "tI");
    assert_eq!(zone([[1.0; 3]; 2]), "hR");
    assert_eq!(zone([[0.0, 0.0, 2.0], [0.0, 0.0, -2.0]]), "tP");
    assert_eq!(zone([[1.0, 1.0, 0.0], [-1.0, -1.0, 0.0]]), "oC");
}
