//! The estimator's kernel for GF(2) with l and n up to 64: many samples side by side.
//!
//! It finds the same minimal size and delay as [`Lft`](crate::Lft) does, but without a branch on
//! any one sample. A row that a sample does not have is zero in its lane, and does no harm.

use super::tally::{Kernel, Tally};
use crate::{
    algebra::{Lane, Lanes, simd, unrolled},
    params::Params,
    random::Draws,
};

/// The kernel with the narrowest lanes that hold a row, if any do.
pub(super) fn kernel_for(params: &Params) -> Option<Kernel> {
    match params.l.max(params.n) {
        _ if !params.field.is_binary() || params.l > params.m => None,
        0..=16 => Some(tally::<u16, 32>),
        17..=32 => Some(tally::<u32, 16>),
        33..=64 => Some(tally::<u64, 8>),
        _ => None,
    }
}

fn tally<T: Lane, const N: usize>(
    params: &Params,
    draws: &mut Draws,
    count: usize,
    tally: &mut Tally,
) {
    let mut batch = Batch::<T, N>::new(params);
    simd::widest(
        #[inline(always)]
        || {
            for first in (0..count).step_by(N) {
                batch.draw(draws);
                let (ranks, (delays, injective)) = (batch.diagnostic_ranks(), batch.delays());
                for lane in (0..N.min(count - first)).filter(|&lane| injective.0[lane] != T::zero())
                {
                    tally.add(
                        params.n - ranks.0[lane].into() as usize,
                        delays.0[lane].into() as usize,
                        1,
                    );
                }
            }
        },
    );
}

/// N transducers, and room to work on them.
struct Batch<T, const N: usize> {
    l: usize,
    n: usize,
    random: Vec<T>,
    a: Vec<Lanes<T, N>>,
    b: Vec<Lanes<T, N>>,
    c: Vec<Lanes<T, N>>,
    d: Vec<Lanes<T, N>>,
    pairs: Vec<[Lanes<T, N>; 2]>,
    waiting: [Vec<Lanes<T, N>>; 2],
}

impl<T: Lane, const N: usize> Batch<T, N> {
    fn new(&Params { l, m, n, .. }: &Params) -> Self {
        let rows = |count| vec![Lanes::zero(); count];
        let words = |cols: usize| n.div_ceil(T::BITS / cols) + m.div_ceil(T::BITS / cols);
        let random = vec![T::zero(); N * (words(n) + words(l))];
        Self {
            l,
            n,
            random,
            a: rows(n),
            b: rows(n),
            c: rows(m),
            d: rows(m),
            pairs: vec![],
            waiting: [vec![], vec![]],
        }
    }

    /// Cuts as many rows from each random word as it holds.
    #[inline(always)]
    fn draw(&mut self, draws: &mut Draws) {
        draws.fill_bytes(bytemuck::cast_slice_mut(&mut self.random));
        let mut words = self.random.as_chunks::<N>().0.iter();
        for (matrix, cols) in [
            (&mut self.a, self.n),
            (&mut self.b, self.l),
            (&mut self.c, self.n),
            (&mut self.d, self.l),
        ] {
            let entries = Lanes::first_entries(cols);
            for (rows, word) in matrix.chunks_mut(T::BITS / cols).zip(&mut words) {
                for (index, row) in rows.iter_mut().enumerate() {
                    *row = Lanes(word.map(T::from_le)) >> (index * cols) & entries;
                }
            }
        }
    }

    #[inline(always)]
    fn diagnostic_ranks(&mut self) -> Lanes<T, N> {
        if self.c.len() < 3 { self.ranks_by_groups::<1>() } else { self.ranks_by_groups::<4>() }
    }

    /// Reads C, then each reduced row times A, until every rank is n or a whole round adds nothing.
    /// G rows are reduced together, since each step on one row must wait for the one before.
    #[inline(always)]
    fn ranks_by_groups<const G: usize>(&mut self) -> Lanes<T, N> {
        let (m, reduced) = (self.c.len(), &mut self.pairs);
        let (mut ranks, mut grew) = (Lanes::zero(), Lanes::zero());
        reduced.clear();
        loop {
            let (first, mut rows) = (reduced.len(), [Lanes::zero(); G]);
            let count = G.min(m - first % m);
            unrolled::<G>(
                #[inline(always)]
                |i| {
                    // A short group is filled with copies of its last row, which reduce to zero.
                    let index = first + i.min(count - 1);
                    rows[i] = if first < m { self.c[index] } else { reduced[index - m][0] };
                },
            );
            if first >= m {
                rows = Lanes::each_times(rows, &self.a);
            }
            for &earlier in reduced.iter() {
                unrolled::<G>(
                    #[inline(always)]
                    |i| rows[i] = without_pivot(rows[i], earlier),
                );
            }
            unrolled::<G>(
                #[inline(always)]
                |i| {
                    let kept = [rows[i], rows[i].first_entry()];
                    unrolled::<G>(
                        #[inline(always)]
                        |later| {
                            if later > i {
                                rows[later] = without_pivot(rows[later], kept)
                            }
                        },
                    );
                    if i < count {
                        reduced.push(kept);
                    }
                    (ranks, grew) = (ranks.count(!kept[0].is_zero()), grew | kept[0]);
                },
            );
            let mut unfinished = !ranks.equals(Lanes::splat(self.n));
            if reduced.len() % m == 0 {
                unfinished = unfinished & std::mem::replace(&mut grew, Lanes::zero());
            }
            if !unfinished.any() {
                return ranks;
            }
        }
    }

