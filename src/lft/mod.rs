//! The linear finite transducer and what can be computed from it.

mod transducer;

mod canonical;
mod chains;
mod fraction;
mod full_form;
mod inverse;
mod memory;
mod observer;
mod popov;
mod reduction;
mod structure;

pub use inverse::Inverse;
pub use memory::MemoryForm;
pub use transducer::Lft;

pub(crate) use canonical::class_size_log2;
pub(crate) use chains::Chains;
pub(crate) use fraction::{Fraction, FutureOutput, ObservabilityRows, PolynomialRow};
pub(crate) use observer::{realize, weigh_past};
pub(crate) use reduction::{Reduction, silent_input};
pub(crate) use structure::{DelaySummary, InputEquation, Solvable};
