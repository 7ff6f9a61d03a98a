//! The library's hot loops, on one thread. `compare.py` reads the table that this prints.
//!
//! A case is named `q-l-m-n-delay`.

use divan::{Bencher, black_box, counter::BytesCount};
use fapkc_keygen::{
    ByteDecoder, ByteRunner, Delays, Key, KeyGenerator, KeySpace, Memory, Params, Seed, Shape,
    format::{Writer, read_one},
    keyspace::{Sample, Sweep, default_samples},
    pair::{Decryptor, Encryptor, Framing, NonlinearParams, Pair},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;

/// What the command reads at a time.
const PIECE: usize = 64 << 10;
const STREAM_PIECES: usize = 256;

fn main() {
    fapkc_keygen::with_threads(1, divan::main);
}

fn params(case: &str) -> Params {
    let numbers: Vec<usize> = case.split('-').map(|number| number.parse().unwrap()).collect();
    Params::new(numbers[1], numbers[2], numbers[3], numbers[4] as u64)
        .unwrap()
        .with_q(numbers[0] as u32)
        .unwrap()
}

fn generator(params: Params) -> KeyGenerator {
    KeyGenerator::new(&params, &Seed::from_text("benchmarks")).unwrap()
}

fn with_full_delay(case: &str) -> KeyGenerator {
    generator(params(case).with_min_delay(params(case).max_delay()).unwrap())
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
    "2-8-8-16-10", "2-5-5-10-10", "2-8-8-64-10", "2-8-8-256-10", "2-8-8-1024-10", "3-8-8-16-10", "256-8-8-16-10",
])]
fn sample(bencher: Bencher<'_, '_>, case: &str) {
    let (params, seed) = (params(case), Seed::from_text("benchmarks"));
    let samples = if params.n() <= 64 { 20_000 } else { default_samples(&[params]) / 10 };
    bencher
        .counter(samples)
        .bench(|| Sample::draw(&params, samples, &seed, |_| ()).unwrap().estimate(params.tau()));
}

#[divan::bench(max_time = 1, args = [
    "2-8-8-16-10", "2-8-8-256-10", "2-8-8-1024-10", "3-8-8-16-10", "3-8-8-1024-10", "256-8-8-16-10", "256-8-8-1024-10",
])]
fn key(bencher: Bencher<'_, '_>, case: &str) {
    bench_keys(bencher, &generator(params(case)));
}

#[divan::bench(max_time = 1, args = [
    "2-8-8-16-10", "2-2-5-16-10", "2-8-8-200-200", "2-8-8-480-30", "2-8-8-1024-30", "3-8-8-16-10", "3-8-8-1024-30",
    "256-8-8-16-10", "256-8-8-1024-30",
])]
fn min_delay_key(bencher: Bencher<'_, '_>, case: &str) {
    bench_keys(bencher, &with_full_delay(case));
}

#[divan::bench(max_time = 1, args = ["2-8-8-16-10", "2-8-8-480-30"])]
fn count(bencher: Bencher<'_, '_>, case: &str) {
    bencher.counter(1u32).bench(|| Sweep::new([params(case)]).unwrap().count(|_| ()).unwrap());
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

/// FAPKC's published shape: l = m = 8, h = τ = 16, k = 0, with even exponents.
fn published() -> KeyGenerator {
    let shape = Shape::Memory(Memory { h: 16, k: 0 });
    let space = KeySpace::new(2, 8, 8, shape, Some(16), &Delays::EvenExponents).unwrap();
    KeyGenerator::for_space(&space, &Seed::from_text("benchmarks")).unwrap()
}

fn published_pair() -> Pair {
    Pair::from_seed(published().key(0), NonlinearParams::default(), &Seed::from_text("benchmarks"))
        .unwrap()
}

#[divan::bench(max_time = 1, sample_count = 2000)]
fn published_key(bencher: Bencher<'_, '_>) {
    bench_keys(bencher, &published());
}

/// The published shape, or a size.
fn key_of(case: &str) -> Key {
    if case == "published" { published() } else { generator(params(case)) }.key(0)
}

const TRANSFERS: [&str; 5] =
    ["published", "2-8-8-1024-10", "3-8-8-1024-10", "243-8-8-1024-10", "256-8-8-1024-10"];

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
    let key = published().key(0);
    bencher
        .counter(1u32)
        .bench(|| Pair::generate(key.clone(), NonlinearParams::default()).unwrap());
}

#[divan::bench(max_time = 1)]
fn attack_setup(bencher: Bencher<'_, '_>) {
    let pair = published_pair();
    bencher.counter(1u32).bench(|| Decryptor::attack(pair.public_key(), Framing::Bytes).unwrap());
}

#[divan::bench(max_time = 1)]
fn encrypt(bencher: Bencher<'_, '_>) {
    let (pair, data) = (published_pair(), random_data());
    bencher.counter(BytesCount::of_slice(&data)).bench(|| {
        let mut encryptor = Encryptor::new(pair.public_key(), Framing::Bytes).unwrap();
        data.chunks(PIECE).for_each(|piece| drop(black_box(encryptor.push(piece).unwrap())));
        encryptor.finish().unwrap()
    });
}

#[divan::bench(max_time = 1, args = ["pair", "attack"])]
fn decrypt(bencher: Bencher<'_, '_>, with: &str) {
    let (pair, data) = (published_pair(), random_data());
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

#[divan::bench(sample_count = 5000)]
fn chacha20_fill(bencher: Bencher<'_, '_>) {
    let (mut rng, mut buffer) = (ChaCha20Rng::seed_from_u64(0), vec![0; PIECE]);
    bencher.counter(BytesCount::new(PIECE)).bench_local(|| rng.fill_bytes(black_box(&mut buffer)));
}
