//! Paths such as `/dev/fd/3`, which name a descriptor that is open already.
//!
//! Opening such a path again would give a new mode and position, and fails for a socket.

use std::{fs::File, io, path::Path};

/// Whether `path` is one of these, as `/dev/stdin` is.
pub fn names_descriptor(path: &Path) -> bool {
    number_of(path).is_some()
}

/// A duplicate of the descriptor that `path` names, if it names one.
#[cfg(unix)]
pub(super) fn for_writing(path: &Path) -> Option<io::Result<File>> {
    use rustix::fs::OFlags;

    let refusal = |fault| io::Error::other(format!("{fault}; open it for writing"));
    let number = number_of(path)?;
    let duplicate =
        filedescriptor::FileDescriptor::dup(&number).and_then(|duplicate| duplicate.as_file());
    Some(duplicate.map_err(|_| refusal("that descriptor is not open")).and_then(|file| {
        match rustix::fs::fcntl_getfl(&file)? & OFlags::RWMODE {
            OFlags::RDONLY => Err(refusal("that descriptor is open for reading only")),
            _ => Ok(file),
        }
    }))
}

#[cfg(not(unix))]
pub(super) fn for_writing(_: &Path) -> Option<io::Result<File>> {
    None
}

#[cfg(not(unix))]
fn number_of(_: &Path) -> Option<i32> {
    None
}

/// Follows links one at a time, since `/dev/stdout` is one and the last leads to the file itself.
#[cfg(unix)]
fn number_of(path: &Path) -> Option<std::os::fd::RawFd> {
    use super::paths::{folder_of, through_links};

    let is_own_folder = |folder: &Path| {
        let real = folder.canonicalize().ok();
        let is_it = |own: &str| {
            folder == Path::new(own)
                || (real.is_some() && Path::new(own).canonicalize().ok() == real)
        };
        ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_it)
    };
    through_links(path).find_map(|path| {
        let number = path.file_name()?.to_str()?.parse().ok().filter(|&number| number >= 0)?;
        is_own_folder(folder_of(&path)).then_some(number)
    })
}
