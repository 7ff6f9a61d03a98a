//! What an audit finds out.

use fapkc_keygen::{
    KeySpace,
    keyspace::{Audit, Estimate, SpaceAudit},
};

use super::axis::{Axis, label};

/// All that is known of one key space.
pub struct Point {
    pub audit: SpaceAudit,
    pub estimate: Option<Estimate>,
}

/// The key spaces of one call. There is at least one, and all have a size or all a memory.
pub struct Study {
    pub points: Vec<Point>,
    /// What was asked of the delays, as in `exponents=even`.
    pub restriction: Option<String>,
    /// With `--bits`: how many, and the axis that was searched for them.
    pub search: Option<(u64, Axis)>,
}

impl Point {
    pub fn space(&self) -> &KeySpace {
        &self.audit.space
    }

    pub fn of_size(&self) -> Option<&Audit> {
        self.audit.of_size.as_ref()
    }

    /// For a memory: the percentage of its forms that are keys.
    pub fn full_percent(&self) -> Option<f64> {
        self.audit.key_bits()?;
        Some(100.0 * self.audit.keys.share_of(self.audit.memory_forms.as_ref()?))
    }
}

impl Study {
    pub fn varying(&self) -> Vec<Axis> {
        Axis::varying(self.points.iter().map(Point::space))
    }

    /// All of a point's parameters but those on these axes, as in `GF(2), l=8, m=8`.
    pub fn label_without(&self, point: &Point, axes: &[Axis]) -> String {
        let others: Vec<Axis> = Axis::ALL.into_iter().filter(|axis| !axes.contains(axis)).collect();
        let parts = [point.space().field().to_string(), label(point.space(), &others)]
            .into_iter()
            .chain(self.restriction.clone());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }
}
