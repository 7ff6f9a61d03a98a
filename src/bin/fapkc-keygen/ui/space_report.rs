//! What reports say about a key space. Each figure starts a sentence that says what it counts.

use fapkc_keygen::{
    KeySpace,
    keyspace::{Estimate, SpaceAudit},
    plumbing::{self, KeyCount, all_memory_forms, counted},
};

use super::{
    failure::Outcome,
    figures,
    report::{Report, field_name},
};

/// Past this size the recurrence would keep the user waiting.
const LARGEST_RECURRENCE: usize = 64;
/// The longest that a report on a key or a pair spends on counts with a delay above h.
pub const SECONDS_TO_COUNT: f64 = 1.0;
pub const AUTHORS: &str = "Amorim, Machiavelo and Reis";

/// As in `over GF(2) with l=8, m=8, n=16, tau=10`.
pub fn parameters(space: &KeySpace) -> String {
    format!("over {} with {}", field_name(space.field()), plumbing::parameter_list(space))
}

/// The number of keys, and how it comes about.
pub fn write_keys(report: &mut Report, audit: &SpaceAudit) -> Outcome {
    let SpaceAudit { space, keys, memory_forms, .. } = audit;
    report.heading(match keys.log2() {
        Some(0.0) => "Key space: 1 key".into(),
        Some(bits) => {
            format!("Key space: {} keys ({bits:.2} bits), all equally likely", figures::count(keys))
        }
        None => "Key space: no keys, since nothing is injective when l is above m".into(),
    });
    let delays = match space.exponents() {
        Some(exponents) => format!("the exponents {}", figures::exponents(exponents)),
        None if space.min_delay() == 0 && space.max_delay() > 0 => {
            format!("a delay of at most {}", space.max_delay())
        }
        None => format!("a delay of {}", figures::range(&(space.min_delay()..=space.max_delay()))),
    };
    if let (Some(n), Some(canonical)) = (space.shape().size(), audit.canonical()) {
        let method = match n {
            ..=LARGEST_RECURRENCE => audit
                .check_against_recurrence()
                .map(|()| format!("by the recurrence of {AUTHORS}"))?,
            _ => format!("by a formula (the recurrence is run only up to n={LARGEST_RECURRENCE})"),
        };
        report.item(
            &figures::count(canonical),
            format_args!("inequivalent transducers have size n={n}, {method}"),
        );
        report.item(
            &figures::percent(keys, canonical, 3),
            format_args!("of them are injective with {delays}, and so are keys"),
        );
    }
    if let (Some(memory), Some(forms), Some(all)) =
        (space.shape().memory(), memory_forms, all_memory_forms(space))
    {
        report.item(
            &figures::percent(forms, &all, 2),
            format_args!(
                "is the chance that random coefficients for {memory} are injective with {delays}"
            ),
        );
        report.item(&figures::count(forms), "is the number of such choices of the coefficients");
        let why = match memory.k {
            0 => ", since with k=0 no two choices are equivalent",
            _ => ": those where [b_k | a_h] has rank m, so that no other choice is equivalent",
        };
        report.item(&figures::percent(keys, forms, 3), format_args!("of them are keys{why}"));
    }
    Ok(())
}

/// What a report says in place of a count that it has no time for.
pub fn write_uncounted_keys(report: &mut Report, space: &KeySpace, count: &KeyCount) {
    report.heading(
        "Key space: not counted, since that would take a while; all keys are equally likely",
    );
    let KeyCount::Between(fewer, more) = count else {
        return report.remark(
            "Their number is unknown. `audit` counts it, if that takes less than about a minute.",
        );
    };
    let delays = match space.min_delay() {
        0 => "of at most".into(),
        least => format!("from {least} to"),
    };
    report.item(
        "at least",
        format_args!(
            "{}, which counts the keys with a delay {delays} h",
            figures::count_and_bits(fewer)
        ),
    );
    report.item(
        "at most",
        format_args!(
            "{}, which counts the keys with a delay {delays} l*h",
            figures::count_and_bits(more)
        ),
    );
}

/// The estimator's line. `subject` follows its percentage, and says what that is.
pub fn write_estimate(report: &mut Report, estimate: Option<&Estimate>, subject: &str) {
    let Some(estimate) = estimate else {
        return report.item("by sampling", "the estimator was not run; --samples 20000 runs it");
    };
    let [percent, low, high] = figures::estimate(estimate);
    let samples = counted(estimate.samples, "sample");
    let excess = if estimate.percent > 100.0 && percent != "100" {
        "; samples are weighted, so it can pass 100%"
    } else {
        ""
    };
    let interval = format!("99% interval {low}% to {high}%, {samples}{excess}");
    let sentence = format!("the estimator of {AUTHORS} finds {percent}% {subject} ({interval})");
    report.item("by sampling", sentence);
}
