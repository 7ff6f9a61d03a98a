//! The text report on one key space.

use fapkc_keygen::{
    keyspace::{Estimate, SpaceAudit},
    plumbing::{AuditRequest, AuditResult},
};

use super::{
    axis::{Axis, label},
    delays::{self, Bar},
    labels::{flag_to_search_lower, search},
};
use crate::ui::{
    failure::Outcome,
    figures, key_report,
    report::Report,
    space_report::{self, AUTHORS},
};

const BAR_WIDTH: usize = 40;

pub fn write(report: &mut Report, request: &AuditRequest, result: &AuditResult) -> Outcome {
    let space = result.space();
    report.heading(format_args!("Audit of the keys {}", space_report::parameters(space)));
    if let Some((bits, axis)) = search(request) {
        report.remark(what_was_found(request, result, bits, axis));
    }
    space_report::write_keys(report, result)?;
    if let Some(audit) = result.exact() {
        write_classes(report, audit, result.estimate.as_ref());
    }
    match space.exponents() {
        _ if result.key_bits().is_none() => {}
        Some(exponents) => {
            report.heading("Delays of the keys");
            report.item("delay", exponents[space.l() - 1]);
            key_report::write_total_delay(report, &space.total_delays());
        }
        None => write_distributions(report, result),
    }
    Ok(())
}

fn what_was_found(request: &AuditRequest, result: &AuditResult, bits: u64, axis: Axis) -> String {
    let found = label(result.space(), &[axis]).replace('=', " = ");
    match flag_to_search_lower(request, std::slice::from_ref(result)) {
        _ if result.may_not_be_least => {
            format!(
                "{found} gives 2^{bits} keys, but the bounds cannot decide whether a smaller h does."
            )
        }
        Some(flag) => format!(
            "Searching from h = tau = {} up, {found} is the first that gives 2^{bits} keys. Add {flag} to search below tau too.",
            result.space().tau()
        ),
        None if request.n.is_some() || request.h.is_some() => {
            format!("{found} is the least of those given that gives 2^{bits} keys.")
        }
        None => format!("{found} is the least that gives 2^{bits} keys."),
    }
}

/// Writes the figures that exist only for a size: the reachable keys, and the paper's counts of
/// classes.
fn write_classes(report: &mut Report, audit: &SpaceAudit, estimate: Option<&Estimate>) {
    let (space, has_keys) = (&audit.space, audit.key_bits().is_some());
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
        space_report::write_estimate(report, estimate);
        let drawn = format!("choices of the matrices A, B, C and D with n={n}");
        report.item(&all, format_args!("{drawn} are what the estimator draws from"));
    }
}

fn write_distributions(report: &mut Report, result: &AuditResult) {
    if let Some(bars) = delays::by_delay(result) {
        write_delays(report, &bars, result);
    }
    if let Some(bars) = delays::by_total_delay(result) {
        report.heading(format_args!("Total delay of the keys: {}", key_report::TOTAL_DELAY));
        write_bars(report, "total", &bars, result);
    }
}

fn write_delays(report: &mut Report, bars: &[Bar], result: &AuditResult) {
    let space = result.space();
    report.heading("Delay of the keys: how many further outputs it takes to recover an input");
    write_bars(report, "delay", bars, result);
    let greatest = space.max_delay();
    if space.min_delay() == 0 && greatest > 0 {
        let (low, delays) = if greatest > 1 { (&bars[..2], "0 or 1") } else { (&bars[..1], "0") };
        let decimals = if low.iter().map(|bar| bar.share[0]).sum::<f64>() > 0.99 { 2 } else { 0 };
        let share = low[low.len() - 1].percent_so_far(&result.keys(), decimals);
        report.remark(format_args!("{share} of keys have delay {delays}. --delay {greatest} draws only keys with delay {greatest}."));
    }
}

fn write_bars(report: &mut Report, what: &str, bars: &[Bar], result: &AuditResult) {
    let (all, tallest) = (result.keys(), bars.iter().map(|bar| bar.share[0]).fold(0.0, f64::max));
    let figures =
        Vec::from_iter(bars.iter().map(|bar| [bar.percent.clone(), bar.percent_so_far(&all, 2)]));
    let column = figures.iter().flatten().map(|figure| figure.len() + 1).fold(11, usize::max);
    let header = format!("  {what:>9} {:>column$} {:>column$}", "share", "cumulative");
    let width = report.page_width().saturating_sub(header.len() + 2).min(BAR_WIDTH) as f64;
    report.row(header);
    for (bar, [share, so_far]) in bars.iter().zip(figures) {
        let blocks = "#".repeat((width * bar.share[0] / tallest).round() as usize);
        report.row(
            format!("  {:>9} {share:>column$} {so_far:>column$}  {blocks}", bar.label).trim_end(),
        );
    }
}
