//! The rank of each lane's diagnostic matrix, which is its minimal size.

use crate::algebra::{Lane, Lanes, unrolled};

/// The rows read so far, each reduced by those before it.
pub(super) struct Diagnostic<T, const N: usize>(Vec<Reduced<T, N>>);

#[derive(Clone, Copy)]
struct Reduced<T, const N: usize> {
    row: Lanes<T, N>,
    /// The row's first non-zero entry alone.
    pivot: Lanes<T, N>,
}

impl<T: Lane, const N: usize> Reduced<T, N> {
    /// `row`, with this one's pivot cleared.
    #[inline(always)]
    fn clear_in(self, row: Lanes<T, N>) -> Lanes<T, N> {
        row ^ (self.row & (row & self.pivot).equals(self.pivot))
    }
}

impl<T: Lane, const N: usize> Diagnostic<T, N> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// Each step on a row must wait for the one before, so where it can, this takes four rows together.
    #[inline(always)]
    pub(super) fn ranks(&mut self, a: &[Lanes<T, N>], c: &[Lanes<T, N>]) -> Lanes<T, N> {
        if c.len() < 3 { self.by_groups::<1>(a, c) } else { self.by_groups::<4>(a, c) }
    }

    /// Reads rounds of m rows until every rank is n, or a whole round adds nothing.
    #[inline(always)]
    fn by_groups<const G: usize>(&mut self, a: &[Lanes<T, N>], c: &[Lanes<T, N>]) -> Lanes<T, N> {
        let (mut ranks, mut grew) = (Lanes::zero(), Lanes::zero());
        self.0.clear();
        loop {
            let count = G.min(c.len() - self.0.len() % c.len());
            let rows = self.keep(self.next_rows::<G>(a, c, count), count);
            unrolled!(i < G, (ranks, grew) = (ranks.count(!rows[i].is_zero()), grew | rows[i]));
            let mut unfinished = !ranks.equals(Lanes::splat(a.len()));
            if self.0.len().is_multiple_of(c.len()) {
                unfinished = unfinished & std::mem::replace(&mut grew, Lanes::zero());
            }
            if !unfinished.any() {
                return ranks;
            }
        }
    }

    /// The next `count` rows: those of C, and after that the last round's times A. A short group
    /// is filled with copies of its last row, which reduce to zero.
    #[inline(always)]
    fn next_rows<const G: usize>(
        &self,
        a: &[Lanes<T, N>],
        c: &[Lanes<T, N>],
        count: usize,
    ) -> [Lanes<T, N>; G] {
        let (first, m, mut rows) = (self.0.len(), c.len(), [Lanes::zero(); G]);
        unrolled!(i < G, {
            let index = first + i.min(count - 1);
            rows[i] = if first < m { c[index] } else { self.0[index - m].row };
        });
        if first < m { rows } else { Lanes::each_times(rows, a) }
    }

    /// Reduces the rows by the earlier ones and by each other, and keeps the first `count`.
    #[inline(always)]
    fn keep<const G: usize>(
        &mut self,
        mut rows: [Lanes<T, N>; G],
        count: usize,
    ) -> [Lanes<T, N>; G] {
        for &earlier in &self.0 {
            unrolled!(i < G, rows[i] = earlier.clear_in(rows[i]));
        }
        unrolled!(i < G, {
            let kept = Reduced { row: rows[i], pivot: rows[i].first_entry() };
            unrolled!(
                later < G,
                if later > i {
                    rows[later] = kept.clear_in(rows[later])
                }
            );
            if i < count {
                self.0.push(kept);
            }
        });
        rows
    }
}
