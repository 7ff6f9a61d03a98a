//! Decryption by the inverses of a pair's pieces, and the attacks, which need none of them.
//!
//! Most of this file decides which decoded bytes belong to the message. The encryptor ran the public
//! key on the whole line below, so the ciphertext has as many *groups*: the fewest symbols that fill
//! whole bytes. With symbols in place of bytes, a group is one symbol and there is no padding.
//!
//! ```text
//! | message … … … … … … | rest, 0x01, zeros | random symbols                 |
//!                         the padded group    the flush groups, which hold at least `delay`
//!
//! | returned  | held                                   | never decoded       |
//!                                                        `delay + undetermined` symbols
//! ```
//!
//! Until the ciphertext ends, any group could turn out to be one of the last. So [`Decryptor::push`]
//! holds back as many as the flush groups and the padded one, and [`Decryptor::finish`] removes them.
//! An attack that needs a longer delay than the key's leaves `undetermined` more symbols undecoded,
//! which may reach into the padded group, and then into the message.

use std::fmt;

use super::{Framing, Pair, Piece, PublicKey, decoding::Obstacle};
use crate::{
    error::{Error, ErrorKind, Result},
    stream::{
        Groups, Inversion, Machine, Pump, SymbolShape, data_before_end_mark, impl_stream, whole,
    },
    wiped::Wiped,
};

/// Recovers a message from a ciphertext that arrives in pieces of any size, in constant memory.
///
/// The scheme has no integrity: with l = m, a change in the middle of a ciphertext is not noticed,
/// and gives some other message.
#[derive(Clone)]
pub struct Decryptor {
    /// The inverses, in the order in which they run. The first reads the ciphertext.
    stages: Vec<Stage>,
    /// A group of the ciphertext, and of the message. A stage may have groups of its own.
    groups: Groups,
    pub(crate) framing: Framing,
    /// The key's own delay, and how much more than that the attack needs.
    pub(crate) delay: usize,
    undetermined: usize,
    /// Whether a stage may try more than about a thousand inputs for one symbol.
    pub(crate) is_slow: bool,
    /// The bytes of ciphertext taken so far, and of message returned.
    taken: u64,
    returned: u64,
    /// Decoded, but not yet known to be part of the message.
    held: Wiped<u8>,
}

#[derive(Clone)]
struct Stage {
    pump: Pump,
    /// Whether the last symbols of this stage's input pass their checks whatever follows them. If
    /// so, they can be checked although they cannot be decoded.
    checks_the_tail: bool,
}

impl Pair {
    /// The bytes that [`PublicKey::encrypt`] was given.
    ///
    /// # Errors
    /// If q is not a power of two, or the ciphertext is truncated or impossible.
    pub fn decrypt(&self, ciphertext: &[u8]) -> Result<Vec<u8>> {
        whole(Decryptor::new(self, Framing::Bytes)?, ciphertext)
    }
}

impl PublicKey {
    /// The bytes that [`encrypt`](Self::encrypt) was given, found with no private key.
    ///
    /// # Errors
    /// As [`Decryptor::attack`], and if the ciphertext is truncated or impossible.
    pub fn attack(&self, ciphertext: &[u8]) -> Result<Vec<u8>> {
        whole(Decryptor::attack(self, Framing::Bytes)?, ciphertext)
    }
}

impl Decryptor {
    /// Inverts the linear half of `pair`, then its nonlinear half, and then its inner pieces from the last.
    ///
    /// # Errors
    /// If the framing is bytes, and q is not a power of two.
    pub fn new(pair: &Pair, framing: Framing) -> Result<Self> {
        // The decoders of a key and of a drawn half are linear, and so can check the tail.
        let checks_the_tail =
            pair.inner.iter().map(|_| false).chain([!pair.nonlinear().is_given, true]);
        let stages = Vec::from_iter(pair.decoders()?.into_iter().zip(checks_the_tail));
        let decryptor = Self::with_stages(pair.public_key(), stages.into_iter().rev(), framing)?;
        Ok(Self { is_slow: pair.pieces().any(Piece::is_slow), ..decryptor })
    }

    /// The linear attack, which needs only the public key. It treats the terms as further inputs,
    /// and solves for each symbol from the next `delay + 1` of the ciphertext. It reads whole
    /// messages or none; [`attack_in_part`](Self::attack_in_part) reads all that it can.
    ///
    /// # Errors
    /// If the framing is bytes, and q is not a power of two. Or with [`ErrorKind::AttackFailed`],
    /// which never happens for a pair with a drawn half and no inner piece, and **is no evidence of security**.
    pub fn attack(key: &PublicKey, framing: Framing) -> Result<Self> {
        let decryptor = Self::attack_in_part(key, framing)?;
        match decryptor.undetermined {
            0 => Ok(decryptor),
            more => Err(Error::new(
                ErrorKind::AttackFailed,
                format!(
                    "this key is weak: the linear attack needs {more} more than its delay, so it reads all but the end of a message; use attack_in_part"
                ),
            )),
        }
    }

