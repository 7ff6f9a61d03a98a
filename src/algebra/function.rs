//! A function of several variables over GF(q), as the table of its values or as a polynomial.
//!
//! Every function of n variables is one polynomial in which no exponent is above q − 1. Points and
//! monomials are both numbered by n digits in base q, of which the first variable has the lowest.
//! Over GF(2), `x_0 or x_1` has the values 0, 1, 1, 1, and is `x_0 + x_1 + x_0·x_1`.
//!
//! In one variable, the values are the coefficients times a Vandermonde matrix. In several, that
//! product is taken for one variable after another. Over GF(2) this is the Möbius transform.

use super::{Field, Matrix, Row, Vector};
use crate::{limits::MAX_FUNCTION_POINTS, watch};

/// A row of entries for each point, or for each monomial.
pub(crate) struct FunctionTable {
    field: Field,
    /// The words in a row.
    width: usize,
    words: Vector,
}

impl Field {
    /// The number of points, `q^variables`, or `None` if that is more rows than a table may have.
    pub(crate) fn points(self, variables: usize) -> Option<usize> {
        let points = (self.order() as usize).checked_pow(variables.try_into().ok()?)?;
        (points <= MAX_FUNCTION_POINTS).then_some(points)
    }

    /// The number of the point with these coordinates.
    pub(crate) fn number_of(self, digits: impl DoubleEndedIterator<Item = u8>) -> usize {
        digits.rev().fold(0, |number, digit| number * self.order() as usize + usize::from(digit))
    }

    /// The coordinates of the point with this number, and zeros after them.
    pub(crate) fn digits_of(self, mut number: usize) -> impl Iterator<Item = u8> {
        let q = self.order() as usize;
        std::iter::repeat_with(move || {
            let digit = number % q;
            number /= q;
            digit as u8
        })
    }
}

impl FunctionTable {
    /// A table of zeros with `points` rows of `width` words. `points` must be a power of q, and
    /// `width` at least 1.
    pub(crate) fn zero(field: Field, points: usize, width: usize) -> Self {
        Self { field, width, words: Vector::zeroed(points * width) }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &Row {
        &self.words[index * self.width..][..self.width]
    }

    pub(crate) fn row_mut(&mut self, index: usize) -> &mut Row {
        &mut self.words[index * self.width..][..self.width]
    }

    /// From the coefficients of the monomials to the values at the points.
    pub(crate) fn evaluate(&mut self) {
        self.transform(&vandermonde(self.field));
    }

    /// From the values at the points to the coefficients of the monomials.
    pub(crate) fn interpolate(&mut self) {
        let inverse = vandermonde(self.field).inverse();
        self.transform(&inverse.expect("the points of a Vandermonde matrix differ"));
    }

    fn transform(&mut self, matrix: &Matrix) {
        let (q, variables) = (matrix.rows(), self.len().ilog(matrix.rows()) as usize);
        for variable in 0..variables {
            watch::poll_for_cancellation(self.words.len());
            // Fix the values of all later variables. The rows that remain form q consecutive runs,
            // one for each value of this variable.
            let run = self.width * q.pow(variable as u32);
            let mut old = Vector::zeroed(q * run);
            for runs in self.words.chunks_exact_mut(q * run) {
                old.copy_from_slice(runs);
                runs.fill(0);
                for (i, new) in runs.chunks_exact_mut(run).enumerate() {
                    self.field.add_combination(new, matrix.row(i), &old);
                }
            }
        }
    }
}

/// Entry (a, e) is `a^e`, and `0^0` is 1.
fn vandermonde(field: Field) -> Matrix {
    let q = field.order() as usize;
    let mut matrix = Matrix::zero(field, q, q);
    for a in 0..q {
        let mut power = 1;
        for exponent in 0..q {
            matrix.set(a, exponent, power);
            power = field.mul(power, a as u8);
        }
    }
    matrix
}
