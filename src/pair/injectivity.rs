//! The verdict on whether a public key or a half is injective, and the inverse that goes with it.
//!
//! The linear attack comes first, since it works at any size. Otherwise the [`search`](super::search)
//! runs on the [reduced equation](Reduction) K, which is injective exactly when the original is, and
//! is the same behind every key. With s for its lag, and T and `T_K` for the two least delays,
//! `T_K ≤ T ≤ s + T_K`. Where that leaves T open, the search runs on the original equation too.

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

/// The search on the reduced equation.
struct ReducedSearch {
    reduction: Reduction,
    finding: Finding,
    collision: Option<Collision>,
}

impl PublicKey {
    /// Whether this is injective, and with which delay. The delay of its linear terms says nothing
    /// about that.
    ///
    /// The search has a fixed budget, which can take about ten seconds and 400 MB, and it never guesses.
    /// `docs/pairs.md` says what it always decides.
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
    /// The verdict, for a key that states the delay `own`.
    fn injectivity(&self, own: usize) -> Injectivity {
        let mut verdict = self.as_searched().verdict(own + 1);
        verdict.collision = verdict.collision.and_then(|collision| collision.cut_to(own + 1));
        verdict
    }

    /// Without its unused terms, and without its feedback, which cancels between two runs.
    fn as_searched(&self) -> Self {
        Self { outputs: vec![], ..self.with_only_terms_in_use() }
    }

    /// The way to invert this with its [`search_delay`](Injectivity::search_delay). That needs less than
    /// the whole verdict, which may take a second search for the least delay.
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

    /// Whether the linear attack or the search reads its messages.
    pub(crate) fn can_be_inverted(&self) -> bool {
        self.decoding().is_ok()
    }

    /// For an equation [as it is searched](Self::as_searched). A collision should have `len` symbols.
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
                    // K is a bijection with no delay, and what follows it is linear with delay s.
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

    /// What can still be shown where the reduced search is past its budget, and has met `collision`.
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
        // If the outputs still agree after zeros have filled the memory, the two runs have met.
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

    /// A collision with the run of zeros, where the reduced stream can be anything, and `inverse` finds
    /// its input. Values for these `columns` that the output hides for `len` symbols are first chosen as
    /// if they were free, and then traded for the input that has the same reduced stream.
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

    /// For an equation without unused terms.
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

    /// Its first `len` symbols, if it has so many, without the zeros that its past begins with.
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
