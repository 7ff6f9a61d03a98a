//! Finds the next JSON object in a text, and feeds it to serde_json within the limits.
//!
//! Numbers are read here, and serde_json sees each as `0`. It would round them to floats, refuse
//! the longest, or pass them as maps, depending on the features that a build turns on.

use std::io::{self, Read};

use serde::Deserializer;

use super::{context::Context, members::Members, visitor::ObjectVisitor};
use crate::{
    error::{Error, Result},
    format::text::{Digits, Text},
    limits::MAX_OBJECT_BYTES,
};

/// serde_json holds a whole string in memory.
const MAX_STRING_BYTES: usize = 1 << 20;

/// The members of the next object, or `None` at the end of the text.
pub(crate) fn next_object(text: &mut Text<impl Read>) -> Result<Option<Members>> {
    let context = Context::default();
    let mut input = Guarded { text, context: &context, opening: None, taken: 0, string: None };
    let opening = loop {
        match input.next().map_err(|error| error.at(input.text.place()))? {
            None => return Ok(None),
            Some(b' ' | b'\t' | b'\r' | b'\n') => {}
            Some(character) => break character,
        }
    };
    let start = input.text.place();
    if opening != b'{' {
        return Err(not_an_object(opening, text).at(start));
    }
    input.opening = Some(opening);
    let parsed = serde_json::Deserializer::from_reader(input).deserialize_map(ObjectVisitor {
        context: &context,
        start,
        is_outermost: true,
    });
    parsed.map(Some).map_err(|error| {
        context.stop.take().unwrap_or_else(|| syntax_error(&error).at(text.place()))
    })
}

/// Our visitors accept every type, so serde_json raises only syntax errors, which quote nothing.
fn syntax_error(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    match message.split(" at line ").next().unwrap_or_default() {
        _ if error.is_eof() => Error::data(
            "the text ends inside an object, so the file is truncated; use a whole copy",
        ),
        "recursion limit exceeded" => {
            Error::limit("lists and objects are nested past the limit of 127 levels")
        }
        cause => invalid_json(cause),
    }
}

fn invalid_json(cause: &str) -> Error {
    Error::data(format!(
        "this is not valid JSON ({cause}); mend the text there, or use an undamaged copy"
    ))
}

fn not_an_object(opening: u8, text: &mut Text<impl Read>) -> Error {
    let mut continues_as =
        |word: &[u8]| word.iter().all(|&expected| text.next().ok().flatten() == Some(expected));
    let is_age = match opening {
        b'a' => continues_as(b"ge-encryption.org/"),
        b'-' => continues_as(b"----BEGIN AGE "),
        _ => false,
    };
    Error::data(match opening {
        _ if is_age => {
            "this is an age-encrypted file; decrypt it into a pipe: age -d FILE | fapkc-keygen inspect -"
        }
        b'[' => {
            "expected a JSON object but found a list; objects stand one after another, as `jq '.[]'` prints them"
        }
        b'`' | b'#' | b'/' => "JSON has no comments or Markdown fences; remove this line",
        0 => "this is binary data, not JSON in UTF-8 or UTF-16; check the file's name",
        _ => {
            "expected `{`, the start of a key, a transducer or a memory form in JSON; check the file's name"
        }
    })
}

/// Gives serde_json one character a read, so that it never reads past the object.
struct Guarded<'a, R> {
    text: &'a mut Text<R>,
    context: &'a Context,
    opening: Option<u8>,
    taken: u64,
    /// Inside a string: its length so far, and what its last characters were.
    string: Option<(usize, Escape)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Escape {
    None,
    Backslash,
    Unicode,
}

impl<R: Read> Guarded<'_, R> {
    #[inline]
    fn next(&mut self) -> Result<Option<u8>> {
        let Some(character) = self.text.next()? else { return Ok(None) };
        self.context.place.set(self.text.place());
        self.taken += 1;
        if self.taken > MAX_OBJECT_BYTES {
            return Err(too_long("one object", MAX_OBJECT_BYTES));
        }
        Ok(Some(character))
    }

    /// The next character as serde_json is to see it.
    #[inline]
    fn next_for_parser(&mut self) -> Result<Option<u8>> {
        let Some(mut character) = self.next()? else { return Ok(None) };
        self.string = match (self.string, character) {
            (None, b'-' | b'0'..=b'9') => return self.take_number(character),
            (None, b'"') => Some((0, Escape::None)),
            (None, _) | (Some((_, Escape::None)), b'"') => None,
            (Some((MAX_STRING_BYTES.., _)), _) => {
                return Err(too_long("a string", MAX_STRING_BYTES as u64));
            }
            (Some((len, Escape::None)), b'\\') => Some((len + 1, Escape::Backslash)),
            (Some((len, Escape::Backslash)), b'u') => Some((len + 1, Escape::Unicode)),
            (Some((len, escape)), _) => {
                // JSON allows half of a surrogate pair, and serde_json does not. Only ASCII matters here.
                if escape == Escape::Unicode && character.eq_ignore_ascii_case(&b'd') {
                    character = b'e';
                }
                Some((len + 1, Escape::None))
            }
        };
        Ok(Some(character))
    }

    #[inline]
    fn take_number(&mut self, first: u8) -> Result<Option<u8>> {
        let mut digits = Digits::default();
        digits.push(first);
        loop {
            match self.text.peek()? {
                Some(character) if Digits::can_hold(character) => digits.push(character),
                Some(_) => break,
                None => return Ok(None),
            }
            self.next()?;
        }
        self.context
            .number
            .set(digits.json_number().ok_or_else(|| invalid_json("invalid number"))?);
        Ok(Some(b'0'))
    }
}

#[cold]
fn too_long(what: &str, limit: u64) -> Error {
    Error::limit(format!("the text is past the limit of {} MiB for {what}", limit >> 20))
}

impl<R: Read> Read for Guarded<'_, R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(slot) = buffer.first_mut() else { return Ok(0) };
        match self
            .opening
            .take()
            .map_or_else(|| self.next_for_parser(), |opening| Ok(Some(opening)))
        {
            Ok(character) => Ok(character.map_or(0, |character| {
                *slot = character;
                1
            })),
            Err(error) => {
                self.context.stop(error);
                Err(io::ErrorKind::Other.into())
            }
        }
    }
}
