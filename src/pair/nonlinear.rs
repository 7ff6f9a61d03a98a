//! The nonlinear half of a private key.

use std::fmt;

use super::{Equation, Piece, PublicKey};
use crate::{
    algebra::{Count, Field, Matrix, scale},
    error::{Error, Result},
    key::draw_form,
    limits::MAX_KEY_SIZE,
    params::{Delays, KeySpace, Memory, Shape},
    random::Draws,
    stream::Factor,
};

/// The memory R and the delay T of a nonlinear half. The default is the original scheme's T = 0,
/// with R = 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonlinearParams {
    memory: usize,
    delay: usize,
}

/// The nonlinear half of a private key, which is known to be injective.
///
/// One that is drawn is `w_t = Σ_{j=0..R} F_j x_(t−j) + Σ_{j=T+1..R−1} G_j (x_(t−j) ∘ x_(t−j−1))`, with
/// l×l matrices, where ∘ is the entrywise product and F has delay exactly T. One of your own is made
/// from a [`PublicKey`] by `try_from`, and may have any [`terms`](Self::terms).
///
/// It is wiped on drop, and `Debug` shows none of its entries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct NonlinearHalf {
    pub(crate) piece: Piece,
    params: NonlinearParams,
    /// Whether the caller gave this half. Otherwise it was drawn.
    pub(crate) is_given: bool,
}

/// The nonlinear half that a new pair is to have: see [`Pair::with_pieces`](super::Pair::with_pieces).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Half {
    /// A half that is drawn with these parameters.
    Drawn(NonlinearParams),
    /// A half of your own.
    Given(NonlinearHalf),
}

impl From<NonlinearParams> for Half {
    fn from(params: NonlinearParams) -> Self {
        Self::Drawn(params)
    }
}

impl From<NonlinearHalf> for Half {
    fn from(half: NonlinearHalf) -> Self {
        Self::Given(half)
    }
}

impl NonlinearParams {
    /// The parameters with this delay T, and this memory R or else T + 4.
    ///
    /// # Errors
    /// If R is below T + 2, which would leave no product.
    pub fn new(memory: Option<usize>, delay: usize) -> Result<Self> {
        let (memory, least) = (memory.unwrap_or(delay.saturating_add(4)), delay.saturating_add(2));
        if memory < least {
            return Err(Error::argument(format!(
                "the nonlinear half's memory is {memory}, which leaves no product behind its delay of {delay}; raise the memory to {least}"
            )));
        }
        Ok(Self { memory, delay })
    }

    /// R: how many past inputs an output depends on.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// T: the delay.
    pub fn delay(&self) -> usize {
        self.delay
    }

    /// States the memory for an error message. It also says where a default comes from, since the
    /// user never typed that number.
    pub(super) fn describe_memory(self) -> String {
        let is_default = self.memory == self.delay.saturating_add(4);
        let origin = if is_default { " (its delay + 4, unless you give one)" } else { "" };
        format!("the nonlinear half's memory is {}{origin}", self.memory)
    }

    /// The space that F is drawn from.
    pub(super) fn linear_space(self, field: Field, l: usize) -> Result<KeySpace> {
        // These parameters may come from a given half, whose memory can be too short for a drawn
        // one. So they are checked again.
        let Self { memory: h, delay } = Self::new(Some(self.memory), self.delay)?;
        let longest = Memory::longest(l);
        if h > longest {
            let limit = format!("past the limit of {MAX_KEY_SIZE} for l times it; with l = {l}");
            return Err(Error::limit(if delay > longest - 2 {
                format!(
                    "the nonlinear half's delay of {delay} needs a memory 2 above it, {limit}, keep the delay at most {}",
                    longest - 2
                )
            } else {
                format!("{}, {limit}, give a memory of at most {longest}", self.describe_memory())
            }));
        }
        let shape = Shape::Memory(Memory { h, k: 0 });
        KeySpace::new(field.order(), l, l, shape, Some(delay as u64), &Delays::AtLeast(delay))
    }
}

