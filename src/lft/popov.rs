//! The canonical form of a fraction `P y = N x`, by way of its Popov form. This takes about `n²·(l + m)`
//! steps, where elimination on the observability matrix takes n³.
//!
//! Read row i of the fraction as an equation for the outputs `k_i` steps ahead, where `k_i` is its
//! degree. Its coefficient of `z^j` then belongs to the outputs `k_i − j` steps ahead. Order those
//! outputs as the observability matrix orders its rows, first by step and then by output. In the *Popov
//! form* the last term of row i is output i, with coefficient 1. No other term of any row is that
//! output at `k_i` steps or later, since row i would replace it by earlier terms. What is left of each
//! output, its steps below `k_i`, are the states of the canonical form. With outputs u and v over
//! GF(2), and no more input:
//!
//! ```text
//! row [1, z] of degree 1        says   u_1 = v_0
//! row [z, 1 + z] of degree 2    says   v_2 = u_1 + v_1, which has the first row's last term
//! adding z times the first      gives  v_2 = v_0 + v_1, the row [0, 1 + z + z²]
//! ```
//!
//! The states are u_0, v_0 and v_1. The rows of A are their next values: v_0, v_1 and v_0 + v_1.

use super::{Fraction, FutureOutput, Lft};
use crate::{
    algebra::{Field, Matrix, Row, Vector},
    watch,
};

/// A row of `[P N]`: for each power of z from the constant up, the words of P and then those of N.
struct PopovRow {
    words: Vector,
    degree: usize,
}

/// One equation for each output, which is its last term.
struct Popov {
    field: Field,
    equations: Vec<PopovRow>,
    /// The words of P, and of both P and N, in one coefficient.
    p_words: usize,
    stride: usize,
}

impl Fraction {
    /// The canonical form of [`observer_form`](Self::observer_form).
    pub(crate) fn canonical(&self) -> Lft {
        let mut popov = Popov::with_distinct_last_terms(self);
        (0..self.p.len()).for_each(|output| popov.keep_only_states(output));
        popov.to_lft(self.l)
    }
}

impl Popov {
    /// Gaussian elimination on P(0). It takes the rows by rising degree, so that no degree grows.
    fn with_distinct_last_terms(fraction: &Fraction) -> Self {
        let (field, m) = (fraction.field, fraction.p.len());
        let p_words = field.words(m);
        let mut by_degree = Vec::from_iter(0..m);
        by_degree.sort_by_key(|&i| fraction.degree(i));
        let mut by_output = Vec::from_iter((0..m).map(|_| None::<PopovRow>));
        for i in by_degree {
            let coefficients = fraction.p[i].iter().zip(&fraction.n[i]);
            let mut words: Vector =
                coefficients.flat_map(|(p, n)| p.iter().chain(&**n).copied()).collect();
            loop {
                let output = field.last_nonzero(&words[..p_words]).expect("P(0) is invertible");
                let entry = field.get(&words, output);
                let Some(earlier) = &by_output[output] else {
                    field.scale(&mut words, field.inv(entry));
                    by_output[output] = Some(PopovRow { words, degree: fraction.degree(i) });
                    break;
                };
                let sum = &mut words[..earlier.words.len()];
                field.add_scaled(sum, field.neg(entry), &earlier.words);
            }
        }
        let equations = by_output.into_iter().flatten().collect();
        Self { field, equations, p_words, stride: p_words + field.words(fraction.l) }
    }

    /// Cancels each term of this equation that is no state, from the last to the first. A cancellation
    /// changes only earlier terms.
    fn keep_only_states(&mut self, output: usize) {
        let (field, degree) = (self.field, self.equations[output].degree);
        let mut words = std::mem::take(&mut self.equations[output].words);
        for power in 0..=degree {
            watch::step(power, degree);
            let rest = &mut words[power * self.stride..];
            for (j, other) in self.equations.iter().enumerate().rev() {
                if other.degree <= degree - power && j != output {
                    let factor = field.neg(field.get(rest, j));
                    field.add_scaled(&mut rest[..other.words.len()], factor, &other.words);
                }
            }
        }
        self.equations[output].words = words;
    }

    fn to_lft(&self, l: usize) -> Lft {
        let (field, m) = (self.field, self.equations.len());
        let longest = self.equations.iter().map(|equation| equation.degree).max().unwrap_or(0);
        // What each row of `[C; A]` gives, and those among them that are states.
        let ahead = |steps| (0..m).map(move |output| FutureOutput { output, steps });
        let index_of = |row: &FutureOutput| self.equations[row.output].degree;
        let rows = (0..=longest).flat_map(ahead).filter(|row| row.steps <= index_of(row));
        let rows = Vec::from_iter(rows);
        let states = Vec::from_iter(rows.iter().filter(|row| row.steps < index_of(row)));

        // For output i after t steps, the row of `[D; B]` is row i of the Markov parameter H_t.
        // By `P·H = N`, it follows from the rows before it.
        let mut markov = Matrix::zero(field, m + states.len(), l);
        let mut lft = Lft::zero(field, l, m, states.len());
        let (mut rank, mut factors) = (0, field.zero_vector(markov.rows()));
        for (index, later) in rows.iter().enumerate() {
            watch::step(index, rows.len());
            factors.fill(0);
            for (j, earlier) in rows[..index].iter().enumerate() {
                field.set(&mut factors, j, self.weight(later, earlier));
            }
            let mut row = Vector::from_iter(
                self.coefficient(later.output, later.steps)[self.p_words..].iter().copied(),
            );
            markov.add_row_product(&mut row, &factors);
            markov.row_mut(index).copy_from_slice(&row);

            let coordinates =
                if index < m { lft.c.row_mut(index) } else { lft.a.row_mut(index - m) };
            if later.steps < index_of(later) {
                field.set(coordinates, rank, 1);
                rank += 1;
                continue;
            }
            for (j, state) in states[..rank].iter().enumerate() {
                field.set(coordinates, j, self.weight(later, state));
            }
        }
        Lft { b: markov.block(m..markov.rows(), 0..l), d: markov.block(0..m, 0..l), ..lft }
    }

    fn coefficient(&self, output: usize, power: usize) -> &Row {
        &self.equations[output].words[power * self.stride..][..self.stride]
    }

    /// The factor of the earlier output when the later one's equation is solved for it.
    fn weight(&self, later: &FutureOutput, earlier: &FutureOutput) -> u8 {
        let coefficient = self.coefficient(later.output, later.steps - earlier.steps);
        self.field.neg(self.field.get(coefficient, earlier.output))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn it_is_the_canonical_form_that_elimination_finds() {
        let mut draws = Seed::from_text("popov").draws(0);
        for round in 0..600 {
            let field = Field::new([2, 2, 3, 9, 251, 256][round % 6]).unwrap();
            let [l, m] =
                [(); 2].map(|()| if round % 50 < 2 { 66 } else { 1 + draws.bits(2) as usize });
            let degrees = Vec::from_iter((0..m).map(|_| (draws.bits(4) >> draws.bits(2)) as usize));
            let [p, n] = [draws.full_rank_matrix(field, m, m), draws.matrix(field, m, l)]
                .map(|constant| draws.polynomial_rows(&constant, &degrees));
            let fraction = Fraction { p, n, field, l };
            let by_matrices = fraction.observer_form().to_lft().canonical();
            assert_eq!(fraction.canonical(), by_matrices, "round {round}");
        }
    }
}
