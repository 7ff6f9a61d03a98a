//! A file or folder for each command, with its arguments at the top.

pub mod audit;
pub mod convert;
pub mod generate;
pub mod inspect;
pub mod manual;
mod options;
pub mod pair;
pub mod stream;
