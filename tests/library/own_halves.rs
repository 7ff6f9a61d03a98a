//! Whole pairs with someone's own nonlinear half, and the counts of pairs.

use std::collections::HashSet;

use fapkc_keygen::{
    ErrorKind, KeySpace, Matrix, Seed,
    format::{Content, Reader, Writer, read_pair, read_public_key},
    pair::{Decryptor, Framing, NonlinearHalf, NonlinearParams, Pair, PublicKey},
    plumbing::{KeyCount, count_nonlinear_halves, count_pairs, is_quick_to_count},
};

use crate::{
    halves::{encrypt, key_of, run_model, s_box_half},
    injectivity::{layered_half, small_half},
    model::Dice,
};

pub fn seed() -> Seed {
    Seed::from_text("a public seed for the tests")
}

pub fn misjudged(line: usize) -> PublicKey {
    read_public_key(
        include_str!("../data/misjudged-halves.jsonl").lines().nth(line).unwrap().as_bytes(),
    )
    .unwrap()
}

fn pair_of(half: &PublicKey, space: KeySpace) -> Pair {
    let key = key_of(space.with_q(half.q()).unwrap(), 0);
    Pair::with_half(key, NonlinearHalf::try_from(half).unwrap(), &seed()).unwrap()
}

pub fn written(pair: &Pair) -> String {
    let mut file = Vec::new();
    Writer::one_per_line(&mut file).write_pair(pair).unwrap();
    String::from_utf8(file).unwrap()
}

/// The pairs must be written as exactly the text `frozen`, and that text must open as the pairs.
#[track_caller]
pub fn assert_frozen(pairs: &[Pair], frozen: &str) {
    assert_eq!(String::from_iter(pairs.iter().map(written)), frozen);
    let read = Reader::new(frozen.as_bytes()).objects().map(|object| object.unwrap().content);
    let expected = pairs.iter().map(|pair| Content::Pair(pair.clone().into()));
    assert_eq!(Vec::from_iter(read), Vec::from_iter(expected));
}

pub fn decrypted(dice: &mut Dice, mut decryptor: Decryptor, ciphertext: &[u8]) -> Vec<u8> {
    [
        dice.in_pieces(ciphertext, |piece| decryptor.push(piece).unwrap()),
        decryptor.finish().unwrap(),
    ]
    .concat()
}

#[test]
fn every_injective_half_makes_a_pair_that_decrypts_and_falls() {
    let (mut dice, mut by_search) = (Dice::new(120), 0);
    for index in 0..2000 {
        let (q, l, memory) = dice.pick(&[
            (2, 1, 3),
            (2, 2, 2),
            (2, 3, 1),
            (2, 4, 1),
            (3, 2, 1),
            (4, 1, 2),
            (8, 1, 1),
        ]);
        let between = l + dice.below(2);
        let given = if l > 1 && between == l {
            layered_half(&mut dice, q, l, memory)
        } else {
            small_half(&mut dice, q, l, between, memory, 0)
        };
        let verdict = given.injectivity();
        let half = match NonlinearHalf::try_from(&given) {
            Ok(half) => half,
            Err(error) => {
                assert_eq!(
                    (error.kind(), verdict.injective),
                    (ErrorKind::NotInjective, Some(false))
                );
                continue;
            }
        };
        let m = between + dice.below(3);
        let spaces = [
            KeySpace::of_size(between, m, 5, 3),
            KeySpace::of_memory(between, m, 3, dice.below(3), 3),
        ];
        let space = spaces.into_iter().nth(dice.below(2)).unwrap().unwrap();
        let key = key_of(space.with_q(q).unwrap().with_min_delay(dice.below(4)).unwrap(), index);
        let pair = Pair::with_half(key.clone(), half, &Seed::from_text(index.to_string())).unwrap();
        let public = pair.public_key();
        assert_eq!(public.delay(), verdict.search_delay.map(|delay| delay + key.delay()));
        assert_eq!(public.product_coefficients(), given.then(&key).unwrap().product_coefficients());
        assert_eq!(read_pair(written(&pair).as_bytes()).unwrap(), pair);
        by_search += usize::from(public.attack_delay().is_none());

        for framing in [Framing::Symbols, Framing::Bytes].into_iter().take(1 + usize::from(q != 3))
        {
            let len = dice.below(12);
            let message = if framing == Framing::Bytes {
                dice.entries(256, len)
            } else {
                dice.entries(q, len * l)
            };
            let ciphertext = encrypt(public, framing, &message);
            if framing == Framing::Symbols {
                assert_eq!(ciphertext[..len * m], run_model(public, &message));
            }
            for decryptor in [Decryptor::new(&pair, framing), Decryptor::search(public, framing)] {
                assert_eq!(
                    decrypted(&mut dice, decryptor.unwrap(), &ciphertext),
                    message,
                    "{index}"
                );
            }
        }
    }
    assert!(by_search > 50, "{by_search}");
}

