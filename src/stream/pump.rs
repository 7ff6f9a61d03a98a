//! Feeds a machine from pieces of input of any size, and keeps the input that the machine cannot
//! use yet.
//!
//! Four units meet here. An *entry* is a field element, which takes `entry_bits` bits of the stream: 8
//! for symbols, and log2 q for bytes. A *symbol* is the entries of one step. A *group* is the fewest
//! symbols that fill whole *bytes* in both the input and the output. Over GF(2) on bytes, with symbols
//! of 4 entries and a decoder of delay 3:
//!
//! ```text
//! bytes pending   |   0   |   1   |   2   |   3   |
//! symbols         | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 |     a group is two symbols
//!                 |  can be taken |   lookahead   |     3 symbols, rounded up to 2 groups
//! ```
//!
//! Groups go through the [`Stepper`], one symbol at a time, until the stream is long enough to be
//! worth preparing a [`Shortcut`]. From then on the shortcut takes long runs of groups, and the
//! stepper takes the groups that are left over.

use std::{fmt, ops::Range, sync::OnceLock};

use super::{
    SymbolShape, machine::Machine, prepare::StateTranslation, shortcut::Shortcut, stepper::Stepper,
    tables::SPARE_OUTPUT,
};
use crate::{
    error::{Error, Result},
    wiped::Wiped,
};

/// Long input is taken in pieces of this many bytes, which stay in the cache.
const PIECE: usize = 256 << 10;

/// A [`Stepper`], together with the input that has arrived but cannot be run yet.
#[derive(Clone)]
pub(crate) struct Pump {
    stepper: Stepper,
    /// Input that does not yet make a group and its lookahead.
    pending: Wiped<u8>,
    groups_done: u64,
    /// The first symbol whose check failed, counted from 1.
    invalid_symbol: Option<u64>,
    /// How to compute the transducer's state in the caller's basis.
    translation: StateTranslation,
    /// The state in the caller's basis. It is computed when it is asked for, and kept until the
    /// next step.
    state: OnceLock<Wiped<u8>>,
    shortcut: Shortcut,
}

impl Pump {
    pub(crate) fn new(machine: Machine, entry_bits: usize) -> Self {
        Self {
            stepper: Stepper::new(machine, entry_bits),
            pending: Wiped::default(),
            groups_done: 0,
            invalid_symbol: None,
            translation: StateTranslation::Same,
            state: OnceLock::new(),
            shortcut: Shortcut::Unchosen,
        }
    }

    /// A pump for symbols with an entry in each byte, which reports its state in the caller's
    /// basis.
    pub(super) fn of_symbols(machine: Machine, translation: StateTranslation) -> Self {
        Self { translation, ..Self::new(machine, 8) }
    }

    pub(crate) fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    /// By how many symbols the output lags behind the input.
    pub(crate) fn delay(&self) -> usize {
        self.stepper.machine.delay()
    }

    pub(super) fn state(&self) -> &[u8] {
        self.state.get_or_init(|| self.translation.state(&self.stepper.machine))
    }

    pub(super) fn set_state(&mut self, state: &[u8]) {
        self.stepper.machine.set_state(state);
        // `Blocks` measures how long the starting state affects the output, so a shortcut that was
        // prepared for the old state may be wrong for the new one.
        self.shortcut = Shortcut::Unchosen;
    }

    pub(crate) fn pending(&self) -> &[u8] {
        &self.pending
    }

    /// Appends to `output` all that `input` completes. After an error, every call fails.
    pub(crate) fn push(&mut self, input: &[u8], output: &mut Wiped<u8>) -> Result<()> {
        let groups = (self.pending.len() + input.len()) / self.stepper.input_bytes();
        output.reserve(groups * self.stepper.output_bytes() + SPARE_OUTPUT);
        self.shortcut.prepare(&mut self.stepper, self.groups_done, groups as u64);
        for piece in input.chunks(PIECE) {
            self.check_valid()?;
            self.pending.extend(piece);
            let (start, used) = (output.len(), self.advance(output));
            self.translation.record(&self.stepper.machine, &self.pending[..used], &output[start..]);
            self.state.take();
            self.pending.remove_first(used);
        }
        self.check_valid()
    }

