//! `audit`.

use serde_json::{Value, json};

use crate::{Shell, assert_says};

#[test]
fn json_has_the_documented_fields() {
    let shell = Shell::new();
    let expected = json!({
        "q": 2, "l": 1, "m": 1, "n": 1, "tau": 5, "min_delay": 1, "transducers": "16", "canonical": "8",
        "keys": "2", "key_bits": 1.0, "reachable_keys": "2", "keys_by_delay": ["4", "2"],
        "classes": "10", "injective_classes": "7", "injective_percent": 70.0, "estimate": null,
        "h": null, "k": null, "exponents": null, "memory_forms": null, "keys_by_total_delay": ["0", "2"],
        "total_delay": null,
    });
    assert_eq!(
        shell.json(
            "fapkc-keygen audit --l 1 --m 1 --n 1 --tau 5 --min-delay 1 --samples 0 --format json"
        ),
        expected
    );

    let none = shell.json("fapkc-keygen audit --l 3 --m 2 --n 4 --tau 2 --format json");
    assert_eq!(
        (&none["keys"], &none["key_bits"], &none["estimate"]["percent"]),
        (&json!("0"), &json!(null), &json!(0.0))
    );
    assert_says(
        &shell.ok("fapkc-keygen audit --l 3 --m 2 --n 4 --tau 2").stdout,
        &["nothing is injective"],
    );
}

#[test]
fn a_seeded_estimate_depends_on_neither_threads_nor_the_sweep() {
    let shell = Shell::new();
    let audit = "fapkc-keygen audit --l 5 --m 5 --seed s --format json";
    let alone = shell.json(&format!("{audit} --n 10 --tau 10 --threads 1"));
    let sweep = shell.json_lines(&format!("{audit} --n 9..10 --tau 0,8..10 --threads 4"));
    assert_eq!((sweep.len(), &sweep[7]["estimate"]), (8, &alone["estimate"]));
    assert_eq!(alone["estimate"]["samples"], 20_000);
    assert_eq!(alone["estimate"]["injective_classes"], "1.37e38");
}

#[test]
fn csv_holds_what_json_does() {
    let shell = Shell::new();
    let audit =
        "fapkc-keygen audit --l 1,3 --m 2 --n 70 --tau 1 --q 9 --seed s --samples 50 --format";
    let (csv, objects) =
        (shell.ok(&format!("{audit} csv")).stdout, shell.json_lines(&format!("{audit} json")));
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 3);
    for (row, object) in rows[1..].iter().zip(objects) {
        assert_eq!(row.len(), rows[0].len());
        let cell = |name| row[rows[0].iter().position(|column| *column == name).unwrap()];
        assert_eq!(object["keys"], cell("keys"));
        assert_eq!(object["estimate"]["injective_classes"], cell("estimate_injective_classes"));
        assert_eq!(object["key_bits"].is_null(), cell("key_bits").is_empty());
    }
}

