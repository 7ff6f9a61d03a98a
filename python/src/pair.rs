//! Key pairs and public keys.

use std::sync::{Arc, OnceLock};

use fapkc_keygen::{
    Field,
    format::{Content, Document},
    limits::MAX_FACTORS,
    pair::{self as library, Factor, Half, Injectivity, NonlinearHalf},
    plumbing::{
        FunctionValues, PieceFiles, count_nonlinear_halves, doubt_about_half, doubt_about_piece,
        piece_of, slow_pieces,
    },
};
use pyo3::{
    exceptions::{PyUserWarning, PyValueError},
    prelude::*,
    types::PyTuple,
};

use crate::{
    convert::{
        Any, Dimensions, OrRaise, Order, Packed, WrongType, advice, integer, items, optional,
        order, size, warn,
    },
    job,
    lft::{Lft, MemoryForm},
    seeds::secret_seed,
};

#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(PartialEq, Hash)]
pub struct Pair(pub Arc<library::Pair>, PublicKey);

/// It keeps its verdict, since that may take seconds, and four properties show it.
#[pyclass(frozen, eq, hash, module = "fapkc_keygen._native")]
#[derive(Clone)]
pub struct PublicKey(pub Arc<library::PublicKey>, Arc<OnceLock<Injectivity>>);

