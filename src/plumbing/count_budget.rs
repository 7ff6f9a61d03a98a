//! What a report can say of the number of keys, in the time that it has.

use crate::{
    algebra::Count,
    keyspace::bounds::{Arguments, Bounds, FormBounds, bound_each},
    params::KeySpace,
};

/// What a report can say of the number of keys, in the time that it has.
#[derive(Debug, PartialEq)]
pub enum KeyCount {
    /// The exact number of keys.
    Exact(Count),
    /// A lower and an upper bound on the number of keys.
    Between(Count, Count),
    /// There was no time even for bounds.
    Unknown,
}

/// Whether the keys can be counted in about so many seconds. Only a delay above h has such a limit.
pub fn is_quick_to_count(space: &KeySpace, seconds: f64) -> bool {
    space.seconds_to_count() <= seconds
}

/// The number of keys, or as much as can be said of it in about so many seconds.
pub fn count_within(space: &KeySpace, seconds: f64) -> KeyCount {
    if is_quick_to_count(space, seconds) {
        return KeyCount::Exact(space.count_keys());
    }
    match bounds_within(space, seconds).map(|bounds| bounds.keys) {
        Some(Bounds { least, greatest }) if least == greatest => KeyCount::Exact(least),
        Some(Bounds { least, greatest }) => KeyCount::Between(least, greatest),
        None => KeyCount::Unknown,
    }
}

/// For a memory: the best bounds that can be had in about so many seconds, if there are any.
pub fn bounds_within(space: &KeySpace, seconds: f64) -> Option<FormBounds> {
    let has_keys_up_to_h =
        space.exponents().is_none() && space.min_delay() <= space.shape.memory()?.h;
    let arguments = [Arguments::Both, Arguments::Lemma, Arguments::AnyDelay]
        .into_iter()
        .filter(|&arguments| arguments != Arguments::AnyDelay || has_keys_up_to_h)
        .find(|&arguments| space.seconds_to_bound(arguments) <= seconds)?;
    bound_each(std::slice::from_ref(space), arguments).pop()
}

/// Whether this is a memory with a τ above h. Such spaces are the first to be left out of a sweep
/// that is past a limit.
pub fn has_tau_above_h(space: &KeySpace) -> bool {
    space.has_tau_above_h()
}
