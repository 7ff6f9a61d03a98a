//! Numbers as text, read exactly: no digit is lost to a float, however many there are.

/// What a number is, as far as our files care.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    /// However it is spelled, as `1.0` or `1e0`. Any above `u64::MAX` reads as that.
    Natural(u64),
    Negative,
    Fraction,
}

/// The hint for a negative entry.
pub(crate) const REDUCE: &str =
    "reduce it modulo q, or number it as an element where q is not prime";

impl Number {
    /// The number in a word, as JSON spells it, or as `+1`, `01`, `.5` or `1.`.
    pub(crate) fn of(word: &[u8]) -> Option<Self> {
        let (is_negative, word) = signed(word);
        let (whole, rest) = leading_digits(word);
        let (decimals, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), leading_digits);
        let exponent = match rest {
            _ if whole.is_empty() && decimals.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', exponent @ ..] => {
                let (is_negative, exponent) = signed(exponent);
                let (digits @ [_, ..], []) = leading_digits(exponent) else { return None };
                let size = integer(digits.iter()).min(1 << 60) as i64;
                if is_negative { -size } else { size }
            }
            _ => return None,
        };
        let digits = || whole.iter().chain(decimals);
        let zeros = digits().rev().take_while(|&&digit| digit == b'0').count();
        let significant = integer(digits().take(whole.len() + decimals.len() - zeros));
        Some(match exponent + zeros as i64 - decimals.len() as i64 {
            _ if significant == 0 => Self::Natural(0),
            _ if is_negative => Self::Negative,
            ..0 => Self::Fraction,
            places => Self::Natural(shifted(significant, places)),
        })
    }
}

fn signed(word: &[u8]) -> (bool, &[u8]) {
    match word {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, word),
    }
}

fn leading_digits(word: &[u8]) -> (&[u8], &[u8]) {
    word.split_at(word.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn integer<'a>(digits: impl Iterator<Item = &'a u8>) -> u64 {
    digits.fold(0, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into()))
}

fn shifted(number: u64, places: i64) -> u64 {
    number.saturating_mul(10u64.saturating_pow(places.min(20) as u32))
}
