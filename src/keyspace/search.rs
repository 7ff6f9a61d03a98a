//! Finds the least size n, or the least memory h, that gives a wanted number of keys.

use crate::{
    algebra::Count,
    limits::MAX_KEY_SIZE,
    params::{KeySpace, Memory, Shape},
    watch::{self, Event},
};

/// Searches for a number of keys, in one key space after another.
pub(crate) struct Search {
    /// At least `2^bits` keys are wanted.
    pub(crate) bits: u64,
    /// The time that is left for exact counts with a delay above h, where the bounds do not decide.
    pub(crate) seconds: f64,
}

/// The result of a [`Search`].
pub(crate) struct Found {
    /// The space with the least n or h that is shown to have enough keys.
    pub(crate) enough: Option<KeySpace>,
    /// A space of which we could not decide whether it has enough keys. It is the one just below
    /// the answer, or the greatest that was searched if there is no answer.
    pub(crate) undecided: Option<KeySpace>,
}

impl KeySpace {
    /// This space with the least n, or the least h for its k, that gives at least `2^bits` keys.
    /// Only an h of at least τ is tried. It is `None` if none within the limits does. `progress` is told roughly the fraction done.
    ///
    /// ```
    /// use fapkc_keygen::KeySpace;
    ///
    /// let enough = KeySpace::of_size(8, 8, 16, 10)?.least_for_bits(256, |_| ());
    /// assert_eq!(enough, Some(KeySpace::of_size(8, 8, 12, 10)?));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    pub fn least_for_bits(&self, bits: u64, progress: impl Fn(f64) + Sync) -> Option<Self> {
        let mut search = Search { bits, seconds: 0.0 };
        watch::calling(progress, || search.least(self, &self.lengths_to_search()).enough)
    }

    /// The values of n or h that are searched unless others are given.
    pub(crate) fn lengths_to_search(&self) -> Vec<usize> {
        match self.shape {
            Shape::Size(_) => (1.max(*self.total_delays().start())..=MAX_KEY_SIZE).collect(),
            Shape::Memory(_) => {
                (0..=Memory::longest(self.m)).filter(|&h| h as u64 >= self.tau).collect()
            }
        }
    }

    /// The same space with this n or h.
    fn with_length(&self, length: usize) -> Self {
        self.with_shape(match self.shape {
            Shape::Size(_) => Shape::Size(length),
            Shape::Memory(memory) => Shape::Memory(Memory { h: length, ..memory }),
        })
    }

    /// Why no n or h within the limits has any key at all, with what to do.
    pub(crate) fn obstacle(&self) -> Option<String> {
        let (&Self { l, m, tau, .. }, least) = (self, self.min_delay());
        let total = *self.total_delays().start();
        Some(match self.shape {
            _ if l > m => "nothing is injective when l is above m; keep l at most m".into(),
            _ if least as u64 > tau => {
                format!("the least delay {least} is above tau = {tau}; lower it or raise tau")
            }
            Shape::Size(_) if total > MAX_KEY_SIZE => {
                format!("a total delay of {total} needs as many states; ask for smaller delays")
            }
            _ => return None,
        })
    }
}

impl Search {
    /// Gives `space` each of these ascending values of n or h, and finds the first with enough keys.
    pub(crate) fn least(&mut self, space: &KeySpace, lengths: &[usize]) -> Found {
        let lengths = if space.obstacle().is_some() { &[] } else { lengths };
        let at = |index: usize| space.with_length(lengths[index]);
        // The count grows with n and with h, and is seldom far below `bits_bound`. So steps double
        // until one passes the answer, and halve after that.
        let mut low =
            lengths.partition_point(|&it| space.with_length(it).bits_bound() < self.bits as f64);
        let (mut high, mut step, mut done, mut undecided) = (lengths.len(), 0, 0.0, None);
        while low < high {
            let probe = low + step.min((high - low) / 2);
            // Any probe may be the last, so each gets half of what is left.
            match watch::part(done..(1.0 + done) / 2.0, || self.has_enough(&at(probe))) {
                Some(true) => high = probe,
                verdict => {
                    undecided = verdict.is_none().then(|| at(probe));
                    low = probe + 1;
                    step = 2 * step + 1;
                }
            }
            done = (1.0 + done) / 2.0;
            watch::tell(Event::Done(done));
        }
        Found { enough: (low < lengths.len()).then(|| at(low)), undecided }
    }

    /// Whether `space` has enough keys. It is `None` if the wanted number lies between the bounds,
    /// and there is no time for the exact count.
    fn has_enough(&mut self, space: &KeySpace) -> Option<bool> {
        let bits = self.bits;
        let is_enough = |count: &Count| count.0.bits() > bits;
        let bounds = space.key_bounds();
        if is_enough(bounds.start()) == is_enough(bounds.end()) {
            return Some(is_enough(bounds.start()));
        }
        let seconds = space.seconds_to_count();
        if seconds > self.seconds {
            return None;
        }
        self.seconds -= seconds;
        Some(is_enough(&space.count_keys()))
    }
}
