//! Counts and shares as people read them.

use std::ops::RangeInclusive;

use fapkc_keygen::{Count, keyspace::Estimate, plumbing::counted};

/// All the digits of a short count, and three of a long one.
pub fn count(count: &Count) -> String {
    match count.as_biguint().bits() {
        0..=23 => count.to_string(),
        _ => format!("{count:e}"),
    }
}

/// `part` as a percentage of `whole`. It reads 0% or 100% only when that is exact.
pub fn percent(part: &Count, whole: &Count, decimals: usize) -> String {
    let Some(log10) = log10_of_percent(part, whole) else { return "0%".into() };
    let (value, smallest) = (100.0 * part.share_of(whole), 0.1f64.powi(decimals as i32));
    if part == whole {
        "100%".into()
    } else if value > 100.0 - smallest {
        format!(">{:.decimals$}%", 100.0 - smallest)
    } else if value >= smallest {
        format!("{value:.decimals$}%")
    } else {
        let exponent = (log10 - 0.995f64.log10()).floor();
        format!("{:.1}e{exponent}%", 10f64.powf(log10 - exponent))
    }
}

/// The base-10 logarithm of `part` as a percentage of `whole`, unless either is zero. The percentage
/// itself may be too small for an f64.
pub fn log10_of_percent(part: &Count, whole: &Count) -> Option<f64> {
    Some((part.log2()? - whole.log2()?) * std::f64::consts::LOG10_2 + 2.0)
}

/// An estimate's percentage and the ends of its interval, without percent signs.
pub fn estimate(estimate: &Estimate) -> [String; 3] {
    let decimals = decimals_for(estimate.percent_high - estimate.percent_low);
    [estimate.percent, estimate.percent_low, estimate.percent_high].map(|percent| {
        let text = format!("{percent:.decimals$}");
        text.trim_end_matches('0').strip_suffix('.').map(String::from).unwrap_or(text)
    })
}

/// The decimals that show two digits of a difference, and at least two.
pub fn decimals_for(difference: f64) -> usize {
    (1.0 - difference.log10().floor()).clamp(2.0, 12.0) as usize
}

/// `3`, or `3 to 7`.
pub fn range(range: &RangeInclusive<usize>) -> String {
    match (range.start(), range.end()) {
        (least, greatest) if least == greatest => least.to_string(),
        (least, greatest) => format!("{least} to {greatest}"),
    }
}

/// Ascending exponents, as in `0 (6 times), 1, 4`.
pub fn exponents(exponents: &[usize]) -> String {
    let runs = exponents.chunk_by(usize::eq).map(|run| match run.len() {
        1 => run[0].to_string(),
        len => format!("{} ({})", run[0], counted(len, "time")),
    });
    runs.collect::<Vec<_>>().join(", ")
}
