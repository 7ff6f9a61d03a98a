//! `pair`.

use serde_json::{Value, json};

use crate::{Shell, assert_says, saved_variants};

/// With `pair.json` and `public.json`, from a key with these flags.
fn with_pair(key: &str, pair: &str) -> Shell {
    let (shell, seed) = (Shell::new(), "--seed 'a public seed for the tests' --quiet");
    shell.ok(&format!(
        "fapkc-keygen {key} {seed} | fapkc-keygen pair new - {pair} {seed} -o pair.json"
    ));
    shell.ok("fapkc-keygen pair public pair.json -o public.json");
    shell
}

#[test]
fn a_message_falls_to_the_pair_and_to_the_attack() {
    let shell = Shell::new();
    shell.ok("fapkc-keygen --l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even --quiet | fapkc-keygen pair new - -o pair.json");
    let fingerprint = shell
        .json("fapkc-keygen pair public pair.json -o public.json; cat public.json")["fingerprint"]
        .take();
    assert_eq!([shell.mode("pair.json"), shell.mode("public.json")], [0o600, 0o644]);
    shell.ok("echo hello | fapkc-keygen pair encrypt public.json -o message");
    for command in ["decrypt pair.json", "attack public.json", "attack pair.json"] {
        let ran = shell.ok(&format!("fapkc-keygen pair {command} message"));
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("hello\n", ""));
        for len in [0, 16, 22] {
            shell.fails(
                &format!("head -c {len} message | fapkc-keygen pair {command} -o out"),
                1,
                &["truncated"],
            );
        }
    }
    assert!(!shell.path("out").exists());
    for file in ["pair.json", "public.json"] {
        let described = shell.json(&format!("fapkc-keygen inspect {file} --format json"));
        assert_eq!(
            (&described["linear_attack"], &described["delay"], &described["fingerprint"]),
            (&json!(true), &json!(16), &fingerprint)
        );
    }
}

#[test]
fn symbols_gain_and_lose_the_delay() {
    let shell = with_pair("--l 2 --m 3 --n 5 --tau 2 --min-delay 2 --q 9", "--delay 1");
    shell.write("x", "8 0\n3 7\n");
    assert_eq!(
        shell
            .ok("fapkc-keygen pair encrypt public.json x --symbols | tee y")
            .stdout
            .lines()
            .count(),
        5
    );
    for command in ["decrypt pair.json", "attack public.json"] {
        assert_eq!(
            shell.ok(&format!("fapkc-keygen pair {command} y --symbols")).stdout,
            "8 0\n3 7\n"
        );
        shell.fails(
            &format!("head -2 y | fapkc-keygen pair {command} --symbols"),
            1,
            &["truncated"],
        );
        shell.fails(
            &format!("cat y y | fapkc-keygen pair {command} --symbols"),
            1,
            &["no message gives it"],
        );
        shell.fails(&format!("fapkc-keygen pair {command} y"), 2, &["--symbols"]);
    }
}

#[test]
fn a_failed_attack_is_no_evidence_of_security() {
    let shell = Shell::new();
    shell.write("own", r#"{"input_coefficients": [[[0]], [[1]]], "product_coefficients": [[[1]]], "output_coefficients": []}"#);
    assert_eq!(shell.json("fapkc-keygen inspect own --format json")["linear_attack"], false);
    shell.fails(
        "echo x | fapkc-keygen pair encrypt own > y; fapkc-keygen pair attack own y -o out",
        1,
        &["no evidence of security"],
    );
    assert!(!shell.path("out").exists());
}

#[test]
fn each_command_says_what_it_was_given() {
    let shell = with_pair("--l 2 --m 2 --n 3 --tau 1", "");
    let mut plain = shell.json("cat public.json");
    plain.as_object_mut().unwrap().retain(|name, _| name.ends_with("coefficients"));
    shell.write("plain", plain.to_string());
    for (file, kind) in
        [("pair.json", "a key pair"), ("public.json", "a public key"), ("plain", "a public key")]
    {
        for command in ["import", "export --to memory", "run", "invert", "pair new"] {
            assert_eq!(
                shell
                    .fails(&format!("fapkc-keygen {command} {file}"), 1, &[&format!("is {kind}")])
                    .stdout,
                ""
            );
        }
    }
    assert_says(
        &shell.ok("chmod 644 pair.json; fapkc-keygen pair public pair.json").stderr,
        &["others can read"],
    );
}

/// The places of all numbers in a value.
fn pointers(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(name, value)| pointers(value, format!("{path}/{name}")))
            .collect(),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(i, item)| pointers(item, format!("{path}/{i}")))
            .collect(),
        Value::Number(_) => vec![path],
        _ => vec![],
    }
}

