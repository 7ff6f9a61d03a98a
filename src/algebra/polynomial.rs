//! Polynomials whose coefficients are matrices, as lists from the constant term up.

use super::Matrix;
use crate::watch;

/// The first `len` coefficients of `left · right`. Neither may be empty.
pub(crate) fn polynomial_product(left: &[Matrix], right: &[Matrix], len: usize) -> Vec<Matrix> {
    let mut product = vec![Matrix::zero(left[0].field(), left[0].rows(), right[0].cols()); len];
    for (degree, outer) in left.iter().enumerate().take(len) {
        watch::slow_step(degree, left.len().min(len));
        for (sum, inner) in product[degree..].iter_mut().zip(right) {
            sum.add_product(outer, inner);
        }
    }
    product
}
