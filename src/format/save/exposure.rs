//! Finds out whether other users can read a file, so that a secret in it draws a warning.

use std::fs::File;

/// The permissions of a regular file that its group or others can read.
#[cfg(unix)]
pub fn exposed_mode(file: &File) -> Option<u32> {
    use std::os::unix::fs::PermissionsExt;
    let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some(metadata.permissions().mode() & 0o777).filter(|mode| mode & 0o044 != 0)
}

/// Elsewhere access is set by the folder's access list, which is not examined.
#[cfg(not(unix))]
pub fn exposed_mode(_: &File) -> Option<u32> {
    None
}
