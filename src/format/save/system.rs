//! The calls for saving a file that differ between systems. One that a system lacks fails as unsupported.

use std::{fs::File, io, path::Path};

#[cfg(unix)]
use rustix::{fs, io::Errno};

#[cfg(target_os = "linux")]
pub(super) fn create_unnamed(folder: &Path, access: super::Access) -> io::Result<File> {
    let flags = fs::OFlags::TMPFILE | fs::OFlags::RDWR | fs::OFlags::CLOEXEC;
    Ok(fs::open(folder, flags, fs::Mode::from_raw_mode(access.mode()))?.into())
}

#[cfg(not(target_os = "linux"))]
pub(super) fn create_unnamed(_: &Path, _: super::Access) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(target_os = "linux")]
pub(super) fn link_unnamed(file: &File, name: &Path) -> io::Result<()> {
    let alias = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(fs::linkat(fs::CWD, alias, fs::CWD, name, fs::AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn link_unnamed(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
pub(super) fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    Ok(fs::renameat_with(fs::CWD, from, fs::CWD, to, fs::RenameFlags::NOREPLACE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(super) fn rename_unless_taken(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Unlike dropping the file, this reports an error.
pub(super) fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}

/// On macOS `sync_all` asks for a flush of the drive, which a network share refuses. It takes `fsync`.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        #[cfg(unix)]
        Err(error) if is_unsupported(&error) => Ok(fs::fsync(file)?),
        result => result,
    }
}

/// Some file systems cannot sync a folder.
pub(super) fn sync_folder(folder: File) -> io::Result<()> {
    match sync(&folder) {
        Err(error) if is_unsupported(&error) => Ok(()),
        result => result,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    // On macOS these two have no `ErrorKind`.
    #[cfg(unix)]
    if matches!(Errno::from_io_error(error), Some(Errno::NOTSUP | Errno::NOTTY)) {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
}
