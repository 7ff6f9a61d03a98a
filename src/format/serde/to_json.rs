//! Writes whatever a deserializer holds as JSON text, for the file's reader to check.
//!
//! Every type of value is accepted here, since a format's own error for a wrong type would quote it.

use std::{fmt, io::Write};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::{
    error::{Error, ErrorKind},
    format::{read::MAX_DEPTH, read_object, text::Number},
    limits::MAX_OBJECT_BYTES,
    wiped::{Wiped, wipe},
};

/// The text is first checked against the limits at this length, and then each time that it doubles.
const FIRST_CHECK: usize = 64 << 10;
/// With its `arbitrary_precision` feature, which any crate in a build can turn on, serde_json hands
/// over some numbers as an object with this one member.
const NUMBER_MARK: &[u8] = br#"{"$serde_json::private::Number":""#;

/// The text of a file that holds the deserializer's value.
pub(super) fn file_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Wiped<u8>, D::Error> {
    let mut transcript = Transcript { text: Wiped::default(), depth: 0, next_check: FIRST_CHECK };
    if deserializer.is_human_readable() {
        deserializer.deserialize_any(&mut transcript)?
    } else {
        deserializer.deserialize_byte_buf(&mut transcript)?
    }
    Ok(transcript.text)
}

/// The reader's error about `text`. That text is ours and not the caller's, so the line and column
/// go, and a fault in its syntax is told in words that fit any format.
pub(super) fn refusal<E: de::Error>(text: &[u8], error: Error) -> E {
    let found = match text.trim_ascii_start().first() {
        _ if error.kind() == ErrorKind::Limit => None,
        Some(b'{') if serde_json::from_slice::<de::IgnoredAny>(text).is_ok() => None,
        Some(b'{') => Some("damaged ones, a name that is no text, or a number that is not finite"),
        Some(b'[') => Some("a list"),
        Some(b'"') => Some("a text"),
        _ => Some("neither those nor their bytes"),
    };
    if let Some(found) = found {
        let expected = "the fields of a key, a transducer, a pair or a public key";
        return E::custom(format_args!("expected {expected}, but found {found}"));
    }
    E::custom(error.without_position())
}

struct Transcript {
    text: Wiped<u8>,
    /// The lists and objects that are open.
    depth: usize,
    next_check: usize,
}

impl Transcript {
    /// Adds to the text. Now and then the reader is asked whether the text so far is past a limit, so
    /// that an endless list is refused early, as it is in a file.
    fn put<E: de::Error>(&mut self, text: impl fmt::Display) -> Result<(), E> {
        write!(self.text, "{text}").map_err(E::custom)?;
        if self.text.len() < self.next_check && self.depth <= MAX_DEPTH {
            return Ok(());
        }
        self.next_check = (2 * self.text.len()).min(MAX_OBJECT_BYTES as usize + 1);
        match read_object(&self.text[..]) {
            Err(error) if error.kind() == ErrorKind::Limit || self.is_hopeless() => {
                Err(refusal(&self.text, error))
            }
            _ => Ok(()),
        }
    }

    /// Whether no further text could make a file of this.
    fn is_hopeless(&self) -> bool {
        self.text[0] != b'{' || self.depth > MAX_DEPTH || self.text.len() as u64 > MAX_OBJECT_BYTES
    }

    /// Writes a list or an object. `item` writes the next item, and says whether there was one.
    fn enclose<E: de::Error>(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Result<bool, E>,
    ) -> Result<(), E> {
        self.depth += 1;
        self.put(open)?;
        while item(self)? {
            self.text.push(b',');
        }
        self.text.truncate(self.text.len() - usize::from(self.text.ends_with(b",")));
        self.depth -= 1;
        self.put(close)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Transcript {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! as_they_print {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<(), E> {
            self.put(value)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Transcript {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key, a transducer, a pair or a public key")
    }

    as_they_print!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        serde_json::to_writer(&mut self.text, text).map_err(E::custom)?;
        self.put("")
    }

    /// The binary layout. serde also replays it through here for an untagged enum or a flattened
    /// struct, and then claims to be a format for people.
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        if self.depth > 0 {
            return self.visit_unit();
        }
        // The reader needs only one byte more than the limit to refuse it.
        self.text.extend(&bytes[..bytes.len().min(MAX_OBJECT_BYTES as usize + 1)]);
        Ok(())
    }

    fn visit_byte_buf<E: de::Error>(self, mut bytes: Vec<u8>) -> Result<(), E> {
        let outcome = self.visit_bytes(&bytes);
        wipe(&mut bytes);
        outcome
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.put("null")
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut list: S) -> Result<(), S::Error> {
        self.enclose(['[', ']'], |this| Ok(list.next_element_seed(this)?.is_some()))
    }

    fn visit_map<M: MapAccess<'de>>(self, mut object: M) -> Result<(), M::Error> {
        let start = self.text.len();
        self.enclose(['{', '}'], |this| {
            let Some(()) = object.next_key_seed(&mut *this)? else { return Ok(false) };
            this.text.push(b':');
            object.next_value_seed(this).map(|()| true)
        })?;
        let number =
            self.text[start..].strip_prefix(NUMBER_MARK).and_then(|it| it.strip_suffix(b"\"}"));
        if let Some(digits) = number.filter(|digits| Number::of(digits).is_some()) {
            let digits = Wiped::from_iter(digits.iter().copied());
            self.text.truncate(start);
            self.text.extend(&digits);
        }
        Ok(())
    }
}
