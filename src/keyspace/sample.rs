//! Draws the estimator's sample: transducers with uniform A, B, C and D, tallied by minimal size
//! and delay.

use std::collections::BTreeSet;

use super::{
    closed_form::Family,
    lanes,
    progress::Progress,
    tally::{Kernel, Tally},
};
use crate::{
    algebra::Count,
    error::{Error, Result},
    lft::Lft,
    params::SizedSpace,
    random::{Draws, Seed},
    threads, watch,
};

/// The paper's sample size.
const FULL_SAMPLE: u64 = 20_000;
/// Fewer samples than this say too little to be worth the wait.
const SMALLEST_USEFUL_SAMPLE: u64 = 100;
/// Work that [`cost_ns`] puts below this is done before threads would have paid for their start.
const NOT_WORTH_THREADS_NS: u64 = 1_000_000;

/// Uniform transducers of one size, from which the paper's estimate for every τ follows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sample {
    pub(super) space: SizedSpace,
    pub(super) size: u64,
    /// The classes of size at most n.
    pub(super) classes: Count,
    pub(super) tally: Tally,
}

impl Sample {
    /// Draws `samples` transducers [on all cores](crate::with_threads). Only q, l, m and n of `space` matter.
    ///
    /// # Errors
    /// If `samples` is 0.
    pub(crate) fn draw(space: &SizedSpace, samples: u64, seed: &Seed) -> Result<Self> {
        if samples == 0 {
            return Err(Error::argument("an estimate needs at least one sample"));
        }
        let SizedSpace { l, m, n, .. } = *space;
        let seed = seed
            .derive(b"fapkc-keygen/sample/1\0", [space.q().into(), l as u64, m as u64, n as u64]);
        let progress = Progress::new(samples);
        // Each chunk has a stream of its own, so it does not matter which thread takes it.
        let (kernel, chunk_len) = match lanes::kernel_for(space) {
            Some(kernel) => (kernel, 2048),
            None => (tally_one_by_one as Kernel, 16),
        };
        let tally_chunks = |chunks: &mut dyn Iterator<Item = u64>| {
            let mut tally = Tally::default();
            for chunk in chunks {
                let count = chunk_len.min(samples - chunk * chunk_len);
                watch::unwatched(|| {
                    kernel(space, &mut seed.draws(chunk), count as usize, &mut tally)
                });
                progress.advance(count);
            }
            tally
        };
        let chunks = samples.div_ceil(chunk_len);
        let tallies = if samples.saturating_mul(cost_ns(space)) < NOT_WORTH_THREADS_NS {
            vec![tally_chunks(&mut (0..chunks))]
        } else {
            threads::share_chunks(chunks, tally_chunks)
        };
        let tally = tallies.into_iter().fold(Tally::default(), Tally::merged);
        let classes = Count(Family::of(space).canonical_counts(n).up_to_size(n));
        Ok(Self { space: *space, size: samples, classes, tally })
    }
}

fn tally_one_by_one(space: &SizedSpace, draws: &mut Draws, count: usize, tally: &mut Tally) {
    let SizedSpace { field, l, m, n, .. } = *space;
    for _ in 0..count {
        let [a, b, c, d] =
            [(n, n), (n, l), (m, n), (m, l)].map(|(rows, cols)| draws.matrix(field, rows, cols));
        let lft = Lft { a, b, c, d };
        if let Some(delay) = lft.delay() {
            tally.add(n - lft.minimal_size(), delay, 1);
        }
    }
}

/// The sample size at which estimating all of `points` takes at most about a second: the paper's
/// 20,000, or fewer, or 0. It depends on the parameters alone.
pub(crate) fn default_samples(points: &[SizedSpace]) -> u64 {
    let distinct: BTreeSet<_> =
        points.iter().map(|point| (Family::of(point), point.n, cost_ns(point))).collect();
    let affordable = 1_000_000_000 / distinct.iter().map(|&(_, _, cost)| cost).sum::<u64>().max(1);
    match affordable.min(FULL_SAMPLE) {
        0..SMALLEST_USEFUL_SAMPLE => 0,
        samples => samples - samples % 10u64.pow(samples.ilog10()),
    }
}

/// A rough model of the time for one sample on one core without AVX-512. Changing it would change
/// the default sample, and so what a seed estimates.
fn cost_ns(space: &SizedSpace) -> u64 {
    let (field, l, m, n) = (space.field, space.l as u64, space.m as u64, space.n as u64);
    let row_operations = n * n + m * l.min(m) + m * n / 4;
    let entries = (n + l) * (n + m);
    if lanes::kernel_for(space).is_some() {
        30 + row_operations / 3
    } else if field.is_binary() {
        1000 + row_operations * (2 + (n + l) / 100) / 2 + entries / 16
    } else {
        let is_vectorised = field.characteristic() == 2 || field.characteristic() == field.order();
        1000 + row_operations * (20 + (n + l) / if is_vectorised { 6 } else { 1 }) + entries * 8
    }
}
