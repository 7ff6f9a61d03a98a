//! The file forms: keys, plain transducers, memory forms, transfer functions, pairs, public keys,
//! seed files and symbols as text. [`SafeFile`] and the `save` methods write them without losing or exposing a key.
//!
//! Readers take text as people save it, and refuse what is ambiguous with the place and the cause.
//! Readers and writers buffer in memory that they wipe, so give them a bare `File`: a `BufReader`
//! or `BufWriter` would keep a copy of the key. Keys, transducers, pairs and public keys also
//! implement serde's traits, through the same readers and writers.
//!
//! ```
//! use fapkc_keygen::{KeySpace, format::{self, Writer}};
//!
//! let key = KeySpace::of_size(2, 2, 3, 1)?.generate()?;
//! let mut file = Vec::new();
//! let mut writer = Writer::new(&mut file);
//! writer.write_key(&key)?;
//! writer.finish()?;
//! assert_eq!(format::read_key(&file[..])?, key);
//! # Ok::<(), fapkc_keygen::Error>(())
//! ```

pub(crate) mod content;
mod read;
pub(crate) mod save;
mod schema;
mod serde;
pub(crate) mod text;
mod write;

pub use content::{Content, Document, Object};
pub use read::{Reader, read_inverse, read_key, read_object, read_one, read_pair, read_public_key};
pub use save::{Access, Existing, SafeFile};
pub use text::{decrypt_symbols, encrypt_symbols, invert_symbols, read_seed, run_symbols};
pub use write::{Batch, Writer, write_keys};
