//! The states of the walk for one number of rows, and one step between them.
//!
//! A state is a multiset of degrees, of which one is marked. In a step, a vector v has a uniform
//! entry for each row, but for the marked row's, which is not zero. Of the rows whose entry is not
//! zero, one of least degree takes the mark, and its degree grows by one.
//!
//! Let `n(y)` rows have a degree of y or more. If the mark is on one of them, then for `q^(n(y)−1)`
//! of the choices of v it goes to no degree below y. So with `w(y)` for the weight of the states of
//! one multiset whose mark is on y or above, and y' for the next higher degree, the weight that
//! raises y is
//!
//! ```text
//! q^(n(y)−1) · w(y) − q^(n(y')−1) · w(y')
//! ```
//!
//! A step thus takes one multiplication for each state, however many ways lead out of it.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::algebra::power;

/// The weight of each multiset of degrees, in the order of [`for_each_multiset`].
pub(super) type Table = Vec<BigUint>;

/// What becomes of a degree that passes the greatest one that the states have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overflow {
    Ends,
    Stays,
}

pub(super) struct States {
    /// The states of multiset i are those from `starts[i]` to `starts[i + 1]`, the highest mark first.
    starts: Vec<u32>,
    states: Vec<State>,
    /// For each multiset with one row fewer: the state with a new marked row of degree 0.
    with_new_row: Vec<u32>,
    /// `q^0, q^1, …`
    powers: Vec<BigUint>,
}

struct State {
    /// `n(y) − 1`, where y is the marked degree.
    others_from_mark_up: u32,
    /// The state in which y has been raised, unless that ends the walk.
    raised: Option<u32>,
}

/// Visits the ascending lists of `rows` degrees up to `top`, ordered by their last entries first.
/// In that order raising a degree always leads to a later list.
pub(super) fn for_each_multiset(rows: usize, top: usize, mut visit: impl FnMut(&[usize])) {
    let mut degrees = vec![0; rows];
    loop {
        visit(&degrees);
        let has_room = |&i: &usize| degrees[i] < degrees.get(i + 1).copied().unwrap_or(top);
        let Some(i) = (0..rows).find(has_room) else { return };
        degrees[i] += 1;
        degrees[..i].fill(0);
    }
}

impl States {
    /// For at least one row, with degrees up to `top`.
    pub(super) fn new(q: u32, rows: usize, top: usize, overflow: Overflow) -> Self {
        // Raising the entry y at place i leads `C(y + i, i)` multisets further on.
        let mut distances = vec![vec![1usize; top + 1]; rows];
        for i in 1..rows {
            for y in 1..=top {
                distances[i][y] = distances[i - 1][y] + distances[i][y - 1];
            }
        }
        let (mut starts, mut with_new_row) = (vec![0], Vec::new());
        // A raised state is known at first only by its multiset, and its place among that one's states.
        let mut moves = Vec::new();
        for_each_multiset(rows, top, |degrees| {
            let (multiset, mut above, mut higher) = (starts.len() - 1, 0, None);
            for (place, equal) in degrees.chunk_by(usize::eq).rev().enumerate() {
                let y = equal[0];
                let raised = if y < top {
                    let joins_higher = usize::from(higher == Some(y + 1));
                    Some((multiset + distances[rows - 1 - above][y], place - joins_higher))
                } else {
                    (overflow == Overflow::Stays).then_some((multiset, 0))
                };
                (above, higher) = (above + equal.len(), Some(y));
                moves.push((above as u32 - 1, raised.map(|(to, place)| (to as u32, place as u32))));
            }
            let end =
                u32::try_from(moves.len()).expect("the plan has checked the number of states");
            starts.push(end);
            if degrees[0] == 0 {
                with_new_row.push(end - 1);
            }
        });
        let states = moves.into_iter().map(|(others_from_mark_up, raised)| State {
            others_from_mark_up,
            raised: raised.map(|(multiset, place)| starts[multiset as usize] + place),
        });
        let powers = (0..rows).map(|exponent| power(q, exponent)).collect();
        Self { states: states.collect(), starts, with_new_row, powers }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    /// Adds a row with this exponent to each multiset of `table`, which has one row fewer. Each
    /// weight is multiplied by the number of ways. `on_step` is called after each step.
    pub(super) fn add_row(&self, table: Table, exponent: usize, on_step: impl Fn()) -> Table {
        let mut weights = vec![BigUint::ZERO; self.states.len()];
        for (weight, &state) in table.into_iter().zip(&self.with_new_row) {
            weights[state as usize] = weight;
        }
        for _ in 0..exponent {
            self.step(&mut weights);
            on_step();
        }
        let without_mark = |states: Range<usize>| {
            weights[states].iter_mut().map(std::mem::take).fold(BigUint::ZERO, |sum, it| it + sum)
        };
        self.multisets().map(without_mark).collect()
    }

    /// Weight moves only to the same multiset or a later one, so going backward needs no second table.
    fn step(&self, weights: &mut [BigUint]) {
        let [mut from_mark_up, mut not_lower, mut higher] = [BigUint::ZERO; 3];
        for states in self.multisets().rev() {
            if weights[states.clone()].iter().all(Zero::is_zero) {
                continue;
            }
            from_mark_up.set_zero();
            higher.set_zero();
            for (index, state) in states.clone().zip(&self.states[states]) {
                from_mark_up += &weights[index];
                weights[index].set_zero();
                not_lower.clone_from(&from_mark_up);
                not_lower *= &self.powers[state.others_from_mark_up as usize];
                if let Some(raised) = state.raised {
                    weights[raised as usize] += &not_lower;
                    weights[raised as usize] -= &higher;
                }
                std::mem::swap(&mut higher, &mut not_lower);
            }
        }
    }

    fn multisets(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }
}
