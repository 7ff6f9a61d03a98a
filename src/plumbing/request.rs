//! An audit as a user asks for it: lists of parameters, whose combinations are counted and sampled.
//! The command and Python both fill in an [`AuditRequest`], and only format its results.

use std::{collections::HashSet, hash::Hash};

use super::{
    AuditResult, Counts, Note, arguments::check_delay_is_alone, given_shape, notes::Searched,
};
use crate::{
    error::{Error, Result},
    keyspace::{
        Detail,
        bounds::{Arguments, bound_each},
        budget::{Fate, fates},
        estimate::estimate_each,
        sample::default_samples,
        search::{Found, Search},
        space_audit::check_record_digits,
        spaces::{audit_exactly, check_total_bits},
    },
    limits::{MAX_COUNT_SECONDS, MAX_KEY_SIZE, MAX_SWEEP_POINTS, check_dimension},
    params::{
        Delays, KeySpace, Shape, check_point_count, memory_shapes, require_any, without_meaningless,
    },
    random::Seed,
    threads,
    watch::{self, Event},
};

/// The time for all the exact counts with a delay above h, when the user has asked for bounds.
const SECONDS_WITH_BOUNDS: f64 = 1.0;

/// Every combination of some parameters, each as its flag or keyword gives it.
#[derive(Default)]
#[allow(missing_docs, missing_debug_implementations, reason = "its seed must not be shown")]
pub struct AuditRequest {
    pub q: Vec<u32>,
    pub l: Vec<usize>,
    pub m: Vec<usize>,
    pub n: Option<Vec<usize>>,
    pub h: Option<Vec<usize>>,
    pub k: Option<Vec<usize>>,
    pub tau: Option<Vec<u64>>,
    /// Exact delays, each of which is both τ and the least delay.
    pub delay: Option<Vec<u64>>,
    /// A least delay or exponents, which all the combinations share.
    pub delays: Option<Delays>,
    /// Asks for the least n, or with k the least h, that gives `2^bits` keys.
    pub bits: Option<u64>,
    /// Asks for bounds in place of slow exact counts, and for their fields in the records.
    pub bounds: bool,
    pub samples: Option<u64>,
    pub seed: Option<Vec<u8>>,
    /// How much to count, if the audit has a single key space. With several spaces, or with `None`,
    /// only the totals are counted.
    pub detail: Option<Detail>,
    /// Whether each result's [`record`](AuditResult::record) will be asked for. Programs that read those
    /// expect a count, so they get bounds only if they ask.
    pub makes_records: bool,
}

impl AuditRequest {
    /// Searches, counts and samples. There is at least one result, and the notes explain the rest.
    pub fn run(&self) -> Result<(Vec<AuditResult>, Vec<Note>)> {
        let (mut spaces, left_out) = self.spaces()?;
        let mut notes =
            Vec::from_iter((left_out > 0).then(|| Note::tau_below_an_exponent(left_out)));
        let mut seconds = if self.bounds { SECONDS_WITH_BOUNDS } else { MAX_COUNT_SECONDS };
        let mut doubted = HashSet::new();
        if let Some(bits) = self.bits {
            let mut search = Search { bits, seconds };
            spaces =
                threads::share(|| self.search(&mut search, &spaces, &mut doubted, &mut notes))?;
            seconds = search.seconds;
        }
        let spaces = self.with_fates(spaces, seconds, &mut notes);
        let mut results = self.count(&spaces, seconds)?;

        let (seed, drawn) = Self::seed_of(self.seed.as_deref())?;
        notes.extend(add_estimates(&mut results, self.samples, &seed)?);
        for result in &mut results {
            result.shows_bounds = self.bounds;
            result.may_not_be_least = doubted.contains(result.space());
            result.drawn_seed = drawn.clone().filter(|_| result.estimate.is_some());
        }
        Ok((results, notes))
    }

