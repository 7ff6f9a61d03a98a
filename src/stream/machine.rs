//! One step of a transducer or of its decoder, as a single matrix.

use crate::{
    algebra::{Field, Matrix, Vector},
    error::{Error, Result},
    lft::{InputEquation, Lft},
    wiped::Wiped,
};

/// A linear map from a state and `lookahead + 1` input symbols to the next state, an output
/// symbol, and *checks*: entries that are zero as long as the input is valid.
///
/// A machine for a key pair adds [`Products`] to that.
#[derive(Clone)]
pub(crate) struct Machine {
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
    pub(super) products: Option<Products>,
}

/// The nonlinear part of a step. The state starts with the last plain symbol, and the entrywise
/// product of that before and after the step adds to the result, but never to that symbol.
#[derive(Clone)]
pub(super) struct Products {
    /// What each entry of the product adds.
    effect: Matrix,
    /// Whether the plain symbol is the machine's output. If not, it is the input.
    pub(super) of_output: bool,
    packed: Vector,
}

impl Products {
    pub(super) fn len(&self) -> usize {
        self.effect.rows()
    }
}

impl Machine {
    /// `(s, x) ↦ (As + Bx, Cs + Dx)`, from the zero state.
    pub(crate) fn forward(lft: &Lft) -> Self {
        Self::new(lft.system().transpose(), lft.l(), lft.m(), 0, 0)
    }

    /// `(s_t, y_t … y_(t+delay)) ↦ (s_(t+1), x_t, Cs_t + Dx_t − y_t)`, from the zero state.
    pub(crate) fn backward(lft: &Lft) -> Result<Self> {
        Ok(Self::solving(lft, &lft.require_input_equation()?))
    }

    /// The backward machine that finds its inputs by this equation.
    pub(super) fn solving(lft: &Lft, equation: &InputEquation) -> Self {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        let delay = equation.from_outputs.len() - 1;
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
        Self::new(map, m, l, m, delay)
    }

    /// The same machine, where a product adds `to_state` times itself to the next state, and
    /// `to_output` times itself to the transducer's output.
    pub(super) fn with_products(self, to_state: &Matrix, to_output: &Matrix) -> Self {
        let (field, len, cols) = (self.field(), to_state.cols(), self.map.cols());
        let mut effect = Matrix::zero(field, len, cols);
        effect.paste(0, 0, &to_state.transpose());
        // Going backward, the last columns are the checks, which hold the transducer's output.
        effect.paste(0, cols - to_output.rows(), &to_output.transpose());
        let products =
            Products { effect, of_output: self.check_len > 0, packed: field.zero_vector(len) };
        Self { products: Some(products), ..self }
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
            products: None,
        }
    }

    /// The same machine in the caller's starting state, if there is one.
    pub(crate) fn starting_in(mut self, state: Option<&[u8]>) -> Result<Self> {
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
    /// the output and the checks. With `given` in place of the product, the step is linear.
    pub(super) fn step(&mut self, input: &[u8], given: Option<&[u8]>) -> (&[u8], &[u8]) {
        let (field, n) = (self.field(), self.state_len());
        let window = &mut self.operand[n..];
        window.copy_from_slice(&input[..window.len()]);
        field.pack(&self.operand, &mut self.packed_operand);
        self.packed_result.fill(0);
        self.map.add_row_product(&mut self.packed_result, &self.packed_operand);
        if let Some(Products { effect, packed, .. }) = &mut self.products {
            for i in 0..effect.rows() {
                let product = || field.mul(self.operand[i], field.get(&self.packed_result, i));
                field.set(packed, i, given.map_or_else(product, |given| given[i]));
            }
            effect.add_row_product(&mut self.packed_result, packed);
        }
        field.unpack(&self.packed_result, &mut self.result);
        self.operand[..n].copy_from_slice(&self.result[..n]);
        self.result[n..].split_at(self.output_len)
    }
}
