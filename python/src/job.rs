//! Long work, with the interpreter's lock released and an ear for Ctrl-C.

use std::{
    panic::resume_unwind,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use pyo3::{exceptions::PyRuntimeError, prelude::*};

const PATIENCE: Duration = Duration::from_millis(50);

/// Tells work whether anyone still waits for it.
#[derive(Default)]
pub struct Job(AtomicBool);

impl Job {
    /// Unwinds, silently, if the work was given up.
    pub fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(()));
        }
    }

    /// [`check`](Self::check), as the library's callback for progress.
    pub fn progress(&self) -> impl Fn(f64) + Sync {
        |_| self.check()
    }
}

/// Runs `work` on a thread of its own. At Ctrl-C this returns at once, and the work ends at its
/// next check. With no thread to be had, it runs here.
pub fn long<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Job) -> T + Send + 'static,
) -> PyResult<T> {
    let (job, (sender, mut receiver)) = (Arc::new(Job::default()), mpsc::channel());
    let (watched, work) = (job.clone(), Mutex::new(Some(work)));
    let run = Arc::new(move || {
        let work = work.lock().ok().and_then(|mut work| work.take());
        let _ = work.map(|work| sender.send(work(&watched)));
    });
    let on_thread = run.clone();
    if thread::Builder::new().spawn(move || on_thread()).is_err() {
        py.detach(|| run());
    }
    drop(run);
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| job.0.store(true, Ordering::Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("fapkc-keygen failed; please report this bug"));
            }
        }
    }
}

/// As [`long`], unless the work is on so few matrix `entries` that a thread would cost more.
pub fn sized<T: Send + 'static>(
    py: Python<'_>,
    entries: usize,
    work: impl FnOnce(&Job) -> T + Send + 'static,
) -> PyResult<T> {
    if entries <= 1 << 15 { Ok(work(&Job::default())) } else { long(py, work) }
}
