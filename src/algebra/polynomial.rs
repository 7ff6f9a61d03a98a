//! Polynomials over the field, and polynomials whose coefficients are matrices. Both are lists from
//! the constant term up.

use super::{Field, Matrix};
use crate::{watch, wiped::Wiped};

/// A polynomial in z. It is wiped on drop.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial {
    field: Field,
    /// The coefficients, from the constant term up. The last of them is not zero.
    coefficients: Wiped<u8>,
}

impl Polynomial {
    pub(crate) fn new(field: Field, coefficients: &[u8]) -> Self {
        Self::trimmed(field, coefficients.iter().copied().collect())
    }

    pub(crate) fn one(field: Field) -> Self {
        Self::new(field, &[1])
    }

    pub(crate) fn coefficients(&self) -> &[u8] {
        &self.coefficients
    }

    pub(crate) fn coefficient(&self, degree: usize) -> u8 {
        self.coefficients.get(degree).copied().unwrap_or(0)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The degree, which we take to be 0 for the zero polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    /// The coefficient of the highest power, or 0 for the zero polynomial.
    pub(crate) fn leading_coefficient(&self) -> u8 {
        self.coefficient(self.degree())
    }

    /// `z^degree · self(1/z)`, for a `degree` that is at least this one's.
    pub(crate) fn reversed(&self, degree: usize) -> Self {
        Self::trimmed(self.field, (0..=degree).rev().map(|power| self.coefficient(power)).collect())
    }

    /// `self += factor · z^shift · other`.
    pub(crate) fn add_multiple(&mut self, factor: u8, shift: usize, other: &Self) {
        let end = shift + other.coefficients.len();
        if factor == 0 || other.is_zero() {
            return;
        }
        self.coefficients.resize(end.max(self.coefficients.len()));
        let sum = &mut self.coefficients[shift..end];
        self.field.add_rows(sum, factor.into(), &other.coefficients, 0);
        self.trim();
    }

    pub(crate) fn scaled(&self, factor: u8) -> Self {
        self.times(&Self::new(self.field, &[factor]))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::new(self.field, &[]);
        product.add_product(self, other);
        product
    }

    /// `self += left · right`.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        let (short, long) =
            if left.degree() < right.degree() { (left, right) } else { (right, left) };
        if short.degree() == 0 {
            return self.add_multiple(short.coefficient(0), 0, long);
        }
        // The longer polynomial is padded with seven zeros on each side. Eight slices of that
        // buffer, each starting one byte after the one before, are then its products with z⁷, …, z,
        // 1. So the kernel for sums of eight rows multiplies it by eight coefficients at once.
        let len = long.coefficients.len() + 7;
        let mut rows = Wiped::zeroed(len + 7);
        rows[7..len].copy_from_slice(&long.coefficients);
        self.coefficients.resize(self.coefficients.len().max(short.degree() + len));
        for shift in (0..=short.degree()).step_by(8) {
            let factors = u64::from_be_bytes(std::array::from_fn(|i| short.coefficient(shift + i)));
            self.field.add_rows(&mut self.coefficients[shift..][..len], factors, &rows, 1);
        }
        self.trim();
    }

    /// The remainder modulo `z^len`.
    pub(crate) fn truncated(mut self, len: usize) -> Self {
        self.coefficients.truncate(len);
        Self::trimmed(self.field, self.coefficients)
    }

    /// The quotient and the remainder, for a divisor that is not zero.
    pub(crate) fn divided_by(&self, divisor: &Self) -> (Self, Self) {
        let (field, degree, mut remainder) = (self.field, divisor.degree(), self.clone());
        let mut quotient = Wiped::zeroed(self.coefficients.len().saturating_sub(degree));
        for (shift, factor) in quotient.iter_mut().enumerate().rev() {
            *factor = field.mul(
                remainder.coefficient(shift + degree),
                field.inv(divisor.leading_coefficient()),
            );
            remainder.add_multiple(field.neg(*factor), shift, divisor);
        }
        (Self::trimmed(field, quotient), remainder)
    }

    /// A greatest common divisor, up to a constant.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            let remainder = a.divided_by(&b).1;
            a = std::mem::replace(&mut b, remainder);
        }
        a
    }

    /// The least denominator, up to a constant, of a power series that is a ratio of polynomials of
    /// degree at most `bound`. `self` is its first `2·bound + 1` terms. This is Padé's approximant,
    /// by Euclid's algorithm.
    pub(crate) fn series_denominator(&self, bound: usize) -> Self {
        let (field, zero) = (self.field, Self::new(self.field, &[]));
        let mut modulus = zero.clone();
        modulus.add_multiple(1, 2 * bound + 1, &Self::one(field));
        // Modulo the power of z that we started with, each remainder equals its factor times the
        // series.
        let ((mut earlier, mut earlier_factor), (mut remainder, mut factor)) =
            ((modulus, zero), (self.clone(), Self::one(field)));
        while remainder.degree() > bound {
            let (quotient, next) = earlier.divided_by(&remainder);
            earlier_factor.add_multiple(field.neg(1), 0, &quotient.times(&factor));
            std::mem::swap(&mut earlier_factor, &mut factor);
            earlier = std::mem::replace(&mut remainder, next);
        }
        factor
    }

    fn trimmed(field: Field, coefficients: Wiped<u8>) -> Self {
        let mut polynomial = Self { field, coefficients };
        polynomial.trim();
        polynomial
    }

    fn trim(&mut self) {
        let len = self.coefficients.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1);
        self.coefficients.truncate(len);
    }
}

/// The first `len` coefficients of `left · right`. Neither may be empty.
pub(crate) fn polynomial_product(left: &[Matrix], right: &[Matrix], len: usize) -> Vec<Matrix> {
    let mut product = vec![Matrix::zero(left[0].field(), left[0].rows(), right[0].cols()); len];
    for (degree, outer) in left.iter().enumerate().take(len) {
        watch::slow_step(degree, left.len().min(len));
        for (sum, inner) in product[degree..].iter_mut().zip(right) {
            sum.add_product(outer, inner);
        }
    }
    product
}
