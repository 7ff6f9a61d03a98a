//! Writing objects as text, one at a time or many keys at once.

mod batch;
mod diagram;
mod writer;

pub use batch::{Batch, write_keys};
pub use writer::Writer;
