//! The paper's recurrence for the number of canonical LFTs.

use num_bigint::BigUint;

use super::closed_form::Family;
use crate::{
    algebra::{Count, power, scale},
    error::{Error, ErrorKind, Result},
    params::{KeySpace, SizedSpace},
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
        recurrence_with_progress(self, |_| ())
    }
}

/// [`KeySpace::count_canonical_by_recurrence`], which tells `progress` the fraction done.
pub fn recurrence_with_progress(space: &KeySpace, progress: impl Fn(f64)) -> Result<Count> {
    Ok(count_canonical(&space.require_size("the recurrence")?, progress))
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

pub(crate) fn count_canonical(space: &SizedSpace, progress: impl Fn(f64)) -> Count {
    let family @ Family { q, l, .. } = Family::of(space);
    let mut counts: Vec<BigUint> = Vec::with_capacity(space.n + 1);
    for n in 0..=space.n {
        // Σ_{r<n} counts[r] · ∏_{i<r} (q^n − q^i) · q^((n+l)(n−r)), by Horner's rule.
        let (states, mut tuples, mut not_minimal) =
            (power(q, n), BigUint::from(1u8), BigUint::ZERO);
        for (r, count) in counts.iter().enumerate() {
            not_minimal = scale(&(not_minimal + count * &tuples), q, n + l);
            tuples *= &states - power(q, r);
            progress((n as f64 / space.n as f64).powi(5));
        }
        counts.push((power(q, family.transducer_entries(n)) - not_minimal) / tuples);
    }
    Count(counts.swap_remove(space.n))
}
