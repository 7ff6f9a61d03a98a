//! Decides where a command's data may go. Every write of data passes through here.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use clap::Args;
use same_file::Handle;

use super::{
    atomic::{Access, PendingFile},
    input::{Input, exposed_mode, is_dash, unbuffered},
};
use crate::ui::{
    failure::{Failure, Outcome, explain},
    terminal,
};

#[derive(Args)]
pub struct OutputArgs {
    /// Write to this file, readable only by you, and not to standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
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
    /// Standard output, a device or a pipe.
    Stream(File),
    File(PendingFile),
}

impl Output {
    pub fn stdout() -> Outcome<Self> {
        let name = "standard output";
        let file = unbuffered(io::stdout()).map_err(|error| explain("write to", name, &error))?;
        Ok(Self { name: name.into(), target: Target::Stream(file) })
    }

    /// The destination of `-o`, for data that reveals a key. It may not be one of `inputs`.
    pub fn private(args: &OutputArgs, inputs: &[&Input]) -> Outcome<Self> {
        Self::open(
            args.path.as_deref().unwrap_or(Path::new("-")),
            args.force,
            Access::OwnerOnly,
            inputs,
        )
    }

    pub fn open(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let output = match is_dash(path) || path == Path::new("/dev/stdout") {
            true => Self::stdout()?,
            false => Self::at_path(path, force, access, inputs)?,
        };
        // Appending to an input would damage it, and might never end.
        if let Target::Stream(file) = &output.target
            && file.metadata().is_ok_and(|metadata| metadata.is_file())
        {
            refuse_inputs(file.try_clone().and_then(Handle::from_file), &output.name, inputs)?;
        }
        Ok(output)
    }

    fn at_path(path: &Path, force: bool, access: Access, inputs: &[&Input]) -> Outcome<Self> {
        let name = terminal::printable(path);
        let is_descriptor = ["/dev/stderr", "/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|prefix| path.starts_with(prefix));
        let target = match fs::metadata(path) {
            Ok(metadata) if is_descriptor || is_stream(metadata.file_type()) => {
                OpenOptions::new().append(true).open(path).map(Target::Stream)
            }
            Ok(metadata) if metadata.is_file() => {
                refuse_inputs(Handle::from_path(path), &name, inputs)?;
                if !force {
                    return Err(exists(&name));
                }
                // A symbolic link stays, and its target is replaced.
                path.canonicalize()
                    .and_then(|real| PendingFile::new(&real, access, true))
                    .map(Target::File)
            }
            Ok(_) => {
                return Err(Failure::other(format!(
                    "{name} is a directory, a disk or a socket; name a file"
                )));
            }
            Err(_) if path.is_symlink() => {
                return Err(Failure::other(format!(
                    "{name} is a symbolic link to nothing; remove it, or name the file itself"
                )));
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                PendingFile::new(path, access, force).map(Target::File)
            }
            Err(error) => Err(error),
        };
        Ok(Self { target: target.map_err(|error| explain("write to", &name, &error))?, name })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    /// To be called before a key is written: a shell's `>` makes a file that others can read.
    pub fn warn_if_exposed(&self) {
        if let Some(mode) = exposed_mode(self.file()) {
            terminal::warn(format_args!(
                "writing a key to a file that others can read (mode {mode:04o}); use -o FILE, or chmod 600 it"
            ));
        }
    }

    pub fn commit(self) -> Outcome {
        let Target::File(file) = self.target else { return Ok(()) };
        file.commit().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => exists(&self.name),
            _ => explain("write to", &self.name, &error).into(),
        })
    }

    fn file(&self) -> &File {
        match &self.target {
            Target::Stream(file) => file,
            Target::File(pending) => pending.file(),
        }
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes).map_err(|error| explain("write to", &self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints a report on standard output, with its styles only on a terminal.
pub fn print_styled(text: &str) -> Outcome {
    let mut stdout = anstream::stdout();
    let written = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
    Ok(written.map_err(|error| explain("write to", "standard output", &error))?)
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

fn exists(name: &str) -> Failure {
    Failure::other(format!(
        "{name} already exists; choose another name, or add --force to replace it"
    ))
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
