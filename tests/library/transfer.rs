//! Transfer functions, against the plain model, a census and shift registers.

use std::collections::HashMap;

use fapkc_keygen::{
    ErrorKind, Lft, Matrix, TransferFunction,
    format::{Document, Writer, read_one},
};

use crate::{
    field::Gf,
    model::{Dice, Model},
};

fn typed(q: u32, entry: &str) -> fapkc_keygen::Result<TransferFunction> {
    TransferFunction::from_text(q, &[[entry]], None)
}

/// The outputs from the zero state for a unit input at time 0, for each unit.
fn impulse_responses(model: &Model, steps: usize) -> Vec<Vec<u8>> {
    let (l, _, n) = model.dimensions();
    let impulse = |col| Vec::from_iter((0..steps * l).map(|index| u8::from(index == col)));
    (0..l).map(|col| model.run(&vec![0; n], &impulse(col))).collect()
}

#[test]
fn it_gives_the_outputs_and_comes_back_as_the_reachable_part() {
    let (mut dice, mut reachable) = (Dice::new(80), 0);
    for round in 0..400 {
        let (q, [l, m]) =
            (dice.pick(&[2, 2, 3, 4, 9, 243, 251, 256]), [(); 2].map(|()| 1 + dice.below(3)));
        let n = if round % 50 == 0 { 70 } else { dice.below(9) };
        let model = dice.model(q, l, m, n);
        let (lft, gf, steps) = (model.lft(), model.gf, 2 * n + 2);
        let function = lft.transfer().unwrap();
        let (numerator, denominator) = (function.numerator(), function.denominator());
        assert!(denominator[0] == 1 && numerator.len().max(denominator.len()) <= n + 1);
        // The denominator times the series is the numerator.
        for (col, response) in impulse_responses(&model, steps).iter().enumerate() {
            for (t, row) in (0..steps).flat_map(|t| (0..m).map(move |row| (t, row))) {
                let backward = Vec::from_iter((0..=t).rev().map(|t| response[t * m + row]));
                let expected = numerator.get(t).map_or(0, |matrix| matrix.get(row, col).unwrap());
                assert_eq!(gf.dot(denominator, &backward), expected);
            }
        }

        let again = function.to_lft().unwrap();
        let part = Model::of(&again);
        assert!(part.is_canonical() && part.is_reachable() && again == lft.reachable_part());
        assert_eq!(impulse_responses(&part, steps), impulse_responses(&model, steps));
        assert_eq!(
            again.fingerprint() == lft.fingerprint(),
            Model::of(&lft.canonical()).is_reachable()
        );
        reachable += usize::from(again.fingerprint() == lft.fingerprint());

        let mut file = Vec::new();
        Writer::new(&mut file).write_transfer(&function).unwrap();
        assert_eq!(read_one(&file[..]).unwrap(), Document::Transfer(again));
        assert_eq!(TransferFunction::new(&numerator, denominator).unwrap(), function);
    }
    assert!((100..380).contains(&reachable), "{reachable}");
}

#[test]
fn no_smaller_transducer_has_the_same_function() {
    for (q, l, m, largest) in [(2, 1, 1, 3), (2, 1, 2, 2), (2, 2, 1, 2), (3, 1, 1, 2)] {
        let mut least: HashMap<_, (usize, Lft)> = HashMap::new();
        for (n, model) in
            (0..=largest).flat_map(|n| Model::all(q, l, m, n).map(move |model| (n, model)))
        {
            least
                .entry(impulse_responses(&model, 2 * largest + 1))
                .or_insert_with(|| (n, model.lft()));
        }
        for (n, lft) in least.into_values() {
            assert_eq!(lft.transfer().unwrap().to_lft().unwrap().n(), n);
        }
    }
}

#[test]
fn convolutional_encoders_give_the_outputs_of_their_shift_registers() {
    let bits = Dice::new(81).entries(2, 200);
    let recursive = TransferFunction::from_text(2, &[["1"], ["(1+z^2)/(1+z+z^2)"]], None)
        .unwrap()
        .to_lft()
        .unwrap();
    let (mut first, mut second) = (0, 0);
    let expected = bits.iter().flat_map(|&x| {
        let fed_back = x ^ first ^ second;
        let parity = fed_back ^ second;
        (first, second) = (fed_back, first);
        [x, parity]
    });
    assert_eq!((recursive.n(), recursive.run(None, &bits).unwrap()), (2, expected.collect()));

    let rows = [["1 + D", "D"], ["D", "1"], ["1 + D", "1"]];
    let two_thirds = TransferFunction::from_text(2, &rows, None).unwrap().to_lft().unwrap();
    let mut held = [0, 0];
    let expected = bits.chunks(2).flat_map(|x| {
        let [u, v] = std::mem::replace(&mut held, [x[0], x[1]]);
        [x[0] ^ u ^ v, u ^ x[1], x[0] ^ u ^ x[1]]
    });
    assert_eq!((two_thirds.n(), two_thirds.run(None, &bits).unwrap()), (2, expected.collect()));
}

