//! Transfer functions.

use std::sync::Arc;

use fapkc_keygen::{TransferFunction, plumbing};
use pyo3::prelude::*;

use crate::{
    convert::{Dimensions, OrRaise, Packed},
    job,
};

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Transfer(pub Arc<TransferFunction>);

#[pymethods]
impl Transfer {
    /// The function, and the warnings about its text.
    #[staticmethod]
    #[pyo3(signature = (*, q, rows, denominator))]
    fn read(
        py: Python<'_>,
        q: Option<u32>,
        rows: Vec<Vec<String>>,
        denominator: Option<String>,
    ) -> PyResult<(Self, Vec<String>)> {
        let read =
            job::long(py, move |_| plumbing::read_transfer(q, &rows, denominator.as_deref()))?;
        read.map(|(function, warnings)| (Self(function.into()), warnings)).or_raise()
    }

    #[getter]
    fn dimensions(&self) -> Dimensions {
        (self.0.q(), self.0.l(), self.0.m())
    }

    #[getter]
    fn numerator(&self) -> Packed {
        Packed::of_list(&self.0.numerator(), self.0.m(), self.0.l())
    }

    #[getter]
    fn denominator(&self) -> &[u8] {
        self.0.denominator()
    }
}

#[pyfunction]
pub fn polynomial_text(q: u32, coefficients: &[u8]) -> PyResult<String> {
    plumbing::polynomial_text(q, coefficients).or_raise()
}
