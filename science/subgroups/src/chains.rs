//! The chains of maximal subgroups from one group down to another, and the classes of subgroups
//! that they end in.

use crate::conjugacy::NormalForm;
use crate::maximal::{Maximal, maximal_with_primes};
use crate::modular::is_prime;
use seitz_base::{Context, Result, bail, ensure};
use seitz_representations::groups::{Cosets, Embedding};
use seitz_symmetry::{SpaceGroup, Transform};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// The most primitive cells of the group in the subgroup's.
const MAX_CELLS: usize = 64;
/// Without an index, the search goes up to this many cells.
const TRIED_CELLS: usize = 16;
/// Each chain takes some tens of microseconds, and they multiply with each step.
pub(crate) const MAX_CHAINS: usize = 50_000;

/// A way down from a group to a subgroup.
#[derive(Clone, Debug)]
pub struct Chain {
    /// Each group is maximal in the one before, and its transform starts from that one's default
    /// cell.
    pub steps: Vec<Maximal>,
    /// The place among [`Descent::classes`] of the subgroup that it ends in.
    pub class: usize,
}

/// Subgroups that are conjugate in the group at the top.
#[derive(Clone, Debug)]
pub struct Class {
    /// The default cell of one of them in the group's.
    pub transform: Transform,
    /// How many they are.
    pub conjugates: usize,
}

/// Every way in which one type of group is a subgroup of another, at one index.
#[derive(Clone, Debug)]
pub struct Descent {
    /// The subgroup's index, lost translations included.
    pub index: usize,
    /// The subgroups of that type and index.
    pub classes: Vec<Class>,
    /// The chains to them, through one of each class of maximal subgroups at each step.
    pub chains: Vec<Chain>,
}

/// A group on the way down, and how many of its primitive cells the target's has to hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stage {
    group_index: usize,
    cells: usize,
}

/// The ways on from a stage.
struct Onward {
    /// The maximal subgroups from which the target is reached.
    steps: Vec<Maximal>,
    /// The number of chains through them all.
    chains: usize,
}

/// The search for chains to one type of group. Many chains meet the same stage, which is explored
/// only once, so they can be counted before they are listed.
struct Search<'a> {
    target: &'static SpaceGroup,
    explored: HashMap<Stage, Onward>,
    context: &'a Context<'a>,
}

impl Search<'_> {
    /// The number of chains from `group` to a target whose cell holds `cells` of the group's.
    fn count(&mut self, group: &'static SpaceGroup, cells: usize) -> Result<usize> {
        let order = group.cosets.len();
        let target_order = self.target.cosets.len();
        if !order.is_multiple_of(target_order) {
            return Ok(0);
        }
        if order == target_order && cells == 1 {
            let is_target = group.as_magnetic().index == self.target.as_magnetic().index;
            return Ok(usize::from(is_target));
        }
        let stage = Stage {
            group_index: group.index,
            cells,
        };
        if let Some(onward) = self.explored.get(&stage) {
            return Ok(onward.chains);
        }

        self.context.check_cancelled()?;
        let primes = (2..=cells).filter(|&n| cells.is_multiple_of(n) && is_prime(n));
        let mut steps = Vec::new();
        let mut chains = 0usize;
        for step in maximal_with_primes(group, primes, cells)? {
            if !cells.is_multiple_of(step.cells()) {
                continue;
            }
            let through_step = self.count(step.group, cells / step.cells())?;
            if through_step > 0 {
                chains = chains.saturating_add(through_step);
                steps.push(step);
            }
        }
        self.explored.insert(stage, Onward { steps, chains });
        Ok(chains)
    }

    /// The chains that [`count`](Self::count) has counted, if there are any.
    fn list(&self, group: &SpaceGroup, cells: usize) -> Vec<Vec<Maximal>> {
        let stage = Stage {
            group_index: group.index,
            cells,
        };
        // Only the target itself was counted without being explored.
        let Some(onward) = self.explored.get(&stage) else {
            return vec![Vec::new()];
        };
        let mut chains = Vec::new();
        for step in &onward.steps {
            for mut chain in self.list(step.group, cells / step.cells()) {
                chain.insert(0, step.clone());
                chains.push(chain);
            }
        }
        chains
    }
}

/// The sizes of the subgroup's cell that are tried, for a point group of the index `point_index`.
fn cells_to_try(index: Option<usize>, point_index: usize) -> Result<RangeInclusive<usize>> {
    let Some(index) = index else {
        return Ok(1..=TRIED_CELLS);
    };
    ensure!(
        index > 0 && index.is_multiple_of(point_index),
        "the index must be a multiple of {point_index}, the ratio of the point groups' orders"
    );
    let cells = index / point_index;
    ensure!(
        cells <= MAX_CELLS,
        "the index {index} makes a cell of more than the limit of {MAX_CELLS} primitive cells"
    );
    Ok(cells..=cells)
}

impl Descent {
    /// All chains at `index`, or else at the least index that has any.
    pub fn find(
        group: &'static SpaceGroup,
        subgroup: &'static SpaceGroup,
        index: Option<usize>,
        context: &Context,
    ) -> Result<Self> {
        let order = group.cosets.len();
        let lower_order = subgroup.cosets.len();
        ensure!(
            order.is_multiple_of(lower_order),
            "{subgroup} is no subgroup of {group}: its point group's order {lower_order} does not \
             divide {order}"
        );
        let point_index = order / lower_order;
        let tried = cells_to_try(index, point_index)?;
        let mut search = Search {
            target: subgroup,
            explored: HashMap::new(),
            context,
        };
        for cells in tried.clone() {
            let index = cells * point_index;
            let count = search.count(group, cells)?;
            ensure!(
                count <= MAX_CHAINS,
                "there are {count} chains at index {index}, more than the limit of {MAX_CHAINS}"
            );
            if count > 0 {
                return Self::classified(group, subgroup, index, search.list(group, cells));
            }
        }
        let or_less = if index.is_none() { " or less" } else { "" };
        let highest = tried.end() * point_index;
        bail!("{subgroup} is no subgroup of {group} at index {highest}{or_less}")
    }

    /// Sorts chains by the conjugacy class of the subgroup that they end in.
    fn classified(
        group: &'static SpaceGroup,
        subgroup: &'static SpaceGroup,
        index: usize,
        chains: Vec<Vec<Maximal>>,
    ) -> Result<Self> {
        let mut classes = Vec::<Class>::new();
        let mut classified = Vec::new();
        let mut class_of = HashMap::new();
        for steps in chains {
            let transform = (steps.iter()).fold(Transform::identity(), |whole, step| {
                whole.then(&step.transform)
            });
            let embedding = Embedding::new(Cosets::of(group), Cosets::of(subgroup), transform)?;
            let form = NormalForm::of(&embedding);
            if !class_of.contains_key(&form) {
                let known_before = class_of.len();
                for conjugate in NormalForm::conjugates(&embedding) {
                    class_of.insert(conjugate.form, classes.len());
                }
                classes.push(Class {
                    transform,
                    conjugates: class_of.len() - known_before,
                });
            }
            let class = class_of[&form];
            // A class is shown by the cell that is shortest to write.
            if transform.to_string().len() < classes[class].transform.to_string().len() {
                classes[class].transform = transform;
            }
            classified.push(Chain { steps, class });
        }
        Ok(Self {
            index,
            classes,
            chains: classified,
        })
    }
}

#[test]
fn perovskites_subgroups_fall_into_their_known_classes() {
    use itertools::Itertools;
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
