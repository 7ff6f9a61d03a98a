//! The choice between a message of bytes, which are packed and padded, and a message of symbols.

use crate::{algebra::Field, error::Result, stream::entry_bits};

/// What the bytes of a message and of its ciphertext stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Framing {
    /// Any bytes, packed and padded as a [`ByteRunner`](crate::ByteRunner) does. q must be a power of two.
    Bytes,
    /// Each byte is one entry, and the symbols stand end to end. This works over every field.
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
