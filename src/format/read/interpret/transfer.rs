//! A transfer function, from an object's members.

use std::{cell::Cell, io::Write};

use crate::{
    algebra::Field,
    error::{Error, Result},
    format::{
        read::json::{Members, Value, characters, items, unlisted},
        schema::*,
        text::Number,
    },
    lft::Lft,
    limits::MAX_SYMBOL_LEN,
    transfer::{EntryText, Part, TransferText},
    wiped::Wiped,
};

impl<'t> Members<'t> {
    /// The reachable transducer that has it.
    pub(super) fn transfer(&self, field: Field) -> Result<Lft> {
        let (rows, denominator) = (self.transfer_rows()?, self.text(DENOMINATOR)?.map(unlisted));
        let entries =
            rows.iter().map(|row| row.iter().map(|entry| self.expression(entry)).collect());
        let texts = TransferText {
            rows: entries.collect::<Result<_>>()?,
            denominator: denominator.map(|text| self.expression(text)).transpose()?,
        };
        let is_placed = Cell::new(false);
        let place = |part, index: usize, error: Error| {
            is_placed.set(true);
            let text = match part {
                Part::Entry { row, col } => rows[row][col],
                Part::Denominator => denominator.unwrap_or(rows[0][0]),
            };
            // An escape takes several bytes of the file for one character of a string.
            let offset = characters(text).map_or(0, |mut characters| {
                characters.nth(index).map_or(text.len() - 1, |(offset, _)| offset)
            });
            error.at(self.place(text, offset))
        };
        let read = texts.read(field, self.has(Q), place).and_then(|(function, warnings)| {
            self.warnings.borrow_mut().extend(warnings);
            function.to_lft()
        });
        let lft = read
            .map_err(|error| if is_placed.get() { error } else { self.blame(TRANSFER, error) })?;
        self.check_numbers([(L, lft.l()), (M, lft.m()), (N, lft.n())])?;
        self.check_delay(&lft)?;
        Ok(lft)
    }

    /// The text of each entry. A flat list is one row or one column, if l or m says which.
    fn transfer_rows(&self) -> Result<Vec<Vec<&'t str>>> {
        let text = self.text(TRANSFER)?.unwrap_or_default();
        let listed = |text| match items(text, MAX_SYMBOL_LEN) {
            Some(items) if items.len() > MAX_SYMBOL_LEN => Err(self.blame(
                TRANSFER,
                Error::limit(format!(
                    "{TRANSFER} is past the limit of {MAX_SYMBOL_LEN} rows and columns"
                )),
            )),
            items => Ok(items.unwrap_or(vec![text])),
        };
        let outer = listed(text)?;
        if outer.len() < 2 || outer.iter().any(|item| Value::of(item) == Value::List) {
            let rows =
                outer.into_iter().map(|row| Ok(listed(row)?.into_iter().map(unlisted).collect()));
            return rows.collect();
        }
        match (self.size(L)?, self.size(M)?) {
            (Some(1), _) | (None, Some(2..)) => Ok(outer.into_iter().map(|entry| vec![entry]).collect()),
            (Some(_), _) | (_, Some(_)) => Ok(vec![outer]),
            (None, None) => Err(self.wrong(TRANSFER, format!(
                "{TRANSFER} is a flat list, which could be a row or a column; write a list for each output, as in [[\"1\"], [\"z\"]], or give l and m"
            ))),
        }
    }

    /// A string's contents, or the digits of an integer.
    fn expression(&self, text: &str) -> Result<EntryText> {
        let digits = |number: u64| {
            let mut digits = Wiped::default();
            write!(digits, "{number}")?;
            Ok(digits.iter().copied().map(char::from).collect())
        };
        match Value::of(text) {
            Value::String => Ok(characters(text).into_iter().flatten().map(|(_, it)| it).collect()),
            Value::Boolean(entry) => digits(entry.into()),
            Value::Number(Number::Natural(entry)) => digits(entry),
            Value::Number(_) => Ok(text.chars().collect()),
            other => Err(Error::data(format!(
                "this is {}, but an entry or a denominator must be an integer or a text such as \"1 + z^2\"",
                other.kind()
            ))
            .at(self.place(text, 0))),
        }
    }
}
