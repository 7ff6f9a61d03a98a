//! The line on a terminal that shows that long work is alive. A thread of its own draws it, so the
//! clock runs even where the work reports nothing.
//!
//! The line must never cost the user a character of output, which takes three rules:
//!
//! - There is no line in a pipeline or in a background job, since another program may then be
//!   writing to the terminal at any time.
//! - The line is drawn from the cursor on, and the cursor is put back. So it spares a prompt that
//!   stands before it, which the usual carriage return of progress bars would not.
//! - It is erased before anything of our own is written to the terminal or read from it.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Mutex, OnceLock, PoisonError},
    thread,
    time::{Duration, Instant},
};

use clap::Args;
use fapkc_keygen::plumbing::watch_this_thread;

const TICK: Duration = Duration::from_millis(100);
/// A shorter wait is not noticed.
const PATIENCE: Duration = Duration::from_millis(200);
/// While a file is read this often, its bytes say more than the loops in between do.
const BYTES_LEAD: Duration = Duration::from_secs(1);
const BAR_WIDTH: usize = 30;

/// Saves the cursor, and turns off wrapping, so that a narrow terminal cannot scroll.
const BEFORE_LINE: &str = "\x1b7\x1b[?7l";
const AFTER_LINE: &str = "\x1b[?7h\x1b8";
const ERASE_FROM_CURSOR: &str = "\x1b[K";

/// It is set only where the line may be drawn.
static LINE: OnceLock<Mutex<Line>> = OnceLock::new();

struct Line {
    label: &'static str,
    fraction: Option<f64>,
    bytes: Option<(u64, Instant)>,
    started: Instant,
    /// `None` while the terminal's last line is in other use.
    free_since: Option<Instant>,
    is_drawn: bool,
}

/// The flag of a command that has progress and no report. `main` reads it by its name.
#[derive(Args)]
pub struct QuietArg {
    /// Show no progress. Warnings still show
    #[arg(long)]
    quiet: bool,
}

/// Whether standard error is a terminal that can erase a line.
pub fn has_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Lets the line appear. Without this call, every other function here does nothing.
pub fn start() {
    let now = Instant::now();
    let (fraction, bytes, free_since) = (None, None, Some(now));
    let line = Line { label: "", fraction, bytes, started: now, free_since, is_drawn: false };
    LINE.get_or_init(|| Mutex::new(line));
    watch_this_thread(|fraction| {
        update(|line| {
            if line.bytes.is_none_or(|(_, when)| when.elapsed() > BYTES_LEAD) {
                (line.fraction, line.bytes) = (Some(fraction), None);
            }
        })
    });
    // Without the thread there is no line, and the work goes on.
    let _ = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(TICK);
            update(Line::draw);
        }
    });
}

/// Names the work that starts now.
pub fn stage(label: &'static str) {
    update(|line| (line.label, line.fraction, line.bytes) = (label, None, None));
}

/// For work that knows how much of it is done.
pub fn report(label: &'static str, fraction: f64) {
    update(|line| (line.label, line.fraction, line.bytes) = (label, Some(fraction), None));
}

/// The bytes done so far, and all of them if that is known.
pub fn bytes(done: u64, total: Option<u64>) {
    update(|line| {
        line.fraction = total.map(|total| done as f64 / total.max(1) as f64);
        line.bytes = Some((done, Instant::now()));
    });
}

/// What is left of the work has no bytes to measure it by.
pub fn read_all() {
    update(|line| (line.fraction, line.bytes) = (None, None));
}

/// Reads or writes `file`, which may be the terminal itself. `ends_a_line` says whether that
/// leaves the terminal's last line free.
pub fn around<T>(file: &impl IsTerminal, ends_a_line: bool, access: impl FnOnce() -> T) -> T {
    if LINE.get().is_none() || !file.is_terminal() {
        return access();
    }
    update(|line| {
        line.erase();
        line.free_since = None;
    });
    let result = access();
    update(|line| line.free_since = ends_a_line.then(Instant::now));
    result
}

/// Erases the line, and keeps it away while `leave` ends or suspends the process.
pub fn erased_for(leave: impl FnOnce()) {
    let mut line = LINE.get().map(|line| line.lock().unwrap_or_else(PoisonError::into_inner));
    line.iter_mut().for_each(|line| line.erase());
    leave();
}

/// Erases the line at the end of the work.
pub fn finish() {
    update(|line| {
        line.erase();
        line.free_since = None;
    });
}

fn update(change: impl FnOnce(&mut Line)) {
    if let Some(line) = LINE.get() {
        change(&mut line.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Line {
    fn draw(&mut self) {
        if self.free_since.is_none_or(|since| since.elapsed() < PATIENCE) || is_in_background() {
            return;
        }
        let bytes = self.bytes.map(|(done, _)| format!(" {:.1} MiB", done as f64 / 1048576.0));
        let bar = self.fraction.map(|fraction| {
            let filled = "=".repeat((fraction.min(1.0) * BAR_WIDTH as f64) as usize);
            format!(" [{filled:BAR_WIDTH$}] {:.0}%", 100.0 * fraction)
        });
        let [bytes, bar] = [bytes, bar].map(Option::unwrap_or_default);
        let text = format!("{}{bytes}{bar} {}s", self.label, self.started.elapsed().as_secs());
        send(&format!("{BEFORE_LINE}{ERASE_FROM_CURSOR}{text}{AFTER_LINE}"));
        self.is_drawn = true;
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            send(ERASE_FROM_CURSOR);
        }
    }
}

fn send(text: &str) {
    let _ = anstream::AutoStream::always(io::stderr()).write_all(text.as_bytes());
}

/// A job can be moved to the background at any time, so this is asked before each drawing.
fn is_in_background() -> bool {
    #[cfg(unix)]
    return nix::unistd::tcgetpgrp(io::stderr()).is_ok_and(|group| group != nix::unistd::getpgrp());
    #[cfg(not(unix))]
    false
}
