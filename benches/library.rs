//! The library's hot loops, on one thread. `compare.py` reads the table that this prints.
//!
//! A case is named `q-l-m-n-delay`, unless its benchmark says otherwise.

use divan::{Bencher, black_box, counter::BytesCount};
use fapkc_keygen::{
    ByteDecoder, ByteRunner, Key, KeyGenerator, KeySpace, Seed, TransferFunction,
    format::{Writer, read_one},
    pair::{Decryptor, Encryptor, Framing, NonlinearHalf, NonlinearParams, Pair, PublicKey},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;

/// What the command reads at a time.
const PIECE: usize = 64 << 10;
const STREAM_PIECES: usize = 256;

fn main() {
    fapkc_keygen::with_threads(1, divan::main);
}

fn space(case: &str) -> KeySpace {
    let numbers: Vec<usize> = case.split('-').map(|number| number.parse().unwrap()).collect();
    let space = KeySpace::of_size(numbers[1], numbers[2], numbers[3], numbers[4] as u64).unwrap();
    space.with_q(numbers[0] as u32).unwrap()
}

fn generator(space: KeySpace) -> KeyGenerator {
    space.keys(&Seed::from_text("benchmarks")).unwrap()
}

fn with_full_delay(case: &str) -> KeyGenerator {
    generator(space(case).with_min_delay(space(case).max_delay()).unwrap())
}

/// Keys with l = m = 8, k = 0, τ = 16 and even exponents. Bao and Igarashi have q = 2 and h = 16.
fn with_memory(q: u32, h: usize) -> KeyGenerator {
    let space = KeySpace::of_memory(8, 8, h, 0, 16).unwrap().with_q(q).unwrap();
    generator(space.with_even_exponents().unwrap())
}

fn random_data() -> Vec<u8> {
    let mut data = vec![0; PIECE * STREAM_PIECES];
    ChaCha20Rng::seed_from_u64(0).fill_bytes(&mut data);
    data
}

fn bench_keys(bencher: Bencher<'_, '_>, keys: &KeyGenerator) {
    // Small keys are drawn in batches, or reading the clock would be part of their time.
    let (mut indices, batch) = (0.., if keys.key(0).lft().n() <= 16 { 1000 } else { 1 });
    bencher.counter(batch).bench_local(|| {
        indices.by_ref().take(batch).for_each(|index| drop(black_box(keys.key(index))))
    });
}

#[divan::bench(max_time = 1, args = [
    "2-8-8-16-10", "2-5-5-10-10", "2-8-8-64-10", "2-8-8-256-10", "2-8-8-1024-10",
    "3-8-8-16-10", "9-8-8-16-10", "243-8-8-16-10", "251-8-8-16-10", "256-8-8-16-10",
])]
fn sample(bencher: Bencher<'_, '_>, case: &str) {
    let (space, seed) = (space(case), Seed::from_text("benchmarks"));
    let samples = match space.greatest_size() {
        ..=64 => 20_000,
        n => 100_000 / n as u64,
    };
    bencher.counter(samples).bench(|| space.estimate(samples, &seed).unwrap());
}

#[divan::bench(max_time = 1, args = [
    "2-8-8-16-10", "2-8-8-256-10", "2-8-8-1024-10", "3-8-8-16-10", "3-8-8-1024-10", "256-8-8-16-10", "256-8-8-1024-10",
])]
fn key(bencher: Bencher<'_, '_>, case: &str) {
    bench_keys(bencher, &generator(space(case)));
}

#[divan::bench(max_time = 1, args = [
    "2-8-8-16-10", "2-2-5-16-10", "2-8-8-200-200", "2-8-8-480-30", "2-8-8-1024-30", "3-8-8-16-10", "3-8-8-1024-30",
    "9-8-8-1024-30", "125-8-8-1024-30", "243-8-8-1024-30", "251-8-8-1024-30", "256-8-8-16-10", "256-8-8-1024-30",
])]
fn min_delay_key(bencher: Bencher<'_, '_>, case: &str) {
    bench_keys(bencher, &with_full_delay(case));
}

#[divan::bench(max_time = 1, args = ["2-8-8-16-10", "2-8-8-480-30"])]
fn count(bencher: Bencher<'_, '_>, case: &str) {
    bencher.counter(1u32).bench(|| space(case).audit().unwrap());
}

