//! [`Note`], a warning whose advice depends on the front end, and the notes of an audit.

use crate::{
    error::{Error, Hint, worded},
    limits::{MAX_KEY_SIZE, MAX_SWEEP_BITS},
    params::{KeySpace, Memory},
    words::counted,
};

/// A warning. It has the form of an error, since an audit's note becomes one if nothing else was done.
#[derive(Debug)]
pub struct Note(pub(super) Error);

/// One search for a number of keys, as the notes about it name it.
pub(super) struct Searched<'a> {
    pub(super) space: &'a KeySpace,
    pub(super) bits: u64,
    /// Whether the user gave the values of n or h.
    pub(super) has_own_lengths: bool,
    /// Whether other searches of the audit are over other fields.
    pub(super) names_field: bool,
}

impl Note {
    /// The message, with the caller's own advice where `words` has any.
    pub fn worded(&self, words: impl FnOnce(Hint) -> Option<&'static str>) -> String {
        worded(&self.0, words)
    }

    pub(super) fn tau_below_an_exponent(count: usize) -> Self {
        Self::left_out(count, "whose tau is below an exponent")
    }

    pub(super) fn too_costly(count: usize) -> Self {
        let why = format!(
            "whose tau is above h: the costliest, so that the sweep stays within its limits of about a minute and {MAX_SWEEP_BITS} bits"
        );
        Self(Self::left_out(count, &why).0.with_hint(Hint::Bounds))
    }

    pub(super) fn too_large(count: usize) -> Self {
        let why = "whose tau is above h, and whose exact count would need too much memory";
        Self(Self::left_out(count, why).0.with_hint(Hint::Bounds))
    }

    pub(super) fn too_many_bits(count: usize) -> Self {
        let why = format!(
            "whose tau is above h: the costliest, so that the sweep stays within its limit of {MAX_SWEEP_BITS} bits; split it"
        );
        Self::left_out(count, &why)
    }

    pub(super) fn samples_ignored() -> Self {
        Self(Error::argument(
            "the number of samples has no effect, since the estimator works only for a size n, and not for a memory",
        ))
    }

    fn left_out(count: usize, why: &str) -> Self {
        Self(Error::limit(format!("left out {} {why}", counted(count, "combination"))))
    }
}

impl Searched<'_> {
    /// No n or h gives enough keys.
    pub(super) fn no_answer(&self) -> Note {
        let &Self { space, bits, has_own_lengths, .. } = self;
        let (name, limit) = match space.shape.memory() {
            Some(_) => ("h", Memory::longest(space.m)),
            None => ("n", MAX_KEY_SIZE),
        };
        let among = if has_own_lengths {
            "of those given".into()
        } else {
            format!("within the limit of {limit}")
        };
        let fault = format!("no {name} {among} gives {bits} bits for {}", self.parameters());
        Note(match space.obstacle() {
            Some(obstacle) => Error::argument(format!("{fault}: {obstacle}")),
            None if has_own_lengths => Error::argument(format!("{fault}: raise {name}, m or q, or ask for fewer bits")),
            None if space.lengths_to_search().is_empty() => Error::argument(format!(
                "{fault}: a memory needs tau ≤ h in this search, which starts at h = tau, and with m = {} the limit for h is {limit}; lower tau",
                space.m
            ))
            .with_hint(Hint::SearchBelowTau),
            None => Error::argument(format!("{fault}: raise m or q, or ask for fewer bits")),
        })
    }

    /// The memory of `undecided` may give enough keys, and that of `enough` does.
    pub(super) fn undecided(&self, undecided: &KeySpace, enough: Option<&KeySpace>) -> Note {
        let h_of = |space: &KeySpace| space.shape.memory().map_or(0, |memory| memory.h);
        let result = match enough {
            Some(enough) => format!("h = {} does, but may not be the least", h_of(enough)),
            None => "try a greater h".into(),
        };
        Note(Error::limit(format!(
            "the bounds cannot decide whether h = {} gives {} bits for {}, and the exact count would take too long; {result}",
            h_of(undecided),
            self.bits,
            self.parameters()
        )))
    }

    fn parameters(&self) -> String {
        let KeySpace { l, m, tau, shape, .. } = self.space;
        let q = if self.names_field { format!("q={}, ", self.space.q()) } else { String::new() };
        let k = shape.memory().map_or(String::new(), |memory| format!(", k={}", memory.k));
        format!("{q}l={l}, m={m}{k}, tau={tau}")
    }
}
