//! Decides which counts with a delay above h are worth their time, before any of that is spent.

use super::{
    above_h::{MAX_TABLE_BYTES, Plan, Question, formula_seconds},
    closed_form::Family,
};
use crate::{
    error::{Error, Hint, Result},
    limits::{MAX_COUNT_SECONDS, MAX_SWEEP_BITS},
    params::{KeySpace, Memory},
};

/// The plan for the keys of all these spaces, unless it is past the limit.
pub(super) fn plan_for(spaces: &[KeySpace]) -> Result<Plan> {
    let mut plan = Plan::default();
    for space in by_cost(spaces).into_iter().map(|index| &spaces[index]) {
        if !plan.take(&space.questions(), MAX_COUNT_SECONDS) {
            if space.lacks_only_memory() {
                return Err(Error::limit(format!(
                    "counting the keys for {space} exactly would need more than the limit of {} GB of memory. \
                     It needs less where the delay is near h, and where l or h is small; drawing keys needs no count",
                    MAX_TABLE_BYTES / 1e9
                )).with_hint(Hint::Bounds));
            }
            let with_others = if plan.seconds() > 0.0 { ", with the others," } else { "" };
            return Err(Error::limit(format!(
                "counting the keys for {space} exactly{with_others} would take more than the limit of about a minute. \
                 It is quick where the delay is near h, where l or h is small, and where any delay is allowed, \
                 which is tau = {}; drawing keys needs no count",
                space.greatest_possible_delay()
            )).with_hint(Hint::Bounds));
        }
    }
    Ok(plan)
}

/// What becomes of one key space of an audit.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Counted,
    /// The space's exact count is too costly, but its bounds fit the limit on bits.
    Bounded,
    /// The space's counts would take the audit past the limit on bits.
    NoRoom,
}

/// Decides whether each space is counted, bounded or left out. The spaces with a τ above h are
/// counted from the cheapest up, as long as they take at most `seconds` together and fit the limit
/// on bits. All other spaces are always counted.
pub(crate) fn fates(spaces: &[KeySpace], seconds: f64) -> Vec<Fate> {
    let first_fate =
        |space: &KeySpace| if space.has_tau_above_h() { Fate::NoRoom } else { Fate::Counted };
    let mut fates = Vec::from_iter(spaces.iter().map(first_fate));
    let always_counted = spaces.iter().filter(|space| !space.has_tau_above_h());
    let mut bits: f64 = always_counted.map(KeySpace::bits_bound).sum();
    let (mut plan, order) = (Plan::default(), by_cost(spaces));
    // Bounds get only the bits that the exact counts leave.
    for fate in [Fate::Counted, Fate::Bounded] {
        for &index in &order {
            let space = &spaces[index];
            if fates[index] == Fate::NoRoom
                && bits + space.bits_bound() <= MAX_SWEEP_BITS as f64
                && (fate == Fate::Bounded || plan.take(&space.questions(), seconds))
            {
                fates[index] = fate;
                bits += space.bits_bound();
            }
        }
    }
    fates
}

/// The indices of the spaces, the cheapest to count first.
fn by_cost(spaces: &[KeySpace]) -> Vec<usize> {
    let costs = Vec::from_iter(spaces.iter().map(|space| Plan::seconds_for(&space.questions())));
    let mut indices = Vec::from_iter(0..spaces.len());
    indices.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    indices
}

impl KeySpace {
    /// What must be asked about delays above h, to count the keys.
    pub(super) fn questions(&self) -> Vec<Question> {
        match (self.forms(), self.exponents()) {
            (None, _) => vec![],
            (Some(forms), Some(exponents)) => forms.question_for(exponents).into_iter().collect(),
            (Some(forms), None) => forms.questions_for(self.min_delay()..=self.max_delay()),
        }
    }

    /// Whether the exact count is refused for the size of its tables, and not for its time.
    pub(crate) fn lacks_only_memory(&self) -> bool {
        Plan::lacks_only_memory(&self.questions(), MAX_COUNT_SECONDS)
    }

    /// About how many seconds the exact count takes, if this space has delays above h. No other
    /// count has a limit on its time, so for any other the result is 0.
    pub(crate) fn seconds_to_count(&self) -> f64 {
        match (self.shape.memory(), &self.questions()[..]) {
            (Some(Memory { h, .. }), questions @ [_, ..]) => {
                Plan::seconds_for(questions) + formula_seconds(Family::of_space(self), h)
            }
            _ => 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::{Delays, memory_shapes};

    /// Spaces that share a walk are charged for it once. A later release may keep more, but never fewer.
    #[test]
    fn a_large_sweep_keeps_the_combinations_that_it_was_released_with() {
        let kept = [(2, 8, 24), (3, 5, 40), (251, 12, 12)].map(|(q, l, greatest_h)| {
            let shapes = memory_shapes(&Vec::from_iter(1..=greatest_h), &[0]).unwrap();
            let taus = Vec::from_iter(0..=2 * greatest_h as u64);
            let spaces =
                KeySpace::grid(q, &[l], &[l, l + 1], &shapes, &taus, &Delays::AtLeast(0)).unwrap();
            fates(&spaces, MAX_COUNT_SECONDS)
                .into_iter()
                .filter(|&fate| fate == Fate::Counted)
                .count()
        });
        assert_eq!(kept, [1565, 4393, 450]);
    }
}
