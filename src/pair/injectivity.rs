//! The verdict on whether a public key or a half is injective, and the inverse that goes with it.
//!
//! The linear attack comes first, since it works at any size. Where it fails, row operations split
//! the equation into a linear transducer and the [reduced equation](Reduction) K. The original is
//! injective exactly when K is, and K does not depend on any key that follows a half. So the
//! [`search`](super::search) runs on K.
//!
//! The output of K is called the *reduced stream*. It can be computed from the original's output
//! with a lag of s symbols. If T is the original's least delay and `T_K` is that of K, then
//! `T_K ≤ T ≤ s + T_K`. Where these bounds leave T open, the search runs on the original equation
//! too. `docs/injectivity.md` has the proofs.

use super::{
    Equation, Past, PublicKey,
    decoding::{Decoding, Obstacle},
    search::{Columns, Finding},
};
use crate::{
    algebra::{Field, Matrix},
    lft::{Reduction, Solvable, silent_input},
    stream::{Machine, Nonlinear},
};

/// What we have shown about a public key or a half: see [`PublicKey::injectivity`].
///
/// `Debug` shows no entry of the collision, since a half may be a secret.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Injectivity {
    /// Whether some delay lets every input be recovered, from every past. It is `None` where the
    /// search is past its budget, and we have not decided.
    pub injective: Option<bool>,
    /// The least such delay, if there is one and we know it.
    pub least_delay: Option<usize>,
    /// The delay with which we can read messages by this key alone: the linear attack's if there is
    /// one, and else that of the search. It may be above the least.
    pub search_delay: Option<usize>,
    /// The proof, if we have one, that the key's own [`delay`](PublicKey::delay) is too short. A key
    /// without a delay counts as stating 0.
    pub collision: Option<Collision>,
}

/// Two inputs that start with different symbols, and give the same output after the same past.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Collision {
    /// The symbols before them, one a row, the latest first. Any earlier ones are zero.
    pub past: Matrix,
    /// One input, a symbol a row. It has one more symbol than the delay that it refutes.
    pub first: Matrix,
    /// The other input.
    pub second: Matrix,
}

/// The result of the search on the reduced equation.
struct ReducedSearch {
    reduction: Reduction,
    finding: Finding,
    collision: Option<Collision>,
}

impl PublicKey {
    /// Whether this is injective, and with which delay. The delay of its linear terms says nothing
    /// about that.
    ///
    /// The search never guesses. It has a fixed budget, which can take about ten seconds and 400
    /// MB. `docs/pairs.md` says which halves are sure to be decided.
    ///
    /// ```
    /// use fapkc_keygen::{Field, pair::PublicKey};
    ///
    /// // Keccak's χ is a permutation of five bits, but not of four.
    /// let chi = |l: usize| {
    ///     PublicKey::from_fn(Field::new(2)?, l, 0, |window| {
    ///         let x = |i: usize| window[0][i % l];
    ///         (0..l).map(|i| x(i) ^ (1 ^ x(i + 1)) & x(i + 2)).collect()
    ///     })
    /// };
    /// assert_eq!(chi(5)?.injectivity().least_delay, Some(0));
    /// assert_eq!(chi(4)?.injectivity().injective, Some(false));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    pub fn injectivity(&self) -> Injectivity {
        self.equation().injectivity(self.delay().unwrap_or(0))
    }
}

impl Equation {
    /// The verdict on this equation. Any collision in it refutes the delay `own`, which the public
    /// key states.
    fn injectivity(&self, own: usize) -> Injectivity {
        let mut verdict = self.as_searched().verdict(own + 1);
        verdict.collision = verdict.collision.and_then(|collision| collision.cut_to(own + 1));
        verdict
    }

    /// This equation as the search needs it. Unused terms are left out, and so is the feedback,
    /// which is equal in two runs that have given the same outputs.
    fn as_searched(&self) -> Self {
        Self { outputs: vec![], ..self.with_only_terms_in_use() }
    }

    /// Finds how to invert this equation with its [`search_delay`](Injectivity::search_delay). This
    /// is cheaper than the whole verdict, which may need a second search for the least delay.
    pub(super) fn decoding(&self) -> Result<Decoding, Obstacle> {
        let equation = self.with_only_terms_in_use();
        let transducer = equation.after(&equation.zero_past());
        if let Some(Solvable { delay, .. }) = transducer.least_delay() {
            return Ok(Decoding::linear(equation, &transducer, delay));
        }
        if equation.is_linear() {
            return Err(Obstacle::NotInjective);
        }
        let search = equation.search_reduced(&transducer, 1);
        match search.finding {
            Finding::Injective { .. } => Ok(search.decoding(equation).expect("it is injective")),
            Finding::NotInjective => Err(Obstacle::NotInjective),
            Finding::Undecided => Err(
                match equation.verdict_without_runs(&transducer, search.collision, 1).injective {
                    Some(true) => Obstacle::NoDecoder,
                    Some(false) => Obstacle::NotInjective,
                    None => Obstacle::Undecided,
                },
            ),
        }
    }

