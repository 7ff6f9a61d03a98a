//! Collects the members of one JSON object, without ever quoting or copying their values.
//!
//! A value of the wrong kind is noted and reading goes on, since a `version` further down may
//! explain it, or the field may not matter. Only a limit stops the reading at once.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{
    array::Array,
    context::Context,
    members::{Holds, Member, Members, Value},
    modulus::{self, Polynomial},
};
use crate::{
    error::Error,
    format::{
        schema::Format,
        text::{Number, Place, REDUCE},
    },
    limits::{MAX_STATES, MAX_SYMBOL_LEN},
};

const SCALARS: [&str; 11] =
    ["format", "version", "q", "l", "m", "n", "h", "k", "tau", "delay", "fingerprint"];
const MATRICES: [&str; 7] = ["A", "B", "C", "D", "state_map", "past_inputs", "past_outputs"];
const MATRIX_LISTS: [&str; 3] =
    ["input_coefficients", "product_coefficients", "output_coefficients"];
const OBJECTS: [&str; 3] = ["linear", "nonlinear", "field"];

pub(super) struct ObjectVisitor<'a> {
    pub(super) context: &'a Context,
    pub(super) start: Place,
    pub(super) is_outermost: bool,
}

impl<'de> Visitor<'de> for ObjectVisitor<'_> {
    type Value = Members;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut object: M) -> Result<Members, M::Error> {
        let (context, mut members, mut spelling) =
            (self.context, Members::new(self.start), String::new());
        while object
            .next_key_seed(AnyValue { context, target: Target::Name(&mut spelling) })?
            .is_some()
        {
            let place = context.place();
            let mut read =
                |target: Target<'_, '_>| object.next_value_seed(AnyValue { context, target });
            let Some((name, mut holds)) = meaning(&spelling, self.is_outermost) else {
                if modulus::is_named_by(&spelling) {
                    let mut polynomial = Polynomial::Unreadable;
                    read(Target::Polynomial(&mut polynomial))?;
                    members.add_polynomial(&spelling, place, polynomial);
                } else {
                    read(Target::Nothing)?;
                    members.add_unknown(&spelling);
                }
                continue;
            };
            let mut problem = None;
            let value = match &mut holds {
                Holds::Scalar => read(Target::Scalar)?,
                Holds::Object(inner) => read(Target::Object(inner))?,
                Holds::Array(array) => {
                    let mut filler =
                        Filler { context, array, index: [0; 3], problem: &mut problem };
                    let value = read(Target::Array(&mut filler, 0))?;
                    filler.take(0, value);
                    value
                }
            };
            members.add(Member::new(name, &spelling, place, value, holds, problem));
        }
        Ok(members)
    }
}

/// The name that a field is known by, in whatever letter case, and room for its value.
fn meaning(spelling: &str, is_outermost: bool) -> Option<(&'static str, Holds)> {
    let among = |names: &[&'static str]| {
        names.iter().copied().find(|name| name.eq_ignore_ascii_case(spelling))
    };
    let array = |name, depth| (name, Holds::Array(Array::new(name, depth)));
    among(&SCALARS)
        .map(|name| (name, Holds::Scalar))
        .or_else(|| among(&MATRICES).map(|name| array(name, 2)))
        .or_else(|| among(&MATRIX_LISTS).map(|name| array(name, 3)))
        .or_else(|| {
            among(&OBJECTS).filter(|_| is_outermost).map(|name| (name, Holds::Object(None)))
        })
}

/// Fills an array, and keeps the first thing that is wrong with it.
struct Filler<'a> {
    context: &'a Context,
    array: &'a mut Array,
    index: [usize; 3],
    problem: &'a mut Option<Error>,
}

