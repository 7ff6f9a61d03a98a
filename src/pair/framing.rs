//! The choice between a message of bytes, which are packed and padded, and a message of symbols.

use crate::{
    algebra::Field,
    error::Result,
    lft::Lft,
    stream::{ByteDecoder, ByteRunner, Decoder, Runner, Stream, entry_bits},
};

/// What the bytes of a message and of its ciphertext stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Framing {
    /// Any bytes, packed and padded as a [`ByteRunner`] does. q must be a power of two.
    Bytes,
    /// One entry each, with the symbols end to end. This works over every field.
    Symbols,
}

impl Framing {
    pub(super) fn entry_bits(self, field: Field) -> Result<usize> {
        match self {
            Self::Bytes => entry_bits(field),
            Self::Symbols => Ok(8),
        }
    }
}

/// The runner for a framing.
pub fn runner(framing: Framing, lft: &Lft, state: Option<&[u8]>) -> Result<Box<dyn Stream>> {
    Ok(match framing {
        Framing::Bytes => Box::new(ByteRunner::new(lft, state)?),
        Framing::Symbols => Box::new(Runner::new(lft, state)?),
    })
}

/// The decoder for a framing.
pub fn decoder(framing: Framing, lft: &Lft, state: Option<&[u8]>) -> Result<Box<dyn Stream>> {
    Ok(match framing {
        Framing::Bytes => Box::new(ByteDecoder::new(lft, state)?),
        Framing::Symbols => Box::new(Decoder::new(lft, state)?),
    })
}
