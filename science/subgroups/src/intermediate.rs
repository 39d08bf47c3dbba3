//! The chains of maximal subgroups that lead to one given subgroup, or to a conjugate of it.
//!
//! The conjugates are the domains of one phase. On the way down, a maximal subgroup is followed only
//! while it holds at least one of them, so the other ways to the same type of group cost nothing.

use crate::chains::{Chain, Class, Descent, MAX_CHAINS};
use crate::conjugacy::NormalForm;
use crate::maximal::{Maximal, maximal_with_primes};
use crate::modular::is_prime;
use itertools::Itertools;
use seitz_base::{Context, Result, ensure};
use seitz_representations::groups::{Cosets, Embedding};
use seitz_symmetry::Transform;
use std::collections::HashMap;

/// The most primitive cells of the group in the subgroup's, as many as a distortion may have.
const MAX_CELLS: usize = 256;

impl Descent {
    /// The chains down to the one class of subgroups that holds this subgroup.
    pub fn to(embedding: &Embedding, context: &Context) -> Result<Self> {
        embedding.require_cells(MAX_CELLS)?;
        let conjugates = NormalForm::conjugates(embedding);
        let distinct = conjugates.iter().unique_by(|conjugate| &conjugate.form);
        let domains = distinct
            .map(|conjugate| conjugate.transform(embedding))
            .collect_vec();
        let mut search = Search {
            target: embedding.subgroup,
            maximal: HashMap::new(),
            steps: Vec::new(),
            chains: Vec::new(),
            context,
        };
        search.descend(embedding.group, embedding.cells(), &domains)?;
        Ok(Self {
            index: embedding.index(),
            classes: vec![Class {
                transform: embedding.transform,
                conjugates: domains.len(),
            }],
            chains: search.chains,
        })
    }
}

/// A depth-first search through the maximal subgroups.
struct Search<'a> {
    target: &'static Cosets,
    /// The maximal subgroups that may be needed, by a group's index and the cells that are left.
    maximal: HashMap<(usize, usize), Vec<Maximal>>,
    /// The way down so far.
    steps: Vec<Maximal>,
    chains: Vec<Chain>,
    context: &'a Context<'a>,
}

impl Search<'_> {
    /// Adds every way on from a group that holds the target at each of the cells `domains`, each of
    /// which is `cells` times as large as its own.
    fn descend(
        &mut self,
        group: &'static Cosets,
        cells: usize,
        domains: &[Transform],
    ) -> Result<()> {
        if cells == 1 && group.count() == self.target.count() {
            ensure!(
                self.chains.len() < MAX_CHAINS,
                "there are more chains than the limit of {MAX_CHAINS}"
            );
            self.chains.push(Chain {
                steps: self.steps.clone(),
                class: 0,
            });
            return Ok(());
        }
        self.context.check_cancelled()?;
        for step in self.possible_steps(group, cells)? {
            let lower = Cosets::of(step.group);
            let into_lower = step.transform.inverse();
            let mut held = domains
                .iter()
                .map(|cell| into_lower.then(cell))
                .collect_vec();
            held.retain(|&cell| Embedding::new(lower, self.target, cell).is_ok());
            if !held.is_empty() {
                let cells_left = cells / step.cells();
                self.steps.push(step);
                self.descend(lower, cells_left, &held)?;
                self.steps.pop();
            }
        }
        Ok(())
    }

    /// The maximal subgroups whose point group and lattice are large enough for the target.
    fn possible_steps(&mut self, group: &'static Cosets, cells: usize) -> Result<Vec<Maximal>> {
        let key = (group.group.index, cells);
        if let Some(known) = self.maximal.get(&key) {
            return Ok(known.clone());
        }
        let primes = (2..=cells).filter(|&n| cells.is_multiple_of(n) && is_prime(n));
        let mut steps = maximal_with_primes(group.group, primes, cells)?;
        steps.retain(|step| {
            cells.is_multiple_of(step.cells())
                && step.group.cosets.len().is_multiple_of(self.target.count())
        });
        self.maximal.insert(key, steps.clone());
        Ok(steps)
    }
}

#[test]
fn the_chains_to_one_class_are_those_that_the_whole_search_puts_in_it() {
    use seitz_symmetry::SpaceGroup;
    let context = &Context::serial();
    for (top, bottom, index) in [
        (221, 140, 6),
        (221, 62, 24),
        (139, 36, 8),
        (194, 185, 6),
        (227, 12, 12),
    ] {
        let [group, subgroup] = [top, bottom].map(|number| SpaceGroup::numbered(number).unwrap());
        let all = Descent::find(group, subgroup, Some(index), context).unwrap();
        for (number, class) in all.classes.iter().enumerate() {
            let embedding =
                Embedding::new(Cosets::of(group), Cosets::of(subgroup), class.transform);
            let one = Descent::to(&embedding.unwrap(), context).unwrap();
            let wanted = all.chains.iter().filter(|chain| chain.class == number);
            assert_eq!(one.chains.len(), wanted.count(), "{top} > {bottom}");
            assert_eq!(one.classes[0].conjugates, class.conjugates);
        }
    }
}
