//! Multiplication by a constant in characteristic 2, with AVX2.

use std::arch::x86_64::*;

use bytemuck::cast;

/// Maps 32 bytes a step, half a byte a shuffle, and returns the bytes left over.
#[target_feature(enable = "avx2")]
pub(super) fn xor_mapped<'s, 'r>(
    sum: &'s mut [u8],
    map: &[u8; 256],
    row: &'r [u8],
) -> (&'s mut [u8], &'r [u8]) {
    let low_map: [u8; 16] = std::array::from_fn(|i| map[i]);
    let high_map: [u8; 16] = std::array::from_fn(|i| map[i << 4]);
    let low_map = _mm256_broadcastsi128_si256(cast(low_map));
    let high_map = _mm256_broadcastsi128_si256(cast(high_map));
    let half = _mm256_set1_epi8(0x0f);
    let (sum_blocks, sum_rest) = sum.as_chunks_mut::<32>();
    let (row_blocks, row_rest) = row.as_chunks::<32>();
    for (sum, &bytes) in sum_blocks.iter_mut().zip(row_blocks) {
        let bytes: __m256i = cast(bytes);
        let low = _mm256_shuffle_epi8(low_map, _mm256_and_si256(bytes, half));
        let high =
            _mm256_shuffle_epi8(high_map, _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), half));
        *sum = cast(_mm256_xor_si256(cast(*sum), _mm256_xor_si256(low, high)));
    }
    (sum_rest, row_rest)
}
