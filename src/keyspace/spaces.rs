//! Where counting starts. It sends each key space to the formula for its kind: a size, given
//! exponents, or a memory.

use std::{collections::BTreeMap, ops::Range};

use super::{
    SpaceAudit,
    closed_form::Family,
    exponents::keys_by_total_delay,
    memory::{FormCounts, Forms},
    progress::Progress,
    sizes,
};
use crate::{
    algebra::Count,
    error::{Error, Result},
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS},
    params::{KeySpace, Shape, check_point_count},
    threads,
};

/// The entries of a distribution that a chart needs.
const LEADING_ENTRIES: usize = 11;
/// The most bits in a whole list of counts by delay, or in a memory's list by total delay.
const MAX_LISTED_BITS: f64 = 2e7;
/// The most bits in a size's list by total delay. Every list over GF(2) is within it.
const MAX_LISTED_TOTAL_BITS: f64 = (1 << 29) as f64;

/// How much of the distributions of the delay and the total delay is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
/// use fapkc_keygen::{KeySpace, keyspace::{Detail, audit_spaces}};
///
/// let spaces = [KeySpace::of_size(1, 2, 3, 1)?, KeySpace::of_memory(1, 2, 2, 1, 2)?];
/// let audit = audit_spaces(&spaces, Detail::Full, |_| ())?.remove(1);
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
    Ok(threads::share(|| {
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
                Shape::Size(_) => sizes::audit(group, &detail.entries(&group[0]).0, &report),
                Shape::Memory(_) => audit_memories(group, detail, &report),
            });
        }
        threads::map(audits, |audit| SpaceAudit {
            keys_by_total_delay: by_total_delay(&audit, detail),
            ..audit
        })
    }))
}

/// Refuses counts that would take so many bits together.
pub(super) fn check_total_bits(bits: f64) -> Result<()> {
    if bits > MAX_SWEEP_BITS as f64 {
        return Err(Error::limit(format!(
            "the counts of this sweep would take {bits:.0} bits, past the limit of {MAX_SWEEP_BITS}; \
             split it, or ask for fewer sizes"
        )));
    }
    Ok(())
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
            let keys = forms.map(|forms| forms.with_delays(delay..=delay).keys);
            (delay, Count(keys.unwrap_or_default()))
        };
        let audit = SpaceAudit {
            keys_by_delay: threads::map(detail.entries(space).0, with_delay).into_iter().collect(),
            keys_by_total_delay: BTreeMap::new(),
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

fn by_total_delay(
    SpaceAudit { space, keys, .. }: &SpaceAudit,
    detail: Detail,
) -> BTreeMap<usize, Count> {
    let totals = detail.entries(space).1;
    if totals.is_empty() || space.exponents().is_some() || keys.log2().is_none() {
        let keys_at =
            |d| if d == *space.total_delays().end() { keys.clone() } else { Count::default() };
        return totals.map(|d| (d, keys_at(d))).collect();
    }
    let counts = match (space.params(), space.forms()) {
        (Some(params), _) => keys_by_total_delay(&params, totals.clone()),
        (_, Some(forms)) => {
            forms.keys_by_total_delay(totals.clone(), space.min_delay()..=space.max_delay())
        }
        _ => vec![],
    };
    totals.zip(counts.into_iter().map(Count)).collect()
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
    /// The exact counts, [on all cores](crate::with_threads). None of them is a security level.
    /// [`audit_spaces`] counts many spaces at once, with progress and a choice of detail.
    ///
    /// # Errors
    /// If the counts would take more bits than the [`limits`](crate::limits) allow.
    pub fn audit(&self) -> Result<SpaceAudit> {
        Ok(audit_spaces(std::slice::from_ref(self), Detail::Full, |_| ())?.remove(0))
    }

    /// The exact number of keys, which is not a security level. It takes a millisecond for Bao and
    /// Igarashi's parameters, and at the limits seconds over GF(2) or minutes over other fields.
    pub fn count_keys(&self) -> Count {
        threads::share(|| self.count_keys_with(&|_| ()))
    }

    pub(super) fn count_keys_with(&self, report: &(dyn Fn(f64) + Sync)) -> Count {
        match self.params() {
            Some(params) => sizes::count_keys(&params, self.exponents(), report),
            None => Count(self.form_counts().keys),
        }
    }

    pub(super) fn bits_bound(&self) -> f64 {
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
