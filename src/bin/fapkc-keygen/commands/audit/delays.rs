//! The distributions of the delay and of the total delay among the keys.

use std::ops::RangeInclusive;

use fapkc_keygen::{
    Count,
    plumbing::{AuditResult, Bounds},
};

use crate::ui::bounded;

/// The most bars in a chart. Values past them share the last.
const MAX_BARS: usize = 12;

/// Keys with one value, or with any of the last few.
pub struct Bar {
    pub label: String,
    /// A lower and an upper bound on the share of all the keys that are in this bar, from 0 to 1.
    pub share: [f64; 2],
    /// The bar's share of all the keys, written as a percentage.
    pub percent: String,
    /// The keys in this bar and in the bars before it. The last bar has `None`, since its sum is
    /// exactly all the keys.
    keys_so_far: Option<Bounds>,
}

impl Bar {
    /// The keys in this bar and in those before it, as a percentage of `all`.
    pub fn percent_so_far(&self, all: &Bounds, decimals: usize) -> String {
        self.keys_so_far
            .as_ref()
            .map_or("100%".into(), |keys| bounded::percent(keys, all, decimals))
    }
}

/// The bars of the keys by delay, or `None` if that distribution is not known.
pub fn by_delay(result: &AuditResult) -> Option<Vec<Bar>> {
    let space = result.space();
    bars(
        |delay| result.keys_with_delay(delay),
        space.min_delay()..=space.max_delay(),
        &result.keys(),
    )
}

/// The bars of the keys by total delay, or `None` if that distribution is not known.
pub fn by_total_delay(result: &AuditResult) -> Option<Vec<Bar>> {
    let keys_with =
        |total| Some(Bounds::exactly(result.exact()?.keys_by_total_delay.get(&total)?.clone()));
    bars(keys_with, result.space().total_delays(), &result.keys())
}

fn bars(
    keys_with: impl Fn(usize) -> Option<Bounds>,
    values: RangeInclusive<usize>,
    all: &Bounds,
) -> Option<Vec<Bar>> {
    let (least, greatest) = values.into_inner();
    let last_bar = greatest.min(least + MAX_BARS - 1);
    let bar = |label, keys: &Bounds, keys_so_far| Bar {
        label,
        share: bounded::shares(keys, all).map(|(part, whole)| part.share_of(whole)),
        percent: bounded::percent(keys, all, 2),
        keys_so_far,
    };
    let (mut bars, mut so_far) = (Vec::new(), Bounds::exactly(Count::default()));
    for value in least..last_bar {
        let keys = keys_with(value)?;
        so_far = so_far.plus(&keys);
        bars.push(bar(value.to_string(), &keys, Some(so_far.clone())));
    }
    let label =
        if last_bar == greatest { greatest.to_string() } else { format!("{last_bar}-{greatest}") };
    // A single bar has all the keys, however loose the bounds on their number are.
    bars.push(if bars.is_empty() && all.exact().is_none() {
        Bar { label, share: [1.0; 2], percent: "100%".into(), keys_so_far: None }
    } else {
        bar(label, &all.minus(&so_far), None)
    });
    Some(bars)
}
