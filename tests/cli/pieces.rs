//! Pairs with inner pieces.

use serde_json::{Value, json};

use crate::{Shell, assert_says, saved_variants};

const DESIGN: &str = "fapkc-keygen --l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even --quiet";
/// `y_t = (x_(t−1)[0], x_t[1])` as a memory form and as a transfer function.
const DELAY_FORM: &str =
    r#"{"input_coefficients": [[[0, 0], [0, 1]], [[1, 0], [0, 0]]], "output_coefficients": []}"#;
const DELAY_FUNCTION: &str = r#"{"transfer": [["z", "0"], ["0", "1"]]}"#;

/// `y_t = (x_(t−lag)[0] + x_t[1]·x_(t−1)[1], x_t[1])`.
fn late_entry(lag: usize) -> String {
    let mut inputs = vec![[[0, 0], [0, 0]]; lag + 1];
    (inputs[0][1][1], inputs[lag][0][0]) = (1, 1);
    json!({"terms": [[[0, 1], [1, 1]]], "input_coefficients": inputs,
        "product_coefficients": [[[1], [0]]], "output_coefficients": []})
    .to_string()
}

/// With `key`, which has l = m = 2, and these files, which only their owner can read.
fn shell_with(files: &[(&str, &str)]) -> Shell {
    let shell = Shell::new();
    for (name, text) in files {
        shell.write(name, text);
    }
    shell.ok("fapkc-keygen --l 2 --m 2 --n 4 --delay 1 -o key --quiet && chmod 600 *");
    shell
}

#[test]
fn the_owner_decrypts_what_our_attacks_cannot() {
    let shell = Shell::new();
    let made = shell.ok(&format!(
        "{DESIGN} -o inner.json && {DESIGN} -o outer.json &&
        fapkc-keygen pair new outer.json --inner inner.json -o pair.json &&
        fapkc-keygen pair public pair.json -o public.json"
    ));
    assert_says(&made.stderr, &["inner 1", "protects nothing", "no evidence of security"]);
    assert!(!made.stderr.contains("breaks it") && !made.stderr.contains("warning"));
    assert_eq!(shell.mode("pair.json"), 0o600);

    shell.ok("echo hello | fapkc-keygen pair encrypt public.json -o sent");
    let decrypted = shell.ok("fapkc-keygen pair decrypt pair.json sent");
    assert_eq!([decrypted.stdout, decrypted.stderr], ["hello\n", ""]);
    for flag in ["", "--search"] {
        let attack = format!("fapkc-keygen pair attack public.json sent {flag}");
        assert_eq!(shell.fails(&attack, 1, &["no evidence of security"]).stdout, "");
    }

    // All but the verdict on injectivity is the public key's.
    let mut described =
        shell.json_lines("fapkc-keygen inspect pair.json public.json --format json");
    assert_eq!(
        [described[0]["injective"].take(), described[1]["injective"].take()],
        [json!(true), Value::Null]
    );
    assert_eq!((&described[0], &described[0]["delay"]), (&described[1], &json!(32)));
    let version = |file| shell.json(&format!("cat {file}"))["version"].take();
    assert_eq!([version("pair.json"), version("public.json")], [3, 2]);
}

#[test]
fn a_piece_may_come_in_any_form_and_the_order_is_that_of_the_flags() {
    let shell =
        shell_with(&[("form", DELAY_FORM), ("function", DELAY_FUNCTION), ("half", &late_entry(0))]);
    shell.ok("fapkc-keygen import form -o imported --quiet");
    let fingerprint = |flags: &str| {
        let script = format!(
            "fapkc-keygen pair new key --seed 'a public seed for the tests' --quiet {flags}"
        );
        let ran = shell.ok(&script);
        assert_eq!(ran.stderr, "");
        serde_json::from_str::<Value>(&ran.stdout).unwrap()["fingerprint"].take()
    };
    let expected = fingerprint("--inner form --inner half");
    for first in ["function", "imported", "- < form"] {
        assert_eq!(fingerprint(&format!("--inner {first} --inner half")), expected);
    }
    assert_ne!(fingerprint("--inner half --inner form"), expected);

    shell.ok("fapkc-keygen pair new key --inner form --inner half --half half -o pair");
    let expected = shell.json("fapkc-keygen inspect pair --format json");
    for file in saved_variants(&shell.read("pair")) {
        shell.write("variant", file);
        assert_eq!(shell.json("fapkc-keygen inspect variant --format json"), expected);
    }
}

