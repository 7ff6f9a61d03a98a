//! The estimator's kernel for GF(2) with l and n up to 64: many samples side by side.
//!
//! It finds the same minimal size and delay as [`Lft`](crate::Lft) does, but without a branch on
//! any one sample. A row that a sample does not have is zero in its lane, and does no harm.
//! [`ranks`] finds the minimal sizes, and [`delays`] the delays.
//!
//! Which bits make which sample is a promise, since a seed must give the same estimate on every
//! processor. The stream is read in *words* of 64 bytes, with a lane for each sample of a batch. A
//! lane holds as many rows of A, B, C or D as fit in it, from its low bits up. For n = 5 in 16 bits:
//!
//! ```text
//!          sample 0                sample 1            …   sample 31
//! word 0   rows 0, 1, 2 of A       rows 0, 1, 2 of A
//! word 1   rows 3, 4 of A          rows 3, 4 of A
//! word 2   the first rows of B     …
//! ```
//!
//! A processor with narrower vectors takes a batch in several parts.

mod delays;
mod ranks;

use fearless_simd::{dispatch, prelude::*};

use self::{delays::Structure, ranks::Observability};
use super::tally::{Kernel, Tally};
use crate::{
    algebra::simd::{self, Lane, Lanes},
    params::SizedSpace,
    random::Draws,
};

const WORD_BYTES: usize = 64;

/// The kernel with the narrowest lanes that hold a row, if any do.
pub(super) fn kernel_for(space: &SizedSpace) -> Option<Kernel> {
    match space.l.max(space.n) {
        _ if !space.field.is_binary() || space.l > space.m => None,
        0..=16 => Some(tally::<u16>),
        17..=32 => Some(tally::<u32>),
        33..=64 => Some(tally::<u64>),
        _ => None,
    }
}

fn tally<T: Lane>(space: &SizedSpace, draws: &mut Draws, count: usize, tally: &mut Tally) {
    dispatch!(simd::vector_level(), simd => tally_with::<_, T>(simd, space, draws, count, tally));
}

#[inline(always)]
fn tally_with<S: Simd, T: Lane>(
    simd: S,
    space: &SizedSpace,
    draws: &mut Draws,
    count: usize,
    tally: &mut Tally,
) {
    let (&SizedSpace { l, m, n, .. }, zero) = (space, T::Vector::<S>::zero(simd));
    let (batch_len, part_len) = (WORD_BYTES / size_of::<T>(), T::Vector::<S>::LEN);
    let shapes = [(n, n), (n, l), (m, n), (m, l)];
    let words: usize = shapes.iter().map(|&(rows, cols)| rows.div_ceil(T::WIDTH / cols)).sum();
    let mut random = vec![T::default(); words * batch_len];
    let mut matrices = shapes.map(|(rows, _)| vec![zero; rows]);
    let (mut observability, mut structure) = (Observability::new(), Structure::new());

    for first in (0..count).step_by(part_len) {
        if first % batch_len == 0 {
            draws.fill_bytes(bytemuck::cast_slice_mut(&mut random));
            for lane in random.iter_mut() {
                *lane = T::from_le(*lane);
            }
        }
        let mut words = random[first % batch_len..].chunks(batch_len);
        for (matrix, (_, cols)) in matrices.iter_mut().zip(shapes) {
            let entries = !zero >> (T::WIDTH - cols) as u32;
            for (rows, word) in matrix.chunks_mut(T::WIDTH / cols).zip(&mut words) {
                let word = T::Vector::<S>::from_slice(simd, &word[..part_len]);
                for (index, row) in rows.iter_mut().enumerate() {
                    *row = word >> (index * cols) as u32 & entries;
                }
            }
        }

        let [a, b, c, d] = &matrices;
        let ranks = observability.ranks(a, c);
        let (delays, injective) = structure.delays(l, [a, b, c, d]);
        let is_injective = injective.to_bitmask();
        for lane in (0..part_len.min(count - first)).filter(|lane| is_injective >> lane & 1 == 1) {
            let [rank, delay] = [ranks[lane], delays[lane]].map(|number| number.into() as usize);
            tally.add(n - rank, delay, 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{algebra::Matrix, lft::Lft, random::Seed};

    /// Cuts the transducers from the stream bit by bit, and tallies each by the general code.
    fn general_tally(space: &SizedSpace, draws: &mut Draws, count: usize, tally: &mut Tally) {
        let SizedSpace { l, m, n, .. } = *space;
        let (width, mut words) = (l.max(n).next_power_of_two().max(16), vec![]);
        for lane in (0..8 * WORD_BYTES / width).cycle().take(count) {
            let mut used = 0;
            words.truncate(if lane == 0 { 0 } else { words.len() });
            let [a, b, c, d] = [(n, n), (n, l), (m, n), (m, l)].map(|(rows, cols)| {
                let (first, in_lane) = (used, width / cols);
                used += rows.div_ceil(in_lane);
                while words.len() < used {
                    words.push([0; WORD_BYTES]);
                    draws.fill_bytes(words.last_mut().unwrap());
                }
                let entry = |index: usize| {
                    let (i, j) = (index / cols, index % cols);
                    let bit = lane * width + i % in_lane * cols + j;
                    words[first + i / in_lane][bit / 8] >> (bit % 8) & 1
                };
                Matrix::new(2, rows, cols, &Vec::from_iter((0..rows * cols).map(entry))).unwrap()
            });
            let lft = Lft::new(a, b, c, d).unwrap();
            if let Some(delay) = lft.delay() {
                tally.add(n - lft.minimal_size(), delay, 1);
            }
        }
    }

    #[test]
    fn lanes_agree_with_the_general_code_on_every_path() {
        let seed = Seed::from_text("lanes");
        for n in [1, 2, 3, 5, 10, 15, 16, 17, 31, 32, 33, 63, 64] {
            for (l, m) in
                [(1, 1), (1, 3), (2, 2), (2, 5), (8, 8), (16, 16), (17, 17), (64, 64), (3, 128)]
            {
                let space = crate::KeySpace::of_size(l, m, n, 0).unwrap().with_size(n);
                let run = |kernel: Kernel| {
                    let mut tally = Tally::default();
                    kernel(&space, &mut seed.draws(0), 301, &mut tally);
                    tally
                };
                let expected = run(general_tally);
                assert!(!expected.counts.is_empty());
                simd::on_every_path(|| {
                    assert_eq!(run(kernel_for(&space).unwrap()), expected, "{space:?}")
                });
            }
        }
    }
}
