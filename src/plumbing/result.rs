//! What an audit finds for one key space, and its columns in JSON, CSV and Python alike.

use std::{borrow::Cow, collections::BTreeMap};

use super::{Bounds, FormBounds, all_memory_forms};
use crate::{
    algebra::Count,
    keyspace::{
        Detail, Estimate, SpaceAudit,
        bounds::{Arguments, bound_each},
    },
    params::KeySpace,
};

/// A record gives a real number only if its bounds differ by less than this share of it.
const TOLERANCE: f64 = 1e-9;

/// What is known of one key space, and the estimate if there is one.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct AuditResult {
    pub counts: Counts,
    pub estimate: Option<Estimate>,
    /// The text that repeats the estimate, if the user gave no seed.
    pub drawn_seed: Option<String>,
    /// For a search: whether a smaller h may have enough keys too.
    pub may_not_be_least: bool,
    /// Whether the record has the fields for bounds.
    pub(super) shows_bounds: bool,
    /// The keys with each of the first delays, where those were not counted exactly.
    bounds_by_delay: BTreeMap<usize, Bounds>,
}

/// The counts of one key space.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "nearly all are exact")]
pub enum Counts {
    /// The exact counts.
    Exact(SpaceAudit),
    /// Bounds, for a memory whose exact counts would take too long.
    Bounded(KeySpace, FormBounds),
}

