//! Sums of multiples of rows: the inner loops of every product and every elimination.

use super::{Field, Row, row::Word, simd};

/// Returns `$kernel::<W>` where `$words` is a small W, so that a row stays in registers.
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
    /// Minus the sum's own entries in the marked columns, read a word at a time as it changes.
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
            _ => self.add_scaled_bytes(
                bytemuck::cast_slice_mut(sum),
                factor,
                bytemuck::cast_slice(row),
            ),
        }
    }

    /// `sum += Σ factors[i] · rows[i]`, where `rows` holds rows as long as `sum`, end to end.
    #[inline(always)]
    pub(super) fn add_combination(self, sum: &mut Row, factors: &Row, rows: &[Word]) {
        if self.is_binary() || !simd::add_combination(self, sum, factors, rows) {
            self.combine(sum, Factors::Given(factors), rows);
        }
    }

    /// Cancels each marked entry i of `sum` with `rows[i]`, which has a 1 there, and zeros in the
    /// words before and in the other marked columns of that word.
    #[inline(always)]
    pub(super) fn cancel_marked(self, sum: &mut Row, mask: &Row, rows: &[Word]) {
        self.combine(sum, Factors::Cancelling(mask), rows);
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

    #[inline(always)]
    fn combine(self, sum: &mut Row, factors: Factors<'_>, rows: &[Word]) {
        match (self.is_binary(), sum.len()) {
            (true, 1) => xor_selected::<1>(sum, factors, rows),
            (true, 2) => xor_selected::<2>(sum, factors, rows),
            _ => self.combine_long(sum, factors, rows),
        }
    }

    fn combine_long(self, sum: &mut Row, factors: Factors<'_>, rows: &[Word]) {
        let (width, shift) = (sum.len(), self.entry_shift());
        if self.is_binary() {
            with_fixed_width!(width, xor_selected(sum, factors, rows));
        }
        let (Factors::Given(words) | Factors::Cancelling(words)) = factors;
        for (word_index, &word) in words.iter().enumerate() {
            // Cancelling rows start with zero words, which are skipped a whole vector at a time.
            let (mut word, sign, start) = match factors {
                Factors::Given(_) => (word, 1, 0),
                Factors::Cancelling(_) => (word & sum[word_index], self.neg(1), word_index / 4 * 4),
            };
            while word != 0 {
                let place = word.trailing_zeros() as usize >> shift;
                let factor = word >> (place << shift) & self.entry_mask();
                word ^= factor << (place << shift);
                let row = &rows[(((word_index * 64) >> shift) + place) * width..][start..width];
                self.add_scaled(&mut sum[start..], self.mul(sign, factor as u8), row);
            }
        }
    }

    /// [`add_scaled`](Self::add_scaled) for an entry a byte, in any field.
    pub(super) fn add_scaled_bytes(self, sum: &mut [u8], factor: u8, row: &[u8]) {
        let multiples = self.multiples(factor);
        if self.characteristic() == 2 {
            simd::xor_multiple(self, sum, factor, row);
        } else if self.characteristic() == self.order() {
            simd::up_to_avx2(
                #[inline(always)]
                || add_scaled_mod_prime(sum, factor, row, self.order() as u16),
            );
        } else {
            for (sum, &entry) in sum.iter_mut().zip(row) {
                *sum = self.add(*sum, multiples[usize::from(entry)]);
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
    fn combinations_match_the_tables_in_every_field_on_every_path() {
        let mut draws = crate::random::Seed::from_text("combinations").draws(0);
        for field in (2..=256).filter_map(|q| Field::new(q).ok()) {
            for (count, len) in
                [(0, 40), (1, 1), (7, 8), (8, 32), (9, 33), (19, 131), (700, 9), (700, 40)]
            {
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
                    let (start, factors, rows) = (
                        entries(len, false),
                        entries(count, kind == 2),
                        entries(count * len, false),
                    );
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
