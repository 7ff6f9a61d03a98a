//! The parts of a text report that generation and `audit` share.

use std::fmt::Display;

use fapkc_keygen::keyspace::{Audit, Estimate};

use super::{failure::Outcome, figures, terminal::HEADING};

pub const NOT_A_SECURITY_LEVEL: &str =
    "Key-space size is not a security level: FAPKC has published breaks.";
/// Past this size the recurrence would keep the user waiting.
const LARGEST_RECURRENCE: usize = 64;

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

    pub fn field(&mut self, label: &str, value: impl Display) {
        self.line(format_args!("  {label:<12} {value}"));
    }

    pub fn line(&mut self, text: impl Display) {
        self.0 += &format!("{text}\n");
    }

    pub fn key_space(&mut self, audit: &Audit) {
        let Audit { params, keys, canonical, .. } = audit;
        let (n, least, greatest) = (params.n(), params.min_delay(), params.max_delay());
        let delays = figures::range(least, greatest);
        self.heading(format_args!("Exact key space: size exactly {n}, delay {delays}"));
        match audit.key_bits() {
            Some(bits) => {
                self.field("keys", format_args!("{}, or {bits:.2} bits", figures::count(keys)))
            }
            None => self.field("keys", "0, since nothing is injective when l is above m"),
        }
        let share = figures::percent(keys, canonical, 3);
        self.field(
            "share",
            format_args!(
                "{share} of the {} canonical LFTs of this size",
                figures::count(canonical)
            ),
        );
    }

    pub fn papers_methods(&mut self, audit: &Audit, estimate: Option<&Estimate>) -> Outcome {
        let (n, tau) = (audit.params.n(), audit.params.tau());
        self.heading("By the methods of Amorim, Machiavelo and Reis");
        if n <= LARGEST_RECURRENCE {
            audit.check_against_recurrence()?;
            let count = figures::count(&audit.canonical);
            self.field(
                "recurrence",
                format_args!(
                    "{count} canonical LFTs of size exactly {n}, equal to the closed form"
                ),
            );
        } else {
            self.field("recurrence", format_args!("not run for n above {LARGEST_RECURRENCE}"));
        }
        let exact = figures::percent(&audit.injective_classes, &audit.classes, 3);
        match estimate {
            Some(&Estimate { percent, percent_low: low, percent_high: high, samples, .. }) => {
                let samples = figures::plural(samples, "sample");
                self.field(
                    "estimator",
                    format_args!("{percent:.2}% (99% interval {low:.2}% to {high:.2}%, {samples})"),
                );
                if percent >= 100.005 {
                    self.field("", "its samples are weighted, so it can pass 100%");
                }
            }
            None => self.field("estimator", "not run; --samples S runs it"),
        }
        self.field(
            "exact value",
            format_args!("{exact} of the classes of size at most {n} are {tau}-injective"),
        );
        Ok(())
    }
}
