//! The means to invert the equation of a piece or of a public key. Finding them may take a search,
//! so a pair keeps them. They are the same for every past.

use std::sync::Arc;

use super::{Equation, Past};
use crate::{
    lft::InputEquation,
    stream::{Lookup, Machine, Nonlinear},
};

/// All that a decoder of one equation needs, except its starting state.
pub(super) struct Decoding {
    /// The equation that is inverted, which may have fewer terms than the one that was given.
    pub(super) equation: Equation,
    /// A linear function of the state and the next outputs. It gives the input symbol itself, or
    /// the values from which `lookup` finds that symbol.
    pub(super) solver: InputEquation,
    /// The search's tables, where the linear attack fails.
    pub(super) lookup: Option<Arc<dyn Lookup>>,
    /// Whether the lookup may try more than about a thousand inputs for one symbol.
    pub(super) is_slow: bool,
}

/// Why we cannot invert an equation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    NotInjective,
    /// It is injective, but the search that would decode it is beyond its budget.
    NoDecoder,
    /// The search that would show whether it is injective is beyond its budget.
    Undecided,
}

impl Decoding {
    /// The linear attack with this delay, which must succeed on `equation`.
    pub(super) fn linear(equation: Equation, transducer: &Nonlinear, delay: usize) -> Self {
        let solver = transducer.solver(delay).expect("the attack succeeds");
        Self { equation, solver, lookup: None, is_slow: false }
    }

    /// By how many symbols the decoder's output lags behind its input.
    pub(super) fn delay(&self) -> usize {
        self.solver.from_outputs.len() - 1
    }

    /// The decoder, in the state that `past` leads to.
    pub(super) fn machine_after(&self, past: &Past) -> Machine {
        let forward = self.equation.after(past).forward();
        match &self.lookup {
            Some(lookup) => forward.looking_up(&self.solver, lookup.clone()),
            None => forward.solving(&self.solver),
        }
    }
}
