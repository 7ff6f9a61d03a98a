//! Audits as JSON and CSV. Counts are decimal strings, since JSON readers round large numbers.

use std::io::{self, BufWriter, Write};

use fapkc_keygen::Count;
use serde::Serialize;

use super::point::Point;
use crate::{
    io::output::Output,
    ui::{failure::Outcome, terminal::with_progress},
};

const CSV_COLUMNS: [&str; 23] = [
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
    "h",
    "k",
    "exponents",
    "memory_forms",
];

#[derive(Serialize)]
struct Record {
    q: u32,
    l: usize,
    m: usize,
    n: Option<usize>,
    h: Option<usize>,
    k: Option<usize>,
    tau: u64,
    min_delay: usize,
    exponents: Option<Vec<usize>>,
    transducers: Option<String>,
    canonical: Option<String>,
    memory_forms: Option<String>,
    keys: String,
    key_bits: Option<f64>,
    reachable_keys: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys_by_delay: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys_by_total_delay: Option<Vec<String>>,
    classes: Option<String>,
    injective_classes: Option<String>,
    injective_percent: Option<f64>,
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
        let (space, of_size) = (&audit.space, audit.of_size.as_ref());
        let digits = |counts: Vec<&Count>| counts.into_iter().map(Count::to_string).collect();
        Self {
            q: space.q(),
            l: space.l(),
            m: space.m(),
            n: space.shape().size(),
            h: space.shape().memory().map(|memory| memory.h),
            k: space.shape().memory().map(|memory| memory.k),
            tau: space.tau(),
            min_delay: space.min_delay(),
            exponents: space.exponents().map(Vec::from),
            transducers: of_size.map(|audit| audit.transducers().to_string()),
            canonical: of_size.map(|audit| audit.canonical.to_string()),
            memory_forms: audit.memory_forms.as_ref().map(Count::to_string),
            keys: audit.keys.to_string(),
            key_bits: audit.key_bits(),
            reachable_keys: audit.reachable_keys.as_ref().map(Count::to_string),
            keys_by_delay: audit.every_delay().map(digits),
            keys_by_total_delay: audit.every_total_delay().map(digits),
            classes: of_size.map(|audit| audit.classes.to_string()),
            injective_classes: of_size.map(|audit| audit.injective_classes.to_string()),
            injective_percent: of_size.map(|audit| audit.injective_percent()),
            estimate: estimate.as_ref().map(|estimate| EstimateRecord {
                samples: estimate.samples,
                injective_classes: format!("{:e}", estimate.injective_classes),
                percent: estimate.percent,
                percent_low: estimate.percent_low,
                percent_high: estimate.percent_high,
            }),
        }
    }

    /// Every cell is empty, a number, or numbers with spaces between them, so none needs quoting.
    fn csv_row(&self) -> serde_json::Result<String> {
        let record = serde_json::to_value(self)?;
        let cells = CSV_COLUMNS.map(|column| {
            match column
                .strip_prefix("estimate_")
                .map_or(&record[column], |field| &record["estimate"][field])
            {
                serde_json::Value::Null => String::new(),
                serde_json::Value::String(digits) => digits.clone(),
                serde_json::Value::Array(numbers) => {
                    numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
                }
                number => number.to_string(),
            }
        });
        Ok(cells.join(","))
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
