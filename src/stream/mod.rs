//! Running and inverting a transducer on a stream, in constant memory.
//!
//! Both directions are a [`machine`], which runs a transducer in the form that [`prepare`] chooses.
//! A [`pump`] feeds it from pieces of any size, through the [`stepper`] or, where one pays, a
//! [`shortcut`]: [`tables`] or [`blocks`]. [`symbols`] and [`bytes`] are the two public framings. A key pair's transducers are
//! [`nonlinear`] in some [`terms`], and run on the same engine.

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
