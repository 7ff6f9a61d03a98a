//! Transducers and keys, memory forms and inverses.

use std::{borrow::Cow, sync::Arc};

use fapkc_keygen::{
    self as library, Key,
    format::{Document, Writer},
    plumbing::{self, import},
};
use pyo3::{exceptions::PyUserWarning, prelude::*};

use crate::{
    convert::{Any, Dimensions, OrRaise, Packed, integer, natural, optional, warn},
    job,
    transfer::Transfer,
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
        let ((_, l, m), n, document) = (self.dimensions(), self.n(), self.0.clone());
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
    #[pyo3(signature = (*, q, a, b, c, d))]
    fn new(q: u32, a: Packed, b: Packed, c: Packed, d: Packed) -> PyResult<Self> {
        Ok(library::Lft::new(a.matrix(q)?, b.matrix(q)?, c.matrix(q)?, d.matrix(q)?)
            .or_raise()?
            .into())
    }

    #[getter]
    fn dimensions(&self) -> Dimensions {
        (self.lft().q(), self.lft().l(), self.lft().m())
    }

    #[getter]
    fn n(&self) -> usize {
        self.lft().n()
    }

    #[getter]
    fn a(&self) -> Packed {
        Packed::of(self.lft().a())
    }

    #[getter]
    fn b(&self) -> Packed {
        Packed::of(self.lft().b())
    }

    #[getter]
    fn c(&self) -> Packed {
        Packed::of(self.lft().c())
    }

    #[getter]
    fn d(&self) -> Packed {
        Packed::of(self.lft().d())
    }

    #[getter]
    fn tau(&self) -> Option<u64> {
        self.key().map(Key::tau)
    }

    #[getter]
    fn h(&self) -> Option<usize> {
        Some(self.key()?.memory()?.h)
    }

    #[getter]
    fn k(&self) -> Option<usize> {
        Some(self.key()?.memory()?.k)
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<String> {
        let Some(key) = self.key() else { return self.with(py, |it| it.fingerprint().to_string()) };
        Ok(key.fingerprint().to_string())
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

    fn diagnostic_matrix(&self, py: Python<'_>) -> PyResult<Packed> {
        self.with(py, |lft| lft.diagnostic_matrix().map(|matrix| Packed::of(&matrix)))?.or_raise()
    }

    fn canonical(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(self.with(py, library::Lft::canonical)?.into())
    }

    fn reachable_part(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(self.with(py, library::Lft::reachable_part)?.into())
    }

    #[staticmethod]
    fn realize(py: Python<'_>, function: &Transfer) -> PyResult<Self> {
        let function = function.0.clone();
        Ok(job::long(py, move |_| function.to_lft())?.or_raise()?.into())
    }

    fn transfer(&self, py: Python<'_>) -> PyResult<Transfer> {
        let document = self.0.clone();
        let (function, unseen) =
            job::long(py, move |_| plumbing::transfer_with_warning(&document))?.or_raise()?;
        if let Some(message) = unseen {
            warn::<PyUserWarning>(py, message)?;
        }
        Ok(Transfer(function.into()))
    }

    fn to_dot(&self) -> PyResult<String> {
        let mut dot = Vec::new();
        Writer::new(&mut dot).write_dot(&self.lft()).or_raise()?;
        Ok(String::from_utf8_lossy(&dot).into())
    }

    fn then(&self, py: Python<'_>, next: &Self) -> PyResult<Self> {
        let [first, next] = [self, next].map(|lft| lft.0.clone());
        Ok(job::long(py, move |_| first.lft().then(&next.lft()))?.or_raise()?.into())
    }

    fn inverse(&self, py: Python<'_>) -> PyResult<Inverse> {
        self.with(py, library::Lft::inverse)?.map(Inverse).or_raise()
    }

    fn memory_form(&self, py: Python<'_>) -> PyResult<MemoryForm> {
        let (form, is_equivalent) = self.with_document(py, Document::to_memory_form)?.or_raise()?;
        if !is_equivalent {
            let message =
                "the memory form has fewer starting states; from zero its outputs are the same";
            warn::<PyUserWarning>(py, message)?;
        }
        Ok(MemoryForm(form))
    }

    fn to_key(&self, py: Python<'_>, tau: Option<Any<'_>>) -> PyResult<Self> {
        let tau = optional("tau", tau, natural)?;
        Ok(self.with_document(py, move |document| document.to_key(tau))?.or_raise()?.into())
    }
}

#[pymethods]
impl MemoryForm {
    #[new]
    #[pyo3(signature = (*, q, inputs, outputs))]
    fn new(q: u32, inputs: Packed, outputs: Packed) -> PyResult<Self> {
        library::MemoryForm::new(inputs.matrices(q)?, outputs.matrices(q)?).map(Self).or_raise()
    }

    #[getter]
    fn dimensions(&self) -> Dimensions {
        let first = &self.0.input_coefficients()[0];
        (first.q(), first.cols(), first.rows())
    }

    #[getter]
    fn h(&self) -> usize {
        self.0.memory().h
    }

    #[getter]
    fn k(&self) -> usize {
        self.0.memory().k
    }

    #[getter]
    fn inputs(&self) -> Packed {
        let (_, l, m) = self.dimensions();
        Packed::of_list(self.0.input_coefficients(), m, l)
    }

    #[getter]
    fn outputs(&self) -> Packed {
        let (_, _, m) = self.dimensions();
        Packed::of_list(self.0.output_coefficients(), m, m)
    }

    fn to_lft(&self) -> Lft {
        self.0.to_lft().into()
    }

    fn to_key(&self, py: Python<'_>, tau: Option<Any<'_>>) -> PyResult<Lft> {
        let (tau, form) = (optional("tau", tau, natural)?, Document::MemoryForm(self.0.clone()));
        let (_, l, m) = self.dimensions();
        let n = self.h() * l + self.k() * m;
        let imported = job::sized(py, (n + l) * (n + m), move |_| import(&form, tau))?;
        let (key, warning) = imported.or_raise()?;
        if let Some(message) = warning {
            warn::<PyUserWarning>(py, message)?;
        }
        Ok(key.into())
    }
}

#[pymethods]
impl Inverse {
    #[getter]
    fn lft(&self) -> Lft {
        self.0.lft().clone().into()
    }

    #[getter]
    fn delay(&self) -> usize {
        self.0.delay()
    }

    #[getter]
    fn state_map(&self) -> Packed {
        Packed::of(self.0.state_map())
    }

    fn map_state(&self, state: &[u8]) -> PyResult<Vec<u8>> {
        self.0.state_map().apply(state).or_raise()
    }
}
