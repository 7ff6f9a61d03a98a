//! The distribution of true delays among the keys.

use std::ops::RangeInclusive;

use fapkc_keygen::{Count, Params, keyspace::Audit};

/// The most bars in a chart. Delays past them share the last.
const MAX_BARS: usize = 12;
/// Every delay is counted while the counts take no more bits than this together.
const MAX_LISTED_BITS: f64 = 2e7;

/// Keys with one delay, or with any of the last few.
pub struct Bar {
    pub label: String,
    pub keys: Count,
    /// The keys in this bar and in those before it.
    pub keys_so_far: Count,
}

/// All delays where that is cheap, and otherwise just those that the chart shows.
pub fn to_count(params: &Params) -> RangeInclusive<usize> {
    let entries = params.l() * params.m() + params.n() * (params.l() + params.m());
    match (entries * (params.max_delay() + 1)) as f64 * f64::from(params.q()).log2() {
        ..MAX_LISTED_BITS => 0..=params.max_delay(),
        _ => params.min_delay()..=params.min_delay() + MAX_BARS - 2,
    }
}

pub fn bars(audit: &Audit) -> Vec<Bar> {
    let (least, greatest) = (audit.params.min_delay(), audit.params.max_delay());
    let last_bar = greatest.min(least + MAX_BARS - 1);
    let (mut bars, mut so_far) = (Vec::new(), Count::default());
    for (delay, keys) in audit.keys_by_delay.range(least..last_bar) {
        so_far = Count::from(so_far.as_biguint() + keys.as_biguint());
        bars.push(Bar {
            label: delay.to_string(),
            keys: keys.clone(),
            keys_so_far: so_far.clone(),
        });
    }
    let label =
        if last_bar == greatest { greatest.to_string() } else { format!("{last_bar}-{greatest}") };
    bars.push(Bar {
        label,
        keys: Count::from(audit.keys.as_biguint() - so_far.as_biguint()),
        keys_so_far: audit.keys.clone(),
    });
    bars
}
