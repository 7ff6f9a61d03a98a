//! Counts the steps of a long computation, which several threads may share, and reports them to the
//! [watcher](crate::watch).

use std::sync::atomic::{AtomicU64, Ordering};

use crate::watch::{self, Event};

pub(super) struct Progress {
    done: AtomicU64,
    /// The number of steps in all. It is `None` for work that reports no fraction, and only lets
    /// the watcher cancel it.
    total: Option<u64>,
}

impl Progress {
    pub(super) fn new(total: u64) -> Self {
        Self { done: AtomicU64::new(0), total: Some(total) }
    }

    pub(super) fn silent() -> Self {
        Self { done: AtomicU64::new(0), total: None }
    }

    pub(super) fn advance(&self, steps: u64) {
        let done = self.done.fetch_add(steps, Ordering::Relaxed) + steps;
        watch::tell(match self.total {
            Some(total) => Event::Done((done as f64 / total.max(1) as f64).min(1.0)),
            None => Event::Busy,
        });
    }
}
