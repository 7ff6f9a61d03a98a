//! Counts the memory forms whose exponents may be above h. `docs/counts.md` has the arguments.
//!
//! An injective numerator is `N = N'·R` for exactly one *lattice* R: a square polynomial matrix with
//! the same exponents, a power of z as its determinant, and independent leading coefficients in its
//! rows. The degrees of those rows are the lattice's *degrees*. A lattice belongs to no numerator of
//! degree h if one of its degrees is above h, and otherwise to a number that depends only on their
//! sum. So what must be counted is the lattices, by their degrees.
//!
//! [`walk`] does that for any exponents, and [`short_sum`] where every delay is allowed. One *pass*
//! of either answers many [`Question`]s, and a [`Plan`] chooses the passes from their [`cost`].

mod cost;
mod plan;
mod short_sum;
mod states;
mod walk;

use std::collections::BTreeMap;

use num_bigint::BigUint;

pub(super) use self::{
    cost::{MAX_TABLE_BYTES, formula_seconds},
    plan::Plan,
};
use super::closed_form::Family;
use crate::algebra::{power, product_of_powers_less_one, rescale, scale};

/// Asks for the numerators of degree at most h with these exponents, of which some may be above h.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Question {
    pub(super) family: Family,
    pub(super) h: usize,
    pub(super) exponents: Exponents,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exponents {
    /// Any that are at most this, which is at most l·h.
    UpTo(usize),
    /// These, ascending, whose sum is at most l·h.
    Exactly(Vec<usize>),
}

/// The answer to a [`Question`], from which the counts for every k follow.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Numerators {
    pub(super) all: BigUint,
    /// The pairs of a numerator and a matrix `b_k` for which `[b_k | a_h]` has rank m.
    pub(super) full_pairs: BigUint,
}

pub(super) type Answers = BTreeMap<Question, Numerators>;

impl Exponents {
    fn greatest(&self) -> usize {
        match self {
            Self::UpTo(tau) => *tau,
            Self::Exactly(list) => list[list.len() - 1],
        }
    }
}

impl Numerators {
    /// Entry s of `lattices` is the sum of `q^(m(lh − d))` over the lattices that have s degrees
    /// equal to h and none above it, where d is the sum of the degrees.
    fn of_lattices(family: Family, lattices: &[BigUint]) -> Self {
        let Family { q, l, m } = family;
        // Such a form is full with the chance g(s) = ∏_{i=l+1..l+m−s} (1 − q^−i). Horner's rule
        // gives the sum without the factors that every g(s) has, and times the denominator of g(0).
        let (mut full, mut powers_of_q) = (BigUint::ZERO, 0);
        for (s, weight) in lattices.iter().enumerate() {
            if s > 0 {
                full *= power(q, l + m + 1 - s) - 1u8;
                powers_of_q += l + m + 1 - s;
            }
            full += scale(weight, q, powers_of_q);
        }
        full *= product_of_powers_less_one(q, l + 1..m + 1);
        let constant_terms = family.full_rank_matrices();
        Self {
            full_pairs: rescale(&(full * &constant_terms), q, m * m, m * (2 * l + m + 1) / 2),
            all: lattices.iter().sum::<BigUint>() * constant_terms,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{
        walk::{Edge, Walk},
        *,
    };
    use crate::{
        keyspace::{memory::Forms, progress::Progress},
        params::Memory,
    };

    const FAMILIES: [(u32, usize, usize, usize); 7] = [
        (2, 2, 2, 5),
        (2, 3, 4, 3),
        (3, 3, 3, 2),
        (4, 4, 6, 2),
        (251, 2, 3, 3),
        (2, 6, 6, 1),
        (9, 5, 5, 1),
    ];

    /// The same question, by each walk with the least table that will do, and with a larger one.
    fn by_every_walk(question: &Question) -> [Numerators; 4] {
        let (h, excess) = (question.h, question.exponents.greatest() - question.h);
        [Edge::Direct(h), Edge::Mirrored(excess), Edge::Direct(h + 1), Edge::Mirrored(excess + 1)]
            .map(|edge| {
                let walk =
                    Walk { family: question.family, edge, exponents: question.exponents.clone() };
                walk.answer(&[question], &Progress::silent()).remove(0).1
            })
    }

    #[test]
    fn the_walks_agree_with_each_other_with_the_formula_at_h_and_with_the_short_sum() {
        for (q, l, m, h) in FAMILIES {
            let family = Family { q, l, m };
            for tau in h..=(l * h).min(h + 6) {
                let question = Question { family, h, exponents: Exponents::UpTo(tau) };
                let [first, others @ ..] = by_every_walk(&question);
                assert!(others.iter().all(|other| *other == first), "{q} {l} {m} {h} {tau}");
                if tau == h {
                    let forms = Forms { family, memory: Memory { h, k: 1 } };
                    let formula = forms.with_delays(0..=h, &Answers::new());
                    assert_eq!(
                        (scale(&first.all, q, m * m), &first.full_pairs),
                        (formula.forms, &formula.keys)
                    );
                }
                if tau == l * h {
                    let sum = short_sum::answer(family, h, &[&question], &Progress::silent());
                    assert_eq!(sum[0].1, first);
                }
            }
        }
    }

    #[test]
    fn the_walks_agree_on_lists_of_exponents() {
        for (q, m, h, list) in [
            (2, 3, 3, vec![0, 2, 7]),
            (2, 5, 2, vec![1, 1, 3, 3]),
            (5, 4, 2, vec![0, 0, 0, 8]),
            (8, 6, 4, vec![0, 1, 4, 4, 6]),
            (3, 3, 3, vec![1, 3, 3]),
        ] {
            let family = Family { q, l: list.len(), m };
            let question = Question { family, h, exponents: Exponents::Exactly(list.clone()) };
            let [first, others @ ..] = by_every_walk(&question);
            assert!(
                first.all > BigUint::ZERO && others.iter().all(|other| *other == first),
                "{list:?}"
            );
        }
    }
}
