//! Reads the objects of a file, one at a time.

use std::{fmt, io::Read};

use super::{json, quick_key};
use crate::{
    error::{Error, Hint, Result},
    format::{Document, Object, text::Text},
    key::Key,
    lft::Inverse,
    pair::{Pair, PublicKey},
};

/// The objects of a file, each checked as it is read. Memory does not grow with their number.
///
/// A file with no object is an error, and the first error is the last item. A pair or a public key
/// is an error too: [`objects`](Self::objects) reads those, and gives warnings.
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

    /// The objects of any kind, each with its warnings.
    pub fn objects(mut self) -> impl Iterator<Item = Result<Object>> {
        std::iter::from_fn(move || self.next_as(Ok))
    }

    fn next_as<T>(&mut self, convert: impl FnOnce(Object) -> Result<T>) -> Option<Result<T>> {
        if self.is_done {
            return None;
        }
        let item = match self.next_object() {
            Ok(Some(object)) => Some(convert(object)),
            Ok(None) if self.is_first => Some(Err(empty_file())),
            Ok(None) => None,
            Err(error) => Some(Err(error)),
        };
        self.is_first = false;
        self.is_done = !matches!(item, Some(Ok(_)));
        item
    }

    fn next_object(&mut self) -> Result<Option<Object>> {
        if let Some(key) = quick_key::next_key(&mut self.text)? {
            let content = Document::Key(key).into();
            return Ok(Some(Object { content, warnings: vec![], states_delay: true }));
        }
        json::next_object(&mut self.text, |members| members.into_object())
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_as(|object| object.content.into_document())
    }
}

impl<R: Read> std::iter::FusedIterator for Reader<R> {}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}

/// Reads a file that holds exactly one object of any kind, and gives its warnings too.
///
/// # Errors
/// If reading fails, the object is wrong or past a limit, or there is none or more than one.
pub fn read_object(reader: impl Read) -> Result<Object> {
    let mut objects = Reader::new(reader).objects();
    let object = objects.next().ok_or_else(empty_file)??;
    match objects.next().transpose()? {
        None => Ok(object),
        Some(_) => Err(Error::data("the file holds several objects, but one is needed")
            .with_hint(Hint::PickOne)),
    }
}

/// Reads a file that holds exactly one key, plain transducer, memory form or transfer function.
///
/// # Errors
/// As [`read_object`], and if the object is anything else.
pub fn read_one(reader: impl Read) -> Result<Document> {
    read_object(reader)?.content.into_document()
}

/// Reads a file that holds exactly one key, and checks all that it claims.
///
/// # Errors
/// As [`read_object`], and if the object is anything else.
pub fn read_key(reader: impl Read) -> Result<Key> {
    read_object(reader)?.content.into_key()
}

/// Reads a file that holds exactly one exported inverse.
///
/// # Errors
/// As [`read_object`], and if the object is anything else.
pub fn read_inverse(reader: impl Read) -> Result<Inverse> {
    read_object(reader)?.content.into_inverse()
}

/// Reads a file that holds exactly one key pair, and checks all that it claims.
///
/// # Errors
/// As [`read_object`], and if the object is anything else.
pub fn read_pair(reader: impl Read) -> Result<Pair> {
    read_object(reader)?.content.into_pair()
}

/// Reads a file that holds exactly one public key, or a pair that gives one.
///
/// # Errors
/// As [`read_object`], and if the object is anything else.
pub fn read_public_key(reader: impl Read) -> Result<PublicKey> {
    read_object(reader)?.content.into_public_key()
}

fn empty_file() -> Error {
    Error::data(
        "the file is empty, so it holds no JSON object; check its name, and that whatever wrote it succeeded",
    )
}
