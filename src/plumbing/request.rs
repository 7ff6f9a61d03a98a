//! An audit as a user asks for it: lists of parameters, whose combinations are counted and sampled.
//! The command and Python both fill in an [`AuditRequest`], and only format its results.

use std::{collections::HashSet, fmt, hash::Hash};

use super::{AuditResult, given_shape};
use crate::{
    error::{Error, Result},
    keyspace::{
        Detail,
        budget::leave_out_costliest,
        estimate::estimate_each,
        sample::default_samples,
        space_audit::check_record_digits,
        spaces::{audit_exactly, check_total_bits},
    },
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS, MAX_SWEEP_POINTS},
    params::{Delays, KeySpace, Memory, Shape, check_point_count, memory_shapes, require_any},
    random::Seed,
    threads,
    watch::{self, Event},
    words::counted,
};

/// Every combination of some parameters, each as its flag or keyword gives it.
#[allow(missing_docs, missing_debug_implementations, reason = "its seed must not be shown")]
pub struct AuditRequest {
    pub q: u32,
    pub l: Vec<usize>,
    pub m: Vec<usize>,
    pub n: Option<Vec<usize>>,
    pub h: Option<Vec<usize>>,
    pub k: Option<Vec<usize>>,
    pub tau: Option<Vec<u64>>,
    pub delays: Delays,
    /// Asks for the least n, or with k the least h, that gives `2^bits` keys.
    pub bits: Option<u64>,
    pub samples: Option<u64>,
    pub seed: Option<Vec<u8>>,
    /// For a single key space. Of several, only the totals are counted.
    pub detail: Detail,
    /// Whether each result's [`record`](AuditResult::record) will be asked for.
    pub makes_records: bool,
}

/// Something that was asked for and not done.
#[derive(Debug)]
pub enum Note {
    /// So many combinations have no meaning.
    LeftOut(usize),
    /// So many combinations with a τ above h would take too long to count.
    TooCostly(usize),
    /// No n or h gives this combination so many bits.
    NoAnswer(KeySpace, u64),
    /// A memory has no estimate.
    SamplesIgnored,
}

impl AuditRequest {
    /// Searches, counts and samples. There is at least one result, and the notes explain the rest.
    pub fn run(&self) -> Result<(Vec<AuditResult>, Vec<Note>)> {
        let (mut spaces, left_out) = self.spaces()?;
        let mut notes = Vec::from_iter((left_out > 0).then_some(Note::LeftOut(left_out)));
        if let Some(bits) = self.bits {
            spaces = threads::share(|| search(spaces, bits, &mut notes))?;
        }
        if let costly @ 1.. = leave_out_costliest(&mut spaces) {
            notes.push(Note::TooCostly(costly));
        }
        if self.makes_records {
            check_record_digits(&spaces)?;
        }
        let detail = if spaces.len() == 1 { self.detail } else { Detail::Totals };
        let (seed, drawn) = Self::seed_of(self.seed.as_deref())?;
        let (mut results, note) = count_and_estimate(&spaces, detail, self.samples, &seed)?;
        notes.extend(note);
        let estimated = results.iter_mut().filter(|result| result.estimate.is_some());
        estimated.for_each(|result| result.drawn_seed.clone_from(&drawn));
        Ok((results, notes))
    }

    /// The estimator's seed, and the text that was drawn for it if none is given. It is no secret, so
    /// any text will do.
    pub fn seed_of(text: Option<&[u8]>) -> Result<(Seed, Option<String>)> {
        // No shell, spreadsheet or CSV reader takes ten consonants for anything but a word.
        const LETTERS: &[u8; 16] = b"bcdfghjkmnpqrstv";
        if let Some(text) = text {
            return Ok((Seed::from_text(text), None));
        }
        let letters =
            Seed::from_os()?.to_bytes().map(|byte| char::from(LETTERS[usize::from(byte % 16)]));
        let drawn = String::from_iter(&letters[..10]);
        Ok((Seed::from_text(&drawn), Some(drawn)))
    }

    /// The combinations to count or to search from, and how many are left out.
    pub fn spaces(&self) -> Result<(Vec<KeySpace>, usize)> {
        let (ls, ms) = (distinct("l", &self.l)?, distinct("m", &self.m)?);
        let taus = self.tau.as_deref().map_or(Ok(vec![]), |taus| distinct("tau", taus))?;
        let shapes = self.shapes()?;
        let spaces = if self.bits.is_some() {
            let mut all = KeySpace::combinations(self.q, &ls, &ms, &shapes, &taus, &self.delays)?;
            require_any(&all, KeySpace::check_exponents)?;
            all.retain(|space| space.check_exponents().is_ok());
            all
        } else {
            KeySpace::grid(self.q, &ls, &ms, &shapes, &taus, &self.delays)?
        };
        let left_out = ls.len() * ms.len() * shapes.len() * taus.len().max(1) - spaces.len();
        Ok((spaces, left_out))
    }

