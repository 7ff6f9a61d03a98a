//! Pairs with inner pieces, against a plain model that runs the pieces in turn.

use std::sync::atomic::{AtomicUsize, Ordering};

use fapkc_keygen::{
    ErrorKind, Field, KeySpace, Matrix, Seed,
    format::{Writer, read_pair, read_public_key},
    pair::{Decryptor, Framing, Half, NonlinearHalf, NonlinearParams, Pair, PublicKey},
    plumbing::{PieceFiles, decoding_warnings, slow_pieces, watched},
};
use serde_json::json;

use crate::{
    halves::{encrypt, key_of, run_model},
    injectivity::{layered_half, small_half},
    model::{Dice, Rows},
    own_halves::{assert_frozen, decrypted, misjudged, seed, written},
    toolkit::matrix,
};

/// The ciphertext of `message` without its random end, from the pair's own past. Each piece starts from
/// zeros at the oldest symbol of that past, so only its first outputs are wrong, and nothing reads those.
fn run_in_turn(pair: &Pair, inner: &[PublicKey], message: &[u8]) -> Vec<u8> {
    let (q, half) = (pair.public_key().q(), pair.nonlinear());
    let file = serde_json::to_value(pair).unwrap();
    let past: Rows = serde_json::from_value(file["past_inputs"].clone()).unwrap();
    let (inputs, products) = (half.input_coefficients(), half.product_coefficients());
    let half =
        PublicKey::with_terms(inputs.into(), products.into(), vec![], half.terms().into(), None);

    let mut stream = Vec::from_iter(past.iter().rev().flatten().chain(message).copied());
    for piece in inner.iter().chain([&half.unwrap()]) {
        stream = run_model(piece, &stream);
    }
    let (form, l) = (pair.linear().memory_form().unwrap(), pair.linear().lft().l());
    let (before, after) = stream.split_at(past.len() * l);
    let before = Rows::from_iter(before.chunks(l).rev().map(Vec::from));
    let key = PublicKey::try_from(&form).unwrap();
    let key = key.with_past(Some(&matrix(q, &before, l)), Some(pair.public_key().past_outputs()));
    run_model(&key.unwrap(), after)
}

/// A linear or a nonlinear piece that can be inverted by itself.
fn random_piece(dice: &mut Dice, q: u32, l: usize, m: usize) -> PublicKey {
    loop {
        let piece = match dice.below(3) {
            0 => {
                let h = 1 + dice.below(2);
                let space = KeySpace::of_memory(l, m, h, 0, h as u64).unwrap().with_q(q).unwrap();
                let space = space.with_min_delay(dice.below(h + 1)).unwrap();
                PublicKey::try_from(&key_of(space, dice.below(1000) as u64)).unwrap()
            }
            1 if l == m && q < 5 => layered_half(dice, q, l, 1),
            _ => small_half(dice, q, l, m, 1, 0),
        };
        if NonlinearHalf::try_from(&piece).is_ok() {
            return piece;
        }
    }
}

#[test]
fn a_pair_encrypts_as_its_pieces_do_in_turn_and_decrypts() {
    let (mut dice, mut by_count, mut withstand) = (Dice::new(140), [0; 4], 0);
    for index in 0..400 {
        let (q, count) = (dice.pick(&[2, 2, 2, 3, 4, 5, 9]), 1 + dice.below(3));
        let l = 1 + dice.below(2);
        let (mut width, mut inner) = (l, Vec::new());
        for _ in 0..count {
            let m = (width + usize::from(dice.below(4) == 0)).min(if q < 5 { 3 } else { 2 });
            inner.push(random_piece(&mut dice, q, width, m));
            width = m;
        }
        let half: Half = match dice.below(3) {
            0 => NonlinearParams::new(None, dice.below(2)).unwrap().into(),
            _ => NonlinearHalf::try_from(&random_piece(&mut dice, q, width, width)).unwrap().into(),
        };
        let m = width + dice.below(2);
        let space = KeySpace::of_memory(width, m, 2, dice.below(3), 2).unwrap().with_q(q).unwrap();
        let key = key_of(space.with_min_delay(dice.below(3)).unwrap(), index);
        let pair = match Pair::with_pieces(key, half, &inner, &Seed::from_text(index.to_string())) {
            Ok(pair) => pair,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Limit, "{index}: {error}");
                continue;
            }
        };
        let public = pair.public_key();
        by_count[count] += 1;
        withstand += usize::from(public.attack_delay().is_none());

        let delays = inner.iter().map(|piece| piece.injectivity().search_delay.unwrap());
        let halves = pair.nonlinear().params().delay() + pair.linear().delay();
        assert_eq!(public.delay(), Some(delays.sum::<usize>() + halves), "{index}");
        assert_eq!(read_pair(written(&pair).as_bytes()).unwrap(), pair, "{index}");

        for framing in [Framing::Symbols, Framing::Bytes] {
            let len = dice.below(12);
            let message = match framing {
                Framing::Symbols => dice.entries(q, len * l),
                _ if q.is_power_of_two() => dice.entries(256, len),
                _ => continue,
            };
            let ciphertext = encrypt(public, framing, &message);
            if framing == Framing::Symbols {
                assert_eq!(ciphertext[..len * m], run_in_turn(&pair, &inner, &message), "{index}");
                assert_eq!(run_in_turn(&pair, &pair.inner(), &message), ciphertext[..len * m]);
            }
            let decryptor = Decryptor::new(&pair, framing).unwrap();
            assert_eq!(decrypted(&mut dice, decryptor, &ciphertext), message, "{index}");
        }
    }
    assert!(
        by_count[1..].iter().all(|&count| count > 80) && withstand > 30,
        "{by_count:?} {withstand}"
    );
}

