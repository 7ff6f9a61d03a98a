//! Seeds, from a text, a file or the system.

use fapkc_keygen::{Seed, format, plumbing};
use pyo3::{
    exceptions::PyValueError,
    prelude::*,
    types::{PyBytes, PyString},
};

use crate::{
    convert::{Any, OrRaise, SecurityWarning, WrongType, optional, path, warn},
    pipes::read_file,
};

pub fn seed_text(name: &str, text: &Any<'_>) -> PyResult<Vec<u8>> {
    match (text.cast::<PyString>(), text.cast::<PyBytes>()) {
        (Ok(text), _) => Ok(text.to_str()?.into()),
        (_, Ok(bytes)) => Ok(bytes.as_bytes().into()),
        _ => Err(WrongType::new_err(format!(
            "{name} must be a str or bytes; for a number, give str(number)"
        ))),
    }
}

pub fn seed(py: Python<'_>, text: Option<Any<'_>>, file: Option<Any<'_>>) -> PyResult<Seed> {
    match (optional("seed", text, seed_text)?, optional("seed_file", file, path)?) {
        (Some(_), Some(_)) => {
            Err(PyValueError::new_err("seed and seed_file cannot be used together; leave one out"))
        }
        (Some(text), _) => plumbing::given_seed(&text).or_raise(),
        (_, Some(path)) => {
            read_file(py, &path, |file, _| format::read_seed(file), |_| Some("a seed"))
        }
        _ => Seed::from_os().or_raise(),
    }
}

/// [`seed`], with a warning if it is too short for a secret.
pub fn secret_seed(py: Python<'_>, text: Option<Any<'_>>, file: Option<Any<'_>>) -> PyResult<Seed> {
    let seed = seed(py, text, file)?;
    if seed.is_short() {
        warn::<SecurityWarning>(
            py,
            "the seed is short, so the key is guessable; for a secret key leave it out, or use 32 random bytes",
        )?;
    }
    Ok(seed)
}
