//! A signal that has been sent decides the outcome, however late any thread hears of it.
//!
//! The tests force the worst order of events with a debugger's means. They halt the command at a
//! chosen system call, freeze all its other threads for good, send the signal, and let it go on.

use std::{
    fs,
    io::Read,
    os::unix::process::ExitStatusExt,
    process::{Child, Output, Stdio},
    thread,
};

use nix::{
    sys::{
        ptrace,
        signal::{Signal, kill},
        wait::{WaitPidFlag, WaitStatus, waitpid},
    },
    unistd::Pid,
};

use crate::{Shell, writing::listing};

pub const FATAL: [Signal; 4] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT];

/// A command whose main thread is halted at the start or the end of a system call.
pub struct Halted {
    child: Child,
    pid: Pid,
}

impl Halted {
    /// Halts the command as soon as it has a second thread, which is the one that waits for signals.
    pub fn start(shell: &Shell, arguments: &str) -> Self {
        let script = format!("ulimit -c 0; echo >&2; read; exec fapkc-keygen {arguments}");
        // A test run in the background would otherwise pass on that it ignores Ctrl-C.
        let mut command = shell.command(r#"exec env --default-signal bash -c "$SCRIPT""#);
        command.env("SCRIPT", script).stdin(Stdio::piped()).stdout(Stdio::null());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let pid = Pid::from_raw(child.id() as i32);
        // Steps are slow, so the shell starts up by itself, and says when it has.
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        halt(pid);
        drop(child.stdin.take());
        let halted = Self { child, pid };
        while halted.other_threads().is_empty() {
            halted.step();
        }
        halted
    }

    /// Goes on to the next start or end of a system call, and returns that call's number.
    pub fn step(&self) -> i64 {
        loop {
            ptrace::syscall(self.pid, None).unwrap();
            match waitpid(self.pid, Some(WaitPidFlag::__WALL)).unwrap() {
                WaitStatus::PtraceSyscall(_) => break,
                WaitStatus::PtraceEvent(..) | WaitStatus::Stopped(..) => {}
                end => panic!("the command has ended: {end:?}"),
            }
        }
        let call = fs::read_to_string(format!("/proc/{}/syscall", self.pid)).unwrap();
        call.split(' ').next().unwrap().parse().unwrap()
    }

    /// Requires the command to die by `signal`, and without a word of its own about the cause.
    #[track_caller]
    pub fn dies_by(self, signal: Signal) {
        let output = self.go_on_after(signal);
        assert_eq!(output.status.signal(), Some(signal as i32), "{output:?}");
        assert!(!String::from_utf8_lossy(&output.stderr).contains("error"), "{output:?}");
    }

    fn go_on_after(self, signal: Signal) -> Output {
        let mut frozen = self.other_threads();
        // A thread that is still starting may hold a lock of the standard library.
        frozen.retain(|&thread| falls_asleep(thread));
        assert!(!frozen.is_empty(), "the thread that waits for signals has ended");
        for &thread in &frozen {
            halt(thread);
        }
        kill(self.pid, signal).unwrap();
        ptrace::detach(self.pid, None).unwrap();
        for thread in frozen.into_iter() {
            _ = waitpid(thread, Some(WaitPidFlag::__WALL))
        }
        self.child.wait_with_output().unwrap()
    }

    fn other_threads(&self) -> Vec<Pid> {
        let names = fs::read_dir(format!("/proc/{}/task", self.pid)).unwrap();
        let ids = names.map(|name| name.unwrap().file_name().to_str().unwrap().parse().unwrap());
        ids.map(Pid::from_raw).filter(|&id| id != self.pid).collect()
    }
}

fn halt(thread: Pid) {
    ptrace::seize(thread, ptrace::Options::PTRACE_O_TRACESYSGOOD).unwrap();
    ptrace::interrupt(thread).unwrap();
    waitpid(thread, Some(WaitPidFlag::__WALL)).unwrap();
}

/// Waits until `thread` sleeps, or returns false if it ends instead. The kernel still lists a worker
/// for a moment after the command has joined it.
fn falls_asleep(thread: Pid) -> bool {
    while let Ok(status) = fs::read_to_string(format!("/proc/{thread}/stat")) {
        if status.contains(") S ") {
            return true;
        }
        thread::yield_now();
    }
    false
}

#[test]
#[ignore = "needs ptrace and env --default-signal"]
fn no_command_creates_or_replaces_a_file_after_a_signal() {
    let shell = Shell::with_key();
    shell.ok("fapkc-keygen pair new key.json -o pair.json; fapkc-keygen run key.json -o lft
        fapkc-keygen pair encrypt pair.json -o sent");
    let commands = [
        "--l 2 --m 2 --n 2 --tau 2 -o",
        "import key.json -o",
        "export key.json --to memory -o",
        "run key.json -o",
        "invert key.json lft -o",
        "pair new key.json -o",
        "pair public pair.json -o",
        "pair encrypt pair.json -o",
        "pair decrypt pair.json sent -o",
        "pair attack pair.json sent -o",
        "audit --l 2 --m 2 --n 2 --tau 2 --samples 0 --plot",
    ];
    shell.write("old", "precious");
    let before = listing(&shell);
    for (command, signal) in commands.into_iter().zip(FATAL.into_iter().cycle()) {
        for destination in ["new", "old --force"] {
            let halted = Halted::start(&shell, &format!("{command} {destination}"));
            while halted.step() != libc::SYS_fsync {}
            halted.dies_by(signal);
            assert_eq!((shell.read("old"), listing(&shell)), ("precious".into(), before.clone()));
        }
    }
}

/// Sends a signal at each start and end of a system call in turn, from the call `first` or else the
/// very first, up to the command's exit.
pub fn only_the_naming_call_can_follow_a_signal(shell: &Shell, first: Option<i64>) {
    let mut outcomes = String::new();
    'points: for steps in 1.. {
        shell.write("out", "precious");
        let halted = Halted::start(shell, "run key.json -o out --force");
        let is_old = || fs::read(shell.path("out")).unwrap() == b"precious";
        while first.is_some_and(|first| halted.step() != first) {}
        for _ in 0..steps {
            if halted.step() == libc::SYS_exit_group {
                ptrace::detach(halted.pid, None).unwrap();
                assert!(halted.child.wait_with_output().unwrap().status.success());
                break 'points;
            }
        }
        let was_old = is_old();
        let has_died = halted.go_on_after(Signal::SIGINT).status.signal() == Some(libc::SIGINT);
        assert_eq!(listing(shell), "key.json out");
        outcomes.push(match (was_old, is_old(), has_died) {
            (true, true, true) => 'k',
            (true, false, true) => 'W',
            (false, _, true) => 'r',
            (.., false) => 'e',
        });
    }
    // The file is kept, then comes the window, and then it is replaced already. The window is the
    // end of the call that looks for a signal, and the start of the call that names the file. At no
    // point does the command outlive the signal.
    assert!(outcomes.starts_with('k') && outcomes.ends_with('r'), "{outcomes}");
    assert_eq!(outcomes.trim_start_matches('k').trim_end_matches('r'), "WW");
}

#[test]
#[ignore = "needs ptrace and env --default-signal"]
fn no_system_call_comes_between_the_look_for_a_signal_and_the_naming() {
    only_the_naming_call_can_follow_a_signal(&Shell::with_key(), Some(libc::SYS_fsync));
}

#[test]
#[ignore = "needs ptrace and env --default-signal"]
fn a_signal_that_cuts_the_input_short_is_not_reported_as_damage() {
    let shell = Shell::with_key();
    for signal in FATAL {
        Halted::start(&shell, "invert key.json -o out").dies_by(signal);
    }
    assert_eq!(listing(&shell), "key.json");
}

/// The shell hears of a hang-up first, and passes SIGHUP on only later.
#[test]
#[ignore = "needs ptrace and env --default-signal"]
fn a_terminal_that_hangs_up_is_not_the_end_of_the_input() {
    let shell = Shell::with_key();
    shell.write("out", "precious");
    let pty = crate::terminal::open_terminal();
    let mut command = shell.command("exec fapkc-keygen run key.json -o out --force");
    let child = command.stdin(pty.slave).stderr(Stdio::piped()).spawn().unwrap();
    let pid = Pid::from_raw(child.id() as i32);
    let halted = Halted { child, pid };
    while halted.other_threads().is_empty() {
        thread::yield_now();
    }
    // A read that is under way fails, but one that starts after the hang-up finds an end.
    halt(pid);
    drop(pty.master);
    ptrace::detach(pid, None).unwrap();
    let output = halted.child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), shell.read("out").as_str()), (Some(1), "precious"));
}
