//! What reports say about a key, a pair or a public key.

use std::ops::RangeInclusive;

use fapkc_keygen::{
    Shape,
    pair::{Pair, PublicKey},
    plumbing::{counted, terms_in_use},
};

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

pub fn write_halves(report: &mut Report, pair: &Pair) {
    let (key, nonlinear) = (pair.linear(), pair.nonlinear().params());
    let shape = key.memory().map_or(Shape::Size(key.lft().n()), Shape::Memory);
    let (delay, total) = (key.delay(), key.total_delay());
    report.item("linear half", format_args!("{shape}, delay {delay}, total delay {total}"));
    let (memory, delay) = (nonlinear.memory(), nonlinear.delay());
    report.item(
        "nonlinear",
        format_args!("depends on at most {memory} past inputs, and has delay {delay}"),
    );
}

/// Where a public key's delay comes from.
#[derive(PartialEq)]
pub enum DelaySource {
    Pair,
    File,
    LinearTerms,
}

/// A public key's size, its fingerprint, and the verdict of the attack.
pub fn write_public_key(report: &mut Report, key: &PublicKey, source: DelaySource) {
    let bytes = (key.entries() as f64 * f64::from(key.q()).log2() / 8.0).ceil();
    let (entries, bytes) = (counted(key.entries(), "field element"), counted(bytes as u64, "byte"));
    report.item("public key", format_args!("{entries}, or {bytes} when packed"));
    let attack_delay = key.attack_delay();
    if source != DelaySource::Pair {
        let terms = terms_in_use(key);
        match terms.iter().map(|term| term.len()).max() {
            Some(degree) => {
                let terms = counted(terms.len(), "product");
                report.item(
                    "terms",
                    format_args!("{terms} of input entries, of degree at most {degree}"),
                );
            }
            None => report.item("terms", "none, so it is linear"),
        }
    }
    let why = match source {
        _ if key.delay().is_none() => {
            " is assumed, since the file states none and the linear terms are not injective"
        }
        DelaySource::Pair => ", the sum of the two halves' delays",
        DelaySource::File => ", as the file states",
        DelaySource::LinearTerms => " is assumed from the linear terms, since the file states none",
    };
    report.item("delay", format_args!("{}{why}", key.delay().unwrap_or(0)));
    // Only an attack within that delay is a way to decrypt.
    if attack_delay.is_none() || attack_delay > key.delay() {
        report.item("", "we have not shown that this key can be decrypted with that delay");
    }
    report.item("fingerprint", key.fingerprint());
    let Some(least) = attack_delay else {
        return report.item("attack", "the linear attack fails at every delay. That is no evidence of security: other attacks exist");
    };
    let reach = match least.saturating_sub(key.delay().unwrap_or(0)) {
        0 => "decrypt".into(),
        lost => format!("read all but the last {}", counted(lost, "symbol")),
    };
    report.item("attack", format_args!("the linear attack succeeds with delay {least}: anyone can {reach} with the public key alone"));
}
