//! Bad arguments give errors, and `Debug` gives nothing away.

#![expect(deprecated, reason = "some of these hold for the superseded items too")]

use fapkc_keygen::{
    ByteDecoder, ByteRunner, Count, Decoder, Delays, ErrorKind, Field, Fingerprint, Key,
    KeyGenerator, KeySpace, Lft, Matrix, Memory, MemoryForm, Params, Result, Runner, Seed, Shape,
    TransferFunction,
    format::{self, Access, Content, Document, Existing, SafeFile},
    keyspace::{self, Detail, Sample, Sweep},
    pair::{Decryptor, Encryptor, Framing, NonlinearParams, Pair, PublicKey},
};

use crate::{key_with_delay, sized, superseded::params};

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

fn zero(q: u32, rows: usize, cols: usize) -> Matrix {
    Matrix::new(q, rows, cols, &vec![0; rows * cols]).unwrap()
}

fn blank(l: usize, m: usize, n: usize) -> Result<Lft> {
    Lft::new(zero(2, n, n), zero(2, n, l), zero(2, m, n), zero(2, m, l))
}

#[test]
fn wrong_arguments_are_errors() {
    let (key, seed) = (key_with_delay(3, 2, 2, 3, 1), Seed::from_text("x"));
    let lft = key.lft();
    let out_of_reach = Sweep::grid(2, &[1], &[1], &[1, 5], &[5], 3).unwrap().points()[0];
    let kinds = [
        kind(Params::new(0, 1, 1, 0)),
        kind(Params::new(1, 1, 0, 0)),
        kind(params(2, 1, 1, 1, 0).with_q(6)),
        kind(params(2, 1, 1, 5, 2).with_min_delay(3)),
        kind(params(2, 1, 1, 2, u64::MAX).with_min_delay(usize::MAX)),
        kind(Key::generate(&params(2, 2, 1, 1, 0))),
        kind(KeyGenerator::new(&out_of_reach, &seed)),
        kind(Matrix::new(2, 2, 2, &[0; 3])),
        kind(Matrix::new(2, 1, 1, &[2])),
        kind(lft.a().apply(&[0])),
        kind(lft.a().apply(&[0, 0, 3])),
        kind(blank(0, 1, 1)),
        kind(Lft::new(zero(2, 1, 2), zero(2, 1, 1), zero(2, 1, 1), zero(2, 1, 1))),
        kind(Lft::new(zero(3, 1, 1), zero(2, 1, 1), zero(2, 1, 1), zero(2, 1, 1))),
        kind(lft.then(&blank(2, 2, 1).unwrap())),
        kind(lft.run(Some(&[0]), &[])),
        kind(lft.run(Some(&[0, 0, 3]), &[])),
        kind(lft.run(None, &[0])),
        kind(lft.run(None, &[0, 255])),
        kind(Decoder::new(lft, None).unwrap().push(&[9])),
        kind(ByteRunner::new(lft, None)),
        kind(ByteDecoder::new(lft, None)),
        kind(MemoryForm::new(vec![], vec![])),
        kind(MemoryForm::new(vec![zero(2, 2, 1)], vec![zero(2, 2, 1)])),
        kind(Sample::draw(&params(2, 1, 1, 1, 0), 0, &seed, |_| ())),
        kind(Sweep::grid(2, &[1], &[1], &[1, 2], &[9], 3)),
        kind(sized(2, 1, 1, 1, 0).estimate(0, &seed)),
        kind(KeySpace::of_memory(1, 1, 1, 0, 1).unwrap().estimate(1, &seed)),
        kind(KeySpace::of_memory(1, 1, 1, 0, 1).unwrap().count_canonical_by_recurrence()),
        kind(sized(2, 2, 1, 1, 0).generate()),
        kind("sha256:é".parse::<Fingerprint>()),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 31]);
    assert_eq!(lft.a().get(3, 0), None);
    assert_eq!(kind(Key::import(lft, Some(0))), Some(ErrorKind::NotInjective));
    assert_eq!(Sweep::new([]).unwrap().with_delays(0..=usize::MAX).count(|_| ()).unwrap(), []);
}

