//! Which step goes next, and whether there is room for it. It knows no threads and no files.

use petgraph::Direction::Incoming;
use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

pub type Rank = (std::cmp::Reverse<usize>, usize);

/// Hands out each wanted step once, when all that it needs has ended.
pub struct Plan<'a> {
    graph: &'a DiGraph<(), ()>,
    /// How many steps each still waits for; `None` if it is not wanted.
    waiting: Vec<Option<usize>>,
    /// The length of the longest chain that starts with each step.
    chain: Vec<usize>,
    ready: Vec<usize>,
}

impl<'a> Plan<'a> {
    /// Plans the steps in `only` and what they need, or all if it is empty.
    pub fn new(graph: &'a DiGraph<(), ()>, only: &[usize]) -> Self {
        let mut wanted = vec![only.is_empty(); graph.node_count()];
        let mut upstream = Dfs::empty(Reversed(graph));
        for &step in only {
            upstream.move_to(NodeIndex::new(step));
            while let Some(node) = upstream.next(Reversed(graph)) {
                wanted[node.index()] = true;
            }
        }
        let mut chain = vec![0; graph.node_count()];
        for node in toposort(graph, None)
            .unwrap_or_default()
            .into_iter()
            .rev()
            .filter(|node| wanted[node.index()])
        {
            chain[node.index()] = 1 + graph
                .neighbors(node)
                .map(|next| chain[next.index()])
                .max()
                .unwrap_or(0);
        }
        let needs = |node: NodeIndex| {
            wanted[node.index()].then(|| graph.neighbors_directed(node, Incoming).count())
        };
        let waiting: Vec<_> = graph.node_indices().map(needs).collect();
        let ready = (0..waiting.len())
            .rev()
            .filter(|&step| waiting[step] == Some(0))
            .collect();
        Self {
            graph,
            waiting,
            chain,
            ready,
        }
    }

    pub fn next_ready(&mut self) -> Option<usize> {
        self.ready.pop()
    }

    /// Less goes first: long chains, then the order of the file. In a sweep the last steps go first, so that an item
    /// that has begun also ends.
    pub fn rank(&self, step: usize, is_swept: bool) -> Rank {
        (
            std::cmp::Reverse(if is_swept {
                usize::MAX - self.chain[step]
            } else {
                self.chain[step]
            }),
            step,
        )
    }

    /// Lets those steps that need `step`, and that `released` picks, go on. Each is to be released once.
    pub fn release(&mut self, step: usize, released: impl Fn(usize) -> bool) {
        for next in self
            .graph
            .neighbors(NodeIndex::new(step))
            .filter(|next| released(next.index()))
        {
            if let Some(count) = &mut self.waiting[next.index()] {
                *count -= 1;
                self.ready.extend((*count == 0).then_some(next.index()));
            }
        }
    }
}

/// Threads and bytes of memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Resources {
    pub threads: usize,
    pub memory: u64,
}

/// What is free of the machine.
pub struct Budget {
    total: Resources,
    free: Resources,
}

impl Budget {
    pub fn new(total: Resources) -> Self {
        Self { total, free: total }
    }

    /// Takes `wanted` if it is free. A job that wants more than the machine has runs alone.
    pub fn take(&mut self, wanted: Resources) -> Option<Resources> {
        let taken = Resources {
            threads: wanted.threads.min(self.total.threads),
            memory: wanted.memory.min(self.total.memory),
        };
        self.free = Resources {
            threads: self.free.threads.checked_sub(taken.threads)?,
            memory: self.free.memory.checked_sub(taken.memory)?,
        };
        Some(taken)
    }

    pub fn give_back(&mut self, taken: Resources) {
        self.free = Resources {
            threads: self.free.threads + taken.threads,
            memory: self.free.memory + taken.memory,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_waits_for_its_inputs_and_long_chains_go_first() {
        let graph = DiGraph::from_edges([(1, 2), (2, 3), (0, 3)]);
        let mut plan = Plan::new(&graph, &[]);
        assert!(plan.rank(1, false) < plan.rank(0, false));
        assert_eq!(
            [plan.next_ready(), plan.next_ready(), plan.next_ready()],
            [Some(0), Some(1), None]
        );
        plan.release(1, |_| true);
        assert_eq!(plan.next_ready(), Some(2));
        plan.release(2, |_| true);
        assert_eq!(plan.next_ready(), None);
        plan.release(0, |_| true);
        assert_eq!(plan.next_ready(), Some(3));
    }

    #[test]
    fn only_plans_a_step_and_what_it_needs() {
        let graph = DiGraph::from_edges([(1, 2), (2, 3), (0, 3)]);
        let mut plan = Plan::new(&graph, &[2]);
        let order: Vec<_> = std::iter::from_fn(|| {
            plan.next_ready()
                .inspect(|&step| plan.release(step, |_| true))
        })
        .collect();
        assert_eq!(order, [1, 2]);
    }

    #[test]
    fn an_oversized_job_runs_alone() {
        let mut budget = Budget::new(Resources {
            threads: 4,
            memory: 10,
        });
        let small = budget
            .take(Resources {
                threads: 1,
                memory: 1,
            })
            .unwrap();
        assert_eq!(
            budget.take(Resources {
                threads: 1,
                memory: 99
            }),
            None
        );
        budget.give_back(small);
        assert!(
            budget
                .take(Resources {
                    threads: 1,
                    memory: 99
                })
                .is_some()
        );
    }
}
