//! Files that may be pipes. No call here blocks, so work that is given up at Ctrl-C neither takes
//! a pipe's data later nor delivers any.

use std::{
    fs::{File, OpenOptions},
    io::{self, Read, Write},
    path::Path,
};

use fapkc_keygen::{Result, plumbing::exposed_mode};
use pyo3::prelude::*;

use crate::{
    convert::{OrRaise, SecurityWarning, warn},
    job::{self, Job, PATIENCE},
};

/// What a pipe that is ready takes without blocking, on every system.
const PIPE_BUF: usize = 512;

/// A file that is waited for only as long as the job is.
pub struct Patient<'a> {
    file: &'a File,
    job: &'a Job,
    may_block: bool,
}

impl<'a> Patient<'a> {
    pub fn new(file: &'a File, job: &'a Job) -> Self {
        Self { file, job, may_block: !file.metadata().is_ok_and(|metadata| metadata.is_file()) }
    }

    /// Gives an error, and does not unwind, since a writer that is dropped writes once more.
    fn when_ready(
        &self,
        writing: bool,
        mut call: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            let is_ready = !self.may_block || system::wait(self.file, writing);
            if self.job.is_given_up() {
                return Err(io::Error::other("interrupted"));
            }
            match is_ready.then(|| call(self.file)) {
                Some(Err(error)) if error.kind() == io::ErrorKind::WouldBlock => {}
                Some(result) => return result,
                None => {}
            }
        }
    }
}

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when_ready(false, |mut file| file.read(buffer))
    }
}

impl Write for Patient<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = if self.may_block { bytes.len().min(PIPE_BUF) } else { bytes.len() };
        self.when_ready(true, |mut file| file.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Does not wait for a pipe's writer. It does wait for another process to give up a lease on the
/// file, as a Samba server holds one.
fn open_to_read(path: &Path, job: &Job) -> io::Result<File> {
    open_when_ready(OpenOptions::new().read(true), path, job, |error| {
        error.kind() == io::ErrorKind::WouldBlock
    })
}

/// Tries again for as long as the job goes on, and the error says that it is too early.
fn open_when_ready(
    options: &mut OpenOptions,
    path: &Path,
    job: &Job,
    is_early: fn(&io::Error) -> bool,
) -> io::Result<File> {
    loop {
        job.check();
        match system::without_blocking(options).open(path) {
            Err(error) if is_early(&error) => std::thread::sleep(PATIENCE / 10),
            opened => return opened,
        }
    }
}

pub use system::open_named_pipe;

#[cfg(unix)]
mod system {
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

    use fapkc_keygen::plumbing::names_descriptor;
    use rustix::{
        event::{PollFd, PollFlags, poll},
        fs::OFlags,
        io::Errno,
    };

    use super::{File, Job, OpenOptions, PATIENCE, Path, io, open_when_ready};

    pub fn without_blocking(options: &mut OpenOptions) -> &mut OpenOptions {
        options.custom_flags(OFlags::NONBLOCK.bits() as i32)
    }

    /// Waits a short while, and says whether the file is ready.
    pub fn wait(file: &File, writing: bool) -> bool {
        let wanted = if writing { PollFlags::OUT } else { PollFlags::IN };
        let polled = poll(&mut [PollFd::new(file, wanted)], PATIENCE.try_into().ok().as_ref());
        !matches!(polled, Ok(0) | Err(Errno::INTR))
    }

    /// If `path` is a named pipe: its writing end, once it has a reader.
    pub fn open_named_pipe(path: &Path, job: &Job) -> Option<io::Result<File>> {
        path.metadata().ok().filter(|it| it.file_type().is_fifo() && !names_descriptor(path))?;
        let has_no_reader = |error: &io::Error| Errno::from_io_error(error) == Some(Errno::NXIO);
        Some(open_when_ready(OpenOptions::new().write(true), path, job, has_no_reader))
    }
}

/// Elsewhere a pipe is not waited for when it is opened, and cannot be polled.
#[cfg(not(unix))]
mod system {
    use super::{File, Job, OpenOptions, Path, io};

    pub fn without_blocking(options: &mut OpenOptions) -> &mut OpenOptions {
        options
    }

    pub fn wait(_: &File, _: bool) -> bool {
        true
    }

    pub fn open_named_pipe(_: &Path, _: &Job) -> Option<io::Result<File>> {
        None
    }
}

/// What `read` makes of a file, with a warning if it holds a `secret` that others can read.
pub fn read_file<T: Send + 'static>(
    py: Python<'_>,
    path: &Path,
    read: impl FnOnce(Patient<'_>, &Job) -> Result<T> + Send + 'static,
    secret: impl FnOnce(&T) -> Option<&'static str>,
) -> PyResult<T> {
    let source = path.to_owned();
    let opened = job::long(py, move |job| {
        let file = open_to_read(&source, job)?;
        Ok((read(Patient::new(&file, job), job)?, exposed_mode(&file)))
    })?;
    let (contents, mode) = opened.or_raise_at(path)?;
    if let Some((mode, secret)) = mode.zip(secret(&contents)) {
        let message = format!(
            "{path:?} holds {secret}, but others can read it (mode {mode:04o}); chmod 600 it"
        );
        warn::<SecurityWarning>(py, message)?;
    }
    Ok(contents)
}
