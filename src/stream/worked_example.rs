//! Computes the worked example of `docs/architecture.md`, and looks for each of its numbers there.

use super::{Machine, prepare::Prepared};
use crate::{
    algebra::{Field, Matrix},
    lft::{Fraction, Lft, ObservabilityRows, PolynomialRow},
};

#[track_caller]
fn assert_shown(text: String) {
    assert!(include_str!("../../docs/architecture.md").contains(&text), "{text}");
}

fn matrix(matrix: &Matrix) -> String {
    let row = |row: &Vec<u8>| Vec::from_iter(row.iter().map(u8::to_string)).join(" ");
    format!("[{}]", Vec::from_iter(matrix.to_rows().iter().map(row)).join("; "))
}

fn system(lft: &Lft) -> String {
    let [a, b, c, d] = [lft.a(), lft.b(), lft.c(), lft.d()].map(matrix);
    format!("A = {a}, B = {b}, C = {c}, D = {d}")
}

fn polynomial(row: &PolynomialRow) -> String {
    let terms = row.iter().zip(["1", "z", "z²"]).filter(|(coefficient, _)| coefficient[0] == 1);
    Vec::from_iter(terms.map(|(_, power)| power)).join(" + ")
}

fn step(machine: &mut Machine, input: &[u8]) -> String {
    let (output, check) = machine.step(input, None);
    assert!(check.is_empty());
    let output = output[0];
    format!("gives {output}, and the next state is `{:?}`", &*machine.state())
}

#[test]
fn its_numbers_are_those_of_the_code() {
    let of = |rows, cols, entries: &[u8]| {
        Matrix::from_entries(Field::new(2).unwrap(), rows, cols, entries)
    };
    let a = of(3, 3, &[1, 1, 0, 1, 0, 0, 0, 1, 0]);
    let given = Lft::new(a, of(3, 1, &[1, 0, 0]), of(1, 3, &[1, 1, 0]), of(1, 1, &[0])).unwrap();
    assert_shown(format!("{}, s = [1, 0, 1]", system(&given)));
    assert_shown(format!("[C; CA; CA²] = {}", matrix(&given.diagnostic_matrix().unwrap())));

    let (canonical, state_map) = given.canonical_with_state_map();
    let state = state_map.times(&of(3, 1, &[1, 0, 1])).to_rows().concat();
    assert_shown(format!("{}, s = {state:?}", system(&canonical)));

    let fraction = Fraction::of_canonical(&canonical);
    let [p, n] = [&fraction.p[0], &fraction.n[0]].map(polynomial);
    assert_shown(format!("({p}) y = ({n}) x"));

    let observer = fraction.observer_form().to_lft();
    let start = fraction.observer_state(&ObservabilityRows::of(&canonical), &state);
    assert_shown(format!("{}, s = {:?}", system(&observer), &*start));

    let prepared = Prepared::new(&canonical, Some(&state)).unwrap();
    assert_shown(format!("The input 0 {}", step(&mut prepared.forward(), &[0])));

    let equation = observer.input_equation(1, observer.delay().unwrap()).unwrap();
    let [now, next] = [0, 1].map(|i| matrix(&equation.from_outputs[i]));
    assert_shown(format!("x_t = {} s + {now} y_t + {next} y_(t+1)", matrix(&equation.from_state)));
    let outputs = given.run(Some(&[1, 0, 1]), &[0, 0]).unwrap();
    let back = step(&mut prepared.backward().unwrap(), &outputs);
    assert_shown(format!("With the outputs `{outputs:?}` that {back}"));
}
