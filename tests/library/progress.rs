//! What a caller is told of the fraction of long work that is done.

#![expect(deprecated, reason = "some of these hold for the superseded items too")]

use std::{
    sync::{Arc, Mutex},
    thread,
};

use fapkc_keygen::{
    KeySpace, Seed,
    keyspace::{self, Detail, audit_spaces},
    plumbing::{Event, watch_this_thread, watched},
    with_threads,
};

use crate::{key_with_delay, sized};

/// The fractions that `work` reports. It has one thread, so they come in order.
fn reports<T: Send>(work: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T + Send) -> Vec<f64> {
    let heard = Mutex::new(Vec::new());
    with_threads(1, || work(&|done| heard.lock().unwrap().push(done)));
    heard.into_inner().unwrap()
}

/// They must rise from near 0 to 1 in small steps, and reach 1 only at the end.
#[track_caller]
fn assert_steady(fractions: &[f64]) {
    let steps = || [0.0].iter().chain(fractions).zip(fractions).map(|(from, to)| to - from);
    assert!(steps().all(|step| (0.0..0.3).contains(&step)), "{fractions:?}");
    let rising = Vec::from_iter(steps().zip(fractions).filter(|(step, _)| *step > 0.0));
    assert!(rising.len() > 3 && fractions.last() == Some(&1.0), "{fractions:?}");
}

#[test]
fn counting_reports_steadily() {
    let sizes = [sized(2, 4, 5, 40, 2), sized(3, 2, 2, 64, 5)];
    assert_steady(&reports(|report| audit_spaces(&sizes, Detail::Totals, report).unwrap()));
    let params = sizes[0].params().unwrap();
    assert_steady(&reports(|report| {
        keyspace::count_canonical_by_recurrence_with_progress(&params, report)
    }));
    let memories = [1, 2, 3, 4].map(|h| KeySpace::of_memory(2, 2, h, 1, 1).unwrap());
    let fractions = reports(|report| audit_spaces(&memories, Detail::Totals, report).unwrap());
    assert_eq!(fractions, [0.25, 0.5, 0.75, 1.0]);
    let above_h =
        [(4, 9), (5, 7), (9, 99)].map(|(h, tau)| KeySpace::of_memory(7, 7, h, 1, tau).unwrap());
    for space in above_h
        .into_iter()
        .chain([KeySpace::of_memory(7, 7, 7, 1, 13).unwrap().with_even_exponents().unwrap()])
    {
        assert_steady(&reports(|report| audit_spaces(&[space], Detail::Totals, report).unwrap()));
    }
}

#[test]
fn sampling_gives_each_key_space_an_equal_share() {
    // The middle two differ only in τ, and so have one sample, which takes half of the whole.
    let points =
        [(1, 0), (2, 0), (2, 1), (3, 0)].map(|(n, tau)| sized(2, 2, 2, n, tau).params().unwrap());
    let seed = Seed::from_text("a public seed for the tests");
    let sample = |size| reports(|report| keyspace::estimate_each(&points, size, &seed, report));
    assert_eq!(sample(1), [0.25, 0.75, 1.0]);
    assert_eq!(sample(2 * 2048), [0.125, 0.25, 0.5, 0.75, 0.875, 1.0]);
}

#[test]
fn a_search_gives_each_probe_half_of_what_is_left() {
    let space = sized(2, 8, 8, 16, 10).with_min_delay(10).unwrap();
    let fractions = reports(|report| space.least_for_bits(512, report));
    assert!(fractions.is_sorted() && fractions[0] < 0.1, "{fractions:?}");
    assert!(fractions.contains(&0.5) && fractions.contains(&0.75), "{fractions:?}");
    assert!(fractions.last() < Some(&1.0), "{fractions:?}");
}

#[test]
fn each_long_loop_of_the_algebra_reports_a_fraction() {
    let lft = key_with_delay(3, 4, 4, 80, 70).lft().clone();
    let transfer = lft.transfer().unwrap();
    let jobs: [&(dyn Fn() + Sync); 3] =
        [&|| drop(lft.canonical()), &|| drop(lft.inverse().unwrap()), &|| {
            drop(transfer.to_lft().unwrap())
        }];
    for job in jobs {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let listener = heard.clone();
        // A thread's watcher cannot be replaced, so each job has its own thread.
        let watched = || {
            watch_this_thread(move |done| listener.lock().unwrap().push(done));
            job()
        };
        thread::scope(|scope| drop(scope.spawn(watched)));
        let heard = heard.lock().unwrap();
        assert!(heard.iter().all(|done| (0.0..=1.0).contains(done)), "{heard:?}");
        assert!(heard.iter().any(|done| (0.4..0.6).contains(done)), "{heard:?}");
    }
}

#[test]
fn a_watcher_follows_work_to_other_threads_and_can_cancel_it() {
    let space = KeySpace::of_memory(7, 7, 4, 1, 9).unwrap();
    let (caller, threads) = (thread::current().id(), Mutex::new(Vec::new()));
    watched(&|_| threads.lock().unwrap().push(thread::current().id()), || space.audit()).unwrap();
    let threads = threads.into_inner().unwrap();
    assert!(!threads.is_empty() && !threads.contains(&caller));

    let cancel = |event| {
        if matches!(event, Event::Done(0.5..)) {
            std::panic::resume_unwind(Box::new("cancelled"));
        }
    };
    let ended = std::panic::catch_unwind(|| watched(&cancel, || space.count_keys())).unwrap_err();
    assert_eq!(ended.downcast_ref(), Some(&"cancelled"));
}