    /// The linear attack at any delay. Where [`PublicKey::attack_delay`] is above the key's own, the
    /// ciphertext ends too soon for the last [`undetermined`](Self::undetermined) symbols, and the
    /// message comes without them.
    ///
    /// # Errors
    /// If the framing is bytes, and q is not a power of two. Or with [`ErrorKind::AttackFailed`] if
    /// the attack fails at every delay, which **is no evidence of security**.
    pub fn attack_in_part(key: &PublicKey, framing: Framing) -> Result<Self> {
        let (transducer, own) = (key.transducer(), key.delay().unwrap_or(0));
        let inversion = transducer
            .backward(own)
            .or_else(|| transducer.backward(transducer.least_delay()?.delay));
        let Inversion { machine, checks_the_tail } = inversion.ok_or_else(|| {
            Error::new(ErrorKind::AttackFailed, "the linear attack fails on this public key, at every delay. That is no evidence of security: other attacks exist")
        })?;
        Self::with_stages(key, [(machine, checks_the_tail)], framing)
    }

    /// The linear attack, and where that fails the search, which also needs only the public key. It
    /// reads all the messages of every [`Pair`] that has no inner piece. For any other key it reads all that it can, as
    /// [`attack_in_part`](Self::attack_in_part) does, with the key's
    /// [`search_delay`](super::Injectivity::search_delay).
    ///
    /// # Errors
    /// If the framing is bytes, and q is not a power of two. Or with [`ErrorKind::AttackFailed`] if the
    /// key has no such delay, which **is no evidence of security**.
    pub fn search(key: &PublicKey, framing: Framing) -> Result<Self> {
        framing.entry_bits(key.field())?;
        if key.attack_delay().is_some() {
            return Self::attack_in_part(key, framing);
        }
        let decoding = key.equation().decoding().map_err(|obstacle| {
            let why = match obstacle {
                Obstacle::NotInjective => "the key is not injective, so even its owner cannot read every message",
                Obstacle::NoDecoder | Obstacle::Undecided => "the key is past the search's budget",
            };
            Error::new(ErrorKind::AttackFailed, format!(
                "we cannot read this public key's messages: the linear attack fails, and {why}. That is no evidence of security: other attacks exist"
            ))
        })?;
        let decryptor =
            Self::with_stages(key, [(decoding.machine_after(&key.past), false)], framing)?;
        Ok(Self { is_slow: decoding.is_slow, ..decryptor })
    }

    /// How many symbols before the random ones cannot be read. With bytes, the padding comes last,
    /// so the message itself may lose fewer or none.
    pub fn undetermined(&self) -> usize {
        self.undetermined
    }

    /// Takes more of the ciphertext, and returns what is now known to be part of the message.
    ///
    /// # Errors
    /// If an entry of a symbol is outside the field, and then none of `ciphertext` is taken. Or if
    /// no message gives this ciphertext, and then every later call fails too.
    pub fn push(&mut self, ciphertext: &[u8]) -> Result<Vec<u8>> {
        if self.framing == Framing::Symbols {
            self.shape().field.check_entries("the symbols", ciphertext)?;
        }
        self.decode(ciphertext, None)?;
        self.taken += ciphertext.len() as u64;
        // The last group may hold the end mark.
        let marked = u64::from(self.framing == Framing::Bytes);
        Ok(self.release(self.groups_taken().saturating_sub(self.flush_groups() + marked)))
    }

    /// Ends the ciphertext, and returns the rest of the message.
    ///
    /// # Errors
    /// If the ciphertext is truncated, or no message gives it.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (group_symbols, group_bytes) =
            (self.groups.symbols as u64, self.groups.output_bytes as u64);
        let is_whole = self.taken.is_multiple_of(self.groups.input_bytes as u64);

        // The message with its padding is all but the flush groups.
        let message_groups = (self.groups_taken().checked_sub(self.flush_groups()))
            .filter(|_| is_whole)
            .ok_or_else(|| not_a_ciphertext("none has this length, so it is truncated"))?;
        // A ciphertext determines all of its symbols but as many as the decoder's delay.
        let known_symbols = (self.groups_taken() * group_symbols)
            .saturating_sub((self.delay + self.undetermined) as u64);
        self.decode(&[], Some(known_symbols))?;

