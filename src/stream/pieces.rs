//! The trait [`Stream`], through which the command and Python drive any runner, decoder or cipher.

use crate::{algebra::Field, error::Result, wiped::Wiped};

/// Takes data in pieces of any size: a runner, a decoder, an encryptor or a decryptor.
pub trait Stream: Send + Sync {
    /// Takes more data, and returns the output that it completes.
    fn push(&mut self, data: &[u8]) -> Result<Vec<u8>>;

    /// Ends the stream, and returns the rest of the output.
    fn finish(self: Box<Self>) -> Result<Vec<u8>>;

    /// An independent copy of the stream, which continues from the same point.
    fn duplicate(&self) -> Box<dyn Stream>;

    /// The shape of the symbols that the stream reads and writes, with an entry in each byte. It is
    /// `None` for a stream of packed bytes.
    fn symbols(&self) -> Option<SymbolShape> {
        None
    }

    /// The transducer's state, for a runner or a decoder on symbols.
    fn state(&self) -> Option<&[u8]> {
        None
    }
}

/// The field of a stream, and the entries in a symbol on each side.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct SymbolShape {
    pub field: Field,
    pub input_len: usize,
    pub output_len: usize,
}

/// Passes all of `data` through the stream, ends the stream, and returns the whole output.
pub(crate) fn whole(mut stream: impl Stream, data: &[u8]) -> Result<Vec<u8>> {
    let mut output = Wiped::from(stream.push(data)?);
    output.extend(&Wiped::from(Box::new(stream).finish()?));
    Ok(output.into_vec())
}

/// Implements [`Stream`] by a type's own `push` and `finish`, and the methods given.
macro_rules! impl_stream {
    ($type:ty, $finished:expr, $($method:item)*) => {
        impl $crate::stream::Stream for $type {
            fn push(&mut self, data: &[u8]) -> Result<Vec<u8>> {
                <$type>::push(self, data)
            }

            fn finish(self: Box<Self>) -> Result<Vec<u8>> {
                <$type>::finish(*self).map($finished)
            }

            fn duplicate(&self) -> Box<dyn $crate::stream::Stream> {
                Box::new(self.clone())
            }

            $($method)*
        }
    };
}
pub(crate) use impl_stream;
