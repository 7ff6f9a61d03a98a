//! Collects multiples of monomials into an equation. Both composition and interpolation end with this.
//!
//! An equation spells each product in one way: as a term with a factor from the latest input, whose
//! coefficient j stands for that product j steps earlier. So each monomial is moved forward in time until
//! its most recent factor has lag 0, and the number of steps says to which coefficient it adds.

use super::{
    Equation,
    monomials::{Monomials, Power, exponent_of, factors_of, lag_of, more_recent, powers_of},
};
use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    limits::{MAX_FACTORS, MAX_TERMS},
    stream::Terms,
    wiped::Wiped,
};

/// An equation without feedback that is being added up.
pub(super) struct Collection {
    field: Field,
    l: usize,
    m: usize,
    /// The terms, among which each entry of the input counts as one with a single factor.
    terms: Monomials,
    /// For each term, its column of coefficient 0, then of coefficient 1, and so on, with an entry
    /// in each byte.
    columns: Wiped<u8>,
    /// The bytes that one term has in `columns`.
    stride: usize,
    /// How many terms with more than one factor have been met, and how many factors those have in
    /// all.
    products: usize,
    factors: usize,
    moved: Wiped<Power>,
}

impl Collection {
    /// The zero equation, with room for coefficients up to the index `memory`.
    pub(super) fn new(field: Field, l: usize, m: usize, memory: usize) -> Self {
        Self {
            field,
            l,
            m,
            terms: Monomials::new(),
            columns: Wiped::default(),
            stride: m * (memory + 1),
            products: 0,
            factors: 0,
            moved: Wiped::default(),
        }
    }

    /// This column of each of the coefficients, end to end, without the zeros at the end.
    pub(super) fn weights(coefficients: &[Matrix], column: usize) -> Wiped<u8> {
        let entries =
            coefficients.iter().flat_map(|matrix| (0..matrix.rows()).map(|i| matrix.at(i, column)));
        let mut weights = Wiped::from_iter(entries);
        weights.truncate(weights.iter().rposition(|&entry| entry != 0).map_or(0, |last| last + 1));
        weights
    }

    /// Adds `factor` times `monomial`. `weights` holds the monomial's column of each coefficient, end
    /// to end. It fails as soon as too many terms have been met, even if some would cancel later.
    pub(super) fn add(&mut self, monomial: &[Power], factor: u8, weights: &[u8]) -> Result<()> {
        let steps = lag_of(monomial[0]);
        self.moved.truncate(0);
        for &power in monomial {
            self.moved.push(more_recent(power, steps));
        }
        let start = self.terms.number_of(&self.moved) * self.stride;
        if start == self.columns.len() {
            if let degree @ 2.. = monomial.iter().copied().map(exponent_of).sum() {
                (self.products, self.factors) = (self.products + 1, self.factors + degree);
            }
            if self.products > MAX_TERMS || self.factors > MAX_FACTORS {
                return Err(Error::limit(format!(
                    "{}; use pieces with a lower degree or a shorter memory",
                    Terms::too_many()
                )));
            }
            self.columns.resize(start + self.stride);
        }
        let sum = &mut self.columns[start + steps * self.m..start + self.stride][..weights.len()];
        self.field.add_scaled_entries(sum, factor, weights);
        Ok(())
    }

    /// Adds all of an equation but its feedback.
    pub(super) fn add_equation(&mut self, equation: &Equation) -> Result<()> {
        for (factors, coefficients, column) in equation.columns_with_factors() {
            let weights = Self::weights(coefficients, column);
            if !weights.is_empty() {
                self.add(&Wiped::from_iter(powers_of(&factors, 0)), 1, &weights)?;
            }
        }
        Ok(())
    }

    /// The sum, whose terms are in the order of their degree, and then of their factors.
    pub(super) fn into_equation(self) -> Result<Equation> {
        let columns = self.columns.chunks(self.stride).enumerate();
        let used = columns.filter(|(_, entries)| entries.iter().any(|&entry| entry != 0));
        let summands = used.map(|(number, entries)| (factors_of(self.terms.get(number)), entries));
        let mut summands = Vec::from_iter(summands);
        summands.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));

        let (field, l, m) = (self.field, self.l, self.m);
        let term_count = summands.iter().filter(|(factors, _)| factors.len() > 1).count();
        let (mut inputs, mut products, mut terms) =
            (vec![Matrix::zero(field, m, l)], Vec::new(), Vec::new());
        for (factors, entries) in summands {
            let (list, cols, column) = match factors[..] {
                [factor] => (&mut inputs, l, factor.entry),
                _ => (&mut products, term_count, terms.len()),
            };
            for (index, &entry) in entries.iter().enumerate().filter(|(_, entry)| **entry != 0) {
                list.resize_with(list.len().max(index / m + 1), || Matrix::zero(field, m, cols));
                list[index / m].set(index % m, column, entry);
            }
            if factors.len() > 1 {
                terms.push(factors);
            }
        }
        let mut equation = Equation::entrywise(inputs, products, vec![]);
        // An equation with no terms is linear. It keeps the default terms and no product
        // coefficients, so that a linear equation has only one form.
        if !terms.is_empty() {
            equation.terms = Terms::new(terms, field, l)?;
        }
        Ok(equation)
    }
}
