//! The sampler for a size and given Smith exponents. Such keys can be far too rare to find by
//! rejection, so it builds one as a fraction `P y = N x`.
//!
//! It draws the numerator N(z) of a smaller transducer with delay 0, and raises N's exponents one
//! step at a time along uniform directions. Any denominator P(z) completes the key.
//! `docs/sampling.md` lists the steps.

use super::{direct, small};
use crate::{
    algebra::Field,
    lft::{Fraction, Lft, PolynomialRow},
    params::SizedSpace,
    random::Draws,
    wiped::Wiped,
};

/// A uniform key among those whose exponents that are not zero are these, descending.
pub(super) fn draw(space: &SizedSpace, exponents: &[usize], draws: &mut Draws) -> Lft {
    small::draw(space, exponents, draws)
        .unwrap_or_else(|| draw_in_any_field(space, exponents, draws))
}

fn draw_in_any_field(space: &SizedSpace, exponents: &[usize], draws: &mut Draws) -> Lft {
    let SizedSpace { field, l, m, n, .. } = *space;
    let indices = direct::draw_indices(field, m, n - exponents.iter().sum::<usize>(), draws);
    let constant = draws.full_rank_matrix(field, m, l);
    let mut numerator = draws.polynomial_rows(&constant, &indices);
    raise_exponents(field, l, &mut numerator, exponents, draws);

    let indices: Wiped<usize> = numerator.iter().map(|row| row.len() - 1).collect();
    let constant = draws.full_rank_matrix(field, m, m);
    let denominator = draws.polynomial_rows(&constant, &indices);
    Fraction { p: denominator, n: numerator, field, l }.canonical()
}

/// Gives these exponents to rows of l polynomials that have delay 0, along uniform directions.
pub(super) fn raise_exponents(
    field: Field,
    l: usize,
    rows: &mut [PolynomialRow],
    exponents: &[usize],
    draws: &mut Draws,
) {
    // Columns of W(z), as rows. Of a column with exponent e, only e coefficients ever matter.
    let degrees: Wiped<usize> = exponents.iter().map(|exponent| exponent - 1).collect();
    let constant = draws.full_rank_matrix(field, exponents.len(), l);
    for direction in &draws.polynomial_rows(&constant, &degrees) {
        (0..direction.len()).for_each(|order| raise_exponent(field, l, rows, direction, order));
    }
}

/// Given that `z^order` divides `N · direction`, makes `z^(order+1)` divide it, at the cost of one
/// more state.
fn raise_exponent(
    field: Field,
    l: usize,
    numerator: &mut [PolynomialRow],
    direction: &PolynomialRow,
    order: usize,
) {
    let coefficient_of_product = |row: &PolynomialRow| {
        row.iter()
            .zip(direction[..=order].iter().rev())
            .fold(0, |sum, (n, w)| field.add(sum, field.dot(n, w)))
    };
    let column: Wiped<u8> = numerator.iter().map(coefficient_of_product).collect();
    // The shortest row can be added to the others without raising their degrees.
    let pivot = (0..numerator.len())
        .filter(|&i| column[i] != 0)
        .min_by_key(|&i| numerator[i].len())
        .expect("every step keeps the columns of NW independent at z = 0");
    let mut pivot_row = std::mem::take(&mut numerator[pivot]);
    let minus_inverse = field.neg(field.inv(column[pivot]));
    for (row, &entry) in numerator.iter_mut().zip(column.iter()) {
        let factor = field.mul(entry, minus_inverse);
        row.iter_mut()
            .zip(&pivot_row)
            .for_each(|(sum, coefficient)| field.add_scaled(sum, factor, coefficient));
    }
    pivot_row.insert(0, field.zero_vector(l));
    numerator[pivot] = pivot_row;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn the_small_kernel_gives_the_same_keys() {
        let seed = Seed::from_text("small");
        for (l, m, n) in [
            (1, 1, 1),
            (1, 1, 64),
            (2, 5, 16),
            (8, 8, 16),
            (8, 8, 63),
            (3, 64, 64),
            (64, 64, 5),
            (64, 64, 64),
        ] {
            let (space, ones) =
                (crate::KeySpace::of_size(l, m, n, 64).unwrap().with_size(n), vec![1; l.min(n)]);
            for exponents in [&[][..], &[1], &[n], &ones, &[n / 2, n / 3, n / 7][..l.min(3)]] {
                let exponents: Vec<usize> =
                    exponents.iter().copied().filter(|&exponent| exponent > 0).collect();
                for index in 0..20 {
                    let general = draw_in_any_field(&space, &exponents, &mut seed.draws(index));
                    assert_eq!(
                        small::draw(&space, &exponents, &mut seed.draws(index)),
                        Some(general)
                    );
                }
            }
        }
    }
}
