//! Numbers, matrices, seeds and errors, between Python and the library.

use std::{
    ffi::CString,
    io,
    path::{Path, PathBuf},
};

use fapkc_keygen::{
    Count, Error, ErrorKind, Field, Matrix,
    num_bigint::BigUint,
    plumbing::{Hint, is_file_text, worded},
};
use pyo3::{
    PyTypeInfo,
    exceptions::{PyOSError, PyRuntimeError, PyValueError},
    prelude::*,
    types::{PyFrozenSet, PyInt, PyIterator, PyMapping, PySet},
};

pyo3::import_exception!(fapkc_keygen._errors, AttackFailed);
pyo3::import_exception!(fapkc_keygen._errors, AuditWarning);
pyo3::import_exception!(fapkc_keygen._errors, SecurityWarning);
pyo3::import_exception!(fapkc_keygen._errors, TextForPath);
pyo3::import_exception!(fapkc_keygen._errors, WrongType);

pub type Any<'py> = Bound<'py, PyAny>;
/// q, l and m, as `_stored.Shaped` reads them.
pub type Dimensions = (u32, usize, usize);

/// An array, as `_arrays.Packed`.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Packed {
    shape: Vec<usize>,
    /// With the last index running fastest.
    entries: Vec<u8>,
}

impl Packed {
    pub fn of(matrix: &Matrix) -> Self {
        Self { shape: vec![matrix.rows(), matrix.cols()], entries: matrix.to_rows().concat() }
    }

    /// The shape of each is given, since there may be none.
    pub fn of_list(matrices: &[Matrix], rows: usize, cols: usize) -> Self {
        let entries = matrices.iter().flat_map(Matrix::to_rows).flatten().collect();
        Self { shape: vec![matrices.len(), rows, cols], entries }
    }

    pub fn matrix(&self, q: u32) -> PyResult<Matrix> {
        Matrix::new(q, self.shape[0], self.shape[1], &self.entries).or_raise()
    }

    pub fn matrices(&self, q: u32) -> PyResult<Vec<Matrix>> {
        let (rows, cols) = (self.shape[1], self.shape[2]);
        let matrix =
            |i| Matrix::new(q, rows, cols, &self.entries[i * rows * cols..][..rows * cols]);
        (0..self.shape[0]).map(|i| matrix(i).or_raise()).collect()
    }
}

/// Turns the library's errors into exceptions.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
    /// For work on the file at `path`.
    fn or_raise_at(self, path: &Path) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error, worded(&error, advice)))
    }

    fn or_raise_at(self, path: &Path) -> PyResult<T> {
        self.map_err(|error| match error.io_error() {
            Some(cause) => os_error(cause, path),
            None => exception(&error, format!("{}: {}", path.display(), worded(&error, advice))),
        })
    }
}

/// The library's advice, where it names something that Python spells differently.
pub fn advice(hint: Hint) -> Option<&'static str> {
    match hint {
        Hint::Search => Some("attack it with search=True"),
        Hint::Bounds => Some("bounds=True gives proved bounds instead"),
        Hint::SearchBelowTau => Some("or give h a range to search in"),
        Hint::DelayAsInnerPiece => Some(
            "if it delays entries of its input, give that delay as a piece of its own, with inner=",
        ),
        _ => None,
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
    let name = path.as_os_str().to_owned();
    let (number, message) = match error.kind() {
        io::ErrorKind::AlreadyExists => (
            Some(EEXIST),
            "the file exists; choose a new name (with force=True, what it holds would be lost)"
                .into(),
        ),
        io::ErrorKind::IsADirectory => (Some(EISDIR), "it is a directory; name a file".into()),
        // Python makes the errno from a Windows code, if that comes fourth.
        _ if cfg!(windows) && error.raw_os_error().is_some() => {
            return PyOSError::new_err((0, error.to_string(), name, error.raw_os_error()));
        }
        _ => (error.raw_os_error(), error.to_string()),
    };
    match number {
        Some(number) => PyOSError::new_err((number, message, name)),
        None => io::Error::new(error.kind(), format!("{}: {message}", path.display())).into(),
    }
}

/// A number too large for its type becomes the largest: any τ is valid, and for the rest the
/// library's error names the true limit.
pub fn natural(name: &str, value: &Any<'_>) -> PyResult<u64> {
    let plain = match value.is_exact_instance_of::<PyInt>() {
        true => value,
        false => {
            &value.py().import("fapkc_keygen._foreign")?.call_method1("integer", (name, value))?
        }
    };
    plain.extract().or_else(|_: PyErr| match plain.gt(0)? {
        true => Ok(u64::MAX),
        false => {
            Err(PyValueError::new_err(format!("{name} is negative; give a whole number from 0 on")))
        }
    })
}

