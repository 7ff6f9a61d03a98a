//! The whole of what the command prints: reports, plots, help, warnings and errors.
//!
//! Each snapshot is a transcript in `snapshots/`. `CONTRIBUTING.md` says how to change one.

use insta::assert_snapshot;

use crate::Shell;

const SEED: &str = "--seed 'a public seed for the tests'";
const DESIGN: &str = "--l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even";

/// Runs each line of `script`, and shows its output, then its standard error after `2>`, and any
/// failure's status. `fk` stands for the command.
fn transcript(shell: &Shell, script: &str) -> String {
    let shown = script.lines().map(str::trim).filter(|line| !line.is_empty()).map(|line| {
        let ran = shell.run(&format!("fk() {{ fapkc-keygen \"$@\"; }}; {line}"));
        let stderr =
            ran.stderr.lines().map(|line| format!("2> {line}").trim_end().to_owned() + "\n");
        let status = ran.status.unwrap();
        let status = if status == 0 { String::new() } else { format!("[status {status}]\n") };
        format!("$ {line}\n{}{}{status}", ran.stdout, String::from_iter(stderr))
    });
    Vec::from_iter(shown).join("\n")
}

/// With `key.json`, and small transducers whose figures can be worked out by hand.
fn with_files() -> Shell {
    let shell = Shell::with_key();
    for (name, text) in [
        ("hidden", r#"{"A": [[0,0],[1,1]], "B": [[1],[0]], "C": [[1,0]], "D": [[0]]}"#),
        ("flat", r#"{"A": [], "B": [], "C": [[], []], "D": [[1,1],[1,1]]}"#),
        ("zero", r#"{"q": 9, "A": 1, "B": 0, "C": 1, "D": 0}"#),
        ("fading", r#"{"A": 0, "B": 0, "C": 1, "D": 1}"#),
        ("code", r#"{"transfer": [["1 + z^2", "1 + z + z^2"]]}"#),
        (
            "late",
            r#"{"input_coefficients": [[[1,0],[0,0]], [[0,1],[1,0]]], "output_coefficients": []}"#,
        ),
        ("padded", r#"{"input_coefficients": [[[1]], [[0]]], "output_coefficients": [[[0]]]}"#),
        (
            "strong",
            r#"{"input_coefficients": [[[0]], [[1]]], "product_coefficients": [[[1]]], "output_coefficients": []}"#,
        ),
        (
            "leaky",
            r#"{"input_coefficients": [[[1],[0]], [[0],[1]]], "product_coefficients": [[[1],[0]]], "output_coefficients": []}"#,
        ),
        (
            "no-delay",
            r#"{"input_coefficients": [[[0]]], "product_coefficients": [[[1]]], "output_coefficients": []}"#,
        ),
        ("half", crate::halves::HALF),
    ] {
        shell.write(name, text);
    }
    shell
}

#[test]
fn help() {
    let shell = Shell::new();
    for command in crate::manual::COMMANDS {
        let name = format!("help {command}").trim().replace(' ', "_");
        assert_snapshot!(name, transcript(&shell, &format!("fk {command} --help")));
    }
    assert_snapshot!("help_short", transcript(&shell, "fk -h \n fk pair"));
}

#[test]
fn reports_on_generation() {
    let script = format!(
        "fk --l 8 --m 8 --n 16 --tau 10 {SEED} -o key.json
        fk --l 8 --m 8 --n 16 --tau 10 --min-delay 10 --samples 0 {SEED} > /dev/null
        fk {DESIGN} {SEED} > /dev/null
        fk --l 2 --m 2 --n 2 --tau 2 {SEED}
        fk --l 2 --m 2 --n 2 --tau 1 --count 3 --samples 99 --seed short
        fk --l 2 --m 2 --n 2 --exponents 0,1 --samples 1 {SEED} > /dev/null
        fk --l 2 --m 2 --n 2 --tau 2 --min-delay 1 --count 50 {SEED} > /dev/null
        fk --l 2 --m 2 --h 1 --k 1 --tau 1 --samples 5 {SEED} > /dev/null
        fk --l 1 --m 1 --h 0 --k 0 --tau 0 {SEED} > /dev/null
        fk --l 8 --m 8 --h 1 --k 1 --tau 10 {SEED} > /dev/null
        fk --l 8 --m 8 --h 16 --k 0 --tau 40 {SEED} > /dev/null
        fk --l 8 --m 8 --h 16 --k 0 --tau 40 --min-delay 16 {SEED} > /dev/null
        fk --l 8 --m 8 --h 16 --k 0 --tau 40 --min-delay 17 {SEED} > /dev/null
        fk --l 1 --m 3 --n 2 --tau 2 --q 256 --samples 200000 {SEED} > /dev/null
        fk --l 1 --m 9 --n 20 --tau 20 --samples 100 {SEED} > /dev/null
        fk --l 1 --m 1 --n 64 --tau 0 --samples 0 {SEED} > /dev/null
        fk --l 1 --m 1 --n 65 --tau 0 --samples 0 {SEED} > /dev/null"
    );
    assert_snapshot!(transcript(&Shell::new(), &script));
}

#[test]
fn audits_of_one_key_space() {
    let script = format!(
        "fk audit --l 8 --m 8 --n 16 --tau 10 --seed s
        fk audit --l 2 --m 2 --n 2 --tau 2 --seed s
        fk audit --l 2 --m 2 --n 2 --tau 1 --samples 0
        fk audit --l 2 --m 2 --n 2 --tau 0 --samples 0
        fk audit --l 2 --m 2 --n 2 --tau 2 --min-delay 1 --samples 0
        fk audit --l 2 --m 2 --n 2 --exponents 2,0 --samples 0
        fk audit --l 1 --m 2 --n 1 --tau 1 --q 3 --seed s
        fk audit --l 1 --m 9 --n 20 --tau 20 --samples 0
        fk audit --l 1 --m 9 --n 300 --tau 300 --min-delay 200 --samples 0
        fk audit --l 1 --m 1 --n 200 --tau 195 --min-delay 195 --samples 0
        fk audit --l 3 --m 2 --n 4 --tau 2 --seed s
        fk audit --l 1 --m 2 --h 0 --k 1 --tau 0
        fk audit --l 2 --m 2 --h 1 --k 1 --tau 1
        fk audit --l 2 --m 2 --h 1 --k 1 --tau 5
        fk audit --l 2 --m 2 --h 1 --k 0 --exponents 0,2
        fk audit --l 24 --m 24 --h 5 --k 0 --tau 120
        fk audit {DESIGN}
        fk audit --l 8,9 --m 8 --bits 256 --tau 10 --samples 0"
    );
    assert_snapshot!(transcript(&Shell::new(), &script));
}

#[test]
fn sweeps() {
    let script = "fk audit --l 1 --m 2 --n 1..3 --tau 1 --seed s
        fk audit --l 1 --m 2 --n 2..3 --tau 0..3 --seed s
        fk audit --l 3,4 --m 2 --n 1,2 --tau 0 --samples 1000 --seed s
        fk audit --l 1,2 --m 2 --n 1,2 --tau 0 --samples 100000 --seed s
        fk audit --l 1..3 --m 2 --n 1..2 --tau 1,2 --min-delay 1 --samples 0
        fk audit --l 2 --m 2 --n 1..3 --exponents 1,1 --q 4 --samples 0
        fk audit --l 2 --m 2 --h 1..2 --k 0,1 --tau 0..2 --exponents even
        fk audit --l 8 --m 8 --h 1..3 --k 0 --tau 0..4
        fk audit --l 1 --m 1 --n 9,10 --tau 0..29 --samples 0
        fk audit --l 2,4 --m 4 --bits 100 --tau 1 --samples 0
        fk audit --l 2 --m 2 --k 0,1 --bits 20 --tau 1
        fk audit --l 2 --m 2 --n 1,2 --exponents 0,1 --samples 0 --format csv
        fk audit --l 2 --m 2 --h 1 --k 0,1 --tau 1 --format csv";
    assert_snapshot!(transcript(&Shell::new(), script));
}

#[test]
fn plots() {
    let shell = Shell::new();
    for (name, arguments) in [
        ("distributions", "--l 2 --m 2 --n 2 --tau 2"),
        ("one_distribution", "--l 1 --m 2 --n 3 --tau 3"),
        ("total_delay_alone", "--l 2 --m 2 --n 3 --tau 1 --min-delay 1"),
        ("no_keys", "--l 3 --m 2 --n 4 --tau 1"),
        ("exponents", DESIGN),
        ("one_bar", "--l 1 --m 1 --n 1 --exponents 1 --samples 0"),
        ("one_curve", "--l 1..3 --m 2 --n 2 --tau 1 --samples 500"),
        ("close_curves", "--l 8 --m 8 --n 1,8,16 --tau 0,1 --samples 0"),
        ("equal_curves", "--l 1 --m 2 --n 1,2 --tau 2,3 --samples 0"),
        ("dashed_curves", "--l 1 --m 1..15 --n 1,2 --tau 0 --samples 0"),
        ("along_m", "--l 2 --m 1..3 --n 2 --tau 1 --samples 0"),
        ("lone_point", "--l 2 --m 2 --h 1,2 --k 0 --tau 1,3 --exponents even"),
        ("memories", "--l 2 --m 2 --h 2 --k 1,2 --tau 0..2 --exponents even"),
        ("chance_of_a_delay", "--l 2 --m 2 --h 1,2 --k 0 --tau 0,2"),
        ("delays_above_h", "--l 2 --m 2 --h 1 --k 0 --tau 2"),
        ("least_size", "--l 2,4 --m 4 --bits 100 --tau 1 --samples 0"),
        ("least_memory", "--l 2 --m 2 --k 0,1 --bits 20 --tau 1"),
        ("huge_tau", "--l 1 --m 2 --n 4 --tau 0,18446744073709551615 --samples 0"),
    ] {
        shell.ok(&format!("fapkc-keygen audit {arguments} --seed '<b>' --plot p.svg"));
        assert_snapshot!(format!("plot_{name}"), shell.read("p.svg"), arguments);
    }
}

#[test]
fn descriptions() {
    let script = format!(
        r"fk inspect key.json
        fk inspect hidden flat zero code
        fk import late | fk inspect late -
        cat hidden fading hidden > three; fk inspect three padded missing
        cp flat $'a\e[31m'; fk inspect a*
        fk inspect strong leaky no-delay half
        fk pair public leaky | fk inspect -
        fk {DESIGN} {SEED} --quiet | fk pair new - {SEED} -o pair.json
        fk inspect pair.json
        fk --l 2 --m 2 --n 2 --tau 2 --q 3 {SEED} --quiet | fk pair new - --delay 1 {SEED} > /dev/null
        fk import late | fk pair new - {SEED} > /dev/null
        fk --l 8 --m 8 --h 20 --k 0 --tau 40 --exponents even {SEED} --quiet | fk pair new - {SEED} > /dev/null"
    );
    assert_snapshot!(transcript(&with_files(), &script));
}

#[test]
fn own_halves() {
    let shell = crate::halves::with_misjudged_halves();
    let with_terms = |terms: &str, inputs: &str, more: &str| {
        format!(
            r#"{{"terms": {terms}, "input_coefficients": {inputs}, "product_coefficients": [[[1]]], "output_coefficients": []{more}}}"#
        )
    };
    let (far, late) = ("[[[0, 0], [40, 0]]]", "[[[0]], [[1]]]");
    shell.write("far", with_terms(far, late, ""));
    shell.write("far0", with_terms(far, late, r#", "delay": 0"#));
    // The linear attack reads the second output a step late, and the search has no room to do better.
    let leaky = with_terms(far, "[[[1], [0]], [[0], [1]]]", "").replace("[[[1]]]", "[[[1], [0]]]");
    shell.write("leaky", &leaky);
    shell.write("leakier", leaky.replace("[[0], [1]]]", "[[0], [0]], [[0], [1]]], \"delay\": 1"));
    let script = format!(
        r#"fk inspect 1 2 3 4 far far0 leaky leakier
        fk pair new key2 --half 2 {SEED} -o pair
        fk inspect pair
        fk pair attack pair
        fk pair attack 1 --search
        fk pair public key1 --half 1 > /dev/null
        fk pair public key2 --half 2 > /dev/null
        sed 's/{{/{{"delay": 2, /' 2 | fk pair public key2 --half - > /dev/null
        fk pair public key1 --half far > /dev/null
        fk pair public key1 --half far0 > /dev/null
        fk pair public key2 --half leakier > /dev/null
        fk pair new key1 --half 1
        fk pair new key1 --half far
        fk pair new key1 --half 2
        fk pair new 2 --half key2
        fk pair new key2 --half 2 --delay 1
        fk pair new - --half -"#
    );
    assert_snapshot!(transcript(&shell, &script));
}

#[test]
fn inner_pieces() {
    let design = "fk --l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even --quiet";
    let script = format!(
        "{design} {SEED} -o outer; {design} --seed 'another public seed for the tests' -o inner
        fk pair new outer --inner inner {SEED} -o pair
        fk inspect pair"
    );
    assert_snapshot!(transcript(&Shell::new(), &script));
}

#[test]
fn bounds_exact_delays_and_fields() {
    let script = format!(
        "fk audit --l 8 --m 8 --h 16 --k 0 --tau 40
        fk audit --l 8 --m 8 --h 16 --k 1 --tau 127 --min-delay 120
        fk audit --l 8 --m 8 --h 16 --k 1 --delay 100,120,127 --q 2,3
        fk audit --l 2 --m 2 --n 1..3 --delay 0..2 --samples 0
        fk audit --l 2 --m 2 --n 3 --tau 1 --q 2..5 --samples 0
        fk audit --l 8 --m 8 --k 0 --bits 128 --delay 10,20 --q 2,4
        fk audit --l 8 --m 8 --k 0 --bits 128 --delay 10,20 --h 0..20
        fk --l 8 --m 8 --h 16 --k 1 --tau 40 {SEED} -o /dev/null
        fk --l 64 --m 64 --h 8 --k 1 --tau 20 --q 251 {SEED} -o /dev/null
        fk audit --l 8 --m 8 --h 10..12 --k 0 --delay 80 --plot plot.svg > /dev/null; grep -A1 'opacity=.0.45\\|bounds' plot.svg"
    );
    assert_snapshot!(transcript(&Shell::new(), &script));
}

#[test]
fn warnings() {
    let script = r#"fk export fading --to memory > /dev/null
        fk export fading --to transfer > /dev/null
        fk export hidden --to transfer > /dev/null
        fk import padded > /dev/null
        fk pair public padded --half no-delay > /dev/null
        printf '1\n1\n0\n1\n' | fk pair encrypt leaky --symbols > sent; fk pair attack leaky sent --symbols
        cp key.json open; chmod 644 open; fk import open > copy
        echo '{"transfer": "1 − z"}' | fk import - > /dev/null
        echo '{"transfer": "1+D  D"}' | fk import - > /dev/null
        echo '{"q": 8, "transfer": "z^3*D + 1"}' | fk import - > /dev/null"#;
    assert_snapshot!(transcript(&with_files(), script));
}

#[test]
fn wrong_calls() {
    let script = "fk --l 3 --m 2 --n 4 --tau 1
        fk --l 0 --m 2 --n 4 --tau 1
        fk --l 1 --m 2 --n 99999999999999999999999 --tau 1
        fk --l 1 --m 2 --n 4 --tau -1
        fk --l 1 --m 2 --n 4 --tau 1 --q 6
        fk --l 1 --m 2 --n 4 --tau 1 --q 257
        fk --l 1 --m 2 --n 4 --tau 1 --min-delay 2
        fk --l 1 --m 2 --n 4 --tau 9 --min-delay 5
        fk --l 1 --m 2 --n 4 --tau 1 --count 0
        fk --l 1 --m 2 --n 4 --tau 1 --threads 1024 --count 0
        fk --l 1 --m 2 --n 4 --tau 1 --threads 1025
        fk --l 1 --m 2 --n 4 --tau 1 --seed ''
        fk --l 1 --m 2 --n 4 --tau 1 --seed a --seed-file b
        fk --l 1 --m 2 --n 4
        fk --l 2 --m 2 --h 3 --k 0 --tau 9 --min-delay 7
        fk --l 2 --m 2 --h 3 --k 0 --exponents 1024,1
        fk --l 2 --m 2 --h 513 --k 0 --tau 1
        fk --l 2 --m 2 --n 3 --h 3 --k 0 --tau 1
        fk --l 2 --m 2 --h 3 --tau 1
        fk --l 2 --m 2 --k 3 --tau 1
        fk --l 2 --m 2 --tau 1
        fk --l 2 --m 2 --n 9 --exponents 1,2,3
        fk --l 2 --m 2 --n 4 --exponents 3,2
        fk --l 2 --m 2 --n 4 --exponents 1024,1
        fk --l 2 --m 2 --h 2 --k 1 --exponents 3,2
        fk --l 2 --m 2 --n 9 --tau 2 --exponents 3,2
        fk --l 2 --m 2 --n 9 --exponents even
        fk --l 2 --m 2 --n 9 --exponents 1,2 --min-delay 1
        fk --l 2 --m 2 --n 9 --exponents -1,2
        fk audit --l 8 --m 8 --h 40 --k 0 --tau 80 --format csv
        fk audit --l 2 --m 2 --n 4 --exponents 3,2
        fk audit --l 1 --m 1 --bits 5000 --tau 10
        fk audit --l 2 --m 2 --bits 5000 --exponents 512,512
        fk audit --l 2 --m 2 --bits 5000 --exponents 512,513
        fk audit --l 1..128 --m 1..128 --n 1..1024 --tau 1
        fk audit --l 1 --m 1 --n 1 --tau 0..18446744073709551615
        fk audit --l 100..128 --m 128 --n 1..1024 --tau 1
        fk audit --l 1 --m 1 --n 1..1024 --tau 0..50 --format csv
        fk audit --l 1..128 --m 1..128 --bits 100000 --tau 1
        fk audit --l 3,4 --m 2 --bits 536870912 --tau 1
        fk audit --l 3,4 --m 2 --bits 536870913 --tau 1
        fk audit --l 1 --m 1 --n 5..2 --tau 1
        fk audit --l 1 --m 1 --n 1-5 --tau 1
        fk audit --l 1 --m 1 --n 1..2000 --tau 1
        fk audit --l 1 --m 1 --n 9 --tau 1 --min-delay 2
        fk audit --l 1 --m 1 --n 1..3 --tau 0..21 --plot p.svg
        fk audit --l 1 --m 1 --n 1 --tau 1 --plot p.png
        fk audit --l 1 --m 1 --n 1 --tau 1 --plot -
        fk run - < key.json
        fk run key.json --state 1,0
        fk run key.json --state 1,x
        fk run zero
        fk pair new key.json --delay 3 --memory 4
        fk pair new key.json --memory 129
        fk pair new key.json --delay 200
        fk pair new key.json --delay 126
        fk --l 1 --m 64 --h 16 --k 0 --tau 1 --quiet | fk pair new - --memory 60";
    assert_snapshot!(transcript(&with_files(), script));
}

#[test]
fn slips() {
    let script = "fk --l 8 --m 8 -h 16 --k 0 --tau 16
        fk --l 8 --m 8 --k 0 --tau 16 -h16
        fk audit --l 8 --m 8 -h 16..20 --k 0 --tau 16
        fk -l 8 --m 8 --n 16 --tau 1
        fk --l 3 --m 3 --n 9 --exponents 0, 2, 4
        fk --l 3 --m 3 --n 9 --exponents=0 2 4
        fk audit --l 3 --m 3 --n 1 , 2 --tau 1
        fk run key.json --state 1, 0, 1, 1
        fk --l 1 --m 1 --n 1 --tau 1 out.json
        fk audit --l 1 --m 1 --n 1 --tau 1 out.csv
        fk pair new key.json out.json
        fk --l 8 audit
        fk --l 8 --bogus
        fk audti
        fk pair nwe
        fk pair new
        fk pair public
        fk --l 8 -h | head -1";
    assert_snapshot!(transcript(&Shell::with_key(), script));
}

#[test]
fn wrong_files() {
    let script = r#"fk import flat
        fk export flat --to inverse
        fk invert flat
        fk import code
        fk import key.json --tau 9
        fk import key.json -o flat
        fk export key.json --to dot
        fk --l 64 --m 64 --n 70 --tau 64 --min-delay 64 --quiet | fk export - --to inverse
        cat key.json key.json | fk run - flat
        cat hidden flat | fk import - > /dev/null
        fk pair new key.json --quiet | fk import -
        fk run leaky
        fk pair new hidden
        fk pair decrypt leaky
        fk pair decrypt late
        fk pair decrypt code
        fk export key.json --to inverse | fk pair decrypt - flat
        fk pair public key.json
        fk pair public key.json --half key.json
        fk pair public half --half key.json
        fk pair public key.json --half half
        fk pair attack strong
        fk inspect .
        fk inspect /dev/null
        echo '[{}]' | fk inspect -
        echo '# a key' | fk inspect -
        echo 'age-encryption.org/v1' | fk inspect -
        echo '{"transfer": [["1"], ["1 + x"]]}' | fk import -
        echo '{"transfer": [["1"]], "denominator": "z"}' | fk import -
        echo '{"q": 4, "transfer": [[2]]}' | fk import -
        echo '{"transfer": [["\u03b1 \/ x"]], "q": 4}' | fk import -
        echo '{"né": 0, "transfer": [["z²·x"]]}' | fk import -
        printf '{"transfer": [["1"],\n["1 + x"]]}' | fk import -
        echo '{"transfer": [["z²³^2"]]}' | fk import -
        echo '{"transfer": [["z2*z + 1"]], "q": 4}' | fk import -
        echo '{"transfer": [[133], [171]]}' | fk import -
        echo '{"transfer": [["2z"]]}' | fk import -
        echo '{"transfer": [["z^99999999999"]]}' | fk import -
        echo '{"transfer": ["1", "z"]}' | fk import -
        echo '{"transfer": [[[1, 0, 1]]]}' | fk import -
        echo '{"transfer": [["1", "z"], ["1"]]}' | fk import -
        echo '{"transfer": [["z"]], "n": 2}' | fk import -
        echo '{"A": [[1]], "B": [[1], [1]], "C": [[1]], "D": [[1]]}' | fk import -
        echo '1 1' | fk run fading --symbols"#;
    assert_snapshot!(transcript(&with_files(), script));
}

/// Each file states something that its matrices do not bear out.
#[test]
fn false_claims() {
    let script = r#"sed 's/"tau"/"k": 0, "tau"/' key.json | fk inspect -
        sed 's/"tau"/"h": 0, "tau"/' key.json | fk inspect -
        sed 's/{/{"delay": 0, /' flat | fk inspect -
        sed 's/{/{"h": 1, "k": 0, "l": 2, "m": 2, "n": 2, "delay": 2, /' late | fk import - > /dev/null
        sed 's/{/{"h": 2, /' late | fk inspect -
        sed 's/{/{"k": 1, /' late | fk inspect -
        sed 's/{/{"n": 3, /' late | fk inspect -
        sed 's/{/{"delay": 0, /' late | fk inspect -
        sed 's/{/{"state_map": [[1]], /' hidden | fk inspect -
        sed 's/{/{"state_map": [[1], [0]], "original_n": 2, /' hidden | fk inspect -
        sed 's/{/{"state_map": [[1], [0]], /' hidden | fk import - > /dev/null
        fk import fading | fk pair new - --quiet | tr -d ' \n' > pair; chmod 600 pair
        sed 's/fapkc-lft/fapkc-pair/' pair | fk inspect -
        sed -E 's/("product_coefficients":\[)\[\[.\]\],/\1/' pair | fk inspect -
        echo '{"transfer": [true, false], "m": 1}' | fk export - --to transfer
        echo '{"transfer": [1, "z"], "l": 2}' | fk export - --to transfer
        echo '{"transfer": [[-1], ["1 ⁄ (1 + 𝐷)"]], "q": 3}' | fk export - --to transfer
        echo '{"transfer": [[0.5]]}' | fk inspect -
        echo '{"transfer": "z 2"}' | fk inspect -
        echo '{"transfer": "(z ; 1)"}' | fk inspect -
        echo '{"transfer": "\ud800"}' | fk inspect -
        sed "s/{/{$(printf '"x%s": 0, ' {1..12})/" fading | fk import - > /dev/null
        sed "s/{/{$(printf '"x%s": 0, ' {1..13})/" fading | fk import - > /dev/null"#;
    assert_snapshot!(transcript(&with_files(), script));
}
