//! The states with the least |Sᶻ|, which hold a member of every multiplet. A bit is a spin.

use seitz_sdk::{Context, Result};

const STATES_PER_TASK: usize = 1 << 12;

pub struct Sector {
    /// Ascending.
    states: Vec<u32>,
    /// A state's index is the sum of an entry for each of its two halves (Lin 1990).
    high: Vec<u32>,
    low: Vec<u32>,
    low_bits: usize,
    /// The two bits of each bond.
    bonds: Vec<u32>,
}

impl Sector {
    pub fn new(sites: usize, bonds: &[(usize, usize)]) -> Self {
        let states: Vec<u32> = (0..1 << sites)
            .filter(|state: &u32| state.count_ones() as usize == sites / 2)
            .collect();
        let low_bits = sites / 2;
        let mut high = vec![u32::MAX; 1 << (sites - low_bits)];
        let mut low = vec![0; 1 << low_bits];
        for (&state, index) in states.iter().zip(0..) {
            let first = &mut high[state as usize >> low_bits];
            *first = index.min(*first);
            low[state as usize % (1 << low_bits)] = index - *first;
        }
        Self {
            states,
            high,
            low,
            low_bits,
            bonds: bonds.iter().map(|(from, to)| 1 << from | 1 << to).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    fn index(&self, state: u32) -> usize {
        (self.high[state as usize >> self.low_bits]
            + self.low[state as usize & (self.low.len() - 1)]) as usize
    }

    /// Adds H `vector` to `image`. Sᵢ·Sⱼ is half the exchange of the two spins, less 1/4.
    pub fn apply(&self, vector: &[f64], image: &mut [f64], context: &Context) -> Result<()> {
        let tasks = image
            .chunks_mut(STATES_PER_TASK)
            .zip(self.states.chunks(STATES_PER_TASK))
            .collect();
        context.map_each(tasks, |(image, states)| {
            for (entry, &state) in image.iter_mut().zip(states) {
                let exchanged = |&bond: &u32| {
                    state ^ (bond * u32::from(state & bond != 0 && state & bond != bond))
                };
                let sum: f64 = self
                    .bonds
                    .iter()
                    .map(|bond| vector[self.index(exchanged(bond))])
                    .sum();
                *entry += sum / 2.0 - self.bonds.len() as f64 / 4.0 * vector[self.index(state)];
            }
            Ok(())
        })?;
        Ok(())
    }
}
