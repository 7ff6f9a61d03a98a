//! The pair: both halves, and the public key that they make.

use std::fmt;

use super::{
    NonlinearHalf, NonlinearParams, PublicKey,
    equation::Past,
    public::{check_composition, check_fit},
};
use crate::{
    error::{Error, Result},
    key::Key,
    lft::{MemoryForm, realize},
    params::Memory,
    random::{Draws, Seed},
    stream::{Machine, backward},
    words::counted,
};

/// A whole FAPKC private key, with its public key.
///
/// **It protects nothing**: [`Decryptor::search`](super::Decryptor::search) reads every message
/// without it, and so does [`PublicKey::attack`] if the nonlinear half was drawn. It is still
/// treated as a secret: it is wiped on drop, and `Debug` shows none of its entries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pair {
    linear: Key,
    /// The linear half's memory form, into which the nonlinear half is substituted.
    form: MemoryForm,
    nonlinear: NonlinearHalf,
    public: PublicKey,
}

impl Pair {
    /// The pair with this linear half, and an exactly uniform nonlinear half and past from the
    /// operating system's randomness.
    ///
    /// # Errors
    /// As [`from_seed`](Self::from_seed), and if the operating system gives no randomness.
    pub fn generate(linear: Key, params: NonlinearParams) -> Result<Self> {
        Self::from_seed(linear, params, &Seed::from_os()?)
    }

    /// The pair that `seed` gives for this linear half and these parameters, in every release.
    ///
    /// # Errors
    /// If l times the nonlinear memory is past [`MAX_KEY_SIZE`](crate::limits::MAX_KEY_SIZE), or
    /// the public key would be past [`MAX_PUBLIC_KEY_SIZE`](crate::limits::MAX_PUBLIC_KEY_SIZE).
    pub fn from_seed(linear: Key, params: NonlinearParams, seed: &Seed) -> Result<Self> {
        let (field, l) = (linear.lft().field(), linear.lft().l());
        params.linear_space(field, l)?;
        let form = checked_form(&linear, params, || params.describe_memory())?;
        let numbers = name_of(&linear).chain([params.memory() as u64, params.delay() as u64]);
        let draws = &mut seed.derive(b"fapkc-keygen/pair/1\0", numbers).draws(0);
        let nonlinear = NonlinearHalf::draw(params, field, l, draws)?;
        Ok(Self::with_drawn_past(linear, form, nonlinear, draws))
    }

    /// The pair with these two halves, and the uniform past that `seed` gives, in every release.
    ///
    /// ```
    /// use fapkc_keygen::{Field, KeySpace, Seed, pair::{NonlinearHalf, Pair, PublicKey}};
    ///
    /// // Cubing permutes GF(5).
    /// let half = PublicKey::from_fn(Field::new(5)?, 1, 0, |x| vec![x[0][0].pow(3) % 5])?;
    /// let key = KeySpace::of_size(1, 2, 6, 3)?.with_q(5)?.generate()?;
    /// let pair = Pair::with_half(key, NonlinearHalf::try_from(&half)?, &Seed::from_os()?)?;
    /// assert_eq!(pair.public_key().injectivity().injective, Some(true));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the half's output is not the key's input, or the public key would be past
    /// [`MAX_PUBLIC_KEY_SIZE`](crate::limits::MAX_PUBLIC_KEY_SIZE).
    pub fn with_half(linear: Key, nonlinear: NonlinearHalf, seed: &Seed) -> Result<Self> {
        check_fit(&nonlinear.equation, &linear)?;
        let form = checked_form(&linear, nonlinear.params(), || describe_memory(&nonlinear))?;
        let draws = &mut seed.derive(b"fapkc-keygen/pair-half/1\0", name_of(&linear)).draws(0);
        Ok(Self::with_drawn_past(linear, form, nonlinear, draws))
    }

