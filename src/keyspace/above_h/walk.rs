//! The walk that counts lattices by their degrees.
//!
//! A uniform lattice is built a row at a time, in ascending order of its exponents. A new row with
//! exponent e starts with degree 0 and takes e of the steps of [`states`](super::states). For l = 2
//! and the exponents 0, 2 over GF(2), the degrees go from 0, 0 to 0, 1 in either of two ways, and then
//! to 1, 1 in one way and to 0, 2 in the other. So half of the six lattices fit h = 1.
//!
//! Birkhoff's number of lattices with the ascending exponents `e_1 … e_l`, of which `c_e` equal e, is
//!
//! ```text
//! ∏_j q^(e_j (2j − l − 1)) · [l; c_0, c_1, …] · ∏_e q^(c_e (c_e − 1)/2) / q^(l(l−1)/2)
//! ```
//!
//! A step of row j has `q^(j−1)` ways, so each of them weighs `q^(j−l)`. The rest is a factor for
//! each group of equal exponents. The tables leave out the negative powers of q, so that they hold
//! integers, and [`Walk::read`] puts them back.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{
    Exponents, Numerators, Question,
    states::{Overflow, States, Table, for_each_multiset},
};
use crate::{
    algebra::{gaussian_binomial, gaussian_binomials, power, rescale, scale},
    keyspace::{closed_form::Family, progress::Progress},
    threads,
};

/// Which lattices are walked, and so how large the tables are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edge {
    /// The lattices themselves. A walk ends when a degree passes this bound on h.
    Direct(usize),
    /// Their duals, whose exponents and degrees are τ less theirs. Those degrees must be at least
    /// τ − h, so all that are above this bound on τ − h are merged into one.
    Mirrored(usize),
}

#[derive(Clone)]
pub(super) struct Walk {
    pub(super) family: Family,
    pub(super) edge: Edge,
    pub(super) exponents: Exponents,
}

impl Edge {
    /// The greatest degree in a table.
    pub(super) fn top(self) -> usize {
        match self {
            Self::Direct(h) => h,
            Self::Mirrored(excess) => excess + 1,
        }
    }
}

impl Walk {
    /// Whether its tables hold the answer for this h and these exponents.
    pub(super) fn covers(&self, h: usize, exponents: &Exponents) -> bool {
        let has_exponents = match (&self.exponents, exponents) {
            (Exponents::UpTo(own), Exponents::UpTo(tau)) => tau <= own,
            (own, _) => own == exponents,
        };
        has_exponents
            && match self.edge {
                Edge::Direct(bound) => h <= bound,
                Edge::Mirrored(bound) => exponents.greatest() - h <= bound,
            }
    }

    /// The exponents of its rows, if it has only one list of them.
    pub(super) fn listed_exponents(&self) -> Option<Vec<usize>> {
        let Exponents::Exactly(list) = &self.exponents else { return None };
        Some(match self.edge {
            Edge::Direct(_) => list.clone(),
            Edge::Mirrored(_) => list.iter().rev().map(|e| self.exponents.greatest() - e).collect(),
        })
    }

    /// The exponent of q by which a table weighs each step of row j, counted from 1. The mirrored walk
    /// forgets the total delay, so its steps carry the factor `q^m` that a numerator has for it.
    pub(super) fn step_weight(&self, j: usize) -> usize {
        match self.edge {
            Edge::Direct(_) => j - 1,
            Edge::Mirrored(_) => j + self.family.m - self.family.l,
        }
    }

