//! Numbers in sentences.

use std::fmt::Display;

/// A number with its noun, as in `1 row` or `3 entries`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    match noun.strip_suffix("ry") {
        _ if count == "1" => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ries"),
        None => format!("{count} {noun}s"),
    }
}
