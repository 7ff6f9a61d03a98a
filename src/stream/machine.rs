//! One step of a transducer in observer form, or of its decoder.
//!
//! The observer form is a bank of shift registers, one *chain* for each output. Each state is a
//! partial sum: what the past has already added to a later output. The first state of a chain is its
//! *head*. With two chains of lengths 3 and 1, the states stand in the vector `sums` by their place in
//! the chain, so that one shift moves every chain along:
//!
//! ```text
//! sums           a0 b0 | a1 -- | a2 --      a shorter chain is filled up with zeros
//! shifted        a1 -- | a2 -- | -- --      the heads a0 and b0 have come off the front
//! factors        x0 x1 … | a0 b0            the input, and from the next word on the heads
//!
//! next sums   =  shifted + factors · to_state
//! output      =            factors · to_output
//! ```
//!
//! So a step takes l + m row operations, where `As + Bx` takes n + l. A transducer that is not worth
//! converting runs on the same code, with each state a chain of length 1.
//!
//! A decoder takes the same step, but first solves for the input. Silverman's structure algorithm
//! (`lft/structure.rs`) gives that input as a linear function of the state and the next `delay + 1`
//! outputs. The step must then give the first of those outputs again, and the difference is the
//! *check*. `docs/architecture.md` follows both steps with numbers.

use std::{panic::RefUnwindSafe, sync::Arc};

use super::terms::Evaluator;
use crate::{
    algebra::{Field, Matrix, Row, Vector, clear_row, copy_symbol},
    lft::{Chains, InputEquation},
    wiped::Wiped,
};

/// A map from a state and `lookahead + 1` input symbols to the next state, an output symbol, and
/// *checks*: entries that are zero as long as the input is valid.
#[derive(Clone)]
pub(crate) struct Machine {
    pub(super) input_len: usize,
    pub(super) output_len: usize,
    pub(super) check_len: usize,
    pub(super) lookahead: usize,
    /// Evaluates the terms of a nonlinear transducer. The linear part of that transducer then reads
    /// the values of the terms, followed by the message symbol.
    pub(super) terms: Option<Evaluator>,
    rows: Arc<Rows>,
    /// Present in a decoder, which solves for the transducer's input before each step.
    solver: Option<Arc<Solver>>,
    /// Present in a decoder that finds the message symbol in the search's tables. The buffer
    /// receives the solver's result, which is what the tables are asked for.
    lookup: Option<(Arc<dyn Lookup>, Wiped<u8>)>,
    /// The states of the chains, in the order that the diagram at the top of this file shows.
    sums: Vector,
    /// The packed vector that multiplies the matrices: the transducer's input, and then the heads
    /// of the chains, which start at a word boundary.
    factors: Vector,
    /// Working space for the packed output, and for the solver.
    room: Vector,
    /// The transducer's input in this step, with an entry in each byte.
    operand: Wiped<u8>,
    /// The transducer's output in this step, with an entry in each byte. A decoder overwrites it
    /// with the checks.
    result: Wiped<u8>,
}

/// The transducer's matrices. Each has a row for each entry of [`Machine::factors`], which says
/// what that entry adds to the output or to the next state.
struct Rows {
    to_output: Matrix,
    /// A transducer without feedback has no rows here for the heads of the chains.
    to_state: Matrix,
    chains: usize,
    /// The position of each of the transducer's states in [`Machine::sums`].
    places: Vec<usize>,
}

/// Finds a message symbol that is not a linear function of the outputs. The solver first computes
/// some `values` that are linear in the outputs, and a lookup then finds the symbol that gives
/// those values.
pub(crate) trait Lookup: Send + Sync + RefUnwindSafe {
    /// Writes the symbol that gives `values` to `message`, or returns false if no symbol does.
    /// `recent` holds the earlier message symbols, the latest first.
    fn find(&self, values: &[u8], recent: &[u8], message: &mut [u8]) -> bool;

