//! Audits and the recurrence.
#![allow(clippy::too_many_arguments, reason = "they are Python's keywords")]

use fapkc_keygen::{
    KeySpace,
    keyspace::{self, Detail},
    limits::MAX_SWEEP_POINTS,
    plumbing::{AuditRequest, Cell, estimate_record},
    with_threads,
};
use pyo3::{IntoPyObjectExt, exceptions::PyValueError, prelude::*, types::PyDict};

use crate::{
    convert::{
        Any, AuditWarning, OrRaise, Order, integer, items, natural, optional, order, size, warn,
    },
    job,
    keys::delays,
    seeds::seed_text,
};

const MAX_THREADS: usize = 1024;

/// One number or many. The library refuses too many.
fn numbers<'py, T>(
    name: &str,
    value: &Any<'py>,
    read: fn(&str, &Any<'py>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let Some(items) = items(value, Order::Any) else { return Ok(vec![read(name, value)?]) };
    items.take(MAX_SWEEP_POINTS + 1).map(|item| read(name, &item?)).collect()
}

fn sizes(name: &str, value: &Any<'_>) -> PyResult<Vec<usize>> {
    numbers(name, value, size)
}

fn thread_count(threads: Option<Any<'_>>) -> PyResult<usize> {
    match optional("threads", threads, size)? {
        None => Ok(0),
        Some(threads @ 1..=MAX_THREADS) => Ok(threads),
        Some(_) => Err(PyValueError::new_err(format!("threads must be from 1 to {MAX_THREADS}"))),
    }
}

/// A row for each key space, or with `single` the whole record of the only one.
#[pyfunction]
#[pyo3(signature = (*, single, q, l, m, n, h, k, tau, min_delay, exponents, bits, samples, seed, threads))]
pub fn audit<'py>(
    py: Python<'py>,
    single: bool,
    q: Any<'py>,
    l: Any<'py>,
    m: Any<'py>,
    n: Option<Any<'py>>,
    h: Option<Any<'py>>,
    k: Option<Any<'py>>,
    tau: Option<Any<'py>>,
    min_delay: Option<Any<'py>>,
    exponents: Option<Any<'py>>,
    bits: Option<Any<'py>>,
    samples: Option<Any<'py>>,
    seed: Option<Any<'py>>,
    threads: Option<Any<'py>>,
) -> PyResult<Vec<Any<'py>>> {
    let request = AuditRequest {
        q: order(&q)?,
        l: sizes("l", &l)?,
        m: sizes("m", &m)?,
        n: optional("n", n, sizes)?,
        h: optional("h", h, sizes)?,
        k: optional("k", k, sizes)?,
        tau: optional("tau", tau, |name, taus| numbers(name, taus, natural))?,
        delays: delays(min_delay, exponents)?,
        bits: optional("bits", bits, natural)?,
        samples: optional("samples", samples, natural)?,
        seed: optional("seed", seed, seed_text)?,
        detail: if single { Detail::Full } else { Detail::Totals },
        makes_records: true,
    };
    if single && request.spaces().or_raise()?.0.len() != 1 {
        return Err(PyValueError::new_err("audit takes one key space; use sweep for several"));
    }
    let threads = thread_count(threads)?;
    let (results, notes) =
        job::long(py, move |job| with_threads(threads, || request.run(&|_, _| job.check())))?
            .or_raise()?;
    notes.iter().try_for_each(|note| warn::<AuditWarning>(py, note))?;
    let records = results.iter().map(|result| match single {
        true => dictionary(py, py.detach(|| result.record())),
        false => dictionary(py, py.detach(|| result.row())),
    });
    records.collect()
}

fn dictionary<'py>(py: Python<'py>, cells: Vec<(impl AsRef<str>, Cell<'_>)>) -> PyResult<Any<'py>> {
    py.check_signals()?;
    let record = PyDict::new(py);
    for (name, cell) in cells {
        let value = match cell {
            Cell::Integer(number) => number.into_bound_py_any(py),
            Cell::Integers(numbers) => numbers.into_bound_py_any(py),
            Cell::Text(text) => text.into_bound_py_any(py),
            Cell::Float(number) => number.into_bound_py_any(py),
            Cell::Count(Some(count)) => integer(py, &count),
            Cell::Estimated(Some(count)) => integer(py, count),
            Cell::Counts(Some(counts)) => {
                let integers = counts.into_iter().map(|count| integer(py, count));
                integers.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
            }
            Cell::Group(true, cells) => dictionary(py, cells),
            _ => py.None().into_bound_py_any(py),
        };
        record.set_item(name.as_ref(), value?)?;
    }
    Ok(record.into_any())
}

fn params(q: Any<'_>, l: Any<'_>, m: Any<'_>, n: Any<'_>) -> PyResult<fapkc_keygen::Params> {
    let space = KeySpace::of_size(size("l", &l)?, size("m", &m)?, size("n", &n)?, 0).or_raise()?;
    Ok(space.with_q(order(&q)?).or_raise()?.params().expect("it has a size"))
}

#[pyfunction]
#[pyo3(signature = (*, q, l, m, n, tau, samples, seed, threads))]
pub fn estimate<'py>(
    py: Python<'py>,
    q: Any<'py>,
    l: Any<'py>,
    m: Any<'py>,
    n: Any<'py>,
    tau: Any<'py>,
    samples: Any<'py>,
    seed: Option<Any<'py>>,
    threads: Option<Any<'py>>,
) -> PyResult<Any<'py>> {
    let (params, tau, samples) =
        (params(q, l, m, n)?, natural("tau", &tau)?, natural("samples", &samples)?);
    let ((seed, drawn), threads) = (
        AuditRequest::seed_of(optional("seed", seed, seed_text)?.as_deref()).or_raise()?,
        thread_count(threads)?,
    );
    let sample = job::long(py, move |job| {
        with_threads(threads, || keyspace::Sample::draw(&params, samples, &seed, job.progress()))
    })?;
    dictionary(py, estimate_record(Some(&sample.or_raise()?.estimate(tau)), drawn.as_deref()))
}

#[pyfunction]
#[pyo3(signature = (*, q, l, m, n))]
pub fn recurrence<'py>(
    py: Python<'py>,
    q: Any<'py>,
    l: Any<'py>,
    m: Any<'py>,
    n: Any<'py>,
) -> PyResult<Any<'py>> {
    let params = params(q, l, m, n)?;
    let count = job::long(py, move |job| {
        keyspace::count_canonical_by_recurrence_with_progress(&params, job.progress())
    })?;
    integer(py, &count)
}
