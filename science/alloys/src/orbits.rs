//! One arrangement from each orbit, by orderly generation (Read 1978).
//!
//! Each sublattice starts out filled with one occupant, its background. An arrangement is then a
//! sorted list of placements, each of which substitutes another occupant on one site. It is
//! canonical if no symmetry makes that list less, and it stays so without its last placement. So
//! the canonical ones form a tree, and the work follows their number and not that of all
//! arrangements.
//!
//! Compositions are limited through tallies. Each occupant of each sublattice counts towards one
//! tally, which several may share, and each tally has bounds.

use crate::site_group::SiteGroup;
use crate::split::SplitSites;
use itertools::Itertools;
use seitz_base::{Context, Result};
use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

/// About a millisecond passes between two looks at whether the user has cancelled.
const NODES_PER_CHECK: usize = 4096;

/// Sites that have the same possible occupants.
pub struct Sublattice {
    pub sites: Range<usize>,
    /// The tally of each occupant.
    pub tallies: Vec<usize>,
    /// If some of its sites are split, the occupant that is the vacancy.
    pub split_vacancy: Option<usize>,
}

/// Which arrangements are wanted.
pub struct Constraints<'a> {
    pub sublattices: &'a [Sublattice],
    /// The values that each tally may have.
    pub bounds: &'a [RangeInclusive<usize>],
    pub split: &'a SplitSites,
}

/// The elements that leave an arrangement as it is.
#[derive(Clone, Copy)]
pub struct Stabiliser {
    pub order: usize,
    /// Whether a translation is among them, so that the arrangement has a smaller cell.
    pub has_translation: bool,
}

/// Sees each site's occupant, the tallies and the stabiliser.
pub type Visitor<'a> = &'a mut dyn FnMut(&[u8], &[usize], Stabiliser) -> Result<()>;

/// One occupant that may take the place of its sublattice's background.
struct Substitution {
    sites: Range<usize>,
    occupant: u8,
    background: u8,
    /// The tally that it raises, and the one that it lowers.
    raises: usize,
    lowers: usize,
    /// Whether no substitution lowers the first again, and whether none raises the second.
    rise_is_final: bool,
    fall_is_final: bool,
    /// Whether no later substitution raises the first.
    is_last_to_raise: bool,
    /// Whether it puts an atom on a site that may be split.
    is_split: bool,
}

/// A substitution on one site. The two are packed into one number, the substitution's place in the
/// list above the site, so that placements are sorted by a single comparison.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Placement(u64);

impl Placement {
    /// Greater than any real placement.
    const NONE: Self = Self(u64::MAX);

    fn new(substitution: usize, site: usize) -> Self {
        Self(((substitution as u64) << 32) | site as u64)
    }

    fn substitution(self) -> usize {
        (self.0 >> 32) as usize
    }

    fn site(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The least site that a translation takes some site to, and that translation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Home {
    site: usize,
    translation: usize,
}

/// The walk through the tree, at one of its nodes.
struct Tree<'a> {
    group: &'a SiteGroup,
    /// That of each site.
    homes: Vec<Home>,
    substitutions: &'a [Substitution],
    constraints: &'a Constraints<'a>,
    /// The arrangement, both as a sorted list and site by site, and its tallies.
    placements: Vec<Placement>,
    occupants: Vec<u8>,
    tallies: Vec<usize>,
    /// Whether each group of alternative positions has its atom.
    is_filled: Vec<bool>,
    visited: usize,
    context: &'a Context<'a>,
}

/// Visits one arrangement of each orbit that meets the constraints.
pub fn visit_orbits(
    group: &SiteGroup,
    constraints: &Constraints,
    context: &Context,
    visitor: Visitor,
) -> Result<()> {
    let mut occupants = Vec::new();
    let mut tallies = vec![0; constraints.bounds.len()];
    for sublattice in constraints.sublattices {
        let background = constraints.background(sublattice);
        occupants.resize(sublattice.sites.end, background as u8);
        tallies[sublattice.tallies[background]] += sublattice.sites.len();
    }
    let mut tree = Tree {
        group,
        homes: homes(group),
        substitutions: &constraints.substitutions(),
        constraints,
        placements: Vec::new(),
        occupants,
        tallies,
        is_filled: vec![false; group.sites()],
        visited: 0,
        context,
    };
    let whole_group = Stabiliser {
        order: group.order(),
        has_translation: group.translations.len() > 1,
    };
    tree.grow(whole_group, visitor)
}

/// The home of each site.
fn homes(group: &SiteGroup) -> Vec<Home> {
    let mut homes = (0..group.sites())
        .map(|site| Home {
            site,
            translation: 0,
        })
        .collect_vec();
    for (translation, images) in group.translations.iter().enumerate() {
        for (home, &image) in homes.iter_mut().zip(images) {
            let site = image as usize;
            *home = Home { site, translation }.min(*home);
        }
    }
    homes
}

impl Constraints<'_> {
    /// The occupant that a sublattice starts with. The commonest keeps the tree shallow. Split
    /// sites start empty, so that a placement can only add to a clash and never mend one.
    fn background(&self, sublattice: &Sublattice) -> usize {
        let tallies = sublattice.tallies.iter();
        let commonest = tallies.position_min_by_key(|&&tally| Reverse(self.bounds[tally].end()));
        sublattice.split_vacancy.or(commonest).unwrap_or(0)
    }

