//! [`KeySpace`], the checked parameters from which generating and counting start.

use std::{fmt, ops::RangeInclusive};

use super::{Delays, Memory, Shape};
use crate::{
    algebra::Field,
    error::{Error, Hint, Result},
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN, check_dimension},
};

/// Which keys are meant: those over GF(q) with l entries in an input symbol and m in an output
/// symbol, a delay of at most τ, and either a size n, which is the entries in a state, or a
/// [`Memory`]. The `with_` methods narrow that.
///
/// ```
/// use fapkc_keygen::KeySpace;
///
/// let sized = KeySpace::of_size(8, 8, 16, 10)?.with_q(3)?.with_min_delay(10)?;
/// assert_eq!(sized.to_string(), "GF(3), l=8, m=8, n=16, tau=10, min-delay=10");
///
/// let design = KeySpace::of_memory(8, 8, 16, 0, 16)?.with_even_exponents()?;
/// assert_eq!(design.exponents(), Some(&[0, 2, 4, 6, 9, 11, 13, 16][..]));
/// assert_eq!(format!("{:.2}", design.audit()?.key_bits().unwrap()), "795.43");
/// assert_eq!(design.generate()?.total_delay(), 61);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct KeySpace {
    pub(crate) field: Field,
    pub(crate) l: usize,
    pub(crate) m: usize,
    pub(crate) shape: Shape,
    pub(crate) tau: u64,
    /// Exponents are spelled out, and ascending.
    pub(crate) delays: Delays,
}

impl KeySpace {
    /// The keys over GF(2) whose state has exactly n entries. No delay exceeds n, so a larger `tau` sets no limit.
    ///
    /// # Errors
    /// If l or m is not from 1 to 128, or n is not from 1 to 1024.
    pub fn of_size(l: usize, m: usize, n: usize, tau: u64) -> Result<Self> {
        Self::new(2, l, m, Shape::Size(n), Some(tau), &Delays::AtLeast(0))
    }

    /// The keys over GF(2) with a [memory](Shape::Memory) of h inputs and k outputs. No delay
    /// exceeds l·h, so a larger `tau` sets no limit.
    ///
    /// # Errors
    /// If l or m is not from 1 to 128, or `m·max(h, k)` is above 1024.
    pub fn of_memory(l: usize, m: usize, h: usize, k: usize, tau: u64) -> Result<Self> {
        Self::new(2, l, m, Shape::Memory(Memory { h, k }), Some(tau), &Delays::AtLeast(0))
    }

    /// The same keys over GF(`q`).
    ///
    /// # Errors
    /// If q is not a prime power up to 256.
    pub fn with_q(self, q: u32) -> Result<Self> {
        Ok(Self { field: Field::new(q)?, ..self })
    }

    /// Only the keys whose delay is at least `min_delay`. This replaces any exponents.
    ///
    /// # Errors
    /// If that is above τ, or above n or l·h, which no key's delay is.
    pub fn with_min_delay(self, min_delay: usize) -> Result<Self> {
        self.with_delays(&Delays::AtLeast(min_delay))
    }

    /// Only the keys with these l Smith exponents, in any order. This replaces any least delay.
    ///
    /// # Errors
    /// If there are not l of them, one is above τ, or their sum is above n or l·h.
    pub fn with_exponents(self, exponents: &[usize]) -> Result<Self> {
        self.with_delays(&Delays::Exponents(exponents.into()))
    }

    /// [`with_exponents`](Self::with_exponents) that are [spread evenly](Delays::EvenExponents)
    /// from 0 to τ, as FAPKC's literature advises.
    ///
    /// # Errors
    /// If their sum is above n or l·h.
    pub fn with_even_exponents(self) -> Result<Self> {
        self.with_delays(&Delays::EvenExponents)
    }

    fn with_delays(self, delays: &Delays) -> Result<Self> {
        Self::new(self.q(), self.l, self.m, self.shape, Some(self.tau), delays)
    }

