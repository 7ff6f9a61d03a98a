//! Audits as JSON and CSV. Counts are decimal strings, since JSON readers round large numbers.

use std::io::{self, BufWriter, Write};

use fapkc_keygen::Params;
use serde::Serialize;

use super::point::Point;
use crate::{
    io::output::Output,
    ui::{
        failure::{Failure, Outcome},
        terminal::with_progress,
    },
};

/// `transducers` has by far the most digits, and is printed in full for every point.
const MAX_DIGITS: f64 = 1e9;

const CSV_COLUMNS: [&str; 19] = [
    "q",
    "l",
    "m",
    "n",
    "tau",
    "min_delay",
    "transducers",
    "canonical",
    "keys",
    "key_bits",
    "reachable_keys",
    "classes",
    "injective_classes",
    "injective_percent",
    "estimate_samples",
    "estimate_injective_classes",
    "estimate_percent",
    "estimate_percent_low",
    "estimate_percent_high",
];

#[derive(Serialize)]
struct Record {
    q: u32,
    l: usize,
    m: usize,
    n: usize,
    tau: u64,
    min_delay: usize,
    transducers: String,
    canonical: String,
    keys: String,
    key_bits: Option<f64>,
    reachable_keys: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys_by_delay: Option<Vec<String>>,
    classes: String,
    injective_classes: String,
    injective_percent: f64,
    estimate: Option<EstimateRecord>,
}

#[derive(Serialize)]
struct EstimateRecord {
    samples: u64,
    injective_classes: String,
    percent: f64,
    percent_low: f64,
    percent_high: f64,
}

impl Record {
    fn of(Point { audit, estimate }: &Point) -> Self {
        let params = audit.params;
        let has_every_delay = audit.keys_by_delay.len() == params.max_delay() + 1;
        Self {
            q: params.q(),
            l: params.l(),
            m: params.m(),
            n: params.n(),
            tau: params.tau(),
            min_delay: params.min_delay(),
            transducers: audit.transducers().to_string(),
            canonical: audit.canonical.to_string(),
            keys: audit.keys.to_string(),
            key_bits: audit.key_bits(),
            reachable_keys: audit.reachable_keys.to_string(),
            keys_by_delay: has_every_delay
                .then(|| audit.keys_by_delay.values().map(ToString::to_string).collect()),
            classes: audit.classes.to_string(),
            injective_classes: audit.injective_classes.to_string(),
            injective_percent: audit.injective_percent(),
            estimate: estimate.as_ref().map(|estimate| EstimateRecord {
                samples: estimate.samples,
                injective_classes: format!("{:e}", estimate.injective_classes),
                percent: estimate.percent,
                percent_low: estimate.percent_low,
                percent_high: estimate.percent_high,
            }),
        }
    }

    /// Every cell is a number or empty, so none needs quoting.
    fn csv_row(&self) -> serde_json::Result<String> {
        let record = serde_json::to_value(self)?;
        let cells = CSV_COLUMNS.map(|column| {
            match column
                .strip_prefix("estimate_")
                .map_or(&record[column], |field| &record["estimate"][field])
            {
                serde_json::Value::Null => String::new(),
                serde_json::Value::String(digits) => digits.clone(),
                number => number.to_string(),
            }
        });
        Ok(cells.join(","))
    }
}

pub fn check_size(points: &[Params]) -> Outcome {
    let digits_of =
        |p: &Params| ((p.n() + p.l()) * (p.n() + p.m())) as f64 * f64::from(p.q()).log10();
    match points.iter().map(digits_of).sum() {
        ..=MAX_DIGITS => Ok(()),
        digits => Err(Failure::usage(format!(
            "this sweep would print {digits:.1e} digits, past the limit of {MAX_DIGITS:.0e}; split it, or use --format text"
        ))),
    }
}

pub fn print_json(points: &[Point]) -> Outcome {
    print_lines(None, points, serde_json::to_string)
}

pub fn print_csv(points: &[Point]) -> Outcome {
    print_lines(Some(CSV_COLUMNS.join(",")), points, Record::csv_row)
}

fn print_lines(
    header: Option<String>,
    points: &[Point],
    line: fn(&Record) -> serde_json::Result<String>,
) -> Outcome {
    let stdout = Output::stdout()?;
    let mut writer = BufWriter::new(&stdout);
    if let Some(header) = header {
        writeln!(writer, "{header}")?;
    }
    with_progress("writing", |progress| {
        for (done, point) in points.iter().enumerate() {
            writeln!(writer, "{}", line(&Record::of(point)).map_err(io::Error::from)?)?;
            // On a terminal the lines are their own progress.
            if !stdout.is_terminal() {
                progress(done as f64 / points.len() as f64);
            }
        }
        Ok(writer.flush()?)
    })
}
