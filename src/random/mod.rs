//! Seeds, and the random streams derived from them.
//!
//! What a seed gives is a promise to users: `docs/randomness.md` specifies every bit drawn here.

mod draws;
mod seed;

pub use seed::Seed;

pub(crate) use draws::Draws;
