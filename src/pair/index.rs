//! Finds rows by their contents. The standard hash map is not used, since it would leave traces of a
//! secret half in freed memory.

use crate::{algebra::Row, wiped::Wiped};

/// A hash table of the numbers of rows that are kept elsewhere, with linear probing.
pub(super) struct Index {
    /// Each slot holds the number of a row plus one, or 0 if it is free. At least half of the slots
    /// are free.
    slots: Wiped<u32>,
}

impl Index {
    pub(super) fn with_room_for(rows: usize) -> Self {
        Self { slots: Wiped::zeroed((2 * rows).next_power_of_two()) }
    }

    /// An index with room for `room` rows, which already holds rows 0, 1, … with these hashes.
    /// Those rows must all differ.
    pub(super) fn of_distinct(room: usize, hashes: impl Iterator<Item = u64>) -> Self {
        let mut index = Self::with_room_for(room);
        for (row, hash) in hashes.enumerate() {
            let (_, slot) = index.find(hash, |_| false);
            index.put(slot, row);
        }
        index
    }

    pub(super) fn room(&self) -> usize {
        self.slots.len() / 2
    }

    /// Looks for a row with this hash for which `is_it` is true. Returns that row, if there is one,
    /// and its slot. If there is none, the slot is the free one in which to [`put`](Self::put) the
    /// row.
    #[inline]
    pub(super) fn find(&self, hash: u64, is_it: impl Fn(usize) -> bool) -> (Option<usize>, usize) {
        let mut slot = (hash >> (64 - self.slots.len().ilog2())) as usize;
        while let Some(row) = (self.slots[slot] as usize).checked_sub(1) {
            if is_it(row) {
                return (Some(row), slot);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        (None, slot)
    }

    pub(super) fn put(&mut self, slot: usize, row: usize) {
        self.slots[slot] = row as u32 + 1;
    }
}

/// A hash of `first` and `words`. The index uses its high bits, which depend on every bit of both.
#[inline]
pub(super) fn hash(first: usize, words: &Row) -> u64 {
    // An odd number near 2^64 over the golden ratio.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: &u64| {
        let product = (hash ^ word).wrapping_mul(MIXER);
        product ^ product >> 32
    };
    words.iter().fold(mix(0, &(first as u64)), mix).wrapping_mul(MIXER)
}

#[inline]
pub(super) fn are_equal(left: &Row, right: &Row) -> bool {
    // Rows are a few words, for which a call of `memcmp` costs more than the comparison.
    left.iter().zip(right).all(|(left, right)| left == right)
}
