//! The progress line and job control, judged by what a terminal's screen holds and by how the process ends.

use std::{
    fs::{self, File},
    io::{Read, Write},
    os::{fd::OwnedFd, unix::process::ExitStatusExt},
    process::Child,
    sync::mpsc::{Receiver, channel},
    thread,
    time::Duration,
};

use nix::{
    sys::{
        signal::{Signal, kill},
        termios::{FlowArg, tcflow},
    },
    unistd::Pid,
};

use crate::{Shell, signals::FATAL, terminal::open_terminal};

/// Work that cannot end before the test has seen its line.
const ENDLESS: &str = "fapkc-keygen run key.json sparse -o /dev/null";
/// The command has had several chances to draw after this long. It measures no speed: on a slow
/// machine a test that waits so long sees less, but does not fail.
const SEVERAL_TICKS: Duration = Duration::from_millis(600);

/// A script that has a terminal to itself, as it has when a user types it.
pub struct Terminal {
    child: Child,
    keyboard: File,
    /// The script's side. It is closed before the last screen is read, which ends the output.
    device: Option<OwnedFd>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// Whether the screen ever showed a line of progress.
    had_line: bool,
}

impl Terminal {
    pub fn start(shell: &Shell, script: &str) -> Self {
        File::options()
            .append(true)
            .create(true)
            .open(shell.path("sparse"))
            .and_then(|file| file.set_len(1 << 40))
            .unwrap();
        let pty = open_terminal();
        let side = || pty.slave.try_clone().unwrap();
        // A test run in the background would otherwise pass on that it ignores Ctrl-C.
        let mut command =
            shell.command(r#"exec env --default-signal setsid --wait --ctty bash -c "$SCRIPT""#);
        command.env("SCRIPT", format!("ulimit -c 0; {script}"));
        command.env_remove("JPY_PARENT_PID").env_remove("MAKEFLAGS");
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (keyboard, (sender, output)) = (File::from(pty.master), channel());
        let mut reader = keyboard.try_clone().unwrap();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..len].to_vec());
            }
        });
        let screen = vt100::Parser::new(24, 80, 0);
        Self { child, keyboard, device: Some(pty.slave), output, screen, had_line: false }
    }

    /// The screen, once it passes `is_ready` or else the script has ended.
    fn screen_when(&mut self, is_ready: impl Fn(&str) -> bool) -> String {
        while !is_ready(&self.screen.screen().contents()) {
            let Ok(bytes) = self.output.recv() else { break };
            self.had_line |= bytes.windows(2).any(|pair| pair == b"\x1b7");
            self.screen.process(&bytes);
        }
        self.screen.screen().contents()
    }

    /// The screen, once it shows a whole line with a bar.
    fn screen_with_bar(&mut self) -> String {
        self.screen_when(|screen| screen.contains("% ") && screen.ends_with('s'))
    }

    pub fn last_screen(&mut self) -> String {
        self.device = None;
        self.screen_when(|_| false)
    }

    /// Stops the output as Ctrl-S does, until the line's next drawing has met that.
    fn stall(&self) {
        tcflow(self.device.as_ref().unwrap(), FlowArg::TCOOFF).unwrap();
        thread::sleep(SEVERAL_TICKS);
    }

    /// Signals a command that the script has become by `exec`.
    fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.keyboard.write_all(b"\x03").and_then(|()| self.child.wait());
    }
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_spares_what_stands_before_it_and_leaves_nothing_at_a_signal() {
    let shell = Shell::with_key();
    let keys = [(b"\x03", "^C", Signal::SIGINT), (b"\x1c", "^\\", Signal::SIGQUIT)];
    let script = format!("printf 'working: '; exec {ENDLESS}");
    for (key, echo, signal) in keys {
        let mut terminal = Terminal::start(&shell, &script);
        let screen = terminal.screen_with_bar();
        assert!(screen.starts_with("working: streaming ") && screen.contains(" MiB ["), "{screen}");
        terminal.keyboard.write_all(key).unwrap();
        assert_eq!(terminal.last_screen(), format!("working: {echo}"));
        assert_eq!(terminal.child.wait().unwrap().signal(), Some(signal as i32));
    }
}

/// What a line such as `streaming 3.0 MiB [=====     ] 50% 1s` says.
#[derive(Debug)]
struct Figures {
    label: String,
    mebibytes: Option<f64>,
    percent: f64,
}

