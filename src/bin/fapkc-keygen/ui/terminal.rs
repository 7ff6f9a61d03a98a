//! Messages on standard error. Colour shows only on a terminal.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use anstyle::{AnsiColor, Style};

use super::progress;

pub const HEADING: Style = Style::new().bold();

/// Prints text. A standard error that cannot be written to is no reason to fail.
pub fn say(text: impl Display) {
    let text = text.to_string();
    let _ = progress::around(&io::stderr(), true, || anstream::stderr().write_all(text.as_bytes()));
}

pub fn warn(message: impl Display) {
    let style = AnsiColor::Yellow.on_default().bold();
    say(format_args!("{style}warning:{style:#} {message}\n"));
}

pub fn warn_about(file: &str, warning: Option<&str>) {
    warning.into_iter().for_each(|warning| warn(format_args!("{file}: {warning}")));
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
