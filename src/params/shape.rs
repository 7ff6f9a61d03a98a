//! The two choices that describe a key: its size or its memory ([`Shape`]), and its delays
//! ([`Delays`]).

use std::{fmt, str::FromStr};

use crate::{
    error::{Error, Result},
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN},
};

/// The memory of `y_t = Σ_{i=0..h} a_i x_(t−i) + Σ_{j=1..k} b_j y_(t−j)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Memory {
    /// An output depends on at most this many past inputs.
    pub h: usize,
    /// It depends on at most this many past outputs.
    pub k: usize,
}

/// How much a key remembers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// The keys have exactly this many states.
    Size(usize),
    /// The keys are the classes of the *full* forms with this memory: those where k is 0 or
    /// `[b_k | a_h]` has rank m. Each has just one form, and at most `m·max(h, k)` states.
    Memory(Memory),
}

/// What is asked of a key's Smith exponents, besides that none is above τ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delays {
    /// The greatest exponent, which is the delay, is at least this. 0 asks for nothing.
    AtLeast(usize),
    /// The exponents are these l numbers, in any order.
    Exponents(Vec<usize>),
    /// The exponents are `⌊i·τ/(l−1)⌋` for i from 0 to l − 1, or τ alone for l = 1.
    EvenExponents,
}

impl Memory {
    /// Refuses a memory whose keys could have too many states.
    pub(crate) fn check(self, m: usize) -> Result<()> {
        if self.h.max(self.k) > Self::longest(m) {
            return Err(Error::limit(format!(
                "{self} is past the limit of {MAX_KEY_SIZE} for m·max(h, k); with m = {m}, keep h and k at most {}",
                Self::longest(m)
            )));
        }
        Ok(())
    }

    /// The greatest h or k for outputs of m entries.
    pub(crate) fn longest(m: usize) -> usize {
        MAX_KEY_SIZE / m
    }
}

/// Asks for nothing.
impl Default for Delays {
    fn default() -> Self {
        Self::AtLeast(0)
    }
}

/// Reads `even`, or exponents as they are printed anywhere: `0,2,4`, `0 2 4`, `[0, 2, 4]` or
/// `0 (2 times), 4`.
impl FromStr for Delays {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        if text == "even" {
            return Ok(Self::EvenExponents);
        }
        let wrong =
            || Error::argument("exponents must be `even`, or l whole numbers such as 0,2,4");
        let number = |word: &str| match word.strip_prefix('+').unwrap_or(word) {
            digits if digits.is_empty() || digits.bytes().any(|byte| !byte.is_ascii_digit()) => {
                Err(wrong())
            }
            // Too large a number is refused later, with the true limit.
            digits => Ok(digits.parse().unwrap_or(usize::MAX)),
        };
        let inside = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
        let mut exponents = Vec::new();
        for item in inside(['[', ']']).or(inside(['(', ')'])).unwrap_or(&text).split(',') {
            match Vec::from_iter(item.split_whitespace())[..] {
                [] => return Err(wrong()),
                [exponent, times, "times)"] => {
                    let times = number(times.strip_prefix('(').ok_or_else(wrong)?)?;
                    let times =
                        Some(times).filter(|&times| times <= MAX_SYMBOL_LEN).ok_or_else(wrong)?;
                    exponents.extend(vec![number(exponent)?; times]);
                }
                ref words => exponents
                    .extend(words.iter().map(|word| number(word)).collect::<Result<Vec<_>>>()?),
            }
        }
        Ok(Self::Exponents(exponents))
    }
}

impl Shape {
    /// n, for a size.
    pub fn size(self) -> Option<usize> {
        match self {
            Self::Size(n) => Some(n),
            Self::Memory(_) => None,
        }
    }

    /// h and k, for a memory.
    pub fn memory(self) -> Option<Memory> {
        match self {
            Self::Size(_) => None,
            Self::Memory(memory) => Some(memory),
        }
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "h={}, k={}", self.h, self.k)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size(n) => write!(f, "n={n}"),
            Self::Memory(memory) => memory.fmt(f),
        }
    }
}
