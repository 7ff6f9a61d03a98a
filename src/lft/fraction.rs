//! A class of LFTs as a fraction `P(z) y = N(z) x`, where z is one step of delay.

use std::ops::Range;

use super::{Chains, Lft};
use crate::{
    algebra::{Field, Matrix, Row, Vector},
    watch,
    wiped::Wiped,
};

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

/// What the rows of a canonical `[C; A]` are. Each is some output read some steps later. It is the
/// next unit vector, which makes it a state, or it *stops* that output's chain and gives its row of P.
pub(crate) struct ObservabilityRows {
    /// The output and the steps of each row.
    rows: Vec<(usize, usize)>,
    /// The number of each stop's row, and the states before it.
    stops: Vec<(usize, usize)>,
}

impl ObservabilityRows {
    pub(crate) fn of(canonical: &Lft) -> Self {
        let (m, n) = (canonical.m(), canonical.n());
        let (mut rows, mut stops) = (Vec::from_iter((0..m).map(|output| (output, 0))), Vec::new());
        for index in 0..m + n {
            let row = if index < m { canonical.c.row(index) } else { canonical.a.row(index - m) };
            let ((output, steps), states) = (rows[index], rows.len() - m);
            match states < n && canonical.field().get(row, states) == 1 {
                true => rows.push((output, steps + 1)),
                false => stops.push((index, states)),
            }
        }
        Self { rows, stops }
    }

    /// For each state: the output that it is, and after how many steps with no input.
    pub(crate) fn states(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows[self.stops.len()..].iter().map(|&(output, steps)| (output, steps - 1))
    }

    /// The greatest index `k_i`.
    pub(crate) fn longest(&self) -> usize {
        self.rows.last().map_or(0, |&(_, steps)| steps)
    }

    /// `row · A` into a zero `product`. Between two stops, A only moves entries.
    fn times_a(&self, lft: &Lft, row: &Row, product: &mut Row) {
        let (field, m) = (lft.field(), lft.m());
        let mut units: Range<usize> = 0..0;
        for &(index, states) in self.stops.iter().filter(|&&(index, _)| index >= m) {
            units.end = index - m;
            field.copy_entries(product, states - units.len(), row, units.clone());
            // A stop has no entry past the states before it, where the next run goes.
            field.add_scaled(product, field.get(row, units.end), lft.a.row(units.end));
            units.start = units.end + 1;
        }
    }
}

impl Fraction {
    /// The fraction with these rows of P and of N. P(0) must be invertible.
    pub(crate) fn new(
        field: Field,
        l: usize,
        p: Vec<PolynomialRow>,
        n: Vec<PolynomialRow>,
    ) -> Self {
        let mut p0 = Matrix::zero(field, p.len(), p.len());
        p.iter().enumerate().for_each(|(i, row)| p0.row_mut(i).copy_from_slice(&row[0]));
        Self { p, n, p0_inverse: p0.inverse().expect("P(0) is invertible"), l }
    }

    /// The fraction of a canonical transducer.
    pub(crate) fn of_canonical(lft: &Lft) -> Self {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        let observed = ObservabilityRows::of(lft);
        let mut p = vec![PolynomialRow::new(); m];
        for &(index, states) in &observed.stops {
            let row = if index < m { lft.c.row(index) } else { lft.a.row(index - m) };
            let (output, steps) = observed.rows[index];
            let mut polynomial = vec![field.zero_vector(m); steps + 1];
            field.set(&mut polynomial[0], output, 1);
            for (state, &(other, next_steps)) in observed.rows[m..m + states].iter().enumerate() {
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
            watch::step(0, n);
            let mut carried = field.zero_vector(n);
            let coefficients = polynomial.iter().map(|coefficient| {
                let (mut product, mut next) = (field.zero_vector(l), field.zero_vector(n));
                lft.b.add_row_product(&mut product, &carried);
                lft.d.add_row_product(&mut product, coefficient);
                observed.times_a(lft, &carried, &mut next);
                lft.c.add_row_product(&mut next, coefficient);
                carried = next;
                product
            });
            coefficients.collect()
        };
        let numerator = p.iter().map(times_transfer_function).collect();
        Self::new(field, l, p, numerator)
    }

    /// The fraction of a memory form's coefficients, with every index `max(h, k)`.
    pub(crate) fn of_memory(inputs: &[Matrix], outputs: &[Matrix]) -> Self {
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

    /// The observer form, which is minimal. Chain i has `k_i` states, and its state j, counted from
    /// 0, holds what the past adds to row i of the equation j steps from now.
    pub(crate) fn observer_form(&self) -> Chains {
        let lengths = Vec::from_iter((0..self.p.len()).map(|i| self.degree(i)));
        let states =
            lengths.iter().enumerate().flat_map(|(i, &len)| (1..=len).map(move |j| (i, j)));
        let (later_p, mut b) = self.gather(lengths.iter().sum(), states);
        let (c, feedback) = (self.p0_inverse.clone(), later_p.negated());
        let d = c.times(&self.coefficients(0).1);
        b.add_product(&feedback, &d);
        Chains { a: feedback.times(&c), b, c, d, lengths }
    }

    /// For the fraction of a canonical transducer: the observer form's state that acts like `state`.
    pub(crate) fn observer_state(&self, observed: &ObservabilityRows, state: &[u8]) -> Wiped<u8> {
        // That is P times the outputs with no input. Only those that are states matter.
        let field = self.p0_inverse.field();
        let mut outputs = Matrix::zero(field, observed.longest(), self.p.len());
        observed
            .states()
            .zip(state)
            .for_each(|((output, steps), &entry)| outputs.set(steps, output, entry));
        let term = |row: &PolynomialRow, j: usize| {
            (0..=j).fold(0, |sum, degree| {
                field.add(sum, field.dot(&row[degree], outputs.row(j - degree)))
            })
        };
        self.p.iter().flat_map(|row| (0..row.len() - 1).map(move |j| term(row, j))).collect()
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
