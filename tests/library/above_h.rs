//! Memory keys whose delay may be above h, past the sizes at which `designs.rs` has a census.

use std::collections::BTreeMap;

use fapkc_keygen::{
    Count, Delays, ErrorKind, KeySpace, Memory,
    format::{Document, Reader, read_key},
    keyspace::{Detail, audit_spaces},
    plumbing::{KeyCount, count_within, is_quick_to_count},
};

use crate::{
    designs::{memory, space, written},
    keys,
    model::{Dice, Model},
    own_designs::form_of,
    uniformity::assert_fits,
};

fn any_up_to(l: usize, h: usize, k: usize, tau: usize) -> KeySpace {
    space(2, l, l, memory(h, k), tau, Delays::AtLeast(0))
}

#[test]
fn a_sweep_that_shares_its_passes_gives_what_each_space_gives_alone() {
    let shapes = Vec::from_iter((0..=4).flat_map(|h| [0, 2].map(|k| memory(h, k))));
    let taus = Vec::from_iter(0..=13);
    for delays in [Delays::AtLeast(0), Delays::AtLeast(4), Delays::EvenExponents] {
        let spaces = KeySpace::grid(3, &[2, 3, 4], &[3], &shapes, &taus, &delays).unwrap();
        assert_eq!(spaces.len(), 3 * shapes.len() * taus.len());
        for audit in audit_spaces(&spaces, Detail::Totals, |_| ()).unwrap() {
            assert_eq!(audit.keys, audit.space.count_keys(), "{}", audit.space);
        }
    }
}

/// The plain model finds the delay of random coefficients, which shares nothing with the counts.
#[test]
fn random_coefficients_have_each_delay_as_often_as_it_is_counted() {
    const FORMS: usize = 3000;
    let (l, h, mut dice) = (4, 2, Dice::new(95));
    let mut seen = BTreeMap::<_, f64>::new();
    for _ in 0..FORMS {
        let form = form_of(2, l, Memory { h, k: 0 }, &dice.rows(2, l, (h + 1) * l));
        *seen.entry(Model::of(&form.to_lft()).delay()).or_default() += 1.0;
    }
    let percent = |tau| any_up_to(l, h, 0, tau).audit().unwrap().memory_forms_percent().unwrap();
    let shares = (0..=l * h)
        .map(|delay| (Some(delay), percent(delay) - delay.checked_sub(1).map_or(0.0, percent)));
    let cells = shares.chain([(None, 100.0 - percent(l * h))]).map(|(delay, share)| {
        (seen.get(&delay).copied().unwrap_or(0.0), share * FORMS as f64 / 100.0)
    });
    assert_fits(cells, "the delays of random forms");
}

#[test]
fn drawn_exponents_are_as_frequent_as_they_are_counted() {
    const KEYS: usize = 4000;
    for whole in [
        space(2, 4, 4, memory(2, 1), 7, Delays::AtLeast(4)),
        space(3, 3, 4, memory(2, 0), 6, Delays::AtLeast(3)),
    ] {
        let mut seen = BTreeMap::<_, f64>::new();
        for key in keys(&whole).take(KEYS) {
            *seen.entry(key.lft().smith_exponents()).or_default() += 1.0;
        }
        let all = whole.count_keys();
        let share = |exponents: &[usize]| {
            whole.clone().with_exponents(exponents).unwrap().count_keys().share_of(&all)
        };
        let mut cells =
            Vec::from_iter(seen.iter().map(|(list, &seen)| (seen, share(list) * KEYS as f64)));
        // The rare lists are pooled with those that were never drawn.
        cells.retain(|cell| cell.1 >= 10.0);
        let rest = cells
            .iter()
            .fold((KEYS as f64, KEYS as f64), |rest, cell| (rest.0 - cell.0, rest.1 - cell.1));
        assert_fits(cells.into_iter().chain([rest]), &whole.to_string());
    }
}

#[test]
fn the_longest_delays_are_drawn_at_the_limits_and_their_files_open() {
    for (q, l, m, h, k) in [
        (2, 8, 8, 2, 0),
        (2, 128, 128, 1, 1),
        (2, 2, 2, 200, 3),
        (251, 5, 7, 4, 2),
        (9, 6, 6, 3, 4),
    ] {
        let longest = space(q, l, m, memory(h, k), 2000, Delays::AtLeast(l * h));
        let key = keys(&longest).next().unwrap();
        assert_eq!((key.lft().delay(), key.lft().total_delay()), (Some(l * h), Some(l * h)));
        assert_eq!(key.memory_form().unwrap().memory(), Memory { h, k });
        assert_eq!(read_key(written(&key).as_bytes()).unwrap(), key);
    }
}

