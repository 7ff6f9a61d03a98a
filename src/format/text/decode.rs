//! The one place where saved text is decoded: UTF-8 or UTF-16, with or without a byte-order mark.

use std::io::{self, Read};

use crate::{error::Position, limits::MAX_OBJECT_BYTES, wiped::Wiped};

const BUFFER_BYTES: usize = 32 << 10;
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Where the last character read stands, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Place {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Place {
    /// The place of the last character of `text`, whose first stands here.
    pub(crate) fn of_last(self, text: &[u8]) -> Self {
        let Some((before, after)) = text.split_last().map(|(_, before)| (before, &text[1..]))
        else {
            return self;
        };
        let ends = || before.iter().zip(after).map(|(&last, &next)| ends_line(last, next));
        // Sums of bytes, which the compiler makes with vectors.
        let in_chunks = before.chunks(128).zip(after.chunks(128)).map(|(before, after)| {
            before
                .iter()
                .zip(after)
                .map(|(&last, &next)| u8::from(ends_line(last, next)))
                .sum::<u8>()
        });
        let is_one_line = before.iter().fold(u8::MAX, |least, &byte| least.min(byte)) > b'\r';
        let characters = |bytes: &[u8]| {
            if bytes.is_ascii() {
                bytes.len() as u64
            } else {
                bytes.iter().filter(|&&byte| starts_character(byte)).count() as u64
            }
        };
        match if is_one_line { 0 } else { in_chunks.map(u64::from).sum() } {
            0 => Self { column: self.column + characters(after), ..self },
            lines => {
                let last_line = after.len() - ends().rev().take_while(|ends| !ends).count();
                Self { line: self.line + lines, column: 1 + characters(&after[last_line..]) }
            }
        }
    }
}

/// Whether a byte of UTF-8 is the first of its character.
#[inline]
fn starts_character(byte: u8) -> bool {
    !matches!(byte, 0x80..0xc0)
}

#[inline]
fn ends_line(last: u8, next: u8) -> bool {
    (last == b'\n') | (last == b'\r') & (next != b'\n')
}

impl From<Place> for Position {
    fn from(Place { line, column }: Place) -> Self {
        Self { line, column: Some(column) }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// A byte-order mark gives UTF-16 away, and so does the zero half of an ASCII character.
    pub(crate) fn of(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }

    /// The character that `bytes` start with, unless they are invalid, and the bytes that it takes.
    /// It is `None` if they end before that can be told.
    #[inline]
    pub(crate) fn first_character(self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let start = &bytes[..bytes.len().min(4)];
        match self {
            Self::Utf8 => match start.utf8_chunks().next()?.valid().chars().next() {
                Some(character) => Some((Some(character), character.len_utf8())),
                None => Some((None, str::from_utf8(start).err()?.error_len()?)),
            },
            Self::Utf16(unit) => {
                let units = start.as_chunks().0.iter().copied().map(unit);
                match char::decode_utf16(units).next()? {
                    Ok(character) => Some((Some(character), 2 * character.len_utf16())),
                    Err(_) => (start.len() == 4).then_some((None, 2)),
                }
            }
        }
    }
}

/// Text as the bytes of valid UTF-8. What is invalid reads as `?`, and a byte-order mark after the
/// start, which joined files have, as a space.
pub(crate) struct Text<R> {
    reader: R,
    encoding: Option<Encoding>,
    /// Decoded characters up to `decoded`, and the start of an incomplete one in `undecoded`.
    buffer: Wiped<u8>,
    next: usize,
    decoded: usize,
    undecoded: std::ops::Range<usize>,
    at_start: bool,
    ended: bool,
    place: Place,
    last: u8,
}

impl<R: Read> Text<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            encoding: None,
            buffer: Wiped::zeroed(BUFFER_BYTES),
            next: 0,
            decoded: 0,
            undecoded: 0..0,
            at_start: true,
            ended: false,
            place: Place::default(),
            last: b'\n',
        }
    }

    pub(crate) fn place(&self) -> Place {
        self.place
    }

    /// Whether the next character may have to be waited for.
    pub(crate) fn is_drained(&self) -> bool {
        self.next == self.decoded
    }

    #[inline]
    pub(crate) fn peek(&mut self) -> io::Result<Option<u8>> {
        while self.is_drained() {
            if self.ended {
                return Ok(None);
            }
            self.refill()?;
        }
        Ok(Some(self.buffer[self.next]))
    }

    #[inline]
    pub(crate) fn next(&mut self) -> io::Result<Option<u8>> {
        let Some(character) = self.peek()? else { return Ok(None) };
        (self.place, self.next, self.last) = (self.next_place(), self.next + 1, character);
        Ok(Some(character))
    }

    /// The place of the first [`unread`](Self::unread) character.
    #[inline]
    pub(crate) fn next_place(&self) -> Place {
        if ends_line(self.last, self.buffer[self.next]) {
            Place { line: self.place.line + 1, column: 1 }
        } else {
            let column = self.place.column + u64::from(starts_character(self.buffer[self.next]));
            Place { column, ..self.place }
        }
    }

    /// The characters that can be had without waiting.
    #[inline]
    pub(crate) fn unread(&self) -> &[u8] {
        &self.buffer[self.next..self.decoded]
    }

    /// Passes one or more of the [`unread`](Self::unread) characters.
    pub(crate) fn skip(&mut self, count: usize) {
        let passed = &self.unread()[..count];
        (self.place, self.last) = (self.next_place().of_last(passed), passed[count - 1]);
        self.next += count;
    }

    /// Waits for more [`unread`](Self::unread) characters, of which there must be no more than an
    /// object may have. It is false if the text has ended.
    pub(crate) fn read_ahead(&mut self) -> io::Result<bool> {
        if self.unread().len() + BUFFER_BYTES / 2 > self.buffer.len() {
            let len = (2 * self.buffer.len()).min(MAX_OBJECT_BYTES as usize + BUFFER_BYTES);
            let mut larger = Wiped::zeroed(len);
            larger[..self.buffer.len()].copy_from_slice(&self.buffer);
            self.buffer = larger;
        }
        let may_go_on = !self.ended;
        if may_go_on {
            self.refill()?;
        }
        Ok(may_go_on)
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        let (unread, kept) = (self.unread().len(), self.unread().len() + self.undecoded.len());
        if self.next > 0 {
            self.buffer.copy_within(self.next..self.decoded, 0);
        }
        self.buffer.copy_within(self.undecoded.clone(), unread);
        (self.next, self.decoded, self.undecoded) = (0, unread, unread..kept);
        // Two bytes of UTF-16 can become three of UTF-8, so a third of the room is left free.
        let room = (self.buffer.len() - kept) / 3 * 2 - 4;
        let count = read_some(&mut self.reader, &mut self.buffer[kept..][..room])?;
        (self.ended, self.undecoded.end) = (count == 0, kept + count);
        if self.undecoded.len() < 2 && !self.ended && self.encoding.is_none() {
            return Ok(());
        }
        let encoding =
            *self.encoding.get_or_insert(Encoding::of(&self.buffer[self.undecoded.clone()]));

        if matches!(encoding, Encoding::Utf8) && self.buffer[self.undecoded.clone()].is_ascii() {
            (self.decoded, self.undecoded.start, self.at_start) =
                (self.undecoded.end, self.undecoded.end, false);
        }
        let saved = Wiped::from_iter(self.buffer[self.undecoded.clone()].iter().copied());
        let mut rest = &saved[..];
        while let Some((character, len)) = encoding
            .first_character(rest)
            .or((self.ended && !rest.is_empty()).then_some((None, rest.len())))
        {
            rest = &rest[len..];
            let character = match (character, std::mem::take(&mut self.at_start)) {
                (Some(BYTE_ORDER_MARK), true) => continue,
                (Some(BYTE_ORDER_MARK), false) => ' ',
                (character, _) => character.unwrap_or('?'),
            };
            self.decoded += character.encode_utf8(&mut self.buffer[self.decoded..]).len();
        }
        self.undecoded = self.decoded..self.decoded + rest.len();
        self.buffer[self.undecoded.clone()].copy_from_slice(rest);
        Ok(())
    }
}

/// One read, repeated if a signal interrupts it.
pub(crate) fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