#[test]
fn oversized_arguments_are_refused() {
    let large = blank(128, 128, 2049).unwrap();
    let everything: Vec<usize> = (1..=1024).collect();
    let kinds = [
        kind(Params::new(129, 129, 1, 0)),
        kind(Params::new(1, 1, usize::MAX, 0)),
        kind(params(2, 1, 1, 1, 0).with_q(u32::MAX)),
        kind(Matrix::new(2, usize::MAX, usize::MAX, &[])),
        kind(Matrix::new(2, usize::MAX, 0, &[])),
        kind(blank(1, 1, 4097)),
        kind(large.then(&large)),
        kind(large.diagnostic_matrix()),
        kind(MemoryForm::new(vec![zero(2, 128, 128); 34], vec![])),
        kind(key_with_delay(2, 64, 64, 70, 64).lft().inverse()),
        kind(Sweep::new(std::iter::repeat(params(2, 1, 1, 1, 0)))),
        kind(Sweep::grid(256, &[128], &[128], &everything, &[1], 0).unwrap().count(|_| ())),
    ];
    assert_eq!(kinds, [Some(ErrorKind::Limit); 12]);
}

#[test]
fn debug_output_does_not_depend_on_the_secret() {
    let [first, second] = ["one", "two"].map(|text| {
        let seed = Seed::from_text(text);
        let generator = sized(256, 2, 2, 4, 1).with_min_delay(1).unwrap().keys(&seed).unwrap();
        let key = generator.key(0);
        let lft = key.lft();
        let pair = Pair::from_seed(key.clone(), NonlinearParams::default(), &seed).unwrap();
        let (public, message) = (pair.public_key(), text.repeat(20).into_bytes());
        let output = lft.run(None, &message).unwrap();
        macro_rules! after {
            ($stream:expr, $data:expr) => {{
                let mut stream = $stream.unwrap();
                stream.push(&$data).unwrap();
                stream
            }};
        }
        let streams = (
            after!(Runner::new(lft, None), message),
            after!(Decoder::new(lft, None), output),
            after!(ByteRunner::new(lft, None), message),
            after!(ByteDecoder::new(lft, None), output),
            after!(Encryptor::new(public, Framing::Bytes), message).with_seed(&seed),
            after!(Decryptor::new(&pair, Framing::Bytes), public.encrypt(&message).unwrap()),
        );
        let forms = (lft.a(), lft.inverse(), lft.memory_form(), lft.transfer());
        let file = crate::designs::written(&key);
        let mut writer = format::Writer::new(Vec::new());
        writer.write_key(&key).unwrap();
        let files =
            (format::Reader::new(file.as_bytes()), format::read_object(file.as_bytes()), writer);
        format!("{:#?}", (&seed, &generator, &key, &pair, pair.nonlinear(), forms, streams, files))
    });
    assert_eq!(first, second);
}