#[test]
fn a_piece_is_a_secret_and_an_input() {
    let shell = shell_with(&[("form", DELAY_FORM), ("half", &late_entry(0))]);
    shell.ok("fapkc-keygen import form -o imported --quiet; chmod 644 form half imported");
    for name in ["form", "half", "imported"] {
        let said = shell.ok(&format!("fapkc-keygen pair new key --inner {name} --quiet")).stderr;
        assert_eq!(said.lines().count(), 1, "{said}");
        assert_says(&said, &[&format!("warning: {name} holds"), "others can read it"]);
    }
    shell.fails("fapkc-keygen pair new key --inner form -o form --force", 2, &["form"]);
    assert_eq!(shell.ok("cat form").stdout, DELAY_FORM);
    shell.fails("fapkc-keygen pair new - --inner - < key", 2, &["the key and an inner piece"]);
}

#[test]
fn a_piece_that_cannot_serve_is_refused_with_its_file() {
    let shell = shell_with(&[
        ("form", DELAY_FORM),
        ("looped", r#"{"transfer": [["1/(1+z)", "0"], ["0", "1"]]}"#),
        ("singular", r#"{"transfer": [["1", "1"], ["z", "z"]]}"#),
        ("narrow", r#"{"transfer": [["z"]]}"#),
        ("ternary", r#"{"q": 3, "transfer": [["z", "0"], ["0", "2"]]}"#),
    ]);
    shell.ok("fapkc-keygen pair new key -o whole --quiet");
    for (pieces, words) in [
        ("form --inner looped", ["inner piece 2 (looped)", "has feedback"]),
        ("singular", ["inner piece 1 (singular)", "not injective"]),
        ("narrow --inner form", ["(narrow) writes 1 entry", "(form) reads 2"]),
        ("ternary", ["(ternary) writes 2 entries over GF(3)", "the half reads 2 over GF(2)"]),
        ("whole", ["whole: this is a whole key pair", "give a key"]),
        ("missing", ["missing", "check the path"]),
    ] {
        shell.fails(&format!("fapkc-keygen pair new key -o pair --inner {pieces}"), 1, &words);
        assert!(!shell.path("pair").exists());
    }
}

#[test]
fn too_many_terms_are_refused_in_little_memory_with_both_files() {
    // One term: the product of all the entries of a byte, added to a ninth output.
    let identity = Vec::from_iter((0..9).map(|i| Vec::from_iter((0..8).map(|j| u8::from(i == j)))));
    let column = Vec::from_iter((0..9).map(|i| [u8::from(i == 8)]));
    let half = json!({"terms": [Vec::from_iter((0..8).map(|entry| [0, entry]))],
        "input_coefficients": [identity], "product_coefficients": [column], "output_coefficients": []});
    let shell = shell_with(&[("product", &half.to_string())]);
    shell.ok(&format!("{DESIGN} -o inner; fapkc-keygen --l 9 --m 9 --n 2 --tau 1 -o wide"));
    shell.fails(
        "ulimit -d 204800; fapkc-keygen pair new wide --half product --inner inner",
        1,
        &["inner piece 1 (inner) with the half (product)", "limit"],
    );
}

#[test]
fn a_slow_decoder_is_warned_of_and_an_inner_delay_avoids_it() {
    let delay = r#"{"transfer": [["z^14", "0"], ["0", "1"]]}"#;
    let shell =
        shell_with(&[("late", &late_entry(14)), ("delay", delay), ("rest", &late_entry(0))]);
    for (pieces, is_slow) in [("--half late", true), ("--inner delay --half rest", false)] {
        let made = shell.ok(&format!("fapkc-keygen pair new key {pieces} -o pair --force --quiet"));
        shell.ok("printf hi | fapkc-keygen pair encrypt pair -o sent --force");
        let decrypted = shell.ok("fapkc-keygen pair decrypt pair sent");
        assert_eq!(decrypted.stdout, "hi");
        if is_slow {
            assert_says(&made.stderr, &["decrypting will be slow", "the half (late)", "--inner"]);
            assert_says(&decrypted.stderr, &["will be slow"]);
        } else {
            assert_eq!(made.stderr + &decrypted.stderr, "");
        }
    }
}
