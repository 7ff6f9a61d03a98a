//! The layout of a text report.

use std::fmt::Display;

use fapkc_keygen::Field;

use super::terminal::HEADING;

pub const NOT_A_SECURITY_LEVEL: &str =
    "The size of a key space is not a security level: FAPKC has published breaks.";

/// Headings with labelled lines under them.
#[derive(Default)]
pub struct Report(pub String);

impl Report {
    pub fn heading(&mut self, text: impl Display) {
        self.paragraph(format_args!("{HEADING}{text}{HEADING:#}"));
    }

    pub fn paragraph(&mut self, text: impl Display) {
        let gap = if self.0.is_empty() { "" } else { "\n" };
        self.line(format_args!("{gap}{text}"));
    }

    pub fn item(&mut self, label: &str, value: impl Display) {
        self.line(format_args!("  {label:<12} {value}"));
    }

    pub fn line(&mut self, text: impl Display) {
        self.0 += &format!("{text}\n");
    }
}

/// The field, with the polynomial that numbers its elements unless q is prime.
pub fn field_name(field: Field) -> String {
    match field.polynomial_text() {
        Some(polynomial) => format!("{field} (modulo {polynomial})"),
        None => field.to_string(),
    }
}
