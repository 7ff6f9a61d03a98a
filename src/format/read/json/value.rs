//! Reads numbers, strings and lists from JSON text whose syntax serde_json has already checked.

use std::{borrow::Cow, fmt};

use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::format::text::Number;

/// What a JSON value is, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Value {
    Number(Number),
    Boolean(bool),
    String,
    List,
    Object,
    Null,
}

impl Value {
    #[inline]
    pub(crate) fn of(text: &str) -> Self {
        match text.as_bytes().first() {
            Some(b'"') => Self::String,
            Some(b'[') => Self::List,
            Some(b'{') => Self::Object,
            Some(&initial @ (b't' | b'f')) => Self::Boolean(initial == b't'),
            _ => Number::of(text.as_bytes()).map_or(Self::Null, Self::Number),
        }
    }

    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Number(Number::Natural(_)) => "a number",
            Self::Number(Number::Negative) => "negative",
            Self::Number(Number::Fraction) => "a fraction",
            Self::Boolean(_) => "a boolean",
            Self::String => "a string",
            Self::List => "a list",
            Self::Object => "an object",
            Self::Null => "null",
        }
    }
}

/// A string's contents, without white space around them. Only one with an escape is copied.
pub(crate) fn string(text: &str) -> Option<Cow<'_, str>> {
    let inner = text.strip_prefix('"')?.strip_suffix('"')?;
    Some(if inner.contains('\\') {
        String::from_iter(characters(text)?.map(|(_, it)| it)).trim().to_owned().into()
    } else {
        inner.trim().into()
    })
}

/// A string's characters, each with its offset in `text`. serde_json would lose the offsets, and
/// leave a copy that is not wiped.
pub(crate) fn characters(text: &str) -> Option<impl Iterator<Item = (usize, char)>> {
    let mut rest = text.strip_prefix('"')?.strip_suffix('"')?;
    Some(std::iter::from_fn(move || {
        // The UTF-16 code unit of an escape such as `\u03b1` that starts here.
        let unit =
            |at: usize| u16::from_str_radix(rest.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
        let (character, len) = match *rest.as_bytes() {
            // JSON allows half of a surrogate pair, which means nothing to us.
            [b'\\', b'u', ..] => {
                match char::decode_utf16([0, 6].into_iter().map_while(unit)).next()? {
                    Ok(character) => (character, 6 * character.len_utf16()),
                    Err(_) => (char::REPLACEMENT_CHARACTER, 6),
                }
            }
            [b'\\', letter, ..] => {
                let control = b"bfnrt".iter().position(|&known| known == letter);
                (control.map_or(letter, |index| b"\x08\x0c\n\r\t"[index]).into(), 2)
            }
            _ => rest.chars().next().map(|character| (character, character.len_utf8()))?,
        };
        let offset = text.len() - 1 - rest.len();
        rest = rest.get(len..)?;
        Some((offset, character))
    }))
}

/// The first `limit + 1` items of a list, so that a longer one shows.
pub(crate) fn items(text: &str, limit: usize) -> Option<Vec<&str>> {
    struct Items(usize);

    impl<'t> Visitor<'t> for Items {
        type Value = Vec<&'t str>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<S: SeqAccess<'t>>(self, mut list: S) -> Result<Self::Value, S::Error> {
            let mut items = Vec::new();
            while let Some(item) = list.next_element::<&RawValue>()? {
                items.extend((items.len() <= self.0).then_some(item.get()));
            }
            Ok(items)
        }
    }

    // serde_json's error for another type would hold a copy of the value.
    let list = text.starts_with('[').then_some(text)?;
    serde_json::Deserializer::from_str(list).deserialize_seq(Items(limit)).ok()
}

/// R writes a scalar as a list of one.
pub(crate) fn unlisted(mut text: &str) -> &str {
    while let Some(&[only]) = items(text, 1).as_deref() {
        text = only;
    }
    text
}
