//! The composition of two transducers, against a plain model that runs one and then the other.

use fapkc_keygen::{
    ErrorKind, Field, KeySpace, Lft, Matrix, TransferFunction, limits::MAX_TERMS, pair::PublicKey,
};

use crate::{
    field::Gf,
    halves::{key_of, random_key, run_model, s_box_half, term},
    model::{Dice, Model, Rows},
    toolkit::matrix,
};

#[test]
fn a_composition_gives_what_its_pieces_give_in_turn() {
    let (mut dice, mut with_new_terms) = (Dice::new(130), 0);
    for index in 0..1500 {
        let q = dice.pick(&[2, 2, 3, 4, 5, 8, 9, 251]);
        let [l, between, m] = [(); 3].map(|()| 1 + dice.below(2));
        let (first, second) =
            (random_key(&mut dice, q, l, between, 0), random_key(&mut dice, q, between, m, 2));
        let composed = match PublicKey::compose(&first, &second) {
            Ok(composed) => composed,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Limit, "{index}: {error}");
                continue;
            }
        };
        let message = dice.entries(q, 16 * l);
        let in_turn = run_model(&second, &run_model(&first, &message));
        assert_eq!(run_model(&composed, &message), in_turn, "{index}");
        assert_eq!(composed.delay().unwrap(), first.delay().unwrap() + second.delay().unwrap());
        with_new_terms += usize::from(composed.terms().len() > first.terms().len());
    }
    assert!(with_new_terms > 400, "{with_new_terms}");
}

#[test]
fn a_half_in_front_of_a_key_is_a_special_case() {
    let mut dice = Dice::new(131);
    for index in 0..100 {
        let (q, l) = (dice.pick(&[2, 3, 4]), 1 + dice.below(3));
        let half = random_key(&mut dice, q, l, 2, 0);
        let key = key_of(KeySpace::of_memory(2, 3, 2, 1, 2).unwrap().with_q(q).unwrap(), index);
        let linear = PublicKey::try_from(&key).unwrap();
        assert_eq!(PublicKey::compose(&half, &linear).unwrap(), half.then(&key).unwrap());
    }
}

/// The example in the opening comment of `src/pair/compose/mod.rs`.
#[test]
fn each_product_is_spelled_once_with_its_latest_factor_first() {
    let bits = |rows: &[&[u8]]| {
        Vec::from_iter(rows.iter().map(|row| Matrix::new(2, 1, row.len(), row).unwrap()))
    };
    let first = PublicKey::new(bits(&[&[1], &[1]]), vec![], vec![], None).unwrap();
    let second = PublicKey::new(bits(&[&[1]]), bits(&[&[1]]), vec![], None).unwrap();
    let composed = PublicKey::compose(&first, &second).unwrap();
    assert_eq!(composed.terms(), [term(&[(0, 0), (1, 0)]), term(&[(0, 0), (2, 0)])]);
    assert_eq!(composed.product_coefficients(), bits(&[&[1, 1], &[1, 0]]));
    assert_eq!(composed.input_coefficients(), bits(&[&[1]]));
}

#[test]
fn inversion_in_gf256_undoes_itself_as_bits_and_as_one_element() {
    let gf = Gf::of(256);
    let invert = |x: &[&[u8]]| vec![if x[0][0] == 0 { 0 } else { gf.inv(x[0][0]) }];
    let as_element = PublicKey::from_fn(Field::new(256).unwrap(), 1, 0, invert).unwrap();
    for half in [s_box_half(), as_element] {
        let twice = PublicKey::compose(&half, &half).unwrap();
        assert_eq!(twice.input_coefficients(), [Matrix::identity(half.q(), half.l()).unwrap()]);
        assert!(twice.product_coefficients().is_empty());
    }
}

