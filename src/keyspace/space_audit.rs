//! The exact figures of a key space of any kind.

use std::collections::BTreeMap;

use super::{Audit, closed_form::Family};
use crate::{
    algebra::Count,
    error::{Error, Result},
    limits::MAX_SWEEP_DIGITS,
    params::KeySpace,
};

/// The exact counts for one [`KeySpace`], as [`audit_spaces`](super::audit_spaces) gives them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SpaceAudit {
    /// The key space that was counted.
    pub space: KeySpace,
    /// What generation draws from.
    pub keys: Count,
    /// For a size: the keys that are reachable too.
    pub reachable_keys: Option<Count>,
    /// For a memory: the forms that fit, full or not. The full ones are the keys.
    pub memory_forms: Option<Count>,
    /// The keys of this shape with each true delay that was counted, whatever the least delay or
    /// the exponents.
    pub keys_by_delay: BTreeMap<usize, Count>,
    /// Those of `keys` with each total delay that was counted.
    pub keys_by_total_delay: BTreeMap<usize, Count>,
    /// For a size: the audit of [`KeySpace::params`], which has the paper's figures.
    pub of_size: Option<Audit>,
}

impl SpaceAudit {
    /// The base-2 logarithm of the number of keys, or `None` if there are none. It is not a
    /// security level.
    pub fn key_bits(&self) -> Option<f64> {
        self.keys.log2()
    }

    /// `keys_by_delay` from 0 to the greatest delay, if all of that was counted.
    pub fn every_delay(&self) -> Option<Vec<&Count>> {
        if self.of_size.is_none() {
            // For a memory the two lists come together.
            self.every_total_delay()?;
        }
        (0..=self.space.max_delay()).map(|delay| self.keys_by_delay.get(&delay)).collect()
    }

    /// `keys_by_total_delay` from 0 to the greatest total, if all of that was counted.
    pub fn every_total_delay(&self) -> Option<Vec<&Count>> {
        (0..=*self.space.total_delays().end()).map(|d| self.keys_by_total_delay.get(&d)).collect()
    }
}

/// For a caller that will ask each audit for [`Audit::transducers`], which has by far the most digits.
///
/// # Errors
/// If those would have more than [`MAX_SWEEP_DIGITS`] together.
pub fn check_record_digits(spaces: &[KeySpace]) -> Result<()> {
    let digits_of = |space: &KeySpace| {
        Some(
            Family::of_space(space).transducer_entries(space.shape.size()?) as f64
                * f64::from(space.q()).log10(),
        )
    };
    let digits: f64 = spaces.iter().filter_map(digits_of).sum();
    if digits > MAX_SWEEP_DIGITS as f64 {
        return Err(Error::limit(format!(
            "the records of this sweep would have {digits:.1e} digits, past the limit of {MAX_SWEEP_DIGITS:e}; split it"
        )));
    }
    Ok(())
}
