//! Collects the known fields of one JSON object, without ever quoting or copying their values.
//!
//! A value of the wrong kind is noted and reading goes on, since a `version` further down may
//! explain it. Only a limit stops the reading at once.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{FORMAT_NAME, context::Context, natural, text::Place};
use crate::{
    error::Error,
    key::Fingerprint,
    limits::{MAX_STATES, MAX_SYMBOL_LEN},
    wiped::Wiped,
};

/// The fields that have a meaning, with how deeply their lists nest. Any other is skipped.
const KNOWN_FIELDS: [(&str, usize); 18] = [
    ("h", 0),
    ("k", 0),
    ("format", 0),
    ("version", 0),
    ("q", 0),
    ("l", 0),
    ("m", 0),
    ("n", 0),
    ("tau", 0),
    ("delay", 0),
    ("fingerprint", 0),
    ("A", 2),
    ("B", 2),
    ("C", 2),
    ("D", 2),
    ("state_map", 2),
    ("input_coefficients", 3),
    ("output_coefficients", 3),
];

/// The known fields of an object, not yet checked against each other.
pub(super) struct Fields {
    pub(super) start: Place,
    pub(super) found: Vec<Found>,
    /// The first thing wrong with a field taken alone.
    pub(super) problem: Option<Error>,
}

pub(super) struct Found {
    pub(super) name: &'static str,
    pub(super) place: Place,
    pub(super) value: Value,
    pub(super) array: Array,
}

/// What a JSON value is, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Natural(u64),
    FormatName,
    Fingerprint(Fingerprint),
    KnownName(&'static str, usize),
    List,
    /// Anything else, described for a message.
    Other(&'static str),
}

impl Value {
    pub(super) fn kind(self) -> &'static str {
        match self {
            Self::Natural(_) => "a number",
            Self::FormatName | Self::Fingerprint(_) | Self::KnownName(..) => "a string",
            Self::List => "a list",
            Self::Other(kind) => kind,
        }
    }
}

/// A matrix, or a list of matrices of one shape.
pub(super) struct Array {
    name: &'static str,
    depth: usize,
    /// The length of the first list at each level, which all others there must share.
    pub(super) lengths: [Option<usize>; 3],
    pub(super) entries: Wiped<u8>,
    index: [usize; 3],
    problem: Option<Error>,
}

impl Array {
    /// Names a list or an entry, as in `A, row 2, entry 5`.
    pub(super) fn describe(&self, index: &[usize]) -> String {
        let levels = &["matrix", "row", "entry"][3 - self.depth..];
        let steps =
            levels.iter().zip(index).map(|(level, index)| format!(", {level} {}", index + 1));
        std::iter::once(self.name.to_owned()).chain(steps).collect()
    }

    #[cold]
    fn note(&mut self, context: &Context, levels: usize, problem: fmt::Arguments<'_>) {
        if self.problem.is_none() {
            let subject = self.describe(&self.index[..levels]);
            self.problem = Some(Error::data(format!("{subject} {problem}")).at(context.place()));
        }
    }

    fn limit(&self, level: usize) -> usize {
        match (self.depth, level) {
            (2, _) => MAX_STATES,
            (_, 0) => MAX_STATES + 1,
            _ => MAX_SYMBOL_LEN,
        }
    }

