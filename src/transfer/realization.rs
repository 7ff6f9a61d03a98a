//! The minimal realization of a transfer function `H = F / d`: the one reachable transducer that
//! has it.
//!
//! It comes from a left fraction `P y = N x` with the least row degrees, whose sum is the number of
//! states. The rows of `[P N]` are a minimal basis of the solutions of `P·F − N·d = 0`. They are
//! found one column of F at a time, by Beckermann and Labahn's order basis algorithm, which is
//! Berlekamp and Massey's algorithm for several sequences. The sum of the degrees grows with each
//! column, so a function that needs too many states is refused as soon as that shows.
//!
//! A row's *residual* is its value of `P·F − N·d` in the column at hand. Each step takes the rows
//! whose residuals start at the lowest power of z. The one of least degree cancels that term in the
//! others, and is then multiplied by z. For `H = 1 / (1 + z)` over GF(2):
//!
//! ```text
//! [P N]  residual       [P N]    residual       [P N]      residual
//! [1 0]  1          →   [z 0]    z          →   [1+z 1]    0
//! [0 1]  1 + z          [1 1]    z              [z z]      z²
//! ```
//!
//! The first row now says `(1 + z) y = x`, and the one row that keeps a residual is dropped.

use super::TransferFunction;
use crate::{
    algebra::{Field, Polynomial},
    error::{Error, Result},
    lft::{Fraction, Lft, PolynomialRow},
    limits::MAX_STATES,
    watch,
    wiped::Wiped,
};

/// A row of `[P N]`. Its polynomials are stored from the highest power of z that they may have down
/// to the constant, so that multiplying the row by z only raises `degree`.
struct OrderBasisRow {
    degree: usize,
    /// The m + l coefficients of `z^degree`, then those of `z^(degree − 1)`, and so on.
    terms: Polynomial,
    /// The coefficient of `z^(degree + δ)` comes first, where δ is the degree of H.
    residual: Polynomial,
}

impl TransferFunction {
    /// The smallest transducer with this transfer function. It is reachable and canonical.
    ///
    /// # Errors
    /// If it would have too many states.
    pub fn to_lft(&self) -> Result<Lft> {
        let (field, l, m) = (self.field, self.l, self.m());
        let degree = self.degree();
        let reversed = |polynomial: &Polynomial| polynomial.reversed(degree);
        let minus_denominator = reversed(&self.denominator).scaled(field.neg(1));
        let mut equations = Vec::from_iter((0..m).map(|output| OrderBasisRow::unit(field, output)));
        for input in 0..l {
            let column = Vec::from_iter(self.entries[input..].iter().step_by(l).map(reversed));
            for equation in &mut equations {
                watch::slow_step(input, l);
                equation.find_residual(field, &column, m + l);
            }
            let residual = minus_denominator.clone();
            equations.push(OrderBasisRow { residual, ..OrderBasisRow::unit(field, m + input) });
            while cancel_lowest_terms(field, &mut equations, m + l) {
                watch::slow_step(input, l);
            }
            equations.retain(|equation| equation.residual.is_zero());
            if equations.iter().map(|equation| equation.degree).sum::<usize>() > MAX_STATES {
                return Err(Error::limit(format!(
                    "this transfer function needs more states than the limit of {MAX_STATES}; lower its degrees"
                )));
            }
        }
        let part = |first, len| {
            Vec::from_iter(equations.iter().map(|equation| equation.part(field, first, len, m + l)))
        };
        Ok(Fraction { p: part(0, m), n: part(m, l), field, l }.canonical())
    }
}

/// Makes one step, unless only one equation has a residual left. Returns whether it made one.
fn cancel_lowest_terms(field: Field, equations: &mut Vec<OrderBasisRow>, width: usize) -> bool {
    let unsolved = || equations.iter().enumerate().filter(|(_, row)| !row.residual.is_zero());
    let least = unsolved().min_by_key(|(_, row)| (row.lowest_power(), row.degree));
    let Some((index, _)) = least.filter(|_| unsolved().count() > 1) else { return false };
    let mut pivot = equations.swap_remove(index);
    let minus_inverse = field.neg(field.inv(pivot.residual.leading_coefficient()));
    for row in equations.iter_mut() {
        if !row.residual.is_zero() && row.lowest_power() == pivot.lowest_power() {
            let factor = field.mul(row.residual.leading_coefficient(), minus_inverse);
            let shift = row.degree - pivot.degree;
            row.residual.add_multiple(factor, shift, &pivot.residual);
            row.terms.add_multiple(factor, shift * width, &pivot.terms);
        }
    }
    pivot.degree += 1;
    equations.push(pivot);
    true
}

impl OrderBasisRow {
    /// The row of degree 0 with a 1 in this column of `[P N]`.
    fn unit(field: Field, column: usize) -> Self {
        let zero = || Polynomial::new(field, &[]);
        let mut terms = zero();
        terms.add_multiple(1, column, &Polynomial::one(field));
        Self { degree: 0, terms, residual: zero() }
    }

    /// Adds this row of P times a column of F to the residual.
    fn find_residual(&mut self, field: Field, column: &[Polynomial], width: usize) {
        for (output, entry) in column.iter().enumerate() {
            let of_p = self.terms.coefficients().iter().skip(output).step_by(width).copied();
            self.residual.add_product(&Polynomial::new(field, &Wiped::from_iter(of_p)), entry);
        }
    }

    /// The lowest power of z in the residual, less δ.
    fn lowest_power(&self) -> isize {
        self.degree as isize - self.residual.degree() as isize
    }

    /// These `len` of the row's `width` columns, from the constant term up.
    fn part(&self, field: Field, first: usize, len: usize, width: usize) -> PolynomialRow {
        let coefficient = |place: usize| {
            let mut row = field.zero_vector(len);
            (0..len).for_each(|j| field.set(&mut row, j, self.terms.coefficient(place + j)));
            row
        };
        (0..=self.degree).rev().map(|block| coefficient(block * width + first)).collect()
    }
}