    fn shapes(&self) -> Result<Vec<Shape>> {
        let listed = |name, list: &Option<Vec<usize>>| {
            list.as_deref().map(|list| distinct(name, list)).transpose()
        };
        let (n, h, k) = (listed("n", &self.n)?, listed("h", &self.h)?, listed("k", &self.k)?);
        // The search sets n or h itself.
        let (n, h) = match self.bits {
            None => (n, h),
            Some(_) if n.is_some() || h.is_some() => {
                return Err(Error::argument(
                    "a number of bits asks for the least n, or with k for the least h; leave out n and h",
                ));
            }
            Some(_) if k.is_some() => (None, Some(vec![0])),
            Some(_) => (Some(vec![1]), None),
        };
        let first = |list: &Option<Vec<usize>>| list.as_ref().map(|list| list[0]);
        given_shape(first(&n), first(&h), first(&k))?;
        match h.zip(k) {
            Some((hs, ks)) => memory_shapes(&hs, &ks),
            None => Ok(n.into_iter().flatten().map(Shape::Size).collect()),
        }
    }
}

/// Counts and samples these spaces, which all have a size or all a memory.
pub fn count_and_estimate(
    spaces: &[KeySpace],
    detail: Detail,
    samples: Option<u64>,
    seed: &Seed,
) -> Result<(Vec<AuditResult>, Option<Note>)> {
    watch::tell(Event::Stage("counting"));
    let audits = audit_exactly(spaces, detail)?;
    let sizes = Vec::from_iter(spaces.iter().filter_map(KeySpace::sized));
    let is_ignored = sizes.is_empty() && samples > Some(0);
    let mut estimates = match samples.unwrap_or_else(|| default_samples(&sizes)) {
        0 => vec![],
        samples => {
            watch::tell(Event::Stage("sampling"));
            estimate_each(&sizes, samples, seed)?
        }
    }
    .into_iter();
    let result = |audit| AuditResult { audit, estimate: estimates.next(), drawn_seed: None };
    Ok((audits.into_iter().map(result).collect(), is_ignored.then_some(Note::SamplesIgnored)))
}

/// Each space at its least n or h with enough keys. It fails only if no space has one.
fn search(spaces: Vec<KeySpace>, bits: u64, notes: &mut Vec<Note>) -> Result<Vec<KeySpace>> {
    let (total, mut found) = (spaces.len() as f64, Vec::new());
    if total > 1.0 {
        // Counting would refuse this too, but only after the search.
        check_total_bits(total * bits as f64)?;
    }
    watch::tell(Event::Stage("searching"));
    for (index, space) in spaces.into_iter().enumerate() {
        let share = index as f64 / total..(index + 1) as f64 / total;
        match watch::part(share, || space.least_with_enough_keys(bits)) {
            Some(least) => found.push(least),
            None => notes.push(Note::NoAnswer(space, bits)),
        }
    }
    match notes.last() {
        Some(note) if found.is_empty() => Err(Error::argument(note.to_string())),
        _ => Ok(found),
    }
}

/// Each value once, in the order given.
fn distinct<T: Copy + Eq + Hash>(name: &str, values: &[T]) -> Result<Vec<T>> {
    if values.is_empty() {
        return Err(Error::argument(format!(
            "{name} must list from 1 to {MAX_SWEEP_POINTS} values"
        )));
    }
    check_point_count(values.len())?;
    let mut seen = HashSet::new();
    Ok(values.iter().copied().filter(|&value| seen.insert(value)).collect())
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LeftOut(count) => {
                let combinations = counted(count, "combination");
                write!(f, "left out {combinations} whose tau is below an exponent")
            }
            Self::TooCostly(count) => {
                let combinations = counted(count, "combination");
                write!(f, "left out {combinations} whose tau is above h: the costliest, so that the sweep stays within its limits of about a minute and {MAX_SWEEP_BITS} bits")
            }
            Self::NoAnswer(space @ KeySpace { l, m, tau, .. }, bits) => {
                let (name, limit, k) = match space.shape.memory() {
                    Some(Memory { k, .. }) => ("h", Memory::longest(*m), format!(", k={k}")),
                    None => ("n", MAX_KEY_SIZE, String::new()),
                };
                let hint = space.obstacle().unwrap_or("raise m or q, or ask for fewer bits".into());
                write!(
                    f,
                    "no {name} within the limit of {limit} gives {bits} bits for l={l}, m={m}{k}, tau={tau}: {hint}"
                )
            }
            Self::SamplesIgnored => f.write_str(
                "the number of samples has no effect, since the estimator works only for a size n, and not for a memory",
            ),
        }
    }
}
