//! Recognises paths that are not ordinary file names, before anything is opened or quoted.

use std::path::Path;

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
