//! A key's file states its fingerprint, delay and memory. This checks them against its matrices.

use crate::{
    error::Error,
    format::{
        read::json::{damage, mismatch},
        schema::*,
    },
    key::{Fingerprint, Key},
    lft::{DelaySummary, Lft},
    limits::{MAX_KEY_SIZE, MAX_STATES},
    params::Memory,
};

pub(crate) struct KeyClaims {
    pub(crate) lft: Lft,
    pub(crate) memory: Option<Memory>,
    pub(crate) tau: u64,
    pub(crate) delay: u64,
    pub(crate) fingerprint: Fingerprint,
}

/// The member that is wrong, and how.
pub(crate) type FailedClaim = (&'static str, Error);

impl KeyClaims {
    pub(crate) fn check(self) -> Result<Key, FailedClaim> {
        let Self { lft, memory, tau, delay, fingerprint } = self;
        let damaged = |name, fault: &str| Err((name, Error::data(damage(fault, "key"))));
        if lft.n() > MAX_KEY_SIZE {
            let fault = format!("n is {}, past the limit of {MAX_KEY_SIZE} for a key", lft.n());
            return Err((N, Error::limit(fault)));
        }
        let is_canonical = lft.is_canonical();
        let canonical = if is_canonical { lft } else { lft.canonical() };
        let delays = canonical.delays_within(canonical.n());
        let key = Key::from_canonical(canonical, tau, delays.unwrap_or_default(), memory);
        if key.fingerprint() != fingerprint {
            return damaged(FINGERPRINT, "the fingerprint does not match the matrices");
        }
        if !is_canonical {
            return damaged(A, "the matrices are not in canonical form");
        }
        check_delay(delay, delays)?;
        if delay > tau {
            return damaged(TAU, &format!("the delay {delay} is above tau = {tau}"));
        }
        let (l, m) = (key.lft().l(), key.lft().m());
        if let Some(memory @ Memory { h, k }) = memory
            && (h.max(k) > MAX_STATES
                || h * l + k * m > MAX_STATES
                || key.lft().full_form(memory).is_none())
        {
            return damaged(H, &format!("the matrices are no key with the memory {memory}"));
        }
        Ok(key)
    }
}

pub(crate) fn check_delay(claimed: u64, actual: Option<DelaySummary>) -> Result<(), FailedClaim> {
    let truth = match actual {
        Some(delays) if delays.greatest as u64 == claimed => return Ok(()),
        Some(delays) => format!("the matrices have delay {}", delays.greatest),
        None => "the matrices are not injective".into(),
    };
    Err((DELAY, Error::data(mismatch(DELAY, claimed, &truth))))
}
