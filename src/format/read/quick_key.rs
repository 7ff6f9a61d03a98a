//! A fast reader for a key whose members are in the order in which we write them, with any white
//! space.
//!
//! It can accept a key, but never refuses one. Any other text, and any key that fails a check, is left unread for the
//! plain reader, which finds the place and the cause.

use std::io::Read;

use super::interpret::KeyClaims;
use crate::{
    algebra::{Field, Matrix},
    error::Result,
    format::{
        schema::*,
        text::{Text, is_space, leading_digits},
    },
    key::Key,
    lft::Lft,
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN},
    params::Memory,
    wiped::Wiped,
};

/// Holds the largest key as we write it, at four characters an entry.
const MAX_KEY_BYTES: usize = 8 << 20;

/// The next object, if it is such a key and passes every check.
pub(super) fn next_key(text: &mut Text<impl Read>) -> Result<Option<Key>> {
    // The plain reader bounds longer runs of white space.
    for line_end in [b'\r', b'\n'] {
        if text.peek()? == Some(line_end) {
            text.next()?;
        }
    }
    text.peek()?;
    let mut searched = 0;
    while Rest(text.unread()).start().is_some() && !text.unread()[searched..].contains(&b'}') {
        searched = text.unread().len();
        if searched > MAX_KEY_BYTES || !text.read_ahead()? {
            break;
        }
    }
    let mut rest = Rest(text.unread());
    let key = rest.claims().and_then(|claims| claims.check().ok());
    if key.is_some() {
        text.skip(text.unread().len() - rest.0.len());
    }
    Ok(key)
}

