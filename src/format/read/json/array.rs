//! Nested lists of entries, and the shapes that they can stand for.
//!
//! Octave and MATLAB leave out a dimension of length 1, so lists may nest less deeply than their
//! shape does.

use serde::de::IgnoredAny;

use super::Value;
use crate::{
    algebra::{Field, Matrix},
    error::Error,
    format::{
        schema::Kind,
        text::{Number, REDUCE, leading_digits},
    },
    limits::{MAX_STATES, MAX_SYMBOL_LEN, MAX_TERMS},
    wiped::Wiped,
};

const MAX_ENTRIES: usize = MAX_STATES * MAX_STATES;
/// The digits that are read at once.
const RUN_LEN: usize = 64;

/// A matrix, or a list of matrices of one shape, as a file gives it.
pub(crate) struct Array {
    name: &'static str,
    /// 2 for a matrix, and 3 for a list of them.
    pub(crate) depth: usize,
    /// The length of the first list at each level, which all others there must share.
    lengths: [Option<usize>; 3],
    /// How many lists enclose the first entry, and so must enclose all.
    entry_depth: Option<usize>,
    pub(crate) entries: Wiped<u8>,
}

impl Array {
    /// Reads valid JSON, or the start of some. A fault comes with its index in the text.
    pub(super) fn read(name: &'static str, kind: Kind, text: &str) -> Result<Self, (usize, Error)> {
        let (depth, limits) = match kind {
            Kind::Matrix => (2, [MAX_STATES; 3]),
            Kind::Products => (3, [MAX_STATES + 1, MAX_TERMS, MAX_TERMS]),
            _ => (3, [MAX_STATES + 1, MAX_SYMBOL_LEN, MAX_SYMBOL_LEN]),
        };
        let entries = Wiped::with_capacity((text.len() / 2).min(1 << 16));
        let mut array = Self { name, depth, lengths: [None; 3], entry_depth: None, entries };
        // The items so far in each of the `open` lists.
        let (mut index, mut open, mut next) = ([0; 3], 0usize, 0);
        let mut run = Wiped::zeroed(RUN_LEN);
        while let Some(&byte) = text.as_bytes().get(next) {
            if byte.is_ascii_digit() && open > 0 && array.entry_depth == Some(open) {
                // A run stops short of the limits, which the plain way then finds.
                let room =
                    (limits[open - 1] - index[open - 1]).min(MAX_ENTRIES - array.entries.len());
                let (count, len) =
                    leading_digits(&text.as_bytes()[next..], &mut run[..room.min(RUN_LEN)]);
                if count > 0 {
                    array.entries.extend(&run[..count]);
                    (index[open - 1], next) = (index[open - 1] + count, next + len);
                    continue;
                }
            }
            let mut last = next;
            next += 1;
            let fault = match byte {
                b',' | ..=b' ' => continue,
                b'[' if open < array.entry_depth.unwrap_or(depth) => {
                    (index[open], open) = (0, open + 1);
                    continue;
                }
                b']' if open > 0 => {
                    open -= 1;
                    let (len, first) =
                        (index[open], *array.lengths[open].get_or_insert(index[open]));
                    (len != first).then(|| {
                        format!("has length {len}, but the first has {first}; the matrix is ragged")
                    })
                }
                _ => {
                    let (value, len) = first_value(&text[last..]);
                    next = last + len;
                    // A number has ended only at the character after it.
                    last = next - usize::from(!matches!(value, Value::Number(_)));
                    array.take(open, value).err()
                }
            };
            if let Some(fault) = fault {
                return Err((
                    last,
                    Error::data(format!("{} {fault}", array.describe(&index[..open]))),
                ));
            }
            let Some(level) = open.checked_sub(1) else { break };
            index[level] += 1;
            if index[level] > limits[level] || array.entries.len() > MAX_ENTRIES {
                let (subject, limit) = (array.describe(&index[..level]), limits[level]);
                let limits = format!(
                    "{MAX_STATES} states, {MAX_SYMBOL_LEN} entries a symbol and {MAX_TERMS} terms"
                );
                let fault =
                    format!("{subject} is longer than {limit}, past the limits of {limits}");
                return Err((last, Error::limit(fault)));
            }
        }
        Ok(array)
    }

