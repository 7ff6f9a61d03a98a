//! Runs long work without the interpreter's lock, so that Ctrl-C can cancel it. The work has a thread
//! of its own, while the calling thread looks for Ctrl-C and then sets a flag. The job is the work's
//! watcher (the library's `watch.rs`), so each long loop calls back into it. It then sees the flag, and unwinds.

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

use fapkc_keygen::plumbing::watched;
use pyo3::{exceptions::PyRuntimeError, prelude::*};

/// How often Ctrl-C is looked for.
pub const PATIENCE: Duration = Duration::from_millis(50);
/// How long work that was given up gets to end. Only arithmetic on huge counts needs longer.
const GRACE: Duration = Duration::from_secs(1);

/// Tells work whether anyone still waits for it.
#[derive(Default)]
pub struct Job(AtomicBool);

impl Job {
    pub fn is_given_up(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Unwinds, silently, if the work was given up.
    pub fn check(&self) {
        if self.is_given_up() {
            resume_unwind(Box::new(()));
        }
    }
}

/// Runs `work` on a thread of its own, which is gone when this returns. At Ctrl-C the work ends at
/// its next check, or in the library's next long loop. With no thread to be had, it runs here.
pub fn long<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Job) -> T + Send + 'static,
) -> PyResult<T> {
    let (job, (sender, mut receiver)) = (Arc::new(Job::default()), mpsc::channel());
    let (own_job, work) = (job.clone(), Mutex::new(Some(work)));
    let run = Arc::new(move || {
        let work = work.lock().ok().and_then(|mut work| work.take());
        let _ = work.map(|work| sender.send(watched(&|_| own_job.check(), || work(&own_job))));
    });
    let on_thread = run.clone();
    let thread = thread::Builder::new().spawn(move || on_thread());
    if thread.is_err() {
        py.detach(|| run());
    }
    drop(run);
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    let outcome = loop {
        match wait(PATIENCE) {
            Ok(result) => break Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                break Err(PyRuntimeError::new_err("fapkc-keygen failed; please report this bug"));
            }
            Err(RecvTimeoutError::Timeout) => {
                let Err(interrupt) = py.check_signals() else { continue };
                job.0.store(true, Ordering::Relaxed);
                match wait(GRACE) {
                    Err(RecvTimeoutError::Timeout) => return Err(interrupt),
                    _ => break Err(interrupt),
                }
            }
        }
    };
    let _ = thread.map(|thread| py.detach(|| drop(thread.join())));
    outcome
}

/// As [`long`], unless the work is on so few matrix `entries` that a thread would cost more.
pub fn sized<T: Send + 'static>(
    py: Python<'_>,
    entries: usize,
    work: impl FnOnce(&Job) -> T + Send + 'static,
) -> PyResult<T> {
    if entries <= 1 << 15 { Ok(work(&Job::default())) } else { long(py, work) }
}
