//! The text report on one key space.

use fapkc_keygen::keyspace::Audit;

use super::{delays, point::Point};
use crate::ui::{failure::Outcome, figures, report::Report};

const BAR_WIDTH: f64 = 40.0;

pub fn write(report: &mut Report, Point { audit, estimate }: &Point, bits: Option<u64>) -> Outcome {
    let n = audit.params.n();
    report.heading(format_args!("Audit of {}", audit.params));
    if let Some(bits) = bits {
        report.field(
            "least size",
            format_args!("n = {n} is the least with at least {bits} bits of keys"),
        );
    }
    report
        .field("transducers", format_args!("{} of size {n}", figures::count(&audit.transducers())));
    let [classes, injective] = [&audit.classes, &audit.injective_classes].map(figures::count);
    report.field(
        "classes",
        format_args!(
            "{classes} of size at most {n}, of which {injective} are {}-injective",
            audit.params.tau()
        ),
    );

    report.key_space(audit);
    if audit.key_bits().is_some() {
        let share = figures::percent(&audit.reachable_keys, &audit.keys, 3);
        report.field(
            "reachable",
            format_args!("{}, or {share} of the keys", figures::count(&audit.reachable_keys)),
        );
        write_delays(report, audit);
    }
    report.papers_methods(audit, estimate.as_ref())
}

fn write_delays(report: &mut Report, audit: &Audit) {
    let bars = delays::bars(audit);
    let tallest = bars.iter().map(|bar| &bar.keys).max().unwrap_or(&audit.keys);
    report.heading("True delay of the keys");
    report.line(format_args!("  {:>9} {:>11} {:>11}", "delay", "share", "cumulative"));
    for bar in &bars {
        let [share, so_far] =
            [&bar.keys, &bar.keys_so_far].map(|keys| figures::percent(keys, &audit.keys, 2));
        let blocks = "#".repeat((BAR_WIDTH * bar.keys.share_of(tallest)).round() as usize);
        report.line(format!("  {:>9} {share:>11} {so_far:>11}  {blocks}", bar.label).trim_end());
    }
    let wanted = audit.params.max_delay();
    if audit.params.min_delay() == 0 && wanted > 0 {
        let (weak, delays) = if wanted > 1 { (&bars[1], "0 or 1") } else { (&bars[0], "0") };
        let decimals = if weak.keys_so_far.share_of(&audit.keys) > 0.99 { 2 } else { 0 };
        let share = figures::percent(&weak.keys_so_far, &audit.keys, decimals);
        report.line(format_args!("  {share} of keys have delay {delays}. --min-delay {wanted} draws only keys with delay {wanted}."));
    }
}