#[test]
fn a_stream_is_decrypted_exactly_if_some_message_gives_it() {
    // The inner piece has delay 2, so most streams are none of its outputs.
    let key = key_of(KeySpace::of_size(2, 2, 3, 0).unwrap(), 0);
    let pair =
        Pair::with_pieces(key, NonlinearParams::default(), &[misjudged(1)], &seed()).unwrap();
    let (mut dice, mut refused) = (Dice::new(141), 0);
    for _ in 0..200 {
        let ciphertext = dice.entries(2, 2 * 9);
        let mut decryptor = Decryptor::new(&pair, Framing::Symbols).unwrap();
        match decryptor
            .push(&ciphertext)
            .and_then(|start| Ok([start, decryptor.finish()?].concat()))
        {
            Ok(message) => assert_eq!(run_model(pair.public_key(), &message), ciphertext[..2 * 7]),
            Err(error) => refused += usize::from(error.kind() == ErrorKind::InvalidData),
        }
    }
    assert!((100..200).contains(&refused), "{refused}");
}

#[test]
fn bao_and_igarashis_key_as_an_inner_piece_is_a_trapdoor_against_our_attacks() {
    let space = KeySpace::of_memory(8, 8, 16, 0, 16).unwrap().with_even_exponents().unwrap();
    let inner = [PublicKey::try_from(&key_of(space.clone(), 1)).unwrap()];
    let pair = Pair::with_pieces(key_of(space, 0), NonlinearParams::default(), &inner, &seed());
    let (pair, message) = (pair.unwrap(), Dice::new(142).entries(256, 70_000));
    let public = pair.public_key();
    assert_eq!((public.delay(), public.past_inputs().rows()), (Some(32), 52));
    assert_eq!(serde_json::to_value(&pair).unwrap()["past_inputs"].as_array().unwrap().len(), 36);
    assert_eq!(pair.decrypt(&public.encrypt(&message).unwrap()).unwrap(), message);

    let error = Decryptor::search(public, Framing::Bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::AttackFailed);
    assert!(error.to_string().contains("no evidence of security"), "{error}");
}

#[test]
fn without_inner_pieces_a_pair_is_the_one_that_its_seed_always_gave() {
    let key = key_of(KeySpace::of_size(2, 2, 3, 1).unwrap(), 0);
    let (params, half) =
        (NonlinearParams::default(), NonlinearHalf::try_from(&misjudged(1)).unwrap());
    let drawn = Pair::with_pieces(key.clone(), params, &[], &seed()).unwrap();
    assert_eq!(drawn, Pair::from_seed(key.clone(), params, &seed()).unwrap());
    let given = Pair::with_pieces(key.clone(), half.clone(), &[], &seed()).unwrap();
    assert_eq!(given, Pair::with_half(key.clone(), half, &seed()).unwrap());
    assert!(drawn.inner().is_empty() && given.inner().is_empty());

    let behind = Pair::with_pieces(key, params, &[misjudged(1)], &seed()).unwrap();
    assert_eq!(behind.nonlinear(), drawn.nonlinear());
    assert_ne!(behind, drawn);
    // No entry or term of a piece shows.
    assert_eq!(format!("{behind:?}"), format!("{drawn:?}"));
}

