//! What reports say about a public key.

use fapkc_keygen::{
    Matrix,
    pair::{Collision, Injectivity, PublicKey},
    plumbing::{counted, terms_in_use},
};

use super::report::Report;

/// Says whether a public key's delay was stated in its file, or is the default.
pub enum DelaySource {
    File,
    LinearTerms,
}

/// A public key's size and terms, its delay, whether it is injective, and the verdict of the attacks.
pub fn write_public_key(report: &mut Report, key: &PublicKey, source: DelaySource) {
    write_size(report, key);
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
    let why = match source {
        _ if key.delay().is_none() => {
            " is assumed, since the file states none and the linear terms are not injective"
        }
        DelaySource::File => ", as the file states",
        DelaySource::LinearTerms => " is assumed from the linear terms, since the file states none",
    };
    report.item("delay", format_args!("{}{why}", key.delay().unwrap_or(0)));
    let verdict = key.injectivity();
    write_injectivity(report, key, &verdict);
    report.item("fingerprint", key.fingerprint());
    write_attack(report, key, &verdict);
}

pub fn write_size(report: &mut Report, key: &PublicKey) {
    let bytes = (key.entries() as f64 * f64::from(key.q()).log2() / 8.0).ceil();
    let (entries, bytes) = (counted(key.entries(), "field element"), counted(bytes as u64, "byte"));
    report.item("public key", format_args!("{entries}, or {bytes} when packed"));
}

/// Which of our attacks reads the key's messages, and how much of them.
pub fn write_attack(report: &mut Report, key: &PublicKey, verdict: &Injectivity) {
    let own = key.delay().unwrap_or(0);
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

/// Whether the key is injective, and a collision if its stated delay is false.
pub fn write_injectivity(report: &mut Report, key: &PublicKey, verdict: &Injectivity) {
    let own = key.delay().unwrap_or(0);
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