    /// Whether [`find`](Self::find) may try more than about a thousand inputs for one symbol, when it is
    /// given the values for this `delay`.
    fn is_slow(&self, _delay: usize) -> bool {
        false
    }
}

/// A linear map that gives the message symbol, or the values for a [`Lookup`]. Its argument is the
/// first `sum_words` words of the machine's state, followed by the next `window_len` output
/// entries.
struct Solver {
    /// Over GF(2) this has a row for each entry of the result, because a dot product handles 64
    /// entries a word. In other fields it is the transpose of that, because scaling a whole row
    /// needs only one multiplication table.
    matrix: Matrix,
    sum_words: usize,
    window_len: usize,
}

impl Machine {
    /// `(s, x) ↦ (As + Bx, Cs + Dx)`, from the zero state.
    pub(crate) fn forward(chains: &Chains, terms: Option<Evaluator>) -> Self {
        let (field, m, width) = (chains.d.field(), chains.d.rows(), chains.lengths.len());
        let places = Vec::from_iter(chains.states().map(|(chain, place)| place * width + chain));
        let (operand_len, len) =
            (chains.d.cols(), width * chains.lengths.iter().max().unwrap_or(&0).max(&1));
        let first_head = field.entries_in(field.words(operand_len));
        let mut to_output = Matrix::zero(field, first_head + width, m);
        let rows = if chains.a.is_zero() { operand_len } else { first_head + width };
        let mut to_state = Matrix::zero(field, rows, len);
        for (top, output, state) in [(0, &chains.d, &chains.b), (first_head, &chains.c, &chains.a)]
        {
            to_output.paste(top, 0, &output.transpose());
            if top < to_state.rows() {
                for (i, &place) in places.iter().enumerate() {
                    (0..state.cols()).for_each(|j| to_state.set(top + j, place, state.at(i, j)));
                }
            }
        }
        Self {
            input_len: operand_len - terms.as_ref().map_or(0, Evaluator::len),
            output_len: m,
            check_len: 0,
            lookahead: 0,
            terms,
            rows: Arc::new(Rows { to_output, to_state, chains: width, places }),
            solver: None,
            lookup: None,
            sums: field.zero_vector(len),
            factors: field.zero_vector(first_head + width),
            room: field.zero_vector(m),
            operand: Wiped::zeroed(operand_len),
            result: Wiped::zeroed(m),
        }
    }

    /// Turns a forward machine into its decoder:
    /// `(s_t, y_t … y_(t+delay)) ↦ (s_(t+1), x_t, Cs_t + Dx_t − y_t)`.
    pub(crate) fn solving(self, equation: &InputEquation) -> Self {
        let (field, l, m, rows) = (self.field(), self.input_len, self.output_len, &self.rows);
        let unknowns = equation.from_state.rows();
        // The equation reads only the states that reach the output within the delay. Those are near
        // the heads of their chains, so the solver needs only the first words of `sums`.
        let by_state = equation.from_state.transpose();
        let used = || {
            rows.places
                .iter()
                .enumerate()
                .filter(|&(state, _)| field.first_nonzero(by_state.row(state)).is_some())
        };
        let sum_words = field.words(used().map(|(_, place)| place + 1).max().unwrap_or(0));
        let (window, window_len) = (field.entries_in(sum_words), equation.from_outputs.len() * m);
        let mut matrix = Matrix::zero(field, window + window_len, unknowns);
        used()
            .for_each(|(state, place)| matrix.row_mut(*place).copy_from_slice(by_state.row(state)));
        for (i, w) in equation.from_outputs.iter().enumerate() {
            matrix.paste(window + i * m, 0, &w.transpose());
        }
        let matrix = if field.is_binary() { matrix.transpose() } else { matrix };
        Self {
            input_len: m,
            output_len: l,
            check_len: m,
            lookahead: equation.from_outputs.len() - 1,
            room: Vector::zeroed(
                self.room.len().max(field.words(window + window_len) + field.words(unknowns)),
            ),
            solver: Some(Arc::new(Solver { matrix, sum_words, window_len })),
            ..self
        }
    }

