//! The algebra's long loops take no callback, so they report to a watcher that belongs to the
//! thread. The command uses it to show progress, and Python to cancel work by unwinding.

use std::cell::OnceCell;

/// A shorter loop is over before anyone waits for it.
const LONG_LOOP: usize = 64;

type Watcher = Box<dyn Fn(f64)>;

thread_local! {
    static WATCHER: OnceCell<Watcher> = const { OnceCell::new() };
}

/// From now on, tells `watcher` the fraction done of each long loop on this thread.
pub fn watch_this_thread(watcher: impl Fn(f64) + 'static) {
    WATCHER.with(|cell| drop(cell.set(Box::new(watcher))));
}

/// Reports no progress, but gives the watcher its chance to cancel work of this many steps.
#[inline]
pub(crate) fn poll_for_cancellation(steps: usize) {
    step(0, steps);
}

#[inline]
pub(crate) fn step(done: usize, total: usize) {
    if total >= LONG_LOOP {
        slow_step(done, total);
    }
}

/// For a loop that may have few steps, and long ones.
#[inline(never)]
pub(crate) fn slow_step(done: usize, total: usize) {
    WATCHER.with(|cell| cell.get().map(|watcher| watcher(done as f64 / total.max(1) as f64)));
}
