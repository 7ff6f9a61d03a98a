//! What reports say about a key.

use std::ops::RangeInclusive;

use super::{figures, report::Report};

pub const TOTAL_DELAY: &str = "the sum of the Smith exponents, of which the delay is the greatest";

/// Where a new key or pair has gone.
pub enum Destination {
    Named(String),
    StandardOutput,
    Terminal,
}

impl Destination {
    pub fn write(&self, report: &mut Report, what: &str) {
        match self {
            Self::Named(name) => report.item("written to", name),
            Self::StandardOutput => {}
            Self::Terminal => report.item(
                "not saved",
                format_args!(
                    "the {what} went only to this terminal; add -o FILE to save what you generate"
                ),
            ),
        }
    }
}

pub fn write_total_delay(report: &mut Report, totals: &RangeInclusive<usize>) {
    report.item("total delay", format_args!("{} ({TOTAL_DELAY})", figures::range(totals)));
}
