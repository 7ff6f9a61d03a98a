//! Transfer functions and diagrams.

use serde_json::json;

use crate::{Shell, saved_variants};

const ENCODER: &str = r#"{"transfer": [["1"], ["(1+z^2)/(1+z+z^2)"]]}"#;

#[test]
fn it_is_read_wherever_a_transducer_is() {
    let shell = Shell::new();
    shell.write("h", ENCODER);
    let described = shell.json("fapkc-keygen inspect h --format json");
    assert_eq!((&described["n"], &described["reachable"]), (&json!(2), &json!(true)));
    assert_eq!(shell.json("fapkc-keygen import h")["fingerprint"], described["fingerprint"]);
    assert_eq!(shell.ok("echo hi | fapkc-keygen run h | fapkc-keygen invert h").stdout, "hi\n");
    let spellings = [
        r#"{"Transfer": [1.0, "(1 + D**2) \/ (1 + D + D**2)"], "l": 1}"#,
        r#"{"transfer": [[["1+z+z^2"]], [["1+z^2"]]], "denominator": ["1+z+z^2"], "q": [2]}"#,
    ];
    for file in saved_variants(ENCODER).into_iter().chain(spellings.map(Vec::from)) {
        shell.write("file", file);
        assert_eq!(shell.json("fapkc-keygen inspect file --format json"), described);
    }
}

/// If the text changes, so does a format that `docs/formats.md` specifies.
#[test]
fn it_is_written_as_a_secret_over_one_denominator() {
    let shell = Shell::new();
    shell.write("h", r#"{"q": 9, "transfer": [["a^2 z/(1 - z)", 2], [0, "a/(1 - z)^2"]]}"#);
    shell.ok("fapkc-keygen export h --to transfer -o out");
    assert_eq!(shell.mode("out"), 0o600);
    assert_eq!(
        shell.read("out"),
        r#"{
  "q": 9,
  "transfer": [
    ["(1 + a)*z + (2 + 2*a)*z^2", "2 + 2*z + 2*z^2"],
    ["0", "a"]
  ],
  "denominator": "1 + z + z^2"
}
"#
    );
    assert_eq!(shell.json("fapkc-keygen import out"), shell.json("fapkc-keygen import h"));
}

#[test]
fn a_diagram_has_every_transition() {
    let shell = Shell::new();
    shell.write("sum", r#"{"A": 1, "B": [[1, 0]], "C": [[1], [0]], "D": [[0, 0], [0, 1]]}"#);
    let dot = shell.ok("fapkc-keygen export sum --to dot").stdout;
    let edges = Vec::from_iter(dot.lines().map(str::trim).filter(|line| line.contains("->")));
    assert_eq!(
        edges,
        [
            r#"s0 -> s0 [label="00/00\n01/01"];"#,
            r#"s0 -> s1 [label="10/00\n11/01"];"#,
            r#"s1 -> s0 [label="10/10\n11/11"];"#,
            r#"s1 -> s1 [label="00/10\n01/11"];"#,
        ]
    );
}

#[test]
fn pasted_text_is_read_in_every_encoding_and_escape() {
    let shell = Shell::new();
    shell.write(
        "typed",
        r#"{"q": 9, "transfer": [["1 - z^2", "z^12", "a*z + 1", "(1 - z)/(1 + a*z)^2"]]}"#,
    );
    let expected = shell.ok("fapkc-keygen export typed --to transfer").stdout;
    let pasted =
        "{\"q\": 9, \"transfer\": [[\"1 − z²\", \"z^{12}\", \"α·z\u{a0}+ 1\", \"(1–𝑧)(1+αz)⁻²\"]]}";
    let escape = |unit: u16| {
        if unit < 128 { char::from(unit as u8).into() } else { format!("\\u{unit:04x}") }
    };
    let escaped = String::from_iter(pasted.encode_utf16().map(escape));
    for file in saved_variants(pasted).into_iter().chain([escaped.into()]) {
        shell.write("file", file);
        let ran = shell.ok("fapkc-keygen export file --to transfer");
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), (expected.as_str(), ""));
    }
}

#[test]
fn a_likely_slip_draws_a_warning_and_usual_spacing_none() {
    let shell = Shell::new();
    for (q, entry, warning) in [
        ("", "1 − z", "character 3: there is a minus, but no q"),
        ("", "1+D  D", "character 6: the gap"),
        ("", "1+D D", "character 5: the gap"),
        ("", r"1\t(1 + D)", "character 3: the gap"),
        (r#""q": 3,"#, "1  -z", "character 4: the gap"),
        (r#""q": 2,"#, "1 - z", ""),
        (r#""q": 4,"#, "a z + z (1 + z) + 1  +  z", ""),
        ("", "(1 + z)^-1", ""),
        (r#""q": 8,"#, "z^3*D + 1", "entry 1, character 5: this is D, but z is used too"),
        (r#""denominator": "1 + D","#, "𝑧", "denominator, character 5: this is D"),
        (r#""denominator": "1 + z","#, "D", "write a for the field's generator"),
        ("", r#"z"], ["D"#, "row 2, entry 1, character 1: this is D"),
        (r#""q": 8, "denominator": "1 + D","#, "a^3*D + 1", ""),
    ] {
        shell.write("h", format!(r#"{{{q} "transfer": [["{entry}"]]}}"#));
        let said = shell.ok("fapkc-keygen inspect h").stderr;
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{entry}: {said}");
    }
}

#[test]
fn the_advice_for_control_theory_gives_the_same_impulse_response() {
    let shell = Shell::new();
    for entry in ["1/(z^2 + z)", "z^-1", "z⁻¹", "z^{−1}", "z**(-2)", "1/z"] {
        shell.write("h", format!(r#"{{"q": 5, "transfer": "{entry}"}}"#));
        shell.fails(
            "fapkc-keygen inspect h",
            1,
            &["z is a delay", "1/(z^2 + z) becomes z^2/(1 + z)"],
        );
    }
    // With z as an advance, (z^2 + z) y = x says that y[t + 2] = x[t] − y[t + 1].
    shell.write("h", r#"{"q": 5, "transfer": "z^2/(1 + z)"}"#);
    let ran = shell.ok(r"printf '1\n0\n0\n0\n0\n' | fapkc-keygen run h --symbols");
    assert_eq!(ran.stdout, "0\n0\n1\n4\n1\n");
}
