//! The plain path between bytes and a machine.

use super::machine::{Machine, Products};
use crate::wiped::Wiped;

/// A machine whose entries are fields of a few bits in a byte stream, low bits first.
///
/// It advances by *groups*: the fewest symbols that fill whole bytes on both sides.
#[derive(Clone)]
pub(crate) struct Stepper {
    pub(super) machine: Machine,
    entry_bits: usize,
    group_symbols: usize,
    window: Wiped<u8>,
}

impl Stepper {
    pub(super) fn new(machine: Machine, entry_bits: usize) -> Self {
        let shared_twos = ((machine.input_len | machine.output_len) * entry_bits).trailing_zeros();
        let group_symbols = 8 >> shared_twos.min(3);
        let window = Wiped::zeroed((group_symbols + machine.lookahead) * machine.input_len);
        Self { machine, entry_bits, group_symbols, window }
    }

    pub(super) fn group_symbols(&self) -> usize {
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
        self.group_bytes(self.machine.products.as_ref().map_or(0, Products::len))
    }

    /// The whole groups that hold this many symbols.
    pub(crate) fn groups_for(&self, symbols: usize) -> usize {
        symbols.div_ceil(self.group_symbols)
    }

    pub(crate) fn lookahead_bytes(&self) -> usize {
        self.groups_for(self.machine.lookahead) * self.input_bytes()
    }

    /// Takes the group at the start of `input`, fills the zeroed `output`, and adds its checks to
    /// `checks`. Returns the first of its symbols whose check is not zero. `products`, an entry
    /// a byte, stand in for the true ones.
    pub(super) fn step(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        checks: &mut [u8],
        products: Option<&[u8]>,
    ) -> Option<usize> {
        let (bits, input_len) = (self.entry_bits, self.machine.input_len);
        read_entries(input, bits, &mut self.window);
        let mut invalid = None;
        for symbol in 0..self.group_symbols {
            let given = products.map(|all| &all[symbol * all.len() / self.group_symbols..]);
            let (entries, check) = self.machine.step(&self.window[symbol * input_len..], given);
            write_entries(entries, bits, output, symbol * entries.len());
            if check.iter().any(|&entry| entry != 0) {
                write_entries(check, bits, checks, symbol * check.len());
                invalid = invalid.or(Some(symbol));
            }
        }
        invalid
    }

    fn group_bytes(&self, symbol_len: usize) -> usize {
        self.group_symbols * symbol_len * self.entry_bits / 8
    }
}

pub(super) fn read_entries(bytes: &[u8], bits: usize, entries: &mut [u8]) {
    for (index, entry) in entries.iter_mut().enumerate() {
        let (byte, shift) = (index * bits / 8, index * bits % 8);
        let pair = u16::from_le_bytes([bytes[byte], bytes.get(byte + 1).copied().unwrap_or(0)]);
        *entry = (pair >> shift & ((1 << bits) - 1)) as u8;
    }
}

/// Writes `entries` over zero bits, from entry number `first` on.
pub(super) fn write_entries(entries: &[u8], bits: usize, bytes: &mut [u8], first: usize) {
    for (index, &entry) in (first..).zip(entries) {
        let byte = index * bits / 8;
        let [low, high] = (u16::from(entry) << (index * bits % 8)).to_le_bytes();
        bytes[byte] |= low;
        if high != 0 {
            bytes[byte + 1] |= high;
        }
    }
}
