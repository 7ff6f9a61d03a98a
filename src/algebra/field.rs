//! The finite field GF(q) for q up to 256. An element is a byte, and arithmetic looks up tables.

use std::{
    fmt,
    hash::{Hash, Hasher},
    sync::OnceLock,
};

use super::lookups::Lookups;
use crate::{
    error::{Error, Result},
    limits::MAX_Q,
};

/// The Conway polynomial of each GF(p^k) with k > 1: q, then the coefficients of 1, x, …, x^(k−1).
/// The values are from Frank Lübeck's tables.
const CONWAY_POLYNOMIALS: [(usize, &[usize]); 16] = [
    (4, &[1, 1]),
    (8, &[1, 1, 0]),
    (16, &[1, 1, 0, 0]),
    (32, &[1, 0, 1, 0, 0]),
    (64, &[1, 1, 0, 1, 1, 0]),
    (128, &[1, 1, 0, 0, 0, 0, 0]),
    (256, &[1, 0, 1, 1, 1, 0, 0, 0]),
    (9, &[2, 2]),
    (27, &[1, 2, 0]),
    (81, &[2, 0, 0, 2]),
    (243, &[1, 2, 0, 0, 0]),
    (25, &[2, 4]),
    (125, &[3, 3, 0]),
    (49, &[3, 6]),
    (121, &[2, 7]),
    (169, &[2, 12]),
];

/// The finite field GF(q), for a prime power q up to 256.
///
/// An element of GF(p^k) is the integer whose base-p digits are its coefficients modulo the
/// Conway polynomial, as in Sage's `from_integer`. Arithmetic gives `None` for an operand that is
/// no element. Copies share one set of tables, built on first use.
///
/// ```
/// use fapkc_keygen::Field;
///
/// let field = Field::new(8)?;
/// assert_eq!(field.polynomial_text().as_deref(), Some("x^3 + x + 1"));
/// assert_eq!(field.checked_mul(4, 2), Some(3));
/// assert_eq!(field.checked_inv(0), None);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Field(&'static FieldTables);

struct FieldTables {
    q: usize,
    p: usize,
    sums: Vec<[u8; 256]>,
    products: Vec<[u8; 256]>,
    lookups: Lookups,
    negatives: [u8; 256],
    inverses: [u8; 256],
}

impl Field {
    /// The field with `q` elements.
    ///
    /// # Errors
    /// If q is not a prime power up to 256.
    pub fn new(q: u32) -> Result<Self> {
        static FIELDS: [OnceLock<Box<FieldTables>>; MAX_Q as usize + 1] =
            [const { OnceLock::new() }; MAX_Q as usize + 1];
        if q > MAX_Q {
            return Err(Error::limit(format!(
                "q is {q}, past the limit; it must be a prime power up to {MAX_Q}"
            )));
        }
        let p = (2..=q)
            .find(|&p| q.is_multiple_of(p))
            .filter(|&p| p.pow(q.ilog(p)) == q)
            .ok_or_else(|| {
                Error::argument(format!(
                    "q is {q}, which is not a prime power, so there is no such field; \
                 choose one of 2, 3, 4, 5, 7, 8, 9, 11, …, {MAX_Q}"
                ))
            })?;
        Ok(Self(
            FIELDS[q as usize].get_or_init(|| Box::new(FieldTables::new(q as usize, p as usize))),
        ))
    }

    /// The number of elements, q.
    #[inline]
    pub fn order(self) -> u32 {
        self.0.q as u32
    }

    /// The prime p of which q is a power.
    #[inline]
    pub fn characteristic(self) -> u32 {
        self.0.p as u32
    }

    /// The coefficients of the Conway polynomial, from the constant up to the leading 1. A prime
    /// field needs none.
    pub fn polynomial(self) -> Option<Vec<u8>> {
        Some(conway_polynomial(self.0.q)?.iter().map(|&term| term as u8).chain([1]).collect())
    }

    /// The Conway polynomial as in `x^2 + 2x + 2`. A prime field needs none.
    pub fn polynomial_text(self) -> Option<String> {
        let terms = self.polynomial()?.into_iter().enumerate().rev().filter(|&(_, c)| c != 0);
        let terms = terms.map(|(degree, coefficient)| {
            let factor = if coefficient == 1 { String::new() } else { coefficient.to_string() };
            match degree {
                0 => coefficient.to_string(),
                1 => format!("{factor}x"),
                _ => format!("{factor}x^{degree}"),
            }
        });
        Some(terms.collect::<Vec<_>>().join(" + "))
    }

    /// Whether `a` is an element: from 0 to q − 1.
    #[inline]
    pub fn contains(self, a: u8) -> bool {
        u32::from(a) < self.order()
    }

    /// `a + b`.
    pub fn checked_add(self, a: u8, b: u8) -> Option<u8> {
        self.contains(a.max(b)).then(|| self.add(a, b))
    }

    /// `a − b`.
    pub fn checked_sub(self, a: u8, b: u8) -> Option<u8> {
        self.checked_add(a, self.checked_neg(b)?)
    }

    /// `a · b`.
    pub fn checked_mul(self, a: u8, b: u8) -> Option<u8> {
        self.contains(a.max(b)).then(|| self.mul(a, b))
    }

