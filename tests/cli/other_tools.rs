//! Files as Octave, MATLAB, R, Sage and galois write them.

use serde_json::{Value, json};

use crate::{Shell, assert_says};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/other-tools");

/// What `inspect` finds, and its warnings.
fn inspect(shell: &Shell, file: impl ToString) -> (Value, String) {
    shell.write("file", file.to_string());
    let ran = shell.ok("fapkc-keygen inspect file --format json");
    (serde_json::from_str(&ran.stdout).unwrap(), ran.stderr)
}

fn refused(shell: &Shell, file: impl ToString, words: &[&str]) {
    shell.write("file", file.to_string());
    shell.fails("fapkc-keygen inspect file", 1, words);
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{DATA}/{name}")).unwrap()
}

/// As Octave's `jsonencode` writes each matrix of an object, with cell arrays for the lists.
fn flattened(value: &Value) -> Value {
    match value {
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| (name.clone(), flattened(value))).collect()
        }
        Value::Array(list) if value[0][0].is_array() => list.iter().map(flattened).collect(),
        Value::Array(rows) => {
            let entries: Vec<Value> =
                rows.iter().flat_map(|row| row.as_array().unwrap().clone()).collect();
            match entries.len() {
                1 => entries[0].clone(),
                len if len <= rows.len() || rows.len() == 1 => entries.into(),
                _ => value.clone(),
            }
        }
        _ => value.clone(),
    }
}

#[test]
fn only_the_conway_polynomial_is_accepted() {
    let shell = Shell::new();
    refused(&shell, sample("octave-gf64-singular.json"), &["prim_poly", "x^6 + x^4 + x^3 + x + 1"]);
    let over = |q: u32, name: &str, polynomial: Value| json!({"q": q, name: polynomial, "A": [], "B": [], "C": [[]], "D": [[1]]});
    for (q, name, conway, other) in [
        (8, "prim_poly", json!(11), json!(13)),
        (8, "PrimPoly", json!([11]), json!([13])),
        (8, "irreducible_poly", json!("x^3 + x + 1"), json!("x^3 + x^2 + 1")),
        (8, "irreducible_poly", json!([1, 0, 1, 1]), json!([1, 1, 1, 1])),
        (8, "modulus", json!([1, 1, 0, 1]), json!([1, 1])),
        (8, "polynomial", json!(["1+D+D^3"]), json!("x^3 + y + 1")),
        (8, "field", json!({"modulus": "Poly(x^3 + x + 1, GF(2))"}), json!({"modulus": 13})),
        (9, "modulus", json!("z2**2 - z2 - 1"), json!("x^2 + 1")),
        (9, "modulus", json!("x^2 + 2*x + 2"), json!(9)),
        (256, "poly", json!("0x11d"), json!("0x11b")),
        (256, "poly", json!(null), json!({"degree": 8})),
        (8, "modulus", json!(11), json!(2)),
        (8, "modulus", json!([1, 1, 0, 1, 0]), json!([1, [1, 0], 1])),
        (8, "modulus", json!([]), json!([1, "x"])),
        (8, "modulus", json!(["x^3 + x + 1"]), json!([1, "x^3 + x + 1"])),
        (8, "modulus", json!("Conway"), json!("x^3 + + x + 1")),
        (8, "modulus", json!("0b1011"), json!("x³ + x² + 1")),
        (8, "modulus", json!("1 + a + a^3"), json!("x^3 + x + 1 + x^16")),
        (4, "modulus", json!([1, 1, 1]), json!([1, 0, 1])),
        (9, "modulus", json!(17), json!(16)),
        (9, "modulus", json!("-1 - x + x^2"), json!("x^2 - x + 1")),
        (7, "modulus", json!(7), json!(5)),
        (7, "modulus", json!(13), json!(14)),
        (7, "modulus", json!([6, 1]), json!([7, 1])),
        (7, "modulus", json!("x + 6"), json!("x^2 + 6*x + 3")),
    ] {
        assert!(inspect(&shell, over(q, name, conway)).1.is_empty() || name == "field");
        refused(&shell, over(q, name, other), &[&format!("GF({q})")]);
    }
    for (name, list, first) in [
        ("modulus", [1, 0, 1, 1], "highest power first"),
        ("prim_poly", [1, 1, 0, 1], "the constant first"),
    ] {
        assert_says(&inspect(&shell, over(8, name, json!(list))).1, &[first]);
    }
    refused(&shell, over(7, "modulus", json!(49)), &["integers modulo 7"]);
    // Without q, a modulus of 3 may be the prime, but a polynomial of 3 is x + 1.
    let without_q = |name: &str, code: u8| json!({name: code, "A": 0, "B": 1, "C": 1, "D": 0});
    refused(&shell, without_q("modulus", 3), &["q is missing"]);
    for file in [without_q("modulus", 2), without_q("prim_poly", 3)] {
        assert_eq!(inspect(&shell, file).1, "");
    }

    shell.ok("fapkc-keygen --l 1 --m 1 --n 2 --tau 1 --q 9 -o key");
    for command in [
        "--l 1 --m 1 --n 2 --tau 1 --q 9",
        "inspect key",
        "audit --l 1 --m 1 --n 1,2 --tau 1 --q 9",
        "pair new key",
    ] {
        assert_says(&shell.ok(&format!("fapkc-keygen {command} 2>&1")).stdout, &["x^2 + 2x + 2"]);
    }
}

