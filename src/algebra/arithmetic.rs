//! Sums, products, ranks and inverses of matrices.

use super::{Echelon, Matrix, Row};
use crate::{
    error::{Error, Result},
    limits::MAX_SYMBOL_LEN,
    watch,
    words::counted,
};

impl Matrix {
    /// `self + other`.
    ///
    /// # Errors
    /// If the shapes or the fields differ.
    pub fn sum(&self, other: &Self) -> Result<Self> {
        self.plus_multiple(1, other)
    }

    /// `self − other`.
    ///
    /// # Errors
    /// If the shapes or the fields differ.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.plus_multiple(self.field().neg(1), other)
    }

    /// `self · right`.
    ///
    /// # Errors
    /// If the fields differ, `right` does not have a row for each column, or the product would
    /// have more than 2^28 entries.
    pub fn product(&self, right: &Self) -> Result<Self> {
        if (self.field(), self.cols()) != (right.field(), right.rows()) {
            return Err(Error::argument(format!(
                "{self:?} cannot be multiplied by {right:?}; the second needs the same field, and a row for each column of the first"
            )));
        }
        Self::check_size(self.rows(), right.cols())?;
        Ok(self.times(right))
    }

    /// The matrix whose rows are this one's columns.
    pub fn transpose(&self) -> Self {
        let mut transposed = Self::zero(self.field(), self.cols(), self.rows());
        self.field().transpose(&self.words, self.rows(), self.cols(), &mut transposed.words);
        transposed
    }

    /// The inverse, or `None` if the matrix is singular or not square.
    pub fn inverse(&self) -> Option<Self> {
        let size = (self.rows() == self.cols()).then_some(self.rows())?;
        let mut echelon = Echelon::new(self.field(), size, self.stride);
        let mut inverse = Self::unit(self.field(), size);
        for i in 0..size {
            let (head, tail) = echelon.candidate();
            head.copy_from_slice(self.row(i));
            tail.copy_from_slice(inverse.row(i));
            let pivot = echelon.reduce()?;
            echelon.keep(pivot);
        }
        for i in 0..size {
            inverse.row_mut(i).copy_from_slice(echelon.solve(i)?);
        }
        Some(inverse)
    }

    /// The product of the matrix and a column vector.
    ///
    /// # Errors
    /// If the vector does not have one field element for each column.
    pub fn apply(&self, vector: &[u8]) -> Result<Vec<u8>> {
        if vector.len() != self.cols() {
            let (needed, given) = (counted(self.cols(), "column"), counted(vector.len(), "entry"));
            return Err(Error::argument(format!(
                "the vector has {given}, but the matrix has {needed}"
            )));
        }
        self.field().check_entries("the vector", vector)?;
        let vector = self.field().vector(vector);
        Ok((0..self.rows()).map(|i| self.field().dot(self.row(i), &vector)).collect())
    }

    /// The rank over GF(q).
    pub fn rank(&self) -> usize {
        if self.rows() == 0 {
            return 0;
        }
        // Elimination takes memory for cols² entries.
        if self.cols() > self.rows() {
            return self.transpose().rank();
        }
        let mut echelon = Echelon::new(self.field(), self.cols(), 0);
        (0..self.rows()).filter(|&i| echelon.insert(self.row(i))).count()
    }

    /// `sum += row · self`.
    #[inline]
    pub(crate) fn add_row_product(&self, sum: &mut Row, row: &Row) {
        debug_assert_eq!(sum.len(), self.stride);
        self.field().add_combination(sum, row, &self.words);
    }

    /// `self += left · right`.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        debug_assert_eq!(
            (self.rows(), left.cols(), self.cols()),
            (left.rows(), right.rows(), right.cols())
        );
        for i in 0..self.rows() {
            // A small product is one step of some longer work, and that work reports the progress.
            if right.rows().max(self.rows()) > MAX_SYMBOL_LEN {
                watch::slow_step(i, self.rows());
            }
            right.add_row_product(self.row_mut(i), left.row(i));
        }
    }

    pub(crate) fn times(&self, right: &Self) -> Self {
        let mut product = Self::zero(self.field(), self.rows(), right.cols());
        product.add_product(self, right);
        product
    }

    pub(crate) fn negated(mut self) -> Self {
        let field = self.field();
        field.scale(&mut self.words, field.neg(1));
        self
    }

    fn plus_multiple(&self, factor: u8, other: &Self) -> Result<Self> {
        if (self.field(), self.rows(), self.cols()) != (other.field(), other.rows(), other.cols()) {
            return Err(Error::argument(format!(
                "{self:?} and {other:?} cannot be added or subtracted; they need the same shape and field"
            )));
        }
        let mut sum = self.clone();
        self.field().add_scaled(&mut sum.words, factor, &other.words);
        Ok(sum)
    }
}