pub fn size(name: &str, value: &Any<'_>) -> PyResult<usize> {
    Ok(natural(name, value)?.try_into().unwrap_or(usize::MAX))
}

pub fn order(name: &str, value: &Any<'_>) -> PyResult<u32> {
    Ok(natural(name, value)?.try_into().unwrap_or(u32::MAX))
}

pub fn integer<'py>(py: Python<'py>, count: &Count) -> PyResult<Any<'py>> {
    // Python prints no plain integer of more than 4300 digits.
    let kind = match count.as_biguint().bits() {
        ..=14_000 => py.get_type::<PyInt>().into_any(),
        _ => py.import("fapkc_keygen._tables")?.getattr("LongInteger")?,
    };
    kind.call_method1("from_bytes", (count.as_biguint().to_bytes_le(), "little"))
}

/// The decimal digits of a little-endian number.
#[pyfunction]
pub fn digits(py: Python<'_>, number: &[u8]) -> String {
    py.detach(|| BigUint::from_bytes_le(number).to_string())
}

/// Whether the items of a list have an order that matters.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Matters,
    Any,
}

/// The items of an argument, if it is a list of some kind. A dict would lose its values, and a set
/// has no order.
pub fn items<'py>(value: &Any<'py>, order: Order) -> Option<Bound<'py, PyIterator>> {
    let is_set = value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>();
    let is_lossy = value.cast::<PyMapping>().is_ok() || (is_set && order == Order::Matters);
    value.try_iter().ok().filter(|_| !is_lossy)
}

/// What `read` makes of an argument that may be `None`.
pub fn optional<'py, T>(
    name: &str,
    value: Option<Any<'py>>,
    read: impl FnOnce(&str, &Any<'py>) -> PyResult<T>,
) -> PyResult<Option<T>> {
    value.map(|value| read(name, &value)).transpose()
}

/// The `locals()` of a public function that has many keywords, which are then listed only there.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Any<'py>);

pub type Read<'py, T> = fn(&str, &Any<'py>) -> PyResult<T>;

impl<'py> Keywords<'py> {
    pub fn required<T>(&self, name: &str, read: Read<'py, T>) -> PyResult<T> {
        read(name, &self.0.get_item(name)?)
    }

    pub fn optional<T>(&self, name: &str, read: Read<'py, T>) -> PyResult<Option<T>> {
        optional(name, self.get(name)?, read)
    }

    pub fn get(&self, name: &str) -> PyResult<Option<Any<'py>>> {
        Ok(Some(self.0.get_item(name)?).filter(|value| !value.is_none()))
    }
}

/// Warns the caller of the public function that calls the library.
pub fn warn<W: PyTypeInfo>(py: Python<'_>, message: impl ToString) -> PyResult<()> {
    PyErr::warn(py, &py.get_type::<W>(), &CString::new(message.to_string())?, 2)
}

/// A path as `open` takes one, unless it is a file's text, which no error may quote.
pub fn path(name: &str, value: &Any<'_>) -> PyResult<PathBuf> {
    let Ok(decoded) = value.py().import("os")?.call_method1("fsdecode", (value,)) else {
        let kind = value.get_type().name()?;
        return Err(WrongType::new_err(format!(
            "{name} is of type {kind}; give the name of a file"
        )));
    };
    match decoded.extract::<PathBuf>()? {
        text if is_file_text(&text) => Err(TextForPath::new_err(format!(
            "{name} is the text of a file, and not its name; to read such a text, use loads"
        ))),
        path => Ok(path),
    }
}

/// A field's order, and unless that is prime its Conway polynomial.
#[pyclass(frozen, get_all, name = "Field", module = "fapkc_keygen._native")]
pub struct FieldFacts {
    q: u32,
    p: u32,
    polynomial: Option<Vec<u8>>,
    polynomial_text: Option<String>,
}

#[pymethods]
impl FieldFacts {
    #[new]
    fn new(q: &Any<'_>) -> PyResult<Self> {
        let field = Field::new(order("q", q)?).or_raise()?;
        Ok(Self {
            q: field.order(),
            p: field.characteristic(),
            polynomial: field.polynomial(),
            polynomial_text: field.polynomial_text(),
        })
    }
}

#[pyfunction]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}
