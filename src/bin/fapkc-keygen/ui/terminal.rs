//! Messages on standard error. Colour shows only on a terminal.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use anstyle::{AnsiColor, Style};

use super::{progress, wrap};
use crate::process::standard::Standard;

pub const HEADING: Style = Style::new().bold();

/// Prints text. A standard error that cannot be written to is no reason to fail.
pub fn say(text: impl Display) {
    let text = text.to_string();
    let _ = progress::write(&io::stderr(), true, || anstream::stderr().write_all(text.as_bytes()));
}

pub fn warn(message: impl Display) {
    say_labelled("warning", AnsiColor::Yellow, message);
}

pub fn warn_about(file: &str, warning: Option<&str>) {
    if let Some(warning) = warning {
        warn(format_args!("{file}: {warning}"));
    }
}

pub fn error(message: impl Display) {
    say_labelled("error", AnsiColor::Red, message);
}

/// Any later line of the message is a command to copy, and so is not wrapped.
fn say_labelled(label: &str, colour: AnsiColor, message: impl Display) {
    let (style, message) = (colour.on_default().bold(), format!("{message}\n"));
    let (sentence, commands) = message.split_once('\n').unwrap_or_default();
    let label = format!("{style}{label}:{style:#} ");
    say(wrap::hanging(&label, sentence, width_of(io::stderr())) + commands);
}

/// The columns of `stream`, if it is a terminal that knows them.
pub fn width_of(stream: impl Standard) -> Option<usize> {
    terminal_size::terminal_size_of(stream).map(|(width, _)| width.0.into())
}

/// A file's name for a message or a report, which never wraps it. Its control characters are spelled out,
/// so that it cannot steer a terminal.
pub fn printable(path: &Path) -> String {
    let escaped = |c: char| {
        if c.is_control() || c == wrap::TIE {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    wrap::tie(&String::from_iter(path.to_string_lossy().chars().map(escaped)))
}
