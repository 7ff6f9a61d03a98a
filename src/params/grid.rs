//! Every combination of some parameters.

use super::{Delays, KeySpace, Shape};
use crate::{
    error::{Error, Result},
    limits::MAX_SWEEP_POINTS,
};

impl KeySpace {
    /// Every combination of these values, ordered by l, then m, then the shape, then τ. With a
    /// list of exponents, `taus` may be empty.
    ///
    /// A combination whose τ is above h or below an exponent is left out. One whose shape or τ is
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
        let taus =
            if taus.is_empty() { vec![None] } else { taus.iter().copied().map(Some).collect() };
        check_point_count(
            [ls.len(), ms.len(), shapes.len(), taus.len()]
                .into_iter()
                .fold(1, usize::saturating_mul),
        )?;
        let (mut spaces, mut last_fault, mut any_valid) = (Vec::new(), None, false);
        for (&l, &m) in ls.iter().flat_map(|l| ms.iter().map(move |m| (l, m))) {
            for (&shape, &tau) in shapes.iter().flat_map(|s| taus.iter().map(move |tau| (s, tau))) {
                let space = Self::within_limits(q, l, m, shape, tau, delays)?;
                let fault = space.check_tau().and_then(|()| {
                    let fit = space.check_delays_fit();
                    spaces.push(space);
                    fit
                });
                any_valid |= fault.is_ok();
                last_fault = fault.err().or(last_fault);
            }
        }
        last_fault.filter(|_| !any_valid).map_or(Ok(spaces), Err)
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
