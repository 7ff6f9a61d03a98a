//! The progress line, judged by what a terminal's screen holds.

use std::{
    fs::File,
    io::{Read, Write},
    process::Child,
    sync::mpsc::{Receiver, channel},
};

use nix::pty::{Winsize, openpty};

use crate::Shell;

/// Work that cannot end before the test has seen its line.
const ENDLESS: &str = "fapkc-keygen run key.json sparse -o /dev/null";

/// A script that has a terminal to itself, as it has when a user types it.
struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// Whether the screen ever showed a line of progress.
    had_line: bool,
}

impl Terminal {
    fn start(shell: &Shell, script: &str) -> Self {
        File::create(shell.path("sparse")).unwrap().set_len(1 << 40).unwrap();
        let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = openpty(&size, None).unwrap();
        let side = || pty.slave.try_clone().unwrap();
        // A test run in the background would otherwise pass on that it ignores Ctrl-C.
        let mut command =
            shell.command(r#"exec env --default-signal setsid --wait --ctty bash -c "$SCRIPT""#);
        command.env("SCRIPT", script);
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (keyboard, (sender, output)) = (File::from(pty.master), channel());
        let mut reader = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..len].to_vec());
            }
        });
        Self { child, keyboard, output, screen: vt100::Parser::new(24, 80, 0), had_line: false }
    }

    /// The screen, once it passes `is_ready` or else the script has ended.
    fn screen_when(&mut self, is_ready: impl Fn(&str) -> bool) -> String {
        while !is_ready(&self.screen.screen().contents()) {
            let Ok(bytes) = self.output.recv() else { break };
            self.had_line |= bytes.contains(&b'\x1b');
            self.screen.process(&bytes);
        }
        self.screen.screen().contents()
    }

    fn last_screen(&mut self) -> String {
        self.screen_when(|_| false)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.keyboard.write_all(b"\x03").and_then(|()| self.child.wait());
    }
}

#[test]
fn the_line_shows_bytes_and_a_share_and_leaves_nothing_at_a_signal() {
    let shell = Shell::with_key();
    for (key, echo) in [(b"\x03", "^C"), (b"\x1c", "^\\")] {
        let script = format!("ulimit -c 0; printf 'working: '; exec {ENDLESS}");
        let mut terminal = Terminal::start(&shell, &script);
        let screen = terminal.screen_when(|screen| screen.contains("% "));
        assert!(screen.starts_with("working: streaming ") && screen.contains(" MiB ["), "{screen}");
        terminal.keyboard.write_all(key).unwrap();
        assert_eq!(terminal.last_screen(), format!("working: {echo}"));
    }
}

#[test]
fn a_suspended_job_leaves_no_line_and_draws_none_in_the_background() {
    let shell = Shell::with_key();
    let script = format!("set -m; {ENDLESS}; bg; sleep .5; kill %1; wait");
    let mut terminal = Terminal::start(&shell, &script);
    terminal.screen_when(|screen| screen.contains("% "));
    terminal.keyboard.write_all(b"\x1a").unwrap();
    let screen = terminal.last_screen();
    assert!(screen.starts_with("^Z") && !screen.contains(['%', '=']), "{screen}");
}

#[test]
fn the_line_is_erased_for_an_error() {
    let shell = Shell::with_key();
    // The file is cut short under the command, once that has shown its line.
    let mut terminal = Terminal::start(&shell, &ENDLESS.replace("run", "invert"));
    terminal.screen_when(|screen| screen.contains("% "));
    File::create(shell.path("sparse")).unwrap();
    let screen = terminal.last_screen();
    assert!(screen.starts_with("error: sparse") && !screen.contains('%'), "{screen}");
}

#[test]
fn a_pipeline_or_a_quiet_command_has_no_line() {
    let shell = Shell::with_key();
    let (run, invert) = ("fapkc-keygen run key.json", "fapkc-keygen invert key.json");
    let words = r#"for w in one two three; do printf "$w "; sleep .2; done"#;
    let cases = [
        (format!("{words} | {run} | {invert}"), "one two three"),
        (format!("{{ {words} >&2; }} | {run} -o /dev/null"), "one two three"),
        (format!("{run} <({words} >&2; echo) -o /dev/null"), "one two three"),
        (format!("{run} sparse | {{ {words}; }}"), "one two three"),
        (format!("timeout --foreground .6 {ENDLESS} --quiet"), ""),
    ];
    let running = cases.map(|(script, expected)| (Terminal::start(&shell, &script), expected));
    for (mut terminal, expected) in running {
        assert_eq!((terminal.last_screen().trim_end(), terminal.had_line), (expected, false));
    }
}

#[test]
fn every_command_with_progress_takes_quiet() {
    let shell = Shell::new();
    let pair = ["new", "public", "encrypt", "decrypt", "attack"].map(|name| format!("pair {name}"));
    let others = ["", "audit", "inspect", "import", "export", "run", "invert"].map(String::from);
    for command in others.into_iter().chain(pair) {
        let help = shell.ok(&format!("fapkc-keygen {command} --help")).stdout;
        assert!(help.split("Examples:").next().unwrap().contains("--quiet"), "{command}");
    }
}
