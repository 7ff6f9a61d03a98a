//! Keys to a design: `--h`, `--k` and `--exponents`.

use serde_json::{Value, json};

use crate::{Shell, assert_says};

const DESIGN: &str = "--l 8 --m 8 --h 16 --k 0 --tau 16 --exponents even";

#[test]
fn bao_and_igarashis_parameters_are_drawn_counted_and_kept_by_its_file() {
    let shell = Shell::new();
    let report = shell.ok(&format!("fapkc-keygen {DESIGN} -o key")).stderr;
    assert_says(&report, &["795.43 bits", "total delay  61", "not a security level"]);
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
    assert_says(
        &shell.ok("fapkc-keygen inspect key form").stdout,
        &["all are equivalent", "h=16, k=0"],
    );
    shell.fails(
        r#"sed 's/"h": 16/"h": 15/' key | fapkc-keygen inspect -"#,
        1,
        &["line 3", "h=15, k=0"],
    );
    shell.fails(r#"sed 's/"k": 0,//' key | fapkc-keygen inspect -"#, 1, &["k is missing"]);
}

#[test]
fn no_report_ranks_a_key_by_its_delays() {
    let shell = Shell::with_key();
    let space = "--l 8 --m 8 --n 16 --tau 10";
    let audits = [space, DESIGN, "--l 2 --m 2 --h 2,3 --k 1 --tau 2 --exponents even"];
    let others = [space, DESIGN, "inspect key.json", "pair new key.json"].map(String::from);
    for call in audits.map(|audit| format!("audit {audit}")).into_iter().chain(others) {
        let report = shell.ok(&format!("fapkc-keygen {call} 2>&1")).stdout;
        assert!(report.to_lowercase().contains("total delay"), "{call}");
        assert!(!report.contains("better") && !report.contains("candidates"), "{call}");
    }
    shell.fails("fapkc-keygen --l 2 --m 2 --h 1 --k 0 --tau 2", 2, &["docs/parameters.md"]);
}

#[test]
fn audit_counts_and_sweeps_memories_and_exponents() {
    let shell = Shell::new();
    let expected = json!({
        "q": 2, "l": 2, "m": 2, "n": null, "h": 1, "k": 1, "tau": 1, "min_delay": 0, "exponents": null,
        "transducers": null, "canonical": null, "memory_forms": "2784", "keys": "2364", "key_bits": 2364f64.log2(),
        "reachable_keys": null, "keys_by_delay": ["1260", "1104"], "keys_by_total_delay": ["1260", "1008", "96"],
        "classes": null, "injective_classes": null, "injective_percent": null, "estimate": null,
        "total_delay": null,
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

    let sweep = "fapkc-keygen audit --l 2 --m 2 --h 1..3 --k 0,1 --tau 0..2 --exponents even";
    let text = shell.ok(sweep);
    assert_says(&text.stderr, &["left out 2 combinations"]);
    assert_says(&text.stdout, &["h \\ tau", " -\n", "total delay", "keys %"]);
    let csv = shell.ok(&format!("{sweep} --format csv")).stdout;
    assert_eq!(csv.lines().count(), 17);
    assert_says(
        &csv,
        &[",h,k,exponents,memory_forms,total_delay,estimate_seed\n", ",2,0,0 2,576,2,\n"],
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
    assert_says(
        &shell.ok("fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10 --min-delay 10").stdout,
        &["Total delay of the keys", "77.55%"],
    );
}

#[test]
fn every_kind_of_space_is_plotted() {
    let shell = Shell::new();
    for (arguments, label) in [
        (DESIGN, "Smith exponent"),
        ("--l 8 --m 8 --h 16 --k 2 --tau 16", "total delay"),
        ("--l 8 --m 8 --n 1..16 --tau 0,1,2", "less the greatest"),
        ("--l 4 --m 4 --h 2..9 --k 0..2 --tau 2", "memory of inputs h"),
        ("--l 4 --m 4 --h 9 --k 1 --tau 0..9 --exponents even", "total delay"),
        ("--l 4 --m 4 --k 0..5 --bits 300 --tau 2", "least h"),
    ] {
        shell.ok(&format!("fapkc-keygen audit {arguments} --plot p.svg"));
        assert!(
            shell.read("p.svg").contains(label) && !shell.read("p.svg").contains("NaN"),
            "{arguments}"
        );
    }
}

#[test]
fn impossible_calls_exit_with_2_and_the_mend() {
    let shell = Shell::new();
    for (arguments, hint) in [
        ("--h 3 --k 0 --tau 4", "h = 4"),
        ("--n 3 --h 3 --k 0 --tau 1", "give --n, or --h and --k"),
        ("--h 3 --tau 1", "add --k 0"),
        ("--tau 1", "--n"),
        ("--n 9 --exponents 1,2,3", "give l = 2"),
        ("--n 4 --exponents 3,2", "n = 5"),
        ("--h 2 --k 1 --exponents 3,2", "h = 3"),
        ("--n 9 --tau 2 --exponents 3,2", "raise tau to 3"),
        ("--n 9 --exponents even", "--tau"),
        ("--n 9 --exponents 1,2 --min-delay 1", "leave one out"),
        ("--n 9 --exponents -1,2", "whole numbers"),
        ("--h 513 --k 0 --tau 1", "at most 512"),
    ] {
        for command in ["", "audit"] {
            shell.fails(&format!("fapkc-keygen {command} --l 2 --m 2 {arguments}"), 2, &[hint]);
        }
    }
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
fn an_own_design_keeps_its_memory_or_draws_a_warning() {
    let shell = Shell::new();
    let no_feedback = json!([[[0, 0], [0, 0]], [[1, 0], [0, 1]], [[0, 0], [1, 0]]]);
    let delay_above_h = json!([[[1, 0], [0, 0]], [[0, 1], [1, 0]]]);
    shell.write("half", r#"{"input_coefficients": [[[1,0],[0,1]]], "product_coefficients": [], "output_coefficients": []}"#);
    for (inputs, is_counted) in [(no_feedback, true), (delay_above_h, false)] {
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
        let report = shell.ok("fapkc-keygen pair new key -o pair --force").stderr;
        assert_eq!(report.contains("linear       unknown"), !is_counted, "{report}");
        let script = "echo hi | fapkc-keygen run key | fapkc-keygen invert key |
            fapkc-keygen pair encrypt pair | fapkc-keygen pair decrypt pair";
        assert_eq!(shell.ok(script).stdout, "hi\n");
        assert_eq!(shell.json("fapkc-keygen inspect key --format json")["k"], 0);
    }
    shell.write(
        "form",
        r#"{"input_coefficients": [[[1,0],[0,1]], [[1,0],[0,0]]], "output_coefficients": [[[0,0],[0,0]]]}"#,
    );
    for command in ["import form", "pair public form --half half"] {
        assert_says(
            &shell.ok(&format!("fapkc-keygen {command}")).stderr,
            &["form: the memory form is not full"],
        );
    }
    assert_eq!(
        shell.json("fapkc-keygen export form --to memory")["output_coefficients"],
        json!([[[0, 0], [0, 0]]])
    );
}
