//! Decides which form an object's fields are, and checks all that they claim.

use std::borrow::Cow;

use super::{
    FORMAT_NAME, FORMAT_VERSION,
    fields::{Fields, Found, Value},
};
use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    key::Key,
    lft::{Lft, MemoryForm},
    limits::MAX_KEY_SIZE,
};

/// Any of these makes an object a key, which must then be whole.
const KEY_MARKS: [&str; 4] = ["format", "version", "tau", "fingerprint"];
const MATRICES: [&str; 4] = ["A", "B", "C", "D"];
const COEFFICIENTS: [&str; 2] = ["input_coefficients", "output_coefficients"];

/// One object of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Document {
    /// A key, all of whose claims have been checked.
    Key(Key),
    /// A plain transducer: in any basis, minimal or not, injective or not.
    Transducer(Lft),
    /// A memory form.
    MemoryForm(MemoryForm),
}

impl Document {
    /// The transducer, whatever form it was written in.
    pub fn lft(&self) -> Cow<'_, Lft> {
        match self {
            Self::Key(key) => Cow::Borrowed(key.lft()),
            Self::Transducer(lft) => Cow::Borrowed(lft),
            Self::MemoryForm(form) => Cow::Owned(form.to_lft()),
        }
    }
}

impl Fields {
    pub(super) fn into_document(mut self) -> Result<Document> {
        self.check_format_and_version()?;
        if let Some(problem) = self.problem.take() {
            return Err(problem);
        }
        let field = match self.number("q")? {
            Some(q) => Field::new(u32::try_from(q).unwrap_or(u32::MAX))
                .map_err(|error| self.blame("q", error))?,
            None => Field::new(2)?,
        };
        match (self.first_of(&KEY_MARKS), self.first_of(&MATRICES), self.first_of(&COEFFICIENTS)) {
            (_, Some(matrix), Some(list)) => {
                Err(self.wrong(list, format!("{matrix} belongs to a transducer and {list} to a memory form; keep only one form")))
            }
            (Some(mark), ..) => self.key(field, mark).map(Document::Key),
            (None, Some(_), None) => self.transducer(field).map(Document::Transducer),
            (None, None, Some(_)) => self.memory_form(field).map(Document::MemoryForm),
            (None, None, None) => Err(Error::data(
                "this object has neither A, B, C and D nor input_coefficients, so it is no key, transducer or memory form",
            )
            .at(self.start)),
        }
    }

    fn check_format_and_version(&self) -> Result<()> {
        if self.get("format").is_some_and(|format| format.value != Value::FormatName) {
            return Err(self.wrong("format", format!("the format is not \"{FORMAT_NAME}\", so this is another program's file or a damaged key")));
        }
        match self.number("version")? {
            Some(0) => Err(self.wrong("version", "there is no format version 0, so the key is damaged; use an undamaged copy")),
            Some(version) if version > FORMAT_VERSION => Err(self.wrong(
                "version",
                format!("format version {version} is newer than {FORMAT_VERSION}, which this release reads; upgrade fapkc-keygen"),
            )),
            _ => Ok(()),
        }
    }

    fn key(&self, field: Field, mark: &str) -> Result<Key> {
        let needed = KEY_MARKS.iter().chain(&["q", "l", "m", "n", "delay"]).chain(&MATRICES);
        if let Some(missing) = needed.into_iter().find(|name| self.get(name).is_none()) {
            return Err(Error::data(format!(
                "this is a key, as it has the field {mark}, but its field {missing} is missing; use an undamaged copy, \
                 or keep only q, A, B, C and D to read it as a plain transducer"
            ))
            .at(self.start));
        }
        let lft = self.matrices(field)?;
        self.check_dimensions(&lft)?;
        if lft.n() > MAX_KEY_SIZE {
            return Err(self.blame(
                "n",
                Error::limit(format!(
                    "n is {}, past the limit of {MAX_KEY_SIZE} for a key",
                    lft.n()
                )),
            ));
        }
        let damaged = |name, what: &str| {
            self.wrong(
                name,
                format!("{what}, so the key is damaged or edited; use an undamaged copy"),
            )
        };
        let Value::Fingerprint(claimed) = self.require("fingerprint")?.value else {
            return Err(damaged(
                "fingerprint",
                "the fingerprint is not \"sha256:\" and 64 hexadecimal digits",
            ));
        };
        let canonical = lft.canonical();
        let (tau, delay) = (self.number("tau")?.unwrap_or(0), self.number("delay")?.unwrap_or(0));
        let lag = canonical.delays_within(canonical.n()).unwrap_or_default();
        let memory = self
            .number("h")?
            .zip(self.number("k")?)
            .map(|(h, k)| crate::params::Memory { h: h as usize, k: k as usize });
        if memory.is_some_and(|memory| {
            memory.check(lft.m()).is_err() || canonical.full_form(memory).is_none()
        }) {
            return Err(damaged("h", "h and k are not a memory of these matrices"));
        }
        let key = Key::from_canonical(canonical, tau, lag, memory);
        if key.fingerprint() != claimed {
            return Err(damaged("fingerprint", "the fingerprint does not match the matrices"));
        }
        if *key.lft() != lft {
            return Err(damaged("A", "the matrices are not in canonical form"));
        }
        self.check_delay(&lft)?;
        if delay > tau {
            return Err(damaged("tau", &format!("the delay {delay} is above tau = {tau}")));
        }
        Ok(key)
    }

