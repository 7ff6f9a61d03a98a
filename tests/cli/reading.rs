//! Transducer files as people save and damage them.

use serde_json::{Value, json};

use crate::{Shell, saved_variants};

/// A key over GF(251), whose entries would stand out in a message, in each of the three forms.
fn forms(shell: &Shell) -> [Value; 3] {
    shell.ok("fapkc-keygen --l 2 --m 3 --n 4 --tau 2 --q 251 --seed 'a public seed for the tests' --quiet -o key");
    ["cat key", "fapkc-keygen export key --to canonical", "fapkc-keygen export key --to memory"]
        .map(|script| shell.json(script))
}

fn with_floats(value: &Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64()),
        Value::Array(items) => items.iter().map(with_floats).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| (name.clone(), with_floats(value))).collect()
        }
        other => other.clone(),
    }
}

#[track_caller]
fn assert_refused(shell: &Shell, file: impl AsRef<[u8]>, causes: &[&str]) {
    shell.write("bad", file);
    let ran = shell.fails("fapkc-keygen inspect bad", 1, &[&["bad: line "], causes].concat());
    assert_eq!(ran.stdout, "");
    assert!(
        !ran.stderr.contains("777")
            && !ran.stderr.contains("253")
            && !ran.stderr.replace("`[]`", "").contains('['),
        "{}",
        ran.stderr
    );
}

