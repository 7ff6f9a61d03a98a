//! Runs many symbols in one step by table lookups, in characteristic 2.
//!
//! A *block* is a fixed number of successive steps. In characteristic 2, the result of a block is
//! linear over GF(2) in the bits of the state and of the input. So we keep a table of 256 entries
//! for each byte of the state and of the input, and the result is the XOR of one entry from each
//! table. The tables are filled by running the [`Stepper`] on single bits, so they need no other
//! knowledge of the machine.
//!
//! Over GF(2), the terms `x_t ∘ x_(t−1)` of a drawn half are treated as further bytes of input,
//! with tables of their own. Each such byte is the AND of two bytes of the message.

use super::{
    packing::{read_entries, write_entries},
    stepper::Stepper,
};
use crate::wiped::Wiped;

/// 128 bits, which the compiler keeps in one vector register.
type Word = [u64; 2];

const ZERO: Word = [0; 2];
const MAX_TABLE_BYTES: usize = 8 << 20;
/// The entry widths, in words of 128 bits, that the inner loop is compiled for.
const ENTRY_WIDTHS: [usize; 5] = [1, 2, 4, 6, 10];
/// The fixed cost of one step of the stepper, as the number of table words that can be read in the
/// same time.
const STEP_WORDS: usize = 120;
const WORD_BYTES: usize = size_of::<Word>();

/// The most bytes that a block writes past the end of the output. They are cut off afterwards.
pub(super) const SPARE_OUTPUT: usize = ENTRY_WIDTHS[4] * WORD_BYTES;

/// The sizes of a block and of its table entries. An entry holds the block's output, its checks,
/// and then the next state. The fields from `input` on count bytes.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    entry_words: usize,
    groups: usize,
    group_symbols: usize,
    input: usize,
    lookahead: usize,
    output: usize,
    checks: usize,
    state: usize,
    products: usize,
}

pub(super) struct Tables {
    layout: Layout,
    /// 256 entries for each byte of the state, of the input and its lookahead, and of the products.
    words: Wiped<Word>,
}

impl Layout {
    /// The layout that reads the fewest table words for each group of symbols. It is `None` if
    /// tables cannot run this machine, or would be slower than the stepper.
    pub(super) fn cheapest(stepper: &Stepper) -> Option<Self> {
        let machine = &stepper.machine;
        if machine.field().order() != 1 << stepper.entry_bits() || !machine.is_linear() {
            return None;
        }
        if machine.terms.as_ref().is_some_and(|terms| {
            !(terms.is_entrywise && machine.field().is_binary() && terms.len() % 8 == 0)
        }) {
            return None;
        }
        let products = stepper.product_bytes();
        let state = (machine.state_len() * stepper.entry_bits()).div_ceil(8);
        let (input, output, lookahead) =
            (stepper.input_bytes(), stepper.output_bytes(), stepper.lookahead_bytes());
        let checks =
            if machine.input_len == machine.output_len { 0 } else { stepper.check_bytes() };
        let layouts = ENTRY_WIDTHS.into_iter().filter_map(|entry_words| {
            let that_fit_an_entry =
                (entry_words * WORD_BYTES).checked_sub(state)? / (output + checks);
            let that_fit_memory = (MAX_TABLE_BYTES / (256 * entry_words * WORD_BYTES))
                .checked_sub(state + lookahead)?
                / (input + products);
            let groups = that_fit_an_entry.min(that_fit_memory);
            let (input, output, checks) = (groups * input, groups * output, groups * checks);
            (groups > 0).then_some(Self {
                entry_words,
                groups,
                group_symbols: stepper.group_symbols(),
                input,
                lookahead,
                output,
                checks,
                state,
                products: groups * products,
            })
        });
        let words_a_group =
            |layout: &Self| 64 * layout.lookups() * layout.entry_words / layout.groups;
        // The stepper's matrices stay in the nearest cache, so a word of them costs half as much as
        // a word of the tables. But each of its steps also has a fixed cost.
        let stepper_words = 64 * stepper.group_symbols() * (STEP_WORDS + machine.words_read() / 2);
        layouts.min_by_key(words_a_group).filter(|layout| words_a_group(layout) < stepper_words)
    }

    /// The number of groups that the stepper can run in the time that it takes to build the tables.
    pub(super) fn break_even_groups(&self) -> u64 {
        (8 * self.lookups() * self.groups) as u64
    }

    pub(super) fn group_symbols(&self) -> usize {
        self.group_symbols
    }

    /// The number of table words that are read for each symbol, as a measure of time.
    pub(super) fn words_a_symbol(&self) -> usize {
        self.lookups() * self.entry_words / (self.groups * self.group_symbols)
    }

    fn lookups(&self) -> usize {
        self.state + self.input + self.lookahead + self.products
    }
}

