//! [`SpaceAudit`], the public type that holds the exact counts of one key space.

use std::collections::BTreeMap;

use super::{closed_form::Family, memory::Forms, recurrence, superseded};
use crate::{
    algebra::{Count, power},
    error::{Error, Result},
    limits::MAX_SWEEP_DIGITS,
    params::{KeySpace, SizedSpace},
};

/// The exact counts for one [`KeySpace`], as [`KeySpace::audit`] gives them.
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
    /// The keys of this shape with each delay that was counted, whatever the least delay or
    /// the exponents.
    pub keys_by_delay: BTreeMap<usize, Count>,
    /// Those of `keys` with each total delay that was counted.
    pub keys_by_total_delay: BTreeMap<usize, Count>,
    /// For a size: the paper's figures, which the methods below hand out.
    pub(crate) class_counts: Option<ClassCounts>,
    /// A copy for released programs. Nothing here reads it.
    #[doc(hidden)]
    #[deprecated(since = "1.2.0", note = "use the other fields and the methods of `SpaceAudit`")]
    pub of_size: superseded::OfSize,
}

/// Each is as the method of [`SpaceAudit`] with its name says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClassCounts {
    pub(crate) canonical: Count,
    pub(crate) classes: Count,
    pub(crate) injective_classes: Count,
}

impl SpaceAudit {
    /// An audit with nothing counted but the keys.
    #[allow(deprecated)]
    pub(super) fn of_keys(space: KeySpace, keys: Count) -> Self {
        Self {
            space,
            keys,
            reachable_keys: None,
            memory_forms: None,
            keys_by_delay: BTreeMap::new(),
            keys_by_total_delay: BTreeMap::new(),
            class_counts: None,
            of_size: None,
        }
    }

    /// The base-2 logarithm of the number of keys, or `None` if there are none. It is not a
    /// security level.
    pub fn key_bits(&self) -> Option<f64> {
        self.keys.log2()
    }

    /// For a size: all LFTs of size n, which number `q^((n+l)(n+m))`.
    pub fn transducers(&self) -> Option<Count> {
        self.space.sized().as_ref().map(transducers)
    }

    /// For a size: the classes of size exactly n, injective or not.
    pub fn canonical(&self) -> Option<&Count> {
        self.class_counts.as_ref().map(|counts| &counts.canonical)
    }

    /// For a size: the classes of size at most n, which the paper counts. Size 0 is included.
    pub fn classes(&self) -> Option<&Count> {
        self.class_counts.as_ref().map(|counts| &counts.classes)
    }

    /// The τ-injective ones among [`classes`](Self::classes), whatever else is asked of the delays.
    pub fn injective_classes(&self) -> Option<&Count> {
        self.class_counts.as_ref().map(|counts| &counts.injective_classes)
    }

    /// Their share of [`classes`](Self::classes), which the paper estimates.
    pub fn injective_percent(&self) -> Option<f64> {
        Some(100.0 * self.injective_classes()?.share_of(self.classes()?))
    }

    /// For a memory: the share of [`memory_forms`](Self::memory_forms) among all choices of the
    /// coefficients. That is the chance that random ones have the delays that were asked for.
    pub fn memory_forms_percent(&self) -> Option<f64> {
        Some(100.0 * self.memory_forms.as_ref()?.share_of(&all_memory_forms(&self.space)?))
    }

    /// For a size, counts [`canonical`](Self::canonical) again by
    /// [the paper's recurrence](KeySpace::count_canonical_by_recurrence), which is slow for a large n.
    ///
    /// # Errors
    /// If the two counts differ.
    pub fn check_against_recurrence(&self) -> Result<()> {
        self.canonical().map_or(Ok(()), |canonical| recurrence::check(&self.space, canonical))
    }

    /// `keys_by_delay` from 0 to the greatest delay, if all of that was counted.
    pub fn every_delay(&self) -> Option<Vec<&Count>> {
        if self.class_counts.is_none() && !self.space.allows_delay_above_h() {
            // For a memory the two lists come together, where it has both.
            self.every_total_delay()?;
        }
        (0..=self.space.max_delay()).map(|delay| self.keys_by_delay.get(&delay)).collect()
    }

    /// `keys_by_total_delay` from 0 to the greatest total, if all of that was counted.
    pub fn every_total_delay(&self) -> Option<Vec<&Count>> {
        (0..=*self.space.total_delays().end()).map(|d| self.keys_by_total_delay.get(&d)).collect()
    }
}

/// For a memory: all choices of the coefficients, injective or not.
pub fn all_memory_forms(space: &KeySpace) -> Option<Count> {
    let forms = Forms { family: Family::of_space(space), memory: space.shape.memory()? };
    Some(Count(power(space.q(), forms.entries())))
}

pub(crate) fn transducers(space: &SizedSpace) -> Count {
    Count(power(space.q(), Family::of(space).transducer_entries(space.n)))
}

/// For a caller that will ask each audit for [`SpaceAudit::transducers`], which has by far the most digits.
///
/// # Errors
/// If those would have more than [`MAX_SWEEP_DIGITS`] together.
pub(crate) fn check_record_digits(spaces: &[KeySpace]) -> Result<()> {
    let digits_of = |space: &KeySpace| {
        Some(
            Family::of_space(space).transducer_entries(space.shape.size()?) as f64
                * f64::from(space.q()).log10(),
        )
    };
    let digits: f64 = spaces.iter().filter_map(digits_of).sum();
    if digits > MAX_SWEEP_DIGITS as f64 {
        return Err(Error::limit(format!(
            "the records of this sweep would have {digits:.0} digits, past the limit of {MAX_SWEEP_DIGITS}; split it"
        )));
    }
    Ok(())
}
