//! Guards around files that only a front end needs.

use std::{fs::File, path::Path};

use crate::{error::Result, format::SafeFile};

/// As [`SafeFile::commit`], but it fails if `is_cancelled` says so just before the file is named.
pub fn commit_unless(file: SafeFile, is_cancelled: &dyn Fn() -> bool) -> Result<()> {
    file.commit_unless(is_cancelled)
}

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

/// Whether this is a file's text, given by mistake for its name. No message may quote it.
///
/// A shell may have split the text at its spaces, so one member's name or one row is enough.
pub fn is_file_text(path: &Path) -> bool {
    // Zeros are the other half of UTF-16.
    let text = || path.as_os_str().as_encoded_bytes().iter().copied().filter(|&byte| byte != 0);
    let has = |pair: [u8; 2]| text().zip(text().skip(1)).any(|(a, b)| [a, b] == pair);
    let has_member = b"\"'".iter().any(|&quote| {
        has([quote, b':'])
            && (text().find(|byte| !byte.is_ascii_whitespace()) == Some(quote)
                || text().any(|byte| byte == b'{'))
    });
    let is_rows = has(*b"],") && !text().any(|byte| byte.is_ascii_alphabetic());
    (has_member || is_rows) && !path.exists()
}