    /// As [`solving`](Self::solving), where `equation` gives the values for `lookup`.
    pub(crate) fn looking_up(self, equation: &InputEquation, lookup: Arc<dyn Lookup>) -> Self {
        let values = Wiped::zeroed(equation.from_state.rows());
        Self { lookup: Some((lookup, values)), ..self.solving(equation) }
    }

    /// By how many symbols the output lags.
    pub(crate) fn delay(&self) -> usize {
        self.lookahead
    }

    /// Whether a step is linear in the state, the input and the terms.
    pub(super) fn is_linear(&self) -> bool {
        self.lookup.is_none()
    }

    /// The first `count` output symbols for `input` followed by zeros. A failed check is ignored.
    pub(crate) fn outputs(mut self, input: &[u8], count: usize) -> Wiped<u8> {
        let mut input = Wiped::from_iter(input.iter().copied());
        input.resize((count + self.lookahead) * self.input_len);
        let mut outputs = Wiped::default();
        for symbol in 0..count {
            outputs.extend(self.step(&input[symbol * self.input_len..], None).0);
        }
        outputs
    }

    #[inline]
    pub(super) fn field(&self) -> Field {
        self.rows.to_output.field()
    }

    /// The number of words of matrices that one step reads. The shortcuts use it as a measure of a
    /// step's time.
    pub(super) fn words_read(&self) -> usize {
        let solver = self.solver.iter().map(|solver| &solver.matrix);
        let all = solver.chain([&self.rows.to_output, &self.rows.to_state]);
        all.map(|rows| rows.rows() * self.field().words(rows.cols())).sum()
    }

    pub(super) fn state_len(&self) -> usize {
        self.recent().len() + self.rows.places.len()
    }

    /// The whole state: the past message symbols that the terms read, the latest first, and then
    /// the states of the chains.
    pub(super) fn state(&self) -> Wiped<u8> {
        let chains = self.rows.places.iter().map(|&place| self.field().get(&self.sums, place));
        self.recent().iter().copied().chain(chains).collect()
    }

    pub(crate) fn set_state(&mut self, state: &[u8]) {
        let (field, (recent, chains)) = (self.field(), state.split_at(self.recent().len()));
        self.terms.iter_mut().for_each(|terms| terms.set_recent(recent));
        for (&place, &entry) in self.rows.places.iter().zip(chains) {
            field.set(&mut self.sums, place, entry);
        }
    }

    /// The next `steps` output symbols that the transducer would give for an input of zeros, end to
    /// end.
    pub(super) fn free_outputs(&self, steps: usize) -> Wiped<u8> {
        let (mut machine, mut outputs) = (self.clone(), Wiped::default());
        machine.operand.fill(0);
        for _ in 0..steps {
            machine.advance();
            outputs.extend(&machine.result);
        }
        outputs
    }

    /// An impulse response: the output symbols, end to end, until the transducer's state has become
    /// zero. It is `None` if that takes more than `steps` steps.
    ///
    /// With a `column`, the transducer starts in the zero state, and its input is a single 1 in
    /// that entry. Without one, it starts in its present state, and its input is all zeros.
    pub(super) fn response(&self, column: Option<usize>, steps: usize) -> Option<Wiped<u8>> {
        let (mut machine, mut outputs) = (self.clone(), Wiped::default());
        machine.operand.fill(0);
        if let Some(column) = column {
            machine.sums.fill(0);
            machine.operand[column] = 1;
        }
        for _ in 0..=steps {
            if machine.sums.iter().all(|&word| word == 0)
                && machine.operand.iter().all(|&entry| entry == 0)
            {
                return Some(outputs);
            }
            machine.advance();
            machine.operand.fill(0);
            outputs.extend(&machine.result);
        }
        None
    }

