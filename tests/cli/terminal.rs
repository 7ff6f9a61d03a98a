//! What only a terminal gets: colour, reports that fit its width, and advice on saving a key.

use std::{fs::File, io::Read, os::fd::OwnedFd};

use nix::{
    fcntl::{OFlag, open},
    pty::{OpenptyResult, grantpt, posix_openpt, ptsname_r, unlockpt},
    sys::stat::Mode,
};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::{Shell, assert_says};

const FIRST_RUN: &str =
    "fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --seed 'a public seed for the tests'";

/// Unlike `openpty`, this lets no other test's child inherit the terminal and keep it open.
pub fn open_terminal() -> OpenptyResult {
    let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC;
    let master = posix_openpt(flags).unwrap();
    grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
    let slave = open(ptsname_r(&master).unwrap().as_str(), flags, Mode::empty()).unwrap();
    OpenptyResult { master: OwnedFd::from(master), slave }
}

/// All that the script writes to a terminal with so many columns.
fn on_terminal(shell: &Shell, columns: u16, script: &str) -> String {
    let pty = open_terminal();
    let size = Winsize { ws_row: 24, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 };
    tcsetwinsize(&pty.slave, size).unwrap();
    let mut command = shell.command(script);
    command.stdout(pty.slave.try_clone().unwrap()).stderr(pty.slave);
    let mut child = command.spawn().unwrap();
    drop(command);
    // Linux ends a terminal's output with an error.
    let mut output = Vec::new();
    let _ = File::from(pty.master).read_to_end(&mut output);
    child.wait().unwrap();
    String::from_utf8_lossy(&output).replace("\r\n", "\n")
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

#[test]
fn colour_needs_a_terminal_and_respects_no_color() {
    let shell = Shell::with_key();
    for command in [
        "fapkc-keygen inspect key.json",
        "fapkc-keygen inspect missing",
        "fapkc-keygen --l 1 --m 1 --n 1 --tau 1",
    ] {
        assert!(on_terminal(&shell, 80, command).contains('\x1b'));
        assert!(!on_terminal(&shell, 80, &format!("NO_COLOR=1 {command}")).contains('\x1b'));
        assert!(!shell.run(&format!("{command} 2>&1")).stdout.contains('\x1b'));
    }
    assert_says(&on_terminal(&shell, 80, "fapkc-keygen run key.json key.json"), &["binary"]);
}

#[test]
fn reports_and_messages_are_wrapped_between_words_at_the_terminals_width() {
    let shell = Shell::with_key();
    shell.ok("fapkc-keygen pair new key.json -o pair.json");
    for command in [
        &format!("{FIRST_RUN} -o /dev/null"),
        "fapkc-keygen pair new key.json --seed short -o /dev/null",
        "fapkc-keygen inspect key.json pair.json key.json",
        "fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10 --seed s",
        "fapkc-keygen audit --l 8 --m 8 --n 1..3 --tau 1 --samples 0",
        "fapkc-keygen --l 3 --m 2 --n 4 --tau 1",
    ] {
        let script = format!("NO_COLOR=1 {command}");
        let unwrapped = shell.run(&format!("{script} 2>&1")).stdout;
        assert!(unwrapped.lines().any(|line| line.len() > 80), "{unwrapped}");
        for columns in [80, 86, 100] {
            let shown = on_terminal(&shell, columns, &script);
            let fits = |line: &str| line.chars().count() <= columns.into();
            assert!(shown.lines().all(fits), "{shown}");
            assert_eq!(words(&shown), words(&unwrapped));
        }
        assert_eq!(on_terminal(&shell, 500, &script), unwrapped);
    }
}

#[test]
fn a_wrapped_report_keeps_its_columns_and_its_fingerprint() {
    let script = format!("NO_COLOR=1 {FIRST_RUN} -o /dev/null");
    let [narrow, ordinary] = [40, 80].map(|columns| on_terminal(&Shell::new(), columns, &script));
    insta::assert_snapshot!(format!("{ordinary}\n{narrow}"));
}

#[test]
fn the_tallest_bar_ends_where_a_narrow_terminal_does() {
    let shown =
        on_terminal(&Shell::new(), 50, "fapkc-keygen audit --l 2 --m 2 --n 3 --tau 2 --samples 0");
    let bars = shown.lines().map(str::trim_end).filter(|line| line.ends_with('#'));
    assert_eq!(bars.map(str::len).max(), Some(50), "{shown}");
}

#[test]
fn a_table_goes_on_below_where_the_terminal_ends() {
    let audit = "NO_COLOR=1 fapkc-keygen audit --l 1 --m 1 --n 9,10 --tau 0..19 --samples 0";
    let shown = on_terminal(&Shell::new(), 60, audit);
    assert!(shown.lines().all(|line| line.len() <= 60), "{shown}");
    let headers = shown.lines().filter_map(|line| line.trim().strip_prefix("n \\ tau"));
    let taus = Vec::from_iter(headers.flat_map(words).map(|tau| tau.parse::<u8>().unwrap()));
    assert_eq!(taus, Vec::from_iter(0..20).repeat(3));

    let bars = on_terminal(
        &Shell::new(),
        60,
        "NO_COLOR=1 fapkc-keygen audit --l 2 --m 2 --h 2 --k 0 --tau 2",
    );
    assert_eq!(bars.lines().filter(|line| line.contains('#')).map(str::len).max(), Some(60));
}

#[test]
fn a_secret_that_goes_to_the_terminal_is_said_not_to_be_saved() {
    let shell = Shell::with_key();
    for command in [FIRST_RUN, "fapkc-keygen pair new key.json"] {
        assert_says(&on_terminal(&shell, 200, command), &["not saved", "-o FILE"]);
        for elsewhere in ["> out", "-o out --force", "| cat"] {
            let shown = on_terminal(&shell, 200, &format!("{command} {elsewhere}"));
            assert!(!shown.contains("not saved"), "{shown}");
        }
    }
}

#[test]
fn no_example_command_or_path_is_broken_across_lines() {
    let shell = Shell::with_key();
    let name = "my keys for the second lecture of the winter term/the first key of all.json";
    shell.ok(&format!("mkdir \"$(dirname '{name}')\"; echo age-encryption.org/v1 > sealed"));
    for columns in [50, 80] {
        let shown = |call: &str| on_terminal(&shell, columns, &format!("NO_COLOR=1 {call}"));
        for command in crate::manual::COMMANDS {
            let call = format!("fapkc-keygen {command} --help");
            let (plain, narrow) = (shell.ok(&call).stdout, shown(&call));
            let examples = plain
                .lines()
                .filter(|line| line.starts_with("  ") && line.contains("fapkc-keygen "));
            for example in examples.filter(|line| !line.contains("<COMMAND>")) {
                assert!(narrow.lines().any(|line| line == example), "{narrow}");
            }
            assert!(narrow.lines().all(|line| line.matches('`').count() % 2 == 0), "{narrow}");
        }
        assert_says(&shown("fapkc-keygen"), &["--tau 16 --exponents even -o design.json"]);
        assert_says(&shown(&format!("{FIRST_RUN} --force -o '{name}'")), &[name, "delay 10"]);
        assert_says(&shown(&format!("$KEYGEN -o '{name}'")), &[name]);
        assert_says(
            &shown("fapkc-keygen inspect sealed"),
            &["age -d FILE | fapkc-keygen inspect -"],
        );
        assert_says(&shown("fapkc-keygen pair encrypt key.json"), &["pair public KEY --half HALF"]);
    }
}

#[test]
fn the_estimators_line_fits_two_lines_of_80_columns() {
    for parameters in ["--n 16 --tau 10", "--n 128 --delay 128 --samples 500"] {
        let script =
            format!("NO_COLOR=1 fapkc-keygen --l 8 --m 8 {parameters} --seed s -o /dev/null");
        let shown = on_terminal(&Shell::new(), 80, &script);
        let after = shown.split_once("by sampling").unwrap().1.lines().skip(1);
        assert_eq!(after.take_while(|line| line.starts_with("    ")).count(), 1, "{shown}");
    }
}
