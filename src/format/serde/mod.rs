//! `Serialize` and `Deserialize` for keys, transducers, pairs, public keys and fingerprints.
//!
//! There are no rules of their own here. A value is written by the [`Writer`] and read by the file's
//! reader, and only the JSON text in between is translated:
//!
//! | format | holds | out | in |
//! |---|---|---|---|
//! | for people, such as JSON or TOML | the file's object | [`from_json`] | [`to_json`] |
//! | binary, such as postcard | the file's text on one line, as bytes | as it is | as it is |

mod from_json;
mod to_json;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use self::{from_json::Json, to_json::file_text};
use super::{Writer, read_key, read_one, read_pair, read_public_key, schema::DELAY};
use crate::{
    error::{Error, Result},
    key::{Fingerprint, Key},
    lft::Lft,
    pair::{Pair, PublicKey},
    wiped::Wiped,
};

macro_rules! as_its_file {
    ($($type:ty: $write:ident, $read:expr;)*) => {$(
        /// As its file. A format for people gets the file's object, and a binary one its text. The
        /// output is the caller's to wipe.
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serialize(serializer, |writer| writer.$write(self))
            }
        }

        /// With every check that reading a file makes. The input is the caller's to wipe. In an
        /// untagged enum, [the order of the variants matters](crate::format#serde).
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                let text = file_text(deserializer)?;
                $read(&text[..]).map_err(|error| to_json::refusal(&text, error))
            }
        }
    )*};
}

as_its_file! {
    Key: write_key, read_key;
    Lft: write_lft, |text| read_one(text).map(|document| document.lft().into_owned());
    Pair: write_pair, read_pair;
    PublicKey: write_public_key, read_public_key_without_null;
}

fn serialize<S: Serializer>(
    serializer: S,
    write: impl FnOnce(&mut Writer<&mut Wiped<u8>>) -> Result<()>,
) -> std::result::Result<S::Ok, S::Error> {
    let mut text = Wiped::default();
    let mut writer = Writer::one_per_line(&mut text);
    write(&mut writer).and_then(|()| writer.finish()).map_err(ser::Error::custom)?;
    let text = text.trim_ascii_end();
    if serializer.is_human_readable() {
        Json(str::from_utf8(text).map_err(ser::Error::custom)?).serialize(serializer)
    } else {
        serializer.serialize_bytes(text)
    }
}

/// TOML has no null, so there a public key with no delay comes without the member.
fn read_public_key_without_null(text: &[u8]) -> Result<PublicKey> {
    read_public_key(text).or_else(|error: Error| {
        let Some(members) = text.strip_prefix(b"{") else { return Err(error) };
        let start = format!("{{\"{DELAY}\":null,");
        let with_null = read_public_key(std::io::Read::chain(start.as_bytes(), members));
        with_null.ok().filter(|key| key.delay().is_none()).ok_or(error)
    })
}

/// As its text, in every format.
impl Serialize for Fingerprint {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for Fingerprint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
