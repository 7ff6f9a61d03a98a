//! Where counting starts. It sends each key space to the formula for its kind: a size, given
//! exponents, or a memory.

use std::{collections::BTreeMap, ops::Range};

use super::{
    SpaceAudit,
    above_h::{Answers, Plan},
    budget::plan_for,
    closed_form::Family,
    exponents::keys_by_total_delay,
    memory::{FormCounts, Forms},
    progress::Progress,
    sizes,
};
use crate::{
    algebra::Count,
    error::{Error, Result},
    limits::{MAX_COUNT_SECONDS, MAX_KEY_SIZE, MAX_SWEEP_BITS},
    params::{KeySpace, Shape, check_point_count},
    threads, watch,
};

/// The entries of a distribution that a chart needs.
const LEADING_ENTRIES: usize = 11;
/// The most bits in a whole list of counts by delay, or in a memory's list by total delay.
const MAX_LISTED_BITS: f64 = 2e7;
/// The most bits in a size's list by total delay. Every list over GF(2) is within it.
const MAX_LISTED_TOTAL_BITS: f64 = (1 << 29) as f64;
/// The longest that a list by delay may add to the counts with a delay above h.
const MAX_LIST_SECONDS: f64 = 10.0;
/// The share of the progress that those counts take, if there are any.
const SHARE_ABOVE_H: f64 = 0.95;

/// How much of the distributions of the delay and the total delay is counted.
///
/// Where a memory's delay may be above h, the total delays are not counted, unless the exponents
/// are given. Nor are the delays, if that would take more than about ten seconds.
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
/// Over GF(2) one space takes at most seconds, or a minute for a memory with a delay above h. The
/// largest over other fields take minutes, and a gigabyte.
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
/// [`limits`](crate::limits) allow. Or if the counts with a delay above h would take more than about
/// a minute together, which is known from the parameters before any work.
pub fn audit_spaces(
    spaces: &[KeySpace],
    detail: Detail,
    progress: impl Fn(f64) + Sync,
) -> Result<Vec<SpaceAudit>> {
    watch::calling(progress, || audit_exactly(spaces, detail, MAX_COUNT_SECONDS))
}

/// As [`audit_spaces`]. A list by delay is left out if it would take the counts above h past so many `seconds`.
pub(crate) fn audit_exactly(
    spaces: &[KeySpace],
    detail: Detail,
    seconds: f64,
) -> Result<Vec<SpaceAudit>> {
    check_point_count(spaces.len())?;
    let bits_of = |space: &KeySpace| {
        let (delays, totals) = detail.entries(space);
        // A space with exponents has one total, and zeros.
        let totals = if space.exponents().is_some() { 1.min(totals.len()) } else { totals.len() };
        space.bits_bound() * (1 + delays.len() + totals) as f64
    };
    check_total_bits(spaces.iter().map(bits_of).sum())?;
    let mut plan = plan_for(spaces)?;
    let listed = Vec::from_iter(
        spaces.iter().map(|space| delays_to_list(space, detail, &mut plan, seconds)),
    );
    let first_share = if plan.seconds() > 0.0 { SHARE_ABOVE_H } else { 0.0 };
    Ok(threads::share(|| {
        let answers = watch::part(0.0..first_share, || plan.run());
        // Sizes with the same delays to count stand together, and share their series.
        let indices = Vec::from_iter(0..spaces.len());
        let groups = indices.chunk_by(|&a, &b| {
            spaces[a].shape.size().is_some() == spaces[b].shape.size().is_some()
                && listed[a] == listed[b]
        });
        let mut audits = Vec::with_capacity(spaces.len());
        for indices in groups {
            let (first, delays) = (indices[0], &listed[indices[0]]);
            let group = &spaces[first..first + indices.len()];
            let [start, end] = [first, first + group.len()]
                .map(|done| first_share + (1.0 - first_share) * done as f64 / spaces.len() as f64);
            audits.extend(watch::part(start..end, || match group[0].shape {
                Shape::Size(_) => sizes::audit(group, delays),
                Shape::Memory(_) => audit_memories(group, delays, &answers),
            }));
        }
        threads::map(audits, |audit| SpaceAudit {
            keys_by_total_delay: by_total_delay(&audit, detail),
            ..audit
        })
    }))
}

/// Refuses counts that would take so many bits together.
pub(crate) fn check_total_bits(bits: f64) -> Result<()> {
    if bits > MAX_SWEEP_BITS as f64 {
        return Err(Error::limit(format!(
            "the counts of this sweep would take {bits:.0} bits, past the limit of {MAX_SWEEP_BITS}; \
             split it, or ask for fewer sizes"
        )));
    }
    Ok(())
}

