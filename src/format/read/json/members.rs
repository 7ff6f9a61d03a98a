//! The members of one object, not yet checked against each other.
//!
//! A member's own fault is raised when it is asked for. One that is never asked for is *ignored*.

use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
};

use zeroize::Zeroize;

use super::{
    array::Array,
    modulus::{self, WrittenPolynomial},
    source::Source,
    value::{Value, string, unlisted},
};
use crate::{
    algebra::Field,
    error::{Error, ErrorKind, Result},
    format::{
        schema::{FIELD, FINGERPRINT, Kind, MEMBERS, OUTPUTS, Q},
        text::{Number, Place},
    },
    key::Fingerprint,
};

/// The most names that are kept for a warning, and the most characters of each.
const MAX_NAMES: usize = 12;
const MAX_NAME_LEN: usize = 40;

/// All text is borrowed from the source, and names keep their quotes.
pub(crate) struct Members<'t> {
    source: Source<'t>,
    text: &'t str,
    known: Vec<Member<'t>>,
    polynomials: Vec<(&'t str, WrittenPolynomial)>,
    unknown: Vec<&'t str>,
    pub(crate) warnings: RefCell<Vec<String>>,
}

struct Member<'t> {
    name: &'static str,
    spelling: &'t str,
    text: &'t str,
    array: Option<Array>,
    object: Option<Box<Members<'t>>>,
    problem: Cell<Option<Error>>,
    is_used: Cell<bool>,
}

/// The unused bytes of a member, such as those of an absent array, are copied from the stack, where
/// entries have just been read. So the list is wiped, and has room enough never to move.
impl Drop for Members<'_> {
    fn drop(&mut self) {
        self.known.clear();
        self.known.spare_capacity_mut().zeroize();
    }
}

impl<'t> Members<'t> {
    pub(super) fn new(source: Source<'t>, text: &'t str) -> Self {
        let (known, warnings) = (Vec::with_capacity(MEMBERS.len()), RefCell::default());
        Self { source, text, known, polynomials: vec![], unknown: vec![], warnings }
    }

    /// Takes a member, in whatever letter case. Only a limit is raised at once: a `version` further
    /// down may explain any other fault, or the member may not matter.
    pub(super) fn add(
        &mut self,
        spelling: &'t str,
        text: &'t str,
        parse_object: impl FnOnce() -> Result<Self>,
    ) -> Result<()> {
        let (plain, source) = (string(spelling).unwrap_or_default(), self.source);
        let meaning = MEMBERS.iter().find(|(name, kind)| {
            name.eq_ignore_ascii_case(&plain)
                && (*kind != Kind::Object || source.is_outermost(self.text))
        });
        let Some(&(name, kind)) = meaning else {
            if modulus::is_named_by(&plain) {
                // Too many cannot all be checked, so they are refused.
                let is_excess = self.polynomials.len() >= MAX_NAMES;
                self.polynomials.truncate(MAX_NAMES - 1);
                let polynomial = if is_excess {
                    WrittenPolynomial::Unreadable
                } else {
                    WrittenPolynomial::of(text)
                };
                self.polynomials.push((spelling, polynomial));
            } else if self.unknown.len() <= MAX_NAMES {
                self.unknown.push(spelling);
            }
            return Ok(());
        };
        let (mut array, mut object, mut problem) = (None, None, None);
        match kind {
            Kind::Matrix | Kind::Matrices | Kind::Products => match Array::read(name, kind, text) {
                Ok(read) => array = Some(read),
                Err((index, error)) => problem = Some(error.at(source.place(text, index))),
            },
            Kind::Object if text.starts_with('{') => object = Some(parse_object()?.into()),
            _ => {}
        }
        if let Some(limit) = problem.take_if(|error| error.kind() == ErrorKind::Limit) {
            return Err(limit);
        }
        match self.find(name) {
            None => {
                let (problem, is_used) = (Cell::new(problem), Cell::new(false));
                self.known.push(Member { name, spelling, text, array, object, problem, is_used });
            }
            Some(first) => first.problem.set(first.problem.take().or_else(|| {
                let line = self.place_of_name(first.spelling).line;
                let message =
                    format!("the field {name} is repeated from line {line}; keep only one");
                Some(Error::data(message).at(self.place_of_name(spelling)))
            })),
        }
        Ok(())
    }

    /// The field that `q` names, or GF(2), if every polynomial that the object names is its own.
    pub(crate) fn field(&self) -> Result<Field> {
        let q = self.number(Q)?;
        let field = Field::new(u32::try_from(q.unwrap_or(2)).unwrap_or(u32::MAX))
            .map_err(|error| self.blame(Q, error))?;
        self.check_polynomials(field, q.is_some())?;
        Ok(field)
    }

    pub(crate) fn check_polynomials(&self, field: Field, is_q_given: bool) -> Result<()> {
        // The member stays ignored, since only a polynomial in it is read.
        let member = self.find(FIELD);
        member.and_then(|member| member.problem.take()).map_or(Ok(()), Err)?;
        let nested = member.and_then(|member| member.object.as_ref());
        let nested = nested.into_iter().flat_map(|inner| &inner.polynomials);
        for (name, polynomial) in self.polynomials.iter().chain(nested) {
            let doubt = polynomial.check(&quoted(name), field, is_q_given);
            let doubt = doubt.map_err(|error| error.at(self.place_of_name(name)))?;
            self.warnings.borrow_mut().extend(doubt);
        }
        Ok(())
    }

