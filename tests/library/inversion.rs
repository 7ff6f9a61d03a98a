//! Inverses, decoders and memory forms.

use std::collections::HashSet;

use fapkc_keygen::{Decoder, ErrorKind, Lft, Matrix, MemoryForm, Runner};

use crate::{
    census::canonical_lfts,
    field::Gf,
    key_with_delay,
    model::{Dice, Model},
    sage,
};

fn assert_round_trips(lft: &Lft, dice: &mut Dice) {
    let (q, l, n, delay) = (lft.q(), lft.l(), lft.n(), lft.delay().unwrap());
    let symbols = delay + dice.below(30);
    let (state, input) = (dice.entries(q, n), dice.entries(q, symbols * l));
    let recoverable = &input[..(symbols - delay) * l];
    let mut runner = Runner::new(lft, Some(&state)).unwrap();
    let output = dice.in_pieces(&input, |piece| runner.push(piece).unwrap());
    assert_eq!(output, Model::of(lft).run(&state, &input));

    let mut decoder = Decoder::new(lft, Some(&state)).unwrap();
    assert_eq!(decoder.delay(), delay);
    assert_eq!(dice.in_pieces(&output, |piece| decoder.push(piece).unwrap()), recoverable);
    decoder.finish().unwrap();

    let inverse = lft.inverse().unwrap();
    assert!(inverse.delay() == delay && inverse.lft().n() <= n + l * delay);
    let recovered =
        Model::of(inverse.lft()).run(&inverse.state_map().apply(&state).unwrap(), &output);
    assert_eq!(recovered, [&vec![0; delay * l], recoverable].concat());
}

#[test]
fn every_sage_case_round_trips_or_is_refused() {
    let mut dice = Dice::new(10);
    for (lft, case) in sage::cases() {
        if case["delay"].is_null() {
            assert_eq!(lft.inverse().unwrap_err().kind(), ErrorKind::NotInjective);
            assert_eq!(Decoder::new(&lft, None).unwrap_err().kind(), ErrorKind::NotInjective);
        } else {
            (0..3).for_each(|_| assert_round_trips(&lft, &mut dice));
        }
    }
}

#[test]
fn random_transducers_and_long_delays_round_trip() {
    let mut dice = Dice::new(11);
    for _ in 0..600 {
        let lft = dice.small_model().lft();
        if lft.delay().is_some() {
            assert_round_trips(&lft, &mut dice);
        }
        let (q, l, excess, n) = (lft.q(), lft.l(), lft.m() - lft.l(), lft.n() + 8);
        assert_round_trips(key_with_delay(q, l, l + excess, n, dice.below(n + 1)).lft(), &mut dice);
    }
    assert_round_trips(key_with_delay(2, 65, 70, 129, 12).lft(), &mut dice);
}

#[test]
fn the_decoder_accepts_exactly_the_possible_outputs() {
    let mut dice = Dice::new(12);
    for (q, l, m, n, longest) in
        [(2, 1, 2, 4, 5), (2, 2, 2, 4, 5), (2, 2, 3, 3, 4), (3, 1, 2, 3, 3), (3, 2, 2, 2, 3)]
    {
        for (delay, len) in (0..=n).flat_map(|delay| (0..=longest).map(move |len| (delay, len))) {
            let (key, state) = (key_with_delay(q, l, m, n, delay), dice.entries(q, n));
            let model = Model::of(key.lft());
            let possible: HashSet<_> =
                model.gf.vectors(l * len).map(|input| model.run(&state, &input)).collect();
            for output in model.gf.vectors(m * len) {
                let mut decoder = Decoder::new(key.lft(), Some(&state)).unwrap();
                let pushed = decoder.push(&output);
                let finished = decoder.finish();
                assert_eq!(finished.is_ok(), possible.contains(&output));
                assert!(pushed.is_ok() || finished.is_err());
            }
        }
    }
}

/// `y_t = Σ a_i x_(t−i) + Σ b_j y_(t−j)`, with the past taken from `state`.
fn run_by_equation(form: &MemoryForm, state: &[u8], input: &[u8]) -> Vec<u8> {
    let (a, b) = (form.input_coefficients(), form.output_coefficients());
    let (gf, l, m) = (Gf::of(a[0].q()), a[0].cols(), a[0].rows());
    let (mut inputs, mut outputs) =
        (state[..(a.len() - 1) * l].to_vec(), state[(a.len() - 1) * l..].to_vec());
    let mut all = Vec::new();
    for x in input.chunks(l) {
        inputs = [x, &inputs].concat();
        let terms = a.iter().zip(inputs.chunks(l)).chain(b.iter().zip(outputs.chunks(m)));
        let y = terms.fold(vec![0; m], |y, (matrix, symbol)| {
            gf.sum(&y, &gf.apply(&matrix.to_rows(), symbol))
        });
        outputs = [&y[..], &outputs].concat();
        all.extend(y);
    }
    all
}

#[test]
fn memory_forms_obey_their_equation() {
    let mut dice = Dice::new(13);
    for _ in 0..300 {
        let (q, l, m, h, k) = (
            dice.pick(&[2, 3, 4, 25]),
            1 + dice.below(3),
            1 + dice.below(3),
            dice.below(4),
            dice.below(4),
        );
        let mut matrices = |count, cols| {
            (0..count)
                .map(|_| Matrix::new(q, m, cols, &dice.entries(q, m * cols)).unwrap())
                .collect()
        };
        let form = MemoryForm::new(matrices(h + 1, l), matrices(k, m)).unwrap();
        let (state, input) = (dice.entries(q, h * l + k * m), dice.entries(q, 15 * l));
        assert_eq!(
            form.to_lft().run(Some(&state), &input).unwrap(),
            run_by_equation(&form, &state, &input)
        );
    }
}

#[test]
fn a_transducers_memory_form_acts_like_it_and_says_when_it_is_equivalent() {
    let mut dice = Dice::new(14);
    let exhaustive =
        canonical_lfts(2, 1, 2, 3).chain(canonical_lfts(3, 1, 1, 2)).map(|model| model.lft());
    let mut inequivalent = 0;
    for lft in sage::cases().into_iter().map(|(lft, _)| lft).chain(exhaustive) {
        let form = lft.memory_form().unwrap();
        let (as_lft, input) = (form.to_lft(), dice.entries(lft.q(), (2 * lft.n() + 3) * lft.l()));
        assert_eq!(
            run_by_equation(&form, &vec![0; as_lft.n()], &input),
            lft.run(None, &input).unwrap()
        );
        assert_eq!(lft.memory_form_is_equivalent(), as_lft.is_equivalent(&lft));

        let model = Model::of(&lft.canonical());
        let a_and_b = model.a.iter().zip(&model.b).map(|(a, b)| [&a[..], b].concat()).collect();
        assert!(as_lft.is_equivalent(&lft) || model.gf.rank(a_and_b) < model.a.len());
        inequivalent += usize::from(!as_lft.is_equivalent(&lft));
    }
    assert!(inequivalent > 0);
}
