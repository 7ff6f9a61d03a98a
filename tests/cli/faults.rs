//! File systems that lack an operation or fail, and a system that starts no thread. The kernel is
//! told to refuse those calls, for one thread of this test and the commands that it starts.

use std::os::unix::process::ExitStatusExt;

use fapkc_keygen::{KeySpace, Seed};
use libc::{EAGAIN, EBUSY, EINVAL, EIO, ENOENT, ENOSYS, EOPNOTSUPP, EPERM, EXDEV};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule, TargetArch,
};

use crate::{
    Shell, assert_says,
    signals::{Halted, only_the_naming_call_can_follow_a_signal},
    writing::{listing, start_writing},
};

/// A system call, the bits that one of its arguments must have (if any), and the error that it gives.
type Refusal = (i64, Option<(u8, i32)>, i32);

const NO_UNNAMED_FILES: [Refusal; 2] = [
    (libc::SYS_open, Some((1, libc::O_TMPFILE)), EOPNOTSUPP),
    (libc::SYS_openat, Some((2, libc::O_TMPFILE)), EOPNOTSUPP),
];

/// Neither hard links nor a rename that spares a file. File systems differ in the `error` for a link.
fn no_links(error: i32) -> [Refusal; 3] {
    [
        (libc::SYS_link, None, error),
        (libc::SYS_linkat, None, error),
        (libc::SYS_renameat2, Some((4, libc::RENAME_NOREPLACE as i32)), EINVAL),
    ]
}

fn refusing<R: Send>(refusals: &[Refusal], test: impl FnOnce() -> R + Send) -> R {
    let refused = || {
        for &(call, argument, error) in refusals {
            let rule = argument.map(|(index, bits)| {
                let has_bits = SeccompCondition::new(
                    index,
                    SeccompCmpArgLen::Dword,
                    SeccompCmpOp::MaskedEq(bits as u64),
                    bits as u64,
                );
                SeccompRule::new(vec![has_bits.unwrap()]).unwrap()
            });
            let filter = SeccompFilter::new(
                [(call, Vec::from_iter(rule))].into(),
                SeccompAction::Allow,
                SeccompAction::Errno(error as u32),
                TargetArch::x86_64,
            );
            seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
        }
        test()
    };
    std::thread::scope(|scope| scope.spawn(refused).join().unwrap())
}

#[test]
#[ignore = "needs seccomp"]
fn a_file_is_saved_without_links_and_still_never_replaces_one() {
    let without_links = [EPERM, EIO, ENOENT, EXDEV].map(|error| Vec::from(no_links(error)));
    let with_links_only = [&NO_UNNAMED_FILES[..], &no_links(EIO)[2..]].concat();
    let with_nothing = [&NO_UNNAMED_FILES[..], &no_links(EPERM)].concat();
    for refusals in without_links.into_iter().chain([with_links_only, with_nothing]) {
        refusing(&refusals, || {
            let shell = Shell::with_key();
            assert_eq!(shell.mode("key.json"), 0o600);
            shell.ok("$KEYGEN -o key.json --force");
            assert_eq!(shell.mode("key.json"), 0o600);
            let slow = start_writing(&shell, "exec", "");
            // The unfinished file has a name, and its final mode already.
            assert_eq!(shell.ok("stat -c %a .fapkc-keygen-*.tmp").stdout, "600\n");
            assert_eq!(shell.ok("$KEYGEN -o out").stderr, "");
            assert_says(
                &String::from_utf8_lossy(&slow.wait_with_output().unwrap().stderr),
                &["already exists"],
            );
            shell.ok("fapkc-keygen inspect key.json out");
            assert_eq!(listing(&shell), "key.json out");
        });
    }
}

#[test]
#[ignore = "needs seccomp"]
fn a_signal_leaves_no_unfinished_file_and_kills_unless_it_is_ignored() {
    refusing(&NO_UNNAMED_FILES, || {
        let shell = Shell::with_key();
        let mut child = start_writing(&shell, "trap '' HUP; exec", "");
        shell.ok("test -s .fapkc-keygen-*.tmp");
        shell.ok(&format!("kill -HUP {0}; kill -TERM {0}", child.id()));
        let _open = child.stdin.take();
        assert_eq!(
            (child.wait().unwrap().signal(), listing(&shell).as_str()),
            (Some(libc::SIGTERM), "key.json")
        );

        let mut child = start_writing(&shell, "trap '' HUP; exec", "");
        shell.ok(&format!("kill -HUP {}", child.id()));
        assert!(child.wait().unwrap().success());
        assert_eq!(shell.ok("fapkc-keygen invert key.json out | wc -c").stdout.trim(), "2097152");
    });
}

