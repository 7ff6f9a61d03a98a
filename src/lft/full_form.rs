//! Full memory forms, which are the row-reduced ones. A class has at most one for each memory, so a
//! key's file need not hold its form: this file finds it again from the canonical matrices.

use super::{Fraction, Lft, MemoryForm};
use crate::{
    algebra::{Field, Matrix, Vector},
    params::Memory,
};

impl MemoryForm {
    /// Whether k is 0 or `[b_k | a_h]` has rank m. Then no other form with this memory is equivalent.
    pub(crate) fn is_full(&self) -> bool {
        let a_h = &self.input_coefficients()[self.memory().h];
        self.output_coefficients().last().is_none_or(|b_k| b_k.beside(a_h).rank() == a_h.rows())
    }
}

impl Lft {
    /// The full form with this memory that is equivalent to this canonical transducer, if any is.
    ///
    /// Its rows `[P N]` and those of the fraction are polynomial combinations of each other. Count
    /// P's degrees from k and N's from h: then a full form's rows have degree 0 and independent
    /// leading coefficients, and so has every other basis that cannot be shortened.
    pub(crate) fn full_form(&self, memory: Memory) -> Option<MemoryForm> {
        let (field, l, m) = (self.field(), self.l(), self.m());
        let longest = memory.h.max(memory.k);
        let (p_shift, n_shift) = (longest - memory.k, longest - memory.h);
        let fraction = Fraction::of_canonical(self);
        let rows = (0..m).map(|i| {
            let mut row =
                vec![field.zero_vector(m + l); fraction.degree(i) + 1 + p_shift + n_shift];
            for degree in 0..=fraction.degree(i) {
                let (p, n) = fraction.coefficient(i, degree);
                field.copy_entries(&mut row[degree + p_shift], 0, p, 0..m);
                field.copy_entries(&mut row[degree + n_shift], m, n, 0..l);
            }
            row
        });
        let rows = shortest_basis(field, m + l, rows);
        if rows.iter().any(|row| row.len() != longest + 1) {
            return None;
        }

        let coefficient = |degree: usize, cols: std::ops::Range<usize>| {
            let mut matrix = Matrix::zero(field, m, cols.len());
            (0..m).for_each(|i| {
                field.copy_entries(matrix.row_mut(i), 0, &rows[i][degree], cols.clone())
            });
            matrix
        };
        let p0_inverse = coefficient(p_shift, 0..m).inverse()?;
        let inputs = (0..=memory.h).map(|i| p0_inverse.times(&coefficient(i + n_shift, m..m + l)));
        let outputs =
            (1..=memory.k).map(|j| p0_inverse.times(&coefficient(j + p_shift, 0..m)).negated());
        let form = MemoryForm::new(inputs.collect(), outputs.collect()).ok()?;
        // The transducer may have starting states that no past gives.
        (form.is_full() && form.to_lft().canonical() == *self).then_some(form)
    }
}

/// Reduces independent polynomial rows until their leading coefficients start in different columns
/// (Mulders and Storjohann's weak Popov form). The rows come back without leading zeros.
fn shortest_basis(
    field: Field,
    cols: usize,
    rows: impl Iterator<Item = Vec<Vector>>,
) -> Vec<Vec<Vector>> {
    let mut by_column: Vec<Option<Vec<Vector>>> = vec![None; cols];
    for mut row in rows {
        while let Some(leading) = row.last() {
            let Some(column) = field.first_nonzero(leading) else {
                row.pop();
                continue;
            };
            let Some(shorter) = &mut by_column[column] else {
                by_column[column] = Some(row);
                break;
            };
            if shorter.len() > row.len() {
                std::mem::swap(shorter, &mut row);
            }
            let [entry, pivot] =
                [&row, &*shorter].map(|row| field.get(&row[row.len() - 1], column));
            let factor = field.neg(field.mul(entry, field.inv(pivot)));
            for (sum, term) in row.iter_mut().rev().zip(shorter.iter().rev()) {
                field.add_scaled(sum, factor, term);
            }
        }
    }
    by_column.into_iter().flatten().collect()
}
