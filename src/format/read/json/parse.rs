//! Splits an object into its members with serde_json, and gives syntax errors their line and
//! column.

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Members, source::Source};
use crate::error::{Error, Result};

/// A fault in the syntax, or text that only lacks its end.
type Syntax = std::result::Result<(), serde_json::Error>;

impl<'t> Source<'t> {
    /// The members of a whole object.
    pub(super) fn members(self) -> Result<Members<'t>> {
        let (members, syntax) = self.parse(self.text)?;
        syntax.map(|()| members).map_err(|error| self.syntax_error(&error))
    }

    /// Refuses the start of an object, if no end could make it valid.
    pub(super) fn check_prefix(self) -> Result<()> {
        // A number that is cut short is no fault yet.
        let whole_words = self.text.trim_end_matches(['+', '-', '.', 'e', 'E']);
        match self.parse(whole_words)?.1 {
            Err(error) if !error.is_eof() => Err(self.syntax_error(&error)),
            _ => Ok(()),
        }
    }

    /// The members of `object`, a part of the text, as far as its syntax holds.
    pub(super) fn parse(self, object: &'t str) -> Result<(Members<'t>, Syntax)> {
        let mut collector = Collector {
            source: self,
            members: Members::new(self, object),
            open_name: None,
            limit: Ok(()),
        };
        let syntax = serde_json::Deserializer::from_str(object).deserialize_map(&mut collector);
        let Collector { mut members, open_name, limit, .. } = collector;
        limit?;
        // A value that never ends may be past a limit already.
        if let (Some(name), Err(error)) = (open_name, &syntax) {
            let after_name = self.offset(name) - self.offset(object) + name.len();
            let rest = object.get(after_name..end_of_fault(object, error)).unwrap_or_default();
            self.add(&mut members, name, rest.trim_start_matches([':', ' ', '\t', '\r', '\n']))?;
        }
        Ok((members, syntax))
    }

    fn add(self, members: &mut Members<'t>, name: &'t str, value: &'t str) -> Result<()> {
        members.add(name, value, || Ok(self.parse(value)?.0))
    }

    /// Every type is accepted, so serde_json raises only syntax errors, which quote nothing.
    fn syntax_error(self, error: &serde_json::Error) -> Error {
        if error.is_eof() {
            return self.at_end(Error::data(
                "the text ends inside an object, so the file is truncated; use a whole copy",
            ));
        }
        let Complaint { cause, is_past_the_fault } = Complaint::of(error);
        let last = end_of_fault(self.text, error).saturating_sub(usize::from(is_past_the_fault));
        let split = (0..=last).rev().find_map(|index| self.text.split_at_checked(index));
        let (before, rest) = split.unwrap_or(("", self.text));
        let is_trailing_comma = before.trim_end().ends_with(',') && rest.starts_with([']', '}']);
        let cause = if is_trailing_comma { "trailing comma" } else { &cause };
        let hint = "correct the text there, or use an undamaged copy";
        Error::data(format!("this is not valid JSON ({cause}); {hint}")).at(self.place(rest, 0))
    }
}

/// What serde_json says of a syntax error. It has no code for the kind of error that a caller can see,
/// so this one function depends on its wording, and a test below holds that.
#[derive(Debug, PartialEq)]
struct Complaint {
    /// Without the line and column.
    cause: String,
    /// It stops before a control character, and after any other fault.
    is_past_the_fault: bool,
}

impl Complaint {
    fn of(error: &serde_json::Error) -> Self {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        Self { cause: cause.into(), is_past_the_fault: !cause.starts_with("control") }
    }
}

/// How much of `text` had been read at the error. To serde_json only LF ends a line.
fn end_of_fault(text: &str, error: &serde_json::Error) -> usize {
    let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    text.len().min(lines.map(str::len).sum::<usize>() + error.column())
}

struct Collector<'t> {
    source: Source<'t>,
    members: Members<'t>,
    /// The name whose value is being parsed.
    open_name: Option<&'t str>,
    limit: Result<()>,
}

impl<'t> Visitor<'t> for &mut Collector<'t> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'t>>(self, mut object: M) -> std::result::Result<(), M::Error> {
        while let Some(name) = object.next_key::<&RawValue>()? {
            self.open_name = Some(name.get());
            let value = object.next_value::<&RawValue>()?.get();
            self.limit = self.source.add(&mut self.members, name.get(), value);
            self.open_name = None;
            if self.limit.is_err() {
                return Err(de::Error::custom("past a limit"));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn serde_json_words_its_errors_as_we_expect() {
        for (text, cause, is_past_the_fault, end) in [
            ("[1 2]", "expected `,` or `]`", true, 4),
            ("[\n?]", "expected value", true, 3),
            (
                "\"a\tb\"",
                "control character (\\u0000-\\u001F) found while parsing a string",
                false,
                2,
            ),
        ] {
            let error = serde_json::from_str::<&RawValue>(text).unwrap_err();
            assert_eq!(Complaint::of(&error), Complaint { cause: cause.into(), is_past_the_fault });
            assert_eq!(end_of_fault(text, &error), end, "{text}");
        }
    }
}
