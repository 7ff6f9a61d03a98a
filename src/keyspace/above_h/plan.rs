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

    /// `report` is told the fraction done.
    pub(in crate::keyspace) fn run(&self, report: &(dyn Fn(f64) + Sync)) -> Answers {
        let mut work: BTreeMap<(Kin, usize), Vec<&Question>> = BTreeMap::new();
        for question in &self.questions {
            let kin = question.kin();
            let pass = self.passes[&kin].iter().position(|pass| pass.covers(question));
            work.entry((kin, pass.expect("every question has a pass"))).or_default().push(question);
        }
        let progress = Progress::new((1e9 * self.seconds) as u64, report);
        let answers = threads::map(work, |((kin, index), questions)| {
            let Pass { question, walk, .. } = &self.passes[&kin][index];
            match walk {
                Some(walk) => walk.answer(&questions, &progress),
                None => short_sum::answer(question.family, question.h, &questions, &progress),
            }
        });
        answers.into_iter().flatten().collect()
    }
}

impl Question {
    fn kin(&self) -> Kin {
        match &self.exponents {
            Exponents::UpTo(_) => (self.family, None),
            Exponents::Exactly(list) => (self.family, Some(list.clone())),
        }
    }

    fn allows_every_delay(&self) -> bool {
        self.exponents == Exponents::UpTo(self.family.l * self.h)
    }
}

impl Pass {
    fn cheapest(question: &Question) -> Self {
        let &Question { family, h, ref exponents } = question;
        if question.allows_every_delay() {
            return Self {
                question: question.clone(),
                walk: None,
                seconds: short_sum_seconds(family, h),
            };
        }
        let [direct, mirrored] =
            [Edge::Direct(h), Edge::Mirrored(exponents.greatest() - h)].map(|edge| {
                let walk = Walk { family, edge, exponents: exponents.clone() };
                Self { question: question.clone(), seconds: walk.seconds(), walk: Some(walk) }
            });
        if direct.seconds <= mirrored.seconds { direct } else { mirrored }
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
