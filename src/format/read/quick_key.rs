//! A quick way through a key that is spelled exactly as `Writer::one_per_line` writes it.
//!
//! It only ever says yes. Any other text, and any key that fails a check, is left unread for the
//! plain reader, which finds the place and the cause.

use std::io::Read;

use super::interpret::KeyClaims;
use crate::{
    algebra::{Field, Matrix},
    error::Result,
    format::{schema::*, text::Text},
    key::Key,
    lft::Lft,
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN},
    params::Memory,
    wiped::Wiped,
};

/// Holds the largest key, at four characters an entry.
const MAX_LINE_BYTES: usize = 8 << 20;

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
    while Line(text.unread()).start().is_some() && !text.unread()[searched..].contains(&b'}') {
        searched = text.unread().len();
        if searched > MAX_LINE_BYTES || !text.read_ahead()? {
            break;
        }
    }
    let mut line = Line(text.unread());
    let key = line.claims().and_then(|claims| claims.check().ok());
    if key.is_some() {
        text.skip(text.unread().len() - line.0.len());
    }
    Ok(key)
}

/// What is left to read.
struct Line<'a>(&'a [u8]);

impl Line<'_> {
    #[inline]
    fn start(&mut self) -> Option<()> {
        ["{\"", FORMAT, "\":\"", Format::Key.name(), "\""]
            .into_iter()
            .try_for_each(|text| self.expect(text))
    }

    fn claims(&mut self) -> Option<KeyClaims> {
        self.start()?;
        self.named_number(VERSION).filter(|&version| version == FIRST_VERSION)?;
        let field = Field::new(self.named_number(Q)?.try_into().ok()?).ok()?;
        let (l, m) = (self.size(L, MAX_SYMBOL_LEN)?, self.size(M, MAX_SYMBOL_LEN)?);
        let n = self.size(N, MAX_KEY_SIZE)?;
        let memory = match Line(self.0).name(H).is_some() {
            true => Some(Memory { h: self.size(H, MAX_KEY_SIZE)?, k: self.size(K, MAX_KEY_SIZE)? }),
            false => None,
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
        self.0 = rest.strip_prefix(br#""}"#)?;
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
            match field.order() {
                ..=10 => self.digits(field.order() as u8, entries)?,
                _ => self.numbers(field, entries)?,
            }
            self.expect("]")?;
            field.pack(entries, matrix.row_mut(i));
        }
        self.expect("]").map(|()| matrix)
    }

    /// An opening bracket, and entries of one digit. No branch depends on them, so that the compiler
    /// takes eight at a time.
    #[inline]
    fn digits(&mut self, q: u8, entries: &mut [u8]) -> Option<()> {
        let (pairs, rest) = self.0.split_at_checked(2 * entries.len())?;
        let (mut greatest, mut commas) = (0, 0);
        for (entry, &pair) in entries.iter_mut().zip(pairs.as_chunks().0) {
            let pair = u16::from_le_bytes(pair);
            *entry = ((pair >> 8) as u8).wrapping_sub(b'0');
            (greatest, commas) = (greatest.max(*entry), commas + u16::from(pair as u8 == b','));
        }
        self.0 = rest;
        (pairs.first() == Some(&b'[') && greatest < q && usize::from(commas) + 1 == entries.len())
            .then_some(())
    }

    /// An opening bracket, and entries of any length.
    fn numbers(&mut self, field: Field, entries: &mut [u8]) -> Option<()> {
        for (index, entry) in entries.iter_mut().enumerate() {
            self.expect(if index == 0 { "[" } else { "," })?;
            let number = self.number()?;
            *entry = number.try_into().ok().filter(|&entry| field.contains(entry))?;
        }
        (!entries.is_empty()).then_some(())
    }

    #[inline]
    fn size(&mut self, name: &str, limit: usize) -> Option<usize> {
        self.named_number(name)?.try_into().ok().filter(|&size| size <= limit)
    }

    #[inline]
    fn named_number(&mut self, name: &str) -> Option<u64> {
        self.name(name).and_then(|()| self.number())
    }

    #[inline]
    fn name(&mut self, name: &str) -> Option<()> {
        [",\"", name, "\":"].into_iter().try_for_each(|text| self.expect(text))
    }

    #[inline]
    fn number(&mut self) -> Option<u64> {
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
        self.0.strip_prefix(text.as_bytes()).map(|rest| self.0 = rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        format::{Content, Document, Writer, read::json},
        key::KeyGenerator,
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
            let (key, mut line) =
                (KeyGenerator::for_space(&space, &seed).unwrap().key(0), Vec::new());
            Writer::one_per_line(&mut line).write_key(&key).unwrap();
            assert_eq!(next_key(&mut Text::new(&line[..])).unwrap(), Some(key));

            for (place, byte) in (0..line.len())
                .filter(|_| line.len() < 2000)
                .flat_map(|place| b"019,[]} ".map(|byte| (place, byte)))
            {
                let (mut replaced, mut inserted) = (line.clone(), line.clone());
                replaced[place] = byte;
                inserted.insert(place, byte);
                for mangled in [replaced, inserted] {
                    let (mut quick, mut plain) = (Text::new(&mangled[..]), Text::new(&mangled[..]));
                    if let Some(key) = next_key(&mut quick).unwrap() {
                        let object = json::next_object(&mut plain, |members| members.into_object())
                            .unwrap()
                            .unwrap();
                        assert_eq!(object.content, Content::Document(Document::Key(key)));
                        assert_eq!(quick.place().to_string(), plain.place().to_string());
                    }
                }
            }
        }
    }
}
