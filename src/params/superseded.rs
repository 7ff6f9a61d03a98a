//! The deprecated type [`Params`], which is a key space with a size. **A newcomer can skip this file.**

#![allow(deprecated, missing_docs)]

use std::fmt;

use super::{Delays, KeySpace, Shape, SizedSpace};
use crate::error::Result;

#[deprecated(since = "1.2.0", note = "use `KeySpace::of_size`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params(pub(crate) SizedSpace);

impl Params {
    pub fn new(l: usize, m: usize, n: usize, tau: u64) -> Result<Self> {
        Ok(Self(KeySpace::of_size(l, m, n, tau)?.with_size(n)))
    }

    pub fn with_q(self, q: u32) -> Result<Self> {
        Ok(Self(KeySpace::from(self).with_q(q)?.with_size(self.n())))
    }

    pub fn with_min_delay(self, min_delay: usize) -> Result<Self> {
        Ok(Self(KeySpace::from(self).with_min_delay(min_delay)?.with_size(self.n())))
    }

    pub fn q(&self) -> u32 {
        self.0.q()
    }

    pub fn l(&self) -> usize {
        self.0.l
    }

    pub fn m(&self) -> usize {
        self.0.m
    }

    pub fn n(&self) -> usize {
        self.0.n
    }

    pub fn tau(&self) -> u64 {
        self.0.tau
    }

    pub fn min_delay(&self) -> usize {
        self.0.min_delay
    }

    pub fn max_delay(&self) -> usize {
        self.0.max_delay()
    }
}

#[doc(hidden)]
impl From<Params> for KeySpace {
    fn from(Params(SizedSpace { field, l, m, n, tau, min_delay }): Params) -> Self {
        Self { field, l, m, shape: Shape::Size(n), tau, delays: Delays::AtLeast(min_delay) }
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        KeySpace::from(*self).fmt(f)
    }
}

#[doc(hidden)]
impl KeySpace {
    #[deprecated(since = "1.2.0", note = "use the `KeySpace` itself")]
    pub fn params(&self) -> Option<Params> {
        self.sized().map(Params)
    }
}
