//! The number of orbits of arrangements with a given composition, by Pólya's theorem.

use crate::orbits::SiteGroup;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_math::normal_form::BigInt;
use std::collections::HashMap;
use std::ops::Range;

/// Some sites, and how many of them each occupant has.
pub type Composition = (Range<usize>, Vec<usize>);

/// How many cycles a permutation has of each length, the most numerous last.
type Cycles = Vec<(usize, usize)>;

fn cycles(image: impl Fn(usize) -> usize, sites: &Range<usize>, is_seen: &mut [bool]) -> Cycles {
    let mut found = Cycles::new();
    for mut site in sites.clone() {
        let mut length = 0;
        while !std::mem::replace(&mut is_seen[site], true) {
            (site, length) = (image(site), length + 1);
        }
        match found.iter_mut().find(|(_, known)| *known == length) {
            Some((count, _)) => *count += 1,
            None => found.extend((length > 0).then_some((1, length))),
        }
    }
    found.sort_unstable();
    found
}

/// Every way to share `count` cycles of one length among occupants that have room for so many sites.
fn shares(count: usize, length: usize, room: &[usize]) -> Vec<Vec<usize>> {
    let Some((own, others)) = room.split_first() else {
        return vec![Vec::new(); usize::from(count == 0)];
    };
    let least = count.saturating_sub(others.iter().map(|room| room / length).sum());
    let starting = |taken: usize| {
        shares(count - taken, length, others)
            .into_iter()
            .map(move |rest| [vec![taken], rest].concat())
    };
    (least..=count.min(own / length))
        .flat_map(starting)
        .collect()
}

/// The arrangements that are the same all along each cycle.
fn kept(cycles: &Cycles, counts: &[usize], factorials: &[BigInt]) -> Result<BigInt> {
    /// About a second's work.
    const MAX_WAYS: f64 = 2e6;
    let mut ways = HashMap::from([(counts.to_vec(), BigInt::from(1))]);
    for (at, &(count, length)) in cycles.iter().enumerate() {
        let most: f64 = counts
            .iter()
            .sorted()
            .rev()
            .skip(1)
            .zip(1..)
            .map(|(&own, n)| ((count + n) as f64 / n as f64).min((own + 1) as f64))
            .product();
        ensure!(
            at + 1 == cycles.len() || most * ways.len() as f64 <= MAX_WAYS,
            "counting so many species on so many sites takes more than the limit of {MAX_WAYS} terms"
        );
        for (room, number) in std::mem::take(&mut ways) {
            for share in shares(count, length, &room) {
                let multinomial = share.iter().fold(factorials[count].clone(), |all, &taken| {
                    all / &factorials[taken]
                });
                *ways
                    .entry(
                        room.iter()
                            .zip(&share)
                            .map(|(room, taken)| room - taken * length)
                            .collect(),
                    )
                    .or_default() += multinomial * &number;
            }
        }
    }
    Ok(ways.into_values().sum())
}

impl SiteGroup {
    pub fn count(&self, compositions: &[Composition], context: &Context) -> Result<BigInt> {
        let size = self.translations[0].len();
        let of_turn = |turn: &Vec<u32>| {
            context.check_cancelled()?;
            let of_element = |translation: &Vec<u32>| {
                let mut is_seen = vec![false; size];
                compositions
                    .iter()
                    .map(|(sites, _)| {
                        cycles(
                            |site| translation[turn[site] as usize] as usize,
                            sites,
                            &mut is_seen,
                        )
                    })
                    .collect_vec()
            };
            Ok(self.translations.iter().map(of_element).collect_vec())
        };
        let kinds = context
            .map_each(self.turns.iter().collect(), of_turn)?
            .into_iter()
            .flatten()
            .counts();
        let mut factorials = vec![BigInt::from(1)];
        (1..=size).for_each(|n| factorials.push(&factorials[n - 1] * n));
        let fixed = |(kind, elements): (Vec<Cycles>, usize)| {
            kind.iter()
                .zip(compositions)
                .try_fold(BigInt::from(elements), |all, (cycles, (_, counts))| {
                    Ok(all * kept(cycles, counts, &factorials)?)
                })
        };
        Ok(context
            .map_each(kinds.into_iter().collect(), fixed)?
            .into_iter()
            .sum::<BigInt>()
            / self.order())
    }
}