    /// Adds a warning that names the members that were not asked for, if there are any.
    pub(crate) fn warn_of_ignored(&self, field: Field) {
        let unused = self.known.iter().filter(|member| !member.is_used.get());
        let ignored = unused.map(|member| member.spelling).chain(self.unknown.iter().copied());
        let mut names: Vec<String> = ignored.map(quoted).collect();
        if names.len() > MAX_NAMES {
            names.truncate(MAX_NAMES);
            names.push("and more".into());
        }
        if !names.is_empty() {
            let plural = if names.len() > 1 { "s" } else { "" };
            let why = if self.has(Q) { "" } else { ", since q is missing" };
            self.warnings.borrow_mut().push(format!(
                "ignored the field{plural} {}; the entries are read over {field}{why}",
                names.join(", ")
            ));
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// Whether this object stands in no other.
    pub(crate) fn is_outermost(&self) -> bool {
        self.source.is_outermost(self.text)
    }

    pub(crate) fn first_of(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.has(name))
    }

    /// A scalar's value, without asking for the member.
    pub(crate) fn peek(&self, name: &str) -> Option<Value> {
        self.find(name).map(|member| Value::of(unlisted(member.text)))
    }

    /// A scalar's contents, or the empty text if it is no string.
    pub(crate) fn string(&self, name: &str) -> Result<Option<Cow<'t, str>>> {
        Ok(self.get(name)?.map(|member| string(unlisted(member.text)).unwrap_or_default()))
    }

    /// A value as it is written.
    pub(crate) fn text(&self, name: &str) -> Result<Option<&'t str>> {
        Ok(self.get(name)?.map(|member| member.text))
    }

    pub(crate) fn value(&self, name: &str) -> Result<Option<Value>> {
        Ok(self.get(name)?.map(|member| Value::of(unlisted(member.text))))
    }

    pub(crate) fn number(&self, name: &str) -> Result<Option<u64>> {
        match self.value(name)? {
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
        self.get(name)?.and_then(|member| member.array.as_ref()).ok_or_else(|| {
            let hint = if name == OUTPUTS { ": `[]` will do, if there is no feedback" } else { "" };
            self.wrong(name, format!("the field {name} is missing from this object; add it{hint}"))
        })
    }

    pub(crate) fn object(&self, name: &str) -> Result<&Self> {
        let object = self.get(name)?.and_then(|member| member.object.as_deref());
        object.ok_or_else(|| {
            self.wrong(name, format!("{name} must be an object; use an undamaged copy"))
        })
    }

    /// The members of `object`, which is an item of one of this object's lists.
    pub(crate) fn nested(&self, object: &'t str) -> Result<Self> {
        Ok(self.source.parse(object)?.0)
    }

    pub(crate) fn fingerprint(&self, what: &str) -> Result<Option<Fingerprint>> {
        let fault = "the fingerprint is not \"sha256:\" and 64 hexadecimal digits";
        let parsed = self.string(FINGERPRINT)?.map(|text| text.parse());
        parsed.transpose().map_err(|_| self.damaged(FINGERPRINT, fault, what))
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

    /// Places an error at a member, or at the object if it has no such member.
    pub(crate) fn blame(&self, name: &str, error: Error) -> Error {
        error.at(self
            .find(name)
            .map_or_else(|| self.start(), |member| self.place_of_name(member.spelling)))
    }

    pub(crate) fn start(&self) -> Place {
        self.source.place(self.text, 0)
    }

    /// The place of character `index` in a part of the object's text.
    pub(crate) fn place(&self, part: &str, index: usize) -> Place {
        self.source.place(part, index)
    }

    fn place_of_name(&self, spelling: &str) -> Place {
        self.source.place(spelling, spelling.len() - 1)
    }

    fn get(&self, name: &str) -> Result<Option<&Member<'t>>> {
        let Some(member) = self.find(name) else { return Ok(None) };
        member.is_used.set(true);
        member.problem.take().map_or(Ok(Some(member)), Err)
    }

    fn find(&self, name: &str) -> Option<&Member<'t>> {
        // Most names are one letter, for which a call to compare them would be the whole cost.
        let initial = name.bytes().next();
        self.known
            .iter()
            .find(|member| member.name.bytes().next() == initial && member.name == name)
    }
}

pub(crate) fn damage(fault: &str, what: &str) -> String {
    format!("{fault}, so the {what} is damaged or edited; use an undamaged copy")
}

pub(crate) fn mismatch(name: &str, claimed: u64, truth: &str) -> String {
    format!("{name} is {claimed}, which does not match: {truth}; use an undamaged copy")
}

/// A user's name for a member, cut short, and unable to steer a terminal.
fn quoted(name: &str) -> String {
    format!("{:?}", string(name).unwrap_or_default().chars().take(MAX_NAME_LEN).collect::<String>())
}
