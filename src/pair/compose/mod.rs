//! The composition of two transducers, as one equation.
//!
//! The first has no feedback, so its output w is a polynomial in its recent inputs. Substituting that in
//! the second's equation gives two parts. The part that is linear in w is a product of polynomial matrices,
//! and has the first's own terms. Where the second is linear, as a key is, that is all. Otherwise each of
//! the second's terms is a product of entries of w, which [`expansion`] multiplies out, and which
//! a [`Collection`] sorts into the terms of the result. The second's feedback stays as it is.
//!
//! Over GF(2), let `w_t = x_t + x_(t−1)` and `y_t = w_t + w_t·w_(t−1)`. The linear part is `x_t + x_(t−1)`, and
//!
//! ```text
//! w_t·w_(t−1) = x_t·x_(t−1) + x_t·x_(t−2) + x_(t−1) + x_(t−1)·x_(t−2)
//! ```
//!
//! since `x² = x`. The last product is the first, one step earlier. So the result has two terms:
//! `x_t·x_(t−1)` with the coefficients 1, 1, and `x_t·x_(t−2)` with the coefficient 1.

mod expansion;

use self::expansion::Expansion;
use super::{Equation, PublicKey, collection::Collection, equation::check_public_size};
use crate::{
    algebra::{Matrix, polynomial_product},
    error::{Error, Result},
    key::Key,
    lft::{Lft, MemoryForm},
    params::Memory,
    watch,
    words::counted,
};

impl PublicKey {
    /// The transducer that feeds the output of `first` to `second`, from a past of zeros. A linear
    /// transducer becomes either of them by `try_from`.
    ///
    /// Its delay is the sum of theirs, and one with none counts as 0. **Nothing here checks that the result
    /// can be decrypted.** [`Pair::with_pieces`](super::Pair::with_pieces) makes a whole pair, whose owner can.
    ///
    /// ```
    /// use fapkc_keygen::{Field, KeySpace, pair::PublicKey};
    ///
    /// let inner = KeySpace::of_memory(2, 2, 2, 0, 2)?.with_min_delay(2)?.generate()?;
    /// let half = PublicKey::from_fn(Field::new(2)?, 2, 0, |x| vec![x[0][0], x[0][1] ^ x[0][0]])?;
    /// assert_eq!(PublicKey::compose(&PublicKey::try_from(&inner)?, &half)?.delay(), Some(2));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `first` has feedback, either has a past, or the output of `first` is not the input of `second`.
    /// Or if the result would be past the [`limits`](crate::limits), as it soon is when both have terms of
    /// high degree. Multiplying out has a fixed budget, which takes about a second at most.
    pub fn compose(first: &Self, second: &Self) -> Result<Self> {
        first.check_as_first("first piece")?;
        second.check_no_past("second piece")?;
        check_fit(first.equation(), second.equation(), ["the first piece", "the second"])?;
        let equation = first.equation().then(second.equation());
        let equation =
            equation.map_err(|error| error.within("composing the first piece with the second"))?;
        Self::of(equation, Some(first.delay().unwrap_or(0) + second.delay().unwrap_or(0)))
    }

    /// The public key that feeds this nonlinear half's output to `key`, from a zero past. It holds
    /// nothing of either but their products, and has the terms of the half.
    ///
    /// Its delay is the sum of theirs, and a half with none counts as 0. **Nothing here checks that the
    /// result can be decrypted**: [`injectivity`](Self::injectivity) does, and
    /// [`Pair::with_half`](super::Pair::with_half) makes a whole pair. The key adds no security.
    ///
    /// # Errors
    /// If this has feedback or a past, its output is not the key's input, or the result would be past
    /// [`MAX_PUBLIC_KEY_SIZE`](crate::limits::MAX_PUBLIC_KEY_SIZE).
    pub fn then(&self, key: &Key) -> Result<Self> {
        let form = key.memory_form()?;
        let linear = Equation::of_form(&form);
        check_fit(self.equation(), &linear, ["the half", "the key"])?;
        self.check_as_first("half")?;
        let memory = self.equation().past_inputs();
        let delay = check_composition(key, &form, self.delay().unwrap_or(0), memory, || {
            format!("the half's memory is {memory}")
        })?;
        Self::of(self.equation().then(&linear)?, Some(delay))
    }

    /// Refuses a transducer that cannot be the first of a composition, because it has feedback or a
    /// past. Error messages call it `the {noun}`.
    pub(super) fn check_as_first(&self, noun: &str) -> Result<()> {
        if self.has_feedback() {
            return Err(Error::argument(format!(
                "the {noun} has feedback, so its composition is no public key; leave output_coefficients empty, or use a key with k = 0"
            )));
        }
        self.check_no_past(noun)
    }

    fn check_no_past(&self, noun: &str) -> Result<()> {
        if !(self.past.inputs.is_zero() && self.past.outputs.is_zero()) {
            return Err(Error::argument(format!(
                "the {noun} has a past, but a composition starts from zeros; leave the past out"
            )));
        }
        Ok(())
    }