#[test]
fn both_files_are_read_tolerantly_and_every_claim_is_checked() {
    let shell = with_pair("--l 1 --m 2 --h 1 --k 1 --tau 1 --q 251", "--delay 1 --memory 3");
    for name in ["pair.json", "public.json"] {
        let (whole, expected) = (
            shell.json(&format!("cat {name}")),
            shell.json(&format!("fapkc-keygen inspect {name} --format json")),
        );
        for file in saved_variants(&shell.read(name))
            .into_iter()
            .chain([shell.read(name).to_uppercase().into()])
        {
            shell.write("file", file);
            assert_eq!(shell.json("fapkc-keygen inspect file --format json"), expected);
        }
        // A larger tau is still true.
        for pointer in
            pointers(&whole, String::new()).into_iter().filter(|pointer| pointer != "/linear/tau")
        {
            let mut edited = whole.clone();
            *edited.pointer_mut(&pointer).unwrap() =
                json!(whole.pointer(&pointer).unwrap().as_u64().unwrap() + 1);
            shell.write("file", edited.to_string());
            shell.fails("fapkc-keygen inspect file", 1, &["file: line 1"]);
        }
        // Without its format, a public key is a plain one.
        for field in whole
            .as_object()
            .unwrap()
            .keys()
            .filter(|field| name == "pair.json" || *field != "format")
        {
            let mut cut = whole.clone();
            cut.as_object_mut().unwrap().remove(field);
            shell.write("file", cut.to_string());
            shell.fails("fapkc-keygen inspect file", 1, &[&format!("{field} is missing")]);
        }
    }
}

#[test]
fn one_stream_is_refused_under_any_two_names() {
    let shell = with_pair("--l 8 --m 8 --n 3 --tau 1", "");
    shell.ok("$KEYGEN -o key; mkfifo pipe; ln -s pipe link");
    for script in [
        "cat pair.json | fapkc-keygen pair encrypt /dev/stdin",
        "fapkc-keygen pair encrypt /dev/stdin < pair.json",
        "fapkc-keygen pair decrypt - /dev/fd/3 < pair.json 3<&0",
        "fapkc-keygen pair attack pipe link",
        "fapkc-keygen run - /dev/fd/0 < key",
        "cat key | fapkc-keygen pair new - --seed-file /dev/stdin",
        "fapkc-keygen pair encrypt pair.json --seed-file /dev/stdin < key",
        "cat key | fapkc-keygen inspect - /dev/stdin",
    ] {
        assert_eq!(shell.fails(script, 2, &["cannot both come from"]).stdout, "");
    }
    shell.ok("fapkc-keygen run key key; fapkc-keygen run <(cat key) <(echo x); fapkc-keygen run /dev/stdin key < key");
}

/// If the first assertion fails, the change breaks a promise in `docs/compatibility.md`.
#[test]
fn a_seed_gives_the_same_ciphertext_in_every_release() {
    let shell = with_pair("--l 8 --m 8 --h 9 --k 0 --tau 9 --exponents even", "");
    let encrypt = |flags: &str| {
        shell.ok(&format!("echo hi | fapkc-keygen pair encrypt public.json {flags} | tee y | od -An -v -tx1 | tr -d ' \n'")).stdout
    };
    assert_eq!(encrypt("--seed lecture"), "15d63fda2855a5b1c9939e206b");
    shell.write("seed", "lecture\n");
    assert_eq!(encrypt("--seed-file seed"), encrypt("--seed lecture"));
    assert_eq!(shell.ok("fapkc-keygen pair decrypt pair.json y").stdout, "hi\n");
    assert_ne!(encrypt(""), encrypt(""));
}
