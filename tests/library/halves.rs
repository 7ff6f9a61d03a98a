//! Someone's own terms and halves, against a plain model that follows the equation.

use fapkc_keygen::{
    ErrorKind, Key, KeySpace, Matrix, Seed,
    format::{Content, Reader, Writer, read_public_key},
    pair::{Decryptor, Encryptor, Factor, Framing, PublicKey},
};
use sha2::{Digest, Sha256};

use crate::{
    field::Gf,
    model::{Dice, Model, Rows},
    toolkit::matrix,
};

pub fn term(factors: &[(usize, usize)]) -> Vec<Factor> {
    factors.iter().map(|&(lag, entry)| Factor { lag, entry }).collect()
}

/// Some matrices are zero and some sparse, so that the attack needs every kind of delay.
pub fn random_key(dice: &mut Dice, q: u32, l: usize, m: usize, feedback: usize) -> PublicKey {
    let count = 1 + dice.below(3);
    let mut terms = Vec::from_iter((0..count).map(|_| {
        let mut factors = Vec::from_iter(
            (0..1 + dice.below(3)).map(|_| Factor { lag: dice.below(4), entry: dice.below(l) }),
        );
        factors.extend(term(&[(0, dice.below(l))]));
        factors.sort();
        if q < 5 {
            factors.dedup();
        }
        if factors.len() < 2 { term(&[(0, 0), (2, 0)]) } else { factors }
    }));
    terms.sort();
    terms.dedup();
    let [inputs, products, outputs] =
        [(1, 4, l), (0, 3, terms.len()), (0, feedback + 1, m)].map(|(least, spread, cols)| {
            Vec::from_iter((0..least + dice.below(spread)).map(|_| {
                let mut rows = dice.rows(q, m, cols);
                for row in rows.iter_mut() {
                    *row = if dice.below(2) == 0 { vec![0; cols] } else { row.clone() }
                }
                matrix(q, &rows, cols)
            }))
        });
    PublicKey::with_terms(inputs, products, outputs, terms, Some(dice.below(3))).unwrap()
}

pub fn run_model(key: &PublicKey, message: &[u8]) -> Vec<u8> {
    let gf = Gf::of(key.q());
    // Both run oldest first.
    let [mut x, mut y] = [key.past_inputs(), key.past_outputs()]
        .map(|past| Rows::from_iter(past.to_rows().into_iter().rev()));
    for symbol in message.chunks(key.l()) {
        x.push(symbol.into());
        let t = x.len() - 1;
        let terms_at =
            |t: usize| {
                Vec::from_iter(key.terms().iter().map(|term| {
                    term.iter().fold(1, |value, f| gf.mul(value, x[t - f.lag][f.entry]))
                }))
            };
        let parts = (key.input_coefficients().iter().zip((0..=t).rev().map(|t| x[t].clone())))
            .chain(key.product_coefficients().iter().zip((0..=t).rev().map(terms_at)))
            .chain(key.output_coefficients().iter().zip(y.iter().rev().cloned()));
        let sum = parts.fold(vec![0; key.m()], |sum, (matrix, vector)| {
            gf.sum(&sum, &gf.apply(&matrix.to_rows(), &vector))
        });
        y.push(sum);
    }
    y[key.past_outputs().rows()..].concat()
}

/// Whether `[I 0 … 0]` is in the row space of the two Toeplitz matrices side by side.
fn falls_by_ranks(key: &PublicKey, delay: usize) -> bool {
    let (gf, l, m, r, steps) = (Gf::of(key.q()), key.l(), key.m(), key.terms().len(), delay + 1);
    let row = |t: usize, i: usize| {
        let block = move |list: &[Matrix], cols, s: usize| {
            t.checked_sub(s)
                .and_then(|age| list.get(age))
                .map_or(vec![0; cols], |matrix| matrix.to_rows().swap_remove(i))
        };
        let lists = [(key.input_coefficients(), l), (key.product_coefficients(), r)];
        lists
            .into_iter()
            .flat_map(|(list, cols)| (0..steps).flat_map(move |s| block(list, cols, s)))
            .collect()
    };
    let rows: Rows = (0..steps * m).map(|index| row(index / m, index % m)).collect();
    let units = (0..l).map(|i| (0..(l + r) * steps).map(|j| u8::from(i == j)).collect());
    gf.rank(rows.iter().cloned().chain(units).collect()) == gf.rank(rows)
}

