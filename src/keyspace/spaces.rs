//! Counts key spaces of any kind, each by the formula for its kind.

use std::{collections::BTreeMap, ops::Range};

use num_bigint::BigUint;

use super::{
    Audit, SpaceAudit, Sweep,
    closed_form::Family,
    exponents::keys_by_total_delay,
    least_size_for_bits,
    memory::{FormCounts, Forms},
    progress::Progress,
    series::Series,
    sizes::{self, check_total_bits},
};
use crate::{
    algebra::Count,
    error::Result,
    limits::MAX_KEY_SIZE,
    params::{KeySpace, Memory, Shape, check_point_count},
    threads,
};

/// The entries of a distribution that a chart needs.
const LEADING_ENTRIES: usize = 11;
/// The most bits in a whole list of counts by delay, or in a memory's list by total delay.
const MAX_LISTED_BITS: f64 = 2e7;
/// The most bits in a size's list by total delay. Every list over GF(2) is within it.
const MAX_LISTED_TOTAL_BITS: f64 = (1 << 29) as f64;

/// How much of the distributions of the delay and the total delay is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// Nothing, which suits a sweep.
    Totals,
    /// Their first eleven entries from the least on, which hold nearly all the keys.
    Leading,
    /// All of them, unless a list would run to millions of digits; then as `Leading`.
    Full,
}

/// Counts these key spaces [on all cores](crate::with_threads). `progress` is told the fraction done.
///
/// Over GF(2) one space takes at most seconds. The largest over other fields take minutes, and
/// a gigabyte.
///
/// ```
/// use fapkc_keygen::{Delays, KeySpace, Memory, Shape, keyspace::{Detail, audit_spaces}};
///
/// let shape = Shape::Memory(Memory { h: 2, k: 1 });
/// let space = KeySpace::new(2, 1, 2, shape, Some(2), &Delays::AtLeast(0))?;
/// let audit = audit_spaces(&[space], Detail::Full, |_| ())?.remove(0);
/// assert_eq!((audit.keys, audit.memory_forms), (666.into(), Some(1008.into())));
/// assert_eq!(audit.keys_by_total_delay[&2], 36.into());
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
///
/// # Errors
/// If there are more spaces, or their counts would take more bits, than the
/// [`limits`](crate::limits) allow.
pub fn audit_spaces(
    spaces: &[KeySpace],
    detail: Detail,
    progress: impl Fn(f64) + Sync,
) -> Result<Vec<SpaceAudit>> {
    check_point_count(spaces.len())?;
    let bits_of = |space: &KeySpace| {
        let (delays, totals) = detail.entries(space);
        // A space with exponents has one total, and zeros.
        let totals = if space.exponents().is_some() { 1.min(totals.len()) } else { totals.len() };
        space.bits_bound() * (1 + delays.len() + totals) as f64
    };
    check_total_bits(spaces.iter().map(bits_of).sum())?;
    threads::share(|| {
        // Sizes with the same delays to count stand together, and share their series.
        let groups = spaces.chunk_by(|a, b| {
            a.shape.size().is_some() == b.shape.size().is_some()
                && detail.entries(a).0 == detail.entries(b).0
        });
        let mut audits = Vec::with_capacity(spaces.len());
        for group in groups {
            let before = audits.len() as f64;
            let report =
                |fraction| progress((before + fraction * group.len() as f64) / spaces.len() as f64);
            audits.extend(match group[0].shape {
                Shape::Size(_) => audit_sizes(group, detail, &report)?,
                Shape::Memory(_) => audit_memories(group, detail, &report),
            });
        }
        Ok(audits)
    })
}

fn audit_sizes(
    spaces: &[KeySpace],
    detail: Detail,
    report: &(dyn Fn(f64) + Sync),
) -> Result<Vec<SpaceAudit>> {
    let mut sweep = Sweep::new(spaces.iter().filter_map(KeySpace::params))?;
    let delays = detail.entries(&spaces[0]).0;
    if !delays.is_empty() {
        sweep = sweep.with_delays(delays.start..=delays.end - 1);
    }
    let longest = sweep.points().iter().map(|point| point.n + 1).max().unwrap_or(1);
    let mut series: BTreeMap<Family, [Series; 2]> = BTreeMap::new();
    let audit = |(space, audit): (&KeySpace, Audit)| {
        let family = Family::of_space(space);
        let [keys, reachable_keys] = match space.exponents() {
            None => [audit.keys.clone(), audit.reachable_keys.clone()],
            Some(exponents) => series
                .entry(family)
                .or_insert_with(|| {
                    [false, true].map(|reachable| family.delay_zero_series(reachable, longest))
                })
                .each_ref()
                .map(|series| Count(family.keys_with_exponents(audit.params.n, exponents, series))),
        };
        SpaceAudit {
            keys_by_total_delay: by_total_delay(space, detail, &keys, |totals| {
                keys_by_total_delay(&audit.params, totals)
            }),
            space: space.clone(),
            keys,
            reachable_keys: Some(reachable_keys),
            memory_forms: None,
            keys_by_delay: audit.keys_by_delay.clone(),
            of_size: Some(audit),
        }
    };
    Ok(spaces.iter().zip(sweep.count(report)?).map(audit).collect())
}

