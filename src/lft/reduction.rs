//! Strips the delays from any transducer, injective or not, by the structure algorithm.
//!
//! Its transfer function is `V·K`, where V is injective and the constant coefficient of K has full
//! row rank. So the stream `u = K·x` says all that the output does, and says it as early as it can
//! be said. It is known from the output s symbols later, where s is the greatest Smith exponent.
//!
//! For `y_t = (x_t[0] + x_t[1], x_t[0] + x_t[1] + x_(t−1)[1])`, the difference of the two entries,
//! read one step later, is `x_t[1]`. So s = 1, and K is the identity.

use super::{Fraction, InputEquation, Lft, realize};
use crate::{
    algebra::{Echelon, Matrix, polynomial_product},
    watch,
};

/// `u_t = Σ_i from_outputs[i] · y_(t+i)`, which is the output of `reduced` in the transducer's own state.
pub(crate) struct Reduction {
    /// Its transfer function is K. Its D has a unit vector in each of the columns `pivots`.
    reduced: Lft,
    from_outputs: Vec<Matrix>,
    pub(crate) pivots: Vec<usize>,
    /// The Smith exponents, ascending.
    pub(crate) exponents: Vec<usize>,
}

impl Lft {
    /// The transfer function must not be zero.
    pub(crate) fn reduction(self) -> Reduction {
        let (field, l, m, n) = (self.field(), self.l(), self.m(), self.n());
        let (mut exponents, mut pivots) = (Vec::new(), Vec::new());
        self.reduce_structure(n, 0, |exponent, pivot| {
            exponents.push(exponent);
            pivots.push(pivot);
            true
        });
        pivots.sort_unstable();
        let (rank, lag) = (pivots.len(), exponents[pivots.len() - 1]);

        let mut rows = self.reduce_structure(lag, lag + 1, |_, _| true);
        let (mut d, mut c) = (Matrix::zero(field, rank, l), Matrix::zero(field, rank, n));
        let mut w = vec![Matrix::zero(field, rank, m); lag + 1];
        for (i, &pivot) in pivots.iter().enumerate() {
            let (head, tail) = rows.row(pivot);
            let (c_row, w_rows) = tail.split_at(field.words(n));
            d.row_mut(i).copy_from_slice(head);
            c.row_mut(i).copy_from_slice(c_row);
            for (w, row) in w.iter_mut().zip(w_rows.chunks(field.words(m))) {
                w.row_mut(i).copy_from_slice(row);
            }
        }
        let scale = d.columns(&pivots).inverse().expect("pivots are independent");
        Reduction {
            reduced: Self { c: scale.times(&c), d: scale.times(&d), ..self },
            from_outputs: w.iter().map(|w| scale.times(w)).collect(),
            pivots,
            exponents,
        }
    }
}

impl Reduction {
    /// s: by how many symbols u lags behind the output.
    pub(crate) fn lag(&self) -> usize {
        self.from_outputs.len() - 1
    }

    /// The constant coefficient of K.
    pub(crate) fn latest(&self) -> &Matrix {
        &self.reduced.d
    }

    /// The coefficients of the polynomial K with the least degrees. Any invertible factor on its left
    /// gives another K, but this one is the same for a transducer and for that followed by any key.
    pub(crate) fn minimal(&self) -> Vec<Matrix> {
        // Dividing K by its pivot columns removes that factor. The quotient in lowest terms is `P⁻¹·N`,
        // and N is the K that we want.
        let Lft { a, b, c, d } = &self.reduced;
        let fed_back = b.columns(&self.pivots).negated();
        let mut quotient = Lft { a: a.clone(), b: b.clone(), c: c.clone(), d: d.clone() };
        quotient.a.add_product(&fed_back, c);
        quotient.b.add_product(&fed_back, d);
        let fraction = Fraction::of_canonical(&quotient.reachable_part());
        let degree = (0..self.pivots.len()).map(|i| fraction.degree(i)).max().unwrap_or(0);
        (0..=degree).map(|j| fraction.coefficients(j).1).collect()
    }

    /// Whether [`minimal`](Self::minimal) is sure to have more than `len` coefficients. Finding those takes
    /// time that grows with the cube of the size, and this test is far quicker.
    ///
    /// Each row of D and B is a combination of the rows of K's coefficients, provided that the transducer
    /// is in observer form. So their rank is at most the number of those rows.
    pub(crate) fn has_more_coefficients_than(&self, len: usize) -> bool {
        let Lft { b, d, .. } = &self.reduced;
        let most_rows = len.saturating_mul(d.rows());
        if d.cols().min(d.rows() + b.rows()) <= most_rows {
            return false;
        }
        let mut echelon = Echelon::new(d.field(), d.cols(), 0);
        [d, b].into_iter().flat_map(|matrix| (0..matrix.rows()).map(|i| matrix.row(i))).any(|row| {
            watch::step(echelon.rank(), most_rows);
            echelon.insert(row) && echelon.rank() > most_rows
        })
    }

