//! A transducer held as shift registers with feedback, which is how the observer form is stored.

use super::Lft;
use crate::algebra::Matrix;

/// A transducer whose states stand in chains, end to end. A step moves each chain along by one,
/// and of the old state only the *heads*, which fall off the front, take part in any product.
/// So with few chains, a step costs some multiples of n and not n².
pub(crate) struct Chains {
    /// A chain may be empty, and then its head is 0.
    pub(crate) lengths: Vec<usize>,
    /// A and C have a column for each chain's head.
    pub(crate) a: Matrix,
    pub(crate) b: Matrix,
    pub(crate) c: Matrix,
    pub(crate) d: Matrix,
}

impl Chains {
    /// Any transducer, with each state a chain of its own.
    pub(crate) fn of_single_states(lft: &Lft) -> Self {
        let Lft { a, b, c, d } = lft.clone();
        Self { lengths: vec![1; a.rows()], a, b, c, d }
    }

    /// The chain of each state, and its place there.
    pub(crate) fn states(&self) -> impl Iterator<Item = (usize, usize)> {
        let chains = self.lengths.iter().enumerate();
        chains.flat_map(|(chain, &len)| (0..len).map(move |place| (chain, place)))
    }

    pub(crate) fn to_lft(&self) -> Lft {
        let (field, n) = (self.d.field(), self.b.rows());
        let (mut a, mut c) = (Matrix::zero(field, n, n), Matrix::zero(field, self.d.rows(), n));
        for (state, (chain, place)) in self.states().enumerate() {
            if place > 0 {
                a.set(state - 1, state, 1);
                continue;
            }
            for (whole, of_heads) in [(&mut a, &self.a), (&mut c, &self.c)] {
                (0..whole.rows()).for_each(|i| whole.set(i, state, of_heads.at(i, chain)));
            }
        }
        Lft { a, b: self.b.clone(), c, d: self.d.clone() }
    }
}
