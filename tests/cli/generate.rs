//! The main command.

use std::{fs, path::Path};

use crate::{Shell, saved_variants};

#[test]
fn a_key_without_a_seed_is_new_each_time_and_quiet_means_silent() {
    let shell = Shell::new();
    assert_eq!(shell.ok("$KEYGEN").stderr, "");
    assert_ne!(shell.json("$KEYGEN"), shell.json("$KEYGEN"));
}

#[test]
fn a_seeded_key_depends_on_neither_count_nor_threads() {
    let shell = Shell::new();
    let five = shell.json_lines("$KEYGEN --seed x --count 5 --threads 3");
    assert_eq!(five[..2], shell.json_lines("$KEYGEN --seed x --count 2"));
    assert_eq!(five[0], shell.json("$KEYGEN --seed x"));
    assert_ne!(five[0], five[1]);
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
fn no_arguments_give_the_help_and_any_tau_is_valid() {
    let shell = Shell::new();
    assert_eq!(shell.fails("fapkc-keygen", 2, &[]).stderr, shell.ok("fapkc-keygen -h").stdout);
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
