//! The members of one object, not yet checked against each other.
//!
//! A field's own fault is raised when it is asked for. A field that is never asked for is *ignored*.

use std::cell::{Cell, RefCell};

use super::{array::Array, modulus::Polynomial};
use crate::{
    algebra::Field,
    error::{Error, Result},
    format::{
        schema::Format,
        text::{Number, Place},
    },
    key::Fingerprint,
};

/// The most names that are kept for a warning, and the most characters of each.
const MAX_NAMES: usize = 12;
const MAX_NAME_LEN: usize = 40;

pub(crate) struct Members {
    pub(crate) start: Place,
    found: Vec<Member>,
    polynomials: Vec<(String, Place, Polynomial)>,
    unknown: Vec<String>,
    pub(crate) warnings: RefCell<Vec<String>>,
}

pub(crate) struct Member {
    name: &'static str,
    /// The name as written, where that differs.
    spelling: Option<String>,
    place: Place,
    pub(crate) value: Value,
    holds: Holds,
    problem: Cell<Option<Error>>,
    is_used: Cell<bool>,
}

pub(crate) enum Holds {
    Scalar,
    Array(Array),
    Object(Option<Members>),
}

/// What a JSON value is, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Value {
    Number(Number),
    Boolean(bool),
    Format(Format),
    Fingerprint(Fingerprint),
    List,
    Null,
    /// Anything else, described for a message.
    Other(&'static str),
}

impl Value {
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Number(Number::Natural(_)) => "a number",
            Self::Number(Number::Negative) => "negative",
            Self::Number(Number::Fraction) => "a fraction",
            Self::Boolean(_) => "a boolean",
            Self::Format(_) | Self::Fingerprint(_) => "a string",
            Self::List => "a list",
            Self::Null => "null",
            Self::Other(kind) => kind,
        }
    }
}

impl Member {
    pub(crate) fn new(
        name: &'static str,
        spelling: &str,
        place: Place,
        value: Value,
        holds: Holds,
        problem: Option<Error>,
    ) -> Self {
        let spelling = (spelling != name).then(|| spelling.into());
        Self {
            name,
            spelling,
            place,
            value,
            holds,
            problem: Cell::new(problem),
            is_used: Cell::new(false),
        }
    }
}

impl Members {
    pub(crate) fn new(start: Place) -> Self {
        Self {
            start,
            found: vec![],
            polynomials: vec![],
            unknown: vec![],
            warnings: RefCell::default(),
        }
    }

    pub(crate) fn add(&mut self, found: Member) {
        let Some(first) = self.find(found.name) else { return self.found.push(found) };
        let message = format!(
            "the field {} is repeated from line {}; keep only one",
            found.name, first.place.line
        );
        first.problem.set(first.problem.take().or(Some(Error::data(message).at(found.place))));
    }

    pub(crate) fn add_unknown(&mut self, name: &str) {
        if self.unknown.len() <= MAX_NAMES {
            self.unknown.push(quoted(name));
        }
    }

    pub(crate) fn add_polynomial(&mut self, name: &str, place: Place, mut polynomial: Polynomial) {
        if self.polynomials.len() >= MAX_NAMES {
            // So many cannot all be checked, so they are refused.
            self.polynomials.pop();
            polynomial = Polynomial::Unreadable;
        }
        self.polynomials.push((quoted(name), place, polynomial));
    }

    /// The field that `q` names, or GF(2), if every polynomial that the object names is its own.
    pub(crate) fn field(&self) -> Result<Field> {
        let q = self.number("q")?;
        let field = Field::new(u32::try_from(q.unwrap_or(2)).unwrap_or(u32::MAX))
            .map_err(|error| self.blame("q", error))?;
        self.check_polynomials(field, q.is_some())?;
        Ok(field)
    }

    pub(crate) fn check_polynomials(&self, field: Field, is_q_given: bool) -> Result<()> {
        let nested = match self.find("field").map(|found| &found.holds) {
            Some(Holds::Object(Some(inner))) => &inner.polynomials[..],
            _ => &[],
        };
        for (name, place, polynomial) in self.polynomials.iter().chain(nested) {
            let doubt =
                polynomial.check(name, field, is_q_given).map_err(|error| error.at(place))?;
            self.warnings.borrow_mut().extend(doubt);
        }
        Ok(())
    }

