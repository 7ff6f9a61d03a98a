//! Sixteen blocks of ChaCha20 side by side, with AVX-512. It serves the estimator, and no key.

use std::{arch::x86_64::*, array::from_fn};

use bytemuck::cast;

use super::CHACHA_BYTES;

/// The key stream from block `first` on, which is a multiple of 16.
#[target_feature(enable = "avx512f")]
pub(super) fn blocks(key: &[u8; 32], nonce: u64, first: u64, out: &mut [u8; CHACHA_BYTES]) {
    let words: [u32; 16] = cast([
        *b"expand 32-byte k",
        cast::<_, [[u8; 16]; 2]>(*key)[0],
        cast::<_, [[u8; 16]; 2]>(*key)[1],
        cast([first, nonce]),
    ]);
    // Vector i holds word i of every block.
    let mut start = [_mm512_setzero_si512(); 16];
    for i in 0..16 {
        start[i] = _mm512_set1_epi32(words[i] as i32);
    }
    start[12] = _mm512_add_epi32(start[12], cast::<[u32; 16], _>(from_fn(|block| block as u32)));

    let mut x = start;
    macro_rules! mix {
        ($sum:literal, $term:literal, $rotated:literal, $places:literal) => {
            x[$sum] = _mm512_add_epi32(x[$sum], x[$term]);
            x[$rotated] = _mm512_rol_epi32::<$places>(_mm512_xor_si512(x[$rotated], x[$sum]));
        };
    }
    macro_rules! round {
        ($(($a:literal, $b:literal, $c:literal, $d:literal)),*) => {
            $(mix!($a, $b, $d, 16);)* $(mix!($c, $d, $b, 12);)* $(mix!($a, $b, $d, 8);)* $(mix!($c, $d, $b, 7);)*
        };
    }
    for _ in 0..10 {
        round!((0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15));
        round!((0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14));
    }
    for i in 0..16 {
        x[i] = _mm512_add_epi32(x[i], start[i]);
    }

    // Four perfect shuffles transpose the 16×16 words.
    let [low, high] =
        [0, 8].map(|half| cast::<[u32; 16], _>(from_fn(|i| (half + i / 2 + 16 * (i % 2)) as u32)));
    for _ in 0..4 {
        let before = x;
        for i in 0..8 {
            x[2 * i] = _mm512_permutex2var_epi32(before[i], low, before[i + 8]);
            x[2 * i + 1] = _mm512_permutex2var_epi32(before[i], high, before[i + 8]);
        }
    }
    *out = cast(x);
}
