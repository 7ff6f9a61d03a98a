//! Dense matrices over GF(q).

use std::{fmt, ops::Range};

use super::{Field, Row, Vector, row::unpack_word};
use crate::{
    error::{Error, Result},
    wiped::Wiped,
    words::counted,
};

/// The most entries that a matrix built for a caller may have.
const MAX_ENTRIES: usize = 1 << 28;

/// A matrix over GF(q). It is wiped on drop, and `Debug` shows only its shape.
///
/// [`Field`] says how elements are numbered.
///
/// ```
/// use fapkc_keygen::Matrix;
///
/// let matrix = Matrix::new(3, 2, 2, &[1, 2, 0, 1])?;
/// assert_eq!(matrix.get(0, 1), Some(2));
/// assert_eq!(matrix.apply(&[1, 1])?, [0, 1]);
///
/// let inverse = matrix.inverse().expect("the determinant is 1");
/// assert_eq!(matrix.product(&inverse)?, Matrix::identity(3, 2)?);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    field: Field,
    rows: usize,
    cols: usize,
    /// The number of words in each row.
    pub(super) stride: usize,
    pub(super) words: Vector,
}

impl Matrix {
    /// The `rows` × `cols` matrix over GF(`q`) with these entries, row after row.
    ///
    /// # Errors
    /// If q is not a prime power up to 256, or the entries do not fit the shape or the field.
    pub fn new(q: u32, rows: usize, cols: usize, entries: &[u8]) -> Result<Self> {
        let field = Field::new(q)?;
        Self::check_size(rows, cols)?;
        if entries.len() != rows * cols {
            let (needed, given) = (counted(rows * cols, "entry"), entries.len());
            return Err(Error::argument(format!(
                "a {rows}×{cols} matrix has {needed}, but the list has {given}"
            )));
        }
        field.check_entries("the matrix", entries)?;
        Ok(Self::from_entries(field, rows, cols, entries))
    }

    /// The `size` × `size` identity matrix over GF(`q`).
    ///
    /// # Errors
    /// If q is not a prime power up to 256, or there would be more than 2^28 entries.
    pub fn identity(q: u32, size: usize) -> Result<Self> {
        Self::check_size(size, size)?;
        Ok(Self::unit(Field::new(q)?, size))
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field.order()
    }

    /// The field of the entries.
    #[inline]
    pub fn field(&self) -> Field {
        self.field
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The entry at (`row`, `col`), counted from 0, or `None` outside the matrix.
    pub fn get(&self, row: usize, col: usize) -> Option<u8> {
        (row < self.rows && col < self.cols).then(|| self.at(row, col))
    }

    /// A copy of the entries, a vector a row. The copy is the caller's to wipe.
    pub fn to_rows(&self) -> Vec<Vec<u8>> {
        (0..self.rows).map(|i| (0..self.cols).map(|j| self.at(i, j)).collect()).collect()
    }

    pub(crate) fn check_size(rows: usize, cols: usize) -> Result<()> {
        if rows.max(1).saturating_mul(cols.max(1)) > MAX_ENTRIES {
            return Err(Error::limit(format!(
                "a {rows}×{cols} matrix is past the limit of {MAX_ENTRIES} entries"
            )));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn zero(field: Field, rows: usize, cols: usize) -> Self {
        let stride = field.words(cols);
        Self { field, rows, cols, stride, words: Wiped::zeroed(rows * stride) }
    }

    /// The identity.
    pub(crate) fn unit(field: Field, size: usize) -> Self {
        let mut identity = Self::zero(field, size, size);
        (0..size).for_each(|i| identity.set(i, i, 1));
        identity
    }

    pub(crate) fn from_entries(field: Field, rows: usize, cols: usize, entries: &[u8]) -> Self {
        let mut matrix = Self::zero(field, rows, cols);
        (0..rows).for_each(|i| field.pack(&entries[i * cols..][..cols], matrix.row_mut(i)));
        matrix
    }

    #[inline]
    pub(crate) fn row(&self, i: usize) -> &Row {
        &self.words[i * self.stride..][..self.stride]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut Row {
        &mut self.words[i * self.stride..][..self.stride]
    }

    /// All the entries as one row, if no padding stands between the rows.
    #[inline]
    pub(crate) fn as_one_row(&mut self) -> Option<&mut Row> {
        (self.field.entries_in(self.stride) == self.cols).then_some(&mut self.words)
    }

    #[inline]
    pub(crate) fn at(&self, i: usize, j: usize) -> u8 {
        self.field.get(self.row(i), j)
    }

    #[inline]
    pub(crate) fn set(&mut self, i: usize, j: usize, entry: u8) {
        self.field.set(self.row_mut(i), j, entry);
    }

    /// Unpacks as many of `rows` as fit into `entries`, and removes those from the range. Returns
    /// the number of entries written.
    #[inline]
    pub(crate) fn unpack_rows(&self, rows: &mut Range<usize>, entries: &mut [u8]) -> usize {
        let mut len = 0;
        if self.field.is_binary() && self.stride == 1 {
            while len + 64 <= entries.len()
                && let Some(i) = rows.next()
            {
                unpack_word(self.words[i], self.cols, &mut entries[len..len + 64]);
                len += self.cols;
            }
        }
        while len + self.cols <= entries.len()
            && let Some(i) = rows.next()
        {
            self.field.unpack(self.row(i), &mut entries[len..len + self.cols]);
            len += self.cols;
        }
        len
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let mut block = Self::zero(self.field, rows.len(), cols.len());
        for (i, from) in rows.enumerate() {
            self.field.copy_entries(block.row_mut(i), 0, self.row(from), cols.clone());
        }
        block
    }

    /// Overwrites the block whose first entry is at (`top`, `left`).
    pub(crate) fn paste(&mut self, top: usize, left: usize, block: &Self) {
        for i in 0..block.rows {
            block.field.copy_entries(self.row_mut(top + i), left, block.row(i), 0..block.cols);
        }
    }

    /// The matrix of these columns.
    pub(crate) fn columns(&self, columns: &[usize]) -> Self {
        let mut chosen = Self::zero(self.field, self.rows, columns.len());
        for i in 0..self.rows {
            for (j, &column) in columns.iter().enumerate() {
                chosen.set(i, j, self.at(i, column));
            }
        }
        chosen
    }

    pub(crate) fn is_zero_column(&self, column: usize) -> bool {
        (0..self.rows).all(|i| self.at(i, column) == 0)
    }

    /// `[self | right]`.
    pub(crate) fn beside(&self, right: &Self) -> Self {
        let mut both = Self::zero(self.field, self.rows, self.cols + right.cols);
        both.paste(0, 0, self);
        both.paste(0, self.cols, right);
        both
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.field.first_nonzero(&self.words).is_none()
    }

    /// The entries, row after row.
    pub(crate) fn entries(&self) -> Wiped<u8> {
        let mut entries = Wiped::zeroed(self.rows * self.cols);
        self.unpack_rows(&mut (0..self.rows), &mut entries);
        entries
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matrix({}×{} over {:?})", self.rows, self.cols, self.field)
    }
}
