//! Once a signal has been sent, no file is put in place, and the process ends by that signal.
//!
//! A signal usually does that by itself. But some things must be tidied first: an unfinished file, and
//! the line of progress. So from the moment that either may exist, the signals are *held*, which means
//! blocked in every thread. The first process of a container always holds them, since the kernel
//! discards a signal to it that is neither blocked nor handled.
//!
//! No handler is installed, since a handler can be as late as a thread. On Linux nobody ever takes a
//! held signal from the kernel's set of pending signals. That set is then the only record, and cannot
//! be behind. A thread waits until it is not empty, tidies up, and unblocks the signal, which does what
//! it would have done at first.

use std::sync::{Once, OnceLock};

pub use system::{is_interrupt_ignored, release};

use super::unfinished;

/// A function that erases the line of progress. It then calls its argument, and lets nothing be
/// drawn until that returns.
type Eraser = fn(&dyn Fn());

static ERASER: OnceLock<Eraser> = OnceLock::new();

/// Holds signals in this thread and in all that it starts. No other thread may be running yet, unless
/// signals are held already. If the thread that waits for them cannot start, none is held.
pub fn hold() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| _ = system::start_watching());
}

/// Has `eraser` called before a signal ends or suspends the process.
pub fn erase_with(eraser: Eraser) {
    ERASER.get_or_init(|| eraser);
}

/// Whether this is process 1, as the command of a container is.
pub fn is_first_process() -> bool {
    std::process::id() == 1
}

/// Whether a signal that ends the process is waiting.
///
/// Ctrl-C also kills the program that feeds us, so its signal looks like the end of the input, and the
/// work may well finish before any other thread has run. So the thread that names a file asks this itself.
pub fn has_been_sent() -> bool {
    system::fatal_signal().is_some()
}

/// Ends the process by a signal that has been sent, if there is one.
pub fn obey() {
    let Some(signal) = system::fatal_signal() else { return };
    let _no_more_files = unfinished::abandon();
    with_screen_erased(&|| {
        // No signal can end the first process, so that one exits with the status that a shell would report.
        #[cfg(unix)]
        if !is_first_process() {
            system::deliver(signal);
        }
        std::process::exit(128 + signal as i32)
    });
}

fn with_screen_erased(leave: &dyn Fn()) {
    match ERASER.get() {
        Some(erase) => erase(leave),
        None => leave(),
    }
}

#[cfg(unix)]
pub(super) use system::is_stop_ours;

#[cfg(unix)]
mod system {
    use std::sync::OnceLock;

    use nix::sys::signal::{SigSet, Signal, Signal::*, raise};

    use super::is_first_process;
    use crate::process::pending;
    pub use crate::process::pending::fatal_signal;

    struct Held {
        signals: SigSet,
        /// Whichever of SIGTTIN and SIGTTOU would stop the process, because the caller neither
        /// ignores nor blocks it.
        stops: SigSet,
    }

    static HELD: OnceLock<Held> = OnceLock::new();

    pub fn start_watching() -> Option<()> {
        // If the ignored signals are unknown, it is safest to hold none. But the first process would
        // then lose them all, and whoever starts a container has it ignore none.
        let ignored = pending::ignored().or(is_first_process().then(SigSet::empty))?;
        let blocked = SigSet::thread_get_mask().ok()?;
        // What the caller ignores or blocks is left as it is.
        let is_ours = |&signal: &Signal| !ignored.contains(signal) && !blocked.contains(signal);
        let signals: SigSet =
            [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP].into_iter().filter(is_ours).collect();
        let stops: SigSet = [SIGTTIN, SIGTTOU].into_iter().filter(is_ours).collect();
        // With no signal there is nothing to wait for, and on macOS trying to is an error.
        signals.iter().next()?;
        let wait = pending::waiter(signals)?;

        // The new thread inherits both sets as blocked, and keeps them so.
        (signals | stops).thread_block().ok()?;
        let thread = std::thread::Builder::new().spawn(move || {
            loop {
                match wait() {
                    // Ctrl-Z only suspends the work.
                    Some(SIGTSTP) => super::with_screen_erased(&|| deliver(SIGTSTP)),
                    _ => super::obey(),
                }
            }
        });
        if thread.is_err() {
            return (signals | stops).thread_unblock().ok();
        }
        stops.thread_unblock().ok()?;
        HELD.set(Held { signals, stops }).ok()
    }

    /// Lets signals act at once in this thread. It is for the very end, when nothing is left to tidy.
    pub fn release() {
        if let Some(held) = HELD.get().filter(|_| !is_first_process()) {
            let _ = held.signals.thread_unblock();
        }
    }

    /// Whether signals are held, and `stop`, which is SIGTTIN or SIGTTOU, would stop the process.
    pub fn is_stop_ours(stop: Signal) -> bool {
        HELD.get().is_some_and(|held| held.stops.contains(stop)) && !is_first_process()
    }

    pub fn is_interrupt_ignored() -> bool {
        pending::ignored().is_some_and(|ignored| ignored.contains(SIGINT))
    }

    /// Lets a signal that has come take its ordinary effect.
    pub fn deliver(signal: Signal) {
        if !cfg!(target_os = "linux") {
            let _ = raise(signal);
        }
        let only = SigSet::from(signal);
        let _ = only.thread_unblock().and_then(|()| only.thread_block());
    }
}

/// Windows tells of Ctrl-C only by starting a thread.
#[cfg(not(unix))]
mod system {
    static HEARD: std::sync::Once = std::sync::Once::new();

    pub fn start_watching() -> Option<()> {
        ctrlc::set_handler(|| {
            HEARD.call_once(|| ());
            super::obey();
        })
        .ok()
    }

    /// Does nothing, since Windows has no blocked signals.
    pub fn release() {}

    /// The number of SIGINT, if Ctrl-C has been pressed.
    pub fn fatal_signal() -> Option<u8> {
        HEARD.is_completed().then_some(2)
    }

    pub fn is_interrupt_ignored() -> bool {
        false
    }
}