/// What is left to read.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    #[inline]
    fn start(&mut self) -> Option<()> {
        self.expect("{")?;
        self.string(FORMAT)?;
        self.expect(":")?;
        self.string(Format::Key.name())
    }

    fn claims(&mut self) -> Option<KeyClaims> {
        self.start()?;
        self.named_number(VERSION).filter(|&version| version == FIRST_VERSION)?;
        let field = Field::new(self.named_number(Q)?.try_into().ok()?).ok()?;
        let (l, m) = (self.size(L, MAX_SYMBOL_LEN)?, self.size(M, MAX_SYMBOL_LEN)?);
        let n = self.size(N, MAX_KEY_SIZE)?;
        let memory = if Rest(self.0).name(H).is_some() {
            Some(Memory { h: self.size(H, MAX_KEY_SIZE)?, k: self.size(K, MAX_KEY_SIZE)? })
        } else {
            None
        };
        let (tau, delay) = (self.named_number(TAU)?, self.named_number(DELAY)?);
        let mut entries = Wiped::zeroed(n.max(l));
        let mut matrix = |name, rows, cols: usize| {
            self.matrix(name, Matrix::zero(field, rows, cols), &mut entries[..cols])
        };
        let (a, b) = (matrix(A, n, n)?, matrix(B, n, l)?);
        let (c, d) = (matrix(C, m, n)?, matrix(D, m, l)?);
        self.name(FINGERPRINT)?;
        self.expect("\"")?;
        let (fingerprint, rest) = self.0.split_at_checked("sha256:".len() + 64)?;
        self.0 = rest.strip_prefix(b"\"")?;
        self.expect("}")?;
        let fingerprint = str::from_utf8(fingerprint).ok()?.parse().ok()?;
        Some(KeyClaims { lft: Lft::new(a, b, c, d).ok()?, memory, tau, delay, fingerprint })
    }

    /// Fills `matrix`. `entries` is room for a row.
    fn matrix(&mut self, name: &str, mut matrix: Matrix, entries: &mut [u8]) -> Option<Matrix> {
        let field = matrix.field();
        self.name(name)?;
        self.expect("[")?;
        for i in 0..matrix.rows() {
            if i > 0 {
                self.expect(",")?;
            }
            if field.order() > 10 || self.bare_digits(field.order() as u8, entries).is_none() {
                self.numbers(field, entries)?;
            }
            self.expect("]")?;
            field.pack(entries, matrix.row_mut(i));
        }
        self.expect("]").map(|()| matrix)
    }

    /// An opening bracket, and entries of one digit with no space. No branch depends on them, so that
    /// the compiler takes eight at a time.
    #[inline]
    fn bare_digits(&mut self, q: u8, entries: &mut [u8]) -> Option<()> {
        let (pairs, rest) = self.0.split_at_checked(2 * entries.len())?;
        let (mut greatest, mut commas) = (0, 0);
        for (entry, &pair) in entries.iter_mut().zip(pairs.as_chunks().0) {
            let pair = u16::from_le_bytes(pair);
            *entry = ((pair >> 8) as u8).wrapping_sub(b'0');
            (greatest, commas) = (greatest.max(*entry), commas + u16::from(pair as u8 == b','));
        }
        (pairs.first() == Some(&b'[') && greatest < q && usize::from(commas) + 1 == entries.len())
            .then(|| self.0 = rest)
    }

    /// An opening bracket, and entries of any length.
    fn numbers(&mut self, field: Field, entries: &mut [u8]) -> Option<()> {
        self.expect("[")?;
        self.skip_space();
        let all_but_last = entries.len().checked_sub(1)?;
        let (count, len) = leading_digits(self.0, &mut entries[..all_but_last]);
        self.0 = &self.0[len..];
        for (index, entry) in entries[count..].iter_mut().enumerate() {
            if index > 0 {
                self.expect(",")?;
            }
            *entry = self.number()?.try_into().ok()?;
        }
        entries.iter().all(|&entry| field.contains(entry)).then_some(())
    }

    #[inline]
    fn size(&mut self, name: &str, limit: usize) -> Option<usize> {
        self.named_number(name)?.try_into().ok().filter(|&size| size <= limit)
    }

    #[inline]
    fn named_number(&mut self, name: &str) -> Option<u64> {
        self.name(name).and_then(|()| self.number())
    }

    #[inline(always)]
    fn name(&mut self, name: &str) -> Option<()> {
        self.expect(",")?;
        self.string(name)?;
        self.expect(":")
    }

    #[inline]
    fn string(&mut self, text: &str) -> Option<()> {
        self.expect("\"")?;
        self.0 = self.0.strip_prefix(text.as_bytes())?.strip_prefix(b"\"")?;
        Some(())
    }

    #[inline]
    fn number(&mut self) -> Option<u64> {
        self.skip_space();
        let (digits, rest) =
            self.0.split_at(self.0.iter().position(|character| !character.is_ascii_digit())?);
        if let [] | [b'0', _, ..] = digits {
            return None;
        }
        self.0 = rest;
        digits.iter().try_fold(0u64, |number, digit| {
            number.checked_mul(10)?.checked_add((digit - b'0').into())
        })
    }

    #[inline]
    fn expect(&mut self, text: &str) -> Option<()> {
        if !self.0.starts_with(text.as_bytes()) {
            self.skip_space();
        }
        self.0.strip_prefix(text.as_bytes()).map(|rest| self.0 = rest)
    }

    #[inline]
    fn skip_space(&mut self) {
        self.0 = &self.0[self.0.iter().take_while(|byte| is_space(byte)).count()..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        format::{Content, Document, Writer, read::json},
        params::{Delays, KeySpace, Shape},
        random::Seed,
    };

    #[test]
    fn it_takes_every_written_key_and_nothing_that_the_plain_reader_would_not() {
        let (seed, memory) = (Seed::from_text("compact"), Shape::Memory(Memory { h: 2, k: 1 }));
        for (q, l, shape) in [
            (2, 8, Shape::Size(17)),
            (2, 1, memory),
            (9, 2, Shape::Size(9)),
            (251, 2, memory),
            (2, 1, Shape::Size(300)),
        ] {
            let space = KeySpace::new(q, l, l, shape, Some(2), &Delays::AtLeast(0)).unwrap();
            let (key, mut line) = (space.keys(&seed).unwrap().key(0), Vec::new());
            Writer::one_per_line(&mut line).write_key(&key).unwrap();
            let line = String::from_utf8(line).unwrap();
            let spaced = line.replace(',', ", ").replace("\":", "\": ");
            let indented =
                spaced.replace(", ", ",\r\n\t  ").replace('[', "[\n ").replace(']', " ]");
            let layouts = [line, spaced, indented].map(String::into_bytes);
            for text in &layouts {
                assert_eq!(next_key(&mut Text::new(&text[..])).unwrap().as_ref(), Some(&key));
            }

            let places = layouts
                .iter()
                .filter(|text| text.len() < 2000)
                .flat_map(|text| (0..text.len()).map(move |place| (text, place)));
            for ((text, place), byte) in
                places.flat_map(|place| b"019,[]} \x0c".map(|byte| (place, byte)))
            {
                let (mut replaced, mut inserted) = (text.clone(), text.clone());
                replaced[place] = byte;
                inserted.insert(place, byte);
                for mangled in [replaced, inserted] {
                    let (mut quick, mut plain) = (Text::new(&mangled[..]), Text::new(&mangled[..]));
                    if let Some(key) = next_key(&mut quick).unwrap() {
                        let object = json::next_object(&mut plain, |members| members.into_object())
                            .unwrap()
                            .unwrap();
                        assert_eq!(object.content, Content::Document(Document::Key(key)));
                        assert_eq!(quick.place(), plain.place());
                    }
                }
            }
        }
    }
}
