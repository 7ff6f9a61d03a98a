//! What the text of a JSON value says. serde_json has checked its syntax.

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
    // JSON allows half of a surrogate pair. It means nothing to us, so it can stay escaped.
    let unescaped = inner.contains('\\').then(|| serde_json::from_str::<String>(text).ok());
    Some(unescaped.flatten().map_or(inner.trim().into(), |text| text.trim().to_owned().into()))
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
