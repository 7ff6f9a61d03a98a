//! The pair: its inner pieces, its two halves, and the public key that they make.

use std::fmt;

use super::{
    Equation, Half, NonlinearHalf, NonlinearParams, Past, Piece, PublicKey,
    compose::{check_composition, check_fit},
};
use crate::{
    algebra::Matrix,
    error::{Error, Result},
    key::Key,
    lft::{MemoryForm, realize},
    limits::MAX_INNER_PIECES,
    random::{Draws, Seed},
    stream::{Machine, backward},
    words::counted,
};

/// A whole FAPKC private key, with its public key. A message passes through any inner pieces, then the
/// nonlinear half, and then the linear half.
///
/// **It protects nothing**: the [module's page](super) says which attack reads its messages. It is still
/// treated as a secret: it is wiped on drop, and `Debug` shows none of its entries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pair {
    linear: Key,
    /// The linear half's memory form, into which the nonlinear half is substituted.
    form: MemoryForm,
    nonlinear: NonlinearHalf,
    pub(crate) inner: Vec<Piece>,
    /// The past from which every piece starts. It has as many inputs as the memories of the pieces
    /// and of the linear half together. The public key's past may be shorter or longer.
    pub(crate) past: Past,
    public: PublicKey,
}

/// A pair that still lacks its past.
struct Cascade {
    linear: Key,
    form: MemoryForm,
    nonlinear: NonlinearHalf,
    inner: Vec<Piece>,
    /// The composition of the inner pieces and the two halves.
    equation: Equation,
    delay: usize,
}

/// The names by which error messages refer to the pieces of a pair.
pub(crate) struct PieceNames {
    pub(crate) inner: Vec<String>,
    pub(crate) half: String,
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
        let form = linear.memory_form()?;
        check_composition(&linear, &form, params.delay(), params.memory(), || {
            params.describe_memory()
        })?;
        let numbers = name_of(&linear).chain([params.memory() as u64, params.delay() as u64]);
        let draws = &mut seed.derive(b"fapkc-keygen/pair/1\0", numbers).draws(0);
        let nonlinear = NonlinearHalf::draw(params, field, l, draws)?;
        Ok(Cascade::new(linear, form, nonlinear, vec![], &PieceNames::plain(0))?
            .with_drawn_past(draws))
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
        let draws = &mut seed.derive(b"fapkc-keygen/pair-half/1\0", name_of(&linear)).draws(0);
        let form = linear.memory_form()?;
        Ok(Cascade::new(linear, form, nonlinear, vec![], &PieceNames::plain(0))?
            .with_drawn_past(draws))
    }

    /// The pair whose messages pass through each of the `inner` pieces in turn, then the half, and then the
    /// key. `seed` gives the past, and the half if it is drawn, in every release. Without an inner piece this
    /// is [`from_seed`](Self::from_seed) or [`with_half`](Self::with_half).
    ///
    /// A piece has no feedback and no past, and we must be able to invert it by itself. A linear one is made
    /// by `try_from`. The owner inverts the pieces one by one, which is quick even where the attacks of this
    /// library fail on their composition. **That is no evidence of security.**
    ///
    /// ```
    /// use fapkc_keygen::{KeySpace, Seed, pair::{NonlinearParams, Pair, PublicKey}};
    ///
    /// let space = KeySpace::of_memory(8, 8, 2, 0, 2)?.with_even_exponents()?;
    /// let inner = PublicKey::try_from(&space.generate()?)?;
    /// let pair = Pair::with_pieces(space.generate()?, NonlinearParams::default(), &[inner], &Seed::from_os()?)?;
    /// assert_eq!(pair.decrypt(&pair.public_key().encrypt(b"hello")?)?, b"hello");
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`from_seed`](Self::from_seed), [`with_half`](Self::with_half) and
    /// [`PublicKey::compose`]. Also if a piece has feedback or a past, cannot be inverted, or does
    /// not fit the next, or if there are more than 64 inner pieces.
    pub fn with_pieces(
        linear: Key,
        half: impl Into<Half>,
        inner: &[PublicKey],
        seed: &Seed,
    ) -> Result<Self> {
        let pair = match half.into() {
            Half::Drawn(params) => Self::from_seed(linear, params, seed)?,
            Half::Given(half) => Self::with_half(linear, half, seed)?,
        };
        pair.behind(inner, &PieceNames::plain(inner.len()), seed)
    }

    /// The pair with these inner pieces in front of this pair's two halves. It has a new past,
    /// unless `inner` is empty.
    pub(crate) fn behind(
        self,
        inner: &[PublicKey],
        names: &PieceNames,
        seed: &Seed,
    ) -> Result<Self> {
        if inner.is_empty() {
            return Ok(self);
        }
        check_inner_count(inner.len())?;
        let piece = |(piece, name)| Piece::new(piece, "piece").map_err(|error| error.within(name));
        let inner = inner.iter().zip(&names.inner).map(piece).collect::<Result<_>>()?;
        let draws =
            &mut seed.derive(b"fapkc-keygen/pair-pieces/1\0", name_of(&self.linear)).draws(0);
        Ok(Cascade::new(self.linear, self.form, self.nonlinear, inner, names)?
            .with_drawn_past(draws))
    }

    /// The linear half.
    pub fn linear(&self) -> &Key {
        &self.linear
    }

    /// The nonlinear half.
    pub fn nonlinear(&self) -> &NonlinearHalf {
        &self.nonlinear
    }

    /// A copy of the inner pieces, in the order in which a message passes through them. Each states the
    /// delay with which it is inverted. **They are secrets**, although they have the type of a public key.
    pub fn inner(&self) -> Vec<PublicKey> {
        self.inner.iter().map(Piece::to_public_key).collect()
    }

    /// The public key, which holds nothing of the pieces but their composition.
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// The pair with these parts, if they fit each other.
    pub(crate) fn from_parts(
        linear: Key,
        nonlinear: NonlinearHalf,
        inner: Vec<Piece>,
        past: Past,
    ) -> Result<Self> {
        let (form, names) = (linear.memory_form()?, PieceNames::plain(inner.len()));
        let cascade = Cascade::new(linear, form, nonlinear, inner, &names)?;
        let given = [("past_inputs", &past.inputs), ("past_outputs", &past.outputs)];
        for ((name, past), (rows, cols)) in given.into_iter().zip(cascade.shapes_of_past()) {
            if (past.rows(), past.cols()) != (rows, cols) {
                return Err(Error::data(format!(
                    "{name} does not hold {} of {}",
                    counted(rows, "symbol"),
                    counted(cols, "entry")
                )));
            }
        }
        Ok(cascade.with_past(past))
    }

    /// The inner pieces and then the nonlinear half.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.inner.iter().chain([&self.nonlinear.piece])
    }

    /// The decoders of the [`pieces`](Self::pieces) and then of the linear half. Each starts in the
    /// state that the pair's past leads to.
    pub(super) fn decoders(&self) -> Result<Vec<Machine>> {
        let (mut decoders, mut past_inputs) = (Vec::new(), self.past.inputs.clone());
        for piece in self.pieces() {
            let (decoder, past_outputs) = piece.decoder_after(past_inputs);
            decoders.push(decoder);
            past_inputs = past_outputs;
        }
        let (a, b) = (self.form.input_coefficients(), self.form.output_coefficients());
        let (chains, state) = realize(a, b, &past_inputs, &self.past.outputs);
        decoders.push(backward(&chains, &state)?);
        Ok(decoders)
    }
}

