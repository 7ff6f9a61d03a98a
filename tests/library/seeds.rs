//! What a seed gives, which must never change.

use fapkc_keygen::{
    Seed,
    format::{Document, Reader, read_seed},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use sha2::{Digest, Sha256};

use crate::{field::Gf, keys, model::Model, sized};

/// The direct way, written from `docs/randomness.md`.
fn key_by_specification(
    text: &str,
    (q, l, m, n, tau): (u32, usize, usize, usize, u64),
    index: u64,
) -> Model {
    let seed = Sha256::digest([b"fapkc-keygen/seed/1\0", text.as_bytes()].concat());
    let numbers = [q.into(), l as u64, m as u64, n as u64, tau, 0].map(u64::to_be_bytes).concat();
    let mut chacha = ChaCha20Rng::from_seed(
        Sha256::digest([b"fapkc-keygen/key/1\0", &seed[..], &numbers].concat()).into(),
    );
    chacha.set_stream(index);
    let mut bits = std::iter::repeat_with(|| chacha.next_u32())
        .flat_map(|word| (0..32).map(move |i| word >> i & 1));
    let mut element = || loop {
        let candidate: u32 =
            (0..q.next_power_of_two().ilog2()).map(|i| bits.next().unwrap() << i).sum();
        if candidate < q {
            break candidate as u8;
        }
    };
    loop {
        let gaps: Vec<usize> =
            (1..m).map(|j| (0..).take_while(|_| (0..j).all(|_| element() == 0)).count()).collect();
        if gaps.iter().sum::<usize>() > n {
            continue;
        }
        let (mut rows, mut rank) = (Vec::new(), 0);
        for next in (0..m).map(|j| n - gaps[j..].iter().sum::<usize>()) {
            rows.extend(
                (rank..next).map(|unit| Vec::from_iter((0..n).map(|j| u8::from(j == unit)))),
            );
            rank = next;
            rows.push((0..n).map(|j| if j < rank { element() } else { 0 }).collect());
        }
        let [b, d] =
            [n, m].map(|count| (0..count).map(|_| (0..l).map(|_| element()).collect()).collect());
        let model = Model { gf: Gf::of(q), a: rows.split_off(m), b, c: rows, d };
        if model.delay().is_some_and(|delay| delay as u64 <= tau) {
            return model;
        }
    }
}

#[test]
fn keys_follow_the_documented_derivation() {
    for numbers @ (q, l, m, n, tau) in
        [(2, 8, 8, 16, 10), (2, 3, 3, 70, 0), (3, 2, 3, 5, 1), (16, 1, 1, 9, 9), (251, 2, 2, 3, 0)]
    {
        let generator = sized(q, l, m, n, tau).keys(&Seed::from_text("sésame")).unwrap();
        for index in [0, 1, 2, 1 << 40, u64::MAX] {
            assert_eq!(
                *generator.key(index).lft(),
                key_by_specification("sésame", numbers, index).lft()
            );
        }
    }
}

/// The first release wrote the file, three keys for each of these. If this fails, the change breaks
/// a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn released_keys_still_open_and_their_seed_still_gives_them() {
    let parameters = [
        (2, 8, 8, 16, 10, 0),
        (2, 8, 8, 16, 10, 10),
        (2, 2, 5, 16, 12, 3),
        (2, 3, 3, 70, 99, 1),
        (3, 2, 3, 6, 4, 2),
        (9, 2, 2, 5, 5, 0),
        (256, 3, 3, 9, 6, 4),
    ];
    let today = parameters.into_iter().flat_map(|(q, l, m, n, tau, least)| {
        keys(&sized(q, l, m, n, tau).with_min_delay(least).unwrap()).take(3)
    });
    let released =
        Reader::new(&include_bytes!("../data/format-1-keys.jsonl")[..]).map(Result::unwrap);
    assert_eq!(Vec::from_iter(released), Vec::from_iter(today.map(Document::Key)));
}

#[test]
fn a_callers_generator_decides_the_key_and_the_system_does_not_repeat() {
    let space = sized(2, 8, 8, 16, 10);
    let from_rng = |seed| space.generate_with_rng(&mut ChaCha20Rng::seed_from_u64(seed)).unwrap();
    assert_eq!(from_rng(1), from_rng(1));
    assert_ne!(from_rng(1), from_rng(2));
    assert_ne!(space.generate().unwrap(), space.generate().unwrap());
}

#[test]
fn a_seed_file_gives_the_seed_of_its_text() {
    let key = |seed: Seed| sized(2, 8, 8, 16, 10).keys(&seed).unwrap().key(0);
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        Vec::from_iter("\u{feff}dé 🎲\r\nx\r\n".encode_utf16().flat_map(bytes))
    };
    let utf8 = ["dé 🎲\nx", "dé 🎲\nx \n \n", "\u{feff}dé 🎲\r\nx\r\n\r\n"]
        .map(|text| text.as_bytes().to_vec());
    for file in utf8.into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(key(read_seed(&file[..]).unwrap()), key(Seed::from_text("dé 🎲\nx")));
    }
    assert_eq!(key(read_seed(&b"a\0b\0\n\0"[..]).unwrap()), key(Seed::from_text("ab")));
    let binary = [0xff, 0xfe, 0x00, 0xd8, 0x80];
    assert_eq!(key(read_seed(&binary[..]).unwrap()), key(Seed::from_text(binary)));
    assert!(read_seed(&b"\xef\xbb\xbf\r\n"[..]).is_err());
    assert!(read_seed(std::io::repeat(7)).is_err());
}

/// The other tests of these files would go on passing if someone wrote the files again.
#[test]
fn no_frozen_file_is_ever_written_again() {
    let files: [(&[u8], &str); 6] = [
        (include_bytes!("../data/design-keys.jsonl"), "08a2e773ec2fca09"),
        (include_bytes!("../data/format-1-keys.jsonl"), "5185e700c12d57ac"),
        (include_bytes!("../data/own-designs.jsonl"), "8454973f072d22f5"),
        (include_bytes!("../data/pairs.jsonl"), "d35b22a656a89025"),
        (include_bytes!("../data/party.postcard"), "8415afc6744f3099"),
        (include_bytes!("../data/public-keys-2.jsonl"), "055cb33fad329ac6"),
    ];
    for (file, start) in files {
        assert_eq!(
            format!("{:016x}", u64::from_be_bytes(Sha256::digest(file).as_chunks().0[0])),
            start
        );
    }
}
