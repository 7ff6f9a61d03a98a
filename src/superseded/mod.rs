//! All that exists only because a released program may use it. **A newcomer can skip this module.**
//!
//! Each item is a thin adapter over today's types, is hidden from the docs, and is deprecated with the
//! name of its successor. Nothing else in the library calls one. The rest mentions this module only
//! where Rust leaves no choice: to export an item at its released path, and for the released field
//! `SpaceAudit::of_size`.

#![allow(deprecated, missing_docs)]

pub(crate) mod counts;
mod methods;
mod params;

pub use params::Params;

/// The type of `SpaceAudit::of_size`.
pub(crate) type OfSize = Option<counts::Audit>;
