//! One step of a transducer or of its decoder, as a single matrix.

use crate::{
    algebra::{Field, Matrix, Vector},
    error::{Error, Result},
    lft::Lft,
    wiped::Wiped,
};

/// A linear map from a state and `lookahead + 1` input symbols to the next state, an output
/// symbol, and *checks*: entries that are zero as long as the input is valid.
#[derive(Clone)]
pub(super) struct Machine {
    /// Transposed, so that a step is a combination of its rows.
    map: Matrix,
    pub(super) input_len: usize,
    pub(super) output_len: usize,
    pub(super) check_len: usize,
    pub(super) lookahead: usize,
    /// The state, then room for the window.
    operand: Wiped<u8>,
    result: Wiped<u8>,
    packed_operand: Vector,
    packed_result: Vector,
}

impl Machine {
    /// `(s, x) ↦ (As + Bx, Cs + Dx)`, from the zero state.
    pub(super) fn forward(lft: &Lft) -> Self {
        Self::new(lft.system().transpose(), lft.l(), lft.m(), 0, 0)
    }

    /// `(s_t, y_t … y_(t+delay)) ↦ (s_(t+1), x_t, Cs_t + Dx_t − y_t)`, from the zero state.
    pub(super) fn backward(lft: &Lft) -> Result<Self> {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        let delay = lft.require_delays()?.greatest;
        let equation = lft.input_equation(delay);
        let operands = n + (delay + 1) * m;

        let mut input = Matrix::zero(field, operands, l);
        input.paste(0, 0, &equation.from_state.transpose());
        for (i, w) in equation.from_outputs.iter().enumerate() {
            input.paste(n + i * m, 0, &w.transpose());
        }
        let mut effect_of_input = Matrix::zero(field, l, n + l + m);
        effect_of_input.paste(0, 0, &lft.b.transpose());
        effect_of_input.paste(0, n, &Matrix::unit(field, l));
        effect_of_input.paste(0, n + l, &lft.d.transpose());

        let mut map = Matrix::zero(field, operands, n + l + m);
        map.paste(0, 0, &lft.a.transpose());
        map.paste(0, n + l, &lft.c.transpose());
        map.paste(n, n + l, &Matrix::unit(field, m).negated());
        map.add_product(&input, &effect_of_input);
        Ok(Self::new(map, m, l, m, delay))
    }

    fn new(
        map: Matrix,
        input_len: usize,
        output_len: usize,
        check_len: usize,
        lookahead: usize,
    ) -> Self {
        Self {
            operand: Wiped::zeroed(map.rows()),
            result: Wiped::zeroed(map.cols()),
            packed_operand: map.field().zero_vector(map.rows()),
            packed_result: map.field().zero_vector(map.cols()),
            map,
            input_len,
            output_len,
            check_len,
            lookahead,
        }
    }

    /// The same machine in the caller's starting state, if there is one.
    pub(super) fn starting_in(mut self, state: Option<&[u8]>) -> Result<Self> {
        if let Some(state) = state {
            let (given, n) = (state.len(), self.state_len());
            if given != n {
                return Err(Error::argument(format!(
                    "the starting state has {given} entries, but the transducer has size {n}; give {n} entries"
                )));
            }
            self.field().check_entries("the starting state", state)?;
            self.state_mut().copy_from_slice(state);
        }
        Ok(self)
    }

    pub(super) fn field(&self) -> Field {
        self.map.field()
    }

    pub(super) fn state_len(&self) -> usize {
        self.map.cols() - self.output_len - self.check_len
    }

    pub(super) fn state(&self) -> &[u8] {
        &self.operand[..self.state_len()]
    }

    pub(super) fn state_mut(&mut self) -> &mut [u8] {
        let n = self.state_len();
        &mut self.operand[..n]
    }

    /// Reads the first `lookahead + 1` symbols of `input`, moves to the next state, and returns
    /// the output and the checks.
    pub(super) fn step(&mut self, input: &[u8]) -> (&[u8], &[u8]) {
        let (field, n) = (self.field(), self.state_len());
        let window = &mut self.operand[n..];
        window.copy_from_slice(&input[..window.len()]);
        field.pack(&self.operand, &mut self.packed_operand);
        self.packed_result.fill(0);
        self.map.add_row_product(&mut self.packed_result, &self.packed_operand);
        field.unpack(&self.packed_result, &mut self.result);
        self.operand[..n].copy_from_slice(&self.result[..n]);
        self.result[n..].split_at(self.output_len)
    }
}
