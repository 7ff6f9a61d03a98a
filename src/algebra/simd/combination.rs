//! Sums of multiples of rows with an entry a byte, with AVX2: in characteristic 2, and over a prime
//! field. A sum stays in registers for eight rows, and modulo a prime is reduced once for them all.

use std::{arch::x86_64::*, array::from_fn};

use bytemuck::cast;

use crate::algebra::Field;

type Block = [u64; 4];

/// `sum += Σ factors[i] · rows[i]`, where `rows` holds rows as long as `sum`, end to end. This is
/// for fewer than four words.
#[target_feature(enable = "avx2")]
pub(super) fn add_short(field: Field, sum: &mut [u64], factors: &[u64], rows: &[u64]) {
    let width = sum.len();
    // The kernels take adjacent words. Any others are gathered, eight rows at a time.
    let adjacent = if width == 1 { rows.as_chunks().0 } else { &[] };
    for (column, sum) in sum.iter_mut().enumerate() {
        *sum = add_to_word(field, *sum, factors, adjacent);
        for (index, &word) in
            factors.iter().enumerate().skip(adjacent.len()).filter(|&(_, &word)| word != 0)
        {
            let gathered =
                from_fn(|i| rows.get((8 * index + i) * width + column).copied().unwrap_or(0));
            *sum = add_to_word(field, *sum, &[word], &[gathered]);
        }
    }
}

/// The same for four words or more.
#[target_feature(enable = "avx2")]
pub(super) fn add_long(field: Field, sum: &mut [u64], factors: &[u64], rows: &[u64]) {
    let (width, is_odd) = (sum.len(), field.characteristic() != 2);
    for (index, &word) in factors.iter().enumerate().filter(|&(_, &word)| word != 0) {
        // Only the rows up to the last factor that is not zero need exist.
        let (first, last) = (word.trailing_zeros() as usize / 8, word.ilog2() as usize / 8);
        let rows = &rows[8 * index * width..][..(last + 1) * width];
        match (is_odd, first == last) {
            (true, true) => {
                add_rows::<2, true>(field, sum, word >> (8 * first), &rows[first * width..])
            }
            (true, false) => add_rows::<8, true>(field, sum, word, rows),
            (false, true) => {
                add_rows::<1, false>(field, sum, word >> (8 * first), &rows[first * width..])
            }
            (false, false) => add_rows::<8, false>(field, sum, word, rows),
        }
    }
}

/// Byte i of `factors` is for row i, and is zero past the last.
#[inline(never)]
#[target_feature(enable = "avx2")]
fn add_rows<const R: usize, const ODD: bool>(
    field: Field,
    sum: &mut [u64],
    factors: u64,
    rows: &[u64],
) {
    let (width, pairs, zero) = (sum.len(), paired(factors), _mm256_setzero_si256());
    let (mut each, mut maps) = ([&rows[..width]; R], [field.half_byte_multiples(0); R]);
    for i in 0..R {
        each[i] = &rows[(i * width).min(rows.len() - width)..][..width];
        maps[i] = field.half_byte_multiples((factors >> (8 * i)) as u8);
    }
    let load = |row: &[u64], start: usize| cast::<Block, __m256i>(row[start..].as_chunks().0[0]);
    // The last block may overlap the one before, so its old value is read first.
    let (last, modulus) = (width - 4, Modulus::of(field));
    let old_last = load(sum, last);
    for start in (0..width).step_by(4).map(|start| start.min(last)) {
        let old = if start < last { load(sum, start) } else { old_last };
        let new = if ODD {
            let mut totals = [zero; 4];
            for i in 0..R / 2 {
                let (a, b) = (load(each[2 * i], start), load(each[2 * i + 1], start));
                let entries = widened(_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b));
                for j in 0..4 {
                    totals[j] =
                        _mm256_add_epi32(totals[j], _mm256_madd_epi16(entries[j], pairs[i]));
                }
            }
            let low = modulus.reduce(totals[0], totals[1], _mm256_unpacklo_epi8(old, zero));
            _mm256_packus_epi16(
                low,
                modulus.reduce(totals[2], totals[3], _mm256_unpackhi_epi8(old, zero)),
            )
        } else {
            let mut total = zero;
            for i in 0..R {
                total = _mm256_xor_si256(total, mapped(maps[i], load(each[i], start)));
            }
            _mm256_xor_si256(total, old)
        };
        sum[start..].as_chunks_mut().0[0] = cast::<_, Block>(new);
    }
}

/// `sum[i] ^= factor · row[i]` in characteristic 2, 32 bytes a step. Returns the bytes left over.
#[target_feature(enable = "avx2")]
pub(super) fn xor_multiple<'s, 'r>(
    sum: &'s mut [u8],
    map: &[[u8; 16]; 2],
    row: &'r [u8],
) -> (&'s mut [u8], &'r [u8]) {
    let ((sum_blocks, sum_rest), (row_blocks, row_rest)) =
        (sum.as_chunks_mut::<32>(), row.as_chunks::<32>());
    for (sum, &bytes) in sum_blocks.iter_mut().zip(row_blocks) {
        *sum = cast(_mm256_xor_si256(cast(*sum), mapped(map, cast(bytes))));
    }
    (sum_rest, row_rest)
}

/// [`add_short`] for rows of one word, in eights.
#[inline]
#[target_feature(enable = "avx2")]
fn add_to_word(field: Field, sum: u64, factors: &[u64], rows: &[[u64; 8]]) -> u64 {
    match field.characteristic() {
        2 => sum ^ word_in_characteristic_2(field, factors, rows),
        _ => word_modulo(Modulus::of(field), sum, factors, rows),
    }
}

