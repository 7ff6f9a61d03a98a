//! The exact counts against a census, the recurrence, the chain sum and the paper's tables.

use fapkc_keygen::{
    Count, Delays, KeySpace, Shape,
    keyspace::{Detail, SpaceAudit, audit_spaces},
    num_bigint::BigUint,
};

use crate::{census::census, sized};

/// The audit of every combination, as a sweep counts it.
fn sweep(
    q: u32,
    ls: &[usize],
    ms: &[usize],
    ns: &[usize],
    taus: &[u64],
    least: usize,
) -> Vec<SpaceAudit> {
    let shapes = Vec::from_iter(ns.iter().copied().map(Shape::Size));
    let spaces = KeySpace::grid(q, ls, ms, &shapes, taus, &Delays::AtLeast(least)).unwrap();
    audit_spaces(&spaces, Detail::Totals, |_| ()).unwrap()
}

fn power(q: u32, exponent: usize) -> BigUint {
    BigUint::from(q).pow(exponent as u32)
}

fn gaussian(q: u32, a: usize, b: usize) -> BigUint {
    let product = |top: usize| (0..b).map(|i| power(q, top - i) - 1u8).product::<BigUint>();
    product(a) / product(b)
}

/// Calls `visit` with each chain `c_1 ≥ … ≥ c_steps` below `top` and with Birkhoff's weight of it.
fn for_each_chain(
    q: u32,
    l: usize,
    steps: usize,
    chain: &mut Vec<usize>,
    weight: BigUint,
    visit: &mut impl FnMut(&[usize], BigUint),
) {
    if chain.len() == steps {
        return visit(chain, weight);
    }
    let top = chain.last().copied().unwrap_or(l);
    for c in 0..=top {
        chain.push(c);
        for_each_chain(
            q,
            l,
            steps,
            chain,
            &weight * power(q, c * (l - top)) * gaussian(q, top, c),
            visit,
        );
        chain.pop();
    }
}

/// Each chain, with the number of classes of size n that have it.
pub fn classes_by_chain(
    q: u32,
    l: usize,
    m: usize,
    n: usize,
    tau: usize,
) -> Vec<(Vec<usize>, BigUint)> {
    let constant = (0..l).map(|i| power(q, m) - power(q, i)).product::<BigUint>() * power(q, l * n);
    let mut terms = Vec::new();
    for_each_chain(q, l, tau, &mut Vec::new(), constant, &mut |chain, weight| {
        if let Some(rest) = n.checked_sub(chain.iter().sum()) {
            terms.push((chain.to_vec(), weight * power(q, rest) * gaussian(q, rest + m - 1, rest)));
        }
    });
    terms
}

#[test]
fn the_closed_form_equals_the_recurrence() {
    for q in [2, 3, 4] {
        for audit in sweep(q, &[1, 2, 5], &[1, 2, 3, 8], &[1, 2, 3, 4, 9, 20], &[0], 0) {
            let (space, canonical) = (&audit.space, audit.canonical().unwrap());
            let (l, m, n) = (space.l(), space.m(), space.greatest_size());
            assert_eq!(
                *canonical.as_biguint(),
                power(q, l * (m + n) + n) * gaussian(q, n + m - 1, n)
            );
            assert_eq!(*canonical, space.count_canonical_by_recurrence().unwrap());
            assert_eq!(audit.transducers(), Some(power(q, n * n + n * l + m * n + m * l).into()));
        }
    }
}

#[test]
fn the_series_equals_the_chain_sum() {
    for q in [2, 3, 4, 251] {
        for audit in sweep(q, &[1, 2, 3, 5], &[5, 6], &[1, 2, 5, 9, 16], &[0, 1, 2, 3, 6], 0) {
            let space = &audit.space;
            let chains = classes_by_chain(
                q,
                space.l(),
                space.m(),
                space.greatest_size(),
                space.tau() as usize,
            );
            assert_eq!(
                *audit.keys.as_biguint(),
                chains.into_iter().map(|(_, count)| count).sum(),
                "{space}"
            );
        }
    }
}

