//! Realizes a memory form in observer form, and finds the state that its past inputs and outputs
//! leave.

use super::{Chains, Fraction};
use crate::{algebra::Matrix, wiped::Wiped};

/// The observer form of `y_t = Σ_i inputs[i] x_(t−i) + Σ_j outputs[j−1] y_(t−j)`, and its state after
/// this past. A past has a symbol a row, the latest first, and zeros before its last row.
///
/// It has `m·max(h, k)` states, where shift registers would take `hl + km`.
pub(crate) fn realize(
    inputs: &[Matrix],
    outputs: &[Matrix],
    past_inputs: &Matrix,
    past_outputs: &Matrix,
) -> (Chains, Wiped<u8>) {
    let (field, m) = (inputs[0].field(), inputs[0].rows());
    let longest = outputs.len().max(inputs.len() - 1);
    let due = |i: usize, j: usize| {
        let later =
            |terms: &[Matrix], past| weigh_past(terms.get(j..).unwrap_or_default(), i, past, 0);
        field.add(later(&inputs[1..], past_inputs), later(outputs, past_outputs))
    };
    let state = (0..m).flat_map(|i| (0..longest).map(move |j| (i, j))).map(|(i, j)| due(i, j));
    (Fraction::of_memory(inputs, outputs).observer_form(), state.collect())
}

/// Entry i of `Σ_j terms[j] · past[skipped + j]`.
pub(crate) fn weigh_past(terms: &[Matrix], i: usize, past: &Matrix, skipped: usize) -> u8 {
    let field = past.field();
    let products = terms
        .iter()
        .zip(skipped..past.rows())
        .map(|(term, age)| field.dot(term.row(i), past.row(age)));
    products.fold(0, |sum, product| field.add(sum, product))
}
