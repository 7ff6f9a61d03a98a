//! One GF(2) row from each of many independent problems, side by side, for branch-free code that
//! the compiler turns into vector instructions.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use num_traits::{PrimInt, WrappingNeg};

/// `for i in 0..G`, for G up to 4. The compiler would leave a loop rolled, and its lanes in memory.
macro_rules! unrolled {
    ($i:ident < $count:expr, $step:expr) => {
        const { assert!($count <= 4) };
        unrolled!($i < $count, $step, 0 1 2 3);
    };
    ($i:ident < $count:expr, $step:expr, $($index:literal)*) => {$(
        if let Some($i) = Some($index).filter(|&index: &usize| index < $count) {
            $step;
        }
    )*};
}
pub(crate) use unrolled;

/// An unsigned integer that holds one row, entry i in bit i.
pub(crate) trait Lane: PrimInt + WrappingNeg + bytemuck::Pod + Into<u64> {
    const BITS: usize = 8 * size_of::<Self>();
}

impl Lane for u16 {}
impl Lane for u32 {}
impl Lane for u64 {}

/// N rows. A *mask* is a value whose lanes are each all ones or all zeros.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<T, const N: usize>(pub(crate) [T; N]);

impl<T: Lane, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub(crate) fn zero() -> Self {
        Self([T::zero(); N])
    }

    /// `value` in every lane.
    #[inline(always)]
    pub(crate) fn splat(value: usize) -> Self {
        Self([T::from(value).unwrap_or(T::max_value()); N])
    }

    /// The unit vector `index` in every lane.
    #[inline(always)]
    pub(crate) fn unit(index: usize) -> Self {
        Self([T::one() << index; N])
    }

    /// The row whose first `count` entries are ones, in every lane.
    #[inline(always)]
    pub(crate) fn first_entries(count: usize) -> Self {
        Self([T::max_value() >> (T::BITS - count); N])
    }

    /// The mask of the lanes that equal `other`'s.
    #[inline(always)]
    pub(crate) fn equals(self, other: Self) -> Self {
        self.zip(other, |a, b| if a == b { T::max_value() } else { T::zero() })
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> Self {
        self.equals(Self::zero())
    }

    #[inline(always)]
    pub(crate) fn any(self) -> bool {
        self.0.iter().fold(T::zero(), |all, &lane| all | lane) != T::zero()
    }

    /// Each row's first non-zero entry alone.
    #[inline(always)]
    pub(crate) fn first_entry(self) -> Self {
        self.zip(self, |a, _| a & a.wrapping_neg())
    }

    /// Adds one to the lanes that `mask` marks. They must not be full.
    #[inline(always)]
    pub(crate) fn count(self, mask: Self) -> Self {
        self.zip(mask, |count, mask| count + mask.wrapping_neg())
    }

    /// Each row times its own matrix.
    #[inline(always)]
    pub(crate) fn times(self, matrix: &[Self]) -> Self {
        Self::each_times([self], matrix)[0]
    }

    /// [`times`](Self::times) for several rows, whose steps can overlap.
    #[inline(always)]
    pub(crate) fn each_times<const G: usize>(mut rests: [Self; G], matrix: &[Self]) -> [Self; G] {
        let mut products = [Self::zero(); G];
        unrolled!(i < G, rests[i] = rests[i] << (T::BITS - matrix.len()));
        for &row in matrix.iter().rev() {
            unrolled!(i < G, {
                let is_chosen =
                    rests[i].zip(rests[i], |lane, _| lane.signed_shr(T::BITS as u32 - 1));
                (products[i], rests[i]) = (products[i] ^ (row & is_chosen), rests[i] << 1);
            });
        }
        // The compiler finds the vectors by their stores. Without one it works lane by lane with AVX2.
        std::hint::black_box(products)
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(T, T) -> T) -> Self {
        for lane in 0..N {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*; $($shift:ident $shift_method:ident),*) => {
        $(impl<T: Lane, const N: usize> $operator for Lanes<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, T::$method)
            }
        })*
        $(impl<T: Lane, const N: usize> $shift<usize> for Lanes<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $shift_method(self, places: usize) -> Self {
                self.zip(self, |lane, _| lane.$shift_method(places))
            }
        })*
    };
}

lane_by_lane!(BitAnd bitand, BitOr bitor, BitXor bitxor; Shl shl, Shr shr);

impl<T: Lane, const N: usize> Not for Lanes<T, N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.zip(self, |lane, _| !lane)
    }
}
