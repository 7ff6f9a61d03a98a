//! The rank of each lane's observability matrix `[C; CA; CA²; …]`, which is its minimal size.

use fearless_simd::prelude::*;

use crate::algebra::simd::Lanes;

/// The rows read so far, each reduced by those before it.
pub(super) struct Observability<V>(Vec<Reduced<V>>);

#[derive(Clone, Copy)]
struct Reduced<V> {
    row: V,
    /// The row's first non-zero entry alone.
    pivot: V,
}

impl<V> Observability<V> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// Each step on a row must wait for the one before, so where it can, this takes four rows together.
    #[inline(always)]
    pub(super) fn ranks<S: Simd>(&mut self, a: &[V], c: &[V]) -> V
    where
        V: Lanes<S>,
    {
        if c.len() < 3 {
            by_groups::<S, V, 1>(&mut self.0, a, c)
        } else {
            by_groups::<S, V, 4>(&mut self.0, a, c)
        }
    }
}

/// Reads rounds of m rows, G at a time, until every lane has rank n or gained nothing in a round.
#[inline(always)]
fn by_groups<S: Simd, V: Lanes<S>, const G: usize>(
    kept: &mut Vec<Reduced<V>>,
    a: &[V],
    c: &[V],
) -> V {
    let (m, zero) = (c.len(), V::zero(c[0].token()));
    // A lane has rank n once every column has a pivot.
    let all_columns = !(!zero << (a.len() as u32 - 1) << 1);
    let (mut pivots, mut pivots_before_round, mut read_in_round) = (zero, zero, 0);
    kept.clear();
    loop {
        // The rows of C, and after that the last round's times A. A short group is filled with copies
        // of its last row, which reduce to zero.
        let (first, count, mut rows) = (kept.len(), G.min(m - read_in_round), [zero; G]);
        for (i, row) in rows.iter_mut().enumerate() {
            let index = first + i.min(count - 1);
            *row = if first < m { c[index] } else { kept[index - m].row };
        }
        if first >= m {
            rows = V::each_times(rows, a);
        }

        for earlier in kept.iter() {
            for row in &mut rows {
                *row ^= earlier.row.only(row.has(earlier.pivot));
            }
        }
        for i in 0..G {
            let (row, pivot) = (rows[i], rows[i].first_entry());
            for later in &mut rows[i + 1..] {
                *later ^= row.only(later.has(pivot));
            }
            pivots |= pivot;
            if i < count {
                kept.push(Reduced { row, pivot });
            }
        }

        let mut finished = pivots.simd_eq(all_columns);
        read_in_round += count;
        if read_in_round == m {
            finished |= pivots.simd_eq(pivots_before_round);
            (pivots_before_round, read_in_round) = (pivots, 0);
        }
        if finished.all_true() {
            return pivots.count_ones();
        }
    }
}
