//! Proved bounds on the number of keys, for a memory whose exact count would take too long.
//! `docs/counts.md` has the proofs.
//!
//! The keys with a delay of at most h are counted exactly, by [`memory`](super::memory). For the others,
//! the exact count needs the [lattices](super::above_h) by their degrees. But almost every lattice has
//! all its degrees below h, so counting as if all did is nearly right. The *lemma* bounds the error: of
//! the lattices whose exponents sum to d, at most the share
//!
//! ```text
//! (q^d − q^e) / ((q − 1) · q^(lh))
//! ```
//!
//! have a degree above h, where e is the sum of the exponents once each is lowered to at most h. For
//! l = 2, h = 1 and the exponents 0, 2 over GF(2), that is (4 − 2) / 4. So at least three of those six
//! lattices fit, and the walk finds exactly three.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{RangeInclusive, Sub},
};

use num_bigint::BigUint;
use num_traits::Zero;

use super::{
    above_h::{Answers, Plan, formula_seconds},
    closed_form::{Family, SizeAndTau},
    exponents::weight,
    memory::{FormCounts, Forms},
};
use crate::{
    algebra::{Count, power, product_of_powers_less_one, scale},
    params::{KeySpace, Memory, total},
    threads, watch,
};

/// What is proved of a count. It is known exactly where the two ends are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The count is at least this.
    pub least: Count,
    /// The count is at most this.
    pub greatest: Count,
}

/// The bounds on the counts of one key space with a memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormBounds {
    /// The memory forms that have the delays which were asked for.
    pub forms: Bounds,
    /// The full memory forms with those delays, which are the keys.
    pub keys: Bounds,
}

/// Which of the two proofs are used to bound a count. With both, the better bound is taken on each
/// side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arguments {
    /// The lemma at the top of this file.
    Lemma,
    /// Inclusion: the keys with a delay of at most h give a lower bound, and the keys with any
    /// delay an upper one. This does not apply to given exponents.
    AnyDelay,
    Both,
}

/// For some lattices, of which S(d) have the total delay d, the sums over d ≤ n of
/// `S(d) q^(m(n−d))` and of `S(d) q^((m−1)(n−d))`. The second is the first with each term times `q^(d−n)`.
#[derive(Clone, Default)]
struct Sums {
    plain: BigUint,
    by_total: BigUint,
}

/// The sums of the lattices with a delay of at most τ, for each family, n and τ.
struct SumsUpToTau(BTreeMap<Family, [BTreeMap<SizeAndTau, BigUint>; 2]>);

impl KeySpace {
    /// The least and the greatest that the number of keys can be. Neither is a security level.
    ///
    /// The two are equal, and are [`count_keys`](Self::count_keys), for a size and for a memory with no
    /// delay above h. For any other memory they take about as long as a count for the size l·h, however
    /// long the exact count would take. They agree closely unless the total delay must be near l·h.
    ///
    /// ```
    /// use fapkc_keygen::KeySpace;
    ///
    /// let bounds = KeySpace::of_memory(8, 8, 16, 0, 40)?.key_bounds();
    /// assert!(bounds.start() < bounds.end());
    /// assert_eq!(format!("{:.30e}", bounds.start()), format!("{:.30e}", bounds.end()));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    pub fn key_bounds(&self) -> RangeInclusive<Count> {
        let Bounds { least, greatest } = match self.shape.memory() {
            Some(_) => bound_each(std::slice::from_ref(self), Arguments::Both).remove(0).keys,
            None => Bounds::exactly(self.count_keys()),
        };
        least..=greatest
    }

    /// About how many seconds it takes to bound this space's count by these proofs, as judged from
    /// the parameters.
    pub(crate) fn seconds_to_bound(&self, arguments: Arguments) -> f64 {
        let Some(forms @ Forms { family, memory: Memory { h, .. } }) = self.forms() else {
            return 0.0;
        };
        if self.exponents().is_some() {
            // Given exponents need no series, but only a few products.
            return 1e-3;
        }
        let mut seconds = formula_seconds(family, h);
        if arguments != Arguments::Lemma {
            seconds += Plan::seconds_for(&forms.questions_for(self.with_any_longer_delay(h)));
        }
        if arguments != Arguments::AnyDelay {
            seconds += family.seconds_for_sums(family.l * h, h);
        }
        seconds
    }

    /// Two values of τ, each at least h. The delays above h that this space asks for are those
    /// above the first, and up to the second. It is `None` for given exponents.
    fn taus_above_h(&self) -> Option<[usize; 2]> {
        let h = self.forms().filter(|_| self.exponents().is_none())?.memory.h;
        let taus = [h.max(self.min_delay().saturating_sub(1)), self.max_delay()];
        (taus[0] < taus[1]).then_some(taus)
    }

    /// The delays that were asked for and all that are longer, as far as the short sum can count them.
    fn with_any_longer_delay(&self, h: usize) -> RangeInclusive<usize> {
        self.min_delay().min(h + 1)..=self.l * h
    }
}