/// Building the tables is included, as it is in the command.
#[divan::bench(max_time = 1, args = ["2-8-8-16-10", "2-3-5-16-10", "2-8-8-480-30", "256-8-8-16-10"])]
fn run(bencher: Bencher<'_, '_>, case: &str) {
    let (key, data) = (with_full_delay(case).key(0), random_data());
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut runner = ByteRunner::new(key.lft(), None).unwrap();
        data.chunks(PIECE).for_each(|piece| drop(black_box(runner.push(piece).unwrap())));
        runner.finish().unwrap()
    });
}

#[divan::bench(max_time = 1, args = ["2-8-8-16-10", "2-3-5-16-10", "2-8-8-480-30", "256-8-8-16-10"])]
fn invert(bencher: Bencher<'_, '_>, case: &str) {
    let (key, data) = (with_full_delay(case).key(0), random_data());
    let mut runner = ByteRunner::new(key.lft(), None).unwrap();
    let output = [runner.push(&data).unwrap(), runner.finish().unwrap()].concat();
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut decoder = ByteDecoder::new(key.lft(), None).unwrap();
        output.chunks(PIECE).for_each(|piece| drop(black_box(decoder.push(piece).unwrap())));
        decoder.finish().unwrap()
    });
}

/// Symbols over GF(q) through a key with h = 128.
#[divan::bench(max_time = 1, args = [9, 125, 243, 251])]
fn run_long_memory(bencher: Bencher<'_, '_>, q: u32) {
    let key = with_memory(q, 128).key(0);
    let entries = Vec::from_iter(random_data()[..8 * 20_000].iter().map(|byte| byte % q as u8));
    bencher.counter(entries.len() / 8).bench(|| key.lft().run(None, &entries).unwrap());
}

fn bao_igarashi_pair() -> Pair {
    let (key, seed) = (with_memory(2, 16).key(0), Seed::from_text("benchmarks"));
    Pair::from_seed(key, NonlinearParams::default(), &seed).unwrap()
}

#[divan::bench(max_time = 1, sample_count = 2000)]
fn bao_igarashi_key(bencher: Bencher<'_, '_>) {
    bench_keys(bencher, &with_memory(2, 16));
}

fn key_of(case: &str) -> Key {
    generator(space(case)).key(0)
}

const TRANSFERS: [&str; 4] =
    ["2-8-8-1024-10", "3-8-8-1024-10", "243-8-8-1024-10", "256-8-8-1024-10"];

/// To the text of a file.
#[divan::bench(max_time = 1, args = TRANSFERS)]
fn to_transfer(bencher: Bencher<'_, '_>, case: &str) {
    let key = key_of(case);
    bencher.bench(|| Writer::new(std::io::sink()).write_transfer(&key.lft().transfer().unwrap()));
}

/// From the text of a file.
#[divan::bench(max_time = 1, args = TRANSFERS)]
fn from_transfer(bencher: Bencher<'_, '_>, case: &str) {
    let mut file = Vec::new();
    Writer::new(&mut file).write_transfer(&key_of(case).lft().transfer().unwrap()).unwrap();
    bencher.bench(|| read_one(&file[..]).unwrap());
}

/// The case `q-m` has m rows of 128 zeros and ones, over `1 + z + z^4096`. With one row that takes
/// the most states that are allowed, and with more it is refused.
#[divan::bench(max_time = 1, args = ["2-1", "243-1", "256-1", "2-8", "243-8", "256-8"])]
fn transfer_at_the_limit(bencher: Bencher<'_, '_>, case: &str) {
    let (q, rows) = case.split_once('-').unwrap();
    let (q, rows): (u32, usize) = (q.parse().unwrap(), rows.parse().unwrap());
    let entries = random_data().into_iter().map(|byte| ["0", "1"][usize::from(byte & 1)]);
    let entries = Vec::from_iter(entries.take(rows * 128));
    let numerator = Vec::from_iter(entries.chunks(128));
    let function = TransferFunction::from_text(q, &numerator, Some("1+z+z^4096")).unwrap();
    bencher.bench(|| assert_eq!(function.to_lft().is_ok(), rows == 1));
}

