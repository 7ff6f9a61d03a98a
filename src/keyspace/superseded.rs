//! The deprecated counts and estimates, which take [`Params`]. **A newcomer can skip this file.**
//!
//! They stand here, and not in the crate's `superseded.rs`, because they are exported from `keyspace`, and
//! because one of them is the type of the released field `SpaceAudit::of_size`.

#![allow(deprecated, missing_docs)]

use std::{
    collections::BTreeMap,
    ops::{Range, RangeInclusive},
};

use super::{
    Estimate, estimate, recurrence, sample, sizes,
    space_audit::{self, ClassCounts},
    spaces::check_total_bits,
};
use crate::{
    algebra::Count,
    error::Result,
    limits::MAX_SWEEP_POINTS,
    params::{Delays, KeySpace, Params, Shape, SizedSpace, check_point_count},
    random::Seed,
    threads, watch,
};

#[deprecated(since = "1.2.0", note = "use `SpaceAudit`, from `KeySpace::audit`")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Audit {
    pub params: Params,
    pub canonical: Count,
    pub keys: Count,
    pub reachable_keys: Count,
    pub keys_by_delay: BTreeMap<usize, Count>,
    pub classes: Count,
    pub injective_classes: Count,
}

/// The type of `SpaceAudit::of_size`. Naming it does not draw the warning that `Audit` would.
pub(super) type OfSize = Option<Audit>;

impl Audit {
    /// Counts with every delay up to τ, and with no limit on time or memory.
    pub fn of(params: &Params) -> Self {
        audit(&[*params], &(0..usize::MAX)).remove(0)
    }

    /// For `SpaceAudit::of_size`. The keys are those with any exponents.
    pub(crate) fn from_counts(
        space: SizedSpace,
        ClassCounts { canonical, classes, injective_classes }: ClassCounts,
        [keys, reachable_keys]: [Count; 2],
        keys_by_delay: BTreeMap<usize, Count>,
    ) -> Self {
        let params = Params(space);
        Self { params, canonical, keys, reachable_keys, keys_by_delay, classes, injective_classes }
    }

    pub fn transducers(&self) -> Count {
        space_audit::transducers(&self.params.0)
    }

    pub fn key_bits(&self) -> Option<f64> {
        self.keys.log2()
    }

    pub fn injective_percent(&self) -> f64 {
        100.0 * self.injective_classes.share_of(&self.classes)
    }

    pub fn check_against_recurrence(&self) -> Result<()> {
        recurrence::check(&self.params.into(), &self.canonical)
    }
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::grid` and `audit_spaces`")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    points: Vec<Params>,
    delays: Range<usize>,
}

impl Sweep {
    pub fn new(points: impl IntoIterator<Item = Params>) -> Result<Self> {
        let points: Vec<Params> = points.into_iter().take(MAX_SWEEP_POINTS + 1).collect();
        check_point_count(points.len())?;
        Ok(Self { points, delays: 0..0 })
    }

    pub fn grid(
        q: u32,
        ls: &[usize],
        ms: &[usize],
        ns: &[usize],
        taus: &[u64],
        min_delay: usize,
    ) -> Result<Self> {
        if taus.is_empty() {
            return Self::new([]);
        }
        let shapes: Vec<Shape> = ns.iter().copied().map(Shape::Size).collect();
        let spaces = KeySpace::grid(q, ls, ms, &shapes, taus, &Delays::AtLeast(min_delay))?;
        Self::new(spaces.iter().filter_map(KeySpace::params))
    }

    /// Also fills [`Audit::keys_by_delay`] for these delays, as far as each point's τ and n go.
    pub fn with_delays(self, delays: RangeInclusive<usize>) -> Self {
        Self { delays: *delays.start()..delays.end().saturating_add(1), ..self }
    }

    pub fn points(&self) -> &[Params] {
        &self.points
    }

    pub fn count(&self, progress: impl Fn(f64) + Sync) -> Result<Vec<Audit>> {
        let bits_of = |&point: &Params| {
            let delays = self.delays.start..self.delays.end.min(point.max_delay() + 1);
            KeySpace::from(point).bits_bound() * (1 + delays.len()) as f64
        };
        check_total_bits(self.points.iter().map(bits_of).sum())?;
        Ok(watch::calling(progress, || audit(&self.points, &self.delays)))
    }
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::estimate`")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample(sample::Sample);

impl Sample {
    pub fn draw(
        params: &Params,
        samples: u64,
        seed: &Seed,
        progress: impl Fn(f64) + Sync,
    ) -> Result<Self> {
        watch::calling(progress, || sample::Sample::draw(&params.0, samples, seed)).map(Self)
    }

    pub fn estimate(&self, tau: u64) -> Estimate {
        self.0.estimate(tau)
    }
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::estimate`")]
pub fn estimate_injective_classes(params: &Params, samples: u64, seed: &Seed) -> Result<Count> {
    Ok(estimate_injective_percent(params, samples, seed)?.injective_classes)
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::estimate`")]
pub fn estimate_injective_percent(params: &Params, samples: u64, seed: &Seed) -> Result<Estimate> {
    KeySpace::from(*params).estimate(samples, seed)
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::estimate` on each")]
pub fn estimate_each(
    points: &[Params],
    samples: u64,
    seed: &Seed,
    progress: impl Fn(f64) + Sync,
) -> Result<Vec<Estimate>> {
    watch::calling(progress, || estimate::estimate_each(&sized(points), samples, seed))
}

#[deprecated(since = "1.2.0", note = "choose a number of samples; the paper takes 20,000")]
pub fn default_samples(points: &[Params]) -> u64 {
    sample::default_samples(&sized(points))
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::count_canonical_by_recurrence`")]
pub fn count_canonical_by_recurrence(params: &Params) -> Count {
    count_canonical_by_recurrence_with_progress(params, |_| ())
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::count_canonical_by_recurrence`")]
pub fn count_canonical_by_recurrence_with_progress(
    params: &Params,
    progress: impl Fn(f64),
) -> Count {
    // This callback need not be `Sync`, so it cannot be a watcher.
    let mut counts = recurrence::Recurrence::new(&params.0);
    while let Some(fraction) = counts.advance() {
        progress(fraction);
    }
    counts.into_last()
}

#[deprecated(since = "1.2.0", note = "use `KeySpace::least_for_bits`")]
pub fn least_size_for_bits(
    params: &Params,
    bits: u64,
    progress: impl Fn(f64) + Sync,
) -> Option<Params> {
    KeySpace::from(*params).least_for_bits(bits, progress)?.params()
}

#[deprecated(since = "1.2.0", note = "only the command's records have this limit")]
pub fn check_record_digits(spaces: &[KeySpace]) -> Result<()> {
    space_audit::check_record_digits(spaces)
}

fn sized(points: &[Params]) -> Vec<SizedSpace> {
    points.iter().map(|point| point.0).collect()
}

fn audit(points: &[Params], delays: &Range<usize>) -> Vec<Audit> {
    let spaces = Vec::from_iter(points.iter().copied().map(KeySpace::from));
    let audits = threads::share(|| sizes::audit(&spaces, delays));
    audits.into_iter().filter_map(|audit| audit.of_size).collect()
}
