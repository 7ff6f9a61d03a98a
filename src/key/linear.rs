//! The key: the linear half of a private key.

use std::fmt;

use super::Fingerprint;
use crate::{
    error::{Error, ErrorKind, Result},
    lft::Lft,
    limits::MAX_KEY_SIZE,
};

/// The linear half of a FAPKC private key: a canonical LFT that is injective with delay τ.
///
/// It is wiped on drop, and `Debug` shows none of its entries.
///
/// ```
/// use fapkc_keygen::{Key, Params};
///
/// let key = Key::generate(&Params::new(8, 8, 16, 10)?)?;
/// assert!(key.delay() <= 10 && key.lft().is_canonical());
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    lft: Lft,
    tau: u64,
    delay: usize,
    fingerprint: Fingerprint,
}

impl Key {
    /// The key that is equivalent to an injective transducer. `tau` defaults to the true delay.
    ///
    /// # Errors
    /// If the transducer is not injective within `tau`, or its minimal size is past a key's limit.
    pub fn import(lft: &Lft, tau: Option<u64>) -> Result<Self> {
        let canonical = lft.canonical();
        let delay = canonical.require_delay()?;
        let tau = tau.unwrap_or(delay as u64);
        if delay as u64 > tau {
            return Err(Error::new(
                ErrorKind::NotInjective,
                format!(
                    "the transducer has delay {delay}, so it is not injective with tau = {tau}; raise tau to {delay}"
                ),
            ));
        }
        if canonical.n() > MAX_KEY_SIZE {
            let size = canonical.n();
            return Err(Error::limit(format!(
                "the minimal size is {size}, past the limit of {MAX_KEY_SIZE} for a key"
            )));
        }
        Ok(Self::from_canonical(canonical, tau, delay))
    }

    /// The canonical transducer.
    pub fn lft(&self) -> &Lft {
        &self.lft
    }

    /// The bound on the delay that was asked for.
    pub fn tau(&self) -> u64 {
        self.tau
    }

    /// The true delay, which is at most τ and often far below it.
    pub fn delay(&self) -> usize {
        self.delay
    }

    /// The name of the key's equivalence class.
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// The caller vouches that `lft` is canonical and has this delay.
    pub(crate) fn from_canonical(lft: Lft, tau: u64, delay: usize) -> Self {
        Self { fingerprint: Fingerprint::of_canonical(&lft), lft, tau, delay }
    }
}

impl fmt::Debug for Key {
    /// The fingerprint is left out too: in a small key space it gives the key away.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut key = f.debug_struct("Key");
        key.field("lft", &self.lft)
            .field("tau", &self.tau)
            .field("delay", &self.delay)
            .finish_non_exhaustive()
    }
}
