//! Audits and the recurrence.

use fapkc_keygen::{
    KeySpace,
    keyspace::Detail,
    limits::MAX_SWEEP_POINTS,
    plumbing::{AuditRequest, Cell, estimate_record, field_orders},
    with_threads,
};
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyValueError,
    prelude::*,
    types::{PyDict, PyRange},
};

use crate::{
    convert::{
        Any, AuditWarning, Keywords, OrRaise, Order, Read, advice, integer, items, natural, order,
        size, warn,
    },
    job,
    keys::delays,
    seeds::seed_text,
};

const MAX_THREADS: usize = 1024;

/// One number or many. The library refuses too many.
fn numbers<'py, T>(name: &str, value: &Any<'py>, read: Read<'py, T>) -> PyResult<Vec<T>> {
    let Some(items) = items(value, Order::Any) else { return Ok(vec![read(name, value)?]) };
    items.take(MAX_SWEEP_POINTS + 1).map(|item| read(name, &item?)).collect()
}

fn sizes(name: &str, value: &Any<'_>) -> PyResult<Vec<usize>> {
    numbers(name, value, size)
}

/// As [`numbers`], but a `range` stands for the prime powers in it.
fn orders(name: &str, value: &Any<'_>) -> PyResult<Vec<u32>> {
    let orders = numbers(name, value, order)?;
    if value.is_instance_of::<PyRange>() { field_orders(orders).or_raise() } else { Ok(orders) }
}

fn thread_count(given: &Keywords<'_>) -> PyResult<usize> {
    match given.optional("threads", size)? {
        None => Ok(0),
        Some(threads @ 1..=MAX_THREADS) => Ok(threads),
        Some(_) => Err(PyValueError::new_err(format!("threads must be from 1 to {MAX_THREADS}"))),
    }
}

/// A row for each key space, or with `single` the whole record of the only one.
#[pyfunction]
pub fn audit<'py>(py: Python<'py>, given: Keywords<'py>, single: bool) -> PyResult<Vec<Any<'py>>> {
    let request = AuditRequest {
        q: given.required("q", orders)?,
        l: given.required("l", sizes)?,
        m: given.required("m", sizes)?,
        n: given.optional("n", sizes)?,
        h: given.optional("h", sizes)?,
        k: given.optional("k", sizes)?,
        tau: given.optional("tau", |name, taus| numbers(name, taus, natural))?,
        delay: given.optional("delay", |name, delays| numbers(name, delays, natural))?,
        delays: delays(&given)?,
        bits: given.optional("bits", natural)?,
        bounds: given.required("bounds", |_, flag| flag.is_truthy())?,
        samples: given.optional("samples", natural)?,
        seed: given.optional("seed", seed_text)?,
        detail: single.then_some(Detail::Full),
        makes_records: true,
    };
    if single && request.spaces().or_raise()?.0.len() != 1 {
        return Err(PyValueError::new_err("audit takes one key space; use sweep for several"));
    }
    let threads = thread_count(&given)?;
    let (results, notes) =
        job::long(py, move |_| with_threads(threads, || request.run()))?.or_raise()?;
    notes.iter().try_for_each(|note| warn::<AuditWarning>(py, note.worded(advice)))?;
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

fn sized_space(given: &Keywords<'_>, tau: u64) -> PyResult<KeySpace> {
    let [l, m, n] = ["l", "m", "n"].map(|name| given.required(name, size));
    let space = KeySpace::of_size(l?, m?, n?, tau).or_raise()?;
    space.with_q(given.required("q", order)?).or_raise()
}

#[pyfunction]
pub fn estimate<'py>(py: Python<'py>, given: Keywords<'py>) -> PyResult<Any<'py>> {
    let space = sized_space(&given, given.required("tau", natural)?)?;
    let (samples, text) = (given.required("samples", natural)?, given.optional("seed", seed_text)?);
    let (seed, drawn) = AuditRequest::seed_of(text.as_deref()).or_raise()?;
    let threads = thread_count(&given)?;
    let estimate =
        job::long(py, move |_| with_threads(threads, || space.estimate(samples, &seed)))?;
    dictionary(py, estimate_record(Some(&estimate.or_raise()?), drawn.as_deref()))
}

#[pyfunction]
pub fn recurrence<'py>(py: Python<'py>, given: Keywords<'py>) -> PyResult<Any<'py>> {
    let space = sized_space(&given, 0)?;
    let count = job::long(py, move |_| space.count_canonical_by_recurrence())?;
    integer(py, &count.or_raise()?)
}
