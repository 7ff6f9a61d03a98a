//! Transfer functions: the paper's `H(z)`, to and from a transducer, and as text.

mod entry_text;
mod expression;
mod function;
mod modulus;
mod ratio;
mod realization;
mod text;
mod write;

pub use function::TransferFunction;

pub(crate) use entry_text::EntryText;
pub(crate) use modulus::read_modulus;
pub(crate) use text::{Part, TransferText};
pub(crate) use write::write_polynomial;
