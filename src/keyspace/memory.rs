//! Counts the memory forms with a given memory (h, k), and the keys, which are the full forms among
//! them. `docs/counts.md` states the formulas.
//!
//! Exponents above h are left to [`above_h`](super::above_h). Up to h, the numerators N with given
//! exponents number `S · q^(m(lh − d))` times the choices of a
//! full-rank matrix. Whether a form is full depends on how many exponents equal h, so keys are a
//! sum over t of the same count with t such exponents removed.

use std::ops::{Range, RangeInclusive};

use num_bigint::{BigInt, BigUint};

use super::{
    above_h::{Answers, Exponents, Numerators, Question},
    closed_form::Family,
    exponents::weight,
};
use crate::{
    algebra::{gaussian_binomials, power, product_of_powers_less_one, rescale, scale},
    params::{Memory, total},
    threads,
};

/// The memory forms with this field, these symbol lengths and this memory. Counting them needs l ≤ m.
#[derive(Clone, Copy)]
pub(super) struct Forms {
    pub(super) family: Family,
    pub(super) memory: Memory,
}

/// How many forms fit, and how many of them are full, and so keys.
#[derive(Clone, Default)]
pub(super) struct FormCounts {
    pub(super) forms: BigUint,
    pub(super) keys: BigUint,
}

impl Forms {
    /// The entries in all the coefficients of a form.
    pub(super) fn entries(self) -> usize {
        let Self { family: Family { l, m, .. }, memory: Memory { h, k } } = self;
        m * (m * k + l * (h + 1))
    }

    /// What [`with_delays`](Self::with_delays) needs among its answers.
    pub(super) fn questions_for(self, delays: RangeInclusive<usize>) -> Vec<Question> {
        if delays.is_empty() {
            return vec![];
        }
        let bounds = [Some(*delays.end()), delays.start().checked_sub(1)];
        bounds.into_iter().flatten().filter_map(|tau| self.question_up_to(tau)).collect()
    }

    /// What [`with_exponents`](Self::with_exponents) needs among its answers.
    pub(super) fn question_for(self, exponents: &[usize]) -> Option<Question> {
        let Self { family, memory: Memory { h, .. } } = self;
        (exponents[family.l - 1] > h && total(exponents) <= family.l * h).then(|| Question {
            family,
            h,
            exponents: Exponents::Exactly(exponents.into()),
        })
    }

    fn question_up_to(self, tau: usize) -> Option<Question> {
        let Self { family, memory: Memory { h, .. } } = self;
        (tau > h).then_some(Question { family, h, exponents: Exponents::UpTo(tau) })
    }

    /// Those whose delay is in this range, which ends at l·h or before.
    pub(super) fn with_delays(
        self,
        delays: RangeInclusive<usize>,
        answers: &Answers,
    ) -> FormCounts {
        if delays.is_empty() {
            return FormCounts::default();
        }
        let all = self.with_delay_at_most(*delays.end(), answers);
        let below = delays.start().checked_sub(1);
        let too_low = below.map(|tau| self.with_delay_at_most(tau, answers)).unwrap_or_default();
        FormCounts { forms: all.forms - too_low.forms, keys: all.keys - too_low.keys }
    }

    /// Those with these ascending exponents.
    pub(super) fn with_exponents(self, exponents: &[usize], answers: &Answers) -> FormCounts {
        if let Some(question) = self.question_for(exponents) {
            return self.with_feedback(&answers[&question]);
        }
        let (Family { q, l, m }, h) = (self.family, self.memory.h);
        let Some(slack) = (l * h).checked_sub(total(exponents)) else {
            return FormCounts::default();
        };
        let equal_to_h = exponents.iter().filter(|&&exponent| exponent == h).count();
        let weights = threads::map(self.removable(equal_to_h), |t| weight(q, &exponents[..l - t]));
        self.counts(weights.iter(), m * slack)
    }

    /// The forms that have one of these numerators.
    fn with_feedback(self, numerators: &Numerators) -> FormCounts {
        let (Family { q, m, .. }, k) = (self.family, self.memory.k);
        let forms = scale(&numerators.all, q, m * m * k);
        match k {
            0 => FormCounts { keys: forms.clone(), forms },
            _ => FormCounts { forms, keys: scale(&numerators.full_pairs, q, m * m * (k - 1)) },
        }
    }

