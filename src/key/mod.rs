//! Keys: their generation and their fingerprints.

mod delayed;
mod direct;
mod exponents;
mod fingerprint;
mod generator;
mod linear;

pub use fingerprint::Fingerprint;
pub use generator::KeyGenerator;
pub use linear::Key;
