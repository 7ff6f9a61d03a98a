//! The paper's recurrence for the number of canonical LFTs.

use num_bigint::BigUint;

use super::closed_form::Family;
use crate::{
    algebra::{Count, power, scale},
    error::{Error, ErrorKind, Result},
    params::{KeySpace, SizedSpace},
    watch::{self, Event},
};

impl KeySpace {
    /// The number of canonical LFTs of size exactly n, by the paper's `CountCT`. Only q, l, m and n
    /// matter.
    ///
    /// Every transducer of size n lies in the class of one canonical LFT of some size r ≤ n, and the
    /// class size depends on r alone. So the counts for smaller sizes give the count for n. The work
    /// grows like n⁵, from milliseconds at n = 64 to an hour or more at n = 1024. It is meant as a check
    /// on [`SpaceAudit::canonical`](super::SpaceAudit::canonical).
    ///
    /// ```
    /// use fapkc_keygen::KeySpace;
    ///
    /// let space = KeySpace::of_size(1, 2, 1, 0)?.with_q(3)?;
    /// assert_eq!(space.count_canonical_by_recurrence()?, 324.into());
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key space has a memory in place of a size.
    pub fn count_canonical_by_recurrence(&self) -> Result<Count> {
        let space = self.require_size("the recurrence")?;
        let mut counts = Recurrence::new(&space);
        while let Some(fraction) = counts.advance() {
            watch::tell(Event::Done(fraction));
        }
        Ok(counts.into_last())
    }
}

/// Fails unless the recurrence gives this number of canonical LFTs.
pub(crate) fn check(space: &KeySpace, canonical: &Count) -> Result<()> {
    if space.count_canonical_by_recurrence()? != *canonical {
        return Err(Error::new(
            ErrorKind::Inconsistent,
            format!(
                "the recurrence and the exact formula disagree for {space}; please report this bug"
            ),
        ));
    }
    Ok(())
}

/// The recurrence, a size at a time.
pub(crate) struct Recurrence {
    family: Family,
    last_size: usize,
    /// The canonical LFTs of each size so far, from 0 on.
    counts: Vec<BigUint>,
}

impl Recurrence {
    pub(crate) fn new(space: &SizedSpace) -> Self {
        Self { family: Family::of(space), last_size: space.n, counts: Vec::new() }
    }

    /// Counts the next size, if one is left, and returns the fraction of the work that is then done.
    pub(crate) fn advance(&mut self) -> Option<f64> {
        let (Family { q, l, .. }, n) = (self.family, self.counts.len());
        if n > self.last_size {
            return None;
        }
        // Σ_{r<n} counts[r] · ∏_{i<r} (q^n − q^i) · q^((n+l)(n−r)), by Horner's rule.
        let (states, mut tuples, mut not_minimal) =
            (power(q, n), BigUint::from(1u8), BigUint::ZERO);
        for (r, count) in self.counts.iter().enumerate() {
            watch::poll_for_cancellation(n);
            not_minimal = scale(&(not_minimal + count * &tuples), q, n + l);
            tuples *= &states - power(q, r);
        }
        self.counts.push((power(q, self.family.transducer_entries(n)) - not_minimal) / tuples);
        Some((n as f64 / self.last_size as f64).powi(5))
    }

    /// The count for the last size, once [`advance`](Self::advance) has reached it.
    pub(crate) fn into_last(mut self) -> Count {
        Count(self.counts.swap_remove(self.last_size))
    }
}
