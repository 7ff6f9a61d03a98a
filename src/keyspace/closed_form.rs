//! The closed forms, as coefficients of series in t. `docs/counts.md` states and explains them.
//!
//! ```text
//! Σ_n canonical(n) t^n    = q^(lm) / ∏_{i=l+1..l+m} (1 − q^i t)
//! Σ_n injective(n, τ) t^n = ∏_{i<l} (q^m − q^i) · Σ_{r=0..l} (−1)^r [l, r] q^e t^(r(τ+1)) (1 − q^(2l−2r) t) F_r(t)
//!
//! e = r(2l − r)τ + rl − r(r−1)/2        F_r = 1 / ∏_{j=l−r..2l−r} (1 − q^j t) / ∏_{i=l+1..l+m} (1 − q^i t)
//! ```
//!
//! `F_r` does not depend on τ, and differs from `F_(r−1)` in one factor. So one pass over r
//! answers every (n, τ) at once.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use num_bigint::{BigInt, BigUint};

use super::{progress::Progress, series::Series};
use crate::{
    algebra::{gaussian_binomials, independent_tuples, rescale, scale},
    params::{KeySpace, SizedSpace},
    threads,
};

/// A size n and a bound on the delay that is at most n.
pub(super) type SizeAndTau = (usize, usize);

/// Which τ-injective classes are counted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Classes {
    OfSize,
    UpToSize,
    /// Those of size exactly n that are reachable too.
    Reachable,
    /// No classes, but `S(n) q^(ln)`: the series without its factors for the outputs.
    Submodules,
    /// `q^(ln) · Σ_{d ≤ n} S(d) q^(j(n−d))` for this j: the same series over `1 − q^(l+j) t`.
    WeightedSubmodules(usize),
}

/// Names one count, which is a coefficient of one of the series above.
pub(super) type Coefficient = (Classes, SizeAndTau);

/// The transducers over GF(q) with these symbol lengths.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Family {
    pub(super) q: u32,
    pub(super) l: usize,
    pub(super) m: usize,
}

/// The classes of each size from 0 on, whether injective or not.
pub(super) struct CanonicalCounts {
    family: Family,
    of_size: Series,
    up_to_size: Series,
}

impl CanonicalCounts {
    pub(super) fn of_size(&self, n: usize) -> BigUint {
        self.count(&self.of_size, n)
    }

    pub(super) fn up_to_size(&self, n: usize) -> BigUint {
        self.count(&self.up_to_size, n)
    }

    fn count(&self, series: &Series, n: usize) -> BigUint {
        scale(series.coefficients()[n].magnitude(), self.family.q, self.family.l * self.family.m)
    }
}

impl Family {
    pub(super) fn of(space: &SizedSpace) -> Self {
        Self { q: space.q(), l: space.l, m: space.m }
    }

    pub(super) fn of_space(space: &KeySpace) -> Self {
        Self { q: space.q(), l: space.l, m: space.m }
    }

    /// The choices of an m×l matrix with rank l.
    pub(super) fn full_rank_matrices(self) -> BigUint {
        independent_tuples(self.q, self.m, self.l)
    }

    /// The exponent of q in the number of all transducers of size n.
    pub(super) fn transducer_entries(self, n: usize) -> usize {
        (n + self.l) * (n + self.m)
    }

    /// A bound on the base-2 logarithm of the number of classes of size at most n. The count of
    /// size exactly n is within three bits of it.
    pub(super) fn bits_bound(self, n: usize) -> f64 {
        (self.l * self.m + n * (self.l + self.m)) as f64 * f64::from(self.q).log2() + 2.5
    }

    pub(super) fn canonical_counts(self, largest: usize) -> CanonicalCounts {
        let of_size = self.delay_zero_series(false, largest + 1);
        CanonicalCounts { family: self, up_to_size: of_size.running_sums(), of_size }
    }

    /// The steps of progress that [`Family::answer`] makes.
    pub(super) fn steps(self, wanted: &BTreeSet<Coefficient>) -> u64 {
        let lists = split_by_series(wanted);
        let lengths =
            lists.iter().flat_map(|list| self.series_lengths(list).into_iter().enumerate());
        // Trading a factor costs about an eighth of what making the series does.
        lengths.map(|(r, len)| if r == 0 { len - 1 } else { len / 8 } as u64).sum()
    }

    pub(super) fn answer(
        self,
        wanted: &BTreeSet<Coefficient>,
        progress: &Progress,
    ) -> BTreeMap<Coefficient, BigUint> {
        let full_rank_d = self.full_rank_matrices();
        let lists = split_by_series(wanted);
        let answers = threads::map(&lists, |list| {
            let sums = list.iter().zip(self.sum_over_r(list, progress));
            threads::map(sums, |(&coefficient, sum)| (coefficient, sum.magnitude() * &full_rank_d))
        });
        answers.into_iter().flatten().collect()
    }

