//! Standard input, output and error, on any system.

#[cfg(unix)]
pub use std::os::fd::AsFd as Standard;
#[cfg(windows)]
pub use std::os::windows::io::AsHandle as Standard;
use std::{fs::File, io};

/// A standard stream without the standard library's buffer, which is never wiped.
#[cfg(unix)]
pub fn unbuffered(stream: impl Standard) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn unbuffered(stream: impl Standard) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
