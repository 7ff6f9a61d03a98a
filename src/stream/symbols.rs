//! Streams of symbols over any field, one byte an entry.

use super::{SymbolShape, impl_stream, prepare::Prepared, pump::Pump, whole};
use crate::{error::Result, lft::Lft, wiped::Wiped};

/// Runs a transducer on entries that arrive in pieces of any size. This is not encryption.
#[derive(Clone, Debug)]
pub struct Runner(Pump);

/// Recovers a transducer's input from its output, which may arrive in pieces of any size.
///
/// It keeps the transducer's state and the last `delay` output symbols. Those do not yet
/// determine their inputs, so it returns `delay` fewer symbols than it is given.
///
/// ```
/// use fapkc_keygen::{Decoder, KeySpace};
///
/// let key = KeySpace::of_size(1, 2, 3, 2)?.with_q(5)?.with_min_delay(2)?.generate()?;
/// let output = key.lft().run(None, &[4, 0, 3, 1, 2])?;
///
/// let mut decoder = Decoder::new(key.lft(), None)?;
/// let mut input = decoder.push(&output[..7])?;
/// input.extend(decoder.push(&output[7..])?);
/// decoder.finish()?;
/// assert_eq!(input, [4, 0, 3]);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decoder(Pump);

impl Lft {
    /// The output for `input` from `state`, or from the zero state. Symbols stand end to end: l
    /// entries each in the input, and m in the output. This is not encryption.
    ///
    /// # Errors
    /// If the state or the input does not fit the transducer or its field.
    pub fn run(&self, state: Option<&[u8]>, input: &[u8]) -> Result<Vec<u8>> {
        whole(Runner::new(self, state)?, input)
    }
}

impl Runner {
    /// Starts `lft` in `state`, or in the zero state.
    ///
    /// # Errors
    /// If the state is not n elements of the field.
    pub fn new(lft: &Lft, state: Option<&[u8]>) -> Result<Self> {
        let prepared = Prepared::new(lft, state)?;
        Ok(Self(Pump::of_symbols(prepared.forward(), prepared.translation)))
    }

    /// Takes more input entries, and returns the output symbols that they complete.
    ///
    /// # Errors
    /// If an entry is outside the field. Then none of `input` is taken.
    pub fn push(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        self.0.push_entries(input)
    }

    /// The state after the whole symbols taken so far. A new runner can go on from it.
    pub fn state(&self) -> &[u8] {
        self.0.state()
    }

    /// Ends the stream.
    ///
    /// # Errors
    /// If the input ended inside a symbol.
    pub fn finish(self) -> Result<()> {
        self.0.check_whole_symbols()
    }
}

impl Decoder {
    /// A decoder for what `lft` gave from `state`, or from the zero state.
    ///
    /// # Errors
    /// If the transducer is not injective, or the state is not n elements of the field.
    pub fn new(lft: &Lft, state: Option<&[u8]>) -> Result<Self> {
        let prepared = Prepared::new(lft, state)?;
        Ok(Self(Pump::of_symbols(prepared.backward()?, prepared.translation)))
    }

    /// By how many symbols the recovered input lags.
    pub fn delay(&self) -> usize {
        self.0.stepper().machine.lookahead
    }

    /// Takes more of the transducer's output, and returns the input symbols that it determines.
    ///
    /// # Errors
    /// If an entry is outside the field, and then none of `output` is taken. Or if no input gives
    /// this output, and then every later call fails too.
    pub fn push(&mut self, output: &[u8]) -> Result<Vec<u8>> {
        self.0.push_entries(output)
    }

    /// The transducer's state after the input symbols returned so far.
    pub fn state(&self) -> &[u8] {
        self.0.state()
    }

    /// Ends the stream, and checks its last `delay` symbols.
    ///
    /// # Errors
    /// If the output ended inside a symbol, or no input gives it.
    pub fn finish(mut self) -> Result<()> {
        self.0.check_valid()?;
        self.0.check_whole_symbols()?;
        self.0.drain(&mut Wiped::default())
    }
}

impl_stream! {
    Runner, |()| vec![],
    fn symbols(&self) -> Option<SymbolShape> {
        Some(self.0.shape())
    }
    fn state(&self) -> Option<&[u8]> {
        Some(self.0.state())
    }
}

impl_stream! {
    Decoder, |()| vec![],
    fn symbols(&self) -> Option<SymbolShape> {
        Some(self.0.shape())
    }
    fn state(&self) -> Option<&[u8]> {
        Some(self.0.state())
    }
}
