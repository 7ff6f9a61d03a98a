//! The real binary, driven from a shell as its users drive it.
#![cfg(unix)]

mod audit;
mod bounds;
#[cfg(target_os = "linux")]
mod containers;
mod designs;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod faults;
mod generate;
mod halves;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod many_objects;
mod other_tools;
mod pairs;
mod pieces;
#[cfg(target_os = "linux")]
mod progress;
mod reading;
#[cfg(target_os = "linux")]
mod signals;
mod slips;
mod snapshots;
#[cfg(target_os = "linux")]
mod terminal;
mod transducers;
mod transfer;
#[cfg(target_os = "linux")]
mod writing;

use std::{
    fs,
    io::{self, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::mpsc::{RecvTimeoutError, Sender, channel},
    thread,
    time::Duration,
};

use serde_json::Value;

/// No test takes longer than this. It only ends a hang, and measures no speed.
const TIME_LIMIT: Duration = Duration::from_secs(300);

/// An empty folder in which scripts run. In them `$KEYGEN` generates a key without a report.
/// If it outlives the time limit, it names its test and ends the run.
struct Shell {
    folder: tempfile::TempDir,
    _is_alive: Sender<()>,
}

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Shell {
    fn new() -> Self {
        let (_is_alive, dropped) = channel();
        let test = thread::current().name().unwrap_or_default().to_owned();
        thread::spawn(move || {
            if dropped.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout) {
                let _ = writeln!(io::stderr(), "{test} has not ended after {TIME_LIMIT:?}");
                std::process::exit(101);
            }
        });
        Self { folder: tempfile::tempdir().unwrap(), _is_alive }
    }

    /// With `key.json`: a key over GF(2) with l = m = 8, n = 16 and delay 10.
    fn with_key() -> Self {
        let shell = Self::new();
        shell.ok("$KEYGEN --min-delay 10 --seed 'a public seed for the tests' -o key.json");
        shell
    }

    fn command(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_fapkc-keygen")).parent().unwrap();
        let mut command = Command::new("bash");
        command
            .args(["-o", "pipefail", "-c", &format!("umask 022; {script}")])
            .current_dir(self.folder.path());
        command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command
            .env("KEYGEN", "fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --quiet")
            .env("TERM", "xterm");
        command
            .env_remove("COLUMNS")
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR")
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::null());
        command
    }

    fn run(&self, script: &str) -> Ran {
        let output = self.command(script).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    fn ok(&self, script: &str) -> Ran {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(0), "{script}: {}", ran.stderr);
        ran
    }

    /// The script must exit with this status, and say all these things.
    #[track_caller]
    fn fails(&self, script: &str, status: i32, words: &[&str]) -> Ran {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(status), "{script}: {}", ran.stderr);
        assert_says(&ran.stderr, words);
        ran
    }

    #[track_caller]
    fn json_lines(&self, script: &str) -> Vec<Value> {
        self.ok(script).stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn json(&self, script: &str) -> Value {
        serde_json::from_str(&self.ok(script).stdout).unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The permissions of a file.
    fn mode(&self, name: &str) -> u32 {
        fs::metadata(self.path(name)).unwrap().permissions().mode() & 0o777
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o600)).unwrap();
    }
}

#[track_caller]
fn assert_says(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in: {text}");
    }
}

/// The text as editors and shells save it.
fn saved_variants(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect();
    let utf8 =
        [windows.clone(), format!("\n{text}\n\n"), text.trim_end().into()].map(String::into_bytes);
    utf8.into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]).collect()
}
