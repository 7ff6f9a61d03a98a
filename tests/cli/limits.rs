//! The limits that the command has of its own, and huge input under a cap on address space.

use serde_json::json;

use crate::Shell;

const CAP_512_MIB: &str = "ulimit -v 524288";

#[test]
fn a_plot_has_at_most_21_curves() {
    let shell = Shell::new();
    let plot = |m| format!("fapkc-keygen audit --l 1 --m 1..{m} --n 1,2 --tau 0 --plot p.svg");
    shell.ok(&plot(21));
    shell.fails(&plot(22), 2, &["21"]);
}

#[test]
fn a_file_draws_at_most_20_warnings() {
    let shell = Shell::new();
    // Each warning names another character.
    let object = |spaces| format!("{}\n", json!({"transfer": " ".repeat(spaces) + "1+D  D"}));
    for (objects, shown, cut_short) in [(19, 19, 0), (20, 20, 1), (21, 20, 1)] {
        shell.write("many", String::from_iter((0..objects).map(object)));
        let said = shell.ok("fapkc-keygen inspect many").stderr;
        assert_eq!((said.lines().count(), said.matches("not shown").count()), (shown, cut_short));
    }
}

#[test]
fn inspect_remembers_25_000_classes() {
    let shell = Shell::new();
    let summary = |classes: usize| {
        let object = |i| {
            format!(
                "{}\n",
                json!({"q": 251, "A": [], "B": [], "C": [[]], "D": [[i / 251, i % 251]]})
            )
        };
        shell.write("many", String::from_iter((0..classes).chain([classes - 1]).map(object)));
        shell.ok("fapkc-keygen inspect many | sed -n '/^[0-9]* transducers/,$p'").stdout
    };
    assert_eq!(
        summary(25_000),
        "25001 transducers in 25000 classes; each repeat is marked \"equivalent\".\n"
    );
    assert_eq!(
        summary(25_001),
        "25002 transducers, of which 0 repeat one of the first 25000 classes.\n\
         Later classes were not compared with each other: sort their fingerprints to do that.\n"
    );
}

#[test]
fn endless_and_oversized_input_is_refused_with_the_limit() {
    let shell = Shell::with_key();
    for (input, cause) in [
        ("cat /dev/zero", "binary data"),
        ("forever ' '", "160 MiB"),
        (r#"printf '{"note": "'; forever x"#, "1 MiB"),
        (r#"printf '{"note": '; forever '['"#, "nested"),
        (r#"printf '{"A": '; forever '['"#, "nested"),
        (r#"printf '{"A": [['; forever 0,"#, "4096"),
        (r#"printf '{"A": ['; forever '[],'"#, "4096"),
        (r#"printf '{"input_coefficients": [[['; forever 0,"#, "128"),
        (
            r#"printf '{"output_coefficients": [], "input_coefficients": ['; forever '[[0,0]],' | head -c 16800; echo '[[0,0]]]}'"#,
            "4200 states",
        ),
    ] {
        let script = format!(
            r#"forever() {{ awk -v s="$1" 'BEGIN {{ while (length(s) < 4096) s = s s; for (;;) printf "%s", s }}'; }}; {CAP_512_MIB}; fapkc-keygen inspect - < <({input})"#
        );
        shell.fails(&script, 1, &[cause]);
    }
    shell.fails(
        &format!("{CAP_512_MIB}; fapkc-keygen run key.json /dev/zero --symbols"),
        1,
        &["line 1", "64 KiB"],
    );
    shell.fails(&format!("{CAP_512_MIB}; $KEYGEN --seed-file /dev/zero"), 1, &["64 KiB"]);
}

/// Any two columns of these need more states than the limit allows.
#[test]
fn a_transfer_function_takes_memory_for_its_states_alone() {
    let shell = Shell::new();
    let row = |i: usize| Vec::from_iter((0..128).map(|j| (j * j + 5 * i * j) % 7 % 2));
    let inspect = "ulimit -d 200000; fapkc-keygen inspect h --format json";
    for q in [2, 243, 251, 256] {
        let rows = Vec::from_iter((0..8).map(row));
        shell
            .write("h", json!({"q": q, "transfer": rows, "denominator": "1+z+z^4096"}).to_string());
        shell.fails(inspect, 1, &["more states than the limit of 4096"]);
    }
    let rows = vec![row(0); 128];
    shell.write("h", json!({"q": 256, "transfer": rows, "denominator": "1+z+z^256"}).to_string());
    assert_eq!(shell.json(&inspect.replace("200000", "32000"))["n"], 256);
}

#[test]
fn the_largest_key_reads_back_when_spread_over_lines() {
    let shell = Shell::new();
    let key = shell.json("fapkc-keygen --l 128 --m 128 --n 1024 --tau 9 --q 256 --quiet");
    shell.write("key", format!("{key:#}"));
    let imported = shell.json(&format!("{CAP_512_MIB}; fapkc-keygen import key"));
    assert_eq!(imported["fingerprint"], key["fingerprint"]);
}

/// Each stream is larger than the memory that its commands may have. That limit counts each thread's
/// stack, so the number of threads is fixed.
#[test]
#[ignore = "long; .ci/run includes it"]
fn streams_need_no_memory_for_their_length() {
    let shell = Shell::with_key();
    let count =
        |script: &str| shell.ok(&format!("ulimit -d 16384; {script}")).stdout.trim().to_owned();
    assert_eq!(
        count(
            "$KEYGEN --count 60000 --threads 2 | fapkc-keygen inspect - | grep -c fingerprint\\ "
        ),
        "60000"
    );
    assert_eq!(
        count(
            "head -c 50000000 /dev/zero | fapkc-keygen run key.json | fapkc-keygen invert key.json | wc -c"
        ),
        "50000000"
    );
    shell.ok("fapkc-keygen pair new key.json -o pair.json");
    for command in ["decrypt", "attack"] {
        let script = format!(
            "head -c 20000000 /dev/zero | fapkc-keygen pair encrypt pair.json | fapkc-keygen pair {command} pair.json | wc -c"
        );
        assert_eq!(count(&script), "20000000");
    }
}