    /// Whether the linear attack or the search can invert this equation.
    pub(crate) fn can_be_inverted(&self) -> bool {
        self.decoding().is_ok()
    }

    /// The verdict on an equation that [`as_searched`](Self::as_searched) gave. It includes a
    /// collision of `len` symbols, if one is found.
    fn verdict(&self, len: usize) -> Injectivity {
        let (transducer, l) = (self.after(&self.zero_past()), self.l());
        let first_entry = self.terms.list().len();
        let exactly = |delay: usize, collision| Injectivity {
            injective: Some(true),
            least_delay: Some(delay),
            search_delay: Some(delay),
            collision,
        };

        let (reduction, bounded) = match transducer.least_delay() {
            Some(Solvable { delay, is_only_way: true }) => {
                let collision = (len <= delay).then(|| {
                    let inverse = transducer.backward(delay).expect("the attack succeeds").machine;
                    self.silent_run(
                        &transducer,
                        &Vec::from_iter(first_entry..first_entry + l),
                        inverse,
                        len,
                    )
                });
                return exactly(delay, collision);
            }
            Some(Solvable { delay, .. }) => (
                transducer.chains.to_lft().reduction(),
                Injectivity { least_delay: None, ..exactly(delay, None) },
            ),
            None if self.is_linear() => {
                let second = silent_input(&self.inputs, len);
                return Injectivity::refuted(Collision {
                    second,
                    ..Collision::of_zeros(self.field(), l, 0, len)
                });
            }
            None => {
                let search = self.search_reduced(&transducer, len);
                let lag = search.reduction.lag();
                match search.finding {
                    Finding::NotInjective => {
                        return Injectivity::refuted(
                            search.collision.expect("a cycle is a collision"),
                        );
                    }
                    Finding::Undecided => {
                        return self.verdict_without_runs(&transducer, search.collision, len);
                    }
                    Finding::Injective { delay, .. } if lag == 0 => {
                        return exactly(delay, search.collision);
                    }
                    // The reduced equation is a bijection with delay 0. The linear transducer that
                    // follows it has the delay `lag`, which is therefore the least delay of the
                    // whole.
                    Finding::Injective { delay: 0, .. } if search.reduction.pivots.len() == l => {
                        let collision = (len <= lag).then(|| {
                            let decoding = search.decoding(self.clone()).expect("it is injective");
                            let inverse = decoding.machine_after(&self.zero_past());
                            self.silent_run(&transducer, &search.reduction.pivots, inverse, len)
                        });
                        return exactly(lag, collision);
                    }
                    Finding::Injective { delay, .. } => (
                        search.reduction,
                        Injectivity { least_delay: None, ..exactly(lag + delay, search.collision) },
                    ),
                }
            }
        };

        let (columns, coefficients) = (self.columns(), self.joined_coefficients());
        let is_hopeless = columns.are_too_many_runs(&reduction.exponents);
        let (finding, collision) =
            columns.search(&coefficients[0], |_| (!is_hopeless).then(|| coefficients.clone()), len);
        let least_delay = match finding {
            Finding::Injective { delay, .. } => Some(delay),
            _ => None,
        };
        let collision =
            [collision, bounded.collision.clone()].into_iter().flatten().max_by_key(Collision::len);
        Injectivity { least_delay, collision, ..bounded }
    }

    /// The verdict where the search on the reduced equation has passed its budget. The first step
    /// on the original equation may still prove delay 0. Or `collision`, which the reduced search
    /// met, may extend to two runs that agree for ever.
    fn verdict_without_runs(
        &self,
        transducer: &Nonlinear,
        collision: Option<Collision>,
        len: usize,
    ) -> Injectivity {
        let undecided =
            Injectivity { injective: None, least_delay: None, search_delay: None, collision: None };
        let (finding, own_collision) = self.columns().search(&transducer.chains.d, |_| None, len);
        if let Finding::Injective { delay, .. } = finding {
            return Injectivity { injective: Some(true), least_delay: Some(delay), ..undecided };
        }
        let Some(collision) = collision.or(own_collision) else { return undecided };
        // Both inputs are continued with zeros until those fill the memory. If the outputs still
        // agree, the two runs are in the same state, and no later output can tell them apart.
        let followed = collision.followed_by_zeros(len.max(collision.len() + self.past_inputs()));
        let past = Past { inputs: followed.past.clone(), ..self.zero_past() };
        let [first, second] = [&followed.first, &followed.second]
            .map(|input| self.after(&past).forward().outputs(&input.entries(), input.rows()));
        if first == second {
            return Injectivity::refuted(followed);
        }
        Injectivity { collision: Some(collision), ..undecided }
    }

