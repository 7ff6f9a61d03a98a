//! Text encodings and numbers, and the two kinds of file that are not JSON: seeds and symbols.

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
