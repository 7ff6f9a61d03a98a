//! The text of one entry of a transfer function, as it is typed or pasted from a paper.

use crate::wiped::Wiped;

/// Marks a raised digit or sign: `RAISED | b'2'` stands for ².
pub(super) const RAISED: u8 = 0x80;
/// Stands for any character that has no meaning in an entry.
pub(super) const UNKNOWN: u8 = b'?';

/// One byte for each character, so that an index here is a place in the text. A character with only
/// one meaning has become the ASCII character with that meaning. It is wiped on drop.
pub(crate) struct EntryText(pub(super) Wiped<u8>);

impl FromIterator<char> for EntryText {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        Self(characters.into_iter().map(Self::plain_letter).map(plain).collect())
    }
}

impl EntryText {
    /// The ASCII letter that a Greek or an italic one stands for. Any other character stays.
    pub(super) fn plain_letter(character: char) -> char {
        match character {
            // A PDF has its letters in mathematical italics.
            'α' | '𝛼' | '𝑎' => 'a',
            '𝑥' => 'x',
            '𝑧' => 'z',
            '𝐷' => 'D',
            _ => character,
        }
    }
}

fn plain(character: char) -> u8 {
    match character {
        _ if character.is_ascii() => character as u8,
        _ if character.is_whitespace() => b' ',
        // The hyphens and dashes, and then the minus signs.
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}' => b'-',
        '·' | '⋅' | '∙' | '×' | '∗' => b'*',
        '⁄' | '∕' => b'/',
        _ => {
            let raised =
                "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip(*b"0123456789+-").find(|pair| pair.0 == character);
            raised.map_or(UNKNOWN, |(_, level)| RAISED | level)
        }
    }
}
