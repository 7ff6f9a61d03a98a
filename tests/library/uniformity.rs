//! Chi-square tests of the two samplers.

use std::{collections::HashMap, hash::Hash};

use fapkc_keygen::{Key, KeySpace, num_bigint::BigUint};
use num_traits::ToPrimitive;

use crate::{
    census::{Member, census},
    counts::classes_by_chain,
    keys, sized,
};

/// Fails unless the statistic is within 4 deviations of its mean, on the Wilson–Hilferty scale.
pub fn assert_fits(cells: impl Iterator<Item = (f64, f64)>, what: &str) {
    let terms: Vec<f64> =
        cells.map(|(observed, expected)| (observed - expected).powi(2) / expected).collect();
    let freedom = (terms.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    let deviations =
        ((terms.iter().sum::<f64>() / freedom).cbrt() - 1.0 + variance) / variance.sqrt();
    assert!(deviations.abs() < 4.0, "{what}: {deviations} deviations");
}

/// Pools the cells, which shows a slightly wrong weight that is spread over many of them.
fn assert_pooled_fit<T: Hash + Eq>(
    counts: &[(&'static Member, f64)],
    each: f64,
    pool: impl Fn(&'static Member) -> T,
    what: &str,
) {
    let mut pools: HashMap<T, (f64, f64)> = HashMap::new();
    for (member, count) in counts {
        let (observed, expected) = pools.entry(pool(member)).or_default();
        (*observed, *expected) = (*observed + count, *expected + each);
    }
    if pools.len() > 1 {
        assert_fits(pools.into_values(), what);
    }
}

fn assert_uniform_over_all_keys(space: &KeySpace, draws_per_key: usize) {
    let in_range = |delay| (space.min_delay()..=space.max_delay()).contains(&delay);
    let all = census(space.q(), space.l(), space.m(), space.greatest_size()).iter();
    let all = all.filter(|member| member.delay.is_some_and(in_range));
    let mut counts = Vec::from_iter(all.map(|member| (member, 0.0)));
    let cells: HashMap<_, _> =
        counts.iter().enumerate().map(|(cell, (member, _))| (member.fingerprint, cell)).collect();
    for key in keys(space).take(counts.len() * draws_per_key) {
        let cell = cells[&key.fingerprint()];
        assert_eq!(Some(key.delay()), counts[cell].0.delay);
        counts[cell].1 += 1.0;
    }
    let (each, what) = (draws_per_key as f64, space.to_string());
    assert_fits(counts.iter().map(|&(_, count)| (count, each)), &what);
    assert_pooled_fit(&counts, each, |member| (&member.model.a, &member.model.c), &what);
    assert_pooled_fit(&counts, each, |member| &member.exponents, &what);
}

#[test]
fn keys_are_uniform() {
    for (q, l, m, n, tau) in [
        (2, 1, 2, 3, 3),
        (2, 1, 2, 3, 0),
        (2, 1, 3, 2, 1),
        (2, 2, 2, 2, 1),
        (3, 1, 2, 2, 2),
        (4, 1, 2, 1, 1),
    ] {
        assert_uniform_over_all_keys(&sized(q, l, m, n, tau), 30);
    }
}

#[test]
fn keys_with_a_least_delay_are_uniform() {
    let square = [(2, 1, 1, 4, 3, 2), (2, 2, 2, 2, 2, 1), (3, 1, 1, 3, 3, 1), (3, 2, 2, 1, 1, 1)];
    assert_uniform_with_least_delay(&square);
    assert_uniform_with_least_delay(&[(2, 1, 2, 3, 3, 1), (3, 1, 2, 2, 2, 1)]);
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn keys_with_a_least_delay_are_uniform_in_large_censuses() {
    assert_uniform_with_least_delay(&[(2, 2, 2, 3, 3, 2), (2, 1, 3, 3, 2, 2), (2, 2, 3, 2, 2, 2)]);
}

fn assert_uniform_with_least_delay(cases: &[(u32, usize, usize, usize, u64, usize)]) {
    for &(q, l, m, n, tau, least) in cases {
        assert_uniform_over_all_keys(&sized(q, l, m, n, tau).with_min_delay(least).unwrap(), 20);
    }
}

/// Sizes too large to list still have few enough Smith forms, each with a known count.
#[test]
fn smith_exponents_follow_birkhoffs_weights() {
    const DRAWS: usize = 40_000;
    for (q, l, m, n, tau, least) in [
        (2, 4, 4, 8, 4, 1),
        (2, 3, 3, 7, 5, 3),
        (2, 3, 4, 6, 3, 2),
        (3, 3, 3, 5, 3, 1),
        (2, 4, 4, 8, 4, 0),
    ] {
        let chain_of = |key: Key| {
            let exponents = key.lft().smith_exponents();
            Vec::from_iter(
                (1..=tau).map(|j| exponents.iter().filter(|&&exponent| exponent >= j).count()),
            )
        };
        let space = sized(q, l, m, n, tau as u64).with_min_delay(least).unwrap();
        let mut observed: HashMap<Vec<usize>, f64> = HashMap::new();
        keys(&space).take(DRAWS).for_each(|key| *observed.entry(chain_of(key)).or_default() += 1.0);

        let mut chains = classes_by_chain(q, l, m, n, tau);
        chains.retain(|(chain, _)| least == 0 || chain[least - 1] > 0);
        let total = chains.iter().map(|(_, count)| count).sum::<BigUint>().to_f64().unwrap();
        let cells = chains.iter().map(|(chain, count)| {
            (observed.remove(chain).unwrap_or(0.0), DRAWS as f64 * count.to_f64().unwrap() / total)
        });
        let (mut common, mut rare): (Vec<_>, Vec<_>) =
            cells.partition(|&(_, expected)| expected >= 10.0);
        assert!(observed.is_empty());
        // Cells too rare for the test join the last common one.
        rare.extend(common.pop());
        common.push(rare.iter().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1)));
        assert_fits(common.into_iter(), &space.to_string());
    }
}
