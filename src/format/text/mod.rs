//! Text as people save it, numbers in it, and the two file forms that are no JSON.

mod decode;
mod digits;
mod number;
mod seed_file;
mod sink;
mod symbols;

pub use seed_file::read_seed;
pub use symbols::{decrypt_symbols, encrypt_symbols, invert_symbols, pass_through, run_symbols};

pub(super) use decode::{Place, Text};
pub(crate) use digits::{is_space, leading_digits};
pub(super) use number::{Number, REDUCE};
pub(super) use sink::Sink;
