//! [`Params`], a key space with a size in a form that is cheap to copy.

use std::fmt;

use super::{Delays, KeySpace, Shape};
use crate::{
    algebra::Field,
    error::{Error, Result},
};

/// A [`KeySpace`] with a size and no exponents, in a form that is `Copy`. The samplers work with it,
/// and some hidden functions take it.
#[doc(hidden)]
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
    /// As [`KeySpace::of_size`].
    #[doc(hidden)]
    pub fn new(l: usize, m: usize, n: usize, tau: u64) -> Result<Self> {
        Ok(KeySpace::of_size(l, m, n, tau)?.params_with_size(n))
    }

    /// As [`KeySpace::with_q`].
    #[doc(hidden)]
    pub fn with_q(self, q: u32) -> Result<Self> {
        Ok(KeySpace::from(self).with_q(q)?.params_with_size(self.n))
    }

    /// As [`KeySpace::with_min_delay`].
    #[doc(hidden)]
    pub fn with_min_delay(self, min_delay: usize) -> Result<Self> {
        Ok(KeySpace::from(self).with_min_delay(min_delay)?.params_with_size(self.n))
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

    /// The least delay.
    pub fn min_delay(&self) -> usize {
        self.min_delay
    }

    /// The greatest delay: the smaller of τ and n.
    pub fn max_delay(&self) -> usize {
        self.tau.min(self.n as u64) as usize
    }
}

impl KeySpace {
    /// For a size: the same parameters, without any exponents.
    #[doc(hidden)]
    pub fn params(&self) -> Option<Params> {
        self.shape.size().map(|n| self.params_with_size(n))
    }

    /// [`params`](Self::params), or an error that says what needs a size.
    pub(crate) fn require_size(&self, method: &str) -> Result<Params> {
        self.params().ok_or_else(|| {
            Error::argument(format!("{method} works only for a size n, and not for a memory; audit the key space for its exact counts"))
        })
    }

    pub(crate) fn params_with_size(&self, n: usize) -> Params {
        let Self { field, l, m, tau, .. } = *self;
        Params { field, l, m, n, tau, min_delay: self.min_delay() }
    }
}

#[doc(hidden)]
impl From<Params> for KeySpace {
    fn from(Params { field, l, m, n, tau, min_delay }: Params) -> Self {
        Self { field, l, m, shape: Shape::Size(n), tau, delays: Delays::AtLeast(min_delay) }
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        KeySpace::from(*self).fmt(f)
    }
}
