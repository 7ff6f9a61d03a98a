//! The type [`Key`], the linear half of a private key: a canonical transducer that is known to be
//! injective.

use std::fmt;

use super::Fingerprint;
use crate::{
    error::{Error, ErrorKind, Result},
    lft::{DelaySummary, Lft, MemoryForm},
    limits::MAX_KEY_SIZE,
    params::{Delays, KeySpace, Memory, Shape},
};

/// The linear half of a FAPKC private key: a canonical LFT that is injective with delay τ.
///
/// It is wiped on drop, and `Debug` shows none of its entries.
///
/// ```
/// use fapkc_keygen::KeySpace;
///
/// let key = KeySpace::of_size(8, 8, 16, 10)?.generate()?;
/// assert!(key.delay() <= 10 && key.lft().is_canonical());
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    lft: Lft,
    tau: u64,
    delays: DelaySummary,
    memory: Option<Memory>,
    fingerprint: Fingerprint,
}

impl Key {
    /// The key that is equivalent to an injective transducer. `tau` defaults to the delay.
    ///
    /// # Errors
    /// If the transducer is not injective within `tau`, or its minimal size is past a key's limit.
    pub fn import(lft: &Lft, tau: Option<u64>) -> Result<Self> {
        let canonical = lft.canonical();
        let delays = canonical.require_delays()?;
        let tau = tau.unwrap_or(delays.greatest as u64);
        check_tau(delays, tau)?;
        if canonical.n() > MAX_KEY_SIZE {
            let size = canonical.n();
            return Err(Error::limit(format!(
                "the minimal size is {size}, past the limit of {MAX_KEY_SIZE} for a key"
            )));
        }
        Ok(Self::from_canonical(canonical, tau, delays, None))
    }

    /// The same key, with its memory, under another bound on the delay.
    pub(crate) fn with_tau(self, tau: u64) -> Result<Self> {
        check_tau(self.delays, tau)?;
        Ok(Self { tau, ..self })
    }

    /// The canonical transducer.
    pub fn lft(&self) -> &Lft {
        &self.lft
    }

    /// The bound on the delay that was asked for.
    pub fn tau(&self) -> u64 {
        self.tau
    }

    /// The delay, which is at most τ and often far below it.
    pub fn delay(&self) -> usize {
        self.delays.greatest
    }

    /// The sum of the Smith exponents: see [`Lft::total_delay`].
    pub fn total_delay(&self) -> usize {
        self.delays.total
    }

    /// The h and k of the memory form that the key was drawn as or made from, if that was full.
    pub fn memory(&self) -> Option<Memory> {
        self.memory
    }

    /// For a key with a [`memory`](Self::memory), the one form with exactly that memory: the form
    /// that was drawn or given. For any other, [`Lft::memory_form`].
    ///
    /// # Errors
    /// If the key has no memory, and its form would have too many states.
    pub fn memory_form(&self) -> Result<MemoryForm> {
        match self.memory {
            Some(memory) => {
                Ok(self.lft.full_form(memory).expect("a key's memory has been checked"))
            }
            None => self.lft.memory_form(),
        }
    }

    /// The space of the keys with this one's memory or size, its τ, and these delays. Size 0 counts
    /// as the memory (0, 0).
    ///
    /// # Errors
    /// If the delays cannot fit, or the key's memory is past the limit for a [`KeySpace`].
    pub fn space(&self, delays: &Delays) -> Result<KeySpace> {
        let lft = &self.lft;
        let shape = match (self.memory, lft.n()) {
            (Some(memory), _) => Shape::Memory(memory),
            (None, 0) => Shape::Memory(Memory { h: 0, k: 0 }),
            (None, n) => Shape::Size(n),
        };
        KeySpace::new(lft.q(), lft.l(), lft.m(), shape, Some(self.tau), delays)
    }

    /// The name of the key's equivalence class.
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// The caller vouches that `lft` is canonical, and has these delays and this memory.
    pub(crate) fn from_canonical(
        lft: Lft,
        tau: u64,
        delays: DelaySummary,
        memory: Option<Memory>,
    ) -> Self {
        Self { fingerprint: Fingerprint::of_canonical(&lft), lft, tau, delays, memory }
    }
}

impl MemoryForm {
    /// The equivalent key. `tau` defaults to the delay.
    ///
    /// A form is *full* if k is 0 or `[b_k | a_h]` has rank m. Then the key keeps h and k, whatever
    /// its delay, and [`Key::memory_form`] is this form again. Otherwise the key has no
    /// [`memory`](Key::memory), and its memory form and its pairs may have other h and k.
    ///
    /// ```
    /// use fapkc_keygen::{Matrix, MemoryForm};
    ///
    /// let [a_0, a_1] = [[1, 0, 0, 0], [0, 1, 1, 0]].map(|a| Matrix::new(2, 2, 2, &a));
    /// let form = MemoryForm::new(vec![a_0?, a_1?], vec![])?;
    /// let key = form.to_key(None)?;
    /// assert_eq!((key.delay(), key.memory_form()?), (2, form)); // although h is 1
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Key::import`].
    pub fn to_key(&self, tau: Option<u64>) -> Result<Key> {
        let memory = self.is_full().then(|| self.memory());
        Ok(Key { memory, ..Key::import(&self.to_lft(), tau)? })
    }
}

fn check_tau(DelaySummary { greatest: delay, .. }: DelaySummary, tau: u64) -> Result<()> {
    if delay as u64 > tau {
        let fault =
            format!("the transducer has delay {delay}, so it is not injective with tau = {tau}");
        return Err(Error::new(ErrorKind::NotInjective, format!("{fault}; raise tau to {delay}")));
    }
    Ok(())
}

impl AsRef<Lft> for Key {
    fn as_ref(&self) -> &Lft {
        &self.lft
    }
}

impl fmt::Debug for Key {
    /// The fingerprint is left out too: in a small key space it gives the key away.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut key = f.debug_struct("Key");
        key.field("lft", &self.lft)
            .field("tau", &self.tau)
            .field("delay", &self.delay())
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}
