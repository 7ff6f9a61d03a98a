//! A transfer function, from an object's members.

use std::{borrow::Cow, cell::Cell};

use crate::{
    algebra::Field,
    error::{Error, Result},
    format::{
        read::json::{Members, Value, items, string, unlisted},
        schema::*,
        text::Number,
    },
    lft::Lft,
    limits::MAX_SYMBOL_LEN,
    transfer::TransferFunction,
};

impl<'t> Members<'t> {
    /// The reachable transducer that has it.
    pub(super) fn transfer(&self, field: Field) -> Result<Lft> {
        let (rows, denominator) = (self.transfer_rows()?, self.text(DENOMINATOR)?.map(unlisted));
        let entries =
            rows.iter().map(|row| row.iter().map(|entry| self.expression(entry)).collect());
        let entries = entries.collect::<Result<Vec<Vec<_>>>>()?;
        let denominator_text = denominator.map(|text| self.expression(text)).transpose()?;
        let is_placed = Cell::new(false);
        let place = |entry: Option<(usize, usize)>, index: usize, error: Error| {
            is_placed.set(true);
            let text = entry.map(|(i, j)| rows[i][j]).or(denominator).unwrap_or(rows[0][0]);
            // The index is past the opening quote and any white space.
            let start = text.len() - text.strip_prefix('"').unwrap_or(text).trim_start().len();
            error.at(self.place(text, (start + index).min(text.len() - 1)))
        };
        let lft =
            TransferFunction::from_placed_text(field, &entries, denominator_text.as_deref(), place)
                .and_then(|function| function.to_lft())
                .map_err(
                    |error| if is_placed.get() { error } else { self.blame(TRANSFER, error) },
                )?;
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

    /// A string's contents, or an integer as it is written.
    fn expression(&self, text: &'t str) -> Result<Cow<'t, str>> {
        match Value::of(text) {
            Value::String => Ok(string(text).unwrap_or_default()),
            Value::Boolean(entry) => Ok(if entry { "1" } else { "0" }.into()),
            Value::Number(Number::Natural(entry)) => Ok(entry.to_string().into()),
            Value::Number(_) => Ok(text.into()),
            other => Err(Error::data(format!(
                "this is {}, but an entry or a denominator must be an integer or a text such as \"1 + z^2\"",
                other.kind()
            ))
            .at(self.place(text, 0))),
        }
    }
}
