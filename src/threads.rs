//! Shares work between threads, where there are any to be had.
//!
//! rayon's global pool is never used: it panics when no thread can start, and hangs in a forked
//! child. Each long call has a pool of its own, which ends with it.

use rayon::prelude::*;

/// Runs `work`, and has all of this library's counting, sampling and batch writing inside it use
/// this many threads. 0 means one a core, which is also the default outside such a call.
///
/// No result depends on the number. If the threads cannot start, the calling thread does the
/// work. Inside another such call, or inside a rayon pool of the caller's, those threads are used.
///
/// ```
/// use fapkc_keygen::{Params, keyspace::Audit, with_threads};
///
/// let params = Params::new(8, 8, 16, 10)?;
/// assert_eq!(with_threads(1, || Audit::of(&params)), Audit::of(&params));
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
pub fn with_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    if is_in_pool() {
        return work();
    }
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

/// The threads that [`map`] uses here.
pub(crate) fn count() -> usize {
    if is_in_pool() { rayon::current_num_threads() } else { 1 }
}

/// The result for each item, in order. It is parallel only inside [`with_threads`].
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
