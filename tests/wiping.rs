//! Looks for a known secret in every block of memory that is freed. Each type that is marked
//! `ZeroizeOnDrop` is dropped here with one in it.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    hint::black_box,
    io,
};

use fapkc_keygen::{
    ByteDecoder, ByteRunner, Decoder, Delays, Key, KeySpace, Matrix, Memory, Runner, Seed, Shape,
    format::{self, Writer},
    pair::{Decryptor, Encryptor, Framing, NonlinearHalf, NonlinearParams, Pair, PublicKey},
};
use serde::{Deserialize, Deserializer, de::Visitor};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

const SEED: &str = "a known seed, to be looked for in freed memory";

thread_local! {
    static SOUGHT: Cell<&'static [Vec<u8>]> = const { Cell::new(&[]) };
    static FOUND: Cell<usize> = const { Cell::new(0) };
}

struct Searching;

#[global_allocator]
static ALLOCATOR: Searching = Searching;

// SAFETY: all allocation is the system's. The default `realloc` frees through `dealloc`.
unsafe impl GlobalAlloc for Searching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is passed on. Zeroing makes every byte readable later.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the block is still allocated, and was initialised when it was.
        let block = unsafe { std::slice::from_raw_parts(pointer, layout.size()) };
        if SOUGHT.get().iter().any(|pattern| {
            block.windows(pattern.len()).any(|window| window[0] == pattern[0] && window == pattern)
        }) {
            FOUND.set(FOUND.get() + 1);
        }
        // SAFETY: the caller's contract is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The blocks that `work` frees with one of `patterns` still in them.
fn leaks<T>(patterns: &'static [Vec<u8>], work: impl FnOnce() -> T) -> usize {
    SOUGHT.set(patterns);
    drop(black_box(work()));
    SOUGHT.set(&[]);
    FOUND.take()
}

/// The stretch of a row with the fewest zeros: as JSON, as bytes, and packed.
fn patterns_of(matrix: &Matrix) -> Vec<Vec<u8>> {
    let (rows, len) = (matrix.to_rows(), if matrix.q() == 2 { 64 } else { 8 });
    let weight = |stretch: &&[u8]| stretch.iter().filter(|&&entry| entry != 0).count();
    let row = rows.iter().flat_map(|row| row.chunks_exact(len)).max_by_key(weight).unwrap();
    assert!(weight(&row) > len / 4, "a sparse pattern would match innocent memory");
    let text = row.iter().map(u8::to_string).collect::<Vec<_>>().join(",").into_bytes();
    let packed = (matrix.q() == 2).then(|| {
        row.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
    });
    [text, row.to_vec()].into_iter().chain(packed).collect()
}

fn written(key: &Key) -> Vec<u8> {
    let mut file = Vec::new();
    Writer::new(&mut file).write_key(key).unwrap();
    file
}

