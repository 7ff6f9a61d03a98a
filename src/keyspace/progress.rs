//! Progress of a long computation, shared between threads.

use std::sync::atomic::{AtomicU64, Ordering};

/// Turns steps of a known total into the fraction that a caller's callback is told.
pub(super) struct Progress<'a> {
    report: &'a (dyn Fn(f64) + Sync),
    done: AtomicU64,
    total: u64,
}

impl<'a> Progress<'a> {
    pub(super) fn new(total: u64, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { report, done: AtomicU64::new(0), total }
    }

    pub(super) fn silent() -> Self {
        Self::new(0, &|_| ())
    }

    pub(super) fn advance(&self, steps: u64) {
        let done = self.done.fetch_add(steps, Ordering::Relaxed) + steps;
        (self.report)((done as f64 / self.total.max(1) as f64).min(1.0));
    }
}
