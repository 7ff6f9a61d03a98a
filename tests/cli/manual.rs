//! Help, completions, the manual page, and what only a terminal gets.

use crate::{Shell, assert_says};

#[test]
fn every_command_has_examples_and_they_work() {
    let shell = Shell::new();
    shell.write("data.txt", "some data\n");
    for command in [
        "",
        "audit",
        "export",
        "inspect",
        "import",
        "run",
        "invert",
        "pair",
        "pair new",
        "pair public",
        "pair encrypt",
        "pair decrypt",
        "pair attack",
        "completions",
        "man",
    ] {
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
        &[
            ".TH",
            "COMMAND: audit",
            "min\\-delay",
            "symbols",
            "COMMAND: pair attack",
            "[\\-\\-min\\-delay <D>]",
        ],
    );
}

#[test]
fn bash_completes_after_every_command() {
    let shell = Shell::new();
    for (typed, offered) in [
        ("--min", "--min-delay"),
        ("insp", "inspect"),
        ("audit --pl", "--plot"),
        ("audit --format c", "csv"),
        ("export key.json --to m", "memory"),
        ("run --sy", "--symbols"),
        ("pair att", "attack"),
        ("pair new --me", "--memory"),
    ] {
        let script = format!(
            r#"source <(fapkc-keygen completions bash)
            COMP_WORDS=(fapkc-keygen {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            $(complete -p fapkc-keygen | sed 's/.*-F \([^ ]*\).*/\1/') fapkc-keygen "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        assert_eq!(shell.ok(&script).stdout.trim(), offered);
    }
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

#[test]
fn the_citation_has_the_commands_version() {
    let version =
        Shell::new().ok("fapkc-keygen --version").stdout.replace("fapkc-keygen ", "version: ");
    assert!(include_str!("../../CITATION.cff").contains(&format!("\n{version}")), "{version}");
}
