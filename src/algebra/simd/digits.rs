//! Multiples of rows in an odd characteristic p below 16, by table lookups.
//!
//! An element is a number whose base-p digits add without carries, and multiplying by a constant is
//! linear in those digits. So an element is cut into its low digits and its high digits, and the two
//! products are looked up and added. A product is held in *parts*, a vector for each, in which digits
//! have room to grow. [`Digits`] has the tables. For the element 200 of GF(243):
//!
//! ```text
//! 200 = 21102 in base 3    its low digits 102 are 11, and its high digits 21000 are 189
//! 11 = 13 − 2              13 is 111, so the low digits are 111 plus the signed digits (0, −1, 1)
//! f·200 = f·(189 + 13)     from a table for the nine multiples of 27, by their last four bits
//!       − f·(0, 1, −1)     from a table for the distances 0 to 13, with the sign put on afterwards
//! a product 10212          has the parts 0x01, 0x02 and 0x12: a digit in each half of a byte
//! ```
//!
//! Only GF(125) and GF(243) need the sign. In the other fields the low digits are below 16 as they are.
//! A row adds from 0 to `2(p − 1)` to each digit of a total. That is 4 for a half of a byte, which is
//! therefore reduced after every three rows. For p from 5 on, a part is one digit and has the whole
//! byte, in which nine rows reach at most 9·2·12.

use std::arch::x86_64::*;

use super::shuffle::{halves, look_up, look_up_halves};
use crate::algebra::lookups::Digits;

/// `sum + Σ factors[i] · row(i)`, for 32 entries of `PARTS` parts each. R is 1 or 8.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add<const PARTS: usize, const R: usize>(
    digits: &Digits,
    sum: __m256i,
    factors: [u8; R],
    row: impl Fn(usize) -> __m256i,
) -> __m256i {
    let mut totals = [_mm256_setzero_si256(); PARTS];
    for (i, &factor) in factors[..R.min(3)].iter().enumerate() {
        add_multiple(digits, &mut totals, factor, row(i));
    }
    for first in (3..R).step_by(3) {
        // The third part of GF(243) is a single digit.
        for total in totals.iter_mut().take(if digits.is_paired { 2 } else { 0 }) {
            *total = sum_of_halves(&digits.reduced_pair, *total);
        }
        for (i, &factor) in factors[first..R.min(first + 3)].iter().enumerate() {
            add_multiple(digits, &mut totals, factor, row(first + i));
        }
    }
    // `sum` is added last. It may be the result of the previous call, and the work above need not
    // wait for that.
    add_multiple(digits, &mut totals, 1, sum);
    let mut element = _mm256_setzero_si256();
    for (index, &total) in totals.iter().enumerate().rev() {
        let (tables, excess) = if index < 2 { &digits.to_part } else { &digits.to_digit };
        // No byte's product reaches 256, so none carries into the next.
        let shifted = _mm256_mullo_epi16(element, _mm256_set1_epi16(digits.base.into()));
        element = _mm256_add_epi8(shifted, below(*excess, sum_of_halves(tables, total)));
    }
    element
}

/// `sum + Σ factors[i] · rows[i]` for rows of one word, in eights. The sum stays in a register.
#[target_feature(enable = "avx2")]
pub(super) fn add_words<const PARTS: usize>(
    digits: &Digits,
    sum: u64,
    factors: &[u64],
    rows: &[[u64; 8]],
) -> u64 {
    let mut sum = _mm256_set1_epi64x(sum as i64);
    for (factors, rows) in factors.iter().zip(rows) {
        let row = |i: usize| _mm256_set1_epi64x(rows[i] as i64);
        sum = add::<PARTS, 8>(digits, sum, factors.to_le_bytes(), row);
    }
    _mm256_extract_epi64::<0>(sum) as u64
}

#[inline]
#[target_feature(enable = "avx2")]
fn add_multiple<const PARTS: usize>(
    digits: &Digits,
    totals: &mut [__m256i; PARTS],
    factor: u8,
    row: __m256i,
) {
    let tables = &digits.multiples[usize::from(factor)];
    if PARTS == 1 {
        totals[0] = _mm256_add_epi8(totals[0], look_up(&tables[0][0], row));
        return;
    }
    let below_twice_cut = match PARTS {
        2 => sum_of_halves(&digits.modulo_cut, row),
        _ => _mm256_sub_epi8(row, look_up(&digits.multiple_of_cut, halves(row)[1])),
    };
    let low = below(digits.cut, below_twice_cut);
    let high = halves(_mm256_sub_epi8(row, low))[0];
    let signed = _mm256_sub_epi8(low, _mm256_set1_epi8(digits.centre as i8));
    for (part, total) in totals.iter_mut().enumerate() {
        let of_low = match PARTS {
            2 => look_up(&tables[0][part], low),
            _ => _mm256_sign_epi8(look_up(&tables[0][part], _mm256_abs_epi8(signed)), signed),
        };
        *total = _mm256_add_epi8(*total, _mm256_add_epi8(of_low, look_up(&tables[1][part], high)));
    }
}

/// Subtracts `bound` from each byte that is not below it.
#[inline]
#[target_feature(enable = "avx2")]
fn below(bound: u8, bytes: __m256i) -> __m256i {
    _mm256_min_epu8(bytes, _mm256_sub_epi8(bytes, _mm256_set1_epi8(bound as i8)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sum_of_halves(tables: &[[u8; 16]; 2], bytes: __m256i) -> __m256i {
    let [low, high] = look_up_halves(tables, bytes);
    _mm256_add_epi8(low, high)
}
