//! Rows of field elements, packed into words, and the few loops that all algebra reduces to.
//!
//! ```text
//! GF(2)    word 0: entry 63 … entry 1, entry 0     one bit an entry
//! GF(q)    word 0: entry 7  … entry 1, entry 0     one byte an entry
//!                  high bits          low bits
//! ```
//!
//! Every bit past a row's last entry is zero, so rows compare and add as whole words. A row does
//! not know its field, so its operations are methods of [`Field`].

use super::{Field, simd};
use crate::wiped::Wiped;

type Word = u64;
/// A borrowed row.
pub(crate) type Row = [Word];
/// An owned row.
pub(crate) type Vector = Wiped<Word>;

/// Calls `$kernel::<W>` where `$words` is a small W, so that a row stays in registers.
macro_rules! with_fixed_width {
    ($words:expr, $kernel:ident $arguments:tt) => {
        match $words {
            1 => return $kernel::<1> $arguments,
            2 => return $kernel::<2> $arguments,
            3 => return simd::widest(#[inline(always)] || $kernel::<3> $arguments),
            4 => return simd::widest(#[inline(always)] || $kernel::<4> $arguments),
            5 => return simd::widest(#[inline(always)] || $kernel::<5> $arguments),
            6 => return simd::widest(#[inline(always)] || $kernel::<6> $arguments),
            7 => return simd::widest(#[inline(always)] || $kernel::<7> $arguments),
            8 => return simd::widest(#[inline(always)] || $kernel::<8> $arguments),
            _ => {}
        }
    };
}

impl Field {
    /// log2 of the bits that an entry takes.
    #[inline]
    fn entry_shift(self) -> usize {
        if self.is_binary() { 0 } else { 3 }
    }

    #[inline]
    fn entry_mask(self) -> Word {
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

    /// Overwrites the start of `row` with `entries`.
    #[inline]
    pub(crate) fn pack(self, entries: &[u8], row: &mut Row) {
        let shift = self.entry_shift();
        for (word, entries) in row.iter_mut().zip(entries.chunks(64 >> shift)) {
            *word = entries
                .iter()
                .rev()
                .fold(0, |word, &entry| word << (1 << shift) | Word::from(entry));
        }
    }

    /// Fills `entries` from the start of `row`.
    #[inline(always)]
    pub(crate) fn unpack(self, row: &Row, entries: &mut [u8]) {
        if self.is_binary() {
            unpack_by_eights(entries, |index| {
                BITS_AS_BYTES[usize::from((row[index / 8] >> (index % 8 * 8)) as u8)]
            });
        } else {
            unpack_by_eights(entries, |index| row[index].to_le_bytes());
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
            (0..len).for_each(|index| self.set(row, index, self.uniform_element(&mut draw)));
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

    /// `sum += factor · row`.
    #[inline]
    pub(crate) fn add_scaled(self, sum: &mut Row, factor: u8, row: &Row) {
        match factor {
            0 => {}
            1 if self.characteristic() == 2 => {
                sum.iter_mut().zip(row).for_each(|(sum, word)| *sum ^= word)
            }
            _ => self.add_scaled_bytes(
                bytemuck::cast_slice_mut(sum),
                factor,
                bytemuck::cast_slice(row),
            ),
        }
    }

    fn add_scaled_bytes(self, sum: &mut [u8], factor: u8, row: &[u8]) {
        let multiples = self.multiples(factor);
        if self.characteristic() == 2 {
            simd::xor_mapped(sum, multiples, row);
        } else if self.characteristic() == self.order() {
            simd::widest(
                #[inline(always)]
                || add_scaled_mod_prime(sum, factor, row, self.order() as u16),
            );
        } else {
            for (sum, &entry) in sum.iter_mut().zip(row) {
                *sum = self.add(*sum, multiples[usize::from(entry)]);
            }
        }
    }

    /// `row *= factor`, for a factor that is not zero.
    #[inline]
    pub(crate) fn scale(self, row: &mut Row, factor: u8) {
        if factor != 1 {
            let entries: &mut [u8] = bytemuck::cast_slice_mut(row);
            entries.iter_mut().for_each(|entry| *entry = self.mul(factor, *entry));
        }
    }

    pub(crate) fn dot(self, left: &Row, right: &Row) -> u8 {
        if self.is_binary() {
            return (left.iter().zip(right).fold(0, |sum, (a, b)| sum ^ a & b).count_ones() & 1)
                as u8;
        }
        let (left, right): (&[u8], &[u8]) =
            (bytemuck::cast_slice(left), bytemuck::cast_slice(right));
        left.iter().zip(right).fold(0, |sum, (&a, &b)| self.add(sum, self.mul(a, b)))
    }

    /// Marks entry `index` in a mask for [`Field::select_negated`].
    #[inline]
    pub(super) fn mark(self, mask: &mut Row, index: usize) {
        self.set(mask, index, self.entry_mask() as u8);
    }

    /// Sets `selected` to minus the entries of `row` that `mask` marks, and to zero elsewhere.
    #[inline]
    pub(super) fn select_negated(self, selected: &mut Row, mask: &Row, row: &Row) {
        for ((selected, mask), word) in selected.iter_mut().zip(mask).zip(row) {
            *selected = mask & word;
        }
        self.scale(selected, self.neg(1));
    }

    /// `sum += Σ factors[i] · rows[i]`, where `rows` holds rows as long as `sum`, end to end.
    #[inline(always)]
    pub(super) fn add_combination(self, sum: &mut Row, factors: &Row, rows: &[Word]) {
        match (self.is_binary(), sum.len()) {
            (true, 1) => xor_selected::<1>(sum, factors, rows),
            (true, 2) => xor_selected::<2>(sum, factors, rows),
            _ => self.add_long_combination(sum, factors, rows),
        }
    }

    fn add_long_combination(self, sum: &mut Row, factors: &Row, rows: &[Word]) {
        let width = sum.len();
        if self.is_binary() {
            with_fixed_width!(width, xor_selected(sum, factors, rows));
        }
        let shift = self.entry_shift();
        for (word_index, mut word) in factors.iter().copied().enumerate() {
            while word != 0 {
                let place = word.trailing_zeros() as usize >> shift;
                let factor = word >> (place << shift) & self.entry_mask();
                word ^= factor << (place << shift);
                let index = ((word_index * 64) >> shift) + place;
                self.add_scaled(sum, factor as u8, &rows[index * width..][..width]);
            }
        }
    }

    /// Clears `column` in each of `rows` with multiples of `pivot_row`, which has a 1 there.
    #[inline]
    pub(super) fn clear_column(self, rows: &mut [Word], column: usize, pivot_row: &Row) {
        if self.is_binary() {
            with_fixed_width!(pivot_row.len(), xor_where_set(rows, column, pivot_row));
        }
        for row in rows.chunks_exact_mut(pivot_row.len()) {
            self.add_scaled(row, self.neg(self.get(row, column)), pivot_row);
        }
    }
}

/// `copy_from_slice`, without a call to `memcpy` for the commonest length.
#[inline(always)]
pub(crate) fn copy_row(to: &mut Row, from: &Row) {
    match (to, from) {
        ([to], [from]) => *to = *from,
        (to, from) => to.copy_from_slice(from),
    }
}

#[inline(always)]
fn unpack_by_eights(entries: &mut [u8], eight_entries: impl Fn(usize) -> [u8; 8]) {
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

#[inline(always)]
fn xor_selected<const W: usize>(sum: &mut Row, selection: &Row, rows: &[Word]) {
    let rows = rows.as_chunks::<W>().0;
    let mut total = [0; W];
    for (word_index, mut word) in selection.iter().copied().enumerate() {
        while word != 0 {
            let row = &rows[word_index * 64 + word.trailing_zeros() as usize];
            total = std::array::from_fn(|i| total[i] ^ row[i]);
            word &= word - 1;
        }
    }
    sum.iter_mut().zip(total).for_each(|(sum, word)| *sum ^= word);
}

/// Masks stand in for branches, which would be wrong half of the time.
#[inline(always)]
fn xor_where_set<const W: usize>(rows: &mut [Word], column: usize, pivot_row: &Row) {
    let pivot_row: [Word; W] = std::array::from_fn(|i| pivot_row[i]);
    for row in rows.as_chunks_mut::<W>().0 {
        let mask = (row[column / 64 % W] >> (column % 64) & 1).wrapping_neg();
        *row = std::array::from_fn(|i| row[i] ^ pivot_row[i] & mask);
    }
}

/// Barrett reduction in 16 bits, which the compiler turns into vector instructions.
#[inline(always)]
fn add_scaled_mod_prime(sum: &mut [u8], factor: u8, row: &[u8], p: u16) {
    let reciprocal = u16::MAX / p;
    for (sum, &entry) in sum.iter_mut().zip(row) {
        let total = u16::from(*sum) + u16::from(factor) * u16::from(entry);
        let quotient = ((u32::from(total) * u32::from(reciprocal)) >> 16) as u16;
        let below_2p = total - quotient * p;
        *sum = below_2p.min(below_2p.wrapping_sub(p)) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaled_addition_matches_the_tables_in_every_field_on_every_path() {
        simd::on_every_path(|| {
            for field in (2..=256).filter_map(|q| Field::new(q).ok()) {
                let elements = || (0..field.order()).map(|element| element as u8);
                let row: Vec<u8> = elements().cycle().take(300).collect();
                for (factor, start) in
                    elements().flat_map(|f| [(f, f), (f, (field.order() - 1) as u8)])
                {
                    let mut sum = field.vector(&[start; 300]);
                    field.add_scaled(&mut sum, factor, &field.vector(&row));
                    let expected: Vec<u8> =
                        row.iter().map(|&e| field.add(start, field.mul(factor, e))).collect();
                    assert!(sum == field.vector(&expected), "{field:?}, factor {factor}");
                }
            }
        });
    }
}
