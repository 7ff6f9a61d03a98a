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
    plumbing::{exposed_mode, is_written_directly, names_descriptor},
};
use same_file::Handle;

use super::{descriptors, input::Input, pipes::is_dash};
use crate::{
    process::{signals, standard::unbuffered, unfinished::Unfinished},
    ui::{
        failure::{Failure, Outcome, explain},
        key_report::Destination,
        progress, terminal,
    },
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
    target: Target,
}

enum Target {
    /// Standard output, another open descriptor, a device or a pipe.
    Direct(SafeFile),
    NewFile(Unfinished),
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
        Ok(Self { name: name.into(), target: Target::Direct(file.into()) })
    }

    pub fn open(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let output = if is_dash(path) || path == Path::new("/dev/stdout") {
            Self::stdout()?
        } else {
            Self::at_path(path, force, access, inputs)?
        };
        // Appending to an input would damage it, and might never end.
        if let Target::Direct(file) = &output.target
            && file.file().metadata().is_ok_and(|metadata| metadata.is_file())
        {
            refuse_inputs(
                file.file().try_clone().and_then(Handle::from_file),
                &output.name,
                inputs,
            )?;
        }
        Ok(output)
    }

    fn at_path(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let name = terminal::printable(path);
        descriptors::check(path).map_err(|error| explain("write to", &name, &error))?;
        let is_new_file = !is_written_directly(path);
        // A pipe is not probed, since on Windows that would use it up.
        if (is_new_file || names_descriptor(path)) && path.is_file() {
            refuse_inputs(Handle::from_path(path), &name, inputs)?;
        }
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let create = || SafeFile::create(path, access, existing);
        let target = if is_new_file {
            signals::hold();
            Unfinished::new(create).map(Target::NewFile)
        } else {
            create().map(Target::Direct)
        };
        Ok(Self { target: target.map_err(|error| failure(&name, error))?, name })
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
        self.with_file(File::is_terminal)
    }

    /// To be called before a key is written.
    pub fn warn_if_exposed(&self) {
        let Some(mode) = self.with_file(exposed_mode) else { return };
        let hint = if matches!(self.target, Target::NewFile(_)) {
            // It was created for its owner alone.
            "this file system does not keep permissions, so guard the disk or encrypt the key"
        } else if self.name == STANDARD_OUTPUT {
            "`chmod 600` it, or give -o FILE with a new name"
        } else {
            "`chmod 600` it"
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
        let Target::NewFile(file) = self.target else { return Ok(()) };
        file.commit(&signals::has_been_sent).map_err(|error| failure(&self.name, error))
    }

    fn with_file<T>(&self, work: impl FnOnce(&File) -> T) -> T {
        match &self.target {
            Target::Direct(file) => work(file.file()),
            Target::NewFile(file) => file.with(|file| work(file.file())),
        }
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &self.target {
            Target::Direct(file) => {
                progress::write(file.file(), bytes.ends_with(b"\n"), || file.file().write(bytes))
            }
            Target::NewFile(file) => file.with(|mut file| file.write(bytes)),
        };
        written.map_err(|error| explain("write to", &self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints a report on standard output, with its styles only on a terminal.
pub fn print_styled(text: &str) -> Outcome {
    let mut stdout = anstream::stdout();
    let written = progress::write(&io::stdout(), true, || {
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
            "the output, {name}, is the same file as {}, which this command reads; choose a new name",
            input.name()
        ))),
        None => Ok(()),
    }
}

fn failure(name: &str, error: Error) -> Failure {
    match error.io_error() {
        Some(error) if error.kind() == io::ErrorKind::AlreadyExists => Failure::other(format!(
            "{name} already exists; choose a new name (--force would replace it, and what it holds would be lost)"
        )),
        Some(error) => explain("write to", name, error).into(),
        None if error.kind() == ErrorKind::NotSynced => {
            Failure::other(format!("{name} was written: {error}"))
        }
        None => error.into(),
    }
}
