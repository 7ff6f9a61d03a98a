//! Counts the keys of one size that have given Smith exponents, or a given total delay. These are
//! single terms of the sum in `docs/counts.md`.

use std::ops::Range;

use num_bigint::BigUint;

use super::{closed_form::Family, series::Series};
use crate::{
    algebra::{gaussian_binomial, scale},
    params::SizedSpace,
    threads,
};

/// Birkhoff's count of the submodules whose type is these ascending exponents.
pub(super) fn weight(q: u32, exponents: &[usize]) -> BigUint {
    let l = exponents.len();
    let (mut binomials, mut power_of_q, mut before) = (BigUint::from(1u8), 0, l);
    for j in 1..=exponents.last().copied().unwrap_or(0) {
        let at_least_j = l - exponents.partition_point(|&exponent| exponent < j);
        if at_least_j < before {
            binomials *= gaussian_binomial(q, before, at_least_j);
        }
        power_of_q += at_least_j * (l - before);
        before = at_least_j;
    }
    scale(&binomials, q, power_of_q)
}

impl Family {
    /// The keys of size n with these exponents. `series` is a [`Family::delay_zero_series`], and
    /// decides whether only the reachable keys count.
    pub(super) fn keys_with_exponents(
        self,
        n: usize,
        exponents: &[usize],
        series: &Series,
    ) -> BigUint {
        let Some(rest) = exponents.iter().try_fold(n, |rest, &e| rest.checked_sub(e)) else {
            return BigUint::ZERO;
        };
        let lattices = scale(&weight(self.q, exponents), self.q, self.l * (n - rest));
        self.full_rank_matrices() * lattices * series.coefficients()[rest].magnitude()
    }

    /// [`Family::submodules`], for a greatest exponent from `least` to `greatest`.
    pub(super) fn submodules_between(
        self,
        totals: Range<usize>,
        least: usize,
        greatest: usize,
    ) -> Vec<BigUint> {
        let mut counts = self.submodules(totals.clone(), greatest);
        if let Some(too_low) = least.checked_sub(1) {
            let too_low = self.submodules(totals, too_low.min(greatest));
            counts.iter_mut().zip(too_low).for_each(|(count, too_low)| *count -= too_low);
        }
        counts
    }
}

/// The keys with each of these total delays, none of which may be above n.
pub(super) fn keys_by_total_delay(space: &SizedSpace, totals: Range<usize>) -> Vec<BigUint> {
    let family = Family::of(space);
    let (series, full_rank_d) =
        (family.delay_zero_series(false, space.n + 1), family.full_rank_matrices());
    let submodules = family.submodules_between(totals.clone(), space.min_delay, space.max_delay());
    threads::map(totals.zip(submodules), |(d, submodules)| {
        submodules * &full_rank_d * series.coefficients()[space.n - d].magnitude()
    })
}
