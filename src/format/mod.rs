//! The file forms: keys, plain transducers, memory forms, transfer functions, pairs, public keys,
//! seed files and symbols as text. [`SafeFile`] and the `save` methods write them without losing or exposing a key.
//!
//! Readers take text as people save it, and refuse what is ambiguous with the place and the cause.
//! Readers and writers buffer in memory that they wipe, so give them a bare `File`: a `BufReader`
//! or `BufWriter` would keep a copy of the key.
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
//!
//! # serde
//!
//! Keys, transducers, pairs and public keys implement serde's traits, through the same readers and
//! writers. An untagged enum takes the first variant that accepts a value. A `PublicKey` accepts a
//! pair and drops its secret, an `Lft` accepts a key and drops its claims, and a path or a string
//! accepts the bytes of a binary format. So keep this order:
//!
//! ```
//! use fapkc_keygen::{Key, KeySpace, Lft, pair::{Pair, PublicKey}};
//!
//! #[derive(serde::Deserialize)]
//! #[serde(untagged)]
//! enum Any { Pair(Pair), Public(PublicKey), Key(Key), Plain(Lft), Path(std::path::PathBuf) }
//!
//! let key = KeySpace::of_size(2, 2, 3, 1)?.generate()?;
//! let text = serde_json::to_string(&(&key, Pair::generate(key.clone(), Default::default())?))?;
//! assert!(matches!(serde_json::from_str::<[Any; 2]>(&text)?, [Any::Key(_), Any::Pair(_)]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod content;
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
