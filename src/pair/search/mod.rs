//! Decides whether an equation is injective, and if so finds the means to invert it. This is Huffman's
//! and Even's test for information losslessness.
//!
//! Follow two runs that have the same past, start with different inputs, and give the same outputs.
//! The least delay is the greatest number of symbols for which two such runs last, and there is none
//! if they can last for ever. For `y_t = x_t + x_t·x_(t−1)` over GF(2), after the input 1, the runs
//! 0 and 1 both give 0. Then 0 and 0 do too, after which the runs have met, and so never part.
//!
//! [`first_step`] asks whether two runs can start at all, which settles delay 0 whatever the memory.
//! [`runs`] follows them. Each leaves tables in which one run can be looked up, and that decodes:
//! [`one_run`] does so for the tables of [`runs`].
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

pub(super) enum Finding {
    /// This is the least delay. The lookup takes `delay + 1` outputs of `coefficients`, less what
    /// earlier symbols add to them by the coefficients after the first.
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

    /// Searches the equation whose first coefficient is `latest`. `coefficients` gives all of them, if
    /// they are needed. It is told the most that there is room for, and may give `None` where following the
    /// runs is known to be hopeless.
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

    /// Whether [`search`](Self::search) has no room for the runs behind these Smith exponents. The
    /// first s outputs take `q^Σ(s − e)` values, so many of the `q^(ls)` inputs share one.
    pub(super) fn are_too_many_runs(&self, exponents: &[usize]) -> bool {
        let lag = exponents[exponents.len() - 1];
        let shown: usize = exponents.iter().map(|exponent| lag - exponent).sum();
        self.field.points((self.l * lag).saturating_sub(shown)).is_none()
    }

    /// The values of these matrices times the columns, for each value of `variables`. Each matrix's
    /// part of a row starts at a word. Columns that have any other variable are left out.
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