#[test]
fn a_ciphertext_that_no_message_gives_is_refused() {
    // This half has delay 2, so most streams are none of its outputs, although all are the key's.
    let pair = pair_of(&misjudged(1), KeySpace::of_size(2, 2, 3, 0).unwrap());
    let mut dice = Dice::new(121);
    let mut refused = 0;
    for _ in 0..200 {
        let ciphertext = dice.entries(2, 2 * 9);
        let [by_owner, by_search] = [
            Decryptor::new(&pair, Framing::Symbols),
            Decryptor::search(pair.public_key(), Framing::Symbols),
        ]
        .map(|decryptor| {
            let mut decryptor = decryptor.unwrap();
            Some([decryptor.push(&ciphertext).ok()?, decryptor.finish().ok()?].concat())
        });
        assert_eq!(by_owner, by_search);
        match by_owner {
            Some(message) => {
                assert_eq!(run_model(pair.public_key(), &message), ciphertext[..2 * 7])
            }
            None => refused += 1,
        }
    }
    assert!((100..200).contains(&refused), "{refused}");
}

#[test]
fn a_half_that_cannot_serve_is_refused_with_the_reason() {
    let one = || vec![Matrix::identity(2, 1).unwrap()];
    let plain = PublicKey::new(one(), vec![], vec![], None).unwrap();
    let far = vec![crate::halves::term(&[(0, 0), (40, 0)])];
    let late = vec![Matrix::new(2, 1, 1, &[0]).unwrap(), one().remove(0)];
    for (half, kind, cause) in [
        (misjudged(0), ErrorKind::NotInjective, "not injective"),
        (
            PublicKey::with_terms(late, one(), vec![], far, None).unwrap(),
            ErrorKind::Limit,
            "not decided",
        ),
        (
            PublicKey::new(one(), vec![], one(), None).unwrap(),
            ErrorKind::InvalidArgument,
            "has feedback",
        ),
        (
            misjudged(3).with_past(Some(&Matrix::new(2, 2, 1, &[1, 0]).unwrap()), None).unwrap(),
            ErrorKind::InvalidArgument,
            "has a past",
        ),
    ] {
        let error = NonlinearHalf::try_from(&half).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    let (half, key) = (
        NonlinearHalf::try_from(&plain).unwrap(),
        key_of(KeySpace::of_size(2, 2, 2, 1).unwrap(), 0),
    );
    // Its parameters are those of no half that can be drawn.
    assert!(Pair::from_seed(key.clone(), half.params(), &seed()).is_err());
    assert!(
        Pair::with_half(key, half, &seed()).unwrap_err().to_string().contains("the key reads 2")
    );
}

fn frozen_pairs() -> [Pair; 4] {
    let cubes = PublicKey::from_fn(fapkc_keygen::Field::new(5).unwrap(), 1, 1, |x| {
        vec![(x[0][0].pow(3) + x[1][0]) % 5, x[0][0] * x[1][0] % 5]
    });
    [
        pair_of(&misjudged(1), KeySpace::of_memory(2, 3, 2, 1, 2).unwrap()),
        pair_of(&misjudged(2), KeySpace::of_size(1, 2, 4, 3).unwrap()),
        pair_of(&misjudged(3), KeySpace::of_size(1, 1, 2, 1).unwrap()),
        pair_of(&cubes.unwrap(), KeySpace::of_size(2, 2, 3, 2).unwrap()),
    ]
}

/// If this fails, the change breaks a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_pairs_of_version_2_still_open_and_their_seed_still_gives_them() {
    assert_frozen(&frozen_pairs(), include_str!("../data/pairs-2.jsonl"));
}

