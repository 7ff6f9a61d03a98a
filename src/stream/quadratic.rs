//! A transducer that is linear in its input `x_t` and in the entrywise product `x_t ∘ x_(t−1)`.

use super::machine::Machine;
use crate::{algebra::Matrix, error::Result, lft::Lft, wiped::Wiped};

/// Such a transducer in a starting state.
pub(crate) struct Quadratic {
    /// Takes the product as l further input entries. Its state starts with the last input.
    open: Lft,
    state: Wiped<u8>,
}

/// The machine that inverts a [`Quadratic`].
pub(crate) struct Solver {
    pub(crate) machine: Machine,
    /// Whether the last `delay` symbols of a valid output pass their checks, whatever follows.
    pub(crate) checks_the_tail: bool,
}

impl Quadratic {
    /// `lft` takes a symbol and then its product. It starts in `state`, after the symbol `last`.
    pub(crate) fn new(lft: &Lft, state: &[u8], last: &[u8]) -> Self {
        let (field, l) = (lft.field(), last.len());
        let mut open = Lft { d: lft.d.clone(), ..Lft::zero(field, 2 * l, lft.m(), l + lft.n()) };
        open.a.paste(l, l, &lft.a);
        open.b.paste(0, 0, &Matrix::unit(field, l));
        open.b.paste(l, 0, &lft.b);
        open.c.paste(0, l, &lft.c);
        Self { open, state: last.iter().chain(state).copied().collect() }
    }

    pub(crate) fn forward(&self) -> Result<Machine> {
        self.closed(Machine::forward)
    }

    /// Whether the state and `delay + 1` outputs give an input linearly, whatever the products are.
    pub(crate) fn is_solvable(&self, delay: usize) -> bool {
        self.open.input_equation(self.open.l() / 2, delay).is_some()
    }

    /// The inverse, where it [is solvable](Self::is_solvable).
    pub(crate) fn backward(&self, delay: usize) -> Result<Option<Solver>> {
        let Some(equation) = self.open.input_equation(self.open.l() / 2, delay) else {
            return Ok(None);
        };
        let machine = self.closed(|linear| Machine::solving(linear, &equation))?;
        Ok(Some(Solver { machine, checks_the_tail: equation.is_all_that_is_known }))
    }

    /// The machine for the linear terms, with the products added.
    fn closed(&self, machine_for: impl FnOnce(&Lft) -> Machine) -> Result<Machine> {
        let (Lft { a, b, c, d }, l) = (&self.open, self.open.l() / 2);
        let [[b, to_state], [d, to_output]] =
            [b, d].map(|both| [0..l, l..2 * l].map(|cols| both.block(0..both.rows(), cols)));
        let linear = Lft { a: a.clone(), b, c: c.clone(), d };
        machine_for(&linear).with_products(&to_state, &to_output).starting_in(Some(&self.state))
    }
}
