//! A table of the output that each input gives after each past, with an index that finds the inputs
//! for a given output.

use crate::{
    algebra::{FunctionTable, Row},
    pair::index::{Index, are_equal, hash},
    wiped::Wiped,
};

/// Row `input + inputs · past` of the table starts with the output for that input after that past.
/// Rows with the same past and the same output are linked in ascending order.
pub(super) struct Preimages {
    pub(super) table: FunctionTable,
    inputs: usize,
    /// Holds the first row for each past and output.
    index: Index,
    /// For each row, the next row with the same past and output, or 0 if there is none.
    next: Wiped<u32>,
}

impl Preimages {
    pub(super) fn new(table: FunctionTable, inputs: usize, output_words: usize) -> Self {
        let (index, next) = (Index::with_room_for(table.len()), Wiped::zeroed(table.len()));
        let mut preimages = Self { table, inputs, index, next };
        for row in (0..preimages.table.len()).rev() {
            let (later, slot) =
                preimages.find(row / inputs, &preimages.table.row(row)[..output_words]);
            preimages.next[row] = later.unwrap_or(0) as u32;
            preimages.index.put(slot, row);
        }
        preimages
    }

    /// The first row with this past that starts with `output`.
    #[inline]
    pub(super) fn first(&self, past: usize, output: &Row) -> Option<usize> {
        self.find(past, output).0
    }

    /// The next row with this one's past and output.
    #[inline]
    pub(super) fn after(&self, row: usize) -> Option<usize> {
        Some(self.next[row] as usize).filter(|&next| next > 0)
    }

    #[inline]
    fn find(&self, past: usize, output: &Row) -> (Option<usize>, usize) {
        let rows = past * self.inputs..(past + 1) * self.inputs;
        let is_it = |row| rows.contains(&row) && are_equal(output, self.table.row(row));
        self.index.find(hash(past, output), is_it)
    }
}
