//! Functions from earlier releases that count key spaces with a size. They are hidden from the
//! docs, and [`KeySpace`] now does the same work.

use std::ops::{Range, RangeInclusive};

use super::{Audit, sizes, spaces::check_total_bits};
use crate::{
    error::Result,
    limits::MAX_SWEEP_POINTS,
    params::{Delays, KeySpace, Params, Shape, check_point_count},
    threads,
};

/// Key spaces to count together, as [`audit_spaces`](super::audit_spaces) does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    points: Vec<Params>,
    delays: Range<usize>,
}

impl Sweep {
    /// These key spaces, in this order, if there are no more than [`MAX_SWEEP_POINTS`].
    pub fn new(points: impl IntoIterator<Item = Params>) -> Result<Self> {
        let points: Vec<Params> = points.into_iter().take(MAX_SWEEP_POINTS + 1).collect();
        check_point_count(points.len())?;
        Ok(Self { points, delays: 0..0 })
    }

    /// As [`KeySpace::grid`].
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

    /// The key spaces, in the order of the results.
    pub fn points(&self) -> &[Params] {
        &self.points
    }

    /// Counts every key space, unless the counts would be past the limit.
    pub fn count(&self, progress: impl Fn(f64) + Sync) -> Result<Vec<Audit>> {
        let bits_of = |&point: &Params| {
            let delays = self.delays.start..self.delays.end.min(point.max_delay() + 1);
            KeySpace::from(point).bits_bound() * (1 + delays.len()) as f64
        };
        check_total_bits(self.points.iter().map(bits_of).sum())?;
        Ok(audit(&self.points, &self.delays, &progress))
    }
}

impl Audit {
    /// Counts one key space, with every delay up to τ, and with no limit on time or memory.
    pub fn of(params: &Params) -> Self {
        audit(&[*params], &(0..usize::MAX), &|_| ()).remove(0)
    }
}

/// As [`KeySpace::least_for_bits`].
pub fn least_size_for_bits(
    params: &Params,
    bits: u64,
    progress: impl Fn(f64) + Sync,
) -> Option<Params> {
    KeySpace::from(*params).least_for_bits(bits, progress)?.params()
}

fn audit(points: &[Params], delays: &Range<usize>, report: &(dyn Fn(f64) + Sync)) -> Vec<Audit> {
    let spaces = Vec::from_iter(points.iter().copied().map(KeySpace::from));
    let audits = threads::share(|| sizes::audit(&spaces, delays, report));
    audits.into_iter().filter_map(|audit| audit.of_size).collect()
}
