//! Key pairs and public keys.

use std::{path::PathBuf, sync::Arc};

use fapkc_keygen::pair as library;
use pyo3::prelude::*;

use crate::{
    convert::{
        Any, MatrixIn, MatrixOut, OrRaise, WrongType, integer, matrices_in, matrices_out,
        matrix_in, matrix_out, secret_seed, size,
    },
    job,
    lft::Lft,
};

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Pair(pub Arc<library::Pair>);

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct PublicKey(pub Arc<library::PublicKey>);

#[pymethods]
impl Pair {
    #[new]
    fn new(
        key: &Lft,
        memory: Option<Any<'_>>,
        delay: Any<'_>,
        seed: Option<Any<'_>>,
        seed_file: Option<PathBuf>,
    ) -> PyResult<Self> {
        let key = key
            .key()
            .ok_or_else(|| {
                WrongType::new_err("this transducer is not a key; make it one with to_key()")
            })?
            .clone();
        let (py, memory) = (delay.py(), memory.map(|memory| size("memory", &memory)).transpose()?);
        let params = library::NonlinearParams::new(memory, size("delay", &delay)?).or_raise()?;
        let seed = secret_seed(py, seed.as_ref(), seed_file.as_deref())?;
        Ok(Self(Arc::new(
            job::long(py, move |_| library::Pair::from_seed(key, params, &seed))?.or_raise()?,
        )))
    }

    fn linear(&self) -> Lft {
        self.0.linear().clone().into()
    }

    fn public_key(&self) -> PublicKey {
        PublicKey(Arc::new(self.0.public_key().clone()))
    }

    /// The nonlinear half's memory and delay.
    fn params(&self) -> (usize, usize) {
        let params = self.0.nonlinear().params();
        (params.memory(), params.delay())
    }

    fn coefficients(&self) -> [Vec<MatrixOut>; 2] {
        [self.0.nonlinear().input_coefficients(), self.0.nonlinear().product_coefficients()]
            .map(matrices_out)
    }

    fn count_nonlinear_halves<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let pair = self.0.clone();
        integer(py, &job::long(py, move |_| pair.nonlinear().count_alike())?)
    }
}

#[pymethods]
impl PublicKey {
    #[new]
    fn new(
        py: Python<'_>,
        q: u32,
        coefficients: [Vec<MatrixIn>; 3],
        past: [Option<MatrixIn>; 2],
        delay: Option<Any<'_>>,
    ) -> PyResult<Self> {
        let [inputs, products, outputs] = coefficients.map(|list| matrices_in(q, &list));
        let [past_inputs, past_outputs] =
            past.map(|past| past.map(|past| matrix_in(q, &past)).transpose());
        let (inputs, products, outputs, past) =
            (inputs?, products?, outputs?, (past_inputs?, past_outputs?));
        let delay = delay.map(|delay| size("delay", &delay)).transpose()?;
        let key = job::long(py, move |_| {
            library::PublicKey::new(inputs, products, outputs, delay)?
                .with_past(past.0.as_ref(), past.1.as_ref())
        })?;
        Ok(Self(Arc::new(key.or_raise()?)))
    }

    /// q, l and m.
    fn dimensions(&self) -> (u32, usize, usize) {
        (self.0.q(), self.0.l(), self.0.m())
    }

    fn delay(&self) -> Option<usize> {
        self.0.delay()
    }

    fn fingerprint(&self) -> String {
        self.0.fingerprint().to_string()
    }

    fn coefficients(&self) -> [Vec<MatrixOut>; 3] {
        [self.0.input_coefficients(), self.0.product_coefficients(), self.0.output_coefficients()]
            .map(matrices_out)
    }

    fn past(&self) -> [MatrixOut; 2] {
        [self.0.past_inputs(), self.0.past_outputs()].map(matrix_out)
    }

    fn linear_attack(&self, py: Python<'_>) -> PyResult<bool> {
        let key = self.0.clone();
        job::long(py, move |_| key.falls_to_linear_attack())
    }
}
