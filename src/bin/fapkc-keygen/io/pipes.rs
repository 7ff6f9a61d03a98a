//! Standard streams and pipes, under whatever names they are given.

use std::{collections::HashMap, io, path::Path};

use fapkc_keygen::plumbing::names_descriptor;

#[cfg(unix)]
use crate::process::standard::{Standard, unbuffered};
use crate::ui::failure::{Failure, Outcome};

/// Whether another program is at the far end of `path`, where `-` stands for `standard`.
#[cfg(unix)]
pub fn is_pipe(path: &Path, standard: impl Standard) -> bool {
    use std::os::unix::fs::FileTypeExt;
    let metadata = if is_dash(path) {
        unbuffered(standard).and_then(|file| file.metadata())
    } else {
        path.metadata()
    };
    metadata.is_ok_and(|it| it.file_type().is_fifo() || it.file_type().is_socket())
}

/// Here a pipe cannot be told from a file, so any redirection counts as one.
#[cfg(not(unix))]
pub fn is_pipe(path: &Path, standard: impl io::IsTerminal) -> bool {
    is_dash(path) && !standard.is_terminal()
}

/// Refuses two inputs that are one stream, under whatever names: the first would take it all.
/// Each comes with what it is for. Nothing is opened, since that could wait on a pipe.
pub fn refuse_shared_stream<'a>(inputs: impl IntoIterator<Item = (&'a str, &'a Path)>) -> Outcome {
    let mut streams = HashMap::new();
    for (role, path) in inputs {
        if let Some(first) = stream_of(path).and_then(|stream| streams.insert(stream, role)) {
            let source = if stream_of(path) == stream_of(Path::new("-")) {
                "standard input"
            } else {
                "one stream"
            };
            return Err(Failure::usage(format!(
                "{first} and {role} cannot both come from {source}; name a file for one"
            )));
        }
    }
    Ok(())
}

/// What tells a stream from others. A regular file is none, unless it was opened for us.
#[cfg(unix)]
fn stream_of(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let metadata = if is_dash(path) {
        unbuffered(io::stdin()).ok()?.metadata().ok()?
    } else {
        path.metadata()
            .ok()
            .filter(|it| !(it.is_file() || it.is_dir()) || names_descriptor(path))?
    };
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn stream_of(path: &Path) -> Option<bool> {
    (is_dash(path) || names_descriptor(path)).then_some(true)
}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
