//! Running, inverting, encrypting and decrypting. Data goes in short pieces, and Ctrl-C is checked
//! between them.

use std::time::{Duration, Instant};

use fapkc_keygen::{
    Result,
    pair::{Decryptor, Encryptor, Framing},
    plumbing::{self, attacker},
};
use pyo3::{
    exceptions::{PyUserWarning, PyValueError},
    prelude::*,
    types::PyBytes,
};

use crate::{
    convert::{Any, OrRaise, warn},
    job,
    lft::Lft,
    pair::{Pair, PublicKey},
    seeds,
};

type Engine = dyn fapkc_keygen::plumbing::Stream;

/// Python's loop hears Ctrl-C after about this long.
const TURN: Duration = Duration::from_millis(20);
/// A turn's output stays in the cache.
const MAX_PIECE: usize = 256 << 10;

#[pyclass(module = "fapkc_keygen._native")]
pub struct Stream {
    engine: Option<Box<Engine>>,
    /// For a stream of symbols: the field's order, and the entries in a symbol on each side. Else 0.
    #[pyo3(get)]
    q: u32,
    #[pyo3(get)]
    input_len: usize,
    #[pyo3(get)]
    output_len: usize,
    /// Whether it is finished, or has refused its input.
    #[pyo3(get)]
    has_ended: bool,
    /// How much to give [`push`](Self::push) in a turn. It starts small, since a symbol can take
    /// milliseconds.
    #[pyo3(get)]
    piece: usize,
}

impl Stream {
    fn of(engine: Result<Box<Engine>>) -> PyResult<Self> {
        let engine = engine.or_raise()?;
        let (q, input_len, output_len) = engine
            .symbols()
            .map_or((0, 0, 0), |shape| (shape.field.order(), shape.input_len, shape.output_len));
        Ok(Self { engine: Some(engine), q, input_len, output_len, has_ended: false, piece: 64 })
    }

    fn decoding(py: Python<'_>, decryptor: Result<Decryptor>) -> PyResult<Self> {
        let decryptor = decryptor.or_raise()?;
        for message in plumbing::decoding_warnings(&decryptor) {
            warn::<PyUserWarning>(py, message)?;
        }
        Self::of(Ok(Box::new(decryptor)))
    }
}

fn framing(symbols: bool) -> Framing {
    if symbols { Framing::Symbols } else { Framing::Bytes }
}

fn finished() -> PyErr {
    PyValueError::new_err("this stream is finished; start another")
}

#[pymethods]
impl Stream {
    #[staticmethod]
    #[pyo3(signature = (lft, *, state, symbols, backward))]
    fn transduce(
        py: Python<'_>,
        lft: &Lft,
        state: Option<Vec<u8>>,
        symbols: bool,
        backward: bool,
    ) -> PyResult<Self> {
        Self::of(lft.with(py, move |lft| {
            if backward {
                plumbing::decoder(framing(symbols), lft, state.as_deref())
            } else {
                plumbing::runner(framing(symbols), lft, state.as_deref())
            }
        })?)
    }

    #[staticmethod]
    #[pyo3(signature = (key, symbols, *, seed, seed_file))]
    fn encrypt(
        py: Python<'_>,
        key: &PublicKey,
        symbols: bool,
        seed: Option<Any<'_>>,
        seed_file: Option<Any<'_>>,
    ) -> PyResult<Self> {
        let (key, seed) = (key.0.clone(), seeds::seed(py, seed, seed_file)?);
        Self::of(job::long(py, move |_| {
            Ok(Box::new(Encryptor::new(&key, framing(symbols))?.with_seed(&seed)) as _)
        })?)
    }

    #[staticmethod]
    fn decrypt(py: Python<'_>, pair: &Pair, symbols: bool) -> PyResult<Self> {
        let pair = pair.0.clone();
        Self::decoding(py, job::long(py, move |_| Decryptor::new(&pair, framing(symbols)))?)
    }

    #[staticmethod]
    fn attack(py: Python<'_>, key: &PublicKey, symbols: bool, search: bool) -> PyResult<Self> {
        let key = key.0.clone();
        Self::decoding(py, job::long(py, move |_| attacker(&key, framing(symbols), search))?)
    }

    /// One turn.
    fn push<'py>(&mut self, py: Python<'py>, piece: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        let engine = self.engine.as_mut().ok_or_else(finished)?;
        let (output, time) = py.detach(|| {
            let began = Instant::now();
            let output = engine.push(piece);
            (output, began.elapsed())
        });
        self.has_ended |= output.is_err();
        if time < TURN {
            self.piece = self.piece.max(4 * piece.len()).min(MAX_PIECE);
        }
        Ok(PyBytes::new(py, &output.or_raise()?))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.has_ended = true;
        let engine = self.engine.take().ok_or_else(finished)?;
        py.detach(|| engine.finish()).or_raise()
    }

    #[getter]
    fn state(&self) -> Option<&[u8]> {
        self.engine.as_ref()?.state()
    }

    fn copy(&self) -> Self {
        Self { engine: self.engine.as_deref().map(Engine::duplicate), ..*self }
    }
}