/// A value in a record. `None` stands for null.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Cell<'a> {
    Integer(Option<u64>),
    Integers(Option<&'a [usize]>),
    Float(Option<f64>),
    Text(Option<&'a str>),
    Count(Option<Cow<'a, Count>>),
    /// A count whose later digits mean nothing.
    Estimated(Option<&'a Count>),
    /// A distribution. It is no column of a table, and is left out where it was not counted.
    Counts(Option<Vec<&'a Count>>),
    /// Cells that are null together. In a table each is a column, named as `estimate_samples` is.
    Group(bool, Record<'a>),
}

/// Cells by name.
pub type Record<'a> = Vec<(&'static str, Cell<'a>)>;

impl From<Counts> for AuditResult {
    fn from(counts: Counts) -> Self {
        Self {
            counts,
            estimate: None,
            drawn_seed: None,
            may_not_be_least: false,
            shows_bounds: false,
            bounds_by_delay: BTreeMap::new(),
        }
    }
}

impl AuditResult {
    /// The key space that was counted.
    pub fn space(&self) -> &KeySpace {
        match &self.counts {
            Counts::Exact(SpaceAudit { space, .. }) | Counts::Bounded(space, _) => space,
        }
    }

    /// The exact counts, if there was time for them.
    pub fn exact(&self) -> Option<&SpaceAudit> {
        match &self.counts {
            Counts::Exact(audit) => Some(audit),
            Counts::Bounded(..) => None,
        }
    }

    /// Whether some of its figures rest on bounds.
    pub fn has_bounds(&self) -> bool {
        self.keys().exact().is_none()
            || self.bounds_by_delay.values().any(|it| it.exact().is_none())
    }

    /// The number of keys.
    pub fn keys(&self) -> Bounds {
        match &self.counts {
            Counts::Exact(audit) => Bounds::exactly(audit.keys.clone()),
            Counts::Bounded(_, bounds) => bounds.keys.clone(),
        }
    }

    /// For a memory: the number of forms with these delays.
    pub fn memory_forms(&self) -> Option<Bounds> {
        match &self.counts {
            Counts::Exact(audit) => audit.memory_forms.clone().map(Bounds::exactly),
            Counts::Bounded(_, bounds) => Some(bounds.forms.clone()),
        }
    }

    /// The keys of this shape with this delay, if those were counted or bounded.
    pub fn keys_with_delay(&self, delay: usize) -> Option<Bounds> {
        let counted = self.exact().and_then(|audit| audit.keys_by_delay.get(&delay));
        counted.cloned().map(Bounds::exactly).or_else(|| self.bounds_by_delay.get(&delay).cloned())
    }

    /// The least and the greatest that the base-2 logarithm of the keys can be, if there are keys.
    pub fn key_bits(&self) -> Option<[f64; 2]> {
        let Bounds { least, greatest } = self.keys();
        Some([least.log2()?, greatest.log2()?])
    }

    /// For a memory: a lower and an upper bound on the chance that random coefficients have these
    /// delays, in percent.
    pub fn memory_forms_percent(&self) -> Option<[f64; 2]> {
        let (Bounds { least, greatest }, all) =
            (self.memory_forms()?, all_memory_forms(self.space())?);
        Some([least, greatest].map(|forms| 100.0 * forms.share_of(&all)))
    }

    /// Bounds the keys with each of the first delays, if a chart needs those and they were not counted.
    pub(super) fn bound_leading_delays(&mut self) {
        let space = self.space();
        let mut delays = Detail::Leading.entries(space).0;
        let is_one_bar = space.exponents().is_some() || delays.len() == 1;
        if is_one_bar || delays.all(|delay| self.keys_with_delay(delay).is_some()) {
            return;
        }
        let delays = Detail::Leading.entries(space).0;
        let spaces =
            Vec::from_iter(delays.clone().map(|delay| space.with_exact_delay(delay as u64)));
        let bounds = bound_each(&spaces, Arguments::Lemma).into_iter().map(|bounds| bounds.keys);
        self.bounds_by_delay = delays.zip(bounds).collect();
    }

    /// All the fields of this result, with the names that `docs/formats.md` gives them.
    pub fn record(&self) -> Record<'_> {
        let (audit, space, estimate) = (self.exact(), self.space(), self.estimate.as_ref());
        let size = |size: Option<usize>| Cell::Integer(size.map(|size| size as u64));
        let count = |count| Cell::Count(Option::map(count, Cow::Borrowed));
        let known = |bounds: Option<Bounds>| {
            Cell::Count(bounds.and_then(|it| it.exact().cloned()).map(Cow::Owned))
        };
        let close = |ends: Option<[f64; 2]>| {
            let ends = ends.filter(|&[low, high]| low == high || high - low < TOLERANCE * low);
            ends.map(|[low, high]| low.midpoint(high))
        };
        // A percentage that is too small for a float is 0 at both ends, whatever the bounds are.
        let are_forms_close = |forms: Bounds| {
            forms.exact().is_some() || forms.least.share_of(&forms.greatest) > 1.0 - TOLERANCE
        };
        let forms_percent = self
            .memory_forms_percent()
            .filter(|_| self.memory_forms().is_some_and(are_forms_close));
        let estimated = estimate_record(estimate, self.drawn_seed.as_deref());
        let mut record = vec![
            ("q", Cell::Integer(Some(space.q().into()))),
            ("l", size(Some(space.l))),
            ("m", size(Some(space.m))),
            ("n", size(space.shape().size())),
            ("h", size(space.shape().memory().map(|memory| memory.h))),
            ("k", size(space.shape().memory().map(|memory| memory.k))),
            ("tau", Cell::Integer(Some(space.tau))),
            ("min_delay", size(Some(space.min_delay()))),
            ("exponents", Cell::Integers(space.exponents())),
            ("transducers", Cell::Count(audit.and_then(SpaceAudit::transducers).map(Cow::Owned))),
            ("canonical", count(audit.and_then(SpaceAudit::canonical))),
            ("memory_forms", known(self.memory_forms())),
            ("keys", known(Some(self.keys()))),
            ("key_bits", Cell::Float(close(self.key_bits()))),
            ("reachable_keys", count(audit.and_then(|audit| audit.reachable_keys.as_ref()))),
            ("keys_by_delay", Cell::Counts(audit.and_then(SpaceAudit::every_delay))),
            ("keys_by_total_delay", Cell::Counts(audit.and_then(SpaceAudit::every_total_delay))),
            ("classes", count(audit.and_then(SpaceAudit::classes))),
            ("injective_classes", count(audit.and_then(SpaceAudit::injective_classes))),
            ("injective_percent", Cell::Float(audit.and_then(SpaceAudit::injective_percent))),
            ("estimate", Cell::Group(estimate.is_some(), estimated)),
            ("total_delay", size(space.exponents().map(|_| *space.total_delays().end()))),
            (
                "memory_forms_percent",
                Cell::Float(forms_percent.map(|[low, high]| low.midpoint(high))),
            ),
        ];
        if self.shows_bounds {
            let Bounds { least, greatest } = self.keys();
            record.push(("keys_at_least", Cell::Count(Some(Cow::Owned(least)))));
            record.push(("keys_at_most", Cell::Count(Some(Cow::Owned(greatest)))));
        }
        record
    }

    /// The record as a row of a table.
    pub fn row(&self) -> Vec<(String, Cell<'_>)> {
        let columns = self.record().into_iter().flat_map(|(name, cell)| match cell {
            Cell::Counts(_) => vec![],
            Cell::Group(_, cells) => {
                cells.into_iter().map(|(inner, cell)| (format!("{name}_{inner}"), cell)).collect()
            }
            cell => vec![(name.into(), cell)],
        });
        columns.collect()
    }
}

/// The cells of an estimate, which are null if there is none.
pub fn estimate_record<'a>(
    estimate: Option<&'a Estimate>,
    drawn_seed: Option<&'a str>,
) -> Record<'a> {
    let percent = |of: fn(&Estimate) -> f64| Cell::Float(estimate.map(of));
    vec![
        ("samples", Cell::Integer(estimate.map(|estimate| estimate.samples))),
        (
            "injective_classes",
            Cell::Estimated(estimate.map(|estimate| &estimate.injective_classes)),
        ),
        ("percent", percent(|estimate| estimate.percent)),
        ("percent_low", percent(|estimate| estimate.percent_low)),
        ("percent_high", percent(|estimate| estimate.percent_high)),
        ("seed", Cell::Text(drawn_seed)),
    ]
}
