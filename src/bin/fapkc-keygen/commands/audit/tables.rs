//! Sweeps as text tables.

use std::collections::HashMap;

use fapkc_keygen::plumbing::{AuditRequest, AuditResult, Bounds, all_memory_forms, counted};

use super::{
    axis::{Axis, group_by},
    labels::{flag_to_search_lower, label_without, varying},
};
use crate::ui::{bounded, figures, key_report, report::Report};

/// Something that a table shows of each result.
struct Quantity {
    name: &'static str,
    meaning: &'static str,
    /// `None` where the kind of key space, or the call, has no such thing.
    cell: fn(&AuditResult) -> Option<String>,
}

const INTERVAL: &str = "99% interval";

static QUANTITIES: [Quantity; 8] = [
    Quantity {
        name: "key bits",
        meaning: "log2 of the number of keys, whose size is exactly n",
        cell: |result| result.space().shape().size().map(|_| key_bits(result)),
    },
    Quantity {
        name: "key bits",
        meaning: "log2 of the number of keys with a memory of h inputs and k outputs",
        cell: |result| result.space().shape().memory().map(|_| key_bits(result)),
    },
    Quantity {
        name: "total delay",
        meaning: key_report::TOTAL_DELAY,
        cell: |result| {
            result.space().exponents().map(|_| figures::range(&result.space().total_delays()))
        },
    },
    Quantity {
        name: "injective %",
        meaning: "the chance that random coefficients are injective with these delays",
        cell: |result| {
            Some(share(
                &result.memory_forms()?,
                &Bounds::exactly(all_memory_forms(result.space())?),
            ))
        },
    },
    Quantity {
        name: "injective classes",
        meaning: "the exact number of inequivalent transducers with a size of at most n and a delay of at most tau",
        cell: |result| Some(figures::count(result.exact()?.injective_classes()?)),
    },
    Quantity {
        name: "injective %",
        meaning: "their exact share of all inequivalent transducers with a size of at most n",
        cell: |result| {
            let audit = result.exact()?;
            let [part, whole] = [audit.injective_classes()?, audit.classes()?]
                .map(|it| Bounds::exactly(it.clone()));
            Some(share(&part, &whole))
        },
    },
    Quantity {
        name: "estimated %",
        meaning: "that share by the estimator of Amorim, Machiavelo and Reis",
        cell: |result| result.estimate.as_ref().map(figures::estimate).map(|[percent, ..]| percent),
    },
    Quantity {
        name: INTERVAL,
        meaning: "where the exact share lies, with 99% confidence",
        cell: |result| {
            let [_, low, high] = figures::estimate(result.estimate.as_ref()?);
            Some(format!("{low} to {high}"))
        },
    },
];

impl Quantity {
    /// The name of this table's figure, with its meaning. With `--delay`, the paper's figures take
    /// that delay as their τ.
    fn explained(&self, request: &AuditRequest) -> String {
        let tau = if request.delay.is_some() { "at most the one given" } else { "at most tau" };
        format!("{}: {}", self.name, self.meaning.replace("at most tau", tau))
    }
}

fn share(part: &Bounds, whole: &Bounds) -> String {
    bounded::percent(part, whole, 2).replace('%', "")
}

fn key_bits(result: &AuditResult) -> String {
    bounded::bits(&result.keys()).unwrap_or("no keys".into())
}

