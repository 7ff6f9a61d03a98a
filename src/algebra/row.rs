//! Rows of field elements, packed into words.
//!
//! ```text
//! GF(2)    word 0: entry 63 … entry 1, entry 0     one bit an entry
//! GF(q)    word 0: entry 7  … entry 1, entry 0     one byte an entry
//!                  high bits          low bits
//! ```
//!
//! Every bit past a row's last entry is zero, so rows compare and add as whole words. A row does
//! not know its field, so its operations are methods of [`Field`].

use std::ops::Range;

use super::Field;
use crate::wiped::Wiped;

pub(super) type Word = u64;
/// A borrowed row.
pub(crate) type Row = [Word];
/// An owned row.
pub(crate) type Vector = Wiped<Word>;

impl Field {
    /// log2 of the bits that an entry takes.
    #[inline]
    pub(super) fn entry_shift(self) -> usize {
        if self.is_binary() { 0 } else { 3 }
    }

    #[inline]
    pub(super) fn entry_mask(self) -> Word {
        if self.is_binary() { 1 } else { 0xff }
    }

    /// The words that a row of `len` entries takes.
    #[inline]
    pub(crate) fn words(self, len: usize) -> usize {
        (len << self.entry_shift()).div_ceil(64)
    }

    #[inline]
    pub(crate) fn zero_vector(self, len: usize) -> Vector {
        Vector::zeroed(self.words(len))
    }

    pub(crate) fn vector(self, entries: &[u8]) -> Vector {
        let mut vector = self.zero_vector(entries.len());
        self.pack(entries, &mut vector);
        vector
    }

    #[inline]
    pub(crate) fn get(self, row: &Row, index: usize) -> u8 {
        let bit = index << self.entry_shift();
        (row[bit / 64] >> (bit % 64) & self.entry_mask()) as u8
    }

    #[inline]
    pub(crate) fn set(self, row: &mut Row, index: usize, entry: u8) {
        let bit = index << self.entry_shift();
        let word = &mut row[bit / 64];
        *word = *word & !(self.entry_mask() << (bit % 64)) | Word::from(entry) << (bit % 64);
    }

    #[inline]
    pub(crate) fn first_nonzero(self, row: &Row) -> Option<usize> {
        let word = row.iter().position(|&word| word != 0)?;
        Some((word * 64 + row[word].trailing_zeros() as usize) >> self.entry_shift())
    }

    #[inline]
    pub(crate) fn last_nonzero(self, row: &Row) -> Option<usize> {
        let word = row.iter().rposition(|&word| word != 0)?;
        Some((word * 64 + row[word].ilog2() as usize) >> self.entry_shift())
    }

    /// Overwrites the start of `row` with `entries`.
    #[inline(always)]
    pub(crate) fn pack(self, entries: &[u8], row: &mut Row) {
        // The product gathers the low bit of each byte in the top byte.
        let bits = |eight: Word| eight.wrapping_mul(0x0102_0408_1020_4080) >> 56;
        if let Ok(eight) = entries.try_into().map(Word::from_le_bytes) {
            // Symbols of eight entries are the commonest, and setting up a loop would take longer
            // than packing one.
            row[0] = if self.is_binary() { bits(eight) } else { eight };
            return;
        }
        let (whole, rest) = entries.as_chunks();
        let last = rest.iter().rev().fold(0, |word, &entry| word << 8 | Word::from(entry));
        if self.is_binary() {
            for (word, eights) in row.iter_mut().zip(whole.chunks(8)) {
                *word = eights
                    .iter()
                    .rev()
                    .fold(0, |word, &eight| word << 8 | bits(Word::from_le_bytes(eight)));
            }
            if !rest.is_empty() {
                let (word, shift) = (&mut row[whole.len() / 8], whole.len() % 8 * 8);
                *word = *word & ((1 << shift) - 1) | bits(last) << shift;
            }
        } else {
            row.iter_mut().zip(whole).for_each(|(word, &eight)| *word = Word::from_le_bytes(eight));
            if !rest.is_empty() {
                row[whole.len()] = last;
            }
        }
    }

    /// Fills `entries` from the start of `row`.
    #[inline(always)]
    pub(crate) fn unpack(self, row: &Row, entries: &mut [u8]) {
        if let Ok(eight) = <&mut [u8; 8]>::try_from(&mut *entries) {
            *eight = if self.is_binary() {
                BITS_AS_BYTES[usize::from(row[0] as u8)]
            } else {
                row[0].to_le_bytes()
            };
        } else if self.is_binary() {
            let mut bits = 0;
            unpack_by_eights(entries, |index| {
                bits = if index % 8 == 0 { row[index / 8] } else { bits >> 8 };
                BITS_AS_BYTES[usize::from(bits as u8)]
            });
        } else {
            unpack_by_eights(entries, |index| row[index].to_le_bytes());
        }
    }

