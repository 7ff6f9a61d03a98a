//! A *piece* is a transducer without feedback that we can invert by itself. The nonlinear half of a pair
//! is one, and so is each of the inner pieces in front of it.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::{
    Equation, Past, PublicKey,
    decoding::{Decoding, Obstacle},
};
use crate::{
    algebra::Matrix,
    error::{Error, ErrorKind, Result},
    stream::Machine,
};

/// A piece, together with the means to invert it. The equation determines those means, so equality
/// and hashing look only at the equation.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) equation: Equation,
    decoding: Arc<Decoding>,
}

impl Piece {
    /// Makes a piece of any transducer that we can invert, which may need a search. Error messages
    /// call the transducer `the {noun}`.
    pub(crate) fn new(transducer: &PublicKey, noun: &str) -> Result<Self> {
        transducer.check_as_first(noun)?;
        let equation = Equation { outputs: vec![], ..transducer.equation().clone() };
        let decoding = equation.decoding().map_err(|obstacle| match obstacle {
            Obstacle::NotInjective => Error::new(ErrorKind::NotInjective, format!(
                "the {noun} is not injective with any delay, so nobody could decrypt; inspect it to see why"
            )),
            Obstacle::NoDecoder => Error::limit(format!(
                "the {noun} is injective, but the search that would decrypt it is past its budget; leave out the outputs that it does not need"
            )),
            Obstacle::Undecided => Error::limit(format!(
                "we have not decided whether the {noun} is injective, since the search is past its budget; let its terms read fewer entries, or give it as several pieces"
            )),
        })?;
        Ok(Self { equation, decoding: Arc::new(decoding) })
    }

    /// Makes a piece without a search. The equation must have no feedback, and the linear attack
    /// must be known to succeed on it with this delay.
    pub(super) fn with_known_delay(equation: Equation, delay: usize) -> Self {
        let decoding =
            Decoding::linear(equation.clone(), &equation.after(&equation.zero_past()), delay);
        Self { equation, decoding: Arc::new(decoding) }
    }

    /// The delay with which we invert this piece.
    pub(crate) fn delay(&self) -> usize {
        self.decoding.delay()
    }

    /// How many past inputs this piece reads.
    pub(crate) fn memory(&self) -> usize {
        self.equation.past_inputs()
    }

    /// Whether this piece's decoder may try more than about a thousand inputs for one symbol.
    pub(crate) fn is_slow(&self) -> bool {
        self.decoding.is_slow
    }

    /// Returns this piece's decoder, in the state that these past inputs lead to, and the past
    /// outputs that they gave. The outputs are fewer than the inputs by the piece's memory. They
    /// are the past inputs of the next piece.
    pub(super) fn decoder_after(&self, past_inputs: Matrix) -> (Machine, Matrix) {
        let outputs = self.equation.past_outputs(&past_inputs, past_inputs.rows() - self.memory());
        let past = Past { inputs: past_inputs, ..self.equation.zero_past() };
        (self.decoding.machine_after(&past), outputs)
    }

    /// The same transducer as a public key, with a past of zeros.
    pub(super) fn to_public_key(&self) -> PublicKey {
        PublicKey::from_parts(self.equation.clone(), self.equation.zero_past(), Some(self.delay()))
    }
}

impl PartialEq for Piece {
    fn eq(&self, other: &Self) -> bool {
        self.equation == other.equation
    }
}

impl Eq for Piece {}

impl Hash for Piece {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.equation.hash(state);
    }
}
