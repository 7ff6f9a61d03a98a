//! Sweeps as text tables.

use super::{
    axis::{Axis, group_by, label_without},
    point::Point,
};
use crate::ui::{figures, report::Report};

const PAGE_WIDTH: usize = 120;

/// Something that a table shows of each point.
struct Quantity {
    name: &'static str,
    meaning: &'static str,
    cell: fn(&Point) -> String,
}

const QUANTITIES: [Quantity; 5] = [
    Quantity {
        name: "key bits",
        meaning: "log2 of the keys of size exactly n",
        cell: |point| point.audit.key_bits().map_or("no keys".into(), |bits| format!("{bits:.2}")),
    },
    Quantity {
        name: "injective classes",
        meaning: "tau-injective classes of size at most n, exact",
        cell: |point| figures::count(&point.audit.injective_classes),
    },
    Quantity {
        name: "injective %",
        meaning: "their share of all classes of size at most n, exact",
        cell: |point| format!("{:.2}", point.audit.injective_percent()),
    },
    Quantity {
        name: "estimated %",
        meaning: "that share by the estimator of Amorim, Machiavelo and Reis",
        cell: |point| {
            point
                .estimate
                .as_ref()
                .map_or(String::new(), |estimate| format!("{:.2}", estimate.percent))
        },
    },
    Quantity {
        name: "99% interval",
        meaning: "around the estimate",
        cell: |point| {
            point
                .estimate
                .as_ref()
                .map_or(String::new(), |e| format!("{:.2}-{:.2}", e.percent_low, e.percent_high))
        },
    },
];
const EXACT_QUANTITIES: usize = 3;

pub fn write_sweep(report: &mut Report, points: &[Point]) {
    let axes = Axis::varying(points.iter().map(|point| &point.audit.params));
    let [down, across, ..] = axes[..] else { return write_list(report, points, &axes) };
    let title = |point: &&Point| label_without(&point.audit.params, &[down, across]);
    for page in group_by(points, title) {
        let rows = group_by(page.iter().copied(), |point| down.of(&point.audit.params));
        report.heading(title(&page[0]));
        // A table of intervals would be too wide, so their widest stands for them all.
        for quantity in quantities(points).iter().take(EXACT_QUANTITIES + 1) {
            report.paragraph(format_args!("{}: {}", quantity.name, quantity.meaning));
            let corner = format!("{} \\ {}", down.name(), across.name());
            let header = [corner]
                .into_iter()
                .chain(rows[0].iter().map(|point| across.of(&point.audit.params).to_string()));
            let body = rows.iter().map(|row| {
                [down.of(&row[0].audit.params).to_string()]
                    .into_iter()
                    .chain(row.iter().map(|point| (quantity.cell)(point)))
                    .collect()
            });
            write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
        }
        let estimates = page.iter().filter_map(|point| point.estimate.as_ref());
        let margins =
            estimates.map(|e| (e.percent - e.percent_low).max(e.percent_high - e.percent));
        if let Some(margin) = margins.reduce(f64::max) {
            report.line(format_args!(
                "  Each 99% interval reaches at most {margin:.2} points from its estimate."
            ));
        }
    }
    write_sample_size(report, points);
}

pub fn write_least_sizes(report: &mut Report, points: &[Point], bits: u64) {
    report.heading(format_args!("The least n with at least {bits} bits of keys"));
    write_list(report, points, &[Axis::L, Axis::M, Axis::Tau, Axis::N]);
}

/// A row for each point, and a column for each quantity.
fn write_list(report: &mut Report, points: &[Point], axes: &[Axis]) {
    let quantities = quantities(points);
    report.heading(label_without(&points[0].audit.params, axes));
    let header = axes
        .iter()
        .map(|axis| axis.name())
        .chain(quantities.iter().map(|quantity| quantity.name))
        .map(String::from);
    let body = points.iter().map(|point| {
        let values = axes.iter().map(|axis| axis.of(&point.audit.params).to_string());
        values.chain(quantities.iter().map(|quantity| (quantity.cell)(point))).collect()
    });
    write_aligned(report, &Vec::from_iter([header.collect()].into_iter().chain(body)));
    report.line("");
    quantities
        .iter()
        .for_each(|quantity| report.line(format_args!("{}: {}", quantity.name, quantity.meaning)));
    write_sample_size(report, points);
}

fn quantities(points: &[Point]) -> &'static [Quantity] {
    if points[0].estimate.is_some() { &QUANTITIES } else { &QUANTITIES[..EXACT_QUANTITIES] }
}

fn write_sample_size(report: &mut Report, points: &[Point]) {
    if let Some(estimate) = &points[0].estimate {
        let samples = figures::plural(estimate.samples, "sample");
        report.paragraph(format_args!("Estimates use {samples} for each l, m and n. Samples are weighted, so one can pass 100%."));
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
