//! Gaussian elimination, a row at a time.

use super::{Field, Row, Vector};

/// A growing set of independent rows in row echelon form.
///
/// A row is a *head*, in which pivots are sought, and a *tail* that undergoes the same
/// operations: the right half of an augmented matrix. To offer a row, write it to
/// [`candidate`](Self::candidate), [`reduce`](Self::reduce) it, and [`keep`](Self::keep) it if a
/// pivot is left.
///
/// Each pivot is −1, so the candidate's entry in a pivot column is itself the factor that clears
/// it. Rows whose pivots lie in the same word are also reduced by each other, so adding one of them
/// does not change the factors of the others. One word of the candidate thus gives the factors of
/// all those rows at once, and the processor can add the rows in parallel.
pub(crate) struct Echelon {
    field: Field,
    head_words: usize,
    stride: usize,
    rank: usize,
    /// No column from here on has a pivot.
    end: usize,
    /// The candidate, a mask of the pivot columns, and then a row for each column, which is zero
    /// until the column has a pivot.
    words: Vector,
}

impl Echelon {
    #[inline]
    pub(crate) fn new(field: Field, cols: usize, tail_words: usize) -> Self {
        let head_words = field.words(cols);
        let stride = head_words + tail_words;
        Self {
            field,
            head_words,
            stride,
            rank: 0,
            end: 0,
            words: Vector::zeroed((cols + 1) * stride + head_words),
        }
    }

    #[inline]
    pub(crate) fn rank(&self) -> usize {
        self.rank
    }

    /// The head and the tail of the *candidate*, which is the row that is being offered.
    #[inline]
    pub(crate) fn candidate(&mut self) -> (&mut Row, &mut Row) {
        self.words[..self.stride].split_at_mut(self.head_words)
    }

    /// Clears the pivot columns of the candidate, and returns the first column left in its head.
    #[inline(always)]
    pub(crate) fn reduce(&mut self) -> Option<usize> {
        let (field, head_words) = (self.field, self.head_words);
        let (candidate, pivot_mask, rows) = self.parts();
        field.cancel_marked(candidate, pivot_mask, rows);
        field.first_nonzero(&candidate[..head_words])
    }

    /// Keeps the reduced candidate, whose first non-zero column is `pivot`.
    #[inline(always)]
    pub(crate) fn keep(&mut self, pivot: usize) {
        let (field, stride) = (self.field, self.stride);
        let word = field.entries_in_word_of(pivot);
        self.end = self.end.max(pivot + 1);
        let rows_in_word = word.start * stride..self.end.min(word.end) * stride;
        let (candidate, pivot_mask, rows) = self.parts();
        field.insert_pivot_row(&mut rows[rows_in_word], pivot - word.start, pivot, candidate);
        field.mark(pivot_mask, pivot);
        self.rank += 1;
    }

    /// Offers a row that has no tail. Keeps it if it is independent of the kept rows, and returns
    /// whether it was.
    #[inline]
    pub(crate) fn insert(&mut self, row: &Row) -> bool {
        self.candidate().0.copy_from_slice(row);
        self.reduce().map(|pivot| self.keep(pivot)).is_some()
    }

    /// Finds the combination of the kept rows whose head is the unit vector for `column`, and
    /// returns its tail. It is `None` if there is no such combination.
    pub(crate) fn solve(&mut self, column: usize) -> Option<&Row> {
        let (field, (head, tail)) = (self.field, self.candidate());
        head.fill(0);
        tail.fill(0);
        field.set(head, column, field.neg(1));
        self.reduce().is_none().then(|| &*self.candidate().1)
    }

    /// The head and the tail of the kept row whose pivot is in this column.
    pub(crate) fn row(&mut self, pivot: usize) -> (&Row, &Row) {
        let (stride, head_words) = (self.stride, self.head_words);
        self.parts().2[pivot * stride..][..stride].split_at(head_words)
    }

    #[inline]
    fn parts(&mut self) -> (&mut Row, &mut Row, &mut Row) {
        let (candidate, rest) = self.words.split_at_mut(self.stride);
        let (pivot_mask, rows) = rest.split_at_mut(self.head_words);
        (candidate, pivot_mask, rows)
    }
}
