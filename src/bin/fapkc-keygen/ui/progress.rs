//! The line on a terminal that shows that long work is alive. A thread of its own draws it, so the
//! clock runs even where the work reports nothing.

use std::{
    io::{self, IsTerminal},
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
    thread,
    time::{Duration, Instant},
};

use fapkc_keygen::plumbing::watch_this_thread;
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};

use crate::io::signals;

const TICK: Duration = Duration::from_millis(100);
/// A shorter wait is not noticed.
const PATIENCE: Duration = Duration::from_millis(200);
/// While a file is read this often, its bytes say more than the loops in between do.
const BYTES_LEAD: Duration = Duration::from_secs(1);
const STEPS: u64 = 1000;

/// It is set only where there is a terminal to draw on.
static LINE: OnceLock<Mutex<Line>> = OnceLock::new();

struct Line {
    label: &'static str,
    fraction: Option<f64>,
    bytes: Option<(u64, Instant)>,
    bar: Option<ProgressBar>,
    started: Instant,
    /// `None` while the terminal's last line is someone else's.
    free_since: Option<Instant>,
    /// Another program may have the terminal while we wait for it, as a pager or a prompt has.
    is_waiting: bool,
    has_advanced: bool,
}

/// Names the work that starts now. Nothing shows before the first call.
pub fn stage(label: &'static str) {
    if LINE.get().is_none() && io::stderr().is_terminal() {
        start();
    }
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
        (line.bytes, line.has_advanced) = (Some((done, Instant::now())), true);
    });
}

/// What is left of the work has no bytes to measure it by.
pub fn read_all() {
    update(|line| (line.fraction, line.bytes) = (None, None));
}

/// Reads or writes `file`, which may keep us waiting, and may be the terminal itself.
/// `ends_a_line` says whether that leaves the terminal's last line free.
pub fn around<T>(file: &impl IsTerminal, ends_a_line: bool, transfer: impl FnOnce() -> T) -> T {
    let is_terminal = LINE.get().is_some() && file.is_terminal();
    if is_terminal {
        hide();
    }
    let result = waiting(transfer);
    if is_terminal {
        update(|line| line.free_since = ends_a_line.then(Instant::now));
    }
    result
}

/// Does something that may wait for another program.
pub fn waiting<T>(call: impl FnOnce() -> T) -> T {
    update(|line| line.is_waiting = true);
    let result = call();
    update(|line| line.is_waiting = false);
    result
}

/// Clears the line, and leaves the terminal alone from then on.
pub fn hide() {
    update(|line| {
        line.free_since = None;
        line.bar.take().inspect(|bar| bar.finish_and_clear());
    });
}

fn start() {
    let now = Instant::now();
    LINE.get_or_init(|| {
        Mutex::new(Line {
            label: "",
            fraction: None,
            bytes: None,
            bar: None,
            started: now,
            free_since: Some(now),
            is_waiting: false,
            has_advanced: false,
        })
    });
    watch_this_thread(|fraction| {
        update(|line| {
            if line.bytes.is_none_or(|(_, when)| when.elapsed() > BYTES_LEAD) {
                (line.fraction, line.bytes) = (Some(fraction), None);
            }
        })
    });
    signals::watch();
    // Without the thread there is no line, and the work goes on.
    let _ = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(TICK);
            update(Line::draw);
        }
    });
}

fn update(change: impl FnOnce(&mut Line)) {
    let lock =
        |line| -> MutexGuard<Line> { Mutex::lock(line).unwrap_or_else(PoisonError::into_inner) };
    if let Some(mut line) = LINE.get().map(lock) {
        change(&mut line);
    }
}

impl Line {
    fn draw(&mut self) {
        let is_alive = std::mem::take(&mut self.has_advanced) || !self.is_waiting;
        if !is_alive || self.free_since.is_none_or(|since| since.elapsed() < PATIENCE) {
            return;
        }
        let template = match self.fraction {
            Some(_) => "{msg} [{bar:40}] {percent}% {elapsed}",
            None => "{msg} {elapsed}",
        };
        let style = ProgressStyle::with_template(template);
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let message = match self.bytes {
            Some((done, _)) => format!("{} {}", self.label, HumanBytes(done)),
            None => self.label.into(),
        };
        let bar = self
            .bar
            .take()
            .unwrap_or_else(|| ProgressBar::new(STEPS).with_elapsed(self.started.elapsed()));
        let position = (self.fraction.unwrap_or(0.0) * STEPS as f64) as u64;
        self.bar.insert(bar.with_style(style).with_message(message).with_position(position)).tick();
    }
}
