//! Sums of multiples of rows that have an entry in each byte, with AVX2.
//!
//! This file walks along the rows, 32 entries at a time. The arithmetic on those is in [`even`] for
//! characteristic 2, in [`prime`] for a prime from 17 on, and in [`digits`] for every other field. A
//! sum stays in registers for eight rows, and is reduced once for them all.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{digits, even, prime};
use crate::algebra::Field;

/// The arithmetic of a field. The values from 1 to 3 are those of [`digits`], by the number of parts.
type FieldKind = usize;
pub(super) const EVEN: FieldKind = 0;
pub(super) const PRIME: FieldKind = 4;

#[inline]
pub(super) fn kind_of(field: Field) -> FieldKind {
    match field.characteristic() {
        2 => EVEN,
        ..16 => field.lookups().digits.parts,
        _ => PRIME,
    }
}

/// Adds multiples of up to eight rows to `sum`. The rows must have at least `PIECE` entries. If
/// `PIECE` is below 32, they may have at most twice that many.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn add_rows<const KIND: FieldKind, const PIECE: usize>(
    field: Field,
    sum: &mut [u8],
    factors: u64,
    rows: &[u8],
    stride: usize,
) {
    let (first, last) = (factors.trailing_zeros() as usize / 8, factors.ilog2() as usize / 8);
    if first == last {
        add::<KIND, PIECE, 1>(
            field,
            sum,
            [(factors >> (8 * first)) as u8],
            [&rows[first * stride..][..sum.len()]],
        )
    } else {
        add_several::<KIND, PIECE>(field, sum, factors, rows, stride)
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn add_to_each<const KIND: FieldKind, const PIECE: usize>(
    field: Field,
    mut sums: &mut [u8],
    mut factors: u64,
    row: &[u8],
) {
    while let Some(sum) = sums.split_off_mut(..row.len()) {
        if factors as u8 != 0 {
            add::<KIND, PIECE, 1>(field, sum, [factors as u8], [row]);
        }
        factors >>= 8;
    }
}

/// The case of more than one row. It is a separate function, so that adding a single row does not
/// pay for its large stack frame.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn add_several<const KIND: FieldKind, const PIECE: usize>(
    field: Field,
    sum: &mut [u8],
    factors: u64,
    rows: &[u8],
    stride: usize,
) {
    // A row past the last has the factor 0, so any row can stand in for it.
    let last = factors.ilog2() as usize / 8 * stride;
    let rows = &rows[..last + sum.len()];
    let row = |i: usize| &rows[last.min(i * stride)..][..sum.len()];
    let rows = [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)];
    add::<KIND, PIECE, 8>(field, sum, factors.to_le_bytes(), rows);
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn add<const KIND: FieldKind, const PIECE: usize, const R: usize>(
    field: Field,
    sum: &mut [u8],
    factors: [u8; R],
    rows: [&[u8]; R],
) {
    // The last block may overlap the one before, so its old value is read first.
    let (lookups, last) = (field.lookups(), if PIECE == 32 { sum.len() - 32 } else { 0 });
    let (old_last, mut start) = (load::<PIECE>(sum, last), 0);
    loop {
        let old = if start < last { load::<PIECE>(sum, start) } else { old_last };
        let blocks = |i: usize| load::<PIECE>(rows[i], start);
        let new = match KIND {
            EVEN => even::add(lookups, old, factors, blocks),
            PRIME => prime::add(lookups, old, factors, blocks),
            _ => digits::add::<KIND, R>(&lookups.digits, old, factors, blocks),
        };
        let (new, len): ([u8; 32], _) = (cast(new), sum.len());
        sum[start..][..PIECE].copy_from_slice(&new[..PIECE]);
        if PIECE < 32 && len > PIECE {
            sum[len - PIECE..].copy_from_slice(&new[16..][..PIECE.min(16)]);
        }
        if start == last {
            return;
        }
        start = last.min(start + 32);
    }
}

/// 32 entries from `start` on. A shorter row has its first `PIECE` entries in the low half, and its
/// last `PIECE` in the high half.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn load<const PIECE: usize>(row: &[u8], start: usize) -> __m256i {
    let half = |piece: &[u8]| match PIECE {
        8 => _mm_cvtsi64_si128(cast(piece.as_chunks::<8>().0[0])),
        _ => cast(piece.as_chunks::<16>().0[0]),
    };
    match PIECE {
        32 => cast(row[start..].as_chunks::<32>().0[0]),
        _ => _mm256_set_m128i(half(&row[row.len() - PIECE..]), half(row)),
    }
}
