//! Saving and stopping in unusual surroundings: as process 1, without `/proc`, below a closed folder,
//! and on real FUSE mounts. Each test has namespaces of its own, so it changes nothing outside them.

use std::{fs, io::Write, process::Stdio};

use nix::{sys::signal::kill, unistd::Pid};

use crate::{Shell, signals::FATAL, writing::listing};

const UNSHARE: &str = "unshare --map-root-user --mount";
const HIDE_PROC: &str = "mount -t tmpfs none /proc";

#[test]
#[ignore = "needs user namespaces and env --default-signal"]
fn as_process_1_a_signal_ends_the_command_at_once_and_nothing_is_written() {
    let shell = Shell::with_key();
    shell.write("old", "precious");
    // Blank lines may stand before a key, and these are more than a pipe holds.
    let input = "\n".repeat(1 << 18) + &shell.read("key.json");
    for (prepare, command) in [
        ("true", "import - -o old --force"),
        ("true", "pair new - -o old --force"),
        ("true", "import -"),
        (HIDE_PROC, "import - -o old --force"),
    ] {
        for signal in FATAL {
            let script = format!(
                "exec env --default-signal {UNSHARE} --pid --fork --mount-proc sh -c '{prepare} && exec fapkc-keygen {command}'"
            );
            let mut child = shell
                .command(&script)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            // The input stays open, so only the signal can end the command.
            let mut open = child.stdin.take().unwrap();
            open.write_all(input.as_bytes()).unwrap();
            let first = fs::read_to_string(format!("/proc/{0}/task/{0}/children", child.id()));
            kill(Pid::from_raw(first.unwrap().trim().parse().unwrap()), signal).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!((output.status.code(), output.stdout), (Some(128 + signal as i32), vec![]));
            assert_eq!(
                (shell.read("old"), listing(&shell)),
                ("precious".into(), "key.json old".into())
            );
        }
    }
}

#[test]
#[ignore = "needs user namespaces"]
fn without_proc_a_key_is_saved_with_no_false_warning() {
    let shell = Shell::new();
    let ran = shell.ok(&format!(
        "{UNSHARE} sh -c '{HIDE_PROC} && $KEYGEN -o key.json && $KEYGEN -o key.json --force'"
    ));
    assert_eq!((ran.stderr.as_str(), shell.mode("key.json")), ("", 0o600));
    assert_eq!(listing(&shell), "key.json");
}

#[test]
#[ignore = "needs user namespaces and setpriv"]
fn a_file_is_replaced_below_a_folder_that_cannot_be_searched() {
    let shell = Shell::new();
    shell.ok("mkdir -p closed/open; cd closed/open; echo old > key.json; echo old > target; ln -s target link");
    // Without its capabilities even root cannot search the folder.
    let ran = shell.run(&format!(
        "cd closed/open; chmod 0 ..; {UNSHARE} setpriv --bounding-set -all sh -c '
            ! ls $PWD 2> /dev/null && $KEYGEN -o new && $KEYGEN -o key.json --force && $KEYGEN -o link --force'"
    ));
    shell.ok("chmod 700 closed");
    assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""));
    let after = shell.ok("cd closed/open; fapkc-keygen inspect new key.json target >&2; test -L link && ls -A | xargs");
    assert_eq!(after.stdout, "key.json link new target\n");
}

/// What is checked is the folder behind the mount, once the mount is gone. rclone finishes some calls in
/// the background, so each case is tried many times.
#[test]
#[ignore = "needs user namespaces, FUSE, bindfs and rclone"]
fn on_real_mounts_a_key_is_saved_and_a_failure_or_a_signal_leaves_nothing() {
    if Shell::new().run("command -v bindfs && command -v rclone && test -w /dev/fuse").status
        != Some(0)
    {
        let _ =
            writeln!(std::io::stderr(), "NOT RUN: real mounts, which need FUSE, bindfs and rclone");
        return;
    }
    for mount in
        ["rclone mount --config /dev/null disk mount", "bindfs -f -o hard_remove disk mount"]
    {
        let shell = Shell::with_key();
        shell.write("work", format!(r#"set -e; mkdir disk mount; mkfifo pipe
            {mount} & server=$!
            until mountpoint -q mount; do kill -0 $server; sleep .02; done
            for try in $(seq 20); do
                $KEYGEN -o mount/$try
                $KEYGEN -o mount/1 --force
                if echo junk | fapkc-keygen invert key.json -o mount/1 --force; then exit 1; fi
                fapkc-keygen run key.json pipe -o mount/1 --force & job=$!
                {{ head -c $((try % 2 * 300000)) /dev/zero; sleep .02; kill $job; wait $job || test $? = 143; }} > pipe
            done
            umount mount; wait $server"#));
        shell.ok(&format!("{UNSHARE} --pid --fork --mount-proc bash work"));
        assert_eq!(shell.ok("ls -A disk | sort -n").stdout, shell.ok("seq 20").stdout, "{mount}");
        shell.ok("fapkc-keygen inspect disk/*");
    }
}
