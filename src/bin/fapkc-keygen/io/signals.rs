//! Lets a signal remove an unfinished file and the progress line before it ends the process.

use std::{
    fs,
    path::PathBuf,
    sync::{Mutex, MutexGuard, Once, PoisonError},
};

use crate::ui::progress;

/// The names of unfinished files. While this is held, a signal waits.
pub fn unfinished_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts watching, and must come before any other thread starts. If it cannot, a write is still
/// safe, only less tidy.
pub fn watch() {
    static ONCE: Once = Once::new();
    ONCE.call_once(start_watching);
}

/// Keeps the lock, so that no file is started or named after this.
fn remove_unfinished_files() {
    let names = unfinished_files();
    names.iter().for_each(|name| drop(fs::remove_file(name)));
    std::mem::forget(names);
}

/// No handler is installed. The signals are blocked, and one thread waits for them and raises them again.
#[cfg(unix)]
fn start_watching() {
    use nix::sys::signal::{SigSet, Signal, raise};

    let Some(ignored) = ignored_signals() else { return };
    let watched =
        [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM, Signal::SIGTSTP];
    let signals: SigSet =
        watched.into_iter().filter(|&signal| ignored >> (signal as u32 - 1) & 1 == 0).collect();
    let wait = move || {
        while let Ok(signal) = signals.wait() {
            // Ctrl-Z only suspends the work.
            let is_fatal = signal != Signal::SIGTSTP;
            if is_fatal {
                remove_unfinished_files();
            }
            progress::erased_for(|| {
                let only = SigSet::from(signal);
                let _ = only.thread_unblock().and_then(|()| raise(signal));
                if is_fatal {
                    // Only a container's first process survives that.
                    std::process::exit(128 + signal as i32);
                }
                let _ = only.thread_block();
            });
        }
    };
    if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
        let _ = signals.thread_unblock();
    }
}

/// Linux keeps an ignored signal that is blocked, so those must be known and left out. The BSDs and
/// macOS discard it.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    if !cfg!(any(target_os = "linux", target_os = "android")) {
        return Some(0);
    }
    let status = fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16)
        .ok()
}

#[cfg(not(unix))]
fn start_watching() {
    let _ = ctrlc::set_handler(|| {
        remove_unfinished_files();
        progress::erased_for(|| std::process::exit(130));
    });
}
