//! A matrix of polynomials times a long stream: `y_t = Σ_j H_j x_(t−j)`, for many t at once.
//!
//! No output depends on another, so each lane of a vector can work on a different time t. A *plane*
//! is one entry of every symbol, a byte each. A lag is then only an offset into a plane, and each
//! entry of a coefficient is a constant that multiplies a whole vector. The planes are first
//! converted to the form that suits the field:
//!
//! | field | a lane holds | one instruction |
//! |---|---|---|
//! | an odd prime | two entries, in 16 bits each | multiplies both, and adds the products in 32 bits |
//! | characteristic 2 | half of an entry's byte | looks its product up in a table of 16 |
//!
//! The other fields use the kernels for sums of rows, with the planes as the rows.

use fearless_simd::{dispatch, prelude::*};

use super::{Field, Matrix, simd};
use crate::wiped::{Wiped, wipe};

/// The number of symbols that one call computes. It is small enough for their planes to stay in the
/// nearest cache.
pub(crate) const BLOCK: usize = 512;
/// The number of output entries whose sums are held in registers together. Each takes two vectors.
const OUTPUTS: usize = 4;

pub(crate) struct Convolution {
    field: Field,
    inputs: usize,
    outputs: usize,
    /// The number of coefficients.
    len: usize,
    factors: Factors,
}

/// The coefficients, by group of outputs, then by plane, and then from the greatest lag down.
enum Factors {
    Pairs(Wiped<[u32; OUTPUTS]>),
    Tables(Wiped<[[u8; 16]; OUTPUTS]>),
    /// For the kernels that add rows. Each group is a single output entry, and each word holds the
    /// factors of eight planes.
    Rows(Wiped<u64>),
}

/// Working space for the planes, after they are converted to the form that suits the field.
#[derive(Default)]
pub(crate) struct Lanes {
    pairs: Wiped<u32>,
    halves: Wiped<u8>,
}

impl Convolution {
    /// The most products of two entries whose sum is sure to fit in 31 bits.
    pub(crate) const MAX_PRODUCTS: usize = 1 << 15;

    /// The convolution with the coefficients `H_0, H_1, …`. Their number, times the columns of
    /// each, must be at most [`MAX_PRODUCTS`](Self::MAX_PRODUCTS).
    pub(crate) fn new(coefficients: &[Matrix]) -> Self {
        let first = &coefficients[0];
        let (field, inputs, outputs, len) =
            (first.field(), first.cols(), first.rows(), coefficients.len());
        let at = |lag: usize, i: usize, j: usize| coefficients[lag].get(i, j).unwrap_or(0);
        let places = |group: usize, planes: usize| {
            let lags = move |(i, plane)| (0..len).rev().map(move |lag| (i, plane, lag));
            (0..outputs)
                .step_by(group)
                .flat_map(move |i| (0..planes).map(move |plane| (i, plane)))
                .flat_map(lags)
        };
        let factors = if field.characteristic() == 2 {
            let halves = halves_of(field);
            let tables = places(OUTPUTS, halves * inputs).map(|(i, plane, lag)| {
                let multiples = &field.lookups().half_byte_multiples;
                std::array::from_fn(|k| {
                    multiples[usize::from(at(lag, i + k, plane / halves))][plane % halves]
                })
            });
            Factors::Tables(tables.collect())
        } else if field.characteristic() == field.order() {
            let pairs = places(OUTPUTS, inputs.div_ceil(2)).map(|(i, plane, lag)| {
                std::array::from_fn(|k| {
                    u32::from(at(lag, i + k, 2 * plane))
                        | u32::from(at(lag, i + k, 2 * plane + 1)) << 16
                })
            });
            Factors::Pairs(pairs.collect())
        } else {
            let words = places(1, inputs.div_ceil(8)).map(|(i, plane, lag)| {
                u64::from_le_bytes(std::array::from_fn(|k| at(lag, i, 8 * plane + k)))
            });
            Factors::Rows(words.collect())
        };
        Self { field, inputs, outputs, len, factors }
    }

    /// The length of a plane of the input. It holds the earlier symbols that the first output
    /// depends on, and then [`BLOCK`] symbols.
    pub(crate) fn plane_len(&self) -> usize {
        self.len - 1 + BLOCK
    }

    /// The number of planes that [`apply`](Self::apply) writes. It may be rounded up from the
    /// number of output entries, and the extra planes have no meaning.
    pub(crate) fn output_planes(&self) -> usize {
        self.outputs.next_multiple_of(OUTPUTS)
    }

