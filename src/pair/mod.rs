//! Whole FAPKC key pairs, their cipher, and the attack that breaks them.
//!
//! **This protects nothing. Every pair made here falls at once to the linear attack or, with a
//! half of your own, to a search. Both need only the public key.** The scheme and its first break follow Bao and Igarashi, *Break finite
//! automata public key cryptosystem* (1995). `docs/pairs.md` has the equations.
//!
//! ```
//! use fapkc_keygen::{KeySpace, pair::{NonlinearParams, Pair}};
//!
//! let key = KeySpace::of_size(8, 8, 16, 10)?.generate()?;
//! let pair = Pair::generate(key, NonlinearParams::default())?;
//! let ciphertext = pair.public_key().encrypt(b"hello")?;
//! assert_eq!(pair.decrypt(&ciphertext)?, b"hello");
//! assert_eq!(pair.public_key().attack(&ciphertext)?, b"hello"); // with no private key
//! # Ok::<(), fapkc_keygen::Error>(())
//! ```

mod decoding;
mod decrypt;
mod encrypt;
mod equation;
mod framing;
pub(crate) mod function;
mod injectivity;
mod nonlinear;
mod private;
mod public;
mod search;

pub use crate::stream::Factor;
pub use decrypt::Decryptor;
pub use encrypt::Encryptor;
pub use framing::Framing;
pub use injectivity::{Collision, Injectivity};
pub use nonlinear::{NonlinearHalf, NonlinearParams};
pub use private::Pair;
pub use public::PublicKey;

pub(crate) use equation::{Equation, Past};
