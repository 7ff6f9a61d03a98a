//! Saving: decides what a path may receive, and how.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Write},
    path::Path,
};

use super::{Access, Existing, atomic::PendingFile, descriptor, paths::through_links};
use crate::{
    error::Result,
    format::{Content, Writer},
    key::Key,
    pair::{Pair, PublicKey},
};

/// An unbuffered file that appears under its name on [`commit`](Self::commit), whole and synced,
/// or not at all. Dropping it leaves any old file as it was.
///
/// A symbolic link stays, and its target is replaced. A device, a pipe or an open descriptor such
/// as `/dev/fd/3` is written to directly.
///
/// Most local file systems of Linux let the unfinished file have no name. Elsewhere it stands beside
/// its destination as `.fapkc-keygen-*.tmp`, with its final permissions. No signal is handled, so there
/// **a process that is killed leaves that file behind**, with all that was written to it. An unnamed
/// file has such a name only for a moment, when it replaces a file.
#[derive(Debug)]
pub struct SafeFile(Target);

#[derive(Debug)]
enum Target {
    Stream(File),
    Pending(PendingFile),
}

impl SafeFile {
    /// Starts the file that is to be `path`.
    ///
    /// # Errors
    /// If the file exists and is to be kept, `path` is a directory, a disk or a dangling link, or
    /// its folder cannot be written to.
    pub fn create(path: impl AsRef<Path>, access: Access, existing: Existing) -> Result<Self> {
        let path = path.as_ref();
        if let Some(file) = descriptor::for_writing(path) {
            return Ok(file?.into());
        }
        if is_device_or_pipe(path) {
            return Ok(OpenOptions::new().write(true).append(cfg!(unix)).open(path)?.into());
        }
        let pending = |path: &Path| PendingFile::new(path, access, existing).map(Target::Pending);
        let target = match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => {
                Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"))
            }
            Ok(metadata) if !metadata.is_file() => {
                Err(io::Error::other("it is a disk or a socket; name a file"))
            }
            Ok(_) if existing == Existing::Keep => Err(io::Error::new(
                io::ErrorKind::AlreadyExists,
                "the file already exists; choose a new name, since replacing it would lose what it holds",
            )),
            Ok(_) => pending(through_links(path).last().as_deref().unwrap_or(path)),
            Err(_) if path.is_symlink() => Err(io::Error::other(
                "it is a symbolic link to nothing; remove it, or name the file itself",
            )),
            Err(error) if error.kind() == io::ErrorKind::NotFound => pending(path),
            Err(error) => Err(error),
        };
        Ok(Self(target?))
    }

    /// The file that is being written.
    pub fn file(&self) -> &File {
        match &self.0 {
            Target::Stream(file) => file,
            Target::Pending(pending) => pending.file(),
        }
    }

    /// Gives the file its name.
    ///
    /// # Errors
    /// If that fails, or a file to be kept has appeared meanwhile; then nothing has changed. Only
    /// with [`ErrorKind::NotSynced`](crate::ErrorKind::NotSynced) is the new file in place.
    pub fn commit(self) -> Result<()> {
        self.commit_unless(&|| false)
    }

    /// As [`commit`](Self::commit), but it fails if `is_cancelled` says so just before the file is named.
    pub(crate) fn commit_unless(self, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
        match self.0 {
            Target::Stream(_) => Ok(()),
            Target::Pending(pending) => pending.commit(is_cancelled),
        }
    }
}

/// A file that is open already, which is written to directly.
impl From<File> for SafeFile {
    fn from(file: File) -> Self {
        Self(Target::Stream(file))
    }
}

impl Write for &SafeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Key {
    /// Saves the key in a [`SafeFile`] that only its owner can read.
    ///
    /// ```no_run
    /// use fapkc_keygen::{KeySpace, format::Existing};
    ///
    /// KeySpace::of_size(8, 8, 16, 10)?.generate()?.save("key.json", Existing::Keep)?;
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`SafeFile::create`] and [`SafeFile::commit`], and if writing fails.
    pub fn save(&self, path: impl AsRef<Path>, existing: Existing) -> Result<()> {
        save(path.as_ref(), Access::OwnerOnly, existing, |writer| writer.write_key(self))
    }
}

impl Pair {
    /// Saves the pair in a [`SafeFile`] that only its owner can read.
    ///
    /// # Errors
    /// As [`Key::save`].
    pub fn save(&self, path: impl AsRef<Path>, existing: Existing) -> Result<()> {
        save(path.as_ref(), Access::OwnerOnly, existing, |writer| writer.write_pair(self))
    }
}

impl PublicKey {
    /// Saves the public key in a [`SafeFile`] with ordinary permissions. Those do not guard a nonlinear
    /// half, which is a secret: write one to a `SafeFile` with [`Access::OwnerOnly`].
    ///
    /// # Errors
    /// As [`Key::save`].
    pub fn save(&self, path: impl AsRef<Path>, existing: Existing) -> Result<()> {
        save(path.as_ref(), Access::Ordinary, existing, |writer| writer.write_public_key(self))
    }
}

impl Content {
    /// Saves this in a [`SafeFile`]. Only its owner can read it, unless it is a public key.
    ///
    /// # Errors
    /// As [`Key::save`].
    pub fn save(&self, path: impl AsRef<Path>, existing: Existing) -> Result<()> {
        match self {
            Self::PublicKey(key) => key.save(path, existing),
            _ => save(path.as_ref(), Access::OwnerOnly, existing, |writer| writer.write(self)),
        }
    }
}

fn save(
    path: &Path,
    access: Access,
    existing: Existing,
    write: impl FnOnce(&mut Writer<&SafeFile>) -> Result<()>,
) -> Result<()> {
    let file = SafeFile::create(path, access, existing)?;
    let mut writer = Writer::new(&file);
    write(&mut writer)?;
    writer.finish()?;
    file.commit()
}

/// Whether a [`SafeFile`] writes to this path directly, and so makes no new file. Nothing is opened.
pub fn is_written_directly(path: &Path) -> bool {
    descriptor::names_descriptor(path) || is_device_or_pipe(path)
}

#[cfg(unix)]
fn is_device_or_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|it| it.file_type().is_char_device() || it.file_type().is_fifo())
}

/// Windows resolves `NUL`, `CON` and a named pipe to a path in `\\.\`. The name must decide, since asking
/// for a pipe's metadata opens it, and so uses it up.
#[cfg(not(unix))]
fn is_device_or_pipe(path: &Path) -> bool {
    let full = std::path::absolute(path).unwrap_or_default();
    let full = full.to_string_lossy().to_ascii_uppercase();
    let device = full.strip_prefix(r"\\.\").unwrap_or_default();
    ["NUL", "CON", "CONOUT$"].contains(&device) || device.starts_with(r"PIPE\")
}