impl Default for NonlinearParams {
    fn default() -> Self {
        Self { memory: 4, delay: 0 }
    }
}

impl NonlinearHalf {
    /// The memory and the delay. For a half of your own, the delay is its
    /// [`search_delay`](super::Injectivity::search_delay), whatever it stated.
    pub fn params(&self) -> NonlinearParams {
        self.params
    }

    /// `F_0, F_1, …`. A drawn half has R + 1 of them.
    pub fn input_coefficients(&self) -> &[Matrix] {
        &self.piece.equation.inputs
    }

    /// `G_0, G_1, …`, with a column for each term. A drawn half has R of them, and the first T + 1 are zero.
    pub fn product_coefficients(&self) -> &[Matrix] {
        &self.piece.equation.products
    }

    /// The nonlinear terms, as [`PublicKey::terms`] lists them.
    pub fn terms(&self) -> &[Vec<Factor>] {
        self.piece.equation.terms.list()
    }

    /// The exact number of halves that could have been drawn in this one's place: those with its field,
    /// l, memory and delay. It is not a security level. A half of your own was not drawn, so there it is 0.
    pub fn count_alike(&self) -> Count {
        if self.is_given {
            return Count::default();
        }
        let (field, l, NonlinearParams { memory, delay }) =
            (self.piece.equation.field(), self.piece.equation.l(), self.params);
        let space =
            self.params.linear_space(field, l).expect("a half's parameters have been checked");
        Count(scale(&space.count_keys().0, field.order(), l * l * (memory - 1 - delay)))
    }

    /// Draws a half uniformly from those with these parameters.
    pub(super) fn draw(
        params: NonlinearParams,
        field: Field,
        l: usize,
        draws: &mut Draws,
    ) -> Result<Self> {
        let (f, _) =
            draw_form(&params.linear_space(field, l)?, Memory { h: params.memory, k: 0 }, draws);
        let g = (0..params.memory).map(|j| {
            if j <= params.delay { Matrix::zero(field, l, l) } else { draws.matrix(field, l, l) }
        });
        let equation = Equation::entrywise(f.input_coefficients().into(), g.collect(), vec![]);
        Ok(Self { piece: Piece::with_known_delay(equation, params.delay), params, is_given: false })
    }

    /// The half with these F and G, if it is one that could be drawn.
    pub(crate) fn new(inputs: Vec<Matrix>, products: Vec<Matrix>) -> Result<Self> {
        let equation = Equation::entrywise(inputs, products, vec![]);
        equation.check()?;
        let memory = equation.inputs.len() - 1;
        if (equation.m(), equation.products.len()) != (equation.l(), memory) {
            return Err(Error::data(
                "the nonlinear half needs square matrices, and one product coefficient fewer than input coefficients",
            ));
        }
        let delay = equation.linear_terms().delay();
        let delay = delay.ok_or_else(|| Error::data("the nonlinear half is not injective"))?;
        let params = NonlinearParams::new(Some(memory), delay)?;
        params.linear_space(equation.field(), equation.l())?;
        if !equation.products[..=delay].iter().all(Matrix::is_zero) {
            return Err(Error::data("the nonlinear half has a product within its delay"));
        }
        Ok(Self { piece: Piece::with_known_delay(equation, params.delay), params, is_given: false })
    }
}

/// Takes any half that we can show to be injective, and can invert.
///
/// It fails if the half has feedback or a past, with [`NotInjective`](crate::ErrorKind::NotInjective) if it is not injective,
/// and with [`Limit`](crate::ErrorKind::Limit) if the search is past its budget. No error holds a collision.
impl TryFrom<&PublicKey> for NonlinearHalf {
    type Error = Error;

    fn try_from(half: &PublicKey) -> Result<Self> {
        let piece = Piece::new(half, "half")?;
        let params = NonlinearParams { memory: piece.memory(), delay: piece.delay() };
        Ok(Self { piece, params, is_given: true })
    }
}

impl fmt::Debug for NonlinearHalf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NonlinearHalf").field("params", &self.params).finish_non_exhaustive()
    }
}
