//! Audits as JSON and CSV. Counts are decimal strings, since JSON readers round large numbers.

use std::{
    fmt::Write as _,
    io::{BufWriter, Write},
};

use fapkc_keygen::plumbing::{AuditResult, Cell, Record};
use serde_json::{Value, json};

use crate::{
    io::output::Output,
    ui::{failure::Outcome, progress},
};

/// Scripts count columns, so those that a later release added stay at the end, in this order.
const LAST_COLUMNS: [&str; 9] = [
    "h",
    "k",
    "exponents",
    "memory_forms",
    "total_delay",
    "estimate_seed",
    "memory_forms_percent",
    "keys_at_least",
    "keys_at_most",
];

pub fn print_json(results: &[AuditResult]) -> Outcome {
    print_lines(results, |result, _| object(result.record()))
}

/// Every cell is empty, a number, numbers with spaces between them, or a seed of letters that we drew, so none needs quoting.
pub fn print_csv(results: &[AuditResult]) -> Outcome {
    print_lines(results, |result, is_first| {
        let mut row = result.row();
        row.sort_by_key(|(name, _)| LAST_COLUMNS.iter().position(|last| last == name));
        let (names, cells): (Vec<_>, Vec<_>) = row
            .into_iter()
            .map(|(name, cell)| match value(cell) {
                Value::Null => (name, String::new()),
                Value::String(digits) => (name, digits),
                Value::Array(numbers) => {
                    (name, Vec::from_iter(numbers.iter().map(Value::to_string)).join(" "))
                }
                number => (name, number.to_string()),
            })
            .unzip();
        if is_first { format!("{}\n{}", names.join(","), cells.join(",")) } else { cells.join(",") }
    })
}

/// serde_json's own map would sort the names.
fn object(record: Record<'_>) -> String {
    let mut text = String::new();
    for (name, cell) in record.into_iter().filter(|(_, cell)| !matches!(cell, Cell::Counts(None))) {
        text += &format!("{}\"{name}\":", if text.is_empty() { '{' } else { ',' });
        // Writing to a string cannot fail.
        let _ = match cell {
            Cell::Group(true, inner) => text.write_str(&object(inner)),
            cell => write!(text, "{}", value(cell)),
        };
    }
    text + "}"
}

fn value(cell: Cell<'_>) -> Value {
    match cell {
        Cell::Integer(number) => json!(number),
        Cell::Integers(numbers) => json!(numbers),
        Cell::Float(number) => json!(number),
        Cell::Text(text) => json!(text),
        Cell::Count(count) => count.map(|count| count.to_string()).into(),
        Cell::Estimated(count) => count.map(|count| format!("{count:e}")).into(),
        Cell::Counts(counts) => counts.into_iter().flatten().map(ToString::to_string).collect(),
        Cell::Group(..) => Value::Null,
    }
}

fn print_lines(results: &[AuditResult], line: impl Fn(&AuditResult, bool) -> String) -> Outcome {
    let stdout = Output::stdout()?;
    let mut writer = BufWriter::new(&stdout);
    for (done, result) in results.iter().enumerate() {
        progress::report("writing", done as f64 / results.len() as f64);
        writeln!(writer, "{}", line(result, done == 0))?;
    }
    Ok(writer.flush()?)
}