#[test]
#[ignore = "needs seccomp, ptrace and env --default-signal"]
fn a_signal_at_any_system_call_leaves_nothing_behind() {
    let at_each_call = || only_the_naming_call_can_follow_a_signal(&Shell::with_key(), None);
    at_each_call();
    refusing(&NO_UNNAMED_FILES, at_each_call);
}

#[test]
#[ignore = "needs seccomp, ptrace and env --default-signal"]
fn no_way_of_naming_a_file_goes_on_after_a_signal() {
    refusing(&NO_UNNAMED_FILES, || {
        only_the_naming_call_can_follow_a_signal(&Shell::with_key(), Some(libc::SYS_fsync))
    });
    // The signal comes while the better way is failing.
    refusing(&[&NO_UNNAMED_FILES[..], &no_links(EPERM)].concat(), || {
        let shell = Shell::with_key();
        let halted = Halted::start(&shell, "run key.json -o out");
        while halted.step() != libc::SYS_renameat2 {}
        halted.dies_by(nix::sys::signal::SIGTERM);
        assert_eq!(listing(&shell), "key.json");
    });
}

#[test]
#[ignore = "needs seccomp, setsid --ctty, env --default-signal and a sparse file of 1 TiB"]
fn a_stopped_job_dies_and_leaves_nothing_on_any_file_system() {
    refusing(&NO_UNNAMED_FILES, crate::progress::stopped_jobs_die_when_they_are_killed);
}

#[test]
#[ignore = "needs seccomp"]
fn a_failed_write_leaves_no_temporary_name() {
    refusing(
        &NO_UNNAMED_FILES,
        crate::writing::an_existing_file_survives_a_refused_or_failed_write,
    );
}

#[test]
#[ignore = "needs seccomp"]
fn a_failure_at_the_end_says_what_became_of_the_old_file() {
    let shell = Shell::with_key();
    let old = shell.read("key.json");
    refusing(
        &[libc::SYS_rename, libc::SYS_renameat, libc::SYS_renameat2]
            .map(|call| (call, None, EBUSY)),
        || {
            shell.fails(
                "$KEYGEN -o key.json --force",
                1,
                &["mount point", "unchanged", "mount its folder"],
            );
        },
    );
    assert_eq!((shell.read("key.json"), listing(&shell).as_str()), (old.clone(), "key.json"));

    // The new file is descriptor 3, and its folder 4.
    refusing(&[(libc::SYS_fsync, Some((0, 4)), EIO)], || {
        shell.fails(
            "$KEYGEN -o key.json --force 3>&- 4>&-",
            1,
            &["was written", "old one is gone", "synced"],
        );
    });
    assert_ne!(shell.read("key.json"), old);
    shell.ok("fapkc-keygen inspect key.json");
}

#[test]
#[ignore = "needs seccomp"]
fn work_finishes_where_no_thread_can_start() {
    let (shell, space) = (Shell::new(), KeySpace::of_size(8, 8, 16, 10).unwrap());
    let work = || {
        let commands = "$KEYGEN --seed x --count 999 --threads 4 -o keys --force; cat keys
            fapkc-keygen audit --l 3 --m 4 --n 1..9 --tau 2 --seed x; fapkc-keygen audit --l 3 --m 4 --k 1 --bits 99 --tau 2";
        (
            space.audit().unwrap(),
            space.estimate(99_999, &Seed::from_text("x")).unwrap(),
            shell.ok(commands).stdout,
        )
    };
    let alone = refusing(
        &[
            (libc::SYS_clone3, None, ENOSYS),
            (libc::SYS_clone, Some((0, libc::CLONE_THREAD)), EAGAIN),
        ],
        || {
            assert!(std::thread::Builder::new().spawn(|| ()).is_err());
            work()
        },
    );
    assert!(alone == work());
}
