//! Realizes a memory form in observer form, and finds the state that its past inputs and outputs
//! leave.

use super::{Chains, Fraction};
use crate::{algebra::Matrix, watch, wiped::Wiped};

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
    // State j of chain i holds what the past adds to entry i of the output j steps from now.
    let mut state = Wiped::zeroed(m * longest);
    for (coefficients, past) in [(&inputs[1..], past_inputs), (outputs, past_outputs)] {
        for (index, products) in weigh_past(coefficients, past).enumerate() {
            for age in 0..products.cols().min(index + 1) {
                for i in 0..m {
                    let sum = &mut state[i * longest + index - age];
                    *sum = field.add(*sum, products.at(i, age));
                }
            }
        }
    }
    (Fraction::of_memory(inputs, outputs).observer_form(), state)
}

/// For each coefficient in turn, its products with the symbols of `past`: a column for each, the latest
/// first. The work grows with the square of the memory, so for a past of zeros the list is empty.
pub(crate) fn weigh_past<'a>(
    coefficients: &'a [Matrix],
    past: &Matrix,
) -> impl Iterator<Item = Matrix> + use<'a> {
    let coefficients = if past.is_zero() { &[] } else { coefficients };
    let symbols = past.transpose();
    coefficients.iter().enumerate().map(move |(index, coefficient)| {
        watch::step(index, coefficients.len());
        coefficient.times(&symbols)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_past_of_zeros_takes_no_products() {
        let [zero, one] = [0, 1].map(|entry| Matrix::new(5, 1, 1, &[entry]).unwrap());
        let coefficients = vec![one.clone(); 3];
        assert_eq!([&zero, &one].map(|past| weigh_past(&coefficients, past).count()), [0, 3]);
    }
}
