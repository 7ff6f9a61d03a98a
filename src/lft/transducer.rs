//! The type [`Lft`]: four matrices of matching shapes. The files beside this one add its
//! algorithms.

use std::fmt;

use crate::{
    algebra::{Field, Matrix},
    error::{Error, Result},
    limits::{MAX_SYMBOL_LEN, check_dimension, check_states},
    words::counted,
};

/// A linear finite transducer over GF(q): `s' = As + Bx`, `y = Cs + Dx`.
///
/// An input symbol x has l entries, an output symbol y has m, and a state s has n, the *size*.
/// It may be in any basis, minimal or not, injective or not. `==` compares the matrices;
/// [`is_equivalent`](Self::is_equivalent) compares behaviour. It is wiped on drop, and `Debug`
/// shows only its dimensions.
///
/// ```
/// use fapkc_keygen::{Lft, Matrix};
///
/// // Over GF(2), each output is the previous input.
/// let entry = |value| Matrix::new(2, 1, 1, &[value]);
/// let shift = Lft::new(entry(0)?, entry(1)?, entry(1)?, entry(0)?)?;
/// assert_eq!(shift.run(None, &[1, 0, 1, 1])?, [0, 1, 0, 1]);
/// assert_eq!(shift.delay(), Some(1));
/// assert_eq!(shift.then(&shift)?.delay(), Some(2));
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Lft {
    pub(crate) a: Matrix,
    pub(crate) b: Matrix,
    pub(crate) c: Matrix,
    pub(crate) d: Matrix,
}

impl Lft {
    /// The transducer with A (n×n), B (n×l), C (m×n) and D (m×l). The size n may be 0.
    ///
    /// # Errors
    /// If the shapes or fields do not agree, or a dimension is past the [`limits`](crate::limits).
    pub fn new(a: Matrix, b: Matrix, c: Matrix, d: Matrix) -> Result<Self> {
        let (l, m, n) = (d.cols(), d.rows(), a.rows());
        check_dimension("l, the number of columns of D,", l, MAX_SYMBOL_LEN)?;
        check_dimension("m, the number of rows of D,", m, MAX_SYMBOL_LEN)?;
        check_states("the transducer", n)?;
        for (name, matrix, shape, expected) in
            [("A", &a, "n×n", (n, n)), ("B", &b, "n×l", (n, l)), ("C", &c, "m×n", (m, n))]
        {
            let (rows, cols) = (matrix.rows(), matrix.cols());
            if (rows, cols) != expected {
                let hint = match (cols, rows) == expected {
                    true => "; it looks transposed",
                    false if (b.cols(), c.rows()) == (m, l) && l != m => "; D looks transposed",
                    false => "",
                };
                return Err(Error::argument(format!(
                    "{name} is {rows}×{cols} but must be {shape} = {}×{}, since A has {} and D is {m}×{l}{hint}",
                    expected.0,
                    expected.1,
                    counted(n, "row")
                )));
            }
            if matrix.field() != d.field() {
                let (own, field) = (matrix.field(), d.field());
                return Err(Error::argument(format!(
                    "{name} is over {own:?} but D is over {field:?}"
                )));
            }
        }
        Ok(Self { a, b, c, d })
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.d.q()
    }

    /// The entries in an input symbol.
    pub fn l(&self) -> usize {
        self.d.cols()
    }

    /// The entries in an output symbol.
    pub fn m(&self) -> usize {
        self.d.rows()
    }

    /// The size: the entries in a state.
    pub fn n(&self) -> usize {
        self.a.rows()
    }

    /// The matrix from a state to the next state.
    pub fn a(&self) -> &Matrix {
        &self.a
    }

    /// The matrix from the input to the next state.
    pub fn b(&self) -> &Matrix {
        &self.b
    }

    /// The matrix from a state to the output.
    pub fn c(&self) -> &Matrix {
        &self.c
    }

    /// The matrix from the input to the output.
    pub fn d(&self) -> &Matrix {
        &self.d
    }

    /// The series composition that feeds this transducer's output to `next`. Its state is this
    /// one's followed by `next`'s.
    ///
    /// # Errors
    /// If the fields differ, this m is not `next`'s l, or there would be too many states.
    pub fn then(&self, next: &Self) -> Result<Self> {
        if self.field() != next.field() || self.m() != next.l() {
            return Err(Error::argument(format!(
                "the first transducer writes {} over {:?}, but the second reads {} over {:?}",
                counted(self.m(), "entry"),
                self.field(),
                next.l(),
                next.field()
            )));
        }
        let (first, n) = (self.n(), self.n() + next.n());
        check_states("the composition", n)?;
        let mut both = Self::zero(self.field(), self.l(), next.m(), n);
        both.a.paste(0, 0, &self.a);
        both.a.paste(first, 0, &next.b.times(&self.c));
        both.a.paste(first, first, &next.a);
        both.b.paste(0, 0, &self.b);
        both.b.paste(first, 0, &next.b.times(&self.d));
        both.c.paste(0, 0, &next.d.times(&self.c));
        both.c.paste(0, first, &next.c);
        both.d = next.d.times(&self.d);
        Ok(both)
    }

    /// The field of the entries.
    #[inline]
    pub fn field(&self) -> Field {
        self.d.field()
    }

    pub(crate) fn zero(field: Field, l: usize, m: usize, n: usize) -> Self {
        let zero = |rows, cols| Matrix::zero(field, rows, cols);
        Self { a: zero(n, n), b: zero(n, l), c: zero(m, n), d: zero(m, l) }
    }

    /// The transducer of size n whose system matrix is `[A B; C D]`.
    pub(crate) fn from_system(system: &Matrix, n: usize) -> Self {
        let (outputs, inputs) = (n..system.rows(), n..system.cols());
        Self {
            a: system.block(0..n, 0..n),
            b: system.block(0..n, inputs.clone()),
            c: system.block(outputs.clone(), 0..n),
            d: system.block(outputs, inputs),
        }
    }

    /// The system matrix `[A B; C D]`.
    pub(crate) fn system(&self) -> Matrix {
        let n = self.n();
        let mut system = Matrix::zero(self.field(), n + self.m(), n + self.l());
        for (top, left, block) in
            [(0, 0, &self.a), (0, n, &self.b), (n, 0, &self.c), (n, n, &self.d)]
        {
            system.paste(top, left, block);
        }
        system
    }
}

impl fmt::Debug for Lft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lft = f.debug_struct("Lft");
        lft.field("q", &self.q()).field("l", &self.l()).field("m", &self.m()).field("n", &self.n());
        lft.finish_non_exhaustive()
    }
}
