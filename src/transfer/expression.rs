//! Reads one entry of a transfer function, as people type it and as Sage and SymPy print it.
//!
//! ```text
//! sum     = product { (+ | -) product }
//! product = signed { [* | /] signed }
//! signed  = { + | - } power
//! power   = atom [ (^ | **) exponent | raised digits ]
//! atom    = integer | z | D | a | ( sum )
//! ```
//!
//! What could be read in two ways is refused, and what is only likely to be a slip is noted as a
//! doubt. No message quotes a coefficient or an exponent.

use super::{
    entry_text::{EntryText, RAISED, UNKNOWN},
    function::FROM_CONTROL_THEORY,
    ratio::{Arithmetic, Ratio},
};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 32;

/// What in a text may not mean what its author thought. Each has the index of its first case.
#[derive(Default)]
pub(super) struct Doubts {
    /// A minus, which is a plus over GF(2).
    pub(super) minus: Option<usize>,
    /// White space that may have been meant to part two entries, as in `1+D  D`.
    pub(super) gap: Option<usize>,
}

/// An error, and the index of the character that it is about.
pub(super) struct Fault {
    pub(super) index: usize,
    pub(super) error: Error,
}

/// The value of `text`.
pub(super) fn evaluate(
    text: &EntryText,
    arithmetic: &Arithmetic,
) -> std::result::Result<(Ratio, Doubts), Fault> {
    let doubts = Doubts::default();
    let mut parser = Parser { text: &text.0, next: 0, blamed: 0, depth: 0, doubts, arithmetic };
    let value = parser.sum().and_then(|value| match parser.peek() {
        None => Ok(value),
        Some(_) => Err(parser.unexpected()),
    });
    value.map(|value| (value, parser.doubts)).map_err(|error| Fault { index: parser.blamed, error })
}

