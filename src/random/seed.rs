//! The 256-bit secret from which keys are derived.

use std::{
    fmt,
    hash::{Hash, Hasher},
};

use rand::{CryptoRng, TryRng, rngs::SysRng};
use sha2::{Digest, Sha256};

use super::Draws;
use crate::{
    error::{Error, ErrorKind, Result},
    wiped::Wiped,
};

const SEED_BYTES: usize = 32;
/// Fewer printable characters than this cannot hold 128 bits.
const SHORT_TEXT_BELOW: usize = 20;

/// A secret that determines keys. It is wiped on drop, and `Debug` does not show it.
#[derive(Clone)]
pub struct Seed {
    bytes: Wiped<u8>,
    is_short: bool,
}

impl Seed {
    /// A fresh seed from the operating system.
    ///
    /// # Errors
    /// If the operating system gives no randomness.
    pub fn from_os() -> Result<Self> {
        let mut bytes = Wiped::zeroed(SEED_BYTES);
        SysRng.try_fill_bytes(&mut bytes).map_err(|error| {
            Error::new(
                ErrorKind::Randomness,
                format!("the operating system gave no randomness: {error}"),
            )
        })?;
        Ok(Self { bytes, is_short: false })
    }

    /// A seed of 32 bytes from the caller's generator.
    pub fn from_rng<R: CryptoRng + ?Sized>(rng: &mut R) -> Self {
        let mut bytes = Wiped::zeroed(SEED_BYTES);
        rng.fill_bytes(&mut bytes);
        Self { bytes, is_short: false }
    }

    /// The seed with exactly these bytes, as [`to_bytes`](Self::to_bytes) gave them.
    pub fn from_bytes(bytes: [u8; SEED_BYTES]) -> Self {
        Self { bytes: bytes.into_iter().collect(), is_short: false }
    }

    /// The bytes that determine all of this seed's keys. The copy is the caller's to wipe.
    pub fn to_bytes(&self) -> [u8; SEED_BYTES] {
        std::array::from_fn(|i| self.bytes[i])
    }

    /// The seed that `--seed` makes of this text, or of any other bytes.
    ///
    /// The text is hashed once, not stretched: whoever guesses it has every key that it gives.
    pub fn from_text(text: impl AsRef<[u8]>) -> Self {
        let mut hasher = Sha256::new();
        hasher.update(b"fapkc-keygen/seed/1\0");
        hasher.update(&text);
        Self::from_hash(&mut hasher, text.as_ref().len() < SHORT_TEXT_BELOW)
    }

    /// Whether the seed came from a text too short to be secret: one of under 20 bytes. A longer
    /// text can be guessable too.
    pub fn is_short(&self) -> bool {
        self.is_short
    }

    /// An independent seed for one purpose and one list of parameters.
    pub(crate) fn derive(&self, purpose: &[u8], parameters: impl IntoIterator<Item = u64>) -> Self {
        let mut hasher = Sha256::new();
        hasher.update(purpose);
        hasher.update(&*self.bytes);
        parameters.into_iter().for_each(|parameter| hasher.update(parameter.to_be_bytes()));
        Self::from_hash(&mut hasher, self.is_short)
    }

    /// The ChaCha20 stream with this seed as its key and `index` as its nonce.
    #[inline]
    pub(crate) fn draws(&self, index: u64) -> Draws {
        Draws::new(self.to_bytes(), index)
    }

    fn from_hash(hasher: &mut Sha256, is_short: bool) -> Self {
        let mut digest = hasher.finalize_reset();
        let seed = Self { bytes: digest.iter().copied().collect(), is_short };
        crate::wiped::wipe(&mut digest);
        seed
    }
}

/// Seeds are equal when they give the same keys. The comparison is not constant-time.
impl PartialEq for Seed {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Seed {}

impl Hash for Seed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes.hash(state);
    }
}

impl fmt::Debug for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Seed").finish_non_exhaustive()
    }
}
