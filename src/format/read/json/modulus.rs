//! The field's polynomial, as other tools name and write it.

use super::value::{Value, items, string};
use crate::{
    algebra::Field,
    error::{Error, Result},
    format::text::Number,
    transfer::read_modulus,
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
    /// A formula, which can be read only once the field is known.
    Text(String),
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
            Value::List => match items(text, MAX_TERMS).unwrap_or_default()[..] {
                [only] => Self::of(only),
                ref items if items.len() > MAX_TERMS => Self::Unreadable,
                ref items => {
                    let term = |item: &&str| match Self::of(item) {
                        Self::Integer(term) => Some(term),
                        _ => None,
                    };
                    items
                        .iter()
                        .map(term)
                        .collect::<Option<_>>()
                        .map_or(Self::Unreadable, Self::List)
                }
            },
            _ => Self::Unreadable,
        }
    }

    /// Text such as `285`, `0x11d`, `x^3 + x + 1`, `D^2+2*D-1` or `Poly(x^2 + x + 1, GF(2))`.
    fn parse(text: &str) -> Self {
        let text = match text.split_once('(') {
            Some((name, rest)) if name.trim().eq_ignore_ascii_case("poly") => {
                match rest.split_once(',') {
                    Some((first_argument, _)) => first_argument,
                    None => rest.strip_suffix(')').unwrap_or(rest),
                }
            }
            _ => text,
        };
        let word = String::from_iter(text.split_whitespace()).to_ascii_lowercase();
        if word.is_empty() || word == "conway" {
            return Self::List(vec![]);
        }
        for (prefix, radix) in [("0x", 16), ("0b", 2), ("0o", 8), ("", 10)] {
            if let Some(Ok(code)) =
                word.strip_prefix(prefix).map(|it| u64::from_str_radix(it, radix))
            {
                // Decimal digits with gaps may as well be a list of coefficients.
                let is_doubtful = radix == 10 && word.len() < text.trim().len();
                return if is_doubtful { Self::Unreadable } else { Self::Integer(code) };
            }
        }
        Self::Text(text.into())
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
            Self::Text(text) => match read_modulus(text, field) {
                Some(terms) => is_ours(&mut terms.into_iter().map(u64::from)),
                None => return Err(unreadable(name, field)),
            },
            Self::Unreadable => return Err(unreadable(name, field)),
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

fn unreadable(name: &str, field: Field) -> Error {
    let ours = match field.polynomial_text() {
        Some(conway) => format!(
            "we use the Conway polynomial {conway} for {field}, so write it in that way if it is the same"
        ),
        None => {
            format!("{field} needs none, so leave it out, or give the field's whole order as q")
        }
    };
    Error::data(format!("{name} cannot be read as a polynomial in one variable; {ours}"))
}
