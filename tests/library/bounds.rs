//! The bounds on the number of keys, against the exact counts.

use fapkc_keygen::{
    Count, Delays, KeySpace,
    keyspace::{Detail, audit_spaces},
    plumbing::{Bounds, bounds_within},
};

use crate::designs::{memory, space};

/// Every ascending list of `len` exponents from `least` on whose sum is at most `room`.
fn lists(len: usize, least: usize, room: usize) -> Vec<Vec<usize>> {
    if len == 0 {
        return vec![vec![]];
    }
    let with_first = |first| {
        lists(len - 1, first, room - first)
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    (least..=room / len).flat_map(with_first).collect()
}

#[test]
fn every_small_count_lies_within_its_bounds() {
    let (mut spaces, mut loose) = (Vec::new(), 0);
    for (q, l, m) in
        [(2, 2, 2), (2, 3, 3), (2, 4, 5), (3, 2, 4), (3, 3, 3), (4, 3, 4), (9, 2, 2), (251, 2, 3)]
    {
        for (h, k) in [(1, 0), (1, 2), (2, 0), (2, 1), (3, 0), (3, 1)] {
            let with = |tau, delays| space(q, l, m, memory(h, k), tau, delays);
            for tau in 0..=l * h {
                spaces.extend((0..=tau).map(|least| with(tau, Delays::AtLeast(least))));
            }
            spaces.extend(
                lists(l, 0, l * h).into_iter().map(|list| with(l * h, Delays::Exponents(list))),
            );
        }
    }
    let audits = audit_spaces(&spaces, Detail::Totals, |_| ()).unwrap();
    // One pool serves all these calls, which would each start their own.
    fapkc_keygen::with_threads(1, || {
        for audit in audits {
            let (space, keys) = (&audit.space, audit.space.key_bounds());
            assert!(keys.contains(&audit.keys) && *keys.start() > 0.into(), "{space}");
            let Bounds { least, greatest } = bounds_within(space, f64::INFINITY).unwrap().forms;
            assert!((least..=greatest).contains(&audit.memory_forms.unwrap()), "{space}");
            let h = space.shape().memory().unwrap().h;
            let delay = space.exponents().map_or(space.max_delay(), |list| list[list.len() - 1]);
            assert!(delay > h || keys.start() == keys.end(), "{space}");
            loose += usize::from(keys.start() < keys.end());
        }
    });
    assert!(loose > 1000, "only {loose} of {} have two different bounds", spaces.len());
}

/// The bits in which two bounds agree.
fn agreement(space: &KeySpace) -> f64 {
    let (least, greatest) = space.key_bounds().into_inner();
    greatest.log2().unwrap()
        - Count::from(greatest.as_biguint() - least.as_biguint()).log2().unwrap()
}

/// The figures are those of the table in `docs/counts.md`.
#[test]
fn the_bounds_agree_as_closely_as_the_manual_says() {
    let found = [(0, 40), (40, 40), (100, 100), (120, 120), (127, 127)].map(|(least, tau)| {
        agreement(&space(2, 8, 8, memory(16, 0), tau, Delays::AtLeast(least))).floor()
    });
    assert_eq!(found, [123.0, 87.0, 27.0, 7.0, 0.0]);
    // With feedback, the lattices that reach h are the larger doubt, and cost a few bits.
    assert!(agreement(&space(2, 8, 8, memory(16, 1), 40, Delays::AtLeast(0))) > 115.0);
    assert!(agreement(&space(3, 8, 8, memory(16, 1), 28, Delays::EvenExponents)) > 20.0);
}

#[test]
fn the_counts_at_h_and_for_any_delay_bound_it_where_they_are_better() {
    for (q, l, h, k) in [(2, 2, 1, 0), (2, 4, 2, 1), (3, 3, 2, 1)] {
        let with = |tau| space(q, l, l, memory(h, k), tau, Delays::AtLeast(0));
        let (fewer, more) = (with(h).count_keys(), with(l * h).count_keys());
        assert_eq!(with(l * h).key_bounds(), more.clone()..=more.clone());
        for tau in h..l * h {
            let (least, greatest) = with(tau).key_bounds().into_inner();
            assert!(fewer <= least && greatest <= more);
        }
    }
}

#[test]
fn a_size_and_an_empty_space_have_their_count_as_both_bounds() {
    for space in
        [KeySpace::of_size(1, 2, 3, 1).unwrap(), KeySpace::of_memory(3, 2, 2, 1, 5).unwrap()]
    {
        assert_eq!(space.key_bounds(), space.count_keys()..=space.count_keys());
    }
}

#[test]
fn counts_grow_with_h() {
    for (q, l, k, least, tau) in
        [(2, 2, 1, 0, 5), (2, 3, 0, 4, 4), (2, 3, 2, 3, 6), (3, 2, 1, 2, 3)]
    {
        let count = |h| space(q, l, l, memory(h, k), tau, Delays::AtLeast(least)).count_keys();
        assert!((least.div_ceil(l)..7).all(|h| count(h) < count(h + 1)));
    }
}
