//! Decides which counts with a delay above h are worth their time, before any of that is spent.

use super::{
    above_h::{MAX_TABLE_BYTES, Plan, Question, formula_seconds},
    closed_form::Family,
};
use crate::{
    error::{Error, Result},
    limits::{MAX_COUNT_SECONDS, MAX_SWEEP_BITS},
    params::{KeySpace, Memory},
};

/// The plan for the keys of all these spaces, unless it is past the limit.
pub(super) fn plan_for(spaces: &[KeySpace]) -> Result<Plan> {
    let mut plan = Plan::default();
    for space in by_cost(spaces).into_iter().map(|index| &spaces[index]) {
        if !plan.take(&space.questions(), MAX_COUNT_SECONDS) {
            if Plan::lacks_only_memory(&space.questions(), MAX_COUNT_SECONDS) {
                return Err(Error::limit(format!(
                    "counting the keys for {space} exactly would need more than the limit of {} GB of memory. \
                     It needs less where the delay is near h, and where l or h is small; drawing keys needs no count",
                    MAX_TABLE_BYTES / 1e9
                )));
            }
            let with_others = if plan.seconds() > 0.0 { ", with the others," } else { "" };
            return Err(Error::limit(format!(
                "counting the keys for {space} exactly{with_others} would take more than the limit of about a minute. \
                 It is quick where the delay is near h, where l or h is small, and where any delay is allowed, \
                 which is tau = {}; drawing keys needs no count",
                space.greatest_possible_delay()
            )));
        }
    }
    Ok(plan)
}

/// Leaves the costliest spaces whose τ is above h out of a sweep, until it is within the limits on
/// time and on bits. It returns how many those are. If nothing would be left, it leaves all in.
pub(crate) fn leave_out_costliest(spaces: &mut Vec<KeySpace>) -> usize {
    let mut is_kept = Vec::from_iter(
        spaces
            .iter()
            .map(|space| space.shape.memory().is_none_or(|memory| space.tau <= memory.h as u64)),
    );
    let always_kept = spaces.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept);
    let mut bits: f64 = always_kept.map(|(space, _)| space.bits_bound()).sum();
    let mut plan = Plan::default();
    for index in by_cost(spaces) {
        let space = &spaces[index];
        if !is_kept[index]
            && bits + space.bits_bound() <= MAX_SWEEP_BITS as f64
            && plan.take(&space.questions(), MAX_COUNT_SECONDS)
        {
            is_kept[index] = true;
            bits += space.bits_bound();
        }
    }
    let before = spaces.len();
    if is_kept.contains(&true) {
        let mut is_kept = is_kept.into_iter();
        spaces.retain(|_| is_kept.next() == Some(true));
    }
    before - spaces.len()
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
            let mut spaces =
                KeySpace::grid(q, &[l], &[l, l + 1], &shapes, &taus, &Delays::AtLeast(0)).unwrap();
            leave_out_costliest(&mut spaces);
            spaces.len()
        });
        assert_eq!(kept, [1565, 4393, 450]);
    }
}
