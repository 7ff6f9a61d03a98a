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
        "total_delay": null, "memory_forms_percent": null,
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
fn bits_finds_the_least_size() {
    let shell = Shell::new();
    assert_eq!(
        shell.json("fapkc-keygen audit --l 8 --m 8 --bits 256 --tau 10 --format json")["n"],
        12
    );
}

#[test]
fn a_plot_replaces_no_other_file() {
    let shell = Shell::new();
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
            let text = if value.is_boolean() { String::new() } else { format!("'{text}'") };
            format!(" --{} {text}", name.replace('_', "-"))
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
    let (row, seed) = last.strip_suffix(',').unwrap().rsplit_once(',').unwrap();
    assert!(header.ends_with(",total_delay,estimate_seed,memory_forms_percent"));
    assert!(
        shell
            .ok(&format!("{audit} --format csv --seed {seed}"))
            .stdout
            .ends_with(&format!("{row},,\n"))
    );
    assert!(!shell.ok("fapkc-keygen --l 3 --m 3 --n 4 --tau 1").stderr.contains("seed"));
}

#[test]
fn a_count_that_lacks_only_memory_is_refused_for_that() {
    let call =
        "fapkc-keygen audit --l 8 --m 8 --h 22 --k 0 --exponents 0,0,0,0,0,0,0,45 --format csv";
    assert!(!Shell::new().fails(call, 2, &["4 GB of memory"]).stderr.contains("minute"));
}
