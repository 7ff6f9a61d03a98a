//! Sums of multiples of rows: the inner loops of every product and every elimination.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    Field, Row, copy_row,
    row::Word,
    simd::{self, RowKernel},
};

/// If `$words` is from 1 to 8, returns the result of `$kernel::<W>` with W equal to it. With a
/// fixed width, a row stays in registers.
macro_rules! with_fixed_width {
    ($words:expr, $kernel:ident $arguments:tt) => {
        match $words {
            1 => return $kernel::<1> $arguments,
            2 => return $kernel::<2> $arguments,
            3 => return $kernel::<3> $arguments,
            4 => return $kernel::<4> $arguments,
            5 => return $kernel::<5> $arguments,
            6 => return $kernel::<6> $arguments,
            7 => return $kernel::<7> $arguments,
            8 => return $kernel::<8> $arguments,
            _ => {}
        }
    };
}

/// Where the factors of a combination come from.
#[derive(Clone, Copy)]
enum Factors<'a> {
    Given(&'a Row),
    /// The factors are the sum's own entries in the columns that this mask marks. Each word of them
    /// is read only after the rows for the earlier words have been added.
    Cancelling(&'a Row),
}

impl Field {
    /// `sum += factor · row`.
    #[inline]
    pub(crate) fn add_scaled(self, sum: &mut Row, factor: u8, row: &Row) {
        match factor {
            0 => {}
            1 if self.characteristic() == 2 => {
                sum.iter_mut().zip(row).for_each(|(sum, word)| *sum ^= word)
            }
            _ => self.add_rows(cast_slice_mut(sum), factor.into(), cast_slice(row), 0),
        }
    }

    /// `sum += factor · entries`, with an entry in each byte, in any field.
    #[inline]
    pub(crate) fn add_scaled_entries(self, sum: &mut [u8], factor: u8, entries: &[u8]) {
        self.add_rows(sum, factor.into(), entries, 0);
    }

    /// `sum += Σ factors[i] · rows[i]`, where `rows` holds rows as long as `sum`, end to end.
    #[inline(always)]
    pub(super) fn add_combination(self, sum: &mut Row, factors: &Row, rows: &[Word]) {
        if let ([word], false) = (&mut *sum, self.is_binary())
            && let (eights, rest) = rows.as_chunks()
            && let Some(total) = simd::add_words(self, *word, factors, eights)
        {
            *word = total;
            let last_factors = factors.get(eights.len()).copied().unwrap_or(0);
            return self.add_rows(cast_slice_mut(sum), last_factors, cast_slice(rest), 8);
        }
        self.combine(sum, Factors::Given(factors), rows);
    }

    /// Clears each entry i of `sum` that `mask` marks, by adding a multiple of `rows[i]`. That row
    /// must have −1 in column i. It must be zero in all earlier words, and in the other marked
    /// columns of the same word.
    #[inline(always)]
    pub(super) fn cancel_marked(self, sum: &mut Row, mask: &Row, rows: &[Word]) {
        self.combine(sum, Factors::Cancelling(mask), rows);
    }

    /// One step of Gauss–Jordan elimination. It scales `new` to have −1 in `column`, uses the
    /// result to clear that column in each of `rows`, and stores the result in `rows[slot]`, which
    /// must be zero. There may be no more rows than a word has entries.
    #[inline]
    pub(super) fn insert_pivot_row(self, rows: &mut [Word], slot: usize, column: usize, new: &Row) {
        let width = new.len();
        if self.is_binary() {
            xor_where_set(rows, column, new);
            return copy_row(&mut rows[slot * width..][..width], new);
        }
        let scale = self.neg(self.inv(self.get(new, column)));
        let (multiples, mut factors) = (self.multiples(scale), Word::from(scale) << (8 * slot));
        for i in (0..8).take_while(|i| i * width < rows.len()) {
            factors |=
                Word::from(multiples[usize::from(self.get(&rows[i * width..], column))]) << (8 * i);
        }
        match RowKernel::new(self, 8 * width) {
            Some(kernel) => kernel.add_to_each(cast_slice_mut(rows), factors, cast_slice(new)),
            None => (rows.chunks_exact_mut(width).zip(factors.to_le_bytes()))
                .for_each(|(row, factor)| self.add_scaled(row, factor, new)),
        }
    }

    #[inline(always)]
    fn combine(self, sum: &mut Row, factors: Factors<'_>, rows: &[Word]) {
        match (self.is_binary(), sum.len()) {
            (true, 1) => xor_selected::<1>(sum, factors, rows),
            (true, 2) => xor_selected::<2>(sum, factors, rows),
            _ => self.combine_long(sum, factors, rows),
        }
    }

    fn combine_long(self, sum: &mut Row, factors: Factors<'_>, rows: &[Word]) {
        let width = sum.len();
        if self.is_binary() {
            with_fixed_width!(width, xor_selected(sum, factors, rows));
        }
        let (Factors::Given(words) | Factors::Cancelling(words)) = factors;
        for (index, &word) in words.iter().enumerate() {
            // In an elimination, row i is zero before the word of column i. Those words are skipped
            // four at a time, which is the width of a vector.
            let (mut word, start) = match factors {
                Factors::Given(_) => (word, 0),
                Factors::Cancelling(_) => (word & sum[index], index / 4 * 4),
            };
            if word == 0 {
                continue;
            }
            let (sum, rows) = (&mut sum[start..], &rows[self.entries_in(index) * width + start..]);
            if !self.is_binary() {
                self.add_rows(cast_slice_mut(sum), word, cast_slice(rows), 8 * width);
                continue;
            }
            while word != 0 {
                let row = &rows[word.trailing_zeros() as usize * width..][..sum.len()];
                self.add_scaled(sum, 1, row);
                word &= word - 1;
            }
        }
    }

    /// `sum += Σ factor_i · row_i` for up to eight rows with an entry in each byte, in any field. Every
    /// such sum comes here. Row i starts at `rows[i · stride]`, and its factor is byte i of `factors`.
    /// Only the rows up to the last factor that is not zero need exist.
    #[inline]
    pub(super) fn add_rows(self, sum: &mut [u8], factors: Word, rows: &[u8], stride: usize) {
        match RowKernel::new(self, sum.len()) {
            _ if factors == 0 => {}
            Some(kernel) => kernel.add(sum, factors, rows, stride),
            None => self.add_rows_portably(sum, factors, rows, stride),
        }
    }

    fn add_rows_portably(self, sum: &mut [u8], factors: Word, rows: &[u8], stride: usize) {
        for (i, factor) in factors.to_le_bytes().into_iter().enumerate().filter(|&(_, it)| it != 0)
        {
            let (multiples, row) = (self.multiples(factor), &rows[i * stride..]);
            let terms = row.iter().map(|&entry| multiples[usize::from(entry)]);
            match self.characteristic() {
                2 => sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum ^= term),
                p if p == self.order() => add_scaled_mod_prime(sum, factor, row, p as u16),
                _ => sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum = self.add(*sum, term)),
            }
        }
    }
}

