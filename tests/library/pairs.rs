//! Key pairs, against a plain model that follows the equations a symbol at a time.

use std::collections::HashMap;

use fapkc_keygen::{
    Count, Delays, ErrorKind, Key, KeySpace, Matrix, MemoryForm, Result, Seed, Shape,
    format::{
        Content, Existing, Reader, Writer, read_inverse, read_key, read_pair, read_public_key,
    },
    pair::{Decryptor, Encryptor, Framing, NonlinearParams, Pair, PublicKey},
};
use sha2::{Digest, Sha256};

use crate::{
    designs::{memory, space},
    field::Gf,
    keys,
    model::{Dice, Model, Rows},
    superseded::falls_to_linear_attack,
    toolkit::matrix,
    uniformity::assert_fits,
};

fn pair_of(key: Key, memory: usize, delay: usize, seed: impl AsRef<[u8]>) -> Pair {
    Pair::from_seed(key, NonlinearParams::new(Some(memory), delay).unwrap(), &Seed::from_text(seed))
        .unwrap()
}

fn first_key(space: &KeySpace) -> Key {
    keys(space).next().unwrap()
}

fn random_pair(dice: &mut Dice, q: u32) -> Pair {
    let (l, tau, delay) = (dice.pick(&[1, 2, 3, 8]), dice.below(4), dice.below(3));
    let (m, shapes) = (
        l + dice.pick(&[0, 0, 1, 8]),
        [Shape::Size(tau + 1 + dice.below(9)), memory(tau + dice.below(3), dice.below(3))],
    );
    let key = first_key(&space(q, l, m, dice.pick(&shapes), tau, Delays::AtLeast(tau)));
    pair_of(key, delay + 2 + dice.below(3), delay, dice.entries(256, 8))
}

/// Appends to `y` the output at each of the last `count` symbols of `x`. Both run oldest first.
fn run_model(
    gf: &Gf,
    [inputs, products, outputs]: [&[Matrix]; 3],
    x: &Rows,
    mut y: Rows,
    count: usize,
) -> Rows {
    let [inputs, products, outputs] =
        [inputs, products, outputs].map(|terms| Vec::from_iter(terms.iter().map(Matrix::to_rows)));
    for t in x.len() - count..x.len() {
        let product = |age: usize| {
            Vec::from_iter(x[t - age].iter().zip(&x[t - age - 1]).map(|(&a, &b)| gf.mul(a, b)))
        };
        let terms = (inputs.iter().enumerate().map(|(age, term)| gf.apply(term, &x[t - age])))
            .chain(products.iter().enumerate().map(|(age, term)| gf.apply(term, &product(age))))
            .chain(
                outputs.iter().zip(y.iter().rev()).map(|(term, earlier)| gf.apply(term, earlier)),
            );
        y.push(terms.reduce(|sum, term| gf.sum(&sum, &term)).unwrap());
    }
    y
}

fn oldest_first(past: &Matrix) -> Rows {
    past.to_rows().into_iter().rev().collect()
}

/// The two halves, one after the other.
fn halves_model(pair: &Pair, message: &[u8]) -> Vec<u8> {
    let (public, half, form) =
        (pair.public_key(), pair.nonlinear(), pair.linear().memory_form().unwrap());
    let (gf, len, mut x) =
        (Gf::of(public.q()), message.len() / public.l(), oldest_first(public.past_inputs()));
    x.extend(message.chunks(public.l()).map(Vec::from));
    let w = run_model(
        gf,
        [half.input_coefficients(), half.product_coefficients(), &[]],
        &x,
        vec![],
        len + form.memory().h,
    );
    run_model(
        gf,
        [form.input_coefficients(), &[], form.output_coefficients()],
        &w,
        oldest_first(public.past_outputs()),
        len,
    )[form.memory().k..]
        .concat()
}

fn encrypt(dice: &mut Dice, key: &PublicKey, framing: Framing, message: &[u8]) -> Vec<u8> {
    let mut encryptor = Encryptor::new(key, framing).unwrap();
    [dice.in_pieces(message, |piece| encryptor.push(piece).unwrap()), encryptor.finish().unwrap()]
        .concat()
}

