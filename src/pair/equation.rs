//! The equation of a transducer that is linear in its inputs, in some products of them, and in its
//! past outputs. A nonlinear half and a public key both have this form.

use std::borrow::Cow;

use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    lft::{Lft, MemoryForm, realize, weigh_past},
    limits::{MAX_PUBLIC_KEY_SIZE, MAX_SYMBOL_LEN, check_dimension},
    stream::{Evaluator, Factor, Nonlinear, Terms},
    wiped::Wiped,
};

/// `y_t = Σ_j inputs[j] x_(t−j) + Σ_j products[j] φ_(t−j) + Σ_j outputs[j−1] y_(t−j)`, where
/// `φ_t` is the values of the terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equation {
    pub(crate) inputs: Vec<Matrix>,
    pub(crate) products: Vec<Matrix>,
    pub(crate) outputs: Vec<Matrix>,
    pub(crate) terms: Terms,
}

/// The inputs and outputs that came before the start of a stream. Each matrix has a symbol in each
/// row, the latest first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Past {
    pub(crate) inputs: Matrix,
    pub(crate) outputs: Matrix,
}

impl Equation {
    /// The equation whose terms are those of a drawn half: the entries of `x_t ∘ x_(t−1)`.
    pub(super) fn entrywise(
        inputs: Vec<Matrix>,
        products: Vec<Matrix>,
        outputs: Vec<Matrix>,
    ) -> Self {
        let terms = Terms::entrywise(inputs.first().map_or(0, Matrix::cols).min(MAX_SYMBOL_LEN));
        Self { inputs, products, outputs, terms }
    }

    pub(super) fn of_form(form: &MemoryForm) -> Self {
        Self::entrywise(form.input_coefficients().into(), vec![], form.output_coefficients().into())
    }

    /// Lists each entry of the input, and then each term. An item gives the factors, the list of
    /// coefficients in which that entry or term has a column, and the index of the column.
    pub(super) fn columns_with_factors(
        &self,
    ) -> impl Iterator<Item = (Cow<'_, [Factor]>, &[Matrix], usize)> {
        let entries = (0..self.l())
            .map(|entry| (vec![Factor { lag: 0, entry }].into(), &self.inputs[..], entry));
        let terms = self.terms.list().iter().enumerate();
        entries.chain(terms.map(|(column, term)| (term.into(), &self.products[..], column)))
    }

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
            ("product", &self.products, self.terms.list().len()),
            ("output", &self.outputs, m),
        ] {
            if let Some(term) = terms
                .iter()
                .find(|term| (term.rows(), term.cols(), term.field()) != (m, cols, first.field()))
            {
                let (rows, width, own, field) =
                    (term.rows(), term.cols(), term.field(), first.field());
                let more = if name == "product" {
                    ", and that there is a column for each term"
                } else {
                    ""
                };
                return Err(Error::argument(format!(
                    "{name}_coefficients holds a {rows}×{width} matrix over {own}, but needs {m}×{cols} over {field}; check that no matrix is transposed{more}"
                )));
            }
        }
        check_public_size(m, self.terms.greatest_lag(), || "the lags in the terms go up".into())?;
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

    /// How many past inputs the equation reads. Product coefficient j reads as far back as j plus
    /// the greatest lag in a term.
    pub(super) fn past_inputs(&self) -> usize {
        self.reach(self.inputs.len(), self.products.len())
    }

    /// How many past inputs are read by the first `inputs` input coefficients and the first
    /// `products` product coefficients.
    pub(super) fn reach(&self, inputs: usize, products: usize) -> usize {
        let of_products =
            products.checked_sub(1).map(|last| last.saturating_add(self.terms.greatest_lag()));
        inputs.saturating_sub(1).max(of_products.unwrap_or(0))
    }

    /// The columns of the terms that have a coefficient other than zero.
    pub(crate) fn terms_in_use(&self) -> Vec<usize> {
        let is_used =
            |&column: &usize| self.products.iter().any(|matrix| !matrix.is_zero_column(column));
        (0..self.terms.list().len()).filter(is_used).collect()
    }

    /// The same transducer, without the terms whose coefficients are all zero.
    pub(super) fn with_only_terms_in_use(&self) -> Self {
        let columns = self.terms_in_use();
        Self {
            products: self.products.iter().map(|matrix| matrix.columns(&columns)).collect(),
            terms: self.terms.only(&columns),
            ..self.clone()
        }
    }

    pub(super) fn zero_past(&self) -> Past {
        Past {
            inputs: Matrix::zero(self.field(), self.past_inputs(), self.l()),
            outputs: Matrix::zero(self.field(), self.outputs.len(), self.m()),
        }
    }

    /// The linear transducer that remains when the terms are left out.
    pub(super) fn linear_terms(&self) -> Lft {
        let none = Matrix::zero(self.field(), 0, 0);
        realize(&self.inputs, &self.outputs, &none, &none).0.to_lft()
    }

    /// The transducer in the state that this past leads to.
    pub(super) fn after(&self, past: &Past) -> Nonlinear {
        let (joined_past, terms) = self.with_terms(&past.inputs);
        let (chains, state) =
            realize(&self.joined_coefficients(), &self.outputs, &joined_past, &past.outputs);
        Nonlinear { chains, state, terms }
    }

    /// The last `count` outputs that these past inputs gave, the latest first. The equation must
    /// have no feedback.
    pub(super) fn past_outputs(&self, past_inputs: &Matrix, count: usize) -> Matrix {
        let (field, coefficients) = (self.field(), self.joined_coefficients());
        let mut outputs = Matrix::zero(field, count, self.m());
        for (j, products) in weigh_past(&coefficients, &self.with_terms(past_inputs).0).enumerate()
        {
            for age in 0..count.min(products.cols().saturating_sub(j)) {
                for i in 0..self.m() {
                    outputs.set(age, i, field.add(outputs.at(age, i), products.at(i, age + j)));
                }
            }
        }
        outputs
    }

    /// `[products[j] | inputs[j]]` for each j.
    pub(super) fn joined_coefficients(&self) -> Vec<Matrix> {
        let [no_products, no_inputs] = [self.terms.list().len(), self.l()]
            .map(|cols| Matrix::zero(self.field(), self.m(), cols));
        let joined = |j| {
            let products = self.products.get(j).unwrap_or(&no_products);
            products.beside(self.inputs.get(j).unwrap_or(&no_inputs))
        };
        (0..self.inputs.len().max(self.products.len())).map(joined).collect()
    }

    /// Evaluates the terms on past inputs. Row i of the matrix holds the values of the terms at the
    /// time of row i of `past`, followed by that input symbol. The evaluator is left ready for the
    /// first symbol of the stream.
    ///
    /// Inputs older than `past` are taken to be zero. They affect only values that no coefficient
    /// reads.
    fn with_terms(&self, past: &Matrix) -> (Matrix, Evaluator) {
        let (field, mut evaluator) =
            (self.field(), Evaluator::new(&self.terms, self.field(), self.l()));
        let mut entries = Wiped::zeroed(evaluator.len() + self.l());
        let mut joined = Matrix::zero(field, past.rows(), entries.len());
        for age in (0..past.rows()).rev() {
            let (terms, symbol) = entries.split_at_mut(evaluator.len());
            field.unpack(past.row(age), symbol);
            evaluator.step(symbol, terms);
            field.pack(&entries, joined.row_mut(age));
        }
        (joined, evaluator)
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
