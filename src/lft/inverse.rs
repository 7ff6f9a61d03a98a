//! The left inverse of an injective LFT, as an LFT.

use super::Lft;
use crate::{algebra::Matrix, error::Result, limits::check_states};

/// A left inverse with the least delay: its output at time `t + delay` is the input `x_t`, and its
/// first `delay` outputs are zero.
///
/// ```
/// use fapkc_keygen::KeySpace;
///
/// let key = KeySpace::of_size(1, 2, 4, 2)?.with_min_delay(2)?.generate()?;
/// let inverse = key.lft().inverse()?;
///
/// let state = [1, 0, 1, 1];
/// let output = key.lft().run(Some(&state), &[1, 1, 0, 1, 0])?;
/// let inverse_state = inverse.state_map().apply(&state)?;
/// assert_eq!(inverse.lft().run(Some(&inverse_state), &output)?, [0, 0, 1, 1, 0]);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inverse {
    lft: Lft,
    delay: usize,
    state_map: Matrix,
}

impl Inverse {
    /// The inverse as an ordinary transducer, with at most `n + l·delay` states.
    pub fn lft(&self) -> &Lft {
        &self.lft
    }

    /// By how many symbols the recovered input lags.
    pub fn delay(&self) -> usize {
        self.delay
    }

    /// The matrix that takes the transducer's starting state to the inverse's.
    pub fn state_map(&self) -> &Matrix {
        &self.state_map
    }

    /// As a file claims them. Without the original, the claim cannot be checked.
    pub(crate) fn from_parts(lft: Lft, delay: usize, state_map: Matrix) -> Self {
        Self { lft, delay, state_map }
    }
}

impl Lft {
    /// A left inverse with the least delay. To invert data, a [`Decoder`](crate::Decoder) is
    /// simpler, checks its input, and has no limit on `n + l·delay`.
    ///
    /// # Errors
    /// If the transducer is not injective, or the inverse would have too many states.
    pub fn inverse(&self) -> Result<Inverse> {
        let delay = self.require_delays()?.greatest;
        let (minimal, to_minimal) = self.canonical_with_state_map();
        let size = minimal.n() + self.l() * delay;
        check_states("the inverse", size)?;
        let mut state_map = Matrix::zero(self.field(), size, self.n());
        state_map.paste(0, 0, &to_minimal);
        let equation = minimal.input_equation(self.l(), delay).expect("it has the same delay");
        Ok(Inverse {
            lft: Self::from_system(&minimal.inverse_system(&equation.from_outputs), size),
            delay,
            state_map,
        })
    }

    /// The inverse's system matrix, for delay δ.
    ///
    /// From the zero state, `x_0 = Σ_i W_i y_i`. The inverse's state is p, the state that the
    /// transducer would be in had its last δ inputs been zero, and for each of those inputs a
    /// running sum `u_k` of that formula, over outputs cleared of all that is already known.
    /// This form starts from `(s_0, 0)` even where no past could have led to `s_0`.
    fn inverse_system(&self, w: &[Matrix]) -> Matrix {
        let delay = w.len() - 1;
        let (field, l, m, n) = (self.field(), self.l(), self.m(), self.n());
        let size = n + l * delay;

        // The Markov parameters H_1 … H_δ, and A^δ B.
        let mut markov = Vec::with_capacity(delay);
        let mut late_b = self.b.clone();
        for _ in 0..delay {
            markov.push(self.c.times(&late_b));
            late_b = self.a.times(&late_b);
        }

        // Each matrix below is a function of (p, u_0 … u_(δ−1), y).
        let zero = |rows| Matrix::zero(field, rows, size + m);
        let mut unexplained = zero(m);
        unexplained.paste(0, 0, &self.c.clone().negated());
        unexplained.paste(0, size, &Matrix::unit(field, m));
        let sum_with_new_output = |k: usize| {
            let mut sum = zero(l);
            if k < delay {
                sum.paste(0, n + k * l, &Matrix::unit(field, l));
            }
            sum.add_product(&w[delay - k], &unexplained);
            sum
        };
        let recovered = sum_with_new_output(0);

        let mut system = zero(size + l);
        let mut next_p = zero(n);
        next_p.paste(0, 0, &self.a);
        next_p.add_product(&late_b, &recovered);
        system.paste(0, 0, &next_p);
        for k in 1..=delay {
            // What the recovered input has put into the sum for the input k steps after it.
            let mut echo = Matrix::zero(field, l, l);
            w.iter().zip(&markov[k - 1..]).for_each(|(w, h)| echo.add_product(w, h));
            let mut next_sum = sum_with_new_output(k);
            next_sum.add_product(&echo.negated(), &recovered);
            system.paste(n + (k - 1) * l, 0, &next_sum);
        }
        system.paste(size, 0, &recovered);
        system
    }
}