fn decryptors(pair: &Pair, framing: Framing) -> [Decryptor; 2] {
    [Decryptor::new(pair, framing).unwrap(), Decryptor::attack(pair.public_key(), framing).unwrap()]
}

fn whole(mut decryptor: Decryptor, ciphertext: &[u8]) -> Result<Vec<u8>> {
    Ok([decryptor.push(ciphertext)?, decryptor.finish()?].concat())
}

/// Whether `[I 0 … 0]` is in the row space of the two Toeplitz matrices side by side.
fn falls_by_ranks(key: &PublicKey) -> bool {
    let (gf, l, m, steps) = (Gf::of(key.q()), key.l(), key.m(), key.delay().unwrap() + 1);
    let row = |t: usize, i: usize| {
        let block = |terms: &[Matrix], s: usize| {
            t.checked_sub(s)
                .and_then(|age| terms.get(age))
                .map_or(vec![0; l], |term| term.to_rows().swap_remove(i))
        };
        [key.input_coefficients(), key.product_coefficients()]
            .into_iter()
            .flat_map(|terms| (0..steps).flat_map(move |s| block(terms, s)))
            .collect()
    };
    let rows: Rows = (0..steps * m).map(|index| row(index / m, index % m)).collect();
    let units = (0..l).map(|i| (0..2 * l * steps).map(|j| u8::from(i == j)).collect());
    gf.rank(rows.iter().cloned().chain(units).collect()) == gf.rank(rows)
}

#[test]
fn the_public_key_is_the_two_halves_and_both_ways_decrypt_it() {
    let mut dice = Dice::new(70);
    for _ in 0..200 {
        let (q, len) = (dice.pick(&[2, 2, 3, 4, 9, 251, 256]), dice.below(30));
        let pair = random_pair(&mut dice, q);
        let (public, message) = (pair.public_key(), dice.entries(q, len * pair.public_key().l()));
        let delay = pair.linear().delay() + pair.nonlinear().params().delay();
        let ciphertext = encrypt(&mut dice, public, Framing::Symbols, &message);
        assert_eq!((public.delay(), ciphertext.len()), (Some(delay), (len + delay) * public.m()));
        assert_eq!(ciphertext[..len * public.m()], halves_model(&pair, &message));
        assert!(falls_to_linear_attack(public) && falls_by_ranks(public));
        for mut decryptor in decryptors(&pair, Framing::Symbols) {
            assert_eq!(
                [
                    dice.in_pieces(&ciphertext, |piece| decryptor.push(piece).unwrap()),
                    decryptor.finish().unwrap()
                ]
                .concat(),
                message
            );
        }
    }
}

#[test]
fn bytes_follow_the_symbols_also_where_tables_take_over() {
    let mut dice = Dice::new(71);
    let bits = |bytes: &[u8]| {
        Vec::from_iter(bytes.iter().flat_map(|byte| (0..8).map(move |i| byte >> i & 1)))
    };
    for (l, m, h, k, delay) in
        [(8, 8, 16, 0, 0), (8, 8, 3, 2, 2), (16, 16, 2, 1, 1), (8, 11, 2, 0, 1), (3, 5, 4, 1, 3)]
    {
        let pair = pair_of(
            first_key(&space(2, l, m, memory(h, k), h, Delays::EvenExponents)),
            delay + 4,
            delay,
            "bytes",
        );
        let message = dice.entries(256, 60_000);
        let ciphertext = encrypt(&mut dice, pair.public_key(), Framing::Bytes, &message);
        let plain = Encryptor::new(pair.public_key(), Framing::Symbols)
            .unwrap()
            .push(&bits(&message))
            .unwrap();
        assert!(bits(&ciphertext).starts_with(&plain));
        for mut decryptor in decryptors(&pair, Framing::Bytes) {
            assert!(
                [
                    dice.in_pieces(&ciphertext, |piece| decryptor.push(piece).unwrap()),
                    decryptor.finish().unwrap()
                ]
                .concat()
                    == message
            );
        }
        let mut damaged = ciphertext;
        damaged[55_000] ^= 1;
        assert_eq!(pair.decrypt(&damaged).ok(), pair.public_key().attack(&damaged).ok());
        assert!(l == m || pair.decrypt(&damaged).is_err());
    }
    for _ in 0..150 {
        let (q, len) = (dice.pick(&[2, 4, 8, 256]), dice.below(20));
        let (pair, message) = (random_pair(&mut dice, q), dice.entries(256, len));
        let ciphertext = pair.public_key().encrypt(&message).unwrap();
        assert_eq!(
            [pair.decrypt(&ciphertext).unwrap(), pair.public_key().attack(&ciphertext).unwrap()],
            [&message[..]; 2]
        );
    }
}

