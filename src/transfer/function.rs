//! The transfer function, and how a transducer gives it.

use std::fmt;

use crate::{
    algebra::{Field, Matrix, Polynomial},
    error::{Error, Result},
    lft::Lft,
    limits::{MAX_DEGREE, MAX_SYMBOL_LEN, MAX_TRANSFER_SIZE, check_dimension},
    stream::Runner,
    watch,
    wiped::Wiped,
};

/// `H(z) = D + C(I − Az)⁻¹Bz`: an m×l matrix of polynomials over their least common denominator,
/// whose constant term is 1. It gives a transducer's outputs from the zero state.
///
/// z is one step of delay, and an input is a column. Coding theory writes the transpose, and
/// control theory's z is our `1/z`. A key's H is as secret as the key: it is wiped on drop, and
/// `Debug` shows only its shape.
///
/// ```
/// use fapkc_keygen::TransferFunction;
///
/// let h = TransferFunction::from_text(2, &[["1"], ["(1 + z^2)/(1 + z + z^2)"]], None)?;
/// assert_eq!(h.denominator(), [1, 1, 1]);
///
/// let encoder = h.to_lft()?;
/// assert_eq!((encoder.n(), encoder.delay()), (2, Some(0)));
/// assert_eq!(encoder.transfer()?, h);
/// # Ok::<(), fapkc_keygen::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TransferFunction {
    pub(super) field: Field,
    pub(super) l: usize,
    /// Row after row.
    pub(super) entries: Vec<Polynomial>,
    pub(super) denominator: Polynomial,
}

impl TransferFunction {
    /// `Σ numerator[i] z^i / Σ denominator[i] z^i`, with any common factor cancelled.
    ///
    /// # Errors
    /// If there is no matrix, their shapes or fields differ, the denominator is not over that field
    /// or vanishes at z = 0, or a size is past the [`limits`](crate::limits).
    pub fn new(numerator: &[Matrix], denominator: &[u8]) -> Result<Self> {
        let first = numerator
            .first()
            .ok_or_else(|| Error::argument("the numerator is empty; give one matrix at least"))?;
        let shape = |matrix: &Matrix| (matrix.field(), matrix.cols(), matrix.rows());
        let (field, l, m) = shape(first);
        if let Some(other) = numerator.iter().find(|matrix| shape(matrix) != shape(first)) {
            return Err(Error::argument(format!(
                "the numerator holds {first:?} and {other:?}; give one shape and field"
            )));
        }
        field.check_entries("the denominator", denominator)?;
        let denominator = Polynomial::new(field, denominator);
        let degree = numerator.iter().rposition(|matrix| !matrix.is_zero()).unwrap_or(0);
        check_size(l, m, degree.max(denominator.degree()))?;
        let entry = |index: usize| {
            let terms = numerator[..=degree].iter().map(|matrix| matrix.at(index / l, index % l));
            Polynomial::new(field, &Wiped::from_iter(terms))
        };
        Self::cancelled(field, l, (0..l * m).map(entry).collect(), denominator)
    }

    /// The order of the field.
    pub fn q(&self) -> u32 {
        self.field.order()
    }

    /// The columns: the entries in an input symbol.
    pub fn l(&self) -> usize {
        self.l
    }

    /// The rows: the entries in an output symbol.
    pub fn m(&self) -> usize {
        self.entries.len() / self.l
    }

    /// The numerator's coefficients of 1, z, z², …. There is at least one.
    pub fn numerator(&self) -> Vec<Matrix> {
        let coefficient = |degree| {
            let entries: Wiped<u8> =
                self.entries.iter().map(|entry| entry.coefficient(degree)).collect();
            Matrix::from_entries(self.field, self.m(), self.l, &entries)
        };
        (0..=greatest_degree(&self.entries)).map(coefficient).collect()
    }

    /// The denominator's coefficients of 1, z, z², …. The first is 1.
    pub fn denominator(&self) -> &[u8] {
        self.denominator.coefficients()
    }

    /// The numerator's entry in this row and column, as its coefficients.
    pub(crate) fn entry(&self, row: usize, col: usize) -> &[u8] {
        self.entries[row * self.l + col].coefficients()
    }