    /// Every substitution, in the order in which they are placed.
    fn substitutions(&self) -> Vec<Substitution> {
        let mut all = Vec::new();
        for sublattice in self.sublattices {
            let background = self.background(sublattice);
            for occupant in (0..sublattice.tallies.len()).filter(|&one| one != background) {
                all.push(Substitution {
                    sites: sublattice.sites.clone(),
                    occupant: occupant as u8,
                    background: background as u8,
                    raises: sublattice.tallies[occupant],
                    lowers: sublattice.tallies[background],
                    rise_is_final: false,
                    fall_is_final: false,
                    is_last_to_raise: false,
                    is_split: sublattice.split_vacancy.is_some(),
                });
            }
        }
        let raised = all.iter().map(|one| one.raises).collect_vec();
        let lowered = all.iter().map(|one| one.lowers).collect_vec();
        for (place, one) in all.iter_mut().enumerate() {
            one.rise_is_final = !lowered.contains(&one.raises);
            one.fall_is_final = !raised.contains(&one.lowers);
            one.is_last_to_raise = !raised[place + 1..].contains(&one.raises);
        }
        all
    }
}

impl Tree<'_> {
    /// Visits this arrangement if its tallies are within bounds, and then all that extend it.
    fn grow(&mut self, stabiliser: Stabiliser, visitor: Visitor) -> Result<()> {
        self.visited += 1;
        if self.visited.is_multiple_of(NODES_PER_CHECK) {
            self.context.check_cancelled()?;
        }
        let bounds = self.constraints.bounds;
        if bounds
            .iter()
            .zip(&self.tallies)
            .all(|(bound, tally)| bound.contains(tally))
        {
            visitor(&self.occupants, &self.tallies, stabiliser)?;
        }
        let first = self.placements.last().map_or(0, |last| last.substitution());
        for (number, substitution) in self.substitutions.iter().enumerate().skip(first) {
            // What its tally lacks must come from this substitution, if no later one adds to it.
            let lacking = bounds[substitution.raises]
                .start()
                .saturating_sub(self.tallies[substitution.raises]);
            let needed = if substitution.is_last_to_raise {
                lacking
            } else {
                0
            };
            for site in self.next_sites(number, needed) {
                if !self.is_free(substitution, site) {
                    continue;
                }
                self.place(Placement::new(number, site));
                if let Some(stabiliser) = self.stabiliser_if_canonical() {
                    self.grow(stabiliser, visitor)?;
                }
                self.remove_last();
            }
            if needed > 0 {
                // The list cannot go on to later substitutions before this one is complete.
                break;
            }
        }
        Ok(())
    }

    /// The sites on which a substitution may come next: after the last placement, and early enough
    /// to leave room for all that are `needed`. There are none if a tally would pass its bound for
    /// good.
    fn next_sites(&self, number: usize, needed: usize) -> Range<usize> {
        let one = &self.substitutions[number];
        let bounds = self.constraints.bounds;
        if one.rise_is_final && self.tallies[one.raises] >= *bounds[one.raises].end()
            || one.fall_is_final && self.tallies[one.lowers] <= *bounds[one.lowers].start()
        {
            return 0..0;
        }
        let start = match self.placements.last() {
            Some(last) if last.substitution() == number => last.site() + 1,
            _ => one.sites.start,
        };
        if one.is_split && needed > 0 {
            return start
                ..self.constraints.split.end_with_room(
                    start..one.sites.end,
                    needed,
                    &self.is_filled,
                );
        }
        start..one.sites.end.saturating_sub(needed.saturating_sub(1))
    }

    /// Whether a site still has its background, and no alternative position of it has an atom.
    fn is_free(&self, substitution: &Substitution, site: usize) -> bool {
        if substitution.is_split {
            !self.is_filled[self.constraints.split.group_of(site)]
        } else {
            self.occupants[site] == substitution.background
        }
    }

    fn place(&mut self, placement: Placement) {
        let substitution = &self.substitutions[placement.substitution()];
        self.placements.push(placement);
        self.occupants[placement.site()] = substitution.occupant;
        self.tallies[substitution.raises] += 1;
        self.tallies[substitution.lowers] -= 1;
        if substitution.is_split {
            self.is_filled[self.constraints.split.group_of(placement.site())] = true;
        }
    }

    /// Undoes the last [`place`](Self::place).
    fn remove_last(&mut self) {
        let Some(placement) = self.placements.pop() else {
            return;
        };
        let substitution = &self.substitutions[placement.substitution()];
        self.occupants[placement.site()] = substitution.background;
        self.tallies[substitution.raises] -= 1;
        self.tallies[substitution.lowers] += 1;
        if substitution.is_split {
            self.is_filled[self.constraints.split.group_of(placement.site())] = false;
        }
    }

    /// The stabiliser, if no element makes the list of placements less.
    ///
    /// Only an element that takes a site of the first substitution to the first site, or before it,
    /// can give a list that is not greater. So after each rotation, the only translations to try
    /// are those that bring such a site home.
    fn stabiliser_if_canonical(&self) -> Option<Stabiliser> {
        let first = self.placements[0];
        let of_first_kind = self
            .placements
            .partition_point(|one| one.substitution() == first.substitution());
        let is_small_set =
            of_first_kind == self.placements.len() && self.occupants.len() <= u64::BITS as usize;
        let as_bits = is_small_set.then(|| self.sites_as_bits(|site| site));
        let mut stabiliser = Stabiliser {
            order: 0,
            has_translation: false,
        };
        for (number, rotation) in self.group.rotations.iter().enumerate() {
            for placement in &self.placements[..of_first_kind] {
                let home = self.homes[rotation[placement.site()] as usize];
                if home.site < first.site() {
                    return None;
                } else if home.site > first.site() {
                    continue;
                }
                let translation = &self.group.translations[home.translation];
                let order = match as_bits {
                    Some(bits) => {
                        let image = self
                            .sites_as_bits(|site| translation[rotation[site] as usize] as usize);
                        bits.cmp(&image)
                    }
                    None => self.compare_image(rotation, translation),
                };
                if order.is_lt() {
                    return None;
                } else if order.is_eq() {
                    stabiliser.order += 1;
                    stabiliser.has_translation |= number == 0 && home.translation > 0;
                }
            }
        }
        Some(stabiliser)
    }

    /// The images of the placements' sites as a set, in which site 0 is the highest bit. Of two
    /// sets of one size, the greater number is then the lesser sorted list.
    fn sites_as_bits(&self, image: impl Fn(usize) -> usize) -> u64 {
        const SITE_0: u64 = 1 << (u64::BITS - 1);
        let sites = self.placements.iter().map(|one| image(one.site()));
        sites.fold(0, |bits, site| bits | (SITE_0 >> site))
    }

    /// How the sorted image of the list of placements compares with the list, without sorting it.
    ///
    /// Take the least placement of the image that is not in the list. Below it, the image holds
    /// only placements of the list. If it holds them all, the two agree that far, and the image is
    /// less.
    #[inline]
    fn compare_image(&self, rotation: &[u32], translation: &[u32]) -> std::cmp::Ordering {
        let images = self.placements.iter().map(|one| {
            let site = translation[rotation[one.site()] as usize];
            Placement::new(one.substitution(), site as usize)
        });
        let mut least_new = Placement::NONE;
        for image in images.clone() {
            let is_new =
                self.occupants[image.site()] != self.substitutions[image.substitution()].occupant;
            least_new = least_new.min(if is_new { image } else { Placement::NONE });
        }
        if least_new == Placement::NONE {
            return std::cmp::Ordering::Equal;
        }
        let below_in_image = images.filter(|&image| image < least_new).count();
        let below_in_list = self.placements.partition_point(|&one| one < least_new);
        if below_in_image == below_in_list {
            std::cmp::Ordering::Less
        } else {
            std::cmp::Ordering::Greater
        }
    }
}
