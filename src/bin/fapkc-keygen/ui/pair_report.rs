//! What reports say about a pair.

use fapkc_keygen::{
    Shape,
    pair::{Injectivity, Pair},
    plumbing::{
        Bounds, KeyCount, count_nonlinear_halves, count_pairs, counted, terms_in_use,
        verdict_on_pair,
    },
};

use super::{
    bounded::{self, PROVED_BY_BOUNDS},
    key_report::Destination,
    public_report,
    report::{Report, field_name},
    space_report::SECONDS_TO_COUNT,
};

/// The report on a new pair.
pub fn describe(pair: &Pair, destination: &Destination) -> Report {
    let (public, mut report) = (pair.public_key(), Report::for_stderr());
    let (field, l, m) = (field_name(public.field()), public.l(), public.m());
    report.heading(format_args!("Made a key pair over {field} with l={l}, m={m}"));
    destination.write(&mut report, "pair");
    let verdict = write_pair(&mut report, pair);
    let reason = match (public.attack_delay(), verdict.search_delay) {
        (Some(_), _) => "`pair attack` breaks it",
        (None, Some(_)) => "`pair attack --search` breaks it",
        (None, None) => "FAPKC is broken, and attacks other than ours exist",
    };
    report.paragraph(format_args!("This pair protects nothing: {reason}."));
    write_counts(&mut report, pair);
    report
}

/// The pieces of a pair, its delay, the verdict of the attacks, and its public key. It returns that verdict.
pub fn write_pair(report: &mut Report, pair: &Pair) -> Injectivity {
    let (public, inner) = (pair.public_key(), pair.inner());
    let memory_and_delay = |memory: usize, delay: usize| {
        let memory = counted(memory, "past input");
        format!("depends on at most {memory}, and is inverted with delay {delay}")
    };
    for (number, piece) in (1..).zip(&inner) {
        let kind = if terms_in_use(piece).is_empty() { "linear" } else { "nonlinear" };
        let rest = memory_and_delay(piece.past_inputs().rows(), piece.delay().unwrap_or(0));
        report.item(&format!("inner {number}"), format_args!("is {kind}, {rest}"));
    }
    let (key, half) = (pair.linear(), pair.nonlinear().params());
    report.item("nonlinear", memory_and_delay(half.memory(), half.delay()));
    let shape = key.memory().map_or(Shape::Size(key.lft().n()), Shape::Memory);
    let (delay, total) = (key.delay(), key.total_delay());
    report.item("linear half", format_args!("{shape}, delay {delay}, total delay {total}"));

    let parts = if inner.is_empty() { "the two halves' delays" } else { "the delays above" };
    report.item("delay", format_args!("{}, the sum of {parts}", public.delay().unwrap_or(0)));
    let verdict = verdict_on_pair(public.injectivity());
    match (verdict.least_delay, verdict.search_delay) {
        (None, None) => report.item("injective", "yes, since each of its pieces is"),
        _ => public_report::write_injectivity(report, public, &verdict),
    }
    public_report::write_attack(report, public, &verdict);
    public_report::write_size(report, public);
    report.item("fingerprint", public.fingerprint());
    verdict
}

fn write_counts(report: &mut Report, pair: &Pair) {
    report.heading("How many could stand in the place of each half");
    let counts = count_pairs(pair, SECONDS_TO_COUNT);
    report.item("linear", match &counts {
        Some([alike, all]) => {
            let [few, many] = [alike, all].map(|it| bounded::key_count(&it.linear));
            let (shape, greatest) = (alike.space.shape(), all.space.max_delay());
            if few == many {
                format!("{many} with {shape} and any delay up to {greatest}")
            } else {
                format!("{few} with {shape} and this key's Smith exponents; {many} with any delay up to {greatest}")
            }
        }
        None => "unknown, since keys with a memory are counted only where m*max(h, k) is at most 1024".into(),
    });
    if let Some(halves) = count_nonlinear_halves(pair) {
        let halves = bounded::count_and_bits(&Bounds::exactly(halves));
        report.item("nonlinear", format_args!("{halves} with this memory and delay"));
    }
    if let Some([alike, all]) = &counts {
        if let Some(pairs) = &alike.pairs {
            let pairs = bounded::key_count(pairs);
            report.item(
                "pairs",
                format_args!("{pairs} of two such halves, with this key's Smith exponents"),
            );
        }
        if let Some(equations) = &alike.equations_at_most {
            let equations = bounded::at_most(equations);
            report.item("equations", format_args!("{equations} in the public keys of those pairs"));
        }
        if [alike, all].iter().any(|it| matches!(it.linear, KeyCount::Between(..))) {
            report.paragraph(PROVED_BY_BOUNDS);
        }
    }
    report.paragraph("A count is not a security level.");
}
