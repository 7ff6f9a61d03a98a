//! Reads one entry of a transfer function, as people type it and as Sage and SymPy print it.
//!
//! ```text
//! sum     = product { (+ | -) product }
//! product = signed { [* | /] signed }
//! signed  = { + | - } power
//! power   = atom [ (^ | **) exponent ]
//! atom    = integer | z | D | a | ( sum )
//! ```
//!
//! What could be read in two ways is refused. No message quotes a coefficient or an exponent.

use super::ratio::{Arithmetic, Ratio};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 32;

/// The value of `text`, or the fault and its place in the text, counted from 1.
pub(super) fn evaluate(
    text: &str,
    arithmetic: &Arithmetic,
) -> std::result::Result<Ratio, (usize, Error)> {
    let mut parser = Parser { text: text.as_bytes(), next: 0, blamed: 0, depth: 0, arithmetic };
    let value = parser.sum().and_then(|value| match parser.peek() {
        None => Ok(value),
        Some(_) => Err(parser.unexpected()),
    });
    value.map_err(|error| (parser.blamed + 1, error))
}

struct Parser<'a> {
    text: &'a [u8],
    next: usize,
    /// Where an error would be placed.
    blamed: usize,
    depth: usize,
    arithmetic: &'a Arithmetic,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Ratio> {
        let mut sum = self.product()?;
        while let Some(b'+' | b'-') = self.peek() {
            // The sign is read as the term's own.
            let (place, term) = (self.next, self.product()?);
            sum = self.blaming(place).sum(sum, 1, term)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Ratio> {
        let (mut product, mut is_after_division) = (self.signed()?, false);
        loop {
            let (operator, place) = (self.peek(), self.next);
            match operator {
                Some(b'*' | b'/') => self.next += 1,
                Some(b'(' | b'A'..=b'Z' | b'a'..=b'z') if is_after_division => {
                    return Err(Error::argument(
                        "it is unclear whether this factor is above or below the line; add brackets or *",
                    ));
                }
                Some(b'(' | b'A'..=b'Z' | b'a'..=b'z') => {}
                _ => return Ok(product),
            }
            let mut factor = self.signed()?;
            is_after_division = operator == Some(b'/');
            if is_after_division {
                factor = self.blaming(place).reciprocal(factor)?;
            }
            product = self.blaming(place).product(&product, &factor)?;
        }
    }

    fn signed(&mut self) -> Result<Ratio> {
        let (is_negative, arithmetic) = (self.signs(), self.arithmetic);
        let power = self.power()?;
        match is_negative {
            true => arithmetic.product(&power, &arithmetic.monomial(arithmetic.field.neg(1), 0)),
            false => Ok(power),
        }
    }

    fn power(&mut self) -> Result<Ratio> {
        let base = self.atom()?;
        let Some(place) = self.power_sign() else { return Ok(base) };
        let is_bracketed = self.take(b'(');
        let is_negative = self.signs();
        let exponent = self.integer()?.filter(|_| !is_bracketed || self.take(b')'));
        let exponent = exponent
            .ok_or_else(|| Error::argument("an exponent must be a whole number, as in z^2"))?;
        if self.power_sign().is_some() {
            return Err(Error::argument(
                "a power of a power can be read in two ways; add brackets",
            ));
        }
        let arithmetic = self.blaming(place);
        match is_negative && exponent > 0 {
            true if base.vanishes_at_zero() && !base.is_zero() => Err(Error::argument(
                "this is a negative power of z, but z is a delay here; where control theory writes z^-1, write z",
            )),
            true => arithmetic.power(&arithmetic.reciprocal(base)?, exponent),
            false => arithmetic.power(&base, exponent),
        }
    }

    fn atom(&mut self) -> Result<Ratio> {
        let (arithmetic, field) = (self.arithmetic, self.arithmetic.field);
        let p = field.characteristic();
        if let Some(integer) = self.integer()? {
            if integer >= p as usize {
                let element = if p < field.order() {
                    ", and write other elements with a, as in a + 1"
                } else {
                    ""
                };
                return Err(Error::argument(format!(
                    "this integer is outside the prime field of {field}; keep it below {p}{element}, or give another q"
                )));
            }
            return Ok(arithmetic.monomial(integer as u8, 0));
        }
        let value = match self.peek() {
            Some(b'z' | b'D') => arithmetic.monomial(1, 1),
            Some(b'a') if p < field.order() => arithmetic.monomial(p as u8, 0),
            Some(b'(') if self.depth == MAX_NESTING => {
                return Err(Error::limit(format!(
                    "brackets are nested past the limit of {MAX_NESTING} levels"
                )));
            }
            Some(b'(') => {
                let opening = self.next;
                (self.next, self.depth) = (self.next + 1, self.depth + 1);
                let inner = self.sum()?;
                self.depth -= 1;
                match self.peek() {
                    Some(b')') => inner,
                    Some(_) => return Err(self.unexpected()),
                    None => {
                        self.blamed = opening;
                        return Err(Error::argument("this bracket is never closed"));
                    }
                }
            }
            _ => return Err(self.unexpected()),
        };
        self.next += 1;
        Ok(value)
    }

    /// Digits, which may end as SymPy's whole floats do.
    fn integer(&mut self) -> Result<Option<usize>> {
        self.peek();
        let run = |start: usize, of: fn(&u8) -> bool| {
            self.text[start..].iter().take_while(|byte| of(byte)).count()
        };
        let digits = &self.text[self.next..][..run(self.next, u8::is_ascii_digit)];
        if digits.is_empty() {
            return Ok(None);
        }
        let mut end = self.next + digits.len();
        if self.text.get(end) == Some(&b'.') {
            end += 1 + run(end + 1, |&byte| byte == b'0');
            if self.text.get(end).is_some_and(u8::is_ascii_digit) {
                return Err(Error::argument(
                    "this is a fraction; coefficients and exponents are integers",
                ));
            }
        }
        self.next = end;
        let value = digits.iter().try_fold(0usize, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        });
        value.map(Some).ok_or_else(|| {
            Error::limit("this number is past the limit of any coefficient or degree")
        })
    }

    /// Takes any signs, and says whether they make a minus.
    fn signs(&mut self) -> bool {
        let mut is_negative = false;
        while let Some(sign @ (b'+' | b'-')) = self.peek() {
            (is_negative, self.next) = (is_negative ^ (sign == b'-'), self.next + 1);
        }
        is_negative
    }

    /// Takes `^` or `**`, and gives its place.
    fn power_sign(&mut self) -> Option<usize> {
        self.peek();
        let place = self.next;
        self.next +=
            [&b"^"[..], b"**"].into_iter().find(|sign| self.text[place..].starts_with(sign))?.len();
        Some(place)
    }

    fn take(&mut self, expected: u8) -> bool {
        let is_there = self.peek() == Some(expected);
        self.next += usize::from(is_there);
        is_there
    }

    /// The next character that is no white space. Errors are placed there.
    fn peek(&mut self) -> Option<u8> {
        self.next = self.text.len() - self.text[self.next..].trim_ascii_start().len();
        self.blamed = self.next;
        self.text.get(self.next).copied()
    }

    fn blaming(&mut self, place: usize) -> &Arithmetic {
        self.blamed = place;
        self.arithmetic
    }

    fn unexpected(&mut self) -> Error {
        let field = self.arithmetic.field;
        Error::argument(match self.peek() {
            None => "the text ends where a number, z or a bracket must follow".into(),
            Some(b'a') => format!("the letter a is unknown over {field}, which is a prime field; give the field's order as q"),
            Some(letter @ (b'A'..=b'Z' | b'a'..=b'z')) => format!(
                "the letter {} is unknown; write z or D for the delay, and a for the root of Conway's polynomial",
                char::from(letter)
            ),
            Some(b'0'..=b'9') => "a number needs a sign before it here; write a power as z^2, and a product as 2*z".into(),
            Some(b')') => "this bracket closes nothing, or comes too soon".into(),
            // A file's reader has turned what is not ASCII into a question mark.
            Some(b'?' | 0x80..) => "this character is unknown, or is not ASCII; write a power as z^2, and a minus as -".into(),
            Some(_) => "this sign cannot stand here; an entry is made of numbers, z, + - * / ^ and round brackets".into(),
        })
    }
}
