//! Paths such as `/dev/fd/3` that name a descriptor which the caller never opened.
//!
//! The command's own files take the free numbers, so such a path would soon lead to one of them,
//! which may be a private key. Whether the caller opened it can be seen only at the start.

use std::{
    io,
    path::{Path, PathBuf},
    sync::OnceLock,
};

use clap::ArgMatches;
use fapkc_keygen::plumbing::names_descriptor;

static NOT_OPEN: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// Looks at every path that the command was given. It must come before any file is opened.
pub fn note_those_not_open(matches: &ArgMatches) {
    if let Some((_, subcommand)) = matches.subcommand() {
        return note_those_not_open(subcommand);
    }
    let lists = matches.ids().filter_map(|id| matches.try_get_many::<PathBuf>(id.as_str()).ok()?);
    // No other path is probed, since on Windows that would use up a named pipe.
    let not_open = lists.flatten().filter(|path| names_descriptor(path) && !path.exists());
    NOT_OPEN.get_or_init(|| not_open.cloned().collect());
}

/// Refuses one of those paths.
pub fn check(path: &Path) -> io::Result<()> {
    if NOT_OPEN.get().is_some_and(|paths| paths.iter().any(|it| it == path)) {
        return Err(io::Error::other(
            "that descriptor is not open; open it, and have any wrapper pass it on, as Python's pass_fds does",
        ));
    }
    Ok(())
}
