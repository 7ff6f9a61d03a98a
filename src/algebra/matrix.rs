//! Dense matrices over GF(q).

use std::{fmt, ops::Range};

use super::{Echelon, Field, Row, Vector, row::unpack_word};
use crate::{
    error::{Error, Result},
    wiped::Wiped,
};

/// The most entries that a matrix built for a caller may have.
const MAX_ENTRIES: usize = 1 << 28;

/// A matrix over GF(q). It is wiped on drop, and `Debug` shows only its shape.
///
/// An element of GF(p^k) is the integer whose base-p digits are its coefficients modulo the
/// Conway polynomial, as in Sage's `from_integer`.
///
/// ```
/// use fapkc_keygen::Matrix;
///
/// let matrix = Matrix::new(3, 2, 2, &[1, 2, 0, 1])?;
/// assert_eq!(matrix.get(0, 1), Some(2));
/// assert_eq!(matrix.apply(&[1, 1])?, [0, 1]);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Matrix {
    field: Field,
    rows: usize,
    cols: usize,
    /// Words a row.
    stride: usize,
    words: Vector,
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
            let (needed, given) = (rows * cols, entries.len());
            return Err(Error::argument(format!(
                "a {rows}×{cols} matrix has {needed} entries, but {given} were given"
            )));
        }
        field.check_entries("the matrix", entries)?;
        Ok(Self::from_entries(field, rows, cols, entries))
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field.order()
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

    /// The product of the matrix and a column vector.
    ///
    /// # Errors
    /// If the vector does not have one field element for each column.
    pub fn apply(&self, vector: &[u8]) -> Result<Vec<u8>> {
        if vector.len() != self.cols {
            let (needed, given) = (self.cols, vector.len());
            return Err(Error::argument(format!(
                "the vector has {given} entries, but the matrix has {needed} columns"
            )));
        }
        self.field.check_entries("the vector", vector)?;
        let vector = self.field.vector(vector);
        Ok((0..self.rows).map(|i| self.field.dot(self.row(i), &vector)).collect())
    }

    /// The rank over GF(q).
    pub fn rank(&self) -> usize {
        if self.rows == 0 {
            return 0;
        }
        // Elimination takes memory for cols² entries.
        if self.cols > self.rows {
            return self.transposed().rank();
        }
        let mut echelon = Echelon::new(self.field, self.cols, 0);
        (0..self.rows).filter(|&i| echelon.insert(self.row(i))).count()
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

    pub(crate) fn identity(field: Field, size: usize) -> Self {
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
    pub(crate) fn field(&self) -> Field {
        self.field
    }

    #[inline]
    pub(crate) fn row(&self, i: usize) -> &Row {
        &self.words[i * self.stride..][..self.stride]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut Row {
        &mut self.words[i * self.stride..][..self.stride]
    }

    #[inline]
    pub(crate) fn at(&self, i: usize, j: usize) -> u8 {
        self.field.get(self.row(i), j)
    }

    #[inline]
    pub(crate) fn set(&mut self, i: usize, j: usize, entry: u8) {
        self.field.set(self.row_mut(i), j, entry);
    }

    /// Takes as many of `rows` as fit in `entries`, writes them there, and counts the entries.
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

    /// `sum += row · self`.
    #[inline]
    pub(crate) fn add_row_product(&self, sum: &mut Row, row: &Row) {
        debug_assert_eq!(sum.len(), self.stride);
        self.field.add_combination(sum, row, &self.words);
    }

    /// `self += left · right`.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        debug_assert_eq!((self.rows, left.cols, self.cols), (left.rows, right.rows, right.cols));
        (0..self.rows).for_each(|i| right.add_row_product(self.row_mut(i), left.row(i)));
    }

    pub(crate) fn times(&self, right: &Self) -> Self {
        let mut product = Self::zero(self.field, self.rows, right.cols);
        product.add_product(self, right);
        product
    }

    pub(crate) fn negated(mut self) -> Self {
        self.field.scale(&mut self.words, self.field.neg(1));
        self
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut transposed = Self::zero(self.field, self.cols, self.rows);
        for i in 0..self.rows {
            (0..self.cols).for_each(|j| transposed.set(j, i, self.at(i, j)));
        }
        transposed
    }

    /// The inverse of a square matrix, if it has one.
    pub(crate) fn inverse(&self) -> Option<Self> {
        let mut echelon = Echelon::new(self.field, self.cols, self.stride);
        let mut inverse = Self::identity(self.field, self.rows);
        for i in 0..self.rows {
            let (head, tail) = echelon.candidate();
            head.copy_from_slice(self.row(i));
            tail.copy_from_slice(inverse.row(i));
            let pivot = echelon.reduce()?;
            echelon.keep(pivot);
        }
        (0..self.rows).for_each(|i| inverse.row_mut(i).copy_from_slice(echelon.solve(i)));
        Some(inverse)
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let mut block = Self::zero(self.field, rows.len(), cols.len());
        for (i, from_row) in rows.enumerate() {
            cols.clone()
                .enumerate()
                .for_each(|(j, from_col)| block.set(i, j, self.at(from_row, from_col)));
        }
        block
    }

    /// Overwrites the block whose first entry is at (`top`, `left`).
    pub(crate) fn paste(&mut self, top: usize, left: usize, block: &Self) {
        for i in 0..block.rows {
            (0..block.cols).for_each(|j| self.set(top + i, left + j, block.at(i, j)));
        }
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matrix({}×{} over {:?})", self.rows, self.cols, self.field)
    }
}