    /// The key space with all its parameters at once. With a list of exponents, `tau` defaults to the
    /// greatest. With `l > m` the space is empty: it can be counted, but not drawn from.
    ///
    /// # Errors
    /// If a number is past the [`limits`](crate::limits), τ is missing, or the delays
    /// cannot fit. The message says what would.
    pub fn new(
        q: u32,
        l: usize,
        m: usize,
        shape: Shape,
        tau: Option<u64>,
        delays: &Delays,
    ) -> Result<Self> {
        let space = Self::within_limits(q, l, m, shape, tau, delays)?;
        space.check_exponents()?;
        space.check_delays_fit()?;
        Ok(space)
    }

    /// The field.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field.order()
    }

    /// The entries in an input symbol.
    pub fn l(&self) -> usize {
        self.l
    }

    /// The entries in an output symbol.
    pub fn m(&self) -> usize {
        self.m
    }

    /// The size or the memory.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The most states that a key can have: n, or `m·max(h, k)`.
    pub fn greatest_size(&self) -> usize {
        match self.shape {
            Shape::Size(n) => n,
            Shape::Memory(Memory { h, k }) => self.m * h.max(k),
        }
    }

    /// The bound on the delay.
    pub fn tau(&self) -> u64 {
        self.tau
    }

    /// The least delay that was asked for, or 0.
    pub fn min_delay(&self) -> usize {
        if let Delays::AtLeast(least) = self.delays { least } else { 0 }
    }

    /// The greatest delay that τ and the shape allow.
    pub fn max_delay(&self) -> usize {
        self.tau.min(self.greatest_possible_delay() as u64) as usize
    }

    /// The greatest delay, and the greatest total delay, of any key of this shape: n, or l·h.
    pub(crate) fn greatest_possible_delay(&self) -> usize {
        match self.shape {
            Shape::Size(n) => n,
            Shape::Memory(Memory { h, .. }) => self.l * h,
        }
    }

    pub(crate) fn allows_delay_above_h(&self) -> bool {
        self.shape.memory().is_some_and(|memory| self.max_delay() > memory.h)
    }

    /// Whether this is a memory with a τ above h. With l = 1 or h = 0, no delay is above h even then.
    pub(crate) fn has_tau_above_h(&self) -> bool {
        self.shape.memory().is_some_and(|memory| self.tau > memory.h as u64)
    }

    /// The Smith exponents that were asked for, ascending.
    pub fn exponents(&self) -> Option<&[usize]> {
        if let Delays::Exponents(exponents) = &self.delays { Some(exponents) } else { None }
    }

    /// The least and the greatest total delay of a key.
    pub fn total_delays(&self) -> RangeInclusive<usize> {
        match self.exponents() {
            Some(exponents) => total(exponents)..=total(exponents),
            None => {
                self.min_delay()..=(self.l * self.max_delay()).min(self.greatest_possible_delay())
            }
        }
    }

    pub(crate) fn with_shape(&self, shape: Shape) -> Self {
        Self { shape, ..self.clone() }
    }

    /// The keys of this shape whose delay is exactly `delay`, of which there may be none.
    pub(crate) fn with_exact_delay(&self, delay: u64) -> Self {
        let least = usize::try_from(delay).unwrap_or(usize::MAX);
        Self { tau: delay, delays: Delays::AtLeast(least), ..self.clone() }
    }

    /// Makes the checks that no other shape or τ could pass.
    pub(super) fn within_limits(
        q: u32,
        l: usize,
        m: usize,
        shape: Shape,
        tau: Option<u64>,
        delays: &Delays,
    ) -> Result<Self> {
        check_dimension("l", l, MAX_SYMBOL_LEN)?;
        check_dimension("m", m, MAX_SYMBOL_LEN)?;
        match shape {
            Shape::Size(n) => check_dimension("n", n, MAX_KEY_SIZE)?,
            Shape::Memory(memory) => memory.check(m)?,
        }
        let (tau, delays) = match (tau, delays) {
            (_, Delays::Exponents(exponents)) if exponents.len() != l => {
                return Err(Error::argument(format!(
                    "the list of exponents has length {}, but a key has one for each input entry; give l = {l} of them",
                    exponents.len()
                )));
            }
            (_, Delays::Exponents(exponents)) => {
                let mut ascending = exponents.clone();
                ascending.sort_unstable();
                (tau.unwrap_or(ascending[l - 1] as u64), Delays::Exponents(ascending))
            }
            (Some(tau), Delays::EvenExponents) => (tau, Delays::Exponents(even_exponents(l, tau))),
            (Some(tau), delays) => (tau, delays.clone()),
            (None, _) => {
                return Err(Error::argument(
                    "tau is missing, and can be left out only when the exponents are listed",
                )
                .with_hint(Hint::GiveTau));
            }
        };
        Ok(Self { field: Field::new(q)?, l, m, shape, tau, delays })
    }

    pub(crate) fn check_exponents(&self) -> Result<()> {
        match (self.greatest_exponent(), self.tau) {
            (Some(greatest), tau) if greatest > tau => Err(Error::argument(format!(
                "the exponent {greatest} is above tau = {tau}, which bounds them; raise tau to {greatest}, or leave it out"
            ))),
            _ => Ok(()),
        }
    }

    fn greatest_exponent(&self) -> Option<u64> {
        self.exponents().map(|exponents| exponents[self.l - 1] as u64)
    }

    /// Refuses delays that no key of this shape has.
    pub(crate) fn check_delays_fit(&self) -> Result<()> {
        let (least, room) = (self.min_delay(), self.greatest_possible_delay());
        if least as u64 > self.tau {
            return Err(Error::argument(format!(
                "the least delay {least} is above tau = {}, the greatest allowed; lower it or raise tau",
                self.tau
            )));
        }
        // What bounds the delays, the parameter to raise, its limit, and how much room each unit of it gives.
        let (bound, meaning, name, limit, unit) = match self.shape {
            Shape::Size(_) => ("n", "the size", "n", MAX_KEY_SIZE, 1),
            Shape::Memory(_) => ("l·h", "that", "h", Memory::longest(self.m), self.l),
        };
        if least > room {
            return Err(Error::argument(format!(
                "the least delay {least} is above {bound} = {room}, and no delay exceeds {meaning}; lower it or raise {name}"
            )));
        }
        let total = self.exponents().map_or(0, total);
        if total > room {
            let hint = match total.div_ceil(unit) {
                needed if needed <= limit => format!("the least that fits is {name} = {needed}"),
                _ => format!(
                    "the least {name} that fits is past the limit of {limit}, so lower them"
                ),
            };
            return Err(Error::argument(format!(
                "the exponents sum to {total}, above {bound} = {room}, and no total delay exceeds {meaning}; {hint}"
            )));
        }
        Ok(())
    }
}

fn even_exponents(l: usize, tau: u64) -> Vec<usize> {
    let spread =
        |i: usize| (i as u128 * u128::from(tau)).checked_div(l as u128 - 1).unwrap_or(tau.into());
    (0..l).map(|i| usize::try_from(spread(i)).unwrap_or(usize::MAX)).collect()
}

/// The sum of exponents, which a caller may have made as large as they like.
pub(crate) fn total(exponents: &[usize]) -> usize {
    exponents.iter().copied().fold(0, usize::saturating_add)
}

impl fmt::Display for KeySpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.field, parameter_list(self))
    }
}

/// All the parameters but the field, as in `l=8, m=8, n=16, tau=10`.
pub fn parameter_list(space: &KeySpace) -> String {
    let KeySpace { l, m, shape, tau, .. } = space;
    let mut list = format!("l={l}, m={m}, {shape}, tau={tau}");
    if let Some(exponents) = space.exponents() {
        let exponents: Vec<String> = exponents.iter().map(usize::to_string).collect();
        list += &format!(", exponents={}", exponents.join(","));
    }
    if space.min_delay() > 0 {
        list += &format!(", min-delay={}", space.min_delay());
    }
    list
}
