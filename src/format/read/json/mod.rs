//! From the text of an object to its members and their nested lists.
//!
//! [`extent`] gathers one object in a wiped buffer. serde_json checks its syntax, and [`parse`]
//! borrows each member's text from it. Numbers are read from that text, since serde_json would
//! round them to floats, or pass them as maps, depending on the features that a build turns on.

mod array;
mod extent;
mod members;
mod modulus;
mod parse;
mod source;
mod value;

pub(crate) use {extent::MAX_DEPTH, value::items};

pub(super) use extent::next_object;
pub(super) use members::{Members, damage, mismatch};
pub(super) use value::{Value, characters, unlisted};
