//! The sampler for a memory (h, k). It draws a uniform full memory form `P y = N x`.
//!
//! The numerators with given exponents are one orbit of invertible factors on both sides. So
//! `N = U · diag(z^e) · V` modulo `z^(h+1)` is uniform among them, for uniform U and V.

use super::exponents;
use crate::{
    algebra::{Matrix, polynomial_product},
    lft::{DelaySummary, MemoryForm},
    params::{KeySpace, Memory},
    random::Draws,
};

/// A uniform full form with the space's delays. At least 57% of the attempts succeed.
pub(crate) fn draw_form(
    space: &KeySpace,
    Memory { h, k }: Memory,
    draws: &mut Draws,
) -> (MemoryForm, DelaySummary) {
    let KeySpace { field, l, m, .. } = *space;
    loop {
        let exponents = exponents::draw(space, draws);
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
        let feedback = (0..k).map(|_| draws.matrix(field, m, m)).collect();
        let form = MemoryForm::new(polynomial_product(&u, &delayed_v, h + 1), feedback)
            .expect("a key space's memory is within the limits");
        if form.is_full() {
            return (form, DelaySummary::of(&exponents));
        }
    }
}
