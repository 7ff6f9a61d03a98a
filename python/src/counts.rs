//! Audits, the estimator and the recurrence.

use std::collections::HashSet;

use fapkc_keygen::{
    Count, KeySpace, Params, Shape,
    keyspace::{self, Detail, Estimate, SpaceAudit},
    limits::MAX_SWEEP_POINTS,
    with_threads,
};
use pyo3::{exceptions::PyValueError, prelude::*, types::PyDict};

use crate::{
    convert::{Any, OrRaise, integer, natural, order, seed, size},
    job,
    keys::{SIZE_OR_MEMORY, delays},
};

const MAX_THREADS: usize = 1024;

/// The keywords of a call, less those that are `None`.
struct Options<'py>(Bound<'py, PyDict>);

impl<'py> Options<'py> {
    fn get(&self, name: &str) -> PyResult<Option<Any<'py>>> {
        Ok(self.0.get_item(name)?.filter(|value| !value.is_none()))
    }

    fn number(&self, name: &str) -> PyResult<Option<u64>> {
        self.get(name)?.map(|value| natural(name, &value)).transpose()
    }

    /// One number or many, each once.
    fn numbers<T: Copy + Eq + std::hash::Hash>(
        &self,
        name: &str,
        read: fn(&str, &Any<'py>) -> PyResult<T>,
    ) -> PyResult<Option<Vec<T>>> {
        let Some(value) = self.get(name)? else { return Ok(None) };
        let Ok(items) = value.try_iter() else { return Ok(Some(vec![read(name, &value)?])) };
        let mut numbers = items
            .take(MAX_SWEEP_POINTS + 1)
            .map(|item| read(name, &item?))
            .collect::<PyResult<Vec<T>>>()?;
        if !(1..=MAX_SWEEP_POINTS).contains(&numbers.len()) {
            return Err(PyValueError::new_err(format!(
                "{name} must list from 1 to {MAX_SWEEP_POINTS} values"
            )));
        }
        let mut seen = HashSet::new();
        numbers.retain(|&number| seen.insert(number));
        Ok(Some(numbers))
    }

    fn spaces(&self) -> PyResult<Vec<KeySpace>> {
        let [l, m, n, h, k] = ["l", "m", "n", "h", "k"].map(|name| self.numbers(name, size));
        let (taus, delays) = (
            self.numbers("tau", natural)?.unwrap_or_default(),
            delays(self.get("min_delay")?, self.get("exponents")?)?,
        );
        let shapes = match (self.number("bits")?, n?, h?, k?) {
            (None, Some(ns), None, None) => ns.into_iter().map(Shape::Size).collect(),
            (None, None, Some(hs), Some(ks)) => Shape::memories(&hs, &ks).or_raise()?,
            (None, ..) => return Err(PyValueError::new_err(SIZE_OR_MEMORY)),
            (Some(_), None, None, ks) => Shape::to_search_from(ks.as_deref(), &taus, &delays),
            (Some(_), ..) => {
                return Err(PyValueError::new_err(
                    "bits finds n, or h for a given k; leave out n and h",
                ));
            }
        };
        let (Some(ls), Some(ms), Some(q)) = (l?, m?, self.get("q")?) else {
            return Err(PyValueError::new_err("l, m and q are all needed"));
        };
        KeySpace::grid(order(&q)?, &ls, &ms, &shapes, &taus, &delays).or_raise()
    }
}

fn thread_count(threads: Option<Any<'_>>) -> PyResult<usize> {
    match threads.map(|threads| size("threads", &threads)).transpose()? {
        None => Ok(0),
        Some(threads @ 1..=MAX_THREADS) => Ok(threads),
        Some(_) => Err(PyValueError::new_err(format!("threads must be from 1 to {MAX_THREADS}"))),
    }
}

/// A record for each key space. A single one has its distributions too.
#[pyfunction]
pub fn audit<'py>(
    py: Python<'py>,
    options: Bound<'py, PyDict>,
    is_single: bool,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let options = Options(options);
    let (mut spaces, threads) = (options.spaces()?, thread_count(options.get("threads")?)?);
    if is_single && spaces.len() != 1 {
        return Err(PyValueError::new_err("audit takes one key space; use sweep for several"));
    }
    let (bits, samples, seed) =
        (options.number("bits")?, options.number("samples")?, seed(options.get("seed")?.as_ref())?);
    let (audits, estimates) = job::long(py, move |job| {
        with_threads(threads, || -> fapkc_keygen::Result<_> {
            if let Some(bits) = bits {
                spaces = spaces
                    .iter()
                    .filter_map(|space| space.least_for_bits(bits, job.progress()))
                    .collect();
            }
            keyspace::check_record_digits(&spaces)?;
            let audits = keyspace::audit_spaces(
                &spaces,
                if is_single { Detail::Full } else { Detail::Totals },
                job.progress(),
            )?;
            let sizes: Vec<Params> = spaces.iter().filter_map(KeySpace::params).collect();
            match samples.unwrap_or_else(|| keyspace::default_samples(&sizes)) {
                0 => Ok((audits, vec![])),
                samples => {
                    Ok((audits, keyspace::estimate_each(&sizes, samples, &seed, job.progress())?))
                }
            }
        })
    })?
    .or_raise()?;
    if audits.is_empty() {
        return Err(PyValueError::new_err(
            "no n or h within the limits gives so many bits; raise m or q, and keep l at most m",
        ));
    }
    audits
        .iter()
        .enumerate()
        .map(|(index, audit)| record(py, audit, estimates.get(index)))
        .collect()
}

