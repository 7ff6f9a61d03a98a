//! The distributions of the delay and of the total delay among the keys.

use std::{collections::BTreeMap, ops::RangeInclusive};

use fapkc_keygen::{Count, keyspace::SpaceAudit};

/// The most bars in a chart. Values past them share the last.
const MAX_BARS: usize = 12;

/// Keys with one value, or with any of the last few.
pub struct Bar {
    pub label: String,
    pub keys: Count,
    /// The keys in this bar and in those before it.
    pub keys_so_far: Count,
}

/// It is `None` where the distribution was not counted.
pub fn by_delay(audit: &SpaceAudit) -> Option<Vec<Bar>> {
    bars(&audit.keys_by_delay, audit.space.min_delay()..=audit.space.max_delay(), &audit.keys)
}

/// It is `None` where the distribution was not counted.
pub fn by_total_delay(audit: &SpaceAudit) -> Option<Vec<Bar>> {
    bars(&audit.keys_by_total_delay, audit.space.total_delays(), &audit.keys)
}

fn bars(
    counts: &BTreeMap<usize, Count>,
    values: RangeInclusive<usize>,
    all: &Count,
) -> Option<Vec<Bar>> {
    let (least, greatest) = values.into_inner();
    let last_bar = greatest.min(least + MAX_BARS - 1);
    let (mut bars, mut so_far) = (Vec::new(), Count::default());
    for value in least..last_bar {
        let keys = counts.get(&value)?;
        so_far = Count::from(so_far.as_biguint() + keys.as_biguint());
        bars.push(Bar {
            label: value.to_string(),
            keys: keys.clone(),
            keys_so_far: so_far.clone(),
        });
    }
    let label =
        if last_bar == greatest { greatest.to_string() } else { format!("{last_bar}-{greatest}") };
    bars.push(Bar {
        label,
        keys: Count::from(all.as_biguint() - so_far.as_biguint()),
        keys_so_far: all.clone(),
    });
    Some(bars)
}
