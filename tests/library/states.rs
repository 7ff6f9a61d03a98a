//! A stream's state stays in the basis of its transducer, whatever form that runs in.

use fapkc_keygen::{Decoder, MemoryForm, Runner};

use crate::{
    model::{Dice, Model},
    toolkit::matrix,
};

#[test]
fn outputs_and_states_follow_the_model_in_every_form() {
    let (mut dice, mut decoded) = (Dice::new(90), 0);
    for round in 0..600 {
        let (q, l) = (dice.pick(&[2, 2, 3, 4, 9, 251, 256]), dice.pick(&[1, 2, 3, 8, 9]));
        let (m, n) = (l + dice.pick(&[0, 0, 1, 8]), dice.pick(&[0, 1, 7, 20, 33, 65]));
        let lft = match round % 3 {
            0 => dice.model(q, l, m, n).lft(),
            1 => dice.model(q, l, m, n).lft().canonical(),
            _ => {
                let [inputs, outputs] = [(1, l), (0, m)].map(|(least, cols)| {
                    Vec::from_iter(
                        (0..least + dice.below(6)).map(|_| matrix(q, &dice.rows(q, m, cols), cols)),
                    )
                });
                MemoryForm::new(inputs, outputs).unwrap().to_lft()
            }
        };
        let (model, input) = (Model::of(&lft), dice.entries(q, 40 * l));
        let mut states = vec![dice.entries(q, lft.n())];
        for x in input.chunks(l) {
            let (gf, last) = (model.gf, &states[states.len() - 1]);
            states.push(gf.sum(&gf.apply(&model.a, last), &gf.apply(&model.b, x)));
        }

        let (mut runner, mut given) = (Runner::new(&lft, Some(&states[0])).unwrap(), 0);
        let output = dice.in_pieces(&input, |piece| {
            let output = runner.push(piece).unwrap();
            given += output.len() / m;
            assert_eq!(runner.state(), states[given]);
            output
        });
        assert_eq!(output, model.run(&states[0], &input));
        let (Ok(mut decoder), mut given) = (Decoder::new(&lft, Some(&states[0])), 0) else {
            continue;
        };
        let recovered = dice.in_pieces(&output, |piece| {
            let input = decoder.push(piece).unwrap();
            given += input.len() / l;
            assert_eq!(decoder.state(), states[given]);
            input
        });
        assert_eq!(recovered, input[..l * 40usize.saturating_sub(decoder.delay())]);
        decoded += 1;
    }
    assert!(decoded > 400, "{decoded}");
}
