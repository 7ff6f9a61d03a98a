//! Transducers and keys, memory forms and inverses.

use std::{borrow::Cow, sync::Arc};

use fapkc_keygen::{self as library, Key, format::Document};
use pyo3::prelude::*;

use crate::{
    convert::{
        Any, MatrixIn, MatrixOut, OrRaise, integer, matrices_in, matrices_out, matrix_in,
        matrix_out, natural,
    },
    job,
};

/// A key or a plain transducer.
#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Lft(pub Arc<Document>);

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct MemoryForm(pub library::MemoryForm);

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Inverse(pub library::Inverse);

impl From<Key> for Lft {
    fn from(key: Key) -> Self {
        Self(Arc::new(Document::Key(key)))
    }
}

impl From<library::Lft> for Lft {
    fn from(lft: library::Lft) -> Self {
        Self(Arc::new(Document::Transducer(lft)))
    }
}

impl Lft {
    /// Runs `work` as a job, if the transducer is large.
    pub fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&library::Lft) -> T + Send + 'static,
    ) -> PyResult<T> {
        self.with_document(py, |document| work(&document.lft()))
    }

    fn with_document<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Document) -> T + Send + 'static,
    ) -> PyResult<T> {
        let ((_, l, m, n), document) = (self.dimensions(), self.0.clone());
        job::sized(py, (n + l) * (n + m), move |_| work(&document))
    }

    pub fn key(&self) -> Option<&Key> {
        if let Document::Key(key) = &*self.0 { Some(key) } else { None }
    }

    fn lft(&self) -> Cow<'_, library::Lft> {
        self.0.lft()
    }
}

#[pymethods]
impl Lft {
    #[new]
    fn new(q: u32, matrices: [MatrixIn; 4]) -> PyResult<Self> {
        let [a, b, c, d] = matrices.map(|matrix| matrix_in(q, &matrix));
        Ok(library::Lft::new(a?, b?, c?, d?).or_raise()?.into())
    }

    /// q, l, m and n.
    fn dimensions(&self) -> (u32, usize, usize, usize) {
        let lft = self.lft();
        (lft.q(), lft.l(), lft.m(), lft.n())
    }

    /// A, B, C or D, by its place among them.
    fn matrix(&self, index: usize) -> MatrixOut {
        let lft = self.lft();
        matrix_out([lft.a(), lft.b(), lft.c(), lft.d()][index % 4])
    }

    fn tau(&self) -> Option<u64> {
        self.key().map(Key::tau)
    }

    fn memory(&self) -> Option<(usize, usize)> {
        self.key()?.memory().map(|memory| (memory.h, memory.k))
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self
            .key()
            .map_or_else(|| self.with(py, library::Lft::fingerprint), |key| Ok(key.fingerprint()))?
            .to_string())
    }

    fn delay(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.with(py, library::Lft::delay)
    }

    fn total_delay(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.with(py, library::Lft::total_delay)
    }

    fn smith_exponents(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.with(py, library::Lft::smith_exponents)
    }

    fn is_injective(&self, tau: Any<'_>) -> PyResult<bool> {
        let bound = natural("tau", &tau)?;
        self.with(tau.py(), move |lft| lft.is_injective(bound))
    }

    fn minimal_size(&self, py: Python<'_>) -> PyResult<usize> {
        self.with(py, library::Lft::minimal_size)
    }

    fn is_canonical(&self) -> bool {
        self.lft().is_canonical()
    }

    fn is_reachable(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, library::Lft::is_reachable)
    }

    fn class_size<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        integer(py, &self.with(py, library::Lft::class_size)?)
    }

    fn diagnostic_matrix(&self, py: Python<'_>) -> PyResult<MatrixOut> {
        self.with(py, |lft| lft.diagnostic_matrix().map(|matrix| matrix_out(&matrix)))?.or_raise()
    }

    fn canonical(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(self.with(py, library::Lft::canonical)?.into())
    }

    fn then(&self, py: Python<'_>, next: &Self) -> PyResult<Self> {
        let [first, next] = [self, next].map(|lft| lft.0.clone());
        Ok(job::long(py, move |_| first.lft().then(&next.lft()))?.or_raise()?.into())
    }

    fn inverse(&self, py: Python<'_>) -> PyResult<Inverse> {
        self.with(py, library::Lft::inverse)?.map(Inverse).or_raise()
    }

    /// The form, and whether it is equivalent.
    fn memory_form(&self, py: Python<'_>) -> PyResult<(MemoryForm, bool)> {
        let (form, is_equivalent) = self.with_document(py, Document::to_memory_form)?.or_raise()?;
        Ok((MemoryForm(form), is_equivalent))
    }

    fn to_key(&self, py: Python<'_>, tau: Option<Any<'_>>) -> PyResult<Self> {
        let tau = tau.map(|tau| natural("tau", &tau)).transpose()?;
        Ok(self.with_document(py, move |document| document.to_key(tau))?.or_raise()?.into())
    }
}

#[pymethods]
impl MemoryForm {
    #[new]
    fn new(q: u32, inputs: Vec<MatrixIn>, outputs: Vec<MatrixIn>) -> PyResult<Self> {
        library::MemoryForm::new(matrices_in(q, &inputs)?, matrices_in(q, &outputs)?)
            .map(Self)
            .or_raise()
    }

    /// q, l, m, h and k.
    fn dimensions(&self) -> (u32, usize, usize, usize, usize) {
        let (a_0, memory) = (&self.0.input_coefficients()[0], self.0.memory());
        (a_0.q(), a_0.cols(), a_0.rows(), memory.h, memory.k)
    }

    fn coefficients(&self) -> [Vec<MatrixOut>; 2] {
        [self.0.input_coefficients(), self.0.output_coefficients()].map(matrices_out)
    }

    fn to_lft(&self) -> Lft {
        self.0.to_lft().into()
    }
}

#[pymethods]
impl Inverse {
    fn lft(&self) -> Lft {
        self.0.lft().clone().into()
    }

    fn delay(&self) -> usize {
        self.0.delay()
    }

    fn state_map(&self) -> MatrixOut {
        matrix_out(self.0.state_map())
    }

    fn map_state(&self, state: &[u8]) -> PyResult<Vec<u8>> {
        self.0.state_map().apply(state).or_raise()
    }
}
