//! What tables and plots say about an audit's parameters.

use fapkc_keygen::{
    Delays,
    limits::MAX_KEY_SIZE,
    plumbing::{AuditRequest, AuditResult},
};

use super::axis::{Axis, label};
use crate::ui::report::field_name;

/// The axes along which the results differ.
pub fn varying(request: &AuditRequest, results: &[AuditResult]) -> Vec<Axis> {
    Axis::varying(request, results.iter().map(AuditResult::space))
}

/// With `--bits`: how many, and the axis that was searched for them.
pub fn search(request: &AuditRequest) -> Option<(u64, Axis)> {
    request.bits.map(|bits| (bits, if request.k.is_some() { Axis::H } else { Axis::N }))
}

/// The flag that would extend the search behind these results to each h below τ. It is `None` if
/// the search left none out.
pub fn flag_to_search_lower(request: &AuditRequest, results: &[AuditResult]) -> Option<String> {
    let spaces = || results.iter().map(AuditResult::space);
    let was_cut_short = request.searches_from_tau() && spaces().any(|space| space.tau() > 0);
    let greatest = spaces().filter_map(|space| Axis::H.of(space)).max()?;
    // The range must be within the limit for every m.
    let limit = spaces().map(|space| (MAX_KEY_SIZE / space.m()) as u64).min()?;
    was_cut_short.then(|| format!("--h 0..{}", greatest.min(limit)))
}

/// All of a result's parameters but those on these axes, as in `GF(2), l=8, m=8`.
pub fn label_without(request: &AuditRequest, result: &AuditResult, axes: &[Axis]) -> String {
    let mut others = Vec::from(Axis::all(request));
    others.retain(|axis| !axes.contains(axis) && *axis != Axis::Q);
    let field =
        if axes.contains(&Axis::Q) { "GF(q)".into() } else { field_name(result.space().field()) };
    let parts = [field, label(result.space(), &others)]
        .into_iter()
        .chain(request.delays.as_ref().and_then(restriction));
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

fn restriction(delays: &Delays) -> Option<String> {
    match delays {
        Delays::AtLeast(least @ 1..) => Some(format!("min-delay={least}")),
        Delays::Exponents(exponents) => Some(format!(
            "exponents={}",
            Vec::from_iter(exponents.iter().map(usize::to_string)).join(",")
        )),
        Delays::EvenExponents => Some("even exponents".into()),
        _ => None,
    }
}
