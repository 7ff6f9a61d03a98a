//! Whole FAPKC key pairs, their cipher, and the attacks on them.
//!
//! **A pair protects nothing.** These attacks need only the public key:
//!
//! | a pair with | falls to |
//! |---|---|
//! | a drawn half | the linear attack, [`PublicKey::attack`] |
//! | a half of your own | that, or else the search, [`Decryptor::search`] |
//! | inner pieces | often neither. `examples/eliminate.py` breaks one with an inner key and a drawn half |
//!
//! That a pair withstands our attacks is no evidence of security. The scheme and its first break follow
//! Bao and Igarashi, *Break finite automata public key cryptosystem* (1995). It is none of Tao's named
//! variants. `docs/scheme.md` has the equations.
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

mod collection;
mod compose;
mod decoding;
mod decrypt;
mod encrypt;
mod equation;
mod framing;
pub(crate) mod function;
mod index;
mod injectivity;
mod monomials;
mod nonlinear;
mod piece;
mod private;
mod public;
mod search;

pub use crate::stream::Factor;
pub use decrypt::Decryptor;
pub use encrypt::Encryptor;
pub use framing::Framing;
pub use injectivity::{Collision, Injectivity};
pub use nonlinear::{Half, NonlinearHalf, NonlinearParams};
pub use private::Pair;
pub use public::PublicKey;

pub(crate) use equation::{Equation, Past};
pub(crate) use piece::Piece;
pub(crate) use private::{PieceNames, check_inner_count};
