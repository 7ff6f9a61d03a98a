//! What tables and plots say about an audit's parameters.

use fapkc_keygen::{
    Delays,
    plumbing::{AuditRequest, AuditResult},
};

use super::axis::{Axis, label};
use crate::ui::report::field_name;

/// The axes along which the results differ.
pub fn varying(results: &[AuditResult]) -> Vec<Axis> {
    Axis::varying(results.iter().map(AuditResult::space))
}

/// With `--bits`: how many, and the axis that was searched for them.
pub fn search(request: &AuditRequest) -> Option<(u64, Axis)> {
    request.bits.map(|bits| (bits, if request.k.is_some() { Axis::H } else { Axis::N }))
}

/// All of a result's parameters but those on these axes, as in `GF(2), l=8, m=8`.
pub fn label_without(request: &AuditRequest, result: &AuditResult, axes: &[Axis]) -> String {
    let others: Vec<Axis> = Axis::ALL.into_iter().filter(|axis| !axes.contains(axis)).collect();
    let parts = [field_name(result.space().field()), label(result.space(), &others)]
        .into_iter()
        .chain(restriction(&request.delays));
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