/// The bounds for each of these spaces, which all have a memory. They share their series.
pub(crate) fn bound_each(spaces: &[KeySpace], arguments: Arguments) -> Vec<FormBounds> {
    let (mut plan, mut asked) = (Plan::default(), BTreeMap::<Family, BTreeSet<SizeAndTau>>::new());
    for space in spaces {
        let Some((forms, taus)) = space.forms().zip(space.taus_above_h()) else { continue };
        if arguments != Arguments::Lemma {
            plan.take(&forms.questions_for(space.with_any_longer_delay(forms.memory.h)), f64::MAX);
        }
        if arguments != Arguments::AnyDelay {
            let pairs = forms.sizes_of_sums().into_iter().flat_map(|n| taus.map(|tau| (n, tau)));
            asked.entry(forms.family).or_default().extend(pairs);
        }
    }
    threads::share(|| {
        let any_delay = watch::part(0.0..0.2, || plan.run());
        let sums = SumsUpToTau::of(asked);
        threads::map(spaces, |space| {
            watch::tell(watch::Event::Busy);
            bound(space, arguments, &sums, &any_delay)
        })
    })
}

fn bound(
    space: &KeySpace,
    arguments: Arguments,
    sums: &SumsUpToTau,
    any_delay: &Answers,
) -> FormBounds {
    let Some(forms) = space.forms().filter(|_| !space.questions().is_empty()) else {
        return FormBounds::exactly(space.form_counts(&Answers::new()));
    };
    let (Family { q, m, .. }, h) = (forms.family, forms.memory.h);
    if let Some(exponents) = space.exponents() {
        let (d, lattices) = (total(exponents), weight(q, exponents));
        let sums = forms.sizes_of_sums().map(|n| match n.checked_sub(d) {
            Some(slack) => Sums {
                plain: scale(&lattices, q, m * slack),
                by_total: scale(&lattices, q, (m - 1) * slack),
            },
            None => Sums::default(),
        });
        return forms.by_the_lemma(sums, exponents.iter().map(|&exponent| exponent.min(h)).sum());
    }

    let [too_short, tau] = space.taus_above_h().expect("a space with questions has delays above h");
    let up_to_h = forms.with_delays(space.min_delay()..=h, &Answers::new());
    let by_lemma = (arguments != Arguments::AnyDelay).then(|| {
        let at = |n, tau| sums.get(forms.family, (n, tau));
        // Each of these lattices has an exponent above h, so its lowered exponents sum to h or more.
        let above_h =
            forms.by_the_lemma(forms.sizes_of_sums().map(|n| at(n, tau) - at(n, too_short)), h);
        let FormBounds { forms, keys } = FormBounds::exactly(up_to_h.clone());
        FormBounds { forms: forms.plus(&above_h.forms), keys: keys.plus(&above_h.keys) }
    });
    let by_any_delay = (arguments != Arguments::Lemma).then(|| {
        let delays = space.with_any_longer_delay(h);
        let is_exact = delays == (space.min_delay()..=tau);
        let more = forms.with_delays(delays, any_delay);
        let fewer = if is_exact { &more } else { &up_to_h };
        FormBounds {
            forms: Bounds::between(fewer.forms.clone(), more.forms.clone()),
            keys: Bounds::between(fewer.keys.clone(), more.keys.clone()),
        }
    });
    let both = by_lemma.into_iter().chain(by_any_delay);
    both.reduce(|a, b| FormBounds { forms: a.forms.and(b.forms), keys: a.keys.and(b.keys) })
        .expect("one argument at least is used")
}

impl Forms {
    /// The two values of n at which the lemma needs the [`Sums`]: l·h and l·(h − 1).
    fn sizes_of_sums(self) -> [usize; 2] {
        [self.memory.h, self.memory.h - 1].map(|h| self.family.l * h)
    }

