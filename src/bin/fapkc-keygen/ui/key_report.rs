//! What reports say about a key, a pair or a public key.

use std::ops::RangeInclusive;

use fapkc_keygen::{
    Matrix, Shape,
    pair::{Collision, Injectivity, Pair, PublicKey},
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
        format_args!(
            "depends on at most {}, and is inverted with delay {delay}",
            counted(memory, "past input")
        ),
    );
}

/// Where a public key's delay comes from.
#[derive(PartialEq)]
pub enum DelaySource {
    Pair,
    File,
    LinearTerms,
}

/// A public key's size, its fingerprint, whether it is injective, and the verdict of the attacks.
pub fn write_public_key(report: &mut Report, key: &PublicKey, source: DelaySource) {
    let bytes = (key.entries() as f64 * f64::from(key.q()).log2() / 8.0).ceil();
    let (entries, bytes) = (counted(key.entries(), "field element"), counted(bytes as u64, "byte"));
    report.item("public key", format_args!("{entries}, or {bytes} when packed"));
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
    let (own, verdict) = (key.delay().unwrap_or(0), key.injectivity());
    report.item("delay", format_args!("{own}{why}"));
    write_injectivity(report, &verdict, own);
    report.item("fingerprint", key.fingerprint());

    let reach = |needed: usize| match needed.saturating_sub(own) {
        0 => "anyone can decrypt with the public key alone".into(),
        lost => format!(
            "anyone can read all but the last {} with the public key alone",
            counted(lost, "symbol")
        ),
    };
    report.item("attack", match (key.attack_delay(), verdict.search_delay) {
        (Some(needed), _) => format!("the linear attack succeeds with delay {needed}: {}", reach(needed)),
        (None, Some(needed)) => format!(
            "the linear attack fails, but the search of `pair attack --search` succeeds with delay {needed}: {}",
            reach(needed)
        ),
        (None, None) => {
            let why = match verdict.injective {
                Some(false) => "no search can tell all messages apart",
                _ => "this key is past the budget of the search that would read its messages",
            };
            format!("the linear attack fails at every delay, and {why}. That is no evidence of security: other attacks exist")
        }
    });
}

fn write_injectivity(report: &mut Report, verdict: &Injectivity, own: usize) {
    report.item(
        "injective",
        match (verdict.injective, verdict.least_delay, verdict.search_delay) {
            (Some(false), ..) => "no, with any delay: some messages cannot be told apart".into(),
            (_, Some(least), _) => format!("yes, and its least delay is {least}"),
            (_, _, Some(enough)) => format!(
                "yes, with delay {enough}; we have not decided whether a shorter one will do"
            ),
            _ => "we have not decided, since the search is past its budget".into(),
        },
    );
    let Some(Collision { past, first, second, .. }) = &verdict.collision else { return };
    report.item("collision", format_args!("the delay {own} is false, since these inputs start differently and give the same output"));
    let symbols = |matrix: &Matrix| {
        let symbol = |row: &Vec<u8>| {
            format!("({})", Vec::from_iter(row.iter().map(u8::to_string)).join(","))
        };
        Vec::from_iter(matrix.to_rows().iter().map(symbol)).join(" ")
    };
    report.item("  one", symbols(first));
    report.item("  other", symbols(second));
    match past.rows() {
        0 => report.item("  after", "a past of zeros"),
        _ => report.item(
            "  after",
            format_args!("{}, the latest first, and zeros before that", symbols(past)),
        ),
    }
}
