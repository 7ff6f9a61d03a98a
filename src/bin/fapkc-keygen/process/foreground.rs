//! Job control while signals are held.
//!
//! The kernel stops a background job that reads the terminal, or that writes to it after `stty tostop`.
//! `kill %1` then sends SIGTERM and SIGCONT. If SIGTERM is held, the kernel restarts the read and so
//! stops the job again, before any thread can act on the signal. The job would outlive `kill`.
//!
//! So while signals are held, the command stops itself in the kernel's place, and looks for a signal each
//! time that it is continued.

use std::io::{self, IsTerminal};

use super::standard::Standard;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Read,
    Write,
}

/// Runs `access`, which reads or writes `file`. If that is the terminal, a background job stops first.
#[cfg(unix)]
pub fn with_job_control<T>(
    file: &(impl IsTerminal + Standard),
    direction: Direction,
    mut access: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    use nix::{
        errno::Errno,
        sys::signal::{SigSet, Signal},
    };

    /// The kernel does not stop a job that no shell could continue. After this many attempts we take
    /// ours for such a job, whose read fails.
    const MAX_STOPS: usize = 100;

    let stop = if direction == Direction::Read { Signal::SIGTTIN } else { Signal::SIGTTOU };
    if !super::signals::is_stop_ours(stop) || !file.is_terminal() {
        return access();
    }
    // With this signal blocked the kernel never stops the job. A read in the background fails with EIO.
    SigSet::from(stop).thread_block()?;
    let mut result = Err(Errno::EIO.into());
    for _ in 0..MAX_STOPS {
        if unix::must_stop(file, direction) {
            unix::stop_job(stop)?;
            continue;
        }
        // A read may be under way when Ctrl-Z and `bg` move the job to the background.
        result = access();
        if !result.as_ref().is_err_and(|error| error.raw_os_error() == Some(Errno::EIO as i32)) {
            break;
        }
    }
    SigSet::from(stop).thread_unblock()?;
    result
}

#[cfg(not(unix))]
pub fn with_job_control<T>(
    _: &(impl IsTerminal + Standard),
    _: Direction,
    mut access: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    access()
}

#[cfg(unix)]
mod unix {
    use std::{io, os::fd::AsFd, thread, time::Duration};

    use nix::{
        sys::{
            signal::{SigSet, Signal, killpg},
            termios::{LocalFlags, tcgetattr, tcgetsid},
        },
        unistd::{getpgrp, getsid, tcgetpgrp},
    };

    use super::Direction;
    use crate::process::signals;

    /// The kernel's own rule for stopping a job that uses `terminal`.
    pub fn must_stop(terminal: &impl AsFd, direction: Direction) -> bool {
        let stops_writers =
            || tcgetattr(terminal).is_ok_and(|it| it.local_flags.contains(LocalFlags::TOSTOP));
        tcgetpgrp(terminal).is_ok_and(|foreground| foreground != getpgrp())
            && tcgetsid(terminal).is_ok_and(|session| getsid(None) == Ok(session))
            && (direction == Direction::Read || stops_writers())
    }

    /// Stops every process of the job with `stop`, which this thread has blocked, and returns once the
    /// job is continued.
    pub fn stop_job(stop: Signal) -> io::Result<()> {
        // The order leaves no gap. A `kill` that has come already is seen here, and the SIGCONT of
        // a later one cancels the stop that is pending.
        killpg(getpgrp(), stop)?;
        signals::obey();
        SigSet::from(stop).thread_unblock()?;
        SigSet::from(stop).thread_block()?;
        // On systems other than Linux a signal is known only once the waiting thread has run.
        thread::sleep(Duration::from_millis(10));
        signals::obey();
        Ok(())
    }
}