#[test]
fn conways_polynomial_is_read_as_other_systems_print_it() {
    let shell = Shell::new();
    for line in sample("conway-polynomials.jsonl").lines() {
        let mut unnamed: Value = serde_json::from_str(line).unwrap();
        unnamed.as_object_mut().unwrap().retain(|name, _| name == "q" || name == "transfer");
        assert_eq!(inspect(&shell, line), inspect(&shell, unnamed), "{line}");
    }
    let over = |q: u32, text: &str| json!({"q": q, "modulus": text, "transfer": 1});
    for (q, conway, other) in [
        (8, "(a3+a+1)", "(a3+a2+1)"),
        (8, "x_1^3+x_1+Z(2)^0", "x_1^3+x_1^2+Z(2)^0"),
        (25, "x_1^2-x_1+Z(5)", "x_1^2-x_1+Z(5)^3"),
        (49, "x^2-x+Z(7)", "x^2-x+Z(7)^2"),
        (9, "1*a^2+2*a^1+2*a^0", "1*a^2+1*a^1+2*a^0"),
        (9, "X^2 + 5X + 302", "X^2 + 5X + 301"),
        (9, "$x_{1}^{2} + 2 \\cdot x_{1} + 2$", "$x_{1}^{2} + 1$"),
        (9, "𝑥² + 2·𝑥 + 2", "𝑥² + 1"),
        (9, "(x + 1)^2 + 1", "(x + 1)^2"),
        (9, "$.1^2 + 2*$.1 + 2", "$.1^2 + 1"),
        (4, "Poly(x**(2) + x + 1, x, modulus=2)", "Poly(x**(2) + 1, x, modulus=2)"),
    ] {
        assert_eq!(inspect(&shell, over(q, conway)).1, "", "{conway}");
        refused(&shell, over(q, other), &["is not the Conway polynomial"]);
    }
    for text in [
        "x^2 + y + 1",
        "x^2 + x + 1 = 0",
        "(x^2 + x + 1)/(x + 1)",
        "x^2 + Z(4)*x + 1",
        "1 1 1",
        "default",
        "GF(4)",
        "x^2 + + x + 1",
    ] {
        shell.write("file", over(4, text).to_string());
        let said =
            shell.fails("fapkc-keygen inspect file", 1, &["cannot be read", "x^2 + x + 1"]).stderr;
        assert!(!said.contains("is not") && !said.contains("convert"), "{said}");
    }
}

