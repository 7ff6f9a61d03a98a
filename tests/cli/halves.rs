//! Someone's own public key or nonlinear half.

use serde_json::{Value, json};

use crate::{Shell, assert_says, saved_variants};

pub const HALF: &str = r#"{"terms": [[[0, 0], [1, 1]], [[0, 0], [0, 1], [2, 0]]],
    "input_coefficients": [[[1, 0], [0, 1]]], "product_coefficients": [[[1, 0], [0, 1]]], "output_coefficients": []}"#;

#[test]
fn a_key_that_leaks_one_step_late_is_called_broken() {
    let shell = Shell::new();
    shell.write("own", r#"{"input_coefficients": [[[1],[0]], [[0],[1]]], "product_coefficients": [[[1],[0]]], "output_coefficients": []}"#);
    let described = shell.json("fapkc-keygen inspect own --format json");
    assert_eq!(
        [&described["delay"], &described["attack_delay"], &described["linear_attack"]],
        [&json!(0), &json!(1), &json!(true)]
    );
    let through = |message: &str, mode| {
        shell.ok(&format!("printf '{message}' | fapkc-keygen pair encrypt own {mode} | fapkc-keygen pair attack own {mode}"))
    };
    assert_eq!(through("hello", "").stdout, "hello");
    let symbols = through("1\n1\n0\n1\n", "--symbols");
    assert_eq!(symbols.stdout, "1\n1\n0\n");
}

#[test]
fn a_half_is_checked_composed_and_decrypted_behind_invert() {
    let shell = Shell::new();
    shell.write("half", HALF);
    shell.ok("fapkc-keygen --l 2 --m 3 --n 6 --tau 2 --min-delay 2 -o key; fapkc-keygen pair public key --half half -o public");
    let public = shell.json("cat public");
    assert_eq!(
        [&public["version"], &public["delay"], &public["terms"]],
        [&json!(2), &json!(2), &shell.json("cat half")["terms"]]
    );
    shell.write("x", "1 1\n1 1\n1 1\n0 1\n");
    assert_eq!(
        shell
            .ok("fapkc-keygen pair encrypt public x --symbols | fapkc-keygen invert key --symbols")
            .stdout,
        "1 1\n0 1\n0 0\n0 1\n"
    );

    let on_bytes =
        "echo hello | fapkc-keygen pair encrypt public --seed x | fapkc-keygen invert key";
    shell.fails(on_bytes, 1, &["the key is right", "give --symbols both"]);

    let expected = shell.json("fapkc-keygen inspect public --format json");
    for file in saved_variants(&shell.read("public")) {
        shell.write("file", file);
        assert_eq!(shell.json("fapkc-keygen inspect file --format json"), expected);
    }
    for (pointer, value, cause) in [
        ("/version", json!(1), "version 1 has no terms"),
        ("/version", json!(3), "upgrade"),
        ("/terms/0/1/0", json!(2), "fingerprint does not match"),
        ("/terms/0/0/0", json!(1), "no factor with lag 0"),
        ("/terms/0/0", json!([0, -1]), "[lag, entry]"),
        ("/terms", json!([[[0, 0], [1, 1]]]), "a column for each term"),
    ] {
        let mut edited = public.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        shell.write("file", edited.to_string());
        shell.fails("fapkc-keygen inspect file", 1, &["file: line 1", cause]);
    }
    shell.fails("fapkc-keygen pair public key --half half -o half --force", 2, &["same file"]);
}

#[test]
fn only_the_products_that_occur_are_counted() {
    let shell = Shell::new();
    let linear = include_str!("../data/misjudged-halves.jsonl").lines().last().unwrap();
    for (file, terms) in [
        (linear, "none, so it is linear"),
        (
            &HALF.replace(r#"nts": [[[1, 0], [0, 1]]], "out"#, r#"nts": [[[1, 0], [0, 0]]], "out"#),
            "1 product of input entries, of degree at most 2",
        ),
        (HALF, "2 products of input entries, of degree at most 3"),
    ] {
        shell.write("own", file);
        assert_says(&shell.ok("fapkc-keygen inspect own").stdout, &[terms]);
    }
}

/// With the files `1` to `4`, which are the misjudged halves, and a key for each l.
pub fn with_misjudged_halves() -> Shell {
    let shell = Shell::new();
    for (number, half) in (1..).zip(include_str!("../data/misjudged-halves.jsonl").lines()) {
        shell.write(&format!("{number}"), half);
    }
    shell.ok("for l in 1 2; do fapkc-keygen --l $l --m $l --n 3 --tau 2 --min-delay 2 --seed x -o key$l; done");
    shell
}

#[test]
fn json_has_the_verdict_and_its_collision_gives_two_messages_one_ciphertext() {
    let shell = with_misjudged_halves();
    let verdicts = shell.json_lines("fapkc-keygen inspect 1 2 3 4 --format json");
    let fields =
        |name: &str| Value::from_iter(verdicts.iter().map(|verdict| verdict[name].clone()));
    assert_eq!(fields("injective"), json!([false, true, true, true]));
    assert_eq!(fields("least_delay"), json!([null, 2, 4, 0]));
    assert_eq!(fields("search_delay"), json!([null, 2, 4, 0]));
    assert_eq!(verdicts[3]["collision"], Value::Null);
    for (number, verdict) in (1..=3).zip(&verdicts) {
        let symbols = |name: &str| verdict["collision"][name].as_array().unwrap().iter();
        let [first, second] = ["first", "second"].map(|input| {
            let lines =
                Vec::from_iter(symbols("past").rev().chain(symbols(input)).map(Value::to_string));
            shell.write("x", lines.join("\n"));
            let ciphertext =
                shell.ok(&format!("fapkc-keygen pair encrypt {number} x --symbols")).stdout;
            Vec::from_iter(ciphertext.lines().take(lines.len()).map(String::from))
        });
        assert!(first == second && symbols("first").next() != symbols("second").next());
    }
}

#[test]
fn an_own_half_makes_a_private_pair_that_decrypts_and_falls() {
    let shell = with_misjudged_halves();
    shell
        .ok("fapkc-keygen pair new key2 --half 2 -o pair; fapkc-keygen pair public pair -o public");
    assert_eq!((shell.mode("pair"), &shell.json("cat pair")["version"]), (0o600, &json!(2)));
    for (message, mode) in [("hello\n", ""), ("1 0\n1 1\n0 1\n", "--symbols")] {
        shell.write("x", message);
        for command in ["decrypt pair", "attack public --search", "attack pair --search"] {
            let script = format!(
                "fapkc-keygen pair encrypt public x {mode} | fapkc-keygen pair {command} {mode}"
            );
            assert_eq!(shell.ok(&script).stdout, message);
        }
    }
    let seeded =
        |seed| shell.ok(&format!("fapkc-keygen pair new key2 --half 2 --seed {seed}")).stdout;
    assert!(seeded("a") == seeded("a") && seeded("a") != seeded("b"));
    shell.fails("fapkc-keygen pair new key2 --half 2 -o 2 --force", 2, &["same file"]);
    shell.fails("fapkc-keygen pair new key1 --half 1 -o none", 1, &["not injective"]);
    assert!(!shell.path("none").exists());
}

#[test]
fn a_half_that_others_can_read_draws_a_warning() {
    let shell = Shell::new();
    shell.write("half", r#"{"input_coefficients": [[[1]]], "product_coefficients": [[[0]], [[1]]], "output_coefficients": []}"#);
    shell.ok("fapkc-keygen --l 1 --m 2 --n 4 --tau 2 -o key");
    for command in ["new", "public"] {
        let call = format!("fapkc-keygen pair {command} key --half half --quiet -o /dev/null");
        assert!(!shell.ok(&format!("chmod 600 half; {call}")).stderr.contains("others can read"));
        let warning = shell.ok(&format!("chmod 644 half; {call}")).stderr;
        assert_says(&warning, &["half holds a nonlinear half", "others can read it (mode 0644)"]);
    }
}

#[test]
fn a_refusal_names_the_real_cause() {
    let shell = Shell::new();
    let half = |lag: usize| {
        format!(
            r#"{{"terms": [[[0, 0], [{lag}, 0]]], "input_coefficients": [[[1]]], "product_coefficients": [[[1]]], "output_coefficients": []}}"#
        )
    };
    shell.write("lossy", half(1));
    let late = r#"{"terms": [[[0, 1], [30, 1]]], "input_coefficients": [[[0,0],[0,1]], [[1,0],[0,0]]],
        "product_coefficients": [[[1],[0]]], "output_coefficients": []}"#;
    shell.write("wide", late);
    for (name, cause, other) in
        [("lossy", "not injective", "budget"), ("wide", "budget", "not injective")]
    {
        let ran = shell.fails(&format!("fapkc-keygen pair attack {name} --search"), 1, &[cause]);
        assert!(!ran.stderr.contains(other), "{}", ran.stderr);
    }
    let report = shell.ok("fapkc-keygen inspect wide").stdout;
    assert!(report.contains("past the budget of the search") && !report.contains("so does"));

    shell.ok(
        "fapkc-keygen --l 1 --m 1 --h 1 --k 0 --tau 0 | fapkc-keygen pair new - -o pair; : > empty",
    );
    let mut pair: serde_json::Value = serde_json::from_str(&shell.read("pair")).unwrap();
    pair["past_inputs"][0][0] = 2.into();
    shell.write("edited", pair.to_string());
    assert!(
        !shell
            .fails("fapkc-keygen inspect edited", 1, &["outside GF(2)"])
            .stderr
            .contains("missing")
    );
    assert!(
        !shell.fails("fapkc-keygen pair decrypt empty", 1, &["is empty"]).stderr.contains("a key")
    );
}
