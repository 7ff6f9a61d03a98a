//! The public key.

use std::fmt;

use super::equation::{Equation, Past, check_public_size};
use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    key::Fingerprint,
    stream::Nonlinear,
};

const DOMAIN: &[u8] = b"fapkc-public/1\0";

/// `y_t = Σ C_j x_(t−j) + Σ C'_j (x_(t−j) ∘ x_(t−j−1)) + Σ b_j y_(t−j)`, with the past that it starts from.
///
/// **It protects nothing** if it is a [`Pair`](super::Pair)'s: [`attack`](Self::attack) decrypts
/// with it alone.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PublicKey {
    equation: Equation,
    pub(super) past: Past,
    delay: Option<usize>,
    fingerprint: Fingerprint,
}

impl PublicKey {
    /// Someone's own public key, from the m×l matrices `C_0, …` and `C'_0, …` and the m×m matrices
    /// `b_1, …`. Its past is zero, and its delay defaults to that of its linear terms.
    ///
    /// # Errors
    /// If there is no `C_0`, the shapes or fields do not agree, or it is past
    /// [`MAX_PUBLIC_KEY_SIZE`](crate::limits::MAX_PUBLIC_KEY_SIZE).
    pub fn new(
        input_coefficients: Vec<Matrix>,
        product_coefficients: Vec<Matrix>,
        output_coefficients: Vec<Matrix>,
        delay: Option<usize>,
    ) -> Result<Self> {
        let equation =
            Equation::entrywise(input_coefficients, product_coefficients, output_coefficients);
        equation.check()?;
        let delay = delay.or_else(|| equation.linear_terms().delay());
        check_public_size(equation.m(), delay.unwrap_or(0), || "the delay comes".into())?;
        let past = Past {
            inputs: Matrix::zero(equation.field(), equation.past_inputs(), equation.l()),
            outputs: Matrix::zero(equation.field(), equation.outputs.len(), equation.m()),
        };
        Ok(Self::from_parts(equation, past, delay))
    }

    /// The same key, started after these inputs or these outputs: a symbol a row, the latest first.
    ///
    /// # Errors
    /// If a past has another field or symbol length, or lacks a symbol that a term depends on.
    pub fn with_past(mut self, inputs: Option<&Matrix>, outputs: Option<&Matrix>) -> Result<Self> {
        let reach =
            |terms: &[Matrix]| terms.iter().rposition(|term| !term.is_zero()).map_or(0, |j| j + 1);
        let Equation { inputs: c, products, outputs: b, .. } = &self.equation;
        for (name, given, past, needed) in [
            (
                "past_inputs",
                inputs,
                &mut self.past.inputs,
                self.equation.reach(reach(c), reach(products)),
            ),
            ("past_outputs", outputs, &mut self.past.outputs, reach(b)),
        ] {
            let Some(given) = given else { continue };
            let (field, rows, cols) = (past.field(), past.rows(), past.cols());
            if given.rows() < needed
                || (given.rows() > 0 && (given.field(), given.cols()) != (field, cols))
            {
                return Err(Error::argument(format!(
                    "{name} is {}×{} over {}, but must hold {rows} symbols of {cols} entries over {field}, the latest first",
                    given.rows(),
                    given.cols(),
                    given.field()
                )));
            }
            *past = Matrix::zero(field, rows, cols);
            past.paste(0, 0, &given.block(0..rows.min(given.rows()), 0..cols));
        }
        Ok(Self::from_parts(self.equation, self.past, self.delay))
    }

    /// The field of the entries.
    pub fn field(&self) -> Field {
        self.equation.field()
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field().order()
    }

    /// The entries in a plain symbol.
    pub fn l(&self) -> usize {
        self.equation.l()
    }

    /// The entries in a symbol of ciphertext.
    pub fn m(&self) -> usize {
        self.equation.m()
    }

    /// How many random symbols follow a message. A pair's is the sum of its halves' delays. It is
    /// `None` only for someone's own key that gives none, and whose linear terms are not injective.
    pub fn delay(&self) -> Option<usize> {
        self.delay
    }

    /// The name of this key, with its delay and its past.
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// `C_0, C_1, …`
    pub fn input_coefficients(&self) -> &[Matrix] {
        &self.equation.inputs
    }

    /// `C'_0, C'_1, …`
    pub fn product_coefficients(&self) -> &[Matrix] {
        &self.equation.products
    }

    /// `b_1, b_2, …`
    pub fn output_coefficients(&self) -> &[Matrix] {
        &self.equation.outputs
    }

    /// The matrix whose rows are `x_−1, x_−2, …`
    pub fn past_inputs(&self) -> &Matrix {
        &self.past.inputs
    }

    /// The matrix whose rows are `y_−1, y_−2, …`
    pub fn past_outputs(&self) -> &Matrix {
        &self.past.outputs
    }

    /// The size: how many field elements the coefficients and the past have.
    pub fn entries(&self) -> usize {
        matrices(&self.equation, &self.past).map(|matrix| matrix.rows() * matrix.cols()).sum()
    }

    /// Whether the linear attack decrypts with this key alone: Tao's check for weak keys. It is
    /// true of every pair's. **That it is false is no evidence of security.**
    pub fn falls_to_linear_attack(&self) -> bool {
        self.transducer().least_delay().zip(self.delay).is_some_and(|(least, own)| least <= own)
    }

    pub(super) fn transducer(&self) -> Nonlinear {
        self.equation.after(&self.past)
    }

    /// The caller vouches that the parts fit each other and the limits.
    pub(super) fn from_parts(equation: Equation, past: Past, delay: Option<usize>) -> Self {
        let Equation { inputs, products, outputs, .. } = &equation;
        let numbers = [
            equation.field().order() as usize,
            equation.l(),
            equation.m(),
            delay.unwrap_or(u32::MAX as usize),
            inputs.len(),
            products.len(),
            outputs.len(),
        ];
        let matrices: Vec<&Matrix> = matrices(&equation, &past).collect();
        let fingerprint = Fingerprint::of(DOMAIN, &numbers.map(|number| number as u32), &matrices);
        Self { equation, past, delay, fingerprint }
    }
}

fn matrices<'a>(equation: &'a Equation, past: &'a Past) -> impl Iterator<Item = &'a Matrix> {
    equation
        .inputs
        .iter()
        .chain(&equation.products)
        .chain(&equation.outputs)
        .chain([&past.inputs, &past.outputs])
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut key = f.debug_struct("PublicKey");
        key.field("q", &self.q()).field("l", &self.l()).field("m", &self.m());
        key.field("delay", &self.delay).finish_non_exhaustive()
    }
}
