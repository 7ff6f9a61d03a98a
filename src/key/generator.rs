//! From a seed and an index to a key.

use rand::CryptoRng;

use super::{Key, delayed, direct};
use crate::{
    error::{Error, Result},
    params::Params,
    random::Seed,
};

/// The numbered sequence of keys that a seed gives for some parameters.
///
/// The keys are independent and exactly uniform. Each depends only on the seed, the parameters
/// and its index, on every processor and in every release.
///
/// ```
/// use fapkc_keygen::{KeyGenerator, Params, Seed};
///
/// let params = Params::new(8, 8, 16, 10)?.with_min_delay(10)?;
/// let keys = KeyGenerator::new(&params, &Seed::from_text("a public seed, for examples only"))?;
/// assert_eq!(keys.key(7), keys.key(7));
/// assert_eq!(keys.key(8).delay(), 10);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyGenerator {
    params: Params,
    seed: Seed,
}

impl KeyGenerator {
    /// The keys that `seed` gives for `params`.
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`.
    pub fn new(params: &Params, seed: &Seed) -> Result<Self> {
        let Params { l, m, n, tau, min_delay, .. } = *params;
        if l > m {
            return Err(Error::argument(format!(
                "l = {l} is above m = {m}, and no transducer with longer inputs than outputs is injective; \
                 choose l at most m"
            )));
        }
        // A sweep can hand out parameters whose least delay is out of reach.
        params.with_min_delay(min_delay)?;
        let parameters = [params.q().into(), l as u64, m as u64, n as u64, tau, min_delay as u64];
        Ok(Self { params: *params, seed: seed.derive(b"fapkc-keygen/key/1\0", &parameters) })
    }

    /// Key number `index`, counted from 0.
    pub fn key(&self, index: u64) -> Key {
        let mut stream = self.seed.stream(index);
        let (lft, delay) = match self.params.min_delay {
            0 => direct::draw(&self.params, &mut stream),
            _ => delayed::draw(&self.params, &mut stream),
        };
        Key::from_canonical(lft, self.params.tau, delay)
    }
}

impl Key {
    /// An exactly uniform key, with randomness from the operating system. For many keys, or keys
    /// from a seed, use a [`KeyGenerator`].
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`, or the operating system gives no randomness.
    pub fn generate(params: &Params) -> Result<Self> {
        Ok(KeyGenerator::new(params, &Seed::from_os()?)?.key(0))
    }

    /// An exactly uniform key, seeded with 32 bytes from the caller's generator.
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`.
    pub fn generate_with_rng<R: CryptoRng + ?Sized>(params: &Params, rng: &mut R) -> Result<Self> {
        Ok(KeyGenerator::new(params, &Seed::from_rng(rng))?.key(0))
    }
}
