//! Shares work between threads, where there are any to be had.
//!
//! rayon's global pool is never used: it panics when no thread can start, and hangs in a forked
//! child. Each long call has a pool of its own, which ends with it.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    thread::{Builder, JoinHandle},
};

use rayon::{ThreadPoolBuilder, prelude::*};

const MAX_THREADS: usize = 1024;

/// Runs `work`, and has all of this library's counting, sampling and batch writing inside it use
/// this many threads. 0 means one a core, which is also the default outside such a call, and no
/// more than 1024 are started.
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
    run_in(ThreadPoolBuilder::new().num_threads(threads.min(MAX_THREADS)), work)
}

/// [`with_threads`] for the library's own work, which needs little stack.
pub(crate) fn share<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    run_in(ThreadPoolBuilder::new().stack_size(512 << 10), work)
}

fn run_in<R: Send>(pool: ThreadPoolBuilder, work: impl FnOnce() -> R + Send) -> R {
    if is_in_pool() {
        return work();
    }
    // The pool is dropped first, which tells its threads to end.
    let mut threads = Joined(Vec::new());
    let pool = pool
        .spawn_handler(|worker| {
            let builder = worker.stack_size().into_iter().fold(Builder::new(), Builder::stack_size);
            builder.spawn(|| worker.run()).map(|thread| threads.0.push(thread))
        })
        .build();
    match pool {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

/// Waits for threads to be gone, also on a panic. rayon's `build_scoped` waits only for their
/// work, so a `fork` just after it could still find them.
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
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
    match chunks {
        0 | 1 => vec![work(0)],
        _ => share(|| map(0..if is_in_pool() { rayon::current_num_threads() } else { 1 }, work)),
    }
}

/// The result for each item, in order. It is parallel only inside [`share`] or [`with_threads`].
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    result: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    match is_in_pool() {
        true => Vec::from_iter(items).into_par_iter().with_max_len(1).map(result).collect(),
        false => items.into_iter().map(result).collect(),
    }
}

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}
