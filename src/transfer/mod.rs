//! Transfer functions: the paper's `H(z)`, to and from a transducer, and as text.

mod expression;
mod function;
mod ratio;
mod realization;
mod text;

pub use function::TransferFunction;
pub use text::polynomial_text;

pub(crate) use text::write_polynomial;