#[test]
fn saved_files_read_as_clean_ones() {
    let shell = Shell::new();
    for form in forms(&shell) {
        // serde_json sorts the fields, so they are reordered too.
        let text = format!("{form:#}\n");
        shell.write("file", &text);
        let expected = shell.json("fapkc-keygen inspect file --format json");
        assert_eq!(expected["fingerprint"], shell.json("cat key")["fingerprint"]);
        let annotated = text.replacen('{', r#"{"note": {"A": [1, "é", null]},"#, 1);
        let edited =
            [text.to_uppercase(), text.to_lowercase(), with_floats(&form).to_string(), annotated];
        for file in saved_variants(&text).into_iter().chain(edited.map(String::into_bytes)) {
            shell.write("file", file);
            assert_eq!(shell.json("fapkc-keygen inspect file --format json"), expected);
        }
    }
}

#[test]
fn a_wrong_matrix_is_placed_in_every_form_and_never_quoted() {
    let shell = Shell::new();
    for (form, pointer) in forms(&shell).into_iter().zip(["/B", "/B", "/input_coefficients/1"]) {
        let edited = |path: &str, value: Value| {
            let mut form = form.clone();
            *form.pointer_mut(&format!("{pointer}{path}")).unwrap() = value;
            format!("{form:#}")
        };
        for (entry, cause) in [
            (json!(253), "outside GF(251)"),
            (json!(777), "outside"),
            (json!(-777), "negative"),
            (json!(0.777), "fraction"),
            (json!("777"), "a string"),
            (json!([777]), "a list"),
            (json!(null), "null"),
        ] {
            assert_refused(&shell, edited("/2/1", entry), &["row 3, entry 2", cause]);
        }
        assert_refused(&shell, edited("/1", json!([1])), &["row 2", "ragged"]);
        assert_refused(&shell, edited("", json!("[[777]]")), &["must be a list"]);

        let text = format!("{form:#}");
        assert_refused(&shell, &text[..text.len() / 2], &["truncated"]);
        assert_refused(&shell, text.replacen('{', "{\"Q\": 251,", 1), &["q is repeated"]);
        assert_refused(&shell, text.replacen(',', ",777 777,", 1), &["not valid JSON"]);
    }
    assert_refused(
        &shell,
        r#"{"A": [[0,0],[1,1]], "B": [[1,0]], "C": [[1,0]], "D": [[0]]}"#,
        &["B is 1×2", "transposed"],
    );
    assert_refused(
        &shell,
        r#"{"input_coefficients": [[[1],[0]]], "output_coefficients": [[[1]]]}"#,
        &["b_1 is 1×1"],
    );
    assert_refused(
        &shell,
        r#"{"input_coefficients": [[[1]]], "output_coeficients": []}"#,
        &["output_coefficients is missing", "`[]` will do"],
    );
    assert_refused(
        &shell,
        r#"{"A": [], "input_coefficients": [[[1]]], "output_coefficients": []}"#,
        &["only one form"],
    );
}

#[test]
fn a_fault_is_placed_alike_with_every_kind_of_line_end() {
    let shell = Shell::new();
    let good = r#"{"A": 0,|"B": 1,|"C": 1, "D": 0}"#;
    let text = format!(r#"{good}||{{"A": 0,|{}"é": 0, "B": 1, "C": 1, "D": 2}}"#, "|".repeat(300));
    for line_end in ["\n", "\r\n", "\r", "\t\n"] {
        shell.write("bad", text.replace('|', line_end));
        shell.fails("fapkc-keygen inspect bad", 1, &["bad: line 306, column 27:"]);
    }
}

#[test]
fn a_damaged_key_is_never_taken_as_a_plain_transducer() {
    let shell = Shell::new();
    let [key, ..] = forms(&shell);
    for name in key.as_object().unwrap().keys() {
        let mut damaged = key.clone();
        damaged.as_object_mut().unwrap().remove(name);
        assert_refused(&shell, damaged.to_string(), &[&format!("{name} is missing")]);
    }
    let other_entry = (key["D"][0][0].as_u64().unwrap() + 1) % 251;
    for (pointer, value, cause) in [
        ("/D/0/0", json!(other_entry), "fingerprint does not match"),
        ("/fingerprint", json!("sha256:00"), "64 hexadecimal"),
        ("/delay", json!(1), "delay is 1"),
        ("/n", json!(5), "n is 5"),
        ("/l", json!(3), "l is 3"),
        ("/q", json!(256), "fingerprint does not match"),
        ("/q", json!(6), "prime power"),
        ("/format", json!("other"), "format"),
    ] {
        let mut damaged = key.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        assert_refused(&shell, damaged.to_string(), &[cause]);
    }
    assert_refused(
        &shell,
        r#"{"A": "packed", "format": "fapkc-lft", "version": 2}"#,
        &["version 2", "upgrade"],
    );

    // The same class in another basis, and a delay above tau.
    shell.write("shift", r#"{"q": 3, "A": [[0]], "B": [[1]], "C": [[1]], "D": [[0]]}"#);
    let shift = shell.json("fapkc-keygen import shift").to_string();
    assert_refused(&shell, shift.replace("[[1]]", "[[2]]"), &["not in canonical form"]);
    assert_refused(&shell, shift.replace("\"tau\":1", "\"tau\":0"), &["above tau"]);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let shell = Shell::new();
    assert_refused(&shell, "age-encryption.org/v1\n-> scrypt", &["age -d"]);
    assert_refused(&shell, "-----BEGIN AGE ENCRYPTED FILE-----\n", &["age -d"]);
    shell.fails(
        "echo '[{}]' | fapkc-keygen inspect -",
        1,
        &["standard input: line 1", "found a list"],
    );
    shell.fails("echo | fapkc-keygen inspect -", 1, &["empty"]);
    shell.fails("fapkc-keygen inspect .", 1, &["name a file"]);
}

#[test]
fn an_exposed_key_draws_one_warning_and_a_plain_transducer_none() {
    let shell = Shell::with_key();
    let warnings = |script| shell.ok(script).stderr.matches("others can read").count();
    assert_eq!(warnings("$KEYGEN --count 3 > many"), 1);
    assert_eq!(warnings("fapkc-keygen export key.json --to canonical > plain"), 1);
    assert_eq!(warnings("fapkc-keygen import plain > imported"), 1);
    assert_eq!(warnings("fapkc-keygen inspect many"), 1);
    assert_eq!(warnings("fapkc-keygen run imported"), 1);
    assert_eq!(
        warnings(
            "fapkc-keygen inspect key.json plain; fapkc-keygen run plain; umask 077; $KEYGEN > private"
        ),
        0
    );
}
