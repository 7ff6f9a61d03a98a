//! Help, completions, the manual page, and what only a terminal gets.

use crate::{Shell, assert_says};

#[test]
fn every_command_has_examples_and_they_work() {
    let shell = Shell::new();
    shell.write("data.txt", "some data\n");
    for command in
        ["", "audit", "export", "inspect", "import", "run", "invert", "completions", "man"]
    {
        let help = shell.ok(&format!("fapkc-keygen {command} --help")).stdout;
        let examples: Vec<&str> = help
            .split_once("Examples:\n")
            .unwrap()
            .1
            .lines()
            .take_while(|line| !line.is_empty())
            .collect();
        assert!(!examples.is_empty());
        examples.iter().for_each(|example| drop(shell.ok(example)));
        assert_eq!(help.contains("not encryption"), ["", "run", "invert"].contains(&command));
    }
    assert_says(
        &shell.read("fapkc-keygen.1"),
        &[".TH", "COMMAND: audit", "min\\-delay", "symbols"],
    );
    shell.ok("bash -n fapkc-keygen.bash && grep -q -- --min-delay fapkc-keygen.bash");
}

/// util-linux's `script` provides the terminal.
#[cfg(target_os = "linux")]
#[test]
fn colour_needs_a_terminal_and_respects_no_color() {
    let shell = Shell::with_key();
    let on_terminal =
        |command: &str| shell.run(&format!("script -qec '{command}' /dev/null")).stdout;
    for command in [
        "fapkc-keygen inspect key.json",
        "fapkc-keygen inspect missing",
        "fapkc-keygen --l 1 --m 1 --n 1 --tau 1",
    ] {
        assert!(on_terminal(command).contains('\x1b'));
        assert!(!on_terminal(&format!("NO_COLOR=1 {command}")).contains('\x1b'));
        assert!(!shell.run(&format!("{command} 2>&1")).stdout.contains('\x1b'));
    }
    assert_says(&on_terminal("fapkc-keygen run key.json key.json"), &["binary"]);
}