#[test]
fn a_count_that_would_take_long_is_refused_before_any_work() {
    let even = space(2, 8, 8, memory(64, 0), 120, Delays::EvenExponents);
    for hopeless in
        [any_up_to(8, 40, 1, 80), any_up_to(8, 16, 0, 32), any_up_to(128, 8, 0, 500), even]
    {
        let refusal =
            audit_spaces(&[hopeless], Detail::Totals, |_| panic!("work has begun")).unwrap_err();
        assert!(refusal.kind() == ErrorKind::Limit && refusal.to_string().contains("a minute"));
    }
}

/// A later release may count more, and then these rise. None may fall: that would refuse a count that a
/// release gave.
#[test]
fn the_greatest_delays_that_are_counted_stay_as_they_were_released() {
    let shapes = [
        (2, 8, 8, 12),
        (2, 8, 12, 40),
        (3, 16, 16, 8),
        (251, 6, 6, 30),
        (256, 64, 64, 4),
        (2, 3, 3, 300),
    ];
    let greatest = shapes.map(|(q, l, m, h)| {
        [Delays::AtLeast(0), Delays::EvenExponents].map(|delays| {
            let is_counted = |&tau: &usize| {
                is_quick_to_count(&space(q, l, m, memory(h, 0), tau, delays.clone()), 60.0)
            };
            (h..=2 * h).take_while(is_counted).last().unwrap()
        })
    });
    assert_eq!(greatest, [[24, 24], [48, 56], [13, 14], [42, 52], [4, 5], [326, 540]]);
}

#[test]
fn a_refusal_says_whether_other_counts_share_the_time() {
    let alone = audit_spaces(&[any_up_to(8, 40, 1, 80)], Detail::Totals, |_| ()).unwrap_err();
    assert!(!alone.to_string().contains("with the others"));
    let with_hopeless = [any_up_to(8, 2, 0, 5), any_up_to(8, 40, 1, 80)];
    let together = audit_spaces(&with_hopeless, Detail::Totals, |_| ()).unwrap_err();
    assert!(together.to_string().contains("with the others"));
}

#[test]
fn a_list_by_delay_that_would_take_long_is_left_out() {
    let audit = any_up_to(8, 16, 0, 128).audit().unwrap();
    assert_eq!((audit.every_delay(), audit.every_total_delay()), (None, None));
    assert_eq!(Vec::from_iter(audit.keys_by_delay.into_keys()), Vec::from_iter(0..=10));
    assert!(any_up_to(24, 5, 0, 120).audit().unwrap().keys_by_delay.is_empty());
}

#[test]
fn a_report_without_time_for_a_count_has_bounds_only_where_they_hold() {
    let count = |tau, least| space(2, 8, 8, memory(5, 1), tau, Delays::AtLeast(least)).count_keys();
    for least in [0, 5] {
        let asked = space(2, 8, 8, memory(5, 1), 10, Delays::AtLeast(least));
        let [fewer, exact, more]: [Count; 3] = [5, 10, 40].map(|tau| count(tau, least));
        assert!(fewer < exact && exact < more);
        assert_eq!(count_within(&asked, 1.0), KeyCount::Exact(exact));
        assert_eq!(count_within(&asked, 1e-4), KeyCount::Between(fewer, more));
        assert_eq!(count_within(&asked, 1e-9), KeyCount::Unknown);
    }
    for delays in [Delays::AtLeast(6), Delays::EvenExponents] {
        assert_eq!(
            count_within(&space(2, 8, 8, memory(5, 1), 10, delays), 1e-4),
            KeyCount::Unknown
        );
    }
}

/// The file holds two keys for each of these. If this fails, the change breaks a promise in
/// `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_keys_with_a_delay_above_h_still_open_and_their_seed_still_gives_them() {
    let spaces = [
        space(2, 8, 8, memory(1, 1), 10, Delays::AtLeast(0)),
        space(2, 8, 8, memory(2, 0), 16, Delays::AtLeast(16)),
        space(2, 4, 4, memory(3, 2), 6, Delays::EvenExponents),
        space(3, 3, 4, memory(2, 1), 5, Delays::AtLeast(3)),
        space(256, 2, 3, memory(2, 1), 3, Delays::Exponents(vec![3, 1])),
    ];
    let today = spaces.iter().flat_map(|space| keys(space).take(2)).map(Document::Key);
    let frozen = Reader::new(&include_bytes!("../data/keys-above-h.jsonl")[..]).map(Result::unwrap);
    assert_eq!(Vec::from_iter(frozen), Vec::from_iter(today));
}

#[test]
fn a_count_that_cannot_fit_panics_with_the_way_to_lower_tau() {
    let panic = std::panic::catch_unwind(|| any_up_to(8, 40, 1, 80).count_keys()).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("KeySpace::new"));
}
