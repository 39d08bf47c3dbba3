//! One arrangement from each orbit, by orderly generation (Read 1978).
//!
//! An arrangement is the sorted list of its substitutions in a background. It is canonical if no symmetry makes that list
//! less, and it stays so without its last substitution. So the canonical ones form a tree, and the work follows their
//! number and not that of all arrangements.

use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result};
use seitz_representations::internal::Permutations;
use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

/// A supercell's symmetry on the sites that may change.
pub struct SiteGroup {
    pub translations: Vec<Vec<u32>>,
    pub turns: Vec<Vec<u32>>,
    /// For each site: the least one that a translation takes it to, and that translation.
    homes: Vec<(u32, usize)>,
}

/// The elements that leave an arrangement as it is.
#[derive(Clone, Copy)]
pub struct Stabiliser {
    pub order: usize,
    /// Whether a translation is among them, so that the arrangement has a smaller cell.
    pub has_translation: bool,
}

/// Some sites, and for each of their occupants the tally that it counts to.
pub type Sublattice = (Range<usize>, Vec<usize>);

/// One occupant that may take the place of its sublattice's background.
struct Substitution {
    sites: Range<usize>,
    occupant: u8,
    background: u8,
    /// The tally that it raises, and the one that it lowers.
    tallies: [usize; 2],
    /// Whether nothing lowers the first, whether nothing raises the second, and whether no later one raises the first.
    only_rises: bool,
    only_falls: bool,
    is_last: bool,
}

/// Sees each site's occupant, the tallies and the stabiliser.
pub type Visitor<'a> = &'a mut dyn FnMut(&[u8], &[usize], Stabiliser) -> Result<()>;

struct Tree<'a> {
    group: &'a SiteGroup,
    substitutions: &'a [Substitution],
    bounds: &'a [RangeInclusive<usize>],
    occupants: Vec<u8>,
    tallies: Vec<usize>,
    /// Each is a substitution and its site.
    chosen: Vec<(u32, u32)>,
    visited: usize,
    context: &'a Context<'a>,
}

impl SiteGroup {
    pub fn new(
        Permutations {
            translations,
            turns,
        }: Permutations,
    ) -> Self {
        let translations = translations
            .into_iter()
            .map(|(_, images)| images)
            .collect_vec();
        let mut homes = (0..translations[0].len() as u32)
            .map(|site| (site, 0))
            .collect_vec();
        for (at, images) in translations.iter().enumerate() {
            homes
                .iter_mut()
                .zip(images)
                .for_each(|(home, &image)| *home = (*home).min((image, at)));
        }
        Self {
            translations,
            turns: turns.into_iter().map(|(_, images)| images).collect(),
            homes,
        }
    }

    pub fn order(&self) -> usize {
        self.translations.len() * self.turns.len()
    }

    /// The least image of an arrangement, site by site, and how many elements give it.
    pub fn least(&self, occupants: &[u8]) -> (Vec<u8>, usize) {
        let mut least = occupants.to_vec();
        let mut count = 0;
        for (translation, turn) in iproduct!(&self.translations, &self.turns) {
            let image = turn
                .iter()
                .map(|&site| occupants[translation[site as usize] as usize]);
            match image.clone().cmp(least.iter().copied()) {
                Ordering::Less => (least, count) = (image.collect(), 1),
                Ordering::Equal => count += 1,
                Ordering::Greater => {}
            }
        }
        (least, count)
    }

    /// Visits one arrangement of each orbit whose tallies are within their bounds.
    pub fn orbits(
        &self,
        sublattices: &[Sublattice],
        bounds: &[RangeInclusive<usize>],
        context: &Context,
        visitor: Visitor,
    ) -> Result<()> {
        let mut substitutions = Vec::new();
        let mut occupants = Vec::new();
        let mut tallies = vec![0; bounds.len()];
        for (sites, own) in sublattices {
            let background = own
                .iter()
                .position_min_by_key(|&&tally| std::cmp::Reverse(bounds[tally].end()))
                .unwrap_or(0);
            occupants.resize(sites.end, background as u8);
            tallies[own[background]] += sites.len();
            substitutions.extend(
                (0..own.len())
                    .filter(|&occupant| occupant != background)
                    .map(|occupant| Substitution {
                        sites: sites.clone(),
                        occupant: occupant as u8,
                        background: background as u8,
                        tallies: [own[occupant], own[background]],
                        only_rises: false,
                        only_falls: false,
                        is_last: false,
                    }),
            );
        }
        let changes = substitutions.iter().map(|one| one.tallies).collect_vec();
        for (at, one) in substitutions.iter_mut().enumerate() {
            one.only_rises = changes.iter().all(|other| other[1] != one.tallies[0]);
            one.only_falls = changes.iter().all(|other| other[0] != one.tallies[1]);
            one.is_last = changes[at + 1..]
                .iter()
                .all(|other| other[0] != one.tallies[0]);
        }
        let mut tree = Tree {
            group: self,
            substitutions: &substitutions,
            bounds,
            occupants,
            tallies,
            chosen: Vec::new(),
            visited: 0,
            context,
        };
        tree.grow(
            Stabiliser {
                order: self.order(),
                has_translation: self.translations.len() > 1,
            },
            visitor,
        )
    }
}

