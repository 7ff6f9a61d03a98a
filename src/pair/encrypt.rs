//! Encryption: the public key, run on the message and on random symbols.

use super::{Framing, PublicKey};
use crate::{
    error::Result,
    random::Seed,
    stream::{Pump, SymbolShape, end_mark, impl_stream, whole},
};

/// Encrypts a message that arrives in pieces of any size, in constant memory.
///
/// **This protects nothing**: the [module's page](super) says which attacks read its messages.
#[derive(Clone, Debug)]
pub struct Encryptor {
    pump: Pump,
    framing: Framing,
    delay: usize,
    /// The seed of the random symbols that follow the message, if the caller gave one.
    seed: Option<Seed>,
}

impl PublicKey {
    /// The ciphertext of some bytes. **This protects nothing**: see the [module's page](super).
    ///
    /// # Errors
    /// If q is not a power of two, or the operating system gives no randomness.
    pub fn encrypt(&self, message: &[u8]) -> Result<Vec<u8>> {
        whole(Encryptor::new(self, Framing::Bytes)?, message)
    }
}

impl Encryptor {
    /// Starts a message for `key`.
    ///
    /// # Errors
    /// If the framing is bytes, and q is not a power of two.
    pub fn new(key: &PublicKey, framing: Framing) -> Result<Self> {
        let bits = framing.entry_bits(key.field())?;
        Ok(Self {
            pump: Pump::new(key.transducer().forward(), bits),
            framing,
            delay: key.delay().unwrap_or(0),
            seed: None,
        })
    }

    /// Takes the random symbols at the end from `seed`, so that a ciphertext can be made again, in
    /// every release. They come from the operating system otherwise.
    #[must_use]
    pub fn with_seed(self, seed: &Seed) -> Self {
        Self { seed: Some(seed.derive(b"fapkc-keygen/encrypt/1\0", [])), ..self }
    }

    /// Takes more of the message, and returns the ciphertext that it completes.
    ///
    /// # Errors
    /// If an entry of a symbol is outside the field. Then none of `message` is taken.
    pub fn push(&mut self, message: &[u8]) -> Result<Vec<u8>> {
        match self.framing {
            Framing::Symbols => self.pump.push_entries(message),
            Framing::Bytes => self.pump.output_for(message),
        }
    }

    /// Pushes the message through the delay with random symbols, and returns the rest of the
    /// ciphertext.
    ///
    /// # Errors
    /// If the message ended inside a symbol, or the operating system gives no randomness.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (stepper, field) = (self.pump.stepper(), self.pump.shape().field);
        let (len, mut draws) = (
            stepper.groups_for(self.delay) * stepper.input_bytes(),
            self.seed.clone().map_or_else(Seed::from_os, Ok)?.draws(0),
        );
        let tail: Vec<u8> = match self.framing {
            Framing::Bytes => end_mark(&self.pump)
                .into_iter()
                .chain((0..len).map(|_| draws.bits(8) as u8))
                .collect(),
            Framing::Symbols => {
                self.pump.check_whole_symbols()?;
                draws.matrix(field, 1, len).entries().to_vec()
            }
        };
        self.push(&tail)
    }
}

impl_stream! {
    Encryptor, |rest| rest,
    fn symbols(&self) -> Option<SymbolShape> {
        (self.framing == Framing::Symbols).then(|| self.pump.shape())
    }
}
