//! What the command's flags and Python's keywords ask for, where several must be read together.

use crate::{
    algebra::Field,
    error::{Error, Hint, Result},
    limits::MAX_Q,
    params::{Delays, Memory, Shape},
    random::Seed,
};

/// What a least delay or exponents ask for, if either is given.
pub fn given_delays(min_delay: Option<usize>, exponents: Option<Delays>) -> Result<Option<Delays>> {
    match (min_delay, exponents) {
        (Some(_), Some(_)) => Err(Error::argument(
            "exponents fix the delay, so they cannot be used with a least delay; leave one out",
        )),
        (least, exponents) => Ok(exponents.or(least.map(Delays::AtLeast))),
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

/// τ and the delays, where a `delay` may be given that stands for both τ and the least delay.
pub fn given_tau(
    tau: Option<u64>,
    delay: Option<u64>,
    delays: Option<Delays>,
) -> Result<(Option<u64>, Delays)> {
    let Some(delay) = delay else { return Ok((tau, delays.unwrap_or_default())) };
    check_delay_is_alone(tau.is_some() || delays.is_some())?;
    Ok((Some(delay), Delays::AtLeast(delay.try_into().unwrap_or(usize::MAX))))
}

pub(super) fn check_delay_is_alone(has_company: bool) -> Result<()> {
    if has_company {
        return Err(Error::argument(
            "an exact delay sets both tau and the least delay, so it cannot be used with either, nor with exponents; leave those out",
        ));
    }
    Ok(())
}

/// The orders of the fields in a range of numbers, which are its prime powers.
pub fn field_orders(range: impl IntoIterator<Item = u32>) -> Result<Vec<u32>> {
    let mut orders = Vec::new();
    for q in range {
        match Field::new(q) {
            Ok(_) => orders.push(q),
            Err(error) if q > MAX_Q => return Err(error),
            Err(_) => {}
        }
    }
    if orders.is_empty() {
        return Err(Error::argument(
            "the range of q holds no prime power; give one that does, such as 2 to 16",
        ));
    }
    Ok(orders)
}