    fn with_drawn_past(
        linear: Key,
        form: MemoryForm,
        nonlinear: NonlinearHalf,
        draws: &mut Draws,
    ) -> Self {
        let (half, Memory { h, k }) = (&nonlinear.equation, form.memory());
        let past = Past {
            inputs: draws.matrix(half.field(), h + nonlinear.params().memory(), half.l()),
            outputs: draws.matrix(half.field(), k, linear.lft().m()),
        };
        Self::compose(linear, form, nonlinear, past)
    }

    /// The linear half.
    pub fn linear(&self) -> &Key {
        &self.linear
    }

    /// The nonlinear half.
    pub fn nonlinear(&self) -> &NonlinearHalf {
        &self.nonlinear
    }

    /// The public key, which holds nothing of the halves but their products.
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// The pair with these parts, if they fit each other.
    pub(crate) fn from_parts(linear: Key, nonlinear: NonlinearHalf, past: Past) -> Result<Self> {
        let (lft, half) = (linear.lft(), &nonlinear.equation);
        if (half.field(), half.m()) != (lft.field(), lft.l()) {
            return Err(Error::data("the nonlinear half does not fit the linear half's input"));
        }
        let form = checked_form(&linear, nonlinear.params(), || describe_memory(&nonlinear))?;
        for (name, past, rows, cols) in [
            ("past_inputs", &past.inputs, form.memory().h + nonlinear.params().memory(), half.l()),
            ("past_outputs", &past.outputs, form.memory().k, lft.m()),
        ] {
            if (past.rows(), past.cols()) != (rows, cols) {
                return Err(Error::data(format!(
                    "{name} does not hold {} of {}",
                    counted(rows, "symbol"),
                    counted(cols, "entry")
                )));
            }
        }
        Ok(Self::compose(linear, form, nonlinear, past))
    }

    /// The inverses of the linear half and of the nonlinear half, in the states that the past gives.
    pub(super) fn inverses(&self) -> Result<[Machine; 2]> {
        let (half, past) = (&self.nonlinear.equation, &self.public.past);
        let between_halves = half.past_outputs(&past.inputs, self.form.memory().h);
        let (a, b) = (self.form.input_coefficients(), self.form.output_coefficients());
        let (chains, state) = realize(a, b, &between_halves, &past.outputs);
        let nonlinear = if self.nonlinear.is_given {
            half.decoding().ok().map(|decoding| decoding.machine_after(past))
        } else {
            half.after(past).backward(self.nonlinear.params().delay()).map(|it| it.machine)
        };
        Ok([backward(&chains, &state)?, nonlinear.expect("a nonlinear half is injective")])
    }

    fn compose(linear: Key, form: MemoryForm, nonlinear: NonlinearHalf, past: Past) -> Self {
        let equation = nonlinear.equation.then(&form);
        let delay = linear.delay() + nonlinear.params().delay();
        let public = PublicKey::from_parts(equation, past, Some(delay));
        Self { linear, form, nonlinear, public }
    }
}

/// The key's memory form, unless the public key would be too large.
fn checked_form(
    linear: &Key,
    params: NonlinearParams,
    memory: impl FnOnce() -> String,
) -> Result<MemoryForm> {
    let form = linear.memory_form()?;
    check_composition(linear, &form, params.delay(), params.memory(), memory)?;
    Ok(form)
}

fn describe_memory(half: &NonlinearHalf) -> String {
    format!("the nonlinear half's memory is {}", half.params().memory())
}

/// The key's fingerprint, as the numbers from which a seed is derived.
fn name_of(key: &Key) -> impl Iterator<Item = u64> + use<> {
    let words = Vec::from_iter(key.fingerprint().as_bytes().as_chunks().0.iter().copied());
    words.into_iter().map(u64::from_be_bytes)
}

impl fmt::Debug for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pair")
            .field("linear", &self.linear)
            .field("nonlinear", &self.nonlinear)
            .finish_non_exhaustive()
    }
}
