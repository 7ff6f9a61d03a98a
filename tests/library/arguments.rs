//! Bad arguments give errors, and `Debug` gives nothing away.

use fapkc_keygen::{
    ByteDecoder, ByteRunner, Decoder, ErrorKind, Fingerprint, Key, KeyGenerator, Lft, Matrix,
    MemoryForm, Params, Result, Runner, Seed,
    keyspace::{Sample, Sweep},
};

use crate::{key_with_delay, params};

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
        kind("sha256:é".parse::<Fingerprint>()),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 27]);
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
        let generator =
            KeyGenerator::new(&params(256, 2, 2, 4, 1).with_min_delay(1).unwrap(), &seed).unwrap();
        let key = generator.key(0);
        let lft = key.lft();
        let streams = (
            Runner::new(lft, None),
            Decoder::new(lft, None),
            ByteRunner::new(lft, None),
            ByteDecoder::new(lft, None),
        );
        format!(
            "{:#?}",
            (&seed, &generator, &key, lft.a(), lft.inverse(), lft.memory_form(), streams)
        )
    });
    assert_eq!(first, second);
}
