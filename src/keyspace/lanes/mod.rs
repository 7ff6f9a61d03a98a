//! The estimator's kernel for GF(2) with l and n up to 64: many samples side by side.
//!
//! It finds the same minimal size and delay as [`Lft`](crate::Lft) does, but without a branch on
//! any one sample. A row that a sample does not have is zero in its lane, and does no harm.
//! [`Batch`] holds the samples, [`ranks`] finds their minimal sizes, and [`delays`] their delays.

mod delays;
mod ranks;

use self::{delays::Structure, ranks::Diagnostic};
use super::tally::{Kernel, Tally};
use crate::{
    algebra::{Lane, Lanes, simd},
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
    let (mut diagnostic, mut structure) = (Diagnostic::new(), Structure::new(params.l));
    simd::widest(
        #[inline(always)]
        || {
            for first in (0..count).step_by(N) {
                batch.draw(draws);
                let ranks = diagnostic.ranks(&batch.a, &batch.c);
                let (delays, injective) =
                    structure.delays([&batch.a, &batch.b, &batch.c, &batch.d]);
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

/// N transducers. Each matrix is a list of rows, and each row has a lane for each transducer.
struct Batch<T, const N: usize> {
    l: usize,
    n: usize,
    random: Vec<T>,
    a: Vec<Lanes<T, N>>,
    b: Vec<Lanes<T, N>>,
    c: Vec<Lanes<T, N>>,
    d: Vec<Lanes<T, N>>,
}

impl<T: Lane, const N: usize> Batch<T, N> {
    fn new(&Params { l, m, n, .. }: &Params) -> Self {
        let rows = |count| vec![Lanes::zero(); count];
        let words = |cols: usize| n.div_ceil(T::BITS / cols) + m.div_ceil(T::BITS / cols);
        let random = vec![T::zero(); N * (words(n) + words(l))];
        Self { l, n, random, a: rows(n), b: rows(n), c: rows(m), d: rows(m) }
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
