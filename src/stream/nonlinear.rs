//! A transducer that is linear in its input and in some *terms*, which are products of entries of
//! its recent inputs.

use super::{machine::Machine, terms::Evaluator};
use crate::{
    lft::{Chains, InputEquation, Solvable},
    wiped::Wiped,
};

/// A transducer with terms, in its starting state.
pub(crate) struct Nonlinear {
    /// The linear part. It reads the values of the terms as if they were independent inputs, and
    /// then the message symbol.
    pub(crate) chains: Chains,
    /// The starting state of the chains.
    pub(crate) state: Wiped<u8>,
    /// Evaluates the terms. It already holds the inputs that came before the start of the stream.
    pub(crate) terms: Evaluator,
}

/// The machine that inverts a [`Nonlinear`].
pub(crate) struct Inversion {
    pub(crate) machine: Machine,
    /// Whether the last `delay` symbols of a valid output pass their checks whatever symbols follow
    /// them. If so, they can be checked by appending zeros.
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

    /// The decoder of the linear attack. It exists if the next input is a linear function of the
    /// state and of `delay + 1` outputs, whatever values the terms have.
    pub(crate) fn backward(&self, delay: usize) -> Option<Inversion> {
        let equation = self.solver(delay)?;
        Some(Inversion {
            machine: self.forward().solving(&equation),
            checks_the_tail: equation.is_all_that_is_known,
        })
    }

    /// The linear function of the state and of `delay + 1` outputs that gives the next input, if
    /// there is one.
    pub(crate) fn solver(&self, delay: usize) -> Option<InputEquation> {
        self.chains.to_lft().input_equation(self.l(), delay)
    }

    /// The least delay for which [`backward`](Self::backward) finds a decoder.
    pub(crate) fn least_delay(&self) -> Option<Solvable> {
        self.chains.to_lft().least_delay_for(self.l())
    }

    fn l(&self) -> usize {
        self.chains.d.cols() - self.terms.len()
    }
}
