//! Many symbols side by side, for a transducer that forgets: one that has no feedback.
//!
//! Its output is a [`Convolution`] of its last few inputs, whose coefficients are found by running the
//! machine on single entries. A run of symbols thus needs the machine only at its two ends. The first
//! outputs depend on the state, so the machine gives those. And the state at the end depends only on
//! the last inputs, so the machine takes those, whatever state it is in.

use super::machine::Machine;
use crate::{
    algebra::{
        Matrix,
        convolution::{BLOCK, Convolution, Lanes},
    },
    wiped::Wiped,
};

/// A symbol takes about as long as one step of the machine with so many products for each word of
/// rows that it reads. This is for the slowest fields, and no vectors wider than AVX2.
const PRODUCTS_A_WORD: usize = 16;

pub(super) struct Blocks {
    convolution: Convolution,
    /// The inputs before the latest on which the state depends.
    memory: usize,
}

impl Blocks {
    /// About how many steps of the machine [`new`](Self::new) takes, unless this way cannot serve it.
    pub(super) fn steps_to_build(machine: &Machine) -> Option<usize> {
        let steps = machine.operand_len() * (machine.longest_chain() + 1);
        // Any other form has a dense A, which hardly ever forgets, and takes n² a step to find that out.
        let may_forget = machine.check_len == 0 && machine.is_in_observer_form();
        (may_forget && steps <= Convolution::MAX_PRODUCTS).then_some(steps)
    }

    /// It is `None` if the machine does not soon forget both its inputs and its present state.
    pub(super) fn new(machine: &Machine) -> Option<Self> {
        let (field, width, m) = (machine.field(), machine.operand_len(), machine.output_len);
        let worth_it = PRODUCTS_A_WORD * machine.words_read().max(64) / (width * m);
        let longest =
            worth_it.max(machine.longest_chain() + 1).min(Convolution::MAX_PRODUCTS / width);
        let mut len = 1 + machine.response(None, longest)?.len() / m;
        let mut coefficients = Vec::new();
        for column in 0..width {
            let response = machine.response(Some(column), longest)?;
            len = len.max(response.len() / m);
            coefficients.resize(len, Matrix::zero(field, m, width));
            for (index, &entry) in response.iter().enumerate() {
                coefficients[index / m].set(index % m, column, entry);
            }
        }
        let memory = len - 1 + machine.terms.as_ref().map_or(0, |terms| terms.lag());
        (len <= longest).then(|| Self { convolution: Convolution::new(&coefficients), memory })
    }

    /// Takes all of `input`, an entry a byte, and returns its symbols. It takes none if they are too few
    /// to repay the steps at the ends.
    pub(super) fn advance(
        &self,
        machine: &mut Machine,
        input: &[u8],
        output: &mut Wiped<u8>,
    ) -> usize {
        let (l, m, memory) = (machine.input_len, machine.output_len, self.memory);
        let symbols = input.len() / l;
        if symbols < 3 * memory + BLOCK / 4 {
            return 0;
        }
        for symbol in input.chunks_exact(l).take(memory) {
            output.extend(machine.step(symbol, None).0);
        }

        let (plane_len, term_count) = (self.convolution.plane_len(), machine.operand_len() - l);
        let (mut entries, mut planes) =
            (Wiped::zeroed(l * (memory + BLOCK)), Wiped::zeroed((term_count + l) * plane_len));
        let (mut products, mut lanes) = (Wiped::default(), Lanes::default());
        let mut sums = Wiped::<u8>::zeroed(self.convolution.output_planes() * BLOCK);
        for start in (memory..symbols).step_by(BLOCK) {
            let end = symbols.min(start + BLOCK);
            to_planes(&input[(start - memory) * l..end * l], l, &mut entries);
            // The terms read further back than the coefficients do, so an entry's plane is cut.
            let (of_terms, of_entries) = planes.split_at_mut(term_count * plane_len);
            for (plane, longer) in
                of_entries.chunks_exact_mut(plane_len).zip(entries.chunks_exact(memory + BLOCK))
            {
                plane.copy_from_slice(&longer[longer.len() - plane_len..]);
            }
            if let Some(terms) = &machine.terms {
                terms.evaluate_planes(&entries, &mut products, of_terms);
            }
            self.convolution.apply(&planes, &mut lanes, sums.as_chunks_mut().0);
            let written = output.len();
            output.resize(written + (end - start) * m);
            from_planes(&sums, m, &mut output[written..]);
        }

        for symbol in input[(symbols - memory) * l..].chunks_exact(l) {
            machine.step(symbol, None);
        }
        symbols
    }
}

/// Writes entry j of each symbol to the start of plane j. The planes fill `planes`.
fn to_planes(symbols: &[u8], len: usize, planes: &mut [u8]) {
    let plane_len = planes.len() / len;
    for (j, plane) in planes.chunks_exact_mut(plane_len).enumerate() {
        for (entry, symbol) in plane.iter_mut().zip(symbols.chunks_exact(len)) {
            *entry = symbol[j];
        }
    }
}

/// The other way, from planes of a block each.
fn from_planes(planes: &[u8], len: usize, symbols: &mut [u8]) {
    for (j, plane) in planes.chunks_exact(BLOCK).take(len).enumerate() {
        for (&entry, symbol) in plane.iter().zip(symbols.chunks_exact_mut(len)) {
            symbol[j] = entry;
        }
    }
}
