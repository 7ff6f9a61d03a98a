//! Computes many output symbols side by side, for a transducer without feedback.
//!
//! The output of such a transducer is a [`Convolution`] of its last few inputs with its impulse
//! response. We find the impulse response by running the machine on inputs that have a single 1. A
//! long run of symbols then needs the machine only at its two ends. The first outputs depend on the
//! starting state, so the machine computes them. The final state depends only on the last inputs,
//! so the machine is given those inputs, and reaches the right state from whatever state it was
//! left in.
//!
//! A *plane* holds one entry of each of many successive symbols, a byte each.

use super::machine::Machine;
use crate::{
    algebra::{
        Matrix,
        convolution::{BLOCK, Convolution, Lanes},
    },
    wiped::Wiped,
};

/// An exchange rate between the two methods: the convolution does about this many multiplications
/// in the time that the machine takes to read one word of its matrices. The figure is for the
/// slowest fields, on a processor with no vectors wider than AVX2.
const PRODUCTS_A_WORD: usize = 16;

/// The impulse response of a machine, ready to be convolved with its input.
pub(super) struct Blocks {
    convolution: Convolution,
    /// The number of past input symbols on which the machine's state depends.
    memory: usize,
}

impl Blocks {
    /// The cost of [`new`](Self::new), in steps of the machine. It is `None` if the machine is a
    /// decoder, is too large, or is unlikely to have a finite impulse response.
    pub(super) fn steps_to_build(machine: &Machine) -> Option<usize> {
        let steps = machine.operand_len() * (machine.longest_chain() + 1);
        // A transducer that is not in observer form has a dense matrix A. Its impulse response is
        // hardly ever finite, and each step that we spent to find that out would take n²
        // multiplications.
        let may_forget = machine.check_len == 0 && machine.is_in_observer_form();
        (may_forget && steps <= Convolution::MAX_PRODUCTS).then_some(steps)
    }

    /// Measures the machine's impulse response. The result is `None` if the effect of an input, or
    /// of the present state, lasts so long that the convolution would be slower than the machine.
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

    /// Runs all of `input`, which has an entry in each byte, and returns the number of its symbols.
    /// If the input is so short that the machine's steps at its two ends would be most of the work,
    /// nothing is run and the result is 0.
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
            // The terms read further into the past than the impulse response does. So the
            // convolution gets each entry's plane without its oldest values.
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

/// Writes entry j of each symbol to the start of plane j. `planes` holds `len` planes of equal
/// length.
fn to_planes(symbols: &[u8], len: usize, planes: &mut [u8]) {
    let plane_len = planes.len() / len;
    for (j, plane) in planes.chunks_exact_mut(plane_len).enumerate() {
        for (entry, symbol) in plane.iter_mut().zip(symbols.chunks_exact(len)) {
            *entry = symbol[j];
        }
    }
}

/// The inverse of [`to_planes`], for planes of [`BLOCK`] entries each.
fn from_planes(planes: &[u8], len: usize, symbols: &mut [u8]) {
    for (j, plane) in planes.chunks_exact(BLOCK).take(len).enumerate() {
        for (&entry, symbol) in plane.iter().zip(symbols.chunks_exact_mut(len)) {
            symbol[j] = entry;
        }
    }
}