impl Tree<'_> {
    /// The stabiliser, if the arrangement is canonical. Only an element that takes a site of the first substitution to the
    /// first site, or before it, can give a list that is not greater.
    fn stabiliser(&self) -> Option<Stabiliser> {
        let group = self.group;
        let chosen = &self.chosen[..];
        let mut found = Stabiliser {
            order: 0,
            has_translation: false,
        };
        let (first, start) = chosen[0];
        for ((at, turn), &(_, site)) in iproduct!(
            group.turns.iter().enumerate(),
            chosen.iter().take_while(|one| one.0 == first)
        ) {
            let (home, step) = group.homes[turn[site as usize] as usize];
            match home.cmp(&start) {
                Ordering::Less => return None,
                Ordering::Greater => continue,
                Ordering::Equal => {}
            }
            let key = |kind: u32, site: u32| u64::from(kind) << 32 | u64::from(site);
            let images = chosen.iter().map(|&(kind, site)| {
                (kind, group.translations[step][turn[site as usize] as usize])
            });
            let is_new = |(kind, site): (u32, u32)| {
                self.occupants[site as usize] != self.substitutions[kind as usize].occupant
            };
            let least_new = images
                .clone()
                .map(|image| {
                    if is_new(image) {
                        key(image.0, image.1)
                    } else {
                        u64::MAX
                    }
                })
                .min()?;
            if least_new == u64::MAX {
                found = Stabiliser {
                    order: found.order + 1,
                    has_translation: found.has_translation || at == 0 && step > 0,
                };
            } else if images
                .filter(|&(kind, site)| key(kind, site) < least_new)
                .count()
                == chosen.partition_point(|&(kind, site)| key(kind, site) < least_new)
            {
                return None;
            }
        }
        Some(found)
    }

    fn grow(&mut self, stabiliser: Stabiliser, visitor: Visitor) -> Result<()> {
        const PER_CHECK: usize = 4096;
        self.visited += 1;
        if self.visited.is_multiple_of(PER_CHECK) {
            self.context.check_cancelled()?;
        }
        if self
            .tallies
            .iter()
            .zip(self.bounds)
            .all(|(tally, bound)| bound.contains(tally))
        {
            visitor(&self.occupants, &self.tallies, stabiliser)?;
        }
        let (from, after) = self
            .chosen
            .last()
            .map_or((0, 0), |&(kind, site)| (kind as usize, site as usize + 1));
        for (kind, one) in self.substitutions.iter().enumerate().skip(from) {
            let [up, down] = one.tallies;
            let is_full = one.only_rises && self.tallies[up] >= *self.bounds[up].end()
                || one.only_falls && self.tallies[down] <= *self.bounds[down].start();
            let needed = if one.is_last {
                self.bounds[up].start().saturating_sub(self.tallies[up])
            } else {
                0
            };
            let start = if kind == from {
                after.max(one.sites.start)
            } else {
                one.sites.start
            };
            for site in
                (start..(one.sites.end + 1).saturating_sub(needed.max(1))).take_while(|_| !is_full)
            {
                if self.occupants[site] == one.background {
                    self.occupants[site] = one.occupant;
                    self.tallies[up] += 1;
                    self.tallies[down] -= 1;
                    self.chosen.push((kind as u32, site as u32));
                    self.stabiliser()
                        .map_or(Ok(()), |stabiliser| self.grow(stabiliser, visitor))?;
                    self.chosen.pop();
                    self.occupants[site] = one.background;
                    self.tallies[up] -= 1;
                    self.tallies[down] += 1;
                }
            }
            if needed > 0 {
                break;
            }
        }
        Ok(())
    }
}
