//! What reports say about a key space. Each figure starts a sentence that says what it counts.

use fapkc_keygen::{
    KeySpace,
    keyspace::Estimate,
    plumbing::{self, AuditResult, Bounds, all_memory_forms, counted},
};

use super::{
    bounded,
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
pub fn write_keys(report: &mut Report, result: &AuditResult) -> Outcome {
    let (space, keys) = (result.space(), result.keys());
    report.heading(match bounded::bits(&keys) {
        _ if keys.exact() == Some(&1.into()) => "Key space: 1 key".into(),
        Some(bits) => {
            format!("Key space: {} keys ({bits} bits), all equally likely", bounded::count(&keys))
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
    if let Some(audit) = result.exact()
        && let (Some(n), Some(canonical)) = (space.shape().size(), audit.canonical())
    {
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
            &figures::percent(&audit.keys, canonical, 3),
            format_args!("of them are injective with {delays}, and so are keys"),
        );
    }
    if let (Some(memory), Some(forms), Some(all)) =
        (space.shape().memory(), result.memory_forms(), all_memory_forms(space))
    {
        report.item(
            &bounded::percent(&forms, &Bounds::exactly(all), 2),
            format_args!(
                "is the chance that random coefficients for {memory} are injective with {delays}"
            ),
        );
        report.item(&bounded::count(&forms), "is the number of such choices of the coefficients");
        let share = match memory.k {
            0 if keys.least.log2().is_some() => "100%".into(),
            _ => bounded::percent(&keys, &forms, 3),
        };
        let why = match memory.k {
            0 => ", since with k=0 no two choices are equivalent",
            _ => ": those where [b_k | a_h] has rank m, so that no other choice is equivalent",
        };
        report.item(&share, format_args!("of them are keys{why}"));
    }
    Ok(())
}

/// What a report says in place of a count, where it has no time even for bounds.
pub fn write_uncounted_keys(report: &mut Report) {
    report.heading(
        "Key space: not counted, since that would take a while; all keys are equally likely",
    );
    report.remark("Their number is unknown. `audit` counts it, or proves bounds on it.");
}

/// The estimator's line in the report on a key. The estimator knows only the size and τ, and not a least
/// delay or exponents, so the line says what it estimates.
pub fn write_short_estimate(
    report: &mut Report,
    estimate: Option<&Estimate>,
    n: usize,
    delay: usize,
) {
    write_sampling(report, estimate, |_, [percent, low, high]| {
        format!(
            "gives {percent}% for n up to {n}, delay up to {delay} (99% interval {low}% to {high}%)"
        )
    });
}

/// The estimator's line in an audit, below the share that it estimates.
pub fn write_estimate(report: &mut Report, estimate: Option<&Estimate>) {
    write_sampling(report, estimate, |estimate, [percent, low, high]| {
        let samples = counted(estimate.samples, "sample");
        format!("finds {percent}% for that share (99% interval {low}% to {high}%, {samples})")
    });
}

/// `finding` is given the estimate's percentage and the ends of its interval.
fn write_sampling(
    report: &mut Report,
    estimate: Option<&Estimate>,
    finding: impl FnOnce(&Estimate, [String; 3]) -> String,
) {
    let Some(estimate) = estimate else {
        return report.item("by sampling", "the estimator was not run; --samples 20000 runs it");
    };
    let figures = figures::estimate(estimate);
    let is_above_100 = estimate.percent > 100.0 && figures[0] != "100";
    report.item(
        "by sampling",
        format_args!("the estimator of {AUTHORS} {}", finding(estimate, figures)),
    );
    if is_above_100 {
        report.remark("Samples are weighted, so an estimate can pass 100%.");
    }
}