    /// Writes a block of each output's plane, from the planes of the inputs, which stand end to end.
    pub(crate) fn apply(&self, planes: &[u8], lanes: &mut Lanes, output: &mut [[u8; BLOCK]]) {
        let plane_len = self.plane_len();
        match &self.factors {
            Factors::Pairs(factors) => {
                dispatch!(simd::vector_level(), simd => self.modulo_prime(simd, factors, planes, &mut lanes.pairs, output));
            }
            Factors::Tables(tables) => {
                dispatch!(simd::vector_level(), simd => self.by_tables(simd, tables, planes, &mut lanes.halves, output));
            }
            Factors::Rows(words) => {
                for (sum, words) in output.iter_mut().zip(words.chunks(words.len() / self.outputs))
                {
                    sum.fill(0);
                    for (index, &factors) in words.iter().enumerate() {
                        let rows = &planes[index / self.len * 8 * plane_len + index % self.len..];
                        self.field.add_rows(sum, factors, rows, plane_len);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn modulo_prime<S: Simd>(
        &self,
        simd: S,
        factors: &[[u32; OUTPUTS]],
        planes: &[u8],
        pairs: &mut Wiped<u32>,
        output: &mut [[u8; BLOCK]],
    ) {
        let (plane_len, lanes) = (self.plane_len(), S::u32s::LEN);
        pairs.resize(self.inputs.div_ceil(2) * plane_len);
        for (pairs, two) in pairs.chunks_exact_mut(plane_len).zip(planes.chunks(2 * plane_len)) {
            // Planes are taken two at a time. If their number is odd, the last is paired with
            // itself, and its second copy has the factor 0.
            let (first, second) = (&two[..plane_len], &two[two.len() - plane_len..]);
            for ((pair, &first), &second) in pairs.iter_mut().zip(first).zip(second) {
                *pair = u32::from(first) | u32::from(second) << 16;
            }
        }

        let (p, mut totals) = (self.field.order(), [[0; BLOCK]; OUTPUTS]);
        let reciprocal = (1 << 32) / u64::from(p);
        for (output, factors) in
            output.chunks_mut(OUTPUTS).zip(factors.chunks(self.len * self.inputs.div_ceil(2)))
        {
            for start in (0..BLOCK).step_by(2 * lanes) {
                let mut sums = [[S::i32s::splat(simd, 0); 2]; OUTPUTS];
                for (plane, factors) in
                    pairs.chunks_exact(plane_len).zip(factors.chunks_exact(self.len))
                {
                    for (window, factors) in plane[start..].windows(2 * lanes).zip(factors) {
                        let entries: [S::i16s; 2] = [
                            S::u32s::from_slice(simd, &window[..lanes]).bitcast(),
                            S::u32s::from_slice(simd, &window[lanes..]).bitcast(),
                        ];
                        for i in 0..OUTPUTS {
                            let factor: S::i16s = S::u32s::splat(simd, factors[i]).bitcast();
                            sums[i][0] += entries[0].pairwise_dot_product(factor);
                            sums[i][1] += entries[1].pairwise_dot_product(factor);
                        }
                    }
                }
                for i in 0..OUTPUTS {
                    sums[i][0].store_slice(&mut totals[i][start..][..lanes]);
                    sums[i][1].store_slice(&mut totals[i][start + lanes..][..lanes]);
                }
            }
            for (entry, &total) in output.as_flattened_mut().iter_mut().zip(totals.as_flattened()) {
                // Barrett's quotient is at most 1 too small.
                let rest = total as u32 - ((u64::from(total as u32) * reciprocal) >> 32) as u32 * p;
                *entry = rest.min(rest.wrapping_sub(p)) as u8;
            }
        }
        wipe(totals.as_flattened_mut());
    }

    #[inline(always)]
    fn by_tables<S: Simd>(
        &self,
        simd: S,
        tables: &[[[u8; 16]; OUTPUTS]],
        planes: &[u8],
        halves: &mut Wiped<u8>,
        output: &mut [[u8; BLOCK]],
    ) {
        let (plane_len, lanes, count) = (self.plane_len(), S::u8s::LEN, halves_of(self.field));
        halves.resize(count * self.inputs * plane_len);
        for (index, halves) in halves.chunks_exact_mut(plane_len).enumerate() {
            let (plane, shift) = (&planes[index / count * plane_len..], 4 * (index % count));
            halves.iter_mut().zip(plane).for_each(|(half, entry)| *half = entry >> shift & 15);
        }

        for (output, tables) in
            output.chunks_mut(OUTPUTS).zip(tables.chunks(self.len * count * self.inputs))
        {
            for start in (0..BLOCK).step_by(2 * lanes) {
                let mut sums = [[S::u8s::splat(simd, 0); 2]; OUTPUTS];
                for (plane, tables) in
                    halves.chunks_exact(plane_len).zip(tables.chunks_exact(self.len))
                {
                    for (window, tables) in plane[start..].windows(2 * lanes).zip(tables) {
                        let indices = [
                            S::u8s::from_slice(simd, &window[..lanes]),
                            S::u8s::from_slice(simd, &window[lanes..]),
                        ];
                        for i in 0..OUTPUTS {
                            let table = S::u8s::block_splat(tables[i].simd_into(simd));
                            sums[i][0] ^= table.swizzle_dyn_within_blocks(indices[0]);
                            sums[i][1] ^= table.swizzle_dyn_within_blocks(indices[1]);
                        }
                    }
                }
                for i in 0..OUTPUTS {
                    sums[i][0].store_slice(&mut output[i][start..][..lanes]);
                    sums[i][1].store_slice(&mut output[i][start + lanes..][..lanes]);
                }
            }
        }
    }
}

/// How many groups of four bits an element of characteristic 2 takes: one or two.
fn halves_of(field: Field) -> usize {
    field.element_bits().div_ceil(4)
}
