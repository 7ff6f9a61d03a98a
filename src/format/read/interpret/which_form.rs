//! Decides which form an object's members are.

use super::transducers::{KEY_MARKS, MATRICES};
use crate::error::Result;
use crate::format::{
    Content, Document, Object,
    read::json::{Members, Value},
    schema::*,
};

const COEFFICIENTS: [&str; 3] = [PRODUCTS, INPUTS, OUTPUTS];

impl Members<'_> {
    pub(crate) fn into_object(self) -> Result<Object> {
        let content = self.content()?;
        let states_delay = !matches!(content, Content::PublicKey(_))
            || self.peek(DELAY).is_some_and(|delay| delay != Value::Null);
        Ok(Object { content, states_delay, warnings: self.warnings.take() })
    }

    fn content(&self) -> Result<Content> {
        let format = self.format()?;
        let (matrix, list) = (self.first_of(&MATRICES), self.first_of(&COEFFICIENTS));
        if let (Some(matrix), Some(list)) = (matrix, list) {
            let fault = format!("{matrix} belongs to a transducer, and {list} does not");
            return Err(self.wrong(list, fault + "; keep only one form"));
        }
        let has_halves = matrix.or(list).is_none() && self.first_of(&[LINEAR, NONLINEAR]).is_some();
        let is_public = format.map_or(self.has(PRODUCTS), |format| format == Format::PublicKey);
        if format.map_or(has_halves, |format| format == Format::Pair) {
            return Ok(Content::Pair(Box::new(self.pair()?)));
        }
        if !is_public && self.first_of(&KEY_MARKS).is_some() {
            return Ok(Document::Key(self.key()?).into());
        }

        let field = self.field()?;
        let content = match (matrix, list) {
            _ if is_public => Content::PublicKey(Box::new(self.public_key(field)?)),
            (Some(_), _) => self.transducer(field)?,
            (_, Some(_)) => Document::MemoryForm(self.memory_form(field)?).into(),
            (None, None) if self.has(TRANSFER) => Document::Transfer(self.transfer(field)?).into(),
            (None, None) => {
                return Err(self.wrong("", "this object has neither A, B, C and D, nor input_coefficients, nor transfer, so it is no key, transducer, memory form or transfer function"));
            }
        };
        // Where there is a format, its fingerprint shows that nothing was misread.
        if format.is_none() {
            self.warn_of_ignored(field);
        }
        Ok(content)
    }

    /// The format that the object names, if this release reads its version.
    pub(crate) fn format(&self) -> Result<Option<Format>> {
        let named = |text: &str| {
            Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(text)).ok_or_else(|| {
                let [key, pair, public] = Format::ALL.map(Format::name);
                self.wrong(FORMAT, format!(
                    "the format is not \"{key}\", \"{pair}\" or \"{public}\", so this is another program's, or damaged"
                ))
            })
        };
        let format = self.string(FORMAT)?.as_deref().map(named).transpose()?;
        let unnamed = if self.has(PRODUCTS) { Format::PublicKey } else { Format::Key };
        let newest = format.unwrap_or(unnamed).newest_version();
        match self.number(VERSION)? {
            Some(0) => Err(self.wrong(VERSION, "there is no format version 0, so this is damaged; use an undamaged copy")),
            Some(version) if version > newest => Err(self.wrong(
                VERSION,
                format!("format version {version} is newer than {newest}, which this release reads; upgrade fapkc-keygen"),
            )),
            _ => Ok(format),
        }
    }
}
