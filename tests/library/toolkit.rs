//! What a prototype is built with: fields, matrices, states, seeds and counts.

use std::collections::HashSet;

use fapkc_keygen::{Count, Decoder, Field, Matrix, Runner, Seed, num_bigint::BigUint};

use crate::{
    field::Gf,
    key_with_delay, keys,
    model::{Dice, Rows, transpose},
    sized,
};

pub fn matrix(q: u32, rows: &Rows, cols: usize) -> Matrix {
    Matrix::new(q, rows.len(), cols, &rows.concat()).unwrap()
}

#[test]
fn the_field_agrees_with_the_model_and_refuses_other_numbers() {
    for q in [2, 3, 4, 9, 64, 125, 251, 256] {
        let (field, gf) = (Field::new(q).unwrap(), Gf::of(q));
        for (a, b) in (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b))) {
            let valid = u32::from(a) < q && u32::from(b) < q;
            assert_eq!(field.checked_add(a, b), valid.then(|| gf.add(a, b)));
            assert_eq!(field.checked_sub(a, b), valid.then(|| gf.add(a, gf.neg(b))));
            assert_eq!(field.checked_mul(a, b), valid.then(|| gf.mul(a, b)));
        }
        for a in 0..=255 {
            assert_eq!(field.checked_inv(a), (a > 0 && u32::from(a) < q).then(|| gf.inv(a)));
        }
    }
    assert_eq!(Field::new(9).unwrap().polynomial_text().unwrap(), "x^2 + 2x + 2");
    assert_eq!(Field::new(7).unwrap().polynomial(), None);
}

#[test]
fn matrix_arithmetic_agrees_with_the_model_at_awkward_sizes() {
    let mut dice = Dice::new(50);
    for _ in 0..200 {
        let q = dice.pick(&[2, 2, 3, 16, 251]);
        let [rows, inner, cols] = [(); 3].map(|()| dice.pick(&[0, 1, 2, 7, 9, 64, 65, 131]));
        let (gf, a, b) = (Gf::of(q), dice.rows(q, rows, inner), dice.rows(q, inner, cols));
        let (left, right) = (matrix(q, &a, inner), matrix(q, &b, cols));
        assert_eq!(left.product(&right).unwrap(), matrix(q, &gf.product(&a, &b, cols), cols));
        assert_eq!(left.transpose(), matrix(q, &transpose(&a, inner), rows));

        let other = dice.rows(q, rows, inner);
        let sum = left.sum(&matrix(q, &other, inner)).unwrap();
        assert_eq!(sum.to_rows(), Vec::from_iter(a.iter().zip(&other).map(|(a, b)| gf.sum(a, b))));
        assert_eq!(sum.difference(&left).unwrap().to_rows(), other);
        assert_eq!(left.sum(&right).is_ok(), (rows, inner) == (inner, cols));
        assert_eq!(left.product(&left).is_ok(), rows == inner);

        assert_eq!(left.inverse().is_some(), rows == inner && gf.rank(a) == rows);
        if let Some(inverse) = left.inverse() {
            assert_eq!(inverse.product(&left).unwrap(), Matrix::identity(q, rows).unwrap());
        }
    }
    assert!(Matrix::identity(2, usize::MAX).is_err());
}

#[test]
fn a_stream_goes_on_from_its_state_or_from_a_clone() {
    let (key, mut dice) = (key_with_delay(256, 2, 3, 5, 2), Dice::new(51));
    let input = dice.entries(256, 20_000);
    let output = key.lft().run(None, &input).unwrap();
    let mut runner = Runner::new(key.lft(), None).unwrap();
    runner.push(&input[..16_000]).unwrap();
    assert_eq!(key.lft().run(Some(runner.state()), &input[16_000..]).unwrap(), output[24_000..]);
    assert_eq!(runner.clone().push(&input[16_000..]).unwrap(), output[24_000..]);

    let mut decoder = Decoder::new(key.lft(), None).unwrap();
    decoder.push(&output[..24_006]).unwrap();
    assert_eq!(decoder.state(), runner.state());
    assert_eq!(decoder.clone().push(&output[24_006..]).unwrap(), input[16_000..19_996]);
}

#[test]
fn seeds_come_back_from_bytes_and_keys_go_in_sets() {
    let seed = Seed::from_os().unwrap();
    let [first, again] = [&seed, &Seed::from_bytes(seed.to_bytes())]
        .map(|seed| sized(2, 8, 8, 16, 10).keys(seed).unwrap().key(0));
    assert_eq!(first, again);
    assert_eq!(keys(&sized(2, 1, 1, 1, 1)).take(500).collect::<HashSet<_>>().len(), 6);
}

#[test]
fn a_count_prints_true_digits_at_any_precision() {
    let mut dice = Dice::new(52);
    let random = (0..3000).map(|_| {
        dice.entries(10, 38)[dice.below(38)..].iter().fold(0, |n, &d| 10 * n + u128::from(d))
    });
    for number in [0, 5, 15, 25, 995, 999, 1000, 1005, u128::MAX].into_iter().chain(random) {
        for decimals in [0, 1, 2, 17, 30, 45] {
            let count = Count::from(BigUint::from(number));
            assert_eq!(format!("{count:.decimals$e}"), format!("{number:.decimals$e}"));
        }
    }
    let large = Count::from(BigUint::from(3u8).pow(1000));
    let digits = large.to_string();
    assert_eq!(format!("{large:.477e}"), format!("{}.{}e477", &digits[..1], &digits[1..]));
}