/// All the output is kept, as it is for a single call from Python.
#[divan::bench(max_time = 1)]
fn run_at_once(bencher: Bencher<'_, '_>) {
    let (key, data) = (with_full_delay("2-8-8-16-10").key(0), random_data());
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut runner = ByteRunner::new(key.lft(), None).unwrap();
        (runner.push(&data).unwrap(), runner.finish().unwrap())
    });
}

/// From a key that is given.
#[divan::bench(max_time = 1)]
fn pair(bencher: Bencher<'_, '_>) {
    let key = with_memory(2, 16).key(0);
    bencher
        .counter(1u32)
        .bench(|| Pair::generate(key.clone(), NonlinearParams::default()).unwrap());
}

#[divan::bench(max_time = 1)]
fn attack_setup(bencher: Bencher<'_, '_>) {
    let pair = bao_igarashi_pair();
    bencher.counter(1u32).bench(|| Decryptor::attack(pair.public_key(), Framing::Bytes).unwrap());
}

#[divan::bench(max_time = 1)]
fn encrypt(bencher: Bencher<'_, '_>) {
    let (pair, data) = (bao_igarashi_pair(), random_data());
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut encryptor = Encryptor::new(pair.public_key(), Framing::Bytes).unwrap();
        data.chunks(PIECE).for_each(|piece| drop(black_box(encryptor.push(piece).unwrap())));
        encryptor.finish().unwrap()
    });
}

#[divan::bench(max_time = 1, args = ["pair", "attack"])]
fn decrypt(bencher: Bencher<'_, '_>, with: &str) {
    let (pair, data) = (bao_igarashi_pair(), random_data());
    let ciphertext = pair.public_key().encrypt(&data).unwrap();
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut decryptor = match with {
            "pair" => Decryptor::new(&pair, Framing::Bytes).unwrap(),
            _ => Decryptor::attack(pair.public_key(), Framing::Bytes).unwrap(),
        };
        ciphertext.chunks(PIECE).for_each(|piece| drop(black_box(decryptor.push(piece).unwrap())));
        decryptor.finish().unwrap()
    });
}

/// The AES S-box less its value at zero, on the bits of a byte.
fn s_box_half() -> PublicKey {
    let times = |a: u8, b: u8| {
        let doubles =
            std::iter::successors(Some(a), |a| Some(a << 1 ^ if a & 0x80 > 0 { 0x1b } else { 0 }));
        doubles.zip(0..8).fold(0, |sum, (double, bit)| sum ^ (double * (b >> bit & 1)))
    };
    let substitute = |window: &[&[u8]]| {
        let byte = window[0].iter().rfold(0, |byte, bit| byte << 1 | bit);
        let inverse = (0..=255).find(|&other| times(byte, other) == 1).unwrap_or(0);
        let mixed = (0..5).fold(0, |sum, turn| sum ^ inverse.rotate_left(turn));
        (0..8).map(|bit| mixed >> bit & 1).collect()
    };
    PublicKey::from_fn(fapkc_keygen::Field::new(2).unwrap(), 8, 0, substitute).unwrap()
}

/// A megabyte, behind Bao and Igarashi's key. It includes the search for the half's inverse.
#[divan::bench(sample_count = 3, args = ["pair", "search"])]
fn decrypt_s_box(bencher: Bencher<'_, '_>, with: &str) {
    let half = NonlinearHalf::try_from(&s_box_half()).unwrap();
    let pair =
        Pair::with_half(with_memory(2, 16).key(0), half, &Seed::from_text("benchmarks")).unwrap();
    let message = Vec::from_iter(random_data().into_iter().cycle().take(1_000_000));
    let ciphertext = pair.public_key().encrypt(&message).unwrap();
    bencher.counter(BytesCount::of_slice(&message)).bench(|| {
        let mut decryptor = match with {
            "pair" => Decryptor::new(&pair, Framing::Bytes).unwrap(),
            _ => Decryptor::search(pair.public_key(), Framing::Bytes).unwrap(),
        };
        assert!(
            [decryptor.push(&ciphertext).unwrap(), decryptor.finish().unwrap()].concat() == message
        );
    });
}

#[divan::bench(sample_count = 5000)]
fn chacha20_fill(bencher: Bencher<'_, '_>) {
    let (mut rng, mut buffer) = (ChaCha20Rng::seed_from_u64(0), vec![0; PIECE]);
    bencher.counter(BytesCount::new(PIECE)).bench_local(|| rng.fill_bytes(black_box(&mut buffer)));
}