pub fn write_sweep(report: &mut Report, request: &AuditRequest, results: &[AuditResult]) {
    let axes = varying(request, results);
    let [down, across, ..] = axes[..] else { return write_list(report, request, results, &axes) };
    let title = |result: &&AuditResult| label_without(request, result, &[down, across]);
    for page in group_by(results, title) {
        let [rows, columns] = [down, across]
            .map(|axis| group_by(page.iter().copied(), |result| axis.of(result.space())));
        let columns: Vec<String> =
            columns.iter().map(|column| across.text(column[0].space())).collect();
        report.heading(title(&page[0]));
        // A table of intervals would be too wide, so their widest stands for them all.
        for quantity in quantities(results).into_iter().filter(|quantity| quantity.name != INTERVAL)
        {
            report.paragraph(quantity.explained(request));
            let header = [format!("{} \\ {}", down.name(), across.name())]
                .into_iter()
                .chain(columns.iter().cloned());
            let body = rows.iter().map(|row| {
                let mut cells: HashMap<_, _> = row
                    .iter()
                    .map(|result| (across.text(result.space()), (quantity.cell)(result)))
                    .collect();
                let cells = columns
                    .iter()
                    .map(|column| cells.remove(column).flatten().unwrap_or("-".into()));
                [down.text(row[0].space())].into_iter().chain(cells).collect()
            });
            write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
        }
        let estimates = page.iter().filter_map(|result| result.estimate.as_ref());
        let margins =
            estimates.map(|e| (e.percent - e.percent_low).max(e.percent_high - e.percent));
        if let Some(margin) = margins.reduce(f64::max) {
            let decimals = figures::decimals_for(margin);
            report.remark(format_args!(
                "Each 99% interval reaches at most {margin:.decimals$} percentage points from its estimate."
            ));
        }
    }
    write_sample_size(report, results);
}

pub fn write_least(
    report: &mut Report,
    request: &AuditRequest,
    results: &[AuditResult],
    bits: u64,
    searched: Axis,
) {
    let lower = flag_to_search_lower(request, results);
    let among = match (&lower, request.n.is_some() || request.h.is_some()) {
        (Some(_), _) => " from tau up",
        (None, true) => " of those given",
        (None, false) => "",
    };
    report.heading(format_args!("The least {}{among} that gives 2^{bits} keys", searched.name()));
    if let Some(flag) = lower {
        report.remark(format_args!("Add {flag} to search below tau too."));
    }
    if results.iter().any(|result| result.may_not_be_least) {
        report.remark("Where a warning says that the bounds cannot decide, a smaller h may give enough keys too.");
    }
    let has_fields = varying(request, results).contains(&Axis::Q);
    let mut axes = Vec::from(Axis::all(request));
    axes.retain(|&axis| {
        axis != searched && axis.of(results[0].space()).is_some() && (axis != Axis::Q || has_fields)
    });
    axes.push(searched);
    write_list(report, request, results, &axes);
}

/// A row for each result, and a column for each quantity.
fn write_list(report: &mut Report, request: &AuditRequest, results: &[AuditResult], axes: &[Axis]) {
    let quantities = quantities(results);
    report.heading(label_without(request, &results[0], axes));
    let names = quantities.iter().map(|quantity| quantity.name);
    let header = axes.iter().map(|axis| axis.name()).chain(names).map(String::from);
    let body = results.iter().map(|result| {
        let values = axes.iter().map(|axis| axis.text(result.space()));
        values
            .chain(quantities.iter().map(|quantity| (quantity.cell)(result).unwrap_or_default()))
            .collect()
    });
    write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
    report.row("");
    for quantity in quantities.iter() {
        report.line(quantity.explained(request));
    }
    write_sample_size(report, results);
}

fn quantities(results: &[AuditResult]) -> Vec<&'static Quantity> {
    QUANTITIES.iter().filter(|quantity| (quantity.cell)(&results[0]).is_some()).collect()
}

fn write_sample_size(report: &mut Report, results: &[AuditResult]) {
    if let Some(estimate) = &results[0].estimate {
        let samples = counted(estimate.samples, "sample");
        report.paragraph(format_args!("Estimates use {samples} for each q, l, m and n. Samples are weighted, so an estimate can pass 100%."));
    }
}

/// Right-aligns the columns. Those that do not fit the page go on below, beside the first again.
fn write_aligned(report: &mut Report, rows: &[Vec<String>]) {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|j| 2 + rows.iter().map(|row| row[j].len()).max().unwrap_or(0))
        .collect();
    let (mut start, page_width) = (1, report.page_width());
    while start < widths.len() {
        let fits =
            |end: &usize| widths[0] + widths[start..*end].iter().sum::<usize>() <= page_width;
        let end = start + 1 + (start + 2..=widths.len()).take_while(fits).count();
        if start > 1 {
            report.row("");
        }
        for row in rows {
            let cell = |j: usize| format!("{:>1$}", row[j], widths[j]);
            report.row(String::from_iter([0].into_iter().chain(start..end).map(cell)));
        }
        start = end;
    }
}