    /// Takes a value that `open` lists enclose, or says what is wrong with it.
    #[inline]
    fn take(&mut self, open: usize, value: Value) -> Result<(), String> {
        if open != self.entry_depth.unwrap_or(self.depth) {
            let is_first = self.entry_depth.is_none() && self.lengths[open].is_none();
            if !(is_first && matches!(value, Value::Number(_) | Value::Boolean(_))) {
                return Err(format!("is {} but must be a list", value.kind()));
            }
        }
        self.entry_depth = Some(open);
        self.entries.push(match value {
            Value::Number(Number::Natural(entry @ ..256)) => entry as u8,
            Value::Boolean(entry) => entry.into(),
            _ => return Err(not_an_entry(value)),
        });
        Ok(())
    }

    /// The lengths of the lists that the file has, from the outermost in.
    pub(crate) fn written_shape(&self) -> Vec<usize> {
        self.lengths.iter().map_while(|&len| len).collect()
    }

    /// Whether these lists are a way to write this shape. `[]` is one for any empty shape.
    pub(crate) fn fits(&self, shape: &[usize]) -> bool {
        let written = self.written_shape();
        let without_ones =
            |shape: &[usize]| Vec::from_iter(shape.iter().copied().filter(|&len| len != 1));
        match written[..] {
            _ if written.len() == shape.len() => written == shape,
            [0] => shape.contains(&0),
            _ => without_ones(&written) == without_ones(shape),
        }
    }

    /// The shape with this inner one, and as many of those as the entries make.
    pub(crate) fn list_of(&self, inner: &[usize]) -> Vec<usize> {
        [&[self.entries.len().checked_div(inner.iter().product()).unwrap_or(0)], inner].concat()
    }

    pub(crate) fn matrix(&self, field: Field, index: usize, rows: usize, cols: usize) -> Matrix {
        Matrix::from_entries(field, rows, cols, &self.entries[index * rows * cols..])
    }

    /// Names a list or an entry, as in `A, row 2, entry 5`.
    fn describe(&self, index: &[usize]) -> String {
        let depth = self.entry_depth.unwrap_or(self.depth).max(index.len());
        let levels = &["matrix", "row", "entry"][3 - depth..];
        let steps =
            levels.iter().zip(index).map(|(level, index)| format!(", {level} {}", index + 1));
        std::iter::once(self.name.to_owned()).chain(steps).collect()
    }

    /// Names the entry that is at `position` in the file's order.
    pub(crate) fn describe_entry(&self, position: usize) -> String {
        let shape = self.written_shape();
        let index_at =
            |level: usize| position / shape[level + 1..].iter().product::<usize>() % shape[level];
        self.describe(&(0..shape.len()).map(index_at).collect::<Vec<_>>())
    }
}

/// The value that `text` starts with, and its length.
#[inline]
fn first_value(text: &str) -> (Value, usize) {
    match *text.as_bytes() {
        [digit @ b'0'..=b'9', b',' | b']' | ..=b' ', ..] => {
            (Value::Number(Number::Natural((digit - b'0').into())), 1)
        }
        [b'"' | b'[' | b'{', ..] => {
            let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
            (Value::of(text), values.next().map_or(1, |_| values.byte_offset().max(1)))
        }
        _ => {
            let rest =
                text.bytes().skip(1).take_while(|byte| !matches!(byte, b',' | b']' | ..=b' '));
            let len = 1 + rest.count();
            (Value::of(&text[..len]), len)
        }
    }
}

#[cold]
fn not_an_entry(value: Value) -> String {
    match value {
        Value::Number(Number::Natural(_)) => "is outside the field; entries are 0 to q − 1".into(),
        Value::Number(Number::Negative) => format!("is negative; {REDUCE}"),
        Value::Number(Number::Fraction) => {
            "is a fraction; entries are integers, so round it if it is meant to be one".into()
        }
        _ => format!("is {}; entries are integers from 0 to q − 1", value.kind()),
    }
}
