//! The line on a terminal that shows that long work is alive. A thread of its own draws it, so the
//! clock runs even where the work reports nothing.
//!
//! The line must never cost the user a character of output, or a moment's wait:
//!
//! - There is no line where another program may be writing to the terminal. `io/company.rs` decides
//!   that at the start, and a job that has left the foreground since then writes nothing.
//! - Nothing here waits for the terminal, which may have stalled, after Ctrl-S or on a dead
//!   connection. So the lock on the line is always soon free, and a signal can have it.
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
use fapkc_keygen::plumbing::{Event, watched};

use crate::process::{
    foreground::{Direction, with_job_control},
    signals,
    standard::Standard,
};

const TICK: Duration = Duration::from_millis(100);
/// A shorter wait is not noticed.
const PATIENCE: Duration = Duration::from_millis(200);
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
    bytes: Option<u64>,
    started: Instant,
    /// `None` while the terminal's last line is in other use.
    free_since: Option<Instant>,
    is_drawn: bool,
    /// What the terminal has not taken yet. It may begin in the middle of an escape code.
    unsent: Vec<u8>,
}

/// The flag of a command that has progress and no report. `main` reads it by its name.
#[derive(Args)]
pub struct QuietArg {
    /// Show no progress. Warnings still show
    #[arg(long)]
    quiet: bool,
}

/// Lets the line appear while `work` runs. It must come before any other thread starts. Outside this
/// call there is no line.
pub fn shown_during<T>(work: impl FnOnce() -> T) -> T {
    signals::erase_with(erased_for);
    signals::hold();
    let now = Instant::now();
    let (label, fraction, bytes, free_since, unsent) = ("", None, None, Some(now), Vec::new());
    let line = Line { label, fraction, bytes, started: now, free_since, is_drawn: false, unsent };
    LINE.get_or_init(|| Mutex::new(line));
    // Without the thread there is no line, and the work goes on.
    let _ = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(TICK);
            update(Line::draw);
        }
    });
    watched(&hear, work)
}

fn hear(event: Event) {
    match event {
        Event::Stage(label) => stage(label),
        // Until a file has been read to its end, its bytes say more than the loops in between do.
        Event::Done(fraction) => update(|line| {
            if line.bytes.is_none() {
                line.fraction = Some(fraction);
            }
        }),
        Event::Busy => {}
    }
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
        line.bytes = Some(done);
    });
}

/// What is left of the work has no bytes to measure it by.
pub fn read_all() {
    update(|line| (line.fraction, line.bytes) = (None, None));
}

/// Runs `access`, which reads `file`. That may be the terminal itself.
pub fn read<T>(
    file: &(impl IsTerminal + Standard),
    access: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    around(file, Direction::Read, true, access)
}

/// Runs `access`, which writes to `file`. If that is the terminal, `ends_a_line` says whether this
/// leaves its last line free.
pub fn write<T>(
    file: &(impl IsTerminal + Standard),
    ends_a_line: bool,
    access: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    around(file, Direction::Write, ends_a_line, access)
}

fn around<T>(
    file: &(impl IsTerminal + Standard),
    direction: Direction,
    ends_a_line: bool,
    access: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    if LINE.get().is_none() || !file.is_terminal() {
        return with_job_control(file, direction, access);
    }
    finish();
    // The access would wait for the terminal in any case, so the erasing may, outside the lock.
    let mut unsent = Vec::new();
    update(|line| unsent = std::mem::take(&mut line.unsent));
    if !unsent.is_empty() {
        let erase = || io::stderr().write_all(&unsent);
        let _ = with_job_control(&io::stderr(), Direction::Write, erase);
    }
    let result = with_job_control(file, direction, access);
    update(|line| line.free_since = ends_a_line.then(Instant::now));
    result
}

/// Erases the line, and keeps it away while `leave` ends or suspends the process.
fn erased_for(leave: &dyn Fn()) {
    let mut line = LINE.get().map(|line| line.lock().unwrap_or_else(PoisonError::into_inner));
    if let Some(line) = line.as_mut() {
        line.erase();
    }
    leave();
}

/// Erases the line, and draws no more.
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
        self.send("");
        let is_free = self.free_since.is_some_and(|since| since.elapsed() >= PATIENCE);
        if !is_free || !self.unsent.is_empty() {
            return;
        }
        let bytes = self.bytes.map(|done| format!(" {:.1} MiB", done as f64 / 1048576.0));
        let bar = self.fraction.map(|fraction| {
            let filled = "=".repeat((fraction.min(1.0) * BAR_WIDTH as f64) as usize);
            format!(" [{filled:BAR_WIDTH$}] {:.0}%", 100.0 * fraction)
        });
        let [bytes, bar] = [bytes, bar].map(Option::unwrap_or_default);
        let text = format!("{}{bytes}{bar} {}s", self.label, self.started.elapsed().as_secs());
        self.is_drawn = true;
        self.send(&format!("{BEFORE_LINE}{ERASE_FROM_CURSOR}{text}{AFTER_LINE}"));
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            self.send(ERASE_FROM_CURSOR);
        }
    }

    /// Sends as much as the terminal takes at once.
    fn send(&mut self, text: &str) {
        self.unsent.extend(text.as_bytes());
        match own_terminal() {
            Some(mut terminal) => {
                _ = self.unsent.drain(..terminal.write(&self.unsent).unwrap_or(0))
            }
            None => (self.unsent, self.is_drawn) = (Vec::new(), false),
        }
    }
}

/// The terminal, while we are its foreground job, which can change at any time. It is opened anew
/// because the shell shares standard error, and would be made non-blocking too.
#[cfg(unix)]
fn own_terminal() -> Option<impl Write> {
    use rustix::fs::{Mode, OFlags, open};
    nix::unistd::tcgetpgrp(io::stderr()).ok().filter(|&group| group == nix::unistd::getpgrp())?;
    open("/dev/tty", OFlags::WRONLY | OFlags::NONBLOCK, Mode::empty()).ok().map(std::fs::File::from)
}

#[cfg(not(unix))]
fn own_terminal() -> Option<impl Write> {
    Some(anstream::AutoStream::always(io::stderr()))
}
