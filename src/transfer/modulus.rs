//! The text of a field's modulus, which is a polynomial over the prime field.
//!
//! It has the grammar of an entry of a transfer function, and is read by the same parser. Only its
//! words differ, so they are translated first:
//!
//! | written | by | stands for |
//! |---|---|---|
//! | `x`, `x_1`, `x_{1}`, `z2`, `\alpha`, `$.1` | anyone | the one variable, `z` |
//! | `a2` beside `a` | Singular | `z^2` |
//! | `Z(p)` | GAP | the least primitive root modulo p |
//! | an integer of p or more | anyone | its remainder |

use super::{EntryText, expression::evaluate, ratio::Arithmetic};
use crate::algebra::Field;

enum Word<'a> {
    Name(&'a str),
    Integer(&'a str),
    Sign(char),
}

/// The coefficients from the constant up, or `None` if the text is no polynomial in one variable
/// over the prime field of `field`.
pub(crate) fn read_modulus(text: &str, field: Field) -> Option<Vec<u8>> {
    let p = field.characteristic();
    let prime_field = Field::new(p).ok()?;
    let text = String::from_iter(text.split_whitespace())
        .replace(&format!("Z({p})"), &format!("({})", least_primitive_root(prime_field)))
        .replace("\\cdot", "*")
        .replace("$.", "x_")
        .replace('$', "")
        .replace("**", "^");
    // Any other `Z(…)` is outside the prime field, and two plus signs have lost a term between them.
    if text.contains("Z(") || text.contains("++") {
        return None;
    }
    let text = String::from_iter(text.chars().map(EntryText::plain_letter)).to_ascii_lowercase();
    let words = words(&text);
    // A word such as "default" names no polynomial that an extension field could have.
    if matches!(words[..], [Word::Name(_)]) && field != prime_field {
        return None;
    }
    let entry = in_terms_of_z(&words, p)?.chars().collect();
    let arithmetic = Arithmetic::new(prime_field, 1, 1).ok()?;
    let (value, _) = evaluate(&entry, &arithmetic).ok()?;
    (value.denominator.coefficients() == [1])
        .then(|| arithmetic.numerator(&value).coefficients().to_vec())
}

fn words(mut text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end_of = |is_part: fn(char) -> bool| {
            text[1..].find(|it| !is_part(it)).map_or(text.len(), |index| index + 1)
        };
        let (word, len) = match first {
            '0'..='9' => {
                let len = end_of(|it| it.is_ascii_digit());
                (Word::Integer(&text[..len]), len)
            }
            'a'..='z' | '\\' => {
                let mut len = end_of(|it| it.is_ascii_alphanumeric() || it == '_');
                if text[len - 1..].starts_with("_{") {
                    len += text[len..].find('}').map_or(0, |index| index + 1);
                }
                (Word::Name(&text[..len]), len)
            }
            _ => (Word::Sign(first), first.len_utf8()),
        };
        words.push(word);
        text = &text[len..];
    }
    words
}

/// The same polynomial as the text of an entry, unless it has two variables or a call such as `GF(9)`.
fn in_terms_of_z(words: &[Word<'_>], p: u32) -> Option<String> {
    let names = words.iter().filter_map(|word| match word {
        Word::Name(name) => Some(*name),
        _ => None,
    });
    let variable = names.clone().next().unwrap_or_default();
    let is_call =
        |pair: &[Word<'_>]| matches!(pair, [Word::Name(name), Word::Sign('(')] if name.len() > 1);
    if words.windows(2).any(is_call) {
        return None;
    }
    // Sage's `z2` is one name throughout, where Singular's digits are exponents.
    let is_one_name = names.clone().all(|name| name == variable);
    let mut text = String::new();
    for word in words {
        match *word {
            Word::Name(_) if is_one_name => text += "(z)",
            Word::Name(name) => {
                let exponent = name.strip_prefix(&variable[..1])?;
                let exponent =
                    if exponent.is_empty() { 1 } else { exponent.parse::<u32>().ok()? };
                text += &format!("z^{exponent}");
            }
            Word::Integer(digits) if text.trim_end_matches(['(', '{']).ends_with('^') => {
                text += digits
            }
            Word::Integer(digits) => text += &(digits.parse::<u32>().ok()? % p).to_string(),
            Word::Sign(sign) => text.push(sign),
        }
    }
    Some(text)
}

fn least_primitive_root(field: Field) -> u8 {
    let order = |root: u8| {
        let powers = std::iter::successors(Some(root), |&power| Some(field.mul(power, root)));
        1 + powers.take_while(|&power| power != 1).count()
    };
    (1..=u8::MAX)
        .find(|&root| order(root) + 1 == field.order() as usize)
        .expect("every prime field has a primitive root")
}
