//! The rank of a diagnostic matrix over GF(2), eight rows at a time, with AVX-512 and GFNI.
//!
//! A *panel* is eight rows with a byte for each column: row r is bit r. Any combination of a
//! panel's rows is then one affine map on its bytes, which takes one instruction for 64 columns.

use std::{arch::x86_64::*, array::from_fn};

use bytemuck::cast;

use crate::{algebra::Matrix, wiped::Wiped};

/// 64 columns of a panel.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Strip([u64; 8]);

/// The pivots that one kept panel has in one strip.
#[derive(Clone, Copy, Default)]
struct Pivots {
    panel: usize,
    strip: usize,
    /// Byte 7 − r holds the column of row r's pivot. The next field is the mask of the rows that
    /// have a pivot here, repeated in each byte.
    columns: u64,
    rows: u64,
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
pub(super) fn diagnostic_rank(a: &Matrix, c: &Matrix) -> usize {
    let (n, width) = (a.rows(), a.stride);
    let (a, c) = (panels_of(a), panels_of(c));
    let (mut kept, mut pivots) =
        (Wiped::<Strip>::with_capacity(a.len() + c.len()), Wiped::<Pivots>::with_capacity(n / 4));
    let (mut panel, mut factors, mut rank) =
        (Wiped::zeroed(width), Wiped::<Strip>::zeroed(width), 0);
    // As in the general code: the rows of C, and then each kept row times A.
    for start in (0usize..).step_by(width) {
        match start.checked_sub(c.len()) {
            None => panel.copy_from_slice(&c[start..][..width]),
            Some(parent) if parent < kept.len() && rank < n => {
                multiply(&mut panel, &kept[parent..][..width], &a, &mut factors)
            }
            Some(_) => break,
        }
        for &Pivots { panel: start, strip, columns, rows } in pivots.iter() {
            let in_pivot_columns = _mm512_maskz_permutexvar_epi8(
                rows,
                _mm512_set1_epi64(columns as i64),
                cast(panel[strip].0),
            );
            add_mapped(&mut panel[strip..], as_map(in_pivot_columns), &kept[start + strip..]);
        }
        let found = reduce(&mut panel, kept.len(), &mut pivots);
        if found > 0 {
            kept.extend(&panel);
            rank += found;
        }
    }
    rank
}

/// `product = panel · A`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
fn multiply(product: &mut [Strip], panel: &[Strip], a: &[Strip], factors: &mut [Strip]) {
    let (width, reversed) = (panel.len(), cast::<[u8; 64], _>(from_fn(|i| i as u8 ^ 7)));
    for (factors, strip) in factors.iter_mut().zip(panel) {
        factors.0 = cast(as_map(_mm512_permutexvar_epi8(reversed, cast(strip.0))));
    }
    for (index, strip) in product.iter_mut().enumerate() {
        let mut sum = _mm512_setzero_si512();
        for (block, rows) in a.chunks_exact(width).enumerate() {
            let map = _mm512_set1_epi64(factors[block / 8].0[block % 8] as i64);
            sum =
                _mm512_xor_si512(sum, _mm512_gf2p8affine_epi64_epi8::<0>(cast(rows[index].0), map));
        }
        strip.0 = cast(sum);
    }
}

/// Brings a panel to reduced echelon form, lists its pivots, and counts them.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn reduce(panel: &mut [Strip], start: usize, pivots: &mut Wiped<Pivots>) -> usize {
    let mut unused = u8::MAX;
    for strip in 0..panel.len() {
        let mut found = Pivots { panel: start, strip, columns: 0, rows: 0 };
        while let columns @ 1.. =
            _mm512_test_epi8_mask(cast(panel[strip].0), _mm512_set1_epi8(unused as i8))
        {
            let column = columns.trailing_zeros() as usize;
            let entries = (panel[strip].0[column / 8] >> (column % 8 * 8)) as u8;
            let row = (entries & unused).trailing_zeros();
            let (pivot_row, others) =
                (_mm512_set1_epi8(1 << row), _mm512_set1_epi8((entries ^ 1 << row) as i8));
            for later in &mut panel[strip..] {
                let added =
                    _mm512_maskz_mov_epi8(_mm512_test_epi8_mask(cast(later.0), pivot_row), others);
                later.0 = cast(_mm512_xor_si512(cast(later.0), added));
            }
            found.columns |= (column as u64) << (56 - 8 * row);
            found.rows |= 0x8080_8080_8080_8080 >> row;
            unused ^= 1 << row;
        }
        if found.rows != 0 {
            pivots.push(found);
        }
    }
    unused.count_zeros() as usize
}

#[inline]
#[target_feature(enable = "avx512f,gfni")]
fn add_mapped(sum: &mut [Strip], map: __m512i, panel: &[Strip]) {
    for (sum, strip) in sum.iter_mut().zip(panel) {
        sum.0 = cast(_mm512_xor_si512(
            cast(sum.0),
            _mm512_gf2p8affine_epi64_epi8::<0>(cast(strip.0), map),
        ));
    }
}

/// Converts each 8×8 matrix in the vector to the form that GFNI's affine instruction takes. A
/// matrix is given as eight bytes that hold its columns, the last column first.
#[inline]
#[target_feature(enable = "avx512f,gfni")]
fn as_map(columns: __m512i) -> __m512i {
    _mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(0x0102_0408_1020_4080), columns)
}

/// The panels of a matrix, end to end. The last is filled with zero rows.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
fn panels_of(matrix: &Matrix) -> Wiped<Strip> {
    let width = matrix.stride;
    let mut panels = Wiped::<Strip>::zeroed(matrix.rows().div_ceil(8) * width);
    for (panel, rows) in panels.chunks_exact_mut(width).zip(matrix.words.chunks(8 * width)) {
        for (r, row) in rows.chunks_exact(width).enumerate() {
            panel.iter_mut().zip(row).for_each(|(strip, &word)| strip.0[r] = word);
        }
    }
    // Gather each 8×8 square in eight bytes, last row first, and transpose it.
    let squares = cast::<[u8; 64], _>(from_fn(|i| (8 * (7 - i % 8) + i / 8) as u8));
    let unit = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    for strip in panels.iter_mut() {
        strip.0 = cast(_mm512_gf2p8affine_epi64_epi8::<0>(
            unit,
            _mm512_permutexvar_epi8(squares, cast(strip.0)),
        ));
    }
    panels
}
