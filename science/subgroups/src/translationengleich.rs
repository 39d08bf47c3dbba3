//! The maximal subgroups that keep every translation, which are those of the point group.
//!
//! The classes of subgroups are found from the trivial one upward, by adding one generator at a
//! time. A subgroup is maximal if every generator that is added gives the whole group.

use seitz_representations::groups::Cosets;
use std::collections::HashSet;

/// One of a class of conjugate subgroups of a point group.
#[derive(Clone)]
pub struct PointSubgroup {
    /// Its cosets, ascending.
    pub members: Vec<usize>,
    pub conjugates: usize,
    /// As few cosets as generate it.
    pub generators: Vec<usize>,
}

/// The top of a point group's lattice of subgroups.
pub struct PointSubgroups {
    /// As few cosets as generate the whole group.
    pub generators: Vec<usize>,
    /// One maximal subgroup from each class.
    pub maximal: Vec<PointSubgroup>,
}

/// A set of cosets as one bit for each; no group has more than 96.
fn as_bits(members: impl Iterator<Item = usize>) -> u128 {
    members.fold(0, |bits, g| bits | 1 << g)
}

impl PointSubgroups {
    pub fn of(cosets: &Cosets) -> Self {
        let order = cosets.count();
        let mut classes = vec![PointSubgroup {
            members: vec![0],
            conjugates: 1,
            generators: Vec::new(),
        }];
        let mut seen = HashSet::from([as_bits([0].into_iter())]);
        let mut top = Self {
            generators: Vec::new(),
            maximal: Vec::new(),
        };
        let mut next = 0;
        while let Some(subgroup) = classes.get(next).cloned() {
            next += 1;
            if subgroup.members.len() == order {
                top.generators = subgroup.generators;
                continue;
            }
            let mut is_maximal = true;
            // The elements of one coset would all add the same; the first coset adds nothing.
            for &g in &cosets.transversal(0..order, &subgroup.members)[1..] {
                let generators = [&subgroup.generators[..], &[g]].concat();
                let members = cosets.generated_by(&generators);
                is_maximal &= members.len() == order;
                if !seen.contains(&as_bits(members.iter().copied())) {
                    classes.push(PointSubgroup {
                        conjugates: mark_conjugates(cosets, &members, &mut seen),
                        members,
                        generators,
                    });
                }
            }
            if is_maximal {
                top.maximal.push(subgroup);
            }
        }
        top
    }
}

/// Adds every conjugate q H q⁻¹ of a new subgroup H to `seen`, and counts them.
fn mark_conjugates(cosets: &Cosets, members: &[usize], seen: &mut HashSet<u128>) -> usize {
    let before = seen.len();
    for (q, coset) in cosets.all.iter().enumerate() {
        let conjugate = |&h: &usize| cosets.product(cosets.product(q, h), coset.inverse);
        seen.insert(as_bits(members.iter().map(conjugate)));
    }
    seen.len() - before
}
