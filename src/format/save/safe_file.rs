//! Saving: decides what a path may receive, and how.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Write},
    path::Path,
};

use super::{Access, Existing, atomic::PendingFile, descriptor};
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
/// as `/dev/fd/3` is written to directly. No signal is handled: a process that is killed while it
/// commits can leave a file `.fapkc-keygen-*.tmp` behind.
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
        let pending = |path: &Path| PendingFile::new(path, access, existing).map(Target::Pending);
        let target = match fs::metadata(path) {
            _ if is_windows_device(path) => {
                OpenOptions::new().write(true).open(path).map(Target::Stream)
            }
            Ok(metadata) if is_stream(metadata.file_type()) => {
                OpenOptions::new().append(true).open(path).map(Target::Stream)
            }
            Ok(metadata) if metadata.is_dir() => {
                Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"))
            }
            Ok(metadata) if !metadata.is_file() => {
                Err(io::Error::other("it is a disk or a socket; name a file"))
            }
            Ok(_) if existing == Existing::Keep => Err(io::Error::new(
                io::ErrorKind::AlreadyExists,
                "the file already exists; choose another name, or ask to replace it",
            )),
            Ok(_) => path.canonicalize().and_then(|real| pending(&real)),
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
            Target::Stream(file) | Target::Pending(PendingFile { file, .. }) => file,
        }
    }

    /// Gives the file its name.
    ///
    /// # Errors
    /// If that fails, or a file to be kept has appeared meanwhile; then nothing has changed. Only
    /// with [`ErrorKind::NotSynced`](crate::ErrorKind::NotSynced) is the new file in place.
    pub fn commit(self) -> Result<()> {
        commit_unless(self, &|| false)
    }
}

/// As [`SafeFile::commit`], but it fails if `is_cancelled` says so just before the file is named.
pub fn commit_unless(file: SafeFile, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
    match file.0 {
        Target::Stream(_) => Ok(()),
        Target::Pending(pending) => pending.commit(is_cancelled),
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
    /// Saves the public key in a [`SafeFile`] with ordinary permissions.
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

/// Windows has no metadata for `NUL`, `CON` or a named pipe, but resolves each to `\\.\`.
fn is_windows_device(path: &Path) -> bool {
    let full = cfg!(windows).then(|| std::path::absolute(path).ok()).flatten().unwrap_or_default();
    let full = full.to_string_lossy().to_ascii_uppercase();
    let device = full.strip_prefix(r"\\.\").unwrap_or_default();
    ["NUL", "CON", "CONOUT$"].contains(&device) || device.starts_with(r"PIPE\")
}

#[cfg(unix)]
fn is_stream(kind: fs::FileType) -> bool {
    use std::os::unix::fs::FileTypeExt;
    kind.is_char_device() || kind.is_fifo()
}

#[cfg(not(unix))]
fn is_stream(kind: fs::FileType) -> bool {
    !kind.is_file() && !kind.is_dir()
}
