//! Numbers, matrices, seeds and errors, between Python and the library.

use std::{io, path::Path};

use fapkc_keygen::{Count, Error, ErrorKind, Field, Matrix, Seed, format};
use pyo3::{
    exceptions::{PyOSError, PyRuntimeError, PyValueError},
    prelude::*,
    pybacked::PyBackedBytes,
    types::{PyBytes, PyInt, PyString},
};

pyo3::import_exception!(fapkc_keygen._errors, AttackFailed);
pyo3::import_exception!(fapkc_keygen._errors, SecurityWarning);
pyo3::import_exception!(fapkc_keygen._errors, WrongType);

pub type Any<'py> = Bound<'py, PyAny>;
/// Rows, columns, and the entries row after row.
pub type MatrixIn = (usize, usize, PyBackedBytes);
pub type MatrixOut = (usize, usize, Vec<u8>);

/// Turns the library's errors into exceptions.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
    /// For work on the file at `path`.
    fn or_raise_at(self, path: &Path) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error, error.to_string()))
    }

    fn or_raise_at(self, path: &Path) -> PyResult<T> {
        self.map_err(|error| match error.io_error() {
            Some(cause) => os_error(cause, path),
            None => exception(&error, format!("{}: {error}", path.display())),
        })
    }
}

fn exception(error: &Error, message: String) -> PyErr {
    match error.kind() {
        ErrorKind::Io | ErrorKind::Randomness | ErrorKind::NotSynced => PyOSError::new_err(message),
        ErrorKind::Inconsistent => PyRuntimeError::new_err(message),
        ErrorKind::AttackFailed => AttackFailed::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Python picks the subclass, such as `FileExistsError`, by the number.
fn os_error(error: &io::Error, path: &Path) -> PyErr {
    const EEXIST: i32 = 17;
    const EISDIR: i32 = 21;
    let (number, message) = match error.kind() {
        io::ErrorKind::AlreadyExists => {
            (Some(EEXIST), "the file exists; choose another name, or give force=True".into())
        }
        io::ErrorKind::IsADirectory => (Some(EISDIR), "it is a directory; name a file".into()),
        _ => (error.raw_os_error(), error.to_string()),
    };
    match number {
        Some(number) => PyOSError::new_err((number, message, path.as_os_str().to_owned())),
        None => io::Error::new(error.kind(), format!("{}: {message}", path.display())).into(),
    }
}

/// A number too large for its type becomes the largest: any τ is valid, and for the rest the
/// library's error names the true limit.
pub fn natural(name: &str, value: &Any<'_>) -> PyResult<u64> {
    value.extract().or_else(|_: PyErr| match value.call_method0("__index__") {
        Ok(integer) if integer.gt(0)? => Ok(u64::MAX),
        Ok(_) => {
            Err(PyValueError::new_err(format!("{name} is negative; give a whole number from 0 on")))
        }
        Err(_) => Err(WrongType::new_err(format!(
            "{name} is of type {}; give an integer",
            value.get_type().name()?
        ))),
    })
}

pub fn size(name: &str, value: &Any<'_>) -> PyResult<usize> {
    Ok(natural(name, value)?.try_into().unwrap_or(usize::MAX))
}

pub fn order(q: &Any<'_>) -> PyResult<u32> {
    Ok(natural("q", q)?.try_into().unwrap_or(u32::MAX))
}

pub fn integer<'py>(py: Python<'py>, count: &Count) -> PyResult<Any<'py>> {
    py.get_type::<PyInt>().call_method1("from_bytes", (count.as_biguint().to_bytes_le(), "little"))
}

pub fn matrix_in(q: u32, (rows, cols, entries): &MatrixIn) -> PyResult<Matrix> {
    Matrix::new(q, *rows, *cols, entries).or_raise()
}

pub fn matrices_in(q: u32, matrices: &[MatrixIn]) -> PyResult<Vec<Matrix>> {
    matrices.iter().map(|matrix| matrix_in(q, matrix)).collect()
}

pub fn matrix_out(matrix: &Matrix) -> MatrixOut {
    (matrix.rows(), matrix.cols(), matrix.to_rows().concat())
}

pub fn matrices_out(matrices: &[Matrix]) -> Vec<MatrixOut> {
    matrices.iter().map(matrix_out).collect()
}

/// The seed of a text or of bytes, as `--seed` makes it, or else a fresh one.
pub fn seed(text: Option<&Any<'_>>) -> PyResult<Seed> {
    let Some(text) = text else { return Seed::from_os().or_raise() };
    let bytes = match (text.cast::<PyString>(), text.cast::<PyBytes>()) {
        (Ok(text), _) => text.to_str()?.as_bytes(),
        (_, Ok(bytes)) => bytes.as_bytes(),
        _ => {
            return Err(WrongType::new_err(
                "seed must be a str or bytes; for a number, give str(number)",
            ));
        }
    };
    match bytes {
        [] => Err(PyValueError::new_err("seed is empty; give it a text, or leave it out")),
        _ => Ok(Seed::from_text(bytes)),
    }
}

/// The seed for a secret, from a text or a file, with a warning if it is short.
pub fn secret_seed(py: Python<'_>, text: Option<&Any<'_>>, file: Option<&Path>) -> PyResult<Seed> {
    let seed = match (text, file) {
        (Some(_), Some(_)) => {
            return Err(PyValueError::new_err(
                "seed and seed_file cannot be used together; leave one out",
            ));
        }
        (_, Some(path)) => {
            py.detach(|| format::read_seed(std::fs::File::open(path)?)).or_raise_at(path)?
        }
        _ => seed(text)?,
    };
    if seed.is_short() {
        let message = c"the seed is short, so the key is guessable; for a secret key leave it out, or use 32 random bytes";
        PyErr::warn(py, &py.get_type::<SecurityWarning>(), message, 2)?;
    }
    Ok(seed)
}

#[pyfunction]
pub fn conway_polynomial(q: &Any<'_>) -> PyResult<Option<(Vec<u8>, String)>> {
    let field = Field::new(order(q)?).or_raise()?;
    Ok(field.polynomial().zip(field.polynomial_text()))
}

#[pyfunction]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}