    /// Adds a warning that names the members that were not asked for, if there are any.
    pub(crate) fn warn_of_ignored(&self, field: Field) {
        let unused = self.found.iter().filter(|found| !found.is_used.get());
        let unused = unused.map(|found| quoted(found.spelling.as_deref().unwrap_or(found.name)));
        let mut names: Vec<String> = unused.chain(self.unknown.iter().cloned()).collect();
        if names.len() > MAX_NAMES {
            names.truncate(MAX_NAMES);
            names.push("and more".into());
        }
        if !names.is_empty() {
            let plural = if names.len() > 1 { "s" } else { "" };
            let why = if self.has("q") { "" } else { ", since q is missing" };
            self.warnings.borrow_mut().push(format!(
                "ignored the field{plural} {}; the entries are read over {field}{why}",
                names.join(", ")
            ));
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub(crate) fn first_of(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.has(name))
    }

    /// A field's value, without asking for the field.
    pub(crate) fn peek(&self, name: &str) -> Option<Value> {
        self.find(name).map(|found| found.value)
    }

    pub(crate) fn get(&self, name: &str) -> Result<Option<&Member>> {
        let Some(found) = self.find(name) else { return Ok(None) };
        found.is_used.set(true);
        found.problem.take().map_or(Ok(Some(found)), Err)
    }

    pub(crate) fn number(&self, name: &str) -> Result<Option<u64>> {
        match self.get(name)?.map(|found| found.value) {
            None => Ok(None),
            Some(Value::Number(Number::Natural(number))) => Ok(Some(number)),
            Some(other) => {
                Err(self
                    .wrong(name, format!("{name} is {} but must be a whole number", other.kind())))
            }
        }
    }

    /// A number that is a size, or the largest size.
    pub(crate) fn size(&self, name: &str) -> Result<Option<usize>> {
        Ok(self.number(name)?.map(|number| usize::try_from(number).unwrap_or(usize::MAX)))
    }

    pub(crate) fn array(&self, name: &str) -> Result<&Array> {
        match self.get(name)?.map(|found| &found.holds) {
            Some(Holds::Array(array)) => Ok(array),
            _ => {
                let mend = if name == "output_coefficients" {
                    ": `[]` will do, if there is no feedback"
                } else {
                    ""
                };
                Err(self.wrong(
                    name,
                    format!("the field {name} is missing from this object; add it{mend}"),
                ))
            }
        }
    }

    pub(crate) fn object(&self, name: &str) -> Result<&Self> {
        match self.get(name)?.map(|found| &found.holds) {
            Some(Holds::Object(Some(members))) => Ok(members),
            _ => Err(self.wrong(name, format!("{name} must be an object; use an undamaged copy"))),
        }
    }

    pub(crate) fn fingerprint(&self, what: &str) -> Result<Option<Fingerprint>> {
        match self.get("fingerprint")?.map(|found| found.value) {
            None => Ok(None),
            Some(Value::Fingerprint(fingerprint)) => Ok(Some(fingerprint)),
            Some(_) => Err(self.damaged(
                "fingerprint",
                "the fingerprint is not \"sha256:\" and 64 hexadecimal digits",
                what,
            )),
        }
    }

    /// Refuses each of these numbers that the object gives, and that is not what the matrices have.
    pub(crate) fn check_numbers<const N: usize>(&self, actual: [(&str, usize); N]) -> Result<()> {
        for (name, actual) in actual {
            if let Some(claimed) = self.number(name)?.filter(|&claimed| claimed != actual as u64) {
                return Err(self.wrong(
                    name,
                    mismatch(name, claimed, &format!("the matrices have {name} = {actual}")),
                ));
            }
        }
        Ok(())
    }

    pub(crate) fn damaged(&self, name: &str, fault: &str, what: &str) -> Error {
        self.wrong(name, damage(fault, what))
    }

    pub(crate) fn wrong(&self, name: &str, message: impl Into<String>) -> Error {
        self.blame(name, Error::data(message))
    }

    pub(crate) fn blame(&self, name: &str, error: Error) -> Error {
        error.at(self.find(name).map_or(self.start, |found| found.place))
    }

    fn find(&self, name: &str) -> Option<&Member> {
        self.found.iter().find(|found| found.name == name)
    }
}

pub(crate) fn damage(fault: &str, what: &str) -> String {
    format!("{fault}, so the {what} is damaged or edited; use an undamaged copy")
}

pub(crate) fn mismatch(name: &str, claimed: u64, truth: &str) -> String {
    format!("{name} is {claimed}, which does not match: {truth}; use an undamaged copy")
}

/// A user's name for a field, cut short, and unable to steer a terminal.
fn quoted(name: &str) -> String {
    format!("{:?}", name.chars().take(MAX_NAME_LEN).collect::<String>())
}
