//! The text of one object, and the line and column of any part of it.

use crate::{error::Error, format::text::Place};

/// The text of a file's object, and the place of its first character.
#[derive(Clone, Copy)]
pub(super) struct Source<'t> {
    pub(super) text: &'t str,
    start: Place,
}

impl<'t> Source<'t> {
    pub(super) fn new(text: &'t [u8], start: Place) -> Self {
        // A limit may have cut the last character short.
        let whole = |error: std::str::Utf8Error| str::from_utf8(&text[..error.valid_up_to()]);
        Self { text: str::from_utf8(text).or_else(whole).unwrap_or_default(), start }
    }

    /// Whether `part` starts the text.
    pub(super) fn is_outermost(self, part: &str) -> bool {
        self.offset(part) == 0
    }

    /// The place of byte `index` of `part`. Places are found only for errors.
    pub(super) fn place(self, part: &str, index: usize) -> Place {
        let len = self.text.len().min(self.offset(part) + index + 1);
        self.start.of_last(&self.text.as_bytes()[..len])
    }

    pub(super) fn at_end(self, error: Error) -> Error {
        error.at(self.place(self.text, self.text.len()))
    }

    pub(super) fn offset(self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }
}
