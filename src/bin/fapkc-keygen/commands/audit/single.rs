//! The text report on one key space.

use fapkc_keygen::{keyspace::SpaceAudit, plumbing::Point};

use super::{
    axis::{Axis, label},
    delays::{self, Bar},
};
use crate::ui::{failure::Outcome, figures, report::Report};

const BAR_WIDTH: f64 = 40.0;

pub fn write(
    report: &mut Report,
    Point { audit, estimate }: &Point,
    search: Option<(u64, Axis)>,
) -> Outcome {
    let space = &audit.space;
    report.heading(format_args!("Audit of {space}"));
    report.polynomial(space.field());
    if let Some((bits, axis)) = search {
        let (what, least) = (
            if axis == Axis::N { "least size" } else { "least memory" },
            label(space, &[axis]).replace('=', " = "),
        );
        report.item(what, format_args!("{least} is the least with at least {bits} bits of keys"));
    }
    if let (Some(n), Some(all), Some(classes), Some(injective)) =
        (space.shape().size(), audit.transducers(), audit.classes(), audit.injective_classes())
    {
        let ([all, classes, injective], tau) =
            ([&all, classes, injective].map(figures::count), space.tau());
        report.item("transducers", format_args!("{all} of size {n}"));
        report.item(
            "classes",
            format_args!("{classes} of size at most {n}, of which {injective} are {tau}-injective"),
        );
    }

    report.key_space(audit);
    if audit.key_bits().is_some() {
        if let Some(reachable) = &audit.reachable_keys {
            let share = figures::percent(reachable, &audit.keys, 3);
            report.item(
                "reachable",
                format_args!("{}, or {share} of the keys", figures::count(reachable)),
            );
        }
        match space.exponents() {
            Some(_) => report.total_delay(space.q(), &space.total_delays()),
            None => write_distributions(report, audit),
        }
    }
    report.papers_methods(audit, estimate.as_ref())
}

fn write_distributions(report: &mut Report, audit: &SpaceAudit) {
    let (space, bars) = (&audit.space, delays::by_delay(audit));
    report.heading("True delay of the keys");
    write_bars(report, "delay", &bars, audit);
    let wanted = space.max_delay();
    if space.min_delay() == 0 && wanted > 0 {
        let (weak, delays) = if wanted > 1 { (&bars[1], "0 or 1") } else { (&bars[0], "0") };
        let decimals = if weak.keys_so_far.share_of(&audit.keys) > 0.99 { 2 } else { 0 };
        let share = figures::percent(&weak.keys_so_far, &audit.keys, decimals);
        report.line(format_args!("  {share} of keys have delay {delays}. --min-delay {wanted} draws only keys with delay {wanted}."));
    }

    report.heading("Total delay of the keys");
    write_bars(report, "total", &delays::by_total_delay(audit), audit);
    report.line(format_args!(
        "  At total delay d, a search with no private key keeps at most {}^d candidates; not a security level.",
        space.q()
    ));
    report.better_keys(space);
}

fn write_bars(report: &mut Report, what: &str, bars: &[Bar], audit: &SpaceAudit) {
    let tallest = bars.iter().map(|bar| &bar.keys).max().unwrap_or(&audit.keys);
    report.line(format_args!("  {what:>9} {:>11} {:>11}", "share", "cumulative"));
    for bar in bars {
        let [share, so_far] =
            [&bar.keys, &bar.keys_so_far].map(|keys| figures::percent(keys, &audit.keys, 2));
        let blocks = "#".repeat((BAR_WIDTH * bar.keys.share_of(tallest)).round() as usize);
        report.line(format!("  {:>9} {share:>11} {so_far:>11}  {blocks}", bar.label).trim_end());
    }
}
