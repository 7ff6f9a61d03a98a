//! The constants and small tables of a field that the vector kernels in `simd/` use.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

use std::array::from_fn;

pub(super) struct Lookups {
    /// For each factor, its product with each value of a byte's low four bits, and with each value
    /// of its high four bits.
    pub(super) half_byte_multiples: [[[u8; 16]; 2]; 256],
    /// For each factor in a prime field: `2^16 · factor / p`, rounded up.
    pub(super) fractions: [u16; 256],
    pub(super) modulus: Modulus,
    pub(super) digits: Digits,
}

/// Barrett's reduction modulo an odd prime, in 16 bits.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    pub(super) p: u32,
    /// How many low bits of a sum are dropped before its quotient by p is estimated, so that the
    /// rest fits 16 bits.
    pub(super) dropped: u32,
    /// `2^(16 + dropped) / p`.
    pub(super) reciprocal: u32,
}

/// A table for the low half of a byte and one for its high half, whose results are added.
type ByHalves = [[u8; 16]; 2];

/// The tables for multiplying by a constant in a field of odd characteristic p below 16. They have
/// no meaning in other fields. `simd/digits.rs` explains the method with an example.
///
/// An element is split into its *low digits* and its *high digits* in base p, and the product of
/// each is looked up. A product is held as a few *parts*. A part is a byte that holds one or two
/// digits, with room for them to grow while products are added. Such a sum of parts is a *total*.
pub(super) struct Digits {
    /// The number of parts in a product. They are its digits in the base `base`, which is p, or 9
    /// where a part holds two digits.
    pub(super) parts: usize,
    pub(super) base: u8,
    /// Whether a part is two base-3 digits, held in the two halves of a byte.
    pub(super) is_paired: bool,
    /// An element's low digits are its remainder modulo this power of p.
    pub(super) cut: u8,
    /// Tables that reduce an element modulo `cut`. The sum of their two results may still be too
    /// large by `cut`.
    pub(super) modulo_cut: ByHalves,
    /// For each value x of a byte's high four bits, the greatest multiple of `cut` that is at most
    /// 16·x.
    pub(super) multiple_of_cut: [u8; 16],
    /// The low digits are written as their distance from this value, with a sign. A table of 16
    /// entries then covers them all.
    pub(super) centre: u8,
    /// Entry `[f][table][part][x]` is that part of f times an element. In the first table the element
    /// is the difference of `centre + x` and `centre`. In the second it is `centre` plus the multiple
    /// of `cut` whose last four bits are x.
    pub(super) multiples: [[[[u8; 16]; 3]; 2]; 256],
    /// Tables that reduce both digits of a paired part modulo 3, and leave each in its half of the
    /// byte.
    pub(super) reduced_pair: ByHalves,
    /// Tables that reduce a total to a digit in the base `base`. The sum of their two results may
    /// still be too large by the number that stands beside the tables.
    pub(super) to_part: (ByHalves, u8),
    /// As `to_part`, for a total that holds a single digit in base p.
    pub(super) to_digit: (ByHalves, u8),
}

impl Lookups {
    /// `products[a][b]` is `a·b` in GF(q), which has characteristic p.
    pub(super) fn new(q: usize, p: usize, products: &[[u8; 256]]) -> Self {
        let product = |a: usize, b: usize| if a < q && b < q { products[a][b] } else { 0 };
        let dropped = if p > 8 { 3 } else { 0 };
        Self {
            half_byte_multiples: from_fn(|a| [1, 16].map(|unit| from_fn(|x| product(a, unit * x)))),
            fractions: from_fn(|factor| (factor << 16).div_ceil(p) as u16),
            modulus: Modulus { p: p as u32, dropped, reciprocal: (1 << 16 << dropped) / p as u32 },
            digits: Digits::new(q, p, product),
        }
    }
}

impl Digits {
    fn new(q: usize, p: usize, product: impl Fn(usize, usize) -> u8) -> Self {
        let is_paired = p == 3 && q > 3;
        let base = if is_paired { 9 } else { p };
        let parts = (q - 1).ilog(base) as usize + 1;
        let cut = if parts == 3 { base * p } else { base };
        let high = |x: usize| (0..q).step_by(cut).find(|multiple| multiple % 16 == x).unwrap_or(0);
        let (centre, reach) = if parts == 3 { (cut / 2, p / 2) } else { (0, 0) };
        let mut multiples = [[[[0u8; 16]; 3]; 2]; 256];
        let factors = (0..q).filter(|_| (3..16).contains(&p));
        for (factor, x) in factors.flat_map(|factor| (0..16).map(move |x| (factor, x))) {
            for i in 0..q.ilog(p) {
                let digit = |element| usize::from(product(factor, element)) / p.pow(i) % p;
                // A low digit may be as little as −reach, so a high one is at least reach.
                let low = ((digit(centre + x) + p - digit(centre) + reach) % p).wrapping_sub(reach);
                let high = (digit(high(x) + centre) + p - reach) % p + reach;
                let (part, shift) = if is_paired { (i / 2, 4 * (i % 2)) } else { (i, 0) };
                for (table, value) in multiples[factor].iter_mut().zip([low, high]) {
                    let entry = &mut table[part as usize][x];
                    *entry = entry.wrapping_add((value as u8) << shift);
                }
            }
        }
        let table = |entry: &dyn Fn(usize) -> usize| from_fn(|x| entry(x) as u8);
        let modulo = |modulus: usize| [table(&|x| x % modulus), table(&|x| 16 * x % modulus)];
        let pair = |unit: usize| [table(&|x| x % 3), table(&|x| unit * (x % 3))];
        Self {
            parts,
            base: base as u8,
            is_paired,
            cut: cut as u8,
            modulo_cut: modulo(cut),
            multiple_of_cut: table(&|x| 16 * x / cut * cut),
            centre: centre as u8,
            multiples,
            reduced_pair: pair(16),
            to_part: if is_paired { (pair(3), 0) } else { (modulo(p), p as u8) },
            to_digit: (modulo(p), p as u8),
        }
    }
}
