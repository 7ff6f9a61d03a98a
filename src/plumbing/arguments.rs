//! What the command's flags and Python's keywords ask for, where several must be read together.

use crate::{
    error::{Error, Hint, Result},
    params::{Delays, Memory, Shape},
    random::Seed,
};

/// What the command's flags or Python's keywords ask for.
pub fn given_delays(min_delay: Option<usize>, exponents: Option<Delays>) -> Result<Delays> {
    match (min_delay, exponents) {
        (Some(_), Some(_)) => Err(Error::argument(
            "exponents fix the delay, so they cannot be used with a least delay; leave one out",
        )),
        (least, exponents) => Ok(exponents.unwrap_or(Delays::AtLeast(least.unwrap_or(0)))),
    }
}

/// The size or the memory that the command's flags or Python's keywords give.
pub fn given_shape(n: Option<usize>, h: Option<usize>, k: Option<usize>) -> Result<Shape> {
    let (fault, hint) = match (n, h, k) {
        (Some(n), None, None) => return Ok(Shape::Size(n)),
        (None, Some(h), Some(k)) => return Ok(Shape::Memory(Memory { h, k })),
        (Some(_), ..) => (
            "a size and a memory cannot be used together, since h and k already decide how many states a key has",
            Hint::GiveSizeOrMemory,
        ),
        (None, Some(_), None) => ("h needs k", Hint::GiveK),
        (None, None, Some(_)) => ("k needs h", Hint::GiveH),
        (None, None, None) => {
            ("neither the size n nor the memory h, k is given", Hint::GiveSizeOrMemory)
        }
    };
    Err(Error::argument(fault).with_hint(hint))
}

/// [`Seed::from_text`] for a text that a user gives for a secret.
pub fn given_seed(text: &[u8]) -> Result<Seed> {
    match text {
        [] => Err(Error::argument("the seed is empty; give it a text, or leave it out")),
        _ => Ok(Seed::from_text(text)),
    }
}
