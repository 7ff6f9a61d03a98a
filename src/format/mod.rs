//! The file forms: keys, plain transducers, memory forms, seed files and symbols as text.
//!
//! Readers take text as people save it, and refuse what is ambiguous with the place and the cause.
//! Readers and writers buffer in memory that they wipe, so give them a bare `File`: a `BufReader`
//! or `BufWriter` would keep a copy of the key.
//!
//! ```
//! use fapkc_keygen::{Key, Params, format::{self, Writer}};
//!
//! let key = Key::generate(&Params::new(2, 2, 3, 1)?)?;
//! let mut file = Vec::new();
//! let mut writer = Writer::new(&mut file);
//! writer.write_key(&key)?;
//! writer.finish()?;
//! assert_eq!(format::read_key(&file[..])?, key);
//! # Ok::<(), fapkc_keygen::Error>(())
//! ```

mod context;
mod document;
mod fields;
mod json;
mod reader;
mod seed_file;
mod sink;
mod symbols;
mod text;
mod writer;

pub use document::Document;
pub use reader::{Reader, read_key, read_one};
pub use seed_file::read_seed;
pub use symbols::{invert_symbols, run_symbols};
pub use writer::Writer;

/// The value of a key's `format` field.
const FORMAT_NAME: &str = "fapkc-lft";
/// The newest version of the key format.
const FORMAT_VERSION: u64 = 1;

/// The natural number that a number such as `1.0` or `1e0` stands for, up to `u64::MAX`.
fn natural(number: f64) -> Option<u64> {
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}
