//! What an audit finds for one key space, and its columns in JSON, CSV and Python alike.

use std::borrow::Cow;

use crate::{
    algebra::Count,
    keyspace::{Estimate, SpaceAudit},
    params::KeySpace,
};

/// The exact counts of one key space, and the estimate if there is one.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct AuditResult {
    pub audit: SpaceAudit,
    pub estimate: Option<Estimate>,
    /// The text that repeats the estimate, if the user gave no seed.
    pub drawn_seed: Option<String>,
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

impl AuditResult {
    /// The key space that was counted.
    pub fn space(&self) -> &KeySpace {
        &self.audit.space
    }

    /// Everything, as `docs/formats.md` names it.
    pub fn record(&self) -> Record<'_> {
        let (audit, space, estimate) = (&self.audit, &self.audit.space, self.estimate.as_ref());
        let size = |size: Option<usize>| Cell::Integer(size.map(|size| size as u64));
        let count = |count| Cell::Count(Option::map(count, Cow::Borrowed));
        let estimated = estimate_record(estimate, self.drawn_seed.as_deref());
        vec![
            ("q", Cell::Integer(Some(space.q().into()))),
            ("l", size(Some(space.l))),
            ("m", size(Some(space.m))),
            ("n", size(space.shape().size())),
            ("h", size(space.shape().memory().map(|memory| memory.h))),
            ("k", size(space.shape().memory().map(|memory| memory.k))),
            ("tau", Cell::Integer(Some(space.tau))),
            ("min_delay", size(Some(space.min_delay()))),
            ("exponents", Cell::Integers(space.exponents())),
            ("transducers", Cell::Count(audit.transducers().map(Cow::Owned))),
            ("canonical", count(audit.canonical())),
            ("memory_forms", count(audit.memory_forms.as_ref())),
            ("keys", count(Some(&audit.keys))),
            ("key_bits", Cell::Float(audit.key_bits())),
            ("reachable_keys", count(audit.reachable_keys.as_ref())),
            ("keys_by_delay", Cell::Counts(audit.every_delay())),
            ("keys_by_total_delay", Cell::Counts(audit.every_total_delay())),
            ("classes", count(audit.classes())),
            ("injective_classes", count(audit.injective_classes())),
            ("injective_percent", Cell::Float(audit.injective_percent())),
            ("estimate", Cell::Group(estimate.is_some(), estimated)),
            ("total_delay", size(space.exponents().map(|_| *space.total_delays().end()))),
            ("memory_forms_percent", Cell::Float(audit.memory_forms_percent())),
        ]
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