/// The low halves of a word's bytes are mapped in one lane, and the high halves in the other.
#[inline]
#[target_feature(enable = "avx2")]
fn word_in_characteristic_2(field: Field, factors: &[u64], rows: &[[u64; 8]]) -> u64 {
    // A lane has two rows, and a shuffle maps both by one factor. So each total is right for one.
    let mut totals = [_mm256_setzero_si256(); 2];
    for (factors, &rows) in bytemuck::cast_slice::<_, [u8; 8]>(factors).iter().zip(rows) {
        for (factors, rows) in factors.as_chunks::<2>().0.iter().zip(cast::<_, [__m128i; 4]>(rows))
        {
            let halves =
                _mm256_srlv_epi64(_mm256_broadcastsi128_si256(rows), cast([0u64, 0, 4, 4]));
            let halves = _mm256_and_si256(halves, _mm256_set1_epi8(0x0f));
            for (total, &factor) in totals.iter_mut().zip(factors) {
                *total = _mm256_xor_si256(
                    *total,
                    _mm256_shuffle_epi8(cast(*field.half_byte_multiples(factor)), halves),
                );
            }
        }
    }
    let [first, second]: [Block; 2] = cast(totals);
    first[0] ^ first[2] ^ second[1] ^ second[3]
}

/// Each lane takes two rows at a time. One total is for their first four entries, and one for the rest.
#[inline]
#[target_feature(enable = "avx2")]
fn word_modulo(modulus: Modulus, mut sum: u64, factors: &[u64], rows: &[[u64; 8]]) -> u64 {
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
        sum = cast::<_, Block>(_mm256_packus_epi16(new, new))[0];
    }
    sum
}

#[inline]
#[target_feature(enable = "avx2")]
fn mapped(&[low, high]: &[[u8; 16]; 2], bytes: __m256i) -> __m256i {
    let half = |map: [u8; 16], bytes| {
        _mm256_shuffle_epi8(
            _mm256_broadcastsi128_si256(cast(map)),
            _mm256_and_si256(bytes, _mm256_set1_epi8(0x0f)),
        )
    };
    _mm256_xor_si256(half(low, bytes), half(high, _mm256_srli_epi16::<4>(bytes)))
}

/// Each byte in 16 bits, in the order that packing undoes.
#[inline]
#[target_feature(enable = "avx2")]
fn widened(low: __m256i, high: __m256i) -> [__m256i; 4] {
    let zero = _mm256_setzero_si256();
    [
        _mm256_unpacklo_epi8(low, zero),
        _mm256_unpackhi_epi8(low, zero),
        _mm256_unpacklo_epi8(high, zero),
        _mm256_unpackhi_epi8(high, zero),
    ]
}

/// For each two bytes of `factors`: the two, as 16 bits each, in every 32.
#[inline]
#[target_feature(enable = "avx2")]
fn paired(factors: u64) -> [__m256i; 4] {
    let all = _mm256_cvtepu8_epi16(cast([factors; 2]));
    [
        _mm256_shuffle_epi32::<0x00>(all),
        _mm256_shuffle_epi32::<0x55>(all),
        _mm256_shuffle_epi32::<0xaa>(all),
        _mm256_shuffle_epi32::<0xff>(all),
    ]
}

/// Barrett's reduction modulo an odd prime, in 16 bits.
#[derive(Clone, Copy)]
struct Modulus {
    p: u32,
    /// The low bits of a total that its quotient can do without.
    dropped: u32,
    /// `2^(16 + dropped) / p`.
    reciprocal: u32,
}

impl Modulus {
    #[inline]
    fn of(field: Field) -> Self {
        let p = field.characteristic();
        let dropped = if p > 8 { 3 } else { 0 };
        Self { p, dropped, reciprocal: (1 << 16 << dropped) / p }
    }

    /// The totals plus `old`, modulo p, packed in 16 bits each. No total may reach `2^(16 + dropped)`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduce(self, low: __m256i, high: __m256i, old: __m256i) -> __m256i {
        let (each, dropped) =
            (|value: u32| _mm256_set1_epi16(value as i16), _mm256_set1_epi32(self.dropped as i32));
        let leading =
            _mm256_packus_epi32(_mm256_srlv_epi32(low, dropped), _mm256_srlv_epi32(high, dropped));
        let mask = _mm256_set1_epi32(0xffff);
        let trailing =
            _mm256_packus_epi32(_mm256_and_si256(low, mask), _mm256_and_si256(high, mask));
        // The quotient is at most 2 too small, so this leaves less than 4p.
        let multiple =
            _mm256_mullo_epi16(_mm256_mulhi_epu16(leading, each(self.reciprocal)), each(self.p));
        let rest = _mm256_sub_epi16(_mm256_add_epi16(trailing, old), multiple);
        let less = |rest, bound: u32| _mm256_min_epu16(rest, _mm256_sub_epi16(rest, each(bound)));
        less(less(rest, 2 * self.p), self.p)
    }

    /// A total below 2^24, as one below 2^17 with the same remainder.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn folded(self, total: __m256i) -> __m256i {
        let wrapped = (1 << 16) - (self.reciprocal >> self.dropped) * self.p;
        let high =
            _mm256_mullo_epi16(_mm256_srli_epi32::<16>(total), _mm256_set1_epi32(wrapped as i32));
        _mm256_add_epi32(_mm256_and_si256(total, _mm256_set1_epi32(0xffff)), high)
    }
}