#[test]
fn a_linear_piece_has_the_outputs_of_its_transducer_and_feedback_only_if_it_must() {
    let mut dice = Dice::new(132);
    for _ in 0..300 {
        let model = dice.small_model();
        let (lft, (l, _, n)) = (model.lft(), model.dimensions());
        let (piece, message) = (PublicKey::try_from(&lft).unwrap(), dice.entries(lft.q(), 30 * l));
        assert_eq!(run_model(&piece, &message), model.run(&vec![0; n], &message));
        let is_zero = |matrix: &Matrix| matrix.to_rows().concat().iter().all(|&entry| entry == 0);
        let is_polynomial = lft.transfer().unwrap().denominator() == [1];
        assert_eq!(piece.output_coefficients().iter().all(is_zero), is_polynomial);
    }
    // The memory form with the fewest states takes the first output from the previous second one.
    let lft: Lft =
        TransferFunction::from_text(2, &[["z^2"], ["z"]], None).unwrap().to_lft().unwrap();
    let piece = PublicKey::try_from(&lft).unwrap();
    assert!(piece.output_coefficients().is_empty());
    assert_eq!(run_model(&piece, &[1, 0, 0]), Model::of(&lft).run(&[0, 0], &[1, 0, 0]));
}

#[test]
fn what_cannot_be_composed_is_refused_with_the_reason() {
    let identity = |q, len| vec![Matrix::identity(q, len).unwrap()];
    let linear = |q, len, outputs| PublicKey::new(identity(q, len), vec![], outputs, None).unwrap();
    let (plain, with_feedback) = (linear(2, 1, vec![]), linear(2, 1, identity(2, 1)));
    let with_past = with_feedback.clone().with_past(None, Some(&identity(2, 1)[0])).unwrap();
    for (first, second, cause) in [
        (&with_feedback, &plain, "the first piece has feedback"),
        (&plain, &with_past, "the second piece has a past"),
        (&plain, &linear(2, 2, vec![]), "writes 1 entry over GF(2), but the second reads 2"),
        (&plain, &linear(3, 1, vec![]), "the second reads 1 over GF(3)"),
    ] {
        let error = PublicKey::compose(first, second).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    }

    let space = KeySpace::of_memory(8, 8, 16, 0, 16).unwrap().with_even_exponents().unwrap();
    let inner = PublicKey::try_from(&key_of(space, 0)).unwrap();
    let error = PublicKey::compose(&inner, &s_box_half()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    for part in ["the first piece with the second", &MAX_TERMS.to_string()] {
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[test]
fn a_composition_may_have_the_most_terms_but_no_more() {
    // The terms of `second` are products of two entries, and only one of them reads the entry `LAST`.
    const LAST: usize = 92;
    let pairs = (0..LAST).flat_map(|i| (i + 1..LAST).map(move |j| term(&[(0, i), (0, j)])));
    let terms = Vec::from_iter(pairs.take(MAX_TERMS - 1).chain([term(&[(0, 0), (0, LAST)])]));
    let l = LAST + 2;
    let ones = |cols| vec![Matrix::new(2, 1, cols, &vec![1; cols]).unwrap()];
    let second = PublicKey::with_terms(ones(l), ones(MAX_TERMS), vec![], terms, None).unwrap();
    let linear = |rows: &Rows| PublicKey::new(vec![matrix(2, rows, l)], vec![], vec![], None);

    let mut rows = Matrix::identity(2, l).unwrap().to_rows();
    let composed = PublicKey::compose(&linear(&rows).unwrap(), &second).unwrap();
    assert_eq!(composed.terms().len(), MAX_TERMS);
    let message = Dice::new(133).entries(2, 16 * l);
    assert_eq!(run_model(&composed, &message), run_model(&second, &message));

    // When the entry `LAST` becomes a sum of two entries, its one term becomes two.
    rows[LAST][LAST + 1] = 1;
    let error = PublicKey::compose(&linear(&rows).unwrap(), &second).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("use pieces with a lower degree"), "{error}");
}