    fn transducer(&self, field: Field) -> Result<Lft> {
        let lft = self.matrices(field)?;
        self.check_dimensions(&lft)?;
        if self.get("state_map").is_none() {
            self.check_delay(&lft)?;
            return Ok(lft);
        }
        // An exported inverse: its `delay` is that of the transducer that it inverts.
        self.number("delay")?;
        match self.matrix("state_map", field, 0)?.rows() {
            rows if rows == lft.n() => Ok(lft),
            rows => Err(self.wrong(
                "state_map",
                format!(
                    "state_map has {rows} rows but must have one for each of the {} states",
                    lft.n()
                ),
            )),
        }
    }

    fn memory_form(&self, field: Field) -> Result<MemoryForm> {
        let [inputs, outputs] = COEFFICIENTS.map(|name| self.matrix_list(name, field));
        let form = MemoryForm::new(inputs?, outputs?).map_err(|error| error.at(self.start))?;
        if self.first_of(&["l", "m", "n", "delay"]).is_some() {
            let lft = form.to_lft();
            self.check_dimensions(&lft)?;
            self.check_delay(&lft)?;
        }
        Ok(form)
    }

    fn matrices(&self, field: Field) -> Result<Lft> {
        let d = self.matrix("D", field, 0)?;
        // With size 0, B has no row to show its width.
        let (a, b, c) = (
            self.matrix("A", field, 0)?,
            self.matrix("B", field, d.cols())?,
            self.matrix("C", field, 0)?,
        );
        Lft::new(a, b, c, d).map_err(|error| error.at(self.start))
    }

    fn check_dimensions(&self, lft: &Lft) -> Result<()> {
        for (name, actual) in [("l", lft.l()), ("m", lft.m()), ("n", lft.n())] {
            if let Some(claimed) = self.number(name)?.filter(|&claimed| claimed != actual as u64) {
                return Err(self.mismatch(
                    name,
                    claimed,
                    format!("the matrices have {name} = {actual}"),
                ));
            }
        }
        Ok(())
    }

    fn check_delay(&self, lft: &Lft) -> Result<()> {
        let Some(claimed) = self.number("delay")? else { return Ok(()) };
        match lft.delay() {
            Some(delay) if delay as u64 == claimed => Ok(()),
            Some(delay) => {
                Err(self.mismatch("delay", claimed, format!("the matrices have delay {delay}")))
            }
            None => Err(self.mismatch("delay", claimed, "the matrices are not injective".into())),
        }
    }

    fn matrix(&self, name: &str, field: Field, cols_if_empty: usize) -> Result<Matrix> {
        let array = &self.require(name)?.array;
        let (rows, cols) =
            (array.lengths[0].unwrap_or(0), array.lengths[1].unwrap_or(cols_if_empty));
        self.check_in_field(name, field, &[rows, cols])?;
        Ok(Matrix::from_entries(field, rows, cols, &array.entries))
    }

    fn matrix_list(&self, name: &str, field: Field) -> Result<Vec<Matrix>> {
        let array = &self.require(name)?.array;
        let shape @ [count, rows, cols] = array.lengths.map(|len| len.unwrap_or(0));
        self.check_in_field(name, field, &shape)?;
        Ok((0..count)
            .map(|i| Matrix::from_entries(field, rows, cols, &array.entries[i * rows * cols..]))
            .collect())
    }

    fn check_in_field(&self, name: &str, field: Field, shape: &[usize]) -> Result<()> {
        let array = &self.require(name)?.array;
        let Some(position) = field.first_outside(&array.entries) else { return Ok(()) };
        let index_at =
            |level: usize| position / shape[level + 1..].iter().product::<usize>() % shape[level];
        let entry = array.describe(&(0..shape.len()).map(index_at).collect::<Vec<_>>());
        let hint =
            if self.get("q").is_some() { "" } else { "; q is missing, and so taken to be 2" };
        Err(self.wrong(name, format!("{}{hint}", field.outside(entry))))
    }

    fn number(&self, name: &str) -> Result<Option<u64>> {
        match self.get(name).map(|found| found.value) {
            None => Ok(None),
            Some(Value::Natural(number)) => Ok(Some(number)),
            Some(other) => {
                Err(self
                    .wrong(name, format!("{name} is {} but must be a whole number", other.kind())))
            }
        }
    }

    fn get(&self, name: &str) -> Option<&Found> {
        self.found.iter().find(|found| found.name == name)
    }

    fn first_of(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.get(name).is_some())
    }

    fn require(&self, name: &str) -> Result<&Found> {
        self.get(name).ok_or_else(|| {
            self.wrong(name, format!("the field {name} is missing from this object; add it"))
        })
    }

    fn mismatch(&self, name: &str, claimed: u64, truth: String) -> Error {
        self.wrong(
            name,
            format!("{name} is {claimed}, which does not match: {truth}; use an undamaged copy"),
        )
    }

    fn wrong(&self, name: &str, message: impl Into<String>) -> Error {
        self.blame(name, Error::data(message))
    }

    fn blame(&self, name: &str, error: Error) -> Error {
        error.at(self.get(name).map_or(self.start, |found| found.place))
    }
}
