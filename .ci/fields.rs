//! `.ci/released` puts this in the place of an earlier release's expected JSON report, since later
//! releases may add fields to it.

use serde_json::Value;

/// It equals every object that has these fields with these values.
#[derive(Debug)]
pub struct Fields(pub Value);

impl PartialEq<Fields> for Value {
    fn eq(&self, Fields(expected): &Fields) -> bool {
        expected.as_object().unwrap().iter().all(|(name, value)| self.get(name) == Some(value))
    }
}

macro_rules! fields {
    ($object:tt) => {
        crate::fields::Fields(serde_json::json!($object))
    };
}
pub(crate) use fields;
