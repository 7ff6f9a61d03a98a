//! Messages and progress on standard error. Colour and progress show only on a terminal.

use std::{
    fmt::Display,
    io::Write,
    path::Path,
    time::{Duration, Instant},
};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

pub const HEADING: Style = Style::new().bold();

/// Prints text. A standard error that cannot be written to is no reason to fail.
pub fn say(text: impl Display) {
    let _ = anstream::stderr().write_all(text.to_string().as_bytes());
}

pub fn warn(message: impl Display) {
    let style = AnsiColor::Yellow.on_default().bold();
    say(format_args!("{style}warning:{style:#} {message}\n"));
}

pub fn error(message: impl Display) {
    let style = AnsiColor::Red.on_default().bold();
    say(format_args!("{style}error:{style:#} {message}\n"));
}

/// A file's name with its control characters spelled out, so that it cannot steer a terminal.
pub fn printable(path: &Path) -> String {
    let escaped =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    path.to_string_lossy().chars().map(escaped).collect()
}

/// Runs `work`, which reports the fraction done. A bar appears once the wait is noticeable.
pub fn with_progress<T>(work: impl FnOnce(&(dyn Fn(&'static str, f64) + Sync)) -> T) -> T {
    const STEPS: u64 = 1000;
    let style = ProgressStyle::with_template("{msg} [{bar:40}] {percent}% {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let (bar, start) = (ProgressBar::new(STEPS).with_style(style), Instant::now());
    let is_shown = !bar.is_hidden();
    let result = work(&|label, fraction| {
        if is_shown && start.elapsed() > Duration::from_millis(200) {
            bar.set_message(label);
            bar.set_position((fraction * STEPS as f64) as u64);
        }
    });
    bar.finish_and_clear();
    result
}
