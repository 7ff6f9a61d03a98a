//! Monomials in the entries of the recent inputs, and a table that gives each a number.
//!
//! The monomials that occur in a composition can reveal its pieces, so they too are kept in wiped buffers.

use super::index::{Index, hash};
use crate::{stream::Factor, wiped::Wiped};

/// An entry of a recent input, raised to an exponent from 1 to q − 1. A monomial is a list of powers of
/// different entries, in ascending order.
///
/// It is one word, with the lag in the high bits, then the entry, and the exponent in the lowest byte. So
/// the order of the words is that of their [`Factor`]s.
pub(super) type Power = u64;

const ENTRY_SHIFT: u32 = 8;
const LAG_SHIFT: u32 = 16;

/// The powers of a product whose factors ascend, with each lag greater by `steps`.
pub(super) fn powers_of(factors: &[Factor], steps: usize) -> impl Iterator<Item = Power> {
    factors.chunk_by(Factor::eq).map(move |run| {
        ((run[0].lag + steps) as u64) << LAG_SHIFT
            | (run[0].entry as u64) << ENTRY_SHIFT
            | run.len() as u64
    })
}

/// The factors of a monomial, in which a power repeats its factor.
pub(super) fn factors_of(monomial: &[Power]) -> Vec<Factor> {
    let factor = |power: Power| Factor {
        lag: lag_of(power),
        entry: usize::from((power >> ENTRY_SHIFT) as u8),
    };
    monomial
        .iter()
        .flat_map(|&power| std::iter::repeat_n(factor(power), exponent_of(power)))
        .collect()
}

pub(super) fn lag_of(power: Power) -> usize {
    (power >> LAG_SHIFT) as usize
}

pub(super) fn exponent_of(power: Power) -> usize {
    usize::from(power as u8)
}

/// The same power of the same entry, but of the input that is `steps` steps more recent.
pub(super) fn more_recent(power: Power, steps: usize) -> Power {
    power - ((steps as u64) << LAG_SHIFT)
}

/// Writes the product of two monomials over GF(q) to the start of `product`, and returns its length.
#[inline]
pub(super) fn multiply(left: &[Power], right: &[Power], q: usize, product: &mut [Power]) -> usize {
    let (mut i, mut j, mut len) = (0, 0, 0);
    while i < left.len() && j < right.len() {
        let variable = (left[i] >> ENTRY_SHIFT).min(right[j] >> ENTRY_SHIFT);
        let [is_in_left, is_in_right] =
            [left[i], right[j]].map(|power| power >> ENTRY_SHIFT == variable);
        let sum = usize::from(is_in_left) * exponent_of(left[i])
            + usize::from(is_in_right) * exponent_of(right[j]);
        // `x^q = x` for every element.
        let exponent = if sum < q { sum } else { sum - (q - 1) };
        product[len] = variable << ENTRY_SHIFT | exponent as u64;
        (i, j, len) = (i + usize::from(is_in_left), j + usize::from(is_in_right), len + 1);
    }
    for &power in left[i..].iter().chain(&right[j..]) {
        product[len] = power;
        len += 1;
    }
    len
}

/// Different monomials, numbered from 0 in the order in which they were first met.
pub(super) struct Monomials {
    /// The powers of all the monomials, end to end.
    powers: Wiped<Power>,
    /// Where each monomial starts in `powers`, and where the last one ends.
    starts: Wiped<u32>,
    index: Index,
}

impl Monomials {
    pub(super) fn new() -> Self {
        Self { powers: Wiped::default(), starts: Wiped::zeroed(1), index: Index::with_room_for(64) }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &[Power] {
        &self.powers[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    /// The number of `monomial`, which is added if it is new.
    #[inline]
    pub(super) fn number_of(&mut self, monomial: &[Power]) -> usize {
        let (known, slot) =
            self.index.find(hash(0, monomial), |number| self.get(number).iter().eq(monomial));
        if let Some(number) = known {
            return number;
        }
        self.index.put(slot, self.len());
        self.powers.extend(monomial);
        self.starts.push(self.powers.len() as u32);
        if self.len() == self.index.room() {
            self.index = Index::of_distinct(
                2 * self.len(),
                (0..self.len()).map(|number| hash(0, self.get(number))),
            );
        }
        self.len() - 1
    }
}
