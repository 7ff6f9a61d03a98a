//! The parameters along which a sweep can vary.

use fapkc_keygen::Params;

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    L,
    M,
    N,
    Tau,
}

impl Axis {
    pub const ALL: [Self; 4] = [Self::L, Self::M, Self::N, Self::Tau];

    /// The axes that vary, the best suited to run down a table or along a plot first.
    pub fn varying<'a>(points: impl Iterator<Item = &'a Params> + Clone) -> Vec<Self> {
        let varies = |axis: &Self| {
            points.clone().map(|point| axis.of(point)).min()
                != points.clone().map(|point| axis.of(point)).max()
        };
        [Self::N, Self::Tau, Self::L, Self::M].into_iter().filter(varies).collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::L => "l",
            Self::M => "m",
            Self::N => "n",
            Self::Tau => "tau",
        }
    }

    pub fn of(self, params: &Params) -> u64 {
        match self {
            Self::L => params.l() as u64,
            Self::M => params.m() as u64,
            Self::N => params.n() as u64,
            Self::Tau => params.tau(),
        }
    }
}

/// The values on these axes, as in `l=8, m=8`.
pub fn label(params: &Params, axes: &[Axis]) -> String {
    let shown = Axis::ALL.into_iter().filter(|axis| axes.contains(axis));
    shown.map(|axis| format!("{}={}", axis.name(), axis.of(params))).collect::<Vec<_>>().join(", ")
}

/// All the parameters but those on these axes, as in `GF(2), l=8, m=8`.
pub fn label_without(params: &Params, axes: &[Axis]) -> String {
    let others: Vec<Axis> = Axis::ALL.into_iter().filter(|axis| !axes.contains(axis)).collect();
    let min_delay = (params.min_delay() > 0).then(|| format!("min-delay={}", params.min_delay()));
    let parts =
        [format!("GF({})", params.q()), label(params, &others)].into_iter().chain(min_delay);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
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