#[test]
fn text_shows_weak_keys_and_lays_out_sweeps_as_the_paper_does() {
    let shell = Shell::new();
    let single = shell.ok("fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10").stdout;
    assert_says(
        &single,
        &["63% of keys have delay 0 or 1", "--min-delay", "####", "not a security level"],
    );
    let far = shell
        .ok("fapkc-keygen audit --l 1 --m 9 --n 300 --tau 300 --min-delay 200 --samples 0")
        .stdout;
    assert_says(&far, &["211-300", "e-540%"]);

    let words = |script| {
        shell
            .ok(script)
            .stdout
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    let by_tau = words("fapkc-keygen audit --l 1 --m 2 --n 2..3 --tau 0..3");
    assert!(
        by_tau.contains(&"n \\ tau 0 1 2 3".into())
            && by_tau.contains(&"3 11.49 11.79 11.85 11.86".into())
    );
    assert!(
        words("fapkc-keygen audit --l 1..5 --m 5 --n 1..10 --tau 10")
            .contains(&"n \\ l 1 2 3 4 5".into())
    );
}

#[test]
fn bits_finds_the_least_size_or_says_that_there_is_none() {
    let shell = Shell::new();
    assert_eq!(
        shell.json("fapkc-keygen audit --l 8 --m 8 --bits 256 --tau 10 --format json")["n"],
        12
    );
    shell.fails("fapkc-keygen audit --l 1 --m 1 --bits 5000 --tau 10", 2, &["no n", "1024"]);
    let some = shell.ok("fapkc-keygen audit --l 8,9 --m 8 --bits 256 --tau 10");
    assert_says(&some.stderr, &["l=9"]);
    assert_says(&some.stdout, &["n = 12"]);
}

#[test]
fn wrong_and_absurd_sweeps_are_refused() {
    let shell = Shell::new();
    for (arguments, reason) in [
        ("--l 1..128 --m 1..128 --n 1..1024 --tau 1", "limit of 100000"),
        ("--l 1 --m 1 --n 1 --tau 0..18446744073709551615", "limit of 100000"),
        ("--l 100..128 --m 128 --n 1..1024 --tau 1", "bits, past the limit"),
        ("--l 1 --m 1 --n 1..1024 --tau 0..50 --format csv", "digits, past the limit"),
        ("--l 1..128 --m 1..128 --bits 100000 --tau 1", "past the limit"),
        ("--l 1 --m 1 --n 5..2 --tau 1", "empty"),
        ("--l 1 --m 1 --n 1-5 --tau 1", "1..10"),
        ("--l 1 --m 1 --n 1..2000 --tau 1", "1 to 1024"),
        ("--l 1 --m 1 --n 9 --tau 1 --min-delay 2", "above tau"),
        ("--l 1 --m 1 --n 1..3 --tau 0..40 --plot p.svg", "41 curves"),
        ("--l 1 --m 1 --n 1 --tau 1 --plot p.png", ".svg"),
    ] {
        shell.fails(&format!("fapkc-keygen audit {arguments}"), 2, &[reason]);
    }
}

#[test]
fn a_plot_draws_what_was_asked_and_replaces_only_a_plot() {
    let shell = Shell::new();
    for (arguments, label) in [
        ("--l 8 --m 8 --n 16 --tau 10", "33.85%"),
        ("--l 8 --m 8 --n 1..6 --tau 0,3", "τ = 3, exact"),
        ("--l 1..3 --m 2 --n 4 --tau 1", "estimate, 99% interval"),
        ("--l 2,4 --m 4 --bits 100 --tau 1", "input length l"),
        ("--l 3 --m 2 --n 4 --tau 1", "share of the keys"),
        ("--l 3 --m 2 --n 4 --tau 0,18446744073709551615 --samples 0", "bound on the delay"),
    ] {
        shell.ok(&format!("fapkc-keygen audit {arguments} --seed '<b>' --plot p.svg"));
        let svg = shell.read("p.svg");
        assert_says(&svg, &["<svg", label, "not a security level"]);
        assert!(!svg.contains("NaN") && !svg.contains("<b>"));
    }
    shell.write("mine.svg", "<svg/>");
    shell.fails(
        "fapkc-keygen audit --l 1 --m 1 --n 1 --tau 1 --plot mine.svg",
        1,
        &["already exists"],
    );
    assert_eq!(shell.read("mine.svg"), "<svg/>");
}

/// `python/tests/test_audit.py` runs the same table.
#[test]
fn the_cases_shared_with_python_agree() {
    let shell = Shell::new();
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/audit-cases.json")).unwrap();
    let plain = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    for case in cases {
        let flags = case["args"].as_object().unwrap().iter().map(|(name, value)| {
            let text =
                if value.is_array() { plain(value).replace(['[', ']'], "") } else { plain(value) };
            format!(" --{} '{text}'", name.replace('_', "-"))
        });
        let script = format!("fapkc-keygen audit --format json{}", String::from_iter(flags));
        if let Some(error) = case["error"].as_str() {
            shell.fails(&script, 2, &[error]);
            continue;
        }
        let (records, warnings) = (shell.json_lines(&script), shell.ok(&script).stderr);
        for (name, column) in case["columns"].as_object().unwrap() {
            let found = records.iter().map(|record| plain(record.get(name).unwrap()));
            assert_eq!(
                Vec::from_iter(found),
                Vec::from_iter(column.as_array().unwrap().iter().map(plain)),
                "{script}"
            );
        }
        let notes = case["notes"].as_array().unwrap();
        assert_eq!(warnings.lines().count(), notes.len(), "{script}");
        warnings.lines().zip(notes).for_each(|(line, note)| assert_says(line, &[&plain(note)]));
    }
}

#[test]
fn the_seed_that_an_audit_drew_repeats_it() {
    let shell = Shell::new();
    let audit = "fapkc-keygen audit --l 3 --m 3 --n 4,5 --tau 1";
    let text = shell.ok(audit).stdout;
    let line = text.lines().find(|line| line.contains("--seed ")).unwrap();
    let again = shell.ok(&format!("{audit} --seed {}", line.rsplit(' ').next().unwrap())).stdout;
    assert_eq!(again, text.replace(&format!("\n{line}\n"), ""));

    let mut first = shell.json_lines(&format!("{audit} --format json")).remove(1);
    let seed = first["estimate"]["seed"].take();
    assert_eq!(shell.json_lines(&format!("{audit} --format json --seed {seed}"))[1], first);

    let csv = shell.ok(&format!("{audit} --format csv")).stdout;
    let (header, last) = (csv.lines().next().unwrap(), csv.lines().last().unwrap());
    let (row, seed) = last.rsplit_once(',').unwrap();
    assert!(header.ends_with(",total_delay,estimate_seed"));
    assert!(
        shell
            .ok(&format!("{audit} --format csv --seed {seed}"))
            .stdout
            .ends_with(&format!("{row},\n"))
    );
    assert!(!shell.ok("fapkc-keygen --l 3 --m 3 --n 4 --tau 1").stderr.contains("seed"));
}
