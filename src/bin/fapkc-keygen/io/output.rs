//! Decides where a command's data may go. Every write of data passes through here.

use std::{
    fs::File,
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use clap::Args;
use fapkc_keygen::{
    Error, ErrorKind,
    format::{Access, Existing, SafeFile, Writer},
    plumbing::{exposed_mode, names_descriptor},
};
use same_file::Handle;

use super::{
    descriptors,
    input::Input,
    pipes::{is_dash, unbuffered},
    signals,
};
use crate::ui::{
    failure::{Failure, Outcome, explain},
    key_report::Destination,
    progress, terminal,
};

const STANDARD_OUTPUT: &str = "standard output";

#[derive(Args)]
pub struct OutputArgs {
    /// Write to this file, and not to standard output. Only you can read it, unless it is a public key
    #[arg(id = "output", short, long, value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}

/// An unbuffered destination, whose errors carry its name. A file appears under its name only on
/// [`commit`](Self::commit).
pub struct Output {
    name: String,
    file: SafeFile,
    is_new_file: bool,
}

impl OutputArgs {
    /// The destination of `-o`. It may not be one of `inputs`.
    pub fn open(&self, access: Access, inputs: &[&Input]) -> Outcome<Output> {
        Output::open(self.path.as_deref().unwrap_or(Path::new("-")), self.force, access, inputs)
    }
}

impl Output {
    pub fn stdout() -> Outcome<Self> {
        let name = STANDARD_OUTPUT;
        let file = unbuffered(io::stdout()).map_err(|error| explain("write to", name, &error))?;
        Ok(Self { name: name.into(), file: file.into(), is_new_file: false })
    }

    pub fn open(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let output = if is_dash(path) || path == Path::new("/dev/stdout") {
            Self::stdout()?
        } else {
            Self::at_path(path, force, access, inputs)?
        };
        // Appending to an input would damage it, and might never end.
        if output.file().metadata().is_ok_and(|metadata| metadata.is_file()) {
            let handle = output.file().try_clone().and_then(Handle::from_file);
            refuse_inputs(handle, &output.name, inputs)?;
        }
        Ok(output)
    }

    fn at_path(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let name = terminal::printable(path);
        descriptors::check(path).map_err(|error| explain("write to", &name, &error))?;
        if path.is_file() {
            refuse_inputs(Handle::from_path(path), &name, inputs)?;
        }
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let create = || SafeFile::create(path, access, existing);
        let is_new_file = !names_descriptor(path) && (path.is_file() || !path.exists());
        // Some systems give a new file a name for a moment. Opening a pipe waits for a reader, and
        // a signal must not wait for that.
        let file = if is_new_file { signals::held(create) } else { create() };
        Ok(Self { file: file.map_err(|error| failure(&name, error))?, name, is_new_file })
    }

    /// Where the data goes, for a report.
    pub fn destination(&self) -> Destination {
        if self.is_terminal() {
            Destination::Terminal
        } else if self.name == STANDARD_OUTPUT {
            Destination::StandardOutput
        } else {
            Destination::Named(self.name.clone())
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    /// To be called before a key is written.
    pub fn warn_if_exposed(&self) {
        let Some(mode) = exposed_mode(self.file()) else { return };
        let hint = if self.is_new_file {
            // It was created for its owner alone.
            "this file system does not keep permissions, so guard the disk or encrypt the key"
        } else if self.name == STANDARD_OUTPUT {
            "use -o FILE, or chmod 600 it"
        } else {
            "chmod 600 it"
        };
        terminal::warn(format_args!(
            "writing a key to a file that others can read (mode {mode:04o}); {hint}"
        ));
    }

    /// Writes one object, and commits.
    pub fn write_whole(
        self,
        write: impl FnOnce(&mut Writer<&Self>) -> fapkc_keygen::Result<()>,
    ) -> Outcome {
        let mut writer = Writer::new(&self);
        write(&mut writer)?;
        writer.finish()?;
        self.commit()
    }

    pub fn commit(self) -> Outcome {
        if !self.is_new_file {
            return Ok(());
        }
        signals::commit(self.file).map_err(|error| failure(&self.name, error))
    }

    fn file(&self) -> &File {
        self.file.file()
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::around(self.file(), bytes.ends_with(b"\n"), || self.file().write(bytes))
            .map_err(|error| explain("write to", &self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints a report on standard output, with its styles only on a terminal.
pub fn print_styled(text: &str) -> Outcome {
    let mut stdout = anstream::stdout();
    let written = progress::around(&io::stdout(), true, || {
        stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
    });
    Ok(written.map_err(|error| explain("write to", STANDARD_OUTPUT, &error))?)
}

fn refuse_inputs(destination: io::Result<Handle>, name: &str, inputs: &[&Input]) -> Outcome {
    match destination
        .ok()
        .and_then(|handle| inputs.iter().find(|input| input.is_same_file(&handle)))
    {
        Some(input) => Err(Failure::usage(format!(
            "the output, {name}, is the same file as {}, which this command reads; write to another file",
            input.name()
        ))),
        None => Ok(()),
    }
}

fn failure(name: &str, error: Error) -> Failure {
    match error.io_error() {
        Some(error) if error.kind() == io::ErrorKind::AlreadyExists => Failure::other(format!(
            "{name} already exists; choose another name, or add --force to replace it"
        )),
        Some(error) => explain("write to", name, error).into(),
        None if error.kind() == ErrorKind::NotSynced => {
            Failure::other(format!("{name} was written: {error}"))
        }
        None => error.into(),
    }
}