#[test]
fn an_error_does_not_depend_on_the_entry_that_is_wrong() {
    let key = key_with_delay(3, 2, 2, 3, 1);
    let lft = key.lft();
    let pair = Pair::from_seed(key.clone(), NonlinearParams::default(), &Seed::from_text("x"));
    let pair = pair.unwrap();
    let [first, second] = [177, 254].map(|entry: u8| {
        let in_arguments = [
            Matrix::new(3, 1, 2, &[0, entry]).err(),
            lft.a().apply(&[0, 0, entry]).err(),
            lft.run(Some(&[0, 0, entry]), &[]).err(),
            lft.run(None, &[0, entry]).err(),
            Decryptor::new(&pair, Framing::Symbols).unwrap().push(&[0, entry]).err(),
            TransferFunction::new(&[zero(3, 1, 1)], &[1, entry]).err(),
        ];
        let texts = ["#", "-#", "#.5", "#x", "#e99", "#000000000000000000000"];
        let in_texts = texts.map(|text| text.replace('#', &entry.to_string())).map(|text| {
            let (line, runner) = (format!("0 {text}\n"), Runner::new(lft, None).unwrap());
            let file = format!(r#"{{"q": 3, "A": 0, "B": 1, "C": 1, "D": [[{text}]]}}"#);
            [
                format::run_symbols(runner, line.as_bytes(), Vec::new()).err(),
                format::read_one(file.as_bytes()).err(),
            ]
        });
        let errors = in_arguments.into_iter().chain(in_texts.into_iter().flatten());
        Vec::from_iter(errors.map(Option::unwrap).map(|error| format!("{error} {error:?}")))
    });
    assert_eq!(first, second);
}

const EXTREMES: [usize; 5] = [0, 1, 3, 1025, usize::MAX];

#[test]
fn a_count_prints_at_the_greatest_precision_and_width() {
    for (count, start, end) in [(0, "0.000", "0e0"), (1536, "1.536", "0e3")] {
        let text = format!("{:65535.65535e}", Count::from(count));
        assert!(text.len() == 65539 && text.starts_with(start) && text.ends_with(end));
    }
}

/// A grid hands out spaces that no constructor would, so every method gets those too.
#[test]
fn every_key_space_that_can_be_made_can_be_used() {
    let (seed, mut used) = (Seed::from_text("x"), 0);
    let memories = EXTREMES.map(|h| EXTREMES.map(|k| Shape::Memory(Memory { h, k })));
    let mut all_delays = vec![Delays::EvenExponents, Delays::Exponents(vec![])];
    all_delays.extend(
        EXTREMES.into_iter().flat_map(|e| [Delays::AtLeast(e), Delays::Exponents(vec![e, e])]),
    );
    for shape in EXTREMES.map(Shape::Size).into_iter().chain(memories.concat()) {
        for (delays, m) in all_delays.iter().flat_map(|delays| [(delays, 1), (delays, 2)]) {
            let taus = EXTREMES.map(|tau| tau as u64);
            assert_eq!(Shape::to_search_from(Some(&EXTREMES), &taus, delays).len(), 5);
            let spaces = KeySpace::grid(2, &[2], &[m], &[shape, Shape::Size(7)], &taus, delays)
                .unwrap_or_default();
            let audits = keyspace::audit_spaces(&spaces, Detail::Full, |_| ()).unwrap();
            for (space, audit) in spaces.iter().zip(audits) {
                used += 1;
                assert_eq!(space.count_keys(), audit.keys, "{space}");
                assert_eq!(
                    space.keys(&seed).map(|keys| keys.key(u64::MAX)).is_ok(),
                    audit.key_bits().is_some(),
                    "{space}"
                );
                assert_eq!(space.least_for_bits(u64::MAX, |_| ()), None);
                assert!(audit.every_delay().is_none_or(|list| !list.is_empty()));
                assert!(
                    audit.check_against_recurrence().is_ok()
                        && keyspace::check_record_digits(&spaces).is_ok()
                );
            }
        }
    }
    assert!(used > 500, "{used}");
}

#[test]
fn the_builder_refuses_what_cannot_be() {
    let space = || KeySpace::of_size(2, 2, 3, 2).unwrap();
    let kinds = [
        kind(KeySpace::of_size(0, 1, 1, 0)),
        kind(KeySpace::of_memory(1, 0, 1, 1, 0)),
        kind(KeySpace::of_memory(1, 1, 1, 1, u64::MAX).unwrap().with_min_delay(2)),
        kind(space().with_q(0)),
        kind(space().with_min_delay(usize::MAX)),
        kind(space().with_exponents(&[])),
        kind(space().with_exponents(&[usize::MAX, usize::MAX])),
        kind(space().with_exponents(&[2, 2])),
        kind(KeySpace::of_size(2, 2, 3, u64::MAX).unwrap().with_even_exponents()),
        kind(KeySpace::of_size(2, 1, 3, 1).unwrap().generate()),
        kind("1 (18446744073709551615 times)".parse::<Delays>()),
        kind(keyspace::estimate_each(&[params(2, 1, 1, 1, 0)], 0, &Seed::from_text(""), |_| ())),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 12]);
    assert_eq!(kind(KeySpace::of_memory(1, 1, usize::MAX, 0, 0)), Some(ErrorKind::Limit));
    assert_eq!(kind(Shape::memories(&[1; 400], &[1; 400])), Some(ErrorKind::Limit));
    assert_eq!(space().audit().unwrap().keys, keyspace::Audit::of(&params(2, 2, 2, 3, 2)).keys);
}

