//! Once a signal has been sent, no file is put in place, and the process ends by that signal.
//!
//! A signal usually does that by itself, since an unfinished file has no name. So signals are held
//! back only while there is something to tidy: a temporary name, or the line of progress. They are
//! never held during a read or a write of the terminal. That may stop the job, and a stopped job
//! that holds SIGTERM back would only be stopped again, and so outlive `kill`.
//!
//! No handler is installed, since a handler can be as late as a thread. A held signal is blocked,
//! and on Linux nobody ever takes one from the kernel's set of pending signals. That set is then
//! the only record, and cannot be behind. A thread waits until it is not empty, tidies up, and
//! unblocks the signal, which does what it would have done at first.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use fapkc_keygen::{Result, format::SafeFile, plumbing::commit_unless};
pub use system::is_interrupt_ignored;

use crate::ui::progress;

/// Runs `work`, which may give a file a temporary name, and lets a signal act only after it.
pub fn held<T>(work: impl FnOnce() -> T) -> T {
    watch();
    let _untidy = lock_temporary_names();
    let was_held = system::set_held(true);
    let result = work();
    system::set_held(was_held);
    result
}

/// Holds signals back in this thread and in all that it starts, for the line of progress. It must
/// come before any other thread starts.
pub fn hold_from_now_on() {
    watch();
    system::set_held(true);
}

/// Runs `work`, during which there is nothing to tidy, and lets a signal act at once.
pub fn released<T>(work: impl FnOnce() -> T) -> T {
    let was_held = system::set_held(false);
    let result = work();
    system::set_held(was_held);
    result
}

/// Gives `file` its name, or fails if a signal has been sent. Every command's file is named here.
///
/// Ctrl-C also kills the program that feeds us, so its signal looks like the end of the input, and
/// the work may well finish before any other thread has run. So this thread asks for itself.
pub fn commit(file: SafeFile) -> Result<()> {
    held(|| commit_unless(file, &|| system::fatal_signal().is_some()))
}

/// Ends the process by a signal that has been sent, if there is one.
pub fn obey() {
    let Some(signal) = system::fatal_signal() else { return };
    // The lock is kept to the end, so that no file is named after this.
    let _tidy = lock_temporary_names();
    progress::erased_for(|| {
        #[cfg(unix)]
        system::deliver(signal);
        // On Unix only a container's first process gets this far.
        std::process::exit(128 + signal as i32)
    });
}

/// If the thread cannot start, no signal is ever held, which is as safe, only less tidy.
fn watch() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| _ = system::start_watching());
}