struct Parser<'a> {
    text: &'a [u8],
    next: usize,
    /// Where an error would be placed.
    blamed: usize,
    depth: usize,
    doubts: Doubts,
    arithmetic: &'a Arithmetic,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Ratio> {
        let mut sum = self.product()?;
        while let Some(b'+' | b'-') = self.peek() {
            // In `1 -z` the sign hugs the second term, as in a row of a matrix.
            if self.gap() > 1 && self.text.get(self.next + 1).is_some_and(u8::is_ascii_graphic) {
                self.doubts.gap.get_or_insert(self.next);
            }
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
                Some(next @ (b'(' | b'A'..=b'Z' | b'a'..=b'z')) => {
                    // One space is usual before a bracket, and after a coefficient.
                    let is_usual = next == b'(' || product.is_coefficient();
                    if self.gap() > usize::from(is_usual) {
                        self.doubts.gap.get_or_insert(place);
                    }
                }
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
        self.peek();
        let (place, is_negative, arithmetic) = (self.next, self.signs(0), self.arithmetic);
        self.doubts.minus = self.doubts.minus.or(is_negative.then_some(place));
        let power = self.power()?;
        if is_negative {
            arithmetic.product(&power, &arithmetic.monomial(arithmetic.field.neg(1), 0))
        } else {
            Ok(power)
        }
    }

    fn power(&mut self) -> Result<Ratio> {
        let base = self.atom()?;
        let (next, place) = (self.peek(), self.next);
        let (is_negative, exponent) = match next {
            Some(RAISED..) => (self.signs(RAISED), self.digits(RAISED)?),
            _ if self.take_power_sign() => {
                let closing = [*b"()", *b"{}"].into_iter().find(|pair| self.take(pair[0]));
                let (is_negative, exponent) = (self.signs(0), self.integer()?);
                (is_negative, exponent.filter(|_| closing.is_none_or(|pair| self.take(pair[1]))))
            }
            _ => return Ok(base),
        };
        let exponent = exponent
            .ok_or_else(|| Error::argument("an exponent must be a whole number, as in z^2"))?;
        if self.peek() >= Some(RAISED) || self.take_power_sign() {
            return Err(Error::argument(
                "a power of a power can be read in two ways; add brackets",
            ));
        }
        let arithmetic = self.blaming(place);
        match is_negative && exponent > 0 {
            true if base.vanishes_at_zero() && !base.is_zero() => Err(Error::argument(format!(
                "this is a negative power of z, but z is a delay here; {FROM_CONTROL_THEORY}"
            ))),
            true => arithmetic.power(&arithmetic.reciprocal(base)?, exponent),
            false => arithmetic.power(&base, exponent),
        }
    }

    fn atom(&mut self) -> Result<Ratio> {
        let (arithmetic, field) = (self.arithmetic, self.arithmetic.field);
        let p = field.characteristic();
        if let Some(integer) = self.integer()? {
            return if integer < p as usize {
                Ok(arithmetic.monomial(integer as u8, 0))
            } else {
                Err(self.outside_prime_field())
            };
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
        let value = self.digits(0)?;
        if value.is_some() && self.text.get(self.next) == Some(&b'.') {
            self.next +=
                1 + self.text[self.next + 1..].iter().take_while(|&&it| it == b'0').count();
            if self.text.get(self.next).is_some_and(u8::is_ascii_digit) {
                return Err(Error::argument(
                    "this is a fraction; coefficients and exponents are integers",
                ));
            }
        }
        Ok(value)
    }

    /// Takes any digits at this `level`, which is 0 or [`RAISED`].
    fn digits(&mut self, level: u8) -> Result<Option<usize>> {
        self.peek();
        let mut value = None;
        while let Some(digit @ b'0'..=b'9') = self.text.get(self.next).map(|byte| byte ^ level) {
            let shifted = value.unwrap_or(0usize).checked_mul(10);
            let sum = shifted.and_then(|shifted| shifted.checked_add((digit - b'0').into()));
            value = Some(sum.ok_or_else(|| {
                Error::limit("this number is past the limit of any coefficient or degree")
            })?);
            self.next += 1;
        }
        Ok(value)
    }

    /// Takes any signs at this `level`, and says whether they make a minus.
    fn signs(&mut self, level: u8) -> bool {
        let mut is_negative = false;
        while let Some(sign @ (b'+' | b'-')) = self.peek().map(|byte| byte ^ level) {
            (is_negative, self.next) = (is_negative ^ (sign == b'-'), self.next + 1);
        }
        is_negative
    }

    /// Takes `^` or `**`, if one is next.
    fn take_power_sign(&mut self) -> bool {
        self.peek();
        let sign =
            [&b"^"[..], b"**"].into_iter().find(|sign| self.text[self.next..].starts_with(sign));
        self.next += sign.map_or(0, <[u8]>::len);
        sign.is_some()
    }

    /// How wide the white space before the next character is. A tab or a line end counts twice.
    fn gap(&self) -> usize {
        let spaces =
            self.text[..self.next].iter().rev().take_while(|byte| byte.is_ascii_whitespace());
        spaces.map(|&space| 1 + usize::from(space != b' ')).sum()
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

    fn outside_prime_field(&self) -> Error {
        let field = self.arithmetic.field;
        let p = field.characteristic();
        let is_octal = self.text.iter().all(|byte| b"01234567 ,()".contains(byte));
        let hint = match p < field.order() {
            true => ", and write other elements with a, as in a + 1",
            false if p == 2 && is_octal => {
                ". If these are octal generators, as tables of convolutional codes list them, write out their bits: \
                 13 is binary 1011, which is 1 + z^2 + z^3 where the table puts the constant term first"
            }
            false => "",
        };
        Error::argument(format!(
            "this integer is outside the prime field of {field}; reduce it modulo {p} or give another q{hint}"
        ))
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
            Some(b'0'..=b'9') if self.text[..self.next].ends_with(b"z") => {
                "a digit cannot follow z. If this is Sage's name for the generator of GF(p^k), such as z2, \
                 write a for it and give q; if it is a power, write it as in z^2".into()
            }
            Some(b'0'..=b'9') => "a number needs a sign before it here; write a power as z^2, a product as 2*z, and two entries as two texts".into(),
            Some(b')') => "this bracket closes nothing, or comes too soon".into(),
            Some(UNKNOWN) => "this character is not ASCII, or has no meaning here; write a power as z^2, and a minus as -".into(),
            Some(_) => "this sign cannot stand here; an entry is made of numbers, z, + - * / ^ and round brackets".into(),
        })
    }
}
