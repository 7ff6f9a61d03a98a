//! From a function of the recent inputs to the public key that computes it, by interpolation.

use super::{PublicKey, collection::Collection, monomials::powers_of};
use crate::{
    algebra::{Field, FunctionTable},
    error::{Error, Result},
    limits::{MAX_FUNCTION_POINTS, MAX_SYMBOL_LEN, check_dimension},
    stream::{Factor, Terms},
    wiped::Wiped,
    words::counted,
};

impl PublicKey {
    /// The half `y_t = f(x_t, x_(t−1), …)`, which reads the latest input and `memory` before it.
    ///
    /// `f` is given those symbols of l entries, the latest first, and returns the entries of the
    /// output. It is called once for each of the `q^(l·(memory+1))` windows. The result has no past, and
    /// the delay of its linear terms; [`injectivity`](Self::injectivity) finds the true one.
    ///
    /// ```
    /// use fapkc_keygen::{Field, pair::PublicKey};
    ///
    /// let half = PublicKey::from_fn(Field::new(3)?, 1, 1, |x| vec![(x[0][0] + x[1][0] * x[1][0]) % 3])?;
    /// assert_eq!((half.terms().len(), half.injectivity().least_delay), (1, Some(0)));
    /// # Ok::<(), fapkc_keygen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are more than [`MAX_FUNCTION_POINTS`] windows, `f` is not zero at zero, its values are
    /// not symbols of one length over the field, or it needs more than
    /// [`MAX_TERMS`](crate::limits::MAX_TERMS) terms.
    pub fn from_fn(
        field: Field,
        l: usize,
        memory: usize,
        f: impl FnMut(&[&[u8]]) -> Vec<u8>,
    ) -> Result<Self> {
        FunctionValues::of(field, l, memory, f)?.interpolate()
    }
}

/// The value of a function at every *window*, which is a choice of all the recent inputs that it
/// reads. [`PublicKey::from_fn`] first collects these values and then interpolates them. The two
/// steps are separate so that Python can release the interpreter's lock for the second.
#[allow(missing_debug_implementations, reason = "a half is a secret")]
pub struct FunctionValues {
    field: Field,
    l: usize,
    m: usize,
    /// The entries in a window.
    variables: usize,
    table: FunctionTable,
}

impl FunctionValues {
    /// Calls `f` on every window.
    pub fn of(
        field: Field,
        l: usize,
        memory: usize,
        f: impl FnMut(&[&[u8]]) -> Vec<u8>,
    ) -> Result<Self> {
        check_dimension("l", l, MAX_SYMBOL_LEN)?;
        let variables = memory.saturating_add(1).saturating_mul(l);
        let points = field.points(variables).ok_or_else(|| {
            Error::limit(format!(
                "the function has {}^{variables} windows, past the limit of {MAX_FUNCTION_POINTS}; lower l or the memory, or list its terms",
                field.order()
            ))
        })?;
        let (table, m) = values(field, l, variables, points, f)?;
        Ok(Self { field, l, m, variables, table })
    }

    /// The public key that has these values.
    pub fn interpolate(self) -> Result<PublicKey> {
        let Self { field, l, m, variables, mut table } = self;
        table.interpolate();

        // Each row now holds the coefficient of one monomial, whose exponents are the row's digits.
        let mut collection = Collection::new(field, l, m, variables / l - 1);
        for row in (0..table.len()).filter(|&row| field.first_nonzero(table.row(row)).is_some()) {
            let mut factors = Vec::new();
            for (variable, exponent) in field.digits_of(row).take(variables).enumerate() {
                factors.extend(vec![
                    Factor { lag: variable / l, entry: variable % l };
                    exponent.into()
                ]);
            }
            let coefficient = Wiped::from_iter((0..m).map(|i| field.get(table.row(row), i)));
            // The collection's own error gives advice about pieces, and a function has none.
            collection
                .add(&Wiped::from_iter(powers_of(&factors, 0)), 1, &coefficient)
                .map_err(|_| Terms::too_many().within("the function's polynomial"))?;
        }
        PublicKey::of(collection.into_equation()?, None)
    }
}

/// The value of `f` at each window, and the number of entries in a value.
fn values(
    field: Field,
    l: usize,
    variables: usize,
    points: usize,
    mut f: impl FnMut(&[&[u8]]) -> Vec<u8>,
) -> Result<(FunctionTable, usize)> {
    let mut value_at = |point: usize| -> Result<Wiped<u8>> {
        let window = Vec::from_iter(field.digits_of(point).take(variables));
        let value = Wiped::from(f(&Vec::from_iter(window.chunks(l))));
        field.check_entries("a value of the function", &value)?;
        Ok(value)
    };
    let at_zero = value_at(0)?;
    let m = at_zero.len();
    check_dimension("m, the number of entries in a value of the function,", m, MAX_SYMBOL_LEN)?;
    if at_zero.iter().any(|&entry| entry != 0) {
        return Err(Error::argument(
            "the function is not zero at zero, but an equation has no constant term; subtract its value at zero",
        ));
    }
    let mut table = FunctionTable::zero(field, points, field.words(m));
    for point in 1..points {
        let value = value_at(point)?;
        if value.len() != m {
            return Err(Error::argument(format!(
                "the function gives {} at zero, but {} for another window; give as many for each",
                counted(m, "entry"),
                value.len()
            )));
        }
        field.pack(&value, table.row_mut(point));
    }
    Ok((table, m))
}
