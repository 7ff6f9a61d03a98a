//! Drawing keys.

use fapkc_keygen::{Delays, KeySpace, Shape};
use pyo3::{exceptions::PyMemoryError, prelude::*, types::PyString};

use crate::{
    convert::{Any, OrRaise, Order, WrongType, items, natural, optional, order, size},
    job,
    lft::Lft,
    seeds::secret_seed,
};

pub fn delays(min_delay: Option<Any<'_>>, exponents: Option<Any<'_>>) -> PyResult<Delays> {
    let exponents = optional("exponents", exponents, |name, value| {
        if let Ok(text) = value.cast::<PyString>() {
            return text.to_str()?.parse().map_err(|error| WrongType::new_err(format!("{error}")));
        }
        let wrong =
            || WrongType::new_err(format!("{name} must be \"even\", or a list of l integers"));
        // More than any l is already the wrong length.
        let items = items(value, Order::Any).ok_or_else(wrong)?.take(1 << 16);
        items
            .map(|item| size("an exponent", &item?))
            .collect::<PyResult<_>>()
            .map(Delays::Exponents)
    })?;
    Delays::given(optional("min_delay", min_delay, size)?, exponents).or_raise()
}

#[pyfunction]
#[pyo3(signature = (*, q, l, m, n, h, k, tau, min_delay, exponents, seed, seed_file, count))]
#[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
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
    seed_file: Option<Any<'py>>,
    count: Any<'py>,
) -> PyResult<Vec<Lft>> {
    let shape =
        Shape::given(optional("n", n, size)?, optional("h", h, size)?, optional("k", k, size)?)
            .or_raise()?;
    let (l, m, tau) = (size("l", &l)?, size("m", &m)?, optional("tau", tau, natural)?);
    let space =
        KeySpace::new(order(&q)?, l, m, shape, tau, &delays(min_delay, exponents)?).or_raise()?;
    let generator = space.keys(&secret_seed(py, seed, seed_file)?).or_raise()?;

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
