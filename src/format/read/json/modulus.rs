//! The field's polynomial, as other tools name and write it.

use super::value::{Value, items, string};
use crate::{
    algebra::Field,
    error::{Error, Result},
    format::text::Number,
};

/// No field within the limits has a polynomial with more terms.
const MAX_TERMS: usize = 16;

/// What can stand before "poly" or "polynomial" in the name of such a member.
const KINDS: [&str; 18] = [
    "",
    "prim",
    "primitive",
    "irr",
    "irred",
    "irreducible",
    "min",
    "minimal",
    "field",
    "gf",
    "def",
    "defining",
    "conway",
    "reduction",
    "reducing",
    "mod",
    "modulus",
    "extension",
];

pub(super) enum WrittenPolynomial {
    /// Its base-p digits are the coefficients.
    Integer(u64),
    /// Coefficients in an order that is not known. An empty list names nothing.
    List(Vec<u64>),
    /// Coefficients from the constant up, not yet reduced.
    Terms([i64; MAX_TERMS]),
    Unreadable,
}

/// Whether a member with this name holds the polynomial.
pub(super) fn is_named_by(name: &str) -> bool {
    let name = letters(name);
    let kind = name.strip_suffix("polynomial").or(name.strip_suffix("poly"));
    kind.map_or(["modulus", "fieldmodulus", "mod"].contains(&&*name), |kind| KINDS.contains(&kind))
}

fn letters(name: &str) -> String {
    name.to_ascii_lowercase().chars().filter(char::is_ascii_alphabetic).collect()
}

impl WrittenPolynomial {
    /// The polynomial that a JSON value gives. R puts a text in a list of its own.
    pub(super) fn of(text: &str) -> Self {
        match Value::of(text) {
            Value::Null => Self::List(vec![]),
            Value::Number(Number::Natural(code)) => Self::Integer(code),
            Value::String => Self::parse(&string(text).unwrap_or_default()),
            Value::List => {
                let items = items(text, MAX_TERMS).unwrap_or_default().into_iter().map(Self::of);
                items.fold(Self::List(vec![]), |before, item| match (before, item) {
                    (Self::List(list), Self::Integer(term)) if list.len() < MAX_TERMS => {
                        Self::List([list, vec![term]].concat())
                    }
                    (Self::List(list), item) if list.is_empty() => item,
                    _ => Self::Unreadable,
                })
            }
            _ => Self::Unreadable,
        }
    }

    /// Text such as `285`, `0x11d`, `x^3 + x + 1`, `D^2+2*D-1` or `Poly(x^2 + x + 1, GF(2))`.
    fn parse(text: &str) -> Self {
        let text: String =
            text.to_ascii_lowercase().replace("**", "^").split_whitespace().collect();
        let inside = text.strip_prefix("poly(").and_then(|rest| rest.split([',', ')']).next());
        let text = inside.unwrap_or(&text);
        let integer =
            [("0x", 16), ("0b", 2), ("0o", 8), ("", 10)].into_iter().find_map(|(prefix, radix)| {
                u64::from_str_radix(text.strip_prefix(prefix)?, radix).ok()
            });
        match text {
            "" | "conway" => Self::List(vec![]),
            _ => integer
                .map(Self::Integer)
                .or_else(|| terms(text).map(Self::Terms))
                .unwrap_or(Self::Unreadable),
        }
    }

    /// Refuses any polynomial but the field's own. Where it is that only when read in an unusual
    /// order, the result is a warning.
    pub(super) fn check(
        &self,
        name: &str,
        field: Field,
        is_q_given: bool,
    ) -> Result<Option<String>> {
        let p = u64::from(field.characteristic());
        let is_modulus = !letters(name).contains("poly");
        let is_ours = |ascending: &mut dyn Iterator<Item = u64>| {
            let mut terms: Vec<u64> = ascending.collect();
            terms.truncate(terms.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1));
            match field.polynomial() {
                Some(conway) => terms.into_iter().eq(conway.into_iter().map(u64::from)),
                // Every polynomial of degree 1 gives the same prime field.
                None => terms.len() == 2 && terms.iter().all(|&term| term < p),
            }
        };
        let accepted = match self {
            Self::List(list) if list.is_empty() => true,
            // A bare modulus may be the prime itself, and must not pass for x + 1 over GF(2).
            Self::Integer(code) if is_modulus && !is_q_given => *code == p,
            &Self::Integer(code) => {
                let mut digits =
                    std::iter::successors(Some(code), |rest| (*rest >= p).then_some(rest / p))
                        .map(|rest| rest % p);
                is_ours(&mut digits) && (field.polynomial().is_some() || code < 2 * p)
            }
            Self::List(list) if list.len() == 1 => {
                return Self::Integer(list[0]).check(name, field, is_q_given);
            }
            // Sage lists a modulus from the constant up. galois and MATLAB list theirs downward.
            Self::List(list) => {
                match [is_ours(&mut list.iter().copied()), is_ours(&mut list.iter().rev().copied())]
                {
                    [up, down] if up == down || up == is_modulus => up || down,
                    [up, _] => {
                        let first = if up { "the constant" } else { "the highest power" };
                        return Ok(Some(format!(
                            "{name} is taken to list {first} first, which makes it the polynomial that we use; \
                         the other way round it is another, so write it as text to be sure"
                        )));
                    }
                }
            }
            Self::Terms(terms) => {
                is_ours(&mut terms.iter().map(|term| term.rem_euclid(p as i64) as u64))
            }
            Self::Unreadable => false,
        };
        if accepted {
            return Ok(None);
        }
        Err(Error::data(match field.polynomial_text() {
            Some(conway) => format!(
                "{name} is not the Conway polynomial {conway}, which we use for {field}; convert the entries to that field, and name it or none"
            ),
            None if is_q_given => format!(
                "{name} does not fit {field}, which is the integers modulo {p}; give the field's whole order as q"
            ),
            None => format!(
                "{name} does not fit {field}, which is taken since q is missing; give the field's order as q"
            ),
        }))
    }
}

/// The coefficients of a sum of terms such as `2*x^3`, in one variable of any name.
fn terms(text: &str) -> Option<[i64; MAX_TERMS]> {
    let (mut coefficients, mut variable) = ([0i64; MAX_TERMS], None);
    let signed = text.replace('-', "+-");
    for term in signed.strip_prefix('+').unwrap_or(&signed).split('+') {
        let (sign, term) = term.strip_prefix('-').map_or((1, term), |term| (-1, term));
        let (factor, power) =
            term.split_at(term.find(|c: char| !c.is_ascii_digit()).unwrap_or(term.len()));
        let power = power.strip_prefix('*').unwrap_or(power);
        let (name, degree) =
            power.split_once('^').unwrap_or((power, if power.is_empty() { "0" } else { "1" }));
        // A raised digit must not pass for a part of the name.
        let is_name = name.chars().all(|c| c.is_ascii_alphanumeric())
            && *variable.get_or_insert(name) == name;
        if term.is_empty() || !(power.is_empty() || is_name) {
            return None;
        }
        variable = variable.filter(|name| !name.is_empty());
        let factor = if factor.is_empty() { 1 } else { factor.parse::<u16>().ok()? };
        *coefficients.get_mut(degree.parse::<usize>().ok()?)? += sign * i64::from(factor);
    }
    Some(coefficients)
}
