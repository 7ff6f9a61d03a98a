//! Seeded properties of the core, and the packed code against the plain model.

use crate::{
    key_with_delay,
    model::{Dice, Model, Rows},
};

/// The same transducer on the states `Ts`, for a random invertible T.
fn in_random_basis(model: &Model, dice: &mut Dice) -> Model {
    let (gf, (l, _, n)) = (model.gf, model.dimensions());
    let t = std::iter::repeat_with(|| dice.rows(gf.q as u32, n, n))
        .find(|t| gf.rank(t.clone()) == n)
        .unwrap();
    let augmented = t
        .iter()
        .enumerate()
        .map(|(i, row)| row.iter().copied().chain((0..n).map(|j| u8::from(i == j))).collect());
    let inverse: Rows =
        gf.echelon(augmented.collect()).iter().map(|row| row[n..].to_vec()).collect();
    let a = gf.product(&gf.product(&t, &model.a, n), &inverse, n);
    Model {
        a,
        b: gf.product(&t, &model.b, l),
        c: gf.product(&model.c, &inverse, n),
        ..model.clone()
    }
}

fn with_unobservable_states(model: &Model, extra: usize, dice: &mut Dice) -> Model {
    let (q, (l, _, n), mut larger) = (model.gf.q as u32, model.dimensions(), model.clone());
    larger.a.iter_mut().chain(&mut larger.c).for_each(|row| row.resize(n + extra, 0));
    larger.a.extend(dice.rows(q, extra, n + extra));
    larger.b.extend(dice.rows(q, extra, l));
    larger
}

#[test]
fn a_change_of_basis_and_unobservable_states_keep_the_fingerprint() {
    let mut dice = Dice::new(1);
    for _ in 0..500 {
        let model = dice.small_model();
        let larger = with_unobservable_states(&model, dice.below(4), &mut dice);
        let disguised = in_random_basis(&larger, &mut dice).lft();
        assert_eq!(disguised.fingerprint(), model.lft().fingerprint());
        assert_eq!(disguised.smith_exponents(), model.smith_exponents(model.a.len()));
    }
}

#[test]
fn the_packed_code_agrees_with_the_model_at_word_boundaries() {
    let mut dice = Dice::new(2);
    let binary = [63, 64, 65, 128, 129].into_iter().flat_map(|size| {
        let wide = size.min(128);
        [(2, 1, 1, size), (2, 3, 4, size), (2, wide, wide, 3), (2, 2, wide, 9), (2, wide, 2, 9)]
    });
    let others =
        [3, 4, 27, 251, 256].into_iter().flat_map(|q| [7, 8, 9, 33, 65].map(|n| (q, 2, 3, n)));
    for (q, l, m, n) in binary.chain(others) {
        let hidden = dice.below(3);
        let model = with_unobservable_states(&dice.model(q, l, m, n - hidden), hidden, &mut dice);
        let model = in_random_basis(&model, &mut dice);
        let (lft, diagnostic) = (model.lft(), model.diagnostic());
        let (state, input) = (dice.entries(q, n), dice.entries(q, 20 * l));
        assert_eq!(lft.run(Some(&state), &input).unwrap(), model.run(&state, &input));
        assert_eq!(lft.diagnostic_matrix().unwrap().to_rows(), diagnostic);
        assert_eq!(lft.diagnostic_matrix().unwrap().rank(), lft.minimal_size());
        assert_eq!(lft.minimal_size(), model.gf.rank(diagnostic));
        assert_eq!(lft.is_reachable(), model.is_reachable());
        assert_eq!(lft.smith_exponents(), model.smith_exponents(n));

        let canonical = Model::of(&lft.canonical());
        assert!(canonical.is_canonical());
        assert_eq!(canonical.a.len(), lft.minimal_size());
        assert_eq!(
            canonical.run(&vec![0; lft.minimal_size()], &input),
            model.run(&vec![0; n], &input)
        );
    }
}

#[test]
fn long_delays_agree_with_the_model() {
    let mut dice = Dice::new(3);
    for (q, l, m, n, delay) in [
        (2, 2, 5, 16, 10),
        (2, 3, 3, 65, 40),
        (3, 2, 4, 30, 30),
        (256, 1, 3, 20, 17),
        (9, 4, 4, 24, 12),
    ] {
        let key = key_with_delay(q, l, m, n, delay);
        let model = Model::of(key.lft());
        assert!(model.is_canonical());
        assert_eq!((key.delay(), model.delay(), key.lft().n()), (delay, Some(delay), n));
        assert_eq!(
            in_random_basis(&model, &mut dice).lft().smith_exponents(),
            model.smith_exponents(n)
        );
    }
}

#[test]
fn composition_runs_one_transducer_after_the_other() {
    let mut dice = Dice::new(4);
    for _ in 0..200 {
        let first = dice.small_model();
        let (q, (l, m, n)) = (first.gf.q as u32, first.dimensions());
        let (outputs, size) = (1 + dice.below(4), dice.below(5));
        let second = dice.model(q, m, outputs, size);
        let (state, input) = (dice.entries(q, n + size), dice.entries(q, 12 * l));
        let both = first.lft().then(&second.lft()).unwrap();
        assert_eq!(
            both.run(Some(&state), &input).unwrap(),
            second.run(&state[n..], &first.run(&state[..n], &input))
        );
    }
}
