//! A transducer that is linear in its input and in some products of its recent inputs.

use super::{machine::Machine, terms::Evaluator};
use crate::{
    lft::{Chains, InputEquation, Solvable},
    wiped::Wiped,
};

/// Such a transducer in a starting state.
pub(crate) struct Nonlinear {
    /// Its input is the terms, as if they were free, and then the message symbol.
    pub(crate) chains: Chains,
    pub(crate) state: Wiped<u8>,
    /// It has seen the past.
    pub(crate) terms: Evaluator,
}

/// The machine that inverts a [`Nonlinear`].
pub(crate) struct Inversion {
    pub(crate) machine: Machine,
    /// Whether the last `delay` symbols of a valid output pass their checks, whatever follows.
    pub(crate) checks_the_tail: bool,
}

impl Nonlinear {
    pub(crate) fn forward(&self) -> Machine {
        // A machine without terms can take every shortcut that a linear transducer can.
        let terms = (self.terms.len() > 0).then(|| self.terms.clone());
        let mut machine = Machine::forward(&self.chains, terms);
        machine.set_state(
            &self.terms.recent().iter().chain(&*self.state).copied().collect::<Wiped<u8>>(),
        );
        machine
    }

    /// The inverse, if the state and `delay + 1` outputs give an input linearly, whatever the terms are.
    pub(crate) fn backward(&self, delay: usize) -> Option<Inversion> {
        let equation = self.solver(delay)?;
        Some(Inversion {
            machine: self.forward().solving(&equation),
            checks_the_tail: equation.is_all_that_is_known,
        })
    }

    /// The linear function of the state and `delay + 1` outputs by which that inverse finds an input.
    pub(crate) fn solver(&self, delay: usize) -> Option<InputEquation> {
        self.chains.to_lft().input_equation(self.l(), delay)
    }

    /// The least delay for which there is such an inverse.
    pub(crate) fn least_delay(&self) -> Option<Solvable> {
        self.chains.to_lft().least_delay_for(self.l())
    }

    fn l(&self) -> usize {
        self.chains.d.cols() - self.terms.len()
    }
}
