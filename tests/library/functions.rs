//! Halves that are made from a function of the latest symbols.

use std::collections::HashMap;

use fapkc_keygen::{Field, pair::PublicKey};

use crate::{field::Gf, halves::run_model, model::Dice};

#[test]
fn a_function_is_interpolated_in_every_field() {
    let mut dice = Dice::new(118);
    for (q, l, memory, m) in [
        (2, 3, 2, 3),
        (2, 1, 9, 70),
        (3, 2, 1, 1),
        (4, 1, 3, 2),
        (9, 1, 1, 9),
        (25, 2, 0, 2),
        (251, 1, 0, 1),
        (256, 1, 0, 1),
    ] {
        let windows = Gf::of(q).vectors(l * (memory + 1));
        let mut table: HashMap<_, _> = windows.map(|window| (window, dice.entries(q, m))).collect();
        table.insert(vec![0; l * (memory + 1)], vec![0; m]);
        let half = PublicKey::from_fn(Field::new(q).unwrap(), l, memory, |window| {
            table[&window.concat()].clone()
        })
        .unwrap();
        let x = [vec![0; l * memory], dice.entries(q, 100 * l)].concat();
        let windows = x.windows(l * (memory + 1)).step_by(l);
        let expected =
            windows.flat_map(|window| table[&Vec::from_iter(window.rchunks(l)).concat()].clone());
        assert_eq!(run_model(&half, &x[l * memory..]), Vec::from_iter(expected));
    }
}

#[test]
fn a_function_may_have_as_many_terms_as_the_limit_beside_its_linear_ones() {
    let with_terms = |count: usize| {
        // A monomial is a set of bits. Its sum over the subsets of x is the function's value there.
        let mut values = vec![0; 1 << 13];
        let (linear, others): (Vec<usize>, Vec<_>) =
            (1..1 << 13).partition(|it: &usize| it.is_power_of_two());
        for &monomial in linear.iter().chain(&others[..count]) {
            values[monomial] = 1;
        }
        for bit in (0..13).map(|i| 1 << i) {
            for x in (0..1 << 13).filter(|x| x & bit != 0) {
                values[x] ^= values[x ^ bit];
            }
        }
        let number = |x: &[u8]| x.iter().fold(0, |number, &bit| 2 * number + usize::from(bit));
        PublicKey::from_fn(Field::new(2).unwrap(), 13, 0, |x| vec![values[number(x[0])]])
    };
    assert_eq!(with_terms(4096).unwrap().terms().len(), 4096);
    assert!(with_terms(4097).unwrap_err().to_string().contains("the function's polynomial"));
}

#[test]
fn a_function_that_cannot_be_a_half_is_refused_with_the_cause() {
    let mut dice = Dice::new(119);
    let refusal = |l, memory, f: &mut dyn FnMut(&[u8]) -> Vec<u8>| {
        PublicKey::from_fn(Field::new(2).unwrap(), l, memory, |window| f(window[0]))
            .unwrap_err()
            .to_string()
    };
    let is_zero = |x: &[u8]| x.iter().all(|&entry| entry == 0);
    for (message, cause) in [
        (refusal(1, 0, &mut |x| vec![1 - x[0]]), "subtract its value at zero"),
        (refusal(1, 0, &mut |x| vec![2 * x[0]]), "outside GF(2)"),
        (refusal(1, 0, &mut |x| vec![0; 1 + usize::from(x[0])]), "1 entry at zero, but 2"),
        (refusal(1, 0, &mut |_| vec![]), "is 0"),
        (refusal(0, 0, &mut |_| unreachable!()), "l is 0"),
        (refusal(3, 6, &mut |_| unreachable!()), "2^21 windows"),
        (refusal(3, usize::MAX, &mut |_| unreachable!()), "past the limit"),
        (
            refusal(13, 0, &mut |x| if is_zero(x) { vec![0; 9] } else { dice.entries(2, 9) }),
            "4096 terms",
        ),
    ] {
        assert!(message.contains(cause), "{message}");
    }
}
