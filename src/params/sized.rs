//! [`SizedSpace`], what the samplers and the counts need of a key space with a size.

use super::KeySpace;
use crate::{
    algebra::Field,
    error::{Error, Result},
};

/// A [`KeySpace`] that is known to have a size, without any exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SizedSpace {
    pub(crate) field: Field,
    pub(crate) l: usize,
    pub(crate) m: usize,
    pub(crate) n: usize,
    pub(crate) tau: u64,
    pub(crate) min_delay: usize,
}

impl SizedSpace {
    pub(crate) fn q(&self) -> u32 {
        self.field.order()
    }

    /// The greatest delay: the smaller of τ and n.
    pub(crate) fn max_delay(&self) -> usize {
        self.tau.min(self.n as u64) as usize
    }
}

impl KeySpace {
    /// It is `None` for a memory.
    pub(crate) fn sized(&self) -> Option<SizedSpace> {
        self.shape.size().map(|n| self.with_size(n))
    }

    /// [`sized`](Self::sized), or an error that says what needs a size.
    pub(crate) fn require_size(&self, method: &str) -> Result<SizedSpace> {
        self.sized().ok_or_else(|| {
            Error::argument(format!("{method} works only for a size n, and not for a memory; audit the key space for its exact counts"))
        })
    }

    pub(crate) fn with_size(&self, n: usize) -> SizedSpace {
        let Self { field, l, m, tau, .. } = *self;
        SizedSpace { field, l, m, n, tau, min_delay: self.min_delay() }
    }
}
