//! The paper's recurrence for the number of canonical LFTs.

use num_bigint::BigUint;

use super::closed_form::Family;
use crate::{
    algebra::{Count, power, scale},
    params::Params,
};

/// The number of canonical LFTs of size exactly n, by the paper's `CountCT`. Only q, l, m and n
/// matter.
///
/// Every transducer of size n lies in the class of one canonical LFT of some size r ≤ n, and the
/// class size depends on r alone. So the counts for smaller sizes give the count for n. The work
/// grows like n⁵, from milliseconds at n = 64 to an hour or more at n = 1024: it is a check on
/// `SpaceAudit::canonical`, not a rival.
///
/// ```
/// use fapkc_keygen::{KeySpace, keyspace::count_canonical_by_recurrence};
///
/// let params = KeySpace::of_size(1, 2, 1, 0)?.with_q(3)?.params().unwrap();
/// assert_eq!(count_canonical_by_recurrence(&params).to_string(), "324");
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
pub fn count_canonical_by_recurrence(params: &Params) -> Count {
    count_canonical_by_recurrence_with_progress(params, |_| ())
}

/// [`count_canonical_by_recurrence`], which tells `progress` the fraction done.
pub fn count_canonical_by_recurrence_with_progress(
    params: &Params,
    progress: impl Fn(f64),
) -> Count {
    let family @ Family { q, l, .. } = Family::of(params);
    let mut counts: Vec<BigUint> = Vec::with_capacity(params.n + 1);
    for n in 0..=params.n {
        // Σ_{r<n} counts[r] · ∏_{i<r} (q^n − q^i) · q^((n+l)(n−r)), by Horner's rule.
        let (states, mut tuples, mut not_minimal) =
            (power(q, n), BigUint::from(1u8), BigUint::ZERO);
        for (r, count) in counts.iter().enumerate() {
            not_minimal = scale(&(not_minimal + count * &tuples), q, n + l);
            tuples *= &states - power(q, r);
            progress((n as f64 / params.n as f64).powi(5));
        }
        counts.push((power(q, family.transducer_entries(n)) - not_minimal) / tuples);
    }
    Count(counts.swap_remove(params.n))
}
