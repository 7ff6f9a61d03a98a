//! Any key space that can be drawn from and counted.

use std::{fmt, ops::RangeInclusive};

use super::{Delays, Memory, Params, Shape};
use crate::{
    algebra::Field,
    error::{Error, Mend, Result},
    limits::{MAX_KEY_SIZE, MAX_SYMBOL_LEN, check_dimension},
};

/// The keys over GF(q) with input length l and output length m that have a [`Shape`], a delay of at
/// most τ, and the [`Delays`] asked for. [`Params`] converts into one.
///
/// ```
/// use fapkc_keygen::{Delays, KeySpace, Memory, Shape};
///
/// let shape = Shape::Memory(Memory { h: 16, k: 0 });
/// let space = KeySpace::new(2, 8, 8, shape, Some(16), &Delays::EvenExponents)?;
/// assert_eq!(space.exponents(), Some(&[0, 2, 4, 6, 9, 11, 13, 16][..]));
/// assert_eq!(format!("{:.2}", space.count_keys().log2().unwrap()), "795.43");
/// assert_eq!(space.generate()?.total_delay(), 61);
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
    delays: Delays,
}

impl KeySpace {
    /// The key space with these parameters. With a list of exponents, `tau` defaults to the
    /// greatest. With `l > m` the space is empty: it can be counted, but not drawn from.
    ///
    /// # Errors
    /// If a number is past the [`limits`](crate::limits), τ is missing or above h, or the delays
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
        space.check_tau()?;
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

    /// The least true delay that was asked for, or 0.
    pub fn min_delay(&self) -> usize {
        if let Delays::AtLeast(least) = self.delays { least } else { 0 }
    }

    /// The greatest delay that τ and the shape allow.
    pub fn max_delay(&self) -> usize {
        let (Shape::Size(longest) | Shape::Memory(Memory { h: longest, .. })) = self.shape;
        self.tau.min(longest as u64) as usize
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
                self.min_delay()
                    ..=(self.l * self.max_delay()).min(self.shape.size().unwrap_or(usize::MAX))
            }
        }
    }

    /// For a size: the same parameters, without any exponents.
    pub fn params(&self) -> Option<Params> {
        self.shape.size().map(|n| self.params_with_size(n))
    }

    pub(crate) fn params_with_size(&self, n: usize) -> Params {
        let Self { field, l, m, tau, .. } = *self;
        Params { field, l, m, n, tau, min_delay: self.min_delay() }
    }

    pub(crate) fn with_shape(&self, shape: Shape) -> Self {
        Self { shape, ..self.clone() }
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
                    "tau is missing, and only a list of exponents implies it",
                )
                .with_mend(Mend::GiveTau));
            }
        };
        Ok(Self { field: Field::new(q)?, l, m, shape, tau, delays })
    }

    /// Refuses a τ that leaves the space without a meaning, or without a known count.
    pub(super) fn check_tau(&self) -> Result<()> {
        let tau = self.tau;
        let greatest = self.exponents().map(|exponents| exponents[self.l - 1] as u64);
        match (greatest, self.shape) {
            (Some(greatest), _) if greatest > tau => Err(Error::argument(format!(
                "the exponent {greatest} is above tau = {tau}, which bounds them; raise tau to {greatest}, or leave it out"
            ))),
            (_, Shape::Memory(Memory { h, .. })) if tau > h as u64 => {
                let what = if greatest == Some(tau) { "the greatest exponent" } else { "tau" };
                let mend = match Memory::longest(self.m) {
                    longest if tau > longest as u64 => {
                        format!("lower it, since with m = {} the limit for h is {longest}", self.m)
                    }
                    _ => format!("lower it, or raise h: the least that fits is h = {tau}"),
                };
                Err(Error::argument(format!(
                    "{what} is {tau}, above h = {h}, and a memory needs tau ≤ h; {mend}"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Refuses delays that no key of this shape has.
    pub(crate) fn check_delays_fit(&self) -> Result<()> {
        let least = self.min_delay();
        match (self.params(), self.exponents().map(total)) {
            (Some(Params { n, .. }), Some(total)) if total > n => {
                let mend = match total {
                    ..=MAX_KEY_SIZE => format!("the least that fits is n = {total}"),
                    _ => format!(
                        "the least n that fits is past the limit of {MAX_KEY_SIZE}, so lower them"
                    ),
                };
                Err(Error::argument(format!(
                    "the exponents sum to {total}, above n = {n}, and no total delay exceeds the size; {mend}"
                )))
            }
            (Some(params), _) => params.with_min_delay(least).map(drop),
            (None, _) => super::size::check_least_delay(least, self.tau),
        }
    }
}

fn even_exponents(l: usize, tau: u64) -> Vec<usize> {
    let spread =
        |i: usize| (i as u128 * u128::from(tau)).checked_div(l as u128 - 1).unwrap_or(tau.into());
    (0..l).map(|i| usize::try_from(spread(i)).unwrap_or(usize::MAX)).collect()
}

fn total(exponents: &[usize]) -> usize {
    exponents.iter().copied().fold(0, usize::saturating_add)
}

impl From<Params> for KeySpace {
    fn from(Params { field, l, m, n, tau, min_delay }: Params) -> Self {
        Self { field, l, m, shape: Shape::Size(n), tau, delays: Delays::AtLeast(min_delay) }
    }
}

impl fmt::Display for KeySpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { field, l, m, shape, tau, .. } = self;
        write!(f, "{field}, l={l}, m={m}, {shape}, tau={tau}")?;
        if let Some(exponents) = self.exponents() {
            let exponents: Vec<String> = exponents.iter().map(usize::to_string).collect();
            write!(f, ", exponents={}", exponents.join(","))?;
        }
        if self.min_delay() > 0 {
            write!(f, ", min-delay={}", self.min_delay())?;
        }
        Ok(())
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        KeySpace::from(*self).fmt(f)
    }
}