impl Figures {
    /// `None` for a line without a bar. The bar must have 30 places, and agree with the percentage.
    fn of(line: &str) -> Option<Self> {
        let (before, rest) = line.split_once(" [")?;
        let (bar, rest) = rest.split_once("] ")?;
        let (percent, seconds) = rest.strip_suffix('s')?.split_once("% ")?;
        let (percent, filled) = (percent.parse::<f64>().unwrap(), bar.trim_end().len());
        assert_eq!(bar, format!("{:30}", "=".repeat(filled)), "{line}");
        assert!((-0.2..1.2).contains(&(percent * 0.3 - filled as f64)), "{line}");
        assert!(percent <= 100.0 && seconds.parse::<u64>().is_ok(), "{line}");
        let (label, mebibytes) = match before.strip_suffix(" MiB") {
            Some(before) => before.rsplit_once(' ').map(|(label, it)| (label, it.parse().ok()))?,
            None => (before, None),
        };
        Some(Self { label: label.into(), mebibytes, percent })
    }

    /// The first line that is `wanted`, and the size of the work that showed it. The size is
    /// doubled until the work lasts that long, so the machine's speed does not matter.
    fn first(script: impl Fn(u64) -> String, wanted: impl Fn(&Self) -> bool) -> (Self, u64) {
        let shell = Shell::with_key();
        let read = |screen: &str| Self::of(screen).filter(&wanted);
        let shown = (0..7).map(|doublings| 1 << doublings).find_map(|size| {
            let mut terminal = Terminal::start(&shell, &format!("{} > /dev/null", script(size)));
            terminal.device = None;
            Some((read(&terminal.screen_when(|screen| read(screen).is_some()))?, size))
        });
        shown.expect("no such line was drawn")
    }
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_gives_the_bytes_and_the_share_of_a_file_that_are_done() {
    let script = |size| format!("truncate -s {}M data; fapkc-keygen run key.json data", 64 * size);
    let (line, size) = Figures::first(script, |line| line.percent >= 20.0);
    let share = 100.0 * line.mebibytes.unwrap() / (64 * size) as f64;
    assert!(line.label == "streaming" && (share - line.percent).abs() < 0.6, "{line:?}");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_gives_the_share_of_a_sample_that_is_done() {
    let audit = "fapkc-keygen audit --l 8 --m 8 --n 16 --tau 10 --q 3 --threads 1";
    let script = |size| format!("{audit} --samples {}", 30_000 * size);
    let (line, _) = Figures::first(script, |line| (20.0..90.0).contains(&line.percent));
    assert_eq!((line.label.as_str(), line.mebibytes), ("sampling", None));
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_gives_the_share_of_a_sweep_that_is_written() {
    let audit = "fapkc-keygen audit --l 1 --m 1 --n 101..200 --samples 0 --format csv";
    let script = |size| format!("{audit} --tau 1..{}", 15 * size);
    Figures::first(script, |line| line.label == "writing" && (20.0..90.0).contains(&line.percent));
}

/// The file is read at once, and then the algebra's own loops report.
#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_gives_the_share_of_a_long_loop_that_is_done() {
    let script = |size| {
        let key = format!("--l {size} --m {size} --n 1024 --tau 100 --min-delay 100 --q 243");
        format!("fapkc-keygen {key} --quiet -o {size}; fapkc-keygen export {size} --to inverse")
    };
    let (line, _) = Figures::first(script, |line| line.mebibytes.is_none() && line.percent > 1.0);
    assert_eq!(line.label, "converting");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_gives_the_bytes_of_a_batch() {
    let shell = Shell::new();
    let script = "fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --count 1000000000000 -o /dev/null";
    let mebibytes = |screen: &str| {
        screen.strip_prefix("generating ")?.split_once(" MiB ")?.0.parse::<f64>().ok()
    };
    let is_past_one = |screen: &str| mebibytes(screen).is_some_and(|done| done > 1.0);
    assert!(is_past_one(&Terminal::start(&shell, script).screen_when(is_past_one)));
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn an_ordinary_terminal_has_a_line() {
    let shell = Shell::with_key();
    for script in [
        format!("{ENDLESS}; true"),
        format!("set -m; {ENDLESS} < /dev/null > /dev/null; true"),
        format!("MAKEFLAGS='k -- V=-j' TERM=xterm-color PAGER=less {ENDLESS}"),
        format!("PAGER=cat {ENDLESS}"),
    ] {
        Terminal::start(&shell, &script).screen_with_bar();
    }
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn there_is_no_line_while_the_user_types() {
    let shell = Shell::with_key();
    let mut terminal = Terminal::start(&shell, "exec fapkc-keygen run key.json --symbols");
    terminal.keyboard.write_all(b"0 0 0 0 0 0 0 0\n").unwrap();
    terminal.screen_when(|screen| screen.matches('0').count() == 16);
    thread::sleep(SEVERAL_TICKS);
    terminal.keyboard.write_all(b"x").unwrap();
    let screen = terminal.screen_when(|screen| screen.contains('x'));
    assert_eq!(screen, "0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 0\nx");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_suspended_job_leaves_no_line_and_draws_none_in_the_background() {
    let shell = Shell::with_key();
    let script = format!("set -m; {ENDLESS}; echo $? > status; bg; sleep .5; kill %1; wait");
    let mut terminal = Terminal::start(&shell, &script);
    terminal.screen_with_bar();
    terminal.keyboard.write_all(b"\x1a").unwrap();
    let screen = terminal.last_screen();
    assert!(screen.starts_with("^Z") && !screen.contains(['%', '=']), "{screen}");
    assert_eq!(shell.read("status").trim(), (128 + libc::SIGTSTP).to_string());
}

/// SIGSTOP gives it no chance to erase, and by the end the cursor's line is someone else's.
#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_job_that_ends_in_the_background_erases_nothing() {
    let shell = Shell::with_key();
    // The shell's own notice of the job's end would overwrite the text too, so it is silenced first.
    let script = format!(
        r"set -m; sh -c 'echo $$ > pid; exec {ENDLESS}'; bg; exec 2> /dev/null
        printf '\nmy text\r'; kill %1; wait -f"
    );
    let mut terminal = Terminal::start(&shell, &script);
    terminal.screen_with_bar();
    shell.ok("kill -STOP $(cat pid)");
    let screen = terminal.last_screen();
    assert!(screen.contains("my text"), "{screen}");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_is_erased_for_an_error() {
    let shell = Shell::with_key();
    // The file is cut short under the command, once that has shown its line.
    let mut terminal = Terminal::start(&shell, &ENDLESS.replace("run", "invert"));
    terminal.screen_with_bar();
    File::create(shell.path("sparse")).unwrap();
    let screen = terminal.last_screen();
    assert!(screen.starts_with("error: sparse") && !screen.contains('%'), "{screen}");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn the_line_is_erased_at_the_end() {
    let shell = Shell::with_key();
    let mut terminal = Terminal::start(&shell, ENDLESS);
    terminal.screen_with_bar();
    File::create(shell.path("sparse")).unwrap();
    assert_eq!(terminal.last_screen(), "");
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn there_is_no_line_where_it_might_do_harm() {
    let shell = Shell::with_key();
    let (run, invert) = ("fapkc-keygen run key.json", "fapkc-keygen invert key.json");
    let words = r#"for w in one two three; do printf "$w "; sleep .3; done"#;
    // The work is for longer than the words take, and then the script ends it.
    let beside_words = |start: &str| {
        format!(
            "({words}; kill $(cat $$.pid)) & {start} sh -c \"echo \\$\\$ > $$.pid; exec {ENDLESS} $FLAGS\""
        )
    };
    let scripts = [
        format!("{words} | {run} | {invert}"),
        format!("{{ {words} >&2; }} | {run} -o /dev/null"),
        format!("{run} <({words} >&2; echo) -o /dev/null"),
        format!("{run} sparse | {{ {words}; }}"),
        format!("{run} sparse -o >({words}); wait $!"),
        format!("{ENDLESS} & {words}; kill $!"),
        format!("{ENDLESS} < /dev/tty & {words}; kill $!"),
        format!("env --default-signal setsid {ENDLESS} < /dev/tty & {words}; kill $!"),
        // xargs gives its jobs no input, and may run several at once.
        format!("env --default-signal {ENDLESS} < /dev/null & {words}; kill $!"),
        format!("FLAGS=--quiet; {}", beside_words("exec")),
        beside_words("exec env JPY_PARENT_PID=1"),
        beside_words("exec env TERM=xterm-color PAGER=cat"),
        beside_words("exec env MAKEFLAGS='k -j2 --jobserver-auth=3,4'"),
        beside_words("exec env TERM=dumb"),
        beside_words("exec env -u TERM"),
    ];
    for some in scripts.chunks(8) {
        let running = Vec::from_iter(some.iter().map(|script| Terminal::start(&shell, script)));
        for (mut terminal, script) in running.into_iter().zip(some) {
            let screen = terminal.last_screen();
            assert_eq!(
                (screen.trim_end(), terminal.had_line),
                ("one two three", false),
                "{script}"
            );
        }
    }
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_stalled_terminal_does_not_keep_a_signal_waiting() {
    let shell = Shell::with_key();
    let stalled = |signal| {
        let mut terminal = Terminal::start(&shell, &format!("exec {ENDLESS}"));
        terminal.screen_with_bar();
        terminal.stall();
        terminal.signal(signal);
        assert_eq!(terminal.child.wait().unwrap().signal(), Some(signal as i32));
    };
    thread::scope(|scope| FATAL.map(|signal| drop(scope.spawn(move || stalled(signal)))));
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_stalled_terminal_holds_up_neither_the_work_nor_its_end() {
    let shell = Shell::with_key();
    let mut terminal = Terminal::start(&shell, &format!("exec {ENDLESS}"));
    terminal.screen_with_bar();
    terminal.stall();
    fs::write(shell.path("sparse"), "").unwrap();
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_message_waits_for_a_stalled_terminal_and_then_replaces_the_line() {
    let shell = Shell::with_key();
    let script = format!("printf '%70s\\r'; exec {}", ENDLESS.replace("run", "invert"));
    let mut terminal = Terminal::start(&shell, &script);
    terminal.screen_with_bar();
    terminal.stall();
    File::create(shell.path("sparse")).unwrap();
    thread::sleep(SEVERAL_TICKS);
    tcflow(terminal.device.as_ref().unwrap(), FlowArg::TCOON).unwrap();
    let screen = terminal.last_screen();
    assert!(screen.starts_with("error: sparse") && !screen.contains('%'), "{screen}");
}

/// The shell sends SIGTERM and then SIGCONT, and the job goes back to the terminal at once. A job
/// that holds SIGTERM back is usually stopped again before it can act, so each is tried many times.
pub fn stopped_jobs_die_when_they_are_killed() {
    let shell = Shell::with_key();
    shell.write("out", "precious");
    for job in [
        "fapkc-keygen run key.json --symbols",
        "fapkc-keygen run key.json --symbols --quiet -o out --force",
        "fapkc-keygen inspect key.json",
        "fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --count 999 --threads 3",
        "fapkc-keygen --l 8 --m 8 --n 16 --tau 10 --seed short -o out --force",
    ] {
        // The first `wait` returns when the job stops. Until the job is gone, a second one could
        // report that stop again.
        let script = format!(
            r"set -m; stty tostop; exec 3> statuses
            for try in 1 2 3 4 5 6 7 8; do
                {job} & job=$!; wait $job; kill %%
                while kill -0 $job; do sleep .01; done; wait $job; echo $? >&3
            done"
        );
        Terminal::start(&shell, &format!("timeout -s KILL --foreground 60 bash -c '{script}'"))
            .last_screen();
        assert_eq!(shell.read("statuses"), "143\n".repeat(8), "{job}");
        assert_eq!(shell.read("out"), "precious");
        assert_eq!(crate::writing::listing(&shell), "key.json out sparse statuses");
    }
}

#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_job_that_is_stopped_at_the_terminal_dies_when_it_is_killed() {
    stopped_jobs_die_when_they_are_killed();
}

/// The command stops itself while it holds signals, so this checks that `bg` and `fg` still work.
#[test]
#[ignore = "needs setsid --ctty, env --default-signal, truncate and a sparse file of 1 TiB"]
fn a_job_that_reads_the_terminal_stops_in_the_background_and_goes_on_in_the_foreground() {
    let shell = Shell::with_key();
    let script = "set -m; fapkc-keygen run key.json -o out 2>&1 | cat & wait %%; echo $? >statuses
        bg; wait %%; echo $? >>statuses; echo ready; fg";
    let mut terminal = Terminal::start(&shell, script);
    terminal.screen_when(|screen| screen.contains("ready"));
    terminal.keyboard.write_all(b"typed\n\x04").unwrap();
    terminal.last_screen();
    let stopped = format!("{}\n", 128 + Signal::SIGTTIN as i32);
    assert_eq!(shell.read("statuses"), stopped.repeat(2));
    assert_eq!(shell.ok("fapkc-keygen invert key.json out").stdout, "typed\n");
}
