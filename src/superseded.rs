//! Deprecated methods, which exist only because a released program may call them. **A newcomer can skip
//! this file.** Each is a thin adapter, is hidden from the docs, and names its successor. The deprecated
//! types are in `params/superseded.rs` and `keyspace/superseded.rs`.

#![allow(deprecated, missing_docs)]

use std::path::Path;

use rand::CryptoRng;

use crate::{
    error::{Error, Hint, Result},
    format::{Content, Document, SafeFile},
    key::{Key, KeyGenerator},
    keyspace::Estimate,
    lft::Lft,
    limits::MAX_KEY_SIZE,
    pair::{Decryptor, Framing, PublicKey},
    params::{self, Delays, KeySpace, Memory, Params, Shape},
    plumbing::{self, Record, Stream},
    random::Seed,
    transfer::TransferFunction,
};

#[doc(hidden)]
impl Shape {
    #[deprecated(since = "1.2.0", note = "use `Shape::Size` or `Shape::Memory`")]
    pub fn given(n: Option<usize>, h: Option<usize>, k: Option<usize>) -> Result<Self> {
        plumbing::given_shape(n, h, k)
    }

    #[deprecated(since = "1.2.0", note = "make a `Shape::Memory` for each h and k")]
    pub fn memories(hs: &[usize], ks: &[usize]) -> Result<Vec<Self>> {
        params::memory_shapes(hs, ks)
    }

    #[deprecated(since = "1.2.0", note = "give `KeySpace::least_for_bits` any shape that fits")]
    pub fn to_search_from(ks: Option<&[usize]>, taus: &[u64], delays: &Delays) -> Vec<Self> {
        let Some(ks) = ks else { return vec![Self::Size(MAX_KEY_SIZE)] };
        let h = match (taus.iter().max(), delays) {
            (Some(&tau), _) => usize::try_from(tau).unwrap_or(usize::MAX),
            (None, Delays::Exponents(exponents)) => exponents.iter().copied().max().unwrap_or(0),
            (None, _) => 0,
        };
        ks.iter().map(|&k| Self::Memory(Memory { h, k })).collect()
    }
}

#[doc(hidden)]
impl Delays {
    #[deprecated(since = "1.2.0", note = "use a variant of `Delays`")]
    pub fn given(min_delay: Option<usize>, exponents: Option<Self>) -> Result<Self> {
        plumbing::given_delays(min_delay, exponents).map(Option::unwrap_or_default)
    }
}

#[doc(hidden)]
impl Seed {
    #[deprecated(since = "1.2.0", note = "use `Seed::from_text`")]
    pub fn given(text: &[u8]) -> Result<Self> {
        plumbing::given_seed(text)
    }
}

#[doc(hidden)]
impl Error {
    #[deprecated(since = "1.2.0", note = "use `Display`")]
    pub fn worded(&self, words: impl FnOnce(Hint) -> Option<&'static str>) -> String {
        plumbing::worded(self, words)
    }
}

#[doc(hidden)]
impl Estimate {
    #[deprecated(since = "1.2.0", note = "read the fields of `Estimate`")]
    pub fn record(estimate: Option<&Self>) -> Record<'_> {
        let mut record = plumbing::estimate_record(estimate, None);
        record.retain(|(name, _)| *name != "seed");
        record
    }
}

#[doc(hidden)]
impl Framing {
    #[deprecated(since = "1.2.0", note = "use `Runner` or `ByteRunner`")]
    pub fn runner(self, lft: &Lft, state: Option<&[u8]>) -> Result<Box<dyn Stream>> {
        plumbing::runner(self, lft, state)
    }

    #[deprecated(since = "1.2.0", note = "use `Decoder` or `ByteDecoder`")]
    pub fn decoder(self, lft: &Lft, state: Option<&[u8]>) -> Result<Box<dyn Stream>> {
        plumbing::decoder(self, lft, state)
    }
}

#[doc(hidden)]
impl Decryptor {
    #[deprecated(since = "1.2.0", note = "use `Decryptor::undetermined`")]
    pub fn warning(&self) -> Option<String> {
        plumbing::attack_warning(self)
    }
}

#[doc(hidden)]
impl PublicKey {
    #[deprecated(since = "1.2.0", note = "use `PublicKey::injectivity`")]
    pub fn warning_as_half(&self) -> Option<&'static str> {
        self.delay().is_none().then_some("the half states no delay, and its linear terms are not injective, so its delay is taken to be 0; state it to be sure")
    }

    #[deprecated(since = "1.2.0", note = "compare `PublicKey::attack_delay` with `delay`")]
    pub fn falls_to_linear_attack(&self) -> bool {
        self.attack_delay().zip(self.delay()).is_some_and(|(least, own)| least <= own)
    }
}

#[doc(hidden)]
impl Document {
    #[deprecated(since = "1.2.0", note = "use `Lft::transfer`")]
    pub fn to_transfer(&self) -> Result<(TransferFunction, Option<&'static str>)> {
        plumbing::transfer_with_warning(self)
    }
}

#[doc(hidden)]
impl Content {
    #[deprecated(since = "1.2.0", note = "match on `Content`: a key and a pair are secret")]
    pub fn is_secret(&self) -> bool {
        plumbing::is_secret(self)
    }
}

#[doc(hidden)]
impl SafeFile {
    #[deprecated(
        since = "1.2.0",
        note = "a `SafeFile` removes its own temporary file, so this is always `None`"
    )]
    pub fn temporary_path(&self) -> Option<&Path> {
        None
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
