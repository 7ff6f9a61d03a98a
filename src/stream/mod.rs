//! Running and inverting a transducer on a stream, in constant memory.
//!
//! Both directions are a [`machine`]: one matrix from a state and a window of input to an output
//! and the next state. A [`pump`] feeds it from pieces of any size, through the plain [`stepper`] or,
//! where they pay, [`tables`]. [`symbols`] and [`bytes`] are the two public framings. A key pair's
//! transducers are [`quadratic`], and run on the same engine.

mod bytes;
mod machine;
mod pieces;
mod pump;
mod quadratic;
mod stepper;
mod symbols;
mod tables;

pub use bytes::{ByteDecoder, ByteRunner};
pub use pieces::{Stream, SymbolShape};
pub use symbols::{Decoder, Runner};

pub(crate) use bytes::{data_before_end_mark, end_mark, entry_bits};
pub(crate) use machine::Machine;
pub(crate) use pieces::{impl_stream, whole};
pub(crate) use pump::Pump;
pub(crate) use quadratic::{Quadratic, Solver};
