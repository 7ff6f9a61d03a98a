//! The layout of a text report.

use std::{fmt::Display, io};

use fapkc_keygen::Field;

use super::{
    terminal::{self, HEADING},
    wrap,
};

pub const NOT_A_SECURITY_LEVEL: &str =
    "The size of a key space is not a security level: FAPKC has published breaks.";

/// The width of a table that does not go to a narrower terminal.
const PAGE_WIDTH: usize = 120;

/// Headings with labelled lines under them. On a terminal, its sentences are wrapped.
pub struct Report {
    text: String,
    terminal_width: Option<usize>,
}

impl Report {
    pub fn for_stdout() -> Self {
        Self { text: String::new(), terminal_width: terminal::width_of(io::stdout()) }
    }

    pub fn for_stderr() -> Self {
        Self { text: String::new(), terminal_width: terminal::width_of(io::stderr()) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The most characters in a [`row`](Self::row).
    pub fn page_width(&self) -> usize {
        self.terminal_width.unwrap_or(PAGE_WIDTH).min(PAGE_WIDTH)
    }

    pub fn heading(&mut self, text: impl Display) {
        self.paragraph(format_args!("{HEADING}{text}{HEADING:#}"));
    }

    pub fn paragraph(&mut self, text: impl Display) {
        if !self.text.is_empty() {
            self.row("");
        }
        self.line(text);
    }

    pub fn line(&mut self, text: impl Display) {
        self.wrapped("", text);
    }

    /// A sentence under a heading, with no label.
    pub fn remark(&mut self, text: impl Display) {
        self.wrapped("  ", text);
    }

    pub fn item(&mut self, label: &str, value: impl Display) {
        self.wrapped(&format!("  {label:<12} "), value);
    }

    /// A line of a table, which is never wrapped.
    pub fn row(&mut self, text: impl Display) {
        self.text += &format!("{text}\n");
    }

    fn wrapped(&mut self, label: &str, text: impl Display) {
        self.text += &wrap::hanging(label, &text.to_string(), self.terminal_width);
    }
}

/// The field, with the polynomial that numbers its elements unless q is prime.
pub fn field_name(field: Field) -> String {
    match field.polynomial_text() {
        Some(polynomial) => format!("{field} (modulo {polynomial})"),
        None => field.to_string(),
    }
}
