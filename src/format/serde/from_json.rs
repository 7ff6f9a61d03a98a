//! Hands the JSON text that we wrote to any serializer, without copying an entry.

use std::fmt;

use serde::{
    Deserializer, Serialize, Serializer,
    de::{MapAccess, Visitor},
    ser::Error,
};
use serde_json::value::RawValue;

use crate::format::read::items;

/// One value from the [`Writer`](crate::format::Writer), which writes no white space, no escape and
/// no number but a natural one.
pub(super) struct Json<'t>(pub(super) &'t str);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_bytes().first() {
            Some(b'{') => {
                let members = serde_json::Deserializer::from_str(self.0).deserialize_map(InOrder);
                serializer.collect_map(members.map_err(Error::custom)?)
            }
            Some(b'[') => serializer
                .collect_seq(items(self.0, usize::MAX).unwrap_or_default().into_iter().map(Json)),
            Some(b'"') => serializer.serialize_str(self.0.trim_matches('"')),
            Some(b'n') => serializer.serialize_none(),
            _ => serializer.serialize_u64(self.0.parse().map_err(Error::custom)?),
        }
    }
}

/// Collects an object's members in the file's order, which serde_json's own map would lose.
struct InOrder;

impl<'t> Visitor<'t> for InOrder {
    type Value = Vec<(&'t str, Json<'t>)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'t>>(self, mut object: M) -> Result<Self::Value, M::Error> {
        let mut members = Vec::new();
        while let Some((name, value)) = object.next_entry::<_, &RawValue>()? {
            members.push((name, Json(value.get())));
        }
        Ok(members)
    }
}