fn lock_temporary_names() -> MutexGuard<'static, ()> {
    static LOCK: Mutex<()> = Mutex::new(());
    LOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod system {
    use std::sync::OnceLock;

    use nix::sys::signal::{SigSet, SigmaskHow::*, Signal, Signal::*, raise};

    use super::pending;
    pub use super::pending::fatal_signal;

    /// The signals that can be held, once a thread waits for them.
    static WATCHED: OnceLock<SigSet> = OnceLock::new();

    pub fn start_watching() -> Option<()> {
        // What the caller ignores or blocks is left as it is.
        let (ignored, blocked) = (pending::ignored()?, SigSet::thread_get_mask().ok()?);
        let is_ours = |&signal: &Signal| !ignored.contains(signal) && !blocked.contains(signal);
        let signals: SigSet =
            [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP].into_iter().filter(is_ours).collect();
        let wait = pending::waiter(signals)?;
        // The new thread inherits this, and keeps it.
        signals.thread_block().ok()?;
        let thread = std::thread::Builder::new().spawn(move || {
            loop {
                match wait() {
                    // Ctrl-Z only suspends the work.
                    Some(SIGTSTP) => super::progress::erased_for(|| deliver(SIGTSTP)),
                    _ => super::obey(),
                }
            }
        });
        signals.thread_unblock().ok()?;
        thread.ok()?;
        WATCHED.set(signals).ok()
    }

    /// Holds or releases signals in this thread, and says whether they were held before.
    pub fn set_held(is_held: bool) -> bool {
        let Some(signals) = WATCHED.get() else { return false };
        let before = signals.thread_swap_mask(if is_held { SIG_BLOCK } else { SIG_UNBLOCK });
        before.is_ok_and(|before| signals.iter().any(|signal| before.contains(signal)))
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

#[cfg(target_os = "linux")]
mod pending {
    use std::{os::fd::OwnedFd, sync::OnceLock};

    use nix::{
        sys::{signal::*, signalfd::*},
        unistd::{Pid, setpgid},
    };
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    /// A descriptor for each signal, which is readable while that is pending, and is never read.
    static SIGNS: OnceLock<Vec<(Signal, OwnedFd)>> = OnceLock::new();

    /// Linux keeps an ignored signal that is blocked, so those must be known and left out.
    pub fn ignored() -> Option<SigSet> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        let mask = u128::from_str_radix(mask.trim(), 16).ok()?;
        Some(Signal::iterator().filter(|&signal| mask >> (signal as u32 - 1) & 1 == 1).collect())
    }

    pub fn waiter(signals: SigSet) -> Option<impl Fn() -> Option<Signal>> {
        let sign = |signal: Signal| {
            let sign = SignalFd::with_flags(&signal.into(), SfdFlags::SFD_CLOEXEC).ok()?;
            // A high number is not one that a user means by `/dev/fd/3`.
            Some((signal, rustix::io::fcntl_dupfd_cloexec(sign, 64).ok()?))
        };
        SIGNS.set(signals.iter().map(sign).collect::<Option<_>>()?).ok()?;
        Some(|| first(None))
    }

    pub fn fatal_signal() -> Option<Signal> {
        SIGNS.get()?;
        // The kernel signals a group's members one by one, under the lock of its list of processes.
        // This call finds no such process and changes nothing, but it waits for that lock. So a
        // signal to our group that has killed another member has reached us too.
        let _ = setpgid(Pid::from_raw(i32::MAX), Pid::from_raw(0));
        first(Some(&Timespec::default())).filter(|&signal| signal != Signal::SIGTSTP)
    }

    /// The pending signal with the least number. The fatal ones come before SIGTSTP.
    fn first(patience: Option<&Timespec>) -> Option<Signal> {
        let signs = SIGNS.get()?;
        let mut polled = Vec::from_iter(signs.iter().map(|it| PollFd::new(&it.1, PollFlags::IN)));
        rustix::io::retry_on_intr(|| poll(&mut polled, patience)).ok()?;
        Some(signs[polled.iter().position(|it| !it.revents().is_empty())?].0)
    }
}

/// Here waiting takes the signal, so it is known only once the waiting thread has run.
#[cfg(all(unix, not(target_os = "linux")))]
mod pending {
    use nix::sys::signal::{SigSet, Signal};

    static TAKEN: std::sync::OnceLock<Signal> = std::sync::OnceLock::new();

    /// The BSDs and macOS discard an ignored signal even while it is blocked. Android does not.
    pub fn ignored() -> Option<SigSet> {
        (!cfg!(target_os = "android")).then(SigSet::empty)
    }

    pub fn waiter(signals: SigSet) -> Option<impl Fn() -> Option<Signal>> {
        let note = |&signal: &Signal| _ = signal != Signal::SIGTSTP && TAKEN.set(signal).is_ok();
        Some(move || signals.wait().ok().inspect(note))
    }

    pub fn fatal_signal() -> Option<Signal> {
        TAKEN.get().copied()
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

    /// The handler always runs, and the lock on temporary names keeps it waiting.
    pub fn set_held(_: bool) -> bool {
        false
    }

    /// The number is that of SIGINT.
    pub fn fatal_signal() -> Option<u8> {
        HEARD.is_completed().then_some(2)
    }

    pub fn is_interrupt_ignored() -> bool {
        false
    }
}
