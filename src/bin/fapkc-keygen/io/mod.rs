//! What may be read and written.

pub mod data;
pub mod input;
pub mod output;
pub mod pipes;
pub mod signals;