    /// The bounds for some lattices that each have an exponent above h. With every exponent lowered to at
    /// most h, the exponents of each sum to at least `lowered_total`.
    fn by_the_lemma(self, [all, earlier]: [Sums; 2], lowered_total: usize) -> FormBounds {
        let (Family { q, l, m }, Memory { h, k }) = (self.family, self.memory);
        if all.plain.is_zero() {
            return FormBounds::exactly(FormCounts::default());
        }
        // A lattice that fits h has `q^(m(lh − d))` times so many forms.
        let forms_each = scale(&self.family.full_rank_matrices(), q, m * m * k);
        let most_forms = &all.plain * &forms_each;

        // The lemma's share, summed over the lattices and taken away, as a fraction.
        let denominator = power(q, l * h) * (q - 1);
        let fitting =
            &all.plain * (&denominator + power(q, lowered_total)) - scale(&all.by_total, q, l * h);
        let fewest_forms = fitting * &forms_each;
        // That share is below 1, so some lattice fits, and some of its forms are full.
        let rounded_down = |fraction: BigUint| fraction.max(1u8.into());
        let forms = Bounds::between(rounded_down(&fewest_forms / &denominator), most_forms);
        if k == 0 {
            return FormBounds { keys: forms.clone(), forms };
        }

        // A form is full with the chance g(0) = `full / whole` if no degree equals h, and otherwise with
        // a greater one. By the lemma for h − 1, a degree reaches h for at most the share
        // `q^(d − l(h−1)) / (q − 1)` of the lattices, or for all of them if d is above l·(h − 1).
        let full = product_of_powers_less_one(q, l + 1..l + m + 1);
        let whole = power(q, m * (2 * l + m + 1) / 2);
        let with_longer_total = &all.plain - scale(&earlier.plain, q, m * l);
        let reaching_h = scale(&earlier.by_total, q, m * l) + with_longer_total * (q - 1);
        let most_keys = (&all.plain * &full * (q - 1) + (&whole - &full) * reaching_h) * forms_each;
        let most_keys_denominator = &whole * (q - 1);
        let keys = Bounds::between(
            rounded_down(fewest_forms * full / (denominator * whole)),
            (most_keys + &most_keys_denominator - 1u8) / most_keys_denominator,
        );
        FormBounds { forms, keys }
    }
}

impl Family {
    /// About how many seconds the two series of [`Sums`] take, up to n and from this τ on. The constants
    /// were fitted to the times of whole commands on two cores.
    fn seconds_for_sums(self, n: usize, tau: usize) -> f64 {
        let words = |exponent: usize| self.words(exponent as f64);
        let (coefficient, trades) = (words(n * (self.l + self.m)), self.l.min(n / (tau + 1)));
        let a_trade = if self.q.is_power_of_two() { 1.0 } else { words(2 * self.l) };
        n as f64 * (4e-6 + coefficient * (1e-9 * words(n) + 1e-9 * trades as f64 * a_trade))
    }
}

impl SumsUpToTau {
    fn of(asked: BTreeMap<Family, BTreeSet<SizeAndTau>>) -> Self {
        let of_family = |(family, asked): (Family, BTreeSet<SizeAndTau>)| {
            let sums = threads::map([family.m, family.m - 1], |weight| {
                family.weighted_submodules(weight, &asked)
            });
            (family, sums.try_into().expect("there are two weights"))
        };
        // One family at a time, since each may take a gigabyte.
        Self(asked.into_iter().map(of_family).collect())
    }

    fn get(&self, family: Family, at: SizeAndTau) -> Sums {
        let [plain, by_total] = self.0[&family].each_ref().map(|sums| sums[&at].clone());
        Sums { plain, by_total }
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { plain: self.plain - other.plain, by_total: self.by_total - other.by_total }
    }
}

impl FormBounds {
    fn exactly(FormCounts { forms, keys }: FormCounts) -> Self {
        Self { forms: Bounds::exactly(Count(forms)), keys: Bounds::exactly(Count(keys)) }
    }
}

impl Bounds {
    /// The bounds on a count that is known.
    pub fn exactly(count: Count) -> Self {
        Self { least: count.clone(), greatest: count }
    }

    /// The count, if it is known.
    pub fn exact(&self) -> Option<&Count> {
        (self.least == self.greatest).then_some(&self.least)
    }

    /// The bounds on the sum of the two counts.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        Self::between(&self.least.0 + &other.least.0, &self.greatest.0 + &other.greatest.0)
    }

    /// The bounds on what is left of this count without `part`, which it must include.
    #[must_use]
    pub fn minus(&self, part: &Self) -> Self {
        let left = |whole: &Count, part: &Count| &whole.0 - &whole.min(part).0;
        Self::between(left(&self.least, &part.greatest), left(&self.greatest, &part.least))
    }

    fn between(least: BigUint, greatest: BigUint) -> Self {
        Self { least: Count(least), greatest: Count(greatest) }
    }

    /// What these and other bounds on the same count prove together.
    fn and(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), greatest: self.greatest.min(other.greatest) }
    }
}