#[derive(FromPyObject)]
enum Linear<'py> {
    Lft(PyRef<'py, Lft>),
    MemoryForm(PyRef<'py, MemoryForm>),
}

/// A collision's past and its two inputs.
type Collision = [Vec<Vec<u32>>; 3];

impl From<library::Pair> for Pair {
    /// Nearly every property needs the public key, so it is copied once.
    fn from(pair: library::Pair) -> Self {
        let public = pair.public_key().clone().into();
        Self(Arc::new(pair), public)
    }
}

impl From<library::PublicKey> for PublicKey {
    fn from(key: library::PublicKey) -> Self {
        Self(Arc::new(key), Arc::default())
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl std::hash::Hash for PublicKey {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl PublicKey {
    fn verdict(&self, py: Python<'_>) -> PyResult<&Injectivity> {
        if let Some(verdict) = self.1.get() {
            return Ok(verdict);
        }
        let key = self.0.clone();
        let verdict = job::long(py, move |_| key.injectivity())?;
        Ok(self.1.get_or_init(|| verdict))
    }
}

#[pymethods]
impl Pair {
    #[new]
    #[pyo3(signature = (key, *, half, inner, memory, delay, seed, seed_file))]
    fn new(
        key: &Lft,
        half: Option<&PublicKey>,
        inner: Vec<PyRef<'_, PublicKey>>,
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
        let delay = size("delay", &delay)?;
        if half.is_some() && (memory, delay) != (None, 0) {
            return Err(PyValueError::new_err(
                "a half has its own memory and delay; leave those out",
            ));
        }
        let params = library::NonlinearParams::new(memory, delay).or_raise()?;
        let (half, seed) = (half.map(|half| half.0.clone()), secret_seed(py, seed, seed_file)?);
        let inner = Vec::from_iter(inner.iter().map(|piece| (*piece.0).clone()));
        let pair = job::long(py, move |_| {
            let half = match half {
                Some(half) => Half::Given(NonlinearHalf::try_from(&*half)?),
                None => Half::Drawn(params),
            };
            library::Pair::with_pieces(key, half, &inner, &seed)
        })?
        .or_raise()?;
        for note in slow_pieces(&pair, &PieceFiles::default()) {
            warn::<PyUserWarning>(py, note.worded(advice))?;
        }
        Ok(pair.into())
    }

    #[getter]
    fn inner(&self) -> Vec<PublicKey> {
        self.0.inner().into_iter().map(PublicKey::from).collect()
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
        self.1.clone()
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
        let (rows, cols) = (self.0.linear().lft().l(), self.0.public_key().l());
        Packed::of_list(self.0.nonlinear().input_coefficients(), rows, cols)
    }

    #[getter]
    fn products(&self) -> Packed {
        let (half, rows) = (self.0.nonlinear(), self.0.linear().lft().l());
        Packed::of_list(half.product_coefficients(), rows, half.terms().len())
    }

    fn count_nonlinear_halves<'py>(&self, py: Python<'py>) -> PyResult<Option<Any<'py>>> {
        let pair = self.0.clone();
        let count = job::long(py, move |_| count_nonlinear_halves(&pair))?;
        count.map(|count| integer(py, &count)).transpose()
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
        Ok(key.or_raise()?.into())
    }

    /// `f` takes a tuple for each symbol, and returns bytes.
    #[staticmethod]
    #[pyo3(signature = (f, *, l, memory, q))]
    fn from_function(f: Any<'_>, l: Any<'_>, memory: Any<'_>, q: Any<'_>) -> PyResult<Self> {
        let (py, field) = (f.py(), Field::new(order("q", &q)?).or_raise()?);
        let call = |window: &[&[u8]]| {
            let symbols = window.iter().map(|symbol| PyTuple::new(py, *symbol));
            f.call1(PyTuple::new(py, symbols.collect::<PyResult<Vec<_>>>()?)?)?.extract::<Vec<u8>>()
        };
        // The library stops at an empty value, and then the exception is raised in place of its error.
        let mut raised = None;
        let values =
            FunctionValues::of(field, size("l", &l)?, size("memory", &memory)?, |window| {
                call(window).unwrap_or_else(|error| {
                    raised = Some(error);
                    Vec::new()
                })
            });
        if let Some(error) = raised {
            return Err(error);
        }
        let values = values.or_raise()?;
        Ok(job::long(py, move |_| values.interpolate())?.or_raise()?.into())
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

    fn injective(&self, py: Python<'_>) -> PyResult<Option<bool>> {
        Ok(self.verdict(py)?.injective)
    }

    fn least_delay(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        Ok(self.verdict(py)?.least_delay)
    }

    fn search_delay(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        Ok(self.verdict(py)?.search_delay)
    }

    fn collision(&self, py: Python<'_>) -> PyResult<Option<Collision>> {
        // A vector of `u8` would become bytes.
        let listed = |row: Vec<u8>| row.into_iter().map(u32::from).collect();
        Ok(self.verdict(py)?.collision.as_ref().map(|it| {
            [&it.past, &it.first, &it.second]
                .map(|symbols| symbols.to_rows().into_iter().map(listed).collect())
        }))
    }

    fn then(&self, py: Python<'_>, key: &Lft) -> PyResult<Self> {
        let (half, key) = (self.0.clone(), key.0.clone());
        let public = job::long(py, move |_| half.then(&key.to_key(None)?))?.or_raise()?;
        if let Some(doubt) = doubt_about_half(&self.0, self.verdict(py)?) {
            warn::<PyUserWarning>(py, doubt)?;
        }
        Ok(public.into())
    }

    fn compose(&self, py: Python<'_>, next: &Self) -> PyResult<Self> {
        let (first, second) = (self.0.clone(), next.0.clone());
        let composed =
            job::long(py, move |_| library::PublicKey::compose(&first, &second))?.or_raise()?;
        for (noun, piece) in [("first piece", self), ("second piece", next)] {
            if let Some(doubt) = doubt_about_piece(noun, &piece.0, piece.verdict(py)?) {
                warn::<PyUserWarning>(py, doubt)?;
            }
        }
        Ok(composed.into())
    }

    /// A linear transducer, as a piece of a composition.
    #[staticmethod]
    fn of_linear(py: Python<'_>, linear: Linear<'_>) -> PyResult<Self> {
        let document = match linear {
            Linear::Lft(lft) => (*lft.0).clone(),
            Linear::MemoryForm(form) => Document::MemoryForm(form.0.clone()),
        };
        Ok(job::long(py, move |_| piece_of(Content::Document(document)))?.or_raise()?.into())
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
