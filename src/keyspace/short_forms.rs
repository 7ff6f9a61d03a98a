//! The exact figures of one key space.

use std::collections::BTreeMap;

use super::{closed_form::Family, count_canonical_by_recurrence};
use crate::{
    algebra::{Count, power},
    error::{Error, ErrorKind, Result},
    params::Params,
};

/// The exact counts for one set of parameters.
///
/// ```
/// use fapkc_keygen::{Params, keyspace::Audit};
///
/// let audit = Audit::of(&Params::new(1, 2, 3, 1)?);
/// assert_eq!(audit.canonical.to_string(), "3840");
/// assert_eq!(audit.keys.to_string(), "3552");
/// assert_eq!(audit.keys_by_delay[&1].to_string(), "672");
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Audit {
    /// The key space that was counted.
    pub params: Params,
    /// The classes of size exactly n, injective or not.
    pub canonical: Count,
    /// Those with a delay from `min_delay` to τ: what generation draws from.
    pub keys: Count,
    /// The keys that are reachable too.
    pub reachable_keys: Count,
    /// The classes of size exactly n with each true delay that was asked for, whatever `min_delay`.
    pub keys_by_delay: BTreeMap<usize, Count>,
    /// The classes of size at most n, which the paper counts. Size 0 is included.
    pub classes: Count,
    /// The τ-injective classes of size at most n, whatever `min_delay`.
    pub injective_classes: Count,
}

impl Audit {
    /// All LFTs of size n: `q^((n+l)(n+m))`.
    pub fn transducers(&self) -> Count {
        Count(power(self.params.q(), Family::of(&self.params).transducer_entries(self.params.n)))
    }

    /// The base-2 logarithm of the number of keys, or `None` if there are none. It is not a
    /// security level.
    pub fn key_bits(&self) -> Option<f64> {
        self.keys.log2()
    }

    /// The τ-injective share of the classes of size at most n, which the paper estimates.
    pub fn injective_percent(&self) -> f64 {
        100.0 * self.injective_classes.share_of(&self.classes)
    }

    /// Counts the canonical LFTs again by [the paper's recurrence](count_canonical_by_recurrence),
    /// which takes milliseconds at n = 64 and an hour or more at n = 1024.
    ///
    /// # Errors
    /// If the two counts differ.
    pub fn check_against_recurrence(&self) -> Result<()> {
        if count_canonical_by_recurrence(&self.params) != self.canonical {
            return Err(Error::new(
                ErrorKind::Inconsistent,
                format!(
                    "the recurrence and the closed form disagree for {}; please report this bug",
                    self.params
                ),
            ));
        }
        Ok(())
    }
}
