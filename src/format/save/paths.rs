//! What a path that a user gives really is.

use std::path::Path;

/// Whether this is a file's text, given by mistake for its name. No message may quote it.
pub fn is_file_text(path: &Path) -> bool {
    // Zeros are the other half of UTF-16.
    let text = || path.as_os_str().as_encoded_bytes().iter().filter(|&&byte| byte != 0);
    let has = |pair: [u8; 2]| text().zip(text().skip(1)).any(|(&a, &b)| [a, b] == pair);
    (has(*b"\":") || has(*b"':") || has(*b"],")) && !path.exists()
}