#[test]
fn a_first_symbol_with_a_bad_entry_is_not_called_a_header() {
    let shell = Shell::new();
    shell.write("identity", r#"{"q": 3, "A": [], "B": [], "C": [], "D": [[1,0],[0,1]]}"#);
    for (line, entry) in
        [("2 NaN", 2), ("NA,1", 1), ("nan nan", 1), ("TRUE FALSE", 1), ("0x1 0x2", 1), ("2 a", 2)]
    {
        shell.write("x", format!("{line}\n1 1\n"));
        let cause = format!("line 1: entry {entry} is not a whole number");
        shell.fails("fapkc-keygen run identity x --symbols", 1, &[&cause]);
    }
}

#[test]
fn ignored_fields_are_named_once() {
    let shell = Shell::new();
    shell.write("twice", sample("field-named-p.json").repeat(2));
    let warning = shell.ok("fapkc-keygen export twice --to canonical").stderr;
    assert_says(&warning, &["\"p\"", "GF(2), since q is missing"]);
    assert_eq!(warning.lines().count(), 1);

    let digits = "9".repeat(400);
    let file = format!(
        r#"{{"A": 0, "B": 1, "C": 1, "D": 0, "K": [[-0.5]], "k": "", "count": {digits}, "\u001b[m": [1e999, "\ud800"]}}"#
    );
    let (described, warning) = inspect(&shell, file);
    assert_eq!(described["delay"], 1);
    assert_says(&warning, &["\"K\", \"count\", \"\\u{1b}[m\""]);
}

#[test]
fn files_from_octave_and_r_equal_clean_ones() {
    let shell = Shell::new();
    let unit = json!([[1, 0], [0, 1]]);
    let mut key: Value = serde_json::from_str(&sample("r-jsonlite-key-roundtrip.json")).unwrap();
    key.as_object_mut()
        .unwrap()
        .values_mut()
        .filter(|value| !value[0].is_array())
        .for_each(|value| *value = value[0].take());
    for (name, clean) in [
        (
            "octave-siso.json",
            json!({"A": [[0, 0], [1, 0]], "B": [[1], [0]], "C": [[1, 1]], "D": [[1]]}),
        ),
        ("octave-logical.json", json!({"A": unit, "B": unit, "C": unit, "D": unit})),
        ("r-jsonlite-key-roundtrip.json", key),
    ] {
        assert_eq!(inspect(&shell, sample(name)), inspect(&shell, clean));
    }
    let reordered = sample("octave-memory-4x4x3.json").replacen('{', r#"{"l": 4, "m": 4,"#, 1);
    refused(&shell, reordered, &["l is 4", "l = 3"]);
}

#[test]
fn flattened_matrices_load_wherever_the_shapes_are_settled() {
    let shell = Shell::new();
    for flags in [
        "--l 1 --m 1 --n 1",
        "--l 1 --m 3 --n 1",
        "--l 1 --m 2 --n 4",
        "--l 2 --m 2 --n 1",
        "--l 1 --m 2 --h 2 --k 1",
        "--l 1 --m 1 --h 2 --k 2",
    ] {
        shell.ok(&format!("fapkc-keygen {flags} --tau 1 --q 5 --seed x -o key --force"));
        for script in [
            "cat key",
            "fapkc-keygen export key --to canonical",
            "fapkc-keygen export key --to memory",
            "fapkc-keygen export key --to inverse",
            "fapkc-keygen pair new key",
            "fapkc-keygen pair new key | fapkc-keygen pair public -",
        ] {
            let clean = shell.json(script);
            assert_eq!(
                inspect(&shell, flattened(&clean)).0,
                inspect(&shell, &clean).0,
                "{flags}: {script}"
            );
        }
    }
    refused(
        &shell,
        r#"{"A": [], "B": [], "C": [], "D": [1, 0]}"#,
        &["D is flattened", "give l and m"],
    );
    assert_eq!(inspect(&shell, r#"{"l": 1, "A": [], "B": [], "C": [], "D": [1, 0]}"#).0["m"], 2);
    refused(
        &shell,
        r#"{"A": [0, 0, 1, 0], "B": [1, 0], "C": [1, 1], "D": 1}"#,
        &["A is flattened"],
    );
    refused(
        &shell,
        r#"{"input_coefficients": [[1, 0], [0, 1], [1, 1]], "output_coefficients": []}"#,
        &["flattened"],
    );
    assert_says(
        &inspect(&shell, r#"{"input_coefficients": [1, 0, 1], "output_coefficients": []}"#).1,
        &["list of 1×1"],
    );
}

#[test]
fn numbers_are_read_exactly() {
    let shell = Shell::new();
    let with_d =
        |entry: &str| format!(r#"{{"q": 13, "A": [], "B": [], "C": [[]], "D": [[{entry}]]}}"#);
    for spelling in ["10.0", "1e1", "1E+1", "100e-1", "0.001e4", &format!("10.{}", "0".repeat(400))]
    {
        assert_eq!(inspect(&shell, with_d(spelling)), inspect(&shell, with_d("10")));
    }
    for spelling in ["0.99999999999999999999", "1.00000000000000000001", "1e-999"] {
        refused(&shell, with_d(spelling), &["fraction", "round it"]);
    }
    for spelling in ["01", "1.", "-", "1e", "1.e1", "-.5", "1-1", "+1"] {
        refused(&shell, with_d(spelling), &["not valid JSON"]);
    }
    refused(
        &shell,
        sample("control-negative-entries.json"),
        &["row 1, entry 1", "reduce it modulo q"],
    );
}

#[test]
fn symbols_are_read_as_sage_and_octave_print_them() {
    let shell = Shell::new();
    shell.write("identity", r#"{"A": [], "B": [], "C": [], "D": [[1,0,0],[0,1,0],[0,0,1]]}"#);
    let printed = ["(1, 0, 1)\n(0, 1, 1)\n", "[[1 0 1]\n [0 1 1]]\n", "[(1, 0, 1),\n (0, 1, 1)]\n"]
        .map(String::from);
    for file in [sample("octave-save-default.txt"), sample("sage-printed-matrix.txt")]
        .into_iter()
        .chain(printed)
    {
        shell.write("x", file);
        assert_eq!(shell.ok("fapkc-keygen run identity x --symbols").stdout, "1 0 1\n0 1 1\n");
    }
    for (file, hint) in [
        ("\nx1,x2,x3\n1,0,1\n", "header; remove it"),
        ("1 0 1\n1 -1 0\n", "reduce it modulo q"),
        ("1 0 1\n1 0.99999999999999999999 0\n", "round it"),
        ("1 0 1\n#DIV/0!,0,1\n", "as integers"),
        ("# name: x\n# type: sparse matrix\n1 1 1\n", "full(double(x))"),
    ] {
        shell.write("x", file);
        shell.fails("fapkc-keygen run identity x --symbols", 1, &["line 2", hint]);
    }
}

#[test]
fn a_repeated_field_member_cannot_hide_another_polynomial() {
    let shell = Shell::new();
    let fields =
        [r#""field": {"modulus": "x^3 + x + 1"}"#, r#""Field": {"modulus": "x^3 + x^2 + 1"}"#];
    for first in [fields[0], r#""field": "GF(8)""#] {
        shell.write(
            "f",
            format!(r#"{{"q": 8, {first}, {}, "A": 1, "B": 2, "C": 3, "D": 4}}"#, fields[1]),
        );
        shell.fails("fapkc-keygen inspect f", 1, &["field is repeated"]);
    }
}