    /// Whether a search for bits leaves out each h below τ, as it does unless the values of h are given.
    pub fn searches_from_tau(&self) -> bool {
        self.bits.is_some() && self.k.is_some() && self.h.is_none()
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

    /// The combinations to count or to search from, and how many are left out. q varies the most slowly.
    pub fn spaces(&self) -> Result<(Vec<KeySpace>, usize)> {
        let (qs, ls, ms) =
            (distinct("q", &self.q)?, distinct("l", &self.l)?, distinct("m", &self.m)?);
        let taus = match (&self.delay, &self.tau) {
            (Some(exact), tau) => {
                check_delay_is_alone(tau.is_some() || self.delays.is_some())?;
                distinct("delay", exact)?
            }
            (None, Some(taus)) => distinct("tau", taus)?,
            (None, None) => vec![],
        };
        let (shapes, delays) = (self.shapes()?, self.delays.clone().unwrap_or_default());
        let mut all = Vec::new();
        for q in qs {
            all.extend(KeySpace::combinations(q, &ls, &ms, &shapes, &taus, &delays)?);
            check_point_count(all.len())?;
        }
        if self.delay.is_some() {
            all = all.iter().map(|space| space.with_exact_delay(space.tau)).collect();
        }
        let combinations = all.len();
        if self.bits.is_some() {
            require_any(&all, KeySpace::check_exponents)?;
            all.retain(|space| space.check_exponents().is_ok());
        } else {
            all = without_meaningless(all)?;
        }
        let left_out = combinations - all.len();
        Ok((all, left_out))
    }

    fn shapes(&self) -> Result<Vec<Shape>> {
        let listed = |name, list: &Option<Vec<usize>>| {
            list.as_deref().map(|list| distinct(name, list)).transpose()
        };
        let (mut n, mut h, k) =
            (listed("n", &self.n)?, listed("h", &self.h)?, listed("k", &self.k)?);
        if self.bits.is_some() {
            // The search sets n or h itself. Until then the greatest value stands for them all, so
            // that it is checked against the limits.
            n.iter().flatten().try_for_each(|&n| check_dimension("n", n, MAX_KEY_SIZE))?;
            let greatest = |list: Vec<usize>| Vec::from_iter(list.into_iter().max());
            (n, h) = match (n, h) {
                (None, None) if k.is_some() => (None, Some(vec![0])),
                (None, None) => (Some(vec![1]), None),
                (n, h) => (n.map(greatest), h.map(greatest)),
            };
        }
        let first = |list: &Option<Vec<usize>>| list.as_ref().map(|list| list[0]);
        given_shape(first(&n), first(&h), first(&k))?;
        match h.zip(k) {
            Some((hs, ks)) => memory_shapes(&hs, &ks),
            None => Ok(n.into_iter().flatten().map(Shape::Size).collect()),
        }
    }

    /// Each space at its least n or h with enough keys. Those that may not be the least are added to
    /// `doubted`. It fails only if no space has an answer.
    fn search(
        &self,
        search: &mut Search,
        spaces: &[KeySpace],
        doubted: &mut HashSet<KeySpace>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<KeySpace>> {
        let (total, mut found) = (spaces.len() as f64, Vec::new());
        if total > 1.0 {
            // Counting would refuse this too, but only after the search.
            check_total_bits(total * search.bits as f64)?;
        }
        let mut own_lengths = self.n.clone().or(self.h.clone());
        if let Some(lengths) = &mut own_lengths {
            lengths.sort_unstable();
            lengths.dedup();
        }
        let names_field = spaces.iter().any(|space| space.q() != spaces[0].q());
        watch::tell(Event::Stage("searching"));
        for (index, space) in spaces.iter().enumerate() {
            let lengths = own_lengths.clone().unwrap_or_else(|| space.lengths_to_search());
            let share = index as f64 / total..(index + 1) as f64 / total;
            let Found { enough, undecided } = watch::part(share, || search.least(space, &lengths));
            let searched = Searched {
                space,
                bits: search.bits,
                has_own_lengths: own_lengths.is_some(),
                names_field,
            };
            if let Some(undecided) = undecided {
                notes.push(searched.undecided(&undecided, enough.as_ref()));
                doubted.extend(enough.clone());
            } else if enough.is_none() {
                notes.push(searched.no_answer());
            }
            found.extend(enough);
        }
        match notes.pop_if(|_| found.is_empty()) {
            Some(Note(error)) => Err(error),
            None => Ok(found),
        }
    }

    fn may_give_bounds(&self) -> bool {
        self.bounds || !self.makes_records
    }

    /// The spaces that stay in the audit, each with whether it is counted or bounded.
    fn with_fates(
        &self,
        spaces: Vec<KeySpace>,
        seconds: f64,
        notes: &mut Vec<Note>,
    ) -> Vec<(KeySpace, Fate)> {
        let fates = fates(&spaces, seconds);
        let stays =
            |fate| fate == Fate::Counted || (fate == Fate::Bounded && self.may_give_bounds());
        if !fates.iter().copied().any(stays) {
            // No space can stay. The attempt to count them fails, with an error that says why.
            return spaces.into_iter().map(|space| (space, Fate::Counted)).collect();
        }
        let (kept, left_out): (Vec<_>, Vec<_>) =
            spaces.into_iter().zip(fates).partition(|&(_, fate)| stays(fate));
        if self.may_give_bounds() {
            notes.extend((!left_out.is_empty()).then(|| Note::too_many_bits(left_out.len())));
        } else {
            let too_large = left_out.iter().filter(|(space, _)| space.lacks_only_memory()).count();
            let too_costly = left_out.len() - too_large;
            notes.extend((too_costly > 0).then(|| Note::too_costly(too_costly)));
            notes.extend((too_large > 0).then(|| Note::too_large(too_large)));
        }
        kept
    }

    fn count(&self, spaces: &[(KeySpace, Fate)], seconds: f64) -> Result<Vec<AuditResult>> {
        let [counted, bounded] = [Fate::Counted, Fate::Bounded].map(|wanted| {
            Vec::from_iter(
                spaces.iter().filter(|(_, fate)| *fate == wanted).map(|(space, _)| space.clone()),
            )
        });
        if self.makes_records {
            check_record_digits(&counted)?;
        }
        let detail = self.detail.filter(|_| spaces.len() == 1).unwrap_or(Detail::Totals);
        watch::tell(Event::Stage("counting"));
        let mut audits = audit_exactly(&counted, detail, seconds)?.into_iter();
        let mut bounds = Vec::new().into_iter();
        if !bounded.is_empty() {
            watch::tell(Event::Stage("bounding"));
            bounds = bound_each(&bounded, Arguments::Both).into_iter();
        }
        let counts = spaces.iter().filter_map(|(space, fate)| match fate {
            Fate::Counted => audits.next().map(Counts::Exact),
            _ => bounds.next().map(|bounds| Counts::Bounded(space.clone(), bounds)),
        });
        let mut results = Vec::from_iter(counts.map(AuditResult::from));
        if detail != Detail::Totals && self.may_give_bounds() {
            results[0].bound_leading_delays();
        }
        Ok(results)
    }
}

/// Counts and samples one space, whose count must be quick, for the report on its keys.
pub fn count_and_estimate(
    space: &KeySpace,
    samples: Option<u64>,
    seed: &Seed,
) -> Result<(AuditResult, Option<Note>)> {
    let audit =
        audit_exactly(std::slice::from_ref(space), Detail::Totals, MAX_COUNT_SECONDS)?.remove(0);
    let mut result = AuditResult::from(Counts::Exact(audit));
    let note = add_estimates(std::slice::from_mut(&mut result), samples, seed)?;
    Ok((result, note))
}

/// Runs the estimator for these results, which all have a size or all a memory.
fn add_estimates(
    results: &mut [AuditResult],
    samples: Option<u64>,
    seed: &Seed,
) -> Result<Option<Note>> {
    let sizes = Vec::from_iter(results.iter().filter_map(|result| result.space().sized()));
    if sizes.is_empty() {
        return Ok((samples > Some(0)).then(Note::samples_ignored));
    }
    let samples = samples.unwrap_or_else(|| default_samples(&sizes));
    if samples > 0 {
        watch::tell(Event::Stage("sampling"));
        for (result, estimate) in results.iter_mut().zip(estimate_each(&sizes, samples, seed)?) {
            result.estimate = Some(estimate);
        }
    }
    Ok(None)
}

/// The values without repeats, in the order given. An empty list is an error.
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

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    /// The fractions that a search for 512 bits reports, when it has one key space for each of these l.
    fn fractions_of_search(ls: &[usize]) -> Vec<f64> {
        let request = AuditRequest {
            q: vec![2],
            l: ls.to_vec(),
            m: vec![8],
            tau: Some(vec![3]),
            bits: Some(512),
            samples: Some(0),
            ..AuditRequest::default()
        };
        let heard = Mutex::new(Vec::new());
        let watcher = |event| heard.lock().unwrap().push(event);
        // With one thread, the events come in order.
        threads::with_threads(1, || watch::watched(&watcher, || request.run().unwrap()));
        let heard = heard.into_inner().unwrap();
        assert!(matches!(heard[0], Event::Stage("searching")), "{heard:?}");
        let of_search = heard[1..].iter().take_while(|event| !matches!(event, Event::Stage(_)));
        let fractions = of_search.filter_map(|event| match event {
            Event::Done(fraction) => Some(*fraction),
            _ => None,
        });
        fractions.collect()
    }

    #[test]
    fn a_search_gives_each_key_space_an_equal_share_of_its_progress() {
        let ls = [2, 3, 4, 5];
        let mut expected = Vec::new();
        for (index, l) in ls.into_iter().enumerate() {
            let alone = fractions_of_search(&[l]);
            assert!(alone.iter().any(|&fraction| fraction > 0.0), "{alone:?}");
            expected.extend(alone.iter().map(|fraction| (index as f64 + fraction) / 4.0));
        }
        let together = fractions_of_search(&ls);
        let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() < 1e-9;
        assert_eq!(together.len(), expected.len(), "{together:?}");
        assert!(together.iter().zip(&expected).all(is_close), "{together:?}\n{expected:?}");
    }
}