    /// Overwrites the entries of `to` from `start` on with these `entries` of `from`.
    #[inline]
    pub(crate) fn copy_entries(
        self,
        to: &mut Row,
        start: usize,
        from: &Row,
        entries: Range<usize>,
    ) {
        let [mut target, mut source, end] =
            [start, entries.start, entries.end].map(|index| index << self.entry_shift());
        while source < end {
            let len = (end - source).min(64 - (source % 64).max(target % 64));
            let mask = Word::MAX >> (64 - len);
            let (word, bits) = (&mut to[target / 64], from[source / 64] >> (source % 64) & mask);
            *word = *word & !(mask << (target % 64)) | bits << (target % 64);
            (target, source) = (target + len, source + len);
        }
    }

    /// Moves the first `count` entries to `front`, and the rest down in their place. Zeros fill the end.
    #[inline(always)]
    pub(crate) fn take_front(self, row: &mut Row, count: usize, front: &mut Row) {
        let bits = count << self.entry_shift();
        let (words, bits, len) = (bits / 64, bits % 64, row.len());
        copy_row(front, &row[..front.len()]);
        if words > 0 {
            row.copy_within(words.., 0);
            clear_row(&mut row[len - words..]);
        }
        if bits > 0 {
            front[words] &= (1 << bits) - 1;
            (0..len - 1).for_each(|i| row[i] = row[i] >> bits | row[i + 1] << (64 - bits));
            row[len - 1] >>= bits;
        }
    }

    /// The entries that this many words hold.
    #[inline]
    pub(crate) fn entries_in(self, words: usize) -> usize {
        (64 * words) >> self.entry_shift()
    }

    /// Fills the zero rows `to` with the columns of `from`. Both hold their rows end to end.
    pub(super) fn transpose(self, from: &Row, rows: usize, cols: usize, to: &mut Row) {
        let (from_stride, to_stride) = (self.words(cols), self.words(rows));
        if !self.is_binary() {
            for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                self.set(&mut to[j * to_stride..], i, self.get(&from[i * from_stride..], j));
            }
            return;
        }
        for top in (0..rows).step_by(8) {
            for left in (0..cols).step_by(8) {
                let byte = |i: usize| from[i * from_stride + left / 64] >> (left % 64) & 0xff;
                let square =
                    (top..rows.min(top + 8)).rev().fold(0, |square, i| square << 8 | byte(i));
                for (j, byte) in (left..cols).zip(transpose_8_by_8(square).to_le_bytes()) {
                    to[j * to_stride + top / 64] |= Word::from(byte) << (top % 64);
                }
            }
        }
    }

    /// Fills the first `len` entries of a zero row, in order. `draw(k)` gives k random bits, the
    /// first in the lowest place.
    #[inline(always)]
    pub(crate) fn fill_uniform(
        self,
        row: &mut Row,
        len: usize,
        mut draw: impl FnMut(usize) -> u64,
    ) {
        match (self.is_binary(), len) {
            (true, 1..=64) => row[0] = draw(len),
            _ => self.fill_long_uniform(row, len, draw),
        }
    }

    fn fill_long_uniform(self, row: &mut Row, len: usize, mut draw: impl FnMut(usize) -> u64) {
        if self.is_binary() {
            for (index, word) in row[..self.words(len)].iter_mut().enumerate() {
                *word = draw((len - 64 * index).min(64));
            }
        } else {
            let (bits, row) = (self.element_bits(), &mut row[..self.words(len)]);
            let (entries, mut filled): (&mut [u8], _) = (bytemuck::cast_slice_mut(row), 0);
            // A *candidate* is one draw of bits, which is rejected if it is q or more. Eight
            // candidates give at most eight entries, so this loop makes exactly the draws that
            // `uniform_element` would. A rejected candidate is written too, and the next one
            // overwrites it, which avoids a branch.
            let (mask, q) = ((1 << bits) - 1, Word::from(self.order()));
            while let Some(next) = entries[filled..len].first_chunk_mut::<8>() {
                let (mut candidates, mut kept) = (draw(8 * bits), 0);
                if bits == 8 && all_bytes_below(q, candidates) {
                    (*next, filled) = (candidates.to_le_bytes(), filled + 8);
                    continue;
                }
                for _ in 0..8 {
                    next[kept % 8] = (candidates & mask) as u8;
                    kept += usize::from(candidates & mask < q);
                    candidates >>= bits;
                }
                filled += kept;
            }
            entries[filled..len].fill_with(|| self.uniform_element(&mut draw));
            for word in row.iter_mut() {
                *word = Word::from_le(*word);
            }
        }
    }

    #[inline]
    pub(crate) fn uniform_element(self, mut draw: impl FnMut(usize) -> u64) -> u8 {
        loop {
            let candidate = draw(self.element_bits());
            if candidate < u64::from(self.order()) {
                return candidate as u8;
            }
        }
    }

    /// `row *= factor`, for a factor that is not zero.
    #[inline]
    pub(crate) fn scale(self, row: &mut Row, factor: u8) {
        if factor != 1 {
            let entries: &mut [u8] = bytemuck::cast_slice_mut(row);
            for entry in entries.iter_mut() {
                *entry = self.mul(factor, *entry);
            }
        }
    }

    #[inline]
    pub(crate) fn dot(self, left: &Row, right: &Row) -> u8 {
        if self.is_binary() {
            return (left.iter().zip(right).fold(0, |sum, (a, b)| sum ^ a & b).count_ones() & 1)
                as u8;
        }
        let (left, right): (&[u8], &[u8]) =
            (bytemuck::cast_slice(left), bytemuck::cast_slice(right));
        left.iter().zip(right).fold(0, |sum, (&a, &b)| self.add(sum, self.mul(a, b)))
    }

    /// Marks entry `index` in a mask for [`Field::cancel_marked`].
    #[inline]
    pub(super) fn mark(self, mask: &mut Row, index: usize) {
        self.set(mask, index, self.entry_mask() as u8);
    }

    /// The entries that share a word with entry `index`.
    #[inline]
    pub(super) fn entries_in_word_of(self, index: usize) -> Range<usize> {
        let last_place = 63 >> self.entry_shift();
        index & !last_place..(index | last_place) + 1
    }
}

