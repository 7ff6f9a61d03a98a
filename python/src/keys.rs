//! Drawing keys.

use fapkc_keygen::{Delays, KeySpace, plumbing};
use pyo3::{exceptions::PyMemoryError, prelude::*, types::PyString};

use crate::{
    convert::{Keywords, OrRaise, Order, WrongType, items, natural, order, size},
    job,
    lft::Lft,
    seeds::secret_seed,
};

pub fn delays(given: &Keywords<'_>) -> PyResult<Option<Delays>> {
    let exponents = given.optional("exponents", |name, value| {
        if let Ok(text) = value.cast::<PyString>() {
            return text.to_str()?.parse().map_err(|error| WrongType::new_err(format!("{error}")));
        }
        let wrong =
            || WrongType::new_err(format!("{name} must be \"even\", or a list of l integers"));
        // More than any l is already the wrong length.
        let items = items(value, Order::Any).ok_or_else(wrong)?.take(1 << 16);
        let exponents = items.map(|item| size("an exponent", &item?));
        Ok(Delays::Exponents(exponents.collect::<PyResult<_>>()?))
    })?;
    plumbing::given_delays(given.optional("min_delay", size)?, exponents).or_raise()
}

#[pyfunction]
pub fn generate(py: Python<'_>, given: Keywords<'_>) -> PyResult<Vec<Lft>> {
    let [n, h, k] = ["n", "h", "k"].map(|name| given.optional(name, size));
    let shape = plumbing::given_shape(n?, h?, k?).or_raise()?;
    let (l, m) = (given.required("l", size)?, given.required("m", size)?);
    let (tau, q) = (given.optional("tau", natural)?, given.required("q", order)?);
    let (tau, delays) =
        plumbing::given_tau(tau, given.optional("delay", natural)?, delays(&given)?).or_raise()?;
    let space = KeySpace::new(q, l, m, shape, tau, &delays).or_raise()?;
    let seed = secret_seed(py, given.get("seed")?, given.get("seed_file")?)?;
    let generator = space.keys(&seed).or_raise()?;

    let (count, mut keys) = (given.optional("count", size)?.unwrap_or(1), Vec::new());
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