impl Filler<'_> {
    /// Reads a list that `level` others enclose.
    fn read_list<'de, S: SeqAccess<'de>>(
        &mut self,
        level: usize,
        mut list: S,
    ) -> Result<(), S::Error> {
        let limit = match (self.array.depth, level) {
            (2, _) => MAX_STATES,
            (_, 0) => MAX_STATES + 1,
            _ => MAX_SYMBOL_LEN,
        };
        let (context, mut len) = (self.context, 0);
        loop {
            self.index[level] = len;
            let target = if self.holds_entries(level + 1) {
                Target::Nothing
            } else {
                Target::Array(self, level + 1)
            };
            let Some(value) = list.next_element_seed(AnyValue { context, target })? else { break };
            len += 1;
            if len > limit || self.array.entries.len() > MAX_STATES * MAX_STATES {
                let subject = self.array.describe(&self.index[..level]);
                context.stop(Error::limit(format!(
                    "{subject} is longer than {limit}, past the limits of {MAX_STATES} states and {MAX_SYMBOL_LEN} entries a symbol"
                )));
                return Err(de::Error::custom(""));
            }
            self.take(level + 1, value);
        }
        let first = *self.array.lengths[level].get_or_insert(len);
        if len != first {
            self.note(
                level,
                format_args!("has length {len}, but the first has {first}; the matrix is ragged"),
            );
        }
        Ok(())
    }

    /// Whether what `depth` lists enclose must be an entry.
    #[inline]
    fn holds_entries(&self, depth: usize) -> bool {
        depth == self.array.entry_depth.unwrap_or(self.array.depth)
    }

    /// Takes a value that `depth` lists enclose.
    #[inline]
    fn take(&mut self, depth: usize, value: Value) {
        if !self.holds_entries(depth) {
            let is_first = self.array.entry_depth.is_none() && self.array.lengths[depth].is_none();
            match value {
                Value::List => return,
                Value::Number(_) | Value::Boolean(_) if is_first => {
                    self.array.entry_depth = Some(depth)
                }
                _ => {
                    return self
                        .note(depth, format_args!("is {} but must be a list", value.kind()));
                }
            }
        }
        self.array.entry_depth = Some(depth);
        match value {
            _ if self.problem.is_some() => {}
            Value::Number(Number::Natural(entry @ ..256)) => self.array.entries.push(entry as u8),
            Value::Boolean(entry) => self.array.entries.push(entry.into()),
            Value::Number(Number::Natural(_)) => {
                self.note(depth, format_args!("is outside the field; entries are 0 to q − 1"))
            }
            Value::Number(Number::Negative) => {
                self.note(depth, format_args!("is negative; {REDUCE}"))
            }
            Value::Number(Number::Fraction) => {
                self.note(
                    depth,
                    format_args!(
                        "is a fraction; entries are integers, so round it if it is meant to be one"
                    ),
                );
            }
            _ => self.note(
                depth,
                format_args!("is {}; entries are integers from 0 to q − 1", value.kind()),
            ),
        }
    }

    #[cold]
    fn note(&mut self, depth: usize, problem: fmt::Arguments<'_>) {
        if self.problem.is_none() {
            let subject = self.array.describe(&self.index[..depth]);
            *self.problem =
                Some(Error::data(format!("{subject} {problem}")).at(self.context.place()));
        }
    }
}

/// Accepts any value, and keeps what `target` has a use for.
struct AnyValue<'a, 'f> {
    context: &'a Context,
    target: Target<'a, 'f>,
}

enum Target<'a, 'f> {
    Nothing,
    Name(&'a mut String),
    /// R writes one as a list of one.
    Scalar,
    /// At this level of its lists.
    Array(&'a mut Filler<'f>, usize),
    Object(&'a mut Option<Members>),
    Polynomial(&'a mut Polynomial),
}

impl<'de> DeserializeSeed<'de> for AnyValue<'_, '_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for AnyValue<'_, '_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_u64<E>(self, _: u64) -> Result<Value, E> {
        let number = self.context.number.get();
        if let (Target::Polynomial(polynomial), Number::Natural(code)) = (self.target, number) {
            *polynomial = Polynomial::Integer(code);
        }
        Ok(Value::Number(number))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Boolean(value))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        if let Target::Polynomial(polynomial) = self.target {
            *polynomial = Polynomial::List(vec![]);
        }
        Ok(Value::Null)
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        let text = text.trim();
        match self.target {
            Target::Name(name) => text.clone_into(name),
            Target::Polynomial(polynomial) => *polynomial = Polynomial::parse(text),
            Target::Scalar => {
                let format =
                    Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(text));
                if let Some(value) =
                    format.map(Value::Format).or_else(|| text.parse().ok().map(Value::Fingerprint))
                {
                    return Ok(value);
                }
            }
            _ => {}
        }
        Ok(Value::Other("a string"))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut list: S) -> Result<Value, S::Error> {
        let context = self.context;
        let mut next =
            |target: Target<'_, '_>| list.next_element_seed(AnyValue { context, target });
        match self.target {
            Target::Array(filler, level) => filler.read_list(level, list)?,
            Target::Polynomial(polynomial) => {
                let mut term = Polynomial::Unreadable;
                *polynomial = Polynomial::List(vec![]);
                while next(Target::Polynomial(&mut term))?.is_some() {
                    polynomial.push(std::mem::replace(&mut term, Polynomial::Unreadable));
                }
            }
            target => {
                let is_scalar = matches!(target, Target::Scalar);
                let mut only = next(if is_scalar { Target::Scalar } else { Target::Nothing })?;
                while next(Target::Nothing)?.is_some() {
                    only = None;
                }
                return Ok(only.filter(|_| is_scalar).unwrap_or(Value::List));
            }
        }
        Ok(Value::List)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut object: M) -> Result<Value, M::Error> {
        let context = self.context;
        if let Target::Object(members) = self.target {
            *members = Some(
                ObjectVisitor { context, start: context.place(), is_outermost: false }
                    .visit_map(object)?,
            );
        } else {
            let skip = || AnyValue { context, target: Target::Nothing };
            while object.next_entry_seed(skip(), skip())?.is_some() {}
        }
        Ok(Value::Other("an object"))
    }
}
