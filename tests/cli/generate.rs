//! The main command.

use std::{fs, path::Path};

use crate::{Shell, assert_says, saved_variants};

#[test]
fn it_prints_a_key_and_reports_on_it() {
    let shell = Shell::new();
    let ran =
        shell.ok("fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --seed 'a public seed for the tests'");
    let key: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(
        ran.stdout.lines().filter(|line| line.trim_start().starts_with('[')).count(),
        16 + 16 + 8 + 8
    );
    let fingerprint = key["fingerprint"].as_str().unwrap();
    assert_says(
        &ran.stderr,
        &[
            fingerprint,
            "321.78 bits",
            "99.913%",
            "recurrence",
            "99% interval",
            "not a security level",
            "--min-delay 10",
        ],
    );
    assert!(ran.stderr.lines().count() <= 12 && !ran.stderr.contains('\x1b'));

    let delayed =
        shell.ok("fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --min-delay 10 --samples 0").stderr;
    assert_says(&delayed, &["311.33 bits", "not run"]);
    assert!(!delayed.contains("--min-delay"));
    assert_eq!(shell.ok("$KEYGEN").stderr, "");
    assert_ne!(shell.json("$KEYGEN"), shell.json("$KEYGEN"));
}

#[test]
fn the_report_stays_short_and_its_interval_has_two_ends() {
    let shell = Shell::new();
    for options in ["--q 9 --min-delay 2 --count 3 --samples 99", "--q 256 --samples 200000"] {
        let report = shell
            .ok(&format!("fapkc-keygen --l 1 --m 3 --n 2 --tau 2 {options} -o /dev/null"))
            .stderr;
        let interval = report.split_once("99% interval ").unwrap().1.split_once(',').unwrap().0;
        let ends = Vec::from_iter(
            interval.split(" to ").map(|end| end.trim_end_matches('%').parse::<f64>().unwrap()),
        );
        assert!(report.lines().count() <= 12 && ends[0] < ends[1], "{report}");
    }
}

#[test]
fn a_seeded_key_depends_on_neither_count_nor_threads() {
    let shell = Shell::new();
    let five = shell.json_lines("$KEYGEN --seed x --count 5 --threads 3");
    assert_eq!(five[..2], shell.json_lines("$KEYGEN --seed x --count 2"));
    assert_eq!(five[0], shell.json("$KEYGEN --seed x"));
    assert_ne!(five[0], five[1]);
    assert_says(&shell.ok("$KEYGEN --seed x").stderr, &["guessable"]);
}

#[test]
fn a_seed_file_gives_the_same_key_however_it_is_saved() {
    let shell = Shell::new();
    let expected = shell.json("$KEYGEN --seed 'a public seed for the tests'");
    for file in saved_variants("a public seed for the tests\n") {
        shell.write("seed", file);
        assert_eq!(shell.json("$KEYGEN --seed-file seed"), expected);
    }
    assert_eq!(shell.json("$KEYGEN --seed-file - < seed"), expected);
    shell.fails("echo | $KEYGEN --seed-file -", 1, &["empty"]);
}

#[test]
fn hopeless_delays_are_drawn_directly() {
    let shell = Shell::new();
    for (arguments, delay) in [
        ("--l 2 --m 5 --n 16", 10),
        ("--l 8 --m 8 --n 480", 30),
        ("--l 8 --m 8 --n 200", 200),
        ("--l 3 --m 4 --n 40 --q 125", 33),
    ] {
        let script = format!(
            "fapkc-keygen {arguments} --tau {delay} --min-delay {delay} --quiet | fapkc-keygen inspect - --format json"
        );
        assert_eq!(shell.json(&script)["delay"], delay);
    }
}

#[test]
fn bad_calls_exit_with_2_and_the_reason() {
    let shell = Shell::new();
    for (arguments, reason) in [
        ("", "Examples:"),
        ("--l 3 --m 2 --n 4 --tau 1", "injective"),
        ("--l 0 --m 2 --n 4 --tau 1", "1 to 128"),
        ("--l 1 --m 129 --n 4 --tau 1", "1 to 128"),
        ("--l 1 --m 2 --n 99999999999999999999999 --tau 1", "1 to 1024"),
        ("--l 1 --m 2 --n 4 --tau -1", "not negative"),
        ("--l 1 --m 2 --n 4 --tau 1 --q 6", "prime power"),
        ("--l 1 --m 2 --n 4 --tau 1 --q 257", "256"),
        ("--l 1 --m 2 --n 4 --tau 1 --min-delay 2", "above tau"),
        ("--l 1 --m 2 --n 4 --tau 9 --min-delay 5", "above n"),
        ("--l 1 --m 2 --n 4 --tau 1 --count 0", "at least 1"),
        ("--l 1 --m 2 --n 4 --tau 1 --seed ''", "empty"),
        ("--l 1 --m 2 --n 4 --tau 1 --seed a --seed-file b", "cannot be used with"),
        ("--l 1 --m 2 --n 4", "--tau"),
    ] {
        assert_eq!(shell.fails(&format!("fapkc-keygen {arguments}"), 2, &[reason]).stdout, "");
    }
    shell.ok(
        "fapkc-keygen --l 1 --m 2 --n 4 --tau 99999999999999999999999 | fapkc-keygen inspect -",
    );
}

#[test]
fn the_sample_keys_are_what_their_commands_make() {
    let (shell, folder) = (Shell::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("keys"));
    let readme = fs::read_to_string(folder.join("README.md")).unwrap();
    let commands: Vec<&str> =
        readme.lines().filter(|line| line.starts_with("fapkc-keygen ")).collect();
    assert_eq!(commands.len() + 1, fs::read_dir(&folder).unwrap().count());
    for command in commands {
        shell.ok(command);
        let name = command.rsplit(' ').next().unwrap();
        assert_eq!(
            shell.read(name),
            fs::read_to_string(folder.join(name)).unwrap(),
            "{name} is stale"
        );
    }
}
