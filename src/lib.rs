//! Exactly uniform keys, exact counts and working inverses for the linear half of FAPKC, Tao's
//! finite-automaton public-key cryptosystem.
//!
//! That half is a linear finite transducer ([`Lft`]) over GF(q) that is injective with delay τ.
//! It reads symbols of l field elements, writes symbols of m, and keeps a state of n. Each input can
//! be recovered once τ further outputs are known.
//!
//! **FAPKC is a research system with published breaks.** The size of a key space is not a
//! security level, and running a transducer is not encryption.
//!
//! ```
//! use fapkc_keygen::KeySpace;
//!
//! let space = KeySpace::of_size(8, 8, 16, 10)?; // l, m, n, τ
//! let key = space.generate()?;
//! println!("{} has delay {}", key.fingerprint(), key.delay());
//!
//! let bits = space.audit()?.key_bits().unwrap();
//! assert_eq!(format!("{bits:.2}"), "321.78");
//! # Ok::<(), fapkc_keygen::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | say which keys, and generate, count or estimate them | [`KeySpace`] |
//! | use, save and name a key | [`Key`], [`Fingerprint`] |
//! | draw the same keys again | [`Seed`], [`KeyGenerator`] |
//! | count many key spaces at once | [`keyspace`] |
//! | study any transducer | [`Lft`], [`MemoryForm`], [`TransferFunction`], [`Inverse`] |
//! | run and invert streams | [`Runner`], [`Decoder`], [`ByteRunner`], [`ByteDecoder`] |
//! | make whole key pairs, and break them | [`pair`] |
//! | calculate | [`Field`], [`Matrix`] |
//! | read and write files | [`format`](mod@format) |
//!
//! Field elements are `u8`. A function that is given bad arguments returns an [`Error`]. The one that can
//! panic is [`KeySpace::count_keys`], for a memory whose delay is far above h.

#![warn(missing_debug_implementations, unreachable_pub)]

// rustdoc lists a type's methods in this order, so the modules with constructors come first.
mod algebra;
mod lft;
mod params;

mod error;
mod key;
pub mod keyspace;
pub mod limits;
pub mod pair;
mod random;
mod stream;
mod threads;
mod transfer;
mod watch;
mod wiped;
mod words;

pub mod format;

#[doc(hidden)]
pub mod plumbing;

mod superseded;

pub use algebra::{Count, Field, Matrix};
pub use error::{Error, ErrorKind, Result};
pub use key::{Fingerprint, Key, KeyGenerator};
pub use lft::{Inverse, Lft, MemoryForm};
#[doc(hidden)]
#[allow(deprecated)]
pub use params::Params;
pub use params::{Delays, KeySpace, Memory, Shape};
pub use random::Seed;
pub use stream::{ByteDecoder, ByteRunner, Decoder, Runner};
pub use threads::with_threads;
pub use transfer::TransferFunction;

/// The version of num-bigint that [`Count::as_biguint`] returns.
pub use num_bigint;
/// The version of `rand_core` whose generators [`Seed::from_rng`] takes.
pub use rand::rand_core;

/// Marks the types that hold a secret. Each keeps it in buffers that wipe themselves when they are
/// dropped, which `tests/wiping.rs` checks.
macro_rules! wiped_on_drop {
    ($($type:ty),*) => { $(impl zeroize::ZeroizeOnDrop for $type {})* };
}

wiped_on_drop!(Seed, KeyGenerator, Key, Lft, Matrix, MemoryForm, Inverse, TransferFunction);
wiped_on_drop!(Runner, Decoder, ByteRunner, ByteDecoder);
wiped_on_drop!(pair::Pair, pair::NonlinearHalf, pair::Encryptor, pair::Decryptor);
wiped_on_drop!(format::Document, format::Content, format::Object);
impl<R> zeroize::ZeroizeOnDrop for format::Reader<R> {}
impl<W: std::io::Write> zeroize::ZeroizeOnDrop for format::Writer<W> {}