/// `y_t = (x_(t−lag)[0] + x_t[1]·x_(t−1)[1], x_t[1])`. With the product left out, it only delays an entry.
fn late_entry(lag: usize, has_product: bool) -> PublicKey {
    let mut inputs = vec![vec![vec![0, 0], vec![0, 0]]; lag + 1];
    (inputs[0][1][1], inputs[lag][0][0]) = (1, 1);
    let half = json!({"terms": [[[0, 1], [1, 1]]], "input_coefficients": inputs,
        "product_coefficients": [[[u8::from(has_product)], [0]]], "output_coefficients": []});
    read_public_key(half.to_string().as_bytes()).unwrap()
}

#[test]
fn a_decoder_that_tries_many_inputs_is_called_slow_and_an_inner_delay_avoids_it() {
    let pair_of = |inner: &[PublicKey], half: PublicKey| {
        let key = key_of(KeySpace::of_size(2, 2, 3, 1).unwrap(), 0);
        Pair::with_pieces(key, NonlinearHalf::try_from(&half).unwrap(), inner, &seed()).unwrap()
    };
    let warnings = |pair: &Pair| {
        let decryptor = Decryptor::new(pair, Framing::Bytes).unwrap();
        (slow_pieces(pair, &PieceFiles::default()).len(), decoding_warnings(&decryptor).len())
    };
    // The decoder tries 2^lag inputs.
    for (lag, count) in [(9, 0), (10, 1), (14, 1)] {
        assert_eq!(warnings(&pair_of(&[], late_entry(lag, true))), (count, count), "{lag}");
    }
    assert_eq!(warnings(&pair_of(&[late_entry(10, true)], late_entry(0, false))), (1, 1));
    let attacker =
        Decryptor::search(pair_of(&[], late_entry(10, true)).public_key(), Framing::Bytes);
    assert_eq!(decoding_warnings(&attacker.unwrap()).len(), 1);

    let (delay, rest) = (late_entry(14, false), late_entry(0, true));
    let message = Dice::new(143).entries(2, 2 * 40);
    let composed = PublicKey::compose(&delay, &rest).unwrap();
    assert_eq!(run_model(&composed, &message), run_model(&late_entry(14, true), &message));
    assert_eq!(warnings(&pair_of(&[delay], rest)), (0, 0));
}

/// How often `work` reports its progress. A long search does so again and again.
fn reports_of<T>(work: impl FnOnce() -> T) -> (usize, T) {
    let reports = AtomicUsize::new(0);
    let result = watched(&|_| _ = reports.fetch_add(1, Ordering::Relaxed), work);
    (reports.into_inner(), result)
}

#[test]
fn a_half_is_searched_once_and_a_composition_never() {
    let key = || key_of(KeySpace::of_size(2, 2, 3, 1).unwrap(), 0);
    let whole = late_entry(16, true);
    let (searching, half) = reports_of(|| NonlinearHalf::try_from(&whole).unwrap());
    assert!(searching > 30, "{searching}");
    let pair = Pair::with_half(key(), half, &seed()).unwrap();
    assert_eq!(reports_of(|| Decryptor::new(&pair, Framing::Bytes).unwrap()).0, 0);

    // These two pieces compose to that half. Composing them reports a few steps of its own.
    let rest = NonlinearHalf::try_from(&late_entry(0, true)).unwrap();
    let pair = Pair::with_pieces(key(), rest, &[late_entry(16, false)], &seed()).unwrap();
    let file = serde_json::to_vec(&pair).unwrap();
    let (loading, loaded) = reports_of(|| read_pair(&file[..]).unwrap());
    assert!(loading < 15 && loaded == pair, "{loading}");
}

