//! Gathers the text of the next object, within the limits. serde_json cannot resume, so it must
//! be known where an object ends before that is parsed.

use std::io::Read;

use super::{Members, source::Source};
use crate::{
    error::{Error, Hint, Result},
    format::text::{Text, is_space},
    limits::MAX_OBJECT_BYTES,
};

const MAX_STRING_BYTES: usize = 1 << 20;
pub(crate) const MAX_DEPTH: usize = 127;
/// Up to here, the text so far is checked before each wait for more.
const SHORT_OBJECT_BYTES: usize = 4 << 10;

/// What `interpret` makes of the next object, or `None` at the end of the text.
pub(crate) fn next_object<T>(
    text: &mut Text<impl Read>,
    interpret: impl FnOnce(Members<'_>) -> Result<T>,
) -> Result<Option<T>> {
    let mut room = MAX_OBJECT_BYTES as usize;
    while text.peek()?.as_ref().is_some_and(is_space) {
        let spaces = text.unread().iter().take_while(|byte| is_space(byte)).count();
        text.skip(spaces);
        room = room.checked_sub(spaces).ok_or_else(|| too_large().at(text.place()))?;
    }
    let Some(opening) = text.peek()? else { return Ok(None) };
    let start = text.next_place();
    if opening != b'{' {
        text.skip(1);
        return Err(not_an_object(opening, text).at(start));
    }

    let (mut scan, mut checked) = (Scan::default(), 0);
    loop {
        let ending = scan.resume(text.unread(), room);
        let source = || Source::new(&text.unread()[..scan.len.min(text.unread().len())], start);
        match ending {
            Ok(true) => break,
            Err(limit) => return source().check_prefix().and(Err(source().at_end(limit))),
            // A fault in endless text must not wait for the end.
            Ok(false) if scan.len <= SHORT_OBJECT_BYTES || scan.len >= 8 * checked => {
                source().check_prefix()?;
                checked = scan.len;
            }
            Ok(false) => {}
        }
        if !text.read_ahead()? {
            break;
        }
    }
    let len = scan.len.min(text.unread().len());
    let object = interpret(Source::new(&text.unread()[..len], start).members()?);
    text.skip(len);
    object.map(Some)
}

/// Follows brackets and quotes, and nothing else.
#[derive(Default)]
struct Scan {
    len: usize,
    depth: usize,
    string_start: Option<usize>,
}

impl Scan {
    /// Goes on through `text`, and says whether the object has ended.
    fn resume(&mut self, text: &[u8], room: usize) -> Result<bool> {
        const CHUNK: usize = 32;
        while self.len < text.len() {
            let chunk = &text[self.len..text.len().min(self.len + CHUNK)];
            if self.len + CHUNK <= room && self.passes_quickly::<CHUNK>(chunk) {
                continue;
            }
            let end = self.len + chunk.len();
            while self.len < end {
                if self.take(text[self.len], room)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Takes a stretch of a matrix at once, by counts that the compiler makes with vectors.
    fn passes_quickly<const LEN: usize>(&mut self, chunk: &[u8]) -> bool {
        let (Ok(chunk), None) = (<[u8; LEN]>::try_from(chunk), self.string_start) else {
            return false;
        };
        // Braces differ from square brackets in one bit.
        let count = |wanted, mask| {
            usize::from(chunk.iter().map(|byte| u8::from(byte & mask == wanted)).sum::<u8>())
        };
        let (opened, closed) = (count(b'[', !0x20), count(b']', !0x20));
        let passes =
            count(b'"', !0) == 0 && self.depth + opened <= MAX_DEPTH && closed < self.depth;
        if passes {
            (self.len, self.depth) = (self.len + LEN, self.depth + opened - closed);
        }
        passes
    }

    #[inline]
    fn take(&mut self, byte: u8, room: usize) -> Result<bool> {
        self.len += 1;
        match (self.string_start, byte) {
            _ if self.len > room => return Err(too_large()),
            (Some(_), b'"') => self.string_start = None,
            (Some(start), _) if self.len - start > MAX_STRING_BYTES => {
                return Err(too_long("a string", MAX_STRING_BYTES as u64));
            }
            (Some(_), b'\\') => self.len += 1,
            (None, b'"') => self.string_start = Some(self.len),
            (None, b'[' | b'{') if self.depth == MAX_DEPTH => {
                return Err(Error::limit(format!(
                    "lists and objects are nested past the limit of {MAX_DEPTH} levels"
                )));
            }
            (None, b'[' | b'{') => self.depth += 1,
            (None, b']' | b'}') => self.depth -= 1,
            _ => {}
        }
        Ok(self.depth == 0)
    }
}

fn too_large() -> Error {
    too_long("one object", MAX_OBJECT_BYTES)
}

fn too_long(what: &str, limit: u64) -> Error {
    Error::limit(format!("the text is past the limit of {} MiB for {what}", limit >> 20))
}

fn not_an_object(opening: u8, text: &mut Text<impl Read>) -> Error {
    let mut continues_as =
        |word: &[u8]| word.iter().all(|&expected| text.next().ok().flatten() == Some(expected));
    let is_age = match opening {
        b'a' => continues_as(b"ge-encryption.org/"),
        b'-' => continues_as(b"----BEGIN AGE "),
        _ => false,
    };
    match opening {
        _ if is_age => Error::data("this is an age-encrypted file").with_hint(Hint::Decrypt),
        b'[' => Error::data("expected a JSON object but found a list").with_hint(Hint::UnwrapList),
        b'`' | b'#' | b'/' => {
            Error::data("JSON has no comments or Markdown fences; remove this line")
        }
        0 => Error::data("this is binary data, not JSON in UTF-8 or UTF-16; check the file's name"),
        _ => Error::data(
            "expected `{`, the start of a key, a transducer or a memory form in JSON; check the file's name",
        ),
    }
}
