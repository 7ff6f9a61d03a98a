//! Finds out which blocked signals have been sent, and which signals the caller has us ignore.

pub use system::{fatal_signal, ignored, waiter};

#[cfg(target_os = "linux")]
mod system {
    use std::{os::fd::OwnedFd, sync::OnceLock};

    use nix::{
        sys::{signal::*, signalfd::*},
        unistd::{Pid, setpgid},
    };
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    /// A descriptor for each signal, which is readable while that is pending, and is never read.
    static SIGNS: OnceLock<Vec<(Signal, OwnedFd)>> = OnceLock::new();

    /// Linux keeps an ignored signal that is blocked, so those must be known and left out. Without
    /// `/proc` no safe call tells which they are, and the result is `None`.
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

/// On these systems, waiting for a signal removes it from the pending set. So a signal is known
/// only once the waiting thread has run.
#[cfg(all(unix, not(target_os = "linux")))]
mod system {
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
