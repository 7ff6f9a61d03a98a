//! The public key: the composition of a pair's pieces, with the past from which it starts.

use std::fmt;

use super::equation::{Equation, Past, check_public_size};
use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    key::Fingerprint,
    stream::{Factor, Nonlinear, Terms},
    words::counted,
};

const DOMAIN: &[u8] = b"fapkc-public/1\0";
const DOMAIN_WITH_TERMS: &[u8] = b"fapkc-public/2\0";

/// `y_t = Σ C_j x_(t−j) + Σ C'_j φ_(t−j) + Σ b_j y_(t−j)`, with the past that it starts from. `φ_t` is
/// the values of its [`terms`](Self::terms), which for a pair with a drawn half and no inner piece are the entries of `x_t ∘ x_(t−1)`.
///
/// **It protects nothing**: the [module's page](super) says which attack reads whose messages. The same
/// type holds a nonlinear half or an inner piece, and is then a secret.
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
        Self::of(
            Equation::entrywise(input_coefficients, product_coefficients, output_coefficients),
            delay,
        )
    }

    /// As [`new`](Self::new), with any polynomial terms. Each `C'_j` has a column for each term.
    ///
    /// A term is a product of two factors or more, one of them with lag 0, and none q times. No two
    /// terms may be the same.
    ///
    /// ```
    /// use fapkc_keygen::{KeySpace, Matrix, pair::{Factor, PublicKey}};
    ///
    /// // w_t = (x_t[0], x_t[1] + x_t[0] · x_(t−2)[1])
    /// let term = vec![Factor { lag: 0, entry: 0 }, Factor { lag: 2, entry: 1 }];
    /// let (f, g) = (Matrix::identity(2, 2)?, Matrix::new(2, 2, 1, &[0, 1])?);
    /// let half = PublicKey::with_terms(vec![f], vec![g], vec![], vec![term], None)?;
    /// assert_eq!(half.attack_delay(), None); // which is no evidence of security
    ///
    /// let key = KeySpace::of_size(2, 2, 8, 3)?.with_min_delay(3)?.generate()?;
    /// assert_eq!(half.then(&key)?.delay(), Some(3));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new), and if a term breaks these rules or the [`limits`](crate::limits). The
    /// message says how to write it.
    pub fn with_terms(
        input_coefficients: Vec<Matrix>,
        product_coefficients: Vec<Matrix>,
        output_coefficients: Vec<Matrix>,
        terms: Vec<Vec<Factor>>,
        delay: Option<usize>,
    ) -> Result<Self> {
        let mut equation = Equation::entrywise(input_coefficients, vec![], output_coefficients);
        equation.check()?;
        // A key with no terms is linear. It keeps the default terms and no product coefficients, so
        // that a linear key has only one form and one fingerprint.
        if !terms.is_empty() || product_coefficients.iter().any(|matrix| matrix.cols() > 0) {
            equation.terms = Terms::new(terms, equation.field(), equation.l())?;
            equation.products = product_coefficients;
        }
        Self::of(equation, delay)
    }

    pub(crate) fn equation(&self) -> &Equation {
        &self.equation
    }

    pub(super) fn of(equation: Equation, delay: Option<usize>) -> Result<Self> {
        equation.check()?;
        let delay = delay.or_else(|| equation.linear_terms().delay());
        check_public_size(equation.m(), delay.unwrap_or(0), || "the delay comes".into())?;
        let past = equation.zero_past();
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
                    "{name} is {}×{} over {}, but must hold {} of {} over {field}, the latest first",
                    given.rows(),
                    given.cols(),
                    given.field(),
                    counted(rows, "symbol"),
                    counted(cols, "entry")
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

    /// The entries in a message symbol.
    pub fn l(&self) -> usize {
        self.equation.l()
    }

    /// The entries in a symbol of ciphertext.
    pub fn m(&self) -> usize {
        self.equation.m()
    }

    /// How many random symbols follow a message. A pair's is the sum of its pieces' delays. It is
    /// `None` only for someone's own key that gives none, and whose linear terms are not injective.
    pub fn delay(&self) -> Option<usize> {
        self.delay
    }

    /// The hash that identifies this key. It covers the delay and the past too.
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

    /// The nonlinear terms, in the order of their columns. The factors of each ascend.
    pub fn terms(&self) -> &[Vec<Factor>] {
        self.equation.terms.list()
    }

    /// Whether the terms are those of a drawn half, which version 1 of the file implies.
    pub(crate) fn is_entrywise(&self) -> bool {
        self.equation.terms.is_entrywise(self.l())
    }

    /// The least delay with which the linear attack reads messages by this key alone: Tao's check
    /// for weak keys, at every delay. For a pair with a drawn half and no inner piece it is at most [`delay`](Self::delay).
    /// **That there is none is no evidence of security.**
    pub fn attack_delay(&self) -> Option<usize> {
        // The past plays no part, and a past of zeros costs nothing to prepare.
        self.equation.after(&self.equation.zero_past()).least_delay().map(|it| it.delay)
    }

    pub(super) fn transducer(&self) -> Nonlinear {
        self.equation.after(&self.past)
    }

    /// The key with these parts. The caller must have checked that they fit each other and the
    /// limits.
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
        let (mut numbers, mut domain) = (Vec::from(numbers), DOMAIN);
        if !equation.terms.is_entrywise(equation.l()) {
            domain = DOMAIN_WITH_TERMS;
            numbers.push(equation.terms.list().len());
            for term in equation.terms.list() {
                numbers.push(term.len());
                numbers.extend(term.iter().flat_map(|factor| [factor.lag, factor.entry]));
            }
        }
        let numbers = Vec::from_iter(numbers.into_iter().map(|number| number as u32));
        let fingerprint = Fingerprint::of(domain, &numbers, &matrices);
        Self { equation, past, delay, fingerprint }
    }
}

fn matrices<'a>(equation: &'a Equation, past: &'a Past) -> impl Iterator<Item = &'a Matrix> {
    let Equation { inputs, products, outputs, .. } = equation;
    inputs.iter().chain(products).chain(outputs).chain([&past.inputs, &past.outputs])
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut key = f.debug_struct("PublicKey");
        key.field("q", &self.q()).field("l", &self.l()).field("m", &self.m());
        key.field("delay", &self.delay).finish_non_exhaustive()
    }
}
