//! Streams of bytes, where q is a power of two.
//!
//! A *group* is the fewest symbols that fill whole bytes. The transducer's input is the data, the
//! *end mark* 0x01, zero bytes up to the end of a group, and then the *flush*: enough groups of
//! zeros to cover the delay. `docs/formats.md` specifies this.

use std::fmt;

use super::{impl_stream, prepare::Prepared, pump::Pump};
use crate::{
    algebra::Field,
    error::{Error, Hint, Result},
    lft::Lft,
    wiped::Wiped,
};

const END_MARK: u8 = 0x01;

/// Runs a transducer on bytes, padded so that a [`ByteDecoder`] gives back exactly the same bytes.
/// This is not encryption, and gives no integrity.
///
/// ```
/// use fapkc_keygen::{ByteDecoder, ByteRunner, KeySpace};
///
/// let key = KeySpace::of_size(3, 5, 16, 10)?.generate()?;
/// let mut runner = ByteRunner::new(key.lft(), None)?;
/// let output = [runner.push(b"any bytes")?, runner.finish()?].concat();
///
/// let mut decoder = ByteDecoder::new(key.lft(), None)?;
/// assert_eq!([decoder.push(&output)?, decoder.finish()?].concat(), b"any bytes");
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ByteRunner {
    pump: Pump,
    delay: usize,
}

/// Recovers the bytes that a [`ByteRunner`] was given, from pieces of its output of any size.
#[derive(Clone)]
pub struct ByteDecoder {
    pump: Pump,
    /// The transducer itself. It computes the output that the flush should have given, which the
    /// end of the stream must equal.
    forward: Pump,
    /// The last group decoded, which may hold the end mark.
    held: Wiped<u8>,
}

impl ByteRunner {
    /// Starts `lft` in `state`, or in the zero state. It need not be injective.
    ///
    /// # Errors
    /// If q is not a power of two, or the state is not n elements of the field.
    pub fn new(lft: &Lft, state: Option<&[u8]>) -> Result<Self> {
        let bits = entry_bits(lft.field())?;
        Ok(Self {
            pump: Pump::new(Prepared::new(lft, state)?.forward(), bits),
            delay: lft.delay().unwrap_or(0),
        })
    }

    /// Takes more bytes, and returns the output that they complete.
    ///
    /// # Errors
    /// None at present: every byte is valid input.
    pub fn push(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        self.pump.output_for(input)
    }

    /// Pads and flushes the input, and returns the rest of the output.
    ///
    /// # Errors
    /// None at present.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (stepper, mut padding) = (self.pump.stepper(), end_mark(&self.pump));
        padding.resize(padding.len() + stepper.groups_for(self.delay) * stepper.input_bytes(), 0);
        self.push(&padding)
    }
}

impl ByteDecoder {
    /// A decoder for what `lft` gave from `state`, or from the zero state.
    ///
    /// # Errors
    /// If q is not a power of two, the transducer is not injective, or the state is not n
    /// elements of the field.
    pub fn new(lft: &Lft, state: Option<&[u8]>) -> Result<Self> {
        let bits = entry_bits(lft.field())?;
        let prepared = Prepared::new(lft, state)?;
        Ok(Self {
            pump: Pump::new(prepared.backward()?, bits),
            forward: Pump::new(prepared.forward(), bits),
            held: Wiped::default(),
        })
    }

    /// Takes more of the runner's output, and returns the bytes that are now known to be data.
    ///
    /// # Errors
    /// If no input gives this output. Then every later call fails too.
    pub fn push(&mut self, output: &[u8]) -> Result<Vec<u8>> {
        self.pump.push(output, &mut self.held)?;
        let last_group = self.held.len().saturating_sub(self.pump.stepper().output_bytes());
        Ok(self.held.take_first(last_group).into_vec())
    }

    /// Ends the stream, and returns the last bytes.
    ///
    /// # Errors
    /// If the whole stream is not one that the runner can produce.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.pump.check_valid()?;
        let stepper = self.pump.stepper();
        if self.held.is_empty() || self.pump.pending().len() != stepper.lookahead_bytes() {
            return Err(badly_ended("no output has this length"));
        }
        let zeros = vec![0; stepper.groups_for(stepper.machine.lookahead) * stepper.output_bytes()];
        self.forward.set_state(self.pump.state());
        let flush = Wiped::from(self.forward.output_for(&zeros)?);

        match data_before_end_mark(&self.held) {
            Some(data) if *flush == *self.pump.pending() => Ok(data.into()),
            _ => Err(badly_ended("it does not end with the padding")),
        }
    }
}

impl fmt::Debug for ByteDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByteDecoder").field("pump", &self.pump).finish_non_exhaustive()
    }
}

impl_stream!(ByteRunner, |rest| rest,);
impl_stream!(ByteDecoder, |rest| rest,);

fn badly_ended(reason: &str) -> Error {
    Error::data(format!(
        "this is not a whole output of this transducer on bytes: {reason}. It may be cut short, or come from another key or \
         starting state. Or the key is right, and this is a ciphertext, whose padding a nonlinear half has changed"
    ))
    .with_hint(Hint::InvertAsSymbols)
}

/// The end mark, followed by enough zeros to complete the group that `pump` has begun.
pub(crate) fn end_mark(pump: &Pump) -> Vec<u8> {
    let mut padding = vec![0; pump.stepper().input_bytes() - pump.pending().len()];
    padding[0] = END_MARK;
    padding
}

/// The bytes of `group` before its end mark. It is `None` unless the group ends with the mark and
/// zeros.
pub(crate) fn data_before_end_mark(group: &[u8]) -> Option<&[u8]> {
    let end = group.iter().rposition(|&byte| byte != 0)?;
    (group[end] == END_MARK).then(|| &group[..end])
}

/// The bits that an entry takes in a stream of bytes.
pub(crate) fn entry_bits(field: Field) -> Result<usize> {
    match field.order() {
        q if q.is_power_of_two() => Ok(q.ilog2() as usize),
        q => Err(Error::argument(format!("bytes need q to be a power of two, but q is {q}"))
            .with_hint(Hint::UseSymbols)),
    }
}