#[test]
fn algebra_refuses_what_does_not_fit() {
    let (wide, tall) = (zero(2, 0, 1 << 20), zero(2, 1 << 20, 0));
    assert_eq!(kind(tall.product(&wide)), Some(ErrorKind::Limit));
    assert_eq!((wide.rank(), tall.rank(), wide.inverse()), (0, 0, None));
    assert_eq!(wide.transpose(), tall);
    let kinds = [
        kind(wide.sum(&tall)),
        kind(wide.difference(&tall)),
        kind(zero(2, 1, 1).product(&zero(3, 1, 1))),
        kind(Field::new(0)),
        kind(Field::new(1)),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 5]);
}

#[test]
fn pairs_and_files_refuse_what_does_not_fit() {
    let (key, seed) = (key_with_delay(3, 2, 2, 3, 1), Seed::from_text("x"));
    let pair_with =
        |memory, delay| Pair::from_seed(key.clone(), NonlinearParams::new(memory, delay)?, &seed);
    for (memory, delay) in EXTREMES.into_iter().flat_map(|r| EXTREMES.map(|t| (r, t))) {
        assert_eq!(pair_with(Some(memory), delay).is_ok(), memory == 3 && delay < 2);
        assert_eq!(pair_with(None, delay).is_ok(), delay < 4);
    }
    let pair = pair_with(None, 0).unwrap();
    let (public, one) = (pair.public_key(), || vec![zero(2, 1, 1)]);
    let decryptor = || Decryptor::new(&pair, Framing::Symbols).unwrap();
    let kinds = [
        kind(PublicKey::new(vec![], one(), one(), None)),
        kind(PublicKey::new(vec![zero(2, 0, 0)], vec![], vec![], None)),
        kind(PublicKey::new(one(), vec![zero(3, 1, 1)], vec![], None)),
        kind(PublicKey::new(one(), vec![], vec![zero(2, 2, 2)], None)),
        kind(public.clone().with_past(Some(&zero(3, 0, 0)), None)),
        kind(public.clone().with_past(None, Some(&zero(2, 9, 2)))),
        kind(public.encrypt(b"")),
        kind(public.attack(b"")),
        kind(pair.decrypt(b"")),
        kind(Encryptor::new(public, Framing::Symbols).unwrap().push(&[3])),
        kind(decryptor().push(&[3])),
        kind(key.space(&Delays::AtLeast(usize::MAX))),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 12]);
    assert_eq!(
        kind(PublicKey::new(one(), vec![], vec![], Some(usize::MAX))),
        Some(ErrorKind::Limit)
    );
    let kinds = [
        kind(decryptor().finish()),
        kind(format::decrypt_symbols(decryptor(), &b"\xff"[..], vec![])),
        kind(format::encrypt_symbols(public, &b"1"[..], vec![])),
        kind(format::read_seed(&b" "[..])),
        kind(format::read_inverse(&b"{"[..])),
        kind(Content::from(Document::Key(key.clone())).into_pair()),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidData); 6]);
    for path in ["", "/", "no/such/folder", "a\0b", "/dev/fd/2147483647"] {
        let file = SafeFile::create(path, Access::OwnerOnly, Existing::Keep);
        assert_eq!(kind(file.and_then(SafeFile::commit)), Some(ErrorKind::Io), "{path:?}");
    }
    let keys = key.space(&Delays::AtLeast(0)).unwrap().keys(&seed).unwrap();
    assert!(format::write_keys(&keys, u64::MAX - 1..u64::MAX, vec![]).unwrap().is_some());
    assert!(format::write_keys(&keys, 0..u64::MAX, &mut [0; 9][..]).is_err());
}

#[test]
fn the_librarys_errors_give_no_shell_advice() {
    let pair = include_str!("../data/pairs.jsonl").lines().next().unwrap();
    let files =
        ["age-encryption.org/v1", "[{}]", pair, include_str!("../data/format-1-keys.jsonl")];
    let errors = files.map(|file| format::read_key(file.as_bytes()).unwrap_err());
    for error in errors.into_iter().chain(format::read_seed(&b""[..]).err()) {
        assert!(
            error.to_string().contains(';') && !error.to_string().contains(['`', '|']),
            "{error}"
        );
    }
}
