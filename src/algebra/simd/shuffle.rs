//! Tables of 16 bytes, in which AVX2 looks up 32 indices at once.

use std::arch::x86_64::*;

use bytemuck::cast;

/// Looks each byte up in a table. The result is 0 for a byte from 128 on, and otherwise only the low
/// four bits count.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn look_up(table: &[u8; 16], indices: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*table)), indices)
}

/// Looks the low half of each byte up in the first table, and its high half in the second.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn look_up_halves([low, high]: &[[u8; 16]; 2], bytes: __m256i) -> [__m256i; 2] {
    let indices = halves(bytes);
    [look_up(low, indices[0]), look_up(high, indices[1])]
}

/// The low four bits of each byte, and its high four.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn halves(bytes: __m256i) -> [__m256i; 2] {
    let mask = _mm256_set1_epi8(0x0f);
    [_mm256_and_si256(bytes, mask), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), mask)]
}