    pub(crate) fn field(&self) -> Field {
        self.field
    }

    pub(super) fn degree(&self) -> usize {
        greatest_degree(&self.entries).max(self.denominator.degree())
    }

    pub(super) fn cancelled(
        field: Field,
        l: usize,
        mut entries: Vec<Polynomial>,
        mut denominator: Polynomial,
    ) -> Result<Self> {
        let constant = denominator.coefficient(0);
        if constant == 0 {
            return Err(vanishing_denominator());
        }
        let common =
            entries.iter().fold(denominator.clone(), |common, entry| match common.degree() {
                0 => common,
                _ => entry.gcd(&common),
            });
        // Scaled so that the denominator is left with the constant term 1.
        let common = common.scaled(field.mul(constant, field.inv(common.coefficient(0))));
        for polynomial in
            entries.iter_mut().chain([&mut denominator]).filter(|_| common.coefficients() != [1])
        {
            *polynomial = polynomial.divided_by(&common).0;
        }
        Ok(Self { field, l, entries, denominator })
    }
}

impl Lft {
    /// The transfer function. It shows only the [reachable part](Self::reachable_part).
    ///
    /// # Errors
    /// If `l·m` times its degree is past [`MAX_TRANSFER_SIZE`].
    pub fn transfer(&self) -> Result<TransferFunction> {
        let minimal = if self.is_canonical() { self } else { &self.canonical() };
        // No degree is above n, so 2n + 1 terms of an entry's series settle it.
        let (field, l, m, n) = (self.field(), self.l(), self.m(), minimal.n());
        let (at_rest, len) = (Runner::new(minimal, None)?, 2 * n + 1);
        let (mut entries, mut denominator) =
            (vec![Polynomial::new(field, &[]); l * m], Polynomial::one(field));
        for col in 0..l {
            let mut impulse = vec![0; len * l];
            impulse[col] = 1;
            let response = Wiped::from(at_rest.clone().push(&impulse)?);
            for row in 0..m {
                watch::slow_step(col * m + row, l * m);
                let series = Polynomial::new(
                    field,
                    &response[row..].iter().step_by(m).copied().collect::<Wiped<u8>>(),
                );
                let mut entry = series.times(&denominator).truncated(len);
                if entry.degree() > n {
                    let factor = entry.series_denominator(n);
                    entry = entry.times(&factor).truncated(len);
                    for earlier in entries.iter_mut().chain([&mut denominator]) {
                        *earlier = earlier.times(&factor);
                    }
                }
                check_size(l, m, entry.degree().max(denominator.degree()))?;
                entries[row * l + col] = entry;
            }
        }
        check_size(l, m, greatest_degree(&entries))?;
        TransferFunction::cancelled(field, l, entries, denominator)
    }
}

pub(super) fn greatest_degree(entries: &[Polynomial]) -> usize {
    entries.iter().map(Polynomial::degree).max().unwrap_or(0)
}

pub(super) fn check_size(l: usize, m: usize, degree: usize) -> Result<()> {
    check_dimension("l, the number of columns of the transfer function,", l, MAX_SYMBOL_LEN)?;
    check_dimension("m, the number of rows of the transfer function,", m, MAX_SYMBOL_LEN)?;
    match MAX_DEGREE.min(MAX_TRANSFER_SIZE / (l * m)) {
        limit if degree > limit => Err(Error::limit(format!(
            "the degree is past the limit of {limit} for a {m}×{l} transfer function; lower it, or use A, B, C and D"
        ))),
        _ => Ok(()),
    }
}

/// How to rewrite a function in which z is an advance. Putting `1/z` for z would be refused again.
pub(super) const FROM_CONTROL_THEORY: &str = "for a function from control theory, divide above and below by the \
     highest power of z, and then write z^k for each z^-k: 1/(z^2 + z) becomes z^2/(1 + z)";

pub(super) fn vanishing_denominator() -> Error {
    Error::argument(format!(
        "the denominator vanishes at z = 0, so an output would come before its input, since z is a delay here. \
         Cancel any common z; {FROM_CONTROL_THEORY}"
    ))
}

impl fmt::Debug for TransferFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TransferFunction({}×{} over {})", self.m(), self.l, self.field)
    }
}
