//! Gaussian elimination, a row at a time.

use super::{Field, Row, Vector};

/// A growing set of independent rows in reduced row echelon form.
///
/// A row is a *head*, in which pivots are sought, and a *tail* that undergoes the same
/// operations: the right half of an augmented matrix. To offer a row, write it to
/// [`candidate`](Self::candidate), [`reduce`](Self::reduce) it, and [`keep`](Self::keep) it if a
/// pivot is left.
pub(crate) struct Echelon {
    field: Field,
    head_words: usize,
    stride: usize,
    rank: usize,
    /// One past the last pivot column.
    end: usize,
    /// The candidate, a mask of the pivot columns, room for the candidate's entries in them, and
    /// then a row for each column, which is zero until the column has a pivot.
    words: Vector,
}

struct Parts<'a> {
    candidate: &'a mut Row,
    pivot_mask: &'a mut Row,
    factors: &'a mut Row,
    rows: &'a mut Row,
}

impl Echelon {
    #[inline]
    pub(crate) fn new(field: Field, cols: usize, tail_words: usize) -> Self {
        let head_words = field.words(cols);
        let stride = head_words + tail_words;
        let words = Vector::zeroed((cols + 1) * stride + 2 * head_words);
        Self { field, head_words, stride, rank: 0, end: 0, words }
    }

    #[inline]
    pub(crate) fn rank(&self) -> usize {
        self.rank
    }

    /// The head and the tail of the row on offer.
    #[inline]
    pub(crate) fn candidate(&mut self) -> (&mut Row, &mut Row) {
        self.words[..self.stride].split_at_mut(self.head_words)
    }

    /// Clears the pivot columns of the candidate, and returns the first column left in its head.
    #[inline]
    pub(crate) fn reduce(&mut self) -> Option<usize> {
        let (field, head_words) = (self.field, self.head_words);
        let Parts { candidate, pivot_mask, factors, rows } = self.parts();
        field.select_negated(factors, pivot_mask, candidate);
        field.add_combination(candidate, factors, rows);
        field.first_nonzero(&candidate[..head_words])
    }

    /// Keeps the reduced candidate, whose first non-zero column is `pivot`.
    #[inline]
    pub(crate) fn keep(&mut self, pivot: usize) {
        let (field, stride, end) = (self.field, self.stride, self.end);
        let Parts { candidate, pivot_mask, rows, .. } = self.parts();
        field.scale(candidate, field.inv(field.get(candidate, pivot)));
        field.clear_column(&mut rows[..end * stride], pivot, candidate);
        rows[pivot * stride..][..stride].copy_from_slice(candidate);
        field.mark(pivot_mask, pivot);
        self.end = end.max(pivot + 1);
        self.rank += 1;
    }

    /// Keeps a row that has no tail if it is independent, and says whether it was.
    #[inline]
    pub(crate) fn insert(&mut self, row: &Row) -> bool {
        self.candidate().0.copy_from_slice(row);
        self.reduce().map(|pivot| self.keep(pivot)).is_some()
    }

    /// The tail of the kept row whose pivot is in `column`.
    pub(crate) fn tail(&self, column: usize) -> &Row {
        &self.words[(column + 1) * self.stride + 2 * self.head_words..]
            [self.head_words..self.stride]
    }

    #[inline]
    fn parts(&mut self) -> Parts<'_> {
        let (candidate, rest) = self.words.split_at_mut(self.stride);
        let (pivot_mask, rest) = rest.split_at_mut(self.head_words);
        let (factors, rows) = rest.split_at_mut(self.head_words);
        Parts { candidate, pivot_mask, factors, rows }
    }
}
