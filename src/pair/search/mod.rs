//! Decides whether an equation is injective, and if so finds the means to invert it. This is Huffman's
//! and Even's test for information losslessness.
//!
//! Follow two runs that have the same past, start with different inputs, and give the same outputs.
//! The least delay is the greatest number of symbols for which two such runs last, and there is none
//! if they can last for ever. For `y_t = x_t + x_t·x_(t−1)` over GF(2), after the input 1, the runs
//! 0 and 1 both give 0. Then 0 and 0 do too, after which the runs have met, and so never part.
//!
//! [`first_step`] asks whether two such runs can start at all, which settles delay 0 whatever the
//! memory. [`runs`] follows the pairs of runs further. Both build tables from which a decoder can
//! look up the input that gave some outputs. [`one_run`] is the decoder for the tables of [`runs`].
//!
//! Every limit here counts sizes or steps, and never time. A pair's file states the delay that the
//! search found, and loading checks it, so **no limit may ever be lowered**.

mod first_step;
mod one_run;
mod preimages;
mod runs;

use std::sync::Arc;

use self::{first_step::FirstStep, runs::Transitions};
use super::Collision;
use crate::{
    algebra::{Field, FunctionTable, Matrix},
    stream::{Factor, Lookup, Terms},
};

/// What the columns of an equation's coefficients stand for: its terms, and then the input's entries.
pub(super) struct Columns {
    field: Field,
    l: usize,
    /// The greatest lag in a term.
    lag: usize,
    monomials: Vec<Vec<Factor>>,
}

/// What the search has shown about an equation.
pub(super) enum Finding {
    /// The equation is injective, and `delay` is its least delay. `lookup` finds an input from the
    /// next `delay + 1` outputs of the equation with these `coefficients`. What earlier inputs add
    /// to those outputs, through the coefficients after the first, must be subtracted beforehand.
    Injective {
        delay: usize,
        coefficients: Vec<Matrix>,
        lookup: Arc<dyn Lookup>,
    },
    NotInjective,
    /// The search is past its budget.
    Undecided,
}

/// A finding, and the longest collision that was met, up to the length that was asked for.
pub(super) type Found = (Finding, Option<Collision>);

impl Columns {
    pub(super) fn new(terms: &Terms, field: Field, l: usize) -> Self {
        let entries = (0..l).map(|entry| vec![Factor { lag: 0, entry }]);
        let monomials = terms.list().iter().cloned().chain(entries).collect();
        Self { field, l, lag: terms.greatest_lag(), monomials }
    }

    /// Searches the equation whose constant coefficient is `latest`.
    ///
    /// The other coefficients are needed only if the first step does not prove delay 0, so they
    /// come from the function `coefficients`. Its argument is the most coefficients for which the
    /// table has room. It returns all of them, or `None` if the search of the later steps is known
    /// to be past the budget.
    pub(super) fn search(
        &self,
        latest: &Matrix,
        coefficients: impl FnOnce(usize) -> Option<Vec<Matrix>>,
        collision_len: usize,
    ) -> Found {
        let first_collision = match FirstStep::search(self, latest) {
            Ok(lookup) => {
                let (coefficients, lookup) = (vec![latest.clone()], Arc::new(lookup));
                return (Finding::Injective { delay: 0, coefficients, lookup }, None);
            }
            Err(collision) => collision.map(|boxed| *boxed),
        };
        let transitions = Transitions::most_coefficients(self, latest.rows())
            .and_then(coefficients)
            .and_then(|all| Transitions::new(self, all));
        match transitions {
            Some(transitions) => {
                let (finding, collision) = transitions.search(collision_len);
                (finding, collision.or(first_collision))
            }
            None => (Finding::Undecided, first_collision),
        }
    }

    /// Whether an equation with these Smith exponents is sure to have more pairs of runs than
    /// [`search`](Self::search) can follow. With s for the greatest exponent, the first s outputs
    /// take only `q^Σ(s − e)` values, so the `q^(ls)` inputs of that length fall into large sets
    /// with equal outputs.
    pub(super) fn are_too_many_runs(&self, exponents: &[usize]) -> bool {
        let lag = exponents[exponents.len() - 1];
        let shown: usize = exponents.iter().map(|exponent| lag - exponent).sum();
        self.field.points((self.l * lag).saturating_sub(shown)).is_none()
    }

    /// A table with a row for each value of `variables`. The row holds the product of each matrix
    /// with the vector of the terms and entries, and each product starts at a word boundary. A term
    /// or an entry that involves any other variable counts as zero.
    fn tabulate(&self, variables: &[Factor], matrices: &[Matrix]) -> FunctionTable {
        let (field, q) = (self.field, self.field.order() as usize);
        let width = matrices.iter().map(|matrix| field.words(matrix.rows())).sum();
        let mut table = FunctionTable::zero(field, q.pow(variables.len() as u32), width);
        let place_value =
            |factor| Some(q.pow(variables.iter().position(|it| it == factor)? as u32));
        let numbers = self.monomials.iter().map(|monomial| monomial.iter().map(place_value).sum());
        let numbers: Vec<Option<usize>> = numbers.collect();
        let mut start = 0;
        for matrix in matrices {
            let by_column = matrix.transpose();
            for (column, number) in numbers.iter().enumerate() {
                if let Some(number) = *number {
                    let entries = by_column.row(column);
                    table.row_mut(number)[start..][..entries.len()].copy_from_slice(entries);
                }
            }
            start += field.words(matrix.rows());
        }
        table.evaluate();
        table
    }
}