    /// For a stream with an entry in each byte: runs these entries, and returns the output. If any
    /// entry is outside the field, none is run.
    pub(crate) fn push_entries(&mut self, entries: &[u8]) -> Result<Vec<u8>> {
        self.shape().field.check_entries("the symbols", entries)?;
        self.output_for(entries)
    }

    /// All the output that `input` completes.
    pub(crate) fn output_for(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Wiped::default();
        self.push(input, &mut output)?;
        Ok(output.into_vec())
    }

    /// For a stream with an entry in each byte: refuses input that ends inside a symbol.
    pub(crate) fn check_whole_symbols(&self) -> Result<()> {
        let len = self.stepper.input_bytes();
        match self.pending.len() % len {
            0 => Ok(()),
            given => {
                Err(Error::argument(format!("the last symbol has {given} of its {len} entries")))
            }
        }
    }

    pub(crate) fn shape(&self) -> SymbolShape {
        let machine = &self.stepper.machine;
        SymbolShape {
            field: machine.field(),
            input_len: machine.input_len,
            output_len: machine.output_len,
        }
    }

    /// The first symbol that no input gives, counted from 1.
    pub(crate) fn invalid_symbol(&self) -> Option<u64> {
        self.invalid_symbol
    }

    /// Appends enough zeros to the input that every symbol before them is run and checked.
    pub(crate) fn drain(&mut self, output: &mut Wiped<u8>) -> Result<()> {
        // A linear decoder uses later symbols to find an input, but they cancel in the check of
        // that input's own symbol. So appending zeros to a valid output cannot make the checks of
        // its symbols fail.
        let unfilled =
            self.pending.len().next_multiple_of(self.stepper.input_bytes()) - self.pending.len();
        self.push(&vec![0; unfilled + self.stepper.lookahead_bytes()], output)
    }

    pub(super) fn check_valid(&self) -> Result<()> {
        self.invalid_symbol.map_or(Ok(()), |symbol| {
            Err(Error::data(format!(
                "this is not an output of this transducer: no input gives symbol {symbol}; check the key and the \
                 starting state, and that the data is whole and unchanged"
            )))
        })
    }

    /// Runs every whole group of the pending input whose lookahead has arrived, and returns the
    /// number of bytes in those groups.
    fn advance(&mut self, output: &mut Wiped<u8>) -> usize {
        let group_in = self.stepper.input_bytes();
        let groups = self.pending.len().saturating_sub(self.stepper.lookahead_bytes()) / group_in;
        // With l = m, only the first `lookahead` symbols of a stream can fail their checks, so the
        // tables compute no checks. Those first symbols must therefore go through the stepper. A
        // group has at least one symbol, so it is enough that the first `lookahead` groups do.
        let first_for_shortcut =
            (self.stepper.machine.lookahead as u64).saturating_sub(self.groups_done);

        let mut group = 0;
        if self.shortcut.is_ready() && first_for_shortcut < groups as u64 {
            group = self.step_one_by_one(0..first_for_shortcut as usize, output);
            if self.invalid_symbol.is_none() {
                group += self.shortcut.advance(
                    &mut self.stepper,
                    &self.pending[group * group_in..],
                    output,
                );
            }
        }
        group = self.step_one_by_one(group..groups, output);
        self.groups_done += group as u64;
        group * group_in
    }

    /// Runs these groups of the pending input through the stepper, up to and including the first
    /// group that fails a check. Returns the number of the first group that was not run.
    fn step_one_by_one(&mut self, groups: Range<usize>, output: &mut Wiped<u8>) -> usize {
        if groups.is_empty() || self.invalid_symbol.is_some() {
            return groups.start;
        }
        let (start, group_out, group_symbols) =
            (output.len(), self.stepper.output_bytes(), self.stepper.group_symbols());
        output.resize(start + groups.len() * group_out);
        let input = &self.pending[groups.start * self.stepper.input_bytes()..];
        let Some(symbol) = self.stepper.run(input, &mut output[start..], None) else {
            return groups.end;
        };
        self.invalid_symbol = Some(
            (self.groups_done + groups.start as u64) * group_symbols as u64 + symbol as u64 + 1,
        );
        output.truncate(start + (symbol / group_symbols + 1) * group_out);
        groups.start + symbol / group_symbols + 1
    }
}

impl fmt::Debug for Pump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pump").field("groups_done", &self.groups_done).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
