//! Multiples of rows in characteristic 2. A byte is the sum of its two halves, so its product with a
//! constant is the XOR of two lookups.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::shuffle::look_up_halves;
use crate::algebra::lookups::Lookups;

/// `sum + Σ factors[i] · row(i)`, for 32 entries.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add<const R: usize>(
    lookups: &Lookups,
    mut sum: __m256i,
    factors: [u8; R],
    row: impl Fn(usize) -> __m256i,
) -> __m256i {
    for (i, &factor) in factors.iter().enumerate() {
        let [low, high] = look_up_halves(&lookups.half_byte_multiples[usize::from(factor)], row(i));
        sum = _mm256_xor_si256(sum, _mm256_xor_si256(low, high));
    }
    sum
}

/// `sum + Σ factors[i] · rows[i]` for rows of one word, in eights. The low halves of a word's bytes are
/// looked up in one half of the vector, and their high halves in the other.
#[target_feature(enable = "avx2")]
pub(super) fn add_words(lookups: &Lookups, sum: u64, factors: &[u64], rows: &[[u64; 8]]) -> u64 {
    // Each half of the vector holds two rows, but a shuffle multiplies both by the same factor. So
    // we keep two totals, and each is correct for only one of the two rows.
    let mut totals = [_mm256_setzero_si256(); 2];
    for (factors, &rows) in bytemuck::cast_slice::<_, [u8; 8]>(factors).iter().zip(rows) {
        for (factors, rows) in factors.as_chunks::<2>().0.iter().zip(cast::<_, [__m128i; 4]>(rows))
        {
            let halves =
                _mm256_srlv_epi64(_mm256_broadcastsi128_si256(rows), cast([0u64, 0, 4, 4]));
            let halves = _mm256_and_si256(halves, _mm256_set1_epi8(0x0f));
            for (total, &factor) in totals.iter_mut().zip(factors) {
                let multiples = cast(lookups.half_byte_multiples[usize::from(factor)]);
                *total = _mm256_xor_si256(*total, _mm256_shuffle_epi8(multiples, halves));
            }
        }
    }
    let [first, second]: [[u64; 4]; 2] = cast(totals);
    sum ^ first[0] ^ first[2] ^ second[1] ^ second[3]
}
