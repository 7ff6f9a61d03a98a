//! Nothing is lost, and nothing leaks, on the way out.

use std::{io::Write, os::unix::process::ExitStatusExt, process::Stdio};

use crate::{Shell, assert_says};

pub fn listing(shell: &Shell) -> String {
    shell.ok("ls -A | xargs").stdout.trim().into()
}

#[test]
fn every_output_that_reveals_the_key_is_private() {
    let shell = Shell::with_key();
    let commands = [
        "$KEYGEN",
        "fapkc-keygen import key.json",
        "fapkc-keygen export key.json --to inverse",
        "fapkc-keygen run key.json",
    ];
    for command in commands {
        for prepare in ["rm -f out", "chmod 666 out"] {
            shell.ok(&format!("umask 0; {prepare}; {command} -o out --force"));
            assert_eq!(shell.mode("out"), 0o600);
        }
    }
    assert_eq!(listing(&shell), "key.json out");
}

#[test]
pub fn an_existing_file_survives_a_refused_or_failed_write() {
    let shell = Shell::with_key();
    shell.write("old", "precious");
    shell.fails("$KEYGEN -o old", 1, &["already exists", "--force"]);
    // A limit on file size stands in for a full disk.
    shell.fails(
        "trap '' XFSZ; ulimit -f 1; $KEYGEN --count 100 -o old --force",
        1,
        &["cannot write to old", "make room"],
    );
    shell.fails(
        "echo junk | fapkc-keygen invert key.json -o old --force",
        1,
        &["not a whole output"],
    );
    shell.fails("$KEYGEN -o nowhere/key", 1, &["check the path"]);
    shell.fails("$KEYGEN -o . --force", 1, &["directory"]);
    assert_eq!(
        (shell.read("old").as_str(), listing(&shell).as_str()),
        ("precious", "key.json old")
    );
}

/// Starts `run -o out` after `prefix`, and returns once it has written part of its output.
pub fn start_writing(shell: &Shell, prefix: &str, flags: &str) -> std::process::Child {
    let mut command = shell.command(&format!("{prefix} fapkc-keygen run key.json -o out {flags}"));
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // This is more than a pipe holds, so it returns only after the command has read some.
    child.stdin.as_mut().unwrap().write_all(&vec![7; 1 << 21]).unwrap();
    child
}

