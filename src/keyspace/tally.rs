//! All that the estimator keeps of its samples: how many injective ones had each minimal size and
//! delay.

use crate::{params::SizedSpace, random::Draws};

/// The injective samples: `counts[n − minimal size][delay]`, grown as needed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) counts: Vec<Vec<u64>>,
}

/// Draws this many transducers from the stream, and tallies the injective ones.
pub(super) type Kernel = fn(&SizedSpace, &mut Draws, usize, &mut Tally);

impl Tally {
    #[inline(always)]
    pub(super) fn add(&mut self, surplus_states: usize, delay: usize, count: u64) {
        match self.counts.get_mut(surplus_states).and_then(|by_delay| by_delay.get_mut(delay)) {
            Some(total) => *total += count,
            None => self.add_cell(surplus_states, delay, count),
        }
    }

    #[cold]
    fn add_cell(&mut self, surplus_states: usize, delay: usize, count: u64) {
        if self.counts.len() <= surplus_states {
            self.counts.resize(surplus_states + 1, Vec::new());
        }
        let by_delay = &mut self.counts[surplus_states];
        if by_delay.len() <= delay {
            by_delay.resize(delay + 1, 0);
        }
        by_delay[delay] += count;
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        for (surplus_states, by_delay) in other.counts.iter().enumerate() {
            for (delay, &count) in by_delay.iter().enumerate() {
                self.add(surplus_states, delay, count);
            }
        }
        self
    }
}
