//! The memory form, in which FAPKC's literature writes its transducers.

use super::{Fraction, Lft};
use crate::{
    algebra::Matrix,
    error::{Error, Result},
    limits::{MAX_SYMBOL_LEN, check_dimension, check_states},
    params::Memory,
};

/// The transducer `y_t = Σ_{i=0..h} a_i x_(t−i) + Σ_{j=1..k} b_j y_(t−j)`.
///
/// Its state is `x_(t−1), …, x_(t−h), y_(t−1), …, y_(t−k)`, in that order.
///
/// ```
/// use fapkc_keygen::KeySpace;
///
/// let key = KeySpace::of_size(2, 2, 5, 3)?.generate()?;
/// let memory = key.lft().memory_form()?;
/// let input = [1, 0, 1, 1, 0, 1, 0, 0];
/// assert_eq!(memory.to_lft().run(None, &input)?, key.lft().run(None, &input)?);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MemoryForm {
    inputs: Vec<Matrix>,
    outputs: Vec<Matrix>,
}

impl MemoryForm {
    /// The form with the m×l matrices `a_0 … a_h` and the m×m matrices `b_1 … b_k`; k may be 0.
    ///
    /// # Errors
    /// If there is no `a_0`, the shapes or fields do not agree, or `h·l + k·m` is past the limit
    /// on states.
    pub fn new(input_coefficients: Vec<Matrix>, output_coefficients: Vec<Matrix>) -> Result<Self> {
        let first = input_coefficients.first().ok_or_else(|| {
            Error::argument("input_coefficients is empty; it must hold a_0 at least")
        })?;
        let (l, m) = (first.cols(), first.rows());
        check_dimension("l, the number of columns of a_0,", l, MAX_SYMBOL_LEN)?;
        check_dimension("m, the number of rows of a_0,", m, MAX_SYMBOL_LEN)?;
        let inputs = input_coefficients.iter().enumerate().map(|(i, a)| ('a', i, a, l));
        let outputs = output_coefficients.iter().enumerate().map(|(j, b)| ('b', j + 1, b, m));
        for (letter, index, matrix, cols) in inputs.chain(outputs) {
            if (matrix.rows(), matrix.cols(), matrix.field()) != (m, cols, first.field()) {
                return Err(Error::argument(format!(
                    "{letter}_{index} is {}×{} over {:?} but must be {m}×{cols} over {:?}, since a_0 is {m}×{l}; \
                     check that no matrix is transposed",
                    matrix.rows(),
                    matrix.cols(),
                    matrix.field(),
                    first.field()
                )));
            }
        }
        let form = Self { inputs: input_coefficients, outputs: output_coefficients };
        check_states("the memory form", form.size())?;
        Ok(form)
    }

    /// `a_0 … a_h`.
    pub fn input_coefficients(&self) -> &[Matrix] {
        &self.inputs
    }

    /// `b_1 … b_k`.
    pub fn output_coefficients(&self) -> &[Matrix] {
        &self.outputs
    }

    /// h and k.
    pub fn memory(&self) -> Memory {
        Memory { h: self.inputs.len() - 1, k: self.outputs.len() }
    }

    /// The same transducer as an LFT of size `h·l + k·m`, which is usually far from minimal.
    pub fn to_lft(&self) -> Lft {
        let a_0 = &self.inputs[0];
        let (field, l, m, n) = (a_0.field(), a_0.cols(), a_0.rows(), self.size());
        let first_output = (self.inputs.len() - 1) * l;
        let mut lft = Lft { d: a_0.clone(), ..Lft::zero(field, l, m, n) };
        let mut column = 0;
        for coefficient in self.inputs[1..].iter().chain(&self.outputs) {
            lft.c.paste(0, column, coefficient);
            column += coefficient.cols();
        }
        // Two shift registers, fed by the input and by the output.
        (l..first_output).for_each(|state| lft.a.set(state, state - l, 1));
        (first_output + m..n).for_each(|state| lft.a.set(state, state - m, 1));
        if first_output > 0 {
            lft.b.paste(0, 0, &Matrix::unit(field, l));
        }
        if first_output < n {
            lft.a.paste(first_output, 0, &lft.c);
            lft.b.paste(first_output, 0, a_0);
        }
        lft
    }

    /// The form whose [`to_lft`](Self::to_lft) this is, if there is one.
    pub(crate) fn of_registers(lft: &Lft) -> Option<Self> {
        let (l, m, n) = (lft.l(), lft.m(), lft.n());
        // The input's register goes on as long as A shifts by l. The output's can start like that.
        let is_fed =
            |j: usize| j == 0 && lft.b.at(0, 0) == 1 || j > 0 && lft.a.at(j * l, (j - 1) * l) == 1;
        let longest = (0..n / l).take_while(|&j| is_fed(j)).count();
        (0..=longest).rev().filter(|h| (n - h * l).is_multiple_of(m)).take(3).find_map(|h| {
            let block = |start, len| lft.c.block(0..m, start..start + len);
            let inputs = [lft.d.clone()].into_iter().chain((0..h).map(|i| block(i * l, l)));
            let outputs = (h * l..n).step_by(m).map(|start| block(start, m));
            Some(Self { inputs: inputs.collect(), outputs: outputs.collect() })
                .filter(|form| form.to_lft() == *lft)
        })
    }

    fn size(&self) -> usize {
        self.inputs[1..].iter().chain(&self.outputs).map(Matrix::cols).sum()
    }
}

impl Lft {
    /// A memory form with this transducer's outputs from the zero state. It is nearly always
    /// equivalent too: see [`memory_form_is_equivalent`](Self::memory_form_is_equivalent).
    ///
    /// # Errors
    /// If the memory form would have too many states.
    pub fn memory_form(&self) -> Result<MemoryForm> {
        let fraction = Fraction::of_canonical(&self.canonical());
        let terms = |rows: &[super::PolynomialRow]| {
            let nonzero = |coefficient: &_| self.field().first_nonzero(coefficient).is_some();
            rows.iter()
                .filter_map(|row| row.iter().rposition(|coefficient| nonzero(coefficient)))
                .max()
                .unwrap_or(0)
        };
        let (h, k) = (terms(&fraction.n), terms(&fraction.p));
        check_states("the memory form", h * self.l() + k * self.m())?;
        let p0_inverse = fraction.p0_inverse();
        Ok(MemoryForm {
            inputs: (0..=h).map(|i| p0_inverse.times(&fraction.coefficients(i).1)).collect(),
            outputs: (1..=k)
                .map(|j| p0_inverse.times(&fraction.coefficients(j).0).negated())
                .collect(),
        })
    }

    /// Whether the [`memory_form`](Self::memory_form) has all of this transducer's starting
    /// states. If not, it has fewer, and another fingerprint. It has all when `[A B]` has rank n.
    pub fn memory_form_is_equivalent(&self) -> bool {
        Fraction::of_canonical(&self.canonical()).history_gives_every_state()
    }
}
