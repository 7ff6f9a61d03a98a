//! A *shortcut* is a method that runs many symbols at once, and takes some time to prepare. This
//! file chooses the quickest method for a machine, and decides when the stream is long enough to be
//! worth preparing it.
//!
//! | method | works for |
//! |---|---|
//! | [`Tables`] | any machine in characteristic 2 whose state is short. Entries that have a byte each are packed first |
//! | [`Blocks`] | a transducer without feedback, in any field, that runs forward on entries that have a byte each |
//!
//! Both methods give exactly the output of the [`Stepper`], which runs the symbols that they leave
//! over.

use std::sync::Arc;

use super::{
    blocks::Blocks,
    packing::{read_entries, write_entries},
    stepper::Stepper,
    tables::{Layout, Tables},
};
use crate::wiped::Wiped;

/// A stream with fewer groups of symbols than this is left to the stepper. Even comparing the
/// methods would take longer than any of them could save.
const SHORT_STREAM: u64 = 64;
/// An exchange rate between the two methods: [`Blocks`] does about this many multiplications in the
/// time that [`Tables`] takes to read one word.
const PRODUCTS_A_TABLE_WORD: usize = 24;

/// How far a stream has come in choosing and preparing its shortcut.
#[derive(Clone)]
pub(super) enum Shortcut {
    /// The stream is still too short for the methods to be compared.
    Unchosen,
    /// A method is chosen, but the stream is still too short to be worth preparing it.
    Chosen(Method),
    Tables(Arc<Tables>),
    /// Tables for a stream with an entry in each byte. They work on packed entries, so they come
    /// with a stepper that does too.
    PackedTables(Arc<Tables>, Box<Stepper>),
    Blocks(Arc<Blocks>),
    /// No method is faster than the stepper for this machine.
    None,
}

/// A method that has been chosen, and is not yet prepared.
#[derive(Clone, Copy)]
pub(super) enum Method {
    Tables(Layout),
    PackedTables(Layout),
    /// Holds the cost, in steps of the machine, of finding out whether this transducer can be run
    /// in blocks. [`Shortcut::prepare`] compares that cost with the length of the stream.
    Blocks(usize),
}

impl Shortcut {
    /// Chooses and prepares a method once the stream is long enough. `done` groups have been run so
    /// far, and `coming` more have just arrived.
    pub(super) fn prepare(&mut self, stepper: &mut Stepper, done: u64, coming: u64) {
        if matches!(self, Self::Unchosen) && done + coming >= SHORT_STREAM {
            *self = Method::quickest(stepper, true).map_or(Self::None, Self::Chosen);
        }
        // A stream of symbols often arrives in pieces that are too short for any method, and
        // preparing one would then be wasted. So we wait for a single piece that is long enough to
        // repay the preparation, or until the preparation is cheap compared with the work so far.
        let repays =
            |steps: u64| coming >= 2 * steps || (done >= 16 * steps && coming >= SHORT_STREAM);
        while let Self::Chosen(method) = *self {
            *self = match method {
                Method::Tables(layout) if done + coming >= layout.break_even_groups() => {
                    Self::Tables(Arc::new(Tables::new(layout, stepper)))
                }
                Method::PackedTables(layout)
                    if repays(layout.break_even_groups() * layout.group_symbols() as u64) =>
                {
                    let mut packed = stepper.packed();
                    Self::PackedTables(Arc::new(Tables::new(layout, &mut packed)), packed.into())
                }
                Method::Blocks(steps) if repays(steps as u64 + SHORT_STREAM) => {
                    match Blocks::new(&stepper.machine) {
                        Some(blocks) => Self::Blocks(Arc::new(blocks)),
                        None => Method::quickest(stepper, false).map_or(Self::None, Self::Chosen),
                    }
                }
                _ => return,
            };
        }
    }

    pub(super) fn is_ready(&self) -> bool {
        matches!(self, Self::Tables(_) | Self::PackedTables(..) | Self::Blocks(_))
    }

    /// Runs as many groups as the method can from the start of `input`, and returns their number.
    /// It stops before any group that fails a check.
    pub(super) fn advance(
        &mut self,
        stepper: &mut Stepper,
        input: &[u8],
        output: &mut Wiped<u8>,
    ) -> usize {
        match self {
            Self::Tables(tables) => tables.advance(stepper, input, output),
            Self::Blocks(blocks) => blocks.advance(&mut stepper.machine, input, output),
            Self::PackedTables(tables, packed) => {
                let (bits, group_symbols) = (packed.entry_bits(), packed.group_symbols());
                let groups = input.len() / (group_symbols * stepper.input_bytes());
                if groups < tables.fewest_groups_worth_packing() {
                    return 0;
                }
                let (mut bytes, mut results) =
                    (Wiped::zeroed(groups * packed.input_bytes()), Wiped::default());
                write_entries(input, bits, &mut bytes);
                std::mem::swap(&mut stepper.machine, &mut packed.machine);
                let symbols = tables.advance(packed, &bytes, &mut results) * group_symbols;
                std::mem::swap(&mut stepper.machine, &mut packed.machine);
                let start = output.len();
                output.resize(start + symbols * stepper.output_bytes());
                read_entries(&results, bits, &mut output[start..]);
                symbols
            }
            Self::Unchosen | Self::Chosen(_) | Self::None => 0,
        }
    }
}

impl Method {
    /// The quickest method for this stepper's machine, if any is faster than the stepper.
    fn quickest(stepper: &Stepper, may_be_blocks: bool) -> Option<Self> {
        let (machine, is_unpacked) = (&stepper.machine, stepper.entry_bits() == 8);
        let tables = match machine.field().order() {
            q @ ..256 if q.is_power_of_two() && is_unpacked => Layout::cheapest(&stepper.packed())
                .map(|layout| (Self::PackedTables(layout), layout)),
            _ => Layout::cheapest(stepper).map(|layout| (Self::Tables(layout), layout)),
        };
        let blocks = Blocks::steps_to_build(machine).filter(|_| may_be_blocks && is_unpacked);
        match (tables, blocks) {
            (Some((method, layout)), Some(steps))
                if layout.words_a_symbol() * PRODUCTS_A_TABLE_WORD
                    <= steps * machine.output_len =>
            {
                Some(method)
            }
            (_, Some(steps)) => Some(Self::Blocks(steps)),
            (tables, None) => tables.map(|(method, _)| method),
        }
    }
}
