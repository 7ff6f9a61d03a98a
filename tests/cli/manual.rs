//! The examples of the help and the manual, completions and the manual page.

use std::{fs, path::Path};

use crate::{Shell, assert_says};

/// In an order in which their examples can run.
pub const COMMANDS: [&str; 15] = [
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
];

#[test]
fn every_command_has_examples_and_they_work() {
    let shell = Shell::new();
    shell.write("data.txt", "some data\n");
    for command in COMMANDS {
        let help = shell.ok(&format!("fapkc-keygen {command} --help")).stdout;
        let examples: Vec<&str> = help
            .split_once("Examples:\n")
            .unwrap()
            .1
            .lines()
            .take_while(|line| !line.is_empty())
            .collect();
        assert!(!examples.is_empty());
        for example in examples.iter() {
            drop(shell.ok(example));
        }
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

#[test]
fn other_shells_get_their_own_completions() {
    let shell = Shell::new();
    assert!(shell.ok("fapkc-keygen completions zsh").stdout.starts_with("#compdef fapkc-keygen\n"));
    assert!(shell.ok("fapkc-keygen completions fish").stdout.contains("complete -c fapkc-keygen "));
}

#[test]
fn the_citation_has_the_commands_version() {
    let version =
        Shell::new().ok("fapkc-keygen --version").stdout.replace("fapkc-keygen ", "version: ");
    assert!(include_str!("../../CITATION.cff").contains(&format!("\n{version}")), "{version}");
}

fn in_project(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

/// The README, and then the manual's pages in alphabetical order.
fn pages() -> Vec<String> {
    let manual = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap();
    let names = manual.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let mut names = Vec::from_iter(names.filter(|name| name.ends_with(".md")));
    names.sort();
    ["README.md".into()].into_iter().chain(names).map(|name| in_project(&name)).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let start = format!("```{language}\n");
    page.split(&start).skip(1).map(|rest| rest.split_once("```").unwrap().0).collect()
}

#[test]
fn each_console_block_shows_what_its_commands_print() {
    let pages = pages();
    let shown = Vec::from_iter(pages.iter().flat_map(|page| blocks(page, "console")));
    assert!(!shown.is_empty());
    for block in shown {
        let shell = Shell::new();
        let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
        let run =
            |command| format!("$ {command}\n{}", shell.ok(&format!("exec 2>&1; {command}")).stdout);
        assert_eq!(String::from_iter(commands.map(run)), block);
    }
}

#[test]
#[ignore = "long; .ci/run includes it"]
fn each_shell_block_runs_and_the_pictures_are_what_it_draws() {
    let mut pictures = 0;
    for page in pages() {
        let shell = Shell::new();
        if !page.contains("-o key.json") || page.starts_with("# fapkc-keygen") {
            shell.ok("$KEYGEN -o key.json");
        }
        for block in blocks(&page, "sh").into_iter().filter(|block| !block.starts_with("cargo")) {
            // Graphviz need not be installed.
            shell.ok(&format!("set -e; dot() {{ cat; }}\n{block}"));
        }
        if shell.path("sweep.svg").exists() {
            assert!(shell.read("sweep.svg") == in_project("docs/sweep.svg"), "it is stale");
            pictures += 1;
        }
    }
    assert_eq!(pictures, 1);
}