#[test]
fn no_freed_block_holds_a_key_or_its_seed() {
    for (q, width, n, min_delay) in
        [(2, 64, 130, 0), (2, 64, 130, 3), (256, 8, 20, 0), (256, 8, 20, 3)]
    {
        let space = KeySpace::of_size(width, width, n, 5)
            .unwrap()
            .with_q(q)
            .unwrap()
            .with_min_delay(min_delay)
            .unwrap();
        let generate = || space.keys(&format::read_seed(SEED.as_bytes()).unwrap()).unwrap().key(0);
        let key = generate();
        let (lft, file) = (key.lft(), written(&key));
        let (memory, inverse) = (lft.memory_form().unwrap(), lft.inverse().unwrap());
        let utf16: Vec<u8> = file.iter().flat_map(|&byte| [byte, 0]).collect();

        let matrices =
            [lft.a(), lft.b(), lft.d(), &memory.input_coefficients()[0], inverse.lft().c()];
        let mut patterns: Vec<Vec<u8>> = matrices.into_iter().flat_map(patterns_of).collect();
        patterns
            .extend([SEED.into(), Sha256::digest(format!("fapkc-keygen/seed/1\0{SEED}")).to_vec()]);
        let patterns = &*patterns.leak();

        assert!(leaks(patterns, || file.clone()) > 0, "the search finds a copy of the text");
        assert!(
            leaks(patterns, || lft.b().to_rows()) > 0,
            "the search finds a copy of the entries"
        );

        let write_all_forms = || {
            let mut writer = Writer::new(io::sink());
            writer.write_key(&key).unwrap();
            writer.write_memory_form(&lft.memory_form().unwrap()).unwrap();
            writer.write_inverse(&lft.inverse().unwrap()).unwrap();
        };
        let stream = || {
            let output = ByteRunner::new(lft, None).unwrap().push(&[5; 100_000]).unwrap();
            ByteDecoder::new(lft, None).unwrap().push(&output).unwrap()
        };
        let found = [
            leaks(patterns, || (generate(), Seed::from_text(SEED))),
            leaks(patterns, write_all_forms),
            leaks(patterns, || format::read_key(&file[..]).unwrap()),
            leaks(patterns, || format::read_key(&utf16[..]).unwrap()),
            leaks(patterns, || format::read_key(&file[..file.len() - 9]).unwrap_err()),
            leaks(patterns, || {
                (Key::import(&memory.to_lft(), None), lft.is_reachable(), lft.then(lft))
            }),
            leaks(patterns, stream),
            leaks(patterns, || serde_json::to_writer(io::sink(), &key).unwrap()),
            leaks(patterns, || serde_json::from_slice::<Key>(&file).unwrap()),
        ];
        assert_eq!(found, [0; 9], "{space}");

        // One chunk, so that it is this thread that does the work.
        let generator = space.keys(&Seed::from_text(SEED)).unwrap();
        let mut line = Vec::new();
        format::write_keys(&generator, 0..1, &mut line).unwrap();
        assert_eq!(
            leaks(patterns, || format::write_keys(&generator, 0..2, io::sink()).unwrap()),
            0
        );
        assert_eq!(leaks(patterns, || format::read_key(&line[..]).unwrap()), 0);
    }
}

#[test]
fn no_freed_block_holds_a_pair() {
    for (q, width) in [(2, 64), (256, 8)] {
        let shape = Shape::Memory(Memory { h: 2, k: 1 });
        let space = KeySpace::new(q, width, width, shape, Some(2), &Delays::EvenExponents).unwrap();
        let generate = || {
            let key = space.keys(&Seed::from_text(SEED)).unwrap().key(0);
            Pair::from_seed(key, NonlinearParams::new(Some(3), 1).unwrap(), &Seed::from_text(SEED))
                .unwrap()
        };
        let (pair, mut file) = (generate(), Vec::new());
        Writer::new(&mut file).write_pair(&pair).unwrap();
        let (half, form) = (pair.nonlinear(), pair.linear().memory_form().unwrap());
        let matrices = [
            &half.input_coefficients()[1],
            &half.product_coefficients()[2],
            &form.input_coefficients()[1],
            pair.linear().lft().b(),
        ];
        let transposed = matrices.map(Matrix::transpose);
        let patterns =
            &*Vec::from_iter(matrices.into_iter().chain(&transposed).flat_map(patterns_of)).leak();
        assert!(leaks(patterns, || half.product_coefficients()[2].to_rows()) > 0);

        let ciphertext = pair.public_key().encrypt(&[5; 40_000]).unwrap();
        let found = [
            leaks(patterns, generate),
            leaks(patterns, || Writer::new(io::sink()).write_pair(&pair).unwrap()),
            leaks(patterns, || format::read_pair(&file[..]).unwrap()),
            leaks(patterns, || format::read_public_key(&file[..]).unwrap()),
            leaks(patterns, || format::read_pair(&file[..file.len() - 9]).unwrap_err()),
            leaks(patterns, || pair.decrypt(&ciphertext).unwrap()),
        ];
        assert_eq!(found, [0; 6], "{space}");
    }
}

