//! Exact counts for many parameters at once.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{Range, RangeInclusive},
};

use num_bigint::BigUint;

use super::{
    Audit,
    closed_form::{Classes, Family, Question},
    progress::Progress,
};
use crate::{
    algebra::Count,
    error::{Error, Result},
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS, MAX_SWEEP_POINTS},
    params::{Delays, KeySpace, Params, Shape, check_point_count},
    threads,
};

/// A list of key spaces to count. Those with the same q, l and m share nearly all the work.
///
/// ```
/// use fapkc_keygen::keyspace::Sweep;
///
/// let audits = Sweep::grid(2, &[8], &[8], &[4, 8, 16], &[0, 10], 0)?.count(|_| ())?;
/// assert_eq!(format!("{:.2}", audits[5].key_bits().unwrap()), "321.78");
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    points: Vec<Params>,
    delays: Range<usize>,
}

impl Sweep {
    /// These key spaces, in this order.
    ///
    /// # Errors
    /// If there are more than [`MAX_SWEEP_POINTS`].
    pub fn new(points: impl IntoIterator<Item = Params>) -> Result<Self> {
        let points: Vec<Params> = points.into_iter().take(MAX_SWEEP_POINTS + 1).collect();
        check_point_count(points.len())?;
        Ok(Self { points, delays: 0..0 })
    }

    /// Every combination of these values, ordered by l, then m, then n, then τ. A combination
    /// whose n or τ is below `min_delay` has no keys.
    ///
    /// # Errors
    /// If a value is not valid for [`Params`], there are too many combinations, or `min_delay` is
    /// above every n or every τ.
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

    /// Counts every key space, [on all cores](crate::with_threads). `progress` is told the fraction done.
    ///
    /// # Errors
    /// If the counts would take more than [`MAX_SWEEP_BITS`].
    pub fn count(&self, progress: impl Fn(f64) + Sync) -> Result<Vec<Audit>> {
        let bits_of = |point: &Params| {
            Family::of(point).bits_bound(point.n) * (1 + self.delays_of(point).len()) as f64
        };
        let bits: f64 = self.points.iter().map(bits_of).sum();
        check_total_bits(bits)?;
        Ok(threads::share(|| self.count_unchecked(&progress)))
    }

    pub(super) fn single(params: &Params) -> Self {
        Self { points: vec![*params], delays: 0..0 }
    }

    pub(super) fn count_unchecked(&self, report: &(dyn Fn(f64) + Sync)) -> Vec<Audit> {
        let mut families: BTreeMap<Family, (BTreeSet<Question>, Vec<usize>)> = BTreeMap::new();
        for (index, point) in self.points.iter().enumerate() {
            let (questions, indices) = families.entry(Family::of(point)).or_default();
            questions.extend(self.questions_of(point));
            indices.push(index);
        }
        let progress = Progress::new(
            families.iter().map(|(family, (asked, _))| family.steps(asked)).sum(),
            report,
        );

        let mut audits = BTreeMap::new();
        for (&family, (asked, indices)) in &families {
            let largest = asked.iter().map(|&(_, (n, _))| n).max().unwrap_or(0);
            let (answers, all) =
                (family.answer(asked, &progress), family.canonical_counts(largest));
            for &index in indices {
                let point = &self.points[index];
                let with_delay = |delay| {
                    between(&answers, delay_questions(Classes::OfSize, point.n, delay, delay))
                };
                let audit = Audit {
                    params: *point,
                    canonical: Count(all.of_size(point.n)),
                    keys: keys(&answers, point, Classes::OfSize),
                    reachable_keys: keys(&answers, point, Classes::Reachable),
                    keys_by_delay: self
                        .delays_of(point)
                        .map(|delay| (delay, with_delay(delay)))
                        .collect(),
                    classes: Count(all.up_to_size(point.n)),
                    injective_classes: Count(
                        answers[&(Classes::UpToSize, (point.n, point.max_delay()))].clone(),
                    ),
                };
                audits.insert(index, audit);
            }
        }
        audits.into_values().collect()
    }

    fn delays_of(&self, point: &Params) -> Range<usize> {
        self.delays.start..self.delays.end.min(point.max_delay() + 1)
    }

