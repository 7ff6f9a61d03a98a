//! Silverman's structure algorithm (Tao's Ra/Rb steps). It finds the Smith exponents of the
//! transfer function, and so the delay, and the linear equation that recovers an input from later
//! outputs.
//!
//! A row `[d | c | w]` states that `Σ_i w_i y_(t+i) = d x_t + c s_t` at every time t. The rows of
//! `[D | C | I]` do. Where elimination leaves `d = 0`, the row read one step later is
//! `[cB | cA | w shifted]`. Each pivot found in d after e such steps is a Smith exponent e.

use super::Lft;
use crate::{
    algebra::{Echelon, Matrix, Vector, copy_row},
    error::{Error, ErrorKind, Result},
    watch,
};

/// A row whose c depends on earlier ones can never give a pivot, and dropping such rows bounds
/// the work by n³. Most transducers are done before this step, so it is not checked for sooner.
const FIRST_PRUNED_STEP: usize = 8;

/// `x_t = from_state · s_t + Σ_i from_outputs[i] · y_(t+i)`, with i from 0 to the delay.
pub(crate) struct InputEquation {
    pub(crate) from_state: Matrix,
    pub(crate) from_outputs: Vec<Matrix>,
    /// Whether the outputs say nothing about the input's other entries.
    pub(crate) is_all_that_is_known: bool,
}

/// When the outputs determine the last entries of the input, whatever the others are.
#[derive(Clone, Copy)]
pub(crate) struct Solvable {
    pub(crate) delay: usize,
    /// Whether any fewer outputs say nothing about the other entries. Then those cannot help to find
    /// the last ones sooner, also where they are functions of them.
    pub(crate) is_only_way: bool,
}

/// The greatest of an injective transducer's exponents, and their sum.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct DelaySummary {
    pub(crate) greatest: usize,
    pub(crate) total: usize,
}

impl DelaySummary {
    pub(crate) fn of(exponents: &[usize]) -> Self {
        exponents.iter().copied().fold(Self::default(), Self::with)
    }

    fn with(self, exponent: usize) -> Self {
        Self { greatest: self.greatest.max(exponent), total: self.total + exponent }
    }
}

impl Lft {
    /// The exponents e of the entries `z^e` in the Smith form of the transfer function, ascending.
    /// There are l of them exactly when the transducer is injective.
    pub fn smith_exponents(&self) -> Vec<usize> {
        let mut exponents = Vec::with_capacity(self.l());
        self.reduce_structure(self.n(), 0, |exponent, _| {
            exponents.push(exponent);
            true
        });
        exponents
    }

    /// The least τ for which the transducer is τ-injective, or `None` if there is none.
    pub fn delay(&self) -> Option<usize> {
        self.delays_within(self.n()).map(|delays| delays.greatest)
    }

    /// Whether a state and the next τ + 1 outputs always determine the next input: the paper's
    /// `IsInjective`.
    pub fn is_injective(&self, tau: u64) -> bool {
        self.delays_within(tau.min(self.n() as u64) as usize).is_some()
    }

    /// The sum d of the Smith exponents, or `None` if the transducer is not injective.
    ///
    /// From one state, exactly `q^d` inputs of any length from the delay on give the same output.
    /// It says nothing about security: linear algebra strips a linear half from any public key.
    pub fn total_delay(&self) -> Option<usize> {
        self.delays_within(self.n()).map(|delays| delays.total)
    }

    /// The delay and the total delay, if the delay is at most `bound`.
    pub(crate) fn delays_within(&self, bound: usize) -> Option<DelaySummary> {
        if self.l() > self.m() {
            return None;
        }
        let mut delays = DelaySummary::default();
        let pivots = self.reduce_structure(bound, 0, |exponent, _| {
            delays = delays.with(exponent);
            true
        });
        (pivots.rank() == self.l()).then_some(delays)
    }

    /// The delays, or an error that says why there are none.
    pub(crate) fn require_delays(&self) -> Result<DelaySummary> {
        self.delays_within(self.n()).ok_or_else(|| {
            let (l, m) = (self.l(), self.m());
            let reason = if l > m { format!("its inputs (l = {l}) are longer than its outputs (m = {m}). Coding theory writes the transpose, so if this is a generator matrix, transpose it") } else { format!(
                "its transfer function has rank {}, below l = {l}, so different inputs give the same output",
                self.smith_exponents().len()
            ) };
            Error::new(ErrorKind::NotInjective, format!("the transducer is not injective with any delay: {reason}"))
        })
    }

