//! Keys: their generation and their fingerprints.

mod delayed;
mod direct;
mod exponents;
mod fingerprint;
mod generator;
mod linear;
mod memory;
mod small;

pub use fingerprint::Fingerprint;
pub use generator::KeyGenerator;
pub use linear::Key;

pub(crate) use memory::draw_form;
