//! Buffered output of text and of rows of entries, in memory that is wiped.

use std::io::{self, Write};

use crate::{algebra::Field, wiped::Wiped};

/// Holds 4096 entries of three digits, even if each is a row on a line of its own.
const BUFFER_BYTES: usize = 64 << 10;

pub(crate) struct Sink<W: Write> {
    pub(crate) writer: W,
    buffer: Wiped<u8>,
    len: usize,
}

impl<W: Write> Sink<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self { writer, buffer: Wiped::zeroed(BUFFER_BYTES), len: 0 }
    }

    #[inline]
    pub(crate) fn text(&mut self, text: impl AsRef<[u8]>) -> io::Result<()> {
        let text = text.as_ref();
        self.room(text.len())?.copy_from_slice(text);
        self.len += text.len();
        Ok(())
    }

    pub(crate) fn number(&mut self, number: u64) -> io::Result<()> {
        let digits = number.checked_ilog10().unwrap_or(0) as usize + 1;
        write_digits(self.room(digits)?, number);
        self.len += digits;
        Ok(())
    }

    /// Writes the entries with `separator` between them and `end` after them.
    #[inline(always)]
    pub(crate) fn entries(
        &mut self,
        field: Field,
        entries: &[u8],
        separator: u8,
        end: u8,
    ) -> io::Result<()> {
        self.len +=
            write_entries(self.room(4 * entries.len() + 1)?, field, entries, separator, end);
        Ok(())
    }

    /// Writes up to 4096 entries as `count` rows in brackets, each after `before`, which has at
    /// most 10 characters. The first row leaves out `skipped` of those.
    #[inline(always)]
    pub(crate) fn rows(
        &mut self,
        field: Field,
        entries: &[u8],
        count: usize,
        before: &[u8],
        mut skipped: usize,
    ) -> io::Result<()> {
        let (cols, mut len) = (entries.len() / count, 0);
        let room = self.room(count * (before.len() + 1 + 4 * cols.max(1)))?;
        for row in 0..count {
            for &character in &before[std::mem::take(&mut skipped)..] {
                (room[len], len) = (character, len + 1);
            }
            room[len] = b'[';
            let entries = &entries[row * cols..][..cols];
            len += 1 + write_entries(&mut room[len + 1..], field, entries, b',', b']');
        }
        self.len += len;
        Ok(())
    }

    #[inline]
    fn room(&mut self, len: usize) -> io::Result<&mut [u8]> {
        if self.len + len > BUFFER_BYTES {
            self.drain()?;
        }
        Ok(&mut self.buffer[self.len..][..len])
    }

    #[cold]
    fn drain(&mut self) -> io::Result<()> {
        let len = std::mem::take(&mut self.len);
        self.writer.write_all(&self.buffer[..len])
    }
}

/// For short pieces of text.
impl<W: Write> Write for Sink<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.text(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.writer.flush()
    }
}

impl<W: Write> Drop for Sink<W> {
    /// As with `BufWriter`, an error here is lost: callers who care flush first.
    fn drop(&mut self) {
        let _ = self.drain();
    }
}

/// Returns how many characters it wrote.
#[inline(always)]
fn write_entries(room: &mut [u8], field: Field, entries: &[u8], separator: u8, end: u8) -> usize {
    let mut len = 0;
    if field.order() <= 10 {
        // Eight at a time, which the compiler does in a few vector instructions.
        let (pairs, (eights, rest)) = (room.as_chunks_mut::<2>().0, entries.as_chunks::<8>());
        let pair =
            |entry: u8| (u16::from(entry) + u16::from_le_bytes([b'0', separator])).to_le_bytes();
        pairs
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(eights)
            .for_each(|(pairs, eight)| *pairs = eight.map(pair));
        pairs[8 * eights.len()..]
            .iter_mut()
            .zip(rest)
            .for_each(|(slot, &entry)| *slot = pair(entry));
        len = 2 * entries.len();
    } else {
        for &entry in entries {
            let digits = 1 + usize::from(entry >= 10) + usize::from(entry >= 100);
            write_digits(&mut room[len..len + digits], entry.into());
            room[len + digits] = separator;
            len += digits + 1;
        }
    }
    room[len.max(1) - 1] = end;
    len.max(1)
}

#[inline]
fn write_digits(digits: &mut [u8], mut number: u64) {
    for digit in digits.iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
}