pub fn encrypt(key: &PublicKey, framing: Framing, message: &[u8]) -> Vec<u8> {
    let mut encryptor = Encryptor::new(key, framing).unwrap().with_seed(&Seed::from_text(message));
    [encryptor.push(message).unwrap(), encryptor.finish().unwrap()].concat()
}

fn attack(dice: &mut Dice, key: &PublicKey, framing: Framing, ciphertext: &[u8]) -> Vec<u8> {
    let mut decryptor = Decryptor::attack_in_part(key, framing).unwrap();
    [
        dice.in_pieces(ciphertext, |piece| decryptor.push(piece).unwrap()),
        decryptor.finish().unwrap(),
    ]
    .concat()
}

pub fn key_of(space: KeySpace, index: u64) -> Key {
    space.keys(&Seed::from_text("a public seed for the tests")).unwrap().key(index)
}

#[test]
fn the_least_delay_is_a_rank_and_the_attack_gives_what_it_claims() {
    let (mut dice, mut verdicts) = (Dice::new(100), [0; 3]);
    for _ in 0..2500 {
        let (q, l) = (dice.pick(&[2, 2, 3, 4, 9, 251]), 1 + dice.below(3));
        let m = l + dice.below(4);
        let key = random_key(&mut dice, q, l, m, 2);
        let past = [l, m].map(|cols| matrix(q, &dice.rows(q, 6, cols), cols));
        let key = key.with_past(Some(&past[0]), Some(&past[1])).unwrap();
        let (len, own) = (dice.below(12), key.delay().unwrap());
        let message = dice.entries(q, len * l);
        let ciphertext = encrypt(&key, Framing::Symbols, &message);
        assert_eq!(ciphertext[..len * m], run_model(&key, &message));

        let Some(least) = key.attack_delay() else {
            // No exponent is above the degree times the rank, and success is kept as the delay grows.
            assert!(!falls_by_ranks(&key, 3 * m));
            assert_eq!(
                Decryptor::attack_in_part(&key, Framing::Symbols).unwrap_err().kind(),
                ErrorKind::AttackFailed
            );
            verdicts[0] += 1;
            continue;
        };
        assert!((0..least + 2).all(|delay| falls_by_ranks(&key, delay) == (delay >= least)));
        let lost = least.saturating_sub(own);
        verdicts[1 + usize::from(lost > 0)] += 1;
        assert_eq!(Decryptor::attack_in_part(&key, Framing::Symbols).unwrap().undetermined(), lost);
        assert_eq!(
            attack(&mut dice, &key, Framing::Symbols, &ciphertext),
            message[..l * len.saturating_sub(lost)]
        );

        if q.is_power_of_two() {
            // No byte of the message looks like the padding, so all that is determined must come.
            let message = Vec::from_iter(dice.entries(254, len).into_iter().map(|byte| byte + 2));
            let (ciphertext, bits) = (encrypt(&key, Framing::Bytes, &message), q.ilog2() as usize);
            let determined =
                (8 * ciphertext.len() / (m * bits)).saturating_sub(least) * l * bits / 8;
            assert_eq!(
                attack(&mut dice, &key, Framing::Bytes, &ciphertext),
                message[..len.min(determined)]
            );
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn a_composition_is_the_two_halves_in_turn() {
    let mut dice = Dice::new(101);
    for index in 0..300 {
        let (q, l) = (dice.pick(&[2, 2, 3, 4, 9, 251, 256]), 1 + dice.below(3));
        let between = l + dice.below(2);
        let (half, m) = (random_key(&mut dice, q, l, between, 0), between + dice.below(2));
        let spaces = [
            KeySpace::of_size(between, m, 5, 3),
            KeySpace::of_memory(between, m, 3, dice.below(3), 3),
        ];
        let key = key_of(spaces[dice.below(2)].as_ref().unwrap().clone().with_q(q).unwrap(), index);
        let (public, message) = (half.then(&key).unwrap(), dice.entries(q, 20 * l));
        let expected =
            Model::of(key.lft()).run(&vec![0; key.lft().n()], &run_model(&half, &message));
        assert_eq!(encrypt(&public, Framing::Symbols, &message)[..20 * m], expected);
        assert_eq!(public.delay(), half.delay().map(|delay| delay + key.delay()));
        assert_eq!(public.attack_delay().is_some(), half.attack_delay().is_some());
        assert!(public.attack_delay() <= half.attack_delay().map(|delay| delay + key.delay()));

        let mut file = Vec::new();
        Writer::new(&mut file).write_public_key(&public).unwrap();
        assert_eq!(read_public_key(&file[..]).unwrap(), public);
    }
}

/// Inversion in GF(256), which is the nonlinear part of the S-box of AES, on the bits of a byte.
pub fn s_box_half() -> PublicKey {
    let gf = Gf::of(256);
    let mut normal_form = Vec::from_iter((0..=255).map(|x| if x == 0 { 0 } else { gf.inv(x) }));
    for (bit, set) in (0..8)
        .flat_map(|bit| (0..256).map(move |set| (1 << bit, set)))
        .filter(|(bit, set)| set & bit != 0)
    {
        normal_form[set] ^= normal_form[set ^ bit];
    }
    let columns = |sets: &[usize]| {
        let rows = (0..8).map(|bit| sets.iter().map(|&set| normal_form[set] >> bit & 1).collect());
        vec![matrix(2, &rows.collect(), sets.len())]
    };
    let (linear, sets): (Vec<usize>, Vec<usize>) =
        (1..256usize).partition(|set| set.is_power_of_two());
    let terms = sets.iter().map(|set| {
        (0..8).filter(|entry| set >> entry & 1 == 1).map(|entry| Factor { lag: 0, entry }).collect()
    });
    PublicKey::with_terms(columns(&linear), columns(&sets), vec![], terms.collect(), Some(0))
        .unwrap()
}

#[test]
fn a_half_with_an_s_box_withstands_the_attack_and_decrypts_behind_our_inverse() {
    let (half, key) = (
        s_box_half(),
        key_of(KeySpace::of_memory(8, 8, 16, 0, 16).unwrap().with_even_exponents().unwrap(), 0),
    );
    let public = half.then(&key).unwrap();
    assert_eq!((half.terms().len(), half.attack_delay(), public.attack_delay()), (247, None, None));
    assert!(public.attack(b"").unwrap_err().to_string().contains("no evidence of security"));

    let message = Vec::from_iter((1..=255).cycle().take(5000));
    let between = fapkc_keygen::ByteDecoder::new(key.lft(), None)
        .unwrap()
        .push(&public.encrypt(&message).unwrap())
        .unwrap();
    assert_eq!(Vec::from_iter(between.into_iter().map(|byte| Gf::of(256).inv(byte))), message);
}

#[test]
fn a_term_that_breaks_a_rule_is_refused_with_the_way_to_write_it() {
    let with = |q, terms: Vec<Vec<Factor>>| {
        let [inputs, products] =
            [2, terms.len()].map(|cols| vec![matrix(q, &vec![vec![1; cols]], cols)]);
        PublicKey::with_terms(inputs, products, vec![], terms, None)
    };
    for (q, terms, hint) in [
        (2, vec![term(&[])], "constant"),
        (2, vec![term(&[(3, 1)])], "column 1 of input_coefficients[j + 3]"),
        (2, vec![term(&[(0, 1), (0, 1)])], "x^2 = x over GF(2), so it is linear"),
        (3, vec![term(&[(0, 0); 4])], "must be written [[0, 0], [0, 0]]"),
        (
            2,
            vec![term(&[(3, 0), (1, 1)])],
            "write [[0, 1], [2, 0]], and move its column from product_coefficients[j] to [j + 1]",
        ),
        (2, vec![term(&[(0, 0), (1, 0)]), term(&[(1, 0), (0, 0)])], "is term 1 again"),
        (2, vec![term(&[(0, 0), (1, usize::MAX)])], "count from 0"),
        (2, vec![term(&[(0, 0), (usize::MAX, 0)])], "limit of 4096"),
        (2, vec![term(&[(0, 0), (1, 0)]); 4097], "limits of 4096 terms"),
    ] {
        let message = with(q, terms).unwrap_err().to_string();
        assert!(message.contains(hint), "{message}");
    }

    let (one, key) = (
        || vec![matrix(2, &vec![vec![1]], 1)],
        |l| key_of(KeySpace::of_size(l, l, 2, 1).unwrap(), 0),
    );
    let half = PublicKey::new(one(), one(), vec![], None).unwrap();
    assert_eq!(
        PublicKey::with_terms(one(), one(), vec![], vec![term(&[(1, 0), (0, 0)])], None).unwrap(),
        half
    );
    for (half, key, cause) in [
        (half.clone(), key(2), "key reads 2"),
        (half.with_past(Some(&one()[0]), None).unwrap(), key(1), "has a past"),
        (PublicKey::new(one(), one(), one(), None).unwrap(), key(1), "has feedback"),
    ] {
        assert!(half.then(&key).unwrap_err().to_string().contains(cause));
    }
}

/// If this fails, the change breaks a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_keys_with_terms_still_open_and_are_written_alike() {
    let frozen = include_str!("../data/public-keys-2.jsonl");
    let today = [(2, 0), (9, 2), (251, 1)].map(|(q, k)| {
        let terms =
            vec![term(&[(0, 0), (1, 1)]), term(&[(0, 0), (0, 1), (2, 0)]), term(&[(0, 1), (3, 1)])];
        let (f, g) =
            (Matrix::identity(q, 2).unwrap(), Matrix::new(q, 2, 3, &[0, 1, 1, 1, 0, 1]).unwrap());
        let half =
            PublicKey::with_terms(vec![f], vec![g.clone(), g], vec![], terms, Some(1)).unwrap();
        half.then(&key_of(KeySpace::of_memory(2, 3, 2, k, 2).unwrap().with_q(q).unwrap(), 0))
            .unwrap()
    });
    let mut written = Vec::new();
    for key in today.iter() {
        Writer::one_per_line(&mut written).write_public_key(key).unwrap();
    }
    assert_eq!(written, frozen.as_bytes());
    let read = Reader::new(frozen.as_bytes()).objects().map(|object| object.unwrap().content);
    assert_eq!(Vec::from_iter(read), today.clone().map(|key| Content::PublicKey(key.into())));

    // The fingerprint, as `docs/formats.md` specifies it.
    for key in today {
        let lists =
            [key.input_coefficients(), key.product_coefficients(), key.output_coefficients()];
        let mut numbers = vec![key.q() as usize, key.l(), key.m(), key.delay().unwrap()];
        numbers.extend(lists.map(<[_]>::len));
        numbers.extend([3, 2, 0, 0, 1, 1, 3, 0, 0, 0, 1, 2, 0, 2, 0, 1, 3, 1]);
        let matrices = lists.into_iter().flatten().chain([key.past_inputs(), key.past_outputs()]);
        let body = numbers
            .into_iter()
            .flat_map(|number| (number as u32).to_be_bytes())
            .chain(matrices.flat_map(Matrix::to_rows).flatten());
        assert_eq!(
            key.fingerprint().as_bytes()[..],
            Sha256::digest([b"fapkc-public/2\0".to_vec(), body.collect()].concat())[..]
        );
    }
}
