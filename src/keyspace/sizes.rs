//! Counts key spaces with a size. Those with the same q, l and m share nearly all the work.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use num_bigint::BigUint;

use super::{
    SpaceAudit,
    closed_form::{Classes, Coefficient, Family},
    progress::Progress,
    space_audit::ClassCounts,
};
use crate::{
    algebra::Count,
    params::{KeySpace, SizedSpace},
};

/// The audits of these spaces, with each of `delays` counted as far as a space's τ and n go, and
/// no total delay.
pub(crate) fn audit(spaces: &[KeySpace], delays: &Range<usize>) -> Vec<SpaceAudit> {
    let by_delay = |point: &SizedSpace| {
        let (n, delays) = (point.n, delays.start..delays.end.min(point.max_delay() + 1));
        delays.map(move |delay| (delay, delay_coefficients(Classes::OfSize, n, delay, delay)))
    };
    let up_to_size = |point: &SizedSpace| (Classes::UpToSize, (point.n, point.max_delay()));
    let points = Vec::from_iter(spaces.iter().filter_map(KeySpace::sized));
    let mut families: BTreeMap<Family, (BTreeSet<Coefficient>, Vec<usize>)> = BTreeMap::new();
    for (index, point) in points.iter().enumerate() {
        let (wanted, indices) = families.entry(Family::of(point)).or_default();
        let totals =
            [Classes::OfSize, Classes::Reachable].map(|classes| key_coefficients(point, classes));
        wanted.extend(by_delay(point).map(|(_, pair)| pair).chain(totals).flatten().flatten());
        wanted.insert(up_to_size(point));
        indices.push(index);
    }
    let steps = families.iter().map(|(family, (asked, _))| family.steps(asked)).sum();
    let (progress, mut audits) = (Progress::new(steps), BTreeMap::new());

    for (&family, (asked, indices)) in &families {
        let largest = asked.iter().map(|&(_, (n, _))| n).max().unwrap_or(0);
        let (answers, all) = (family.answer(asked, &progress), family.canonical_counts(largest));
        let mut delay_zero = None;
        for &index in indices {
            let (space, point) = (&spaces[index], &points[index]);
            let class_counts = ClassCounts {
                canonical: Count(all.of_size(point.n)),
                classes: Count(all.up_to_size(point.n)),
                injective_classes: Count(answers[&up_to_size(point)].clone()),
            };
            let keys_by_delay: BTreeMap<usize, Count> =
                by_delay(point).map(|(delay, pair)| (delay, between(&answers, pair))).collect();
            let with_any_exponents = [Classes::OfSize, Classes::Reachable]
                .map(|classes| between(&answers, key_coefficients(point, classes)));
            let [keys, reachable_keys] = match space.exponents() {
                None => with_any_exponents.clone(),
                Some(exponents) => delay_zero
                    .get_or_insert_with(|| {
                        [false, true]
                            .map(|reachable| family.delay_zero_series(reachable, largest + 1))
                    })
                    .each_ref()
                    .map(|series| Count(family.keys_with_exponents(point.n, exponents, series))),
            };
            #[allow(deprecated)]
            let audit = SpaceAudit {
                of_size: Some(super::superseded::Audit::from_counts(
                    *point,
                    class_counts.clone(),
                    with_any_exponents,
                    keys_by_delay.clone(),
                )),
                reachable_keys: Some(reachable_keys),
                keys_by_delay,
                class_counts: Some(class_counts),
                ..SpaceAudit::of_keys(space.clone(), keys)
            };
            audits.insert(index, audit);
        }
    }
    audits.into_values().collect()
}

/// The keys alone, which is quicker than a whole audit.
pub(super) fn count_keys(space: &SizedSpace, exponents: Option<&[usize]>) -> Count {
    let (family, pair) = (Family::of(space), key_coefficients(space, Classes::OfSize));
    if let Some(exponents) = exponents {
        let series = family.delay_zero_series(false, space.n + 1);
        return Count(family.keys_with_exponents(space.n, exponents, &series));
    }
    let wanted = pair.into_iter().flatten().collect();
    between(&family.answer(&wanted, &Progress::new(family.steps(&wanted))), pair)
}

/// The two counts whose difference is the classes with a delay from `least` to `greatest`. `None`
/// stands for zero.
fn delay_coefficients(
    classes: Classes,
    n: usize,
    least: usize,
    greatest: usize,
) -> [Option<Coefficient>; 2] {
    let delays =
        if least > greatest { [None, None] } else { [Some(greatest), least.checked_sub(1)] };
    delays.map(|delay| Some((classes, (n, delay?))))
}

fn key_coefficients(point: &SizedSpace, classes: Classes) -> [Option<Coefficient>; 2] {
    delay_coefficients(classes, point.n, point.min_delay, point.max_delay())
}

fn between(answers: &BTreeMap<Coefficient, BigUint>, wanted: [Option<Coefficient>; 2]) -> Count {
    let [all, too_low] = wanted.map(|coefficient| {
        coefficient.map_or(&BigUint::ZERO, |coefficient| &answers[&coefficient])
    });
    Count(all - too_low)
}
