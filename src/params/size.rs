//! The parameters of a key space with a size and a range of delays.

use crate::{
    algebra::Field,
    error::{Error, Result},
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN, check_dimension},
};

/// A key space: the canonical LFTs over GF(q) with input length l, output length m and size
/// exactly n, whose delay is from `min_delay` to τ. A [`KeySpace`](crate::KeySpace) can also
/// have a memory, or given exponents.
///
/// ```
/// use fapkc_keygen::Params;
///
/// let binary = Params::new(8, 8, 16, 10)?;
/// let ternary_with_delay_10 = binary.with_q(3)?.with_min_delay(10)?;
/// assert_eq!(ternary_with_delay_10.to_string(), "GF(3), l=8, m=8, n=16, tau=10, min-delay=10");
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    pub(crate) field: Field,
    pub(crate) l: usize,
    pub(crate) m: usize,
    pub(crate) n: usize,
    pub(crate) tau: u64,
    pub(crate) min_delay: usize,
}

impl Params {
    /// Parameters over GF(2), with no least delay. Any `tau` from `n` on means "injective with
    /// some delay". With `l > m` the key space is empty: it can be counted, but not drawn from.
    ///
    /// # Errors
    /// If l or m is not from 1 to 128, or n is not from 1 to 1024.
    pub fn new(l: usize, m: usize, n: usize, tau: u64) -> Result<Self> {
        check_dimension("l", l, MAX_SYMBOL_LEN)?;
        check_dimension("m", m, MAX_SYMBOL_LEN)?;
        check_dimension("n", n, MAX_KEY_SIZE)?;
        Ok(Self { field: Field::new(2)?, l, m, n, tau, min_delay: 0 })
    }

    /// The same parameters over GF(`q`).
    ///
    /// # Errors
    /// If q is not a prime power up to 256.
    pub fn with_q(self, q: u32) -> Result<Self> {
        Ok(Self { field: Field::new(q)?, ..self })
    }

    /// The same parameters, less the keys whose true delay is below `min_delay`.
    ///
    /// # Errors
    /// If `min_delay` is above τ or n, which no key's delay is.
    pub fn with_min_delay(self, min_delay: usize) -> Result<Self> {
        let Self { n, tau, .. } = self;
        check_least_delay(min_delay, tau)?;
        if min_delay > n {
            return Err(Error::argument(format!(
                "the least delay {min_delay} is above n = {n}, and no delay exceeds the size; lower it or raise n"
            )));
        }
        Ok(Self { min_delay, ..self })
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field.order()
    }

    /// The entries in an input symbol.
    pub fn l(&self) -> usize {
        self.l
    }

    /// The entries in an output symbol.
    pub fn m(&self) -> usize {
        self.m
    }

    /// The size: the entries in a state.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The bound on the delay.
    pub fn tau(&self) -> u64 {
        self.tau
    }

    /// The least true delay.
    pub fn min_delay(&self) -> usize {
        self.min_delay
    }

    /// The greatest true delay: the smaller of τ and n.
    pub fn max_delay(&self) -> usize {
        self.tau.min(self.n as u64) as usize
    }
}

pub(super) fn check_least_delay(min_delay: usize, tau: u64) -> Result<()> {
    if min_delay as u64 > tau {
        return Err(Error::argument(format!(
            "the least delay {min_delay} is above tau = {tau}, the greatest; lower it or raise tau"
        )));
    }
    Ok(())
}
