//! Chooses the passes that answer some questions, and knows their cost before any work is done.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Answers, Exponents, Question,
    cost::short_sum_seconds,
    short_sum,
    walk::{Edge, Walk},
};
use crate::{
    keyspace::{closed_form::Family, progress::Progress},
    threads,
};

/// Walks run side by side only while their tables take no more memory than this together.
const MAX_BYTES_AT_ONCE: f64 = 2e9;

#[derive(Default)]
pub(in crate::keyspace) struct Plan {
    questions: BTreeSet<Question>,
    passes: BTreeMap<Kin, Vec<Pass>>,
    seconds: f64,
}

/// Questions can share a pass only if they have the same family, and the same list of exponents or none.
type Kin = (Family, Option<Vec<usize>>);

/// The cheapest way to answer `question`, which may answer others too.
#[derive(Clone)]
struct Pass {
    question: Question,
    /// `None` stands for the short sum.
    walk: Option<Walk>,
    seconds: f64,
}

impl Plan {
    /// Takes on all of these questions, which must be of one kin, unless the whole plan would then
    /// take more than `limit` seconds. It says whether it did.
    pub(in crate::keyspace) fn take(&mut self, questions: &[Question], limit: f64) -> bool {
        let Some(kin) = questions.first().map(Question::kin) else { return true };
        let total = |passes: &[Pass]| passes.iter().map(|pass| pass.seconds).sum::<f64>();
        let mut passes = self.passes.get(&kin).cloned().unwrap_or_default();
        let others = self.seconds - total(&passes);
        for question in questions {
            if !passes.iter().any(|pass| pass.covers(question)) {
                let new = Pass::cheapest(question);
                passes.retain(|pass| !new.replaces(pass));
                passes.push(new);
            }
        }
        let seconds = others + total(&passes);
        if seconds > limit {
            return false;
        }
        self.questions.extend(questions.iter().cloned());
        self.passes.insert(kin, passes);
        self.seconds = seconds;
        true
    }

    /// The time for these questions alone, which is infinite if there is no room for their tables.
    pub(in crate::keyspace) fn seconds_for(questions: &[Question]) -> f64 {
        let mut plan = Self::default();
        plan.take(questions, f64::INFINITY);
        plan.seconds
    }

    pub(in crate::keyspace) fn seconds(&self) -> f64 {
        self.seconds
    }

    pub(in crate::keyspace) fn run(&self) -> Answers {
        let mut work: BTreeMap<(Kin, usize), Vec<&Question>> = BTreeMap::new();
        for question in &self.questions {
            let kin = question.kin();
            let pass = self.passes[&kin].iter().position(|pass| pass.covers(question));
            work.entry((kin, pass.expect("every question has a pass"))).or_default().push(question);
        }
        let progress = Progress::new((1e9 * self.seconds) as u64);
        let work = work.into_iter().map(|((kin, index), asked)| (&self.passes[&kin][index], asked));
        let mut answers = Answers::new();
        for round in in_rounds(work.collect(), |(pass, _)| pass.bytes()) {
            let found =
                threads::map(round, |(Pass { question, walk, .. }, questions)| match walk {
                    Some(walk) => walk.answer(&questions, &progress),
                    None => short_sum::answer(question.family, question.h, &questions, &progress),
                });
            answers.extend(found.into_iter().flatten());
        }
        answers
    }

    /// Whether these questions could be answered within `limit` seconds, but for the memory of the tables.
    pub(in crate::keyspace) fn lacks_only_memory(questions: &[Question], limit: f64) -> bool {
        let seconds_with_any_memory = |question: &Question| {
            let [direct, mirrored] = question.walks().map(|walk| walk.cost().seconds);
            direct.min(mirrored).min(Pass::cheapest(question).seconds)
        };
        Self::seconds_for(questions).is_infinite()
            && questions.iter().map(seconds_with_any_memory).sum::<f64>() <= limit
    }
}

/// Splits work into rounds that run one after another. Each is within [`MAX_BYTES_AT_ONCE`], or has only
/// one item. A thread cannot simply wait for memory, since it may be in the middle of another walk.
fn in_rounds<T>(mut work: Vec<T>, bytes: impl Fn(&T) -> f64) -> Vec<Vec<T>> {
    // Walks of like size take like times, so in this order few threads stand idle at the end of a round.
    work.sort_by(|a, b| bytes(b).total_cmp(&bytes(a)));
    let (mut rounds, mut held) = (Vec::<Vec<T>>::new(), 0.0);
    for item in work {
        held += bytes(&item);
        match rounds.last_mut() {
            Some(round) if held <= MAX_BYTES_AT_ONCE => round.push(item),
            _ => {
                held = bytes(&item);
                rounds.push(vec![item]);
            }
        }
    }
    rounds
}

impl Question {
    fn kin(&self) -> Kin {
        match &self.exponents {
            Exponents::UpTo(_) => (self.family, None),
            Exponents::Exactly(list) => (self.family, Some(list.clone())),
        }
    }

    /// The two walks that answer this question with the smallest tables.
    fn walks(&self) -> [Walk; 2] {
        let &Self { family, h, ref exponents } = self;
        [Edge::Direct(h), Edge::Mirrored(exponents.greatest() - h)].map(|edge| Walk {
            family,
            edge,
            exponents: exponents.clone(),
        })
    }

    fn allows_every_delay(&self) -> bool {
        self.exponents == Exponents::UpTo(self.family.l * self.h)
    }
}

impl Pass {
    fn cheapest(question: &Question) -> Self {
        let &Question { family, h, .. } = question;
        if question.allows_every_delay() {
            return Self {
                question: question.clone(),
                walk: None,
                seconds: short_sum_seconds(family, h),
            };
        }
        let [direct, mirrored] = question.walks().map(|walk| Self {
            question: question.clone(),
            seconds: walk.seconds(),
            walk: Some(walk),
        });
        if direct.seconds <= mirrored.seconds { direct } else { mirrored }
    }

    /// The memory of a walk's tables. The short sum needs next to none.
    fn bytes(&self) -> f64 {
        self.walk.as_ref().map_or(0.0, |walk| walk.cost().bytes)
    }

    fn covers(&self, question: &Question) -> bool {
        match &self.walk {
            Some(walk) => walk.covers(question.h, &question.exponents),
            None => question.allows_every_delay() && question.h <= self.question.h,
        }
    }

    /// Whether it covers all that `other` does.
    fn replaces(&self, other: &Self) -> bool {
        let kind = |pass: &Self| pass.walk.as_ref().map(|walk| std::mem::discriminant(&walk.edge));
        kind(self) == kind(other) && self.covers(&other.question)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn walks_run_together_only_within_two_gigabytes() {
        let rounds = in_rounds(vec![0.5e9, 3e9, 0.7e9, 0.0, 0.7e9, 0.7e9, 0.1e9], |&bytes| bytes);
        assert_eq!(rounds, [&[3e9][..], &[0.7e9, 0.7e9], &[0.7e9, 0.5e9, 0.1e9, 0.0]]);
    }
}
