//! What an audit finds out.

use fapkc_keygen::plumbing::Point;

use super::axis::{Axis, label};
use crate::ui::report::field_name;

/// The key spaces of one call. There is at least one, and all have a size or all a memory.
pub struct Study {
    pub points: Vec<Point>,
    /// What was asked of the delays, as in `exponents=even`.
    pub restriction: Option<String>,
    /// With `--bits`: how many, and the axis that was searched for them.
    pub search: Option<(u64, Axis)>,
}

impl Study {
    pub fn varying(&self) -> Vec<Axis> {
        Axis::varying(self.points.iter().map(Point::space))
    }

    /// All of a point's parameters but those on these axes, as in `GF(2), l=8, m=8`.
    pub fn label_without(&self, point: &Point, axes: &[Axis]) -> String {
        let others: Vec<Axis> = Axis::ALL.into_iter().filter(|axis| !axes.contains(axis)).collect();
        let parts = [field_name(point.space().field()), label(point.space(), &others)]
            .into_iter()
            .chain(self.restriction.clone());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }
}
