//! Multiplies out products of the entries of a transducer's output, as polynomials in its input.
//!
//! The number of monomials can multiply with each factor, so all the work is counted against a budget. A
//! pair's file is checked by composing its pieces again, so **the budget may never be lowered**.

use std::{collections::BTreeMap, rc::Rc};

use crate::{
    algebra::Matrix,
    error::{Error, Result},
    limits::MAX_TERMS,
    pair::{
        Equation,
        collection::Collection,
        monomials::{Monomials, Power, multiply, powers_of},
    },
    stream::Factor,
    wiped::Wiped,
};

/// A product of two monomials takes four steps, and one more for each of their powers. Two S-boxes on
/// bytes need less than this, whether they are written over GF(2) or over GF(256).
const MAX_STEPS: usize = 1 << 27;
/// The steps that are charged for each word of memory that is kept. This charge limits the memory,
/// and accounts for the time of cache misses.
const STEPS_A_WORD: usize = 32;

/// The summands of a polynomial, each as the number of a monomial and a coefficient that is not zero.
type Polynomial = Wiped<[u32; 2]>;

/// A coefficient of the product that is being worked out. It is no `Option`, since wiping one of those
/// need not overwrite its value.
#[derive(Clone, Copy, Default)]
struct Sum {
    is_met: bool,
    value: u8,
}

/// The work of substituting the output of one equation, called the first, in the terms of another.
pub(super) struct Expansion<'a> {
    first: &'a Equation,
    monomials: Monomials,
    /// The entries of the first equation's output that have been needed so far, each as a
    /// polynomial in its input.
    entries: BTreeMap<Factor, Rc<Polynomial>>,
    /// Each factor of the latest term, with the product of the factors up to that one.
    partial_products: Vec<(Factor, Rc<Polynomial>)>,
    /// While a product is worked out: its coefficient so far for each monomial.
    sums: Wiped<Sum>,
    steps: usize,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(first: &'a Equation) -> Self {
        Self {
            first,
            monomials: Monomials::new(),
            entries: BTreeMap::new(),
            partial_products: Vec::new(),
            sums: Wiped::default(),
            steps: 0,
        }
    }

    /// Multiplies out `term`, whose factors are entries of the first equation's output.
    pub(super) fn multiply_out(&mut self, term: &[Factor]) -> Result<()> {
        let known = self
            .partial_products
            .iter()
            .zip(term)
            .take_while(|((old, _), new)| old == *new)
            .count();
        self.partial_products.truncate(known);
        for &factor in &term[known..] {
            let entry = self.entry(factor)?;
            let product = match self.partial_products.last().cloned() {
                Some((_, so_far)) => Rc::new(self.product(&so_far, &entry)?),
                None => entry,
            };
            self.partial_products.push((factor, product));
        }
        Ok(())
    }

    /// Adds the latest term to `collection`, with this column of `coefficients` as its coefficients.
    pub(super) fn add_product_to(
        &mut self,
        collection: &mut Collection,
        coefficients: &[Matrix],
        column: usize,
    ) -> Result<()> {
        let (_, product) = self.partial_products.last().cloned().expect("a term has factors");
        let weights = Collection::weights(coefficients, column);
        for &[number, coefficient] in product.iter() {
            self.spend(8 + self.monomials.get(number as usize).len() + weights.len() / 4)?;
            collection.add(self.monomials.get(number as usize), coefficient as u8, &weights)?;
        }
        Ok(())
    }

    /// The entry of the first equation's output that `factor` names, as a polynomial in that
    /// equation's input.
    fn entry(&mut self, factor: Factor) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.entries.get(&factor) {
            return Ok(known.clone());
        }
        let (first, mut polynomial) = (self.first, Polynomial::default());
        for (factors, coefficients, column) in first.columns_with_factors() {
            self.spend(STEPS_A_WORD / 4 + coefficients.len())?;
            for (j, matrix) in coefficients.iter().enumerate() {
                if let coefficient @ 1.. = matrix.at(factor.entry, column) {
                    let monomial = Wiped::from_iter(powers_of(&factors, factor.lag + j));
                    self.spend(STEPS_A_WORD + factors.len())?;
                    polynomial.push([self.number_of(&monomial)? as u32, coefficient.into()]);
                }
            }
        }
        Ok(self.entries.entry(factor).or_insert(Rc::new(polynomial)).clone())
    }

    fn product(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
        let field = self.first.field();
        let longest = |polynomial: &Polynomial| {
            polynomial
                .iter()
                .map(|&[number, _]| self.monomials.get(number as usize).len())
                .max()
                .unwrap_or(0)
        };
        let mut powers = Wiped::zeroed(longest(left) + longest(right));
        self.spend(STEPS_A_WORD + left.len() + right.len())?;
        let mut met = Wiped::<u32>::default();
        for &[left_number, left_coefficient] in left.iter() {
            for &[right_number, right_coefficient] in right.iter() {
                let [a, b] =
                    [left_number, right_number].map(|number| self.monomials.get(number as usize));
                let steps = 4 + a.len() + b.len();
                let len = multiply(a, b, field.order() as usize, &mut powers);
                self.spend(steps)?;
                let number = self.number_of(&powers[..len])?;
                let sum = &mut self.sums[number];
                if !sum.is_met {
                    met.push(number as u32);
                }
                let summand = field.mul(left_coefficient as u8, right_coefficient as u8);
                *sum = Sum { is_met: true, value: field.add(sum.value, summand) };
            }
        }
        self.spend(STEPS_A_WORD * met.len())?;
        let summand = |&number: &u32| {
            let Sum { value, .. } = std::mem::take(&mut self.sums[number as usize]);
            (value != 0).then_some([number, value.into()])
        };
        Ok(met.iter().filter_map(summand).collect())
    }

    #[inline]
    fn number_of(&mut self, monomial: &[Power]) -> Result<usize> {
        let number = self.monomials.number_of(monomial);
        if number == self.sums.len() {
            self.sums.push(Sum::default());
            self.spend(STEPS_A_WORD * (2 + monomial.len()))?;
        }
        Ok(number)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps > MAX_STEPS {
            return Err(Error::limit(format!(
                "multiplying out is past the limit of {MAX_STEPS} steps, and a public key may have at most {MAX_TERMS} terms; \
                 use pieces with a lower degree or a shorter memory"
            )));
        }
        Ok(())
    }
}
