//! The estimator against the exact counts.

use fapkc_keygen::{
    Params, Seed,
    keyspace::{
        Audit, Sample, default_samples, estimate_injective_classes, estimate_injective_percent,
    },
};

use crate::params;

/// The share of seeds whose interval holds the exact value.
fn coverage(params: Params, samples: u64, seeds: u32) -> f64 {
    let exact = Audit::of(&params).injective_percent();
    let covers = |seed: &u32| {
        let estimate =
            estimate_injective_percent(&params, samples, &Seed::from_text(seed.to_be_bytes()))
                .unwrap();
        assert!(
            estimate.percent_low <= estimate.percent && estimate.percent <= estimate.percent_high
        );
        (estimate.percent_low..=estimate.percent_high).contains(&exact)
    };
    (0..seeds).filter(covers).count() as f64 / f64::from(seeds)
}

#[test]
fn the_interval_covers_99_percent_of_the_time() {
    // With 3000 seeds, these bounds are about three deviations from 99%.
    for (params, samples) in [
        (params(2, 5, 5, 10, 2), 2000),
        (params(2, 1, 1, 8, 3), 2000),
        (params(2, 1, 1, 40, 40), 500),
        (params(3, 1, 1, 3, 1), 300),
    ] {
        let coverage = coverage(params, samples, 3000);
        assert!((0.984..=0.997).contains(&coverage), "{params}: {coverage}");
    }
}

#[test]
fn the_interval_stays_honest_where_samples_are_alike() {
    for (params, samples) in [
        (params(256, 1, 1, 2, 0), 200),
        (params(256, 2, 2, 2, 0), 1000),
        (params(256, 1, 2, 2, 1), 200),
        (params(2, 1, 1, 3, 0), 5),
    ] {
        let coverage = coverage(params, samples, 1000);
        assert!(coverage >= 0.98, "{params}: {coverage}");
    }
    let alike =
        estimate_injective_percent(&params(256, 2, 4, 2, 2), 20_000, &Seed::from_text("alike"))
            .unwrap();
    assert!((0.01..0.1).contains(&(alike.percent_high - alike.percent_low)));
}

#[test]
fn one_sample_serves_every_tau_in_every_kernel() {
    let seed = Seed::from_text("kernels");
    for (q, l, m, n) in
        [(2, 8, 8, 16), (2, 3, 3, 20), (2, 2, 2, 50), (2, 2, 2, 70), (4, 2, 2, 3), (2, 3, 2, 4)]
    {
        let sample = Sample::draw(&params(q, l, m, n, 0), 10_000, &seed, |_| ()).unwrap();
        for tau in [0, 2, u64::MAX] {
            let (params, estimate) = (params(q, l, m, n, tau), sample.estimate(tau));
            let audit = Audit::of(&params);
            assert_eq!(
                estimate.injective_classes,
                estimate_injective_classes(&params, 10_000, &seed).unwrap()
            );
            assert!(
                (estimate.percent - audit.injective_percent()).abs()
                    <= estimate.percent_high - estimate.percent_low
            );
            assert!(
                (100.0 * estimate.injective_classes.share_of(&audit.classes) - estimate.percent)
                    .abs()
                    < 1e-3
            );
        }
    }
}

#[test]
fn the_number_of_threads_does_not_matter() {
    for params in [params(2, 8, 8, 16, 10), params(3, 2, 2, 4, 2)] {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                Sample::draw(&params, 12_345, &Seed::from_text("threads"), |_| ()).unwrap()
            })
        });
        assert!(one == two && two == five);
    }
}

#[test]
fn the_default_sample_shrinks_as_the_work_grows() {
    assert_eq!(default_samples(&[params(2, 8, 8, 16, 10)]), 20_000);
    assert_eq!(
        default_samples(&Vec::from_iter((0..1000).map(|tau| params(2, 8, 8, 64, tau)))),
        20_000
    );
    assert!((100..20_000).contains(&default_samples(&[params(2, 8, 8, 480, 30)])));
    assert_eq!(default_samples(&[params(251, 128, 128, 1024, 10)]), 0);
}