#[test]
fn a_piece_that_cannot_serve_is_named() {
    let identity = |q, len| vec![Matrix::identity(q, len).unwrap()];
    let linear = |q, len, outputs| PublicKey::new(identity(q, len), vec![], outputs, None).unwrap();
    let plain = linear(2, 1, vec![]);
    for (inner, cause) in [
        (
            vec![plain.clone(), linear(2, 1, identity(2, 1))],
            "inner piece 2: the piece has feedback",
        ),
        (vec![misjudged(0)], "inner piece 1: the piece is not injective"),
        (
            vec![linear(2, 2, vec![]), plain.clone()],
            "piece 1 writes 2 entries over GF(2), but inner piece 2 reads 1",
        ),
        (
            vec![linear(3, 1, vec![])],
            "piece 1 writes 1 entry over GF(3), but the half reads 1 over GF(2)",
        ),
        (vec![plain.clone(); 65], "past the limit of 64"),
    ] {
        let key = key_of(KeySpace::of_size(1, 1, 2, 1).unwrap(), 0);
        let error =
            Pair::with_pieces(key, NonlinearParams::default(), &inner, &seed()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let key = key_of(KeySpace::of_size(1, 1, 2, 1).unwrap(), 0);
    let most =
        Pair::with_pieces(key, NonlinearParams::default(), &vec![plain; 64], &seed()).unwrap();
    assert_eq!(read_pair(written(&most).as_bytes()).unwrap(), most);
}

fn frozen_pairs() -> [Pair; 3] {
    let key = |q, l, m, h, k, index| {
        let space = KeySpace::of_memory(l, m, h, k, 1).unwrap().with_q(q).unwrap();
        key_of(space.with_min_delay(1).unwrap(), index)
    };
    let linear = |q, l, m| PublicKey::try_from(&key(q, l, m, 1, 0, 1)).unwrap();
    let cubes =
        PublicKey::from_fn(Field::new(5).unwrap(), 1, 0, |x| vec![x[0][0].pow(3) % 5]).unwrap();
    let given = NonlinearHalf::try_from(&misjudged(1)).unwrap();
    let drawn = NonlinearParams::new(Some(2), 0).unwrap();
    [
        Pair::with_pieces(key(4, 2, 2, 2, 1, 0), drawn, &[linear(4, 2, 2)], &seed()),
        Pair::with_pieces(key(2, 2, 3, 2, 0, 0), given, &[misjudged(2), linear(2, 1, 2)], &seed()),
        Pair::with_pieces(key(5, 1, 1, 1, 0, 0), drawn, &[cubes], &seed()),
    ]
    .map(Result::unwrap)
}

/// If this fails, the change breaks a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_pairs_of_version_3_still_open_and_their_seed_still_gives_them() {
    assert_frozen(&frozen_pairs(), include_str!("../data/pairs-3.jsonl"));

    let frozen = include_bytes!("../data/pairs-3.postcard");
    assert_eq!(postcard::to_allocvec(&frozen_pairs()).unwrap(), frozen);
    assert_eq!(postcard::from_bytes::<[Pair; 3]>(frozen).unwrap(), frozen_pairs());
}

#[test]
fn loading_checks_each_piece_and_the_fingerprint() {
    let [_, pair, _] = frozen_pairs();
    assert_eq!(toml::from_str::<Pair>(&toml::to_string(&pair).unwrap()).unwrap(), pair);
    let mut file = Vec::new();
    Writer::new(&mut file).write_pair(&pair).unwrap();
    let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
    assert_eq!(serde_json::to_value(&pair).unwrap(), file);

    let flipped = |pointer: &str| json!(1 - file.pointer(pointer).unwrap().as_u64().unwrap());
    let [first, second] = [0, 1].map(|index| file["inner"][index].clone());
    for (pointer, value, cause) in [
        ("/inner/1/delay", json!(3), "inner piece 2 states the delay 3, but it is inverted with 1"),
        ("/inner/0/terms", json!(null), "inner piece 1 has no terms"),
        (
            "/inner/1/input_coefficients/1",
            json!([[0], [0]]),
            "inner piece 2: the piece is not injective",
        ),
        ("/past_inputs/0/0", flipped("/past_inputs/0/0"), "fingerprint"),
        ("/past_inputs", json!([[0]]), "past_inputs does not hold"),
        ("/inner", json!([second, first]), "inner piece 1 writes 2 entries"),
        ("/inner", json!([second]), "past_inputs does not hold"),
        ("/inner", json!([]), "not a list of one object or more"),
        ("/inner", json!([1]), "not a list of one object or more"),
        ("/inner", json!(vec![&first; 65]), "past the limit of 64"),
        ("/inner", json!(null), "not a list of one object or more"),
        ("/version", json!(2), "damaged"),
        ("/version", json!(4), "upgrade"),
    ] {
        let mut edited = file.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        let error = read_pair(edited.to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}