    /// Answers questions that it [covers](Self::covers). `progress` advances by its [cost](Self::seconds) in nanoseconds.
    pub(super) fn answer(
        &self,
        questions: &[&Question],
        progress: &Progress,
    ) -> Vec<(Question, Numerators)> {
        let Family { q, l, .. } = self.family;
        let overflow =
            if let Edge::Direct(_) = self.edge { Overflow::Ends } else { Overflow::Stays };
        let states = threads::map(1..=l, |rows| {
            progress.advance(0);
            States::new(q, rows, self.edge.top(), overflow)
        });
        let steps = (1..=l).map(|rows| self.steps_with(rows) * states[rows - 1].len() as f64);
        let nanoseconds_a_state = 1e9 * self.seconds() / steps.sum::<f64>();
        let add_row = |mut table: Table, j: usize, exponent: usize| {
            multiply(&mut table, &power(q, exponent * self.step_weight(j)));
            let nanoseconds = nanoseconds_a_state * states[j - 1].len() as f64;
            states[j - 1].add_row(table, exponent, || progress.advance(nanoseconds as u64))
        };
        let answers = |table: &Table, tau: usize| {
            let due = questions.iter().filter(|question| question.exponents.greatest() == tau);
            threads::map(due, |&question| (question.clone(), self.read(table, question)))
        };

        if let Some(list) = self.listed_exponents() {
            let (mut table, mut rows) = (vec![BigUint::from(1u8)], 0);
            for equal in list.chunk_by(usize::eq) {
                let binomial = gaussian_binomial(q, rows + equal.len(), rows);
                multiply(&mut table, &group_factor(q, &binomial, equal.len()));
                for &exponent in equal {
                    rows += 1;
                    table = add_row(table, rows, exponent);
                }
            }
            return answers(&table, self.exponents.greatest());
        }

        // After round e, table j holds the lattices of j rows with no exponent above e. It gains each
        // earlier table i with j − i more rows of exponent e, which Horner's rule adds in one walk.
        let mut tables: Vec<Table> = vec![vec![]; l + 1];
        tables[0].push(1u8.into());
        let mut found = Vec::new();
        for exponent in 0..=self.exponents.greatest() {
            // The longest walk starts first.
            tables = threads::map((0..=l).rev(), |j| {
                let mut sum = vec![BigUint::ZERO];
                for (i, binomial) in gaussian_binomials(q, j).enumerate() {
                    if i > 0 {
                        sum = add_row(sum, i, exponent);
                    }
                    let factor = group_factor(q, &binomial, j - i);
                    for (sum, weight) in sum.iter_mut().zip(&tables[i]) {
                        *sum += weight * &factor;
                    }
                }
                sum
            });
            tables.reverse();
            found.extend(answers(&tables[l], exponent));
        }
        found
    }

    /// The answer from the table of l rows, whose exponents are those of the question.
    fn read(&self, table: &Table, &Question { h, ref exponents, .. }: &Question) -> Numerators {
        let (Family { q, l, m }, excess) = (self.family, exponents.greatest() - h);
        // The weights by the number of the lattice's degrees that equal h, and then by how far the
        // total delay is below l·h, where the walk knows that.
        let mut sums: Vec<Vec<BigUint>> = vec![vec![]; l + 1];
        let mut weights = table.iter();
        for_each_multiset(l, self.edge.top(), |degrees| {
            let Some(weight) = weights.next().filter(|weight| !weight.is_zero()) else { return };
            let (at_h, slack) = match self.edge {
                Edge::Direct(_) if degrees[l - 1] <= h => {
                    (h, l * h - degrees.iter().sum::<usize>())
                }
                Edge::Mirrored(_) if degrees[0] >= excess => (excess, 0),
                _ => return,
            };
            let by_slack = &mut sums[degrees.iter().filter(|&&degree| degree == at_h).count()];
            by_slack.resize(by_slack.len().max(slack + 1), BigUint::ZERO);
            by_slack[slack] += weight;
        });
        let left_out = l * (l - 1) / 2
            + match self.edge {
                Edge::Direct(_) => (l - 1) * l * h,
                Edge::Mirrored(_) => m * l * excess,
            };
        let lattices = sums.iter().map(|by_slack| {
            // Each step that was not taken would have cost `q^(l−1)` here, and `q^m` of the numerators.
            let horner = |sum: BigUint, weight| scale(&sum, q, l - 1 + m) + weight;
            rescale(&by_slack.iter().rev().fold(BigUint::ZERO, horner), q, 0, left_out)
        });
        Numerators::of_lattices(self.family, &Vec::from_iter(lattices))
    }
}

/// Birkhoff's factor for a group of `count` equal exponents, from its part of the multinomial.
fn group_factor(q: u32, binomial: &BigUint, count: usize) -> BigUint {
    scale(binomial, q, count * count.saturating_sub(1) / 2)
}

fn multiply(table: &mut Table, factor: &BigUint) {
    for weight in table.iter_mut() {
        *weight *= factor;
    }
}
