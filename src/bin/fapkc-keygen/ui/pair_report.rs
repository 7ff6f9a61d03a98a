//! The report on a new pair.

use fapkc_keygen::{
    pair::Pair,
    plumbing::{PairCounts, count_nonlinear_halves, count_pairs},
};

use super::{
    figures,
    key_report::{self, DelaySource, Destination},
    report::{Report, field_name},
    space_report::SECONDS_TO_COUNT,
};

pub fn describe(pair: &Pair, destination: &Destination) -> Report {
    let (public, mut report) = (pair.public_key(), Report::for_stderr());
    let (field, l, m) = (field_name(public.field()), public.l(), public.m());
    report.heading(format_args!("Made a key pair over {field} with l={l}, m={m}"));
    destination.write(&mut report, "pair");
    key_report::write_halves(&mut report, pair);
    key_report::write_public_key(&mut report, public, DelaySource::Pair);
    write_counts(&mut report, pair);
    let flag = if public.attack_delay().is_some() { "" } else { " --search" };
    report.paragraph(format_args!(
        "This pair protects nothing: `pair attack{flag}` breaks it at once. A count is not a security level."
    ));
    report
}

fn write_counts(report: &mut Report, pair: &Pair) {
    report.heading("How many could stand in the place of each");
    let counts = count_pairs(pair, SECONDS_TO_COUNT);
    match &counts {
        Some([narrow, wide]) => {
            let (shape, greatest) = (narrow.space.shape(), wide.space.max_delay());
            let [few, many] = [narrow, wide].map(|it| super::bounded::key_count(&it.linear));
            report
                .item("linear", format_args!("{few} with {shape} and this key's Smith exponents"));
            report.item("", format_args!("{many} with {shape} and any delay up to {greatest}"));
        }
        None => report.item(
            "linear",
            "unknown, since keys with a memory are counted only where m*max(h, k) is at most 1024",
        ),
    }
    let Some(halves) = count_nonlinear_halves(pair) else { return };
    report.item(
        "nonlinear",
        format_args!("{} with this memory and delay", figures::count_and_bits(&halves)),
    );

    let Some([narrow, wide]) = &counts else { return };
    let mut for_both = |label: &str, meaning: &str, figure: fn(&PairCounts) -> Option<String>| {
        let [few, many] = [narrow, wide].map(|it| figure(it).unwrap_or("an unknown number".into()));
        report.item(label, format_args!("{few} {meaning}, with this key's Smith exponents"));
        report.item("", format_args!("{many} with any delay up to {}", wide.space.max_delay()));
    };
    for_both("pairs", "of two such halves", |it| it.pairs.as_ref().map(super::bounded::key_count));
    for_both("equations", "in the public keys of those pairs", |it| {
        it.equations_at_most.as_ref().map(super::bounded::at_most)
    });
}
