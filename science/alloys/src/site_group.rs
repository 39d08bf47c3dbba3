//! A supercell's symmetry, as permutations of the sites that may change.

use crate::alloy::Layout;
use itertools::iproduct;
use seitz_representations::groups::Motif;
use std::cmp::Ordering;

/// Each element is one of `rotations`, followed by one of `translations`. The identity comes first
/// in both. A permutation lists where each site goes.
pub struct SiteGroup {
    pub translations: Vec<Vec<u32>>,
    /// One operation for each element of the point group.
    pub rotations: Vec<Vec<u32>>,
}

/// The canonical form of an arrangement.
pub struct LeastImage {
    pub occupants: Vec<u8>,
    /// How many elements give it, which is also how many leave the arrangement as it is.
    pub stabiliser: usize,
}

impl SiteGroup {
    pub fn new(motif: &Motif, layout: &Layout) -> Self {
        let found = motif.permutations(&layout.matrix, &layout.sites);
        Self {
            translations: found
                .translations
                .into_iter()
                .map(|(_, images)| images)
                .collect(),
            rotations: found.turns.into_iter().map(|(_, images)| images).collect(),
        }
    }

    pub fn order(&self) -> usize {
        self.translations.len() * self.rotations.len()
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.translations[0].len()
    }

    /// The image of an arrangement that comes first when they are compared site by site.
    pub fn least_image(&self, occupants: &[u8]) -> LeastImage {
        let mut least = LeastImage {
            occupants: occupants.to_vec(),
            stabiliser: 0,
        };
        for (translation, rotation) in iproduct!(&self.translations, &self.rotations) {
            // Most images differ within a few sites, so each is compared before it is built.
            let image = rotation
                .iter()
                .map(|&site| occupants[translation[site as usize] as usize]);
            match image.clone().cmp(least.occupants.iter().copied()) {
                Ordering::Less => {
                    least.occupants = image.collect();
                    least.stabiliser = 1;
                }
                Ordering::Equal => least.stabiliser += 1,
                Ordering::Greater => {}
            }
        }
        least
    }
}
