//! Once a signal has been sent, no file is put in place, and the process ends by that signal.
//!
//! Ctrl-C also kills the program that feeds us, so its signal looks like the end of the input, and
//! the work may well finish before any other thread has run. So the thread that names a file asks
//! for itself whether a signal has come, in [`commit`].
//!
//! No handler is installed, since a handler can be as late as a thread. The signals are blocked,
//! and on Linux nobody ever takes one from the kernel's set of pending signals. That set is then
//! the only record, and cannot be behind. A thread waits until it is not empty, tidies up, and
//! unblocks the signal, which does what it would have done at first.

use std::{
    fs,
    path::PathBuf,
    sync::{Mutex, MutexGuard, Once, PoisonError},
};

use fapkc_keygen::{Result, format::SafeFile, plumbing::commit_unless};
pub use system::is_interrupt_ignored;

use crate::ui::progress;

/// The names of unfinished files. While this is held, a signal waits.
pub fn unfinished_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts watching, and must come before any other thread starts. If it cannot, a signal kills at
/// once, which is as safe, only less tidy.
pub fn watch() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| _ = system::start_watching());
}

/// Gives `file` its name, or fails if a signal has been sent. Every command's file is named here.
pub fn commit(file: SafeFile) -> Result<()> {
    let _held = unfinished_files();
    commit_unless(file, &|| system::fatal_signal().is_some())
}

/// Ends the process by a signal that has been sent, if there is one.
pub fn obey() {
    let Some(signal) = system::fatal_signal() else { return };
    // The lock is kept to the end, so that no file is started after this.
    let names = unfinished_files();
    names.iter().for_each(|name| drop(fs::remove_file(name)));
    progress::erased_for(|| {
        #[cfg(unix)]
        system::deliver(signal);
        // On Unix only a container's first process gets this far.
        std::process::exit(128 + signal as i32)
    });
}

#[cfg(unix)]
mod system {
    use nix::sys::signal::{SigSet, Signal, Signal::*, raise};

    use super::pending;
    pub use super::pending::fatal_signal;

    pub fn start_watching() -> Option<()> {
        let ignored = pending::ignored()?;
        let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP].into_iter();
        let signals: SigSet = watched.filter(|&signal| !ignored.contains(signal)).collect();
        let wait = pending::waiter(signals)?;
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
        thread.map(drop).or_else(|_| signals.thread_unblock()).ok()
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

    /// The number is that of SIGINT.
    pub fn fatal_signal() -> Option<u8> {
        HEARD.is_completed().then_some(2)
    }

    pub fn is_interrupt_ignored() -> bool {
        false
    }
}
