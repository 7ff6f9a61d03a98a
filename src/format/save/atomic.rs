//! A file that appears under its name whole, or not at all.
//!
//! Where Linux can link an unnamed file into a folder, the file has no name until it is complete, so
//! even a process that is killed leaves nothing behind. Everywhere else it is written under a temporary
//! name beside its destination, and then renamed.

use std::{
    fs::{self, File, OpenOptions},
    hash::{BuildHasher, RandomState},
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{paths::folder_of, system};
use crate::error::{Error, ErrorKind, Result};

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

/// A file that is being written. Dropping it removes it.
#[derive(Debug)]
pub(super) struct PendingFile {
    /// The open file, or `None` once it has been closed.
    file: Option<File>,
    /// The name that the file has for now, if it has one.
    temporary: Option<PathBuf>,
    destination: PathBuf,
    access: Access,
    existing: Existing,
}

impl Access {
    #[cfg(unix)]
    pub(super) fn mode(self) -> u32 {
        if self == Self::OwnerOnly { 0o600 } else { 0o666 }
    }

    fn create_new(self, name: &Path) -> io::Result<File> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, self.mode());
        options.read(true).write(true).create_new(true).open(name)
    }
}

impl PendingFile {
    pub(super) fn new(destination: &Path, access: Access, existing: Existing) -> io::Result<Self> {
        // A full path stays right if the program changes its working directory. But it cannot be used
        // below a folder that may not be searched, as after `sudo -u`.
        let destination = match std::path::absolute(destination) {
            Ok(full) if folder_of(&full).is_dir() => full,
            _ => destination.into(),
        };
        let (file, temporary) = match unnamed_file(&destination, access) {
            Some(file) => (file, None),
            None => {
                let name = fresh_name_beside(&destination);
                (access.create_new(&name)?, Some(name))
            }
        };
        Ok(Self { file: Some(file), temporary, destination, access, existing })
    }

    pub(super) fn file(&self) -> &File {
        self.file.as_ref().expect("only a commit closes the file")
    }

    /// Syncs the data, gives it its name in one step, and syncs the name. `is_cancelled` is asked
    /// last of all before that step.
    pub(super) fn commit(mut self, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
        // Some systems cannot open a folder.
        let folder = File::open(folder_of(&self.destination)).ok();
        self.take_name(is_cancelled).map_err(|error| match error.kind() {
            io::ErrorKind::ResourceBusy => io::Error::new(
                error.kind(),
                "it is a mount point, such as a file bound into a container, and cannot be replaced in one step; \
                 it is unchanged, so write to a new name, or mount its folder",
            ),
            _ => error,
        })?;
        folder.map_or(Ok(()), system::sync_folder).map_err(|error| {
            Error::new(ErrorKind::NotSynced, format!(
                "the new file is complete and in place, and any old one is gone, but its folder could not be synced ({error}); \
                 a crash may undo that, so check the disk"
            ))
        })
    }

    fn take_name(&mut self, is_cancelled: &dyn Fn() -> bool) -> io::Result<()> {
        let go_on = || if is_cancelled() { Err(io::Error::other("cancelled")) } else { Ok(()) };
        system::sync(self.file())?;
        let temporary = match (&self.temporary, self.existing) {
            (Some(name), _) => name.clone(),
            (None, Existing::Keep) => {
                go_on()?;
                return system::link_unnamed(self.file(), &self.destination);
            }
            // A link cannot replace a file; only a rename can.
            (None, Existing::Replace) => {
                let name = fresh_name_beside(&self.destination);
                system::link_unnamed(self.file(), &name)?;
                self.temporary.insert(name).clone()
            }
        };
        // A network file system may store the data only now, and so fail only now.
        self.file.take().map_or(Ok(()), system::close)?;
        go_on()?;
        match self.existing {
            Existing::Replace => fs::rename(&temporary, &self.destination)?,
            Existing::Keep => self.rename_unless_taken(&temporary, &go_on)?,
        }
        self.temporary = None;
        Ok(())
    }

    /// Tries three ways, the best first. File systems give all kinds of errors for an operation that they
    /// lack, so only a name that is taken ends the attempts. A real fault shows again in the last way.
    fn rename_unless_taken(
        &self,
        from: &Path,
        go_on: &dyn Fn() -> io::Result<()>,
    ) -> io::Result<()> {
        let to = &self.destination;
        match system::rename_unless_taken(from, to) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => go_on()?,
            result => return result,
        }
        match fs::hard_link(from, to) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => go_on()?,
            result => return result.map(|()| _ = fs::remove_file(from)),
        }
        // A placeholder claims the name, so that the rename can replace nothing else.
        close_unwanted(self.access.create_new(to)?);
        go_on().and_then(|()| fs::rename(from, to)).inspect_err(|_| _ = fs::remove_file(to))
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        let Some(name) = &self.temporary else { return };
        if let Some(file) = self.file.take() {
            close_unwanted(file);
        }
        let _ = fs::remove_file(name);
    }
}

/// Closes a file that is about to be removed or replaced. On an rclone mount, a file that is still open
/// would come back afterwards, and an empty one stays open for a while after it is closed. So the file
/// gets a byte first.
fn close_unwanted(mut file: File) {
    let _ = file.write_all(b"\n");
}

/// A file without a name, if a trial shows that such a file can be linked beside `destination`. The
/// trial needs a file of its own, since a file that has lost its last name can never get another.
fn unnamed_file(destination: &Path, access: Access) -> Option<File> {
    let create = || system::create_unnamed(folder_of(destination), access).ok();
    let name = fresh_name_beside(destination);
    system::link_unnamed(&create()?, &name).ok()?;
    fs::remove_file(name).ok()?;
    create()
}

/// The name holds 64 random bits, so no other file has it.
fn fresh_name_beside(destination: &Path) -> PathBuf {
    let random = RandomState::new().hash_one(std::process::id());
    folder_of(destination).join(format!(".fapkc-keygen-{random:016x}.tmp"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command's own tests reach this way only where they can make system calls fail.
    #[test]
    fn a_file_with_a_temporary_name_loses_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("key");
        let pending = |text: &str, existing| {
            let (name, access) = (fresh_name_beside(&path), Access::OwnerOnly);
            let mut file = access.create_new(&name).unwrap();
            file.write_all(text.as_bytes()).unwrap();
            let destination = path.clone();
            PendingFile { file: Some(file), temporary: Some(name), destination, access, existing }
        };
        let (first, rival) = (pending("first", Existing::Keep), pending("rival", Existing::Keep));
        assert!(!path.exists());
        first.commit(&|| false).unwrap();
        let refusal = rival.commit(&|| false).unwrap_err();
        assert_eq!(refusal.io_error().unwrap().kind(), io::ErrorKind::AlreadyExists);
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