/// As many of the delays that `detail` asks for as `plan` can take on: all, the leading ones, or none.
fn delays_to_list(space: &KeySpace, detail: Detail, plan: &mut Plan, seconds: f64) -> Range<usize> {
    let Some(forms) = space.forms() else { return detail.entries(space).0 };
    let limit = (plan.seconds() + MAX_LIST_SECONDS).min(seconds);
    for detail in [detail, detail.min(Detail::Leading)] {
        let delays = detail.entries(space).0;
        // The longest delay comes first, since its pass may serve the others.
        let questions = delays.clone().rev().flat_map(|delay| forms.questions_for(delay..=delay));
        if plan.take(&Vec::from_iter(questions), limit) {
            return delays;
        }
    }
    0..0
}

fn audit_memories(
    spaces: &[KeySpace],
    delays: &Range<usize>,
    answers: &Answers,
) -> Vec<SpaceAudit> {
    let progress = Progress::new(spaces.len() as u64);
    threads::map(spaces, |space| {
        let (forms, counts) = (space.forms(), space.form_counts(answers));
        let keys = Count(counts.keys);
        let with_delay = |delay| {
            let keys = forms.map(|forms| forms.with_delays(delay..=delay, answers).keys);
            (delay, Count(keys.unwrap_or_default()))
        };
        let audit = SpaceAudit {
            keys_by_delay: threads::map(delays.clone(), with_delay).into_iter().collect(),
            memory_forms: Some(Count(counts.forms)),
            ..SpaceAudit::of_keys(space.clone(), keys)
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
    let counts = match (space.sized(), space.forms()) {
        (Some(sized), _) => keys_by_total_delay(&sized, totals.clone()),
        (_, Some(forms)) => {
            forms.keys_by_total_delay(totals.clone(), space.min_delay()..=space.max_delay())
        }
        _ => vec![],
    };
    totals.zip(counts.into_iter().map(Count)).collect()
}

impl Detail {
    /// The delays and the total delays to count.
    pub(crate) fn entries(self, space: &KeySpace) -> (Range<usize>, Range<usize>) {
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
        let knows_totals = space.exponents().is_some() || !space.allows_delay_above_h();
        (
            range(space.min_delay(), space.max_delay(), MAX_LISTED_BITS),
            if knows_totals { range(least_total, greatest_total, max_total_bits) } else { 0..0 },
        )
    }
}

impl KeySpace {
    /// The exact counts, [on all cores](crate::with_threads). None of them is a security level.
    /// [`audit_spaces`] counts many spaces at once, with progress and a choice of detail.
    ///
    /// # Errors
    /// If the counts would take more bits than the [`limits`](crate::limits) allow, or with a delay
    /// above h more than about a minute.
    pub fn audit(&self) -> Result<SpaceAudit> {
        Ok(audit_exactly(std::slice::from_ref(self), Detail::Full, MAX_COUNT_SECONDS)?.remove(0))
    }

    /// The exact number of keys, which is not a security level. It takes a millisecond for Bao and
    /// Igarashi's parameters, and at the limits seconds over GF(2) or minutes over other fields.
    ///
    /// For a memory with a delay above h it has no limit on its time, since it cannot return an error.
    /// There [`audit`](Self::audit) is safer: it refuses at once what would take over a minute.
    /// [`key_bounds`](Self::key_bounds) always answers.
    ///
    /// # Panics
    /// If such a count would need many gigabytes of tables, which `audit` refuses too.
    pub fn count_keys(&self) -> Count {
        threads::share(|| match self.sized() {
            Some(sized) => sizes::count_keys(&sized, self.exponents()),
            None => {
                let mut plan = Plan::default();
                assert!(
                    plan.take(&self.questions(), f64::MAX),
                    "the keys for {self} are too costly to count. For a tau of at most h, make the space with \
                     KeySpace::new; or call key_bounds, or audit, which returns this as an error"
                );
                Count(self.form_counts(&plan.run()).keys)
            }
        })
    }

    pub(crate) fn bits_bound(&self) -> f64 {
        let family = Family::of_space(self);
        match self.shape {
            Shape::Size(n) => family.bits_bound(n),
            Shape::Memory(memory) => {
                Forms { family, memory }.entries() as f64 * f64::from(family.q).log2()
            }
        }
    }

    /// For a memory, unless l > m leaves nothing to count.
    pub(super) fn forms(&self) -> Option<Forms> {
        (self.l <= self.m)
            .then_some(Forms { family: Family::of_space(self), memory: self.shape.memory()? })
    }

    pub(super) fn form_counts(&self, answers: &Answers) -> FormCounts {
        match (self.forms(), self.exponents()) {
            (None, _) => FormCounts::default(),
            (Some(forms), Some(exponents)) => forms.with_exponents(exponents, answers),
            (Some(forms), None) => forms.with_delays(self.min_delay()..=self.max_delay(), answers),
        }
    }
}
