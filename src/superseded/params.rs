//! [`Params`], which was a key space with a size, and the ways to draw keys that took it.

use std::fmt;

use rand::CryptoRng;

use crate::{
    error::Result,
    key::{Key, KeyGenerator},
    params::{Delays, KeySpace, Shape, SizedSpace},
    random::Seed,
};

#[deprecated(since = "1.2.0", note = "use `KeySpace::of_size`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params(pub(super) SizedSpace);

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

#[doc(hidden)]
impl KeyGenerator {
    #[deprecated(since = "1.2.0", note = "use `KeySpace::keys`")]
    pub fn new(params: &Params, seed: &Seed) -> Result<Self> {
        KeySpace::from(*params).keys(seed)
    }

    #[deprecated(since = "1.2.0", note = "use `KeySpace::keys`")]
    pub fn for_space(space: &KeySpace, seed: &Seed) -> Result<Self> {
        space.keys(seed)
    }
}

#[doc(hidden)]
impl Key {
    #[deprecated(since = "1.2.0", note = "use `KeySpace::generate`")]
    pub fn generate(params: &Params) -> Result<Self> {
        KeySpace::from(*params).generate()
    }

    #[deprecated(since = "1.2.0", note = "use `KeySpace::generate_with_rng`")]
    pub fn generate_with_rng<R: CryptoRng + ?Sized>(params: &Params, rng: &mut R) -> Result<Self> {
        KeySpace::from(*params).generate_with_rng(rng)
    }
}
