//! What a report can say of the number of keys, in the time that it has.

use crate::{
    algebra::Count,
    params::{KeySpace, Memory},
};

/// What a report can say of the number of keys, in the time that it has.
#[derive(Debug, PartialEq)]
pub enum KeyCount {
    /// The number itself.
    Exact(Count),
    /// The keys with a delay of at most h, and those with any delay.
    Between(Count, Count),
    /// Not even those could be counted, or they do not bound it.
    Unknown,
}

/// Whether the keys can be counted in about so many seconds. Only a delay above h has such a limit.
pub fn is_quick_to_count(space: &KeySpace, seconds: f64) -> bool {
    space.seconds_to_count() <= seconds
}

/// The number of keys, or as much as can be said of it in about so many seconds.
pub fn count_within(space: &KeySpace, seconds: f64) -> KeyCount {
    let Some(Memory { h, .. }) =
        space.shape.memory().filter(|_| !is_quick_to_count(space, seconds))
    else {
        return KeyCount::Exact(space.count_keys());
    };
    let [fewer, more] = [h as u64, u64::MAX].map(|tau| space.with_tau(tau));
    if space.exponents().is_none() && space.min_delay() <= h && is_quick_to_count(&more, seconds) {
        KeyCount::Between(fewer.count_keys(), more.count_keys())
    } else {
        KeyCount::Unknown
    }
}