/// Whether every byte of `bytes` is below `bound`, which must be above 128. A byte is at least
/// `bound` if its top bit is set, and adding `256 − bound` to its other seven bits carries into the
/// top bit.
#[inline]
fn all_bytes_below(bound: Word, bytes: Word) -> bool {
    const ONES: Word = Word::MAX / 0xff;
    ((bytes & (0x7f * ONES)) + (256 - bound) * ONES) & bytes & (0x80 * ONES) == 0
}

/// `copy_from_slice`, without a call to `memcpy` for the commonest length.
#[inline(always)]
pub(crate) fn copy_row(to: &mut Row, from: &Row) {
    match (to, from) {
        ([to], [from]) => *to = *from,
        (to, from) => to.copy_from_slice(from),
    }
}

/// `fill(0)`, without a call to `memset` for the commonest length.
#[inline(always)]
pub(crate) fn clear_row(row: &mut Row) {
    match row {
        [word] => *word = 0,
        _ => row.fill(0),
    }
}

/// Fills `to` from the start of `from`, without a call to `memcpy` for the commonest length of a
/// symbol.
#[inline(always)]
pub(crate) fn copy_symbol(to: &mut [u8], from: &[u8]) {
    match (<&mut [u8; 8]>::try_from(&mut *to), from.first_chunk()) {
        (Ok(to), Some(from)) => *to = *from,
        _ => to.copy_from_slice(&from[..to.len()]),
    }
}

/// Transposes the GF(2) matrix whose rows are the bytes of a word, by swapping the corners of
/// its 2×2, 4×4 and 8×8 squares.
#[inline(always)]
fn transpose_8_by_8(square: Word) -> Word {
    let corners =
        [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0x0000_0000_f0f0_f0f0)];
    corners.into_iter().fold(square, |square, (distance, mask): (u32, Word)| {
        let difference = (square ^ square >> distance) & mask;
        square ^ difference ^ difference << distance
    })
}

/// Unpacks a GF(2) row of one word, and may write zeros past its `len` entries.
#[inline(always)]
pub(super) fn unpack_word(word: Word, len: usize, entries: &mut [u8]) {
    for (index, (eight, bits)) in
        entries.as_chunks_mut().0.iter_mut().zip(word.to_le_bytes()).enumerate()
    {
        if 8 * index < len {
            *eight = BITS_AS_BYTES[usize::from(bits)];
        }
    }
}

#[inline(always)]
fn unpack_by_eights(entries: &mut [u8], mut eight_entries: impl FnMut(usize) -> [u8; 8]) {
    let (whole, rest) = entries.as_chunks_mut::<8>();
    for (index, chunk) in whole.iter_mut().enumerate() {
        *chunk = eight_entries(index);
    }
    if !rest.is_empty() {
        rest.iter_mut().zip(eight_entries(whole.len())).for_each(|(entry, value)| *entry = value);
    }
}

static BITS_AS_BYTES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut bit = 0;
    while bit < 256 * 8 {
        table[bit / 8][bit % 8] = ((bit / 8) >> (bit % 8) & 1) as u8;
        bit += 1;
    }
    table
};
