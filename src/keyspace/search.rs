//! Finds the least size n, or the least memory h, that gives a wanted number of keys.

use crate::{
    limits::MAX_KEY_SIZE,
    params::{KeySpace, Memory, Shape},
    watch::{self, Event},
};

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
        watch::calling(progress, || self.least_with_enough_keys(bits))
    }

    pub(crate) fn least_with_enough_keys(&self, bits: u64) -> Option<Self> {
        self.obstacle().is_none().then_some(())?;
        let (first, last) = match self.shape {
            Shape::Size(_) => (1.max(*self.total_delays().start()), MAX_KEY_SIZE),
            Shape::Memory(_) => (self.tau as usize, Memory::longest(self.m)),
        };
        let at = |length| {
            let memory = self.shape.memory().map(|memory| Memory { h: length, ..memory });
            self.with_shape(memory.map_or(Shape::Size(length), Shape::Memory))
        };
        // The count grows with n and with h, and is seldom far below its bound. So steps double
        // until one passes the answer, and halve after that.
        let mut low = (first..=last).find(|&length| at(length).bits_bound() >= bits as f64)?;
        let (mut high, mut step, mut done) = (last + 1, 0, 0.0);
        while low < high {
            let probe = low + step.min((high - low) / 2);
            // Any probe may be the last, so each gets half of what is left.
            if watch::part(done..(1.0 + done) / 2.0, || at(probe).count_keys()).0.bits() > bits {
                high = probe;
            } else {
                low = probe + 1;
                step = 2 * step + 1;
            }
            done = (1.0 + done) / 2.0;
            watch::tell(Event::Done(done));
        }
        (low <= last).then(|| at(low))
    }

    /// Why no n or h within the limits has any key at all, with the hint.
    pub(crate) fn obstacle(&self) -> Option<String> {
        let (&Self { l, m, tau, .. }, least) = (self, self.min_delay());
        let (longest, total) = (Memory::longest(m), *self.total_delays().start());
        Some(match self.shape {
            _ if l > m => "nothing is injective when l is above m; keep l at most m".into(),
            _ if least as u64 > tau => {
                format!("the least delay {least} is above tau = {tau}; lower it or raise tau")
            }
            Shape::Memory(_) if tau > longest as u64 => {
                format!(
                    "a memory needs tau ≤ h in this search, which starts at h = tau, and with m = {m} the limit for h is {longest}; lower tau"
                )
            }
            Shape::Size(_) if total > MAX_KEY_SIZE => {
                format!("a total delay of {total} needs as many states; ask for smaller delays")
            }
            _ => return None,
        })
    }
}
