//! A file that appears under its name whole, or not at all.
//!
//! It has no name until it is complete, so a process that is killed meanwhile leaves nothing behind.
//! Linux can then link it into its folder. Elsewhere, and on file systems that cannot do that, it is
//! copied to a temporary name, which is renamed.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Seek, Write},
    path::{Path, PathBuf},
};

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::{
    error::{Error, ErrorKind, Result},
    wiped::Wiped,
};

/// Who may read a new file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Access {
    /// Mode 0600, from its first byte. On Windows the folder's access list decides.
    OwnerOnly,
    /// Whatever the umask allows.
    Ordinary,
}

/// What happens to a file that has the name already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Existing {
    /// It stays, and saving fails with [`io::ErrorKind::AlreadyExists`].
    Keep,
    /// It is replaced, once the new one is complete.
    Replace,
}

#[derive(Debug)]
pub(super) struct PendingFile {
    pub(super) file: File,
    may_be_linked: bool,
    destination: PathBuf,
    access: Access,
    existing: Existing,
}

/// Fails if the file is no longer wanted.
type GoOn<'a> = &'a dyn Fn() -> io::Result<()>;

impl Access {
    #[cfg(unix)]
    fn mode(self) -> u32 {
        if self == Self::OwnerOnly { 0o600 } else { 0o666 }
    }

    fn create_new(self, name: &Path) -> io::Result<File> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, self.mode());
        options.write(true).create_new(true).open(name)
    }
}

impl PendingFile {
    pub(super) fn new(destination: &Path, access: Access, existing: Existing) -> io::Result<Self> {
        let folder = folder_of(destination);
        let (file, may_be_linked) = match linkable::create(folder, access) {
            Some(file) => (file, true),
            None => (tempfile::tempfile_in(folder)?, false),
        };
        Ok(Self { file, may_be_linked, destination: destination.into(), access, existing })
    }

    /// Syncs the data, gives it its name in one step, and syncs the name. `is_cancelled` is asked
    /// last of all before that step.
    pub(super) fn commit(self, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
        // Some systems cannot open a folder.
        let folder = File::open(folder_of(&self.destination)).ok();
        self.take_name(is_cancelled).map_err(|error| match error.kind() {
            io::ErrorKind::ResourceBusy => io::Error::new(
                error.kind(),
                "it is a mount point, such as a file bound into a container, and cannot be replaced in one step; \
                 it is unchanged, so write to another name, or mount its folder",
            ),
            _ => error,
        })?;
        folder.map_or(Ok(()), sync_folder).map_err(|error| {
            Error::new(ErrorKind::NotSynced, format!(
                "the new file is complete and in place, and any old one is gone, but its folder could not be synced ({error}); \
                 a crash may undo that, so check the disk"
            ))
        })
    }

    fn take_name(mut self, is_cancelled: &dyn Fn() -> bool) -> io::Result<()> {
        let go_on = || if is_cancelled() { Err(io::Error::other("cancelled")) } else { Ok(()) };
        if self.may_be_linked {
            match self.link(&go_on) {
                Err(error) if is_unsupported(&error) => {}
                result => return result,
            }
        }
        let copy = self.named_copy(&go_on)?;
        self.rename(copy, &go_on)
    }

    fn link(&self, go_on: GoOn<'_>) -> io::Result<()> {
        sync(&self.file)?;
        let link_as = |name: &Path| linkable::link(&self.file, name);
        match self.existing {
            Existing::Keep => {
                go_on()?;
                link_as(&self.destination)
            }
            // A link cannot replace a file; only a rename can.
            Existing::Replace => {
                let linked = with_temporary_name(&self.destination, link_as)?;
                self.rename(linked.into_temp_path(), go_on)
            }
        }
    }

    /// The temporary name of a synced copy.
    fn named_copy(&mut self, go_on: GoOn<'_>) -> io::Result<TempPath> {
        let create = |name: &Path| self.access.create_new(name);
        let (mut copy, name) = with_temporary_name(&self.destination, create)?.into_parts();
        let mut buffer = Wiped::zeroed(64 << 10);
        self.file.rewind()?;
        while let len @ 1.. = self.file.read(&mut buffer)? {
            go_on()?;
            copy.write_all(&buffer[..len])?;
        }
        sync(&copy)?;
        Ok(name)
    }

    fn rename(&self, name: TempPath, go_on: GoOn<'_>) -> io::Result<()> {
        go_on()?;
        match self.existing {
            Existing::Replace => Ok(name.persist(&self.destination)?),
            Existing::Keep => match name.persist_noclobber(&self.destination) {
                Err(refusal) if is_unsupported(&refusal.error) => {
                    go_on()?;
                    reserve_and_rename(refusal.path, &self.destination, self.access)
                }
                result => Ok(result?),
            },
        }
    }
}

/// With neither hard links nor a rename that spares a file, as on exFAT: an empty file claims the
/// name, so that only that can be replaced.
fn reserve_and_rename(name: TempPath, destination: &Path, access: Access) -> io::Result<()> {
    access.create_new(destination)?;
    name.persist(destination).map_err(|refusal| {
        let _ = fs::remove_file(destination);
        refusal.error
    })
}

/// File systems say in several ways that they lack an operation. Where permission really is
/// lacking, the fallback fails too.
fn is_unsupported(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidInput, PermissionDenied, TooManyLinks, Unsupported};
    matches!(error.kind(), InvalidInput | PermissionDenied | TooManyLinks | Unsupported)
        || is_not_supported_on_macos(error)
}

/// There ENOTSUP is not EOPNOTSUPP, and has no `ErrorKind`.
fn is_not_supported_on_macos(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes =
        [rustix::io::Errno::NOTSUP, rustix::io::Errno::NOTTY].map(|code| code.raw_os_error());
    #[cfg(not(unix))]
    let codes = [];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// On macOS `sync_all` asks for a flush of the drive, which a network share refuses. It takes `fsync`.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        #[cfg(unix)]
        Err(error) if is_unsupported(&error) => Ok(rustix::fs::fsync(file)?),
        result => result,
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Calls `create` with a fresh name beside `destination`.
fn with_temporary_name<T>(
    destination: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".fapkc-keygen-").suffix(".tmp").make_in(folder_of(destination), create)
}

/// Some file systems cannot sync a folder.
fn sync_folder(folder: File) -> io::Result<()> {
    match sync(&folder) {
        Err(error)
            if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
                || is_not_supported_on_macos(&error) =>
        {
            Ok(())
        }
        result => result,
    }
}

#[cfg(target_os = "linux")]
mod linkable {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(folder: &Path, access: super::Access) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file =
            File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(access.mode())).ok()?);
        Path::new(&alias(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn alias(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod linkable {
    use std::{fs::File, io, path::Path};

    pub(super) fn create(_: &Path, _: super::Access) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command's own tests reach this way only where they can make system calls fail.
    #[test]
    fn a_copied_file_loses_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("key");
        let pending = |text: &str, existing| {
            let mut pending = PendingFile::new(&path, Access::OwnerOnly, existing).unwrap();
            pending.may_be_linked = false;
            (&pending.file).write_all(text.as_bytes()).unwrap();
            pending
        };
        let (first, rival) = (pending("first", Existing::Keep), pending("rival", Existing::Keep));
        assert!(!path.exists());
        first.commit(&|| false).unwrap();
        assert_eq!(rival.take_name(&|| false).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        drop(pending("abandoned", Existing::Replace));
        pending("cancelled", Existing::Replace).commit(&|| true).unwrap_err();
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        pending("forced", Existing::Replace).commit(&|| false).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "forced");
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077, 0);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
