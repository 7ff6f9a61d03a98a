//! Numbers as text, read exactly: no digit is lost to a float, however many there are.

/// What a number is, as far as our files care.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Number {
    /// However it is spelled, as `1.0` or `1e0`. Any above `u64::MAX` reads as that.
    Natural(u64),
    Negative,
    #[default]
    Fraction,
}

/// The mend for a negative entry.
pub(crate) const REDUCE: &str =
    "reduce it modulo q, or number it as an element where q is not prime";

/// Reads a number a character at a time.
#[derive(Default)]
pub(crate) struct Digits {
    part: Part,
    is_negative: bool,
    /// The digits up to the last that is not zero, and how many zeros follow them.
    significant: u64,
    zeros: i64,
    whole_digits: i64,
    decimals: i64,
    exponent: Option<i64>,
    is_exponent_negative: bool,
    is_loose: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Start,
    Whole,
    Decimals,
    ExponentSign,
    Exponent,
    Invalid,
}

impl Number {
    /// The number in a word, which may also be spelled `+1`, `01` or `1.`.
    pub(crate) fn of(word: &[u8]) -> Option<Self> {
        let mut digits = Digits::default();
        word.iter().for_each(|&character| digits.push(character));
        digits.number()
    }
}

impl Digits {
    pub(crate) fn can_hold(character: u8) -> bool {
        matches!(character, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E')
    }

    #[inline]
    pub(crate) fn push(&mut self, character: u8) {
        let digit = character.wrapping_sub(b'0');
        self.part = match (self.part, character) {
            (Part::Start, b'+' | b'-') => {
                (self.is_negative, self.is_loose) = (character == b'-', character == b'+');
                Part::Whole
            }
            (Part::Start | Part::Whole, b'0'..=b'9') => {
                self.is_loose |= self.whole_digits > 0 && self.significant == 0;
                self.whole_digits += 1;
                self.push_digit(digit);
                Part::Whole
            }
            (Part::Start | Part::Whole, b'.') => Part::Decimals,
            (Part::Decimals, b'0'..=b'9') => {
                self.decimals += 1;
                self.push_digit(digit);
                Part::Decimals
            }
            (Part::Whole | Part::Decimals, b'e' | b'E') => {
                self.is_loose |= self.ends_with_point();
                Part::ExponentSign
            }
            (Part::ExponentSign, b'+' | b'-') => {
                self.is_exponent_negative = character == b'-';
                Part::Exponent
            }
            (Part::ExponentSign | Part::Exponent, b'0'..=b'9') => {
                self.exponent = Some(
                    self.exponent.unwrap_or(0).saturating_mul(10).saturating_add(digit.into()),
                );
                Part::Exponent
            }
            _ => Part::Invalid,
        };
    }

    /// The number, if JSON allows this spelling.
    #[inline]
    pub(crate) fn json_number(&self) -> Option<Number> {
        self.number().filter(|_| !self.is_loose && self.whole_digits > 0 && !self.ends_with_point())
    }

    #[inline]
    fn number(&self) -> Option<Number> {
        let exponent = match self.part {
            Part::Invalid => return None,
            _ if self.whole_digits + self.decimals == 0 => return None,
            Part::ExponentSign | Part::Exponent if self.is_exponent_negative => -self.exponent?,
            Part::ExponentSign | Part::Exponent => self.exponent?,
            _ => 0,
        };
        Some(match exponent.saturating_add(self.zeros - self.decimals) {
            _ if self.significant == 0 => Number::Natural(0),
            _ if self.is_negative => Number::Negative,
            ..0 => Number::Fraction,
            places => Number::Natural(shifted(self.significant, places)),
        })
    }

    fn ends_with_point(&self) -> bool {
        self.part == Part::Decimals && self.decimals == 0
    }

    fn push_digit(&mut self, digit: u8) {
        self.zeros += 1;
        if digit > 0 {
            self.significant = shifted(self.significant, std::mem::take(&mut self.zeros))
                .saturating_add(digit.into());
        }
    }
}

fn shifted(number: u64, places: i64) -> u64 {
    number.saturating_mul(10u64.saturating_pow(places.min(20) as u32))
}
