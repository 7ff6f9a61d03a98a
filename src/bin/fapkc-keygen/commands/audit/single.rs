//! The text report on one key space.

use fapkc_keygen::{keyspace::SpaceAudit, plumbing::AuditResult};

use super::{
    axis::{Axis, label},
    delays::{self, Bar},
};
use crate::ui::{
    failure::Outcome,
    figures, key_report,
    report::Report,
    space_report::{self, AUTHORS},
};

const BAR_WIDTH: usize = 40;

pub fn write(
    report: &mut Report,
    AuditResult { audit, estimate, .. }: &AuditResult,
    search: Option<(u64, Axis)>,
) -> Outcome {
    let space = &audit.space;
    report.heading(format_args!("Audit of the keys {}", space_report::parameters(space)));
    if let Some((bits, axis)) = search {
        let least = label(space, &[axis]).replace('=', " = ");
        report.remark(format_args!("{least} is the least that gives 2^{bits} keys."));
    }
    space_report::write_keys(report, audit)?;
    let has_keys = audit.key_bits().is_some();
    if let Some(reachable) = audit.reachable_keys.as_ref().filter(|_| has_keys) {
        let (share, count) =
            (figures::percent(reachable, &audit.keys, 3), figures::count(reachable));
        report.item(&share, format_args!("of the keys, or {count}, are reachable: input can lead from the zero state to every state"));
    }
    if let (Some(n), Some(all), Some(largest)) =
        (space.shape().size(), audit.transducers(), audit.canonical())
        && let (Some(classes), Some(injective)) = (audit.classes(), audit.injective_classes())
    {
        let [share, largest] = [injective, largest].map(|part| figures::percent(part, classes, 3));
        let [all, classes, injective] = [&all, classes, injective].map(figures::count);
        let greatest = space.max_delay();
        report.heading(format_args!("With smaller sizes included, as {AUTHORS} count"));
        report.item(&classes, format_args!("inequivalent transducers have a size from 0 to {n}; those with n={n} are {largest} of them"));
        report.item(&share, format_args!("of all these, or {injective}, are injective with a delay of at most {greatest}, by an exact count"));
        space_report::write_estimate(report, estimate.as_ref(), "for that share");
        let drawn = format!("choices of the matrices A, B, C and D with n={n}");
        report.item(&all, format_args!("{drawn} are what the estimator draws from"));
    }
    match space.exponents() {
        _ if !has_keys => {}
        Some(exponents) => {
            report.heading("Delays of the keys");
            report.item("delay", exponents[space.l() - 1]);
            key_report::write_total_delay(report, &space.total_delays());
        }
        None => write_distributions(report, audit),
    }
    Ok(())
}

fn write_distributions(report: &mut Report, audit: &SpaceAudit) {
    if let Some(bars) = delays::by_delay(audit) {
        write_delays(report, &bars, audit);
    }
    if let Some(bars) = delays::by_total_delay(audit) {
        report.heading(format_args!("Total delay of the keys: {}", key_report::TOTAL_DELAY));
        write_bars(report, "total", &bars, audit);
    }
}

fn write_delays(report: &mut Report, bars: &[Bar], audit: &SpaceAudit) {
    let space = &audit.space;
    report.heading("Delay of the keys: how many further outputs it takes to recover an input");
    write_bars(report, "delay", bars, audit);
    let greatest = space.max_delay();
    if space.min_delay() == 0 && greatest > 0 {
        let (low, delays) = if greatest > 1 { (&bars[1], "0 or 1") } else { (&bars[0], "0") };
        let decimals = if low.keys_so_far.share_of(&audit.keys) > 0.99 { 2 } else { 0 };
        let share = figures::percent(&low.keys_so_far, &audit.keys, decimals);
        report.remark(format_args!("{share} of keys have delay {delays}. --min-delay {greatest} draws only keys with delay {greatest}."));
    }
}

fn write_bars(report: &mut Report, what: &str, bars: &[Bar], audit: &SpaceAudit) {
    let tallest = bars.iter().map(|bar| &bar.keys).max().unwrap_or(&audit.keys);
    let header = format!("  {what:>9} {:>11} {:>11}", "share", "cumulative");
    let width = report.page_width().saturating_sub(header.len() + 2).min(BAR_WIDTH) as f64;
    report.row(header);
    for bar in bars {
        let [share, so_far] =
            [&bar.keys, &bar.keys_so_far].map(|keys| figures::percent(keys, &audit.keys, 2));
        let blocks = "#".repeat((width * bar.keys.share_of(tallest)).round() as usize);
        report.row(format!("  {:>9} {share:>11} {so_far:>11}  {blocks}", bar.label).trim_end());
    }
}
