//! The file forms: keys, plain transducers, memory forms, pairs, public keys, seed files and
//! symbols as text. [`SafeFile`] and the `save` methods write them without losing or exposing a key.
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

mod array;
mod atomic;
mod batch;
mod compact;
mod context;
mod descriptor;
mod document;
mod fields;
mod forms;
mod json;
mod key_claims;
mod names;
mod number;
mod pairs;
mod polynomial;
mod reader;
mod save;
mod seed_file;
mod shapes;
mod sink;
mod symbols;
mod text;
mod transducers;
mod visitor;
mod writer;

pub use atomic::{Access, Existing};
pub use batch::{Batch, write_keys};
pub use document::{Content, Document, Object};
pub use reader::{
    Reader, read_inverse, read_key, read_object, read_one, read_pair, read_public_key,
};
pub use save::SafeFile;
pub use seed_file::read_seed;
pub use symbols::{decrypt_symbols, encrypt_symbols, invert_symbols, run_symbols};
pub use writer::Writer;
