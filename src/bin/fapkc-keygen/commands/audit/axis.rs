//! The parameters along which a sweep can vary.

use fapkc_keygen::{KeySpace, plumbing::AuditRequest};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Axis {
    Q,
    L,
    M,
    N,
    H,
    K,
    Tau,
    /// The exact delay. It takes the place of τ where `--delay` is given.
    Delay,
}

impl Axis {
    /// The axes of this request, in the order in which a label names them.
    pub fn all(request: &AuditRequest) -> [Self; 7] {
        [Self::Q, Self::L, Self::M, Self::N, Self::H, Self::K, Self::of_delays(request)]
    }

    fn of_delays(request: &AuditRequest) -> Self {
        if request.delay.is_some() { Self::Delay } else { Self::Tau }
    }

    /// The axes that vary, the best suited to run down a table or along a plot first.
    pub fn varying<'a>(
        request: &AuditRequest,
        spaces: impl Iterator<Item = &'a KeySpace> + Clone,
    ) -> Vec<Self> {
        let varies = |axis: &Self| {
            let values = spaces.clone().map(|space| axis.of(space));
            values.clone().min() != values.max()
        };
        let by_suitability =
            [Self::N, Self::H, Self::of_delays(request), Self::K, Self::L, Self::M, Self::Q];
        by_suitability.into_iter().filter(varies).collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Q => "q",
            Self::L => "l",
            Self::M => "m",
            Self::N => "n",
            Self::H => "h",
            Self::K => "k",
            Self::Tau => "tau",
            Self::Delay => "delay",
        }
    }

    /// A size has no h or k, and a memory no n.
    pub fn of(self, space: &KeySpace) -> Option<u64> {
        Some(match self {
            Self::Q => space.q().into(),
            Self::L => space.l() as u64,
            Self::M => space.m() as u64,
            Self::N => space.shape().size()? as u64,
            Self::H => space.shape().memory()?.h as u64,
            Self::K => space.shape().memory()?.k as u64,
            Self::Tau | Self::Delay => space.tau(),
        })
    }

    pub fn text(self, space: &KeySpace) -> String {
        self.of(space).map_or(String::new(), |value| value.to_string())
    }
}

/// The values on these axes, as in `l=8, m=8`.
pub fn label(space: &KeySpace, axes: &[Axis]) -> String {
    let mut shown = axes.to_vec();
    shown.sort();
    let values =
        shown.iter().filter_map(|axis| Some(format!("{}={}", axis.name(), axis.of(space)?)));
    Vec::from_iter(values).join(", ")
}

/// The items that share a key, in the order in which the keys first occur.
pub fn group_by<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), std::collections::HashMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}
