//! Files that a command reads.

use std::{
    cell::{Cell, RefCell},
    collections::{HashMap, HashSet},
    fs::{File, Metadata},
    io::{self, Read},
    path::Path,
};

use fapkc_keygen::{
    Result,
    format::{self, Content, Object, Reader},
    plumbing::{exposed_mode, names_descriptor},
};
use same_file::Handle;

use crate::ui::{
    failure::{Failure, Outcome, explain},
    progress, terminal,
};

const MAX_WARNINGS: usize = 20;

/// An unbuffered file or standard input, whose errors carry its name.
pub struct Input {
    name: String,
    file: File,
    /// The length of a regular file, and the bytes read.
    len: Option<u64>,
    done: Cell<u64>,
    /// What has been said of it, so that many objects draw a warning once.
    warnings: RefCell<HashSet<String>>,
}

impl Input {
    pub fn open(path: &Path) -> Outcome<Self> {
        let (name, file) = match is_dash(path) {
            true => ("standard input".into(), unbuffered(io::stdin())),
            false => (terminal::printable(path), progress::waiting(|| File::open(path))),
        };
        let file = file.map_err(|error| explain("read", &name, &error))?;
        Ok(Self {
            len: file.metadata().ok().filter(Metadata::is_file).map(|metadata| metadata.len()),
            done: Cell::new(0),
            file,
            name,
            warnings: RefCell::default(),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_same_file(&self, other: &Handle) -> bool {
        self.file.try_clone().and_then(Handle::from_file).is_ok_and(|handle| handle == *other)
    }

    /// The checked objects of the file, with their warnings. `reader` reads this file.
    pub fn contents(&self, reader: impl Read) -> impl Iterator<Item = Outcome<Content>> {
        let mut has_secret = false;
        Reader::new(reader).objects().map(move |object| self.accept(object, &mut has_secret))
    }

    /// The file's one object, as `pick` takes it.
    pub fn only<T>(&self, pick: impl FnOnce(Content) -> Result<T>) -> Outcome<T> {
        let content = self.accept(format::read_object(self), &mut false)?;
        pick(content).map_err(|error| Failure::in_file(&self.name, error))
    }

    pub fn warn_if_exposed(&self, secret: &str) {
        if let Some(mode) = exposed_mode(&self.file) {
            let name = &self.name;
            terminal::warn(format_args!(
                "{name} holds {secret}, but others can read it (mode {mode:04o}); chmod 600 it"
            ));
        }
    }

    fn accept(&self, object: Result<Object>, has_secret: &mut bool) -> Outcome<Content> {
        let Object { content, warnings, .. } =
            object.map_err(|error| Failure::in_file(&self.name, error))?;
        if content.is_secret() && !std::mem::replace(has_secret, true) {
            self.warn_if_exposed(content.kind());
        }
        let mut said = self.warnings.borrow_mut();
        for warning in warnings {
            if said.len() < MAX_WARNINGS && said.insert(warning.clone()) {
                let more =
                    if said.len() == MAX_WARNINGS { " (later warnings are not shown)" } else { "" };
                terminal::warn(format_args!("{}: {warning}{more}", self.name));
            }
        }
        Ok(content)
    }
}

impl Read for &Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = progress::around(&self.file, true, || (&self.file).read(buffer));
        let len = read.map_err(|error| explain("read", &self.name, &error))?;
        let done = self.done.get() + len as u64;
        self.done.set(done);
        match len == 0 || Some(done) == self.len {
            true => progress::read_all(),
            false => progress::bytes(done, self.len),
        }
        Ok(len)
    }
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
    let metadata = match is_dash(path) {
        true => unbuffered(io::stdin()).ok()?.metadata().ok()?,
        false => path
            .metadata()
            .ok()
            .filter(|it| !(it.is_file() || it.is_dir()) || names_descriptor(path))?,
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

/// A standard stream without the standard library's buffer, which is never wiped.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