fn audit_memories(
    spaces: &[KeySpace],
    detail: Detail,
    report: &(dyn Fn(f64) + Sync),
) -> Vec<SpaceAudit> {
    let progress = Progress::new(spaces.len() as u64, report);
    threads::map(spaces, |space| {
        let (forms, counts) = (space.forms(), space.form_counts());
        let keys = Count(counts.keys);
        let with_delay = |delay| {
            (
                delay,
                Count(forms.map(|forms| forms.with_delays(delay..=delay).keys).unwrap_or_default()),
            )
        };
        let audit = SpaceAudit {
            keys_by_delay: threads::map(detail.entries(space).0, with_delay).into_iter().collect(),
            keys_by_total_delay: by_total_delay(space, detail, &keys, |totals| {
                forms
                    .map(|forms| {
                        forms.keys_by_total_delay(totals, space.min_delay()..=space.max_delay())
                    })
                    .unwrap_or_default()
            }),
            space: space.clone(),
            keys,
            reachable_keys: None,
            memory_forms: Some(Count(counts.forms)),
            of_size: None,
        };
        progress.advance(1);
        audit
    })
}

/// `count` is asked only where there are keys, and several totals that they could have.
fn by_total_delay(
    space: &KeySpace,
    detail: Detail,
    keys: &Count,
    count: impl FnOnce(Range<usize>) -> Vec<BigUint>,
) -> BTreeMap<usize, Count> {
    let totals = detail.entries(space).1;
    if totals.is_empty() || space.exponents().is_some() || keys.log2().is_none() {
        let keys_at =
            |d| if d == *space.total_delays().end() { keys.clone() } else { Count::default() };
        return totals.map(|d| (d, keys_at(d))).collect();
    }
    totals.clone().zip(count(totals).into_iter().map(Count)).collect()
}

impl Detail {
    /// The delays and the total delays to count.
    fn entries(self, space: &KeySpace) -> (Range<usize>, Range<usize>) {
        let range = |least: usize, greatest: usize, max_bits: f64| match self {
            // Exponents that do not fit a size can be any numbers.
            _ if greatest > MAX_KEY_SIZE * space.l => 0..0,
            Self::Totals => 0..0,
            Self::Full if (greatest + 1) as f64 * space.bits_bound() < max_bits => 0..greatest + 1,
            _ => least.min(greatest + 1)..least.saturating_add(LEADING_ENTRIES).min(greatest + 1),
        };
        let max_total_bits = match space.shape {
            _ if space.exponents().is_some() => f64::INFINITY,
            Shape::Size(_) => MAX_LISTED_TOTAL_BITS,
            Shape::Memory(_) => MAX_LISTED_BITS,
        };
        let (least_total, greatest_total) = space.total_delays().into_inner();
        (
            range(space.min_delay(), space.max_delay(), MAX_LISTED_BITS),
            range(least_total, greatest_total, max_total_bits),
        )
    }
}

impl KeySpace {
    /// The exact number of keys, which is not a security level. It takes a millisecond for FAPKC's
    /// published shape, and at the limits seconds over GF(2) or minutes over other fields.
    pub fn count_keys(&self) -> Count {
        threads::share(|| match (self.params(), self.exponents()) {
            (None, _) => Count(self.form_counts().keys),
            (Some(params), None) => sizes::count_keys(&params),
            (Some(params), Some(exponents)) => {
                let family = Family::of(&params);
                Count(family.keys_with_exponents(
                    params.n,
                    exponents,
                    &family.delay_zero_series(false, params.n + 1),
                ))
            }
        })
    }

    /// This space with the least n, or the least h for its k, that gives at least `2^bits` keys.
    /// It is `None` if none within the limits does. `progress` is told roughly the fraction done.
    pub fn least_for_bits(&self, bits: u64, progress: impl Fn(f64) + Sync) -> Option<Self> {
        let (first, last) = match (self.params(), self.exponents()) {
            (Some(params), None) => {
                return least_size_for_bits(&params, bits, progress).map(Self::from);
            }
            (Some(_), Some(_)) => (1.max(*self.total_delays().start()), MAX_KEY_SIZE),
            (None, _) => (self.max_delay(), Memory::longest(self.m)),
        };
        let at = |length| {
            self.with_shape(self.shape.memory().map_or(Shape::Size(length), |memory| {
                Shape::Memory(Memory { h: length, ..memory })
            }))
        };
        // The count grows with n and with h, and is seldom far below its bound. So steps double
        // until one passes the answer, and halve after that.
        let (mut low, mut high, mut step) =
            ((first..=last).find(|&length| at(length).bits_bound() >= bits as f64)?, last + 1, 0);
        while low < high {
            let probe = low + step.min((high - low) / 2);
            match at(probe).count_keys().0.bits() > bits {
                true => high = probe,
                false => (low, step) = (probe + 1, 2 * step + 1),
            }
            progress(1.0 - (high - low) as f64 / (last + 1) as f64);
        }
        (low <= last).then(|| at(low))
    }

    fn bits_bound(&self) -> f64 {
        let family = Family::of_space(self);
        match self.shape {
            Shape::Size(n) => family.bits_bound(n),
            Shape::Memory(memory) => Forms { family, memory }.bits_bound(),
        }
    }

    /// For a memory, unless l > m leaves nothing to count.
    fn forms(&self) -> Option<Forms> {
        (self.l <= self.m)
            .then_some(Forms { family: Family::of_space(self), memory: self.shape.memory()? })
    }

    fn form_counts(&self) -> FormCounts {
        match (self.forms(), self.exponents()) {
            (None, _) => FormCounts::default(),
            (Some(forms), Some(exponents)) => forms.with_exponents(exponents),
            (Some(forms), None) => forms.with_delays(self.min_delay()..=self.max_delay()),
        }
    }
}
