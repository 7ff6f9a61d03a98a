//! Audits and reports where an exact count would take too long.

use fapkc_keygen::{KeySpace, num_bigint::BigUint};
use serde_json::{Value, json};

use crate::{Shell, assert_says};

const AUDIT: &str = "fapkc-keygen audit --l 8 --m 8";

fn number(digits: &Value) -> BigUint {
    digits.as_str().unwrap().parse().unwrap()
}

#[test]
fn records_have_bounds_only_when_they_are_asked_for() {
    let shell = Shell::new();
    let call = format!("{AUDIT} --h 16 --k 0 --tau 40 --format json");
    shell.fails(&call, 2, &["more than the limit of about a minute", "--bounds"]);
    let record = shell.json(&format!("{call} --bounds"));
    let (least, greatest) = KeySpace::of_memory(8, 8, 16, 0, 40).unwrap().key_bounds().into_inner();
    assert_eq!(
        [&record["keys_at_least"], &record["keys_at_most"]].map(number),
        [least.into(), greatest.into()]
    );
    assert_eq!([record.get("keys"), record.get("memory_forms")], [Some(&Value::Null); 2]);
    assert!(record.get("keys_by_delay").is_none() && record["memory_forms_percent"].is_f64());
    assert_eq!(format!("{:.6}", record["key_bits"].as_f64().unwrap()), "1088.000000");

    // These agree to 27 bits, which fixes nine digits of the logarithm, but not of the share.
    for (delay, is_given) in [(90, [true, true]), (100, [true, false]), (120, [false, false])] {
        let record =
            shell.json(&format!("{AUDIT} --h 16 --k 0 --delay {delay} --format json --bounds"));
        assert_eq!(
            [&record["key_bits"], &record["memory_forms_percent"]].map(Value::is_f64),
            is_given
        );
    }

    for shape in ["--n 4 --samples 0", "--h 2 --k 1"] {
        let call = format!("{AUDIT} {shape} --tau 3 --format json");
        let (mut plain, with_bounds) = (shell.json(&call), shell.json(&format!("{call} --bounds")));
        assert!(plain.get("keys_at_least").is_none());
        (plain["keys_at_least"], plain["keys_at_most"]) =
            (plain["keys"].clone(), plain["keys"].clone());
        assert_eq!(plain, with_bounds);
    }
}

#[test]
fn a_sweep_with_bounds_has_every_row_and_counts_the_cheap_ones() {
    let shell = Shell::new();
    let call = format!("{AUDIT} --h 2,16 --k 0,1 --tau 3,16,40");
    let ran = shell.ok(&format!("{call} --format csv"));
    assert_says(&ran.stderr, &["left out 2 combinations", "about a minute", "--bounds"]);
    let bounded = shell.ok(&format!("{call} --format csv --bounds"));
    assert_eq!((bounded.stdout.lines().count(), bounded.stderr.as_str()), (13, ""));
    assert!(bounded.stdout.lines().next().unwrap().ends_with("percent,keys_at_least,keys_at_most"));
    assert!(ran.stdout.lines().all(|row| bounded.stdout.contains(&format!("{row},"))));

    let text = shell.ok(&format!("{call} --plot plot.svg"));
    assert_eq!((text.stdout.matches("proved by bounds").count(), text.stderr.as_str()), (1, ""));
    assert_says(&shell.read("plot.svg"), &["τ = 40", "proved by bounds"]);
    assert!(!shell.ok(&format!("{AUDIT} --h 2 --k 0 --tau 3,16")).stdout.contains("bounds"));
}

#[test]
fn a_search_among_given_values_uses_the_bounds_and_says_where_they_cannot_decide() {
    let shell = Shell::new();
    let least = |flags: &str| {
        shell.json(&format!("{AUDIT} --k 0 {flags} --format json --bounds"))["h"].clone()
    };
    assert_eq!(least("--delay 10 --bits 128"), json!(10));
    assert_eq!(least("--delay 10 --bits 128 --h 0..10"), json!(2));
    assert_eq!(least("--delay 10 --bits 256 --h 0..10"), json!(4));
    assert_eq!(least("--tau 40 --bits 1087 --h 1..40"), json!(16));
    assert_says(
        &shell.ok(&format!("{AUDIT} --k 0 --delay 10 --bits 128")).stdout,
        &["from h = tau = 10", "--h 0..10"],
    );

    // At h = 16 the bounds are 847 and 959 bits.
    let call = format!("{AUDIT} --k 0 --delay 128 --bits 900");
    let ran = shell.ok(&format!("{call} --h 15..20"));
    assert_says(&ran.stderr, &["cannot decide whether h = 16", "h = 17 does"]);
    assert!(ran.stdout.contains("cannot decide") && !ran.stdout.contains("the least"));
    shell.fails(&format!("{call} --h 15,16"), 2, &["cannot decide whether h = 16"]);
    // For l = 3 they are as far apart, but the exact count is quick.
    let small = |bits| {
        shell.json(&format!(
            "fapkc-keygen audit --l 3 --m 3 --k 0 --delay 6 --bits {bits} --h 2,3 --format json"
        ))
    };
    let keys = number(&small(0)["keys"]).bits();
    assert_eq!([keys - 1, keys].map(|bits| small(bits)["h"].clone()), [2, 3]);
}

#[test]
fn an_exact_delay_gives_the_keys_of_tau_and_a_least_delay() {
    let shell = Shell::new();
    for shape in ["--n 16", "--h 2 --k 1"] {
        let keys = |flags| {
            shell.ok(&format!("fapkc-keygen --l 8 --m 8 {shape} --count 3 --seed s {flags}")).stdout
        };
        assert_eq!(keys("--delay 10"), keys("--tau 10 --min-delay 10"));
    }
    for other in ["--tau 1", "--min-delay 0", "--exponents even"] {
        shell.fails(
            &format!("fapkc-keygen --l 2 --m 2 --n 2 --delay 1 {other}"),
            2,
            &["exact delay"],
        );
    }
}

#[test]
fn a_range_of_q_stands_for_its_prime_powers() {
    let (shell, call) =
        (Shell::new(), "fapkc-keygen audit --l 1 --m 1 --n 1 --tau 1 --format json --seed s");
    let records = shell.json_lines(&format!("{call} --q 0..10,16,3"));
    assert_eq!(Vec::from_iter(records.iter().map(|it| it["q"].clone())), [2, 3, 4, 5, 7, 8, 9, 16]);
    assert_eq!(records[6], {
        let mut alone = shell.json(&format!("{call} --q 9"));
        alone.as_object_mut().unwrap().retain(|name, _| !name.starts_with("keys_by"));
        alone
    });
    for (list, cause) in
        [("2,6", "not a prime power"), ("14..15", "no prime power"), ("2..9999999999", "limit")]
    {
        shell.fails(&format!("{call} --q {list}"), 2, &[cause]);
    }
}
