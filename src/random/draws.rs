//! Uniform bits, field elements and matrices from raw ChaCha20 words.
//!
//! Nothing here uses rand's distributions, whose results may change between its releases.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;

use crate::algebra::{Field, Matrix, Row, Vector};

/// The ChaCha20 key stream, read as bits: byte after byte, low bit first, none skipped.
pub(crate) struct Draws {
    chacha: ChaCha20Rng,
    /// The unread bits of the last word, of which there are `spare_len`, always below 64.
    spare: u64,
    spare_len: usize,
}

impl Draws {
    #[inline]
    pub(super) fn new(key: [u8; 32], nonce: u64) -> Self {
        let mut chacha = ChaCha20Rng::from_seed(key);
        chacha.set_stream(nonce);
        Self { chacha, spare: 0, spare_len: 0 }
    }

    /// The next `count` bits, from 1 to 64.
    #[inline(always)]
    pub(crate) fn bits(&mut self, count: usize) -> u64 {
        let mut bits = self.spare;
        if count <= self.spare_len {
            self.spare >>= count;
            self.spare_len -= count;
        } else {
            let word = self.chacha.next_u64();
            let taken = count - self.spare_len;
            bits |= word << self.spare_len;
            self.spare = word >> 1 >> (taken - 1);
            self.spare_len = 64 - taken;
        }
        bits & u64::MAX >> (64 - count)
    }

    /// The next bytes, a multiple of 8 of them, of a stream that is only ever read this way.
    #[inline]
    pub(crate) fn fill_bytes(&mut self, bytes: &mut [u8]) {
        debug_assert!(self.spare_len == 0 && bytes.len().is_multiple_of(8));
        self.chacha.fill_bytes(bytes);
    }

    /// Draws elements until one is not zero or `limit` are, and counts the zeros.
    #[inline]
    pub(crate) fn zeros(&mut self, field: Field, limit: usize) -> usize {
        (0..limit).take_while(|_| field.uniform_element(|count| self.bits(count)) == 0).count()
    }

    /// True with probability exactly `q^−exponent`.
    #[inline]
    pub(crate) fn one_in_power(&mut self, field: Field, exponent: usize) -> bool {
        self.zeros(field, exponent) == exponent
    }

    /// Fills the first `len` entries of a zero row.
    #[inline(always)]
    pub(crate) fn fill(&mut self, field: Field, row: &mut Row, len: usize) {
        field.fill_uniform(
            row,
            len,
            #[inline(always)]
            |count| self.bits(count),
        );
    }

    /// A uniform matrix, drawn row after row.
    #[inline]
    pub(crate) fn matrix(&mut self, field: Field, rows: usize, cols: usize) -> Matrix {
        let mut matrix = Matrix::zero(field, rows, cols);
        match matrix.as_one_row() {
            Some(entries) => self.fill(field, entries, rows * cols),
            None => (0..rows).for_each(|i| self.fill(field, matrix.row_mut(i), cols)),
        }
        matrix
    }

    /// Rows of polynomials with these constant terms, and uniform coefficients up to these degrees.
    pub(crate) fn polynomial_rows(
        &mut self,
        constant: &Matrix,
        degrees: &[usize],
    ) -> Vec<Vec<Vector>> {
        let (field, cols) = (constant.field(), constant.cols());
        let rows = degrees.iter().enumerate().map(|(i, &degree)| {
            let mut row = vec![field.zero_vector(cols); degree + 1];
            row[0].copy_from_slice(constant.row(i));
            row[1..].iter_mut().for_each(|coefficient| self.fill(field, coefficient, cols));
            row
        });
        rows.collect()
    }

    /// The first uniform matrix to have full rank. At least 28% do.
    pub(crate) fn full_rank_matrix(&mut self, field: Field, rows: usize, cols: usize) -> Matrix {
        loop {
            let matrix = self.matrix(field, rows, cols);
            if matrix.rank() == rows.min(cols) {
                return matrix;
            }
        }
    }

    /// rand_chacha does not wipe itself, so its key and buffer are overwritten with blank ones.
    fn wipe(&mut self) {
        self.chacha = ChaCha20Rng::from_seed([0; 32]);
        self.spare = 0;
        zeroize::optimization_barrier(self);
    }
}

impl Drop for Draws {
    fn drop(&mut self) {
        self.wipe();
    }
}

/// Draws live on the stack, where `tests/wiping.rs` cannot look.
#[test]
fn wiping_leaves_neither_the_key_nor_unread_bits() {
    let mut draws = Draws::new([7; 32], 1);
    draws.bits(1);
    draws.wipe();
    assert_eq!((draws.chacha.get_seed(), draws.spare), ([0; 32], 0));
}