    /// The structure algorithm. Returns the delays, and the mask of the lanes that have one.
    #[inline(always)]
    fn delays(&mut self) -> (Lanes<T, N>, Lanes<T, N>) {
        let (pivots, [waiting, next]) = (&mut self.pairs, &mut self.waiting);
        pivots.clear();
        pivots.resize(self.l, [Lanes::zero(); 2]);
        next.clear();
        for (&d, &c) in self.d.iter().zip(&self.c) {
            push_to_first_gap(next, eliminate(pivots, d, c));
        }
        let (mut delays, mut step) = (Lanes::zero(), 0);
        loop {
            let mut unfinished = Lanes::zero();
            for [pivot_d, _] in pivots.iter() {
                unfinished = unfinished | pivot_d.is_zero();
            }
            std::mem::swap(waiting, next);
            next.clear();
            if step < self.n {
                for &row in waiting.iter() {
                    let row = row & unfinished;
                    if row.any() {
                        push_to_first_gap(
                            next,
                            eliminate(pivots, row.times(&self.b), row.times(&self.a)),
                        );
                    }
                }
            }
            if step == self.n || !waiting.first().is_some_and(|&first| (first & unfinished).any()) {
                return (delays, !unfinished);
            }
            (delays, step) = (delays.count(unfinished), step + 1);
        }
    }
}

/// `row`, reduced by an earlier one with this pivot.
#[inline(always)]
fn without_pivot<T: Lane, const N: usize>(
    row: Lanes<T, N>,
    [earlier, pivot]: [Lanes<T, N>; 2],
) -> Lanes<T, N> {
    row ^ (earlier & (row & pivot).equals(pivot))
}

/// Reduces `[d | c]` by the pivots, column by column. Where a column has no pivot yet, the row
/// becomes it and so reduces to zero. Returns what is left of c.
#[inline(always)]
fn eliminate<T: Lane, const N: usize>(
    pivots: &mut [[Lanes<T, N>; 2]],
    mut d: Lanes<T, N>,
    mut c: Lanes<T, N>,
) -> Lanes<T, N> {
    for (column, pivot) in pivots.iter_mut().enumerate() {
        let (column, [pivot_d, pivot_c]) = (Lanes::unit(column), *pivot);
        let in_column = (d & column).equals(column);
        let takes_place = (d & !pivot_d & column).equals(column);
        *pivot = [pivot_d | (d & takes_place), pivot_c | (c & takes_place)];
        (d, c) = (d ^ (pivot[0] & in_column), c ^ (pivot[1] & in_column));
    }
    c
}

/// Keeps each lane's rows at the front, so that the list is only as long as the longest needs.
#[inline(always)]
fn push_to_first_gap<T: Lane, const N: usize>(rows: &mut Vec<Lanes<T, N>>, mut row: Lanes<T, N>) {
    for slot in rows.iter_mut() {
        let is_gap = slot.is_zero();
        (*slot, row) = (*slot | (row & is_gap), row & !is_gap);
    }
    if row.any() {
        rows.push(row);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{algebra::Matrix, lft::Lft, random::Seed};

    /// Tallies the same transducers as the kernel, each by the plain code.
    fn plain_tally<T: Lane, const N: usize>(
        params: &Params,
        draws: &mut Draws,
        count: usize,
        tally: &mut Tally,
    ) {
        let mut batch = Batch::<T, N>::new(params);
        for lane in (0..N).cycle().take(count) {
            if lane == 0 {
                batch.draw(draws);
            }
            let matrix = |rows: &[Lanes<T, N>], cols: usize| {
                let entries = rows
                    .iter()
                    .flat_map(|row| (0..cols).map(|j| (row.0[lane].into() >> j & 1) as u8));
                Matrix::new(2, rows.len(), cols, &entries.collect::<Vec<u8>>()).unwrap()
            };
            let (l, n) = (params.l, params.n);
            let lft = Lft::new(
                matrix(&batch.a, n),
                matrix(&batch.b, l),
                matrix(&batch.c, n),
                matrix(&batch.d, l),
            )
            .unwrap();
            if let Some(delay) = lft.delay() {
                tally.add(n - lft.minimal_size(), delay, 1);
            }
        }
    }

    #[test]
    fn lanes_agree_with_the_plain_code_on_every_path() {
        let seed = Seed::from_text("lanes");
        for n in [1, 2, 3, 5, 10, 15, 16, 17, 31, 32, 33, 63, 64] {
            for (l, m) in
                [(1, 1), (1, 3), (2, 2), (2, 5), (8, 8), (16, 16), (17, 17), (64, 64), (3, 128)]
            {
                let params = Params::new(l, m, n, 0).unwrap();
                let plain: Kernel = match l.max(n) {
                    0..=16 => plain_tally::<u16, 32>,
                    17..=32 => plain_tally::<u32, 16>,
                    _ => plain_tally::<u64, 8>,
                };
                let run = |kernel: Kernel| {
                    let mut tally = Tally::default();
                    kernel(&params, &mut seed.draws(0), 301, &mut tally);
                    tally
                };
                let expected = run(plain);
                assert!(!expected.counts.is_empty());
                simd::on_every_path(|| {
                    assert_eq!(run(kernel_for(&params).unwrap()), expected, "{params}")
                });
            }
        }
    }
}