#[inline(always)]
fn xor_selected<const W: usize>(sum: &mut Row, factors: Factors<'_>, rows: &[Word]) {
    let (rows, sum) = (rows.as_chunks::<W>().0, &mut sum.as_chunks_mut::<W>().0[0]);
    let (Factors::Given(words) | Factors::Cancelling(words)) = factors;
    for (word_index, mut word) in words.iter().copied().enumerate() {
        if let Factors::Cancelling(_) = factors {
            word &= sum[word_index];
        }
        let mut total = *sum;
        while word != 0 {
            let row = &rows[word_index * 64 + word.trailing_zeros() as usize];
            total = std::array::from_fn(|i| total[i] ^ row[i]);
            word &= word - 1;
        }
        *sum = total;
    }
}

/// Adds `pivot_row` to each row over GF(2) that has a 1 in `column`.
#[inline(always)]
fn xor_where_set(rows: &mut [Word], column: usize, pivot_row: &Row) {
    with_fixed_width!(pivot_row.len(), xor_by_masks(rows, column, pivot_row));
    for row in rows
        .chunks_exact_mut(pivot_row.len())
        .filter(|row| row[column / 64] >> (column % 64) & 1 == 1)
    {
        row.iter_mut().zip(pivot_row).for_each(|(sum, word)| *sum ^= word);
    }
}

/// As [`xor_where_set`], for rows of W words. It selects rows with a mask, since the processor
/// would mispredict a branch half of the time.
#[inline(always)]
fn xor_by_masks<const W: usize>(rows: &mut [Word], column: usize, pivot_row: &Row) {
    let pivot_row: [Word; W] = std::array::from_fn(|i| pivot_row[i]);
    for row in rows.as_chunks_mut::<W>().0 {
        let mask = (row[column / 64 % W] >> (column % 64) & 1).wrapping_neg();
        *row = std::array::from_fn(|i| row[i] ^ pivot_row[i] & mask);
    }
}

/// Barrett reduction in 16 bits, which the compiler turns into the vectors that every processor has.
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
    fn combinations_match_the_tables_in_every_field_on_every_path() {
        let mut draws = crate::random::Seed::from_text("combinations").draws(0);
        for field in (2..=256).filter_map(|q| Field::new(q).ok()) {
            for (count, len) in [
                (0, 40),
                (1, 1),
                (7, 8),
                (300, 8),
                (8, 17),
                (8, 32),
                (9, 33),
                (19, 131),
                (700, 9),
                (700, 40),
            ] {
                // Uniform entries, the greatest, and factors that are mostly zero.
                for kind in 0..3 {
                    let mut entries = |len, is_sparse: bool| {
                        let mut entries = draws.matrix(field, 1, len).entries();
                        for entry in entries.iter_mut() {
                            *entry = if kind == 1 {
                                (field.order() - 1) as u8
                            } else {
                                *entry * u8::from(!is_sparse || draws.bits(3) == 0)
                            };
                        }
                        entries
                    };
                    let (start, factors) = (entries(len, false), entries(count, kind == 2));
                    let rows = entries(count * len, false);
                    let column = |j: usize| {
                        (0..count).fold(start[j], |sum, i| {
                            field.add(sum, field.mul(factors[i], rows[i * len + j]))
                        })
                    };
                    let expected = field.vector(&Vec::from_iter((0..len).map(column)));
                    let rows = super::super::Matrix::from_entries(field, count, len, &rows);
                    simd::on_every_path(|| {
                        let mut sum = field.vector(&start);
                        rows.add_row_product(&mut sum, &field.vector(&factors));
                        assert!(sum == expected, "{field}, {count}×{len}");
                    });
                }
            }
        }
    }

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