    fn questions_of(&self, point: &Params) -> impl Iterator<Item = Question> {
        let by_delay = self
            .delays_of(point)
            .map(|delay| delay_questions(Classes::OfSize, point.n, delay, delay));
        let totals =
            [Classes::OfSize, Classes::Reachable].map(|classes| key_questions(point, classes));
        by_delay
            .chain(totals)
            .flatten()
            .flatten()
            .chain([(Classes::UpToSize, (point.n, point.max_delay()))])
    }
}

impl Audit {
    /// Counts one key space, with every delay up to τ, [on all cores](crate::with_threads).
    ///
    /// It takes a millisecond at n = 16, but has no limit and reports no progress. It holds
    /// `min(τ, n)` counts of `n(l + m) log2 q` bits each, so at l = m = 128, n = τ = 1024 it can
    /// take a gigabyte and, for odd q, an hour. A [`Sweep`] can leave out the delays, refuses what
    /// is past the limits, and reports progress.
    pub fn of(params: &Params) -> Self {
        let sweep = Sweep::single(params).with_delays(0..=params.max_delay());
        threads::share(|| sweep.count_unchecked(&|_| ())).remove(0)
    }
}

/// The keys alone, which is quicker than a whole audit.
pub(super) fn count_keys(params: &Params) -> Count {
    let questions = key_questions(params, Classes::OfSize).into_iter().flatten().collect();
    keys(&Family::of(params).answer(&questions, &Progress::silent()), params, Classes::OfSize)
}

/// `params` with the least n that gives at least `2^bits` keys, or `None` if no n within the
/// limits does. The n in `params` is ignored. `progress` is told the fraction done of each
/// round of the search; one round is usually enough.
///
/// ```
/// use fapkc_keygen::{Params, keyspace::least_size_for_bits};
///
/// let enough = least_size_for_bits(&Params::new(8, 8, 1, 10)?, 256, |_| ());
/// assert_eq!(enough.map(|params| params.n()), Some(12));
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
pub fn least_size_for_bits(
    params: &Params,
    bits: u64,
    progress: impl Fn(f64) + Sync,
) -> Option<Params> {
    let family = Family::of(params);
    let mut first =
        (params.min_delay.max(1)..=MAX_KEY_SIZE).find(|&n| family.bits_bound(n) >= bits as f64)?;
    let mut width = 4;
    while first <= MAX_KEY_SIZE {
        let sizes = first..(first + width).min(MAX_KEY_SIZE + 1);
        let mut points = sizes.map(|n| Params { n, ..*params });
        let questions = points
            .clone()
            .flat_map(|point| key_questions(&point, Classes::OfSize))
            .flatten()
            .collect();
        let progress = Progress::new(family.steps(&questions), &progress);
        let answers = threads::share(|| family.answer(&questions, &progress));
        if let Some(found) =
            points.find(|point| keys(&answers, point, Classes::OfSize).0.bits() > bits)
        {
            return Some(found);
        }
        (first, width) = (first + width, width * 4);
    }
    None
}

pub(super) fn check_total_bits(bits: f64) -> Result<()> {
    if bits > MAX_SWEEP_BITS as f64 {
        return Err(Error::limit(format!(
            "the counts of this sweep would take {bits:.1e} bits, past the limit of {MAX_SWEEP_BITS:.1e}; \
                 split it, or ask for fewer sizes"
        )));
    }
    Ok(())
}

/// The two counts whose difference is the classes with a delay from `least` to `greatest`. `None`
/// stands for zero.
fn delay_questions(
    classes: Classes,
    n: usize,
    least: usize,
    greatest: usize,
) -> [Option<Question>; 2] {
    let delays =
        if least > greatest { [None, None] } else { [Some(greatest), least.checked_sub(1)] };
    delays.map(|delay| Some((classes, (n, delay?))))
}

fn key_questions(point: &Params, classes: Classes) -> [Option<Question>; 2] {
    delay_questions(classes, point.n, point.min_delay, point.max_delay())
}

fn between(answers: &BTreeMap<Question, BigUint>, questions: [Option<Question>; 2]) -> Count {
    let [all, too_low] =
        questions.map(|question| question.map_or(&BigUint::ZERO, |question| &answers[&question]));
    Count(all - too_low)
}

fn keys(answers: &BTreeMap<Question, BigUint>, point: &Params, classes: Classes) -> Count {
    between(answers, key_questions(point, classes))
}
