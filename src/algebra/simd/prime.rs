//! Multiples of rows modulo an odd prime, by integer multiplication and Barrett's reduction.

use std::arch::x86_64::*;

use bytemuck::cast;

use crate::algebra::lookups::{Lookups, Modulus};

/// `sum + Σ factors[i] · row(i)`, for 32 entries. R is 1 or 8.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add<const R: usize>(
    lookups: &Lookups,
    sum: __m256i,
    factors: [u8; R],
    row: impl Fn(usize) -> __m256i,
) -> __m256i {
    let ([low_sum, high_sum], modulus) = (widened(sum), lookups.modulus);
    if R == 1 {
        // This is a remainder without a division. With the fraction `factor / p` held in 16 bits,
        // the low 16 bits of its product with an entry are the fractional part of
        // `entry · factor / p`. That part times p is the remainder. The fraction's rounding error
        // times an entry is below 1/p, since p² is below 2^16, so the result is exact.
        let ([low, high], p) = (widened(row(0)), each(modulus.p));
        let fraction = each(lookups.fractions[usize::from(factors[0])].into());
        let plus_product = |old, entries| {
            let total =
                _mm256_add_epi16(old, high_product(_mm256_mullo_epi16(entries, fraction), p));
            _mm256_min_epu16(total, _mm256_sub_epi16(total, p))
        };
        return _mm256_packus_epi16(plus_product(low_sum, low), plus_product(high_sum, high));
    }
    // One instruction multiplies the entries of two rows by their factors, and adds them in 32 bits.
    let word = i64::from_le_bytes(factors[..].try_into().expect("there are eight"));
    let all = _mm256_cvtepu8_epi16(_mm_set1_epi64x(word));
    let pairs = [
        _mm256_shuffle_epi32::<0x00>(all),
        _mm256_shuffle_epi32::<0x55>(all),
        _mm256_shuffle_epi32::<0xaa>(all),
        _mm256_shuffle_epi32::<0xff>(all),
    ];
    let mut totals = [_mm256_setzero_si256(); 4];
    for (i, pair) in pairs.into_iter().enumerate() {
        let (a, b) = (row(2 * i), row(2 * i + 1));
        let entries = [widened(_mm256_unpacklo_epi8(a, b)), widened(_mm256_unpackhi_epi8(a, b))];
        for j in 0..4 {
            totals[j] = _mm256_add_epi32(totals[j], _mm256_madd_epi16(entries[j / 2][j % 2], pair));
        }
    }
    _mm256_packus_epi16(
        modulus.reduce(totals[0], totals[1], low_sum),
        modulus.reduce(totals[2], totals[3], high_sum),
    )
}

/// `sum + Σ factors[i] · rows[i]` for rows of one word, in eights. Each half of the vector takes two
/// rows at a time. One total is for their first four entries, and one for the rest.
#[target_feature(enable = "avx2")]
pub(super) fn add_words(modulus: Modulus, mut sum: u64, factors: &[u64], rows: &[[u64; 8]]) -> u64 {
    // 256 products stay below 2^24.
    const WORDS: usize = 32;
    // Each shuffle pairs bytes, in 16 bits each.
    let shuffle = |bytes, order: [[u16; 8]; 2]| {
        _mm256_shuffle_epi8(bytes, _mm256_or_si256(cast(order), _mm256_set1_epi16(i16::MIN)))
    };
    let zero = _mm256_setzero_si256();
    for (factors, rows) in factors.chunks(WORDS).zip(rows.chunks(WORDS)) {
        let (mut first, mut rest) = (zero, zero);
        for (&word, &rows) in factors.iter().zip(rows) {
            let rows: [__m256i; 2] = cast(rows);
            for (rows, i) in [(rows[0], 0), (rows[1], 4)] {
                let pairs = shuffle(
                    _mm256_set1_epi64x(word as i64),
                    cast([[[i, i + 1]; 4], [[i + 2, i + 3u16]; 4]]),
                );
                first = _mm256_add_epi32(
                    first,
                    _mm256_madd_epi16(shuffle(rows, [[0, 8, 1, 9, 2, 10, 3, 11]; 2]), pairs),
                );
                rest = _mm256_add_epi32(
                    rest,
                    _mm256_madd_epi16(shuffle(rows, [[4, 12, 5, 13, 6, 14, 7, 15]; 2]), pairs),
                );
            }
        }
        let both_lanes = |total| {
            modulus.folded(_mm256_add_epi32(total, _mm256_permute4x64_epi64::<0x4e>(total)))
        };
        let old = _mm256_unpacklo_epi8(_mm256_set1_epi64x(sum as i64), zero);
        let new = modulus.reduce(both_lanes(first), both_lanes(rest), old);
        sum = cast::<_, [u64; 4]>(_mm256_packus_epi16(new, new))[0];
    }
    sum
}

/// Widens each byte to 16 bits. The order of the results is the one that the packing instruction
/// expects.
#[inline]
#[target_feature(enable = "avx2")]
fn widened(bytes: __m256i) -> [__m256i; 2] {
    let zero = _mm256_setzero_si256();
    [_mm256_unpacklo_epi8(bytes, zero), _mm256_unpackhi_epi8(bytes, zero)]
}

/// The high 16 bits of each product. Where a factor is the same all through a loop, LLVM widens it
/// outside the loop, and then takes seven instructions for this in place of one.
#[inline]
#[target_feature(enable = "avx2")]
fn high_product(a: __m256i, constant: __m256i) -> __m256i {
    _mm256_mulhi_epu16(a, std::hint::black_box(constant))
}

/// `value` in every 16 bits.
#[inline]
#[target_feature(enable = "avx2")]
fn each(value: u32) -> __m256i {
    _mm256_set1_epi16(value as i16)
}

impl Modulus {
    /// The totals plus `old`, modulo p, packed in 16 bits each. No total may reach `2^(16 + dropped)`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduce(self, low: __m256i, high: __m256i, old: __m256i) -> __m256i {
        let (dropped, mask) = (_mm256_set1_epi32(self.dropped as i32), _mm256_set1_epi32(0xffff));
        let leading =
            _mm256_packus_epi32(_mm256_srlv_epi32(low, dropped), _mm256_srlv_epi32(high, dropped));
        let trailing =
            _mm256_packus_epi32(_mm256_and_si256(low, mask), _mm256_and_si256(high, mask));
        // The quotient is at most 2 too small, so this leaves less than 4p.
        let multiple =
            _mm256_mullo_epi16(high_product(leading, each(self.reciprocal)), each(self.p));
        let rest = _mm256_sub_epi16(_mm256_add_epi16(trailing, old), multiple);
        let less = |rest, bound: u32| _mm256_min_epu16(rest, _mm256_sub_epi16(rest, each(bound)));
        less(less(rest, 2 * self.p), self.p)
    }

    /// Reduces each total from below 2^24 to below 2^17, and keeps its remainder modulo p.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn folded(self, total: __m256i) -> __m256i {
        let wrapped = (1 << 16) - (self.reciprocal >> self.dropped) * self.p;
        let high =
            _mm256_mullo_epi16(_mm256_srli_epi32::<16>(total), _mm256_set1_epi32(wrapped as i32));
        _mm256_add_epi32(_mm256_and_si256(total, _mm256_set1_epi32(0xffff)), high)
    }
}