        // From here on every length is in bytes, counted from the first that is still held.
        let [message_end, known_end] =
            [message_groups * group_bytes, known_symbols * group_bytes / group_symbols]
                .map(|from_start| (from_start - self.returned) as usize);
        let last_group = message_end.saturating_sub(group_bytes as usize);
        let mut rest = self.held;
        rest.truncate(message_end.min(known_end));
        if self.framing == Framing::Bytes {
            let last = rest.get(last_group..).unwrap_or_default();
            match data_before_end_mark(last).map(<[u8]>::len) {
                // What could be the padding is left out, also where the rest of it is unknown.
                Some(len) => rest.truncate(last_group + len),
                None if known_end < message_end => {}
                None => {
                    return Err(not_a_ciphertext(
                        "the message does not end with the padding, so it is truncated or damaged",
                    ));
                }
            }
        }
        Ok(rest.into_vec())
    }

    /// The stages are machines, each with whether it [checks the tail](Stage::checks_the_tail).
    fn with_stages(
        key: &PublicKey,
        stages: impl IntoIterator<Item = (Machine, bool)>,
        framing: Framing,
    ) -> Result<Self> {
        let (bits, delay) = (framing.entry_bits(key.field())?, key.delay().unwrap_or(0));
        let stages = Vec::from_iter(stages);
        let needed: usize = stages.iter().map(|(machine, _)| machine.delay()).sum();
        let stage =
            |(machine, checks_the_tail)| Stage { pump: Pump::new(machine, bits), checks_the_tail };
        Ok(Self {
            stages: stages.into_iter().map(stage).collect(),
            groups: Groups::new(key.m(), key.l(), bits),
            framing,
            delay,
            undetermined: needed.saturating_sub(delay),
            is_slow: false,
            taken: 0,
            returned: 0,
            held: Wiped::default(),
        })
    }

    /// Passes `ciphertext` through the stages to `held`.
    ///
    /// At the end of the ciphertext, `known_symbols` is the number of message symbols that the whole
    /// ciphertext determines. Each stage is then fed zeros, until it has decoded all of its real input. A
    /// stage decodes a symbol from later ones too, so the last symbols are decoded partly from those zeros.
    /// A failed check of such a symbol does not show that the ciphertext is wrong, and is ignored.
    fn decode(&mut self, ciphertext: &[u8], known_symbols: Option<u64>) -> Result<()> {
        let (last, mut between) = (self.stages.len() - 1, Wiped::default());
        let all_symbols = self.groups_taken() * self.groups.symbols as u64;
        // The symbols that the stages so far have decoded from the real ciphertext alone.
        let mut real_symbols = all_symbols;
        for (index, Stage { pump, checks_the_tail }) in self.stages.iter_mut().enumerate() {
            let decoded = std::mem::take(&mut between);
            let output = if index == last { &mut self.held } else { &mut between };
            let mut pushed = pump.push(if index == 0 { ciphertext } else { &decoded }, output);
            let mut checked_symbols = u64::MAX;
            if let Some(known_symbols) = known_symbols {
                pushed = pushed.and_then(|()| pump.drain(output));
                real_symbols = real_symbols.saturating_sub(pump.delay() as u64);
                checked_symbols = match (*checks_the_tail, index == last) {
                    (true, _) => all_symbols,
                    (false, false) => real_symbols,
                    (false, true) => known_symbols,
                };
            }
            let symbol = pump.invalid_symbol().unwrap_or(0);
            if pushed.is_err() && symbol <= checked_symbols {
                return Err(not_a_ciphertext(format_args!(
                    "no message gives it, from symbol {symbol} on"
                )));
            }
        }
        Ok(())
    }

    /// The shape of a symbol of the ciphertext, and of a symbol of the message.
    fn shape(&self) -> SymbolShape {
        let output_len = self.stages[self.stages.len() - 1].pump.shape().output_len;
        SymbolShape { output_len, ..self.stages[0].pump.shape() }
    }

    /// The groups of random symbols that end the ciphertext.
    fn flush_groups(&self) -> u64 {
        self.delay.div_ceil(self.groups.symbols) as u64
    }

    fn groups_taken(&self) -> u64 {
        self.taken / self.groups.input_bytes as u64
    }

    /// Removes from `held` and returns the decoded bytes that belong to the first `groups` groups
    /// of the message.
    fn release(&mut self, groups: u64) -> Vec<u8> {
        let due = groups * self.groups.output_bytes as u64 - self.returned;
        let released = self.held.take_first(self.held.len().min(due as usize));
        self.returned += released.len() as u64;
        released.into_vec()
    }
}

impl_stream! {
    Decryptor, |rest| rest,
    fn symbols(&self) -> Option<SymbolShape> {
        (self.framing == Framing::Symbols).then(|| self.shape())
    }
}

impl fmt::Debug for Decryptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decryptor")
            .field("framing", &self.framing)
            .field("taken", &self.taken)
            .finish_non_exhaustive()
    }
}

fn not_a_ciphertext(reason: impl fmt::Display) -> Error {
    Error::data(format!(
        "this is not a ciphertext for this key: {reason}; check the key and the choice of bytes or symbols, and use a whole copy"
    ))
}
