//! The equation that a nonlinear half and a public key both are.

use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    lft::{Lft, realize, weigh_past},
    limits::{MAX_PUBLIC_KEY_SIZE, MAX_SYMBOL_LEN, check_dimension},
    stream::Quadratic,
    wiped::Wiped,
};

/// `y_t = Σ_j inputs[j] x_(t−j) + Σ_j products[j] φ_(t−j) + Σ_j outputs[j−1] y_(t−j)`, where
/// `φ_t = x_t ∘ x_(t−1)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equation {
    pub(crate) inputs: Vec<Matrix>,
    pub(crate) products: Vec<Matrix>,
    pub(crate) outputs: Vec<Matrix>,
}

/// The symbols before the first, one a row, the latest first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Past {
    pub(crate) inputs: Matrix,
    pub(crate) outputs: Matrix,
}

impl Equation {
    /// Refuses coefficients that do not fit each other or the limits.
    pub(super) fn check(&self) -> Result<()> {
        let first = self.inputs.first().ok_or_else(|| {
            Error::argument("input_coefficients is empty; it must hold one matrix at least")
        })?;
        let (l, m) = (first.cols(), first.rows());
        check_dimension("l, the number of columns of an input coefficient,", l, MAX_SYMBOL_LEN)?;
        check_dimension("m, the number of rows of an input coefficient,", m, MAX_SYMBOL_LEN)?;
        for (name, terms, cols) in [
            ("input", &self.inputs, l),
            ("product", &self.products, l),
            ("output", &self.outputs, m),
        ] {
            if let Some(term) = terms
                .iter()
                .find(|term| (term.rows(), term.cols(), term.field()) != (m, cols, first.field()))
            {
                return Err(Error::argument(format!(
                    "{name}_coefficients holds a {}×{} matrix over {}, but needs {m}×{cols} over {}; check that no matrix is transposed",
                    term.rows(),
                    term.cols(),
                    term.field(),
                    first.field()
                )));
            }
        }
        check_public_size(m, self.past_inputs().max(self.outputs.len()), || {
            "the coefficients and terms reach back".into()
        })
    }

    pub(super) fn field(&self) -> Field {
        self.inputs[0].field()
    }

    pub(super) fn l(&self) -> usize {
        self.inputs[0].cols()
    }

    pub(super) fn m(&self) -> usize {
        self.inputs[0].rows()
    }

    /// How many past inputs the terms reach. A product reaches one further than its index.
    pub(super) fn past_inputs(&self) -> usize {
        self.products.len().max(self.inputs.len() - 1)
    }

    /// The transducer that is left without the products.
    pub(super) fn linear_terms(&self) -> Lft {
        let none = Matrix::zero(self.field(), 0, 0);
        realize(&self.inputs, &self.outputs, &none, &none).0
    }

    /// The transducer in the state that this past leads to.
    pub(super) fn after(&self, past: &Past) -> Quadratic {
        let (lft, state) = realize(
            &self.joined_terms(),
            &self.outputs,
            &with_products(&past.inputs),
            &past.outputs,
        );
        let last: Wiped<u8> = (0..self.l()).map(|j| past.inputs.get(0, j).unwrap_or(0)).collect();
        Quadratic::new(&lft, &state, &last)
    }

    /// With no feedback: the last `count` outputs that these past inputs gave.
    pub(super) fn past_outputs(&self, past_inputs: &Matrix, count: usize) -> Matrix {
        let (terms, past) = (self.joined_terms(), with_products(past_inputs));
        let mut outputs = Matrix::zero(self.field(), count, self.m());
        for age in 0..count {
            (0..self.m()).for_each(|i| outputs.set(age, i, weigh_past(&terms, i, &past, age)));
        }
        outputs
    }

    /// `[inputs[j] | products[j]]` for each j.
    fn joined_terms(&self) -> Vec<Matrix> {
        let zero = Matrix::zero(self.field(), self.m(), self.l());
        let joined =
            |j| self.inputs.get(j).unwrap_or(&zero).beside(self.products.get(j).unwrap_or(&zero));
        (0..self.inputs.len().max(self.products.len())).map(joined).collect()
    }
}

/// Refuses a public key whose memory or delay, `length`, is too long for outputs of m entries.
pub(super) fn check_public_size(
    m: usize,
    length: usize,
    what: impl FnOnce() -> String,
) -> Result<()> {
    match MAX_PUBLIC_KEY_SIZE / m {
        longest if length > longest => Err(Error::limit(format!(
            "{} to {length}, past a public key's limit of {MAX_PUBLIC_KEY_SIZE} for m times that; with m = {m}, keep it at most {longest}",
            what()
        ))),
        _ => Ok(()),
    }
}

/// Each symbol of a past, beside its product with the one before it.
fn with_products(past: &Matrix) -> Matrix {
    let (field, mut products) =
        (past.field(), Matrix::zero(past.field(), past.rows(), past.cols()));
    for age in 1..past.rows() {
        (0..past.cols()).for_each(|j| {
            products.set(age - 1, j, field.mul(past.at(age - 1, j), past.at(age, j)))
        });
    }
    past.beside(&products)
}
