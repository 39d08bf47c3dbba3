//! The chains of maximal subgroups from one group down to another, and the classes of subgroups that they end in.

use crate::maximal::{Maximal, is_prime, with_primes};
use itertools::Itertools;
use seitz_base::{Context, Result, bail, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use seitz_math::supercell::Supercell;
use seitz_representations::internal::{Cosets, Embedding};
use seitz_symmetry::{SpaceGroup, Transform};
use std::collections::HashMap;

/// The most primitive cells in the subgroup's.
const MAX_CELLS: usize = 64;
/// Each takes some tens of microseconds, and they multiply with each step.
const MAX_CHAINS: usize = 50_000;

/// Each group is maximal in the one before, and its transform starts from that one's default cell.
#[derive(Clone, Debug)]
pub struct Chain {
    pub steps: Vec<Maximal>,
    /// The place among [`Descent::classes`] of the subgroup that it ends in.
    pub class: usize,
}

/// Subgroups that are conjugate in the group at the top.
#[derive(Clone, Debug)]
pub struct Class {
    /// The default cell of one of them in the group's.
    pub transform: Transform,
    pub conjugates: usize,
}

/// Every way in which one type of group is a subgroup of another, at one index.
#[derive(Clone, Debug)]
pub struct Descent {
    pub index: usize,
    pub classes: Vec<Class>,
    pub chains: Vec<Chain>,
}

/// A subgroup's lattice, and its cosets with their shifts in that lattice's box; equal only for equal subgroups.
type Key = (Matrix<i64>, Vec<(usize, [i64; 3])>);

struct Search<'a> {
    target: &'static SpaceGroup,
    /// For a group and a number of cells: its maximal subgroups from which the target is reached, and in how many ways.
    onward: HashMap<(usize, usize), (Vec<Maximal>, usize)>,
    context: &'a Context<'a>,
}

fn cells_of(step: &Maximal) -> usize {
    if step.keeps_lattice { 1 } else { step.index }
}

impl Search<'_> {
    /// The number of chains from `group` to a target whose cell holds `cells` of its own.
    fn count(&mut self, group: &'static SpaceGroup, cells: usize) -> Result<usize> {
        let order = group.cosets.len();
        let wanted = self.target.cosets.len();
        if (order, cells) == (wanted, 1) || !order.is_multiple_of(wanted) {
            return Ok(usize::from(
                cells == 1 && group.as_magnetic().index == self.target.as_magnetic().index,
            ));
        } else if let Some((_, count)) = self.onward.get(&(group.index, cells)) {
            return Ok(*count);
        }
        self.context.check_cancelled()?;
        let mut steps = Vec::new();
        let mut total = 0usize;
        for step in with_primes(
            group,
            (2..=cells).filter(|&n| cells.is_multiple_of(n) && is_prime(n)),
            cells,
        )? {
            if cells.is_multiple_of(cells_of(&step))
                && let count @ 1.. = self.count(step.group, cells / cells_of(&step))?
            {
                total = total.saturating_add(count);
                steps.push(step);
            }
        }
        self.onward.insert((group.index, cells), (steps, total));
        Ok(total)
    }

    fn chains(&self, group: &SpaceGroup, cells: usize) -> Vec<Vec<Maximal>> {
        let Some((steps, _)) = self.onward.get(&(group.index, cells)) else {
            return vec![Vec::new()];
        };
        let through = |step: &Maximal| {
            let rests = self.chains(step.group, cells / cells_of(step));
            rests
                .into_iter()
                .map(|rest| [vec![step.clone()], rest].concat())
                .collect_vec()
        };
        steps.iter().flat_map(through).collect()
    }
}

/// The subgroup conjugated by the coset q, and then by each translation that `moves` gives for its lattice.
fn keys(embedding: &Embedding, q: usize, moves: fn(&Supercell) -> usize) -> Vec<Key> {
    let cosets = embedding.group;
    let back = cosets.on_primitive(cosets.all[q].inverse);
    let hnf = hermite_small(
        embedding
            .cell
            .map(|vector| fixed::row_times(&cosets.in_primitive(&vector), &back)),
    );
    let lattice = Supercell { matrix: hnf, hnf };
    let turned = embedding
        .images
        .iter()
        .map(|&g| cosets.conjugate(g, q))
        .sorted_by_key(|g| g.coset);
    let turned = turned
        .map(|g| {
            (
                g.coset,
                cosets.in_primitive(&g.shift),
                cosets.on_primitive(g.coset),
            )
        })
        .collect_vec();
    let moved = |t: [i64; 3]| {
        let shift = |own, rotation| {
            lattice.boxed(fixed::add(
                own,
                &fixed::subtract(&t, &fixed::row_times(&t, rotation)),
            ))
        };
        (
            hnf,
            turned
                .iter()
                .map(|(coset, own, rotation)| (*coset, shift(own, rotation)))
                .collect(),
        )
    };
    (0..moves(&lattice))
        .map(|number| moved(lattice.cell(number)))
        .collect()
}

