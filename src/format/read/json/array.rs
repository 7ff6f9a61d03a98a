//! Nested lists of entries, and the shapes that they can stand for.
//!
//! Octave and MATLAB leave out a dimension of length 1, so lists may nest less deeply than their
//! shape does.

use crate::{
    algebra::{Field, Matrix},
    wiped::Wiped,
};

/// A matrix, or a list of matrices of one shape, as a file gives it.
pub(crate) struct Array {
    name: &'static str,
    /// 2 for a matrix, and 3 for a list of them.
    pub(crate) depth: usize,
    /// The length of the first list at each level, which all others there must share.
    pub(crate) lengths: [Option<usize>; 3],
    /// How many lists enclose the first entry, and so must enclose all.
    pub(crate) entry_depth: Option<usize>,
    pub(crate) entries: Wiped<u8>,
}

impl Array {
    pub(crate) fn new(name: &'static str, depth: usize) -> Self {
        Self { name, depth, lengths: [None; 3], entry_depth: None, entries: Wiped::default() }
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
    pub(crate) fn describe(&self, index: &[usize]) -> String {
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
