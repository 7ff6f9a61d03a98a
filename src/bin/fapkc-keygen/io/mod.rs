//! What may be read and written.

pub mod atomic;
pub mod input;
pub mod output;
