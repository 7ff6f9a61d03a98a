//! How long a count takes, from its parameters alone, in seconds on two cores of a recent processor.
//!
//! The constants were fitted to the times of whole commands. Whether a count is refused depends on
//! them, so a change must not make any count seem dearer.

use super::walk::{Edge, Walk};
use crate::keyspace::closed_form::Family;

const SECONDS_A_STATE: f64 = 40e-9;
const SECONDS_A_WORD_ADDED: f64 = 1.5e-9;
const SECONDS_A_WORD_PRODUCT: f64 = 0.5e-9;
/// One list of exponents gives weight to only a few of the states at a time.
const SHARE_REACHED_BY_ONE_LIST: f64 = 0.1;
/// A walk whose tables would take more memory is never started.
pub(in crate::keyspace) const MAX_TABLE_BYTES: f64 = 4e9;

/// The estimated time and memory of one walk.
pub(super) struct Cost {
    pub(super) seconds: f64,
    /// The memory of the walk's tables if every state turns out to have a weight. The limit for one
    /// walk applies to this figure.
    most_bytes: f64,
    /// The memory that the walk's tables are likely to take.
    pub(super) bytes: f64,
}

impl Walk {
    /// How many steps it takes with tables of so many rows.
    pub(super) fn steps_with(&self, rows: usize) -> f64 {
        match self.listed_exponents() {
            Some(list) => list[rows - 1] as f64,
            None => {
                let tau = self.exponents.greatest() as f64;
                (self.family.l + 1 - rows) as f64 * tau * (tau + 1.0) / 2.0
            }
        }
    }

    /// It is infinite if the tables cannot be held.
    pub(super) fn seconds(&self) -> f64 {
        let Cost { seconds, most_bytes, .. } = self.cost();
        if most_bytes > MAX_TABLE_BYTES { f64::INFINITY } else { seconds }
    }

    pub(super) fn cost(&self) -> Cost {
        let (family, top, tau) = (self.family, self.edge.top() as f64, self.exponents.greatest());
        let listed = self.listed_exponents();
        let (mut seconds, mut most_bytes, mut bytes) = (0.0, 0.0, 0.0);
        let (mut multisets, mut powers_of_q) = (1.0, 0.0);
        for rows in 1..=family.l {
            let j = rows as f64;
            let states = (top + 1.0) * multisets;
            multisets *= (j + top) / j;

            let (exponent, walks) = match &listed {
                Some(list) => (list[rows - 1] as f64, SHARE_REACHED_BY_ONE_LIST),
                None => (tau as f64 / 2.0, ((family.l + 1 - rows) * (tau + 1)) as f64),
            };
            // A direct walk ends before the rows have more than `top` steps each.
            let kept = if let Edge::Direct(_) = self.edge { exponent.min(top) } else { exponent };
            let step_weight = self.step_weight(rows) as f64;
            powers_of_q += kept * (step_weight + j - 1.0) + j;
            let weight = family.words(powers_of_q);

            let step = SECONDS_A_STATE
                + weight * (SECONDS_A_WORD_ADDED + SECONDS_A_WORD_PRODUCT * family.words(j / 2.0));
            let factors = family.words(exponent * step_weight + j * family.l as f64 / 2.0);
            seconds += walks * states * (exponent + 1.0) * step;
            // Most of the tables that are multiplied have fewer rows, and so shorter weights.
            seconds += walks * multisets * weight * factors * SECONDS_A_WORD_PRODUCT / 4.0;
            seconds += states * SECONDS_A_STATE;
            most_bytes += states * (64.0 + 8.0 * weight);
            let share_in_use = if listed.is_some() { SHARE_REACHED_BY_ONE_LIST } else { 1.0 };
            bytes += states * (40.0 + share_in_use * (24.0 + 8.0 * weight));
        }
        Cost { seconds, most_bytes, bytes }
    }
}

pub(super) fn short_sum_seconds(family: Family, h: usize) -> f64 {
    let (l, h) = (family.l as f64, h as f64);
    let weight = family.words(h * l * family.m as f64 / 2.0);
    let products = if family.q.is_power_of_two() { 0.0 } else { family.words(l) };
    h * l
        * l
        * (SECONDS_A_STATE + weight * (SECONDS_A_WORD_ADDED + SECONDS_A_WORD_PRODUCT * products))
}

/// The formula for τ = h, which has no limit, but which a report must allow for.
pub(in crate::keyspace) fn formula_seconds(family: Family, h: usize) -> f64 {
    2.0 * short_sum_seconds(family, h)
}

impl Family {
    /// The length of `q^exponent` in words of 64 bits.
    pub(in crate::keyspace) fn words(self, exponent: f64) -> f64 {
        1.0 + exponent * f64::from(self.q).log2() / 64.0
    }
}
