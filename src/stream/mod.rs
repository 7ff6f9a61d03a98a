//! Running and inverting a transducer on a stream, in constant memory.
//!
//! A [`machine`] takes one step of a transducer or of its decoder, in the form that [`prepare`]
//! chooses. A [`pump`] feeds a machine from pieces of input of any size. The pump takes one symbol
//! at a time with the [`stepper`], and many symbols at a time with a [`shortcut`] once the stream
//! is long enough to be worth preparing one. The shortcuts are lookup [`tables`], and convolution
//! in [`blocks`].
//!
//! [`symbols`] and [`bytes`] hold the public types. The transducers of a key pair are [`nonlinear`]
//! in some [`terms`], and run on the same machine.

mod blocks;
mod bytes;
mod machine;
mod nonlinear;
mod packing;
mod pieces;
mod prepare;
mod pump;
mod shortcut;
mod stepper;
mod symbols;
mod tables;
mod terms;
#[cfg(test)]
mod worked_example;

pub use bytes::{ByteDecoder, ByteRunner};
pub use pieces::{Stream, SymbolShape};
pub use symbols::{Decoder, Runner};
pub use terms::Factor;

pub(crate) use bytes::{data_before_end_mark, end_mark, entry_bits};
pub(crate) use machine::{Lookup, Machine};
pub(crate) use nonlinear::{Inversion, Nonlinear};
pub(crate) use pieces::{impl_stream, whole};
pub(crate) use prepare::backward;
pub(crate) use pump::Pump;
pub(crate) use stepper::Groups;
pub(crate) use terms::{Evaluator, Terms};
