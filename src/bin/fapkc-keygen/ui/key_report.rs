//! What reports say about a key, a pair or a public key.

use std::ops::RangeInclusive;

use fapkc_keygen::{
    Shape,
    pair::{Pair, PublicKey},
};

use super::{figures, report::Report};

pub fn write_total_delay(report: &mut Report, totals: &RangeInclusive<usize>) {
    let totals = figures::range(totals);
    report.item(
        "total delay",
        format_args!("{totals} (the delays of all input directions, added up)"),
    );
}

pub fn write_halves(report: &mut Report, pair: &Pair) {
    let (key, nonlinear) = (pair.linear(), pair.nonlinear().params());
    let shape = key.memory().map_or(Shape::Size(key.lft().n()), Shape::Memory);
    let (delay, total) = (key.delay(), key.total_delay());
    report.item("linear half", format_args!("{shape}, delay {delay}, total delay {total}"));
    let (memory, delay) = (nonlinear.memory(), nonlinear.delay());
    report.item("nonlinear", format_args!("remembers {memory} inputs, delay {delay}"));
}

/// A public key's size, its fingerprint, and the verdict of the attack.
pub fn write_public_key(report: &mut Report, key: &PublicKey, is_of_pair: bool) {
    let bytes = (key.entries() as f64 * f64::from(key.q()).log2() / 8.0).ceil();
    let (entries, bytes) = (key.entries(), figures::plural(bytes as u64, "byte"));
    report.item("public key", format_args!("{entries} field elements, or {bytes} when packed"));
    let attack_delay = key.attack_delay();
    if !is_of_pair {
        let degree = key.terms().iter().map(Vec::len).max().unwrap_or(0);
        let terms = figures::plural(key.terms().len() as u64, "product");
        report.item("terms", format_args!("{terms} of input entries, of degree at most {degree}"));
    }
    report.item(
        "delay",
        match key.delay() {
            Some(delay) if is_of_pair => format!("{delay}, the sum of the two halves' delays"),
            Some(delay) => {
                format!("{delay}, as stated by the file or else assumed from the linear terms")
            }
            None => {
                "0 is assumed, since the file states none and the linear terms are not injective"
                    .into()
            }
        },
    );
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
        lost => format!("read all but the last {}", figures::plural(lost as u64, "symbol")),
    };
    report.item("attack", format_args!("the linear attack succeeds with delay {least}: anyone can {reach} with the public key alone"));
}