#[test]
fn loading_checks_the_delay_and_the_terms_and_serde_keeps_the_pair() {
    let [pair, ..] = frozen_pairs();
    assert_eq!(postcard::from_bytes::<Pair>(&postcard::to_allocvec(&pair).unwrap()).unwrap(), pair);
    assert_eq!(toml::from_str::<Pair>(&toml::to_string(&pair).unwrap()).unwrap(), pair);
    let file = serde_json::to_value(&pair).unwrap();
    for (pointer, value, cause) in [
        ("/nonlinear/delay", 3.into(), "states the delay 3, but it is inverted with 2"),
        ("/nonlinear/terms", serde_json::Value::Null, "has no terms"),
        ("/nonlinear/terms/0/1/1", 1.into(), "not injective"),
        ("/nonlinear/input_coefficients/1/1/0", 1.into(), "fingerprint"),
        ("/version", 1.into(), "product_coefficients"),
        ("/version", 4.into(), "upgrade"),
    ] {
        let mut edited = file.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        let error = read_pair(edited.to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_given_half_has_no_count_and_stays_out_of_debug() {
    let pair = pair_of(&s_box_half(), KeySpace::of_size(8, 8, 4, 2).unwrap());
    assert_eq!((count_nonlinear_halves(&pair), pair.nonlinear().count_alike()), (None, 0.into()));
    assert!(
        count_pairs(&pair, 1.0)
            .unwrap()
            .iter()
            .all(|it| it.pairs.is_none() && it.equations_at_most.is_none())
    );
    assert_eq!(
        format!("{:?}", pair.nonlinear()),
        "NonlinearHalf { params: NonlinearParams { memory: 0, delay: 0 }, .. }"
    );
    let collision = format!("{:?}", misjudged(0).injectivity().collision.unwrap());
    assert_eq!(collision.matches("Matrix(1×1 over GF(2))").count(), 3, "{collision}");
}

#[test]
fn the_two_counts_of_pairs_share_their_time() {
    let space = KeySpace::of_memory(8, 8, 5, 0, 10).unwrap();
    let pair = Pair::generate(key_of(space.clone(), 0), NonlinearParams::default()).unwrap();
    let mut seconds = (0..40).map(|doublings| 1e-9 * 2f64.powi(doublings));
    let enough = seconds.find(|&seconds| is_quick_to_count(&space, seconds)).unwrap();
    let is_exact =
        |seconds| matches!(count_pairs(&pair, seconds).unwrap()[1].pairs, Some(KeyCount::Exact(_)));
    assert!(!is_exact(enough) && is_exact(2.0 * enough));
}

/// Over GF(2) with l = m = 2, h = τ = 1, k = 0, R = 2 and T = 0. A matrix is four bits, row by row.
#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn the_pairs_and_the_bound_on_their_equations_agree_with_a_census() {
    let row_times =
        |row: usize, right: usize| ((row & 1) * (right & 3)) ^ ((row >> 1 & 1) * (right >> 2));
    let times =
        |left: usize, right: usize| row_times(left & 3, right) | row_times(left >> 2, right) << 2;
    let is_invertible = |it: &usize| (it & it >> 3 ^ it >> 1 & it >> 2) & 1 == 1;
    // A delay of at most 1 means that two outputs show any first input, whatever the second is.
    let column = |x: usize| x & 1 | x >> 1 << 2;
    let is_key = |&(n0, n1): &(usize, usize)| {
        (1..4).all(|x0| {
            (0..4).all(|x1| {
                times(n0, column(x0)) != 0 || times(n0, column(x1)) != times(n1, column(x0))
            })
        })
    };
    let keys = Vec::from_iter((0..256).map(|both| (both & 15, both >> 4)).filter(is_key));
    let (mut pairs, mut equations) = (0, HashSet::new());
    for (&(n0, n1), f0) in
        keys.iter().flat_map(|key| (0..16).filter(is_invertible).map(move |f0| (key, f0)))
    {
        for (f1, f2, g1) in (0..4096).map(|all| (all & 15, all >> 4 & 15, all >> 8)) {
            let c = [
                times(n0, f0),
                times(n0, f1) ^ times(n1, f0),
                times(n0, f2) ^ times(n1, f1),
                times(n1, f2),
            ];
            equations.insert(
                c.into_iter()
                    .chain([times(n0, g1), times(n1, g1)])
                    .fold(0, |all, it| all << 4 | it),
            );
            pairs += 1;
        }
    }
    let key = key_of(KeySpace::of_memory(2, 2, 1, 0, 1).unwrap(), 0);
    let pair = Pair::generate(key, NonlinearParams::new(Some(2), 0).unwrap()).unwrap();
    let [_, counts] = count_pairs(&pair, 1.0).unwrap();
    assert_eq!(counts.pairs, Some(KeyCount::Exact(pairs.into())));
    assert_eq!((counts.equations_at_most, equations.len()), (Some(712_704.into()), 635_148));
}
