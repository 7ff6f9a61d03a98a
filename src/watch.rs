//! The one way in which long work reports its progress, and can be cancelled.
//!
//! A caller runs the work inside [`watched`], and its *watcher* then hears each [`Event`] of that work.
//! The watcher belongs to the thread, so no function has to pass it on, and `threads.rs` hands it to the
//! threads that share the work. The command's watcher draws a line of progress. Python's cancels the
//! work by unwinding. A public function that takes a callback makes a watcher of it with [`calling`].

use std::{cell::OnceCell, ops::Range};

use scoped_tls_hkt::scoped_thread_local;

/// A loop with fewer steps than this is over before anyone waits for it.
const LONG_LOOP: usize = 64;

/// What long work says about itself.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A part of the work with this name begins.
    Stage(&'static str),
    /// This fraction of the work, or of its present stage, is done.
    Done(f64),
    /// The work goes on, but cannot say how far it is.
    Busy,
}

pub(crate) type Watcher<'a> = &'a (dyn Fn(Event) + Sync);

scoped_thread_local!(static WATCHER: for<'a> &'a (dyn Fn(Event) + Sync));

thread_local! {
    /// The listener of [`watch_this_thread`]. It is told of progress only while this thread has no
    /// watcher.
    static LISTENER: OnceCell<Box<dyn Fn(f64)>> = const { OnceCell::new() };
}

/// Runs `work`, and tells `watcher` of its events on whichever thread they occur.
pub fn watched<R>(watcher: &(dyn Fn(Event) + Sync), work: impl FnOnce() -> R) -> R {
    WATCHER.set(watcher, work)
}

/// For a listener that cannot be shared between threads: from now on it is told the fraction done of
/// each long loop that runs on this thread with no watcher.
pub fn watch_this_thread(listener: impl Fn(f64) + 'static) {
    LISTENER.with(|cell| drop(cell.set(Box::new(listener))));
}

/// Runs `work` with this thread's watcher, if it has one.
pub(crate) fn with_watcher<R>(work: impl FnOnce(Option<Watcher<'_>>) -> R) -> R {
    if WATCHER.is_set() { WATCHER.with(|watcher| work(Some(watcher))) } else { work(None) }
}

/// Runs `work`, and calls `progress` with each fraction that it reports.
pub(crate) fn calling<R>(progress: impl Fn(f64) + Sync, work: impl FnOnce() -> R) -> R {
    let watcher = |event| {
        if let Event::Done(fraction) = event {
            progress(fraction);
        }
    };
    watched(&watcher, work)
}

/// Runs `work` as a part of longer work, of which it is the fractions in `share`.
pub(crate) fn part<R>(share: Range<f64>, work: impl FnOnce() -> R) -> R {
    with_watcher(|whole| {
        let Some(whole) = whole else { return work() };
        let watcher = |event| match event {
            Event::Done(fraction) => {
                whole(Event::Done(
                    share.end.min(share.start + fraction * (share.end - share.start)),
                ));
            }
            _ => whole(event),
        };
        watched(&watcher, work)
    })
}

/// Runs `work`, which is one short step of a long loop, and drops what the loops inside it report.
pub(crate) fn unwatched<R>(work: impl FnOnce() -> R) -> R {
    watched(&|_| (), work)
}

#[inline(never)]
pub(crate) fn tell(event: Event) {
    if WATCHER.is_set() {
        WATCHER.with(|watcher| watcher(event));
    } else if let Event::Done(fraction) = event {
        LISTENER.with(|cell| cell.get().map(|listener| listener(fraction)));
    }
}

/// Reports no progress, but gives the watcher its chance to cancel work of this many steps.
#[inline]
pub(crate) fn poll_for_cancellation(steps: usize) {
    if steps >= LONG_LOOP {
        tell(Event::Busy);
    }
}

/// Reports a step of a loop, unless the loop is short.
#[inline]
pub(crate) fn step(done: usize, total: usize) {
    if total >= LONG_LOOP {
        slow_step(done, total);
    }
}

/// Reports a step of a loop that may have few steps, and long ones.
pub(crate) fn slow_step(done: usize, total: usize) {
    tell(Event::Done(done as f64 / total.max(1) as f64));
}
