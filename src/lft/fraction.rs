//! A transducer as a left matrix fraction `H = P⁻¹N`, that is as the equation `P(z) y = N(z) x`, where
//! z is one step of delay.
//!
//! The fraction can be read off a canonical transducer. Each row of `[C; A]` is a row of the
//! observability matrix: it gives one output some steps from now, if no more input comes. The row is
//! either the next unit vector, and then that future output is a state, or it depends on the states
//! above it. Each output has one dependent row, whose number of steps is that output's *observability
//! index* `k_i`. With m = 2 and n = 3, and writing `y_i(t)` for output i after t steps:
//!
//! ```text
//! row     entries    gives    which is
//! C_0     1 0 0      y_0(0)   state 0
//! C_1     0 1 0      y_1(0)   state 1
//! A_0     0 0 1      y_0(1)   state 2       row j of A is state j, one step later
//! A_1     a b c      y_1(1)   dependent     so k_1 = 1
//! A_2     d e f      y_0(2)   dependent     so k_0 = 2
//! ```
//!
//! A dependent row is a recurrence, and so a row of P. `A_1` says that
//! `y_1(1) = a·y_0(0) + b·y_1(0) + c·y_0(1)`, so row 1 of P is `[−c − az, 1 − bz]`. N is then `P·H`.
//! `popov.rs` goes the other way, and `docs/architecture.md` has an example with numbers.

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
/// observability indices `k_i` sum to the size.
pub(crate) struct Fraction {
    pub(crate) p: Vec<PolynomialRow>,
    pub(crate) n: Vec<PolynomialRow>,
    pub(crate) field: Field,
    pub(crate) l: usize,
}

/// One entry of the output, some steps from now, if no more input comes.
#[derive(Clone, Copy)]
pub(crate) struct FutureOutput {
    pub(crate) output: usize,
    pub(crate) steps: usize,
}

/// The rows of a canonical `[C; A]`, sorted into states and dependent rows as in the table above.
pub(crate) struct ObservabilityRows {
    /// What each state is.
    pub(crate) states: Vec<FutureOutput>,
    dependent: Vec<DependentRow>,
}

struct DependentRow {
    /// Its number in `[C; A]`.
    index: usize,
    gives: FutureOutput,
    /// It is a combination of so many of the first states.
    states_above: usize,
}

/// A place in `[P N]`: the coefficient of `z^degree` in one row.
struct Position {
    row: usize,
    degree: usize,
}

impl ObservabilityRows {
    pub(crate) fn of(canonical: &Lft) -> Self {
        let (m, n) = (canonical.m(), canonical.n());
        let (mut states, mut dependent) = (Vec::<FutureOutput>::new(), Vec::new());
        for index in 0..m + n {
            let gives = match index.checked_sub(m).map(|state| states[state]) {
                None => FutureOutput { output: index, steps: 0 },
                Some(state) => FutureOutput { steps: state.steps + 1, ..state },
            };
            let (row, states_above) = (row_of_c_and_a(canonical, index), states.len());
            if states_above < n && canonical.field().get(row, states_above) == 1 {
                states.push(gives)
            } else {
                dependent.push(DependentRow { index, gives, states_above })
            }
        }
        Self { states, dependent }
    }

    /// The greatest observability index.
    pub(crate) fn longest(&self) -> usize {
        self.states.last().map_or(0, |state| state.steps + 1)
    }

    /// `row · A` into a zero `product`. A run of unit rows in A only moves entries, so this takes m
    /// row operations and not n.
    fn times_a(&self, lft: &Lft, row: &Row, product: &mut Row) {
        let (field, m) = (lft.field(), lft.m());
        let mut units: Range<usize> = 0..0;
        for dependent in self.dependent.iter().filter(|dependent| dependent.index >= m) {
            units.end = dependent.index - m;
            field.copy_entries(product, dependent.states_above - units.len(), row, units.clone());
            // A dependent row is zero past the states above it, where the next run is copied to.
            field.add_scaled(product, field.get(row, units.end), lft.a.row(units.end));
            units.start = units.end + 1;
        }
    }
}

fn row_of_c_and_a(lft: &Lft, index: usize) -> &Row {
    index.checked_sub(lft.m()).map_or_else(|| lft.c.row(index), |state| lft.a.row(state))
}

