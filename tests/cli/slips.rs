//! Slips on the command line get their real cause.

use crate::Shell;

#[test]
fn a_slip_is_a_usage_error_with_its_hint_and_no_output() {
    let shell = Shell::with_key();
    for (script, hint) in [
        ("fapkc-keygen --l 8 --m 8 -h 16 --k 0 --tau 16", "--h does"),
        ("fapkc-keygen --l 8 --m 8 --k 0 --tau 16 -h16", "--h does"),
        ("fapkc-keygen audit --l 8 --m 8 -h 16..20 --k 0 --tau 16", "--h does"),
        ("fapkc-keygen -l 8 --m 8 --n 16 --tau 1", "--l does"),
        ("fapkc-keygen --l 3 --m 3 --n 9 --exponents 0, 2, 4", "after --exponents"),
        ("fapkc-keygen --l 3 --m 3 --n 9 --exponents=0 2 4", "after --exponents"),
        ("fapkc-keygen audit --l 3 --m 3 --n 1, 2 --tau 1", "after --n"),
        ("fapkc-keygen run key.json --state 1, 0, 1, 1", "after --state"),
        ("$KEYGEN out.json", "put -o before"),
        ("fapkc-keygen pair new key.json out.json", "put -o before"),
        ("fapkc-keygen --l 8 audit", "comes before"),
    ] {
        let ran = shell.fails(script, 2, &[hint]);
        assert!(ran.stdout.is_empty() && !ran.stderr.contains("subcommand"), "{script}");
    }
    shell.fails("fapkc-keygen audti", 2, &["audit"]);
    for help in ["-h", "audit -h", "--l 8 -h", "pair new -h"] {
        assert!(shell.ok(&format!("fapkc-keygen {help}")).stdout.contains("Usage"));
    }
}

#[test]
fn a_keys_text_in_place_of_its_name_is_never_quoted() {
    let shell = Shell::with_key();
    for call in [
        "",
        "inspect",
        "import",
        "pair new",
        "run key.json",
        "import key.json -o",
        "pair new key.json --seed-file",
    ] {
        for text in [r#""$(cat key.json)""#, "$(cat key.json)", r#""$(tr -d ' \n' < key.json)""#] {
            let ran = shell.fails(&format!("set -f; fapkc-keygen {call} {text}"), 2, &["give -"]);
            assert!(!ran.stderr.contains(['0', '1', '[']), "{}", ran.stderr);
        }
    }
    shell.fails("fapkc-keygen inspect '[[1, 0], [0, 1]]'", 2, &["give -"]);
    for name in ["keys[1],old.json", "[1],[2].json", r#"my "best": key"#] {
        shell.ok(&format!("$KEYGEN -o '{name}'; fapkc-keygen inspect '{name}'"));
    }
    shell.ok(r#"$KEYGEN --seed "$(cat key.json)"; cp key.json 'odd":name'; fapkc-keygen inspect 'odd":name'"#);
}
