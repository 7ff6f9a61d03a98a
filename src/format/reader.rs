//! Reads the objects of a file, one at a time.

use std::{fmt, io::Read};

use super::{Document, json, text::Text};
use crate::{
    error::{Error, Result},
    key::Key,
};

/// The objects of a file, each checked as it is read. Memory does not grow with their number.
///
/// A file with no object is an error, and the first error is the last item.
///
/// ```
/// use fapkc_keygen::format::Reader;
///
/// let file = r#"{"A": [[0]], "B": [[1]], "C": [[1]], "D": [[0]]}
///               {"input_coefficients": [[[0]], [[1]]], "output_coefficients": []}"#;
/// let documents = Reader::new(file.as_bytes()).collect::<Result<Vec<_>, _>>()?;
/// assert!(documents[0].lft().is_equivalent(&documents[1].lft()));
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
pub struct Reader<R> {
    text: Text<R>,
    is_first: bool,
    is_done: bool,
}

impl<R: Read> Reader<R> {
    /// A reader of UTF-8 or UTF-16 text. It does its own buffering.
    pub fn new(reader: R) -> Self {
        Self { text: Text::new(reader), is_first: true, is_done: false }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let item = match json::next_object(&mut self.text) {
            Ok(Some(fields)) => Some(fields.into_document()),
            Ok(None) => self.is_first.then(|| Err(empty_file())),
            Err(error) => Some(Err(error)),
        };
        (self.is_first, self.is_done) = (false, !matches!(item, Some(Ok(_))));
        item
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}

/// Reads a file that holds exactly one key, plain transducer or memory form.
///
/// # Errors
/// If reading fails, the object is wrong or past a limit, or there is none or more than one.
pub fn read_one(reader: impl Read) -> Result<Document> {
    let mut documents = Reader::new(reader);
    let document = documents.next().ok_or_else(empty_file)??;
    match documents.next().transpose()? {
        None => Ok(document),
        Some(_) => Err(Error::data(
            "the file holds several objects, but one is needed; pick one, as `jq -s '.[0]' FILE` does",
        )),
    }
}

/// Reads a file that holds exactly one key, and checks all that it claims.
///
/// # Errors
/// As [`read_one`], and if the object is not a key.
pub fn read_key(reader: impl Read) -> Result<Key> {
    match read_one(reader)? {
        Document::Key(key) => Ok(key),
        _ => {
            Err(Error::data("the file holds a transducer that is not a key; import it to make one"))
        }
    }
}

fn empty_file() -> Error {
    Error::data("the file is empty; expected a key, a transducer or a memory form")
}