#[test]
fn the_counts_equal_a_census() {
    assert_counts(&[(2, 1, 1, 4), (2, 1, 2, 3), (2, 2, 2, 2), (2, 2, 1, 2), (3, 1, 2, 2)]);
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn the_counts_equal_a_large_census() {
    assert_counts(&[(2, 2, 2, 3), (2, 2, 3, 2), (4, 2, 2, 1)]);
}

fn assert_counts(sizes: &[(u32, usize, usize, usize)]) {
    for &(q, l, m, largest) in sizes {
        let mut smaller: Vec<Option<usize>> =
            census(q, l, m, 0).iter().map(|member| member.delay).collect();
        for n in 1..=largest {
            let census: Vec<_> = census(q, l, m, n)
                .iter()
                .map(|member| (member.delay, member.is_reachable))
                .collect();
            smaller.extend(census.iter().map(|&(delay, _)| delay));
            let count = |least: usize, greatest: usize, only_reachable: bool| {
                let in_range = |delay: Option<usize>| {
                    delay.is_some_and(|delay| (least..=greatest).contains(&delay))
                };
                Count::from(
                    census
                        .iter()
                        .filter(|&&(delay, reachable)| {
                            in_range(delay) && reachable >= only_reachable
                        })
                        .count() as u64,
                )
            };
            for (least, tau) in
                (0..=n + 1).flat_map(|tau| (0..=tau.min(n)).map(move |least| (least, tau)))
            {
                let audit =
                    sized(q, l, m, n, tau as u64).with_min_delay(least).unwrap().audit().unwrap();
                let injective = smaller.iter().flatten().filter(|&&delay| delay <= tau).count();
                assert_eq!(audit.canonical(), Some(&Count::from(census.len() as u64)));
                assert_eq!(audit.keys, count(least, tau, false));
                assert_eq!(audit.reachable_keys, Some(count(least, tau, true)));
                assert_eq!(
                    audit.keys_by_delay,
                    (0..=tau.min(n)).map(|delay| (delay, count(delay, delay, false))).collect()
                );
                assert_eq!(audit.classes(), Some(&Count::from(smaller.len() as u64)));
                assert_eq!(audit.injective_classes(), Some(&Count::from(injective as u64)));
            }
        }
    }
}

/// How far each published figure is from the exact one, beyond rounding, in standard deviations.
fn published_deviations(count_size_0: bool) -> Vec<f64> {
    let counts =
        include_str!("../data/published-counts.csv").lines().skip(1).map(|line| (line, false));
    let percentages =
        include_str!("../data/published-percentages.csv").lines().skip(1).map(|line| (line, true));
    let float = |count: &Count| count.log2().unwrap().exp2();
    let deviation = |(line, is_percentage): (&str, bool)| {
        let cells: Vec<f64> = line.trim().split(',').map(|cell| cell.parse().unwrap()).collect();
        let (l, m, n, published) =
            (cells[0] as usize, cells[1] as usize, cells[2] as usize, cells[4]);
        let audit = sweep(2, &[l], &[m], &[n], &[cells[3] as u64], 0).remove(0);
        let full_rank = |len: usize, count| {
            (0..count).map(|i| f64::from((1 << len) - (1 << i))).product::<f64>()
        };
        let exact = float(audit.injective_classes().unwrap())
            - if count_size_0 { 0.0 } else { full_rank(m, l) };
        // A sample's value is 0, or at most that of a minimal transducer: this bounds the variance.
        let greatest = float(&audit.transducers().unwrap()) / full_rank(n, n);
        // The paper divides by the classes of size 1 to n, and prints two decimals or three digits.
        let divisor = float(audit.classes().unwrap()) - 2f64.powi((l * m) as i32);
        let (published, rounding) = if is_percentage {
            (published / 100.0 * divisor, 0.00005 * divisor)
        } else {
            (published, 0.005 * 10f64.powf(published.log10().floor()))
        };
        ((published - exact).abs() - rounding) / (exact * (greatest - exact) / 20_000.0).sqrt()
    };
    counts.chain(percentages).map(deviation).collect()
}

#[test]
fn the_papers_600_figures_lie_within_sampling_error() {
    let deviations = published_deviations(false);
    assert_eq!(deviations.len(), 600);
    assert!(deviations.iter().all(|&deviation| deviation < 3.5), "{deviations:?}");
}

/// The paper's listing counts the classes of size 0, but its tables evidently do not: with them,
/// its first figure (l=1, m=5, n=1) is out of reach of sampling error.
#[test]
fn the_papers_tables_leave_out_size_0() {
    assert!(published_deviations(true)[0] > 3.5);
    assert!(published_deviations(false)[0] < 1.0);
}

#[test]
fn the_least_size_is_the_first_with_enough_keys() {
    for (q, l, m, tau, least) in
        [(2, 8, 8, 10, 0), (2, 1, 1, 0, 0), (3, 2, 5, 10, 10), (2, 1, 1, 60, 60)]
    {
        let sizes: Vec<usize> = (1..=200).collect();
        let audits = sweep(q, &[l], &[m], &sizes, &[tau], least);
        for bits in [0, 1, 7, 64, 100, 128, 256] {
            let expected = audits
                .iter()
                .find(|audit| *audit.keys.as_biguint() >= power(2, bits))
                .unwrap()
                .space
                .clone();
            assert_eq!(audits[199].space.least_for_bits(bits as u64, |_| ()), Some(expected));
        }
    }
    assert_eq!(sized(2, 1, 1, 1, 0).least_for_bits(2049, |_| ()), None);
    assert_eq!(
        sized(2, 1, 1, 1, 0).least_for_bits(2048, |_| ()).map(|found| found.greatest_size()),
        Some(1024)
    );
    assert_eq!(sized(2, 3, 2, 1, 5).least_for_bits(1, |_| ()), None);
}

#[test]
fn huge_counts_print_and_divide_without_overflow() {
    let audit = sweep(256, &[8], &[8], &[200], &[3], 0).remove(0);
    let digits = audit.keys.to_string();
    let leading: f64 = digits[..10].parse().unwrap();
    assert_eq!(format!("{:e}", audit.keys), format!("{:.2}e{}", leading / 1e9, digits.len() - 1));
    assert!((99.0..100.0).contains(&audit.injective_percent().unwrap()));
    assert_eq!(format!("{:e} {:e}", Count::from(0), Count::from(99_960)), "0.00e0 1.00e5");
}