    /// `−a`.
    pub fn checked_neg(self, a: u8) -> Option<u8> {
        self.contains(a).then(|| self.neg(a))
    }

    /// `1 / a`, or `None` for zero.
    pub fn checked_inv(self, a: u8) -> Option<u8> {
        (a != 0 && self.contains(a)).then(|| self.inv(a))
    }

    #[inline]
    pub(crate) fn is_binary(self) -> bool {
        self.0.q == 2
    }

    /// The bits needed to write any element.
    #[inline]
    pub(crate) fn element_bits(self) -> usize {
        self.0.q.next_power_of_two().ilog2() as usize
    }

    #[inline]
    pub(crate) fn add(self, a: u8, b: u8) -> u8 {
        self.0.sums[usize::from(a)][usize::from(b)]
    }

    #[inline]
    pub(crate) fn mul(self, a: u8, b: u8) -> u8 {
        self.multiples(a)[usize::from(b)]
    }

    #[inline]
    pub(crate) fn neg(self, a: u8) -> u8 {
        self.0.negatives[usize::from(a)]
    }

    /// The inverse of a non-zero element.
    #[inline]
    pub(crate) fn inv(self, a: u8) -> u8 {
        self.0.inverses[usize::from(a)]
    }

    /// `a·b` for every b; zero past the field's last element.
    #[inline]
    pub(super) fn multiples(self, a: u8) -> &'static [u8; 256] {
        &self.0.products[usize::from(a)]
    }

    #[inline]
    pub(super) fn lookups(self) -> &'static Lookups {
        &self.0.lookups
    }

    /// Refuses entries that are not elements, without quoting them.
    pub(crate) fn check_entries(self, what: &str, entries: &[u8]) -> Result<()> {
        match self.first_outside(entries) {
            Some(index) => Err(self.outside(format_args!("entry {} of {what}", index + 1))),
            None => Ok(()),
        }
    }

    pub(crate) fn first_outside(self, entries: &[u8]) -> Option<usize> {
        // The compiler uses vector instructions to find the greatest entry, but not to find the
        // position of a wrong one. So the position is sought only if an entry is wrong.
        let greatest = entries.iter().copied().fold(0, u8::max);
        if self.contains(greatest) {
            return None;
        }
        entries.iter().position(|&entry| !self.contains(entry))
    }

    pub(crate) fn outside(self, entry: impl fmt::Display) -> Error {
        let last = self.order() - 1;
        Error::argument(format!("{entry} is outside {self:?}, whose elements are 0 to {last}"))
    }
}

impl FieldTables {
    fn new(q: usize, p: usize) -> Self {
        let sums = table(q, |a, b| digitwise(p, a, b, |x, y| x + y));
        let products = match conway_polynomial(q) {
            Some(polynomial) => extension_products(q, p, polynomial),
            None => table(q, |a, b| a * b % p),
        };
        let partners = |table: &[[u8; 256]], unit: u8| {
            let mut partners = [0; 256];
            for (partner, row) in partners.iter_mut().zip(table) {
                *partner = row[..q].iter().position(|&entry| entry == unit).unwrap_or(0) as u8;
            }
            partners
        };
        Self {
            lookups: Lookups::new(q, p, &products),
            q,
            p,
            negatives: partners(&sums, 0),
            inverses: partners(&products, 1),
            sums,
            products,
        }
    }
}

fn conway_polynomial(q: usize) -> Option<&'static [usize]> {
    CONWAY_POLYNOMIALS.iter().find(|(order, _)| *order == q).map(|&(_, terms)| terms)
}

fn table(q: usize, entry: impl Fn(usize, usize) -> usize) -> Vec<[u8; 256]> {
    (0..q).map(|a| std::array::from_fn(|b| if b < q { entry(a, b) as u8 } else { 0 })).collect()
}

/// Combines two integers digit by digit, modulo their base p.
fn digitwise(
    p: usize,
    mut a: usize,
    mut b: usize,
    combine: impl Fn(usize, usize) -> usize,
) -> usize {
    let (mut result, mut place) = (0, 1);
    while a + b > 0 {
        result += combine(a % p, b % p) % p * place;
        (a, b, place) = (a / p, b / p, place * p);
    }
    result
}

/// A Conway polynomial is primitive, so the powers of x are all the non-zero elements.
fn extension_products(q: usize, p: usize, polynomial: &[usize]) -> Vec<[u8; 256]> {
    let low_terms = polynomial.iter().rev().fold(0, |sum, coefficient| sum * p + coefficient);
    let (mut powers, mut logarithms) = (vec![0; q - 1], vec![0; q]);
    let mut element = 1;
    for (exponent, power) in powers.iter_mut().enumerate() {
        (*power, logarithms[element]) = (element, exponent);
        let overflow = element * p / q;
        element = digitwise(p, element * p % q, low_terms, |x, y| x + (p - overflow) * y);
    }
    table(q, |a, b| if a * b == 0 { 0 } else { powers[(logarithms[a] + logarithms[b]) % (q - 1)] })
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.0.q == other.0.q
    }
}

impl Eq for Field {}

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.q.hash(state);
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.0.q)
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
