//! The estimator against the exact counts.

#![expect(deprecated, reason = "some of these hold for the superseded items too")]

use fapkc_keygen::{KeySpace, Seed, keyspace::default_samples, with_threads};

use crate::{sized, superseded::params};

/// The share of seeds whose interval holds the exact value.
fn coverage(space: &KeySpace, samples: u64, seeds: u32) -> f64 {
    let exact = space.audit().unwrap().injective_percent().unwrap();
    let covers = |seed: &u32| {
        let estimate = space.estimate(samples, &Seed::from_text(seed.to_be_bytes())).unwrap();
        assert!(
            estimate.percent_low <= estimate.percent && estimate.percent <= estimate.percent_high
        );
        (estimate.percent_low..=estimate.percent_high).contains(&exact)
    };
    (0..seeds).filter(covers).count() as f64 / f64::from(seeds)
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn the_interval_covers_99_percent_of_the_time() {
    // With 3000 seeds, these bounds are about three deviations from 99%.
    for (space, samples) in [
        (sized(2, 5, 5, 10, 2), 2000),
        (sized(2, 1, 1, 8, 3), 2000),
        (sized(2, 1, 1, 40, 40), 500),
        (sized(3, 1, 1, 3, 1), 300),
    ] {
        let coverage = coverage(&space, samples, 3000);
        assert!((0.984..=0.997).contains(&coverage), "{space}: {coverage}");
    }
}

#[test]
fn the_interval_stays_honest_where_samples_are_alike() {
    for (space, samples) in [
        (sized(256, 1, 1, 2, 0), 200),
        (sized(256, 2, 2, 2, 0), 1000),
        (sized(256, 1, 2, 2, 1), 200),
        (sized(2, 1, 1, 3, 0), 5),
    ] {
        let coverage = coverage(&space, samples, 1000);
        assert!(coverage >= 0.98, "{space}: {coverage}");
    }
    let alike = sized(256, 2, 4, 2, 2).estimate(20_000, &Seed::from_text("alike")).unwrap();
    assert!((0.01..0.1).contains(&(alike.percent_high - alike.percent_low)));
}

#[test]
fn every_kernel_estimates_the_exact_share() {
    let seed = Seed::from_text("kernels");
    for (q, l, m, n) in
        [(2, 8, 8, 16), (2, 3, 3, 20), (2, 2, 2, 50), (2, 2, 2, 70), (4, 2, 2, 3), (2, 3, 2, 4)]
    {
        for space in [0, 2, u64::MAX].map(|tau| sized(q, l, m, n, tau)) {
            let (estimate, audit) =
                (space.estimate(10_000, &seed).unwrap(), space.audit().unwrap());
            let error = (estimate.percent - audit.injective_percent().unwrap()).abs();
            assert!(error <= estimate.percent_high - estimate.percent_low);
            let share = estimate.injective_classes.share_of(audit.classes().unwrap());
            assert!((100.0 * share - estimate.percent).abs() < 1e-3);
        }
    }
}

/// A released build printed these. They are a promise of `docs/compatibility.md`, so fix the code if
/// one changes.
#[test]
fn a_seed_gives_the_released_estimate() {
    for ((q, l, m, n, tau), released) in [
        ((2, 8, 8, 16, 1), "62.607754843"),
        ((2, 3, 3, 20, 1), "63.733315022"),
        ((2, 2, 2, 64, 0), "39.359302198"),
        ((2, 2, 2, 70, 1), "67.315771429"),
        ((3, 8, 8, 16, 0), "54.132382109"),
        ((9, 2, 3, 9, 0), "98.953203559"),
        ((125, 1, 1, 33, 0), "98.917741377"),
        ((243, 8, 8, 16, 0), "99.480000000"),
        ((251, 8, 8, 16, 0), "99.720000000"),
        ((256, 2, 2, 5, 0), "99.361522059"),
    ] {
        let estimate = sized(q, l, m, n, tau).estimate(2500, &Seed::from_text("frozen")).unwrap();
        assert_eq!(format!("{:.9}", estimate.percent), released);
    }
}

#[test]
fn a_seed_gives_the_released_count_and_interval() {
    for ((q, l, m, n, tau), released) in [
        ((2, 8, 8, 16, 1), "4.59e96 60.059801802 65.091038732"),
        ((2, 1, 9, 20, 20), "2.84e63 99.474745048 100.000000000"),
        ((3, 2, 2, 2, 1), "6.47e5 80.668046402 85.902834122"),
        ((2, 3, 2, 4, 2), "0.00e0 0.000000000 0.519693126"),
    ] {
        let it = sized(q, l, m, n, tau).estimate(2500, &Seed::from_text("frozen")).unwrap();
        let (count, low, high) = (it.injective_classes, it.percent_low, it.percent_high);
        assert_eq!(format!("{count:e} {low:.9} {high:.9}"), released);
    }
}

#[test]
fn the_number_of_threads_does_not_matter() {
    for space in [sized(2, 8, 8, 16, 10), sized(3, 2, 2, 4, 2)] {
        let estimate = || space.estimate(12_345, &Seed::from_text("threads")).unwrap();
        let callers_pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        assert_eq!(
            [1, 2].map(|threads| with_threads(threads, estimate)),
            [(); 2].map(|()| callers_pool.install(estimate))
        );
    }
}

/// The default sample decides what a seed estimates, so it is a promise too. It has one significant
/// digit, so it takes many cases to notice every term of the cost model. Version 1.0.0 gave these.
#[test]
fn the_default_sample_is_the_released_one() {
    assert_eq!(default_samples(&[params(2, 8, 8, 16, 10)]), 20_000);
    assert_eq!(default_samples(&[params(251, 128, 128, 1024, 10)]), 0);
    assert_eq!(default_samples(&[]), 20_000);
    // One field for each branch of the model, and a sweep for each of its lengths.
    let totals = [2, 3, 4, 9].map(|q| {
        let mut total = 0;
        for (l, m) in [(1, 1), (1, 128), (8, 8), (9, 3), (64, 64), (65, 65), (128, 128)] {
            let sizes = Vec::from_iter((1..=1024).map(|n| params(q, l, m, n, 0)));
            total += sizes.iter().map(|&size| default_samples(&[size])).sum::<u64>();
            total += (1..=200).map(|len| default_samples(&sizes[..len])).sum::<u64>();
        }
        let small = Vec::from_iter((0..4096).map(|i| params(q, 1, 1 + i / 32, 1 + i % 32, 0)));
        total + (1..=128).map(|m| default_samples(&small[..32 * m])).sum::<u64>()
    });
    assert_eq!(totals, [40209500, 6378700, 6378700, 4374200]);
    let any_tau = Vec::from_iter((0..1000).map(|tau| params(2, 8, 8, 480, tau)));
    assert_eq!(default_samples(&any_tau), default_samples(&any_tau[..1]));
}
