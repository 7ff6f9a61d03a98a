//! Running, inverting, encrypting and decrypting, a short while at a time.

use std::time::{Duration, Instant};

use fapkc_keygen::{
    ByteDecoder, ByteRunner, Decoder, Result, Runner,
    pair::{Decryptor, Encryptor, Framing},
};
use pyo3::{exceptions::PyValueError, prelude::*, types::PyBytes};

use crate::{
    convert::OrRaise,
    job,
    lft::Lft,
    pair::{Pair, PublicKey},
};

/// Python's loop hears Ctrl-C after about this long.
const TURN: Duration = Duration::from_millis(20);
/// A turn's output stays in the cache.
const MAX_PIECE: usize = 256 << 10;

#[derive(Clone)]
enum Engine {
    Run(Runner),
    Invert(Decoder),
    RunBytes(ByteRunner),
    InvertBytes(Box<ByteDecoder>),
    Encrypt(Encryptor),
    Decrypt(Decryptor),
}

#[pyclass(module = "fapkc_keygen._native")]
pub struct Stream {
    engine: Option<Engine>,
    /// How much is taken in a turn. It starts small, since a symbol can take milliseconds.
    piece: usize,
}

impl Stream {
    fn of(engine: Result<Engine>) -> PyResult<Self> {
        Ok(Self { engine: Some(engine.or_raise()?), piece: 64 })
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
    fn transduce(
        py: Python<'_>,
        lft: &Lft,
        state: Option<Vec<u8>>,
        symbols: bool,
        backward: bool,
    ) -> PyResult<Self> {
        Self::of(lft.with(py, move |lft| match (symbols, backward, state.as_deref()) {
            (true, false, state) => Runner::new(lft, state).map(Engine::Run),
            (true, true, state) => Decoder::new(lft, state).map(Engine::Invert),
            (false, false, state) => ByteRunner::new(lft, state).map(Engine::RunBytes),
            (false, true, state) => {
                ByteDecoder::new(lft, state).map(Box::new).map(Engine::InvertBytes)
            }
        })?)
    }

    #[staticmethod]
    fn encrypt(py: Python<'_>, key: &PublicKey, symbols: bool) -> PyResult<Self> {
        let key = key.0.clone();
        Self::of(job::long(py, move |_| {
            Encryptor::new(&key, framing(symbols)).map(Engine::Encrypt)
        })?)
    }

    #[staticmethod]
    fn decrypt(py: Python<'_>, pair: &Pair, symbols: bool) -> PyResult<Self> {
        let pair = pair.0.clone();
        Self::of(job::long(py, move |_| {
            Decryptor::new(&pair, framing(symbols)).map(Engine::Decrypt)
        })?)
    }

    #[staticmethod]
    fn attack(py: Python<'_>, key: &PublicKey, symbols: bool) -> PyResult<Self> {
        let key = key.0.clone();
        Self::of(job::long(py, move |_| {
            Decryptor::attack(&key, framing(symbols)).map(Engine::Decrypt)
        })?)
    }

    /// Takes some of `data` from `start` on. Returns its output, and where to go on.
    fn push_some<'py>(
        &mut self,
        py: Python<'py>,
        data: &[u8],
        start: usize,
    ) -> PyResult<(Bound<'py, PyBytes>, usize)> {
        let rest = data.get(start..).unwrap_or_default();
        let (engine, piece) =
            (self.engine.as_mut().ok_or_else(finished)?, &rest[..self.piece.min(rest.len())]);
        let (output, time) = py.detach(|| {
            let began = Instant::now();
            let output = match engine {
                Engine::Run(engine) => engine.push(piece),
                Engine::Invert(engine) => engine.push(piece),
                Engine::RunBytes(engine) => engine.push(piece),
                Engine::InvertBytes(engine) => engine.push(piece),
                Engine::Encrypt(engine) => engine.push(piece),
                Engine::Decrypt(engine) => engine.push(piece),
            };
            (output, began.elapsed())
        });
        if time < TURN {
            self.piece = self.piece.max(4 * piece.len()).min(MAX_PIECE);
        }
        Ok((PyBytes::new(py, &output.or_raise()?), start + piece.len()))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let engine = self.engine.take().ok_or_else(finished)?;
        py.detach(|| match engine {
            Engine::Run(engine) => engine.finish().map(|()| vec![]),
            Engine::Invert(engine) => engine.finish().map(|()| vec![]),
            Engine::RunBytes(engine) => engine.finish(),
            Engine::InvertBytes(engine) => engine.finish(),
            Engine::Encrypt(engine) => engine.finish(),
            Engine::Decrypt(engine) => engine.finish(),
        })
        .or_raise()
    }

    fn state(&self) -> Option<&[u8]> {
        match self.engine.as_ref()? {
            Engine::Run(engine) => Some(engine.state()),
            Engine::Invert(engine) => Some(engine.state()),
            _ => None,
        }
    }

    fn copy(&self) -> Self {
        Self { engine: self.engine.clone(), piece: self.piece }
    }
}
