//! The sizes past which a call or a file is refused. A later release may raise them.

use crate::error::{Error, Result};

/// The largest field order q.
pub const MAX_Q: u32 = 256;
/// The most entries in an input symbol (l) or an output symbol (m).
pub const MAX_SYMBOL_LEN: usize = 128;
/// The largest size n of a key or of an audited key space. For a memory it bounds `m·max(h, k)`.
pub const MAX_KEY_SIZE: usize = 1024;
/// The largest size of any transducer, so that inverses and memory forms of keys fit.
pub const MAX_STATES: usize = 4096;
/// The greatest m times the longest memory or the delay of a public key.
pub const MAX_PUBLIC_KEY_SIZE: usize = MAX_STATES;
/// The most nonlinear terms in a public key. An S-box on eight bits has 247.
pub const MAX_TERMS: usize = 4096;
/// The most factors in all the terms of a public key together.
pub const MAX_FACTORS: usize = 1 << 19;
/// The most windows of inputs on which a function is evaluated, to make a public key of it.
pub const MAX_FUNCTION_POINTS: usize = 1 << 20;
/// The greatest degree in a transfer function, over its common denominator and on the way there.
pub const MAX_DEGREE: usize = MAX_STATES;
/// The greatest `l·m` times a transfer function's degree.
pub const MAX_TRANSFER_SIZE: usize = 1 << 22;
/// The most states in a state diagram.
pub const MAX_DIAGRAM_STATES: usize = 32;
/// The most transitions in a state diagram.
pub const MAX_DIAGRAM_TRANSITIONS: usize = 128;
/// The most text that one JSON object may take. Every export is within it.
pub const MAX_OBJECT_BYTES: u64 = 160 << 20;
/// The most combinations of parameters in one sweep.
pub const MAX_SWEEP_POINTS: usize = 100_000;
/// The most bits that the key counts of one sweep may take together.
pub const MAX_SWEEP_BITS: u64 = 1 << 30;
/// The most digits that the counts of all transducers may take together in the records of one sweep.
pub const MAX_SWEEP_DIGITS: u64 = 1_000_000_000;

/// The longest that the counts with a delay above h may take in one audit. It is judged from the
/// parameters alone, so it is the same on every machine.
pub(crate) const MAX_COUNT_SECONDS: f64 = 60.0;
/// The most inner pieces in a pair.
pub(crate) const MAX_INNER_PIECES: usize = 64;
/// The most entries in a row of any matrix that is written or hashed.
pub(crate) const LONGEST_ROW: usize = if MAX_STATES > MAX_TERMS { MAX_STATES } else { MAX_TERMS };

/// Refuses a dimension that is zero or above `limit`.
pub(crate) fn check_dimension(name: &str, value: usize, limit: usize) -> Result<()> {
    match value {
        0 => Err(Error::argument(format!("{name} is 0; it must be from 1 to {limit}"))),
        _ if value > limit => Err(Error::limit(format!(
            "{name} is {value}, past the limit; it must be from 1 to {limit}"
        ))),
        _ => Ok(()),
    }
}

/// Refuses to build `what` when it would have too many states.
pub(crate) fn check_states(what: &str, states: usize) -> Result<()> {
    if states > MAX_STATES {
        return Err(Error::limit(format!(
            "{what} would have {states} states, past the limit of {MAX_STATES}"
        )));
    }
    Ok(())
}
