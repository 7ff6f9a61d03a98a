//! Keys to a design: `--h`, `--k` and `--exponents`.

use serde_json::{Value, json};

use crate::Shell;

const DESIGN: &str = "--l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even";

#[test]
fn bao_and_igarashis_parameters_are_drawn_counted_and_kept_by_its_file() {
    let shell = Shell::new();
    shell.ok(&format!("fapkc-keygen {DESIGN} -o key"));
    let described = shell.json("fapkc-keygen inspect key --format json");
    assert_eq!(
        (&described["smith_exponents"], &described["total_delay"]),
        (&json!([0, 2, 4, 6, 9, 11, 13, 16]), &json!(61))
    );
    assert_eq!(shell.ok("fapkc-keygen import key").stdout, shell.read("key"));
    assert_eq!(shell.json("fapkc-keygen import key --tau 99 | fapkc-keygen import -")["h"], 16);

    let form = shell.json("fapkc-keygen export key --to memory | tee form");
    assert_eq!(
        (form["input_coefficients"].as_array().unwrap().len(), &form["output_coefficients"]),
        (17, &json!([]))
    );
    assert_eq!(shell.ok("fapkc-keygen import form").stdout, shell.read("key"));
    shell.fails(
        r#"sed 's/"h": 16/"h": 15/' key | fapkc-keygen inspect -"#,
        1,
        &["line 3", "h=15, k=0"],
    );
    shell.fails(r#"sed 's/"k": 0,//' key | fapkc-keygen inspect -"#, 1, &["k is missing"]);
}

#[test]
fn audit_counts_and_sweeps_memories_and_exponents() {
    let shell = Shell::new();
    let expected = json!({
        "q": 2, "l": 2, "m": 2, "n": null, "h": 1, "k": 1, "tau": 1, "min_delay": 0, "exponents": null,
        "transducers": null, "canonical": null, "memory_forms": "2784", "keys": "2364", "key_bits": 2364f64.log2(),
        "reachable_keys": null, "keys_by_delay": ["1260", "1104"], "keys_by_total_delay": ["1260", "1008", "96"],
        "classes": null, "injective_classes": null, "injective_percent": null, "estimate": null,
        "total_delay": null, "memory_forms_percent": 100.0 * 2784.0 / 4096.0,
    });
    assert_eq!(
        shell.json("fapkc-keygen audit --l 2 --m 2 --h 1 --k 1 --tau 1 --format json"),
        expected
    );
    let listed =
        shell.json("fapkc-keygen audit --l 2 --m 2 --h 2 --k 0 --exponents 2,1 --format json");
    assert_eq!(
        (&listed["keys"], &listed["tau"], &listed["exponents"]),
        (&json!("72"), &json!(2), &json!([1, 2]))
    );

    let sizes =
        shell.json_lines("fapkc-keygen audit --l 2 --m 2 --n 2,3 --exponents 1,2 --format json");
    assert_eq!(
        Vec::from_iter(sizes.iter().map(|size| &size["keys"])),
        [&json!("0"), &json!("1152")]
    );

    let least = |flags| {
        shell.json(&format!(
            "fapkc-keygen audit --l 8 --m 8 --tau 16 --exponents even {flags} --format json"
        ))
    };
    assert_eq!(
        [&least("--k 0 --bits 795")["h"], &least("--k 0 --bits 796")["h"], &least("--bits 1")["n"]],
        [&Value::from(16), &17.into(), &61.into()]
    );
}

#[test]
fn a_batch_is_the_same_on_any_number_of_threads() {
    let shell = Shell::new();
    for flags in ["--l 8 --m 8 --n 16 --tau 10 --count 3000", &format!("{DESIGN} --count 50")] {
        let [one, five] = [1, 5]
            .map(|threads| shell.ok(&format!("fapkc-keygen {flags} --seed x --threads {threads}")));
        assert!((&one.stdout, &one.stderr) == (&five.stdout, &five.stderr));
        assert_eq!(one.stdout.lines().count().to_string(), flags.rsplit(' ').next().unwrap());
    }
}

#[test]
fn an_own_design_keeps_its_memory() {
    let shell = Shell::new();
    let no_feedback = json!([[[0, 0], [0, 0]], [[1, 0], [0, 1]], [[0, 0], [1, 0]]]);
    let delay_above_h = json!([[[1, 0], [0, 0]], [[0, 1], [1, 0]]]);
    shell.write("half", r#"{"input_coefficients": [[[1,0],[0,1]]], "product_coefficients": [], "output_coefficients": []}"#);
    for inputs in [no_feedback, delay_above_h] {
        let form = json!({"input_coefficients": inputs, "output_coefficients": []});
        shell.write("form", form.to_string());
        assert_eq!(shell.ok("fapkc-keygen import form -o key --force").stderr, "");
        for command in
            ["export form --to memory", "export key --to memory", "pair public form --half half"]
        {
            let back = shell.json(&format!("fapkc-keygen {command}"));
            assert_eq!(
                (&back["input_coefficients"], &back["output_coefficients"]),
                (&inputs, &json!([]))
            );
        }
        shell.ok("fapkc-keygen pair new key -o pair --force");
        let script = "echo hi | fapkc-keygen run key | fapkc-keygen invert key |
            fapkc-keygen pair encrypt pair | fapkc-keygen pair decrypt pair";
        assert_eq!(shell.ok(script).stdout, "hi\n");
        assert_eq!(shell.json("fapkc-keygen inspect key --format json")["k"], 0);
    }
    shell.write(
        "form",
        r#"{"input_coefficients": [[[1,0],[0,1]], [[1,0],[0,0]]], "output_coefficients": [[[0,0],[0,0]]]}"#,
    );
    assert_eq!(
        shell.json("fapkc-keygen export form --to memory")["output_coefficients"],
        json!([[[0, 0], [0, 0]]])
    );
}

/// Version 1.0.0 gave this fingerprint to the pair of `import form`. `docs/compatibility.md` gives the way back to it.
#[test]
fn dropping_the_memory_of_a_form_gives_the_pair_of_version_1_0() {
    let shell = Shell::new();
    shell.write(
        "form",
        r#"{"input_coefficients": [[[1]], [[1]], [[0]]], "output_coefficients": []}"#,
    );
    let pair_of = |source: &str| {
        let new = "fapkc-keygen pair new - --seed 'a public seed for the manual'";
        shell.json(&format!("{source} | fapkc-keygen import - | {new}"))["fingerprint"].take()
    };
    let old = "sha256:f4ab32cc2c13bf06278f94c86071c6c744907205a311560541effb73cb0dccc5";
    assert_eq!(pair_of("fapkc-keygen export form --to canonical"), old);
    assert_ne!(pair_of("cat form"), old);
}

#[test]
fn the_papers_table_for_memories_has_every_cell() {
    let shell = Shell::new();
    let cells = shell
        .json_lines("fapkc-keygen audit --l 8 --m 8 --h 1..4 --k 0..1 --tau 0..10 --format json");
    assert_eq!(cells.len(), 4 * 2 * 11);
    let percent = |cell: &Value| format!("{:.2}", cell["memory_forms_percent"].as_f64().unwrap());
    assert_eq!(Vec::from_iter(cells[22..25].iter().map(percent)), ["28.99", "62.82", "81.30"]);

    let single = shell.json("fapkc-keygen audit --l 2 --m 2 --h 1 --k 1 --tau 9 --format json");
    assert_eq!(single["keys_by_delay"], json!(["1260", "1104", "288"]));
    assert_eq!(single.get("keys_by_total_delay"), None);
}

/// Each of these was within the limits while a τ above h was left out.
#[test]
fn delays_above_h_get_no_sweep_or_plot_refused() {
    let shell = Shell::new();
    // Each count has 128 · 1026 · 8 bits, so 1022 of them fit.
    let ran = shell.ok("fapkc-keygen audit --l 1 --m 128 --h 1 --k 8 --tau 0..2000 --q 256");
    crate::assert_says(&ran.stderr, &["left out 979 combinations", "bits"]);
    let ran = shell.ok("fapkc-keygen audit --l 2 --m 2 --h 1,2 --k 0 --tau 0..30 --plot p.svg");
    crate::assert_says(&ran.stderr, &["the plot leaves out each tau above h"]);
    assert_eq!(shell.read("p.svg").matches("\nτ = ").count(), 3);
    shell.fails(
        "fapkc-keygen audit --l 2 --m 2 --h 1,2 --k 0 --tau 3..30 --plot p.svg",
        2,
        &["21"],
    );
}