impl Cascade {
    /// Composes the pieces, unless they do not fit each other or the limits.
    fn new(
        linear: Key,
        form: MemoryForm,
        nonlinear: NonlinearHalf,
        inner: Vec<Piece>,
        names: &PieceNames,
    ) -> Result<Self> {
        let key = Equation::of_form(&form);
        let pieces = Vec::from_iter(inner.iter().chain([&nonlinear.piece]));
        let names = Vec::from_iter(names.inner.iter().chain([&names.half]).map(String::as_str));
        for (pair, names) in pieces.windows(2).zip(names.windows(2)) {
            check_fit(&pair[0].equation, &pair[1].equation, [names[0], names[1]])?;
        }
        check_fit(&nonlinear.piece.equation, &key, [names[inner.len()], "the key"])?;

        let mut in_front = pieces[0].equation.clone();
        for (index, piece) in pieces.iter().enumerate().skip(1) {
            let others = if index > 1 { " and the pieces before it" } else { "" };
            let step = format!("composing {}{others} with {}", names[index - 1], names[index]);
            in_front = in_front.then(&piece.equation).map_err(|error| error.within(step))?;
        }
        let (delay, memory) =
            (pieces.iter().map(|piece| piece.delay()).sum(), in_front.past_inputs());
        let delay = check_composition(&linear, &form, delay, memory, || match inner.len() {
            0 => format!("the nonlinear half's memory is {memory}"),
            _ => format!("the memory of the pieces up to {} is {memory}", names[inner.len()]),
        })?;
        let equation = in_front.then(&key)?;
        Ok(Self { linear, form, nonlinear, inner, equation, delay })
    }

    /// The rows and the columns of the past inputs, and of the past outputs.
    fn shapes_of_past(&self) -> [(usize, usize); 2] {
        let in_front: usize =
            self.inner.iter().chain([&self.nonlinear.piece]).map(Piece::memory).sum();
        let memory = self.form.memory();
        [(in_front + memory.h, self.equation.l()), (memory.k, self.equation.m())]
    }

    fn with_drawn_past(self, draws: &mut Draws) -> Pair {
        let [inputs, outputs] = self
            .shapes_of_past()
            .map(|(rows, cols)| draws.matrix(self.equation.field(), rows, cols));
        self.with_past(Past { inputs, outputs })
    }

    fn with_past(self, past: Past) -> Pair {
        let Self { linear, form, nonlinear, inner, equation, delay } = self;
        // A public key's format fixes the length of its past. No coefficient reads the symbols that are
        // cut off, or the zeros that are added.
        let (len, l) = (equation.past_inputs(), equation.l());
        let mut inputs = Matrix::zero(equation.field(), len, l);
        inputs.paste(0, 0, &past.inputs.block(0..len.min(past.inputs.rows()), 0..l));
        let public = PublicKey::from_parts(
            equation,
            Past { inputs, outputs: past.outputs.clone() },
            Some(delay),
        );
        Pair { linear, form, nonlinear, inner, past, public }
    }
}

impl PieceNames {
    /// Numbered names for `inner` pieces that did not come from files.
    pub(crate) fn plain(inner: usize) -> Self {
        Self {
            inner: (1..=inner).map(|number| format!("inner piece {number}")).collect(),
            half: "the half".into(),
        }
    }
}

pub(crate) fn check_inner_count(count: usize) -> Result<()> {
    if count > MAX_INNER_PIECES {
        return Err(Error::limit(format!(
            "the inner pieces are past the limit of {MAX_INNER_PIECES}; compose some of them first"
        )));
    }
    Ok(())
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