    /// Finds, from the state and the outputs, what the next `steps` inputs give through `k`, from
    /// the zero state and end to end. `k` is the first coefficients of any K, or all of them.
    pub(crate) fn equation_for(&self, k: &[Matrix], steps: usize) -> InputEquation {
        let Lft { a, b, c, .. } = &self.reduced;
        let (field, rank, n, m) = (a.field(), c.rows(), c.cols(), self.from_outputs[0].cols());
        let window = self.lag() + steps;
        // Each step's u, less what the state adds to it, is a matrix on the state and the window of
        // outputs. That series is divided by our K's pivot columns, and multiplied by those of `k`.
        let (mut quotient, mut minus_divisor) = (Vec::<Matrix>::new(), Vec::new());
        let (mut observed, pivot_inputs) = (c.clone().negated(), b.columns(&self.pivots));
        for step in 0..steps {
            let mut term = Matrix::zero(field, rank, n + window * m);
            term.paste(0, 0, &observed);
            for (i, w) in self.from_outputs.iter().enumerate() {
                term.paste(0, n + (step + i) * m, w);
            }
            for (factor, earlier) in minus_divisor.iter().zip(quotient.iter().rev()) {
                term.add_product(factor, earlier);
            }
            quotient.push(term);
            minus_divisor.push(observed.times(&pivot_inputs));
            observed = observed.times(a);
        }
        let factor = Vec::from_iter(k.iter().map(|it| it.columns(&self.pivots)));
        let mut rows = Matrix::zero(field, steps * rank, n + window * m);
        for (step, term) in polynomial_product(&factor, &quotient, steps).iter().enumerate() {
            rows.paste(step * rank, 0, term);
        }
        let block = |start: usize, len: usize| rows.block(0..rows.rows(), start..start + len);
        InputEquation {
            from_state: block(0, n),
            from_outputs: (0..window).map(|i| block(n + i * m, m)).collect(),
            is_all_that_is_known: false,
        }
    }
}

/// An input, a symbol a row, that does not start with zero, but whose first `len` outputs are zero
/// under these coefficients. They must not be injective with a delay below `len`.
pub(crate) fn silent_input(coefficients: &[Matrix], len: usize) -> Matrix {
    let (field, l, m) = (coefficients[0].field(), coefficients[0].cols(), coefficients[0].rows());
    // Any m + 1 columns are dependent, and the others would only cost time.
    let columns = Vec::from_iter(0..l.min(m + 1));
    // With `z^len` times the identity below them, their delay is `len`. For the transpose, the
    // structure algorithm finds the combination of the columns that takes so long to show.
    let mut transposed = vec![Matrix::zero(field, columns.len(), m + columns.len()); len + 1];
    for (padded, coefficient) in transposed.iter_mut().zip(coefficients) {
        padded.paste(0, 0, &coefficient.columns(&columns).transpose());
    }
    transposed[len].paste(0, m, &Matrix::unit(field, columns.len()));
    let none = Matrix::zero(field, 0, 0);
    let w = realize(&transposed, &[], &none, &none).0.to_lft().reduction().from_outputs;

    let is_last_to_show = |&i: &usize| field.first_nonzero(w[len].row(i)).is_some();
    let row = (0..columns.len()).find(is_last_to_show).expect("one exponent is len");
    let mut input = Matrix::zero(field, len, l);
    for t in 0..len {
        input.paste(t, 0, &w[len - t].block(row..row + 1, 0..columns.len()));
    }
    input
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{algebra::Field, random::Seed};

    #[test]
    fn the_quick_bound_on_the_coefficients_is_never_above_their_number_and_often_meets_it() {
        let (mut draws, mut exact) = (Seed::from_text("reduction").draws(0), 0);
        for (q, m, l, len) in
            [(2, 1, 9, 4), (3, 2, 12, 3), (4, 3, 4, 3), (251, 2, 20, 6)].repeat(20)
        {
            let field = Field::new(q).unwrap();
            let mut list =
                |len, cols| Vec::from_iter((0..len).map(|_| draws.matrix(field, m, cols)));
            // A factor on the left, and feedback, lengthen the transducer but not K.
            let (k, factor, feedback) = (list(len, l), list(3, m), list(2, m));
            let (product, none) =
                (polynomial_product(&factor, &k, len + 2), Matrix::zero(field, 0, 0));
            if product.iter().all(Matrix::is_zero) {
                continue;
            }
            let reduction = realize(&product, &feedback, &none, &none).0.to_lft().reduction();
            let least = reduction.minimal().len();
            assert!(!reduction.has_more_coefficients_than(least));
            exact += usize::from(reduction.has_more_coefficients_than(least - 1));
        }
        assert!(exact > 40, "{exact}");
    }
}
