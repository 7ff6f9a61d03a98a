//! Counts the lattices by their degrees, whatever their exponents. That serves for τ ≥ l·h.
//!
//! If `c_j` degrees are at least j, and `c_0 = l`, the lattices number
//! `∏_j q^(c_j (c_j − 1)) · [c_(j−1), c_j]`. So the sum is over chains of length h, a link at a time.

use num_bigint::BigUint;

use super::{Numerators, Question, cost::short_sum_seconds};
use crate::{
    algebra::scale,
    keyspace::{closed_form::Family, progress::Progress},
    threads,
};

/// Answers questions whose h is at most `longest`. `progress` advances by its cost in nanoseconds.
pub(super) fn answer(
    family: Family,
    longest: usize,
    questions: &[&Question],
    progress: &Progress,
) -> Vec<(Question, Numerators)> {
    let Family { q, l, m } = family;
    let nanoseconds = 1e9 * short_sum_seconds(family, longest) / (longest * (l + 1)) as f64;
    // The chains so far, by their last link.
    let mut chains = vec![BigUint::ZERO; l + 1];
    chains[l] = 1u8.into();
    let mut found = Vec::new();
    for h in 1..=longest {
        // Entry c becomes `Σ_b [b, c] · chains[b]`, by Horner's rule and `[b, c] = [b−1, c−1] + q^c [b−1, c]`.
        let mut sums = vec![BigUint::ZERO; l + 1];
        for (done, weight) in chains.iter().rev().enumerate() {
            for c in (1..=done).rev() {
                sums[c] = scale(&sums[c], q, c) + &sums[c - 1];
            }
            sums[0] += weight;
            progress.advance(nanoseconds as u64);
        }
        // Each of the l − c degrees below h leaves one more column of coefficients free.
        let link = |c: usize| c * c.saturating_sub(1) + m * (l - c);
        chains = threads::map(0..=l, |c| scale(&sums[c], q, link(c)));
        for &question in questions.iter().filter(|question| question.h == h) {
            found.push((question.clone(), Numerators::of_lattices(family, &chains)));
        }
    }
    found
}