#[test]
fn no_freed_block_holds_an_own_half() {
    // The second entry of the last symbol shows only through a product with this one.
    let field = fapkc_keygen::Field::new(4).unwrap();
    let key = KeySpace::of_size(40, 40, 9, 2).unwrap().with_q(4).unwrap().generate().unwrap();
    let secret = key.lft().d().to_rows();
    let f = |x: &[&[u8]]| {
        let product = field.checked_mul(x[0][0], x[1][0]).unwrap();
        let entries = [x[1][0], x[1][1] ^ product];
        let mix = |row: &Vec<u8>| {
            field.checked_mul(row[0], entries[0]).unwrap()
                ^ field.checked_mul(row[1], entries[1]).unwrap()
        };
        secret.iter().map(mix).collect()
    };
    let given = PublicKey::from_fn(field, 2, 1, f).unwrap();
    let columns = given.input_coefficients()[1].transpose().to_rows();
    let patterns = &*columns.leak();
    assert!(leaks(patterns, || given.input_coefficients()[1].transpose().to_rows()) > 0);

    let generate = || {
        Pair::with_half(
            key.clone(),
            NonlinearHalf::try_from(&given).unwrap(),
            &Seed::from_text(SEED),
        )
        .unwrap()
    };
    let (pair, mut file) = (generate(), Vec::new());
    Writer::new(&mut file).write_pair(&pair).unwrap();
    let ciphertext = pair.public_key().encrypt(&[5; 400]).unwrap();
    let found = [
        leaks(patterns, || PublicKey::from_fn(field, 2, 1, f).unwrap()),
        leaks(patterns, || given.injectivity()),
        leaks(patterns, generate),
        leaks(patterns, || format::read_pair(&file[..]).unwrap()),
        leaks(patterns, || pair.decrypt(&ciphertext).unwrap()),
    ];
    assert_eq!((found, given.injectivity().least_delay), ([0; 5], Some(2)));
}

#[test]
fn no_freed_block_holds_an_inner_piece() {
    let [key, inner] = [40, 2].map(|l| {
        let space = KeySpace::of_memory(l, 40, 1, 0, 1).unwrap().with_q(4).unwrap();
        space.with_min_delay(1).unwrap().keys(&Seed::from_text(SEED)).unwrap().key(0)
    });
    let piece = || PublicKey::try_from(&inner).unwrap();
    let columns = || piece().input_coefficients()[1].transpose().to_rows();
    let patterns = &*columns().leak();
    assert!(leaks(patterns, columns) > 0);

    let (params, seed) = (NonlinearParams::default(), Seed::from_text(SEED));
    let generate = || Pair::with_pieces(key.clone(), params, &[piece()], &seed).unwrap();
    let (pair, mut file) = (generate(), Vec::new());
    Writer::new(&mut file).write_pair(&pair).unwrap();
    let ciphertext = pair.public_key().encrypt(&[5; 400]).unwrap();
    let found = [
        leaks(patterns, generate),
        leaks(patterns, || pair.inner()),
        leaks(patterns, || format::read_pair(&file[..]).unwrap()),
        leaks(patterns, || pair.decrypt(&ciphertext).unwrap()),
    ];
    assert_eq!(found, [0; 4]);
}

#[test]
fn no_freed_block_holds_a_transfer_function() {
    let space = KeySpace::of_size(2, 2, 20, 3).unwrap().with_q(251).unwrap();
    let key = space.keys(&Seed::from_text(SEED)).unwrap().key(0);
    let (function, mut file) = (key.lft().transfer().unwrap(), Vec::new());
    Writer::new(&mut file).write_transfer(&function).unwrap();
    let entry = Vec::from_iter(function.numerator().iter().map(|term| term.get(0, 0).unwrap()));
    let impulse = Vec::from_iter((0..20).map(|index| u8::from(index == 0)));
    let response = key.lft().run(None, &impulse).unwrap();
    let patterns = &*vec![
        function.denominator()[4..12].into(),
        entry[4..12].into(),
        response,
        file[60..90].into(),
    ]
    .leak();
    assert!(leaks(patterns, || function.denominator().to_vec()) > 0);
    let found = [
        leaks(patterns, || key.lft().transfer().unwrap().to_lft().unwrap()),
        leaks(patterns, || Writer::new(io::sink()).write_transfer(&function).unwrap()),
        leaks(patterns, || format::read_one(&file[..]).unwrap()),
        leaks(patterns, || format::read_one(&file[..file.len() - 9]).unwrap_err()),
    ];
    assert_eq!(found, [0; 4]);

    // A number and a string with an escape are not slices of the file, so each is copied.
    let patterns = &*vec![b"20250117".to_vec(), b"17 + 201*z".to_vec()].leak();
    for file in [r#"{"transfer": 2.0250117e7}"#, r#"{"q": 251, "transfer": "17 + 201*z\/2"}"#] {
        assert_eq!(leaks(patterns, || format::read_one(file.as_bytes())), 0);
    }
}

