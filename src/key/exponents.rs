//! Draws the Smith exponents of a uniform key whose delay is at least D.
//!
//! Let `c_j` count the exponents that are at least j. The number of keys with a given chain
//! `l = c_0 ≥ c_1 ≥ …` is proportional to its probability under a Markov chain, in which `c_j` is
//! the nullity of a uniform `(c_(j−1) + m − l) × c_(j−1)` matrix, times a factor in `d = Σ c_j`
//! alone. Given that `c_D ≥ 1`, the numbers `c_j − 1` up to step D follow the same chain with two
//! more rows, up to a factor in `c_D` alone. Both factors are applied by rejection, and every
//! probability is met exactly, with uniform field elements. `docs/sampling.md` derives this.
//!
//! For a memory the weights are the same, without the factor in d, and d is at most l·h.

use crate::{algebra::Field, params::KeySpace, random::Draws, wiped::Wiped};

/// The exponents that are not zero, descending: those that the space gives, or else drawn.
pub(super) fn draw(space: &KeySpace, draws: &mut Draws) -> Wiped<usize> {
    if let Some(given) = space.exponents() {
        return given.iter().rev().copied().take_while(|&exponent| exponent > 0).collect();
    }
    loop {
        if let Some(chain) = attempt_chain(space, draws) {
            let nonzero = chain.first().copied().unwrap_or(0);
            return (0..nonzero).map(|i| chain.iter().filter(|&&c| c > i).count()).collect();
        }
    }
}

/// `c_1, c_2, …` up to the last that is not zero, or `None` for a rejected attempt.
fn attempt_chain(space: &KeySpace, draws: &mut Draws) -> Option<Wiped<usize>> {
    let (&KeySpace { field, l, m, .. }, min_delay) = (space, space.min_delay());
    let excess = m - l;
    let mut chain = Wiped::default();
    let mut c = l;
    for _ in 0..min_delay {
        c = 1 + draw_nullity(field, c - 1, excess + 2, draws);
        chain.push(c);
    }

    // The factor in c_D: (1 − q^−(c+m−l+1)) · (1 − 1/q) / (1 − q^−c).
    if min_delay > 0
        && (draws.one_in_power(field, c + excess + 1)
            || !nonzero_vector_starts_nonzero(field, c, draws))
    {
        return None;
    }

    loop {
        c = draw_nullity(field, c, excess, draws);
        if c == 0 {
            break;
        }
        if chain.len() == space.max_delay() {
            return None;
        }
        chain.push(c);
    }

    let remaining = space.greatest_possible_delay().checked_sub(chain.iter().sum())?;
    if space.shape.memory().is_some() {
        return Some(chain);
    }
    // The factor in d: ∏_{i=1..m−1} (1 − q^−(n−d+i)).
    (1..m).all(|i| !draws.one_in_power(field, remaining + i)).then_some(chain)
}

/// The nullity of a uniform matrix with `cols` columns and `cols + excess` rows: a column depends
/// on those before it with probability `q^−(rows − rank)`.
fn draw_nullity(field: Field, cols: usize, excess: usize, draws: &mut Draws) -> usize {
    let rank = (0..cols)
        .fold(0, |rank, _| rank + usize::from(!draws.one_in_power(field, cols + excess - rank)));
    cols - rank
}

/// True with probability `(1 − 1/q) / (1 − q^−len)`.
fn nonzero_vector_starts_nonzero(field: Field, len: usize, draws: &mut Draws) -> bool {
    loop {
        let zeros = draws.zeros(field, len);
        if zeros < len {
            return zeros == 0;
        }
    }
}