impl Tables {
    pub(super) fn new(layout: Layout, stepper: &mut Stepper) -> Self {
        let width = layout.entry_words;
        let saved_state = stepper.machine.state();
        let mut words = Wiped::<Word>::zeroed(layout.lookups() * 256 * width);
        let mut operand = vec![0; layout.lookups()];
        for (byte, table) in words.chunks_exact_mut(256 * width).enumerate() {
            for bit in 0..8 {
                let (lower, upper) = table.split_at_mut(width << bit);
                let (single, sums) = upper.split_at_mut(width);
                operand[byte] = 1 << bit;
                Self::probe(&layout, stepper, &operand, bytemuck::cast_slice_mut(single));
                for ((sum, lower), single) in
                    sums.iter_mut().zip(&lower[width..]).zip(single.iter().cycle())
                {
                    *sum = xor([*lower], &[*single])[0];
                }
            }
            operand[byte] = 0;
        }
        stepper.machine.set_state(&saved_state);
        Self { layout, words }
    }

    /// For fewer groups than this, packing the machine's state for the tables and unpacking it
    /// again would cost more than the tables save.
    pub(super) fn fewest_groups_worth_packing(&self) -> usize {
        2 * self.layout.groups + self.layout.state
    }

    /// Runs whole blocks from the start of `input`, and returns the number of groups in them. It
    /// stops before the first block that fails a check.
    pub(super) fn advance(
        &self,
        stepper: &mut Stepper,
        input: &[u8],
        output: &mut Wiped<u8>,
    ) -> usize {
        let blocks = match self.layout.entry_words {
            1 => self.run_blocks::<1>(stepper, input, output),
            2 => self.run_blocks::<2>(stepper, input, output),
            4 => self.run_blocks::<4>(stepper, input, output),
            6 => self.run_blocks::<6>(stepper, input, output),
            _ => self.run_blocks::<10>(stepper, input, output),
        };
        blocks * self.layout.groups
    }

    /// Computes one table entry with the stepper. `operand` holds the bytes of the state, of the
    /// input with its lookahead, and of the products.
    fn probe(layout: &Layout, stepper: &mut Stepper, operand: &[u8], entry: &mut [u8]) {
        let bits = stepper.entry_bits();
        let (state, input) = operand.split_at(layout.state);
        let mut products = vec![0; 8 * layout.products];
        read_entries(&input[layout.input + layout.lookahead..], 1, &mut products);
        let (output, rest) = entry.split_at_mut(layout.output);
        let (kept_checks, next_state) = rest.split_at_mut(layout.checks);
        load_state(stepper, state);
        stepper.run(input, output, Some(&products));
        stepper.write_checks(kept_checks);
        write_entries(&stepper.machine.state(), bits, next_state);
    }

    fn run_blocks<const W: usize>(
        &self,
        stepper: &mut Stepper,
        input: &[u8],
        output: &mut Wiped<u8>,
    ) -> usize {
        let layout = self.layout;
        let (bits, state_at) = (stepper.entry_bits(), layout.output + layout.checks);
        let tables = self.words.as_chunks::<W>().0.as_chunks::<256>().0;
        let (tables, product_tables) = tables.split_at(tables.len() - layout.products);
        let (state_tables, input_tables) = tables.split_at(layout.state);
        let machine = &stepper.machine;
        // The products are taken of the message. That is the output of a decoder, which is the only
        // machine with checks, and the input of any other machine.
        let products = machine.terms.as_ref().map(|terms| (terms.len() / 8, machine.check_len > 0));
        let mut check_mask = [ZERO; W];
        bytemuck::cast_slice_mut(&mut check_mask)[layout.output..state_at].fill(0xffu8);
        let mut last = [ZERO; W];
        write_entries(&machine.state(), bits, &mut bytemuck::cast_slice_mut(&mut last)[state_at..]);

        // An entry starts with the block's output. It is quicker to copy the whole entry, and to
        // let the next block overwrite all but that output.
        let (start, blocks) =
            (output.len(), input.len().saturating_sub(layout.lookahead) / layout.input);
        output.resize(start + blocks * layout.output + W * WORD_BYTES);
        let room = &mut output[start..];
        let mut done = 0;
        while done < blocks {
            let from_input = look_up([ZERO; W], input_tables, &input[done * layout.input..]);
            let state = &bytemuck::cast_slice(&last)[state_at..];
            let mut entry = look_up(from_input, state_tables, state);
            if let Some((symbol_bytes, of_output)) = products {
                let message = (!of_output).then(|| &input[done * layout.input..]);
                entry = add_products(entry, product_tables, &state[..symbol_bytes], message);
            }
            let checks = entry.as_flattened().iter().zip(check_mask.as_flattened());
            if checks.fold(0, |failed, (bits, mask)| failed | bits & mask) != 0 {
                break;
            }
            room[done * layout.output..][..W * WORD_BYTES]
                .copy_from_slice(bytemuck::cast_slice(&entry));
            (last, done) = (entry, done + 1);
        }
        output.truncate(start + done * layout.output);
        load_state(stepper, &bytemuck::cast_slice(&last)[state_at..]);
        done
    }
}