    /// The least delay for which [`input_equation`](Self::input_equation) has an answer.
    pub(crate) fn least_delay_for(&self, unknowns: usize) -> Option<Solvable> {
        // A row whose pivot is among the last entries holds none of the others.
        let (first, mut found, mut delay) = (self.l() - unknowns, 0, 0);
        let mut others_show_from = usize::MAX;
        self.reduce_structure(self.n(), 0, |step, pivot| {
            if pivot >= first {
                (found, delay) = (found + 1, step);
            } else {
                others_show_from = others_show_from.min(step);
            }
            found < unknowns
        });
        (found == unknowns).then_some(Solvable { delay, is_only_way: others_show_from >= delay })
    }

    /// Solves for the last `unknowns` entries of the input, if the state and `delay + 1` outputs
    /// determine them whatever the other entries are.
    pub(crate) fn input_equation(&self, unknowns: usize, delay: usize) -> Option<InputEquation> {
        let (field, m, n) = (self.field(), self.m(), self.n());
        let mut pivots = self.reduce_structure(delay, delay + 1, |_, _| true);
        let (mut c, mut w) =
            (Matrix::zero(field, unknowns, n), vec![Matrix::zero(field, unknowns, m); delay + 1]);
        for i in 0..unknowns {
            let (c_row, w_rows) = pivots.solve(self.l() - unknowns + i)?.split_at(field.words(n));
            c.row_mut(i).copy_from_slice(c_row);
            w.iter_mut()
                .zip(w_rows.chunks(field.words(m)))
                .for_each(|(w, row)| w.row_mut(i).copy_from_slice(row));
        }
        Some(InputEquation {
            from_state: c.negated(),
            from_outputs: w,
            is_all_that_is_known: pivots.rank() == unknowns,
        })
    }

    /// Reports the exponents up to `last_step` in order, each with its pivot's column, for as long as
    /// `found` is true. Returns the pivot rows. Their w parts have room for `window` symbols: none, where only the exponents are wanted.
    #[inline]
    pub(super) fn reduce_structure(
        &self,
        last_step: usize,
        window: usize,
        mut found: impl FnMut(usize, usize) -> bool,
    ) -> Echelon {
        let (field, l, m, n) = (self.field(), self.l(), self.m(), self.n());
        let (c_words, symbol_words) = (field.words(n), field.words(m));
        let tail_words = c_words + window * symbol_words;
        let mut pivots = Echelon::new(field, l, tail_words);
        let mut earlier_c: Option<Echelon> = None;
        // The tails of the rows whose d was zero in the last step, end to end.
        let mut waiting = Vector::with_capacity(m * tail_words);
        let mut row_count = m;

        for step in 0..=last_step {
            let mut still_waiting = 0;
            for index in 0..row_count {
                watch::step(step.min(n), n);
                let (d, tail) = pivots.candidate();
                let (c, w) = tail.split_at_mut(c_words);
                if step == 0 {
                    copy_row(d, self.d.row(index));
                    copy_row(c, self.c.row(index));
                    if window > 0 {
                        w.fill(0);
                        field.set(w, index, 1);
                    }
                } else {
                    let (old_c, old_w) =
                        waiting[index * tail_words..][..tail_words].split_at(c_words);
                    d.fill(0);
                    c.fill(0);
                    self.b.add_row_product(d, old_c);
                    self.a.add_row_product(c, old_c);
                    if window > 0 {
                        w[..symbol_words].fill(0);
                        w[symbol_words..].copy_from_slice(&old_w[..old_w.len() - symbol_words]);
                    }
                }

                if let Some(pivot) = pivots.reduce() {
                    pivots.keep(pivot);
                    if !found(step, pivot) || pivots.rank() == l {
                        return pivots;
                    }
                    continue;
                }
                let tail = pivots.candidate().1;
                if step >= FIRST_PRUNED_STEP
                    && !earlier_c
                        .get_or_insert_with(|| Echelon::new(field, n, 0))
                        .insert(&tail[..c_words])
                {
                    continue;
                }
                match step {
                    0 => waiting.extend(tail),
                    _ => waiting[still_waiting * tail_words..][..tail_words].copy_from_slice(tail),
                }
                still_waiting += 1;
            }
            row_count = still_waiting;
        }
        pivots
    }
}
