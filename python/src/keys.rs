//! Drawing keys.

use std::path::PathBuf;

use fapkc_keygen::{Delays, KeyGenerator, KeySpace, Memory, Shape};
use pyo3::{
    exceptions::{PyMemoryError, PyValueError},
    prelude::*,
    types::PyString,
};

use crate::{
    convert::{Any, OrRaise, WrongType, natural, order, secret_seed, size},
    job,
    lft::Lft,
};

pub const SIZE_OR_MEMORY: &str =
    "give a size as n, or a memory as both h and k, but not the two together";

pub fn delays(min_delay: Option<Any<'_>>, exponents: Option<Any<'_>>) -> PyResult<Delays> {
    let wrong = || WrongType::new_err("exponents must be \"even\", or a list of l integers");
    match (min_delay, exponents) {
        (Some(_), Some(_)) => Err(PyValueError::new_err(
            "exponents fix the delay, so they cannot be used with min_delay; leave one out",
        )),
        (least, None) => {
            Ok(Delays::AtLeast(least.map_or(Ok(0), |least| size("min_delay", &least))?))
        }
        (_, Some(text)) if text.is_instance_of::<PyString>() => {
            text.eq("even")?.then_some(Delays::EvenExponents).ok_or_else(wrong)
        }
        (_, Some(list)) => {
            // More than any l is already the wrong length.
            let items = list.try_iter().map_err(|_| wrong())?.take(1 << 16);
            Ok(Delays::Exponents(
                items.map(|item| size("an exponent", &item?)).collect::<PyResult<_>>()?,
            ))
        }
    }
}

#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "a tuple or a class would cost as much as a key")]
pub fn generate<'py>(
    py: Python<'py>,
    q: Any<'py>,
    l: Any<'py>,
    m: Any<'py>,
    n: Option<Any<'py>>,
    h: Option<Any<'py>>,
    k: Option<Any<'py>>,
    tau: Option<Any<'py>>,
    min_delay: Option<Any<'py>>,
    exponents: Option<Any<'py>>,
    seed: Option<Any<'py>>,
    seed_file: Option<PathBuf>,
    count: Any<'py>,
) -> PyResult<Vec<Lft>> {
    let (shape, l, m) = (
        match (n, h, k) {
            (Some(n), None, None) => Shape::Size(size("n", &n)?),
            (None, Some(h), Some(k)) => {
                Shape::Memory(Memory { h: size("h", &h)?, k: size("k", &k)? })
            }
            _ => return Err(PyValueError::new_err(SIZE_OR_MEMORY)),
        },
        size("l", &l)?,
        size("m", &m)?,
    );
    let tau = tau.map(|tau| natural("tau", &tau)).transpose()?;
    let space =
        KeySpace::new(order(&q)?, l, m, shape, tau, &delays(min_delay, exponents)?).or_raise()?;
    let generator =
        KeyGenerator::for_space(&space, &secret_seed(py, seed.as_ref(), seed_file.as_deref())?)
            .or_raise()?;

    let (count, mut keys) = (size("count", &count)?, Vec::new());
    keys.try_reserve_exact(count)
        .map_err(|_| PyMemoryError::new_err("so many keys do not fit in memory; lower count"))?;
    let n = space.greatest_size();
    job::sized(py, count.saturating_mul((n + l) * (n + m)), move |job| {
        keys.extend(
            (0..count as u64).inspect(|_| job.check()).map(|index| Lft::from(generator.key(index))),
        );
        keys
    })
}
