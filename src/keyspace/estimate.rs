//! The paper's estimator, and a confidence interval for it.

use num_bigint::BigUint;

use super::{closed_form::Family, sample::Sample};
use crate::{
    algebra::Count,
    error::Result,
    lft::class_size_log2,
    params::{KeySpace, SizedSpace},
    random::Seed,
    watch,
};

/// The normal quantile that leaves 0.5% on each side.
const Z_99: f64 = 2.575_829_303_548_901;

/// The paper's estimate of the τ-injective classes of size at most n.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The size of the sample.
    pub samples: u64,
    /// The estimated number, rounded to an integer.
    pub injective_classes: Count,
    /// Its share of all classes of size at most n. The estimator is unbiased, so where the true
    /// share is near 100 this can pass 100.
    pub percent: f64,
    /// The lower end of the 99% interval.
    pub percent_low: f64,
    /// The upper end of the 99% interval. It is cut off at 100, or at `percent` if that is higher.
    pub percent_high: f64,
}

impl KeySpace {
    /// Estimates the τ-injective classes of size at most n, and their share of all classes: the
    /// paper's `EstCountInjective` and `EstPercInjective`. A least delay or exponents play no part.
    ///
    /// It draws `samples` uniform transducers [on all cores](crate::with_threads). They are arbitrary
    /// matrices and not keys, so this is an independent check on the exact counts. A seed gives the
    /// same estimate on any number of threads and on any processor.
    ///
    /// ```
    /// use fapkc_keygen::{KeySpace, Seed};
    ///
    /// let space = KeySpace::of_size(5, 5, 10, 3)?;
    /// let estimate = space.estimate(20_000, &Seed::from_text("example"))?;
    /// let exact = space.audit()?.injective_percent().unwrap();
    /// assert!(estimate.percent_low <= exact && exact <= estimate.percent_high);
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key space has a memory in place of a size, or `samples` is 0.
    pub fn estimate(&self, samples: u64, seed: &Seed) -> Result<Estimate> {
        Ok(Sample::draw(&self.require_size("the estimator")?, samples, seed)?.estimate(self.tau))
    }
}

impl Sample {
    /// The mean over the sample of 1 / P(class), counting 0 for what is not `tau`-injective.
    pub(crate) fn estimate(&self, tau: u64) -> Estimate {
        let (q, l, n) = (self.space.q(), self.space.l, self.space.n);
        // A sample's value, as a share of all classes. A minimal transducer has the greatest.
        let all_log2 = Family::of(&self.space).transducer_entries(n) as f64 * f64::from(q).log2();
        let classes_log2 = self.classes.log2().unwrap_or(0.0);
        let weight = |surplus_states| {
            (all_log2 - class_size_log2(q, l, n, n - surplus_states) - classes_log2).exp2()
        };
        let delays = tau.min(n as u64) as usize + 1;
        let values: Vec<(f64, f64)> = (self.tally.counts.iter().enumerate())
            .map(|(surplus_states, by_delay)| {
                (weight(surplus_states), by_delay.iter().take(delays).sum::<u64>() as f64)
            })
            .collect();

        let size = self.size as f64;
        let share = values.iter().fold(0.0, |sum, (value, count)| sum + value * count) / size;
        let (low, high) = interval(&values, size, weight(0));
        let scaled_share = BigUint::from((share * 2f64.powi(64)) as u128);
        Estimate {
            samples: self.size,
            injective_classes: Count((&self.classes.0 * scaled_share + (1u64 << 63)) >> 64),
            percent: 100.0 * share,
            percent_low: 100.0 * low.clamp(0.0, share),
            percent_high: 100.0 * high.min(1.0).max(share),
        }
    }
}

/// A 99% interval for the mean of `size` values from 0 to `greatest`. The zeros are not listed.
///
/// It is the normal interval after adding `z²/2` samples at each end of the range, as Agresti and
/// Coull do for 0/1 samples. That keeps it honest where all samples are alike.
fn interval(values: &[(f64, f64)], size: f64, greatest: f64) -> (f64, f64) {
    let added = Z_99 * Z_99 / 2.0;
    let size = size + 2.0 * added;
    let moment = |power| {
        let all = values.iter().copied().chain([(greatest, added)]);
        all.map(|(value, count)| value.powi(power) * count).sum::<f64>() / size
    };
    let mean = moment(1);
    let margin = Z_99 * ((moment(2) - mean * mean).max(0.0) / size).sqrt();
    (mean - margin, mean + margin)
}

/// The estimate for each of `points`. Neighbours that differ only in their delays share a sample.
///
/// # Errors
/// If `samples` is 0.
pub(crate) fn estimate_each(
    points: &[SizedSpace],
    samples: u64,
    seed: &Seed,
) -> Result<Vec<Estimate>> {
    let mut estimates = Vec::new();
    for group in points.chunk_by(|a, b| (Family::of(a), a.n) == (Family::of(b), b.n)) {
        let [start, end] = [estimates.len(), estimates.len() + group.len()]
            .map(|done| done as f64 / points.len() as f64);
        let sample = watch::part(start..end, || Sample::draw(&group[0], samples, seed))?;
        estimates.extend(group.iter().map(|point| sample.estimate(point.tau)));
    }
    Ok(estimates)
}