    fn read_list<'de, S: SeqAccess<'de>>(
        &mut self,
        context: &Context,
        level: usize,
        mut list: S,
    ) -> Result<(), S::Error> {
        let holds_entries = level + 1 == self.depth;
        let mut len = 0;
        loop {
            self.index[level] = len;
            let array = (!holds_entries).then_some((&mut *self, level + 1));
            let Some(value) = list.next_element_seed(AnyValue { context, array })? else { break };
            len += 1;
            if len > self.limit(level) || self.entries.len() > MAX_STATES * MAX_STATES {
                let (subject, limit) = (self.describe(&self.index[..level]), self.limit(level));
                context.stop(Error::limit(format!(
                    "{subject} is longer than {limit}, past the limits of {MAX_STATES} states and {MAX_SYMBOL_LEN} entries a symbol"
                )));
                return Err(de::Error::custom(""));
            }
            match (holds_entries, value) {
                (true, Value::Natural(entry @ ..256)) if self.problem.is_none() => {
                    self.entries.push(entry as u8)
                }
                (false, Value::List) => {}
                (true, Value::Natural(_)) => self.note(
                    context,
                    level + 1,
                    format_args!("is outside the field; entries are 0 to q − 1"),
                ),
                (true, _) => self.note(
                    context,
                    level + 1,
                    format_args!("is {}; entries are integers from 0 to q − 1", value.kind()),
                ),
                (false, _) => self.note(
                    context,
                    level + 1,
                    format_args!("is {} but must be a list", value.kind()),
                ),
            }
        }
        let first = *self.lengths[level].get_or_insert(len);
        if len != first {
            self.note(
                context,
                level,
                format_args!("has length {len}, but the first has {first}; the matrix is ragged"),
            );
        }
        Ok(())
    }
}

pub(super) struct ObjectVisitor<'a> {
    pub(super) context: &'a Context,
    pub(super) start: Place,
}

impl<'de> Visitor<'de> for ObjectVisitor<'_> {
    type Value = Fields;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut object: M) -> Result<Fields, M::Error> {
        let context = self.context;
        let mut fields = Fields { start: self.start, found: Vec::new(), problem: None };
        while let Some(name) = object.next_key_seed(AnyValue { context, array: None })? {
            let Value::KnownName(name, depth) = name else {
                object.next_value_seed(AnyValue { context, array: None })?;
                continue;
            };
            let place = context.place();
            let mut array = Array {
                name,
                depth,
                lengths: [None; 3],
                entries: Wiped::default(),
                index: [0; 3],
                problem: None,
            };
            let value = object.next_value_seed(AnyValue {
                context,
                array: (depth > 0).then_some((&mut array, 0)),
            })?;
            if depth > 0 && value != Value::List {
                array.note(
                    context,
                    0,
                    format_args!("is {} but must be a list of lists", value.kind()),
                );
            }
            if let Some(first) = fields.found.iter().find(|found| found.name == name) {
                let message = format!(
                    "the field {name} is repeated from line {}; keep only one",
                    first.place.line
                );
                fields.problem.get_or_insert(Error::data(message).at(place));
            } else {
                fields.problem = fields.problem.or(array.problem.take());
                fields.found.push(Found { name, place, value, array });
            }
        }
        Ok(fields)
    }
}

/// Accepts any value. A list goes into `array` at this level, if there is one; else it is skipped.
struct AnyValue<'a> {
    context: &'a Context,
    array: Option<(&'a mut Array, usize)>,
}

impl<'de> DeserializeSeed<'de> for AnyValue<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for AnyValue<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Natural(number))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Value, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(natural(number).map_or(Value::Other("negative or a fraction"), Value::Natural))
    }

    fn visit_bool<E>(self, _: bool) -> Result<Value, E> {
        Ok(Value::Other("a boolean"))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Other("null"))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        let text = text.trim();
        Ok(match KNOWN_FIELDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            Some(&(name, depth)) => Value::KnownName(name, depth),
            None if text.eq_ignore_ascii_case(FORMAT_NAME) => Value::FormatName,
            None => text.parse().map_or(Value::Other("a string"), Value::Fingerprint),
        })
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut list: S) -> Result<Value, S::Error> {
        let context = self.context;
        match self.array {
            Some((array, level)) => array.read_list(context, level, list)?,
            None => while list.next_element_seed(AnyValue { context, array: None })?.is_some() {},
        }
        Ok(Value::List)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut object: M) -> Result<Value, M::Error> {
        let skip = || AnyValue { context: self.context, array: None };
        while object.next_entry_seed(skip(), skip())?.is_some() {}
        Ok(Value::Other("an object"))
    }
}
