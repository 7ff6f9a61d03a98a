//! A file that appears under its name whole, or not at all.
//!
//! On Linux it has no name until it is complete, so not even `kill -9` leaves anything behind.
//! Elsewhere, and on file systems that cannot do that, it has a temporary name, which is removed
//! on failure and on Ctrl-C.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, Once, PoisonError},
};

use tempfile::{Builder, NamedTempFile, TempPath};

#[derive(Clone, Copy)]
pub enum Access {
    OwnerOnly = 0o600,
    /// Whatever the umask allows.
    Ordinary = 0o666,
}

pub struct PendingFile {
    file: File,
    temporary_name: Option<TempPath>,
    destination: PathBuf,
    may_replace: bool,
}

impl PendingFile {
    pub fn new(destination: &Path, access: Access, may_replace: bool) -> io::Result<Self> {
        match unnamed::create(folder_of(destination), access) {
            Some(file) => Ok(Self {
                file,
                temporary_name: None,
                destination: destination.into(),
                may_replace,
            }),
            None => Self::named(destination, access, may_replace),
        }
    }

    fn named(destination: &Path, access: Access, may_replace: bool) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, access as u32);
        #[cfg(not(unix))]
        let _ = access;
        let (file, name) =
            with_temporary_name(destination, |name| options.open(name))?.into_parts();
        Ok(Self { file, temporary_name: Some(name), destination: destination.into(), may_replace })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Syncs the data, gives it its name in one step, and syncs the name. Where it may not replace
    /// a file, one that has appeared meanwhile makes this fail with `AlreadyExists`.
    pub fn commit(self) -> io::Result<()> {
        let Self { file, temporary_name, destination, may_replace } = self;
        file.sync_all()?;
        match (temporary_name, may_replace) {
            (Some(name), false) => name.persist_noclobber(&destination)?,
            (Some(name), true) => name.persist(&destination)?,
            (None, false) => unnamed::link(&file, &destination)?,
            // A link cannot replace a file; only a rename can.
            (None, true) => with_temporary_name(&destination, |name| unnamed::link(&file, name))?
                .persist(&destination)?,
        }
        sync_folder(folder_of(&destination))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Calls `create` with a fresh name beside `destination`, and has Ctrl-C remove that name.
fn with_temporary_name<T>(
    destination: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    let names = || NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    // Without a handler the write is still safe, only less tidy.
    HANDLER.call_once(|| {
        let _ = ctrlc::set_handler(move || {
            let names = names();
            names.iter().for_each(|name| drop(fs::remove_file(name)));
            std::process::exit(130);
        });
    });
    let mut names = names();
    let file = Builder::new()
        .prefix(".fapkc-keygen-")
        .suffix(".tmp")
        .make_in(folder_of(destination), create)?;
    names.push(file.path().into());
    Ok(file)
}

/// Some systems cannot open a folder, and some file systems cannot sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(error))
            if !matches!(
                error.kind(),
                io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported
            ) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn create(folder: &Path, access: super::Access) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file =
            File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(access as u32)).ok()?);
        Path::new(&alias(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn alias(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path, _: super::Access) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// The command's own tests reach only the unnamed way on Linux.
    #[test]
    fn a_named_temporary_file_loses_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("key");
        let pending = |text: &str, may_replace| {
            let pending = PendingFile::named(&path, Access::OwnerOnly, may_replace).unwrap();
            assert_eq!(crate::io::input::exposed_mode(pending.file()), None);
            pending.file().write_all(text.as_bytes()).unwrap();
            pending
        };
        let (first, rival) = (pending("first", false), pending("rival", false));
        assert!(!path.exists());
        first.commit().unwrap();
        assert_eq!(rival.commit().unwrap_err().kind(), io::ErrorKind::AlreadyExists);
        drop(pending("abandoned", true));
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        pending("forced", true).commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "forced");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
