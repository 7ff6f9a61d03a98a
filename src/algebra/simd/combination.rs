//! Sums of multiples of rows with an entry a byte, with AVX2: in characteristic 2, and over a prime
//! field. A sum stays in registers for eight rows, and modulo a prime is reduced once for them all.

use std::{arch::x86_64::*, array::from_fn};

use bytemuck::cast;

use crate::algebra::Field;

type Block = [u64; 4];

/// `sum += Σ factors[i] · rows[i]`, where `rows` holds rows as long as `sum`, end to end.
#[target_feature(enable = "avx2")]
pub(super) fn add(field: Field, sum: &mut [u64], factors: &[u64], rows: &[u64]) {
    let width = sum.len();
    let (blocks, rest) = sum.as_chunks_mut::<4>();
    for (index, &word) in factors.iter().enumerate().filter(|&(_, &word)| word != 0 && width >= 4) {
        let rows = &rows[8 * index * width..];
        // A row whose factor is zero may not exist, so the first stands in for it.
        let row = |i: usize| rows.get(i * width..(i + 1) * width).unwrap_or(&rows[..width]).as_chunks().0;
        let (eight, first) = (word.to_le_bytes(), word.trailing_zeros() as usize / 8);
        match u64::from(eight[first]) << (8 * first) == word {
            true => add_to_blocks(field, blocks, [eight[first], 0], [row(first); 2]),
            false => add_to_blocks(field, blocks, eight, from_fn(row)),
        }
    }
    for (column, sum) in (4 * blocks.len()..).zip(rest) {
        *sum = match field.characteristic() {
            2 => column_in_characteristic_2(field, *sum, factors, &rows[column.min(rows.len())..], width),
            p => column_modulo(p, *sum, factors, &rows[column.min(rows.len())..], width),
        };
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn add_to_blocks<const R: usize>(field: Field, sums: &mut [Block], factors: [u8; R], rows: [&[Block]; R]) {
    let rows = rows.map(|row| &row[..sums.len()]);
    if field.characteristic() == 2 {
        let maps = factors.map(|factor| field.half_byte_multiples(factor));
        for (index, sum) in sums.iter_mut().enumerate() {
            let mut total = cast(*sum);
            for (map, row) in maps.iter().zip(&rows) {
                total = _mm256_xor_si256(total, mapped(map, cast(row[index])));
            }
            *sum = cast(total);
        }
        return;
    }
    let (zero, p) = (_mm256_setzero_si256(), field.characteristic());
    for (index, sum) in sums.iter_mut().enumerate() {
        let mut totals = widened(_mm256_unpacklo_epi8(cast(*sum), zero), _mm256_unpackhi_epi8(cast(*sum), zero));
        for (&factors, [a, b]) in factors.as_chunks().0.iter().zip(rows.as_chunks().0) {
            let (a, b) = (cast(a[index]), cast(b[index]));
            let pairs = widened(_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b));
            for (total, pairs) in totals.iter_mut().zip(pairs) {
                *total = _mm256_add_epi32(*total, _mm256_madd_epi16(pairs, paired(factors)));
            }
        }
        let [a, b, c, d] = totals;
        let low = _mm256_packus_epi32(reduced(a, p), reduced(b, p));
        *sum = cast(_mm256_packus_epi16(low, _mm256_packus_epi32(reduced(c, p), reduced(d, p))));
    }
}

/// `sum[i] ^= factor · row[i]` in characteristic 2, 32 bytes a step. Returns the bytes left over.
#[target_feature(enable = "avx2")]
pub(super) fn xor_multiple<'s, 'r>(sum: &'s mut [u8], map: &[[u8; 16]; 2], row: &'r [u8]) -> (&'s mut [u8], &'r [u8]) {
    let ((sum_blocks, sum_rest), (row_blocks, row_rest)) = (sum.as_chunks_mut::<32>(), row.as_chunks::<32>());
    for (sum, &bytes) in sum_blocks.iter_mut().zip(row_blocks) {
        *sum = cast(_mm256_xor_si256(cast(*sum), mapped(map, cast(bytes))));
    }
    (sum_rest, row_rest)
}

/// One word of the sum. The low halves of its bytes are mapped in one lane, and the high in the other.
#[inline]
#[target_feature(enable = "avx2")]
fn column_in_characteristic_2(field: Field, sum: u64, factors: &[u64], rows: &[u64], width: usize) -> u64 {
    let mut total = _mm256_setzero_si256();
    for (index, &word) in factors.iter().enumerate().filter(|&(_, &word)| word != 0) {
        for (factor, row) in word.to_le_bytes().into_iter().zip(eight_rows(rows, index, width)) {
            let halves = _mm256_srlv_epi64(_mm256_set1_epi64x(row as i64), cast([0u64, 0, 4, 4]));
            let halves = _mm256_and_si256(halves, _mm256_set1_epi8(0x0f));
            total = _mm256_xor_si256(total, _mm256_shuffle_epi8(cast(*field.half_byte_multiples(factor)), halves));
        }
    }
    let [low, _, high, _]: Block = cast(total);
    sum ^ low ^ high
}

/// One word of the sum, with an entry in each 32 bits.
#[inline]
#[target_feature(enable = "avx2")]
fn column_modulo(p: u32, sum: u64, factors: &[u64], rows: &[u64], width: usize) -> u64 {
    let mut total = _mm256_cvtepu8_epi32(cast([sum, 0]));
    for (index, &word) in factors.iter().enumerate() {
        if word != 0 {
            let (factors, rows) = (word.to_le_bytes(), eight_rows(rows, index, width));
            for (&factors, &[a, b]) in factors.as_chunks().0.iter().zip(rows.as_chunks().0) {
                let pairs = _mm256_cvtepu8_epi16(_mm_unpacklo_epi8(cast([a, 0]), cast([b, 0])));
                total = _mm256_add_epi32(total, _mm256_madd_epi16(pairs, paired(factors)));
            }
        }
        // 256 products stay below 2^24.
        if index % 32 == 31 {
            total = reduced(total, p);
        }
    }
    let halves = _mm256_packus_epi32(reduced(total, p), total);
    let [low, _, _, _, high, ..]: [u32; 8] = cast(_mm256_packus_epi16(halves, halves));
    u64::from(low) | u64::from(high) << 32
}

/// The first word of each row that word `index` of the factors is for, or 0 past the last row.
#[inline]
fn eight_rows(rows: &[u64], index: usize, width: usize) -> [u64; 8] {
    match rows[8 * index * width..].first_chunk() {
        Some(&adjacent) if width == 1 => adjacent,
        _ => from_fn(|i| rows.get((8 * index + i) * width).copied().unwrap_or(0)),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn mapped(&[low, high]: &[[u8; 16]; 2], bytes: __m256i) -> __m256i {
    let half = |map: [u8; 16], bytes| {
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(map)), _mm256_and_si256(bytes, _mm256_set1_epi8(0x0f)))
    };
    _mm256_xor_si256(half(low, bytes), half(high, _mm256_srli_epi16::<4>(bytes)))
}

/// Each byte in 16 bits, in the order that packing undoes.
#[inline]
#[target_feature(enable = "avx2")]
fn widened(low: __m256i, high: __m256i) -> [__m256i; 4] {
    let zero = _mm256_setzero_si256();
    [_mm256_unpacklo_epi8(low, zero), _mm256_unpackhi_epi8(low, zero), _mm256_unpacklo_epi8(high, zero), _mm256_unpackhi_epi8(high, zero)]
}

/// The two factors, as 16 bits each, in every 32.
#[inline]
#[target_feature(enable = "avx2")]
fn paired([first, second]: [u8; 2]) -> __m256i {
    _mm256_set1_epi32(i32::from(first) | i32::from(second) << 16)
}

/// Numbers below 2^24, which floats hold exactly, modulo p.
#[inline]
#[target_feature(enable = "avx2")]
fn reduced(totals: __m256i, p: u32) -> __m256i {
    let modulus = _mm256_set1_epi32(p as i32);
    let nearest = _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(totals), _mm256_set1_ps(1.0 / p as f32)));
    let signed = _mm256_sub_epi32(totals, _mm256_mullo_epi32(nearest, modulus));
    _mm256_min_epu32(signed, _mm256_add_epi32(signed, modulus))
}
