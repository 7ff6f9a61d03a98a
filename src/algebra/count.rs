//! Large natural numbers, and the standard counts of linear algebra over GF(q).

use std::{
    fmt,
    ops::{Mul, Range, Shl},
};

use num_bigint::BigUint;
use num_traits::{Pow, ToPrimitive};

/// An exact count, of any size.
///
/// `{}` prints all its digits, and `{:e}` or `{:.4e}` a short form.
///
/// ```
/// use fapkc_keygen::Count;
///
/// let count = Count::from(1536);
/// assert_eq!(format!("{count} is {count:e}"), "1536 is 1.54e3");
/// assert_eq!(count.share_of(&Count::from(2048)), 0.75);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) BigUint);

impl Count {
    /// The base-2 logarithm, or `None` for zero.
    pub fn log2(&self) -> Option<f64> {
        let (leading, dropped) = self.leading_bits();
        (leading > 0.0).then(|| leading.log2() + dropped)
    }

    /// This count divided by `whole`, or 0 if `whole` is zero. Either may be too large for `f64`.
    pub fn share_of(&self, whole: &Self) -> f64 {
        let ((part, part_dropped), (whole, whole_dropped)) =
            (self.leading_bits(), whole.leading_bits());
        if whole == 0.0 { 0.0 } else { part / whole * (part_dropped - whole_dropped).exp2() }
    }

    /// The count, for further arithmetic.
    pub fn as_biguint(&self) -> &BigUint {
        &self.0
    }

    /// `self · 10^(decimals − exponent)`, to the nearest integer, and a tie to the even one.
    fn rounded(&self, exponent: usize, decimals: usize) -> BigUint {
        let Some(removed) = exponent.checked_sub(decimals) else {
            return scale(&self.0, 10, decimals - exponent);
        };
        let unit = power(10, removed);
        let quotient = &self.0 / &unit;
        let twice_remainder = (&self.0 - &quotient * &unit) << 1u8;
        let rounds_up = twice_remainder > unit || (twice_remainder == unit && quotient.bit(0));
        quotient + u8::from(rounds_up)
    }

    /// The top 64 bits, and how many bits follow them.
    fn leading_bits(&self) -> (f64, f64) {
        let dropped = self.0.bits().saturating_sub(64);
        ((&self.0 >> dropped).to_f64().unwrap_or(0.0), dropped as f64)
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(count.into())
    }
}

impl From<BigUint> for Count {
    fn from(count: BigUint) -> Self {
        Self(count)
    }
}

impl From<Count> for BigUint {
    fn from(count: Count) -> Self {
        count.0
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::LowerExp for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().unwrap_or(2);
        // Start just below the decimal exponent, and raise it until the digits fit.
        let least = (self.0.bits().saturating_sub(1) as f64 * std::f64::consts::LOG10_2) as usize;
        let mut exponent = least.saturating_sub(1);
        let digits = loop {
            let digits = self.rounded(exponent, decimals).to_string();
            if digits.len() <= decimals + 1 {
                // The zeros are added by hand, because `format!` panics for a width above 65535.
                break "0".repeat(decimals + 1 - digits.len()) + &digits;
            }
            exponent += 1;
        };
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        f.pad_integral(true, "", &format!("{first}{point}{rest}e{exponent}"))
    }
}

/// `q^exponent`.
pub(crate) fn power(q: u32, exponent: usize) -> BigUint {
    scale(&BigUint::from(1u8), q, exponent)
}

/// `value · q^exponent`: only a shift where q is a power of two.
pub(crate) fn scale<T: From<BigUint>>(value: &T, q: u32, exponent: usize) -> T
where
    for<'a> &'a T: Shl<usize, Output = T> + Mul<T, Output = T>,
{
    if q.is_power_of_two() {
        value << (exponent * q.ilog2() as usize)
    } else {
        value * T::from(Pow::pow(BigUint::from(q), exponent))
    }
}

/// `∏ (q^i − 1)` over these i.
pub(crate) fn product_of_powers_less_one(q: u32, exponents: Range<usize>) -> BigUint {
    match exponents.len() {
        0 => 1u8.into(),
        1 => power(q, exponents.start) - 1u8,
        // Halving keeps the factors of each multiplication alike in size, which is far quicker.
        len => {
            let middle = exponents.start + len / 2;
            product_of_powers_less_one(q, exponents.start..middle)
                * product_of_powers_less_one(q, middle..exponents.end)
        }
    }
}

/// The ways to choose `r` independent vectors of length `n` in order: `∏_{i<r} (q^n − q^i)`.
pub(crate) fn independent_tuples(q: u32, n: usize, r: usize) -> BigUint {
    if r > n {
        return BigUint::ZERO;
    }
    scale(&product_of_powers_less_one(q, n + 1 - r..n + 1), q, r * r.saturating_sub(1) / 2)
}

/// The Gaussian binomials `[n, 0], [n, 1], …, [n, n]`.
pub(crate) fn gaussian_binomials(q: u32, n: usize) -> impl Iterator<Item = BigUint> {
    let mut binomial = BigUint::from(1u8);
    (0..=n).map(move |r| {
        let next = &binomial * (power(q, n - r) - 1u8) / (power(q, r + 1) - 1u8);
        std::mem::replace(&mut binomial, next)
    })
}

/// The Gaussian binomial `[n, r]`, for r ≤ n.
pub(crate) fn gaussian_binomial(q: u32, n: usize, r: usize) -> BigUint {
    let r = r.min(n - r);
    product_of_powers_less_one(q, n + 1 - r..n + 1) / product_of_powers_less_one(q, 1..r + 1)
}

/// `value · q^up / q^down`, which must be whole.
pub(crate) fn rescale(value: &BigUint, q: u32, up: usize, down: usize) -> BigUint {
    match up.checked_sub(down) {
        Some(exponent) => scale(value, q, exponent),
        None if q.is_power_of_two() => value >> ((down - up) * q.ilog2() as usize),
        None => value / power(q, down - up),
    }
}