#[test]
fn exactly_the_possible_ciphertexts_are_accepted() {
    for (q, l, m, h, delay, len) in [(2, 1, 2, 2, 1, 5), (2, 2, 2, 1, 2, 5), (3, 1, 2, 1, 1, 3)] {
        let pair = pair_of(
            first_key(&space(q, l, m, memory(h, 1), h, Delays::EvenExponents)),
            delay + 3,
            delay,
            "possible",
        );
        let (gf, fresh) = (Gf::of(q), decryptors(&pair, Framing::Symbols));
        let messages: HashMap<_, _> = gf
            .vectors(l * len)
            .map(|x| (halves_model(&pair, &x), x[..l * (len - h - delay)].to_vec()))
            .collect();
        for y in gf.vectors(m * len) {
            for decryptor in fresh.clone() {
                assert_eq!(whole(decryptor, &y).ok().as_ref(), messages.get(&y));
            }
        }
    }
}

#[test]
fn the_verdict_on_anyones_key_is_a_rank_and_a_weak_one_is_read() {
    let (mut dice, mut verdicts) = (Dice::new(72), [0; 2]);
    for _ in 0..1500 {
        let (q, l, delay) = (dice.pick(&[2, 2, 3, 4]), 1 + dice.below(2), dice.below(4));
        let m = l + dice.below(3);
        let [inputs, products, outputs] = [(1, l), (0, l), (0, m)].map(|(least, cols)| {
            let sparse = |dice: &mut Dice| {
                if dice.below(3) == 0 { vec![vec![0; cols]; m] } else { dice.rows(q, m, cols) }
            };
            Vec::from_iter((0..least + dice.below(4)).map(|_| matrix(q, &sparse(&mut dice), cols)))
        });
        let key = PublicKey::new(inputs, products, outputs, Some(delay)).unwrap();
        let key = key.with_past(Some(&matrix(q, &dice.rows(q, 4, l), l)), None).unwrap();
        assert_eq!(falls_to_linear_attack(&key), falls_by_ranks(&key));
        verdicts[usize::from(falls_to_linear_attack(&key))] += 1;

        let message = dice.entries(q, 12 * l);
        let ciphertext = encrypt(&mut dice, &key, Framing::Symbols, &message);
        match Decryptor::attack(&key, Framing::Symbols) {
            Ok(decryptor) => assert_eq!(whole(decryptor, &ciphertext).unwrap(), message),
            Err(error) => assert!(error.kind() == ErrorKind::AttackFailed && !falls_by_ranks(&key)),
        }
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
#[ignore = "exhaustive; .ci/run includes it"]
fn nonlinear_halves_are_counted_and_uniform() {
    for (q, l, memory_len, delay) in [(2, 1, 5, 1), (3, 1, 3, 0), (3, 1, 3, 1), (2, 2, 2, 0)] {
        let gf = Gf::of(q);
        let has_delay = |rows: &Rows| {
            let terms = rows.chunks(l).map(|rows| matrix(q, &rows.to_vec(), l)).collect();
            Model::of(&MemoryForm::new(terms, vec![]).unwrap().to_lft()).delay() == Some(delay)
        };
        let halves = gf.matrices(l * (memory_len + 1), l).filter(has_delay).count()
            * gf.vectors(l * l * (memory_len - 1 - delay)).count();
        let (key, mut seen) =
            (first_key(&space(q, l, l, memory(0, 0), 0, Delays::AtLeast(0))), HashMap::new());
        for draw in 0..15 * halves {
            *seen
                .entry(
                    pair_of(key.clone(), memory_len, delay, draw.to_string()).nonlinear().clone(),
                )
                .or_insert(0.0) += 1.0;
        }
        assert_eq!(
            (seen.len(), seen.keys().next().unwrap().count_alike()),
            (halves, Count::from(halves as u64))
        );
        assert_fits(seen.into_values().map(|count| (count, 15.0)), "halves");
    }
}

#[test]
fn files_are_saved_and_read_back_and_debug_shows_no_secret() {
    let (folder, key) = (
        tempfile::tempdir().unwrap(),
        first_key(&space(256, 2, 3, memory(2, 1), 2, Delays::EvenExponents)),
    );
    let (path, [pair, other]) =
        (folder.path().join("file"), ["one", "two"].map(|seed| pair_of(key.clone(), 4, 1, seed)));
    let open = || std::fs::File::open(&path).unwrap();
    key.save(&path, Existing::Keep).unwrap();
    assert_eq!(
        pair.save(&path, Existing::Keep).unwrap_err().io_error().unwrap().kind(),
        std::io::ErrorKind::AlreadyExists
    );
    assert_eq!(read_key(open()).unwrap(), key);
    pair.save(&path, Existing::Replace).unwrap();
    assert_eq!(
        (&read_pair(open()).unwrap(), &read_public_key(open()).unwrap()),
        (&pair, pair.public_key())
    );
    assert!(Reader::new(open()).next().unwrap().is_err());
    let inverse = key.lft().inverse().unwrap();
    Content::Inverse(inverse.clone()).save(&path, Existing::Replace).unwrap();
    assert_eq!(read_inverse(open()).unwrap(), inverse);

    let debug =
        |pair: &Pair| format!("{:?}", (pair, pair.public_key(), decryptors(pair, Framing::Bytes)));
    assert_eq!(debug(&pair), debug(&other));
}

/// The file holds a pair and its public key for each of these. If this fails, the change breaks a
/// promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_pairs_still_open_and_their_seed_still_gives_them() {
    let frozen = include_str!("../data/pairs.jsonl");
    let today = [
        (space(2, 8, 8, memory(3, 0), 3, Delays::EvenExponents), 4, 0),
        (space(2, 3, 4, memory(2, 2), 2, Delays::AtLeast(1)), 5, 2),
        (space(9, 2, 3, Shape::Size(5), 2, Delays::AtLeast(0)), 3, 1),
        (space(256, 1, 1, Shape::Size(3), 2, Delays::AtLeast(2)), 2, 0),
    ]
    .map(|(space, memory, delay)| {
        pair_of(first_key(&space), memory, delay, "a public seed for the tests")
    });
    let contents = today.iter().flat_map(|pair| {
        [Content::Pair(pair.clone().into()), Content::PublicKey(pair.public_key().clone().into())]
    });
    let read = Reader::new(frozen.as_bytes()).objects().map(|object| object.unwrap().content);
    assert_eq!(Vec::from_iter(read), Vec::from_iter(contents.clone()));
    let mut written = Vec::new();
    contents.for_each(|content| Writer::one_per_line(&mut written).write(&content).unwrap());
    assert_eq!(written, frozen.as_bytes());

    // The fingerprint, as `docs/formats.md` specifies it.
    for key in today.iter().map(Pair::public_key) {
        let lists =
            [key.input_coefficients(), key.product_coefficients(), key.output_coefficients()];
        let numbers = [key.q() as usize, key.l(), key.m(), key.delay().unwrap()]
            .into_iter()
            .chain(lists.map(<[_]>::len));
        let matrices = lists.into_iter().flatten().chain([key.past_inputs(), key.past_outputs()]);
        let body = numbers
            .flat_map(|number| (number as u32).to_be_bytes())
            .chain(matrices.flat_map(Matrix::to_rows).flatten());
        assert_eq!(
            key.fingerprint().as_bytes()[..],
            Sha256::digest([b"fapkc-public/1\0".to_vec(), body.collect()].concat())[..]
        );
    }
}
