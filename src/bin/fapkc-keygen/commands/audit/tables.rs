//! Sweeps as text tables.

use std::collections::HashMap;

use fapkc_keygen::{Count, plumbing::Point};

use super::{
    axis::{Axis, group_by},
    study::Study,
};
use crate::ui::{figures, report::Report};

const PAGE_WIDTH: usize = 120;

/// Something that a table shows of each point.
struct Quantity {
    name: &'static str,
    meaning: &'static str,
    /// `None` where the kind of key space, or the call, has no such thing.
    cell: fn(&Point) -> Option<String>,
}

const INTERVAL: &str = "99% interval";

static QUANTITIES: [Quantity; 8] = [
    Quantity {
        name: "key bits",
        meaning: "log2 of the number of keys, which have exactly n states",
        cell: |point| point.audit.canonical().map(|_| key_bits(point)),
    },
    Quantity {
        name: "key bits",
        meaning: "log2 of the number of keys that remember h inputs and k outputs",
        cell: |point| point.audit.memory_forms.as_ref().map(|_| key_bits(point)),
    },
    Quantity {
        name: "total delay",
        meaning: "the delays of all input directions, added up",
        cell: |point| {
            point.space().exponents().map(|_| figures::range(&point.space().total_delays()))
        },
    },
    Quantity {
        name: "keys %",
        meaning: "the share of keys among the choices of coefficients that have these delays",
        cell: |point| Some(share(&point.audit.keys, point.audit.memory_forms.as_ref()?)),
    },
    Quantity {
        name: "injective classes",
        meaning: "the exact number of inequivalent transducers with up to n states and a delay of at most tau",
        cell: |point| Some(figures::count(point.audit.injective_classes()?)),
    },
    Quantity {
        name: "injective %",
        meaning: "their exact share of all inequivalent transducers with up to n states",
        cell: |point| Some(share(point.audit.injective_classes()?, point.audit.classes()?)),
    },
    Quantity {
        name: "estimated %",
        meaning: "that share by the estimator of Amorim, Machiavelo and Reis",
        cell: |point| point.estimate.as_ref().map(figures::estimate).map(|[percent, ..]| percent),
    },
    Quantity {
        name: INTERVAL,
        meaning: "where the exact share lies, with 99% confidence",
        cell: |point| {
            point
                .estimate
                .as_ref()
                .map(figures::estimate)
                .map(|[_, low, high]| format!("{low} to {high}"))
        },
    },
];

fn share(part: &Count, whole: &Count) -> String {
    figures::percent(part, whole, 2).replace('%', "")
}

fn key_bits(point: &Point) -> String {
    point.audit.key_bits().map_or("no keys".into(), |bits| format!("{bits:.2}"))
}

pub fn write_sweep(report: &mut Report, study: &Study) {
    let axes = study.varying();
    let [down, across, ..] = axes[..] else { return write_list(report, study, &axes) };
    let title = |point: &&Point| study.label_without(point, &[down, across]);
    for page in group_by(&study.points, title) {
        let [rows, columns] = [down, across]
            .map(|axis| group_by(page.iter().copied(), |point| axis.of(point.space())));
        let columns: Vec<String> =
            columns.iter().map(|column| across.text(column[0].space())).collect();
        report.heading(title(&page[0]));
        // A table of intervals would be too wide, so their widest stands for them all.
        for quantity in quantities(study).into_iter().filter(|quantity| quantity.name != INTERVAL) {
            report.paragraph(format_args!("{}: {}", quantity.name, quantity.meaning));
            let header = [format!("{} \\ {}", down.name(), across.name())]
                .into_iter()
                .chain(columns.iter().cloned());
            let body = rows.iter().map(|row| {
                let mut cells: HashMap<_, _> = row
                    .iter()
                    .map(|point| (across.text(point.space()), (quantity.cell)(point)))
                    .collect();
                let cells = columns
                    .iter()
                    .map(|column| cells.remove(column).flatten().unwrap_or("-".into()));
                [down.text(row[0].space())].into_iter().chain(cells).collect()
            });
            write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
        }
        let estimates = page.iter().filter_map(|point| point.estimate.as_ref());
        let margins =
            estimates.map(|e| (e.percent - e.percent_low).max(e.percent_high - e.percent));
        if let Some(margin) = margins.reduce(f64::max) {
            let decimals = figures::decimals_for(margin);
            report.line(format_args!(
                "  Each 99% interval reaches at most {margin:.decimals$} percentage points from its estimate."
            ));
        }
    }
    write_sample_size(report, &study.points);
}

pub fn write_least(report: &mut Report, study: &Study, bits: u64, searched: Axis) {
    report.heading(format_args!("The least {} that gives 2^{bits} keys", searched.name()));
    let mut axes = vec![Axis::L, Axis::M, Axis::K, Axis::Tau, searched];
    axes.retain(|axis| axis.of(study.points[0].space()).is_some());
    write_list(report, study, &axes);
}

/// A row for each point, and a column for each quantity.
fn write_list(report: &mut Report, study: &Study, axes: &[Axis]) {
    let quantities = quantities(study);
    report.heading(study.label_without(&study.points[0], axes));
    let header = axes
        .iter()
        .map(|axis| axis.name())
        .chain(quantities.iter().map(|quantity| quantity.name))
        .map(String::from);
    let body = study.points.iter().map(|point| {
        let values = axes.iter().map(|axis| axis.text(point.space()));
        values
            .chain(quantities.iter().map(|quantity| (quantity.cell)(point).unwrap_or_default()))
            .collect()
    });
    write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
    report.line("");
    quantities
        .iter()
        .for_each(|quantity| report.line(format_args!("{}: {}", quantity.name, quantity.meaning)));
    write_sample_size(report, &study.points);
}

fn quantities(study: &Study) -> Vec<&'static Quantity> {
    QUANTITIES.iter().filter(|quantity| (quantity.cell)(&study.points[0]).is_some()).collect()
}

fn write_sample_size(report: &mut Report, points: &[Point]) {
    if let Some(estimate) = &points[0].estimate {
        let samples = figures::plural(estimate.samples, "sample");
        report.paragraph(format_args!("Estimates use {samples} for each l, m and n. Samples are weighted, so an estimate can pass 100%."));
    }
}

/// Right-aligns the columns. Those that do not fit the page go on below, beside the first again.
fn write_aligned(report: &mut Report, rows: &[Vec<String>]) {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|j| 2 + rows.iter().map(|row| row[j].len()).max().unwrap_or(0))
        .collect();
    let mut start = 1;
    while start < widths.len() {
        let fits =
            |end: &usize| widths[0] + widths[start..*end].iter().sum::<usize>() <= PAGE_WIDTH;
        let end = (start + 1..=widths.len()).take_while(fits).last().unwrap_or(start + 1);
        if start > 1 {
            report.line("");
        }
        for row in rows {
            report.line(
                [0].into_iter()
                    .chain(start..end)
                    .map(|j| format!("{:>1$}", row[j], widths[j]))
                    .collect::<String>(),
            );
        }
        start = end;
    }
}
