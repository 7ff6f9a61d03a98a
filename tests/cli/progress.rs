//! The progress line, on a real terminal. The work cannot end before the test has seen the line.

use std::{
    fs::File,
    io::{Read, Write},
    process::{Child, Stdio},
};

use super::Shell;

const CLEAR_LINE: &str = "\r\x1b[2K";

struct OnTerminal {
    child: Child,
    terminal: File,
    shown: Vec<u8>,
}

impl OnTerminal {
    fn start(shell: &Shell, script: &str) -> Self {
        let pty = nix::pty::openpty(None, None).unwrap();
        let child = shell.command(script).stdin(Stdio::piped()).stderr(pty.slave).spawn().unwrap();
        Self { child, terminal: pty.master.into(), shown: Vec::new() }
    }

    fn wait_for(&mut self, text: &str) -> String {
        while !String::from_utf8_lossy(&self.shown).contains(text) {
            let mut byte = [0];
            self.terminal.read_exact(&mut byte).unwrap();
            self.shown.extend(byte);
        }
        String::from_utf8(std::mem::take(&mut self.shown)).unwrap()
    }
}

impl Drop for OnTerminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn a_file_shows_its_bytes_and_its_share() {
    let shell = Shell::with_key();
    File::create(shell.path("sparse")).unwrap().set_len(1 << 40).unwrap();
    let mut run = OnTerminal::start(&shell, "exec fapkc-keygen run key.json sparse -o /dev/null");
    run.wait_for("streaming ");
    assert!(run.wait_for("% ").contains("iB ["));
}

#[test]
fn a_pipe_shows_its_bytes_and_the_line_is_cleared_for_an_error() {
    let shell = Shell::with_key();
    let mut run = OnTerminal::start(&shell, "exec fapkc-keygen run key.json --symbols -o out");
    let (mut input, (stop, stopped)) =
        (run.child.stdin.take().unwrap(), std::sync::mpsc::channel());
    let feeder = std::thread::spawn(move || {
        while stopped.try_recv().is_err() {
            input.write_all(b"0 1 0 1 0 1 0 1\n").unwrap();
        }
        input.write_all(b"7\n").unwrap();
    });
    run.wait_for("streaming ");
    assert!(!run.wait_for("iB").contains('%'));
    stop.send(()).unwrap();
    feeder.join().unwrap();
    let before_the_error = run.wait_for("error:");
    assert!(!before_the_error.rsplit(CLEAR_LINE).next().unwrap().contains("streaming"));
}