fn record<'py>(
    py: Python<'py>,
    audit: &SpaceAudit,
    estimate: Option<&Estimate>,
) -> PyResult<Bound<'py, PyDict>> {
    py.check_signals()?;
    let (record, space, of_size) = (PyDict::new(py), &audit.space, audit.of_size.as_ref());
    let memory = space.shape().memory();
    for (name, number) in [
        ("q", Some(space.q() as usize)),
        ("l", Some(space.l())),
        ("m", Some(space.m())),
        ("n", space.shape().size()),
        ("h", memory.map(|memory| memory.h)),
        ("k", memory.map(|memory| memory.k)),
    ] {
        record.set_item(name, number)?;
    }
    record.set_item("tau", space.tau())?;
    record.set_item("min_delay", space.min_delay())?;
    record.set_item("exponents", space.exponents())?;
    for (name, count) in [
        ("transducers", py.detach(|| of_size.map(keyspace::Audit::transducers)).as_ref()),
        ("canonical", of_size.map(|audit| &audit.canonical)),
        ("memory_forms", audit.memory_forms.as_ref()),
        ("keys", Some(&audit.keys)),
        ("reachable_keys", audit.reachable_keys.as_ref()),
        ("classes", of_size.map(|audit| &audit.classes)),
        ("injective_classes", of_size.map(|audit| &audit.injective_classes)),
    ] {
        record.set_item(name, count.map(|count| integer(py, count)).transpose()?)?;
    }
    record.set_item("key_bits", audit.key_bits())?;
    record.set_item("injective_percent", of_size.map(keyspace::Audit::injective_percent))?;
    for (name, counts) in
        [("keys_by_delay", audit.every_delay()), ("keys_by_total_delay", audit.every_total_delay())]
    {
        let integers = |counts: Vec<&Count>| {
            counts.into_iter().map(|count| integer(py, count)).collect::<PyResult<Vec<_>>>()
        };
        record.set_item(name, counts.map(integers).transpose()?)?;
    }
    record.set_item(
        "estimate",
        estimate.map(|estimate| estimate_fields(py, estimate)).transpose()?,
    )?;
    Ok(record)
}

type EstimateFields<'py> = (u64, Any<'py>, f64, f64, f64);

fn estimate_fields<'py>(py: Python<'py>, estimate: &Estimate) -> PyResult<EstimateFields<'py>> {
    Ok((
        estimate.samples,
        integer(py, &estimate.injective_classes)?,
        estimate.percent,
        estimate.percent_low,
        estimate.percent_high,
    ))
}

fn params([q, l, m, n, tau]: [Any<'_>; 5]) -> PyResult<Params> {
    Params::new(size("l", &l)?, size("m", &m)?, size("n", &n)?, natural("tau", &tau)?)
        .or_raise()?
        .with_q(order(&q)?)
        .or_raise()
}

#[pyfunction]
pub fn estimate<'py>(
    py: Python<'py>,
    numbers: [Any<'py>; 5],
    samples: Any<'py>,
    seed: Option<Any<'py>>,
    threads: Option<Any<'py>>,
) -> PyResult<EstimateFields<'py>> {
    let (params, samples, threads) =
        (params(numbers)?, natural("samples", &samples)?, thread_count(threads)?);
    let seed = crate::convert::seed(seed.as_ref())?;
    let sample = job::long(py, move |job| {
        with_threads(threads, || keyspace::Sample::draw(&params, samples, &seed, job.progress()))
    })?;
    estimate_fields(py, &sample.or_raise()?.estimate(params.tau()))
}

#[pyfunction]
pub fn recurrence<'py>(py: Python<'py>, numbers: [Any<'py>; 5]) -> PyResult<Any<'py>> {
    let params = params(numbers)?;
    integer(
        py,
        &job::long(py, move |job| {
            keyspace::count_canonical_by_recurrence_with_progress(&params, job.progress())
        })?,
    )
}
