//! Key pairs and public keys.

use std::sync::Arc;

use fapkc_keygen::{
    limits::MAX_FACTORS,
    pair::{self as library, Factor},
};
use pyo3::{exceptions::PyUserWarning, prelude::*};

use crate::{
    convert::{
        Any, Dimensions, OrRaise, Order, Packed, WrongType, integer, items, optional, size, warn,
    },
    job,
    lft::Lft,
    seeds::secret_seed,
};

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Pair(pub Arc<library::Pair>, Arc<library::PublicKey>);

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct PublicKey(pub Arc<library::PublicKey>);

impl From<library::Pair> for Pair {
    /// Nearly every property needs the public key, so it is copied once.
    fn from(pair: library::Pair) -> Self {
        let public = Arc::new(pair.public_key().clone());
        Self(Arc::new(pair), public)
    }
}

#[pymethods]
impl Pair {
    #[new]
    #[pyo3(signature = (key, *, memory, delay, seed, seed_file))]
    fn new(
        key: &Lft,
        memory: Option<Any<'_>>,
        delay: Any<'_>,
        seed: Option<Any<'_>>,
        seed_file: Option<Any<'_>>,
    ) -> PyResult<Self> {
        let key = key
            .key()
            .ok_or_else(|| {
                WrongType::new_err("this transducer is not a key; make it one with to_key()")
            })?
            .clone();
        let (py, memory) = (delay.py(), optional("memory", memory, size)?);
        let params = library::NonlinearParams::new(memory, size("delay", &delay)?).or_raise()?;
        let seed = secret_seed(py, seed, seed_file)?;
        Ok(job::long(py, move |_| library::Pair::from_seed(key, params, &seed))?.or_raise()?.into())
    }

    #[getter]
    fn dimensions(&self) -> Dimensions {
        self.public_key().dimensions()
    }

    #[getter]
    fn linear(&self) -> Lft {
        self.0.linear().clone().into()
    }

    #[getter]
    fn public_key(&self) -> PublicKey {
        PublicKey(self.1.clone())
    }

    #[getter]
    fn memory(&self) -> usize {
        self.0.nonlinear().params().memory()
    }

    #[getter]
    fn delay(&self) -> usize {
        self.0.nonlinear().params().delay()
    }

    #[getter]
    fn inputs(&self) -> Packed {
        let l = self.0.public_key().l();
        Packed::of_list(self.0.nonlinear().input_coefficients(), l, l)
    }

    #[getter]
    fn products(&self) -> Packed {
        let l = self.0.public_key().l();
        Packed::of_list(self.0.nonlinear().product_coefficients(), l, l)
    }

    fn count_nonlinear_halves<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let pair = self.0.clone();
        integer(py, &job::long(py, move |_| pair.nonlinear().count_alike())?)
    }
}

#[pymethods]
impl PublicKey {
    #[new]
    #[pyo3(signature = (*, q, inputs, products, outputs, past_inputs, past_outputs, terms, delay))]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        py: Python<'_>,
        q: u32,
        inputs: Packed,
        products: Packed,
        outputs: Packed,
        past_inputs: Option<Packed>,
        past_outputs: Option<Packed>,
        terms: Option<Any<'_>>,
        delay: Option<Any<'_>>,
    ) -> PyResult<Self> {
        let (inputs, products, outputs) =
            (inputs.matrices(q)?, products.matrices(q)?, outputs.matrices(q)?);
        let past = |past: Option<Packed>| past.map(|past| past.matrix(q)).transpose();
        let (past_inputs, past_outputs) = (past(past_inputs)?, past(past_outputs)?);
        let (terms, delay) =
            (optional("terms", terms, read_terms)?, optional("delay", delay, size)?);
        let key = job::long(py, move |_| {
            match terms {
                Some(terms) => {
                    library::PublicKey::with_terms(inputs, products, outputs, terms, delay)
                }
                None => library::PublicKey::new(inputs, products, outputs, delay),
            }?
            .with_past(past_inputs.as_ref(), past_outputs.as_ref())
        })?;
        Ok(Self(Arc::new(key.or_raise()?)))
    }

    #[getter]
    fn dimensions(&self) -> Dimensions {
        (self.0.q(), self.0.l(), self.0.m())
    }

    #[getter]
    fn delay(&self) -> Option<usize> {
        self.0.delay()
    }

    #[getter]
    fn fingerprint(&self) -> String {
        self.0.fingerprint().to_string()
    }

    #[getter]
    fn inputs(&self) -> Packed {
        Packed::of_list(self.0.input_coefficients(), self.0.m(), self.0.l())
    }

    #[getter]
    fn products(&self) -> Packed {
        Packed::of_list(self.0.product_coefficients(), self.0.m(), self.0.terms().len())
    }

    #[getter]
    fn outputs(&self) -> Packed {
        Packed::of_list(self.0.output_coefficients(), self.0.m(), self.0.m())
    }

    #[getter]
    fn past_inputs(&self) -> Packed {
        Packed::of(self.0.past_inputs())
    }

    #[getter]
    fn past_outputs(&self) -> Packed {
        Packed::of(self.0.past_outputs())
    }

    #[getter]
    fn entries(&self) -> usize {
        self.0.entries()
    }

    #[getter]
    fn terms(&self) -> Vec<Vec<[usize; 2]>> {
        let listed =
            |term: &Vec<Factor>| term.iter().map(|factor| [factor.lag, factor.entry]).collect();
        self.0.terms().iter().map(listed).collect()
    }

    fn attack_delay(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        let key = self.0.clone();
        job::long(py, move |_| key.attack_delay())
    }

    fn then(&self, py: Python<'_>, key: &Lft) -> PyResult<Self> {
        self.0.warning_as_half().map(|message| warn::<PyUserWarning>(py, message)).transpose()?;
        let (half, key) = (self.0.clone(), key.0.clone());
        Ok(Self(job::long(py, move |_| half.then(&key.to_key(None)?))?.or_raise()?.into()))
    }
}

/// Reads no further than is needed for the library to refuse too many.
fn read_terms(name: &str, terms: &Any<'_>) -> PyResult<Vec<Vec<Factor>>> {
    let misshapen = |value: &Any<'_>| {
        let kind = value.get_type().name().map_or(String::new(), |kind| kind.to_string());
        WrongType::new_err(format!(
            "{name} must be a list of terms, each a list of factors [lag, entry] in which a power repeats its factor; this {kind} does not fit"
        ))
    };
    let factor = |factor: Any<'_>| {
        let numbers = items(&factor, Order::Matters).ok_or_else(|| misshapen(&factor))?.take(3);
        let numbers = numbers.map(|number| size("a lag or an entry", &number?));
        match numbers.collect::<PyResult<Vec<_>>>()?[..] {
            [lag, entry] => Ok(Factor { lag, entry }),
            _ => Err(misshapen(&factor)),
        }
    };
    let mut room = MAX_FACTORS + 1;
    let listed = items(terms, Order::Matters).ok_or_else(|| misshapen(terms))?;
    let terms = listed.take(room).map(|term| {
        let term = term?;
        let factors = items(&term, Order::Any).ok_or_else(|| misshapen(&term))?.take(room);
        let factors = factors.map(|item| factor(item?)).collect::<PyResult<Vec<_>>>()?;
        room -= factors.len();
        Ok(factors)
    });
    terms.collect()
}