fn a_signal_leaves_the_old_file_and_nothing_else(prefix: &str, number: i32) {
    let shell = Shell::with_key();
    shell.write("out", "precious");
    let mut child = start_writing(&shell, prefix, "--force");
    shell.ok(&format!("kill -{number} {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(number));
    assert_eq!((shell.read("out"), listing(&shell)), ("precious".into(), "key.json out".into()));
}

#[test]
fn a_killed_write_leaves_the_old_file_and_nothing_else() {
    for number in [libc::SIGTERM, libc::SIGKILL] {
        a_signal_leaves_the_old_file_and_nothing_else("exec", number);
    }
}

/// A test run in the background would pass on that it ignores Ctrl-C, which no shell can undo.
#[test]
#[ignore = "needs env --default-signal"]
fn an_interrupted_write_leaves_the_old_file_and_nothing_else() {
    a_signal_leaves_the_old_file_and_nothing_else("exec env --default-signal=INT", libc::SIGINT);
}

#[test]
fn the_loser_of_a_race_for_a_name_fails() {
    let shell = Shell::with_key();
    let slow = start_writing(&shell, "exec", "");
    shell.ok("$KEYGEN -o out");
    let winner = shell.read("out");
    let loser = slow.wait_with_output().unwrap();
    assert_eq!(loser.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&loser.stderr), &["already exists"]);
    assert_eq!((shell.read("out"), listing(&shell).as_str()), (winner, "key.json out"));
}

#[test]
fn a_command_never_writes_over_what_it_reads() {
    let shell = Shell::with_key();
    shell.ok("echo data > data; ln key.json hard; ln -s key.json soft");
    let key = shell.read("key.json");
    for script in [
        "fapkc-keygen export key.json --to memory --force -o key.json",
        "fapkc-keygen import key.json --force -o hard",
        "fapkc-keygen import - --force -o key.json < key.json",
        "fapkc-keygen run key.json data --force -o soft",
        "fapkc-keygen run key.json data --force -o ./data",
        "fapkc-keygen run key.json data >> data",
        "$KEYGEN --seed-file data --force -o data",
    ] {
        shell.fails(script, 2, &["same file"]);
    }
    assert_eq!((shell.read("key.json"), shell.read("data").as_str()), (key, "data\n"));
}

#[test]
fn a_dangling_link_is_refused_and_a_live_one_is_kept() {
    let shell = Shell::new();
    shell.ok("ln -s target link");
    for flag in ["", "--force"] {
        shell.fails(&format!("$KEYGEN -o link {flag}"), 1, &["symbolic link"]);
    }
    assert_eq!(listing(&shell), "link");
    shell
        .ok("touch target; $KEYGEN -o link --force && test -L link && fapkc-keygen inspect target");
}

#[test]
fn devices_and_pipes_just_work() {
    let shell = Shell::new();
    shell.ok("$KEYGEN -o /dev/null && test -c /dev/null");
    shell.ok("$KEYGEN -o /dev/stdout | fapkc-keygen inspect -");
    shell.ok("$KEYGEN -o /dev/stdout > one && $KEYGEN -o /dev/fd/3 3>> one && fapkc-keygen inspect one | grep '2 transducers'");
    shell.ok("mkfifo pipe; $KEYGEN -o pipe & fapkc-keygen inspect pipe && wait $! && test -p pipe");
}

#[test]
fn a_closed_pipe_is_quiet_and_any_other_failed_write_is_not() {
    let shell = Shell::with_key();
    for command in [
        "$KEYGEN --count 100000",
        "fapkc-keygen run key.json /dev/zero",
        "fapkc-keygen audit --l 8 --m 8 --n 1..150 --tau 1 --samples 0 --format csv",
        "fapkc-keygen audit --l 8 --m 8 --n 1..300 --tau 0..20 --samples 0",
        "fapkc-keygen inspect <($KEYGEN --count 2000)",
        "fapkc-keygen export key.json --to memory",
        "fapkc-keygen completions bash",
        "fapkc-keygen man",
        "fapkc-keygen --help",
    ] {
        assert_eq!(shell.ok(&format!("{command} | head -c 1")).stderr, "", "{command}");
        shell.fails(&format!("{command} > /dev/full"), 1, &["cannot write to standard output"]);
    }
    shell.ok("fapkc-keygen --l 1 --m 1 --n 1 --tau 1 2> /dev/full");
}

#[test]
fn a_descriptor_is_written_as_it_was_opened() {
    let shell = Shell::with_key();
    let key = shell.read("key.json");
    for output in [
        "/dev/fd/3 3< key.json",
        "/proc/self/fd/3 --force 3< key.json",
        "/dev/stdin --force < key.json",
    ] {
        shell.fails(&format!("$KEYGEN -o {output}"), 1, &["reading only"]);
    }
    assert_eq!(shell.read("key.json"), key);
    shell.fails("$KEYGEN -o /dev/fd/9", 1, &["not open"]);
    shell.ok("{ echo before >&3; $KEYGEN -o /dev/fd/3; echo after >&3; } 3> shared");
    assert!(
        shell.read("shared").starts_with("before\n{")
            && shell.read("shared").ends_with("}\nafter\n")
    );

    let (ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let status = shell
        .command("$KEYGEN -o /dev/fd/3 3>&1 > /dev/null")
        .stdout(std::os::fd::OwnedFd::from(theirs))
        .status();
    assert!(status.unwrap().success());
    assert_eq!(fapkc_keygen::format::read_key(ours).unwrap().tau(), 10);
}

/// The command's own files get the numbers that the caller left free.
#[test]
fn a_descriptor_that_the_caller_never_opened_is_refused_under_every_name() {
    let shell = Shell::with_key();
    shell.ok("fapkc-keygen pair new key.json -o pair.json; ln -s /dev/fd/3 link; echo text > seed");
    for name in
        ["/dev/fd/3", "/proc/self/fd/3", "/proc/thread-self/fd/3", "/dev/fd/../fd/3", "link"]
    {
        for command in [
            "pair encrypt pair.json NAME",
            "pair decrypt pair.json NAME",
            "pair attack pair.json NAME",
            "pair encrypt NAME pair.json --seed-file seed",
            "pair new NAME --seed-file key.json",
            "pair public key.json --half NAME",
            "run key.json NAME",
            "invert key.json NAME",
            "inspect NAME",
            "run - key.json -o NAME 0<> key.json",
        ] {
            let script = format!("fapkc-keygen {} 3>&-", command.replace("NAME", name));
            assert_eq!(shell.fails(&script, 1, &[name, "not open"]).stdout, "", "{script}");
        }
        let own = format!("fapkc-keygen pair encrypt pair.json {name} 3< seed");
        assert_eq!(
            shell.ok(&format!("{own} | fapkc-keygen pair decrypt pair.json")).stdout,
            "text\n"
        );
    }
    let ran = shell.fails("fapkc-keygen inspect /dev/fd/3 key.json 3>&-", 1, &["not open"]);
    assert_says(&ran.stdout, &["a verified key"]);
}
