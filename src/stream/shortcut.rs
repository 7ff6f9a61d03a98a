//! Chooses how a long stream takes many symbols at once, and when that is worth preparing.
//!
//! | way | serves |
//! |---|---|
//! | [`Tables`] | any machine in characteristic 2 whose state is short. Symbols are packed for them first |
//! | [`Blocks`] | a transducer without feedback, run forward on an entry a byte, in any field |
//!
//! Both give just what the [`Stepper`] gives, which takes whatever they leave.

use std::sync::Arc;

use super::{
    blocks::Blocks,
    packing::{read_entries, write_entries},
    stepper::Stepper,
    tables::{Layout, Tables},
};
use crate::wiped::Wiped;

/// No way repays even the choice within fewer groups.
const SHORT_STREAM: u64 = 64;
/// Blocks take about as long over so many products as the tables do over one of their words.
const PRODUCTS_A_TABLE_WORD: usize = 24;

#[derive(Clone)]
pub(super) enum Shortcut {
    Unchosen,
    Chosen(Way),
    Tables(Arc<Tables>),
    /// With the stepper that takes packed entries, for which they are built.
    PackedTables(Arc<Tables>, Box<Stepper>),
    Blocks(Arc<Blocks>),
    None,
}

/// A way that is not yet prepared.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Tables(Layout),
    PackedTables(Layout),
    /// It takes so many steps to find whether it serves.
    Blocks(usize),
}

impl Shortcut {
    /// Prepares a way if it is time to, when `done` groups have been taken and `coming` are at hand.
    pub(super) fn prepare(&mut self, stepper: &mut Stepper, done: u64, coming: u64) {
        if matches!(self, Self::Unchosen) && done + coming >= SHORT_STREAM {
            *self = Way::quickest(stepper, true).map_or(Self::None, Self::Chosen);
        }
        // A stream of symbols often comes in pieces that are too short for any way. So it waits for one
        // piece that repays the preparing by itself, or until that is little beside the work so far.
        let repays =
            |steps: u64| coming >= 2 * steps || (done >= 16 * steps && coming >= SHORT_STREAM);
        while let Self::Chosen(way) = *self {
            *self = match way {
                Way::Tables(layout) if done + coming >= layout.break_even_groups() => {
                    Self::Tables(Arc::new(Tables::new(layout, stepper)))
                }
                Way::PackedTables(layout)
                    if repays(layout.break_even_groups() * layout.group_symbols() as u64) =>
                {
                    let mut packed = stepper.packed();
                    Self::PackedTables(Arc::new(Tables::new(layout, &mut packed)), packed.into())
                }
                Way::Blocks(steps) if repays(steps as u64 + SHORT_STREAM) => {
                    match Blocks::new(&stepper.machine) {
                        Some(blocks) => Self::Blocks(Arc::new(blocks)),
                        None => Way::quickest(stepper, false).map_or(Self::None, Self::Chosen),
                    }
                }
                _ => return,
            };
        }
    }

    pub(super) fn is_ready(&self) -> bool {
        matches!(self, Self::Tables(_) | Self::PackedTables(..) | Self::Blocks(_))
    }

    /// Takes as many groups as it can from the start of `input`, and returns their number. It stops
    /// before any that fails a check.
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

impl Way {
    fn quickest(stepper: &Stepper, may_be_blocks: bool) -> Option<Self> {
        let (machine, is_unpacked) = (&stepper.machine, stepper.entry_bits() == 8);
        let tables = match machine.field().order() {
            q @ ..256 if q.is_power_of_two() && is_unpacked => Layout::cheapest(&stepper.packed())
                .map(|layout| (Self::PackedTables(layout), layout)),
            _ => Layout::cheapest(stepper).map(|layout| (Self::Tables(layout), layout)),
        };
        let blocks = Blocks::steps_to_build(machine).filter(|_| may_be_blocks && is_unpacked);
        match (tables, blocks) {
            (Some((way, layout)), Some(steps))
                if layout.words_a_symbol() * PRODUCTS_A_TABLE_WORD
                    <= steps * machine.output_len =>
            {
                Some(way)
            }
            (_, Some(steps)) => Some(Self::Blocks(steps)),
            (tables, None) => tables.map(|(way, _)| way),
        }
    }
}
