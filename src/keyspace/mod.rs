//! How many keys there are: exact counts, and the paper's methods beside them.
//!
//! [`audit_spaces`] counts key spaces of every kind. [`Audit`] and [`Sweep`] count those with a size.
//!
//! The paper is Amorim, Machiavelo and Reis, *Statistical study on the number of injective linear
//! finite transducers*. Its five procedures are:
//!
//! | in the paper | here |
//! |---|---|
//! | `IsInjective` | [`Lft::is_injective`](crate::Lft::is_injective) |
//! | `EquivClassSize` | [`Lft::class_size`](crate::Lft::class_size) |
//! | `EstCountInjective` | [`estimate_injective_classes`] |
//! | `CountCT` | [`count_canonical_by_recurrence`] |
//! | `EstPercInjective` | [`estimate_injective_percent`] |
//!
//! The size of a key space is not a security level: FAPKC has published breaks that do not
//! search it.

mod closed_form;
mod estimate;
mod exponents;
mod lanes;
mod memory;
mod progress;
mod recurrence;
mod sample;
mod series;
mod short_forms;
mod sizes;
mod space_audit;
mod spaces;
mod tally;

pub use estimate::{
    Estimate, estimate_each, estimate_injective_classes, estimate_injective_percent,
};
pub use recurrence::{count_canonical_by_recurrence, count_canonical_by_recurrence_with_progress};
pub use sample::{Sample, default_samples};
pub use short_forms::Audit;
pub use sizes::{Sweep, least_size_for_bits};
pub use space_audit::{SpaceAudit, check_record_digits};
pub use spaces::{Detail, audit_spaces};