/// A random expression, and its value at `z` unless it has a pole there.
fn expression(dice: &mut Dice, gf: &Gf, z: u8, depth: usize) -> (String, Option<u8>) {
    if depth == 0 {
        let (text, value) =
            dice.pick(&[("z", z), ("D", z), ("a", 3), ("1", 1), ("2", 2), ("2z", gf.mul(2, z))]);
        return (text.into(), Some(value));
    }
    let [(left, x), (right, y)] = [(); 2].map(|()| expression(dice, gf, z, depth - 1));
    let both = |operation: &dyn Fn(u8, u8) -> u8| Some(operation(x?, y?));
    match dice.below(5) {
        0 => (format!("{left} + {right}"), both(&|x, y| gf.add(x, y))),
        1 => (format!("{left}-({right})"), both(&|x, y| gf.add(x, gf.neg(y)))),
        2 => (format!("({left})({right})"), both(&|x, y| gf.mul(x, y))),
        3 => (format!("-({left})**2"), x.map(|x| gf.neg(gf.mul(x, x)))),
        _ => {
            let below = y.map(|y| gf.add(1, gf.mul(z, y))).filter(|&below| below != 0);
            (
                format!("({left})/(1 + z*({right}))"),
                x.zip(below).map(|(x, below)| gf.mul(x, gf.inv(below))),
            )
        }
    }
}

#[test]
fn an_expression_has_its_value_at_every_point() {
    let (mut dice, gf) = (Dice::new(82), Gf::of(243));
    for _ in 0..2000 {
        let (z, depth) = (dice.below(243) as u8, dice.below(5));
        let (text, value) = expression(&mut dice, gf, z, depth);
        let function = typed(243, &text).unwrap();
        let at_z =
            |terms: &[u8]| terms.iter().rev().fold(0, |sum, &term| gf.add(gf.mul(sum, z), term));
        let above =
            at_z(&Vec::from_iter(function.numerator().iter().map(|term| term.get(0, 0).unwrap())));
        assert!(
            value.is_none_or(|value| gf.mul(value, at_z(function.denominator())) == above),
            "{text}"
        );
    }
    assert_eq!(typed(5, "(z + 1)**(-2) * 1.0").unwrap(), typed(5, "1/(1 + 2z + z^2)").unwrap());
    assert_eq!(typed(5, "(2 - 2z^2)/(2 + 2z)").unwrap(), typed(5, "1 - z").unwrap());
}

#[test]
fn bad_text_gets_its_place_and_its_cause() {
    let nested = "(".repeat(33) + "z";
    let costly = vec!["(1 + z + z^2)^2048"; 5000].join("+");
    for (q, text, character, cause) in [
        (2, "1/(z + z^2)", 2, "vanishes at z = 0"),
        (2, "1 + z^-1", 6, "z is a delay"),
        (2, "1/(1 + 1)", 2, "divides by zero"),
        (2, "1 + x", 5, "letter x is unknown"),
        (2, "a z", 1, "prime field"),
        (4, "z + 2", 5, "outside the prime field"),
        (5, "1/2z", 4, "above or below the line"),
        (5, "z^2^2", 4, "two ways"),
        (5, "z2", 2, "z^2"),
        (5, "z÷2", 2, "not ASCII"),
        (5, "1.5", 1, "fraction"),
        (5, "z^z", 3, "exponent"),
        (5, "(1 + z", 1, "never closed"),
        (5, "1 + z)", 6, "closes nothing"),
        (5, "", 1, "text ends"),
        (5, "z^99999999999", 2, "limit of 4096"),
        (5, "z^4096 * z", 8, "limit of 4096"),
        (5, "z^99999999999999999999999", 3, "limit"),
        (5, &nested, 33, "limit of 32"),
    ] {
        let error = typed(q, text).unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains(&format!("row 1, entry 1, character {character}:"))
                && message.contains(cause),
            "{message}"
        );
        assert_eq!(error.kind() == ErrorKind::Limit, cause.contains("limit"));
    }
    assert!(typed(2, &costly).unwrap_err().to_string().contains("2^32 products"));
}

#[test]
fn coefficients_that_do_not_fit_are_refused() {
    let one = |q, cols| Matrix::new(q, 1, cols, &vec![1; cols]).unwrap();
    for (numerator, denominator) in [
        (vec![], &[1][..]),
        (vec![one(2, 0)], &[1]),
        (vec![one(2, 1), one(2, 2)], &[1]),
        (vec![one(2, 1), one(3, 1)], &[1]),
        (vec![one(2, 1)], &[]),
        (vec![one(2, 1)], &[0, 1]),
        (vec![one(2, 1)], &[1, 2]),
    ] {
        assert_eq!(
            TransferFunction::new(&numerator, denominator).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
    assert_eq!(
        TransferFunction::new(&[one(2, 1)], &[1; 4098]).unwrap_err().kind(),
        ErrorKind::Limit
    );
    let too_many =
        TransferFunction::from_text(2, &[["z^2100", "0"], ["0", "z^2100"]], None).unwrap();
    assert_eq!(too_many.to_lft().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(format!("{too_many:?}"), "TransferFunction(2×2 over GF(2))");
}

#[test]
fn a_raised_digit_is_an_exponent() {
    let read = |text| TransferFunction::from_text(5, &[[text]], None).unwrap();
    assert_eq!(read("1 + z² + (1 + z)⁻¹·z¹²"), read("1 + z^2 + z^12/(1 + z)"));
}
