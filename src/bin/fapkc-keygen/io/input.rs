//! Files that a command reads.

use std::{
    cell::{Cell, RefCell},
    collections::HashSet,
    fs::{File, Metadata},
    io::{self, IsTerminal, Read},
    path::Path,
};

use fapkc_keygen::{
    Result,
    format::{self, Content, Object, Reader},
    plumbing::{self, exposed_mode},
};
use same_file::Handle;

use super::{descriptors, pipes::is_dash};
use crate::{
    process::standard::unbuffered,
    ui::{
        failure::{Failure, Outcome, explain},
        progress, terminal,
    },
};

const MAX_WARNINGS: usize = 20;

/// An unbuffered file or standard input, whose errors carry its name.
pub struct Input {
    name: String,
    file: File,
    was_terminal: bool,
    /// The length of a regular file, and the bytes read.
    len: Option<u64>,
    done: Cell<u64>,
    /// What has been said of it, so that many objects draw a warning once.
    warnings: RefCell<HashSet<String>>,
}

impl Input {
    pub fn open(path: &Path) -> Outcome<Self> {
        let (name, file) = if is_dash(path) {
            ("standard input".into(), unbuffered(io::stdin()))
        } else {
            (terminal::printable(path), descriptors::check(path).and_then(|()| File::open(path)))
        };
        let file = file.map_err(|error| explain("read", &name, &error))?;
        Ok(Self {
            len: file.metadata().ok().filter(Metadata::is_file).map(|metadata| metadata.len()),
            done: Cell::new(0),
            was_terminal: file.is_terminal(),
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
    pub fn objects(&self, reader: impl Read) -> impl Iterator<Item = Outcome<Object>> {
        let mut has_secret = false;
        Reader::new(reader).objects().map(move |object| self.accept(object, &mut has_secret))
    }

    /// The file's one object, as `pick` takes it.
    pub fn only<T>(&self, pick: impl FnOnce(Content) -> Result<T>) -> Outcome<T> {
        let content = self.accept(format::read_object(self), &mut false)?.content;
        pick(content).map_err(|error| Failure::in_file(&self.name, error))
    }

    pub fn warn_if_exposed(&self, secret: &str) {
        if let Some(mode) = exposed_mode(&self.file) {
            let name = &self.name;
            terminal::warn(format_args!(
                "{name} holds {secret}, but others can read it (mode {mode:04o}); `chmod 600` it"
            ));
        }
    }

    fn accept(&self, object: Result<Object>, has_secret: &mut bool) -> Outcome<Object> {
        let object = object.map_err(|error| Failure::in_file(&self.name, error))?;
        let Object { content, warnings, .. } = &object;
        if plumbing::is_secret(content) && !*has_secret {
            *has_secret = true;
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
        Ok(object)
    }
}

impl Read for &Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = progress::read(&self.file, || (&self.file).read(buffer));
        let len = match read {
            // Our SIGHUP comes only later, from the shell, if it comes at all.
            Ok(0) if self.was_terminal && !self.file.is_terminal() => {
                Err(io::Error::other("the terminal has hung up"))
            }
            read => read,
        };
        let len = len.map_err(|error| explain("read", &self.name, &error))?;
        let done = self.done.get() + len as u64;
        self.done.set(done);
        if len == 0 || Some(done) == self.len {
            progress::read_all()
        } else {
            progress::bytes(done, self.len)
        }
        Ok(len)
    }
}
