//! How many halves, pairs and public equations there are like those of a pair.

use super::count_budget::{KeyCount, count_within};
use crate::{
    algebra::{Count, independent_tuples},
    pair::Pair,
    params::{Delays, KeySpace},
};

/// The counts for one space of linear halves. None of them is a security level.
#[derive(Debug)]
pub struct PairCounts {
    /// The linear halves that are counted.
    pub space: KeySpace,
    /// The number of those linear halves.
    pub linear: KeyCount,
    /// The linear halves times the nonlinear halves. It is `None` if the pair's half was given and
    /// not drawn. The pasts are not counted.
    pub pairs: Option<KeyCount>,
    /// The most different public equations that those pairs can have, if that is known.
    pub equations_at_most: Option<Count>,
}

/// The number of nonlinear halves like the pair's, unless that was given and not drawn.
pub fn count_nonlinear_halves(pair: &Pair) -> Option<Count> {
    (!pair.nonlinear().is_given).then(|| pair.nonlinear().count_alike())
}

/// A key's file does not say which delays were asked for. So this counts with the key's own exponents,
/// and then with any up to its τ, in about so many seconds. It is `None` if no key space holds the key.
pub fn count_pairs(pair: &Pair, seconds: f64) -> Option<[PairCounts; 2]> {
    let (key, halves) = (pair.linear(), count_nonlinear_halves(pair));
    let [narrow, wide] = [Delays::Exponents(key.lft().smith_exponents()), Delays::AtLeast(0)]
        .map(|delays| key.space(&delays).ok());
    Some([narrow?, wide?].map(|space| {
        let linear = count_within(&space, seconds / 2.0);
        let pairs = halves.as_ref().map(|halves| {
            let times = |keys: &Count| Count(&keys.0 * &halves.0);
            match &linear {
                KeyCount::Exact(keys) => KeyCount::Exact(times(keys)),
                KeyCount::Between(fewer, more) => KeyCount::Between(times(fewer), times(more)),
                KeyCount::Unknown => KeyCount::Unknown,
            }
        });
        // For each invertible constant U, the halves `N·U` and `U⁻¹·F`, `U⁻¹·G` are another such pair
        // with the same equation.
        let equations_at_most = match &pairs {
            Some(KeyCount::Exact(most) | KeyCount::Between(_, most)) => {
                Some(Count(&most.0 / independent_tuples(space.q(), space.l(), space.l())))
            }
            _ => None,
        };
        PairCounts { space, linear, pairs, equations_at_most }
    }))
}