impl Descent {
    /// At `index`, or else at the least index that has any.
    pub fn find(
        group: &'static SpaceGroup,
        subgroup: &'static SpaceGroup,
        index: Option<usize>,
        context: &Context,
    ) -> Result<Self> {
        /// Without an index, the search goes this far.
        const TRIED_CELLS: usize = 16;
        let order = group.cosets.len();
        let lower = subgroup.cosets.len();
        ensure!(
            order.is_multiple_of(lower),
            "{subgroup} is no subgroup of {group}: its point group's order {lower} does not divide {order}"
        );
        let lost = order / lower;
        let mut search = Search {
            target: subgroup,
            onward: HashMap::new(),
            context,
        };
        let tried = match index {
            Some(index) => {
                ensure!(
                    index > 0 && index.is_multiple_of(lost),
                    "the index must be a multiple of {lost}, the ratio of the point groups' orders"
                );
                ensure!(
                    index / lost <= MAX_CELLS,
                    "the index {index} makes a cell of more than the limit of {MAX_CELLS} primitive cells"
                );
                index / lost..=index / lost
            }
            None => 1..=TRIED_CELLS,
        };
        for cells in tried.clone() {
            match search.count(group, cells)? {
                0 => {}
                1..=MAX_CHAINS => {
                    return Self::classified(
                        group,
                        subgroup,
                        cells * lost,
                        search.chains(group, cells),
                    );
                }
                count => {
                    bail!(
                        "there are {count} chains at index {}, more than the limit of {MAX_CHAINS}",
                        cells * lost
                    )
                }
            }
        }
        bail!(
            "{subgroup} is no subgroup of {group} at index {}{}",
            tried.end() * lost,
            if index.is_none() { " or less" } else { "" }
        )
    }

    fn classified(
        group: &'static SpaceGroup,
        subgroup: &'static SpaceGroup,
        index: usize,
        chains: Vec<Vec<Maximal>>,
    ) -> Result<Self> {
        let mut descent = Self {
            index,
            classes: Vec::new(),
            chains: Vec::new(),
        };
        let mut known = HashMap::new();
        let cosets = Cosets::of(group);
        let lower = Cosets::of(subgroup);
        for steps in chains {
            let transform = steps.iter().fold(Transform::identity(), |whole, step| {
                whole.then(&step.transform)
            });
            let embedding = Embedding::new(cosets, lower, transform)?;
            let own = keys(&embedding, 0, |_| 1).remove(0);
            if !known.contains_key(&own) {
                let before = known.len();
                let class = descent.classes.len();
                known.extend(
                    (0..cosets.count())
                        .flat_map(|q| keys(&embedding, q, Supercell::size))
                        .map(|key| (key, class)),
                );
                descent.classes.push(Class {
                    transform,
                    conjugates: known.len() - before,
                });
            }
            let class = &mut descent.classes[known[&own]];
            class.transform =
                std::cmp::min_by_key(class.transform, transform, |cell| cell.to_string().len());
            descent.chains.push(Chain {
                steps,
                class: known[&own],
            });
        }
        Ok(descent)
    }
}

#[test]
fn perovskites_subgroups_fall_into_their_known_classes() {
    let descent = |number, index| {
        let [group, subgroup] = [221, number].map(|number| SpaceGroup::numbered(number).unwrap());
        Descent::find(group, subgroup, index, &Context::serial())
    };
    let conjugates = |number, index| {
        descent(number, index)
            .unwrap()
            .classes
            .iter()
            .map(|class| class.conjugates)
            .collect_vec()
    };
    // The three polar axes; and one class for each of R4± and R5±.
    assert_eq!(
        (conjugates(99, None), conjugates(140, Some(6))),
        (vec![3], vec![3; 4])
    );
    assert_eq!(descent(99, None).unwrap().chains.len(), 1);
    assert!(descent(191, None).is_err() && descent(99, Some(7)).is_err());
}
