//! Turns a seed and an index into a key, by choosing a random stream and one of the three samplers.

use rand::CryptoRng;

use super::{Key, delayed, direct, draw_form, exponents};
use crate::{
    error::{Error, Result},
    lft::DelaySummary,
    params::{KeySpace, Shape},
    random::Seed,
};

/// The numbered sequence of keys that a seed gives for some parameters.
///
/// The keys are independent and exactly uniform. Each depends only on the seed, the parameters
/// and its index, on every processor and in every release.
///
/// ```
/// use fapkc_keygen::{KeySpace, Seed};
///
/// let space = KeySpace::of_size(8, 8, 16, 10)?.with_min_delay(10)?;
/// let keys = space.keys(&Seed::from_text("a public seed, for examples only"))?;
/// assert_eq!(keys.key(7), keys.key(7));
/// assert_eq!(keys.key(8).delay(), 10);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct KeyGenerator {
    space: KeySpace,
    seed: Seed,
}

impl KeyGenerator {
    fn of(space: &KeySpace, seed: &Seed) -> Result<Self> {
        let KeySpace { l, m, tau, .. } = *space;
        if l > m {
            return Err(Error::argument(format!(
                "l = {l} is above m = {m}, and no transducer with longer inputs than outputs is injective; \
                 choose l at most m"
            )));
        }
        // A sweep can hand out parameters whose delays are out of reach.
        space.check_delays_fit()?;
        let (purpose, shape): (&[u8], _) = match (space.shape, space.exponents()) {
            (Shape::Size(n), None) => (b"fapkc-keygen/key/1\0", vec![n]),
            (Shape::Size(n), Some(_)) => (b"fapkc-keygen/key-exponents/1\0", vec![n]),
            (Shape::Memory(memory), None) => {
                (b"fapkc-keygen/key-memory/1\0", vec![memory.h, memory.k])
            }
            (Shape::Memory(memory), Some(_)) => {
                (b"fapkc-keygen/key-memory-exponents/1\0", vec![memory.h, memory.k])
            }
        };
        let least = [space.min_delay()];
        let sizes = [space.q() as usize, l, m].into_iter().chain(shape).map(|size| size as u64);
        let delays = space.exponents().unwrap_or(&least).iter().map(|&delay| delay as u64);
        Ok(Self {
            space: space.clone(),
            seed: seed.derive(purpose, sizes.chain([tau]).chain(delays)),
        })
    }

    /// The key space that the keys are drawn from.
    pub(crate) fn space(&self) -> &KeySpace {
        &self.space
    }

    /// Key number `index`, counted from 0.
    pub fn key(&self, index: u64) -> Key {
        let (space, draws) = (&self.space, &mut self.seed.draws(index));
        let (lft, delays) = match space.shape {
            Shape::Memory(memory) => {
                let (form, delays) = draw_form(space, memory, draws);
                (form.to_lft().canonical(), delays)
            }
            Shape::Size(n) => {
                let sized = space.with_size(n);
                if space.exponents().is_none() && sized.min_delay == 0 {
                    direct::draw(&sized, draws)
                } else {
                    let exponents = exponents::draw(space, draws);
                    (delayed::draw(&sized, &exponents, draws), DelaySummary::of(&exponents))
                }
            }
        };
        Key::from_canonical(lft, space.tau, delays, space.shape.memory())
    }
}

impl KeySpace {
    /// An exactly uniform key, with randomness from the operating system.
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`, or the operating system gives no randomness.
    pub fn generate(&self) -> Result<Key> {
        Ok(self.keys(&Seed::from_os()?)?.key(0))
    }

    /// An exactly uniform key, with randomness from the caller's generator. It is the first key of
    /// [`Seed::from_rng`], and so takes 32 bytes.
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`.
    pub fn generate_with_rng<R: CryptoRng + ?Sized>(&self, rng: &mut R) -> Result<Key> {
        Ok(self.keys(&Seed::from_rng(rng))?.key(0))
    }

    /// The numbered keys that `seed` gives.
    ///
    /// # Errors
    /// If there is no such key, as with `l > m`.
    pub fn keys(&self, seed: &Seed) -> Result<KeyGenerator> {
        KeyGenerator::of(self, seed)
    }
}
