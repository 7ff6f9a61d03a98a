//! Shares work between threads, where there are any to be had.
//!
//! rayon's global pool is never used: it panics when no thread can start, and hangs in a forked
//! child. Each long call has a pool of its own, which ends with it.

use std::{
    sync::{
        Condvar, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    thread::{self, Builder, JoinHandle},
};

use rayon::{ThreadPoolBuilder, prelude::*};

use crate::watch::{self, Watcher};

const MAX_THREADS: usize = 1024;

/// Runs `work`, and has all of this library's counting, sampling and batch writing inside it use
/// this many threads. 0 means the default, which is `RAYON_NUM_THREADS` if that is set and otherwise
/// one for each core. No more than 1024 are ever started.
///
/// No result depends on the number. If the threads cannot start, the calling thread does the
/// work. Inside another such call, or inside a rayon pool of the caller's, those threads are used.
///
/// ```
/// use fapkc_keygen::{KeySpace, with_threads};
///
/// let space = KeySpace::of_size(8, 8, 16, 10)?;
/// assert_eq!(with_threads(1, || space.audit())?, space.audit()?);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
pub fn with_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    run_in(ThreadPoolBuilder::new(), threads, work)
}

/// [`with_threads`] for the library's own work, which needs little stack.
pub(crate) fn share<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    run_in(ThreadPoolBuilder::new().stack_size(512 << 10), 0, work)
}

fn run_in<R: Send>(pool: ThreadPoolBuilder, count: usize, work: impl FnOnce() -> R + Send) -> R {
    if is_in_pool() {
        return work();
    }
    // The pool is dropped first, which tells its threads to end.
    let mut threads = Joined(Vec::new());
    let pool = pool
        .num_threads(thread_count(count, std::env::var("RAYON_NUM_THREADS").ok()))
        .spawn_handler(|worker| {
            let mut builder = Builder::new();
            if let Some(size) = worker.stack_size() {
                builder = builder.stack_size(size);
            }
            threads.0.push(builder.spawn(|| worker.run())?);
            Ok(())
        })
        .build();
    match pool {
        Ok(pool) => watch::with_watcher(|watcher| pool.install(|| watched_by(watcher, work))),
        Err(_) => work(),
    }
}

/// rayon is never given 0, for which it would take the environment's number without our limit.
fn thread_count(asked: usize, from_environment: Option<String>) -> usize {
    let set = from_environment.and_then(|text| text.parse().ok()).unwrap_or(0);
    let count = if asked > 0 {
        asked
    } else if set > 0 {
        set
    } else {
        thread::available_parallelism().map_or(1, usize::from)
    };
    count.min(MAX_THREADS)
}

/// Waits for threads to be gone, also on a panic. rayon's `build_scoped` waits only for their
/// work, so a `fork` just after it could still find them.
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // rayon has already passed any panic on to the caller.
            let _ = thread.join();
        }
    }
}

/// Runs `worker` on each thread, and returns their results. The workers take the numbers below
/// `chunks` between them, in order.
pub(crate) fn share_chunks<R: Send>(
    chunks: u64,
    worker: impl Fn(&mut dyn Iterator<Item = u64>) -> R + Send + Sync,
) -> Vec<R> {
    let claimed = AtomicU64::new(0);
    let work = |_| {
        let claims = std::iter::repeat_with(|| claimed.fetch_add(1, Ordering::Relaxed));
        worker(&mut claims.take_while(|&chunk| chunk < chunks))
    };
    if chunks <= 1 {
        return vec![work(0)];
    }
    share(|| {
        let workers = if is_in_pool() { rayon::current_num_threads() } else { 1 };
        map(0..workers, work)
    })
}

/// Lets the workers of [`share_chunks`] use one value in the order of their chunks.
pub(crate) struct Turns<T> {
    /// The value, and the chunk whose turn it is. That is `None` once a worker has given up.
    state: Mutex<(T, Option<u64>)>,
    changed: Condvar,
}

/// A chunk's place in the queue. Dropping it unused, at an error or in a panic, ends all turns, so
/// that the later chunks do not wait for ever.
pub(crate) struct Ticket<'a, T> {
    turns: &'a Turns<T>,
    chunk: u64,
    is_used: bool,
}

impl<T> Turns<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { state: Mutex::new((value, Some(0))), changed: Condvar::new() }
    }

    pub(crate) fn ticket(&self, chunk: u64) -> Ticket<'_, T> {
        Ticket { turns: self, chunk, is_used: false }
    }

    pub(crate) fn into_inner(self) -> T {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner).0
    }
}

impl<T> Ticket<'_, T> {
    /// Waits for the chunk's turn, and runs `work`. It is false if the turns have ended.
    pub(crate) fn take_turn<E>(
        mut self,
        work: impl FnOnce(&mut T) -> Result<(), E>,
    ) -> Result<bool, E> {
        let state = self.turns.state.lock().unwrap_or_else(PoisonError::into_inner);
        let is_early =
            |(_, next): &mut (T, Option<u64>)| next.is_some_and(|next| next != self.chunk);
        let waited = self.turns.changed.wait_while(state, is_early);
        let (value, Some(next)) = &mut *waited.unwrap_or_else(PoisonError::into_inner) else {
            return Ok(false);
        };
        work(value)?;
        *next = self.chunk + 1;
        self.is_used = true;
        Ok(true)
    }
}

impl<T> Drop for Ticket<'_, T> {
    fn drop(&mut self) {
        if !self.is_used {
            self.turns.state.lock().unwrap_or_else(PoisonError::into_inner).1 = None;
        }
        self.turns.changed.notify_all();
    }
}

/// The result for each item, in order. It is parallel only inside [`share`] or [`with_threads`].
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    result: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if is_in_pool() {
        let items = Vec::from_iter(items).into_par_iter().with_max_len(1);
        watch::with_watcher(|watcher| {
            items.map(|item| watched_by(watcher, || result(item))).collect()
        })
    } else {
        items.into_iter().map(result).collect()
    }
}

/// Runs `work` on a thread of a pool, for the watcher of the thread that handed it out.
fn watched_by<R>(watcher: Option<Watcher<'_>>, work: impl FnOnce() -> R) -> R {
    match watcher {
        Some(watcher) => watch::watched(watcher, work),
        None => work(),
    }
}

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

#[cfg(test)]
mod tests {
    use std::{sync::mpsc, time::Duration};

    use super::*;

    #[test]
    fn the_environment_cannot_pass_the_limit_on_threads() {
        let counts = [(0, "5000"), (0, "3"), (2, "3"), (5000, "")];
        assert_eq!(
            counts.map(|(asked, set)| thread_count(asked, Some(set.into()))),
            [1024, 3, 2, 1024]
        );
        assert_eq!(thread_count(0, Some("0".into())), thread_count(0, None));
    }

    #[test]
    fn a_panic_before_a_turn_leaves_no_worker_waiting() {
        let (sender, ended) = mpsc::channel::<()>();
        let batch = thread::spawn(move || {
            let (turns, _sender) = (Turns::new(()), sender);
            let work = |chunks: &mut dyn Iterator<Item = u64>| {
                for chunk in chunks {
                    let ticket = turns.ticket(chunk);
                    assert_ne!(chunk, 5, "this chunk fails on purpose");
                    ticket.take_turn(|()| Ok::<(), ()>(())).unwrap();
                }
            };
            with_threads(3, || share_chunks(100, work))
        });
        let outcome = ended.recv_timeout(Duration::from_secs(300));
        assert_eq!(outcome, Err(mpsc::RecvTimeoutError::Disconnected));
        assert!(batch.join().is_err());
    }
}