impl Fraction {
    /// The fraction of a canonical transducer.
    pub(crate) fn of_canonical(lft: &Lft) -> Self {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        let observed = ObservabilityRows::of(lft);
        let mut p = vec![PolynomialRow::new(); m];
        for &DependentRow { index, gives, states_above } in &observed.dependent {
            let row = row_of_c_and_a(lft, index);
            let mut polynomial = vec![field.zero_vector(m); gives.steps + 1];
            field.set(&mut polynomial[0], gives.output, 1);
            for (j, state) in observed.states[..states_above].iter().enumerate() {
                let coefficient = &mut polynomial[gives.steps - state.steps];
                field.set(coefficient, state.output, field.neg(field.get(row, j)));
            }
            p[gives.output] = polynomial;
        }

        // N = P·H by Horner's rule, where H = D + CBz + CABz² + …. After the coefficient `P_j`,
        // `carried` is `P_j C + P_(j−1) CA + … + P_0 CA^j`, and `N_(j+1) = P_(j+1) D + carried·B`.
        let times_transfer_function = |polynomial: &PolynomialRow| {
            watch::poll_for_cancellation(n);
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
        Self { p, n: numerator, field, l }
    }

    /// The fraction of a memory form's coefficients, with every index `max(h, k)`.
    pub(crate) fn of_memory(inputs: &[Matrix], outputs: &[Matrix]) -> Self {
        let (field, l, m) = (inputs[0].field(), inputs[0].cols(), inputs[0].rows());
        let (unit, len) = (Matrix::unit(field, m), inputs.len().max(outputs.len() + 1));
        let p: Vec<Matrix> =
            [unit].into_iter().chain(outputs.iter().map(|b| b.clone().negated())).collect();
        let rows = |terms: &[Matrix]| {
            let row = |i| {
                let mut row = vec![field.zero_vector(terms[0].cols()); len];
                row.iter_mut().zip(terms).for_each(|(row, term)| row.copy_from_slice(term.row(i)));
                row
            };
            (0..m).map(row).collect()
        };
        Self { p: rows(&p), n: rows(inputs), field, l }
    }

    /// The observability index `k_i`.
    pub(super) fn degree(&self, i: usize) -> usize {
        self.p[i].len() - 1
    }

    /// Row i's coefficients of `z^degree` in P and in N.
    pub(super) fn coefficient(&self, i: usize, degree: usize) -> (&Row, &Row) {
        (&self.p[i][degree], &self.n[i][degree])
    }

    /// The coefficients of `z^degree` in P and in N.
    pub(super) fn coefficients(&self, degree: usize) -> (Matrix, Matrix) {
        self.gather(self.p.len(), (0..self.p.len()).map(|row| Position { row, degree }))
    }

    pub(super) fn p0_inverse(&self) -> Matrix {
        self.coefficients(0).0.inverse().expect("P(0) is invertible")
    }

    /// Whether past inputs and outputs can give every starting state. They can exactly when the
    /// rows of `[P N]` that have states have independent coefficients of `z^(k_i)`.
    pub(super) fn history_gives_every_state(&self) -> bool {
        let last = |row| Position { row, degree: self.degree(row) };
        let last_terms = || (0..self.p.len()).map(last).filter(|last| last.degree > 0);
        let rows = last_terms().count();
        let (p, n) = self.gather(rows, last_terms());
        let mut both = Matrix::zero(p.field(), rows, p.cols() + n.cols());
        both.paste(0, 0, &p);
        both.paste(0, p.cols(), &n);
        both.rank() == rows
    }

    /// The observer form, which is minimal. Chain i has `k_i` states, and its state j, counted from
    /// 0, holds what the past adds to row i of the equation j steps from now. So the heads of the
    /// chains give `P_0 y = N_0 x + heads`, and a step adds `N_(j+1) x − P_(j+1) y` to each state j.
    pub(crate) fn observer_form(&self) -> Chains {
        let lengths = Vec::from_iter((0..self.p.len()).map(|i| self.degree(i)));
        let states = lengths
            .iter()
            .enumerate()
            .flat_map(|(row, &len)| (1..=len).map(move |degree| Position { row, degree }));
        let (later_p, mut b) = self.gather(lengths.iter().sum(), states);
        let (c, feedback) = (self.p0_inverse(), later_p.negated());
        let d = c.times(&self.coefficients(0).1);
        b.add_product(&feedback, &d);
        Chains { a: feedback.times(&c), b, c, d, lengths }
    }

    /// For the fraction of a canonical transducer: the observer form's state that acts like `state`.
    pub(crate) fn observer_state(&self, observed: &ObservabilityRows, state: &[u8]) -> Wiped<u8> {
        // That is P times the outputs with no input. Only those that are states matter.
        let field = self.field;
        let mut outputs = Matrix::zero(field, observed.longest(), self.p.len());
        for (future, &entry) in observed.states.iter().zip(state) {
            outputs.set(future.steps, future.output, entry);
        }
        let term = |row: &PolynomialRow, j: usize| {
            (0..=j).fold(0, |sum, degree| {
                field.add(sum, field.dot(&row[degree], outputs.row(j - degree)))
            })
        };
        self.p.iter().flat_map(|row| (0..row.len() - 1).map(move |j| term(row, j))).collect()
    }

    /// The coefficients of P and of N at these positions, as the rows of two matrices.
    fn gather(&self, rows: usize, positions: impl Iterator<Item = Position>) -> (Matrix, Matrix) {
        let field = self.field;
        let (mut p, mut n) =
            (Matrix::zero(field, rows, self.p.len()), Matrix::zero(field, rows, self.l));
        for (index, Position { row, degree }) in positions.enumerate() {
            if degree <= self.degree(row) {
                p.row_mut(index).copy_from_slice(&self.p[row][degree]);
                n.row_mut(index).copy_from_slice(&self.n[row][degree]);
            }
        }
        (p, n)
    }
}
