//! Power series in t that are products of factors `(1 − q^j t)` and their reciprocals.

use std::ops::Range;

use num_bigint::BigInt;

use super::progress::Progress;
use crate::algebra::{power, scale};

/// The first coefficients of a power series.
pub(super) struct Series {
    q: u32,
    coefficients: Vec<BigInt>,
}

impl Series {
    /// `len` coefficients of `F(t) = ∏_{j ∈ above} (1 − q^j t) / ∏_{j ∈ below} (1 − q^j t)`, where
    /// `above` and `below` are lists of ranges. Each coefficient is a step of `progress`.
    ///
    /// A range telescopes in `F(qt) / F(t)`, which is therefore a ratio `N(t) / D(t)` of short
    /// polynomials. Comparing coefficients in `D(t) F(qt) = N(t) F(t)` gives each from a few
    /// before it, however long the ranges are.
    pub(super) fn new(
        q: u32,
        above: &[Range<usize>],
        below: &[Range<usize>],
        len: usize,
        progress: &Progress,
    ) -> Self {
        let numerator = expand(
            q,
            below.iter().map(|range| range.start).chain(above.iter().map(|range| range.end)),
        );
        let denominator = expand(
            q,
            below.iter().map(|range| range.end).chain(above.iter().map(|range| range.start)),
        );
        let mut coefficients = vec![BigInt::from(1)];
        for k in 1..len {
            let terms = (1..numerator.len().min(k + 1))
                .map(|j| &coefficients[k - j] * (&numerator[j] - scale(&denominator[j], q, k - j)));
            coefficients.push(terms.sum::<BigInt>() / BigInt::from(power(q, k) - 1u8));
            progress.advance(1);
        }
        Self { q, coefficients }
    }

    pub(super) fn coefficients(&self) -> &[BigInt] {
        &self.coefficients
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.coefficients.truncate(len);
    }

    /// Multiplies by `(1 − q^up t) / (1 − q^down t)`.
    pub(super) fn trade_factor(&mut self, up: usize, down: usize) {
        let (mut old_before, mut new_before) = (BigInt::ZERO, &BigInt::ZERO);
        for coefficient in &mut self.coefficients {
            let new =
                scale(new_before, self.q, down) - scale(&old_before, self.q, up) + &*coefficient;
            old_before = std::mem::replace(coefficient, new);
            new_before = coefficient;
        }
    }

    /// The series divided by `1 − t`, whose coefficients are the running sums.
    pub(super) fn running_sums(&self) -> Self {
        let sums = self.coefficients.iter().scan(BigInt::ZERO, |sum, coefficient| {
            *sum += coefficient;
            Some(sum.clone())
        });
        Self { q: self.q, coefficients: sums.collect() }
    }

    /// The coefficient of `t^k` in the series times `1 − q^exponent t`.
    pub(super) fn coefficient_times_factor(&self, k: usize, exponent: usize) -> BigInt {
        match k {
            0 => self.coefficients[0].clone(),
            _ => &self.coefficients[k] - scale(&self.coefficients[k - 1], self.q, exponent),
        }
    }
}

/// The coefficients of `∏ (1 − q^j t)` over these j.
fn expand(q: u32, exponents: impl Iterator<Item = usize>) -> Vec<BigInt> {
    let mut coefficients = vec![BigInt::from(1)];
    for exponent in exponents {
        coefficients.push(BigInt::ZERO);
        for k in (1..coefficients.len()).rev() {
            let lower = scale(&coefficients[k - 1], q, exponent);
            coefficients[k] -= lower;
        }
    }
    coefficients
}
