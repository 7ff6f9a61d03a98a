//! Decides whether the command has a terminal to itself, and so may show a line of progress.
//! Where we cannot be sure that the line is harmless, there is no line.

use std::{
    env,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use clap::ArgMatches;

use super::pipes::is_pipe;
use crate::process::signals;

pub fn may_show_progress(matches: &ArgMatches) -> bool {
    match matches.subcommand() {
        Some((_, subcommand)) => may_show_progress(subcommand),
        None => {
            matches!(matches.try_get_one("quiet"), Ok(Some(false)))
                && can_erase_a_line()
                && !has_pipe(matches)
                && !is_one_of_several_jobs()
        }
    }
}

fn can_erase_a_line() -> bool {
    let is = |name, value| env::var_os(name).is_some_and(|it| it == value);
    // A notebook gives `!command` a terminal, but cannot save the cursor. Its kernel sets these
    // two values, also where it was started without a parent to name.
    let is_notebook = env::var_os("JPY_PARENT_PID").is_some()
        || (is("TERM", "xterm-color") && is("PAGER", "cat"));
    let is_known = env::var_os("TERM").map_or(cfg!(windows), |name| name != "dumb");
    io::stderr().is_terminal() && is_known && !is_notebook
}

/// It is decided for all commands here, from every path that they were given.
fn has_pipe(matches: &ArgMatches) -> bool {
    let paths_of =
        |name| matches.try_get_many::<PathBuf>(name).ok().flatten().into_iter().flatten();
    let output = paths_of("output").next().map_or(Path::new("-"), PathBuf::as_path);
    let others = matches.ids().filter(|name| *name != "output");
    is_pipe(output, io::stdout())
        || others.flat_map(|name| paths_of(name.as_str())).any(|path| is_pipe(path, io::stdin()))
}

/// A script's `&` job stays in the terminal's foreground, but starts with SIGINT ignored. Like a
/// job of `xargs` without `-a`, it is also given no input, in a group that another process leads.
fn is_one_of_several_jobs() -> bool {
    #[cfg(unix)]
    if nix::unistd::getpgrp() != nix::unistd::getpid()
        && same_file::Handle::stdin().ok() == same_file::Handle::from_path("/dev/null").ok()
    {
        return true;
    }
    let make = env::var("MAKEFLAGS").unwrap_or_default();
    signals::is_interrupt_ignored() || make.split(' ').any(|flag| flag.starts_with("-j"))
}