    /// The keys with each of these total delays, among those whose delay is in the range, which
    /// ends at h or before.
    pub(super) fn keys_by_total_delay(
        self,
        totals: Range<usize>,
        delays: RangeInclusive<usize>,
    ) -> Vec<BigUint> {
        let (Family { q, l, m }, h) = (self.family, self.memory.h);
        let (least, tau) = delays.into_inner();
        let equal_to_h = if tau == h { l } else { 0 };
        let by_t = threads::map(self.removable(equal_to_h), |t| {
            let rest = totals.start.saturating_sub(t * h)..totals.end.saturating_sub(t * h);
            // An exponent that equals h meets any least delay, whatever the others are.
            let least = if t == 0 { least } else { 0 };
            let counts =
                Family { l: l - t, ..self.family }.submodules_between(rest.clone(), least, tau);
            let mut weights = vec![BigUint::ZERO; totals.len() - rest.len()];
            weights.extend(rest.zip(counts).map(|(d, count)| rescale(&count, q, 0, (l - t) * d)));
            weights
        });
        threads::map(totals.enumerate(), |(index, d)| {
            self.counts(by_t.iter().map(|weights| &weights[index]), m * (l * h - d)).keys
        })
    }

    fn with_delay_at_most(self, tau: usize, answers: &Answers) -> FormCounts {
        if let Some(question) = self.question_up_to(tau) {
            return self.with_feedback(&answers[&question]);
        }
        let (Family { l, m, .. }, h) = (self.family, self.memory.h);
        let equal_to_h = if tau == h { l } else { 0 };
        let weights = threads::map(self.removable(equal_to_h), |t| {
            summed_weights(Family { l: l - t, ..self.family }, tau)
        });
        self.counts(weights.iter(), m * l * (h - tau))
    }

    /// The values of t that matter. With k = 0 every form is full.
    fn removable(self, equal_to_h: usize) -> RangeInclusive<usize> {
        0..=if self.memory.k == 0 { 0 } else { equal_to_h }
    }

    /// `weights` are `S_t` from t = 0 on, each still to be multiplied by `q^free_entries`.
    fn counts<'a>(
        self,
        weights: impl Iterator<Item = &'a BigUint>,
        free_entries: usize,
    ) -> FormCounts {
        let (Family { q, l, m }, k) = (self.family, self.memory.k);
        let (mut weights, full_rank) = (weights.peekable(), self.family.full_rank_matrices());
        let entries = free_entries + m * m * k;
        let forms =
            weights.peek().map(|&all| scale(&(all * &full_rank), q, entries)).unwrap_or_default();
        if k == 0 {
            return FormCounts { keys: forms.clone(), forms };
        }
        // Σ_t [l, t] q^(t(t−1)/2) S_t ∏_{i=l+1..l+m−t} (q^i − 1), by Horner's rule.
        let (mut sum, mut factors) = (BigUint::ZERO, m + 1);
        for (t, (weight, binomial)) in weights.zip(gaussian_binomials(q, l)).enumerate() {
            sum = sum * (power(q, l + factors) - 1u8)
                + scale(&(weight * binomial), q, t * t.saturating_sub(1) / 2);
            factors -= 1;
        }
        sum *= product_of_powers_less_one(q, l + 1..l + factors + 1);
        FormCounts { forms, keys: rescale(&(sum * full_rank), q, entries, m * (2 * l + m + 1) / 2) }
    }
}

/// `Σ_d S(d) q^(m(lτ − d))`: the series for S(d) at `u = q^−m`, over a common denominator.
///
/// With s = l − r, term r is `(−1)^r q^(s(τ(m+r) + m) − s(s−1)/2) [l, r] (q^(m−l+2r) − 1)` times
/// the factors `q^i − 1` of the denominator whose i is not from m − s to m + r.
fn summed_weights(Family { q, l, m }: Family, tau: usize) -> BigUint {
    let less_one = |exponent| power(q, exponent) - 1u8;
    let power_of_q =
        |r: usize| (l - r) * (tau * (m + r) + m) - (l - r) * (l - r).saturating_sub(1) / 2;
    let mut shared = product_of_powers_less_one(q, m + 1..m + l + 1);
    let denominator = &shared * product_of_powers_less_one(q, m - l + 1..m + 1);
    // The powers fall with r, to 0, so Horner's rule applies.
    let mut sum = BigInt::from(shared.clone());
    for r in 1..=l {
        let gained = if r == 1 { 1u8.into() } else { less_one(m - l + r - 1) };
        shared = shared * (gained * less_one(l - r + 1)) / (less_one(r) * less_one(m + r));
        let term = BigInt::from(&shared * less_one(m - l + 2 * r));
        sum = scale(&sum, q, power_of_q(r - 1) - power_of_q(r))
            + if r % 2 == 0 { term } else { -term };
    }
    sum.magnitude() / denominator
}
