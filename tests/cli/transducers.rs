//! `inspect`, `import`, `export`, `run` and `invert`.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{Shell, saved_variants};

const SHIFT_WITH_HIDDEN_STATE: &str =
    r#"{"A": [[0,0],[1,1]], "B": [[1],[0]], "C": [[1,0]], "D": [[0]]}"#;

#[test]
fn inspect_describes_any_transducer() {
    let shell = Shell::new();
    shell.write("plain", SHIFT_WITH_HIDDEN_STATE);
    let digest =
        Sha256::digest(b"fapkc-lft/1\0\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\0\0\x01\0\x01\x01\0");
    let hashed = String::from_iter(digest.iter().map(|byte| format!("{byte:02x}")));
    let expected = json!({
        "q": 2, "l": 1, "m": 1, "n": 2, "minimal_n": 1, "canonical": false, "reachable": true,
        "smith_exponents": [1], "delay": 1, "total_delay": 1, "class_size": "24", "fingerprint": format!("sha256:{hashed}"),
    });
    assert_eq!(shell.json("fapkc-keygen inspect plain --format json"), expected);
}

#[test]
fn every_form_of_a_key_is_equivalent_and_imports_to_it() {
    let shell = Shell::with_key();
    shell.ok(
        "for form in canonical memory; do fapkc-keygen export key.json --to $form -o $form; done",
    );
    for file in ["canonical", "memory", "key.json"] {
        assert_eq!(shell.ok(&format!("fapkc-keygen import {file}")).stdout, shell.read("key.json"));
    }
    assert_eq!(shell.json("fapkc-keygen import memory --tau 12")["tau"], 12);
    let many = "$KEYGEN --count 3 --seed x";
    assert_eq!(
        shell.json_lines(&format!(
            "{many} | fapkc-keygen export - --to canonical | fapkc-keygen import - --tau 10"
        )),
        shell.json_lines(many)
    );
    assert_eq!(shell.ok("fapkc-keygen export key.json --to memory").stderr, "");
}

#[test]
fn bytes_come_back_exactly() {
    let shell = Shell::new();
    for parameters in ["--l 8 --m 8", "--l 3 --m 5", "--l 1 --m 1 --q 8", "--l 2 --m 3 --q 256"] {
        shell.ok(&format!(
            "fapkc-keygen {parameters} --n 6 --tau 4 --min-delay 3 --quiet --force -o key"
        ));
        for len in [0, 1, 5, 150_000] {
            shell.write("data", Vec::from_iter((0..len).map(|i: u64| (i * i / 7) as u8)));
            shell.ok("s='--state 1,0,1,1,0,1'; fapkc-keygen run key $s < data | fapkc-keygen invert key $s | cmp - data");
        }
        shell.fails(
            "(fapkc-keygen run key data; echo more) | fapkc-keygen invert key -o out",
            1,
            &["not a whole output", "padding"],
        );
        shell.fails("fapkc-keygen invert key", 1, &["not a whole output"]);
        assert!(!shell.path("out").exists());
    }
}

#[test]
fn symbols_come_back_by_invert_and_by_the_exported_inverse() {
    let shell = Shell::new();
    shell.ok("fapkc-keygen --l 2 --m 3 --n 4 --tau 2 --min-delay 2 --q 25 --quiet -o key");
    shell.write("x", "24 0\n3 17\n0 0\n9 9\n1 2\n");
    shell.ok("fapkc-keygen run key x --symbols --state 1,0,0,0 -o y");
    assert_eq!(shell.read("y").lines().count(), 5);
    assert_eq!(
        shell.ok("fapkc-keygen invert key y --symbols --state 1,0,0,0").stdout,
        "24 0\n3 17\n0 0\n"
    );

    let inverse = shell.json("fapkc-keygen export key --to inverse | tee inverse");
    let state: Vec<String> =
        inverse["state_map"].as_array().unwrap().iter().map(|row| row[0].to_string()).collect();
    let recovered =
        shell.ok(&format!("fapkc-keygen run inverse y --symbols --state {}", state.join(",")));
    assert_eq!(
        (&inverse["delay"], recovered.stdout.as_str()),
        (&json!(2), "0 0\n0 0\n24 0\n3 17\n0 0\n")
    );
}

#[test]
fn all_the_symbols_before_a_fault_are_printed() {
    let shell = Shell::new();
    shell.write("doubler", r#"{"A": [], "B": [], "C": [[], []], "D": [[1], [1]]}"#);
    let good = "1 1\n0 0\n".repeat(50_000);
    for (last, cause) in [("1 0", "no input gives symbol 100001"), ("1 2", "line 100001")] {
        shell.write("y", format!("{good}{last}\n1 1\n"));
        let run = shell.run("fapkc-keygen invert doubler y --symbols");
        assert!(run.stderr.contains(cause), "{}", run.stderr);
        assert!(run.stdout.starts_with(&"1\n0\n".repeat(50_000)), "{}", run.stdout.len());
    }
}

#[test]
fn symbols_are_read_as_people_save_them_or_refused_with_the_line() {
    let shell = Shell::new();
    shell.write("identity", r#"{"q": 13, "A": [], "B": [], "C": [[], []], "D": [[1,0],[0,1]]}"#);
    let clean = "12 0\n3 10\n";
    let spellings = [
        "12,0\n\"3\", \"10\"\n",
        "12\t0\r3\t10\r",
        " 12.0  0.0\n\n3;10\n",
        "1.200000000000000000e+01 0.0e+00\n3 10,\n",
    ];
    for file in saved_variants(clean).into_iter().chain(spellings.map(Vec::from)) {
        shell.write("x", file);
        assert_eq!(shell.ok("fapkc-keygen run identity x --symbols").stdout, clean);
    }
    for (line, cause) in [
        ("1", "has 1"),
        ("1 2 3", "has 3"),
        ("1 13", "outside GF(13)"),
        ("1 0.5", "whole number"),
        ("-1 0", "whole number"),
        ("1,,2", "empty"),
        ("1 nan", "whole number"),
    ] {
        shell.write("x", format!("0 0\r\n\r\n{line}\r\n"));
        shell.fails("fapkc-keygen invert identity x --symbols", 1, &["x: line 3", cause]);
    }
}
