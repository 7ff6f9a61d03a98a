//! Builds the key spaces of a sweep, one for each combination of some lists of parameters.

use super::{Delays, KeySpace, Memory, Shape};
use crate::{
    error::{Error, Result},
    limits::MAX_SWEEP_POINTS,
};

impl KeySpace {
    /// Every combination of these values, ordered by l, then m, then the shape, then τ. With a
    /// list of exponents, `taus` may be empty.
    ///
    /// A combination whose τ is below an exponent is left out. One whose shape or τ is
    /// too small for the delays stays, and has no keys.
    ///
    /// # Errors
    /// If a value is past the limits, there are too many combinations, or none is valid for
    /// [`KeySpace::new`].
    pub fn grid(
        q: u32,
        ls: &[usize],
        ms: &[usize],
        shapes: &[Shape],
        taus: &[u64],
        delays: &Delays,
    ) -> Result<Vec<Self>> {
        without_meaningless(Self::combinations(q, ls, ms, shapes, taus, delays)?)
    }

    /// As [`grid`](Self::grid), with none left out and only the limits checked.
    pub(crate) fn combinations(
        q: u32,
        ls: &[usize],
        ms: &[usize],
        shapes: &[Shape],
        taus: &[u64],
        delays: &Delays,
    ) -> Result<Vec<Self>> {
        let taus =
            if taus.is_empty() { vec![None] } else { taus.iter().copied().map(Some).collect() };
        let lengths = [ls.len(), ms.len(), shapes.len(), taus.len()];
        check_point_count(lengths.into_iter().fold(1, usize::saturating_mul))?;
        let mut spaces = Vec::new();
        for (&l, &m) in ls.iter().flat_map(|l| ms.iter().map(move |m| (l, m))) {
            for (&shape, &tau) in shapes.iter().flat_map(|s| taus.iter().map(move |tau| (s, tau))) {
                spaces.push(Self::within_limits(q, l, m, shape, tau, delays)?);
            }
        }
        Ok(spaces)
    }
}

/// Leaves out each space whose τ is below an exponent. It fails if [`KeySpace::new`] would refuse them all.
pub(crate) fn without_meaningless(mut spaces: Vec<KeySpace>) -> Result<Vec<KeySpace>> {
    require_any(&spaces, |space| space.check_exponents().and_then(|()| space.check_delays_fit()))?;
    spaces.retain(|space| space.check_exponents().is_ok());
    Ok(spaces)
}

/// Every combination of these h and k, ordered by h.
///
/// # Errors
/// If there are more than [`MAX_SWEEP_POINTS`].
pub(crate) fn memory_shapes(hs: &[usize], ks: &[usize]) -> Result<Vec<Shape>> {
    check_point_count(hs.len().saturating_mul(ks.len()))?;
    let with_each_k = |&h| ks.iter().map(move |&k| Shape::Memory(Memory { h, k }));
    Ok(hs.iter().flat_map(with_each_k).collect())
}

/// Fails with the last space's fault, if every space has one.
pub(crate) fn require_any(
    spaces: &[KeySpace],
    check: impl Fn(&KeySpace) -> Result<()>,
) -> Result<()> {
    if spaces.iter().any(|space| check(space).is_ok()) {
        Ok(())
    } else {
        spaces.last().map_or(Ok(()), check)
    }
}

pub(crate) fn check_point_count(count: usize) -> Result<()> {
    if count > MAX_SWEEP_POINTS {
        return Err(Error::limit(format!(
            "the sweep is past the limit of {MAX_SWEEP_POINTS} combinations; split it, or use shorter ranges"
        )));
    }
    Ok(())
}
