//! A vector whose lanes hold one GF(2) row from each of several independent problems.
//!
//! Entry i of a row is bit i of its lane. Every operation here is a vector instruction that
//! fearless_simd names, so nothing depends on the compiler finding vectors in a loop. It has an
//! implementation for each processor, and a scalar one.

use fearless_simd::{SimdIntElement, prelude::*};
use num_traits::PrimInt;

/// An unsigned integer that holds one row.
pub(crate) trait Lane: SimdIntElement + PrimInt + bytemuck::Pod + Into<u64> {
    const WIDTH: usize = 8 * size_of::<Self>();
    /// The processor's widest vector of these.
    type Vector<S: Simd>: Lanes<S, Element = Self>;
}

impl Lane for u16 {
    type Vector<S: Simd> = S::u16s;
}

impl Lane for u32 {
    type Vector<S: Simd> = S::u32s;
}

impl Lane for u64 {
    type Vector<S: Simd> = S::u64s;
}

impl<S: Simd, V: SimdInt<S>> Lanes<S> for V {}

/// What the estimator does to rows. A mask says in which lanes a condition holds.
pub(crate) trait Lanes<S: Simd>: SimdInt<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self::splat(simd, false.into())
    }

    #[inline(always)]
    fn one(simd: S) -> Self {
        Self::splat(simd, true.into())
    }

    #[inline(always)]
    fn is_zero(self) -> Self::Mask {
        self.simd_eq(Self::zero(self.token()))
    }

    /// The lanes that have every entry of `entries` set.
    #[inline(always)]
    fn has(self, entries: Self) -> Self::Mask {
        (self & entries).simd_eq(entries)
    }

    /// These rows in the lanes of `mask`, and zero in the others.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        mask.select(self, Self::zero(self.token()))
    }

    /// Each row's first non-zero entry alone.
    #[inline(always)]
    fn first_entry(self) -> Self {
        self & (Self::zero(self.token()) - self)
    }

    /// For lanes that hold numbers: adds one in the lanes of `mask`.
    #[inline(always)]
    fn count(self, mask: Self::Mask) -> Self {
        self + Self::one(self.token()).only(mask)
    }

    /// Multiplies each of G rows by the matrix of its own lane. The rows are taken together, so
    /// that the processor can overlap their instructions.
    #[inline(always)]
    fn each_times<const G: usize>(rows: [Self; G], matrix: &[Self]) -> [Self; G] {
        let simd = rows[0].token();
        let (mut products, mut entry) = ([Self::zero(simd); G], Self::one(simd));
        // A row that elimination has reduced starts with zeros in every lane. Those entries are
        // skipped, eight at a time.
        let (mut any, mut terms) = (rows[0], matrix);
        for &row in &rows[1..] {
            any |= row;
        }
        while terms.len() > 16 && (any & ((entry << 8) - entry)).is_zero().all_true() {
            (terms, entry) = (&terms[8..], entry << 8);
        }
        for &term in terms {
            for i in 0..G {
                products[i] ^= term.only(rows[i].has(entry));
            }
            entry += entry;
        }
        products
    }
}