    fn search_reduced(&self, transducer: &Nonlinear, collision_len: usize) -> ReducedSearch {
        let reduction = transducer.chains.to_lft().reduction();
        let coefficients =
            |most| (!reduction.has_more_coefficients_than(most)).then(|| reduction.minimal());
        let (finding, collision) =
            self.columns().search(reduction.latest(), coefficients, collision_len);
        ReducedSearch { reduction, finding, collision }
    }

    /// A collision of `len` symbols between the input of zeros and another input. It needs an
    /// equation whose reduced stream can take any value, and `inverse` must be its decoder.
    ///
    /// We first treat the entries and terms in `columns` as independent inputs of a linear
    /// transducer, and find values for them that give `len` outputs of zero. Those values need not
    /// be consistent, since a term is really a product of entries. So we compute the output that
    /// they give, and `inverse` finds the real input with that output.
    fn silent_run(
        &self,
        transducer: &Nonlinear,
        columns: &[usize],
        inverse: Machine,
        len: usize,
    ) -> Collision {
        let (field, l) = (self.field(), self.l());
        let coefficients =
            Vec::from_iter(self.joined_coefficients().iter().map(|it| it.columns(columns)));
        let (values, mut free) = (
            silent_input(&coefficients, len),
            Matrix::zero(field, len, transducer.chains.d.cols()),
        );
        for t in 0..len {
            columns
                .iter()
                .enumerate()
                .for_each(|(j, &column)| free.set(t, column, values.at(t, j)));
        }
        let output = Machine::forward(&transducer.chains, None)
            .outputs(&free.entries(), len + inverse.delay());
        let second = Matrix::from_entries(field, len, l, &inverse.outputs(&output, len));
        Collision { second, ..Collision::of_zeros(field, l, 0, len) }
    }

    fn columns(&self) -> Columns {
        Columns::new(&self.terms, self.field(), self.l())
    }

    /// Whether there is no term. Unused terms must have been removed first.
    fn is_linear(&self) -> bool {
        self.terms.list().is_empty()
    }
}

impl ReducedSearch {
    /// The way to invert `equation`, which is the one that was searched, if it was found injective.
    fn decoding(&self, equation: Equation) -> Option<Decoding> {
        let Finding::Injective { delay, coefficients, lookup } = &self.finding else { return None };
        let solver = self.reduction.equation_for(coefficients, delay + 1);
        Some(Decoding {
            equation,
            solver,
            lookup: Some(lookup.clone()),
            is_slow: lookup.is_slow(*delay),
        })
    }
}

impl Injectivity {
    fn refuted(collision: Collision) -> Self {
        Self {
            injective: Some(false),
            least_delay: None,
            search_delay: None,
            collision: Some(collision),
        }
    }
}

impl Collision {
    pub(super) fn of_zeros(field: Field, l: usize, past_len: usize, len: usize) -> Self {
        let [past, first, second] = [past_len, len, len].map(|rows| Matrix::zero(field, rows, l));
        Self { past, first, second }
    }

    fn len(&self) -> usize {
        self.first.rows()
    }

    /// The collision cut to its first `len` symbols, or `None` if it has fewer. The oldest symbols
    /// of its past are dropped as far as they are zero.
    fn cut_to(self, len: usize) -> Option<Self> {
        let cut = |symbols: &Matrix, len: usize| symbols.block(0..len, 0..symbols.cols());
        let is_used = |age: &usize| self.past.field().first_nonzero(self.past.row(*age)).is_some();
        let past_len = (0..self.past.rows()).rfind(is_used).map_or(0, |oldest| oldest + 1);
        (self.len() >= len).then(|| Self {
            past: cut(&self.past, past_len),
            first: cut(&self.first, len),
            second: cut(&self.second, len),
        })
    }

    fn followed_by_zeros(&self, len: usize) -> Self {
        let mut longer = Self::of_zeros(self.past.field(), self.past.cols(), 0, len);
        longer.first.paste(0, 0, &self.first);
        longer.second.paste(0, 0, &self.second);
        Self { past: self.past.clone(), ..longer }
    }
}
