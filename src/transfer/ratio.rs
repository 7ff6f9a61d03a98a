//! Arithmetic on the entries of a transfer function as they are typed, within the limits.

use std::cell::Cell;

use super::function::{check_size, vanishing_denominator};
use crate::{
    algebra::{Field, Polynomial},
    error::{Error, Result},
    watch,
};

/// The most products of two coefficients that reading one transfer function may take. Without it,
/// a short text could ask for hours of them.
const MAX_PRODUCTS: usize = u32::MAX as usize;

/// `z^shift · numerator / denominator`, with a denominator that does not vanish at z = 0. The shift
/// keeps a long sum of monomials from taking quadratic time.
#[derive(Clone)]
pub(super) struct Ratio {
    shift: usize,
    numerator: Polynomial,
    pub(super) denominator: Polynomial,
}

/// Calculates the entries of one m×l matrix.
pub(super) struct Arithmetic {
    pub(super) field: Field,
    l: usize,
    m: usize,
    products: Cell<usize>,
}

impl Ratio {
    pub(super) fn vanishes_at_zero(&self) -> bool {
        self.shift > 0 || self.numerator.coefficient(0) == 0
    }

    /// Whether this is a constant that people write before a power, which 0 and 1 are not.
    pub(super) fn is_coefficient(&self) -> bool {
        self.shift + self.denominator.degree() == 0
            && matches!(self.numerator.coefficients(), [2..=255])
    }

    pub(super) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }
}

impl Arithmetic {
    pub(super) fn new(field: Field, l: usize, m: usize) -> Result<Self> {
        check_size(l, m, 0).map(|()| Self { field, l, m, products: Cell::new(0) })
    }

    /// `constant · z^shift`.
    pub(super) fn monomial(&self, constant: u8, shift: usize) -> Ratio {
        Ratio {
            shift,
            numerator: Polynomial::new(self.field, &[constant]),
            denominator: Polynomial::one(self.field),
        }
    }

    /// `left + factor · right`.
    pub(super) fn sum(&self, mut left: Ratio, factor: u8, mut right: Ratio) -> Result<Ratio> {
        if left.denominator != right.denominator {
            let common = self.lcm(&left.denominator, &right.denominator)?;
            (left, right) = (self.over(left, &common)?, self.over(right, &common)?);
        }
        if left.shift > right.shift {
            left = Ratio { shift: 0, numerator: self.numerator(&left), ..left };
        }
        left.numerator.add_multiple(factor, right.shift - left.shift, &right.numerator);
        Ok(left)
    }

    pub(super) fn product(&self, left: &Ratio, right: &Ratio) -> Result<Ratio> {
        let shift = left.shift + right.shift;
        let numerator = self.times(&left.numerator, &right.numerator, shift)?;
        Ok(Ratio {
            shift,
            numerator,
            denominator: self.times(&left.denominator, &right.denominator, 0)?,
        })
    }

    pub(super) fn reciprocal(&self, ratio: Ratio) -> Result<Ratio> {
        match ratio {
            _ if ratio.is_zero() => Err(Error::argument(format!(
                "this divides by zero; coefficients count modulo {}",
                self.field.characteristic()
            ))),
            _ if ratio.vanishes_at_zero() => Err(vanishing_denominator()),
            Ratio { numerator, denominator, .. } => {
                Ok(Ratio { shift: 0, numerator: denominator, denominator: numerator })
            }
        }
    }

    /// The degree is checked first, so that a huge exponent allocates nothing.
    pub(super) fn power(&self, base: &Ratio, exponent: usize) -> Result<Ratio> {
        let degree = (base.shift + base.numerator.degree()).max(base.denominator.degree());
        check_size(self.l, self.m, degree.saturating_mul(exponent))?;
        let (one, shift) = (Polynomial::one(self.field), base.shift * exponent);
        let raised = |base: &Polynomial| {
            let bits = if *base == one { 0 } else { usize::BITS - exponent.leading_zeros() };
            (0..bits).rev().try_fold(one.clone(), |power, bit| {
                let square = self.times(&power, &power, 0)?;
                if exponent >> bit & 1 == 1 { self.times(&square, base, 0) } else { Ok(square) }
            })
        };
        Ok(Ratio {
            shift,
            numerator: raised(&base.numerator)?,
            denominator: raised(&base.denominator)?,
        })
    }

    pub(super) fn in_lowest_terms(&self, mut ratio: Ratio) -> Result<Ratio> {
        if ratio.denominator.degree() > 0 {
            let common = self.gcd(&ratio.numerator, &ratio.denominator)?;
            ratio.numerator = ratio.numerator.divided_by(&common).0;
            ratio.denominator = ratio.denominator.divided_by(&common).0;
        }
        Ok(ratio)
    }

    pub(super) fn lcm(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        if a == b { Ok(a.clone()) } else { self.times(a, &b.divided_by(&self.gcd(a, b)?).0, 0) }
    }

    /// The same value over a multiple of its denominator.
    pub(super) fn over(&self, ratio: Ratio, denominator: &Polynomial) -> Result<Ratio> {
        let factor = denominator.divided_by(&ratio.denominator).0;
        let numerator = self.times(&ratio.numerator, &factor, ratio.shift)?;
        Ok(Ratio { numerator, denominator: denominator.clone(), ..ratio })
    }

    /// With its shift multiplied in.
    pub(super) fn numerator(&self, ratio: &Ratio) -> Polynomial {
        let mut shifted = Polynomial::new(self.field, &[]);
        shifted.add_multiple(1, ratio.shift, &ratio.numerator);
        shifted
    }

    /// A product that is to be shifted by `shift`.
    pub(super) fn times(&self, a: &Polynomial, b: &Polynomial, shift: usize) -> Result<Polynomial> {
        check_size(self.l, self.m, shift + a.degree() + b.degree())?;
        self.spend(a.degree() * b.degree()).map(|()| a.times(b))
    }

    fn gcd(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.spend(a.degree() * b.degree()).map(|()| a.gcd(b))
    }

    fn spend(&self, products: usize) -> Result<()> {
        let total =
            self.products.get().checked_add(products).filter(|&total| total <= MAX_PRODUCTS);
        watch::poll_for_cancellation(products);
        total.map(|total| self.products.set(total)).ok_or_else(|| {
            Error::limit("the brackets take more than the limit of 2^32 products to multiply out; give the entries over one denominator")
        })
    }
}

#[test]
fn fewer_than_2_to_the_32_products_are_allowed() {
    let arithmetic = Arithmetic::new(Field::new(2).unwrap(), 1, 1).unwrap();
    assert!(
        [1 << 31, (1 << 31) - 1, 1].map(|it| arithmetic.spend(it).is_ok()) == [true, true, false]
    );
}
