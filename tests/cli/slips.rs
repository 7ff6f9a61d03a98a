//! The slips on the command line that could expose or destroy a key. The others are in `snapshots.rs`.

use crate::Shell;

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

#[test]
fn no_advice_writes_to_a_name_that_exists() {
    let shell = Shell::with_key();
    shell.ok("ln -s nowhere link; touch pair.json $'\\xff'");
    for command in [
        "audit",
        "audit --l 8 --m 8 --n 4 --tau 1",
        "man",
        "completions bash",
        "--l 8",
        "import key.json",
    ] {
        for name in ["key.json", "link", "$'\\xff'"] {
            let advice = shell.fails(&format!("fapkc-keygen {command} {name}"), 2, &[]).stderr;
            assert!(!advice.contains("write") && !advice.contains("put "), "{advice}");
        }
        shell.fails(&format!("fapkc-keygen {command} new.json"), 2, &["new file, put"]);
    }
    shell.fails("fapkc-keygen audit key.json", 2, &["takes parameters", "`inspect`"]);
    shell.fails("fapkc-keygen pair new", 2, &["-o pair-2.json"]);
    shell.fails("$KEYGEN -o key.json", 1, &["choose a new name", "would be lost"]);
}
