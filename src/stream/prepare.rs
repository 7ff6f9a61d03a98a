//! Converts a transducer to observer form where that makes it run faster, and translates states
//! between that form and the basis in which the transducer was given.

use super::machine::Machine;
use crate::{
    algebra::Matrix,
    error::{Error, Result},
    lft::{Chains, Fraction, FutureOutput, Lft, MemoryForm, ObservabilityRows, realize},
    limits::MAX_STATES,
    params::Memory,
    wiped::Wiped,
    words::counted,
};

/// How to compute the transducer's state, in the basis in which the caller gave it, from the
/// machine that runs it.
#[derive(Clone)]
pub(crate) enum StateTranslation {
    /// The machine uses the caller's basis.
    Same,
    /// The transducer is canonical. Each of its states equals one entry of a future output, if the
    /// input from now on is zero.
    Canonical(Vec<FutureOutput>),
    /// The transducer is a memory form, whose state is its last inputs and outputs. The observer
    /// form does not keep those, so they are recorded here, the latest first.
    Registers { inputs: Wiped<u8>, outputs: Wiped<u8> },
}

/// A transducer that is ready to run.
pub(crate) struct Prepared {
    chains: Chains,
    /// The starting state of the chains.
    start: Wiped<u8>,
    pub(super) translation: StateTranslation,
}

impl Prepared {
    /// Prepares `lft` to start in `state`, or in the zero state. A canonical transducer or a memory
    /// form is converted to observer form. Converting any other transducer would need an
    /// elimination, which costs more than a short run saves.
    pub(super) fn new(lft: &Lft, state: Option<&[u8]>) -> Result<Self> {
        let (field, l, m, n) = (lft.field(), lft.l(), lft.m(), lft.n());
        let zeros = vec![0; n];
        let state = state.unwrap_or(&zeros);
        if state.len() != n {
            return Err(Error::argument(format!(
                "the starting state has {}, but the transducer has size {n}; give {}",
                counted(state.len(), "entry"),
                counted(n, "entry")
            )));
        }
        field.check_entries("the starting state", state)?;
        // The machine pads every chain to the length of the longest. So the observer form is faster
        // than the given matrices only if the longest chain is short enough.
        let pays = |longest: usize| (l + m) * m * longest <= (n + l) * (n + m);

        if let Some(observed) =
            lft.is_canonical().then(|| ObservabilityRows::of(lft)).filter(|it| pays(it.longest()))
        {
            let fraction = Fraction::of_canonical(lft);
            let start = if state == zeros {
                Wiped::zeroed(n)
            } else {
                fraction.observer_state(&observed, state)
            };
            return Ok(Self {
                chains: fraction.observer_form(),
                start,
                translation: StateTranslation::Canonical(observed.states),
            });
        }
        if let Some(form) = MemoryForm::of_registers(lft)
            && let Memory { h, k } = form.memory()
            && pays(h.max(k))
            && m * h.max(k) <= 2 * MAX_STATES
        {
            let (inputs, outputs) = state.split_at(h * l);
            let past = (
                Matrix::from_entries(field, h, l, inputs),
                Matrix::from_entries(field, k, m, outputs),
            );
            let (chains, start) =
                realize(form.input_coefficients(), form.output_coefficients(), &past.0, &past.1);
            let [inputs, outputs] = [inputs, outputs].map(|past| past.iter().copied().collect());
            return Ok(Self {
                chains,
                start,
                translation: StateTranslation::Registers { inputs, outputs },
            });
        }
        Ok(Self {
            chains: Chains::of_single_states(lft),
            start: state.iter().copied().collect(),
            translation: StateTranslation::Same,
        })
    }

    pub(super) fn forward(&self) -> Machine {
        let mut machine = Machine::forward(&self.chains, None);
        machine.set_state(&self.start);
        machine
    }

    pub(super) fn backward(&self) -> Result<Machine> {
        backward(&self.chains, &self.start)
    }
}

/// The decoder with the least delay for these chains in this state.
pub(crate) fn backward(chains: &Chains, state: &[u8]) -> Result<Machine> {
    let (lft, mut machine) = (chains.to_lft(), Machine::forward(chains, None));
    let equation = lft.input_equation(lft.l(), lft.require_delays()?.greatest);
    machine.set_state(state);
    Ok(machine.solving(&equation.expect("it is injective with this delay")))
}

impl StateTranslation {
    /// Records the symbols that `machine` has just read and written, which have an entry in each
    /// byte.
    pub(super) fn record(&mut self, machine: &Machine, taken: &[u8], given: &[u8]) {
        let Self::Registers { inputs, outputs } = self else { return };
        let mut sides = [(taken, machine.input_len), (given, machine.output_len)];
        if machine.check_len > 0 {
            sides.reverse();
        }
        for (register, (entries, len)) in [inputs, outputs].into_iter().zip(sides) {
            let (size, fresh) = (register.len(), entries.len().min(register.len()));
            register.copy_within(..size - fresh, fresh);
            for (slot, symbol) in register.chunks_mut(len).zip(entries.rchunks(len)) {
                slot.copy_from_slice(symbol);
            }
        }
    }

    pub(super) fn state(&self, machine: &Machine) -> Wiped<u8> {
        match self {
            Self::Same => machine.state(),
            Self::Registers { inputs, outputs } => {
                inputs.iter().chain(&**outputs).copied().collect()
            }
            Self::Canonical(states) => {
                let steps = states.last().map_or(0, |state| state.steps + 1);
                let outputs = machine.free_outputs(steps);
                let entry = |it: &FutureOutput| it.steps * (outputs.len() / steps) + it.output;
                states.iter().map(|state| outputs[entry(state)]).collect()
            }
        }
    }
}
