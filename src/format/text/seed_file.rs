//! Reads a seed file. It may hold any bytes, so it is decoded as text only where that is certainly
//! meant.

use std::io::Read;

use super::decode::{BYTE_ORDER_MARK, Encoding, read_some};
use crate::{
    error::{Error, Hint, Result},
    random::Seed,
    wiped::Wiped,
};

const MAX_SEED_FILE_BYTES: usize = 64 << 10;

/// The seed in a file: the same as [`Seed::from_text`] makes of its text, however that was saved.
///
/// A byte-order mark and white space at either end are dropped, CRLF counts as LF, and UTF-16
/// counts as UTF-8. The file need not be text.
///
/// # Errors
/// If reading fails, or the file is empty or larger than 64 KiB.
pub fn read_seed(mut reader: impl Read) -> Result<Seed> {
    let mut bytes = Wiped::zeroed(MAX_SEED_FILE_BYTES + 1);
    let mut len = 0;
    while let count @ 1.. = read_some(&mut reader, &mut bytes[len..])? {
        len += count;
        if len > MAX_SEED_FILE_BYTES {
            return Err(Error::limit(
                "the seed file is past the limit of 64 KiB; 32 random bytes are enough",
            ));
        }
    }
    bytes.truncate(len);

    let utf8 = utf16_as_utf8(&bytes).unwrap_or(bytes);
    let mut text = utf8.trim_ascii();
    while let Some(rest) = text.strip_prefix(BYTE_ORDER_MARK.encode_utf8(&mut [0; 4]).as_bytes()) {
        text = rest.trim_ascii();
    }
    if text.is_empty() {
        return Err(Error::data("the seed file is empty").with_hint(Hint::FillSeedFile));
    }
    let with_plain_line_ends: Wiped<u8> =
        (0..text.len()).filter(|&i| !text[i..].starts_with(b"\r\n")).map(|i| text[i]).collect();
    Ok(Seed::from_text(&*with_plain_line_ends))
}

fn utf16_as_utf8(mut bytes: &[u8]) -> Option<Wiped<u8>> {
    let encoding @ Encoding::Utf16(_) = Encoding::of(bytes) else { return None };
    let is_marked = encoding.first_character(bytes)?.0 == Some(BYTE_ORDER_MARK);
    let mut utf8 = Wiped::default();
    while !bytes.is_empty() {
        let (character, len) = encoding.first_character(bytes)?;
        // Random bytes can start as unmarked UTF-16 does, but will not go on as ASCII.
        let character = character.filter(|character| is_marked || character.is_ascii())?;
        utf8.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        bytes = &bytes[len..];
    }
    Some(utf8)
}
