//! What a path means, before anything is opened or quoted.

use std::path::{Path, PathBuf};

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and then each path that its symbolic links lead to in turn. Unlike `canonicalize`, this
/// keeps a relative path relative, so it needs no access to the folders above the working directory.
pub(super) fn through_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    // No system follows more links than this.
    const MAX_LINKS: usize = 64;
    let target = |path: &PathBuf| Some(folder_of(path).join(path.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS + 1)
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