    /// The number of entries that the transducer reads in a step: the values of any terms, and a
    /// message symbol.
    pub(super) fn operand_len(&self) -> usize {
        self.operand.len()
    }

    /// Whether the machine has at most one chain for each entry of the output.
    pub(super) fn is_in_observer_form(&self) -> bool {
        self.rows.chains <= self.output_len
    }

    pub(super) fn longest_chain(&self) -> usize {
        self.rows.to_state.cols() / self.rows.chains.max(1)
    }

    /// Reads the first `lookahead + 1` symbols of `input`, and moves to the next state. Returns the
    /// output symbol and the checks. The slice of checks is empty if all of them are zero.
    ///
    /// Terms are products of message entries, so a step with terms is not linear. The lookup tables
    /// need a linear step. They pass `terms_override`, which replaces the values of the terms as if
    /// those were further inputs.
    #[inline(always)]
    pub(super) fn step(&mut self, input: &[u8], terms_override: Option<&[u8]>) -> (&[u8], &[u8]) {
        let (field, term_count) = (self.field(), self.terms.as_ref().map_or(0, Evaluator::len));
        let (terms, message) = self.operand.split_at_mut(term_count);
        let mut is_found = true;
        match (self.solver.as_deref(), &mut self.lookup) {
            (None, _) => copy_symbol(message, input),
            (Some(solver), None) => solver.solve(&self.sums, input, &mut self.room, message),
            (Some(solver), Some((lookup, values))) => {
                solver.solve(&self.sums, input, &mut self.room, values);
                let recent = self.terms.as_ref().map_or(&[][..], Evaluator::recent);
                is_found = lookup.find(values, recent, message);
            }
        }
        if let Some(evaluator) = &mut self.terms {
            evaluator.step(message, terms);
            for values in terms_override.into_iter() {
                terms.copy_from_slice(&values[..term_count]);
            }
        }
        self.advance();
        if self.solver.is_none() {
            return (&self.result, &[]);
        }
        if !is_found {
            self.result.fill(1);
            return (&self.operand[term_count..], &self.result);
        }
        if self.result.iter().zip(input).all(|(found, expected)| found == expected) {
            return (&self.operand[term_count..], &[]);
        }
        for (check, &entry) in self.result.iter_mut().zip(input) {
            *check = field.add(*check, field.neg(entry));
        }
        (&self.operand[term_count..], &self.result)
    }

    /// One step of the transducer, from `operand` to `result`.
    #[inline(always)]
    fn advance(&mut self) {
        let (field, Rows { to_output, to_state, chains, .. }) = (self.field(), &*self.rows);
        let (input, heads) = self.factors.split_at_mut(field.words(self.operand.len()));
        field.pack(&self.operand, input);
        field.take_front(&mut self.sums, *chains, heads);
        to_state.add_row_product(&mut self.sums, &self.factors[..field.words(to_state.rows())]);
        let output = &mut self.room[..field.words(self.result.len())];
        clear_row(output);
        to_output.add_row_product(output, &self.factors);
        field.unpack(output, &mut self.result);
    }

    fn recent(&self) -> &[u8] {
        self.terms.as_ref().map_or(&[], Evaluator::recent)
    }
}

impl Solver {
    #[inline]
    fn solve(&self, sums: &Row, window: &[u8], room: &mut Row, message: &mut [u8]) {
        let field = self.matrix.field();
        let (known, solved) = room.split_at_mut(self.sum_words + field.words(self.window_len));
        known[..self.sum_words].copy_from_slice(&sums[..self.sum_words]);
        field.pack(&window[..self.window_len], &mut known[self.sum_words..]);
        if field.is_binary() {
            message
                .iter_mut()
                .enumerate()
                .for_each(|(i, entry)| *entry = field.dot(self.matrix.row(i), known));
        } else {
            let solved = &mut solved[..field.words(message.len())];
            clear_row(solved);
            self.matrix.add_row_product(solved, known);
            field.unpack(solved, message);
        }
    }
}