    /// `S(d) q^(ld)` for each d in `totals`, counting only the exponents up to `tau`.
    pub(super) fn submodules(self, totals: Range<usize>, tau: usize) -> Vec<BigUint> {
        let (l, top) = (self.l, self.l * tau);
        // S(d) = S(lτ − d), by duality, and the smaller d is far cheaper.
        let smaller = |d: usize| Some(d.min(top.checked_sub(d)?));
        let asked: BTreeSet<usize> = totals.clone().filter_map(smaller).collect();
        let wanted = Vec::from_iter(asked.iter().map(|&d| (Classes::Submodules, (d, tau))));
        let sums: BTreeMap<usize, BigInt> =
            asked.into_iter().zip(self.sum_over_r(&wanted, &Progress::silent())).collect();
        threads::map(totals, |d| {
            smaller(d)
                .and_then(|dual| Some(scale(sums.get(&dual)?.magnitude(), self.q, l * (d - dual))))
                .unwrap_or_default()
        })
    }

    /// `Σ_{d ≤ n} S(d) q^(weight·(n−d))` for each n and τ, counting only the exponents up to that τ.
    pub(super) fn weighted_submodules(
        self,
        weight: usize,
        asked: &BTreeSet<SizeAndTau>,
    ) -> BTreeMap<SizeAndTau, BigUint> {
        let wanted =
            Vec::from_iter(asked.iter().map(|&it| (Classes::WeightedSubmodules(weight), it)));
        let sums = asked.iter().zip(self.sum_over_r(&wanted, &Progress::silent()));
        let unscaled = |(&(n, tau), sum): (&SizeAndTau, BigInt)| {
            ((n, tau), rescale(sum.magnitude(), self.q, 0, self.l * n))
        };
        threads::map(sums, unscaled).into_iter().collect()
    }

    /// `len` coefficients of `Σ_n q^(ln) G(n) t^n`, or of its reachable part. Times the choices of
    /// D, they count the classes with delay 0.
    pub(super) fn delay_zero_series(self, reachable: bool, len: usize) -> Series {
        let (unreachable_part, outputs) =
            (reachable.then_some(1..self.m + 1), self.l + 1..self.l + self.m + 1);
        Series::new(self.q, unreachable_part.as_slice(), &[outputs], len, &Progress::silent())
    }

    /// How many coefficients of each `F_r` these counts need.
    fn series_lengths(self, wanted: &[Coefficient]) -> Vec<usize> {
        let length = |r: usize| {
            wanted.iter().filter_map(|&(_, (n, tau))| (n + 1).checked_sub(r * (tau + 1))).max()
        };
        (0..=self.l).map_while(|r| length(r).filter(|&len| len > 0 && self.l <= self.m)).collect()
    }

    fn sum_over_r(self, wanted: &[Coefficient], progress: &Progress) -> Vec<BigInt> {
        let Self { q, l, m } = self;
        let mut sums = vec![BigInt::ZERO; wanted.len()];
        let lengths = self.series_lengths(wanted);
        let Some(&longest) = lengths.first() else { return sums };
        let asks_for = |classes| wanted.iter().any(|coefficient| coefficient.0 == classes);
        let unreachable_part = Vec::from_iter(asks_for(Classes::Reachable).then_some(1..m + 1));
        // The wanted counts all come from one series, so the first says which.
        let of_outputs = match wanted[0].0 {
            Classes::Submodules => None,
            Classes::WeightedSubmodules(weight) => Some(l + weight..l + weight + 1),
            _ => Some(l + 1..l + m + 1),
        };
        let below = Vec::from_iter(std::iter::once(l..2 * l + 1).chain(of_outputs));
        let mut series = Series::new(q, &unreachable_part, &below, longest, progress);

        for ((r, len), binomial) in lengths.into_iter().enumerate().zip(gaussian_binomials(q, l)) {
            if r > 0 {
                series.truncate(len);
                series.trade_factor(2 * l - r + 1, l - r);
                progress.advance(len as u64 / 8);
            }
            let running_sums = asks_for(Classes::UpToSize).then(|| series.running_sums());
            let signed_binomial =
                if r % 2 == 0 { BigInt::from(binomial) } else { -BigInt::from(binomial) };
            threads::map(sums.iter_mut().zip(wanted), |(sum, &(classes, (n, tau)))| {
                let Some(k) = n.checked_sub(r * (tau + 1)) else { return };
                let source = running_sums
                    .as_ref()
                    .filter(|_| classes == Classes::UpToSize)
                    .unwrap_or(&series);
                let exponent = r * (2 * l - r) * tau + r * l - r * r.saturating_sub(1) / 2;
                let term = source.coefficient_times_factor(k, 2 * (l - r)) * &signed_binomial;
                *sum += scale(&term, q, exponent);
            });
        }
        sums
    }
}

/// The reachable counts come from a series of their own.
fn split_by_series(wanted: &BTreeSet<Coefficient>) -> [Vec<Coefficient>; 2] {
    let (reachable, others) =
        wanted.iter().partition(|coefficient| coefficient.0 == Classes::Reachable);
    [others, reachable]
}
