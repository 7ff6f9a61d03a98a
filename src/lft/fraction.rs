//! A class of LFTs as a fraction `P(z) y = N(z) x`, where z is one step of delay.

use super::Lft;
use crate::algebra::{Matrix, Row, Vector};

/// A row of a polynomial matrix: its coefficients of 1, z, z², …
pub(crate) type PolynomialRow = Vec<Vector>;

/// P is m×m with P(0) invertible, and N is m×l. Row i of both has `k_i + 1` coefficients, and the
/// indices `k_i` sum to the size.
pub(crate) struct Fraction {
    pub(crate) p: Vec<PolynomialRow>,
    pub(crate) n: Vec<PolynomialRow>,
    /// The inverse of P(0).
    pub(crate) p0_inverse: Matrix,
    pub(crate) l: usize,
}

impl Fraction {
    /// The fraction of a canonical transducer.
    pub(super) fn of_canonical(lft: &Lft) -> Self {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        // Each row of [C; A] is some output read some steps later. It is the next unit vector,
        // which makes it a state, or it ends that output's chain and gives its row of P.
        let mut readings: Vec<(usize, usize)> = (0..m).map(|output| (output, 0)).collect();
        let mut p = vec![PolynomialRow::new(); m];
        for index in 0..m + n {
            let row = if index < m { lft.c.row(index) } else { lft.a.row(index - m) };
            let ((output, steps), states) = (readings[index], readings.len() - m);
            if states < n && field.get(row, states) == 1 {
                readings.push((output, steps + 1));
                continue;
            }
            let mut polynomial = vec![field.zero_vector(m); steps + 1];
            field.set(&mut polynomial[0], output, 1);
            for (state, &(other, next_steps)) in readings[m..].iter().enumerate() {
                field.set(
                    &mut polynomial[steps + 1 - next_steps],
                    other,
                    field.neg(field.get(row, state)),
                );
            }
            p[output] = polynomial;
        }

        // N = P·H, by Horner's rule.
        let times_transfer_function = |polynomial: &PolynomialRow| {
            let mut carried = field.zero_vector(n);
            let coefficients = polynomial.iter().map(|coefficient| {
                let (mut product, mut next) = (field.zero_vector(l), field.zero_vector(n));
                lft.b.add_row_product(&mut product, &carried);
                lft.d.add_row_product(&mut product, coefficient);
                lft.a.add_row_product(&mut next, &carried);
                lft.c.add_row_product(&mut next, coefficient);
                carried = next;
                product
            });
            coefficients.collect()
        };
        let mut p0 = Matrix::zero(field, m, m);
        (0..m).for_each(|i| p0.row_mut(i).copy_from_slice(&p[i][0]));
        let p0_inverse = p0.inverse().expect("P(0) is triangular with a unit diagonal");
        Self { n: p.iter().map(times_transfer_function).collect(), p, p0_inverse, l }
    }

    /// The fraction of a memory form's coefficients, with every index `max(h, k)`.
    pub(super) fn of_memory(inputs: &[Matrix], outputs: &[Matrix]) -> Self {
        let (field, l, m) = (inputs[0].field(), inputs[0].cols(), inputs[0].rows());
        let (unit, len) = (Matrix::unit(field, m), inputs.len().max(outputs.len() + 1));
        let p: Vec<Matrix> =
            [unit.clone()].into_iter().chain(outputs.iter().map(|b| b.clone().negated())).collect();
        let rows = |terms: &[Matrix]| {
            let row = |i| {
                let mut row = vec![field.zero_vector(terms[0].cols()); len];
                row.iter_mut().zip(terms).for_each(|(row, term)| row.copy_from_slice(term.row(i)));
                row
            };
            (0..m).map(row).collect()
        };
        Self { p: rows(&p), n: rows(inputs), p0_inverse: unit, l }
    }

    /// The index `k_i`.
    pub(super) fn degree(&self, i: usize) -> usize {
        self.p[i].len() - 1
    }

    /// Row i's coefficients of `z^degree` in P and in N.
    pub(super) fn coefficient(&self, i: usize, degree: usize) -> (&Row, &Row) {
        (&self.p[i][degree], &self.n[i][degree])
    }

    /// The coefficients of `z^degree` in P and in N.
    pub(super) fn coefficients(&self, degree: usize) -> (Matrix, Matrix) {
        self.gather(self.p.len(), (0..self.p.len()).map(|i| (i, degree)))
    }

    /// Whether past inputs and outputs can give every starting state. They can exactly when the
    /// rows of `[P N]` that have states have independent coefficients of `z^(k_i)`.
    pub(super) fn history_gives_every_state(&self) -> bool {
        let last_terms =
            || self.p.iter().enumerate().map(|(i, row)| (i, row.len() - 1)).filter(|&(_, k)| k > 0);
        let rows = last_terms().count();
        let (p, n) = self.gather(rows, last_terms());
        let mut both = Matrix::zero(p.field(), rows, p.cols() + n.cols());
        both.paste(0, 0, &p);
        both.paste(0, p.cols(), &n);
        both.rank() == rows
    }

    /// The observer form, which is minimal. State (i, j), for j from 1 to `k_i`, holds what the
    /// past adds to row i of the equation j − 1 steps from now.
    pub(crate) fn observer_form(&self) -> Lft {
        let (field, m) = (self.p0_inverse.field(), self.p.len());
        let states =
            || self.p.iter().enumerate().flat_map(|(i, row)| (1..row.len()).map(move |j| (i, j)));
        let size = states().count();
        let (mut a, mut due_now) = (Matrix::zero(field, size, size), Matrix::zero(field, m, size));
        for (state, (i, j)) in states().enumerate() {
            match j {
                1 => due_now.set(i, state, 1),
                _ => a.set(state - 1, state, 1),
            }
        }
        let c = self.p0_inverse.times(&due_now);
        let d = self.p0_inverse.times(&self.coefficients(0).1);
        let (later_p, mut b) = self.gather(size, states());
        let feedback = later_p.negated();
        a.add_product(&feedback, &c);
        b.add_product(&feedback, &d);
        Lft { a, b, c, d }
    }

    /// Matrices of P's and N's coefficients, a row for each (row, degree) in `terms`.
    fn gather(&self, rows: usize, terms: impl Iterator<Item = (usize, usize)>) -> (Matrix, Matrix) {
        let field = self.p0_inverse.field();
        let (mut p, mut n) =
            (Matrix::zero(field, rows, self.p.len()), Matrix::zero(field, rows, self.l));
        for (row, (i, degree)) in
            terms.enumerate().filter(|&(_, (i, degree))| degree < self.p[i].len())
        {
            p.row_mut(row).copy_from_slice(&self.p[i][degree]);
            n.row_mut(row).copy_from_slice(&self.n[i][degree]);
        }
        (p, n)
    }
}