fn load_state(stepper: &mut Stepper, bytes: &[u8]) {
    let mut state = Wiped::zeroed(stepper.machine.state_len());
    read_entries(bytes, stepper.entry_bits(), &mut state);
    stepper.machine.set_state(&state);
}

#[inline(always)]
fn xor<const W: usize>(left: [Word; W], right: &[Word; W]) -> [Word; W] {
    std::array::from_fn(|i| [left[i][0] ^ right[i][0], left[i][1] ^ right[i][1]])
}

#[inline(always)]
fn look_up<const W: usize>(
    mut sum: [Word; W],
    tables: &[[[Word; W]; 256]],
    bytes: &[u8],
) -> [Word; W] {
    let mut add = |(table, &byte): (&[_; 256], &u8)| sum = xor(sum, &table[usize::from(byte)]);
    // The loop is unrolled four times, since its own instructions would otherwise cost as much as
    // the lookups.
    let (fours, rest) = tables.as_chunks::<4>();
    fours
        .iter()
        .zip(bytes.as_chunks::<4>().0)
        .for_each(|(tables, bytes)| tables.iter().zip(bytes).for_each(&mut add));
    rest.iter().zip(&bytes[4 * fours.len()..]).for_each(add);
    sum
}

/// Adds to `entry` the contribution of the products `x_t ∘ x_(t−1)` in one block. `last` is the
/// message symbol before the block.
///
/// When encrypting, `message` holds the block's message symbols. When decrypting it is `None`, and
/// the symbols are read from the start of `entry` itself. That works because each decoded symbol
/// depends only on earlier products, which have been added by then.
#[inline(always)]
fn add_products<const W: usize>(
    mut entry: [Word; W],
    tables: &[[[Word; W]; 256]],
    last: &[u8],
    message: Option<&[u8]>,
) -> [Word; W] {
    let (first_tables, later_tables) = tables.split_at(last.len());
    match message {
        Some(message) => {
            for (tables, before, now) in
                [(first_tables, last, message), (later_tables, message, &message[last.len()..])]
            {
                for (table, (before, now)) in tables.iter().zip(before.iter().zip(now)) {
                    entry = xor(entry, &table[usize::from(before & now)]);
                }
            }
        }
        None => {
            for (index, table) in tables.iter().enumerate() {
                let message: &[u8] = bytemuck::cast_slice(&entry);
                let before = index
                    .checked_sub(last.len())
                    .map_or_else(|| last[index], |earlier| message[earlier]);
                entry = xor(entry, &table[usize::from(before & message[index])]);
            }
        }
    }
    entry
}

#[cfg(test)]
mod tests {
    use super::{super::prepare::Prepared, *};
    use crate::{params::KeySpace, random::Seed};

    /// The output of the stepper alone.
    fn stepped(stepper: &mut Stepper, input: &[u8], groups: usize) -> Vec<u8> {
        let mut output = vec![0; groups * stepper.output_bytes()];
        stepper.run(input, &mut output, None);
        output
    }

    #[test]
    fn every_entry_width_matches_the_stepper() {
        let seed = Seed::from_text("tables");
        let mut input = vec![0; 1024];
        seed.draws(0).fill_bytes(&mut input);
        let mut widths = Vec::new();
        for (q, l, m, n) in
            [(2, 8, 8, 16), (8, 1, 2, 30), (256, 16, 32, 30), (2, 3, 5, 400), (16, 2, 2, 250)]
        {
            let space = KeySpace::of_size(l, m, n, 3).unwrap().with_q(q).unwrap();
            let key = space.keys(&seed).unwrap().key(0);
            let stepper = || {
                Stepper::new(Prepared::new(key.lft(), None).unwrap().forward(), q.ilog2() as usize)
            };
            let layout = Layout::cheapest(&stepper()).unwrap();
            let tables = Tables::new(layout, &mut stepper());
            widths.push(layout.entry_words);
            let (mut fast, mut slow, mut output) = (stepper(), stepper(), Wiped::default());
            let groups = tables.advance(&mut fast, &input, &mut output);
            assert!(groups > layout.groups);
            assert_eq!(*output, stepped(&mut slow, &input, groups));
            assert!(fast.machine.state() == slow.machine.state());
        }
        assert_eq!(widths, ENTRY_WIDTHS);
    }
}
