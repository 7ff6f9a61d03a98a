//! From the text of an object to its members and their nested lists.

mod array;
mod context;
mod members;
mod modulus;
mod parse;
mod visitor;

pub(super) use members::{Members, Value, damage, mismatch};
pub(super) use parse::next_object;
