//! `betts.symmetry`.

use crate::ops::SITES_ALONE;
use seitz_clusters::ClusterSymmetry;
use seitz_kinds::LatticeInput;
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_sdk::{At, Complex64, Context, Operation, Result, record};

record! {
    /// Gives a periodic cluster's symmetry for exact diagonalisation: permutations of its sites, momenta and characters.
    ///
    /// The sites are those of `betts.bonds`. Each element of the group is an operation followed by a translation.
    pub struct Symmetry {
        /// A lattice or structure of up to three dimensions, in a primitive cell.
        lattice: LatticeInput,
        /// The cluster's vectors, as rows.
        supercell: Rows<i64>,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    pub struct Translation {
        /// Its lattice vector t. In a sector at k it has the eigenvalue exp(−2πi k·t).
        vector: Vec<i64>,
        /// Where each site goes.
        permutation: Vec<usize>,
    }
    pub struct Turn {
        /// W of x → W x + w, on fractional columns.
        rotation: Rows<i64>,
        /// w.
        translation: Vec<f64>,
        /// Where each site goes.
        permutation: Vec<usize>,
    }
    pub struct Momentum {
        /// Dual to the lattice and in the first zone, for `plot.zone`.
        k: Vec<f64>,
        /// Its name in the infinite crystal.
        label: String,
        /// The first row that the cluster's symmetry takes it to; their levels are the same.
        star: usize,
        /// The point group of the cluster's operations that keep it.
        little_group: String,
        /// Those, as rows of `operations`.
        operations: Vec<usize>,
    }
    pub struct Sector {
        /// Its row of `momenta`.
        momentum: usize,
        /// The irrep's label, in the cluster's own space group.
        irrep: String,
        /// Its dimension.
        dim: usize,
        /// One for each of the momentum's `operations`.
        characters: Vec<Complex64>,
    }
    pub struct Symmetries {
        /// One for each cell, the identity first.
        translations: Vec<Translation>,
        /// One for each element of the cluster's point group, the identity first.
        operations: Vec<Turn>,
        /// The allowed k, one for each cell.
        momenta: Vec<Momentum>,
        /// The irreps at the first momentum of each star.
        sectors: Vec<Sector>,
    }
}

impl Operation for Symmetry {
    const NAME: &str = "betts.symmetry";
    type Output = Symmetries;

    fn run(self, context: &Context) -> Result<Symmetries> {
        let given = self
            .lattice
            .take_sites(SITES_ALONE, self.symprec, context)
            .at("lattice")?;
        let found = ClusterSymmetry::of(&given, &self.supercell, context)?;
        let dimension = given.structure.lattice.dimension();
        let widened = |images: Vec<u32>| images.into_iter().map(|site| site as usize).collect();
        let translations = found
            .translations
            .into_iter()
            .map(|(vector, images)| Translation {
                vector: vector[..dimension].into(),
                permutation: widened(images),
            });
        let operations = found.turns.into_iter().map(|(operation, images)| Turn {
            rotation: fixed::corner(&operation.rotation, dimension),
            translation: operation.translation.map(to_float)[..dimension].into(),
            permutation: widened(images),
        });
        let momenta = found.momenta.iter().map(|momentum| Momentum {
            k: momentum.k[..dimension].into(),
            label: momentum.label.clone(),
            star: momentum.star,
            little_group: momentum.little_group.into(),
            operations: momentum.turns.clone(),
        });
        Ok(Symmetries {
            translations: translations.collect(),
            operations: operations.collect(),
            momenta: momenta.collect(),
            sectors: sectors(&found.momenta),
        })
    }
}

/// A row for each irrep at the first momentum of each star.
fn sectors(momenta: &[seitz_clusters::Momentum]) -> Vec<Sector> {
    let mut sectors = Vec::new();
    for (row, momentum) in momenta.iter().enumerate() {
        if momentum.star != row {
            continue;
        }
        for (label, characters) in &momentum.irreps {
            sectors.push(Sector {
                momentum: row,
                irrep: label.clone(),
                // The first character is the identity's.
                dim: characters[0].re.round() as usize,
                characters: characters.clone(),
            });
        }
    }
    sectors
}
