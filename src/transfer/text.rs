//! Transfer functions from text, and polynomials as text that Sage reads too.

use std::io::{self, Write};

use super::{TransferFunction, expression::evaluate, ratio::Arithmetic};
use crate::{
    algebra::{Field, Polynomial},
    error::{Error, Result},
    watch,
};

impl TransferFunction {
    /// The matrix with these rows over GF(`q`), divided by any `denominator`.
    ///
    /// An entry is made of `+ - * /`, `^` or `**`, round brackets, integers below the field's
    /// characteristic, `z` or `D`, and `a` for the root of Conway's polynomial. `2z` is `2*z`.
    ///
    /// # Errors
    /// If the rows are ragged, an entry cannot be read or has a pole at z = 0, or a size is past the
    /// [`limits`](crate::limits). The message has the place and the cause.
    pub fn from_text<T: AsRef<str>>(
        q: u32,
        rows: &[impl AsRef<[T]>],
        denominator: Option<&str>,
    ) -> Result<Self> {
        Self::from_placed_text(Field::new(q)?, rows, denominator, |_, _, error| error)
    }

    /// `place` is given each error in an entry, with its row and column or else for the denominator,
    /// and its index in that text.
    pub(crate) fn from_placed_text<T: AsRef<str>>(
        field: Field,
        rows: &[impl AsRef<[T]>],
        denominator: Option<&str>,
        place: impl Fn(Option<(usize, usize)>, usize, Error) -> Error,
    ) -> Result<Self> {
        let (l, m) = (rows.first().map_or(0, |row| row.as_ref().len()), rows.len());
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != l) {
            let len = rows[i].as_ref().len();
            return Err(Error::argument(format!(
                "transfer, row {} has length {len}, but the first has {l}; the matrix is ragged",
                i + 1
            )));
        }
        let arithmetic = Arithmetic::new(field, l, m)?;
        let blame = |entry: Option<(usize, usize)>, (character, error): (usize, Error)| {
            let name = entry.map_or("denominator".into(), |(i, j)| {
                format!("transfer, row {}, entry {}", i + 1, j + 1)
            });
            place(entry, character - 1, error.within(format_args!("{name}, character {character}")))
        };
        let scale = evaluate(denominator.unwrap_or("1"), &arithmetic)
            .and_then(|value| arithmetic.reciprocal(value).map_err(|error| (1, error)))
            .map_err(|fault| blame(None, fault))?;

        let (mut entries, mut common) = (Vec::with_capacity(l * m), Polynomial::one(field));
        for (i, j) in (0..m).flat_map(|i| (0..l).map(move |j| (i, j))) {
            watch::step(entries.len(), l * m);
            let entry = evaluate(rows[i].as_ref()[j].as_ref(), &arithmetic)
                .map_err(|fault| blame(Some((i, j)), fault))?;
            let entry = arithmetic.in_lowest_terms(entry)?;
            common = arithmetic.lcm(&common, &entry.denominator)?;
            entries.push(entry);
        }
        let numerators = entries.into_iter().map(|entry| {
            let entry = arithmetic.numerator(&arithmetic.over(entry, &common)?);
            arithmetic.times(&entry, &arithmetic.numerator(&scale), 0)
        });
        let numerators = numerators.collect::<Result<_>>()?;
        Self::cancelled(field, l, numerators, arithmetic.times(&common, &scale.denominator, 0)?)
    }
}

/// The polynomial with these coefficients, as an entry's text. The copy is the caller's to wipe.
pub fn polynomial_text(q: u32, coefficients: &[u8]) -> Result<String> {
    let (field, mut text) = (Field::new(q)?, Vec::new());
    field.check_entries("the polynomial", coefficients)?;
    write_polynomial(&mut text, field, coefficients)?;
    Ok(String::from_utf8_lossy(&text).into())
}

/// Writes a polynomial as in `1 + (2 + a)*z + a*z^3`.
pub(crate) fn write_polynomial(
    text: &mut impl Write,
    field: Field,
    coefficients: &[u8],
) -> io::Result<()> {
    let p = field.characteristic();
    write_sum(text, coefficients, 'z', &|text, element, is_factor| {
        let digits: [u8; 8] = std::array::from_fn(|i| {
            (u64::from(element) / u64::from(p).pow(i as u32) % u64::from(p)) as u8
        });
        let is_sum = digits.iter().filter(|&&digit| digit != 0).count() > 1;
        let [open, close] = if is_sum && is_factor { ["(", ")"] } else { ["", ""] };
        text.write_all(open.as_bytes())?;
        write_sum(text, &digits, 'a', &|text, digit, _| write!(text, "{digit}"))?;
        text.write_all(close.as_bytes())
    })
}

/// Writes a coefficient, and is told whether a power follows it.
type Coefficient<'a, W> = &'a dyn Fn(&mut W, u8, bool) -> io::Result<()>;

fn write_sum<W: Write>(
    text: &mut W,
    coefficients: &[u8],
    letter: char,
    write: Coefficient<'_, W>,
) -> io::Result<()> {
    let mut terms = coefficients.iter().enumerate().filter(|&(_, &term)| term != 0).peekable();
    if terms.peek().is_none() {
        text.write_all(b"0")?;
    }
    while let Some((degree, &coefficient)) = terms.next() {
        if degree == 0 || coefficient != 1 {
            write(text, coefficient, degree > 0)?;
            text.write_all(if degree > 0 { b"*" } else { b"" })?;
        }
        match degree {
            0 => {}
            1 => write!(text, "{letter}")?,
            _ => write!(text, "{letter}^{degree}")?,
        }
        text.write_all(if terms.peek().is_some() { b" + " } else { b"" })?;
    }
    Ok(())
}
