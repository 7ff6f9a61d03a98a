//! The runner or the decoder of a transducer, for a framing that is chosen at run time.

use crate::{
    error::Result,
    lft::Lft,
    pair::Framing,
    stream::{ByteDecoder, ByteRunner, Decoder, Runner, Stream},
};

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