/// Feeds a stream in uneven pieces, drops a copy of it halfway, and finishes it. What it returns is
/// the caller's to wipe, so that is done here.
macro_rules! feed {
    ($stream:expr, $data:expr) => {{
        let (mut stream, data) = ($stream.unwrap(), &$data[..]);
        for piece in [&data[..700], &data[700..1001], &data[1001..]] {
            drop(Zeroizing::new(stream.push(piece).unwrap()));
            drop(stream.clone());
        }
        drop(Zeroizing::new(stream.finish().unwrap()));
    }};
}

#[test]
fn no_freed_block_holds_what_passes_through_a_stream() {
    // The short message goes by plain steps, and the long one by tables.
    let width = 16;
    for len in [2_000, 100_000] {
        let space = KeySpace::of_memory(width, width, 2, 0, 2).unwrap().with_q(256).unwrap();
        let seed = Seed::from_text(SEED);
        let key = space.with_min_delay(2).unwrap().keys(&seed).unwrap().key(0);
        let pair = Pair::from_seed(key.clone(), NonlinearParams::default(), &seed).unwrap();
        let (lft, public) = (key.lft(), pair.public_key());
        // It ends inside a group, so that the padded one holds some of it.
        let message = &b"secret".repeat(len)[..len + width - 1];
        let symbols = &message[..len];
        let patterns = &*vec![b"secretsecr".to_vec()].leak();
        assert_eq!(leaks(patterns, || message.to_vec()), 1);

        let mut runner = ByteRunner::new(lft, None).unwrap();
        let bytes = [runner.push(message).unwrap(), runner.finish().unwrap()].concat();
        let (output, ciphertext) =
            (lft.run(None, symbols).unwrap(), public.encrypt(message).unwrap());
        let found = [
            leaks(patterns, || feed!(Runner::new(lft, None), symbols)),
            leaks(patterns, || feed!(Decoder::new(lft, None), output)),
            leaks(patterns, || feed!(ByteRunner::new(lft, None), message)),
            leaks(patterns, || feed!(ByteDecoder::new(lft, None), bytes)),
            leaks(patterns, || feed!(Encryptor::new(public, Framing::Bytes), message)),
            leaks(patterns, || feed!(Decryptor::new(&pair, Framing::Bytes), ciphertext)),
            leaks(patterns, || feed!(Decryptor::attack(public, Framing::Bytes), ciphertext)),
            leaks(patterns, || Zeroizing::new(pair.decrypt(&ciphertext).unwrap())),
        ];
        assert_eq!(found, [0; 8]);
    }
}

/// A binary format that hands over a buffer of its own, as bincode does when it reads a file.
struct Owned(Vec<u8>);

impl<'de> Deserializer<'de> for Owned {
    type Error = serde::de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_byte_buf(self.0)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[test]
fn no_freed_block_holds_a_key_that_was_read_or_written_only_in_part() {
    let space = KeySpace::of_size(8, 8, 20, 5).unwrap().with_q(256).unwrap();
    let key = space.keys(&Seed::from_text(SEED)).unwrap().key(0);
    let (patterns, file) = (&*patterns_of(key.lft().b()).leak(), written(&key));
    let (twice, cut) = (file.repeat(2), &file[..file.len() - 9]);
    let found = [
        leaks(patterns, || Key::deserialize(Owned(file.clone())).unwrap()),
        leaks(patterns, || Key::deserialize(Owned(cut.into())).unwrap_err()),
        leaks(patterns, || serde_json::from_slice::<Key>(cut).unwrap_err()),
        leaks(patterns, || postcard::to_slice(&key, &mut [0; 99]).map(drop).unwrap_err()),
        leaks(patterns, || format::Reader::new(&twice[..]).next()),
        leaks(patterns, || format::Reader::new(&twice[..]).objects().next()),
        leaks(patterns, || Writer::new(&mut [0; 99][..]).write_key(&key)),
    ];
    assert_eq!(found, [0; 7]);
}
