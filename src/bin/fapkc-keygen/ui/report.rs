//! The parts of a text report that commands share.

use std::{fmt::Display, ops::RangeInclusive};

use fapkc_keygen::{
    Delays, Field, KeySpace, Memory, Shape,
    keyspace::{Estimate, SpaceAudit},
    limits::MAX_KEY_SIZE,
    pair::{Pair, PublicKey},
};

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

    pub fn item(&mut self, label: &str, value: impl Display) {
        self.line(format_args!("  {label:<12} {value}"));
    }

    pub fn line(&mut self, text: impl Display) {
        self.0 += &format!("{text}\n");
    }

    /// Says how the elements are numbered, unless q is prime.
    pub fn polynomial(&mut self, field: Field) {
        if let Some(polynomial) = field.polynomial_text() {
            self.item("field", format_args!("{field}, modulo the Conway polynomial {polynomial}"));
        }
    }

    pub fn total_delay(&mut self, q: u32, totals: &RangeInclusive<usize>) {
        let (totals, most) = (figures::range(totals), totals.end());
        self.item("total delay", format_args!(
            "{totals}: a search with no private key keeps at most {q}^{most} candidates; not a security level"
        ));
    }

    /// Points from keys with any exponents to those with even ones, where there is a difference.
    pub fn better_keys(&mut self, space: &KeySpace) {
        let tau = space.max_delay().min(MAX_KEY_SIZE / space.m());
        let memory = space.shape().memory().unwrap_or(Memory { h: tau, k: 0 });
        let even = KeySpace::new(
            space.q(),
            space.l(),
            space.m(),
            Shape::Memory(memory),
            Some(tau as u64),
            &Delays::EvenExponents,
        );
        if let Ok(even) = even
            && space.exponents().is_none()
            && even.total_delays().end() > &space.min_delay()
        {
            let (Memory { h, k }, total) = (memory, figures::range(&even.total_delays()));
            self.item("better keys", format_args!("--h {h} --k {k} --tau {tau} --exponents even spreads the delay, to a total of {total}"));
        }
    }

    pub fn key_space(&mut self, audit @ SpaceAudit { space, keys, memory_forms, .. }: &SpaceAudit) {
        let shape = space
            .shape()
            .size()
            .map_or(format!("memory {}", space.shape()), |n| format!("size exactly {n}"));
        let delays = match space.exponents() {
            Some(exponents) => format!("exponents {}", figures::exponents(exponents)),
            None => format!("delay {}", figures::range(&(space.min_delay()..=space.max_delay()))),
        };
        self.heading(format_args!("Exact key space: {shape}, {delays}"));
        let why = if space.l() > space.m() {
            ", since nothing is injective when l is above m"
        } else {
            ""
        };
        self.item("keys", format_args!("{}{why}", figures::count_and_bits(keys)));
        if let Some(canonical) = audit.canonical() {
            let share = figures::percent(keys, canonical, 3);
            self.item(
                "share",
                format_args!(
                    "{share} of the {} canonical LFTs of this size",
                    figures::count(canonical)
                ),
            );
        }
        if let Some(forms) = memory_forms {
            let share = figures::percent(keys, forms, 3);
            self.item(
                "forms",
                format_args!(
                    "{} fit; {share} of them are full, and each of those is one key",
                    figures::count(forms)
                ),
            );
        }
    }

    pub fn halves(&mut self, pair: &Pair) {
        let (key, nonlinear) = (pair.linear(), pair.nonlinear().params());
        let shape = key.memory().map_or(Shape::Size(key.lft().n()), Shape::Memory);
        self.item(
            "linear half",
            format_args!("{shape}, delay {}, total delay {}", key.delay(), key.total_delay()),
        );
        self.item(
            "nonlinear",
            format_args!("memory {}, delay {}", nonlinear.memory(), nonlinear.delay()),
        );
        // Behind a nonlinear half with a delay of its own, the search is another.
        if nonlinear.delay() == 0 {
            self.total_delay(key.lft().q(), &(key.total_delay()..=key.total_delay()));
        }
    }

    /// A public key's size, its fingerprint, and the verdict of the attack.
    pub fn public_key(&mut self, key: &PublicKey, is_of_pair: bool) {
        let bytes = (key.entries() as f64 * f64::from(key.q()).log2() / 8.0).ceil();
        let bytes = figures::plural(bytes as u64, "byte");
        let delay = key
            .delay()
            .map_or("its linear terms are not injective".into(), |delay| format!("delay {delay}"));
        self.item(
            "public key",
            format_args!("{} entries, or {bytes} when packed; {delay}", key.entries()),
        );
        let attack_delay = key.attack_delay();
        if !is_of_pair {
            let degree = key.terms().iter().map(Vec::len).max().unwrap_or(0);
            self.item("terms", format_args!("{}, of degree at most {degree}", key.terms().len()));
            let origin = match key.delay() {
                Some(delay) => {
                    format!("{delay} is stated by the file, or else assumed from the linear terms")
                }
                None => "none is stated, so 0 is assumed".into(),
            };
            self.item("delay", origin);
            // Only an attack within that delay is a way to decrypt.
            if attack_delay.is_none() || attack_delay > key.delay() {
                self.item("", "we have not shown that this key can be decrypted with that delay");
            }
        }
        self.item("fingerprint", key.fingerprint());
        let Some(least) = attack_delay else {
            return self.item("attack", "the linear attack fails at every delay. That is no evidence of security: other attacks exist");
        };
        let reach = match least.saturating_sub(key.delay().unwrap_or(0)) {
            0 => "decrypt".into(),
            lost => format!("read all but the last {}", figures::plural(lost as u64, "symbol")),
        };
        self.item("attack", format_args!("the linear attack succeeds with delay {least}: anyone can {reach} with the public key alone"));
    }

    /// For a size.
    pub fn papers_methods(&mut self, audit: &SpaceAudit, estimate: Option<&Estimate>) -> Outcome {
        let (Some(n), Some(canonical), Some(classes), Some(injective)) = (
            audit.space.shape().size(),
            audit.canonical(),
            audit.classes(),
            audit.injective_classes(),
        ) else {
            return Ok(());
        };
        let tau = audit.space.tau();
        self.heading("By the methods of Amorim, Machiavelo and Reis");
        if n <= LARGEST_RECURRENCE {
            audit.check_against_recurrence()?;
            let count = figures::count(canonical);
            self.item(
                "recurrence",
                format_args!(
                    "{count} canonical LFTs of size exactly {n}, equal to the closed form"
                ),
            );
        } else {
            self.item("recurrence", format_args!("not run for n above {LARGEST_RECURRENCE}"));
        }
        let exact = figures::percent(injective, classes, 3);
        match estimate {
            Some(&Estimate { percent, percent_low: low, percent_high: high, samples, .. }) => {
                let samples = figures::plural(samples, "sample");
                self.item(
                    "estimator",
                    format_args!("{percent:.2}% (99% interval {low:.2}% to {high:.2}%, {samples})"),
                );
                if percent >= 100.005 {
                    self.item("", "its samples are weighted, so it can pass 100%");
                }
            }
            None => self.item("estimator", "not run; --samples S runs it"),
        }
        self.item(
            "exact value",
            format_args!("{exact} of the classes of size at most {n} are {tau}-injective"),
        );
        Ok(())
    }
}
