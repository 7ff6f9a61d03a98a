//! Polynomials as text that Sage reads too.

use std::io::{self, Write};

use crate::algebra::Field;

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
