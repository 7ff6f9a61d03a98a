//! The sampler for a memory (h, k). It draws a uniform full memory form `P y = N x`.
//!
//! It draws the exponents, and then a uniform numerator N that has them, in one of two ways.
//! `docs/sampling.md` has the arguments.

use super::{delayed::raise_exponents, exponents};
use crate::{
    algebra::{Field, Matrix, polynomial_product},
    lft::{DelaySummary, MemoryForm, PolynomialRow},
    params::{KeySpace, Memory},
    random::Draws,
    wiped::Wiped,
};

/// A uniform full form with the space's delays.
pub(crate) fn draw_form(
    space: &KeySpace,
    Memory { h, k }: Memory,
    draws: &mut Draws,
) -> (MemoryForm, DelaySummary) {
    let KeySpace { field, m, .. } = *space;
    loop {
        let exponents = exponents::draw(space, draws);
        let delays = DelaySummary::of(&exponents);
        let numerator = if delays.greatest <= h {
            in_orbit(space, h, &exponents, draws)
        } else if let Some(numerator) = over_lattice(space, h, &exponents, draws) {
            numerator
        } else {
            continue;
        };
        let feedback = (0..k).map(|_| draws.matrix(field, m, m)).collect();
        let form = MemoryForm::new(numerator, feedback)
            .expect("a key space's memory is within the limits");
        if form.is_full() {
            return (form, delays);
        }
    }
}

/// For exponents up to h. The numerators that have them are one orbit of invertible factors on both
/// sides, so `U · diag(z^e) · V` modulo `z^(h+1)` is uniform among them, for uniform U and V.
fn in_orbit(space: &KeySpace, h: usize, exponents: &[usize], draws: &mut Draws) -> Vec<Matrix> {
    let KeySpace { field, l, m, .. } = *space;
    let [u, v] = [m, l].map(|rows| {
        let mut factor = vec![draws.full_rank_matrix(field, rows, l)];
        factor.extend((0..h).map(|_| draws.matrix(field, rows, l)));
        factor
    });
    let mut delayed_v = vec![Matrix::zero(field, l, l); h + 1];
    for i in 0..l {
        let exponent = exponents.get(i).copied().unwrap_or(0);
        for (later, coefficient) in delayed_v[exponent..].iter_mut().zip(&v) {
            later.row_mut(i).copy_from_slice(coefficient.row(i));
        }
    }
    polynomial_product(&u, &delayed_v, h + 1)
}

/// For any exponents. Each numerator is `N'·R` for one *lattice* R, which is the identity with its
/// exponents raised, and an N' of delay 0. A lattice with a row of degree above h has no numerator,
/// and is rejected. All the others have equally many.
fn over_lattice(
    space: &KeySpace,
    h: usize,
    exponents: &[usize],
    draws: &mut Draws,
) -> Option<Vec<Matrix>> {
    let KeySpace { field, l, m, .. } = *space;
    let mut lattice = draws.polynomial_rows(&Matrix::unit(field, l), &vec![0; l]);
    raise_exponents(field, l, &mut lattice, exponents, draws);
    let room = lattice.iter().map(|row| h.checked_sub(row.len() - 1));
    let room: Wiped<usize> = room.collect::<Option<_>>()?;

    let constant = draws.full_rank_matrix(field, l, m);
    let columns = coefficients(field, m, h, &draws.polynomial_rows(&constant, &room));
    let factor = Vec::from_iter(columns.iter().map(Matrix::transpose));
    Some(polynomial_product(&factor, &coefficients(field, l, h, &lattice), h + 1))
}

/// The coefficients of `z^0 … z^h` in the matrix with these rows of `cols` polynomials.
fn coefficients(field: Field, cols: usize, h: usize, rows: &[PolynomialRow]) -> Vec<Matrix> {
    let mut matrices = vec![Matrix::zero(field, rows.len(), cols); h + 1];
    for (i, row) in rows.iter().enumerate() {
        for (matrix, coefficient) in matrices.iter_mut().zip(row) {
            matrix.row_mut(i).copy_from_slice(coefficient);
        }
    }
    matrices
}
