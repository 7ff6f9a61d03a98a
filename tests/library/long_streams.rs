//! A long piece of symbols gives what the same symbols give one at a time, by whichever way it goes.

use fapkc_keygen::{
    KeySpace, Runner, Seed,
    pair::{Decryptor, Encryptor, Framing, NonlinearParams, Pair},
};

use crate::model::{Dice, Model};

const SYMBOLS: usize = 9000;

#[test]
fn a_long_run_from_a_state_follows_the_model() {
    let (mut dice, seed) = (Dice::new(140), Seed::from_text("long runs"));
    for q in [2, 3, 4, 9, 251, 256] {
        let space = KeySpace::of_memory(2, 3, 4, 0, 2).unwrap().with_q(q).unwrap();
        let key = space.keys(&seed).unwrap().key(0);
        for lft in [key.lft().clone(), key.memory_form().unwrap().to_lft()] {
            let (state, input) = (dice.entries(q, lft.n()), dice.entries(q, 2 * SYMBOLS));
            let expected = Model::of(&lft).run(&state, &input);
            assert!(lft.run(Some(&state), &input).unwrap() == expected, "{q}");
        }
    }
}

#[test]
fn none_of_a_long_piece_is_taken_if_an_entry_is_outside_the_field() {
    let (mut dice, seed) = (Dice::new(141), Seed::from_text("outside"));
    for q in [2, 3] {
        let space = KeySpace::of_memory(2, 2, 4, 0, 2).unwrap().with_q(q).unwrap();
        let (key, input) = (space.keys(&seed).unwrap().key(0), dice.entries(q, 4 * SYMBOLS));
        let (first, second) = input.split_at(2 * SYMBOLS);
        let mut runner = Runner::new(key.lft(), None).unwrap();
        let mut output = runner.push(first).unwrap();
        for place in [0, 1023, 1024, second.len() - 1] {
            let mut wrong = second.to_vec();
            wrong[place] = q as u8;
            let error = runner.push(&wrong).unwrap_err().to_string();
            assert!(error.starts_with(&format!("entry {} of", place + 1)), "{error}");
        }
        output.extend(runner.push(second).unwrap());
        assert!(output == key.lft().run(None, &input).unwrap());
    }
}

#[test]
fn a_long_message_is_encrypted_and_decrypted_as_its_symbols_are_one_by_one() {
    let (mut dice, seed) = (Dice::new(142), Seed::from_text("long messages"));
    for (q, l) in [(2, 8), (2, 7), (3, 3), (4, 2), (9, 2), (251, 3), (256, 2)] {
        let space = KeySpace::of_memory(l, l, 3, 0, 2).unwrap().with_q(q).unwrap();
        let (key, half) = (space.keys(&seed).unwrap().key(0), NonlinearParams::new(None, 1));
        let pair = Pair::from_seed(key, half.unwrap(), &seed).unwrap();
        let message = dice.entries(q, l * SYMBOLS);

        let mut whole = Encryptor::new(pair.public_key(), Framing::Symbols).unwrap();
        let mut single = whole.clone();
        let mut ciphertext = whole.push(&message).unwrap();
        let one_by_one = message.chunks(l).flat_map(|symbol| single.push(symbol).unwrap());
        assert!(one_by_one.eq(ciphertext.iter().copied()), "{q}");
        ciphertext.extend(whole.finish().unwrap());

        let attacker = Decryptor::attack(pair.public_key(), Framing::Symbols).unwrap();
        for mut decryptor in [Decryptor::new(&pair, Framing::Symbols).unwrap(), attacker] {
            let mut read = decryptor.push(&ciphertext).unwrap();
            read.extend(decryptor.finish().unwrap());
            assert!(read == message, "{q}");
        }
    }
}
