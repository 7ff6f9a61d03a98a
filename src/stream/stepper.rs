//! Unpacks bytes into symbols, steps a machine on each, and packs the results. This works in
//! every field; a [shortcut](super::shortcut) is faster for many machines.

use super::{
    machine::Machine,
    packing::{read_entries, write_entries},
    terms::Evaluator,
};
use crate::{algebra::copy_symbol, wiped::Wiped};

/// A machine that reads and writes a stream of bytes. Each entry takes `entry_bits` bits of the
/// stream, low bits first.
///
/// It advances by *groups*: the fewest symbols that fill whole bytes on both sides.
#[derive(Clone)]
pub(crate) struct Stepper {
    pub(super) machine: Machine,
    entry_bits: usize,
    group_symbols: usize,
    /// Working space for the unpacked input, output and checks, with an entry in each byte.
    window: Wiped<u8>,
    outputs: Wiped<u8>,
    checks: Wiped<u8>,
}

/// The size of a group, which is the fewest symbols that fill whole bytes in both the input and the
/// output.
#[derive(Clone, Copy)]
pub(crate) struct Groups {
    pub(crate) symbols: usize,
    pub(crate) input_bytes: usize,
    pub(crate) output_bytes: usize,
}

impl Groups {
    /// The group for input symbols of `input_len` entries and output symbols of `output_len`.
    pub(crate) fn new(input_len: usize, output_len: usize, entry_bits: usize) -> Self {
        let shared_twos = ((input_len | output_len) * entry_bits).trailing_zeros();
        let symbols = 8 >> shared_twos.min(3);
        let [input_bytes, output_bytes] =
            [input_len, output_len].map(|len| symbols * len * entry_bits / 8);
        Self { symbols, input_bytes, output_bytes }
    }
}

impl Stepper {
    pub(super) fn new(machine: Machine, entry_bits: usize) -> Self {
        let group_symbols = Groups::new(machine.input_len, machine.output_len, entry_bits).symbols;
        let [window, outputs, checks] = Default::default();
        Self { machine, entry_bits, group_symbols, window, outputs, checks }
    }

    /// A stepper for the same machine in which each entry takes only log2 q bits. q must be a power
    /// of two.
    pub(super) fn packed(&self) -> Self {
        Self::new(self.machine.clone(), self.machine.field().element_bits())
    }

    pub(crate) fn group_symbols(&self) -> usize {
        self.group_symbols
    }

    pub(super) fn entry_bits(&self) -> usize {
        self.entry_bits
    }

    pub(crate) fn input_bytes(&self) -> usize {
        self.group_bytes(self.machine.input_len)
    }

    pub(crate) fn output_bytes(&self) -> usize {
        self.group_bytes(self.machine.output_len)
    }

    pub(super) fn check_bytes(&self) -> usize {
        self.group_bytes(self.machine.check_len)
    }

    pub(super) fn product_bytes(&self) -> usize {
        self.group_bytes(self.machine.terms.as_ref().map_or(0, Evaluator::len))
    }

    /// The fewest groups that hold at least this many symbols.
    pub(crate) fn groups_for(&self, symbols: usize) -> usize {
        symbols.div_ceil(self.group_symbols)
    }

    pub(crate) fn lookahead_bytes(&self) -> usize {
        self.groups_for(self.machine.lookahead) * self.input_bytes()
    }

    /// Runs as many groups from the start of `input` as fill `output`. Returns the index of the
    /// first symbol whose check is not zero, if there is one. If `terms` is given, it replaces the
    /// values of the terms in each step, with an entry in each byte.
    pub(super) fn run(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        terms: Option<&[u8]>,
    ) -> Option<usize> {
        let Self { machine, entry_bits: bits, window, outputs, checks, .. } = self;
        let (input_len, output_len, check_len) =
            (machine.input_len, machine.output_len, machine.check_len);
        let symbols = 8 * output.len() / (*bits * output_len);
        let term_count = machine.terms.as_ref().map_or(0, Evaluator::len);
        checks.truncate(0);
        // Entries that already have a byte each need not be unpacked.
        let (window, entries): (&[u8], &mut [u8]) = match *bits {
            8 => (input, &mut *output),
            _ => {
                window.resize((symbols + machine.lookahead) * input_len);
                outputs.resize(symbols * output_len);
                read_entries(input, *bits, window);
                (window, outputs)
            }
        };
        let mut invalid = None;
        for (symbol, slot) in entries.chunks_exact_mut(output_len).enumerate() {
            let (result, check) = machine
                .step(&window[symbol * input_len..], terms.map(|all| &all[symbol * term_count..]));
            copy_symbol(slot, result);
            if !check.is_empty() {
                checks.resize(symbols * check_len);
                checks[symbol * check_len..][..check_len].copy_from_slice(check);
                invalid = invalid.or(Some(symbol));
            }
        }
        if *bits < 8 {
            write_entries(outputs, *bits, output);
        }
        invalid
    }

    /// Packs the checks of the last [`run`](Self::run) into `bytes`, which must hold zeros.
    pub(super) fn write_checks(&self, bytes: &mut [u8]) {
        write_entries(&self.checks, self.entry_bits, bytes);
    }

    fn group_bytes(&self, symbol_len: usize) -> usize {
        self.group_symbols * symbol_len * self.entry_bits / 8
    }
}
