//! How many keys there are: exact counts, and the paper's methods beside them.
//!
//! [`KeySpace::audit`](crate::KeySpace::audit) counts one key space, and [`audit_spaces`] many. Where an exact count would take
//! too long, [`KeySpace::key_bounds`](crate::KeySpace::key_bounds) still answers.
//!
//! The paper is Amorim, Machiavelo and Reis, *Statistical study on the number of injective linear
//! finite transducers*. Its five procedures are:
//!
//! | in the paper | here |
//! |---|---|
//! | `IsInjective` | [`Lft::is_injective`](crate::Lft::is_injective) |
//! | `EquivClassSize` | [`Lft::class_size`](crate::Lft::class_size) |
//! | `EstCountInjective`, `EstPercInjective` | [`KeySpace::estimate`](crate::KeySpace::estimate) |
//! | `CountCT` | [`KeySpace::count_canonical_by_recurrence`](crate::KeySpace::count_canonical_by_recurrence) |
//!
//! The size of a key space is not a security level: FAPKC has published breaks that do not
//! search it.

mod above_h;
pub(crate) mod bounds;
pub(crate) mod budget;
mod closed_form;
pub(crate) mod estimate;
mod exponents;
mod lanes;
mod memory;
mod progress;
mod recurrence;
pub(crate) mod sample;
pub(crate) mod search;
mod series;
mod sizes;
pub(crate) mod space_audit;
pub(crate) mod spaces;
mod superseded;
mod tally;

pub use estimate::Estimate;
pub use space_audit::SpaceAudit;
pub use spaces::{Detail, audit_spaces};

#[doc(hidden)]
pub use superseded::*;