    fn has_feedback(&self) -> bool {
        !self.output_coefficients().iter().all(Matrix::is_zero)
    }
}

/// The same coefficients, with no terms, for use as a piece. It fails past
/// [`MAX_PUBLIC_KEY_SIZE`](crate::limits::MAX_PUBLIC_KEY_SIZE).
impl TryFrom<&MemoryForm> for PublicKey {
    type Error = Error;

    fn try_from(form: &MemoryForm) -> Result<Self> {
        Self::of(Equation::of_form(form), None)
    }
}

/// A memory form with the same outputs from the zero state, for use as a piece. It has no feedback if the
/// transfer function is a polynomial. It fails past the [`limits`](crate::limits).
impl TryFrom<&Lft> for PublicKey {
    type Error = Error;

    fn try_from(lft: &Lft) -> Result<Self> {
        let with_fewest_states = Self::try_from(&lft.memory_form()?)?;
        // The memory form with the fewest states may use a past output where past inputs alone
        // would do, as for `H = [z²; z]`. A piece must have no feedback, so we then take the
        // coefficients of H.
        if with_fewest_states.has_feedback()
            && let Ok(function) = lft.transfer()
            && function.denominator() == [1]
        {
            return Self::new(function.numerator(), vec![], vec![], None);
        }
        Ok(with_fewest_states)
    }
}

/// The key's own memory form if it has a [memory](Key::memory), and otherwise as for an [`Lft`].
impl TryFrom<&Key> for PublicKey {
    type Error = Error;

    fn try_from(key: &Key) -> Result<Self> {
        match key.memory() {
            Some(_) => Self::try_from(&key.memory_form()?),
            None => Self::try_from(key.lft()),
        }
    }
}

impl Equation {
    /// The composition that feeds this equation's output to `second`. This equation must have no
    /// feedback, and its output symbols must fit the input of `second`.
    ///
    /// # Errors
    /// If the result is past a limit. That is found before much time or memory is spent.
    pub(super) fn then(&self, second: &Self) -> Result<Self> {
        let memory = self.past_inputs() + second.past_inputs();
        check_public_size(second.m(), memory, || "their memories add up".into())?;
        let mut columns = second.terms_in_use();
        if columns.is_empty() {
            return Ok(self.then_linear_part(second));
        }
        // In this order, terms that start with the same factors follow each other, and share their products.
        let terms = second.terms.list();
        columns.sort_by_key(|&column| &terms[column]);
        let mut expansion = Expansion::new(self);
        let mut collection = Collection::new(self.field(), self.l(), second.m(), memory);
        for (done, &column) in columns.iter().enumerate() {
            watch::slow_step(done, columns.len());
            expansion.multiply_out(&terms[column])?;
            expansion.add_product_to(&mut collection, &second.products, column)?;
        }
        collection.add_equation(&self.then_linear_part(second))?;
        let equation = Self { outputs: second.outputs.clone(), ..collection.into_equation()? };
        equation.check()?;
        Ok(equation)
    }

    /// As [`then`](Self::then), as if `second` had no terms. The result has this equation's terms.
    fn then_linear_part(&self, second: &Self) -> Self {
        let numerator = &second.inputs;
        let substituted = |list: &[Matrix]| match list {
            [] => vec![],
            _ => polynomial_product(numerator, list, numerator.len() + list.len() - 1),
        };
        Self {
            inputs: substituted(&self.inputs),
            products: substituted(&self.products),
            outputs: second.outputs.clone(),
            terms: self.terms.clone(),
        }
    }
}

/// Refuses two transducers with these names if the output of the first is not the input of the second.
pub(super) fn check_fit(
    first: &Equation,
    second: &Equation,
    [writer, reader]: [&str; 2],
) -> Result<()> {
    if (first.field(), first.m()) != (second.field(), second.l()) {
        return Err(Error::argument(format!(
            "{writer} writes {} over {}, but {reader} reads {} over {}; give them the same number of entries and the same q",
            counted(first.m(), "entry"),
            first.field(),
            second.l(),
            second.field()
        )));
    }
    Ok(())
}

/// Checks that the composition of a half and `key` is within the limits of a public key, and
/// returns its delay. `delay` and `memory` are the half's, and `half` describes that memory for the
/// error message.
pub(super) fn check_composition(
    key: &Key,
    form: &MemoryForm,
    delay: usize,
    memory: usize,
    half: impl FnOnce() -> String,
) -> Result<usize> {
    let (m, own, Memory { h, k }) = (key.lft().m(), key.delay(), form.memory());
    check_public_size(m, own + delay, || {
        format!("the key's delay of {own} and the nonlinear half's of {delay} add up")
    })?;
    check_public_size(m, k, || "the feedback in the key's memory form reaches back".into())?;
    check_public_size(m, h + memory, || {
        format!(
            "{}, which with the {} of the key's memory form adds up",
            half(),
            counted(h, "past input")
        )
    })?;
    Ok(own + delay)
}
